//! Where the grammars under test come from: a notation, a generator and a shrinker.

pub mod counts;
pub mod generate;
pub mod inputs;
pub mod lower;
pub mod notation;
pub mod shrink;
pub mod sketch;
