use std::process::Command;

use serde_json::{Value, json};

use crate::parsers::cargo_metadata::{Kind, Metadata, Node, Package, metadata::parse};
use crate::parsers::samples::CARGO_METADATA;
use crate::support::{message, saved_forms, shuffled};

/// An object of these fields of a struct, and then of other members.
macro_rules! object {
    ($it:ident: $($field:ident)* $(, $key:literal: $value:expr)*) => {
        Value::from_iter([$((stringify!($field), json!($it.$field)),)* $(($key, json!($value)),)*])
    };
}

fn each<T>(items: &[T], convert: impl Fn(&T) -> Value) -> Value {
    items.iter().map(convert).collect()
}

fn kind(kind: Kind) -> Option<&'static str> {
    match kind {
        Kind::Normal => None,
        Kind::Dev => Some("dev"),
        Kind::Build => Some("build"),
    }
}

fn package(it: &Package) -> Value {
    let dependencies = each(&it.dependencies, |it| {
        object!(it: name source req rename optional uses_default_features features target registry
            path, "kind": kind(it.kind))
    });
    let targets = each(&it.targets, |it| {
        object!(it: kind crate_types name src_path edition doc doctest test,
            "required-features": it.required_features)
    });
    object!(it: name version id license license_file description source features manifest_path
        publish authors categories keywords readme repository homepage documentation edition links
        default_run rust_version, "dependencies": dependencies, "targets": targets)
}

fn node(it: &Node) -> Value {
    let deps = each(&it.deps, |it| {
        let kinds = each(
            &it.dep_kinds,
            |it| json!({ "kind": kind(it.0), "target": it.1 }),
        );
        object!(it: name pkg, "dep_kinds": kinds)
    });
    object!(it: id dependencies features, "deps": deps)
}

fn metadata(it: &Metadata) -> Value {
    let resolve = it
        .resolve
        .as_ref()
        .map(|it| object!(it: root, "nodes": each(&it.nodes, node)));
    object!(it: workspace_members workspace_default_members target_directory build_directory
        workspace_root, "packages": each(&it.packages, package), "resolve": resolve)
}

/// Compares all but the keys that the example ignores. An absent key equals null.
fn assert_same(ours: &Value, theirs: &Value) {
    match (ours, theirs) {
        (Value::Object(members), Value::Object(_)) => {
            for (key, value) in members {
                match key.as_str() {
                    "features" => assert_eq!(value, &theirs[key]),
                    "required-features" if theirs[key].is_null() => assert_eq!(value, &json!([])),
                    _ => assert_same(value, &theirs[key]),
                }
            }
        }
        (Value::Array(ours), Value::Array(theirs)) => {
            assert_eq!(ours.len(), theirs.len());
            ours.iter()
                .zip(theirs)
                .for_each(|(ours, theirs)| assert_same(ours, theirs));
        }
        _ => assert_eq!(ours, theirs),
    }
}

fn check_against_serde(text: &str, shuffles: u64) {
    let parsed = parse(text).unwrap();
    assert_same(&metadata(&parsed), &serde_json::from_str(text).unwrap());
    for seed in 0..shuffles {
        assert!(
            parse(&shuffled(text, seed)).unwrap() == parsed,
            "seed {seed}"
        );
    }
}

#[test]
fn the_sample_equals_serde_json_in_any_order() {
    check_against_serde(CARGO_METADATA, 30);
    for text in saved_forms(CARGO_METADATA) {
        assert_eq!(parse(&text).unwrap(), parse(CARGO_METADATA).unwrap());
    }
}

#[test]
fn this_workspace_equals_serde_json() {
    // Building the tests has fetched the packages of this platform, and maybe no others.
    let version = Command::new(env!("CARGO")).arg("-vV").output().unwrap();
    let version = String::from_utf8(version.stdout).unwrap();
    let host = version
        .lines()
        .find_map(|line| line.strip_prefix("host: "))
        .unwrap();
    for scope in [&["--no-deps"][..], &["--filter-platform", host]] {
        let run = |network: &[&str]| {
            let mut cargo = Command::new(env!("CARGO"));
            cargo
                .args(["metadata", "--format-version", "1"])
                .args(scope)
                .args(network);
            cargo
                .current_dir(env!("CARGO_MANIFEST_DIR"))
                .output()
                .unwrap()
        };
        let offline = run(&["--offline"]);
        let output = if offline.status.success() {
            offline
        } else {
            run(&[])
        };
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        let text = String::from_utf8(output.stdout).unwrap();
        assert!(
            parse(&text)
                .unwrap()
                .packages
                .iter()
                .any(|package| package.name == "perm-lr")
        );
        check_against_serde(&text, 1);
    }
}

#[test]
fn unknown_keys_are_ignored_however_deep() {
    let deep = format!("{}{}", "[".repeat(5_000), "]".repeat(5_000));
    let members = format!(r#""names": {deep}, "caf\u00e9": 1, "names": "name", "name":"#);
    let text = CARGO_METADATA.replace(r#""name":"#, &members);
    assert_eq!(parse(&text).unwrap(), parse(CARGO_METADATA).unwrap());
}

#[test]
fn a_known_key_is_never_taken_for_an_unknown_one() {
    for (member, expected) in [
        (
            r#""n\u0061me": "again""#,
            "5:7: duplicate `\"name\"`, first given at 4:7",
        ),
        (
            r#""name": "again""#,
            "5:7: duplicate `\"name\"`, first given at 4:7",
        ),
        (
            r#""license": 3"#,
            "5:18: unexpected `3`, expected a string or `null`",
        ),
    ] {
        let text = CARGO_METADATA.replace(r#""license": "MIT""#, member);
        assert_eq!(message(parse(&text)), expected);
    }
}
