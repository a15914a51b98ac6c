//! Bytes, gaps, `#[word]` and `EOF`, through the real macro.

mod bytes;
mod editors;
mod eof;
mod gaps;
mod pieces;
mod spellings;
mod words;

use perm_lr_runtime::steps::STEPS;

/// The steps that `work` takes. Only a debug build counts them.
fn steps(work: impl FnOnce()) -> usize {
    STEPS.set(1);
    work();
    STEPS.get()
}
