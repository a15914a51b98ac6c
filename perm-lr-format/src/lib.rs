//! The format of the static tables. The core writes them and the runtime reads them, both
//! through the types of this crate.
//!
//! This crate is internal. Only what `perm-lr` re-exports is a stable interface.

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

extern crate alloc;

pub mod edits;
mod encoding;
mod ids;
pub mod lexer;
pub mod moves;
pub mod phrases;
pub mod repairs;
pub mod rows;
pub mod steps;
pub mod text;
pub mod unions;

use core::slice::SliceIndex;

pub use encoding::{List, Pool, Record, Records, Ref, TokenSet, Word};

pub use ids::{Column, TokenClass, TokenId};

/// The little-endian 32-bit number at `index` of a table.
#[inline(always)]
pub fn word(table: &[u8], index: usize) -> u32 {
    u32::from_le_bytes(*crate::at(table.as_chunks().0, index))
}

/// Indexing in one place. Each pair of brackets puts its own place in the source into every program.
#[inline(always)]
pub fn at<T, I: SliceIndex<[T]>>(slice: &[T], index: I) -> &I::Output {
    &slice[index]
}

/// As [`at`].
#[inline(always)]
pub fn at_mut<T, I: SliceIndex<[T]>>(slice: &mut [T], index: I) -> &mut I::Output {
    &mut slice[index]
}
