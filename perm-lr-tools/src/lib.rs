//! What `#[generate]` adds to a `perm-lr` grammar.
//!
//! This crate is internal. Only what `perm-lr` re-exports is a stable interface. It uses the words
//! of the glossary in [`perm_lr_runtime`].
//!
//! | module | job |
//! |---|---|
//! | `extent`, `finder` | Where a rule ends in a text that goes on: by the machine, or by direct code. |
//! | `prefix` | `prefix`. |
//! | `stream` | Items that arrive in pieces. |
//! | `recover` | `recover`, `complete` and `tokens`. |
//!
//! Every function here is generic or `#[inline]`. The compiler then makes its machine code only in
//! a crate whose grammar asks for it, and all other users pay for nothing but the type check.

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

extern crate alloc;

mod extent;
mod finder;
mod prefix;
mod recover;
mod stream;

pub use finder::Finder;
pub use perm_lr_runtime::format::repairs::Repairs;
pub use prefix::Prefix;
pub use recover::*;
pub use stream::{Pull, Stream};
