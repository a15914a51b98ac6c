//! Splits a grammar by its gaps, so that no later stage but the lexer need know of them.
//!
//! [`crate::grammar::gaps`] explains instances and variants, and holds the result.

mod positions;
mod split;
mod start;
mod variants;

pub use self::split::{Split, split};
pub use crate::grammar::gaps::{DEFAULT_GAP, GAPS, NO_GAP};
