//! Names the parts of each `border`, `box-shadow`, `animation` and `font` in a style sheet.
//!
//! `cargo run --example css [FILE]`

mod grammar;
#[path = "../common/reader.rs"]
mod reader;
mod values;

use std::process::ExitCode;

use perm_lr::ParseError;
use values::Declaration;

fn main() -> ExitCode {
    reader::run(include_str!("sample.css"), summarise)
}

fn summarise(text: &str) -> Result<Vec<String>, ParseError> {
    let declarations = grammar::css::parse(text)?;
    Ok(declarations.iter().flat_map(Declaration::lines).collect())
}
