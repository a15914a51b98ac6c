//! How all the functions of a grammar share the one copy of its actions.
//!
//! The generated function that holds the actions is generic over a job, and hands them to it. Each
//! function that a program calls is compiled on its own, so none is slowed by another.

use super::parse::{parse_text, parse_tokens};
use super::tokens::Lexed;
use crate::error::ParseError;
use crate::format::rows::Tables;
use crate::input::Input;
use crate::lexer::{Finisher, LexerTables};
use crate::machine::{Call, Slot, Values};

/// Something to do with text and a grammar's actions.
pub trait TextJob<V: Slot, E, I: Input + ?Sized = str> {
    /// What comes of it.
    type Output;

    /// Does it. The arguments are those of [`parse_text`].
    #[allow(clippy::too_many_arguments, reason = "each folds into the loop")]
    fn run(
        self,
        tables: &Tables<'_>,
        lexer: &LexerTables<'_>,
        finishers: &[Finisher<I>],
        entry: usize,
        input: &I,
        reduce: impl FnMut(Call<'_>, &mut Values<V>) -> Result<(), E>,
        fill: impl Fn(Call<'_>, &mut Values<V>) + Copy,
    ) -> Self::Output;
}

/// Something to do with a user's own tokens and a grammar's actions.
pub trait TokenJob<V: Slot, E> {
    /// What comes of it.
    type Output;

    /// Does it. The arguments are those of [`parse_tokens`].
    fn run<Tok>(
        self,
        tables: &Tables<'_>,
        entry: usize,
        tokens: impl Iterator<Item = Lexed<Tok, E>>,
        classify: impl FnMut(Tok) -> (usize, Option<V>),
        reduce: impl FnMut(Call<'_>, &mut Values<V>) -> Result<(), E>,
        fill: impl Fn(Call<'_>, &mut Values<V>) + Copy,
    ) -> Self::Output;
}

/// The job of `parse`.
pub struct Parse;

impl<V: Slot, E, I: Input + ?Sized> TextJob<V, E, I> for Parse {
    type Output = Result<Values<V>, ParseError<E>>;

    #[inline(always)]
    fn run(
        self,
        tables: &Tables<'_>,
        lexer: &LexerTables<'_>,
        finishers: &[Finisher<I>],
        entry: usize,
        input: &I,
        reduce: impl FnMut(Call<'_>, &mut Values<V>) -> Result<(), E>,
        fill: impl Fn(Call<'_>, &mut Values<V>) + Copy,
    ) -> Self::Output {
        parse_text(tables, lexer, finishers, entry, input, reduce, fill)
    }
}

impl<V: Slot, E> TokenJob<V, E> for Parse {
    type Output = Result<Values<V>, ParseError<E>>;

    #[inline(always)]
    fn run<Tok>(
        self,
        tables: &Tables<'_>,
        entry: usize,
        tokens: impl Iterator<Item = Lexed<Tok, E>>,
        classify: impl FnMut(Tok) -> (usize, Option<V>),
        reduce: impl FnMut(Call<'_>, &mut Values<V>) -> Result<(), E>,
        fill: impl Fn(Call<'_>, &mut Values<V>) + Copy,
    ) -> Self::Output {
        parse_tokens(tables, entry, tokens, classify, reduce, fill)
    }
}
