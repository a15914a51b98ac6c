//! Lists every value of a JSON file with its path, or runs a folder of conformance cases.
//!
//! `cargo run --example json [FILE | FOLDER]`
//!
//! In a folder, a file named `y_…` must be accepted and one named `n_…` rejected, as in
//! JSONTestSuite.

mod grammar;
#[path = "../common/json_text.rs"]
mod json_text;
#[path = "../common/reader.rs"]
mod reader;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs, io};

use grammar::{Value, json};
use json_text::Number;
use perm_lr::ParseError;

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args_os().skip(1).map(PathBuf::from).collect();
    match arguments.as_slice() {
        [folder] if folder.is_dir() => {
            let outcome = run_cases(folder);
            reader::finish(outcome.map_err(|error| format!("{}: {error}", folder.display())))
        }
        _ => reader::run(include_str!("sample.json"), summarise),
    }
}

fn summarise(text: &str) -> Result<Vec<String>, ParseError> {
    let mut lines = Vec::new();
    list("$", &json::parse(text)?, &mut lines);
    Ok(lines)
}

fn list(path: &str, value: &Value, lines: &mut Vec<String>) {
    match value {
        Value::Null => lines.push(format!("{path} = null")),
        Value::Bool(truth) => lines.push(format!("{path} = {truth}")),
        Value::Number(Number::Unsigned(number)) => lines.push(format!("{path} = {number}")),
        Value::Number(Number::Negative(number)) => lines.push(format!("{path} = {number}")),
        Value::Number(Number::Float(number)) => lines.push(format!("{path} = {number:?}")),
        Value::String(text) => lines.push(format!("{path} = {text:?}")),
        Value::Array(items) if items.is_empty() => lines.push(format!("{path} = []")),
        Value::Object(members) if members.is_empty() => lines.push(format!("{path} = {{}}")),
        Value::Array(items) => {
            for (index, item) in items.iter().enumerate() {
                list(&format!("{path}[{index}]"), item, lines);
            }
        }
        Value::Object(members) => {
            for (key, member) in members {
                list(&format!("{path}[{key:?}]"), member, lines);
            }
        }
    }
}

/// Counts the right verdicts. A wrong one makes it an error, which names the file.
fn run_cases(folder: &Path) -> io::Result<Vec<String>> {
    let mut entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    let (mut counts, mut wrong, mut cases) = (Vec::new(), Vec::new(), 0);
    for (prefix, verdict, is_valid) in [("y_", "accepted", true), ("n_", "rejected", false)] {
        let (mut right, mut all) = (0, 0);
        for entry in &entries {
            let name = entry.file_name().to_string_lossy().into_owned();
            if name.starts_with(prefix) {
                all += 1;
                let text = reader::decode(fs::read(entry.path())?);
                if text.is_ok_and(|text| json::parse(&text).is_ok()) == is_valid {
                    right += 1;
                } else {
                    wrong.push(format!("{name} was not {verdict}"));
                }
            }
        }
        counts.push(format!("{verdict} {right} of {all} {prefix} files"));
        cases += all;
    }
    if cases == 0 {
        Err(io::Error::other("no file's name starts with y_ or n_"))
    } else if wrong.is_empty() {
        Ok(counts)
    } else {
        Err(io::Error::other([counts, wrong].concat().join("\n")))
    }
}
