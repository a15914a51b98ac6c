//! The algorithms behind `perm-lr`: from a grammar to the tables of its parser.
//!
//! This crate is internal. Nothing in it is a stable interface; depend on `perm-lr`.
//!
//! The construction follows Jana Kostičová, "LR Parsing of Permutation Phrases".
//!
//! # Vocabulary
//!
//! - A **token** is a terminal and a **rule** a nonterminal; both are **symbols**.
//! - An **arm** is one alternative of a rule. A **way** is one sequence of symbols that it allows.
//! - A **phrase** matches its **elements** in any order.
//! - A **point** is a place in an arm. An **item** is a point with the elements seen so far.
//!   An **arc** leads from point to point, and an **edge** from item to item, over several arcs.
//! - A **core** is a set of items. A **state** is a core with lookaheads. A **slot** is a kernel
//!   item or a predicted rule of a core, and a **link** is an edge as it leaves a slot.
//! - A **strict** phrase keeps the elements seen in its items, as in the paper. A **relaxed** one
//!   leaves them to a **mask**, which the parser checks as it runs.
//! - An arm with many ways is **framed**: the parser gathers its values and its mask in a **frame**.
//! - A **union** is a set of arms whose phrases start at one place. A **tag** is the element that
//!   tells one of them from the others, and a **marker** is an empty rule before such a phrase.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub mod build;
pub mod collections;
pub mod direct;
pub mod explain;
pub mod fields;
pub mod flow;
pub mod frames;
pub mod gaps;
pub mod grammar;
pub mod lexer;
pub mod limits;
pub mod lr;
pub mod options;
mod parser;
pub mod report;
pub mod shadows;
mod states;
pub mod tables;
pub mod tags;
pub mod tracking;

pub use build::build;
pub use grammar::problem;
pub use perm_lr_format::edits;
