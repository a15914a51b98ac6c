//! The strings of a grammar, as literals and as patterns.

use perm_lr_core::lexer::{escaped, quote_key};

use super::ast::{Literal, Pattern, Terminal};
use super::cursor::Cursor;
use super::rust::literal::{self, StringLiteral};
use super::trees::is_literal;
use crate::diagnostic::{Error, Mistake};

/// Takes a name or a literal.
pub fn terminal(cursor: &mut Cursor) -> Result<Terminal, Error> {
    if is_literal(cursor.peek(0)) {
        return Ok(Terminal::Literal(literal(cursor)?));
    }
    Ok(Terminal::Name(cursor.expect_ident("a name or a literal")?))
}

/// Takes a string or a byte string that matches just itself.
pub fn literal(cursor: &mut Cursor) -> Result<Literal, Error> {
    let StringLiteral {
        value,
        prefix,
        suffix,
    } = string(cursor)?;
    let span = cursor.last();
    let (text, bytes, spelling) = match (String::from_utf8(value), suffix.as_str()) {
        (Ok(written), "" | "i") if written.is_empty() => return Err(Mistake::EmptyLiteral.at(span)),
        (Ok(written), "" | "i") => (written.clone(), None, format!("{written:?}{suffix}")),
        (Ok(written), "q") => (quote_key(&written), None, format!("{written:?}q")),
        (Err(error), "") => {
            let bytes = error.into_bytes();
            let spelling = format!("b\"{}\"", bytes.escape_ascii());
            (escaped(&bytes), Some(bytes), spelling)
        }
        (Err(_), "i" | "q") => return Err(Mistake::SuffixOnBytes.at(span)),
        _ => return Err(Mistake::UnknownSuffix(suffix).at(span)),
    };
    Ok(Literal {
        caseless: suffix == "i" && text.to_lowercase() != text.to_uppercase(),
        bytes,
        raw: prefix == "r",
        text,
        spelling,
        span,
    })
}

/// Takes a string that holds a regular expression.
pub fn pattern(cursor: &mut Cursor) -> Result<Pattern, Error> {
    let (source, suffix) = text(cursor)?;
    let span = cursor.last();
    if !suffix.is_empty() {
        return Err(Mistake::PatternSuffix.at(span));
    }
    Ok(Pattern {
        source,
        span,
        finisher: None,
    })
}

/// Takes a string that is no byte string, and gives its value and its suffix.
pub fn text(cursor: &mut Cursor) -> Result<(String, String), Error> {
    if !at_text(cursor) {
        return Err(Mistake::NotAString.at(cursor.span()));
    }
    let StringLiteral { value, suffix, .. } = string(cursor)?;
    Ok((String::from_utf8_lossy(&value).into_owned(), suffix))
}

/// Whether a string that is no byte string comes next.
pub fn at_text(cursor: &mut Cursor) -> bool {
    let next = cursor.peek(0).and_then(literal::string);
    next.is_some_and(|string| !string.prefix.starts_with('b'))
}

fn string(cursor: &mut Cursor) -> Result<StringLiteral, Error> {
    let Some(string) = cursor.peek(0).and_then(literal::string) else {
        return Err(Mistake::NotAString.at(cursor.span()));
    };
    cursor.bump();
    Ok(string)
}
