use perm_lr::perm_grammar;

use crate::{agreed, server, unexpected};

#[test]
fn a_seen_element_is_not_expected() {
    let error = server::fails("server { host a port 1 7 }");
    assert_eq!(unexpected(&error), (Some("7"), vec!["`tag`", "`}`"]));
    assert_eq!(error.span(), 23..24);
}

#[test]
fn the_end_of_an_incomplete_phrase_is_not_expected() {
    let error = server::fails("server { tag a ");
    assert_eq!(
        unexpected(&error),
        (None, vec!["`host`", "`port`", "`tag`"])
    );
    assert_eq!(error.span(), 15..15);
}

#[test]
fn the_end_of_the_input_can_be_expected() {
    let error = server::fails("server { host a } server");
    assert_eq!(
        error.to_string(),
        "1:19: unexpected `server`, expected end of input"
    );
    assert_eq!(
        server::fails("").to_string(),
        "1:1: unexpected end of input, expected `server`"
    );
}

macro_rules! commands {
    ($($algorithm:ident)*) => {$(
        perm_grammar! {
            #[algorithm($algorithm)]
            grammar $algorithm;
            skip " ";
            token Num = "[0-9]+";
            rule Command { "get" Val ";" => (), "put" Val "!" => () }
            rule Val { Num => () }
        }
    )*};
}
commands!(lr0 slr lalr lr1);

#[test]
fn merged_states_add_nothing_to_what_is_expected() {
    for (input, found) in [
        ("get 4", None),
        ("get 4 !", Some("!")),
        ("get 4 55", Some("55")),
    ] {
        let parsers = [lr0::parse, slr::parse, lalr::parse, lr1::parse];
        let error = agreed(parsers.map(|parse| parse(input).err()));
        assert_eq!(unexpected(&error), (found, vec!["`;`"]));
    }
}

perm_grammar! {
    #[algorithm(lalr)]
    grammar sums;
    skip " ";
    token Num = "[0-9]+";
    nonassoc "==";
    left "+";
    rule E { Num Unit => (), E "==" E => (), E "+" E => (), "(" E ")" => () }
    rule Unit { => (), "px" => () }
}

#[test]
fn reductions_on_a_wrong_token_take_nothing_from_what_is_expected() {
    let error = sums::parse("1 + 2 )").unwrap_err();
    assert_eq!(
        unexpected(&error).1,
        ["`+`", "`==`", "`px`", "end of input"]
    );
}

#[test]
fn precedence_limits_what_is_expected() {
    let error = sums::parse("(1 == 2px == 3)").unwrap_err();
    assert_eq!(unexpected(&error), (Some("=="), vec!["`)`", "`+`"]));
}

perm_grammar! {
    grammar two_ways;
    skip " ";
    rule Top { "x" Tail "1" => (), Tail "2" => () }
    rule Tail { "x"? "y" => () }
}

#[test]
fn two_ways_through_one_arm_may_end_together() {
    assert_eq!(
        unexpected(&two_ways::parse("x y").unwrap_err()).1,
        ["`1`", "`2`"]
    );
    for input in ["x y 1 y", "x y 2 y"] {
        assert_eq!(two_ways::parse(input).unwrap_err().span(), 6..7);
    }
}

perm_grammar! {
    grammar lines;
    skip r"[ \n]+";
    token Word = "[a-z]+";
    token Num = r"[0-9]+(\.[0-9]+)?";
    token Str = r#""[^"]*""#;
    token Rest = r"[^ \n][^\n]*";
    rule File { Line* => () }
    rule Line { "colour" Word => (), "size" Num => (), "say" Str => (), "<=>" => (), "#" Rest => () }
    pub rule Words { Word+ => () }
}

#[test]
fn found_is_a_whole_word_or_token_even_if_no_candidate() {
    for (input, found) in [
        ("colour 12.5 size 1", "12.5"),
        ("size \"a b\" size 1", "\"a b\""),
        ("size <=> size 1", "<=>"),
        ("size big_2;and more", "big_2"),
        ("sizeable 1", "sizeable"),
        ("size größe 1", "größe"),
        ("size e\u{301}t 1", "e\u{301}t"),
        ("size ?? 1", "?"),
    ] {
        let error = lines::parse(input).unwrap_err();
        assert_eq!(unexpected(&error).0, Some(found));
        assert_eq!(&input[error.span()], found);
    }
}

#[test]
fn a_span_holds_whole_characters() {
    let error = lines::parse_words("ab€").unwrap_err();
    assert_eq!(error.span(), 2..5);
    assert_eq!(
        error.to_string(),
        "1:3: unexpected `€`, expected Word or end of input"
    );
}

#[test]
fn a_near_miss_gets_a_suggestion() {
    let hint = |input| {
        let message = lines::parse(input).unwrap_err().to_string();
        message.split_once("; ").map(|(_, hint)| hint.to_owned())
    };
    assert_eq!(hint("color red").unwrap(), "did you mean `colour`?");
    assert_eq!(hint("szie 1").unwrap(), "did you mean `size`?");
    assert_eq!(hint("SAY 1").unwrap(), "did you mean `say`?");
    assert_eq!(hint("shape 1"), None);
    assert_eq!(hint("size szie"), None);
    assert_eq!(hint("%"), None);
}

perm_grammar! {
    grammar letters;
    rule Letter {
        ("a" | "b" | "c" | "d" | "e" | "f" | "g" | "h" | "i" | "j" | "k" | "l" | "m" | "n" | "o") => ()
    }
}

#[test]
fn a_long_list_is_cut_in_the_message_only() {
    let error = letters::parse("z").unwrap_err();
    assert!(error.to_string().ends_with("`k`, `l` or 3 more"), "{error}");
    assert_eq!(unexpected(&error).1.len(), 15);
}

perm_grammar! {
    grammar greeting;
    rule Greeting { "привет" => () }
}

#[test]
fn letter_case_is_no_slip_beyond_ascii_either() {
    let message = greeting::parse("ПРИВЕТ").unwrap_err().to_string();
    assert!(message.ends_with("did you mean `привет`?"), "{message}");
}
