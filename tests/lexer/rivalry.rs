//! `beats` is tight in the usual cases, and sets without rivals share a mode.

use perm_lr_core::grammar::ids::TokenId;
use perm_lr_core::lexer::Lexicon;

use crate::support::{build, grammar};

/// Whether the first beats the second, and whether the second beats the first.
fn duel(first: &str, second: &str, skips: &[&str]) -> (bool, bool) {
    let lexicon = Lexicon::new(&grammar(&[first, second], skips)).unwrap();
    (
        lexicon.beats(TokenId(1)).contains(2),
        lexicon.beats(TokenId(2)).contains(1),
    )
}

#[test]
fn beats_has_a_direction() {
    for (first, second, expected) in [
        ("'if'", "[a-z_][a-z0-9_]*", (true, false)),
        ("'if'i", r"\p{L}+", (true, false)),
        ("'if'", "[a-z-]+", (true, true)),
        ("'=='", "'='", (true, false)),
        ("'int'", "'in'", (false, false)),
        ("'if'", "'if'i", (true, false)),
        ("'if'", "'IF'", (false, false)),
        ("'\"id\"'", "\"[^\"]*\"", (true, false)),
        ("[0-9]+", r"[0-9]+\.[0-9]+", (false, true)),
        ("[0-9]+", "[0-9a-f]+", (true, true)),
        ("[0-9]+", "[a-z][a-z0-9]*", (false, false)),
    ] {
        assert_eq!(
            duel(first, second, &[" "]),
            expected,
            "{first} and {second}"
        );
    }
}

#[test]
fn without_a_skip_a_longer_word_beats_a_keyword() {
    assert_eq!(duel("'if'", "[a-z]+", &[]), (true, true));
    assert_eq!(duel("'int'", "'in'", &[]), (true, false));
}

#[test]
fn a_token_beats_a_skip_only_if_it_can_win() {
    let lexicon = Lexicon::new(&grammar(
        &["'/'", r"'\n'", r"\n", "///.*"],
        &[r"\s+", "//.*"],
    ))
    .unwrap();
    let beats = [1, 2, 3, 4].map(|token| lexicon.beats_skip(TokenId(token)));
    assert_eq!(beats, [false, false, true, true]);
}

#[test]
fn sets_share_a_mode_unless_that_changes_a_winner() {
    let grammar = grammar(&["'if'", "'('", "')'", "[a-z]+"], &[" "]);
    let lexer = build(&grammar, &[&[1, 2], &[3], &[4], &[1, 4]]).unwrap();
    assert_eq!(lexer.mode(0), lexer.mode(1));
    assert_eq!(lexer.mode(0), lexer.mode(3));
    assert_ne!(lexer.mode(0), lexer.mode(2));
}
