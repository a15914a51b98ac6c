//! An LR(1) parser generator in one macro, with permutation phrases.

#![no_std]

pub use perm_lr_runtime::error::{ErrorKind, ParseError};
pub use perm_lr_runtime::stats::Stats;
