//! What the input says where an element comes again, and where it came before.

use core::ops::Range;

use super::SyntaxError;
use super::text::excerpt;
use crate::error::ErrorKind;
use crate::error::remarks::{QUOTED_CHARACTERS, quoted};
use crate::format::lexer::DEAD;
use crate::lexer::Scanner;

/// Quotes a duplicate, and as many tokens of the first occurrence if those are other tokens. Where
/// it takes more than a few words to tell the element, its name says more than they would.
pub(super) fn quote_duplicate(error: &mut SyntaxError, scanner: &mut Scanner<'_>) {
    let (input, mut again) = (scanner.text, error.span.clone());
    let is_short = again.len() <= QUOTED_CHARACTERS && !input[again.clone()].contains(&b'\n');
    let (ErrorKind::Duplicate { first, .. }, true) = (&error.kind, is_short) else {
        return;
    };
    let (mut before, mut is_same) = (first.clone(), true);
    // Mostly the two are spelt alike, which takes no lexer to see.
    let text = &input[again.clone()];
    let rest = input[first.clone()].strip_prefix(text);
    if rest.is_some_and(|it| matches!(it, [] | [b' ' | b':' | b'=', ..])) {
        again.start = again.end;
    }
    while !again.is_empty() {
        is_same &= take_token(scanner, &mut again) == take_token(scanner, &mut before);
    }
    let quote = |span: Range<usize>| excerpt(&input[span]).map(|text| quoted(&text));
    let before = quote(first.start..before.start).filter(|_| !is_same);
    let said = &mut error.remarks;
    let again = quote(error.span.clone());
    let parts: &[&str] = match (&again, &before) {
        (Some(again), Some(before)) => &[again, " conflicts with ", before, ", given at "],
        // An escape would hide what it is that came before.
        (Some(again), None) if !is_same || !again.contains('\\') => {
            &["duplicate ", again, ", first given at "]
        }
        _ => return,
    };
    let rest = said.text.split_off(said.places[0].offset);
    said.text.clear();
    said.places[0].offset = said.say(parts).text.len();
    said.say(&[&rest]);
}

/// Takes the first token off `span`, and returns the literal that it is, or else its text. The
/// candidates that it was read among are gone, so a literal is the likeliest.
fn take_token<'a>(scanner: &mut Scanner<'a>, span: &mut Range<usize>) -> Result<usize, &'a [u8]> {
    let (lexer, start) = (scanner.tables, scanner.skip(span.start).min(span.end));
    let literal = scanner.best_of(start, &mut |token| lexer.lexical(token).start() == DEAD);
    let token = literal.or_else(|| scanner.any_token(start));
    let end = token.map_or(span.end, |token| token.end.min(span.end));
    span.start = end;
    literal.map(|it| it.token).ok_or(&scanner.text[start..end])
}
