//! `docs/conflicts.md` quotes real messages: each of its broken grammars is a case in `messages/`.

use std::fs;
use std::path::Path;

/// The first message in a compiler's output, without the indentation that rustc adds.
fn first_message(stderr: &str) -> String {
    let lines = stderr
        .lines()
        .take_while(|line| !line.trim_start().starts_with("-->"));
    let lines = lines.map(|line| line.strip_prefix("       ").unwrap_or(line).trim_end());
    lines.map(|line| line.to_owned() + "\n").collect()
}

#[test]
fn the_quoted_messages_are_the_real_ones() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let read = |path: &Path| fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    let cases = fs::read_dir(root.join("tests/conflicts/messages")).unwrap();
    let cases: Vec<_> = cases.map(|entry| entry.unwrap().path()).collect();
    let page = read(&root.join("docs/conflicts.md"));
    let sections: Vec<&str> = page.split("```rust,compile_fail\n").skip(1).collect();
    assert!(sections.len() >= 10);
    for section in sections {
        let (grammar, rest) = section.split_once("```\n").unwrap();
        let case = cases.iter().find(|path| read(path).starts_with(grammar));
        let case = case.unwrap_or_else(|| panic!("no case for\n{grammar}"));
        let (_, quoted) = rest.split_once("```text\n").unwrap();
        let (quoted, _) = quoted.split_once("```\n").unwrap();
        assert_eq!(quoted, first_message(&read(&case.with_extension("stderr"))));
    }
}
