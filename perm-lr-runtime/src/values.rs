//! The value stack.
//!
//! It is one stack of one enum, so a parse allocates once for it. Slots above the top stay in
//! place, vacant: a push then writes only the bytes of its own variant, not those of the largest.

use alloc::vec::Vec;
use core::mem;

/// The enum of all values in a grammar.
pub trait Slot: Sized {
    /// The variant that holds nothing.
    const VACANT: Self;
}

impl Slot for () {
    const VACANT: () = ();
}

/// The values of the symbols and frames that wait for their reduction.
pub struct Values<V> {
    slots: Vec<V>,
    len: usize,
}

impl<V: Slot> Values<V> {
    /// Room for any short input, unless values are huge.
    const FIRST_SIZE: usize = if size_of::<V>() <= 1024 { 32 } else { 12 };

    pub(crate) fn new() -> Values<V> {
        Values {
            slots: Vec::new(),
            len: 0,
        }
    }

    /// Puts a value on top. `make` runs once there is room, so it can build the value in place.
    #[inline(always)]
    pub fn push(&mut self, make: impl FnOnce() -> V) {
        if self.len >= self.slots.len() {
            self.grow();
        }
        // The slot is vacant: forgetting it saves the test for what to drop.
        mem::forget(mem::replace(&mut self.slots[self.len], make()));
        self.len += 1;
    }

    /// Takes the top value.
    #[inline(always)]
    pub fn pop(&mut self) -> V {
        self.len -= 1;
        self.take(self.len)
    }

    /// The top value, to be changed in place.
    #[inline(always)]
    pub fn top(&mut self) -> &mut V {
        self.at(self.len - 1)
    }

    /// The value at `index`, counted from the bottom.
    #[inline(always)]
    pub fn at(&mut self, index: usize) -> &mut V {
        &mut self.slots[index]
    }

    /// Takes the value at `index`, and leaves its slot vacant.
    #[inline(always)]
    pub fn take(&mut self, index: usize) -> V {
        mem::replace(&mut self.slots[index], V::VACANT)
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// Gives up the slots from `len` on, which must be vacant.
    #[inline(always)]
    pub(crate) fn release(&mut self, len: usize) {
        self.len = len;
    }

    /// Moves the top value down to `index`.
    pub(crate) fn sink(&mut self, index: usize) {
        self.slots[index..self.len].rotate_right(1);
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self) {
        let size = (self.slots.len() * 2).max(Self::FIRST_SIZE);
        self.slots.resize_with(size, || V::VACANT);
    }
}

/// Stops on a value of the wrong variant, which the tables rule out.
///
/// It forgets the value, so that callers need not keep a whole copy for unwinding.
#[inline(always)]
pub fn mismatch<V>(value: V) -> ! {
    mem::forget(value);
    broken()
}

/// Stops where the tables and the generated code disagree.
#[cold]
#[inline(never)]
pub fn broken() -> ! {
    unreachable!("perm-lr: the tables and the generated code disagree")
}
