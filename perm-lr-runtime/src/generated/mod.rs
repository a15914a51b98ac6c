//! All that generated code names, under one path.
//!
//! A user's module may have its own `Result` or `Vec`, and no `std` or `alloc`, so even those come
//! from here. The functions are `#[inline]` and not `#[inline(always)]`: an unoptimised build then
//! keeps their temporaries out of the one stack frame that all routines share.

mod stats;
mod tokens;

pub use alloc::boxed::Box;
pub use alloc::vec::Vec;
pub use core::clone::Clone;
pub use core::error::Error;
pub use core::fmt::Debug;
pub use core::iter::{IntoIterator, Iterator};
pub use core::marker::{PhantomData, Send, Sync};
pub use core::mem::{forget, take};
pub use core::option::Option::{self, None, Some};
pub use core::primitive::{bool, str, u8, u64, usize};
pub use core::result::Result::{self, Ok};

pub use self::stats::{Stats, stats};
pub use self::tokens::{FromUnit, NoConversion, TokenItem, UNDECLARED, classified, spanned};
pub use crate::broken;
pub use crate::direct::*;
pub use crate::error::ParseError;
pub use crate::error::action::{ErrorType, Lacking, Probe};
use crate::format::at;
pub use crate::format::rows::Tables;
use crate::input::Input;
pub use crate::input::{Finish, Finisher};
pub use crate::lexer::LexerTables;
use crate::machine::join;
pub use crate::machine::{Actions, Call, Kept, Slot, Values};
pub use crate::parse::{Parse, TextJob, TextParser, TokenJob};
pub use crate::token_log::Lexed;

/// Nothing has this trait. It is the bound of a `stream` whose items could be empty.
#[diagnostic::on_unimplemented(
    message = "this rule can match nothing, so a stream of it would have no end",
    label = "use the stream of a rule that matches at least one token"
)]
pub trait NeverEmpty {}

/// A range of the input.
pub type Span = core::ops::Range<usize>;

/// Calls a user's finisher, which may return an `Option<usize>` or a [`Finish`].
#[inline]
pub fn finish<I: ?Sized, R: Into<Finish>>(finisher: impl Fn(&I) -> R, text: &I) -> Finish {
    finisher(text).into()
}

/// Passes each of a recovery's errors through `adopt`.
#[inline]
pub fn adopted<T>(errors: Vec<T>, adopt: impl FnMut(T) -> T) -> Vec<T> {
    errors.into_iter().map(adopt).collect()
}

/// Runs an arm's code, and pushes its value as the variant `wrap`.
///
/// # Errors
/// Those of the user's action.
#[inline]
pub fn reduce<V: Slot, T, E>(
    values: &mut Values<V>,
    wrap: impl FnOnce(Kept<T>) -> V,
    code: impl FnOnce(&mut Values<V>) -> Result<T, E>,
) -> Result<(), E> {
    values.make_room();
    let result = code(values);
    push_result(values, wrap, result)
}

/// The part of [`reduce`] that is compiled once for each type, and not for each arm.
#[inline]
fn push_result<V: Slot, T, E>(
    values: &mut Values<V>,
    wrap: impl FnOnce(Kept<T>) -> V,
    result: Result<T, E>,
) -> Result<(), E> {
    result.map(|value| values.push_into_room(wrap(Kept::Here(value))))
}

/// Runs the code of an arm that pushes nothing.
///
/// # Errors
/// Those of the user's action.
#[inline]
pub fn run<V, E>(
    values: &mut Values<V>,
    code: impl FnOnce(&mut Values<V>) -> Result<(), E>,
) -> Result<(), E> {
    code(values)
}

/// Pushes an empty frame.
#[inline]
pub fn open<V: Slot>(values: &mut Values<V>, frame: impl FnOnce() -> V) {
    values.push(frame);
}

/// Pops a frame whose slots have all been emptied, without a look at each.
#[inline]
pub fn close<V: Slot>(values: &mut Values<V>) {
    values.release(values.len() - 1);
}

/// Drops the value at `index`, which nothing captures.
#[inline]
pub fn discard<V: Slot>(values: &mut Values<V>, index: usize) {
    drop(values.take(index));
}

/// Empties a slot that the tables have made sure is filled.
#[inline]
pub fn filled<T>(slot: &mut Option<T>) -> T {
    match slot.take() {
        Some(value) => value,
        None => broken(),
    }
}

/// A column with its first item.
#[inline]
pub fn column<T>(item: T) -> Vec<T> {
    // What a first `push` would allocate, without a call of the code for growing.
    let mut items = Vec::with_capacity(if size_of::<T>() <= 1024 { 4 } else { 1 });
    items.push(item);
    items
}

/// In `Store`: the position in an array of slots, given that of each routine from `first` on.
#[inline]
pub fn position(positions: &[u8], first: usize, call: &Call<'_>) -> usize {
    usize::from(*at(positions, call.routine - first))
}

/// In `Store`: the text of the token.
#[inline]
pub fn text<'input, I: Input + ?Sized>(input: &'input I, call: &Call<'_>) -> &'input I {
    input
        .part(call.with_origin(0).span())
        .unwrap_or_else(|| broken())
}

/// In `Reduce`: the text of the token at `index` on the way.
#[inline]
pub fn child_text<'input, I: Input + ?Sized>(
    input: &'input I,
    call: &Call<'_>,
    index: usize,
) -> &'input I {
    input
        .part(call.with_origin(0).child(index))
        .unwrap_or_else(|| broken())
}

/// In `Reduce`: what the symbols from `first` to `last` on the way cover.
#[inline]
pub fn cover(call: &Call<'_>, first: usize, last: usize) -> Span {
    (first + 1..=last).fold(call.child(first), |span, next| join(span, call.child(next)))
}

/// In `Store`: makes the span in `slot` cover the symbol too.
#[inline]
pub fn widen(slot: &mut Option<Span>, call: &Call<'_>) {
    *slot = Some(match slot.take() {
        Some(so_far) => join(so_far, call.span()),
        None => call.span(),
    });
}
