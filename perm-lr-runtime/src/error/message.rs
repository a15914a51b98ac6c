//! An error's one line.

use core::fmt::{self, Display, Write};

use super::{ErrorKind, ParseError, suggest, width};

/// The most characters of input that a message quotes.
const QUOTED_CHARACTERS: usize = 40;
/// The most expected tokens that a message names.
const LISTED_TOKENS: usize = 12;

/// Writes the message, with the places of the error and of a duplicate's first occurrence.
pub(super) fn write<E: Display>(
    out: &mut dyn Write,
    error: &ParseError<E>,
    place: Option<(usize, usize)>,
    first_place: Option<(usize, usize)>,
) -> fmt::Result {
    match place {
        Some((line, column)) => write!(out, "{line}:{column}: ")?,
        None => write!(out, "at {:?}: ", error.span())?,
    }
    match error.kind() {
        ErrorKind::Unexpected { found, expected } => {
            out.write_str("unexpected ")?;
            match found {
                None => out.write_str("end of input")?,
                Some(name) if error.0.found_is_name => out.write_str(name)?,
                Some(text) => quote(out, text)?,
            }
            if !expected.is_empty() {
                out.write_str(", expected ")?;
                list(&mut Escaped(out), expected, "or", LISTED_TOKENS)?;
            }
            let text = found.as_deref().filter(|_| !error.0.found_is_name);
            match text.and_then(|text| suggest::nearest(text, expected)) {
                Some(meant) => write!(Escaped(out), "; did you mean {meant}?"),
                None => Ok(()),
            }
        }
        ErrorKind::Duplicate { element, first } => {
            write!(Escaped(out), "duplicate {element}, first given at ")?;
            match first_place {
                Some((line, column)) => write!(out, "{line}:{column}"),
                None => write!(out, "{first:?}"),
            }
        }
        ErrorKind::Missing { elements } => {
            let (lead, conjunction) = match error.0.any_would_do {
                true => ("missing at least one of ", "or"),
                false => ("missing ", "and"),
            };
            out.write_str(lead)?;
            list(&mut Escaped(out), elements, conjunction, usize::MAX)
        }
        ErrorKind::TooDeep { limit } => write!(
            out,
            "the input nests more than {limit} levels deep, the limit set by `#[max_depth]`"
        ),
        ErrorKind::Action(error) => write!(Escaped(out), "{error}"),
    }
}

fn quote(out: &mut dyn Write, text: &str) -> fmt::Result {
    match text.char_indices().nth(QUOTED_CHARACTERS) {
        Some((cut, _)) => write!(Escaped(out), "`{}…`", &text[..cut]),
        None => write!(Escaped(out), "`{text}`"),
    }
}

fn list(out: &mut dyn Write, names: &[&str], conjunction: &str, most: usize) -> fmt::Result {
    // "or 1 more" would be no shorter than the name.
    let shown = if names.len() - 1 > most {
        most
    } else {
        names.len()
    };
    for (index, name) in names[..shown].iter().enumerate() {
        match index {
            0 => out.write_str(name)?,
            _ if index + 1 == names.len() => write!(out, " {conjunction} {name}")?,
            _ => write!(out, ", {name}")?,
        }
    }
    match names.len() - shown {
        0 => Ok(()),
        rest => write!(out, " {conjunction} {rest} more"),
    }
}

/// Escapes whatever would break the line, steer the terminal or not be seen.
struct Escaped<'a>(&'a mut dyn Write);

impl Write for Escaped<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|c| match width::is_hidden(c) {
            true => write!(self.0, "{}", c.escape_default()),
            false => self.0.write_char(c),
        })
    }
}
