//! What the input says where an element comes again, and where it came before.

use core::ops::Range;

use super::SyntaxError;
use crate::error::ErrorKind;
use crate::error::remarks::{QUOTED_CHARACTERS, excerpt, quoted};
use crate::format::TokenId;
use crate::format::lexer::DEAD;
use crate::format::text::{character_at, floor};
use crate::lexer::Scanner;

/// Quotes a duplicate. If the first occurrence has other tokens, it quotes as many of those, and the
/// keywords that follow them. Where it takes more than a few words to tell the element, its name
/// says more than they would.
pub(super) fn quote(error: &mut SyntaxError, scanner: &mut Scanner<'_>) {
    let ErrorKind::Duplicate { first, .. } = &error.kind else {
        return;
    };
    let input = scanner.text;
    let text = &input[error.span.clone()];
    if text.len() > QUOTED_CHARACTERS || text.contains(&b'\n') {
        return;
    }
    let (mut again, mut before, mut is_same) = (error.span.clone(), first.clone(), true);
    // Mostly the two are spelt alike, which takes no lexer to see.
    let rest = input[first.clone()].strip_prefix(text);
    if !matches!(rest, Some([] | [b' ' | b':' | b'=', ..])) {
        while !again.is_empty() {
            is_same &= take_word(scanner, &mut again) == take_word(scanner, &mut before);
        }
    }
    let in_quotes = |text: &[u8]| excerpt(text).map(|text| quoted(&text));
    let end = (!is_same).then(|| end_of_keywords(scanner, before, first.start + QUOTED_CHARACTERS));
    let before = end.and_then(|end| in_quotes(&input[first.start..end]));
    let again = in_quotes(text);
    let opening: &[&str] = match (&again, &before) {
        (Some(again), Some(before)) => &[again, " conflicts with ", before, ", given at "],
        // An escape would hide what it is that came before.
        (Some(again), None) if !is_same || !again.contains('\\') => {
            &["duplicate ", again, ", first given at "]
        }
        _ => return,
    };
    error.remarks.replace_opening(opening);
}

/// The end of the keywords that `span` starts with, on one line. It takes no more once it has
/// come to `limit`.
fn end_of_keywords(scanner: &mut Scanner<'_>, mut span: Range<usize>, limit: usize) -> usize {
    let (input, mut end) = (scanner.text, span.start);
    while end < limit.min(span.end)
        && matches!(take_word(scanner, &mut span), Word::Literal(_))
        && !input[end..span.start].contains(&b'\n')
        && character_at(input, floor(input, span.start - 1)).is_some_and(char::is_alphabetic)
    {
        end = span.start;
    }
    end
}

/// A token, as far as it matters whether two are the same.
#[derive(PartialEq)]
enum Word<'a> {
    Literal(TokenId),
    Text(&'a [u8]),
}

/// Takes the first token off `span`. The candidates that it was read among are gone, so a literal
/// is the likeliest.
fn take_word<'a>(scanner: &mut Scanner<'a>, span: &mut Range<usize>) -> Word<'a> {
    let (lexer, start) = (scanner.tables, scanner.skip(span.start).min(span.end));
    let literal = scanner.best_of(start, &mut |token| lexer.lexical(token).start() == DEAD);
    let token = literal.or_else(|| scanner.any_token(start));
    span.start = token.map_or(span.end, |token| token.end.min(span.end));
    match literal {
        Some(literal) => Word::Literal(literal.id),
        None => Word::Text(&scanner.text[start..span.start]),
    }
}
