//! What `token`, `skip` and `pattern` items match.

use super::ast::{Definition, Pattern, Terminal, TokenValue};
use super::cursor::Cursor;
use super::trees::{is_ident, is_mark};
use super::{rust, terminal};
use crate::diagnostic::{Error, Mistake};

/// Takes `r"…"`, with any `=> function`.
pub fn pattern_with_finisher(cursor: &mut Cursor) -> Result<Pattern, Error> {
    let mut pattern = terminal::pattern(cursor)?;
    if cursor.eat("=>") {
        let what = "the path of a `fn(&str) -> Option<usize>`, which finds the end of the match";
        pattern.finisher = Some(rust::path(cursor, what)?);
    }
    Ok(pattern)
}

/// Takes what follows the name of a `pattern` item.
pub fn part(cursor: &mut Cursor) -> Result<Pattern, Error> {
    cursor.expect("=", "`=` and a pattern")?;
    let pattern = terminal::pattern(cursor)?;
    if cursor.at("=>") {
        return Err(Mistake::FinisherOnPart.at(cursor.span()));
    }
    Ok(pattern)
}

/// Takes what follows the name of a token of the built-in lexer.
pub fn built_in(cursor: &mut Cursor, name: &Terminal) -> Result<Definition, Error> {
    if matches!(name, Terminal::Literal(_)) || cursor.at(":") {
        return Err(Mistake::NeedsOwnLexer.at(name.span()));
    }
    cursor.expect("=", "`=` and a pattern")?;
    if is_ident(cursor.peek(0)) {
        return Err(Mistake::NeedsOwnLexer.at(cursor.span()));
    }
    pattern_with_finisher(cursor).map(Definition::Pattern)
}

/// Takes what follows the name of a token of the user's lexer.
pub fn external(cursor: &mut Cursor, name: &Terminal) -> Result<Definition, Error> {
    let mut ty = None;
    if cursor.eat(":") {
        ty = Some(rust::ty(cursor, |rest| is_mark(rest.first(), '='))?);
    }
    cursor.expect("=", "`=` and a pattern")?;
    let pattern = rust::code(cursor, "a pattern, such as `Tok::Plus`")?;
    let value = match (ty, cursor.eat("=>")) {
        (Some(ty), true) => {
            let expression = rust::code(cursor, "an expression")?;
            Some(TokenValue { ty, expression })
        }
        (None, false) => None,
        _ => return Err(Mistake::HalfTypedToken.at(name.span())),
    };
    Ok(Definition::External { pattern, value })
}
