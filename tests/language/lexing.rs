//! The items that steer the built-in lexer.

use perm_lr::perm_grammar;

use crate::corpus::failure;

corpus! { reserved_words [default lr1] {
    skip r"\s+";
    skip "#.*";
    reserve "if" "else"i;
    token Name = "[a-zA-Z]+";
    rule Start -> Vec<&'input str> { "let" Name+ }
} {
    assert_eq!(parse("let let # if\n iffy IF").unwrap(), ["let", "iffy", "IF"]);
    assert_eq!(failure(parse("let if")), "4: expected Name");
    assert_eq!(failure(parse("let ELSE")), "4: expected Name");
}}

corpus! { ties_and_words [default lr1] {
    skip " ";
    token Lower = "[a-z]+";
    token Any = "[a-zA-Z]+";
    token Num = "[0-9]+";
    pub rule Tie -> u8 { Any => 4, Lower => 3, "ab"i => 2, "ab" => 1 }
    pub rule In { Lower "in" Lower }
    pub rule Pixels -> &'input str { Num "px" }
} {
    assert_eq!(["ab", "aB", "abc", "aBc"].map(|it| parse_tie(it).unwrap()), [1, 2, 3, 4]);
    assert!(parse_in("x in inside").is_ok() && parse_in("x inside").is_err());
    assert_eq!(parse_pixels("\u{feff}10px").unwrap(), "10");
}}

corpus! { only_what_can_come_is_expected [default lr1] {
    skip " ";
    token Num = "[0-9]+";
    rule Start { "get" Val ";", "put" Val "!", "\n" }
    rule Val { Num }
} {
    assert_eq!(failure(parse("get 4")), "5: expected `;`");
    assert_eq!(failure(parse("")), r"0: expected `\n` `get` `put`");
}}

/// The length of `[==[ … ]==]` at the start of `text`, after any dashes.
fn long_bracket(text: &str) -> Option<usize> {
    let bracket = text.trim_start_matches('-');
    let level = bracket[1..].find('[')?;
    let closing = format!("]{}]", "=".repeat(level));
    text.find(&closing).map(|at| at + closing.len())
}

perm_grammar! {
    grammar long;
    skip " ";
    skip r"--\[=*\[" => super::long_bracket;
    token Long = r"\[=*\[" => long_bracket;
    rule Strings -> Vec<&'input str> { Long* }
}

#[test]
fn a_function_may_find_the_end_of_a_match() {
    let strings = long::parse("[[a]] --[=[ ]] ]=] [=[b]]c]=]").unwrap();
    assert_eq!(strings, ["[[a]]", "[=[b]]c]=]"]);
    assert_eq!(long::parse("[[a]] [=[b]]").unwrap_err().span().start, 6);
}

corpus! { patterns_may_overlap [default] {
    skip " ";
    token Pair = r"\w+:\w+";
    token Hash = "[a-f]{40}";
    rule Token -> (u8, &'input str) { text:Pair => (1, text), text:Hash => (2, text) }
} {
    let hash = "abcdefabcd".repeat(4);
    assert_eq!(parse("é:b").unwrap(), (1, "é:b"));
    assert_eq!(parse(&hash).unwrap(), (2, &*hash));
    assert_eq!(parse(&format!("{hash}:é")).unwrap().0, 1);
}}

corpus! { the_last_whole_match_is_kept [default] {
    rule Dots -> Vec<&'input str> { dots:("." | "...")* => dots }
} {
    assert_eq!(parse("..").unwrap(), [".", "."]);
    assert_eq!(parse(".....").unwrap(), ["...", ".", "."]);
}}

corpus! { long_tokens_and_many_skips_need_no_stack [default] {
    skip r"\s+";
    skip "//.*";
    token Text = r#""([^"\\]|\\.)*""#;
    rule Start -> &'input str { Text }
} {
    let text = format!("\"{}\"", r#"é\"a"#.repeat(1_000_000));
    assert_eq!(parse(&text).unwrap().len(), 5_000_002);
    assert_eq!(parse(&("// c\n".repeat(1_000_000) + "\"a\"")).unwrap(), "\"a\"");
}}

corpus! { a_pattern_may_look_at_the_next_character [default] {
    token Float = r"[0-9]+\.([0-9]+|(?![.a-z]))";
    token Int = "[0-9]+";
    token Name = "[a-z]+";
    rule Parts -> Vec<&'input str> { parts:(Float | Int | Name | "." | ".." | "+")* => parts }
} {
    assert_eq!(parse("0..9").unwrap(), ["0", "..", "9"]);
    assert_eq!(parse("1.max").unwrap(), ["1", ".", "max"]);
    assert_eq!(parse("1.+2.5+3.").unwrap(), ["1.", "+", "2.5", "+", "3."]);
}}

corpus! { a_lazy_pattern_stops_at_its_first_match [default] {
    skip " ";
    skip r"(?s)/\*.*?\*/";
    token Tag = "<.+?>";
    token Field = "=.*?(?=;)";
    rule Parts -> Vec<&'input str> { parts:(Tag | Field | ";")* => parts }
} {
    assert_eq!(parse("<a> /* <b>\n */ <>> /***/ =é;;").unwrap(), ["<a>", "<>>", "=é", ";", ";"]);
    assert_eq!(parse("<a> =b").unwrap_err().span().start, 4);
}}

corpus! { a_quoted_key_matches_each_spelling [default] {
    token Text = r#""([^"\\]|\\.)*""#;
    rule Keys -> (Option<&'input str>, bool) {
        << debug:"debug"q? || path:"a/b"q? || Text* >> % "," => (debug, path.is_some()),
    }
} {
    assert_eq!(parse(r#""a\/b","d\u0065bug""#).unwrap(), (Some(r#""d\u0065bug""#), true));
    assert_eq!(parse(r#""d\u0045bug","a\\/b""#).unwrap(), (None, false));
    let twice = parse(r#""debug","d\u0065bug""#).unwrap_err();
    assert!(matches!(twice.kind(), perm_lr::ErrorKind::Duplicate { .. }));
}}
