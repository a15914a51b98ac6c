//! The bounds on what a parser spends to improve an error in a tagged union.

/// The most tokens that a parse skims for the tags of records which no arm can read.
pub const SKIMMED_TOKENS: usize = 1 << 16;

/// How many of a user's latest tokens are kept, so that a wrong record can be read again by its tag.
pub const KEPT_TOKENS: usize = 1 << 10;
