//! Tokens that more text could change.
//!
//! A token or a skip is *open* at a place if more text could make it match there, or match
//! otherwise. Each reading notes when it meets the text's end, so that few places need a look.

use alloc::vec;
use core::cell::Cell;

use super::json;
use super::literals::{self, Unfinished};
use super::patterns::{self, Walk};
use super::scanner::Scanner;
use crate::format::TokenId;
use crate::format::lexer::trie::Node;
use crate::format::lexer::{DEAD, GapSet, LexerTables, LexicalId, Mode, StateId};
use crate::format::text::is_cut;
use crate::input::BYTE_ORDER_MARK;
use crate::source::Token;

/// Tells whether an open token or skip will do.
type Wanted<'a> = &'a mut dyn FnMut(LexicalId) -> bool;

/// The length of an escape such as `\u00e9`, and so the longest that a key has for one character.
const ESCAPE_LENGTH: usize = 6;

/// An offset that no text has.
const NOWHERE: usize = usize::MAX;

/// A place at which the scanner cannot tell the winner without more text.
#[derive(Clone, Copy)]
pub struct OpenSpot {
    /// The mode that it was reading in.
    pub mode: Mode,
    /// Where the open token or skip starts.
    pub start: usize,
    /// In a mixed mode, the gaps that have skipped up to there.
    pub gaps: GapSet,
    /// Where a scan of a longer text can start. In a mixed mode, all gaps must start over.
    pub resume: usize,
}

impl OpenSpot {
    /// The spot at `start`, whichever gaps have come before it.
    #[inline]
    pub fn new(mode: Mode, start: usize) -> OpenSpot {
        OpenSpot {
            mode,
            start,
            gaps: GapSet::ALL,
            resume: start,
        }
    }
}

/// What a scanner knows of its text's end.
#[derive(Clone)]
pub(super) struct TextEnd {
    /// The first place whose reading has met the end, or [`NOWHERE`].
    first_met: Cell<usize>,
    /// From here on, the scan under way stops at what is open.
    waits_from: usize,
    /// Where that scan has stopped.
    spot: Option<OpenSpot>,
}

impl TextEnd {
    #[inline(always)]
    pub(super) fn new() -> TextEnd {
        TextEnd {
            first_met: Cell::new(NOWHERE),
            waits_from: NOWHERE,
            spot: None,
        }
    }
}

impl Scanner<'_> {
    /// As [`Scanner::scan_after`], for a text that may go on.
    ///
    /// # Errors
    /// The first spot from `waits_from` on at which something is open, if that precedes the token.
    #[inline]
    pub fn scan_or_wait(
        &mut self,
        mode: Mode,
        blanks: usize,
        start: usize,
        waits_from: usize,
    ) -> Result<Token, OpenSpot> {
        self.end.waits_from = waits_from;
        let token = self.scan_from(mode, blanks, start);
        self.end.waits_from = NOWHERE;
        self.end.spot.take().map_or(Ok(token), Err)
    }

    /// The first place whose reading has met the text's end.
    #[inline]
    pub fn first_open(&self) -> Option<usize> {
        Some(self.end.first_met.get()).filter(|&place| place != NOWHERE)
    }

    /// Notes that what starts at `start` depends on where the text ends.
    pub(crate) fn note_end(&self, start: usize) {
        self.end.first_met.update(|first| first.min(start));
    }

    /// Does so if a pattern's walk from `start` does.
    pub(super) fn noted(&self, start: usize, walk: Walk) -> Walk {
        if self.meets_end(walk.stop) {
            self.note_end(start);
        }
        walk
    }

    /// Whether a pattern that has stopped at `stop` lacked a character to look at.
    #[inline(always)]
    pub(super) fn meets_end(&self, stop: usize) -> bool {
        let looks_at_bytes = self.tables.binary && self.tables.lookahead_classes != 0;
        stop >= self.text.len() || looks_at_bytes && is_cut(self.text, stop)
    }

    pub(super) fn is_in_byte_order_mark(&self) -> bool {
        self.tables.passes_byte_order_mark()
            && self.text.len() < BYTE_ORDER_MARK.len()
            && BYTE_ORDER_MARK.starts_with(self.text)
    }

    /// The token for the text's end, which `spot` is at.
    pub(super) fn end_token(&mut self, spot: OpenSpot, id: TokenId) -> Token {
        self.note_end(spot.start);
        (self.wait(spot, &mut |_| true)).unwrap_or(Token::empty(id, spot.start))
    }

    /// Stops a scan that waits, if something wanted is open at `spot`. The token that it gives
    /// then only ends that scan.
    #[inline]
    pub(super) fn wait(&mut self, spot: OpenSpot, wanted: Wanted<'_>) -> Option<Token> {
        let may_be_open = self.end.waits_from.max(self.end.first_met.get()) <= spot.start;
        if may_be_open && (spot.start >= self.text.len() || self.open(spot, wanted).is_some()) {
            self.end.spot = Some(spot);
            return Some(Token::empty(self.tables.unknown(), spot.start));
        }
        None
    }

    /// The first wanted skip or candidate that is open at `spot`. Patterns come first.
    pub fn open(&mut self, spot: OpenSpot, wanted: Wanted<'_>) -> Option<LexicalId> {
        let (tables, OpenSpot { mode, start, .. }) = (self.tables, spot);
        if start == 0 && self.is_in_byte_order_mark() {
            return Some(tables.first_skip());
        }
        let is_candidate = |token: TokenId| tables.is_candidate(mode, token);
        let gaps = if tables.has_gaps() && !tables.is_mixed(mode) {
            // All candidates of such a mode have one gap.
            let first = tables
                .all_tokens()
                .skip(1)
                .find(|&token| is_candidate(token));
            GapSet::of(tables.lexical(first.unwrap_or(TokenId::END)).gap())
        } else {
            spot.gaps
        };
        let takes_part = |lexical: LexicalId| {
            tables.token(lexical).is_none_or(is_candidate)
                && gaps.contains(tables.lexical(lexical).gap())
        };
        for lexical in tables
            .skips()
            .chain(tables.all_tokens().map(LexicalId::from))
        {
            if takes_part(lexical) && self.is_pattern_open(lexical, start) && wanted(lexical) {
                return Some(lexical);
            }
        }
        let wanted = &mut |token: TokenId| takes_part(token.into()) && wanted(token.into());
        self.open_literal(start, wanted).map(LexicalId::from)
    }

    fn is_pattern_open(&mut self, lexical: LexicalId, start: usize) -> bool {
        let (state, length) = (self.tables.lexical(lexical).start(), self.text.len());
        if state == DEAD || start < length && !self.opens(state, start) {
            return false;
        }
        let Walk { best, stop, .. } = self.probe(state, start);
        let reads_on = if stop == length {
            best.end < length || self.read_on(state, start) != DEAD
        } else {
            self.meets_end(stop)
        };
        let is_unfinished = |finisher| self.finishers.is_open(finisher, self.text, start);
        reads_on || self.finisher_of(best).is_some_and(is_unfinished)
    }

    fn open_literal(&mut self, start: usize, wanted: literals::Among<'_>) -> Option<TokenId> {
        let (tables, name) = (self.tables, self.name(start));
        let mut found = None;
        literals::longest(
            tables,
            self.text,
            start,
            name,
            &mut |_| false,
            &mut |place| {
                found = found.or_else(|| match place {
                    Unfinished::Word(token) => wanted(token).then_some(token),
                    Unfinished::Below(node) => below(tables, node, &[], wanted),
                    Unfinished::Key { node, part } => {
                        let wanted = &mut |token| tables.lexical(token).quoted() && wanted(token);
                        below(tables, node, part, wanted)
                    }
                });
            },
        );
        found
    }

    /// The state of a pattern at the text's end, from `state` at `at`. It is [`DEAD`] unless the
    /// pattern is still open.
    pub fn read_on(&self, state: StateId, at: usize) -> StateId {
        if state == DEAD {
            return DEAD;
        }
        let limit = Some(self.text.len());
        let state = patterns::walk(self.tables, self.text, state, at, limit).state;
        if state != DEAD && self.tables.goes_on(state) {
            state
        } else {
            DEAD
        }
    }
}

/// The first wanted token in the trie below `node`. Of a key's next character, `part` has come.
fn below(
    tables: &LexerTables<'_>,
    node: Node<'_>,
    part: &[u8],
    wanted: literals::Among<'_>,
) -> Option<TokenId> {
    // Each node comes with the first bytes on the way to it, and the number of all of them.
    let mut pending = vec![(node, [0; ESCAPE_LENGTH], 0)];
    while let Some((node, mut first_bytes, depth)) = pending.pop() {
        // This is asked before the edge is taken, since a closing quote has but one spelling.
        let fits = part.is_empty() || depth > 0 && may_spell(part, &first_bytes);
        for &edge in node.edges() {
            let child = node.child(edge)?;
            if let Some(token) = child.token()
                && fits
                && let Some(token) = tables.variant(token, &mut *wanted)
            {
                return Some(token);
            }
            if let Some(byte) = first_bytes.get_mut(depth) {
                *byte = edge;
            }
            pending.push((child, first_bytes, depth + 1));
        }
    }
    None
}

/// Whether `part` can start a spelling of the character that `bytes` start with: the character
/// itself, or one or two escapes.
fn may_spell(part: &[u8], bytes: &[u8]) -> bool {
    let mut units = [0; 2];
    let character = json::next_character(&mut &*bytes).unwrap_or_default();
    let units = character.encode_utf16(&mut units);
    let fits = |(index, &byte): (usize, &u8)| {
        (units.get(index / ESCAPE_LENGTH)).is_some_and(|unit| match index % ESCAPE_LENGTH {
            0 => byte == b'\\',
            1 => byte == b'u',
            place => {
                let digit = unit >> (4 * (ESCAPE_LENGTH - 1 - place)) & 0xf;
                char::from(byte).to_digit(16) == Some(digit.into())
            }
        })
    };
    bytes.starts_with(part) || part.iter().enumerate().all(fits)
}
