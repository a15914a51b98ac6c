//! Prints the value of each expression in a file.
//!
//! `cargo run --example calculator [FILE]`

mod grammar;
#[path = "../common/reader.rs"]
mod reader;

use std::f64::consts::{E, PI};
use std::process::ExitCode;

use grammar::{Variables, calculator};
use perm_lr::ParseError;

fn main() -> ExitCode {
    reader::run(include_str!("sample.txt"), summarise)
}

fn summarise(text: &str) -> Result<Vec<String>, ParseError> {
    let mut variables = Variables::from([("pi".to_owned(), PI), ("e".to_owned(), E)]);
    let values = calculator::parse(text, &mut variables)?;
    Ok(values.iter().map(f64::to_string).collect())
}
