//! Tokens that are refused, and what the message says.

use perm_lr_core::grammar::ids::TokenId;
use perm_lr_core::problem::Lexical;

use crate::support::{build, build_all, grammar};

/// The message of the only problem, which is the last token's.
#[track_caller]
pub fn refusal(tokens: &[&str]) -> String {
    let problems = build_all(&grammar(tokens, &[])).unwrap_err();
    let [problem] = &problems[..] else {
        panic!("{problems:?}");
    };
    assert_eq!(
        problem.subject,
        Some(Lexical::Token(TokenId::new(tokens.len())))
    );
    problem.message.clone()
}

#[test]
fn a_bad_token_says_why() {
    for (token, words) in [
        ("[0-9]*", "empty string"),
        (r"[^\s\S]|", "empty string"),
        ("", "empty string"),
        ("''", "empty literal"),
        ("''i", "empty literal"),
        ("a*?", "empty string"),
        ("(?=a)", "empty string"),
        ("^a", "anchor"),
        ("(?m)#.*$", "anchor"),
        (r"if\b", "anchor"),
        (r"a(\b)?", "anchor"),
        ("(?<!b)a", "look-behind"),
        ("a(?=b)b", "no more of the pattern"),
        ("(a(?!b))+", "no more of the pattern"),
        ("(a(?!b)|c)d?", "no more of the pattern"),
        ("a(?!b)(?!c)", "no more of the pattern"),
        ("a(?=bc)", "one character"),
        ("a(?=b|$)", "one character"),
        ("a(?=b+)", "one character"),
        ("a(?=(?!b))", "one character"),
        ("a(?=)", "one character"),
        ("a(?=b", "unclosed group\nat character 2: `(?=b`"),
        (&["a(?=b)"; 33].join("|"), "32 look-aheads"),
        (r"(?-u:\xff)", "part of a character"),
        ("(?-u:.)", "part of a character"),
        ("é[a-", "unclosed character class\nat character 2: `[a-`"),
        (r"\p{Nothing}", "Unicode property not found"),
        (r"a[^\s\S]", "matches no text"),
    ] {
        let message = refusal(&[token]);
        assert!(message.contains(words), "{token}: {message}");
    }
}

#[test]
fn all_bad_tokens_come_at_once() {
    let grammar = grammar(&["(", "'a'", "''", "a{99999}"], &[" ", " *"]);
    let problems = build_all(&grammar).unwrap_err();
    let subjects: Vec<_> = problems
        .iter()
        .filter_map(|problem| problem.subject)
        .collect();
    let token = |number| Lexical::Token(TokenId(number));
    assert_eq!(subjects, [token(1), token(3), token(4), Lexical::Skip(1)]);
}

#[test]
fn a_token_that_never_wins_names_what_beats_it() {
    for (tokens, winners) in [
        (&["[a-z]+", "abc"][..], "`[a-z]+`"),
        (&["a+", "b+", "'c'", "aa|bb"], "`a+` or `b+`"),
        (&["'+'", "'-'", "[+-]"], "`'+'` or `'-'`"),
        (&["'ab'", "a", "ab?"], "`'ab'` or `a`"),
        (
            &["'selectdistinct'i", "(?i)selectdistinct"],
            "`'selectdistinct'i`",
        ),
        (&["'+'", "'+'i"], "`'+'`"),
        (&["'a'", "'A'", "'a'i"], "`'a'` or `'A'`"),
    ] {
        let message = refusal(tokens);
        assert!(
            message.contains(&format!("may stand, {winners} takes")),
            "{message}"
        );
    }
}

#[test]
fn a_token_that_wins_somewhere_or_is_unused_is_fine() {
    let words = grammar(&["[a-z]+", "abc"], &[]);
    assert!(build(&words, &[&[1, 2], &[2]]).is_ok());
    assert!(build(&words, &[&[1]]).is_ok());
    for tokens in [
        &["'+'", "[+-]"][..],
        &["'a'", "'aa'", "a+"],
        &["'k'", "'K'", "'k'i"],
    ] {
        assert!(build_all(&grammar(tokens, &[])).is_ok(), "{tokens:?}");
    }
}

#[test]
fn two_spellings_of_one_literal_are_refused() {
    assert!(refusal(&["'s'i", "'ſ'i"]).contains("same text as `'s'i`"));
}
