//! Each rule of lexing, on small cases.

use perm_lr_runtime::format::TokenId;
use perm_lr_runtime::format::lexer::Mode;
use perm_lr_runtime::input::{Finish, Finisher};
use perm_lr_runtime::lexer::Scanner;
use perm_lr_runtime::source::Token;

use crate::support::{build, build_all, grammar, lex, read};

const SPACE: &[&str] = &[r"\s+"];
const STRING: &str = r#""([^"\\\x00-\x1f]|\\.)*""#;

/// Checks a text as it is, and with room after it, which the shortcuts need.
#[track_caller]
fn check(tokens: &[&str], text: &str, expected: &[(usize, &str)]) {
    assert_eq!(lex(tokens, SPACE, text), expected);
    assert_eq!(lex(tokens, SPACE, &format!("{text}{:16}", "")), expected);
}

#[test]
fn the_longest_match_wins() {
    check(&["'='", "'=='"], "=== =", &[(2, "=="), (1, "="), (1, "=")]);
    check(&["'if'", "[a-z]+"], "if iffy", &[(1, "if"), (2, "iffy")]);
    check(&["a|ab|abc"], "abcab", &[(1, "abc"), (1, "ab")]);
}

#[test]
fn the_lexer_falls_back_to_its_last_whole_match() {
    check(&["'.'", "'...'"], "..", &[(1, "."), (1, ".")]);
    check(
        &[r"[0-9]+(\.[0-9]+)?", "'..'"],
        "1..2.5",
        &[(1, "1"), (2, ".."), (1, "2.5")],
    );
}

#[test]
fn a_tie_goes_to_exact_then_caseless_then_first_pattern_then_skip() {
    let tokens = ["[a-cA-C]+", "[a-z]+", "'ab'i", "'ab'", r"\n"];
    let expected = [(4, "ab"), (3, "Ab"), (1, "ba"), (5, "\n"), (2, "bad")];
    check(&tokens, "ab Ab ba\nbad", &expected);
}

#[test]
fn caseless_literals_fold_as_unicode_does() {
    check(&["'σας'i"], "ΣΑΣ ςασ", &[(1, "ΣΑΣ"), (1, "ςασ")]);
    check(&["'ks'i"], "\u{212a}ſ KS", &[(1, "\u{212a}ſ"), (1, "KS")]);
    check(&["'ß'i", "[A-Z]+"], "ẞ SS", &[(1, "ẞ"), (2, "SS")]);
    check(&["'a[z'i", "[^ ]+"], "A[Z A{Z", &[(1, "A[Z"), (2, "A{Z")]);
}

#[test]
fn a_keyword_is_not_cut_out_of_a_word() {
    for text in ["inside", "in_", "in9", "iné", "in٣"] {
        assert_eq!(lex(&["'in'"], SPACE, text), [(0, text)]);
        assert_eq!(lex(&["'IN'i"], SPACE, text), [(0, text)]);
    }
    check(&["'in'", "'€'"], "in€in", &[(1, "in"), (2, "€"), (1, "in")]);
    check(&["[0-9]+", "'px'"], "10px", &[(1, "10"), (2, "px")]);
    assert_eq!(
        lex(&["'in'", "'side'"], &[], "inside"),
        [(1, "in"), (2, "side")]
    );
}

#[test]
fn only_candidates_compete() {
    let grammar = grammar(&["'host'", "[a-z]+", "!'end'"], SPACE);
    let lexer = build(&grammar, &[&[1, 2], &[2]]).unwrap();
    let text = "host end          ";
    assert_eq!(read(&lexer, 0, &[], text), [(1, "host"), (3, "end")]);
    assert_eq!(read(&lexer, 1, &[], text), [(2, "host"), (3, "end")]);
    let tables = lexer.view();
    let scanner = Scanner::new(&tables, &[], text);
    assert_eq!(
        Vec::from_iter((0..=4).filter(|&token| scanner.tables.lexical(TokenId(token)).reserved())),
        [3]
    );
}

#[test]
fn a_key_differs_from_strings_that_are_nearly_it() {
    for length in [1, 5, 6, 7, 14, 15, 22, 23, 40] {
        let name = "k".repeat(length);
        for quote in ["\"", ""] {
            let key = format!("{quote}{name}{quote}");
            let tokens = [&format!("'{key}'"), STRING, "[a-z]+"];
            check(&tokens, &key, &[(1, &key)]);
            for at in quote.len()..quote.len() + length {
                let other = format!("{}x{}", &key[..at], &key[at + 1..]);
                check(&tokens, &other, &[(3 - quote.len(), &other)]);
            }
        }
    }
}

#[test]
fn a_run_stops_at_exactly_the_characters_outside_it() {
    let runs = [
        (STRING, '"', "\""),
        ("[0-9]+(x[0-9]+)?", '1', ""),
        ("[a-zA-Z0-9_]+", 'a', ""),
        ("[acegikm]+", 'a', ""),
    ];
    for (pattern, first, close) in runs {
        let lexer = build_all(&grammar(&[pattern], &[])).unwrap();
        let reference = regex::Regex::new(&format!("^{pattern}")).unwrap();
        let filler = if close.is_empty() { first } else { ' ' };
        for odd in '\0'..='\u{100}' {
            for length in [0, 1, 7, 8, 15, 16, 17, 33] {
                let run = filler.to_string().repeat(length);
                let text = format!("{first}{run}{odd}{filler}{close}{:20}", "");
                let expected = reference
                    .find(&text)
                    .map_or((0, &*text), |found| (1, found.as_str()));
                assert_eq!(read(&lexer, 0, &[], &text)[0], expected);
            }
        }
    }
}

#[test]
fn white_space_may_go_on_beyond_ascii() {
    let text = "a  \u{a0}\u{2003} a";
    check(&["'a'", "'\u{a0}'"], text, &[(1, "a"), (1, "a")]);
}

#[test]
fn more_than_white_space_may_start_with_a_space() {
    assert_eq!(lex(&[" ?é"], &[" "], "  é"), [(1, " é")]);
    let lexer = build_all(&grammar(&["'é'"], &[" ", " é => 0"])).unwrap();
    assert_eq!(
        read(&lexer, 0, &[|_| Finish::Incomplete], "  é"),
        [(0, " é")]
    );
}

#[test]
fn a_byte_order_mark_is_skipped_unless_a_candidate_matches_it() {
    let lexer = build(&grammar(&["'a'", "[^a]+"], &[]), &[&[1], &[1, 2]]).unwrap();
    assert_eq!(read(&lexer, 0, &[], "\u{feff}a"), [(1, "a")]);
    assert_eq!(read(&lexer, 0, &[], "\u{feff}"), []);
    assert_eq!(
        read(&lexer, 0, &[], "a\u{feff}"),
        [(1, "a"), (0, "\u{feff}")]
    );
    assert_eq!(
        read(&lexer, 1, &[], "\u{feff}a"),
        [(2, "\u{feff}"), (1, "a")]
    );
}

#[test]
fn a_span_never_splits_a_character() {
    assert_eq!(lex(&["[a-z]+"], &[], "ab€"), [(1, "ab"), (0, "€")]);
    assert_eq!(
        lex(&["'€'", "."], &[], "₭€😀"),
        [(2, "₭"), (1, "€"), (2, "😀")]
    );
}

#[test]
fn a_grammar_may_have_no_token() {
    assert_eq!(lex(&[], &[], ""), []);
    assert_eq!(lex(&[], SPACE, " é"), [(0, "é")]);
}

#[test]
fn long_tokens_and_many_skips_need_no_stack() {
    let string = format!("\"{}\"", "ab\\n€".repeat(750_000));
    assert!(lex(&[STRING], &[], &string) == [(1, &*string)]);
    let comments = "#\n".repeat(1_000_000) + "a";
    assert_eq!(lex(&["'a'"], &[r"\s+", "#.*"], &comments), [(1, "a")]);
}

fn long_bracket(text: &str) -> Option<usize> {
    let level = text.split('[').nth(1)?;
    let close = format!("]{level}]");
    Some(text.find(&close)? + close.len())
}

#[test]
fn a_finisher_ends_the_token_or_skip_that_won() {
    let skips = [r"\s+", r"--\[=*\[ => 0"];
    let lexer = build_all(&grammar(&["'['", r"\[=*\[ => 0"], &skips)).unwrap();
    let found = read(
        &lexer,
        0,
        &[|text| long_bracket(text).into()],
        "[ [=[a]]b]=] --[[ [ ]] [[open",
    );
    assert_eq!(found, [(1, "["), (2, "[=[a]]b]=]"), (0, "[[open")]);
}

#[test]
fn a_finisher_with_an_impossible_length_matches_nothing() {
    let finishers: [Finisher; 5] = [
        |_| Finish::Incomplete,
        |_| Finish::Length(0),
        |_| Finish::Length(2),
        |_| Finish::Length(4),
        |_| Finish::Length(usize::MAX),
    ];
    let token = build_all(&grammar(&["< => 0"], SPACE)).unwrap();
    let skip = build_all(&grammar(&["'a'"], &[" ", "< => 0"])).unwrap();
    for finisher in finishers {
        assert_eq!(read(&token, 0, &[finisher], " <é"), [(0, "<é")]);
        assert_eq!(read(&skip, 0, &[finisher], " <é"), [(0, "<é")]);
    }
}

#[test]
fn errors_can_ask_about_tokens_that_share_no_set() {
    let lexer = build(
        &grammar(&["'if'", "[a-z]+", "[a-z0-9]+"], SPACE),
        &[&[1], &[2]],
    )
    .unwrap();
    let tables = lexer.view();
    let mut scanner = Scanner::new(&tables, &[], "  if9");
    assert_eq!(scanner.best_of(0, &mut |_| true), None);
    assert_eq!(scanner.skip(0), 2);
    let lexeme = |token, end| {
        Some(Token {
            id: TokenId(token),
            start: 2,
            end,
        })
    };
    assert_eq!(scanner.best_of(2, &mut |_| true), lexeme(3, 5));
    assert_eq!(scanner.best_of(2, &mut |token| token.0 != 3), lexeme(2, 4));
}

#[test]
fn any_token_passes_over_those_that_take_any_text() {
    let tokens = ["'if'", "[0-9]+", r"[^\n]+", "[^ ]+", r#""[^"]*""#];
    let lexer = build(&grammar(&tokens, &[]), &[&[1, 2], &[3], &[4], &[5]]).unwrap();
    let tables = lexer.view();
    let found = ["if x", "12+3", "\"a b\"c", "?"].map(|text| {
        let lexeme = Scanner::new(&tables, &[], text).any_token(0)?;
        Some((lexeme.id.0, lexeme.end))
    });
    assert_eq!(found, [Some((1, 2)), Some((2, 2)), Some((5, 5)), None]);
}

#[test]
fn the_scanner_knows_of_a_comment_that_never_closes() {
    for slash in ["'/'", "[/%]"] {
        let tokens = [slash, r"'*'", "[a-z]+", r#""[^"]*""#];
        let lexer = build_all(&grammar(&tokens, &[" ", r"(?s)/\*.*?\*/"])).unwrap();
        let tables = lexer.view();
        for (text, opening) in [
            ("a /* open", Some(2)),
            ("/* a */ b /* c /* d", Some(10)),
            ("a / * b /", None),
            ("\"/*\" a /* b */", None),
        ] {
            let (mut scanner, mut at) = (Scanner::new(&tables, &[], text), 0);
            while at < text.len() {
                at = scanner.scan(Mode(lexer.mode(0)), at).end;
            }
            assert_eq!(
                scanner.unclosed_skip(text.len()).map(|it| it.0),
                opening,
                "{text}"
            );
            assert_eq!(scanner.unclosed_skip(opening.unwrap_or(0)), None);
        }
    }
}

#[test]
fn every_byte_can_be_a_literal() {
    let literals = (0..=u8::MAX).map(|byte| format!("'{}\u{ff}'b", char::from(byte)));
    let mut grammar = grammar(&Vec::from_iter(literals), &[]);
    grammar.binary = true;
    let lexer = build_all(&grammar).unwrap();
    for byte in 0..=u8::MAX {
        let (tables, text) = (lexer.view(), [byte, 0xff]);
        let found = Scanner::new(&tables, &[], &text[..]).scan(Mode(lexer.mode(0)), 0);
        assert_eq!((found.id.0, found.end), (usize::from(byte) + 1, 2));
    }
}
