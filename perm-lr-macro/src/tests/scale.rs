//! Grammars that are large in one way each. Nothing is timed: a quadratic pass would hang.

use super::{expansion, is_refusal};

/// `form` for each number, with `#` as that number and `@` as the next.
fn numbered(form: &str, numbers: impl Iterator<Item = usize>, between: &str) -> String {
    let fill = |n: usize| {
        let form = form.replace('#', &n.to_string());
        form.replace('@', &(n + 1).to_string())
    };
    numbers.map(fill).collect::<Vec<_>>().join(between)
}

fn keys(count: usize) -> String {
    numbered(r#""k#" "=""#, 0..count, " || ")
}

#[track_caller]
fn assert_compiles(items: &str) {
    let output = expansion(items);
    assert!(!is_refusal(&output), "{output:.600}");
}

#[track_caller]
fn refusal(items: &str, words: &str) -> String {
    let output = expansion(items);
    assert!(
        is_refusal(&output) && output.contains(words),
        "{output:.900}"
    );
    output
}

#[test]
fn a_long_chain_of_rules() {
    let chain = |link| numbered(link, 0..8_000, " ");
    let units = chain("rule R# { R@ }");
    assert_compiles(&format!(r#"{units} rule R8000 {{ "x", "(" R0 ")" }}"#));
    refusal(
        &format!(r#"{units} rule R8000 {{ "x", R0 }}"#),
        "`R0` can match just itself",
    );
    refusal(
        &format!(r#"{units} rule R8000 {{ "x" R8000 }}"#),
        "no input matches `R8000`",
    );
}

#[test]
fn a_wide_phrase_does_not_hide_a_conflict() {
    let keys = keys(1_000);
    refusal(
        &format!(r#"rule A {{ << {keys} || "k7" "=" >> % "," }}"#),
        "reduce/reduce conflict",
    );
    refusal(
        &format!(r#"rule S {{ "if" S, "if" S "else" S, "(" << {keys} >> ")" }}"#),
        "a dangling",
    );
}

#[test]
fn a_wide_phrase_keeps_its_mask_among_phrases_that_cannot() {
    let small = r#"rule P# { "p#" << "a" "=" || "b" "=" || "c" "=" || "d" "=" >> "a" "=" }"#;
    let (rules, uses) = (numbered(small, 0..30, " "), numbered("P#", 0..30, " || "));
    assert_compiles(&format!(
        "rule A {{ << {} || {uses} >> }} {rules}",
        keys(100)
    ));
}

#[test]
fn a_wide_phrase_keeps_its_mask_around_operators() {
    let elements = numbered(r#""k#" E"#, 0..100, " || ");
    assert_compiles(&format!(
        r#"left "+" "-"; right "^"; rule A {{ << {elements} >> }}
           rule E {{ "1", E "+" E, E "-" E, E "^" E, "-" E, "(" A ")" }}"#
    ));
}

#[test]
fn a_union_of_many_arms_with_options_of_their_own() {
    let arm = r#""(" << "type" "t#" || "id"? || "name"? || "k#"? || "k@"? >> % "," ")""#;
    assert_compiles(&format!("rule A {{ {} }}", numbered(arm, 0..30, ",")));
}

#[test]
fn each_budget_names_itself() {
    let options = numbered(r#""k#"?"#, 0..1_000, " ");
    refusal(&format!("rule A {{ {options} }}"), "limit of 2000000 steps");

    let output = refusal(
        &format!("rule A {{ << {} >> }}", keys(4_100)),
        "limit of 16000000 entries",
    );
    assert!(!output.contains("max_states"), "{output:.900}");
}

#[test]
fn nested_phrases_are_said_to_multiply() {
    let nest = |inner, n| format!(r#"<< "a{n}" || "b{n}"? || {inner} >>"#);
    let nested = (0..10).fold(r#""x""#.to_owned(), nest);
    refusal(&format!("rule A {{ {nested} }}"), "multiply");
}
