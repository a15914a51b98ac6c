//! What an action's error says of its place and its cause.

use std::collections::HashSet;
use std::error::Error;
use std::num::ParseIntError;
use std::ops::Range;

use perm_lr::{ErrorKind, Located, ParseError, at, perm_grammar};

type Boxed = Box<dyn Error + Send + Sync>;

fn note_key(keys: &mut HashSet<String>, key: &str, span: Range<usize>) -> Result<(), Boxed> {
    if keys.insert(key.to_owned()) {
        return Ok(());
    }
    Err(at(span, "this key is given twice"))
}

#[derive(Debug, thiserror::Error)]
#[error("bad size")]
pub struct BadSize(#[source] ParseIntError);

/// The same grammar and the same tests on each back end.
macro_rules! settings {
    ($code:ident) => {
        mod $code {
            use super::*;

            perm_grammar! {
                #[code($code)]
                #[generate(prefix, stream, recover)]
                grammar settings(keys: &mut HashSet<String>);
                skip r"\s+";
                token Word = r"\p{L}+";
                token Num = "[0-9]+";
                rule Block { "{" Setting* "}" => () }
                rule Setting {
                    "set" key:Word ";" => note_key(keys, key, span!(key))?,
                    "port" n:Num ";" => _ = n.parse::<u8>().map_err(|error| at(span!(n), error))?,
                    "size" n:Num ";" => _ = n.parse::<u8>().map_err(BadSize)?,
                    "both" n:Num ";" => {
                        n.parse::<u8>().map_err(|error| at(span!(), at(span!(n), BadSize(error))))?;
                    }
                    "first" ";" => Err(at(0..1, "see the start"))?,
                    "far" ";" => Err(at(usize::MAX - 1..usize::MAX, "nowhere"))?,
                }
            }

            fn fails(input: &str) -> ParseError {
                settings::parse(input, &mut HashSet::new()).unwrap_err()
            }

            fn second_item_fails(input: &str) -> ParseError {
                let (mut stream, keys) = (settings::stream(), &mut HashSet::new());
                stream.push(input.as_bytes());
                assert_eq!(stream.pull(keys).unwrap(), Some(()));
                stream.pull(keys).unwrap_err()
            }

            #[test]
            fn a_function_that_the_action_calls_names_the_place() {
                let input = "{ set é;\n  set é; }";
                let error = fails(input);
                assert_eq!(error.span(), 16..18);
                assert_eq!(
                    error.render(input),
                    "2:7: this key is given twice\n  |\n2 |   set é; }\n  |       ^"
                );
                assert_eq!(error.message(), "this key is given twice");
            }

            #[test]
            fn the_kind_holds_the_error_itself() {
                let error = fails("{ port 300; }");
                assert_eq!(error.span(), 7..10);
                let ErrorKind::Action(cause) = error.into_kind() else {
                    panic!("not an action's error");
                };
                assert!(cause.is::<ParseIntError>());
            }

            #[test]
            fn the_chain_of_causes_is_whole() {
                for (input, start) in [("{ size 300; }", 2), ("{ both 300; }", 7)] {
                    let error = fails(input);
                    assert_eq!(
                        (error.message(), error.span().start),
                        ("bad size".into(), start)
                    );
                    assert!(crate::places::has_cause(&error));
                }
                assert!(fails("{ port 300; }").source().is_none());
                assert!(fails("{ port }").source().is_none());
            }

            #[test]
            fn every_function_reports_that_place() {
                let input = "{ set a; set a; port 300; }";
                let error = settings::prefix(input, &mut HashSet::new()).unwrap_err();
                assert_eq!(error.to_string(), "1:14: this key is given twice");
                let errors = settings::recover(input, &mut HashSet::new()).errors;
                let places = Vec::from_iter(errors.iter().map(ParseError::line_column));
                assert_eq!(places, [Some((1, 14)), Some((1, 22))]);
                let error = second_item_fails("{ set a; }\n{\n set a; }");
                assert_eq!((error.span(), error.line_column()), (18..19, Some((3, 6))));
                assert!(second_item_fails("{} { size 300; }").source().is_some());
            }

            #[test]
            fn a_place_may_lie_outside_what_is_being_read() {
                let error = second_item_fails("{} { first; }");
                assert_eq!(error.to_string(), "at 0..1: see the start");
                assert_eq!(second_item_fails("{} { far; }").span().end, usize::MAX);
                let error = fails("{ far; }");
                assert_eq!(error.render("{ far; }"), error.to_string());
            }
        }
    };
}
settings!(tables);
settings!(direct);

#[derive(Debug, thiserror::Error)]
pub enum Refused {
    #[error("too large")]
    TooLarge(Range<usize>, #[source] ParseIntError),
    #[error("no zeros")]
    Zero,
}

impl Located for Refused {
    fn span(&self) -> Option<Range<usize>> {
        match self {
            Refused::TooLarge(span, _) => Some(span.clone()),
            Refused::Zero => None,
        }
    }
}

perm_grammar! {
    grammar own;
    type Error = Refused;
    token Num = "[1-9][0-9]*";
    rule Top -> u8 {
        "=" n:Num => n.parse().map_err(|error| Refused::TooLarge(span!(n), error))?,
        "=" "0" => Err(Refused::Zero)?,
    }
}

#[test]
fn a_grammars_own_type_names_its_place_and_its_cause() {
    let error = own::parse("=300").unwrap_err();
    assert_eq!(error.to_string(), "1:2: too large");
    assert!(has_cause(&error));
    assert_eq!(own::parse("=0").unwrap_err().span(), 0..2);
}

perm_grammar! {
    grammar generic<E: From<BadSize> + Error>;
    type Error = E;
    token Num = "[0-9]+";
    rule Top -> u8 { n:Num => n.parse().map_err(BadSize)? }
}

perm_grammar! {
    grammar with_anyhow;
    type Error = anyhow::Error;
    token Num = "[0-9]+";
    rule Top -> u8 { n:Num => n.parse().map_err(BadSize)? }
}

perm_grammar! {
    grammar borrowing;
    type Error = Box<dyn Error + Send + Sync + 'input>;
    token Num = "[0-9]+";
    rule Top -> u8 { n:Num => n.parse().map_err(BadSize)? }
}

fn has_cause(error: &dyn Error) -> bool {
    let too_large = "300".parse::<u8>().unwrap_err().to_string();
    error
        .source()
        .is_some_and(|cause| cause.to_string() == too_large)
}

#[test]
fn an_error_can_take_a_shorter_lifetime() {
    fn shorten<'a>(
        error: perm_lr::ParseError<&'static str>,
        _: &'a (),
    ) -> perm_lr::ParseError<&'a str> {
        error
    }
    let error = static_message::parse("a").unwrap_err();
    assert_eq!(shorten(error, &()).message(), "refused");
}

perm_grammar! {
    grammar static_message;
    type Error = &'static str;
    rule Top -> u8 { "a" => Err("refused")? }
}

#[test]
fn any_error_or_pointer_to_one_keeps_its_cause() {
    assert!(has_cause(&generic::parse::<BadSize>("300").unwrap_err()));
    assert!(has_cause(&with_anyhow::parse("300").unwrap_err()));
    assert!(has_cause(
        &borrowing::parse(&String::from("300")).unwrap_err()
    ));
}

perm_grammar! {
    grammar letters;
    type Token = char;
    type Error = Boxed;
    token "a" = 'a';
    token "b" = 'b';
    rule Top { "a" b:"b" "a" => { let () = b; Err(at(span!(b), "no b"))? } }
}

#[test]
fn a_place_among_the_users_tokens_has_no_line() {
    let error = letters::parse("aba".chars()).unwrap_err();
    assert_eq!(error.to_string(), "at 1..2: no b");
    assert_eq!(error.message(), "no b");
}

#[test]
fn the_message_lacks_only_the_first_position() {
    let error = crate::server::fails("server { port 1 port 2 }");
    assert_eq!(error.message(), "duplicate `port`, first given at 1:10");
}
