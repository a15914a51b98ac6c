use miette::{Diagnostic, NarratableReportHandler, Report};

use crate::server;

fn labels(input: &str) -> Vec<(String, usize, usize)> {
    let error = server::fails(input);
    let labels = error.labels().unwrap();
    labels
        .map(|l| (l.label().unwrap().to_owned(), l.offset(), l.len()))
        .collect()
}

#[test]
fn each_place_has_a_label() {
    assert_eq!(labels("server { }"), [("missing before this".into(), 9, 1)]);
    assert_eq!(labels("server"), [("the input ends here".into(), 5, 1)]);
    assert_eq!(
        labels("server { port 1 port 2 }"),
        [
            ("given again here".into(), 16, 4),
            ("first given here".into(), 9, 6)
        ]
    );
}

both_trackings!(words {
    skip " ";
    token Word = r"[^ {}]+";
    rule Block { "{" Word* "}" => (), "<" << Word || "}" >> => () }
});

#[test]
fn the_end_is_marked_by_a_whole_character() {
    for (input, last) in [("{ a 日本", "本"), ("< 🦀", "🦀"), ("{ é ", " "), ("", "")] {
        let label = words::fails(input).labels().unwrap().next().unwrap();
        assert_eq!(
            input.get(label.offset()..label.offset() + label.len()),
            Some(last)
        );
    }
}

#[test]
fn a_report_shows_the_source() {
    let input = "server {\n  hots a\n}";
    let report = Report::new(server::fails(input)).with_source_code(input);
    let mut text = String::new();
    NarratableReportHandler::new()
        .render_report(&mut text, &*report)
        .unwrap();
    assert!(text.contains("did you mean `host`?"), "{text}");
    assert!(
        text.contains("line 2, columns 3 to 6: not expected here"),
        "{text}"
    );
}
