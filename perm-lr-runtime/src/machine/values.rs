//! The value stack.
//!
//! It is one stack of one enum, so a parse allocates once for it. A value is never moved as that
//! enum, which has the size of the largest: it is taken out of its variant, and the slot stays in
//! place with nothing left to drop.

use alloc::vec::Vec;
use core::mem;

use crate::broken;
use crate::format::at_mut;

/// The enum of all values in a grammar.
pub trait Slot: Sized {
    /// The variant that holds nothing. A constant would be written out to the enum's whole size.
    fn vacant() -> Self;
}

impl Slot for () {
    fn vacant() {}
}

/// A value in its variant, until it is taken.
///
/// An `Option` would keep its tag inside the value, which is then copied in odd pieces, and the
/// processor stalls on reading those back whole.
#[repr(usize)]
pub enum Kept<T> {
    /// Nothing is left to drop.
    Taken,
    /// The value.
    Here(T),
}

impl<T> Kept<T> {
    /// Moves the value out.
    #[inline]
    pub fn take(&mut self) -> T {
        match mem::replace(self, Kept::Taken) {
            Kept::Here(value) => value,
            Kept::Taken => broken(),
        }
    }
}

/// The values of the symbols and frames that wait for their reduction.
pub struct Values<V> {
    slots: Vec<V>,
    len: usize,
}

impl<V: Slot> Values<V> {
    /// Room for any short input, unless values are huge.
    const FIRST_SIZE: usize = if size_of::<V>() <= 1024 { 32 } else { 12 };

    /// An empty stack, which has not allocated.
    #[inline(always)]
    #[expect(
        clippy::new_without_default,
        reason = "only the machine's callers make one"
    )]
    pub fn new() -> Values<V> {
        Values {
            slots: Vec::new(),
            len: 0,
        }
    }

    /// Puts a value on top. `make` runs once there is room, so it can build the value in place.
    #[inline(always)]
    pub fn push(&mut self, make: impl FnOnce() -> V) {
        self.make_room();
        self.push_into_room(make());
    }

    /// Makes sure that one more value fits.
    #[inline(always)]
    pub(crate) fn make_room(&mut self) {
        if self.len >= self.slots.len() {
            self.grow();
        }
    }

    /// Pushes after [`Values::make_room`]. No path from here drops `value`, so it needs no address
    /// and goes from registers straight to its slot.
    #[inline(always)]
    pub(crate) fn push_into_room(&mut self, value: V) {
        let index = self.len;
        let Some(slot) = self.slots.get_mut(index) else {
            mem::forget(value);
            broken()
        };
        // The slot has been emptied: forgetting it saves the test for what to drop.
        mem::forget(mem::replace(slot, value));
        self.len = index + 1;
    }

    /// Gives up the top slot. The caller must empty it.
    #[inline(always)]
    pub fn pop(&mut self) -> &mut V {
        self.len -= 1;
        self.at(self.len)
    }

    /// The top value, to be changed in place.
    #[inline(always)]
    pub fn top(&mut self) -> &mut V {
        self.at(self.len.wrapping_sub(1))
    }

    /// The value at `index`, counted from the bottom.
    #[inline(always)]
    pub fn at(&mut self, index: usize) -> &mut V {
        at_mut(&mut self.slots, index)
    }

    /// Takes the value at `index`, and leaves its slot vacant.
    #[inline(always)]
    pub fn take(&mut self, index: usize) -> V {
        mem::replace(self.at(index), V::vacant())
    }

    /// The number of values.
    #[inline(always)]
    #[expect(clippy::len_without_is_empty, reason = "it is the height of a stack")]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Gives up the slots from `len` on, which must be empty.
    #[inline(always)]
    pub fn release(&mut self, len: usize) {
        self.len = len;
    }

    /// Moves the top value down to `index`.
    pub(crate) fn sink(&mut self, index: usize) {
        for upper in (index + 1..self.len).rev() {
            self.slots.swap(upper - 1, upper);
        }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self) {
        let size = (self.slots.len() * 2).max(Self::FIRST_SIZE);
        self.slots.resize_with(size, V::vacant);
    }
}
