//! Parses a Lua 5.4 file, and lists the functions and locals at its top level with their lines.
//!
//! `cargo run --example lua [FILE]`

mod grammar;
#[path = "../common/reader.rs"]
mod reader;

use std::process::ExitCode;

use grammar::tree::{Function, Name, Statement};
use perm_lr::ParseError;

fn main() -> ExitCode {
    reader::run_on_bytes(include_bytes!("sample.lua"), |bytes| {
        reader::refuse_wide(bytes)?;
        summarise(bytes).map_err(|error| error.render_bytes(bytes))
    })
}

fn summarise(text: &[u8]) -> Result<Vec<String>, ParseError> {
    let chunk = grammar::lua::parse(text)?;
    let line_ends: Vec<usize> = (0..text.len())
        .filter(|&at| matches!(text[at], b'\n' | b'\r') && !text[at..].starts_with(b"\r\n"))
        .collect();
    let mut lines = Vec::new();
    for statement in &chunk {
        if let Some(declaration) = declaration(&statement.node) {
            let line = 1 + line_ends.partition_point(|&end| end < statement.span.start);
            lines.push(format!("{line:4}  {declaration}"));
        }
    }
    lines.push(format!("statements at the top level: {}", chunk.len()));
    Ok(lines)
}

fn declaration(statement: &Statement) -> Option<String> {
    Some(match statement {
        Statement::Function {
            path,
            method,
            function,
        } => {
            let method = method
                .as_ref()
                .map_or(String::new(), |name| format!(":{}", name.node));
            format!(
                "function {}{method}({})",
                texts(path).join("."),
                parameters(function)
            )
        }
        Statement::LocalFunction { name, function } => {
            format!("local function {}({})", name.node, parameters(function))
        }
        Statement::Local { names, .. } => {
            format!(
                "local {}",
                texts(names.iter().map(|(name, _)| name)).join(", ")
            )
        }
        _ => return None,
    })
}

fn parameters(function: &Function) -> String {
    let mut names = texts(&function.parameters);
    names.extend(function.is_variadic.then_some("..."));
    names.join(", ")
}

fn texts<'a>(names: impl IntoIterator<Item = &'a Name<'a>>) -> Vec<&'a str> {
    names.into_iter().map(|name| name.node).collect()
}
