//! Text that may go on: whether more of it could make it valid.
//!
//! A scanner that waits gives no token that more text could change. The machine halts there, also
//! in the midst of a search for a tag, and a trial for each open token tells whether that matters.

use core::convert::Infallible;

use super::search::{HOPEFUL, Next};
use super::{Halt, Machine, Trial};
use crate::format::rows::FIRST_TOKEN;
use crate::lexer::{LexerTables, Scanner};
use crate::source::{END, Lexeme, Source};

/// A source of one token, with the mode in which it was last asked for that.
struct Asked(Lexeme, usize);

impl Source for Asked {
    fn peek(&mut self, mode: usize, _: usize, _: usize) -> Lexeme {
        self.1 = mode;
        self.0
    }
}

impl Machine<'_> {
    /// Whether more text could make valid what it has refused. `first_open` is the scanner's at
    /// that time, and the machine has been taken back to its last token.
    #[inline(always)]
    pub(crate) fn is_incomplete(
        &mut self,
        scanner: Scanner<'_>,
        entry: usize,
        first_open: usize,
        looks_ahead: bool,
    ) -> bool {
        let mut anew = None;
        // Only an earlier token, or a search that has read further, takes a second pass.
        let machine = match looks_ahead || first_open < self.consumed {
            true => anew.insert(Machine::new(self.tables, entry)),
            false => self,
        };
        match looks_ahead {
            true => machine.has_hope_in_unions(scanner),
            false => machine.has_hope(scanner),
        }
    }

    /// It goes token by token, in the loop that every program has for its trials.
    #[inline(never)]
    fn has_hope(&mut self, mut scanner: Scanner<'_>) -> bool {
        scanner.wait();
        loop {
            self.aside.journal.begin(&self.stack, self.state);
            let source = &mut crate::explain::Unhurried(&mut scanner);
            match Trial(self).feed(source, &mut ()) {
                Halt::Paused => self.aside.journal.len = 0,
                Halt::Refused(token) if token.is_starved() => {
                    self.take_back();
                    if self.hope(&mut scanner, token, |_, _, _| true).is_some() {
                        return true;
                    }
                    scanner.pass(self.consumed, token);
                }
                _ => {
                    self.take_back();
                    return false;
                }
            }
        }
    }

    /// An arm in which there is hope counts only if no tag names another.
    #[inline(never)]
    fn has_hope_in_unions(&mut self, mut scanner: Scanner<'_>) -> bool {
        scanner.wait();
        self.tags.seeks_hope = true;
        let mut next = Next::Run(None);
        loop {
            let finding = self.resume_search(&mut scanner, next);
            if finding.is_some_and(|it| it.tag.is_none() && it.furthest.0 == HOPEFUL) {
                return true;
            }
            let halt = match self.tags.starved {
                Some(_) => Halt::Paused,
                None => self.read_on(&mut scanner),
            };
            let Some(token) = self.starved(&halt) else {
                return false;
            };
            next = Next::Run(None);
            match self.hope(&mut scanner, token, |_, _, _| true) {
                Some(_) if self.is_searching() => next = Next::Fail(HOPEFUL),
                Some(_) => return true,
                None => scanner.pass(self.consumed, token),
            }
        }
    }

    /// What the scanner has starved at, if that is why the machine or its search has halted.
    pub(super) fn starved(&mut self, halt: &Halt<Infallible>) -> Option<Lexeme> {
        (self.tags.starved.take().or(halt.refused())).filter(|token| token.is_starved())
    }

    /// An open skip that `helps`, or an open token that can come next. It is [`END`] at the text's
    /// end, and where more text could undo a match that hides such a token.
    pub(super) fn hope(
        &mut self,
        scanner: &mut Scanner<'_>,
        Lexeme { start, .. }: Lexeme,
        helps: fn(&mut Self, &LexerTables<'_>, usize) -> bool,
    ) -> Option<usize> {
        if start >= scanner.text.len() {
            return Some(END);
        }
        let (lexer, mode) = (scanner.tables, scanner.ends.mode);
        let open = scanner.open(mode, start, &mut |it| match it > lexer.tokens {
            true => helps(self, lexer, it),
            false => self.takes(it),
        });
        open.or_else(|| {
            let winner = scanner
                .best_of(start, &mut |it| lexer.is_candidate(mode, it))?
                .token;
            let entry = lexer.lexical(winner);
            (entry.whole_word() || entry.yields_to_name() || lexer.lookahead_classes != 0)
                .then_some(())?;
            scanner.open(mode, start, &mut |it| it == winner)?;
            // One that is a candidate only in a merged state is read again after the reductions.
            let mut asked = Asked(Lexeme::empty(winner, self.consumed), mode);
            self.trial(|trial| trial.feed(&mut asked, &mut ()));
            lexer.is_candidate(asked.1, winner).then_some(())?;
            let hidden = scanner.best_of(start, &mut |it| {
                lexer.is_candidate(mode, it) && self.takes(it)
            });
            hidden.map(|_| END)
        })
    }

    /// Whether `token` can come next.
    pub(super) fn takes(&mut self, token: usize) -> bool {
        let (start, end) = (self.consumed, self.consumed);
        self.acts_on(FIRST_TOKEN + token)
            && self.trial(|trial| {
                let halt = trial.feed(&mut Lexeme { token, start, end }, &mut ());
                matches!(halt, Halt::Paused)
            })
    }
}
