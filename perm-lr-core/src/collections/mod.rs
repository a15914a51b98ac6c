//! The two structures that the standard library lacks.

pub mod bits;
pub mod graph;
