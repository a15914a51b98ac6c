//! `parse` on the tables, and how the functions of a grammar share the one copy of its actions.
//!
//! The generated function that holds the actions is generic over a *job*, and hands them to it.
//! Each function that a program calls is compiled on its own, so none is slowed by another.

use crate::error::{ErrorKind, ParseError, internal};
use crate::explain;
use crate::format::rows::Tables;
use crate::input::{Finisher, Input};
use crate::lexer::{LexerTables, Scanner, TextKind};
use crate::machine::{Actions, Fill, Machine, Reduce, Slot, Stop, Values};
use crate::token_log::{Classified, Lexed, TokenLog};

/// A grammar with the built-in lexer, and one of its entry rules.
pub struct TextParser<I: ?Sized + 'static> {
    /// The parser's tables.
    pub tables: &'static Tables<'static>,
    /// The lexer's.
    pub lexer: &'static LexerTables<'static>,
    /// The user's functions that end tokens.
    pub finishers: &'static [Finisher<I>],
    /// The number of the entry rule.
    pub entry: usize,
}

impl<I: ?Sized> Clone for TextParser<I> {
    #[inline(always)]
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: ?Sized> Copy for TextParser<I> {}

impl<I: Input + ?Sized> TextParser<I> {
    /// A scanner of `input`.
    #[inline(always)]
    pub fn scanner(self, input: &I) -> Scanner<'_> {
        Scanner::new(self.lexer, self.finishers, input)
    }

    /// A machine before the first token.
    #[inline(always)]
    pub fn machine(self) -> Machine<'static> {
        Machine::new(self.tables, self.entry)
    }
}

/// Something to do with text and a grammar's actions.
pub trait TextJob<V: Slot, E, I: Input + ?Sized = str> {
    /// What comes of it.
    type Output;

    /// Does it.
    fn run(
        self,
        parser: TextParser<I>,
        input: &I,
        actions: Actions<impl Reduce<V, E>, impl Fill<V>>,
    ) -> Self::Output;
}

/// Something to do with a user's own tokens and a grammar's actions.
pub trait TokenJob<V: Slot, E> {
    /// What comes of it.
    type Output;

    /// Does it, from the entry rule with the number `entry`.
    fn run(
        self,
        tables: &Tables<'_>,
        entry: usize,
        tokens: impl Iterator<Item = Lexed<Classified<V>, E>>,
        actions: Actions<impl Reduce<V, E>, impl Fill<V>>,
    ) -> Self::Output;
}

/// The job of `parse`. The entry rule's value, if it has one, is on top of the values that it gives.
pub struct Parse;

impl<V: Slot, E, I: Input + ?Sized> TextJob<V, E, I> for Parse {
    type Output = Result<Values<V>, ParseError<E>>;

    #[inline(always)]
    fn run(
        self,
        parser: TextParser<I>,
        input: &I,
        mut actions: Actions<impl Reduce<V, E>, impl Fill<V>>,
    ) -> Self::Output {
        let TextParser { tables, entry, .. } = parser;
        let (mut machine, mut values) = (parser.machine(), Values::new());
        let mut scanner = parser.scanner(input);
        let stop = machine.run(tables, &mut scanner, &mut actions, &mut values);
        if let Stop::Accepted = stop {
            return Ok(values);
        }
        drop(values);
        let mut scanner = scanner.copy();
        let source = &mut scanner.source(TextKind::Whole);
        let syntax = explain::of_text(tables, &mut machine, entry, source, stop.refused());
        Err(internal::located(
            explain::error(tables, stop, syntax),
            input,
        ))
    }
}

impl<V: Slot, E> TokenJob<V, E> for Parse {
    type Output = Result<Values<V>, ParseError<E>>;

    #[inline(always)]
    fn run(
        self,
        tables: &Tables<'_>,
        entry: usize,
        tokens: impl Iterator<Item = Lexed<Classified<V>, E>>,
        mut actions: Actions<impl Reduce<V, E>, impl Fill<V>>,
    ) -> Self::Output {
        let (mut machine, mut values) = (Machine::new(tables, entry), Values::new());
        let mut log = TokenLog::new(tables, tokens);
        let stop = machine.run(tables, &mut log, &mut actions, &mut values);
        if let Stop::Accepted = stop {
            return Ok(values);
        }
        drop(values);
        // It is moved, so that the loop's own copy has no address and can live in registers.
        let mut log = { log };
        let syntax = explain::of_tokens(tables, &mut machine, &mut log, stop.refused());
        // The lexer may have a reason of its own for the wrong token.
        let cause = syntax
            .as_ref()
            .and_then(|syntax| log.take_error_at(&syntax.span));
        let mut error = explain::error(tables, stop, syntax);
        if let Some(cause) = cause {
            internal::set_kind(&mut error, ErrorKind::Action(cause));
        }
        Err(error)
    }
}
