//! The pieces of Rust in a grammar: expressions, patterns, types, names and visibilities.
//!
//! syn finds where each ends, and a scan guesses where syn cannot. syn recurses on what it parses,
//! so nothing reaches it before its depth is known to be small.

mod fragment;
mod outline;
mod scan;

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::{Parse, ParseStream};
use syn::{Expr, Pat, Type};

use super::ast::Binding;
use super::cursor::{Cursor, is_mark};
use crate::diagnostic::{Error, Mistake};
use crate::limits;
pub use fragment::{keep_whole, rewrite};
pub use scan::{End, angles_length, code_length, length_outside_angles, starts_with_braces};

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

/// How many tokens are left of the item.
pub fn rest_of_item(cursor: &mut Cursor) -> usize {
    length_outside_angles(cursor.raw(), |_| false)
}

/// Checks the next `length` tokens as a `T`, and takes them.
pub fn parse<T: Parse>(
    cursor: &mut Cursor,
    length: usize,
    what: &'static str,
) -> Result<(T, TokenStream), Error> {
    let first = cursor.raw().first().map(TokenTree::span);
    let tokens = keep_whole(cursor.expect_code(length, what)?);
    let extent = cursor.since(first.unwrap_or(cursor.last()));
    if !is_shallow(tokens.clone(), 0) {
        return Err(Mistake::TypeDepth.at(extent));
    }
    match syn::parse2(tokens.clone()) {
        Ok(parsed) => Ok((parsed, tokens)),
        Err(_) => Err(Mistake::Expected(what).at(extent)),
    }
}

/// A type, after which `stop` holds or the item ends.
pub fn ty(cursor: &mut Cursor, stop: fn(&[TokenTree]) -> bool) -> Result<TokenStream, Error> {
    let tokens = cursor.raw();
    let item = &tokens[..code_length(&tokens[..tokens.len().min(limits::CODE_LENGTH)])];
    let length = match outline::prefix(item, Type::parse) {
        Some((_, end)) if stop(&tokens[end..]) || scan::ends_code(&tokens[end..]) => end,
        _ => length_outside_angles(tokens, stop),
    };
    parse::<Type>(cursor, length, "a type").map(|(_, tokens)| tokens)
}

/// A pattern with any guard, in a `token` item.
pub fn pattern(cursor: &mut Cursor) -> Result<TokenStream, Error> {
    let guarded = |input: ParseStream<'_>| {
        Pat::parse_multi_with_leading_vert(input)?;
        match input.parse::<Option<syn::Token![if]>>()? {
            Some(_) => Expr::parse(input).map(drop),
            None => Ok(()),
        }
    };
    code(cursor, guarded, "a pattern, such as `Tok::Plus`")
}

/// An expression in a `token` item.
pub fn expression(cursor: &mut Cursor) -> Result<TokenStream, Error> {
    code(cursor, Expr::parse, "an expression")
}

fn code<T>(
    cursor: &mut Cursor,
    parse: impl FnOnce(ParseStream<'_>) -> syn::Result<T>,
    what: &'static str,
) -> Result<TokenStream, Error> {
    let tokens = cursor.raw();
    let length = match outline::prefix(tokens, parse) {
        Some((_, end)) if scan::ends_code(&tokens[end..]) => end,
        _ => code_length(tokens),
    };
    cursor.expect_code(length, what).map(keep_whole)
}

/// The length of the action at the start of `tokens`, which ends as the arm of a `match` does.
pub fn action_length(tokens: &[TokenTree]) -> (usize, End) {
    let at_comma = |end: usize| end == tokens.len() || is_mark(tokens.get(end), ',');
    let as_arm = outline::prefix(tokens, Expr::parse_with_earlier_boundary_rule);
    let as_arm = as_arm.filter(|(expression, end)| {
        at_comma(*end) || is_block_like(expression) && !scan::continues_block(&tokens[*end..])
    });
    // Unlike a `match`, a grammar also takes `if a { b } else { c } + 1`.
    let plain = || outline::prefix(tokens, Expr::parse).filter(|(_, end)| at_comma(*end));
    match as_arm.or_else(plain) {
        Some((_, end)) => (end, End::Proper),
        None => scan::action(tokens),
    }
}

/// Whether an arm with this expression needs no comma.
fn is_block_like(expression: &Expr) -> bool {
    matches!(
        expression,
        Expr::Block(_)
            | Expr::Const(_)
            | Expr::ForLoop(_)
            | Expr::If(_)
            | Expr::Loop(_)
            | Expr::Match(_)
            | Expr::TryBlock(_)
            | Expr::Unsafe(_)
            | Expr::While(_)
    )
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
