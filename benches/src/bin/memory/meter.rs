//! Counts what one parse allocates.

use std::alloc::System;
use std::hint::black_box;

use cap::Cap;
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

/// The outer allocator knows the peak, and the inner one counts the calls.
#[global_allocator]
static HEAP: Cap<&StatsAlloc<System>> = Cap::new(&INSTRUMENTED_SYSTEM, usize::MAX);

pub struct Usage {
    /// Growing a block counts as one.
    pub allocations: usize,
    /// The most bytes held at once, less those that the result holds.
    pub beyond_result: usize,
}

pub fn measure<T>(parse: impl FnOnce() -> T) -> Usage {
    // The peak cannot be reset, so fill the heap up to it: any further byte then raises it.
    let ballast = black_box(Vec::<u8>::with_capacity(
        HEAP.max_allocated() - HEAP.allocated(),
    ));
    let region = Region::new(&INSTRUMENTED_SYSTEM);
    let result = black_box(parse());
    let calls = region.change();
    let usage = Usage {
        allocations: calls.allocations + calls.reallocations,
        beyond_result: HEAP.max_allocated() - HEAP.allocated(),
    };
    drop((result, ballast));
    usage
}
