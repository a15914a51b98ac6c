//! Libraries, named patterns and `perm_lr::json`, through the real macro.

// Neither a library nor what a grammar leaves unused of it may draw a warning.
#![deny(warnings)]

mod crates;
mod gaps;
mod in_place;
mod json;
mod names;
mod own_lexer;
mod patterns;
mod precedence;
mod scope;
