//! Runs one grammar and its checks under several sets of options.

use perm_lr::{ErrorKind, ParseError};

/// A test for each named set of options. In the checks, `parse` and its like are the grammar's.
macro_rules! corpus {
    ($name:ident [$($options:ident)+] $items:tt $checks:tt) => {
        mod $name {
            $(corpus!(@choose $options $items $checks);)+
        }
    };
    (@choose default $($rest:tt)*) => { corpus!(@test default [] $($rest)*); };
    (@choose states $($rest:tt)*) => { corpus!(@test states [#[tracking(states)]] $($rest)*); };
    (@choose mask $($rest:tt)*) => { corpus!(@test mask [#[tracking(mask)]] $($rest)*); };
    (@choose $algorithm:ident $($rest:tt)*) => {
        corpus!(@test $algorithm [#[algorithm($algorithm)]] $($rest)*);
    };
    (@test $name:ident [$($attribute:tt)*] { $($item:tt)* } $checks:tt) => {
        mod $name {
            #[allow(unused_imports)]
            use super::super::*;
            use self::grammar::*;

            perm_lr::perm_grammar! { $($attribute)* grammar grammar; $($item)* }

            #[test]
            fn holds() $checks
        }
    };
}

/// The kind and the start of a parse's error, in a form that is easy to compare.
#[track_caller]
pub fn failure<T, E: std::fmt::Display>(result: Result<T, ParseError<E>>) -> String {
    let Err(error) = result else {
        panic!("the parse succeeded");
    };
    let kind = match error.kind() {
        ErrorKind::Unexpected { expected, .. } => {
            let mut expected = expected.clone();
            expected.sort_unstable();
            format!("expected {}", expected.join(" "))
        }
        ErrorKind::Duplicate { element, .. } => format!("duplicate {element}"),
        ErrorKind::Missing { elements, .. } => format!("missing {}", elements.join(" ")),
        ErrorKind::TooDeep { limit, .. } => format!("deeper than {limit}"),
        ErrorKind::Action(error) => format!("action {error}"),
        _ => panic!("an unknown kind of error"),
    };
    format!("{}: {kind}", error.span().start)
}
