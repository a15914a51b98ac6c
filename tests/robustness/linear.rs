//! Inputs on which a quadratic parser would not finish. Nothing is timed: they would hang.

use perm_lr::{ErrorKind, perm_grammar};

const LENGTH: usize = 200_000;

perm_grammar! {
    grammar runs;
    token Run = "a*b";
    rule Count -> usize { => 0, n:Count "a" => n + 1, n:Count Run => n }
}

#[test]
fn a_long_token_that_never_ends_is_not_read_again_and_again() {
    let input = "a".repeat(LENGTH);
    assert_eq!(runs::parse(&input).unwrap(), LENGTH);
    assert_eq!(
        runs::parse(&(input + "?")).unwrap_err().span(),
        LENGTH..LENGTH + 1
    );
}

perm_grammar! {
    grammar comments;
    skip " ";
    skip r"/\*([^*]|\*+[^*/])*\*+/";
    rule Count -> usize { => 0, n:Count ("/" | "*") => n + 1 }
}

#[test]
fn nor_is_a_comment_that_never_ends() {
    let input = "/* ".repeat(LENGTH / 2);
    assert_eq!(comments::parse(&input).unwrap(), LENGTH);
    assert_eq!(
        comments::parse(&format!("{input}?"))
            .unwrap_err()
            .span()
            .start,
        input.len()
    );
}

perm_grammar! {
    grammar spread;
    rule Top { "<" << "k"+ || "j"? >> ">" => () }
}

#[test]
fn a_duplicate_is_found_far_from_its_first() {
    let input = format!("<j{}j>", "k".repeat(LENGTH));
    let error = spread::parse(&input).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Duplicate { first, .. } if *first == (1..2)));
    assert_eq!(error.span().start, LENGTH + 2);
}
