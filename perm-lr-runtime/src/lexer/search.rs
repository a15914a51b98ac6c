//! Finds the next token: by a shortcut, or else by the rules of lexing as they are written.

use alloc::boxed::Box;

use super::patterns::{self, Memo, TOLERATED};
use super::sieve::sift;
use super::tables::LexerTables;
use super::{Finisher, Match, literals, over_blank, shortcuts};
use crate::format::lexer::{lexical, mode, shortcut, sieve, state};
use crate::format::word;
use crate::source::{END, Lexeme};

const BYTE_ORDER_MARK: char = '\u{feff}';

/// A text with what searches in it have learnt.
pub(super) struct Search<'a> {
    pub(super) tables: &'a LexerTables<'a>,
    pub(super) finishers: &'a [Finisher],
    pub(super) text: &'a str,
    /// Text before this offset has been read in vain, so searches there go through the memo.
    pub(super) overrun: usize,
    pub(super) memo: Option<Box<Memo>>,
}

impl Search<'_> {
    /// What the mode's shortcut for the byte at `start` finds: a token, a skip or nothing.
    // An unoptimised build would gain nothing, and compile it again for each grammar.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn shortcut(&self, mode: usize, start: usize) -> Match {
        let (tables, bytes) = (self.tables, self.text.as_bytes());
        let mut entry = self.entry(mode, start);
        if entry & shortcut::SIEVE == shortcut::SIEVE {
            let root = (entry >> shortcut::SET_SHIFT) as usize;
            if let Some(found) = sift(tables, root, bytes, start) {
                return found;
            }
            entry = word(tables.sieves, root + sieve::OTHERWISE);
        }
        match entry & shortcut::KIND {
            shortcut::SINGLE => Match {
                lexical: shortcuts::token(entry),
                end: start + 1,
            },
            shortcut::QUOTED => shortcuts::quoted(tables, mode, entry, bytes, start),
            shortcut::WORD | shortcut::NAME => shortcuts::word(tables, mode, entry, bytes, start),
            shortcut::PEEK => shortcuts::peek(tables, entry, bytes, start),
            shortcut::PATTERN if start >= self.overrun => {
                shortcuts::pattern(tables, !self.finishers.is_empty(), entry, self.text, start)
            }
            _ => Match::none(start),
        }
    }

    #[inline(always)]
    fn entry(&self, mode: usize, at: usize) -> u32 {
        match self.text.as_bytes().get(at) {
            Some(&byte @ ..0x80) => word(self.tables.modes, mode + mode::SHORTCUTS + byte as usize),
            _ => shortcut::SEARCH,
        }
    }

    /// The next token, where the shortcut at `start` has `found` a skip or nothing.
    #[inline(never)]
    pub(super) fn scan_on(
        &mut self,
        mode: usize,
        mut blanks: usize,
        mut start: usize,
        mut found: Match,
    ) -> Lexeme {
        let (tokens, bytes) = (self.tables.tokens, self.text.as_bytes());
        loop {
            let lexeme = move |token, end| Lexeme { token, start, end };
            if start >= bytes.len() {
                return lexeme(END, start);
            }
            if self.entry(mode, start) == shortcut::BLANK {
                start = over_blank(bytes, start);
            } else {
                if !found.is_some() {
                    found = self.winner(mode, blanks, start);
                }
                match found.lexical {
                    0 => return lexeme(tokens, start),
                    token if token < tokens => return lexeme(token, found.end),
                    _ => (blanks, start) = (found.end, found.end),
                }
            }
            found = self.shortcut(mode, start);
        }
    }

    /// The winner in `mode` at `start`, which may be a skip.
    ///
    /// Blanks from `blanks` to `start` were passed one by one, but a skip that starts among them
    /// may go on beyond ASCII.
    fn winner(&mut self, mode: usize, mut blanks: usize, start: usize) -> Match {
        if !self.text.as_bytes()[start].is_ascii() {
            while blanks < start {
                let skip = self.winner_at(mode, blanks);
                if skip.end > start {
                    return skip;
                }
                blanks = skip.end;
            }
        }
        self.winner_at(mode, start)
    }

    fn winner_at(&mut self, mode: usize, start: usize) -> Match {
        let tables = self.tables;
        let among = |token| tables.is_candidate(mode, token);
        let literal = literals::longest(tables, self.text, start, among);
        let pattern = self.pattern(word(tables.modes, mode + mode::START) as usize, start);
        let best = if pattern.end > literal.end {
            self.finish(pattern, start)
        } else {
            literal
        };
        self.or_byte_order_mark(best, start)
    }

    /// The winner at `start` among the chosen tokens, each pattern tried on its own.
    pub(super) fn best_of(&mut self, start: usize, among: &mut dyn FnMut(usize) -> bool) -> Match {
        let tables = self.tables;
        let mut best = literals::longest(tables, self.text, start, &mut *among);
        for token in 0..tables.tokens {
            let state = tables.lexical(token, lexical::START) as usize;
            if state != state::DEAD && among(token) {
                let found = self.unconsumed_pattern(state, start);
                best = if found.end > best.end { found } else { best };
            }
        }
        self.finish(best, start)
    }

    /// The longest skip at `start`, whatever tokens match there.
    pub(super) fn skip(&mut self, start: usize) -> Match {
        let skip = self.unconsumed_pattern(self.tables.skip_start, start);
        let skip = self.finish(skip, start);
        self.or_byte_order_mark(skip, start)
    }

    /// For a caller that goes on from the match's end: only what is read after that is in vain.
    #[inline(always)]
    fn pattern(&mut self, state: usize, start: usize) -> Match {
        let (best, stop) = self.read(state, start);
        self.note_waste(best.end, stop);
        best
    }

    /// For a caller that may go on from anywhere.
    fn unconsumed_pattern(&mut self, state: usize, start: usize) -> Match {
        let (best, stop) = self.read(state, start);
        self.note_waste(start, stop);
        best
    }

    #[inline(always)]
    fn read(&mut self, state: usize, start: usize) -> (Match, usize) {
        if start < self.overrun {
            let memo = self.memo.get_or_insert_default();
            memo.longest(self.tables, self.text, state, start)
        } else {
            patterns::longest(self.tables, self.text, state, start)
        }
    }

    fn note_waste(&mut self, from: usize, to: usize) {
        if to.saturating_sub(from) > TOLERATED {
            self.overrun = self.overrun.max(to);
        }
    }

    /// Lets the winner's finisher, if it has one, say where it ends.
    fn finish(&mut self, winner: Match, start: usize) -> Match {
        let finisher = self.tables.lexical(winner.lexical, lexical::FINISHER) as usize;
        if finisher == 0 {
            return winner;
        }
        let rest = &self.text[start..];
        let finished = match self.finishers[finisher - 1](rest) {
            Some(length @ 1..) if rest.is_char_boundary(length) => Match {
                end: start + length,
                ..winner
            },
            _ => Match::none(start),
        };
        self.note_waste(finished.end, winner.end);
        finished
    }

    fn or_byte_order_mark(&self, found: Match, start: usize) -> Match {
        if start == 0 && !found.is_some() && self.text.starts_with(BYTE_ORDER_MARK) {
            let (lexical, end) = (self.tables.tokens + 1, BYTE_ORDER_MARK.len_utf8());
            return Match { lexical, end };
        }
        found
    }
}
