//! Counts the turns of loops whose length the input decides, so that tests can show linearity.

#[cfg(all(feature = "count-steps", debug_assertions))]
extern crate std;
#[cfg(all(feature = "count-steps", debug_assertions))]
std::thread_local! {
    /// The steps that this thread's parsers have taken.
    pub static STEPS: core::cell::Cell<usize> = const { core::cell::Cell::new(0) };
}

/// Marks one step.
#[inline(always)]
pub fn count_step() {
    count_steps(1);
}

/// Marks the steps of a loop that is not ours.
#[inline(always)]
pub fn count_steps(_steps: usize) {
    #[cfg(all(feature = "count-steps", debug_assertions))]
    STEPS.set(STEPS.get() + _steps);
}
