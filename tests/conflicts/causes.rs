//! One cause gives one error, independent causes all come, and large grammars stay in bounds.

use perm_lr_core::explain::Claim;
use perm_lr_core::limits::{AMBIGUITY_MOVES, CAUSES};
use perm_lr_core::options::Options;

use crate::examples::{holds, is_readable};
use crate::support::{findings_of, grammar, messages, numbered, unwrapped};

/// Asserts that the grammar has one error, with a sound example and these words.
#[track_caller]
fn has_one(text: &str, is_ambiguous: bool, words: &str) {
    let grammar = grammar(text);
    let findings = findings_of(&grammar, &Options::default(), AMBIGUITY_MOVES).unwrap();
    assert_eq!(findings.len(), 1, "{findings:#?}");
    let (message, example) = (
        &findings[0].explanation.message,
        findings[0].example.as_ref().unwrap(),
    );
    holds(&grammar, example).and(is_readable(message)).unwrap();
    assert_eq!(example.claim == Claim::Ambiguous, is_ambiguous, "{message}");
    assert!(unwrapped(message).contains(words), "{message}");
    assert!(message.lines().count() < 50, "{message}");
}

#[test]
fn forty_operators_are_one_cause() {
    has_one(
        &format!("E -> n; {}", numbered(40, "E -> E op# E;", " ")),
        true,
        "op38 op39;",
    );
}

#[test]
fn operators_in_rules_of_their_own_are_one_cause() {
    has_one(
        "E -> n; E -> A; E -> M; A -> E '+' E; M -> E '*' E;",
        true,
        "operators of `E`",
    );
}

#[test]
fn a_conflict_in_every_set_of_elements_is_one_cause() {
    let text = format!("S -> P+; P -> << k || {} >>;", numbered(12, "o#?", " || "));
    has_one(&text, true, "can also follow its phrase");
}

#[test]
fn equal_elements_are_found_in_a_wide_phrase() {
    let text = format!(
        "S -> << x || {} || x >>; V -> n;",
        numbered(150, "k# V", " || ")
    );
    has_one(&text, true, "the element `x` twice");
}

#[test]
fn an_ambiguity_that_outgrows_the_budget_is_still_the_error() {
    let options = "k? ".repeat(1000);
    has_one(&format!("S -> {options};"), true, "in two ways");
    let wide = numbered(30, "o#?", " || ");
    let nested = format!("S -> R T; R -> << {wide} || (p {options} T)? >>; T -> t;");
    has_one(&nested, true, "in two ways");
}

#[test]
fn so_is_one_in_a_phrase_too_wide_for_states() {
    let text = format!("S -> << z || {} >> o17?;", numbered(30, "o#?", " || "));
    has_one(&text, true, "`o17?` can also follow its phrase");
}

#[test]
fn many_rules_that_match_the_same_are_one_cause() {
    has_one(
        &numbered(30, "S -> R#; R# -> x;", " "),
        true,
        "both match the same input",
    );
}

#[test]
fn a_long_chain_of_rules_is_cut_short() {
    let chain: String = (0..300)
        .map(|level| format!("R{level} -> R{};", level + 1))
        .collect();
    has_one(
        &format!("S -> R0; S -> B; B -> x; {chain} R300 -> x;"),
        true,
        "both match",
    );
}

#[test]
fn a_search_without_end_stops_and_claims_no_ambiguity() {
    has_one(
        "S -> a S a; S -> b S b; S -> ;",
        false,
        "one token of lookahead",
    );
    has_one(
        "S -> A E u; S -> B E v; A -> x; B -> x; E -> n; E -> l E E r; E -> m E;",
        false,
        "`A` from `B`",
    );
}

#[test]
fn the_prefix_is_one_after_which_the_token_can_come() {
    // `p x` reaches the items in conflict sooner, but there `A` is never followed by `t`.
    let grammar =
        grammar("S -> p A u; S -> p B; S -> q q q A t w; S -> q q q B; A -> x; B -> x t v;");
    let findings = findings_of(&grammar, &Options::default(), AMBIGUITY_MOVES).unwrap();
    let (symbols, before) = findings[0].example.as_ref().unwrap().sides[0].symbols();
    let spelt: Vec<&str> = symbols
        .iter()
        .map(|&symbol| grammar.spelling(symbol))
        .collect();
    assert_eq!((spelt.join(" ").as_str(), before), ("q q q x t w", 4));
}

#[test]
fn independent_causes_all_come() {
    let found = messages(
        "S -> if E then S; S -> if E then S else S; S -> set << x || x >>; S -> get A; S -> get B;
         E -> n; E -> E '+' E; E -> E '*' E; A -> y; B -> y;",
    );
    let wanted = [
        "dangling `else`",
        "element `x` twice",
        "operators of `E`",
        "`A` and `B` both",
    ];
    assert_eq!(found.len(), wanted.len(), "{found:#?}");
    for (message, words) in found.iter().zip(wanted) {
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn causes_past_the_limit_are_counted() {
    let found = messages(&numbered(
        CAUSES + 3,
        "S -> k# E#; E# -> n; E# -> E# p E#;",
        " ",
    ));
    assert_eq!(found.len(), CAUSES + 1);
    let last = &found[CAUSES];
    assert!(
        last.starts_with("3 more conflicts are not explained, in `E16`, `E17` and `E18`"),
        "{last}"
    );
}

#[test]
fn the_suggested_precedence_lines_settle_the_conflict() {
    let grammars = [
        "E -> n; E -> E '+' E; E -> E '*' E; E -> '-' E; E -> E '!'; E -> E '?' E ':' E;",
        "E -> n; E -> E '+' E; E -> E '*' E; left '+';",
        "S -> x; S -> if c then S; S -> if c then S else S; S -> while c do S;",
        "S -> x; S -> if c then S (else S)?; left then;",
        "S -> A n?; A -> size n?;",
    ];
    for text in grammars {
        let found = messages(text).join("\n");
        let lines = found
            .lines()
            .filter(|line| line.starts_with("          ") && line.ends_with(';'));
        let mended = format!("{text} {}", lines.collect::<String>());
        assert!(
            !found.is_empty() && messages(&mended).is_empty(),
            "{mended}\n{found}"
        );
    }
}

#[test]
fn endless_searches_leave_enough_for_a_later_ambiguity() {
    let endless = numbered(5, "S -> k# P#; P# -> a P# a; P# -> b P# b; P# -> ;", " ");
    let found = messages(&format!("{endless} S -> e E; E -> n; E -> E p E;"));
    assert!(found.last().unwrap().contains("ambiguous"), "{found:#?}");
}
