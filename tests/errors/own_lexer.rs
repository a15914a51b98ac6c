use std::ops::Range;

use logos::Logos;
use perm_lr::{ErrorKind, perm_grammar};

use crate::{duplicate, missing, unexpected};

/// Neither `Clone` nor `Debug`.
#[derive(Logos)]
#[logos(skip r"\s+")]
pub enum Tok {
    #[token("w")]
    Width,
    #[token("h")]
    Height,
    #[token(",")]
    Comma,
    #[token(";")]
    End,
    #[token("@")]
    Undeclared,
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Num(u32),
}

#[derive(Debug, PartialEq)]
pub enum Fault {
    Mute,
    Said(&'static str),
}

impl From<()> for Fault {
    fn from((): ()) -> Fault {
        Fault::Mute
    }
}

impl From<&'static str> for Fault {
    fn from(text: &'static str) -> Fault {
        Fault::Said(text)
    }
}

macro_rules! areas {
    ($name:ident $($error:tt)*) => {
        perm_grammar! {
            grammar $name;
            $($error)*
            type Token = Tok;
            token "w" = Tok::Width;
            token "h" = Tok::Height;
            token "," = Tok::Comma;
            token ";" = Tok::End;
            token Num: u32 = Tok::Num(n) => n;
            rule Total -> u32 { => 0, total:Total area:Area => total + area }
            rule Area -> u32 { << "w" w:Num || "h" h:Num >> % "," ";" => w * h }
        }
    };
}
areas!(boxed);
areas!(converting type Error = Fault;);
areas!(stringly type Error = String;);

fn lexed(input: &str) -> impl Iterator<Item = (Result<Tok, ()>, Range<usize>)> {
    Tok::lexer(input).spanned()
}

fn bare(input: &str) -> impl Iterator<Item = Tok> {
    Tok::lexer(input).map(Result::unwrap)
}

#[test]
fn each_form_of_item_is_read() {
    let input = "w 2, h 3; h 4, w 5;";
    assert_eq!(boxed::parse(bare(input)).unwrap(), 26);
    assert_eq!(
        boxed::parse(bare(input).map(|token| (token, 0..0))).unwrap(),
        26
    );
    assert_eq!(boxed::parse(lexed(input)).unwrap(), 26);
}

#[test]
fn bare_tokens_have_their_index_as_span() {
    let error = boxed::parse(bare("w 2, 3")).unwrap_err();
    assert_eq!(error.to_string(), "at 3..4: unexpected Num, expected `h`");
    assert_eq!(error.line_column(), None);
    let error = boxed::parse(bare("w 2, h")).unwrap_err();
    assert_eq!(
        (unexpected(&error), error.span()),
        ((None, vec!["Num"]), 4..4)
    );
}

#[test]
fn phrases_fail_as_they_do_in_text() {
    let fails = |input| boxed::parse(lexed(input)).unwrap_err();
    assert_eq!(missing(&fails("w 2;")), (vec!["`h`"], 3));
    assert_eq!(duplicate(&fails("w 2, w 3;")), ("`w`", 0, 5));
    assert_eq!(duplicate(&fails("w 2, h 3, h 4;")), ("`h`", 5, 10));
    assert_eq!(unexpected(&fails("w 2, h 3, ;")), (Some(","), vec!["`;`"]));
}

#[test]
fn an_undeclared_token_is_unexpected() {
    let error = boxed::parse(lexed("w @")).unwrap_err();
    assert_eq!(
        error.to_string(),
        "at 2..3: unexpected unknown token, expected Num"
    );
    assert_eq!(
        error.render("w @"),
        "1:3: unexpected `@`, expected Num\n  |\n1 | w @\n  |   ^"
    );
}

#[test]
fn a_lexers_error_is_kept() {
    let tokens = |input| lexed(input).map(|(token, span)| (token.map_err(|()| "odd"), span));
    let error = converting::parse(tokens("w 2, h 3; ?")).unwrap_err();
    assert_eq!(
        (error.span(), error.into_kind()),
        (10..11, ErrorKind::Action(Fault::Said("odd")))
    );
    assert_eq!(
        boxed::parse(tokens("w ?")).unwrap_err().to_string(),
        "at 2..3: odd"
    );
}

#[test]
fn the_unit_error_converts_where_it_can() {
    let error = converting::parse(lexed("w ?")).unwrap_err();
    assert_eq!(error.into_kind(), ErrorKind::Action(Fault::Mute));
    let error = stringly::parse(lexed("w ?")).unwrap_err();
    assert_eq!((unexpected(&error).1, error.span()), (vec!["Num"], 2..3));
    assert_eq!(boxed::parse(lexed("w ?")).unwrap_err().span(), 2..3);
}

#[test]
fn an_earlier_syntax_error_goes_before_the_lexers() {
    let fails = |input| converting::parse(lexed(input)).unwrap_err();
    assert_eq!(duplicate(&fails("w 2, w ?")), ("`w`", 0, 5));
    assert_eq!(unexpected(&fails("w 2, h 3, ?")), (Some(","), vec!["`;`"]));
}

#[test]
fn errors_are_exact_after_many_tokens() {
    let areas = "w 1,h 1;h 2,w 2;".repeat(12_000);
    let fails = |rest| boxed::parse(lexed(&format!("{areas}{rest}"))).unwrap_err();
    let end = areas.len();
    assert_eq!(duplicate(&fails("h 1,h 1;")), ("`h`", end, end + 4));
    assert_eq!(duplicate(&fails("w 1,h 1,w 1;")), ("`w`", end, end + 8));
    assert_eq!(missing(&fails("h 1;")), (vec!["`w`"], end + 3));
}

#[test]
fn the_token_after_a_full_phrase_is_named() {
    assert_eq!(
        boxed::parse(lexed("w 2, h 3, 4")).unwrap_err().to_string(),
        "at 8..9: unexpected `,`, expected `;`; every element has been given, so there is no place for Num"
    );
}

#[test]
fn rendering_locates_spans_in_the_text() {
    let input = "w 2,\nw 3;";
    let text = boxed::parse(lexed(input)).unwrap_err().render(input);
    assert!(
        text.starts_with("2:1: duplicate `w`, first given at 1:1\n"),
        "{text}"
    );
    assert!(text.ends_with("2 | w 3;\n  | ^"), "{text}");
}

#[test]
fn rendering_copes_with_any_spans() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let mut offset = || {
            if random.u8(..8) == 0 {
                usize::MAX
            } else {
                random.usize(..16)
            }
        };
        let tokens = bare("w 2, w 3;").map(|token| (token, offset()..offset()));
        let text = boxed::parse(tokens)
            .unwrap_err()
            .render("\u{feff}é\r\n€\ra");
        assert!(text.contains("duplicate `w`"), "{text}");
    }
}

macro_rules! refusing {
    ($($tracking:ident)*) => {$(
        perm_grammar! {
            #[tracking($tracking)]
            grammar $tracking;
            type Error = Fault;
            type Token = Tok;
            token "w" = Tok::Width;
            token "h" = Tok::Height;
            rule Pair { << "w" || "h" >> => Err("no pairs")? }
        }
    )*};
}
refusing!(states mask);

#[test]
fn tracking_does_not_choose_between_an_action_and_the_lexer() {
    for (input, fault) in [("h w", Fault::Said("no pairs")), ("h w ?", Fault::Mute)] {
        let error = states::parse(lexed(input)).unwrap_err();
        assert_eq!(mask::parse(lexed(input)).unwrap_err(), error);
        assert_eq!(error.into_kind(), ErrorKind::Action(fault));
    }
}
