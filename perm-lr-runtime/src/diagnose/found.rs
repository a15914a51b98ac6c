//! How much text an error blames: the whole word or token, or else one character.

use alloc::borrow::ToOwned;
use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::String;
use core::ops::Range;

use super::text::Failure;
use crate::error::position::{floor, line_column};
use crate::error::remarks::Hint;
use crate::error::width::is_combining;
use crate::lexer::{Scanner, is_word_character};
use crate::source::Lexeme;

/// The most bytes of input that an error keeps.
const KEPT_BYTES: usize = 1024;

/// Text that no single word, number or quoted string ends with.
const LOOSE_TAILS: [&str; 2] = ["a^~`", "a b"];

/// The token at `start` among all of the grammar's, except those that would take any text.
pub(super) fn any_token(
    failure: &Failure<'_>,
    scanner: &mut Scanner<'_>,
    start: usize,
) -> Option<Lexeme> {
    let first = failure.input[start..].chars().next()?;
    let mut greedy = BTreeSet::new();
    loop {
        let best = scanner.best_of(start, &mut |token| !greedy.contains(&token))?;
        let takes = |tail: &&str| {
            let probe = format!("{first}{tail}");
            let mut scanner = Scanner::new(failure.lexer, failure.finishers, &probe);
            let lexeme = scanner.best_of(0, &mut |token| token == best.token);
            lexeme.is_some_and(|lexeme| lexeme.end == probe.len())
        };
        if !LOOSE_TAILS.iter().any(takes) || !greedy.insert(best.token) {
            return Some(best);
        }
    }
}

/// What to say of an expected token or a skip that starts where `found` does, and gets further.
/// `found` is empty if no token is there.
pub(super) fn broken_token(
    failure: &Failure<'_>,
    scanner: &Scanner<'_>,
    found: Range<usize>,
    expected: &[usize],
) -> Option<Hint> {
    let (input, broken) = (
        failure.input,
        scanner.furthest_break(found.start, expected)?,
    );
    let token = broken.token.map(|token| failure.chart.token_names[token]);
    if broken.unfinished && broken.at >= found.end {
        let opening = excerpt(&input[found.start..broken.at])?;
        return Some(Hint::Unfinished { token, opening });
    }
    let character = input[broken.at..].chars().next();
    (broken.at > found.end).then(|| Hint::Broken {
        token,
        character,
        span: broken.at..broken.at + character.map_or(0, char::len_utf8),
        place: line_column(input, broken.at),
    })
}

/// The end of the text in quotes at `start`, for grammars that have such keys but no strings.
/// It is `start` if there is none on that line.
pub(super) fn quoted_end(input: &str, start: usize) -> usize {
    let inside = input[start..].strip_prefix('"').unwrap_or_default();
    match inside.find(['"', '\n', '\r']) {
        Some(length) if inside[length..].starts_with('"') => start + length + 2,
        _ => start,
    }
}

/// Makes `span` at least one character long, and takes in the rest of a word that it ends in.
pub(super) fn widen(input: &str, span: Range<usize>) -> Range<usize> {
    let first = input[span.start..].chars().next().map_or(0, char::len_utf8);
    let end = span.end.max(span.start + first);
    let in_word = input[span.start..end].ends_with(is_word_character);
    let rest =
        input[end..].trim_start_matches(|c| in_word && is_word_character(c) || is_combining(c));
    span.start..input.len() - rest.len()
}

/// The blamed text as an error keeps it. There is none only at the end of the input.
pub(super) fn excerpt(text: &str) -> Option<String> {
    match text.len() {
        0 => None,
        1..=KEPT_BYTES => Some(text.to_owned()),
        _ => Some(format!("{}…", &text[..floor(text, KEPT_BYTES)])),
    }
}
