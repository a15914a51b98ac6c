//! What the core is given, where a parser's behaviour does not show it.

use perm_lr_core::grammar::Grammar;

use super::tokens;
use crate::diagnostic::Diagnostics;
use crate::{lower, syntax};

pub fn lowered(items: &str) -> Grammar {
    let mut diagnostics = Diagnostics::default();
    let file = syntax::parse(tokens(&format!("grammar g; {items}")), &mut diagnostics).unwrap();
    let grammar = lower::lower(&file, &mut diagnostics).unwrap().grammar;
    assert!(diagnostics.is_clean(), "{}", diagnostics.errors());
    grammar
}

#[test]
fn an_arm_is_inert_if_it_leaves_the_value_stack_alone() {
    let cases = [
        ("-> u8 { e:Byte => e }", true),
        (r#"-> u8 { "(" Byte ")" }"#, true),
        (r#"{ "(" Word ")" }"#, true),
        ("{ => () }", true),
        ("-> u8 { e:Byte => e + 1 }", false),
        ("-> u8 { e:Byte => other }", false),
        ("-> Alias { e:Byte => e }", false),
        ("-> u8 { e:Byte Byte => e }", false),
        ("-> &'input str { Word }", false),
        ("{ Byte }", false),
        ("{ => note() }", false),
    ];
    for (rule, inert) in cases {
        let items = format!(r#"rule A {rule} rule Byte -> u8 {{ => 0 }} token Word = "w";"#);
        assert_eq!(lowered(&items).arms[0].inert, inert, "{rule}");
    }
}

#[test]
fn a_list_has_a_value_only_if_some_use_captures() {
    let grammar =
        lowered(r#"rule A { B* B+ % "," b:(B)* %% "," => () } rule B -> u8 { "b" => 0 }"#);
    let lists = grammar.rules.iter().filter(|rule| rule.list);
    let lists: Vec<(&str, bool)> = lists.map(|rule| (&*rule.name, rule.valued)).collect();
    assert_eq!(lists, [("B+", false), (r#"B+ % ",""#, true)]);
}

#[test]
fn sugar_keeps_its_spelling() {
    let grammar = lowered(r#"rule A { ("a" x:"b"i)* %% "c"q => () }"#);
    let written = grammar.arms[0].body.written.as_deref();
    assert_eq!(written, Some(r#"("a" "b"i)* %% "c"q"#));
}
