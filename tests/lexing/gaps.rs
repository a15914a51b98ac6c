//! `#[skip]` before a rule.

use perm_lr::{ErrorKind, ParseError, perm_grammar};

#[derive(Debug, PartialEq)]
pub enum Part<'a> {
    Text(&'a str),
    Hole(Vec<Term<'a>>),
}

#[derive(Debug, PartialEq)]
pub enum Term<'a> {
    Name(&'a str),
    Quoted(Vec<Part<'a>>),
    Call(&'a str, Vec<Term<'a>>),
    Group(Vec<Term<'a>>),
}

use Part::{Hole, Text};
use Term::{Call, Group, Name, Quoted};

perm_grammar! {
    grammar terms;

    skip r"\s+";
    skip r"#[^\n]*";
    skip r"(?s)/\*.*?\*/";
    reserve "let";
    token Id = "[a-z]+";
    token Plain = r#"[^"$]+"#;

    rule Terms -> Vec<Term<'input>> { Term* }
    rule Term -> Term<'input> {
        name:Id => Name(name),
        parts:String => Quoted(parts),
        terms:Arguments => Group(terms),
        Invocation,
    }
    #[skip()]
    rule Invocation -> Term<'input> { name:Id terms:Arguments => Call(name, terms) }
    #[skip(default)]
    rule Arguments -> Vec<Term<'input>> { "(" Terms ")" }

    #[skip()]
    rule String -> Vec<Part<'input>> { "\"" parts:Part* "\"" => parts }
    rule Part -> Part<'input> { text:Plain => Text(text), terms:Braces => Hole(terms) }
    #[skip(default)]
    rule Braces -> Vec<Term<'input>> { "${" Terms "}" }
}

#[track_caller]
fn message<T: std::fmt::Debug>(result: Result<T, ParseError>) -> String {
    result.unwrap_err().to_string()
}

#[test]
fn a_comment_does_not_start_in_a_string() {
    assert_eq!(
        terms::parse("\"#a\"\n\"#b\" #c").unwrap(),
        [Quoted(vec![Text("#a")]), Quoted(vec![Text("#b")])]
    );
    assert_eq!(
        terms::parse(r#""/* ${x} */""#).unwrap(),
        [Quoted(vec![
            Text("/* "),
            Hole(vec![Name("x")]),
            Text(" */")
        ])]
    );
}

#[test]
fn a_hole_skips_again_up_to_its_end() {
    let inner = Quoted(vec![Text(" "), Hole(vec![Name("b")]), Text(" ")]);
    assert_eq!(
        terms::parse(r#"" ${ a /* " */ " ${ b } " } ""#).unwrap(),
        [Quoted(vec![
            Text(" "),
            Hole(vec![Name("a"), inner]),
            Text(" ")
        ])]
    );
}

#[test]
fn a_reserved_word_is_text_in_a_string_and_reserved_in_a_hole() {
    assert_eq!(
        terms::parse(r#""let""#).unwrap(),
        [Quoted(vec![Text("let")])]
    );
    assert_eq!(terms::parse(r#""${let}""#).unwrap_err().span(), 3..6);
    assert_eq!(terms::parse("let(a)").unwrap_err().span(), 0..3);
}

#[test]
fn a_token_continues_the_rule_only_without_a_gap() {
    let x = || vec![Name("x")];
    assert_eq!(terms::parse("f( x )").unwrap(), [Call("f", x())]);
    assert_eq!(terms::parse("f (x)").unwrap(), [Name("f"), Group(x())]);
    assert_eq!(terms::parse("f/**/(x)").unwrap(), [Name("f"), Group(x())]);
    assert_eq!(
        terms::parse("f(x)(x)").unwrap(),
        [Call("f", x()), Group(x())]
    );
}

#[test]
fn a_token_is_expected_once_whatever_its_gaps() {
    assert_eq!(
        message(terms::parse("f)")),
        "1:2: unexpected `)`, expected Id, `(`, `\"` or end of input"
    );
    assert_eq!(
        message(terms::parse("\"a")),
        "1:3: unexpected end of input, expected Plain, `\"` or `${`"
    );
}

perm_grammar! {
    grammar literals;

    skip r"\s+";
    skip r"//[^\n]*";
    token Body = "'[^']*'";
    token Digits = "[0-9]+";
    token Id = "[a-z]+";

    pub rule Strings -> Vec<(bool, bool, &'input str)> { Prefixed* %% ";" }
    #[skip()]
    rule Prefixed -> (bool, bool, &'input str) {
        << raw:"r"? || bytes:"b"? >> body:Body => (raw.is_some(), bytes.is_some(), body)
    }

    pub rule Numbers -> Vec<i64> { Number* }
    #[skip()]
    rule Number -> i64 { sign:Sign digits:Digits "k"? => sign * digits.parse::<i64>()? }
    rule Sign -> i64 { "-" => -1, => 1 }

    pub rule Paths -> Vec<Vec<&'input str>> { Touching[Id+ % "/"]* %% ";" }
    #[skip()]
    rule Touching[T] -> T { T }

    pub rule Flag -> &'input str { Short, "v" Id }
    #[skip()]
    rule Short -> &'input str { "v" Digits, "v" "=" Id }
}

#[test]
fn a_prefix_touches_its_string_in_any_order() {
    assert_eq!(
        literals::parse(" rb'x'; br'y' ; b'' ; 'z'").unwrap(),
        [
            (true, true, "'x'"),
            (true, true, "'y'"),
            (false, true, "''"),
            (false, false, "'z'")
        ]
    );
    assert_eq!(
        message(literals::parse("rb 'x'")),
        "1:3: unexpected ` `, expected Body"
    );
    assert_eq!(
        message(literals::parse("r b'x'")),
        "1:2: unexpected ` `, expected Body or `b`"
    );
    assert_eq!(
        message(literals::parse("rbr'x'")),
        "1:3: duplicate `r`, first given at 1:1"
    );
}

#[test]
fn the_gap_after_an_empty_rule_comes_from_outside() {
    assert_eq!(
        literals::parse_numbers(" 1 -2-3k4 5").unwrap(),
        [1, -2, -3, 4, 5]
    );
    assert_eq!(
        message(literals::parse_numbers("1 - 2")),
        "1:4: unexpected ` `, expected Digits"
    );
}

#[test]
fn a_template_gives_its_gap_to_its_argument() {
    assert_eq!(
        literals::parse_paths("a/b ; c").unwrap(),
        [vec!["a", "b"], vec!["c"]]
    );
    assert_eq!(literals::parse_paths("a/ b").unwrap_err().span(), 2..3);
}

#[test]
fn a_token_that_would_continue_gives_way_to_a_comment_that_it_opens() {
    assert_eq!(
        literals::parse_paths("a/b// c\n;d").unwrap(),
        [vec!["a", "b"], vec!["d"]]
    );
}

#[test]
fn a_token_that_may_come_only_without_the_gap_is_not_expected_after_it() {
    assert_eq!(
        message(literals::parse_paths("a /b")),
        "1:3: unexpected `/`, expected `;` or end of input; it could come without the text skipped before it"
    );
}

#[test]
fn a_word_is_split_only_by_the_rule_without_gaps() {
    for (text, value) in [("v1", "1"), ("v=x", "x"), ("v x", "x")] {
        assert_eq!(literals::parse_flag(text).unwrap(), value);
    }
    assert!(literals::parse_flag("vx").is_err() && literals::parse_flag("v 1").is_err());
}

perm_grammar! {
    grammar template;

    skip " +";
    skip "#.*";
    skip r"/\*.*?\*/";
    reserve "if";
    token Plain = "[^{]+";
    token Id = "[a-z]+";

    #[skip()]
    rule Page -> Vec<&'input str> { (Plain | Variable)* }
    #[skip(default)]
    rule Variable -> &'input str { "{" Id "}" }
}

#[test]
fn nothing_is_reserved_at_the_start_of_a_rule_without_gaps() {
    assert_eq!(template::parse("if").unwrap(), ["if"]);
    assert_eq!(
        template::parse(" { a } { b } ").unwrap(),
        [" ", "a", " ", "b", " "]
    );
    assert!(template::parse("{ if }").is_err());
}

#[test]
fn text_that_starts_like_a_comment_is_text() {
    assert_eq!(
        template::parse("# {a}# {b}").unwrap(),
        ["# ", "a", "# ", "b"]
    );
    assert_eq!(
        template::parse("/*{a}/*{b /**/}*/").unwrap(),
        ["/*", "a", "/*", "b", "*/"]
    );
}

perm_grammar! {
    grammar setting;
    skip " +";
    token Word = "[a-z]+";

    #[skip()]
    rule Setting -> &'input str { "on" ":" Word => "the literal", word:Word "=" Word => word }
}

#[test]
fn a_literal_beats_a_pattern_at_the_start_of_a_rule_without_gaps() {
    for text in ["on:a", " on:a"] {
        assert_eq!(setting::parse(text).unwrap(), "the literal");
    }
    assert_eq!(setting::parse("only=a").unwrap(), "only");
}

perm_grammar! {
    grammar script;

    skip r"\s+";
    token Word = "[a-z]+";

    #[skip(r"[ \t]+")]
    rule Lines -> Vec<Vec<&'input str>> { Line+ %% ("\n"+) }
    rule Line -> Vec<&'input str> { Word+, Bracketed }
    #[skip(default)]
    rule Bracketed -> Vec<&'input str> { "(" Word* ")" }
}

#[test]
fn a_line_end_is_not_lost_to_the_white_space_that_could_follow_the_rule() {
    assert_eq!(
        script::parse("\n a b\n\n  (c\n d) \n\te\n\n ").unwrap(),
        [vec!["a", "b"], vec!["c", "d"], vec!["e"]]
    );
    let steps =
        |lines| crate::steps(|| _ = script::parse(&format!("a{}", "\n".repeat(lines))).unwrap());
    assert!(steps(40_000) < 12 * steps(4_000));
}

perm_grammar! {
    grammar guarded;

    skip " +";
    token Word = "[a-z]+";

    rule Test -> &'input str { "+" "no" Word, "-" Prefix word:Word => word }
    #[skip()]
    rule Prefix { "no" }
}

#[test]
fn a_rule_of_one_token_lets_it_split_a_word() {
    assert_eq!(guarded::parse("- nofollow").unwrap(), "follow");
    assert!(guarded::parse("+ nofollow").is_err());
}

#[derive(Debug, PartialEq)]
pub enum Event<'a> {
    Login(&'a str),
    Upload(u32),
}

perm_grammar! {
    grammar log;

    skip r"\s+";
    skip r"#[^\n]*";
    token Word = "[a-z]+";
    token Count = "[0-9]+";
    token Any = r"[^\s=]+";

    rule Log -> Vec<Event<'input>> { Line* }

    #[skip(r"[ \t]+", r"\\\n")]
    rule Line -> Event<'input> { Event ("\n" | EOF) }
    rule Event -> Event<'input> {
        << Field["event", "login"] || user:Field["user", Word] || Field[Word, Any]* >> => Event::Login(user),
        << Field["event", "upload"] || size:Field["size", Count] || Field[Word, Any]* >> => Event::Upload(size.parse()?),
    }
    #[skip()]
    rule Field[Key, Value] -> Value { Key "=" value:Value => value }
}

#[test]
fn a_tagged_union_is_read_line_by_line() {
    let text = "# a comment\n\n  size=big user=ada \\\n event=login\n\tevent=upload user=1 size=2 ";
    assert_eq!(
        log::parse(text).unwrap(),
        [Event::Login("ada"), Event::Upload(2)]
    );
}

#[test]
fn a_line_ends_its_record() {
    let error = log::parse("event=login\nuser=ada\n").unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Missing { elements, .. } if elements == &["`user`"]));
    assert_eq!(error.span(), 11..12);
    assert_eq!(
        message(log::parse("user=a user=b event=login")),
        "1:8: duplicate `user`, first given at 1:1 (by the tag `event=login` at 1:15)"
    );
    assert_eq!(
        message(log::parse("event=login user =ada")),
        "1:17: unexpected ` `, expected `=`"
    );
}

perm_grammar! {
    grammar commands;

    skip r"\s+";
    skip r"/\*[^*]*\*/";
    token Word = "[a-z]+";

    rule Script -> Vec<Vec<&'input str>> { Command* }
    #[skip(" +")]
    rule Command -> Vec<&'input str> { Word+ }

    #[skip(default, ",")]
    pub rule Loose -> Vec<&'input str> { Word+ }
}

#[test]
fn a_rule_goes_on_while_its_own_gap_allows() {
    assert_eq!(
        commands::parse("a b  c \n d e/**/f").unwrap(),
        [vec!["a", "b", "c"], vec!["d", "e"], vec!["f"]]
    );
}

#[test]
fn patterns_can_add_to_the_default() {
    assert_eq!(
        commands::parse_loose(" a,, b/**/c ").unwrap(),
        ["a", "b", "c"]
    );
    assert!(commands::parse_loose(",a").is_err() && commands::parse_loose("a,").is_err());
}

perm_grammar! {
    grammar overtaken;

    skip r"[ \n]+";

    rule All { Lines* }
    #[skip(" ")]
    rule Lines { "x" "\n"* }
}

#[test]
fn skipping_that_a_token_overtakes_is_not_done_again_and_again() {
    let steps = |lines: usize| {
        let text = format!("x{}", " \n".repeat(lines));
        crate::steps(|| overtaken::parse(&text).unwrap())
    };
    assert!(steps(40_000) < 12 * steps(4_000));
}

perm_grammar! {
    grammar alike;

    skip r"\s+";
    token Word = "[a-z]+";

    rule Item -> String { Url, Pair, Line, Spaced, Tight }
    rule Key -> String { word:Word => word.to_uppercase() }

    #[skip()]
    rule Url -> String { scheme:Key ":" "/" "/" host:Word => format!("{scheme} at {host}") }
    rule Pair -> String { key:Key ":" root:"/"? value:Word => format!("{key} {root:?} {value}") }

    #[skip(" +")]
    rule Line -> String { "#" << a:Word || "!"? >> ";" => format!("line {a}") }
    rule Spaced -> String { "#" a:Word "=" b:Word => format!("{a} is {b}"), "-" "-" => "two".into() }
    #[skip()]
    rule Tight -> String { "-" "-" => "one".into() }
}

#[test]
fn rules_with_different_gaps_may_start_alike() {
    for (text, value) in [
        ("a://b", "A at b"),
        ("a:b", "A None b"),
        ("a:/b", "A Some(\"/\") b"),
        ("a : / b", "A Some(\"/\") b"),
        ("# a ;", "line a"),
        ("# a = b", "a is b"),
        ("#\na\n=b", "a is b"),
    ] {
        assert_eq!(alike::parse(text).unwrap(), value);
    }
    for text in ["a ://b", "a:/ /b", "#\na;"] {
        assert!(alike::parse(text).is_err(), "{text}");
    }
}

#[test]
fn where_only_the_gap_tells_two_rules_apart_the_narrower_wins() {
    assert_eq!(
        ["--", "- -"].map(|it| alike::parse(it).unwrap()),
        ["one", "two"]
    );
}
