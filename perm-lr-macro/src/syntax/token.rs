//! `token` and `skip` items.

use proc_macro2::TokenTree;

use super::ast::{Definition, Pattern, Terminal, TokenValue};
use super::cursor::{Cursor, is_mark};
use super::rust;
use super::symbol::string;
use crate::diagnostic::{Error, Mistake};

/// `r"…"`, with any `=> function`.
pub fn pattern(cursor: &mut Cursor) -> Result<Pattern, Error> {
    let string = string(cursor)?;
    let span = cursor.last();
    if !string.suffix().is_empty() {
        return Err(Mistake::PatternSuffix.at(span));
    }
    let mut finisher = None;
    if cursor.eat("=>") {
        let length = rust::rest_of_item(cursor);
        let what = "the path of a `fn(&str) -> Option<usize>`, which finds the end of the match";
        finisher = Some(rust::parse::<syn::ExprPath>(cursor, length, what)?.1);
    }
    Ok(Pattern {
        source: string.value(),
        span,
        finisher,
    })
}

/// What follows the name of a token of the built-in lexer.
pub fn built_in(cursor: &mut Cursor, name: &Terminal) -> Result<Definition, Error> {
    if matches!(name, Terminal::Literal(_)) || cursor.at(":") {
        return Err(Mistake::NeedsOwnLexer.at(name.span()));
    }
    cursor.expect("=", "`=` and a pattern")?;
    if let Some(TokenTree::Ident(_)) = cursor.peek(0) {
        return Err(Mistake::NeedsOwnLexer.at(cursor.span()));
    }
    pattern(cursor).map(Definition::Pattern)
}

/// What follows the name of a token of the user's lexer.
pub fn external(cursor: &mut Cursor, name: &Terminal) -> Result<Definition, Error> {
    let mut ty = None;
    if cursor.eat(":") {
        ty = Some(rust::ty(cursor, |rest| is_mark(rest.first(), '='))?);
    }
    cursor.expect("=", "`=` and a pattern")?;
    let pattern = rust::pattern(cursor)?;
    let value = match (ty, cursor.eat("=>")) {
        (Some(ty), true) => {
            let expression = rust::expression(cursor)?;
            Some(TokenValue { ty, expression })
        }
        (None, false) => None,
        _ => return Err(Mistake::HalfTypedToken.at(name.span())),
    };
    Ok(Definition::External { pattern, value })
}
