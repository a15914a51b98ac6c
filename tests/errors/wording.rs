//! A message quotes the input and the grammar's literals, never a binding.

use perm_lr::{ErrorKind, perm_grammar};

use crate::{duplicate, missing};

both_trackings!(function {
    skip r"\s+";
    token Num = "[0-9]+";
    rule Options {
        << _vol:("stable" | "immutable")? || ("not" "null")? || ("not" "deferrable")? || "strict"i?
            || _cost:Num? || ("key"q ":" Num)? || ("arg" Num){0,2} >> ";" => ()
    }
});

#[test]
fn two_spellings_of_one_element_conflict() {
    let error = function::fails("immutable stable;");
    assert_eq!(
        error.to_string(),
        "1:11: `stable` conflicts with `immutable`, given at 1:1"
    );
    assert_eq!(duplicate(&error), ("_vol", 0, 10));
    assert_eq!(
        function::fails("12 strict 1;").to_string(),
        "1:11: `1` conflicts with `12`, given at 1:1"
    );
}

#[test]
fn one_spelling_twice_is_a_duplicate_of_what_the_input_says() {
    let said = |input| function::fails(input).to_string();
    assert_eq!(
        said("stable stable;"),
        "1:8: duplicate `stable`, first given at 1:1"
    );
    assert_eq!(said("7 7;"), "1:3: duplicate `7`, first given at 1:1");
    assert_eq!(
        said("strict STRICT;"),
        "1:8: duplicate `STRICT`, first given at 1:1"
    );
    assert_eq!(
        said(r#""k\u0065y":1 "key":2;"#),
        r#"1:14: duplicate `"key"`, first given at 1:1"#
    );
    assert_eq!(
        said("arg 1 arg 2 arg 3;"),
        "1:13: duplicate `arg`, first given at 1:1; it may come 2 times"
    );
}

#[test]
fn elements_that_start_alike_are_quoted_until_they_differ() {
    let error = function::fails("not  null not null;");
    assert_eq!(
        error.to_string(),
        "1:11: duplicate `not null`, first given at 1:1"
    );
    assert_eq!(duplicate(&error), ("`not`", 0, 10));
    let error = function::fails("not null not deferrable not deferrable;");
    assert_eq!(
        error.to_string(),
        "1:25: duplicate `not deferrable`, first given at 1:10"
    );
}

perm_grammar! {
    grammar shadow;
    skip " ";
    token N = "[0-9]+";
    rule Pair { << N N? || "inset"? >> }
    pub rule Four { << (N{2,4}) || "inset"? >> }
    pub rule Tail { << "a" ("a" "b")? || "z"? >> }
}

#[test]
fn a_token_that_continues_its_element_is_no_duplicate() {
    let start = |result: Result<(), perm_lr::ParseError>| result.unwrap_err().span().start;
    assert_eq!(start(shadow::parse("1 2 3")), 4);
    assert_eq!(start(shadow::parse("inset 1 2 3")), 10);
    assert_eq!(start(shadow::parse("1 inset 3")), 8);
    assert_eq!(start(shadow::parse_four("1 2 3 4 5")), 8);
    assert_eq!(start(shadow::parse_tail("a a b a")), 6);
}

both_trackings!(request {
    skip " ";
    token Num = "[0-9]+";
    token Path = "/[a-z]*";
    rule Request {
        "1" << _method:("get" | "put") || "now"? >> ";" => (),
        "2" << _method:Method || _path:Path || _size:Size >> ";" => (),
        "3" << "not" "null" || Not["empty"] || ("to" Num){2} >> ";" => (),
    }
    rule Method { "get", "put", "post" }
    rule Size { Num, "auto" }
    rule Not[X] { "not" X }
});

#[test]
fn a_missing_element_is_named_by_how_it_starts() {
    let error = request::fails("1 now;");
    assert_eq!(error.to_string(), "1:6: missing `get` or `put`");
    assert_eq!(missing(&error).0, ["_method"]);
    assert_eq!(
        request::fails("2;").to_string(),
        "1:2: missing (`get`, `put` or `post`), Path and Size"
    );
    assert_eq!(
        request::fails("3 not null to 1;").to_string(),
        "1:16: missing `not empty` and `to` (needed 2 times)"
    );
}

both_trackings!(unit {
    skip r"\s+";
    token Key = "[A-Za-z]+";
    rule Unit { "[" << "Type" "=" Value || ("User" "=" Value)? || Other* >> "]" }
    rule Other { Key "=" Value }
    rule Value { Key, "(" << ("Type" "=" Key)? || Other* >> ")" }
});

#[test]
fn a_word_that_a_catch_all_took_may_be_the_missing_element() {
    let input = "[User=a\nTpye=b\nNice=c]";
    let error = unit::fails(input);
    assert_eq!(
        error.to_string(),
        "3:7: missing `Type`; is `Tpye` at 2:1 meant to be `Type`?"
    );
    assert_eq!(missing(&error), (vec!["`Type`"], 21));
    assert!(
        error
            .render(input)
            .contains("2 | Tpye=b\n  | ---- perhaps misspelt\n")
    );
    let moved = error.relocate(&format!("\n{input}"), |span| span.start + 1..span.end + 1);
    assert!(moved.to_string().contains("`Tpye` at 3:1"));
    assert!(
        unit::fails("[type=b]")
            .to_string()
            .contains("`type` at 1:2")
    );
}

#[test]
fn no_other_word_is() {
    for input in [
        "[Nice=Tpye]",
        "[Nice=(Tpye=a)]",
        "[Uesr=a]",
        "[Nice=a] Tpye",
    ] {
        assert!(
            unit::fails(input).to_string().ends_with("missing `Type`"),
            "{input}"
        );
    }
}

perm_grammar! {
    grammar loose;
    skip r"\s+";
    token Str = r#""[a-z_]*""#;
    token Line = "[A-Za-z]+=[a-z]*";
    rule Objects { Object* }
    rule Object { "{" << "max_size"q ":" Str || (Str ":" Str)* >> % "," "}" }
    pub rule Lines { << "Type=simple" || Line* >> ";", "!" << "Kind=" || Line* >> }
}

#[test]
fn the_word_may_be_quoted_or_part_of_a_line() {
    let error =
        loose::parse(r#"{"max_szie":"","max_size":""} {"a":"b", "max_sise":"c"}"#).unwrap_err();
    assert!(
        error
            .to_string()
            .ends_with(r#"is `"max_sise"` at 1:41 meant to be `"max_size"`?"#),
        "{error}"
    );
    let error = loose::parse_lines("! A=b Knid=c").unwrap_err();
    assert!(
        error
            .to_string()
            .ends_with("is `Knid` at 1:7 meant to be `Kind=`?"),
        "{error}"
    );
    assert!(matches!(error.kind(), ErrorKind::Missing { .. }));
}

perm_grammar! {
    grammar events;
    skip " ";
    token Word = "[a-z]+";
    #[label = "a number"]
    token Num = "[0-9]+";
    rule Event {
        << "event" "=" "login" || "user" "=" Word || ..Common >> ";",
        << "event" "=" "upload" || ("size" "=" Size){1,2} || ..Common >> ";",
    }
    rule Common { << (Word "=" (Word | Num))* >> }
    #[label = "a size"]
    rule Size { Num, "any" }
}

#[test]
fn a_union_with_a_late_tag_has_the_same_words() {
    let said = |input| events::parse(input).unwrap_err().to_string();
    for (input, words) in [
        (
            "zone=big uesr=ada event=login;",
            "`uesr` at 1:10 meant to be `user`?",
        ),
        (
            "size=1 size=2 size=3 event=upload;",
            "1:15: duplicate `size`, first given at 1:1",
        ),
        ("size=1 size=2 size=3 event=upload;", "it may come 2 times"),
        ("size=? event=upload;", "1:6: unexpected `?`"),
        ("size=big event=upload;", "expected a size"),
    ] {
        assert!(said(input).contains(words), "{}", said(input));
    }
}
