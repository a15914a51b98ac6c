use perm_lr::perm_grammar;

perm_grammar! {
    grammar words;
    skip r"\s+";
    token Word = r"[\p{L}\p{M}]+";
    rule Words -> Vec<&'input str> { Word* }
}

/// The same lines as different editors save them.
fn saved(lines: &[&str]) -> Vec<String> {
    let mut files = Vec::new();
    for mark in ["", "\u{feff}"] {
        for end in ["\n", "\r\n", "\r"] {
            files.extend(["", end].map(|last| format!("{mark}{}{last}", lines.join(end))));
        }
    }
    files
}

#[test]
fn values_do_not_depend_on_how_a_file_was_saved() {
    for file in saved(&["one два", "", "三 أربعة"]) {
        assert_eq!(
            words::parse(&file).unwrap(),
            ["one", "два", "三", "أربعة"],
            "{file:?}"
        );
    }
}

#[test]
fn neither_do_lines_and_columns() {
    let cases: [(&[&str], _); 4] = [
        (&["?"], (1, 1)),
        (&["два ?", "one"], (1, 5)),
        (&["one", "", "?"], (3, 1)),
        (&["one", "\t三 e\u{301} ?"], (2, 7)),
    ];
    for (lines, place) in cases {
        let clean = lines.join("\n");
        let picture = words::parse(&clean).unwrap_err().render(&clean);
        for file in saved(lines) {
            let error = words::parse(&file).unwrap_err();
            assert_eq!(error.line_column(), Some(place), "{file:?}");
            assert_eq!(&file[error.span()], "?");
            assert_eq!(error.render(&file), picture);
        }
    }
}

#[test]
fn mixed_line_ends_each_count_once() {
    assert_eq!(
        words::parse("a\r\r\n\n\rb ?").unwrap_err().line_column(),
        Some((5, 3))
    );
}

#[test]
fn a_byte_order_mark_further_on_is_an_error_that_shows() {
    let message = words::parse("a\n\u{feff}b").unwrap_err().to_string();
    assert!(
        message.starts_with(r"2:1: unexpected `\u{feff}`"),
        "{message}"
    );
}
