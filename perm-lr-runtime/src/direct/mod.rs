//! What direct code runs on.
//!
//! Its functions return `None` at any error. The machine then follows them to say what is wrong,
//! and it also reads the rules that they hand over.

mod cursor;
mod extent;
mod lex;
mod tags;

use alloc::boxed::Box;

pub use self::cursor::{Cursor, Held, NO_TOKEN};
pub use self::extent::Finder;
pub(crate) use self::extent::cut;
pub use self::lex::*;
pub use self::tags::{Place, Seek, Union};
use crate::error::ParseError;
use crate::explain;
use crate::format::rows::{FIRST_TOKEN, Tables};
use crate::generated::{Span, TextJob, error, join};
use crate::input::Input;
use crate::lexer::{Finisher, LexerTables, Scanner};
use crate::machine::{Call, Follower, Halt, Note, Slot, Values};

/// A parse by direct code, with the grammar's arguments `A`.
pub struct Direct<'a, 'input, I: ?Sized, E, A> {
    /// Where it is.
    pub cursor: Cursor<'a>,
    /// What it reads.
    pub input: &'input I,
    /// Each is taken out while an action uses it.
    pub arguments: A,
    /// Why it has stopped, unless that is a wrong token which the machine has yet to find.
    pub stop: Option<Stop<E>>,
}

/// Why a parse has stopped.
pub struct Stop<E>(Cause<E>);

enum Cause<E> {
    /// An action has failed, on the arm at this span and with this token held.
    Action(E, Span, usize),
    /// The machine has halted in a rule that was handed over.
    Machine(Halt<E>),
}

impl<'a, 'input: 'a, I: Input + ?Sized, E, A> Direct<'a, 'input, I, E, A> {
    /// A parse from the entry rule with this number, with `room` for so many levels of recursion.
    #[inline(always)]
    pub fn new(
        (tables, lexer): (&'a Tables<'a>, &'a LexerTables<'a>),
        finishers: &'a [Finisher<I>],
        (entry, room): (usize, isize),
        input: &'input I,
        arguments: A,
    ) -> Self {
        Direct {
            cursor: Cursor::new(tables, Scanner::new(lexer, finishers, input), entry, room),
            input,
            arguments,
            stop: None,
        }
    }
}

impl<I: Input + ?Sized, E, A> Direct<'_, '_, I, E, A> {
    /// Keeps the error of an action, whose arm starts at `start`.
    #[cold]
    #[inline(never)]
    pub fn fail(&mut self, error: E, start: usize, held: usize) {
        self.stop = Some(Stop(Cause::Action(error, self.cursor.span(start), held)));
    }

    /// The error that the machine alone would have given. `tables` are the parse's, as a constant.
    #[inline(always)]
    pub fn error(&mut self, tables: &Tables<'_>) -> ParseError<E> {
        let (entry, cursor) = (self.cursor.entry, &mut self.cursor);
        let mut taken = cursor.follower.take();
        // One that has taken a rule over might be inside what has since been noted.
        let mut follower = &mut Follower::new(tables, entry, cursor.choose);
        let halt = match self.stop.take() {
            None => cursor.lead(follower, usize::MAX, 0, false).widen(),
            Some(Stop(Cause::Action(error, span, held))) => {
                // A token that has ended the arm may be wrong, and then goes first.
                if held != NO_TOKEN {
                    cursor.lead(follower, span.end, FIRST_TOKEN + held, true);
                }
                Halt::Failed(error, span)
            }
            Some(Stop(Cause::Machine(halt))) => {
                follower = taken.as_deref_mut().unwrap_or(follower);
                halt
            }
        };
        let (machine, scanner) = (&mut follower.machine, &mut cursor.scanner);
        let syntax = explain::of_text(tables, machine, entry, scanner, halt.refused());
        error(halt, syntax, tables).located(self.input)
    }
}

impl<'a> Cursor<'a> {
    /// The job that lets the machine read the rule with this column from `start` on. It also
    /// takes the tokens by which left recursion `continues` that, since those may nest further.
    pub fn hand_over(
        &mut self,
        start: usize,
        column: usize,
        at_probe: bool,
        continues: &'static [u64],
    ) -> HandOver<'_, 'a> {
        let rule = Note {
            start,
            end: start,
            column,
            at_probe,
        };
        HandOver(self, rule, continues)
    }
}

/// The job of reading one rule for direct code. Its value is then on top.
pub struct HandOver<'c, 'a>(&'c mut Cursor<'a>, Note, &'static [u64]);

impl<V: Slot, E, I: Input + ?Sized> TextJob<V, E, I> for HandOver<'_, '_> {
    type Output = Result<Values<V>, Stop<E>>;

    #[inline(always)]
    fn run(
        self,
        _: &Tables<'_>,
        _: &LexerTables<'_>,
        _: &[Finisher<I>],
        _: usize,
        _: &I,
        reduce: impl FnMut(Call<'_>, &mut Values<V>) -> Result<(), E>,
        fill: impl Fn(Call<'_>, &mut Values<V>) + Copy,
    ) -> Self::Output {
        let (HandOver(cursor, rule, continues), mut values) = (self, Values::new());
        let new = || Box::new(Follower::new(cursor.tables, cursor.entry, cursor.choose));
        let mut follower = cursor.follower.take().unwrap_or_else(new);
        let held = match cursor.lead(&mut follower, rule.start, rule.column, rule.at_probe) {
            Halt::Paused => follower.take_over(
                &mut cursor.scanner,
                (rule, continues),
                &mut values,
                reduce,
                fill,
            ),
            halt => Err(halt.widen()),
        };
        (cursor.at, cursor.follower) = (follower.machine.consumed(), Some(follower));
        cursor.held = (held.map_err(|halt| Stop(Cause::Machine(halt)))?).unwrap_or(Held::NONE);
        cursor.note(rule.start, rule.column, rule.at_probe);
        Ok(values)
    }
}

/// In the place of a [`Call`] that ends a frame or a round of an element: the flags and the span.
pub struct Matched<'a>(pub &'a [u64], pub Span);

impl Matched<'_> {
    /// As [`Call::matched`].
    #[inline(always)]
    pub fn matched(&self, flag: usize) -> bool {
        crate::at(self.0, flag / 64) >> (flag % 64) & 1 == 1
    }

    /// As [`Call::span`].
    #[inline(always)]
    pub fn span(&self) -> Span {
        self.1.clone()
    }
}

/// Sets the first flag from `first` to `last` that is clear.
#[inline]
pub fn count(flags: &mut [u64], first: usize, last: usize) {
    let is_clear = |&flag: &usize| !Matched(flags, 0..0).matched(flag);
    let flag = (first..last).find(is_clear).unwrap_or(last);
    *crate::at_mut(flags, flag / 64) |= 1 << (flag % 64);
}

/// The text of a token.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn part<I: Input + ?Sized>(input: &I, (start, end): (usize, usize)) -> &I {
    input.part(start..end).unwrap_or_else(|| crate::broken())
}

/// What some symbols cover. One that is empty starts at the next token, and so after its end.
#[inline]
pub fn hull(symbols: &[(usize, usize)]) -> Span {
    let spans = symbols.iter().map(|&(start, end)| start.min(end)..end);
    spans.fold(0..0, join)
}
