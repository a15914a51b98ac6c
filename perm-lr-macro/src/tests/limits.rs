//! Each limit lets through what is within it, on a test thread's small stack, and names itself.

use super::lowering::lowered;
use super::{expansion, is_refusal};
use crate::limits::{
    BRACKET_DEPTH, COUNT, ERRORS, GRAMMAR_SIZE, SYMBOL_DEPTH, TEMPLATE_DEPTH, TYPE_DEPTH,
};

const HUGE: usize = 20_000;

fn nested(open: &str, inside: &str, close: &str, depth: usize) -> String {
    format!("{}{inside}{}", open.repeat(depth), close.repeat(depth))
}

#[track_caller]
fn assert_compiles(items: &str) {
    let output = expansion(items);
    assert!(!is_refusal(&output), "{output:.400}");
}

#[track_caller]
fn assert_exceeds(items: &str, limit: usize) {
    let output = expansion(items);
    assert!(
        output.contains(&format!("limit of {limit}")),
        "{output:.400}"
    );
}

#[test]
fn brackets() {
    let rule = |depth| format!("rule A {{ => {} }}", nested("(", "span!()", ")", depth));
    assert_compiles(&rule(BRACKET_DEPTH - 2));
    assert_exceeds(&rule(BRACKET_DEPTH - 1), BRACKET_DEPTH);
    assert_exceeds(&rule(HUGE), BRACKET_DEPTH);
}

#[test]
fn counts() {
    let rule = |arm: String| format!(r#"rule A -> usize {{ {arm} => x.len() }}"#);
    assert_compiles(&rule(format!(r#"x:"a"{{0,{COUNT}}} %% ",""#)));
    assert_compiles(&rule(format!(
        r#"<< x:"a"{{1,{COUNT}}} || "b"{{{COUNT},}} >>"#
    )));
    assert_exceeds(&rule(format!(r#"x:"a"{{{}}}"#, COUNT + 1)), COUNT);
    let squared = rule(format!(r#"x:("a"{{0,{COUNT}}} "b"){{0,{COUNT}}}"#));
    assert!(is_refusal(&expansion(&squared)));
    let cubed = rule(format!(r#"x:"a"{{{COUNT}}}{{{COUNT}}}{{{COUNT}}}"#));
    assert_exceeds(&cubed, GRAMMAR_SIZE);
}

#[test]
fn shared_rules() {
    let chain = |length: usize| {
        let link = |n: usize| format!(r#"rule R{n} {{ << "{n}" || ..R{} >> => () }}"#, n + 1);
        (0..length).map(link).collect::<String>() + &format!(r#"rule R{length} {{ << "x" >> }}"#)
    };
    assert_compiles(&chain(SYMBOL_DEPTH));
    assert_exceeds(&chain(SYMBOL_DEPTH + 1), SYMBOL_DEPTH);
}

#[test]
fn symbols() {
    let forms = [
        (r#"("a" "#, r#" "b")"#, 1),
        (r#"("a" "#, r#" | "b")"#, 1),
        (r#"("a" "#, r#" "b")*"#, 2),
        (r#"<< "a" "#, r#" "b" >> "#, 1),
        (r#""a"+ % ("b" "#, r#" "c")"#, 2),
        ("T[", "]", 1),
    ];
    for (open, close, levels) in forms {
        let rule = |depth| {
            let arm = nested(open, r#""x""#, close, depth);
            format!(r#"rule A {{ {arm} }} rule T[X] {{ "(" X ")" }}"#)
        };
        assert_compiles(&rule(SYMBOL_DEPTH / levels));
        assert_exceeds(&rule(SYMBOL_DEPTH / levels + 1), SYMBOL_DEPTH);
    }
    for link in ["<< ", "?", r#"<< "a" >> % "#] {
        let arm = format!(r#""a" {}"#, link.repeat(HUGE));
        assert_exceeds(&format!("rule A {{ {arm} }}"), SYMBOL_DEPTH);
    }
}

#[test]
fn a_deep_argument_in_a_deep_template() {
    let deep = |inside| nested(r#"("a" "#, inside, r#" | "b" "c")"#, SYMBOL_DEPTH - 1);
    let (argument, arm) = (deep(r#""x""#), deep("x:X"));
    assert_compiles(&format!(
        "rule A {{ T[{argument}] }} rule T[X] {{ {arm} => drop(x) }}"
    ));
    let passed_on = format!(
        "rule A {{ T[{argument}] }} rule T[X] {{ U[{}] }} rule U[X] {{ X }}",
        deep("X")
    );
    assert_exceeds(&passed_on, SYMBOL_DEPTH);
}

#[test]
fn types() {
    let forms = [
        ("&", "", 1),
        ("V<", ">", 2),
        ("V<u8, ", ">", 3),
        ("fn() -> ", "", 3),
        ("<", " as T>::U", 4),
        ("dyn F() -> ", "", 4),
    ];
    for (open, close, tokens) in forms {
        let rule = |depth| format!("rule A -> {} {{ => 0 }}", nested(open, "u8", close, depth));
        assert_compiles(&rule((TYPE_DEPTH - 1) / tokens));
        assert_exceeds(&rule(HUGE), TYPE_DEPTH);
    }
    assert_compiles(&format!(
        "rule A -> {} {{ => 0 }}",
        nested("[", "u8", "]", TYPE_DEPTH - 1)
    ));
    assert_compiles(&format!(
        "rule A -> ({}) {{ => 0 }}",
        "Vec<u8>,".repeat(1000)
    ));
    for length in ["-", "1 + ", "|a, b| "] {
        let rule = format!("rule A -> [u8; {} 1] {{ => 0 }}", length.repeat(HUGE));
        assert_exceeds(&rule, TYPE_DEPTH);
    }
}

#[test]
fn an_action_may_be_any_chain() {
    let links = [
        "-",
        "a = ",
        "|| ",
        "1 + ",
        "return ",
        "if a {} else ",
        "if ",
        "match ",
        ".. ",
        "&mut ",
        "a.b().",
        "a as &",
        "a as V<",
        "<",
        "a as fn() -> ",
        "a as dyn F() -> ",
        "let a @ ",
        "|&",
    ];
    for link in links {
        for length in [20, 1_000, HUGE] {
            assert_compiles(&format!("rule A {{ => {} {{}} }}", link.repeat(length)));
        }
    }
}

#[test]
fn a_long_action_ends_in_its_place() {
    let chains = [
        format!("{} {{}}", "if a == b {} else ".repeat(1_000)),
        format!("{} f::<u8, u8>() as u8 <= 3,", "a + ".repeat(1_000)),
        format!("|a, b| a {},", ".b()".repeat(1_000)),
    ];
    for chain in chains {
        let grammar = lowered(&format!(r#"rule A {{ "a" => {chain} "b" => 0, "c" }}"#));
        assert_eq!(grammar.arms.len(), 3);
    }
}

#[test]
fn a_chain_of_templates() {
    let chain = |length: usize| {
        let links = (1..length).map(|at| format!("rule T{at}[X] {{ T{}[X] }}", at + 1));
        let links: String = links.collect();
        format!(r#"rule A {{ T1["a"] }} {links} rule T{length}[X] {{ X }}"#)
    };
    assert_compiles(&chain(TEMPLATE_DEPTH));
    assert_exceeds(&chain(TEMPLATE_DEPTH + 1), TEMPLATE_DEPTH);
}

#[test]
fn errors() {
    for mistake in ["| ,", "=> < ;,", "# "] {
        let output = expansion(&format!("rule A {{ {} }}", mistake.repeat(HUGE)));
        assert_eq!(output.matches("compile_error").count(), ERRORS + 1);
        assert!(output.contains(&format!("limit of {ERRORS}")));
    }
}

#[test]
fn width_is_no_limit() {
    let numbered = |form: &str| {
        (0..300)
            .map(|n| form.replace('#', &n.to_string()))
            .collect::<Vec<_>>()
    };
    let spans = numbered("span!(x#)").join(",");
    for between in [" ", " | "] {
        let parts = numbered(r#"x#:"k#""#).join(between);
        assert_compiles(&format!("rule A {{ ({parts})* => drop(({spans})) }}"));
    }
}
