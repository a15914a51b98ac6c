//! Inputs on which a plain longest match is quadratic, at sizes where it would take billions of steps.

use fastrand::Rng;
use perm_lr_runtime::lexer::Scanner;

use crate::support::{build, build_all, grammar, lex, read};

const SIZE: usize = 160_000;
const COMMENT: &str = r"/\*[^*]*\*+([^/*][^*]*\*+)*/";

#[test]
fn a_longer_match_that_never_comes() {
    let text = "a".repeat(SIZE);
    for tokens in [&["'a'", "a*b"][..], &["a", "(aaa)*b"], &["'a'", "'ab'"]] {
        assert_eq!(lex(tokens, &[], &text).len(), SIZE);
    }
    assert_eq!(lex(&["€", "€*b"], &[], &"€".repeat(SIZE)).len(), SIZE);
}

#[test]
fn comments_that_never_close() {
    let text = "/* ".repeat(SIZE / 2);
    assert_eq!(lex(&["'/'", "'*'"], &[" ", COMMENT], &text).len(), SIZE);
}

#[test]
fn single_blanks_before_other_text() {
    let text = " ".repeat(SIZE) + "é";
    assert_eq!(lex(&["'é'"], &[" "], &text), [(1, "é")]);
}

#[test]
fn modes_that_alternate() {
    let lexer = build(
        &grammar(&["'a'", "a", "a*b", "a*c"], &[]),
        &[&[1, 3], &[2, 4]],
    )
    .unwrap();
    let (tables, text) = (lexer.view(), "a".repeat(SIZE));
    let mut scanner = Scanner::new(&tables, &[], &text);
    for at in 0..SIZE {
        assert_eq!(
            scanner.scan(lexer.mode(at % 2) as usize, at).token,
            1 + at % 2
        );
    }
}

#[test]
fn a_finisher_that_gives_text_back() {
    let lexer = build_all(&grammar(&["a+ => 0"], &[])).unwrap();
    assert_eq!(
        read(&lexer, 0, &[|_| Some(1)], &"a".repeat(SIZE)).len(),
        SIZE
    );
}

#[test]
fn the_questions_that_errors_ask() {
    let lexer = build_all(&grammar(&["a+", "a*b"], &["a*c"])).unwrap();
    let (tables, text) = (lexer.view(), "a".repeat(SIZE / 2));
    let mut scanner = Scanner::new(&tables, &[], &text);
    for at in 0..text.len() {
        assert_eq!(scanner.skip(at), at);
        assert_eq!(scanner.best_of(at, &mut |_| true).unwrap().end, text.len());
    }
}

#[test]
fn what_a_scanner_remembers_changes_no_answer() {
    let tokens = ["[aé]", "[aé]*b", "([aé][aé])+c", "[aéb]{70}", "[bcd]"];
    let lexer = build(
        &grammar(&tokens, &[]),
        &[&[1, 2, 5], &[1, 3, 5], &[1, 2, 3, 4, 5]],
    )
    .unwrap();
    let tables = lexer.view();
    let mut rng = Rng::with_seed(4);
    let mut text = String::new();
    for _ in 0..20 {
        text.extend((0..rng.usize(..300)).map(|_| if rng.u8(..4) == 0 { 'é' } else { 'a' }));
        text.push(rng.char('b'..='d'));
    }
    let mut old = Scanner::new(&tables, &[], &text);
    for (at, _) in text.char_indices() {
        let mode = lexer.mode(rng.usize(..3)) as usize;
        let fresh = || Scanner::new(&tables, &[], &text);
        assert_eq!(old.scan(mode, at), fresh().scan(mode, at));
        let token = rng.usize(1..=5);
        let mut among = |other| other == token;
        assert_eq!(old.best_of(at, &mut among), fresh().best_of(at, &mut among));
    }
}
