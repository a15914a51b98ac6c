//! `is_incomplete`: whether more text could make the input valid.

use perm_lr::perm_grammar;

fn block_comment(rest: &str) -> Option<usize> {
    Some(rest[2..].find("*/")? + 4)
}

perm_grammar! {
    grammar values;
    skip r"\s+";
    skip r"/\*" => block_comment;
    token Number = r"[0-9]+(\.[0-9]+)?";
    token Text = r#""[^"\n]*""#;
    rule Value { "null", Byte => (), Text => (), "[" Value* % "," "]" => (), "{" Options "}" }
    rule Byte -> u8 { "#" n:Number => n.parse()? }
    rule Options { << "width" || "wide"? || "café"q? >> % "," }
}

#[test]
fn the_start_of_a_valid_input_is_incomplete() {
    let starts = [
        "",
        " ",
        "[1",
        "[",
        "[null,",
        "[nu",
        "\"abc",
        "[#1.",
        "null /",
        "null /* a *",
        "{",
        "{wid",
        "{wide",
        "{wide,wid",
        "{\"caf\\u00",
    ];
    for text in starts {
        let error = values::parse(text).unwrap_err();
        assert_eq!(error.is_incomplete(), text != "[1", "{text}: {error}");
    }
}

#[test]
fn no_other_error_is() {
    let wrong = [
        "[nu]",
        "[nu ",
        "\"abc\n",
        "null nu",
        "null \"",
        "[#1.x",
        "{wide}",
        "{wide,wide",
        "{width,widt",
        "{\"caf\\x",
        "{\"caf\\u01",
        "{\"café\\",
        "#256",
    ];
    for text in wrong {
        let error = values::parse(text).unwrap_err();
        assert!(!error.is_incomplete(), "{text}: {error}");
    }
}

perm_grammar! {
    grammar own;
    type Token = char;
    token "(" = '(';
    token ")" = ')';
    rule Nest { "(" Nest? ")" => () }
}

#[test]
fn tokens_of_the_users_own_are_incomplete_where_they_run_out() {
    assert!(own::parse("(()".chars()).unwrap_err().is_incomplete());
    assert!(!own::parse("())".chars()).unwrap_err().is_incomplete());
}

perm_grammar! {
    grammar ranges;
    token Integer = "[0-9]+";
    token Real = r"[0-9]+\.(?![.])";
    rule Top { << Real || (Integer ".." Integer)? >> % "," => () }
}

#[test]
fn more_text_can_undo_a_token_that_hides_the_right_one() {
    assert!(ranges::parse("1.,2..3").is_ok());
    assert!(ranges::parse("1.,2.").unwrap_err().is_incomplete());
    assert!(!ranges::parse("1.,2.,").unwrap_err().is_incomplete());
}

perm_grammar! {
    grammar merged;
    skip " ";
    token Letters = "[a-i]+";
    rule Top { "#" Arrows Letters => (), "=" Arrows "in" => () }
    rule Arrows { ">"+ => () }
}

#[test]
fn a_keyword_of_another_place_hides_nothing() {
    assert!(merged::parse("= > i").unwrap_err().is_incomplete());
    assert!(!merged::parse("# > in").unwrap_err().is_incomplete());
}
