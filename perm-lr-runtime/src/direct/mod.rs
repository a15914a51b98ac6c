//! What direct code runs on.
//!
//! Its functions return `None` at any error. The machine then follows them to say what is wrong,
//! and it also reads the rules that they hand over.

mod cursor;
mod follow;
mod lex;
mod notes;
mod search;

use core::ops::Range;

pub use self::cursor::{Cursor, Held};
pub use self::follow::HandOver;
pub use self::lex::*;
pub use self::search::{Place, Seek, Union};

use self::notes::Note;
use crate::error::{ParseError, internal};
use crate::explain;
use crate::format::{TokenId, at, at_mut};
use crate::input::Input;
use crate::lexer::TextKind;
use crate::machine::{Stop, join};
use crate::parse::TextParser;

/// A parse by direct code, with the grammar's arguments `A`.
pub struct Direct<'input, I: ?Sized, E, A> {
    /// Where it is.
    pub cursor: Cursor<'input>,
    /// What it reads.
    pub input: &'input I,
    /// The number of its entry rule.
    pub entry: usize,
    /// Each is taken out while an action uses it.
    pub arguments: A,
    /// Why it has stopped, unless that is a wrong token which the machine has yet to find.
    failure: Option<Failure<E>>,
}

enum Failure<E> {
    /// An action has failed.
    Action {
        error: E,
        /// The span of its arm.
        span: Range<usize>,
        /// The number of the token that was held, or [`NO_TOKEN`].
        held: usize,
    },
    /// The machine has stopped in a rule that was handed over.
    Machine(Stop<E>),
}

impl<'input, I: Input + ?Sized, E, A> Direct<'input, I, E, A> {
    /// A parse with `room` for so many levels of recursion.
    #[inline(always)]
    pub fn new(parser: TextParser<I>, room: isize, input: &'input I, arguments: A) -> Self {
        Direct {
            cursor: Cursor::new(parser.scanner(input), room),
            input,
            entry: parser.entry,
            arguments,
            failure: None,
        }
    }

    /// Keeps the error of an action, whose arm starts at `start`.
    #[cold]
    #[inline(never)]
    pub fn fail(&mut self, error: E, start: usize, held: usize) {
        let span = self.cursor.span(start);
        self.failure = Some(Failure::Action { error, span, held });
    }

    /// Keeps the reason for which the machine could not read a rule that was handed over.
    #[inline]
    pub fn stop(&mut self, stop: Stop<E>) {
        self.failure = Some(Failure::Machine(stop));
    }

    /// The error that the machine alone would have given.
    #[inline(always)]
    pub fn error(&mut self, parser: TextParser<I>) -> ParseError<E> {
        let TextParser { tables, entry, .. } = parser;
        let cursor = &mut self.cursor;
        // A new machine follows, since one that has read a rule may be inside a later note.
        let mut machine = parser.machine();
        let stop = match self.failure.take() {
            None => cursor.lead(&mut machine, None).widen(),
            Some(Failure::Action { error, span, held }) => {
                // A token that has ended the arm may be wrong, and then goes first.
                if held != NO_TOKEN {
                    let token = Note::new(TokenId(held).column(), span.end..span.end, true);
                    cursor.lead(&mut machine, Some(token));
                }
                Stop::Failed(error, span)
            }
            Some(Failure::Machine(stop)) => {
                machine = *cursor.follower.take().unwrap_or_else(|| crate::broken());
                stop
            }
        };
        let source = &mut cursor.scanner.source(TextKind::Whole);
        let syntax = explain::of_text(tables, &mut machine, entry, source, stop.refused());
        internal::located(explain::error(tables, stop, syntax), self.input)
    }
}

/// What direct code gives a routine in the place of a [`Call`](crate::machine::Call) that ends a
/// frame or a round of an element: the frame's flags, and the span.
pub struct Matched<'a>(pub &'a [u64], pub Range<usize>);

impl Matched<'_> {
    /// Whether the element, branch or option with this flag matched.
    #[inline(always)]
    pub fn matched(&self, flag: usize) -> bool {
        at(self.0, flag / 64) >> (flag % 64) & 1 == 1
    }

    /// The span of the arm.
    #[inline(always)]
    pub fn span(&self) -> Range<usize> {
        self.1.clone()
    }
}

/// Sets the first flag from `first` to `last` that is clear.
#[inline]
pub fn count(flags: &mut [u64], first: usize, last: usize) {
    let is_clear = |&flag: &usize| !Matched(flags, 0..0).matched(flag);
    let flag = (first..last).find(is_clear).unwrap_or(last);
    *at_mut(flags, flag / 64) |= 1 << (flag % 64);
}

/// The text of a token.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn part<I: Input + ?Sized>(input: &I, (start, end): (usize, usize)) -> &I {
    input.part(start..end).unwrap_or_else(|| crate::broken())
}

/// What some symbols cover. One that is empty starts at the next token, and so after its end.
#[inline]
pub fn hull(symbols: &[(usize, usize)]) -> Range<usize> {
    let spans = symbols.iter().map(|&(start, end)| start.min(end)..end);
    spans.fold(0..0, join)
}
