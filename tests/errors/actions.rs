use std::error::Error;
use std::num::ParseIntError;

use perm_lr::{ErrorKind, ParseError, perm_grammar};

use crate::server;

#[test]
fn an_actions_error_has_the_arms_span() {
    let error = server::fails("server { port  99999  host a }");
    assert_eq!(error.span(), 15..20);
    assert_eq!(
        error.to_string(),
        "1:16: number too large to fit in target type"
    );
    let ErrorKind::Action(cause) = error.into_kind() else {
        panic!("not an action's error");
    };
    assert!(cause.is::<ParseIntError>());
}

both_trackings!(checked {
    skip " ";
    rule Top { Pair ";" => (), "[" << First || "a" "b" >> "]" => () }
    rule Pair { << "x" || "y" >> => Err("no pairs")? }
    rule First { "a" => Err("no firsts")? }
});

#[test]
fn tracking_does_not_choose_between_an_action_and_the_token_after_it() {
    assert_eq!(checked::fails("y x ;").to_string(), "1:1: no pairs");
    assert_eq!(checked::fails("y x ?").span(), 4..5);
    assert_eq!(checked::fails("y x").span(), 3..3);
    assert_eq!(checked::fails("[ a b a ]").to_string(), "1:7: no firsts");
    assert_eq!(checked::fails("[ a b a ?").span(), 8..9);
    assert_eq!(server::fails("server { port 99999 ?").span(), 14..19);
}

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("no\nzeros")]
pub struct Zero;

perm_grammar! {
    grammar digits;
    type Error = Zero;
    rule Digits { Digit+ => () }
    rule Digit { "1" => (), "0" => Err(Zero)? }
}

#[test]
fn the_message_stays_on_one_line() {
    assert_eq!(
        digits::parse("1101").unwrap_err().to_string(),
        r"1:3: no\nzeros"
    );
}

#[test]
fn an_action_fails_before_a_later_syntax_error() {
    assert_eq!(
        digits::parse("101x").unwrap_err().into_kind(),
        ErrorKind::Action(Zero)
    );
}

#[test]
fn errors_convert_by_question_mark_and_outlive_the_input() {
    fn convert<T: From<ParseError> + From<ParseError<Zero>>>(own: bool) -> Result<(), T> {
        let input = String::from("0");
        if own {
            digits::parse(&input)?;
        }
        Err(server::fails(&input))?
    }
    let unexpected = "1:1: unexpected `0`, expected `server`";
    for (own, message) in [(false, unexpected), (true, r"1:1: no\nzeros")] {
        assert_eq!(
            convert::<Box<dyn Error>>(own).unwrap_err().to_string(),
            message
        );
        let sendable = convert::<Box<dyn Error + Send + Sync>>(own);
        assert_eq!(sendable.unwrap_err().to_string(), message);
        assert_eq!(
            convert::<anyhow::Error>(own).unwrap_err().to_string(),
            message
        );
    }
}

#[test]
fn an_error_takes_one_word_of_a_result() {
    assert_eq!(size_of::<Result<(), ParseError>>(), size_of::<usize>());
}
