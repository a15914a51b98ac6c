//! Finds the next token: by a shortcut, or else by the rules of lexing as they are written.

use alloc::boxed::Box;

use super::Match;
use super::literals::{Among, Name};
use super::open::Ends;
use super::patterns::{self, Memo, Reading};
use super::{literals, runs, shortcuts};
use crate::format::lexer::{DEAD, LexerTables, Shortcut, dictionary::Key};
use crate::input::{BYTE_ORDER_MARK, Finisher, Finishers, Input};
use crate::seldom;
use crate::source::{END, Lexeme};
use crate::steps::count_step;

/// How far a search may read past its match without that being counted. A bound for each token
/// keeps the time linear, and the patterns of real formats stay well below this one.
const TOLERATED: usize = 64;

/// How often the whole text may be read in vain before the memo is used. An error asks a few
/// questions about a token that may be most of the text, and should not allocate for them.
const WASTED_PASSES: usize = 4;

/// Reads tokens from one text. In a `str`, each offset that it gives is between two characters.
pub struct Scanner<'a> {
    /// What it reads by.
    pub tables: &'a LexerTables<'a>,
    pub(crate) finishers: Finishers<'a>,
    pub(crate) text: &'a [u8],
    /// How many bytes were read in vain.
    waste: usize,
    memo: Option<Box<Memo>>,
    /// The first place where a skip may have been read to the text's end in vain.
    pub(super) unclosed: usize,
    pub(crate) ends: Ends,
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

    /// The same, where `finishers` are bound to `text`.
    #[inline(always)]
    pub(crate) fn bound(
        tables: &'a LexerTables<'a>,
        finishers: Finishers<'a>,
        text: &'a [u8],
    ) -> Self {
        Scanner {
            tables,
            finishers,
            text,
            waste: 0,
            memo: None,
            unclosed: text.len(),
            ends: Ends::new(),
        }
    }

    /// Skips from `from` on, and returns the winner among the candidates of `mode`.
    ///
    /// At the end of the text that is [`END`]. Where no candidate matches it is some other token,
    /// or else the number of tokens, with an empty span where skipping stopped.
    pub fn scan(&mut self, mode: usize, from: usize) -> Lexeme {
        self.scan_on(mode, [from, from], None)
    }

    /// As [`Scanner::scan`] from `blanks`, where the caller has passed the blanks up to `start`.
    #[inline(always)]
    pub(crate) fn scan_after(&mut self, mode: usize, blanks: usize, start: usize) -> Lexeme {
        let found = self.shortcut(mode, start).unwrap_or(Match::NONE);
        let (token, end) = (found.lexical, found.end);
        if token != 0 && token < self.tables.tokens {
            return Lexeme { token, start, end };
        }
        seldom();
        self.lend(|copy| copy.scan_on(mode, [blanks, start], Some(found)))
    }

    /// Lets a [copy](Scanner::copy) do some work.
    #[inline(always)]
    pub(crate) fn lend<T>(&mut self, work: impl FnOnce(&mut Scanner<'a>) -> T) -> T {
        let mut copy = self.copy();
        let outcome = work(&mut copy);
        (self.waste, self.memo, self.unclosed) = (copy.waste, copy.memo, copy.unclosed);
        self.ends = copy.ends;
        outcome
    }

    /// A scanner to go on in its place. If no call ever sees this one's address, the optimiser
    /// keeps it in registers and knows the tables to be constants.
    #[inline(always)]
    pub(crate) fn copy(&mut self) -> Scanner<'a> {
        let (memo, ends) = (self.memo.take(), self.ends.clone());
        Scanner {
            memo,
            ends,
            ..*self
        }
    }

    /// What the mode's shortcut for the byte at `start` finds.
    // An unoptimised build would gain nothing, and compile it again for each grammar.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn shortcut(&self, mode: usize, start: usize) -> Option<Match> {
        let (tables, text) = (self.tables, self.text);
        let mut shortcut = tables.shortcut(mode, *self.text.get(start)?);
        let rest = self.text.get(start..)?;
        if let Shortcut::Tree(root) = shortcut {
            match shortcuts::tree(tables, root, rest) {
                Some([token, length]) => return Some(Match::new(token, start + length)),
                None => shortcut = tables.fallback(root),
            }
        }
        let (word, length) = match shortcut {
            Shortcut::Single(token) => return Some(Match::new(token, start + 1)),
            Shortcut::Quoted(word) => (word, shortcuts::quoted(rest)?),
            Shortcut::Word(word) => (word, shortcuts::word(tables, word, rest)?),
            Shortcut::Pattern(state) if self.memo.is_none() => {
                let (best, stop, _) = patterns::longest(tables, text, (state, start + 1), None);
                let ends =
                    self.finishers.is_empty() || tables.lexical(best.lexical).finisher() == 0;
                let is_harmless = stop - best.end <= TOLERATED && !self.meets_end(stop);
                return (ends && is_harmless).then_some(best);
            }
            _ => return None,
        };
        let plain = Match::new(word.token(), start + length);
        if !word.exact() && !word.caseless() {
            return Some(plain);
        }
        Some(match Key::new(rest, length) {
            Some(key) => Match::new(shortcuts::look_up(tables, mode, word, key), plain.end),
            None => Self::literal(tables, mode, text, start).or_longer(plain),
        })
    }

    #[cold]
    fn literal(tables: &LexerTables<'_>, mode: usize, text: &[u8], start: usize) -> Match {
        let among = &mut |it| tables.is_candidate(mode, it);
        literals::longest(tables, text, start, (start, false), among, &mut |_| {})
    }

    /// The next token, where the shortcut at `start`, if tried, has `found` a skip or nothing.
    #[inline(never)]
    fn scan_on(&mut self, mode: usize, from: [usize; 2], mut found: Option<Match>) -> Lexeme {
        let (tokens, bytes, [mut blanks, mut start]) = (self.tables.tokens, self.text, from);
        if self.tables.is_mixed(mode) {
            return super::gaps::scan(self, mode, start);
        }
        loop {
            count_step();
            let lexeme = move |token, end| Lexeme { token, start, end };
            if start >= bytes.len() {
                return self.end(mode, lexeme(END, start));
            }
            let found = found.take().or_else(|| self.shortcut(mode, start));
            if self.tables.shortcut(mode, bytes[start]) == Shortcut::Blank {
                start = runs::over_blank(bytes, start);
                continue;
            }
            let found = found.filter(|found| found.lexical != 0);
            let is_sure = found.is_some();
            let found = found.unwrap_or_else(|| self.winner_after(mode, blanks, start));
            if !is_sure && let Some(starved) = self.starve(mode, start, &mut |_| true) {
                return starved;
            }
            match found.lexical {
                0 => return lexeme(tokens, start),
                token if token < tokens => return lexeme(token, found.end),
                _ => (blanks, start) = (found.end, found.end),
            }
        }
    }

    /// The winner in `mode` at `start`, which may be a skip. Blanks from `blanks` on were passed
    /// one by one, but a skip that starts among them may go on beyond ASCII.
    fn winner_after(&mut self, mode: usize, mut blanks: usize, start: usize) -> Match {
        while blanks < start && !self.text[start].is_ascii() {
            let skip = self.winner(mode, blanks);
            if skip.end > start {
                return skip;
            }
            blanks = skip.end;
        }
        self.winner(mode, start)
    }

    pub(super) fn winner(&mut self, mode: usize, start: usize) -> Match {
        let tables = self.tables;
        let literal = self.best_literal(start, &mut |it| tables.is_candidate(mode, it));
        let (pattern, stop) = self.pattern(self.tables.start(mode), start);
        let best = self.finish(literal.or_longer(pattern), start);
        self.note_waste(best.end.max(start), stop);
        // Only the skips can tell whether it was one of them. Their first character is a cheap test.
        let mut skips = tables.gap_starts().chain([tables.skip_start]);
        if stop == self.text.len() && best.end < stop && skips.any(|it| self.opens(it, start)) {
            self.unclosed = self.unclosed.min(start);
        }
        self.or_byte_order_mark(best, start)
    }

    pub(super) fn best_literal(&mut self, start: usize, among: Among<'_>) -> Match {
        let name = self.name(start);
        literals::longest(self.tables, self.text, start, name, among, &mut |_| {
            self.note_end(start)
        })
    }

    /// What the `#[word]` tokens read at `start`.
    pub(super) fn name(&mut self, start: usize) -> Name {
        if self.tables.word_start == DEAD {
            return (start, false);
        }
        let (found, stop) = self.pattern(self.tables.word_start, start);
        self.note_waste(start, stop);
        (found.end, self.meets_end(stop))
    }

    /// Whether the patterns of `state` can take the character at `start`.
    pub(super) fn opens(&self, state: usize, start: usize) -> bool {
        let class = self.tables.class(self.text, start);
        class.is_some_and(|(class, _)| self.tables.next(state, class) != DEAD)
    }

    pub(super) fn pattern(&mut self, state: usize, start: usize) -> Reading {
        let Some(memo) = &mut self.memo else {
            return self.pattern_afresh(state, start);
        };
        let reading = memo.longest(self.tables, self.text, (state, start));
        self.noted(start, reading)
    }

    pub(super) fn pattern_afresh(&self, state: usize, start: usize) -> Reading {
        let (best, stop, _) = patterns::search(self.tables, self.text, (state, start), None);
        self.noted(start, (best, stop))
    }

    /// Whether so much has been read in vain that it remembers what came of each place.
    pub(crate) fn has_memo(&self) -> bool {
        self.memo.is_some()
    }

    /// Counts text that was read and may be read again.
    pub(super) fn note_waste(&mut self, from: usize, to: usize) {
        if self.memo.is_none() && to.saturating_sub(from) > TOLERATED {
            self.waste = self.waste.saturating_add(to - from);
            let is_due = self.waste / WASTED_PASSES >= self.text.len();
            self.memo = is_due.then(|| Box::new(Memo::new(self.text)));
        }
    }

    /// Lets the winner's finisher, if it has one, say where it ends.
    pub(super) fn finish(&self, winner: Match, start: usize) -> Match {
        let Some(finisher) = self
            .tables
            .lexical(winner.lexical)
            .finisher()
            .checked_sub(1)
        else {
            return winner;
        };
        let end = self.finishers.end(finisher, self.text, start);
        if end.is_none_or(|end| end == self.text.len()) {
            self.note_end(start);
        }
        end.map_or(Match::NONE, |end| Match::new(winner.lexical, end))
    }

    pub(super) fn or_byte_order_mark(&self, mut found: Match, start: usize) -> Match {
        if start == 0 && self.is_in_byte_order_mark() {
            self.note_end(start);
        } else if start == 0 && found.lexical == 0 && self.text.starts_with(BYTE_ORDER_MARK) {
            (found.lexical, found.end) = (self.tables.tokens + 1, BYTE_ORDER_MARK.len());
        }
        found
    }
}
