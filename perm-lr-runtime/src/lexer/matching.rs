//! What all ways of matching share.

/// A token or skip, and where it ends.
#[derive(Clone, Copy)]
pub(super) struct Match {
    pub(super) lexical: usize,
    pub(super) end: usize,
}

impl Match {
    pub(super) const NONE: Match = Match { lexical: 0, end: 0 };

    #[inline(always)]
    pub(super) fn new(lexical: usize, end: usize) -> Match {
        Match { lexical, end }
    }

    pub(super) fn or_longer(self, other: Match) -> Match {
        if other.end > self.end { other } else { self }
    }
}

#[cfg(all(feature = "count-steps", debug_assertions))]
std::thread_local! {
    /// The turns that this thread's lexers have taken in their loops, for tests of linearity.
    pub static STEPS: core::cell::Cell<usize> = const { core::cell::Cell::new(0) };
}
#[cfg(all(feature = "count-steps", debug_assertions))]
extern crate std;

/// Marks a turn of a loop whose length the text decides.
#[inline(always)]
pub(super) fn count_step() {
    #[cfg(all(feature = "count-steps", debug_assertions))]
    STEPS.set(STEPS.get() + 1);
}
