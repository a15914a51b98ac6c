//! Errors in text: which token was meant, and how much text to blame.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::quotes::quote_duplicate;
use super::{Refusal, Speller, SyntaxError, wrong_token};
use crate::error::remarks::{Remarks, quoted};
use crate::format::rows::Tables;
use crate::input::{after, character_at, escaped, floor, is_cut};
use crate::lexer::{Scanner, is_word_at};
use crate::machine::Machine;
use crate::source::{END, Lexeme, Source};

/// The most bytes of input that an error keeps, so that a huge token is not copied.
const KEPT_BYTES: usize = 1024;
const ZERO_WIDTH_JOINER: char = '\u{200d}';

/// The error for the wrong token that a machine has halted at, if any. `tables` are its own, and
/// say as constants what code a program needs.
#[inline(always)]
pub(crate) fn of_text(
    tables: &Tables<'_>,
    machine: &mut Machine<'_>,
    entry: usize,
    scanner: &mut Scanner<'_>,
    refused: Option<Lexeme>,
) -> Option<SyntaxError> {
    let first_open = scanner.first_open();
    let mut error = in_text(machine, scanner, refused, Speller::of(tables))?;
    let is_incomplete = refused.is_some_and(|it| it.token == END)
        || first_open
            .is_some_and(|at| machine.is_incomplete(scanner.copy(), entry, at, tables.looks_ahead));
    if tables.has_unions {
        error = by_tags(machine, scanner, error)?;
    }
    error.remarks.is_incomplete = is_incomplete;
    Some(error)
}

/// The same for a prefix or an item, whose error should not wait for text that it can do without.
#[inline(always)]
pub(crate) fn of_part(
    tables: &Tables<'_>,
    machine: &mut Machine<'_>,
    entry: usize,
    scanner: &mut Scanner<'_>,
    refused: Option<Lexeme>,
) -> Option<SyntaxError> {
    scanner.ends.is_part = true;
    of_text(tables, machine, entry, scanner, refused)
}

/// The names of the tokens that a machine can take next.
pub(crate) fn expected(machine: &mut Machine<'_>) -> Vec<&'static str> {
    let mut refusal = Refusal::new(machine, machine.consumed());
    refusal.list_expected(&|_| true);
    refusal
        .expected_names()
        .into_iter()
        .map(|it| it.0)
        .collect()
}

fn in_text(
    machine: &mut Machine<'_>,
    scanner: &mut Scanner<'_>,
    refused: Option<Lexeme>,
    speller: Option<Speller>,
) -> Option<SyntaxError> {
    let lexer = scanner.tables;
    let read = wrong_token(machine, &mut Unhurried(scanner), refused)?;
    let is_token = read.token < machine.tables.token_names.len();
    let fits = scanner.after_gap(machine.consumed()..read.start);
    let mut refusal = Refusal::new(machine, read.start);

    // The machine's candidates depend on how its states were merged. These do not.
    let mut meant = Some(read);
    if read.start < scanner.text.len() {
        meant = scanner.best_of(read.start, &mut |token| {
            fits(token)
                && (lexer.lexical(token).reserved()
                    || refusal.offers_of(token).next().is_some()
                    || refusal.role_of(token).is_some())
        });
    }
    if meant.is_some_and(|meant| meant != read && refusal.role_of(meant.token).is_some()) {
        // A token that cannot come has beaten one that can.
        meant = is_token.then_some(read);
    }
    let mut error = meant.and_then(|meant| refusal.phrase_error(meant, &mut Unhurried(scanner)));
    if error.is_none() && is_token && meant != Some(read) {
        // It may go on with an element that has started to repeat.
        error = refusal.duplicate(read, &mut Unhurried(scanner));
    }
    if let Some(error) = &mut error {
        quote_duplicate(error, scanner);
        speller.inspect(|speller| speller.0(&mut refusal, error, scanner));
    }
    error.or_else(|| {
        refusal.list_expected(&fits);
        Some(unexpected(&mut refusal, scanner, read.start, meant))
    })
}

/// A scanner without the copy of its shortcuts that a parse inlines.
pub(crate) struct Unhurried<'s, 'a>(pub(crate) &'s mut Scanner<'a>);

impl Source for Unhurried<'_, '_> {
    fn peek(&mut self, mode: usize, _: usize, start: usize) -> Lexeme {
        self.0.scan(mode, start)
    }
}

/// Makes an error in a tagged union the one that its tag's arm gives, and names a later tag.
fn by_tags(
    machine: &mut Machine<'_>,
    scanner: &mut Scanner<'_>,
    mut error: SyntaxError,
) -> Option<SyntaxError> {
    let input = scanner.text;
    if let Some(refused) = machine.read_again(scanner) {
        error = in_text(machine, scanner, Some(refused), Speller::of(machine.tables))?;
    }
    if let Some(span) = machine.tag_after(error.span.start) {
        error.remarks.later_tag(excerpt(&input[span.clone()]), span);
    }
    Some(error)
}

fn unexpected(
    refusal: &mut Refusal<'_, '_>,
    scanner: &mut Scanner<'_>,
    start: usize,
    meant: Option<Lexeme>,
) -> SyntaxError {
    let input = scanner.text;
    let end = (meant.or_else(|| scanner.any_token(start))).map_or(start, |token| token.end);
    let span = widen(scanner, start..end);
    let mut error = refusal.unexpected(excerpt(&input[span.clone()]), span);
    if let Some((at, skip)) = scanner.unclosed_skip(start) {
        let name = skip_label(refusal, skip).unwrap_or("the comment");
        let remarks = error.remarks.say(&["; ", name, " at "]);
        remarks
            .place(widen(scanner, at..at), None)
            .say(&[" is not closed"]);
    } else if meant.is_some_and(|it| refusal.follows_full_phrase(it.token)) {
        Refusal::say_full(&mut error, sequel(refusal, scanner, end).as_deref());
    } else if !refusal.too_late.is_empty()
        && scanner
            .best_of(start, &mut |it| refusal.too_late.contains(&it))
            .is_some_and(|it| it.end >= end)
    {
        error
            .remarks
            .say(&["; it could come without the text skipped before it"]);
    } else {
        broken_token(refusal, scanner, start..end, &mut error.remarks);
    }
    error
}

/// What comes after a separator too many that ends at `end`, unless it could come in its place.
fn sequel(refusal: &Refusal<'_, '_>, scanner: &mut Scanner<'_>, end: usize) -> Option<String> {
    let (input, next) = (scanner.text, scanner.skip(end));
    let end = match scanner.any_token(next) {
        Some(token) if !refusal.is_surplus(token.token) => return None,
        Some(token) => token.end,
        None => quoted_end(scanner, next),
    };
    excerpt(&input[widen(scanner, next..end)]).map(|text| quoted(&text))
}

/// Speaks of an expected token or a skip that starts where `found` does, and gets further.
/// `found` is empty if no token is there.
fn broken_token(
    refusal: &Refusal<'_, '_>,
    scanner: &Scanner<'_>,
    found: Range<usize>,
    remarks: &mut Remarks,
) -> Option<()> {
    let input = scanner.text;
    let expected: Vec<usize> = refusal.expected.iter().map(|&(token, _)| token).collect();
    let broken = scanner.furthest_break(found.start, &expected)?;
    let names = refusal.machine.tables.token_names;
    let name = names
        .get(broken.lexical)
        .copied()
        .or(skip_label(refusal, broken.lexical));
    let name = name.unwrap_or("text to skip");
    if broken.unfinished && broken.at >= found.end {
        let opening = quoted(&excerpt(&input[found.start..broken.at])?);
        remarks.say(&[
            "; ",
            name,
            " starts here with ",
            &opening,
            " but is unclosed or malformed",
        ]);
    } else if broken.at > found.end {
        let span = broken.at..after(input, broken.at);
        if is_cut(input, broken.at) {
            scanner.note_end(found.start);
        }
        remarks
            .say(&["; ", name, " starts here but breaks at "])
            .place(span.clone(), Some("breaks here"));
        match excerpt(&input[span]) {
            Some(character) => remarks.say(&[", on `", &character, "`"]),
            None => remarks.say(&[", where the input ends"]),
        };
    }
    None
}

fn skip_label(refusal: &Refusal<'_, '_>, lexical: usize) -> Option<&'static str> {
    let tables = refusal.machine.tables;
    let label = tables
        .skip_labels
        .get(lexical.checked_sub(tables.token_names.len() + 1)?);
    label.copied().filter(|label| !label.is_empty())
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
fn widen(scanner: &Scanner<'_>, span: Range<usize>) -> Range<usize> {
    let input = scanner.text;
    let mut end = span.end.max(after(input, span.start));
    let in_word = end > span.start && is_word_at(input, floor(input, end - 1));
    // A stream would have to hold back the error at a closing bracket, for a mark that never comes.
    let is_closed =
        scanner.ends.is_part && !in_word && input[..end].last().is_some_and(u8::is_ascii);
    let joins =
        |at| in_word && is_word_at(input, at) || character_at(input, at).is_some_and(is_combining);
    while !is_closed && joins(end) {
        end = after(input, end);
    }
    if !is_closed && is_cut(input, end) || is_cut(input, span.start) {
        scanner.note_end(span.start);
    }
    span.start..end
}

/// Whether `c` joins the character before it. `escape_debug` escapes those only at a text's start,
/// and every program has its table already.
fn is_combining(c: char) -> bool {
    let extends = || String::from_iter(['a', c]).escape_debug().count() == 2;
    c == ZERO_WIDTH_JOINER || !c.is_ascii() && c.escape_debug().len() > 1 && extends()
}

/// The blamed text as an error keeps it. There is none only at the end of the input.
pub(super) fn excerpt(text: &[u8]) -> Option<String> {
    match text.len() {
        0 => None,
        1..=KEPT_BYTES => Some(escaped(text)),
        _ => Some(escaped(&text[..floor(text, KEPT_BYTES)]) + "…"),
    }
}
