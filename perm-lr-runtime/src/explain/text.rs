//! Errors in text: which token was meant, and how much text to blame.

use alloc::string::String;
use core::ops::Range;

use super::refusal::Refusal;
use super::{
    SyntaxError, broken_token, duplicate_text, incomplete, misspelling, wrong_token,
    wrong_token_by_tags,
};
use crate::error::remarks::{excerpt, literal, quoted};
use crate::format::TokenId;
use crate::format::rows::Tables;
use crate::format::text::{after, character_at, floor, is_cut};
use crate::lexer::{Scanner, TextKind, TextSource, is_word_at};
use crate::machine::Machine;
use crate::source::Token;

const ZERO_WIDTH_JOINER: char = '\u{200d}';

/// The error for the wrong token that a machine has stopped at, if any. It has read from the entry
/// rule with the number `entry`. `tables` are its own, and say as a constant what code a program
/// needs.
#[inline(always)]
pub fn of_text(
    tables: &Tables<'_>,
    machine: &mut Machine<'_>,
    entry: usize,
    source: &mut TextSource<'_, '_>,
    refused: Option<Token>,
) -> Option<SyntaxError> {
    let first_open = source.scanner.first_open();
    let mut wrong = wrong_token(machine, source, refused)?;
    let is_incomplete = wrong.id == TokenId::END
        || first_open
            .is_some_and(|open| incomplete::is_incomplete(machine, entry, source.scanner, open));
    if tables.has_unions {
        wrong = wrong_token_by_tags(machine, source, wrong);
    }
    let mut error = in_text(tables, machine, source, wrong);
    error.remarks.is_incomplete = is_incomplete;
    Some(error)
}

/// The error for a token that is known to be the wrong one, without asking whether more text could
/// mend it. The machine stands after the token before.
#[inline(always)]
pub fn in_text(
    tables: &Tables<'_>,
    machine: &mut Machine<'_>,
    source: &mut TextSource<'_, '_>,
    wrong: Token,
) -> SyntaxError {
    let mut error = describe(machine, source, wrong);
    if error.span.is_empty() {
        let (text, start) = (source.scanner.text, error.span.start);
        error.remarks.width_before = start - floor(text, start.saturating_sub(1));
    }
    if tables.has_catch_all {
        misspelling::add_hint(machine, source, &mut error);
    }
    if tables.has_unions
        && let Some(tag) = machine.tag_after(error.span.start)
    {
        (error.remarks).later_tag(excerpt(&source.scanner.text[tag.clone()]), tag);
    }
    error
}

#[inline(never)]
fn describe(
    machine: &mut Machine<'_>,
    source: &mut TextSource<'_, '_>,
    read: Token,
) -> SyntaxError {
    let lexer = source.scanner.tables;
    let is_token = read.id != lexer.unknown();
    let fits = source.scanner.after_gap(machine.consumed()..read.start);
    let mut refusal = Refusal::new(machine, read.start);

    // The machine's candidates depend on how its states were merged. These do not.
    let mut meant = Some(read);
    if read.start < source.scanner.text.len() {
        meant = source.scanner.best_of(read.start, &mut |token| {
            fits(token)
                && (lexer.lexical(token).reserved()
                    || refusal.offers_of(token).next().is_some()
                    || refusal.role_of(token).is_some())
        });
    }
    if meant.is_some_and(|meant| meant != read && refusal.role_of(meant.id).is_some()) {
        // A token that cannot come has beaten one that can.
        meant = is_token.then_some(read);
    }
    let mut error = meant.and_then(|meant| refusal.phrase_error(meant, source));
    if error.is_none() && is_token && meant != Some(read) {
        // It may go on with an element that has started to repeat.
        error = refusal.duplicate(read, source);
    }
    if let Some(mut error) = error {
        duplicate_text::quote(&mut error, source.scanner);
        return error;
    }
    refusal.list_expected(&fits);
    unexpected(&mut refusal, source, read.start, meant)
}

fn unexpected(
    refusal: &mut Refusal<'_, '_>,
    source: &mut TextSource<'_, '_>,
    start: usize,
    meant: Option<Token>,
) -> SyntaxError {
    let found = meant.or_else(|| source.scanner.any_token(start));
    let end = found.map_or(start, |token| token.end);
    let mut span = widen(source, start..end);
    let mut broken = broken_token::furthest(refusal, source, start..end);
    let tables = refusal.machine.tables;
    // A misspelt keyword with punctuation in it is several tokens, or none. It is blamed as a whole,
    // unless a pattern gets as far.
    let found = span.clone();
    for &(token, _) in &refusal.expected {
        if let Some(literal) = literal(tables.token_names[token.0])
            && let Some(end) = broken_token::keyword_end(source.scanner, found.clone(), literal)
            && end > span.end
            && broken.is_none_or(|broken| end > broken.at)
        {
            (span, broken) = (widen(source, start..end), None);
        }
    }
    let mut error = refusal.unexpected(excerpt(&source.scanner.text[span.clone()]), span);

    let is_too_late = &mut |token| refusal.too_late.contains(&token);
    let too_late = if refusal.too_late.is_empty() {
        None
    } else {
        source.scanner.best_of(start, is_too_late)
    };
    if let Some((opening, skip)) = source.scanner.unclosed_skip(start) {
        let name = broken_token::label(tables, source.scanner, skip).unwrap_or("the comment");
        (error.remarks.say(&["; ", name, " at "]))
            .place(widen(source, opening..opening), None)
            .say(&[" is not closed"]);
    } else if meant.is_some_and(|meant| refusal.follows_full_phrase(meant.id)) {
        error.say_full(surplus(refusal, source, end).as_deref());
    } else if too_late.is_some_and(|token| token.end >= end) {
        (error.remarks).say(&["; it could come without the text skipped before it"]);
    } else if let Some(broken) = broken {
        broken_token::say(&mut error.remarks, tables, source.scanner, broken, start);
    }
    error
}

/// What comes after a separator too many that ends at `end`, unless it could come in its place.
fn surplus(
    refusal: &Refusal<'_, '_>,
    source: &mut TextSource<'_, '_>,
    end: usize,
) -> Option<String> {
    let start = source.scanner.skip(end);
    let end = match source.scanner.any_token(start) {
        Some(token) if !refusal.is_surplus(token.id) => return None,
        Some(token) => token.end,
        None => quoted_end(source.scanner, start),
    };
    excerpt(&source.scanner.text[widen(source, start..end)]).map(|text| quoted(&text))
}

/// The end of the text in quotes at `start`, for grammars that have such keys but no strings.
/// It is `start` if there is none on that line.
fn quoted_end(scanner: &Scanner<'_>, start: usize) -> usize {
    let Some(inside) = scanner.text[start..].strip_prefix(b"\"") else {
        return start;
    };
    match inside.iter().position(|byte| b"\"\n\r".contains(byte)) {
        Some(length) if inside[length] == b'"' => start + length + 2,
        Some(_) => start,
        None => {
            scanner.note_end(start);
            start
        }
    }
}

/// Makes `span` at least one character long, and takes in the rest of a word that it ends in, and
/// any combining marks.
fn widen(source: &TextSource<'_, '_>, span: Range<usize>) -> Range<usize> {
    let input = source.scanner.text;
    let mut end = span.end.max(after(input, span.start));
    let in_word = end > span.start && is_word_at(input, floor(input, end - 1));
    // A stream would have to hold back the error at a closing bracket, for a mark that never comes.
    let is_closed =
        source.kind == TextKind::Part && !in_word && input[..end].last().is_some_and(u8::is_ascii);
    let joins =
        |at| in_word && is_word_at(input, at) || character_at(input, at).is_some_and(is_combining);
    while !is_closed && joins(end) {
        end = after(input, end);
    }
    if !is_closed && is_cut(input, end) || is_cut(input, span.start) {
        source.scanner.note_end(span.start);
    }
    span.start..end
}

/// Whether `character` joins the one before it. `escape_debug` escapes those only at a text's
/// start, and every program has its table already.
fn is_combining(character: char) -> bool {
    let extends = || String::from_iter(['a', character]).escape_debug().count() == 2;
    character == ZERO_WIDTH_JOINER
        || !character.is_ascii() && character.escape_debug().len() > 1 && extends()
}
