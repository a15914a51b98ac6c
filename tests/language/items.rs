//! The items of a grammar, and what is generated for them.

use std::collections::BTreeMap;
use std::num::ParseIntError;

use perm_lr::{ErrorKind, ParseError, perm_grammar};

use crate::corpus::failure;

#[derive(Debug, PartialEq)]
pub struct Server<'a> {
    host: &'a str,
    port: Option<u16>,
    tags: Vec<&'a str>,
}

corpus! { server [default slr lalr lr1 states mask] {
    skip r"\s+";
    token Word = r"[a-z][a-z0-9.-]*";
    token Num = r"[0-9]+";

    pub rule Block -> Server<'input> {
        "server" "{" << "host" host:Word || ("port" port:Port)? || ("tag" tags:Word)* >> "}"
            => Server { host, port, tags },
    }
    rule Port -> u16 { n:Num => n.parse()?, }
} {
    let server = parse("server { tag eu  port 8080  host example.org  tag web }").unwrap();
    assert_eq!(server, Server { host: "example.org", port: Some(8080), tags: vec!["eu", "web"] });
    let server = parse_block("server { host host }").unwrap();
    assert_eq!(server, Server { host: "host", port: None, tags: vec![] });
    assert_eq!(failure(parse("server { port 1 }")), "16: missing `host`");
    assert_eq!(failure(parse("server { port 1 port 2 }")), "16: duplicate `port`");
    assert!(failure(parse("server { port 65536 host a }")).starts_with("14: action"));
}}

perm_grammar! {
    /// Items in an unusual order.
    grammar entries;

    rule Pair[X] -> (X, X) { a:X "," b:X => (a, b) }
    rule First -> (u8, u8) { Pair[HTTPCode] }
    /// A number.
    pub rule HTTPCode -> u8 { n:Num => u8::from_str(n)? }
    pub(crate) rule Utf8Word2 { "w" }
    pub rule snake_case { "s" }
    type Error = ParseIntError;
    token Num = "[0-9]+";
    use std::str::FromStr;
}

#[test]
fn the_first_rule_and_each_public_one_are_entries() {
    assert_eq!(entries::parse("1,2").unwrap(), (1, 2));
    assert_eq!(entries::parse_http_code("7").unwrap(), 7);
    assert!(entries::parse_http_code("1,2").is_err());
    assert!(entries::parse_utf8_word2("w").is_ok());
    assert!(entries::parse_snake_case("s").is_ok());
    assert!(entries::parse_snake_case("w").is_err());
}

#[test]
fn the_error_type_is_the_grammars() {
    let error: ParseError<ParseIntError> = entries::parse("1,256").unwrap_err();
    assert_eq!(error.span(), 2..5);
    let expected = "256".parse::<u8>().unwrap_err();
    assert!(matches!(error.into_kind(), ErrorKind::Action(error) if error == expected));
}

#[test]
fn the_default_error_converts_into_a_box() {
    perm_grammar! { grammar letter; rule A { "a" } }
    fn run(input: &str) -> Result<(), Box<dyn std::error::Error>> {
        Ok(letter::parse(input)?)
    }
    assert!(run("a").is_ok());
    assert!(run("b").unwrap_err().to_string().starts_with("1:1: "));
}

#[test]
fn stats_count_what_the_user_wrote() {
    // `Num`, `,`, `w` and `s`; four rules and one instance.
    assert_eq!((entries::STATS.tokens, entries::STATS.rules), (4, 5));
}

perm_grammar! {
    grammar tally(counts: &mut BTreeMap<String, usize>, step: usize, mut seen: usize, spare: &str);
    skip " ";
    token Word = "[a-z]+";
    rule All -> usize { One* => seen }
    rule One { w:Word => { seen += 1; *counts.entry(w.to_owned()).or_default() += step; } }
}

#[test]
fn actions_see_the_extra_arguments() {
    let mut counts = BTreeMap::new();
    assert_eq!(
        tally::parse("a b a", &mut counts, 10, 100, "").unwrap(),
        103
    );
    assert_eq!(counts, [("a".into(), 20), ("b".into(), 10)].into());
}

pub trait Builder {
    type Node;
    type Error;
    fn leaf(&mut self, text: &str) -> Result<Self::Node, Self::Error>;
    fn branch(&mut self, children: Vec<Self::Node>) -> Self::Node;
}

struct Sum;

impl Builder for Sum {
    type Node = u32;
    type Error = ParseIntError;
    fn leaf(&mut self, text: &str) -> Result<u32, ParseIntError> {
        text.parse()
    }
    fn branch(&mut self, children: Vec<u32>) -> u32 {
        children.iter().sum()
    }
}

perm_grammar! {
    grammar tree<'a, B: Builder + ?Sized>(b: &'a mut B) where B::Node: Send;
    type Error = B::Error;
    skip " ";
    token Word = r"\w+";
    rule Node -> B::Node {
        w:Word => b.leaf(w)?,
        "(" children:Node* ")" => b.branch(children),
        "{" << "l" l:Node || "r" r:Node >> "}" => b.branch(vec![l, r]),
    }
}

perm_grammar! {
    grammar generic<'a, 'input, T, Unused, const N: usize>(
        table: &'a [T; N],
        mut note: impl FnMut(&'input str),
    ) where T: Clone;
    token Digit = "[0-9]";
    rule Pick -> Vec<&'a T> { Entry+ }
    rule Entry -> &'a T { d:Digit => { note(d); &table[d.parse::<usize>()? % N] } }
}

#[test]
fn a_grammar_may_be_generic() {
    assert_eq!(tree::parse("(1 {r 2 l (3 4)})", &mut Sum).unwrap(), 10);
    assert!(failure(tree::parse("(1 x)", &mut Sum)).starts_with("3: action"));

    let mut notes = Vec::new();
    let picked = generic::parse::<_, (), 2>("013", &['a', 'b'], |digit| notes.push(digit));
    assert_eq!(picked.unwrap(), [&'a', &'b', &'b']);
    assert_eq!(notes, ["0", "1", "3"]);
}

#[test]
fn a_grammar_needs_no_token() {
    perm_grammar! { grammar nothing; rule Nothing -> u8 { => 7 } }
    assert_eq!(nothing::parse("").unwrap(), 7);
    assert_eq!(failure(nothing::parse("x")), "0: expected end of input");
}

#[test]
fn an_unused_rule_has_no_say() {
    perm_grammar! {
        grammar spare;
        token Word = "[a-z]+";
        token _Number = "[0-9]+";
        rule Start -> &'input str { Word }
        #[allow(unused)]
        rule Ambiguous { Ambiguous Ambiguous, "word" }
    }
    assert_eq!(spare::parse("word").unwrap(), "word");
}
