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
//! - A **core** is a set of items. A **state** is a core with lookaheads.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub mod build;
pub mod collections;
pub mod direct;
pub mod explain;
pub mod fields;
pub mod gaps;
pub mod grammar;
pub mod lexer;
pub mod limits;
pub mod lr;
pub mod options;
pub mod report;
pub mod tables;
pub mod tags;
pub mod tracking;

pub use build::build;
pub use grammar::problem;
pub use perm_lr_format::edits;
