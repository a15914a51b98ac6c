//! An error's one line.

use alloc::string::String;
use core::fmt::{self, Display, Write};

use super::position::{self, LineColumn, Place};
use super::remarks::{Remarks, list, quoted};
use super::{ErrorKind, ParseError, suggest};

/// The most expected tokens that a message names.
pub(crate) const LISTED_TOKENS: usize = 12;
/// What stands in an error for a user's token that the grammar does not know.
pub(crate) const UNKNOWN_TOKEN: &str = "unknown token";

/// Writes the position and the message. `input` makes up for what the error of a user's own tokens
/// does not know.
pub(super) fn write<E: Display>(
    out: &mut dyn Write,
    error: &ParseError<E>,
    input: Option<&str>,
) -> fmt::Result {
    position(out, &error.0.place, input, "at ")?;
    out.write_str(": ")?;
    write_cause(out, error, input)
}

/// Writes what follows the position.
pub(super) fn write_cause<E: Display>(
    out: &mut dyn Write,
    error: &ParseError<E>,
    input: Option<&str>,
) -> fmt::Result {
    let (out, remarks) = (&mut Escaped(out), &error.0.remarks);
    match error.kind() {
        ErrorKind::Unexpected { found, expected } => {
            let spanned = input.and_then(|input| input.get(error.span()));
            let text = write_found(out, found.as_deref(), remarks, spanned)?;
            write_expected(out, expected, remarks)?;
            // A hint that is known to be right goes before a guess.
            if let Some(text) = text.filter(|_| !remarks.text.starts_with(';'))
                && let Some(meant) = suggest::nearest(text, expected, error.0.case.0, |_| false)
            {
                write!(out, "; did you mean {meant}?")?;
            }
        }
        ErrorKind::Duplicate { .. } | ErrorKind::Missing { .. } => {}
        ErrorKind::TooDeep { limit } => write!(
            out,
            "the input nests more than {limit} levels deep, the limit set by `#[max_depth]`"
        )?,
        ErrorKind::TooLong { limit } => write!(
            out,
            "this item is longer than {limit} bytes, the stream's limit"
        )?,
        ErrorKind::Action(error) => write!(out, "{error}")?,
    }
    let mut written = 0;
    for mention in &remarks.mentions {
        out.write_str(&remarks.text[written..mention.offset])?;
        position(out, &mention.place, input, "")?;
        written = mention.offset;
    }
    out.write_str(&remarks.text[written..])
}

/// Writes a line and a column, or where those cannot be known, `lead` and a range.
fn position(out: &mut dyn Write, place: &Place, input: Option<&str>, lead: &str) -> fmt::Result {
    let (line, column) = match (place.line_column, input) {
        (Some(LineColumn { line, column }), _) => (line, column),
        (None, Some(input)) if place.span.start <= input.len() => {
            position::place(input.as_bytes(), place.span.start, false)
        }
        _ => return write!(out, "{lead}{:?}", place.span),
    };
    write!(out, "{line}:{column}")
}

/// Says what was `found`, and returns the text that it has quoted, if any. For a token that the
/// grammar does not know, that is the `spanned` input.
fn write_found<'a>(
    out: &mut Escaped<'_>,
    found: Option<&'a str>,
    remarks: &Remarks,
    spanned: Option<&'a str>,
) -> Result<Option<&'a str>, fmt::Error> {
    let text = match found {
        _ if !remarks.found_is_name => found,
        Some(UNKNOWN_TOKEN) => spanned.filter(|text| !text.is_empty()),
        _ => None,
    };
    let quotation = text.map(quoted);
    // A label such as "an integer" is written to follow "expected", and here loses its article.
    let name = found.map(|name| match name.split_once(' ') {
        Some(("a" | "an" | "the" | "A" | "An" | "The", noun)) => noun,
        _ => name,
    });
    let name = quotation.as_deref().or(name).unwrap_or("end of input");
    write!(out, "unexpected {name}").map(|()| text)
}

/// Lists the `expected` tokens, the foremost first.
fn write_expected(
    out: &mut Escaped<'_>,
    expected: &[&'static str],
    remarks: &Remarks,
) -> fmt::Result {
    if expected.is_empty() {
        return Ok(());
    }
    let (mut names, mut listed) = (remarks.foremost.clone(), String::new());
    names.extend(
        expected
            .iter()
            .filter(|name| !remarks.foremost.contains(name)),
    );
    list(&mut listed, &names, " or ", LISTED_TOKENS);
    write!(out, ", expected {listed}")
}

/// Whether printing `character` would break the line, steer the terminal or pass for a plain space.
pub(super) fn is_hidden(character: char) -> bool {
    character.is_control()
        || matches!(
            character,
            '\u{a0}' | '\u{ad}' | '\u{61c}' | '\u{200b}' | '\u{feff}'
        )
        || matches!(character, '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202f}' | '\u{2060}'..='\u{206f}')
}

/// Escapes whatever would break the line, steer the terminal or not be seen.
struct Escaped<'a>(&'a mut dyn Write);

impl Write for Escaped<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|character| {
            if is_hidden(character) {
                write!(self.0, "{}", character.escape_default())
            } else {
                self.0.write_char(character)
            }
        })
    }
}
