//! Inputs on which a plain longest match is quadratic. Only an unoptimised lexer counts its steps.

#![cfg(debug_assertions)]

use fastrand::Rng;
use perm_lr_runtime::format::TokenId;
use perm_lr_runtime::format::lexer::Mode;
use perm_lr_runtime::lexer::Scanner;
use perm_lr_runtime::steps::STEPS;

use crate::support::{build, build_all, grammar, lex, read};

const COMMENT: &str = r"/\*[^*]*\*+([^/*][^*]*\*+)*/";

/// Checks that ten times the size takes at most eleven times the steps.
#[track_caller]
fn assert_linear(work: impl Fn(usize)) {
    let [small, large] = [2_000, 20_000].map(|size| {
        STEPS.set(0);
        work(size);
        STEPS.get()
    });
    assert!(small > 0 && large <= 11 * small, "{small}, then {large}");
}

#[test]
fn a_longer_match_that_never_comes() {
    for (tokens, unit) in [
        (["'a'", "a*b"], "a"),
        (["a", "(aaa)*b"], "a"),
        (["'a'", "'ab'"], "a"),
        (["€", "€*b"], "€"),
        (["a", "a+(?=b)"], "a"),
        (["a", "a.*?b"], "a"),
        (["'1'", "[0-9]+x"], "1"),
        (["[(]", r#""[^"]*"|[(][^"]*""#], "("),
    ] {
        assert_linear(|size| assert_eq!(lex(&tokens, &[], &unit.repeat(size)).len(), size));
    }
}

#[test]
fn comments_that_never_close() {
    assert_linear(|size| {
        let text = "/* ".repeat(size);
        assert_eq!(lex(&["'/'", "'*'"], &[" ", COMMENT], &text).len(), 2 * size);
    });
}

#[test]
fn single_blanks_before_other_text() {
    assert_linear(|size| assert_eq!(lex(&["'é'"], &[" "], &(" ".repeat(size) + "é")), [(1, "é")]));
}

#[test]
fn modes_that_alternate() {
    let tokens = ["'a'", "a", "a*b", "a*c"];
    let lexer = build(&grammar(&tokens, &[]), &[&[1, 3], &[2, 4]]).unwrap();
    assert_linear(|size| {
        let (tables, text) = (lexer.view(), "a".repeat(size));
        let mut scanner = Scanner::new(&tables, &[], text.as_str());
        for at in 0..size {
            let mode = Mode(lexer.mode(at % 2));
            assert_eq!(scanner.scan(mode, at).id.0, 1 + at % 2);
        }
    });
}

#[test]
fn a_caller_that_goes_back() {
    let lexer = build_all(&grammar(&["a", "(aa)*b"], &[])).unwrap();
    let each_element_twice = |size: usize| {
        let elements = (0..size).step_by(100).map(|start| start..start + 100);
        Vec::from_iter(elements.flat_map(|element| element.clone().chain(element)))
    };
    let all_twice = |size| Vec::from_iter((0..size).chain(0..size));
    let backwards = |size| Vec::from_iter((0..size).rev());
    for order in [each_element_twice, all_twice, backwards] {
        assert_linear(|size| {
            let (tables, text) = (lexer.view(), "a".repeat(size));
            let mut scanner = Scanner::new(&tables, &[], text.as_str());
            for at in order(size) {
                assert_eq!(scanner.scan(Mode(lexer.mode(0)), at).end, at + 1);
            }
        });
    }
}

#[test]
fn a_finisher_that_gives_text_back() {
    let lexer = build_all(&grammar(&["a+ => 0"], &[])).unwrap();
    assert_linear(|size| {
        assert_eq!(
            read(&lexer, 0, &[|_| Some(1).into()], &"a".repeat(size)).len(),
            size
        )
    });
}

#[test]
fn the_questions_that_errors_ask() {
    let lexer = build_all(&grammar(&["a+", "a*b"], &["a*c"])).unwrap();
    assert_linear(|size| {
        let (tables, text) = (lexer.view(), "a".repeat(size));
        let mut scanner = Scanner::new(&tables, &[], text.as_str());
        for at in 0..size {
            assert_eq!(scanner.skip(at), at);
            assert_eq!(scanner.best_of(at, &mut |_| true).unwrap().end, size);
        }
    });
}

#[test]
fn a_few_questions_about_a_long_token_allocate_nothing() {
    let lexer = build_all(&grammar(&["a+", "a*b"], &[" "])).unwrap();
    let (tables, text) = (lexer.view(), "a".repeat(1000));
    let allocations = allocation_counter::measure(|| {
        let mut scanner = Scanner::new(&tables, &[], text.as_str());
        assert_eq!(scanner.skip(0), 0);
        assert_eq!(
            Some(scanner.scan(Mode(lexer.mode(0)), 0)),
            scanner.any_token(0)
        );
    });
    assert_eq!(allocations.count_total, 0);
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
    let mut old = Scanner::new(&tables, &[], text.as_str());
    for (at, _) in text.char_indices() {
        let mode = Mode(lexer.mode(rng.usize(..3)));
        let fresh = || Scanner::new(&tables, &[], text.as_str());
        assert_eq!(old.scan(mode, at), fresh().scan(mode, at));
        let token = TokenId(rng.usize(1..=5));
        let mut among = |other| other == token;
        assert_eq!(old.best_of(at, &mut among), fresh().best_of(at, &mut among));
    }
}
