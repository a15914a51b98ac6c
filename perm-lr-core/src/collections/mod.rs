//! Sets of small numbers, graphs, and a sort that is compiled once.
//!
//! Users compile the core, and each instance of a generic collection costs them time. A `BTreeMap`
//! takes about four times the code of a `HashMap`. So dense ids index a `Vec` or a [`bits::Bits`],
//! and other keys go into a `HashMap`, over which nothing iterates: its order is random.

pub mod bits;
pub mod graph;
pub mod sort;
