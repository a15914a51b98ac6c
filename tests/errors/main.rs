//! What a parser says when it fails.

use std::fmt::{Debug, Display};

use perm_lr::{ErrorKind, ParseError};

/// Compiles a grammar under each tracking. Its `fails` gives the error, on which both must agree.
macro_rules! both_trackings {
    ($name:ident { $($items:tt)* }) => {
        mod $name {
            perm_lr::perm_grammar! { #[tracking(states)] pub grammar states; $($items)* }
            perm_lr::perm_grammar! { #[tracking(mask)] pub grammar mask; $($items)* }

            #[track_caller]
            pub fn fails(input: &str) -> perm_lr::ParseError {
                crate::agreed([states::parse(input).err(), mask::parse(input).err()])
            }
        }
    };
}

mod actions;
mod causes;
mod duplicate;
mod editors;
mod hints;
mod incomplete;
mod label;
mod labels;
mod long;
mod missing;
mod names;
mod own_lexer;
mod places;
mod recovery;
mod rendering;
mod unexpected;
mod wording;

#[track_caller]
fn agreed<E: Debug + Display, const N: usize>(errors: [Option<ParseError<E>>; N]) -> ParseError<E> {
    let errors = errors.map(|error| error.expect("the input is invalid"));
    let told = |error: &ParseError<E>| format!("{error:?} {error}");
    for other in &errors[1..] {
        assert_eq!(told(&errors[0]), told(other));
    }
    errors.into_iter().next().unwrap()
}

/// What was found, and what was expected, sorted.
#[track_caller]
fn unexpected<E: Debug>(error: &ParseError<E>) -> (Option<&str>, Vec<&'static str>) {
    let ErrorKind::Unexpected {
        found, expected, ..
    } = error.kind()
    else {
        panic!("{error:?}");
    };
    let mut expected = expected.clone();
    expected.sort_unstable();
    (found.as_deref(), expected)
}

/// The element, where it came first and where it came again.
#[track_caller]
fn duplicate<E: Debug>(error: &ParseError<E>) -> (&'static str, usize, usize) {
    match error.kind() {
        ErrorKind::Duplicate { element, first, .. } => (element, first.start, error.span().start),
        _ => panic!("{error:?}"),
    }
}

/// The elements, and where the token is that came too soon.
#[track_caller]
fn missing<E: Debug>(error: &ParseError<E>) -> (Vec<&'static str>, usize) {
    match error.kind() {
        ErrorKind::Missing { elements, .. } => (elements.clone(), error.span().start),
        _ => panic!("{error:?}"),
    }
}

both_trackings!(server {
    skip r"\s+";
    token Word = r"[a-z][a-z0-9.-]*";
    token Num = r"[0-9]+";
    rule Block { "server" "{" << "host" Word || ("port" Port)? || ("tag" Word)* >> "}" => () }
    rule Port -> u16 { n:Num => n.parse()? }
});
