//! The top-level modules of a crate do not import one another in circles.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use regex::Regex;

use crate::{read, root};

const CRATES: [&str; 5] = [
    "perm-lr-core",
    "perm-lr-format",
    "perm-lr-macro",
    "perm-lr-runtime",
    "perm-lr-tools",
];

/// For each top-level module, the others that it names.
type Imports = BTreeMap<String, BTreeSet<String>>;

#[test]
fn no_module_imports_itself_through_others() {
    for name in CRATES {
        let imports = imports(&root().join(name).join("src"));
        assert!(imports.values().any(|others| !others.is_empty()), "{name}");
        let mut cleared = BTreeSet::new();
        for module in imports.keys() {
            visit(&imports, module, &mut Vec::new(), &mut cleared);
        }
    }
}

/// Searches in depth, and fails on coming back to a module that is on the `path`.
fn visit<'a>(
    imports: &'a Imports,
    module: &'a str,
    path: &mut Vec<&'a str>,
    cleared: &mut BTreeSet<&'a str>,
) {
    assert!(
        !path.contains(&module),
        "a cycle: {} -> {module}",
        path.join(" -> ")
    );
    if !cleared.contains(module) {
        path.push(module);
        for other in &imports[module] {
            visit(imports, other, path, cleared);
        }
        path.pop();
        cleared.insert(module);
    }
}

fn imports(source: &Path) -> Imports {
    let lib = code(&source.join("lib.rs"));
    let declaration = Regex::new(r"mod (\w+);").unwrap();
    let modules: Vec<String> = (declaration.captures_iter(&lib))
        .map(|found| found[1].to_owned())
        .collect();
    // A name at the root stands for a module, or for what `lib.rs` takes from one.
    let mut owners: BTreeMap<String, String> = BTreeMap::new();
    let export = Regex::new(r"use (?:self::|crate::)?(\w+)::([^;]*);").unwrap();
    for found in export.captures_iter(&lib) {
        for name in found[2].split(|letter: char| !letter.is_alphanumeric() && letter != '_') {
            owners.insert(name.to_owned(), found[1].to_owned());
        }
    }
    owners.retain(|_, owner| modules.contains(owner));
    owners.extend(
        modules
            .iter()
            .map(|module| (module.clone(), module.clone())),
    );

    let mut imports = Imports::new();
    for module in modules {
        let mut names = Vec::new();
        add_root_names(&source.join(format!("{module}.rs")), 1, &mut names);
        add_root_names(&source.join(&module), 1, &mut names);
        let others = names.iter().filter_map(|name| owners.get(name));
        let others = others.filter(|&other| *other != module).cloned().collect();
        imports.insert(module, others);
    }
    imports
}

/// Adds the names that a file or folder takes from the crate's root, which is `depth` modules up.
fn add_root_names(path: &Path, depth: usize, names: &mut Vec<String>) {
    if let Ok(entries) = path.read_dir() {
        for entry in entries {
            let inner = entry.unwrap().path();
            add_root_names(
                &inner,
                depth + usize::from(!inner.ends_with("mod.rs")),
                names,
            );
        }
    } else if path.is_file() {
        let to_root = format!(r"\b(?:crate::|(?:super::){{{depth}}})(\w+|\{{[^;]*)");
        // In a group such as `{a::B, c}`, a name counts unless `::` comes before it.
        let first_name = Regex::new(r"(?:^|[{,]\s*)(\w+)").unwrap();
        for found in Regex::new(&to_root).unwrap().captures_iter(&code(path)) {
            names.extend(
                first_name
                    .captures_iter(&found[1])
                    .map(|name| name[1].to_owned()),
            );
        }
    }
}

/// A source file without its comments, whose links import nothing, and without its unit tests.
fn code(path: &Path) -> String {
    let text = read(path);
    let lines = text.lines().take_while(|&line| line != "mod tests {");
    let lines = lines.filter(|line| !line.trim_start().starts_with("//"));
    lines.collect::<Vec<&str>>().join("\n")
}
