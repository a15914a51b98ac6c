//! The stack of states.

use alloc::vec;
use alloc::vec::Vec;

use crate::call::Entry;

/// Room for any short input.
const FIRST_SIZE: usize = 48;

/// The states with their symbols' spans. Entries above the top stay in place, so that a push
/// need not write a mask.
pub(crate) struct Stack<const W: usize> {
    entries: Vec<Entry<W>>,
    top: usize,
}

impl<const W: usize> Stack<W> {
    const BLANK: Entry<W> = Entry {
        state: 0,
        symbol: 0,
        depth: 0,
        start: 0,
        end: 0,
        seen: [0; W],
    };

    #[inline(always)]
    pub(crate) fn new(state: usize) -> Stack<W> {
        let mut entries = vec![Self::BLANK; FIRST_SIZE];
        entries[0].state = state as u32;
        Stack { entries, top: 0 }
    }

    /// Pushes a symbol. Its state follows through [`Stack::set_state`], unless it is reduced first.
    #[inline(always)]
    pub(crate) fn push(&mut self, symbol: u32, start: usize, end: usize) {
        let depth = self.entries[self.top].depth;
        self.top += 1;
        if self.top >= self.entries.len() {
            self.grow();
        }
        let entry = &mut self.entries[self.top];
        (entry.symbol, entry.depth, entry.start, entry.end) = (symbol, depth, start, end);
    }

    /// Counts one more level of nesting at the top, and returns the depth.
    #[inline(always)]
    pub(crate) fn nest(&mut self) -> usize {
        let entry = &mut self.entries[self.top];
        entry.depth += 1;
        entry.depth
    }

    #[inline(always)]
    pub(crate) fn set_state(&mut self, state: usize) {
        self.entries[self.top].state = state as u32;
    }

    /// The top `length` entries.
    #[inline(always)]
    pub(crate) fn handle(&self, length: usize) -> &[Entry<W>] {
        &self.entries[self.top + 1 - length..=self.top]
    }

    /// All entries, from the bottom.
    #[inline(always)]
    pub(crate) fn entries(&mut self) -> &mut [Entry<W>] {
        &mut self.entries[..=self.top]
    }

    /// Drops the top `length` entries, and returns the state under them.
    #[inline(always)]
    pub(crate) fn pop(&mut self, length: usize) -> usize {
        self.top -= length;
        self.entries[self.top].state as usize
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self) {
        self.entries.resize(self.entries.len() * 2, Self::BLANK);
    }
}

/// Where the first of `entries` that matched any text starts; `end` if none did.
#[inline]
pub(crate) fn first_start<const W: usize>(entries: &[Entry<W>], end: usize) -> usize {
    let first = entries.iter().find(|entry| entry.start < entry.end);
    first.map_or(end, |entry| entry.start)
}
