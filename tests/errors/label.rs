//! `#[label]` before a token, a skip or a rule.

use perm_lr::perm_grammar;

use crate::{duplicate, missing, unexpected};

perm_grammar! {
    grammar sums;
    skip " ";
    #[label = "a block comment"]
    skip r"/\*[a-z ]*\*/";
    skip "#[a-z]*#";
    #[label = "a number"]
    token Num = r"[0-9]+(\.[0-9]+)?";
    left "+" "/";
    rule Line { Let? "=" Wrapped ";", "call" "(" Expr* % "," ")" }
    rule Wrapped { Expr, "none" }
    #[label = "a declaration"]
    rule Let { Modifier "let" Num }
    rule Modifier { "pub", => () }
    #[label = "an expression"]
    rule Expr { Expr ("+" | "/") Expr, Atom, "[" Num "]" }
    #[label = "an atom"]
    rule Atom { Num, "(" Expr ")", "-" Atom }
}

fn expected(input: &str) -> Vec<&'static str> {
    unexpected(&sums::parse(input).unwrap_err()).1
}

#[test]
fn a_rules_label_stands_for_its_first_tokens() {
    assert_eq!(expected("= ;"), ["`none`", "an expression"]);
    assert_eq!(expected("call ( ;"), ["`)`", "an expression"]);
    assert_eq!(expected("= - ;"), ["an atom"]);
    assert_eq!(expected(";"), ["`=`", "`call`", "a declaration"]);
    let error = sums::parse("= 1 +").unwrap_err();
    assert_eq!(
        error.to_string(),
        "1:6: unexpected end of input, expected an expression"
    );
}

#[test]
fn inside_the_rule_it_does_not() {
    assert_eq!(expected("pub ;"), ["`let`"]);
    assert_eq!(expected("= [ ;"), ["a number"]);
    assert_eq!(expected("= ( 1 ;"), ["`)`", "`+`", "`/`"]);
}

#[test]
fn a_skip_is_named_where_it_breaks() {
    let said = |input| sums::parse(input).unwrap_err().to_string();
    assert!(
        said("= /* a 1 */").ends_with("; a block comment starts here but breaks at 1:8, on `1`")
    );
    assert!(
        said("= 1 /* a").ends_with("; a block comment at 1:5 is not closed"),
        "{}",
        said("= 1 /* a")
    );
    assert!(said("= #a1").contains("; text to skip starts here"));
}

both_trackings!(server {
    skip " ";
    #[label = "a port number"]
    token Port = "[0-9]+";
    token Word = "[a-z]+";
    rule Server { << _port:Port || _mode:Mode["fast"] || "host" Word || Tag* >> ";" => () }
    #[label = "a mode"]
    rule Mode[Speed] { Speed, "slow", "tag" "mode" }
    rule Tag { "tag" "x" }
});

#[test]
fn an_element_goes_by_its_label() {
    let error = server::fails(";");
    assert_eq!(missing(&error).0, ["a port number", "a mode", "`host`"]);
    assert_eq!(
        error.to_string(),
        "1:1: missing a port number, a mode and `host`"
    );
    assert_eq!(
        duplicate(&server::fails("1 slow 2")),
        ("a port number", 0, 7)
    );
}

#[test]
fn the_label_of_an_element_that_is_used_up_is_not_expected() {
    assert_eq!(unexpected(&server::fails("1 ?")).1, ["`host`", "a mode"]);
    assert_eq!(
        unexpected(&server::fails("slow ?")).1,
        ["`host`", "`tag`", "a port number"]
    );
}

perm_grammar! {
    grammar own;
    type Token = char;
    #[label = "a digit"]
    token Digit = '0'..='9';
    token "+" = '+';
    token "-" = '-';
    rule Signed { << Sign || Digit Digit >> }
    #[label = "a sign"]
    rule Sign { "+", "-" }
}

#[test]
fn labels_serve_a_lexer_of_the_users_own() {
    let said = |input: &str| own::parse(input.chars()).unwrap_err().to_string();
    assert_eq!(
        said("123"),
        "at 2..3: duplicate a digit, first given at 0..2"
    );
    assert_eq!(
        said("12?"),
        "at 2..3: unexpected unknown token, expected a sign"
    );
    assert_eq!(said("+"), "at 1..1: missing a digit");
}
