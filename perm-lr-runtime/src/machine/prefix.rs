//! Finds where a rule ends in a text that goes on, without values.
//!
//! A token may turn out wrong only after it has caused reductions. So the actions run in a second
//! pass, which knows the end.

use core::convert::Infallible;

use super::search::Next;
use super::semantics::Semantics;
use super::tags::Choice;
use super::{Halt, Machine, Values};
use crate::format::lexer::{DEAD, LexerTables, StateId};
use crate::format::moves::State;
use crate::format::rows::{FIRST_TOKEN, Tables};
use crate::format::unions::SKIMMED_TOKENS;
use crate::lexer::Scanner;
use crate::source::{END, Lexeme, Source};

/// How far a rule goes.
pub(crate) enum Extent {
    /// It ends at this offset.
    Whole(usize),
    /// It can neither end nor go on at this offset.
    Wrong(usize),
    /// That depends on text which has yet to come.
    Open(Wait),
}

/// The token or skip that a machine waits for the rest of.
#[derive(Clone, Copy)]
pub(crate) struct Wait {
    mode: usize,
    pub(crate) start: usize,
    /// The state in which one of its patterns has come to `end`, or else [`DEAD`].
    state: StateId,
    end: usize,
}

impl Wait {
    /// Takes in the new text if the pattern is still open after it, and tells whether it is.
    pub(crate) fn goes_on(&mut self, scanner: &Scanner<'_>) -> bool {
        (self.state, self.end) = (scanner.read_on(self.state, self.end), scanner.text.len());
        self.state != DEAD
    }
}

/// Pauses wherever the rule might end, but not again at the offset that it holds.
struct Pausing(usize);

impl<S> Semantics<S> for Pausing {
    type Value = ();
    type Error = Infallible;

    #[inline(always)]
    fn pauses_before(&self, tables: &Tables<'_>, state: State, consumed: usize) -> bool {
        !tables.entry(state, FIRST_TOKEN + END).is_error() && consumed != self.0
    }
}

/// A text whose tokens end at an offset, though patterns may look past it.
pub(crate) struct Until<'a>(pub(crate) Scanner<'a>, pub(crate) usize);

impl Source for Until<'_> {
    #[inline(always)]
    fn text(&self) -> &[u8] {
        self.0.text.get(..self.1).unwrap_or(self.0.text)
    }

    #[inline(always)]
    fn peek(&mut self, mode: usize, blanks: usize, start: usize) -> Lexeme {
        match blanks < self.1 {
            true => self.0.scan_after(mode, blanks, start),
            false => Lexeme::empty(self.0.tables.end(mode), self.1),
        }
    }
}

/// A text that ends where the machine stands.
struct Ended<'a>(&'a LexerTables<'a>);

impl Source for Ended<'_> {
    fn peek(&mut self, mode: usize, _: usize, start: usize) -> Lexeme {
        Lexeme::empty(self.0.end(mode), start)
    }
}

impl Machine<'_> {
    /// Reads on while the next token can continue the rule. `tables` are as for [`Machine::run`].
    #[inline(always)]
    pub(crate) fn extent(&mut self, tables: &Tables<'_>, scanner: &mut Scanner<'_>) -> Extent {
        self.skim_nothing();
        scanner.ends.is_hidden = true;
        let mut pausing = Pausing(usize::MAX);
        loop {
            if tables.looks_ahead {
                scanner.lend(|it| self.resume_search(it, Next::Run(None)));
            }
            let halt = match tables.looks_ahead && self.tags.starved.is_some() {
                true => Halt::Paused,
                false => self.run(tables, scanner, &mut pausing, &mut Values::new()),
            };
            let halt = match halt {
                Halt::Probe(probe, token) if tables.looks_ahead => {
                    match scanner.lend(|it| self.choose(it, probe, token)) {
                        Choice::Refused => {
                            self.give_up_on(probe, token);
                            Halt::Refused(token)
                        }
                        _ => continue,
                    }
                }
                halt => halt,
            };
            if let Some(extent) = scanner.lend(|it| self.judge(it, &halt, &mut pausing)) {
                return extent;
            }
        }
    }

    /// What a halt says of the rule's extent, if anything.
    #[inline(never)]
    fn judge(
        &mut self,
        scanner: &mut Scanner<'_>,
        halt: &Halt<Infallible>,
        pausing: &mut Pausing,
    ) -> Option<Extent> {
        if let Some(starved) = self.starved(halt)
            && !self.is_past_gaps(scanner, self.tables.mode(self.state), starved)
        {
            return self.wait_for(scanner, starved).map(Extent::Open);
        }
        let has_reduced = self.take_back();
        let is_whole = match halt {
            Halt::Paused => {
                pausing.0 = self.consumed;
                (!self.takes_any(&|_| true)).then_some(true)?
            }
            Halt::TooDeep(_) if !has_reduced => false,
            _ => self.can_end(scanner),
        };
        Some(match is_whole {
            true => Extent::Whole(self.consumed),
            false => Extent::Wrong(halt.refused().map_or(self.consumed, |it| it.start)),
        })
    }

    /// Whether one of the tokens that `fit` can come next, other than an end.
    fn takes_any(&mut self, fits: &dyn Fn(usize) -> bool) -> bool {
        let names = self.tables.token_names;
        (END + 1..names.len()).any(|it| fits(it) && self.takes(it) && names[it] != names[END])
    }

    /// Whether what has been skipped in `mode` rules out each token that could come next.
    fn is_past_gaps(&mut self, scanner: &mut Scanner<'_>, mode: usize, starved: Lexeme) -> bool {
        (scanner.tables.is_mixed(mode) && self.is_at_rest())
            && !self.takes_any(&scanner.after_gap(self.consumed..starved.start))
    }

    fn is_at_rest(&self) -> bool {
        !self.is_searching() && self.aside.held.0 == 0
    }

    fn can_end(&mut self, scanner: &Scanner<'_>) -> bool {
        let mut end = Ended(scanner.tables);
        self.trial(|trial| {
            loop {
                // An arm that has `EOF` takes the end like a token.
                match trial.feed(&mut end, &mut ()) {
                    Halt::Paused => {}
                    halt => return matches!(halt, Halt::Accepted),
                }
            }
        })
    }

    /// The end of its last token, if the rule could end there.
    pub(crate) fn possible_end(&mut self, scanner: &Scanner<'_>) -> Option<usize> {
        (self.is_at_rest() && self.can_end(scanner)).then_some(self.consumed)
    }

    /// What is left to wait for in a longer text. It reads from the token or skip that was open,
    /// where the machine would read the whole gap again.
    pub(crate) fn wait_on(&mut self, scanner: &mut Scanner<'_>, wait: Wait) -> Option<Wait> {
        let token = scanner.scan(wait.mode, wait.start);
        (token.is_starved() && !self.is_past_gaps(scanner, wait.mode, token)).then_some(())?;
        self.wait_for(scanner, token)
    }

    /// Lets an open token through if it will be refused whatever comes.
    fn wait_for(&mut self, scanner: &mut Scanner<'_>, starved: Lexeme) -> Option<Wait> {
        let (mode, start) = (scanner.ends.mode, starved.start);
        let is_mixed = scanner.tables.is_mixed(mode);
        let lexical = match self.aside.held.0 {
            0 => self.hope(scanner, starved, |machine, lexer, skip| {
                let gap = |it| lexer.lexical(it).gap();
                !lexer.has_gaps() || machine.takes_any(&|token| gap(token) == gap(skip))
            }),
            // It is a later token of a tag, which no trial can get to.
            _ => scanner.open(mode, start, &mut |_| true).or(Some(END)),
        };
        // Where several gaps are still open, no one pattern decides, and all start again.
        let from = if is_mixed {
            scanner.ends.mixed.from
        } else {
            start
        };
        if lexical.is_none() {
            scanner.pass(self.consumed, starved);
            let token = scanner.scan(mode, from);
            (token.start > start || self.takes(token.token)).then_some(())?;
        }
        let state = scanner
            .tables
            .lexical(lexical.filter(|_| !is_mixed).unwrap_or(END))
            .start();
        let (state, end) = (scanner.read_on(state, start), scanner.text.len());
        Some(Wait {
            mode,
            start: from,
            state,
            end,
        })
    }

    /// Makes it take no tag that lies beyond where a record is wrong, for the rule may end there.
    #[inline(always)]
    pub(crate) fn skim_nothing(&mut self) {
        self.tags.skimmed = SKIMMED_TOKENS;
    }

    /// Makes it as new, but for the room that it has.
    pub(crate) fn start_over(&mut self, entry: usize) {
        (self.stack.len, self.stack.depth) = (1, 0);
        (self.state, self.consumed) = (self.tables.start(entry), 0);
        (self.aside, self.tags) = Default::default();
    }

    /// The end of the last token that was taken.
    pub(crate) fn consumed(&self) -> usize {
        self.consumed
    }
}
