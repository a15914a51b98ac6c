//! `REPORT` and `DOT`.

use std::collections::{BTreeMap, BTreeSet};

use perm_lr_core::build;
use perm_lr_core::limits::LISTED_STATES;
use perm_lr_core::options::{Options, Tracking};

use crate::support::{grammar, numbered, unwrapped};

perm_lr::perm_grammar! {
    #[report]
    #[tracking(states)]
    grammar size;
    token Num = r"[0-9]+";
    rule Size { << "w" Num || "h"? >> }
}

fn report_under(tracking: Option<Tracking>, text: &str) -> String {
    let (grammar, options) = (
        grammar(text),
        Options {
            tracking,
            ..Options::default()
        },
    );
    unwrapped(&build(&grammar, &options).unwrap().report(&grammar))
}

#[track_caller]
fn says(report: &str, words: &str) {
    let phrases = report.split("STATES").next().unwrap();
    assert!(report.contains(words), "no `{words}` in: {phrases}");
}

#[test]
fn the_docs_show_the_real_report_and_drawing() {
    assert!(size::parse("hw1").is_ok());
    let page = include_str!("../../docs/report.md");
    assert!(page.contains(size::REPORT), "{}", size::REPORT);
    let picture = include_str!("../../docs/automaton.svg").replace("&quot;", "\"");
    let picture = picture.replace("&lt;", "<").replace("&gt;", ">");
    for label in size::DOT.split("label=\"").skip(1) {
        let (lines, _) = label.rsplit_once("\\l\"").unwrap();
        for line in lines.replace("\\\"", "\"").split("\\l") {
            assert!(picture.contains(line.trim()), "the picture lacks {line}");
        }
    }
}

#[test]
fn the_counts_are_the_papers() {
    let report = report_under(
        Some(Tracking::States),
        "S -> << a || b || C >>; C -> << d || e || f || g || h || i >>;",
    );
    says(
        &report,
        "states: 7, against 15 in the expansion (8 and 16 with",
    );
    says(
        &report,
        "states: 63, against 1956 in the expansion (64 and 1957 with",
    );
}

#[test]
fn an_astronomical_expansion_is_computed() {
    // Σ P(200, k) is e × 200!, and each element has two symbols.
    let report = report_under(
        None,
        &format!("S -> << {} >>;", numbered(200, "k# v", " || ")),
    );
    says(&report, "tracking: mask.");
    says(
        &report,
        "states: 201, against about 4.3 × 10^375 in the expansion independent: yes. Every",
    );
}

#[test]
fn the_expansion_has_a_state_for_each_beginning() {
    let cases = [
        // Six orders come before the second phrase.
        (
            "S -> << a || b || c >> << d || e >>;",
            "<< d || e >>",
            6 * 4,
        ),
        // a, ab, c, abc, ca, cab.
        ("S -> << a b || c? >>;", "<< a b || c? >>", 6),
        // a, as, asb, and the same for b; then a last separator after each.
        ("S -> << a || b >> % s;", "<< a || b >> % s", 6),
        ("S -> << a || b >> %% s;", "<< a || b >> %% s", 8),
        // With `x` or without: a, b, c, ac, bc, ca, cb.
        ("S -> x? << (a | b) || c >>;", "<< (a | b) || c >>", 2 * 7),
        // Before `c` or after it: a, b, ab, ba.
        ("S -> << l << a || b >> r || c >>;", "<< a || b >>", 2 * 4),
    ];
    for (text, phrase, states) in cases {
        let report = report_under(None, text);
        let (_, entry) = report.split_once(&format!("{phrase} in S")).unwrap();
        let (_, count) = entry.split_once("against ").unwrap();
        assert!(count.starts_with(&format!("{states} ")), "{text}: {count}");
    }
}

#[test]
fn interference_is_the_same_under_both_trackings() {
    let cases = [
        ("S -> << a || b || c >> d;", "yes."),
        (
            "S -> << a || b || c >> d; S -> a b c e;",
            "no. Its states are split by interference from `S { a b c e }`.",
        ),
        (
            "S -> << a || b || c >> d; S -> << a || b || c >> e;",
            "yes.",
        ),
        (
            "S -> << t x || a || b? >>; S -> << t y || a || b? >>;",
            "yes.",
        ),
        (
            "S -> << k E || a >>; E -> n; E -> E p n;",
            "no. Its states are split by interference from `E { E p n }`.",
        ),
        (
            "S -> << a || b >> % s; S -> a s b e;",
            "no. Its states are split by interference from `S { a s b e }`.",
        ),
    ];
    for (text, verdict) in cases {
        for tracking in [None, Some(Tracking::States)] {
            let report = report_under(tracking, text);
            let (_, first) = report.split_once("independent: ").unwrap();
            assert!(first.starts_with(verdict), "{text}: {first}");
        }
    }
}

#[test]
fn each_tracking_has_its_reason() {
    says(
        &report_under(None, "S -> << a || b >> a;"),
        "states. The element `a` can also come right after",
    );
    says(
        &report_under(None, "S -> P+; P -> << a || b >>;"),
        "It could then not tell whether `P` ends before",
    );
    says(
        &report_under(Some(Tracking::States), "S -> << a || b >>;"),
        "states. `#[tracking(states)]`",
    );
}

#[test]
fn items_are_spelt_as_the_user_wrote_them() {
    let report = report_under(None, "S -> l x* (a | b c)? r; S -> S p S; left p;");
    for item in [
        "S { l x* • (a | b c)? r }",
        "S { l x* (a | b • c)? r }",
        "precedence chose the reduction on p",
    ] {
        says(&report, item);
    }
}

#[test]
fn a_huge_automaton_is_cut_off_and_says_so() {
    let grammar = grammar(&format!("S -> {};", "a ".repeat(LISTED_STATES + 40)));
    let parser = build(&grammar, &Options::default()).unwrap();
    let words = format!("the first {LISTED_STATES} of 2042 states");
    assert!(parser.report(&grammar).contains(&words) && parser.dot(&grammar).contains(&words));
}

#[test]
fn the_drawing_escapes_labels_and_has_each_state() {
    let grammar = grammar(r#"S -> '"' '\' '&lt;';"#);
    let dot = build(&grammar, &Options::default()).unwrap().dot(&grammar);
    assert!(dot.contains(r#"S { '\"' • '\\' '&amp;lt;' }\l"#), "{dot}");
    let mut arrows: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
    for line in dot.lines() {
        if let [from, "->", to, ..] = line.split_whitespace().collect::<Vec<_>>()[..] {
            arrows.entry(from).or_default().insert(to);
        }
    }
    assert_eq!(
        (
            dot.matches("[label=\"state ").count(),
            arrows.values().flatten().count()
        ),
        (5, 4)
    );
}
