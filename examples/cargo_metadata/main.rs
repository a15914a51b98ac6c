//! Lists the packages in the output of `cargo metadata --format-version 1`.
//!
//! `cargo run --example cargo_metadata [FILE]`

mod grammar;
#[path = "../common/reader.rs"]
mod reader;

use std::process::ExitCode;

use perm_lr::ParseError;

fn main() -> ExitCode {
    reader::run(include_str!("sample.json"), summarise)
}

fn summarise(text: &str) -> Result<Vec<String>, ParseError> {
    let metadata = grammar::metadata::parse(text)?;
    let mut lines = vec![format!("workspace at {}", metadata.workspace_root)];
    for package in &metadata.packages {
        let license = package.license.as_deref().unwrap_or("no licence given");
        lines.push(format!("{} {} ({license})", package.name, package.version));
        if metadata.workspace_members.contains(&package.id) {
            for target in &package.targets {
                lines.push(format!(
                    "  builds {} ({})",
                    target.name,
                    target.kind.join(", ")
                ));
            }
            for grammar::Dependency {
                name, req, kind, ..
            } in &package.dependencies
            {
                lines.push(format!("  needs {name} {req} ({kind:?})"));
            }
        }
    }
    Ok(lines)
}
