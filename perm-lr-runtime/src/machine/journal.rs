//! How the stack is taken back to an earlier point.
//!
//! While a *savepoint* is open, an entry below its height is copied to the journal before it
//! changes. Savepoints nest, and the innermost is either rewound or committed. So going back costs
//! only what has been touched, however high the stack is.

use alloc::vec::Vec;

use super::stack::{Entry, Stack};
use crate::format::at;
use crate::format::moves::State;
use crate::steps::count_step;

/// The copies that need no allocation. One token rarely changes more entries.
const INLINE: usize = 4;

/// How many of the latest copies are searched, so that a frame which changes with each token is
/// not copied each time.
const SEARCHED: usize = 8;

/// A stack and a state to go back to.
#[derive(Clone, Copy)]
pub(super) struct Savepoint {
    height: usize,
    depth: u32,
    state: State,
    /// Where its copies start in the journal.
    first_copy: usize,
    /// What the savepoints around it need.
    outer: Needs,
}

/// What the open savepoints need of the journal.
#[derive(Clone, Copy, Default)]
struct Needs {
    /// The entries below this height are copied before they change.
    protected: usize,
    /// Where the copies of the innermost one start.
    first_copy: usize,
}

/// An entry as it was before a change.
#[derive(Clone, Copy, Default)]
struct Copied {
    index: usize,
    entry: Entry,
}

#[derive(Default)]
pub(super) struct Journal {
    needs: Needs,
    /// How many copies there are: first the inline ones, and then the spilt ones.
    len: usize,
    inline: [Copied; INLINE],
    spilt: Vec<Copied>,
}

impl Journal {
    #[inline(always)]
    pub(super) fn open(&mut self, stack: &Stack, state: State) -> Savepoint {
        let (outer, first_copy) = (self.needs, self.len);
        let protected = outer.protected.max(stack.height);
        self.needs = Needs {
            protected,
            first_copy,
        };
        Savepoint {
            height: stack.height,
            depth: stack.depth,
            state,
            first_copy,
            outer,
        }
    }

    /// The height below which the open savepoints need the entries as they are.
    #[inline(always)]
    pub(super) fn protected(&self) -> usize {
        self.needs.protected
    }

    /// To be called before the entry at `index` changes.
    #[inline(always)]
    pub(super) fn protect(&mut self, entries: &[Entry], index: usize) {
        if index < self.needs.protected {
            self.copy(entries, index);
        }
    }

    /// Closes a savepoint and all inside it, and takes the stack back there. Returns the state.
    pub(super) fn rewind(&mut self, point: Savepoint, stack: &mut Stack) -> State {
        while self.len > point.first_copy {
            self.len -= 1;
            let Copied { index, mut entry } = self.get(self.len);
            entry.clear_caches();
            stack.entries[index] = entry;
        }
        self.needs = point.outer;
        (stack.height, stack.depth) = (point.height, point.depth);
        point.state
    }

    /// Closes a savepoint and all inside it, and keeps the changes.
    #[inline(always)]
    pub(super) fn commit(&mut self, point: &Savepoint) {
        let end = self.len;
        (self.needs, self.len) = (point.outer, point.first_copy);
        if self.needs.protected != 0 && end > self.len {
            self.inherit_copies(end);
        }
    }

    /// Keeps those of the copies up to `end` that the savepoints further out need.
    #[cold]
    #[inline(never)]
    fn inherit_copies(&mut self, end: usize) {
        for number in self.len..end {
            let copied = self.get(number);
            if copied.index < self.needs.protected {
                self.push(copied);
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn copy(&mut self, entries: &[Entry], index: usize) {
        let entry = *at(entries, index);
        self.push(Copied { index, entry });
    }

    /// Adds a copy, unless the innermost savepoint has just got an earlier one of that entry.
    fn push(&mut self, copied: Copied) {
        count_step();
        let first = self.needs.first_copy.max(self.len.saturating_sub(SEARCHED));
        if (first..self.len).any(|number| self.get(number).index == copied.index) {
            return;
        }
        match self.len.checked_sub(INLINE) {
            None => self.inline[self.len] = copied,
            Some(number) if number < self.spilt.len() => self.spilt[number] = copied,
            Some(_) => self.spilt.push(copied),
        }
        self.len += 1;
    }

    fn get(&self, number: usize) -> Copied {
        match number.checked_sub(INLINE) {
            None => self.inline[number],
            Some(number) => self.spilt[number],
        }
    }
}
