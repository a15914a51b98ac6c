//! The pieces of Rust in a grammar, other than actions: types, names and visibilities.
//!
//! syn recurses on what it parses, so nothing reaches it before its depth is known to be small.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::ToTokens;

use super::ast::Binding;
use super::boundary::starts_item;
use super::cursor::{Cursor, is_group, is_mark, starts_with_pair};
use crate::diagnostic::{Error, Extent, Mistake};
use crate::limits;

/// The place of a bracket that nests past the limit, if there is one.
pub fn too_deep(tokens: TokenStream) -> Option<Span> {
    let mut open = vec![tokens.into_iter()];
    while let Some(innermost) = open.last_mut() {
        match innermost.next() {
            Some(TokenTree::Group(group)) if open.len() > limits::BRACKET_DEPTH => {
                return Some(group.span_open());
            }
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(_) => {}
            None => drop(open.pop()),
        }
    }
    None
}

/// How many tokens come before the first place outside `<…>` at which `stop` holds.
/// The end of the item stops it anywhere.
pub fn length_outside_angles(
    tokens: &[TokenTree],
    mut stop: impl FnMut(&[TokenTree]) -> bool,
) -> usize {
    let (mut at, mut angles) = (0, 0_usize);
    while at < tokens.len() && !is_mark(tokens.get(at), ';') && !starts_item(&tokens[at..]) {
        if angles == 0 && stop(&tokens[at..]) {
            break;
        }
        if starts_with_pair(&tokens[at..], ['-', '>']) {
            at += 1;
        } else if is_mark(tokens.get(at), '<') {
            angles += 1;
        } else if is_mark(tokens.get(at), '>') {
            angles = angles.saturating_sub(1);
        }
        at += 1;
    }
    at
}

/// How many tokens are left of the item.
pub fn rest_of_item(cursor: &mut Cursor) -> usize {
    length_outside_angles(cursor.raw(), |_| false)
}

/// How many tokens the `<…>` at the start of `tokens` has.
pub fn angles_length(tokens: &[TokenTree]) -> usize {
    length_outside_angles(tokens, |rest| rest.len() < tokens.len()).max(1)
}

/// Checks the next `length` tokens as a `T`, and takes them.
pub fn parse<T: syn::parse::Parse>(
    cursor: &mut Cursor,
    length: usize,
    what: &'static str,
) -> Result<(T, TokenStream), Error> {
    let Some(first) = cursor.raw()[..length].first().map(TokenTree::span) else {
        return Err(cursor.expected(what));
    };
    let tokens = cursor.take(length);
    let extent: Extent = cursor.since(first);
    if !is_shallow(tokens.clone(), 0) {
        return Err(Mistake::TypeDepth.at(extent));
    }
    match syn::parse2(tokens.clone()) {
        Ok(parsed) => Ok((parsed, tokens)),
        Err(_) => Err(Mistake::Expected(what).at(extent)),
    }
}

/// A type that ends where `stop` holds.
pub fn ty(
    cursor: &mut Cursor,
    stop: impl FnMut(&[TokenTree]) -> bool,
) -> Result<TokenStream, Error> {
    let length = length_outside_angles(cursor.raw(), stop);
    parse::<syn::Type>(cursor, length, "a type").map(|(_, tokens)| tokens)
}

/// Whether syn can parse this within the limit. Any token may cost it a level, until a comma.
fn is_shallow(tokens: TokenStream, outside: usize) -> bool {
    let (mut depth, mut starts) = (outside, vec![outside]);
    let (mut after_minus, mut in_closure) = (false, false);
    for token in tokens {
        let mark = match &token {
            TokenTree::Punct(punct) => punct.as_char(),
            _ => ' ',
        };
        depth += usize::from(!matches!(mark, ':' | '\'' | '>'));
        match mark {
            '<' => starts.push(depth),
            '>' if !after_minus && starts.len() > 1 => drop(starts.pop()),
            // The commas between a closure's parameters end nothing.
            '|' => in_closure = true,
            ',' if !in_closure => depth = starts[starts.len() - 1],
            _ => {}
        }
        after_minus = mark == '-';
        let inside_fits = |token| match token {
            TokenTree::Group(group) => is_shallow(group.stream(), depth),
            _ => true,
        };
        if depth > limits::TYPE_DEPTH || !inside_fits(token) {
            return false;
        }
    }
    true
}

/// `pub`, `pub(…)` or nothing.
pub fn visibility(cursor: &mut Cursor) -> TokenStream {
    let mut tokens = TokenStream::new();
    if let Some(word) = cursor.eat_word("pub") {
        word.to_tokens(&mut tokens);
        let scope = cursor.eat_group(Delimiter::Parenthesis);
        scope.to_tokens(&mut tokens);
    }
    tokens
}

/// Checks that generated code can use `name` for a module or a variable.
pub fn identifier(name: Ident) -> Result<Ident, Error> {
    if syn::parse2::<Ident>(name.to_token_stream()).is_ok() {
        return Ok(name);
    }
    let text = name.to_string();
    let mistake = match text.as_str() {
        "_" => Mistake::Expected("a name"),
        "self" | "Self" | "super" | "crate" => Mistake::Keyword(text),
        _ => Mistake::KeywordNotRaw(text),
    };
    Err(mistake.at(name.span()))
}

/// `name:` or `mut name:`.
pub fn binding(cursor: &mut Cursor) -> Result<Binding, Error> {
    let mutable = cursor.eat_word("mut");
    let name = identifier(cursor.expect_ident("a name")?)?;
    cursor.expect(":", "`:`")?;
    Ok(Binding { mutable, name })
}

/// Whether a type is `()`.
pub fn is_unit(ty: &TokenStream) -> bool {
    let mut cursor = Cursor::new(ty.clone(), Span::call_site());
    let group = cursor.eat_group(Delimiter::Parenthesis);
    group.is_some_and(|group| group.stream().is_empty()) && cursor.is_empty()
}

/// Whether `tokens` start with `{…}`.
pub fn starts_with_braces(tokens: &[TokenTree]) -> bool {
    is_group(tokens.first(), Delimiter::Brace)
}
