//! The forms that a user's own tokens come in.

use core::marker::PhantomData;
use core::ops::Range;

use crate::token_log::{Classified, Lexed};

/// The number for a token that the grammar does not declare.
pub const UNDECLARED: usize = usize::MAX;

/// An item of the iterator that a parse function takes.
///
/// `Form` keeps the implementations apart, and is inferred. `UNIT_CONVERTS` tells whether
/// `E: From<()>`, so that exactly one implementation takes the `()` that logos fails with.
#[diagnostic::on_unimplemented(
    message = "this parser cannot read items of type `{Self}`",
    note = "an item is a `{Tok}`, a `({Tok}, Range<usize>)` or a `(Result<{Tok}, E>, Range<usize>)`",
    note = "a lexer's error `E` is `()`, or converts into the grammar's `type Error` by `From`"
)]
pub trait TokenItem<Tok, E, Form, const UNIT_CONVERTS: bool> {
    /// The token and its span. `index` counts the items before it.
    fn lexed(self, index: usize) -> Lexed<Tok, E>;
}

/// The form `Tok`.
pub enum Bare {}
/// The form `(Tok, Range<usize>)`.
pub enum Spanned {}
/// The form `(Result<Tok, E>, Range<usize>)`, where the error converts.
pub enum Fallible {}
/// The form `(Result<Tok, ()>, Range<usize>)`, where it does not.
pub enum Mute {}

impl<Tok, E, const U: bool> TokenItem<Tok, E, Bare, U> for Tok {
    #[inline(always)]
    fn lexed(self, index: usize) -> Lexed<Tok, E> {
        (Ok(self), index..index + 1)
    }
}

impl<Tok, E, const U: bool> TokenItem<Tok, E, Spanned, U> for (Tok, Range<usize>) {
    #[inline(always)]
    fn lexed(self, _: usize) -> Lexed<Tok, E> {
        (Ok(self.0), self.1)
    }
}

impl<Tok, E, L, const U: bool> TokenItem<Tok, E, Fallible, U> for (Result<Tok, L>, Range<usize>)
where
    E: From<L>,
{
    #[inline(always)]
    fn lexed(self, _: usize) -> Lexed<Tok, E> {
        (self.0.map_err(|error| Some(E::from(error))), self.1)
    }
}

impl<Tok, E> TokenItem<Tok, E, Mute, false> for (Result<Tok, ()>, Range<usize>) {
    #[inline(always)]
    fn lexed(self, _: usize) -> Lexed<Tok, E> {
        (self.0.map_err(|()| None), self.1)
    }
}

/// Brings items of any form into one.
#[inline(always)]
pub fn spanned<Tok, E, Form, const UNIT_CONVERTS: bool>(
    items: impl IntoIterator<Item: TokenItem<Tok, E, Form, UNIT_CONVERTS>>,
) -> impl Iterator<Item = Lexed<Tok, E>> {
    let numbered = items.into_iter().enumerate();
    numbered.map(|(index, item)| item.lexed(index))
}

/// Gives each token its number and its value, by the grammar's `classify`.
#[inline(always)]
pub fn classified<Tok, V, E>(
    tokens: impl Iterator<Item = Lexed<Tok, E>>,
    mut classify: impl FnMut(Tok) -> Classified<V>,
) -> impl Iterator<Item = Lexed<Classified<V>, E>> {
    tokens.map(move |(token, span)| (token.map(&mut classify), span))
}

/// Asks whether `E: From<()>`. The inherent `CONVERTS` hides the trait's where it applies.
pub struct FromUnit<E>(PhantomData<E>);

impl<E: From<()>> FromUnit<E> {
    /// It does.
    pub const CONVERTS: bool = true;
}

/// The answer of [`FromUnit`] for all other types.
pub trait NoConversion {
    /// It does not.
    const CONVERTS: bool = false;
}

impl<E> NoConversion for FromUnit<E> {}
