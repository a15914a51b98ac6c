//! An error's one line.

use alloc::string::String;
use core::fmt::{self, Display, Write};
use core::ops::Range;

use super::remarks::{list, quoted};
use super::{ErrorKind, ParseError, suggest};

/// The most expected tokens that a message names.
pub(crate) const LISTED_TOKENS: usize = 12;
/// What stands in an error for a user's token that the grammar does not know.
pub(crate) const UNKNOWN_TOKEN: &str = "unknown token";

/// Writes the message. `input` makes up for what the error of a user's own tokens does not know.
pub(super) fn write<E: Display>(
    out: &mut dyn Write,
    error: &ParseError<E>,
    input: Option<&str>,
) -> fmt::Result {
    let (out, remarks) = (&mut Escaped(out), &error.0.remarks);
    let locate = |known: Option<(usize, usize)>, span: &Range<usize>| {
        let input = input.filter(|input| span.start <= input.len());
        known.or_else(|| Some(super::position::line_column(input?, span.start)))
    };
    match locate(error.0.line_column, &error.0.span) {
        Some((line, column)) => write!(out, "{line}:{column}: ")?,
        None => write!(out, "at {:?}: ", error.span())?,
    }
    match error.kind() {
        ErrorKind::Unexpected { found, expected } => {
            let text = found.as_deref().filter(|_| !remarks.found_is_name);
            let unknown = input
                .and_then(|it| it.get(error.span()))
                .filter(|it| !it.is_empty());
            match text.or(unknown.filter(|_| found.as_deref() == Some(UNKNOWN_TOKEN))) {
                Some(text) => write!(out, "unexpected {}", quoted(text))?,
                None => write!(
                    out,
                    "unexpected {}",
                    found.as_deref().unwrap_or("end of input")
                )?,
            }
            if !expected.is_empty() {
                let (mut names, mut listed) = (remarks.foremost.clone(), String::new());
                names.extend(expected.iter().filter(|it| !remarks.foremost.contains(it)));
                list(&mut listed, &names, " or ", LISTED_TOKENS);
                write!(out, ", expected {listed}")?;
            }
            // A hint that is known to be right goes before a guess.
            let text = text.filter(|_| !remarks.text.starts_with(';'));
            if let Some(meant) =
                text.and_then(|it| suggest::nearest(it, expected, error.0.case, |_| false))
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
    for place in &remarks.places {
        out.write_str(&remarks.text[written..place.offset])?;
        match locate(place.line_column, &place.span) {
            Some((line, column)) => write!(out, "{line}:{column}")?,
            None => write!(out, "{:?}", place.span)?,
        }
        written = place.offset;
    }
    out.write_str(&remarks.text[written..])
}

/// Whether printing `c` would break the line, steer the terminal or pass for a plain space.
pub(super) fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(
            c,
            '\u{a0}' | '\u{ad}' | '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}'
        )
        || matches!(c, '\u{2028}'..='\u{202f}' | '\u{2060}'..='\u{206f}' | '\u{feff}')
}

/// Escapes whatever would break the line, steer the terminal or not be seen.
struct Escaped<'a>(&'a mut dyn Write);

impl Write for Escaped<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|c| match is_hidden(c) {
            true => write!(self.0, "{}", c.escape_default()),
            false => self.0.write_char(c),
        })
    }
}
