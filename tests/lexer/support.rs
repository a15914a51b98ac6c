//! Lexers from short descriptions.

use perm_lr_core::collections::bits::Bits;
use perm_lr_core::grammar::{Grammar, Matcher, Pattern, Token};
use perm_lr_core::lexer::{Lexer, Lexicon};
use perm_lr_core::problem::LexerProblem;
use perm_lr_runtime::format::TokenId;
use perm_lr_runtime::format::lexer::Mode;
use perm_lr_runtime::input::Finisher;
use perm_lr_runtime::lexer::Scanner;

/// A grammar of tokens only.
///
/// A token is `'text'`, `'text'i`, `'"text"'q`, `'bytes in Latin-1'b` or a pattern, after `!` if
/// it is reserved. A pattern that ends in ` => 0` has that finisher.
pub fn grammar(tokens: &[impl AsRef<str>], skips: &[&str]) -> Grammar {
    let tokens = tokens.iter().map(|spelling| token(spelling.as_ref()));
    Grammar {
        tokens: [Token::end()].into_iter().chain(tokens).collect(),
        skips: skips.iter().map(|source| pattern(source)).collect(),
        ..Grammar::default()
    }
}

fn token(written: &str) -> Token {
    let spelling = written.strip_prefix('!').unwrap_or(written);
    let literal = |end| Some(spelling.strip_prefix('\'')?.strip_suffix(end)?.to_owned());
    let bytes = |text: String| Matcher::Bytes(text.chars().map(|it| it as u8).collect());
    let matcher = (literal("'").map(Matcher::Literal))
        .or_else(|| literal("'b").map(bytes))
        .or_else(|| literal("'q").map(Matcher::Literal))
        .or_else(|| literal("'i").map(Matcher::Caseless))
        .unwrap_or_else(|| Matcher::Pattern(pattern(spelling)));
    Token {
        spelling: spelling.to_owned(),
        name: spelling.to_owned(),
        matcher,
        quoted: spelling.ends_with("'q"),
        reserved: spelling != written,
        ..Token::end()
    }
}

fn pattern(written: &str) -> Pattern {
    let finished = written.split_once(" => ");
    Pattern {
        source: finished.map_or(written, |(source, _)| source).to_owned(),
        finisher: finished.map(|(_, number)| number.parse().unwrap()),
    }
}

/// The lexer for these sets of tokens, which count from 1.
pub fn build(grammar: &Grammar, sets: &[&[usize]]) -> Result<Lexer, Vec<LexerProblem>> {
    let sets: Vec<Bits> = sets
        .iter()
        .map(|set| set.iter().copied().collect())
        .collect();
    Lexicon::new(grammar)?.build(&sets)
}

/// The lexer with one set of all tokens.
pub fn build_all(grammar: &Grammar) -> Result<Lexer, Vec<LexerProblem>> {
    build(grammar, &[&Vec::from_iter(1..grammar.tokens.len())])
}

/// Each token of `text` with its number. Where nothing matches, the rest comes last as number 0.
pub fn read<'t>(
    lexer: &Lexer,
    set: usize,
    finishers: &[Finisher],
    text: &'t str,
) -> Vec<(usize, &'t str)> {
    let tables = lexer.view();
    let mut scanner = Scanner::new(&tables, finishers, text);
    let (mut found, mut at) = (Vec::new(), 0);
    loop {
        let lexeme = scanner.scan(Mode(lexer.mode(set)), at);
        if lexeme.id == TokenId::END {
            assert_eq!((lexeme.start, lexeme.end), (text.len(), text.len()));
            return found;
        }
        if lexeme.id == tables.unknown() {
            found.push((0, &text[lexeme.start..]));
            return found;
        }
        found.push((lexeme.id.0, &text[lexeme.start..lexeme.end]));
        at = lexeme.end;
    }
}

/// As [`read`], with all tokens as candidates.
pub fn lex<'t>(tokens: &[&str], skips: &[&str], text: &'t str) -> Vec<(usize, &'t str)> {
    read(&build_all(&grammar(tokens, skips)).unwrap(), 0, &[], text)
}
