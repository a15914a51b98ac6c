//! What a run does besides moving through states.

use core::convert::Infallible;

use super::call::Call;
use super::readings::View;
use super::stack::Stack;
use super::values::{Slot, Values};
use crate::format::moves::{Move, State};
use crate::format::rows::Tables;
use crate::format::unions::Probe;

/// What becomes of the symbols that a machine takes from a source `S`.
pub(crate) trait Semantics<S: ?Sized> {
    type Value: Slot;
    /// What an action fails with.
    type Error;
    /// Whether the whole run will be undone, so that each change to the stack is journalled.
    const TRIAL: bool = false;
    /// Whether it builds values.
    const VALUES: bool = false;

    /// Pushes the value of the token that is being taken, if it has one.
    #[inline(always)]
    fn shift(&mut self, _: &mut S, _: &mut Values<Self::Value>) {}

    /// Runs a routine that ends an arm.
    #[inline(always)]
    fn reduce(&mut self, _: Call<'_>, _: &mut Values<Self::Value>) -> Result<(), Self::Error> {
        Ok(())
    }

    /// What runs the routines that work on a frame.
    #[inline(always)]
    fn filler(&self) -> impl Fn(Call<'_>, &mut Values<Self::Value>) + use<Self, S> {
        |_, _| {}
    }

    /// Whether the machine halts at a probe.
    #[inline(always)]
    fn stops_at(&self, tables: &Tables<'_>, probe: Probe) -> bool {
        tables.looks_ahead && probe.looks_ahead
    }

    /// Whether it pauses before it ends a framed arm that began at this entry.
    #[inline(always)]
    fn pauses_at(&self, _origin: usize) -> bool {
        false
    }

    /// Whether it pauses with a token held that ends at `end`, where it would take it.
    #[inline(always)]
    fn pauses_before_token(&self, _end: usize) -> bool {
        false
    }

    /// Whether it pauses before the goto on a rule, with this many entries on the stack.
    #[inline(always)]
    fn pauses_before_rule(&self, _column: usize, _height: usize) -> bool {
        false
    }

    /// Whether it pauses after an arm that has continued the rule on top of the stack.
    #[inline(always)]
    fn pauses_after_rule(&self, _: &Stack) -> bool {
        false
    }

    /// Whether it pauses before it asks the lexer for a token in `state`.
    #[inline(always)]
    fn pauses_before(&self, _: &Tables<'_>, _: State, _consumed: usize) -> bool {
        false
    }

    /// Whether it pauses before a reduction that the held token at `start` calls for.
    #[inline(always)]
    fn doubts(&self, _: &Tables<'_>, _: Move, _start: usize) -> bool {
        false
    }

    /// Whether an element may come again, and a separator after the last.
    #[inline(always)]
    fn is_lenient(&self) -> bool {
        false
    }

    /// In a trial, sees each move over a symbol that ends at `end`. `false` refuses it.
    #[inline(always)]
    fn admits(&mut self, _: View<'_>, _: Move, _symbol: usize, _end: usize) -> bool {
        true
    }
}

/// A parse without values, in search of a tag or of the error that a tag's arm gives.
pub(super) struct Recognise {
    /// Whether a union looks ahead even if one pass could read it.
    pub(super) always: bool,
    /// The entry at which the record began whose tag is sought, or 0.
    pub(super) origin: usize,
}

impl<S: ?Sized> Semantics<S> for Recognise {
    type Value = ();
    type Error = Infallible;

    #[inline(always)]
    fn stops_at(&self, _: &Tables<'_>, probe: Probe) -> bool {
        probe
            .union
            .map_or(self.origin != 0, |_| probe.looks_ahead || self.always)
    }

    #[inline(always)]
    fn pauses_at(&self, origin: usize) -> bool {
        origin <= self.origin
    }
}

/// A parse that builds values. Generated code gives it two closures, so that each has one place in
/// the loop and is inlined there.
pub(crate) struct Actions<T, R, F> {
    /// Takes the value of the next token from the source.
    pub(crate) token: T,
    pub(crate) reduce: R,
    pub(crate) fill: F,
}

impl<S, V: Slot, E, T, R, F> Semantics<S> for Actions<T, R, F>
where
    T: Fn(&mut S) -> Option<V>,
    R: FnMut(Call<'_>, &mut Values<V>) -> Result<(), E>,
    F: Fn(Call<'_>, &mut Values<V>) + Copy,
{
    type Value = V;
    type Error = E;
    const VALUES: bool = true;

    // Unoptimised, each inlined copy would keep room for a value on the native stack.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn shift(&mut self, source: &mut S, values: &mut Values<V>) {
        if let Some(value) = (self.token)(source) {
            values.push(|| value);
        }
    }

    #[inline(always)]
    fn reduce(&mut self, call: Call<'_>, values: &mut Values<V>) -> Result<(), E> {
        (self.reduce)(call, values)
    }

    #[inline(always)]
    fn filler(&self) -> impl Fn(Call<'_>, &mut Values<V>) + use<S, V, E, T, R, F> {
        self.fill
    }
}
