//! Tokens that more text could change.
//!
//! A token or a skip is *open* at a place if more text could make it match there, or match
//! otherwise. Each reading notes when it meets the text's end, so that few places need a look.

use core::cell::Cell;

use super::gaps::Skipped;
use super::json;
use super::literals::{self, Unfinished};
use super::patterns::{self, Walk};
use super::scanner::Scanner;
use crate::format::lexer::trie::Node;
use crate::format::lexer::{DEAD, GapSet, LexerTables, StateId};
use crate::input::{BYTE_ORDER_MARK, is_cut};
use crate::source::{END, Lexeme};

/// Tells whether an open token or skip will do.
type Wanted<'a> = &'a mut dyn FnMut(usize) -> bool;

/// What a scanner knows of its text's end, and what it does there.
#[derive(Clone)]
pub(crate) struct Ends {
    /// The first place whose reading has met the end, or [`NOWHERE`].
    first: Cell<usize>,
    /// From here on it starves at what is open.
    waits_from: usize,
    /// Where the machine stood that was last given an open token.
    passed_from: usize,
    /// The mode in which it has last starved.
    pub(crate) mode: usize,
    /// If that is mixed: the gaps that had come so far, and where they began.
    pub(crate) mixed: Skipped,
    /// Whether an error is to look at as little as it can, since the text may come in pieces.
    pub(crate) is_part: bool,
    /// Whether the end is like any text that is no token. A rule then stops before the gap.
    pub(crate) is_hidden: bool,
}

const NOWHERE: usize = usize::MAX;

impl Ends {
    #[inline(always)]
    pub(super) fn new() -> Ends {
        Ends {
            first: Cell::new(NOWHERE),
            waits_from: NOWHERE,
            passed_from: 0,
            mode: 0,
            mixed: Skipped {
                gaps: GapSet::EMPTY,
                from: 0,
            },
            is_part: false,
            is_hidden: false,
        }
    }
}

impl Scanner<'_> {
    /// The first place whose reading has met the text's end.
    pub(crate) fn first_open(&self) -> Option<usize> {
        Some(self.ends.first.get()).filter(|&it| it != NOWHERE)
    }

    /// Notes that what starts at `start` depends on where the text ends.
    pub(crate) fn note_end(&self, start: usize) {
        self.ends.first.set(self.ends.first.get().min(start));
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

    /// From now on it starves at each open token or skip.
    #[inline(always)]
    pub(crate) fn wait(&mut self) {
        self.ends.waits_from = 0;
    }

    /// What to give at the text's end: `token`, unless more text may come.
    pub(super) fn end(&mut self, mode: usize, mut token: Lexeme) -> Lexeme {
        self.note_end(token.start);
        if self.ends.is_hidden {
            token.token = self.tables.tokens;
        }
        self.starve(mode, token.start, &mut |_| true)
            .unwrap_or(token)
    }

    /// What to give in the place of the token or skip at `start`, if a wanted one has to wait.
    #[inline]
    pub(super) fn starve(
        &mut self,
        mode: usize,
        start: usize,
        wanted: Wanted<'_>,
    ) -> Option<Lexeme> {
        let is_open = self.ends.waits_from.max(self.ends.first.get()) <= start
            && (start >= self.text.len() || self.open(mode, start, wanted).is_some());
        is_open.then(|| {
            self.ends.mode = mode;
            Lexeme::starved(self.tables.tokens, start)
        })
    }

    /// Lets through what it has starved at, for a machine that stands at `from`.
    pub(crate) fn pass(&mut self, from: usize, starved: Lexeme) {
        (self.ends.passed_from, self.ends.waits_from) = (from, starved.start + 1);
    }

    /// Takes that back for a machine that has gone back to `offset`, to try another arm.
    #[inline(always)]
    pub(crate) fn revoke_pass(&mut self, offset: usize) {
        if offset < self.ends.passed_from {
            self.wait();
        }
    }

    /// The first wanted skip or candidate of `mode` that is open at `start`. Patterns come first.
    pub(crate) fn open(&mut self, mode: usize, start: usize, wanted: Wanted<'_>) -> Option<usize> {
        let (tables, text) = (self.tables, self.text);
        let gap = |lexical: usize| tables.lexical(lexical).gap();
        let gaps = match tables.has_gaps() {
            true if tables.is_mixed(mode) => self.ends.mixed.gaps,
            true => GapSet::of(gap((1..tables.tokens)
                .find(|&it| tables.is_candidate(mode, it))
                .unwrap_or(END))),
            false => GapSet::ALL,
        };
        let takes_part =
            |it| (it > tables.tokens || tables.is_candidate(mode, it)) && gaps.contains(gap(it));
        let mut wanted = |it| takes_part(it) && wanted(it);
        if start == 0 && self.is_in_byte_order_mark() {
            return Some(tables.tokens + 1);
        }
        for lexical in tables.skips().chain(1..tables.tokens) {
            if takes_part(lexical) && self.is_pattern_open(lexical, start) && wanted(lexical) {
                return Some(lexical);
            }
        }
        let (mut found, name) = (None, self.name(start));
        literals::longest(tables, text, start, name, &mut |_| false, &mut |it| {
            found = found.or_else(|| match it {
                Unfinished::Word(token) => wanted(token).then_some(token),
                Unfinished::Below(node) => below(tables, node, &[], &mut wanted),
                Unfinished::Key { node, part } => {
                    let wanted = &mut |it| tables.lexical(it).quoted() && wanted(it);
                    below(tables, node, part, wanted)
                }
            });
        });
        found
    }

    fn is_pattern_open(&mut self, lexical: usize, start: usize) -> bool {
        let (state, length) = (self.tables.lexical(lexical).start(), self.text.len());
        if state == DEAD || start < length && !self.opens(state, start) {
            return false;
        }
        let Walk { best, stop, .. } = self.probe(state, start);
        let reads_on = match stop == length {
            true => best.end < length || self.read_on(state, start) != DEAD,
            false => self.meets_end(stop),
        };
        let finisher = self.finisher_of(best);
        reads_on || finisher.is_some_and(|it| self.finishers.is_open(it, self.text, start))
    }

    /// The state of a pattern at the text's end, from `state` at `at`; [`DEAD`] unless it is open.
    pub(crate) fn read_on(&self, state: StateId, at: usize) -> StateId {
        let limit = Some(if state == DEAD { at } else { self.text.len() });
        let state = patterns::walk(self.tables, self.text, state, at, limit).state;
        match state != DEAD && self.tables.goes_on(state) {
            true => state,
            false => DEAD,
        }
    }
}

/// The first wanted token in the trie below `node`. Of a key's next character, `part` has come.
fn below(
    tables: &LexerTables<'_>,
    node: Node<'_>,
    part: &[u8],
    wanted: Wanted<'_>,
) -> Option<usize> {
    let mut nodes = alloc::vec![(node, [0; 6], 0)];
    while let Some((node, mut first, depth)) = nodes.pop() {
        // Asked before the edge, since a closing quote has but one spelling.
        let fits = part.is_empty() || depth > 0 && may_spell(part, &first);
        for &edge in node.edges() {
            let child = node.child(edge)?;
            if let Some(token) = child.token()
                && fits
                && let Some(token) = tables.variant(token, &mut *wanted)
            {
                return Some(token);
            }
            if let Some(byte) = first.get_mut(depth) {
                *byte = edge;
            }
            nodes.push((child, first, depth + 1));
        }
    }
    None
}

/// Whether `part` can start a spelling of the character that `bytes` start with.
fn may_spell(part: &[u8], bytes: &[u8]) -> bool {
    let mut units = [0; 2];
    let units = json::next_character(&mut &*bytes)
        .unwrap_or_default()
        .encode_utf16(&mut units);
    let fits = |(at, &byte): (usize, &u8)| {
        units.get(at / 6).is_some_and(|unit| match at % 6 {
            0 => byte == b'\\',
            1 => byte == b'u',
            place => {
                char::from(byte).to_digit(16) == Some(u32::from(unit >> (20 - 4 * place) & 15))
            }
        })
    };
    bytes.starts_with(part) || part.iter().enumerate().all(fits)
}
