//! The stack of states.

use alloc::vec;
use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use crate::format::moves::State;
use crate::format::phrases::Step;
use crate::format::{Column, List, Word, at, at_mut};

/// Room for a short input, besides its frames. Allocators are quickest below a kilobyte.
const FIRST_SIZE: usize = 20;

/// One symbol that waits for its reduction, or a part of a frame.
#[derive(Clone, Copy, Default)]
pub struct Entry {
    /// The state in which it was pushed.
    pub(super) below: State,
    column: u32,
    /// The nesting before it was pushed.
    pub(super) depth: u32,
    /// Whether the [readings](super::readings) of the state after it have been kept.
    pub(super) has_readings: bool,
    has_summary: bool,
    pub(super) start: usize,
    pub(super) end: usize,
    /// In a frame, a word of its flags. A symbol has no flags, and so the methods below lend the
    /// room to two caches. A field for each would slow every push.
    pub(super) flags: u64,
}

impl Entry {
    /// An entry that has nothing but a span, for `Call::with_entries`.
    #[inline]
    pub fn spanning(span: Range<usize>) -> Entry {
        Entry {
            start: span.start,
            end: span.end,
            ..Entry::default()
        }
    }

    #[inline(always)]
    pub(super) fn column(&self) -> Column {
        Column(self.column as usize)
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.start == self.end
    }

    /// The summary of the elements that have come up to this symbol, if it has been worked out.
    pub(super) fn summary(&self) -> Option<u64> {
        self.has_summary.then_some(self.flags)
    }

    pub(super) fn keep_summary(&mut self, summary: u64) {
        (self.flags, self.has_summary) = (summary, true);
    }

    /// The steps that the transfer under way has found for this symbol.
    pub(super) fn steps(&self) -> List<Step> {
        List::from_word(self.flags as u32)
    }

    pub(super) fn keep_steps(&mut self, steps: List<Step>) {
        (self.flags, self.has_summary) = (steps.to_word().into(), false);
    }

    /// Forgets what has been worked out of the state after it.
    #[inline(always)]
    pub(super) fn clear_caches(&mut self) {
        (self.has_readings, self.has_summary) = (false, false);
    }
}

/// The current state is not on the stack, and its first entry is no symbol. Popped entries stay in
/// place until they are overwritten, so that going back is cheap.
#[derive(Default)]
pub(super) struct Stack {
    pub(super) entries: Vec<Entry>,
    pub(super) height: usize,
    /// The levels of nesting that are open.
    pub(super) depth: u32,
}

impl Stack {
    #[inline]
    pub(super) fn new(largest_frame: usize) -> Stack {
        Stack {
            entries: vec![Entry::default(); FIRST_SIZE + 2 * largest_frame],
            height: 1,
            depth: 0,
        }
    }

    /// The entries that have not been popped.
    #[inline(always)]
    pub(super) fn live(&self) -> &[Entry] {
        at(&self.entries, ..self.height)
    }

    /// Makes room for `count` more entries.
    #[inline(always)]
    pub(super) fn reserve(&mut self, count: usize) {
        while self.height + (count - 1) >= self.entries.len() {
            // By value: a call that saw the stack's address would keep all of it out of registers.
            self.entries = doubled(mem::take(&mut self.entries));
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, below: State, column: Column, span: Range<usize>) {
        self.reserve(1);
        let entry = at_mut(&mut self.entries, self.height);
        self.height += 1;
        (entry.below, entry.column) = (below, column.0 as u32);
        entry.depth = self.depth;
        entry.clear_caches();
        (entry.start, entry.end) = (span.start, span.end);
    }

    #[inline(always)]
    pub(super) fn below_top(&self, distance: usize) -> &Entry {
        at(&self.entries, self.height.wrapping_sub(distance + 1))
    }

    #[inline(always)]
    pub(super) fn top(&mut self) -> &mut Entry {
        at_mut(&mut self.entries, self.height.wrapping_sub(1))
    }

    /// Pops the entries from `index` on, and returns the state before them.
    #[inline(always)]
    pub(super) fn pop_to(&mut self, index: usize) -> State {
        let entry = at(&self.entries, index);
        (self.height, self.depth) = (index, entry.depth);
        entry.below
    }
}

#[cold]
#[inline(never)]
fn doubled(mut entries: Vec<Entry>) -> Vec<Entry> {
    entries.resize(entries.len() * 2, Entry::default());
    entries
}
