//! Reads a JSON catalog into structs, whatever the order of its keys.
//!
//! `cargo run --example catalog [FILE]`

mod grammar;
#[path = "../common/reader.rs"]
mod reader;

use std::process::ExitCode;

use perm_lr::ParseError;

fn main() -> ExitCode {
    reader::run(include_str!("sample.json"), summarise)
}

fn summarise(text: &str) -> Result<Vec<String>, ParseError> {
    let mut lines = Vec::new();
    for item in grammar::catalog::parse(text)? {
        lines.push(format!("{} {}", item.id, item.name));
        for address in item.addresses {
            let grammar::Address {
                id,
                is_home,
                street,
                number,
                city,
                code,
            } = address;
            let home = if is_home { " (home)" } else { "" };
            lines.push(format!("  {id}: {street} {number}, {code} {city}{home}"));
        }
    }
    Ok(lines)
}
