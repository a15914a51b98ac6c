//! Grammars that are worth a name, each held to one of the properties.

use crate::automata::acts_as_its_expansion;
use crate::harness::check;
use crate::lexing::lexes_as_canonical_lr1;
use crate::parses::parses_as_its_expansion;
use crate::precedence::resolves_as_yacc;

#[track_caller]
fn compiles(text: &str, traits: &[&str]) {
    check(
        parses_as_its_expansion,
        text,
        &[&["no conflict"], traits].concat(),
    );
}

#[track_caller]
fn is_refused(text: &str) {
    check(parses_as_its_expansion, text, &["conflict"]);
}

#[test]
fn the_papers_interfering_arms_are_ambiguous() {
    let text = "X -> << a || b || c >> d; X -> a b c d;";
    check(acts_as_its_expansion, text, &["conflict"]);
}

#[test]
fn lalr_merges_across_orders() {
    let text = "S -> p X u; S -> p a b z; S -> q X v; X -> << a || b >>;";
    check(acts_as_its_expansion, text, &["LALR", "interference"]);
}

#[test]
fn a_phrase_is_empty_only_if_all_its_elements_are() {
    let text = "S -> A B c; S -> c; A -> ; B -> << E || b >> % d; E -> ; E -> e;";
    check(acts_as_its_expansion, text, &["LR(1)"]);
}

#[test]
fn an_empty_element_may_come_again_after_a_gap() {
    compiles("S -> << E >> % a; E -> ;", &[]);
}

#[test]
fn an_element_may_follow_its_own_phrase() {
    compiles("S -> << a || b >> a;", &["fallback to states"]);
}

#[test]
fn one_element_may_be_a_prefix_of_another() {
    compiles("S -> << a || a b >>;", &["shared prefix"]);
}

#[test]
fn the_lookahead_tells_where_an_arm_began() {
    compiles(
        "S -> X u; S -> a X v; X -> << a? || b >>;",
        &["convergence"],
    );
}

#[test]
fn a_tag_may_come_last() {
    let text = "S -> l << a || b? || t x >> % c r; S -> l << a || b? || t y >> % c r;";
    compiles(text, &["tagged union", "mask"]);
}

#[test]
fn two_ways_to_assign_one_input_are_refused() {
    is_refused("S -> << a || a >>;");
    is_refused("S -> << (a+)* || b >>;");
    is_refused("S -> << a* || (a a)? >>;");
    is_refused("S -> << a? || b >> a?;");
}

#[test]
fn a_recursive_arm_does_not_hide_a_convergence() {
    is_refused("S -> << a* >> A; A -> b; A -> S c;");
}

#[test]
fn masks_of_several_words() {
    let elements = (0..70).map(|index| match index % 7 {
        0 | 3 | 5 => format!("k{index} V"),
        1 => format!("(k{index} V?)*"),
        _ => format!("(k{index} (x | y))?"),
    });
    let text = format!(
        "S -> l << {} >> r; V -> v;",
        elements.collect::<Vec<_>>().join(" || ")
    );
    check(
        crate::parses::default_parses_as_brute_force,
        &text,
        &["Duplicate", "Missing, with its elements"],
    );
}

#[test]
fn each_way_has_the_precedence_of_its_own_last_token() {
    let text = "E -> E (p | m) E; E -> E << q || r >> E; E -> n; left p q; right m; nonassoc r;";
    check(resolves_as_yacc, text, &["settled beside a phrase"]);
}

#[test]
fn merging_states_adds_no_rival_token() {
    let text = "S -> p X if; S -> q X /[a-z]+/; X -> '=';";
    check(lexes_as_canonical_lr1, text, &["the context decides"]);
}

#[test]
fn a_repeated_key_is_not_read_again_as_a_word() {
    let text = "S -> p X /[a-z]+/; S -> q X z if; S -> r X in; X -> << in || '=' >>; ";
    check(
        lexes_as_canonical_lr1,
        text,
        &["a phrase widens the candidates"],
    );
    let text = r"A -> << /[a-z]+/ S? >>; S -> A '\n'; S -> in z '>';";
    check(
        lexes_as_canonical_lr1,
        text,
        &["a phrase widens the candidates"],
    );
}

#[test]
fn a_duplicate_is_the_element_that_fits_as_it_is() {
    compiles(
        "S -> A; A -> << f >> << k || S >>; A -> << h >>;",
        &["Duplicate"],
    );
    compiles("S -> << << e >> g >>;", &["Duplicate"]);
}

#[test]
fn a_rule_that_ends_too_soon_completes_no_duplicate() {
    let text = "Z -> T; A -> B e; B -> << b || c >> << c >> << d >>; T -> << b || B || A >>;";
    compiles(text, &["Duplicate"]);
}

#[test]
fn one_element_repeated_at_either_of_two_depths_is_a_duplicate() {
    compiles("S -> a; C -> b << c c >> %% C; entry C;", &["Duplicate"]);
}
