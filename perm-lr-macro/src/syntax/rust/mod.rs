//! The pieces of Rust in a grammar: expressions, patterns, types, literals, names and visibilities.
//!
//! The macro needs only to know where each piece ends, since its tokens go on to rustc as they are.
//! A whole parser of Rust would add an eighth to a user's clean build, so syn serves only as the
//! reference in the tests.

mod depth;
mod expression;
mod fragment;
pub mod literal;
mod types;

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::quote;

use super::ast::{Binding, plain};
use super::boundary::starts_item;
use super::cursor::Cursor;
use super::trees::{is_mark, starts_with_pair};
use crate::diagnostic::{Error, Mistake};
pub use depth::too_deep_bracket;
pub use expression::{End, action_length};
pub use fragment::{keep_whole, rewrite};
pub use types::{angles_length, length_before_comma, length_outside_angles};

/// The keywords that are names when written raw, as in `r#type`.
const KEYWORDS: [&str; 47] = [
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn",
    "else", "enum", "extern", "false", "final", "fn", "for", "if", "impl", "in", "let", "loop",
    "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return", "static",
    "struct", "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use", "virtual",
    "where", "while", "yield",
];

/// Takes a type, after which `stop` holds or the item ends.
pub fn ty(cursor: &mut Cursor, stop: fn(&[TokenTree]) -> bool) -> Result<TokenStream, Error> {
    let tokens = cursor.raw();
    let is_end = |rest: &[TokenTree]| stop(rest) || ends_item(rest);
    match types::type_length(tokens) {
        Some(length) if is_end(&tokens[length..]) && !starts_item(tokens) => {
            shallow(cursor, length)
        }
        _ => Err(malformed(cursor, stop, "a type")),
    }
}

/// Takes the path of a function, which is the rest of the item.
pub fn path(cursor: &mut Cursor, what: &'static str) -> Result<TokenStream, Error> {
    let tokens = cursor.raw();
    match types::path_length(tokens) {
        Some(length) if ends_item(&tokens[length..]) => shallow(cursor, length),
        _ => Err(malformed(cursor, |_| false, what)),
    }
}

/// Takes an expression, a pattern with any guard, or the tree of a `use`.
pub fn code(cursor: &mut Cursor, what: &'static str) -> Result<TokenStream, Error> {
    match expression::code_length(cursor.raw()) {
        0 => Err(cursor.expected(what)),
        length => Ok(keep_whole(cursor.take(length))),
    }
}

/// Takes `length` tokens that hold types, if those are within the limit on their depth.
pub fn shallow(cursor: &mut Cursor, length: usize) -> Result<TokenStream, Error> {
    let first = cursor.raw_span();
    let tokens = keep_whole(cursor.take(length));
    if !depth::is_shallow_type(tokens.clone(), 0) {
        return Err(Mistake::TypeDepth.at(cursor.since(first)));
    }
    Ok(tokens)
}

/// Takes all up to `stop` or the end of the item, and gives the error that it is not `what`.
fn malformed(cursor: &mut Cursor, stop: fn(&[TokenTree]) -> bool, what: &'static str) -> Error {
    let length = length_outside_angles(cursor.raw(), stop);
    if length == 0 {
        return cursor.expected(what);
    }
    let first = cursor.raw_span();
    match shallow(cursor, length) {
        Ok(_) => Mistake::Expected(what).at(cursor.since(first)),
        Err(too_deep) => too_deep,
    }
}

fn ends_item(rest: &[TokenTree]) -> bool {
    rest.is_empty()
        || is_mark(rest.first(), ';')
        || starts_with_pair(rest, ['=', '>'])
        || starts_item(rest)
}

/// Takes `pub`, `pub(…)` or nothing.
pub fn visibility(cursor: &mut Cursor) -> TokenStream {
    let Some(keyword) = cursor.eat_word("pub") else {
        return TokenStream::new();
    };
    let scope = cursor.eat_group(Delimiter::Parenthesis);
    quote!(#keyword #scope)
}

/// Takes a name that generated code can use for a module or a variable.
pub fn identifier(cursor: &mut Cursor, what: &'static str) -> Result<Ident, Error> {
    let name = cursor.expect_ident(what)?;
    let text = name.to_string();
    let mistake = match text.as_str() {
        "_" => Mistake::Expected("a name"),
        "self" | "Self" | "super" | "crate" => Mistake::Keyword(text),
        word if KEYWORDS.contains(&word) => Mistake::KeywordNotRaw(text),
        _ => return Ok(name),
    };
    Err(mistake.at(name.span()))
}

/// Takes `name:` or `mut name:`.
pub fn binding(cursor: &mut Cursor) -> Result<Binding, Error> {
    let mutable = cursor.eat_word("mut");
    let name = identifier(cursor, "a name")?;
    cursor.expect(":", "`:`")?;
    Ok(Binding { mutable, name })
}

/// A template's type, with the tokens that `argument` gives in place of each name that it knows.
pub fn substitute(
    ty: &TokenStream,
    argument: &mut dyn FnMut(&str) -> Option<TokenStream>,
) -> TokenStream {
    rewrite(ty, &mut |trees, at| {
        let TokenTree::Ident(name) = &trees[at] else {
            return None;
        };
        let (before, after) = (trees[..at].last(), trees.get(at + 1));
        // A lifetime, the tail of a path and the `Item` of `Item = T` are no parameters.
        if is_mark(before, '\'') || is_mark(before, ':') || is_mark(after, '=') {
            return None;
        }
        let ty = argument(&plain(name))?;
        let starts_path = is_mark(after, ':');
        Some((1, if starts_path { quote!(<#ty>) } else { ty }))
    })
}

/// Whether a type is `()`.
pub fn is_unit(ty: &TokenStream) -> bool {
    let mut cursor = Cursor::new(ty.clone(), Span::call_site());
    let group = cursor.eat_group(Delimiter::Parenthesis);
    group.is_some_and(|group| group.stream().is_empty()) && cursor.is_empty()
}
