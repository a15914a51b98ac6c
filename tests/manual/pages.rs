//! Every page's snippets are tested, and its links lead somewhere.

use std::path::Path;

use regex::Regex;

use crate::{read, root};

fn pages() -> Vec<String> {
    let files = root().join("docs").read_dir().unwrap();
    let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    let docs = names.filter(|name| name.ends_with(".md"));
    let docs = docs.map(|name| format!("docs/{name}"));
    docs.chain(["README.md".to_owned()]).collect()
}

/// A page's lines outside code blocks, and the label of each block.
fn prose_and_labels(text: &str) -> (Vec<&str>, Vec<&str>) {
    let (mut prose, mut labels, mut in_block) = (Vec::new(), Vec::new(), false);
    for line in text.lines() {
        match line.trim_start().strip_prefix("```") {
            Some(label) => {
                labels.extend((!in_block).then_some(label));
                in_block = !in_block;
            }
            None if in_block => {}
            None => prose.push(line),
        }
    }
    (prose, labels)
}

#[test]
fn every_rust_snippet_is_a_doc_test() {
    let manual = read("src/manual.rs");
    for page in pages() {
        for label in prose_and_labels(&read(&page)).1 {
            assert!(!label.is_empty(), "{page}: a block names no language");
            assert!(!label.contains("ignore"), "{page}: a block is ignored");
            assert!(
                !label.starts_with("rust") || manual.contains(&format!("(\"../{page}\")")),
                "{page} has a Rust snippet, so include it in src/manual.rs"
            );
        }
    }
}

fn anchors(text: &str) -> Vec<String> {
    let headings = prose_and_labels(text).0.into_iter();
    let headings = headings.filter(|line| line.starts_with('#'));
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches(['#', ' ']).replace(' ', "-");
        let dropped = |letter: char| !letter.is_alphanumeric() && !"-_".contains(letter);
        words.to_lowercase().replace(dropped, "")
    };
    headings.map(anchor).collect()
}

#[test]
fn every_link_leads_to_a_file_or_a_heading() {
    let link = Regex::new(r"\]\(([\w./-]*)(?:#([\w-]+))?\)").unwrap();
    let mut broken = Vec::new();
    for page in pages() {
        let prose = prose_and_labels(&read(&page)).0.join("\n");
        for found in link.captures_iter(&prose) {
            let target = match &found[1] {
                "" => root().join(&page),
                file => root().join(Path::new(&page).with_file_name(file)),
            };
            let has = |name: &str| anchors(&read(&target)).iter().any(|it| it == name);
            if !target.exists() || found.get(2).is_some_and(|name| !has(name.as_str())) {
                broken.push(format!("{page}: {}", &found[0]));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}
