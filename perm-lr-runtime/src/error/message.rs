//! An error's one line.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Display, Write};

use super::remarks::{Hint, Sequel};
use super::{ErrorKind, ParseError, suggest};

/// The most characters of input that a message quotes.
pub(crate) const QUOTED_CHARACTERS: usize = 40;
/// The most expected tokens that a message names.
pub(crate) const LISTED_TOKENS: usize = 12;

/// Writes the message, with the places of the error and of a duplicate's first occurrence.
pub(super) fn write<E: Display>(
    out: &mut dyn Write,
    error: &ParseError<E>,
    place: Option<(usize, usize)>,
    first_place: Option<(usize, usize)>,
) -> fmt::Result {
    write_kind(out, error, place, first_place)?;
    let Some(tag) = &error.0.remarks.tag else {
        return Ok(());
    };
    out.write_str(" (by the tag ")?;
    if let Some(text) = &tag.text {
        quote(out, text)?;
        out.write_str(" ")?;
    }
    match tag.place {
        Some((line, column)) => write!(out, "at {line}:{column})"),
        None => write!(out, "at {:?})", tag.span),
    }
}

fn write_kind<E: Display>(
    out: &mut dyn Write,
    error: &ParseError<E>,
    place: Option<(usize, usize)>,
    first_place: Option<(usize, usize)>,
) -> fmt::Result {
    let remarks = &error.0.remarks;
    match place {
        Some((line, column)) => write!(out, "{line}:{column}: ")?,
        None => write!(out, "at {:?}: ", error.span())?,
    }
    match error.kind() {
        ErrorKind::Unexpected { found, expected } => {
            out.write_str("unexpected ")?;
            match found {
                None => out.write_str("end of input")?,
                Some(name) if remarks.found_is_name => out.write_str(name)?,
                Some(text) => quote(out, text)?,
            }
            if !expected.is_empty() {
                out.write_str(", expected ")?;
                let mut names = Vec::new();
                if is_cut(expected.len(), LISTED_TOKENS) {
                    names.clone_from(&remarks.foremost);
                }
                let first = names.len();
                let rest = expected
                    .iter()
                    .filter(|it| !remarks.foremost[..first].contains(it));
                names.extend(rest);
                list(&mut Escaped(out), &names, "or", LISTED_TOKENS)?;
            }
            if let Some(hint) = &remarks.hint {
                return write_hint(out, hint);
            }
            let text = found.as_deref().filter(|_| !remarks.found_is_name);
            match text.and_then(|text| suggest::nearest(text, expected, error.0.case, |_| false)) {
                Some(meant) => write!(Escaped(out), "; did you mean {meant}?"),
                None => Ok(()),
            }
        }
        ErrorKind::Duplicate { first, .. } => {
            out.write_str(if remarks.before.is_some() {
                ""
            } else {
                "duplicate "
            })?;
            match &remarks.again {
                Some(text) => quote(out, text)?,
                None => Escaped(out).write_str(&remarks.elements.concat())?,
            }
            match &remarks.before {
                Some(text) => {
                    out.write_str(" conflicts with ")?;
                    quote(out, text)?;
                    out.write_str(", given at ")?;
                }
                None => out.write_str(", first given at ")?,
            }
            match first_place {
                Some((line, column)) => write!(out, "{line}:{column}")?,
                None => write!(out, "{first:?}")?,
            }
            remarks
                .hint
                .iter()
                .try_for_each(|hint| write_hint(out, hint))
        }
        ErrorKind::Missing { .. } => {
            let (lead, conjunction) = match remarks.any_would_do {
                true => ("missing at least one of ", "or"),
                false => ("missing ", "and"),
            };
            out.write_str(lead)?;
            let mut names = remarks.elements.clone();
            if names.len() > 1 && !remarks.any_would_do {
                for name in names.iter_mut().filter(|name| name.contains(" or ")) {
                    *name = format!("({name})");
                }
            }
            let names: Vec<&str> = names.iter().map(String::as_str).collect();
            list(&mut Escaped(out), &names, conjunction, usize::MAX)?;
            remarks
                .hint
                .iter()
                .try_for_each(|hint| write_hint(out, hint))
        }
        ErrorKind::TooDeep { limit } => write!(
            out,
            "the input nests more than {limit} levels deep, the limit set by `#[max_depth]`"
        ),
        ErrorKind::Action(error) => write!(Escaped(out), "{error}"),
    }
}

fn write_hint(out: &mut dyn Write, hint: &Hint) -> fmt::Result {
    match hint {
        Hint::Broken {
            token,
            character,
            place: (line, column),
            ..
        } => {
            write!(out, "; {token} starts here but breaks at {line}:{column}, ")?;
            match character {
                Some(character) => write!(Escaped(out), "on `{character}`"),
                None => out.write_str("where the input ends"),
            }
        }
        Hint::Unfinished { token, opening } => {
            write!(out, "; {token} starts here with ")?;
            quote(out, opening)?;
            out.write_str(" but is unclosed or malformed")
        }
        Hint::Unclosed {
            name,
            place: (line, column),
            ..
        } => write!(out, "; {name} at {line}:{column} is not closed"),
        Hint::Misspelt {
            word,
            meant,
            place: (line, column),
            ..
        } => {
            write!(
                Escaped(out),
                "; is `{word}` at {line}:{column} meant to be {meant}?"
            )
        }
        Hint::AtMost(times) => write!(out, "; it may come {times} times"),
        Hint::Full(sequel) => {
            out.write_str("; every element has been given")?;
            let Some(sequel) = sequel else {
                return Ok(());
            };
            out.write_str(", so there is no place for ")?;
            match sequel {
                Sequel::Text(text) => quote(out, text),
                Sequel::Token(name) => Escaped(out).write_str(name),
            }
        }
    }
}

fn quote(out: &mut dyn Write, text: &str) -> fmt::Result {
    match text.char_indices().nth(QUOTED_CHARACTERS) {
        Some((cut, _)) => write!(Escaped(out), "`{}…`", &text[..cut]),
        None => write!(Escaped(out), "`{text}`"),
    }
}

fn is_cut(names: usize, most: usize) -> bool {
    // "or 1 more" would be no shorter than the name.
    names - 1 > most
}

fn list(out: &mut dyn Write, names: &[&str], conjunction: &str, most: usize) -> fmt::Result {
    let shown = if is_cut(names.len(), most) {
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
