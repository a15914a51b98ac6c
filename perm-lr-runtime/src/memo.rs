//! What a look-ahead has learnt of the input, so that nested ones need not read it again.
//!
//! This is the memo of a packrat parser (Bryan Ford, "Packrat Parsing: Simple, Powerful, Lazy,
//! Linear Time"), kept only for the input that a look-ahead has passed and the parse has not.

use alloc::vec;
use alloc::vec::Vec;
use core::mem;

use crate::steps::count_step;

/// Reading a stretch of fewer places again costs less than remembering it.
pub(crate) const SHORTEST_REMEMBERED: usize = 64;

/// The slots of a table that has just got its first entry.
const FIRST_SLOTS: usize = 16;

/// What has started to read, and where.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Key {
    /// A state of the machine, a function of direct code or a finisher.
    pub reader: usize,
    /// Where it has started.
    pub place: usize,
}

/// A hash table with linear probing. `alloc` has none, and its B-tree is slow to compile.
pub struct Memo<T> {
    /// There are none, or a power of two of which at most half are full.
    slots: Vec<Option<(Key, T)>>,
    full: usize,
    /// No key has a place from here on.
    reach: usize,
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Memo {
            slots: Vec::new(),
            full: 0,
            reach: 0,
        }
    }
}

impl<T: Copy> Memo<T> {
    /// What has been remembered for `key`.
    #[inline]
    pub fn get(&self, key: Key) -> Option<T> {
        if key.place >= self.reach {
            return None;
        }
        self.slots[self.index_of(key)].map(|(_, value)| value)
    }

    /// Remembers `value`, in the place of any earlier one.
    pub fn insert(&mut self, key: Key, value: T) {
        if self.full * 2 >= self.slots.len() {
            let larger = vec![None; (self.slots.len() * 2).max(FIRST_SLOTS)];
            for entry in mem::replace(&mut self.slots, larger).into_iter().flatten() {
                let index = self.index_of(entry.0);
                self.slots[index] = Some(entry);
            }
        }
        let index = self.index_of(key);
        if self.slots[index].replace((key, value)).is_none() {
            self.full += 1;
        }
        self.reach = self.reach.max(key.place + 1);
    }

    /// Frees the table once the parse has come to `place`, if all of it lies before that.
    #[inline]
    pub(crate) fn forget_before(&mut self, place: usize) {
        if self.full > 0 && place >= self.reach {
            *self = Memo::default();
        }
    }

    /// The slot that has `key`, or else the empty one in which it belongs.
    fn index_of(&self, key: Key) -> usize {
        // Fibonacci hashing: the factor is 2⁶⁴ over the golden ratio, and the high bits mix best.
        let both = key.place as u64 ^ (key.reader as u64).rotate_left(32);
        let hash = both.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut index = (hash >> (64 - self.slots.len().ilog2())) as usize;
        while self.slots[index].is_some_and(|(other, _)| other != key) {
            count_step();
            index = (index + 1) & (self.slots.len() - 1);
        }
        index
    }
}
