//! Errors in text: which token was meant, and how much text to blame.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::quotes::quote_duplicate;
use super::{Refusal, Speller, SyntaxError, wrong_token};
use crate::error::remarks::{Remarks, quoted};
use crate::input::{after, character_at, escaped, floor};
use crate::lexer::{Scanner, is_word_at};
use crate::machine::Machine;
use crate::source::{END, Lexeme, Source};

/// The most bytes of input that an error keeps, so that a huge token is not copied.
const KEPT_BYTES: usize = 1024;
const ZERO_WIDTH_JOINER: char = '\u{200d}';

/// The error for the wrong token that a machine has halted at, if any.
pub(crate) fn in_text(
    machine: &mut Machine<'_>,
    mut scanner: Scanner<'_>,
    refused: Option<Lexeme>,
    speller: Option<Speller>,
) -> Option<SyntaxError> {
    let lexer = scanner.tables;
    let read = wrong_token(machine, &mut Unhurried(&mut scanner), refused)?;
    let is_token = read.token < machine.tables.token_names.len();
    let mut refusal = Refusal::new(machine, read.start);

    // The machine's candidates depend on how its states were merged. These do not.
    let mut meant = Some(read);
    if read.token != END {
        meant = scanner.best_of(read.start, &mut |token| {
            lexer.lexical(token).reserved()
                || refusal.expects(token)
                || refusal.offers_of(token).next().is_some()
        });
    }
    if meant.is_some_and(|meant| refusal.expects(meant.token)) {
        // A token that cannot come has beaten one that can.
        meant = is_token.then_some(read);
    }
    let mut error =
        meant.and_then(|meant| refusal.phrase_error(meant, &mut Unhurried(&mut scanner)));
    if error.is_none() && is_token && meant != Some(read) {
        // It may go on with an element that has started to repeat.
        error = refusal.duplicate(read, &mut Unhurried(&mut scanner));
    }
    if let Some(error) = &mut error {
        quote_duplicate(error, &mut scanner);
        speller.inspect(|speller| speller.0(&mut refusal, error, &mut scanner));
    }
    error.or_else(|| Some(unexpected(&mut refusal, &mut scanner, read.start, meant)))
}

/// A scanner without the copy of its shortcuts that a parse inlines.
pub(super) struct Unhurried<'s, 'a>(pub(super) &'s mut Scanner<'a>);

impl Source for Unhurried<'_, '_> {
    fn peek(&mut self, mode: usize, _: usize, start: usize) -> Lexeme {
        self.0.scan(mode, start)
    }
}

/// Makes an error in a tagged union the one that its tag's arm gives, and names a later tag.
pub(crate) fn by_tags(
    machine: &mut Machine<'_>,
    mut scanner: Scanner<'_>,
    mut error: Option<SyntaxError>,
) -> Option<SyntaxError> {
    let input = scanner.text;
    if let Some(refused) = machine.read_again(&mut scanner) {
        error = in_text(machine, scanner, Some(refused), Speller::of(machine.tables));
    }
    let mut error = error?;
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
    let span = widen(input, start..end);
    let mut error = refusal.unexpected(excerpt(&input[span.clone()]), span);
    if let Some((at, skip)) = scanner.unclosed_skip(start) {
        let name = skip_label(refusal, skip).unwrap_or("the comment");
        let remarks = error.remarks.say(&["; ", name, " at "]);
        remarks
            .place(widen(input, at..at), None)
            .say(&[" is not closed"]);
    } else if meant.is_some_and(|it| refusal.follows_full_phrase(it.token)) {
        Refusal::say_full(&mut error, sequel(refusal, scanner, end).as_deref());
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
        None => quoted_end(input, next),
    };
    excerpt(&input[widen(input, next..end)]).map(|text| quoted(&text))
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
fn quoted_end(input: &[u8], start: usize) -> usize {
    let inside = input[start..].strip_prefix(b"\"").unwrap_or_default();
    match inside.iter().position(|byte| b"\"\n\r".contains(byte)) {
        Some(length) if inside[length] == b'"' => start + length + 2,
        _ => start,
    }
}

/// Makes `span` at least one character long, and takes in the rest of a word that it ends in, and
/// any combining marks.
fn widen(input: &[u8], span: Range<usize>) -> Range<usize> {
    let mut end = span.end.max(after(input, span.start));
    let in_word = end > span.start && is_word_at(input, floor(input, end - 1));
    while in_word && is_word_at(input, end) || character_at(input, end).is_some_and(is_combining) {
        end = after(input, end);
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
