//! The parsers that perm-lr is measured against, and the types of their results.
//!
//! This crate does not depend on perm-lr, so a change to perm-lr does not rebuild it. An entry
//! point that returns no `Result` panics on bad input.

pub mod citm;
pub mod geojson;
pub mod json;
#[path = "../../../examples/common/json_text.rs"]
mod json_text;
mod lexer;
pub mod lines;
pub mod logs;
pub mod metrics;
pub mod options;
pub mod requests;
pub mod script;
pub mod sensor;
