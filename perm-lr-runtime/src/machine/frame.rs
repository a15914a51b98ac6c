//! A frame's entries on the stack of states.
//!
//! A frame's lowest entry stands for the whole arm, as a symbol's would. Counting down from its
//! top, entry `n` holds word `n` of the flags and the span of the element with flag `n`.

use core::ops::Range;

use super::journal::Journal;
use super::stack::Entry;
use crate::format::{at, at_mut};

const FLAGS_PER_WORD: usize = u64::BITS as usize;

/// The index of the entry that has `flag`, in a frame that ends at `height`, and its bit there.
#[inline(always)]
fn locate(height: usize, flag: usize) -> (usize, u64) {
    let index = height.wrapping_sub(flag / FLAGS_PER_WORD + 1);
    (index, 1 << (flag % FLAGS_PER_WORD))
}

/// Whether the frame that `entries` end in has this flag.
#[inline(always)]
pub(super) fn has_flag(entries: &[Entry], flag: usize) -> bool {
    let (index, bit) = locate(entries.len(), flag);
    at(entries, index).flags & bit != 0
}

/// Clears a flag in a copy of the entries that a frame ends in.
#[inline]
pub fn clear_flag(entries: &mut [Entry], flag: usize) {
    let (index, bit) = locate(entries.len(), flag);
    at_mut(entries, index).flags &= !bit;
}

/// The span of an element in the frame that `entries` end in.
#[inline]
pub(super) fn span(entries: &[Entry], flag: usize) -> Range<usize> {
    let entry = entries.iter().nth_back(flag);
    entry.map_or(0..0, |entry| entry.start..entry.end)
}

/// A frame that is being changed.
pub(super) struct Frame<'a> {
    pub(super) entries: &'a mut [Entry],
    /// The number of entries up to its top.
    pub(super) height: usize,
    /// There is none where the changes will never be undone.
    pub(super) journal: Option<&'a mut Journal>,
}

impl Frame<'_> {
    /// The entry that lies `distance` below the top.
    #[inline(always)]
    pub(super) fn entry(&mut self, distance: usize) -> &mut Entry {
        self.change(self.height.wrapping_sub(distance + 1))
    }

    #[inline(always)]
    pub(super) fn has_flag(&self, flag: usize) -> bool {
        let (index, bit) = locate(self.height, flag);
        at(self.entries, index).flags & bit != 0
    }

    #[inline(always)]
    pub(super) fn set_flag(&mut self, flag: usize) {
        let (index, bit) = locate(self.height, flag);
        self.change(index).flags |= bit;
    }

    pub(super) fn clear_flag(&mut self, flag: usize) {
        let (index, bit) = locate(self.height, flag);
        self.change(index).flags &= !bit;
    }

    /// Starts the element with this flag.
    #[inline(always)]
    pub(super) fn enter(&mut self, flag: usize, span: Range<usize>) {
        self.set_flag(flag);
        self.set_span(flag, span);
    }

    #[inline(always)]
    pub(super) fn set_span(&mut self, flag: usize, span: Range<usize>) {
        let entry = self.entry(flag);
        (entry.start, entry.end) = (span.start, span.end);
    }

    #[inline(always)]
    fn change(&mut self, index: usize) -> &mut Entry {
        if let Some(journal) = &mut self.journal {
            journal.protect(self.entries, index);
        }
        at_mut(self.entries, index)
    }
}
