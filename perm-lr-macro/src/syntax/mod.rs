//! From tokens to a [`ast::File`]. After a mistake, reading goes on at the next arm or item.

mod action;
pub mod ast;
mod attribute;
mod boundary;
mod cursor;
mod file;
mod header;
mod import;
pub mod library;
mod linker;
mod rule;
pub mod rust;
mod settings;
mod symbol;
mod terminal;
mod token;
pub mod trees;

pub use action::span_variable;
pub use file::parse;
pub use rust::rewrite;
