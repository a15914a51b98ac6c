//! The ceiling for direct code: the same grammars and actions, coded by hand in safe Rust.
//!
//! These parsers do not say what is wrong, bound their recursion or take escapes in keys.

pub mod catalog;
mod json;
pub mod logs;
pub mod script;
