//! The stack of states, and the journal by which changes to it are undone.

use alloc::vec;
use alloc::vec::Vec;
use core::mem;

use crate::format::moves::State;
use crate::steps::count_step;
use crate::{at, at_mut};

/// Room for a short input, besides its frames. Allocators are quickest below a kilobyte.
const FIRST_SIZE: usize = 20;

/// One symbol that waits for its reduction, or a part of a [frame](super::frame).
#[derive(Clone, Copy, Default)]
pub(crate) struct Entry {
    /// The state in which it was pushed.
    pub(super) below: State,
    /// Its column.
    pub(super) symbol: u32,
    /// The nesting before it was pushed.
    pub(super) depth: u32,
    pub(super) known: Known,
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) flags: u64,
}

/// What has been worked out of the state after an entry, since that was pushed.
#[derive(Clone, Copy, Default)]
pub(super) struct Known {
    /// Its [readings](super::Readings).
    pub(super) readings: bool,
    /// The summary of their elements, which stands in the entry's `flags`.
    pub(super) summary: bool,
}

/// The current state is not on it, and its first entry is no symbol. Popped entries stay in place.
#[derive(Default)]
pub(crate) struct Stack {
    pub(super) entries: Vec<Entry>,
    pub(super) len: usize,
    /// The levels of nesting that are open.
    pub(super) depth: u32,
}

impl Stack {
    #[inline]
    pub(super) fn new(largest_frame: usize) -> Stack {
        Stack {
            entries: vec![Entry::default(); FIRST_SIZE + 2 * largest_frame],
            len: 1,
            depth: 0,
        }
    }

    /// Makes room for `count` more entries.
    #[inline(always)]
    pub(super) fn reserve(&mut self, count: usize) {
        while self.len + (count - 1) >= self.entries.len() {
            // By value: a call that saw the stack's address would keep all of it out of registers.
            self.entries = doubled(mem::take(&mut self.entries));
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, below: State, symbol: usize, start: usize, end: usize) {
        self.reserve(1);
        let entry = at_mut(&mut self.entries, self.len);
        self.len += 1;
        (entry.below, entry.symbol) = (below, symbol as u32);
        (entry.depth, entry.known) = (self.depth, Known::default());
        (entry.start, entry.end) = (start, end);
    }

    #[inline(always)]
    pub(super) fn below_top(&self, distance: usize) -> &Entry {
        at(&self.entries, self.len.wrapping_sub(distance + 1))
    }

    #[inline(always)]
    pub(super) fn top(&mut self) -> &mut Entry {
        at_mut(&mut self.entries, self.len.wrapping_sub(1))
    }

    /// Puts back an entry that has been overwritten.
    pub(super) fn restore(&mut self, index: usize, entry: Entry) {
        let known = Known::default();
        self.entries[index] = Entry { known, ..entry };
    }

    /// Pops the entries from `index` on, and returns the state before them.
    #[inline(always)]
    pub(super) fn pop_to(&mut self, index: usize) -> State {
        let entry = at(&self.entries, index);
        (self.len, self.depth) = (index, entry.depth);
        entry.below
    }
}

#[cold]
#[inline(never)]
fn doubled(mut entries: Vec<Entry>) -> Vec<Entry> {
    entries.resize(entries.len() * 2, Entry::default());
    entries
}

/// The saved entries that need no allocation. One token seldom changes more.
const INLINE: usize = 4;

/// A configuration to go back to, and the entries of it that have been overwritten since.
#[derive(Default)]
pub(super) struct Journal {
    /// The height of its stack, or 0 while there is nothing to go back to.
    pub(super) len: usize,
    state: State,
    depth: u32,
    saved: usize,
    first: [(usize, Entry); INLINE],
    more: Vec<(usize, Entry)>,
}

impl Journal {
    #[inline(always)]
    pub(super) fn begin(&mut self, stack: &Stack, state: State) {
        (self.len, self.depth, self.state, self.saved) = (stack.len, stack.depth, state, 0);
    }

    /// To be called before the entry at `index` changes.
    #[inline(always)]
    pub(super) fn protect(&mut self, entries: &[Entry], index: usize) {
        if index < self.len {
            self.save(entries, index);
        }
    }

    #[cold]
    #[inline(never)]
    fn save(&mut self, entries: &[Entry], index: usize) {
        count_step();
        let entry = at(entries, index);
        match self.first.get_mut(self.saved) {
            Some(slot) => *slot = (index, *entry),
            None => {
                self.more.truncate(self.saved - INLINE);
                self.more.push((index, *entry));
            }
        }
        self.saved += 1;
    }

    /// Takes the stack back, and returns the state.
    pub(super) fn undo(&mut self, stack: &mut Stack) -> State {
        for at in (0..self.saved).rev() {
            let &(index, entry) = self
                .first
                .get(at)
                .unwrap_or_else(|| &self.more[at - INLINE]);
            stack.restore(index, entry);
        }
        (stack.len, stack.depth) = (mem::take(&mut self.len), self.depth);
        self.state
    }
}
