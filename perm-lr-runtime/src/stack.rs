//! The stack of states.

use alloc::vec;
use alloc::vec::Vec;
use core::mem;

use crate::call::Entry;

/// Room for any short input.
const FIRST_SIZE: usize = 48;

/// The symbols that wait for their reduction, each with the state that it was read in. The
/// current state is not on it. Entries above the top stay in place, so a push writes no mask.
pub(crate) struct Stack<const W: usize> {
    entries: Vec<Entry<W>>,
    len: usize,
    /// The levels of nesting that are open.
    pub(crate) depth: usize,
}

impl<const W: usize> Stack<W> {
    const BLANK: Entry<W> = Entry {
        below: 0,
        symbol: 0,
        depth: 0,
        start: 0,
        end: 0,
        seen: [0; W],
    };

    #[inline(always)]
    pub(crate) fn new() -> Stack<W> {
        Stack {
            entries: vec![Self::BLANK; FIRST_SIZE],
            len: 0,
            depth: 0,
        }
    }

    #[inline(always)]
    pub(crate) fn push(
        &mut self,
        below: usize,
        symbol: usize,
        start: usize,
        end: usize,
    ) -> &mut Entry<W> {
        while self.len >= self.entries.len() {
            // By value: a call that saw the stack's address would keep all of it out of registers.
            self.entries = Self::grown(mem::take(&mut self.entries));
        }
        let entry = &mut self.entries[self.len];
        self.len += 1;
        (entry.below, entry.symbol, entry.depth) = (below as u32, symbol as u32, self.depth);
        (entry.start, entry.end) = (start, end);
        entry
    }

    #[inline(always)]
    pub(crate) fn top(&mut self) -> &mut Entry<W> {
        &mut self.entries[self.len.wrapping_sub(1)]
    }

    /// All entries, from the bottom.
    #[inline(always)]
    pub(crate) fn entries(&mut self) -> &mut [Entry<W>] {
        &mut self.entries[..self.len]
    }

    /// Takes the top `count` entries off, and returns them. The depth is the caller's to restore.
    #[inline(always)]
    pub(crate) fn pop(&mut self, count: usize) -> &[Entry<W>] {
        let end = self.len;
        self.len = end.wrapping_sub(count);
        &self.entries[self.len..end]
    }

    /// Takes the top `count` entries off, and goes back to the state and the depth before them.
    #[inline(always)]
    pub(crate) fn pop_handle(&mut self, count: usize, state: &mut usize) -> &[Entry<W>] {
        let handle = &self.entries[..self.len][self.len.wrapping_sub(count)..];
        self.len -= count;
        (*state, self.depth) = (handle[0].below as usize, handle[0].depth);
        handle
    }

    /// As [`Stack::pop_handle`], but the first entry stays, and so does what it led to.
    #[inline(always)]
    pub(crate) fn pop_all_but_first(&mut self, count: usize, state: &mut usize) -> &[Entry<W>] {
        let handle = &self.entries[..self.len][self.len.wrapping_sub(count)..];
        self.len -= count - 1;
        if let Some(second) = handle.get(1) {
            (*state, self.depth) = (second.below as usize, second.depth);
        }
        handle
    }

    #[cold]
    #[inline(never)]
    fn grown(mut entries: Vec<Entry<W>>) -> Vec<Entry<W>> {
        entries.resize(entries.len() * 2, Self::BLANK);
        entries
    }
}

/// Where the first of `entries` that matched any text starts; `otherwise` if none did.
#[cold]
#[inline(never)]
pub(crate) fn first_start<const W: usize>(entries: &[Entry<W>], otherwise: usize) -> usize {
    let first = entries.iter().find(|entry| entry.start != entry.end);
    first.map_or(otherwise, |entry| entry.start)
}
