//! Finds the next token: by a shortcut, or else by the rules of lexing as they are written.

use alloc::boxed::Box;

use super::literals::{self, Among, Name};
use super::open::{OpenSpot, TextEnd};
use super::patterns::{self, Memo, Walk};
use super::{Match, gaps, runs};
use crate::format::TokenId;
use crate::format::lexer::{DEAD, LexerTables, Mode, Shortcut, StateId};
use crate::input::{BYTE_ORDER_MARK, Finish, Finisher, Finishers, Input};
use crate::source::Token;
use crate::steps::count_step;
use crate::{broken, cold};

/// How far a search may read past its match without that being counted. A bound for each token
/// keeps the time linear, and the patterns of real formats stay well below this one.
const TOLERATED_WASTE: usize = 64;

/// How often the whole text may be read in vain before the memo is used. An error asks a few
/// questions about a token that may be most of the text, and should not allocate for them.
const WASTED_PASSES: usize = 4;

/// The type of [`gaps::scan`].
type ScanMixed = fn(&mut Scanner<'_>, Mode, usize) -> Token;

/// Reads tokens from one text. In a `str`, each offset that it gives is between two characters.
pub struct Scanner<'a> {
    /// The tables that it reads by.
    pub tables: &'a LexerTables<'a>,
    /// The user's functions that end tokens.
    pub finishers: Finishers<'a>,
    /// The text that it reads.
    pub text: &'a [u8],
    /// How many bytes were read in vain.
    waste: usize,
    /// What came of earlier walks, once the waste has grown too large.
    memo: Option<Box<Memo>>,
    /// The first place where a skip may have been read to the text's end in vain, or else that end.
    pub(super) unclosed: usize,
    /// The furthest offset that a pattern has read to before a shorter match has won.
    pub(crate) backed_up: usize,
    pub(super) end: TextEnd,
    /// All grammars share the scanner, which therefore reaches the code for gaps through this
    /// field. A program without gaps then does not hold that code.
    scan_mixed: Option<ScanMixed>,
}

impl<'a> Scanner<'a> {
    /// A scanner of `input`. It allocates only if the text would otherwise take quadratic time.
    #[inline(always)]
    pub fn new<I: Input + ?Sized>(
        tables: &'a LexerTables<'a>,
        finishers: &'a [Finisher<I>],
        input: &'a I,
    ) -> Self {
        Scanner::bound(tables, input.bind(finishers), input.as_ref())
    }

    /// As [`Scanner::new`], for `finishers` that are already bound to `text`.
    #[inline(always)]
    pub fn bound(tables: &'a LexerTables<'a>, finishers: Finishers<'a>, text: &'a [u8]) -> Self {
        Scanner {
            tables,
            finishers,
            text,
            waste: 0,
            memo: None,
            unclosed: text.len(),
            backed_up: 0,
            end: TextEnd::new(),
            scan_mixed: tables.has_gaps().then_some(gaps::scan),
        }
    }

    /// Skips from `from` on, and returns the winner among the candidates of `mode`.
    ///
    /// At the end of the text that is [`TokenId::END`]. Where no candidate matches it is some other token,
    /// or else the unknown one, with an empty span where skipping stopped.
    pub fn scan(&mut self, mode: Mode, from: usize) -> Token {
        self.scan_from(mode, from, from)
    }

    /// As [`Scanner::scan_after`], in one copy for all callers.
    pub fn scan_from(&mut self, mode: Mode, blanks: usize, start: usize) -> Token {
        if self.tables.is_mixed(mode) {
            return self.scan_mixed.unwrap_or_else(|| broken())(self, mode, start);
        }
        let sure = self.shared_shortcut(mode, start);
        match self.as_token(start, sure) {
            Some(token) => token,
            None => self.scan_on(mode, blanks, start, sure),
        }
    }

    /// What a shortcut has found at `start`, unless that is nothing or a skip.
    #[inline(always)]
    fn as_token(&self, start: usize, sure: Option<Match>) -> Option<Token> {
        let Match { lexical, end } = sure?;
        let id = self.tables.token(lexical)?;
        Some(Token { id, start, end })
    }

    /// As [`Scanner::scan`] from `blanks`, where the caller has passed the blanks up to `start`.
    #[inline(always)]
    pub fn scan_after(&mut self, mode: Mode, blanks: usize, start: usize) -> Token {
        let sure = self.shortcut(mode, start);
        if let Some(token) = self.as_token(start, sure) {
            return token;
        }
        cold();
        self.lend_copy(|copy| copy.scan_on(mode, blanks, start, sure))
    }

    /// Lets a [copy](Scanner::copy) do some work, and takes over what it has learnt.
    #[inline(always)]
    pub fn lend_copy<T>(&mut self, work: impl FnOnce(&mut Scanner<'a>) -> T) -> T {
        let mut copy = self.copy();
        let outcome = work(&mut copy);
        (self.waste, self.memo, self.unclosed) = (copy.waste, copy.memo, copy.unclosed);
        (self.backed_up, self.end) = (copy.backed_up, copy.end);
        outcome
    }

    /// A scanner to go on in its place. If no call ever sees this one's address, the optimiser
    /// keeps it in registers and knows the tables to be constants.
    #[inline(always)]
    pub fn copy(&mut self) -> Scanner<'a> {
        Scanner {
            memo: self.memo.take(),
            end: self.end.clone(),
            ..*self
        }
    }

    /// The loop behind [`Scanner::scan_after`]. `sure` is what the shortcut at `start` has found.
    #[inline(never)]
    fn scan_on(
        &mut self,
        mode: Mode,
        mut blanks: usize,
        mut start: usize,
        mut sure: Option<Match>,
    ) -> Token {
        let tables = self.tables;
        if tables.is_mixed(mode) {
            return self.scan_mixed.unwrap_or_else(|| broken())(self, mode, start);
        }
        while let Some(&byte) = self.text.get(start) {
            count_step();
            if tables.shortcut(mode, byte) == Shortcut::Blank {
                start = runs::over_blank(self.text, start);
            } else {
                let found = sure.unwrap_or_else(|| self.winner_after(mode, blanks, start));
                // What a shortcut is sure of does not depend on text that has yet to come.
                if sure.is_none()
                    && let Some(token) = self.wait(OpenSpot::new(mode, start), &mut |_| true)
                {
                    return token;
                }
                let end = found.end;
                match tables.token(found.lexical) {
                    Some(id) => return Token { id, start, end },
                    None if found.is_none() => return Token::empty(tables.unknown(), start),
                    None => (blanks, start) = (end, end),
                }
            }
            sure = self.shared_shortcut(mode, start);
        }
        self.end_token(OpenSpot::new(mode, start), TokenId::END)
    }

    /// The one copy of [`Scanner::shortcut`] that all but the machine's loop share.
    #[inline(never)]
    pub(super) fn shared_shortcut(&self, mode: Mode, start: usize) -> Option<Match> {
        self.shortcut(mode, start)
    }

    /// As [`Scanner::winner`], after blanks from `blanks` on. They were passed one by one, but a
    /// skip that starts among them may go on beyond ASCII.
    fn winner_after(&mut self, mode: Mode, mut blanks: usize, start: usize) -> Match {
        while blanks < start && !self.text[start].is_ascii() {
            let skip = self.winner(mode, blanks);
            if skip.end > start {
                return skip;
            }
            blanks = skip.end;
        }
        self.winner(mode, start)
    }

    /// The full search: the token or skip that wins at `start` in a mode that is not mixed.
    pub(super) fn winner(&mut self, mode: Mode, start: usize) -> Match {
        let tables = self.tables;
        let literal = self.best_literal(start, &mut |token| tables.is_candidate(mode, token));
        let walk = self.walk(tables.start(mode), start);
        let best = self.finish(literal.or_longer(walk.best), start);
        self.note_waste(best.end.max(start), walk.stop);
        if !best.is_none() && best.end < walk.stop {
            self.backed_up = self.backed_up.max(walk.stop);
        }
        // The walk does not tell which pattern ran to the end in vain. If a skip can start here,
        // it may be an unclosed comment, and an error will look closer.
        if walk.stop == self.text.len()
            && best.end < walk.stop
            && (tables.gaps()).any(|gap| self.opens(tables.gap_start(gap), start))
        {
            self.unclosed = self.unclosed.min(start);
        }
        self.or_byte_order_mark(best, start)
    }

    /// The longest literal at `start` that `among` takes.
    pub(super) fn best_literal(&mut self, start: usize, among: Among<'_>) -> Match {
        let name = self.name(start);
        literals::longest(self.tables, self.text, start, name, among, &mut |_| {
            self.note_end(start)
        })
    }

    /// What the `#[word]` tokens match at `start`.
    pub(super) fn name(&mut self, start: usize) -> Name {
        let state = StateId(self.tables.name_start);
        if state == DEAD {
            return Name::NONE;
        }
        let walk = self.probe(state, start);
        Name {
            end: walk.best.end,
            is_open: self.meets_end(walk.stop),
        }
    }

    /// Whether the patterns of `state` can take the character at `start`.
    pub(super) fn opens(&self, state: StateId, start: usize) -> bool {
        let first = self.tables.character(self.text, start);
        first.is_some_and(|first| self.tables.next(state, first.class) != DEAD)
    }

    /// Walks the automaton from `state` at `start`, by the memo if there is one.
    fn walk(&mut self, state: StateId, start: usize) -> Walk {
        let walk = match &mut self.memo {
            Some(memo) => memo.walk(self.tables, self.text, state, start),
            None => patterns::walk(self.tables, self.text, state, start, None),
        };
        self.noted(start, walk)
    }

    /// A walk for a caller that may go on from anywhere, so all that it reads counts as waste.
    pub(super) fn probe(&mut self, state: StateId, start: usize) -> Walk {
        let walk = self.walk(state, start);
        self.note_waste(start, walk.stop);
        walk
    }

    /// Whether so much has been read in vain that it remembers what came of each place.
    #[inline(always)]
    pub(crate) fn has_memo(&self) -> bool {
        self.memo.is_some()
    }

    /// Counts text that was read and may be read again.
    pub(super) fn note_waste(&mut self, from: usize, to: usize) {
        if self.memo.is_none() && to.saturating_sub(from) > TOLERATED_WASTE {
            self.waste = self.waste.saturating_add(to - from);
            if self.waste / WASTED_PASSES >= self.text.len() {
                self.memo = Some(Box::new(Memo::new(self.text)));
            }
        }
    }

    /// The number of the finisher that has the last word on `found`.
    #[inline(always)]
    pub(super) fn finisher_of(&self, found: Match) -> Option<usize> {
        self.tables.lexical(found.lexical).finisher()
    }

    /// Lets the finisher of the winner at `start`, if it has one, say where it ends.
    pub(super) fn finish(&self, winner: Match, start: usize) -> Match {
        let Some(finisher) = self.finisher_of(winner) else {
            return winner;
        };
        let found = match self.finishers.finish(finisher, self.text, start) {
            Finish::Length(length) => Match::new(winner.lexical, start + length),
            Finish::Incomplete => Match::NONE,
            Finish::Wrong => return Match::NONE,
        };
        if found.is_none() || found.end == self.text.len() {
            self.note_end(start);
        }
        found
    }

    /// Passes over a byte-order mark that starts the text, as a skip, if nothing else was `found`.
    pub(super) fn or_byte_order_mark(&self, found: Match, start: usize) -> Match {
        if start != 0 || !self.tables.passes_byte_order_mark() {
            return found;
        }
        if self.is_in_byte_order_mark() {
            self.note_end(start);
        } else if found.is_none() && self.text.starts_with(BYTE_ORDER_MARK) {
            return Match::new(self.tables.first_skip(), BYTE_ORDER_MARK.len());
        }
        found
    }
}
