//! What a run does besides moving through states: it runs actions, or it is dry.

use core::convert::Infallible;

use super::call::Call;
use super::values::{Slot, Values};
use super::view::View;
use crate::format::Column;
use crate::format::moves::Move;

/// A token or a rule, at its span.
#[derive(Clone, Copy)]
pub struct Symbol {
    /// Which one it is.
    pub column: Column,
    /// Its first byte. A rule that has matched nothing starts where it ends.
    pub start: usize,
    /// The byte after its last.
    pub end: usize,
}

/// Watches a dry run. It sees nothing of a look-ahead.
pub trait Observer {
    /// Sees the machine before it makes the move `entry` over a symbol. If this gives `false`, the
    /// machine pauses there.
    fn allows(&mut self, view: View<'_>, entry: Move, symbol: Symbol) -> bool;

    /// Whether the run lets an element come again, and a separator after the last.
    fn is_lenient(&self) -> bool {
        false
    }
}

/// The grammar's code. It comes as two closures, so that each is inlined at its one place in the
/// machine's loop.
pub struct Actions<R, F> {
    /// Runs the routines that end an arm.
    pub reduce: R,
    /// Runs the routines that work on a frame.
    pub fill: F,
}

impl<R, F> Actions<R, F> {
    /// The actions with these closures. Only as arguments can closures have attributes.
    #[inline(always)]
    pub fn new<V, E>(reduce: R, fill: F) -> Self
    where
        R: FnMut(Call<'_>, &mut Values<V>) -> Result<(), E>,
        F: Fn(Call<'_>, &mut Values<V>),
    {
        Actions { reduce, fill }
    }
}

/// What can be the `reduce` of [`Actions`].
pub trait Reduce<V, E>: FnMut(Call<'_>, &mut Values<V>) -> Result<(), E> {}
impl<V, E, T: FnMut(Call<'_>, &mut Values<V>) -> Result<(), E>> Reduce<V, E> for T {}

/// What can be the `fill` of [`Actions`].
pub trait Fill<V>: Fn(Call<'_>, &mut Values<V>) + Copy {}
impl<V, T: Fn(Call<'_>, &mut Values<V>) + Copy> Fill<V> for T {}

/// A run without values.
pub(super) struct Dry<'a, 'o>(pub(super) Option<&'a mut (dyn Observer + 'o)>);

/// The difference between [`Actions`] and `Dry`, for the loop that serves both.
pub(super) trait Semantics<V, E> {
    const IS_DRY: bool;

    fn reduce(&mut self, call: Call<'_>, values: &mut Values<V>) -> Result<(), E>;

    /// A copy of the code for frames. Lending it would keep the actions out of registers.
    fn filler(&self) -> impl Fill<V> + use<Self, V, E>;

    #[inline(always)]
    fn observer(&mut self) -> Option<&mut dyn Observer> {
        None
    }
}

impl<V: Slot, E, R: Reduce<V, E>, F: Fill<V>> Semantics<V, E> for Actions<R, F> {
    const IS_DRY: bool = false;

    #[inline(always)]
    fn reduce(&mut self, call: Call<'_>, values: &mut Values<V>) -> Result<(), E> {
        (self.reduce)(call, values)
    }

    #[inline(always)]
    fn filler(&self) -> impl Fill<V> + use<V, E, R, F> {
        self.fill
    }
}

impl<'a, 'o> Semantics<(), Infallible> for Dry<'a, 'o> {
    const IS_DRY: bool = true;

    #[inline(always)]
    fn reduce(&mut self, _: Call<'_>, _: &mut Values<()>) -> Result<(), Infallible> {
        Ok(())
    }

    #[inline(always)]
    fn filler(&self) -> impl Fill<()> + use<'a, 'o> {
        |_: Call<'_>, _: &mut Values<()>| {}
    }

    #[inline(always)]
    fn observer(&mut self) -> Option<&mut dyn Observer> {
        let observer = self.0.as_deref_mut()?;
        Some(observer)
    }
}
