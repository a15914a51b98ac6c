//! Asks syn where a piece of Rust ends.
//!
//! What brackets hold has no bearing on that, so syn gets an *outline*: the same tokens, with a
//! placeholder for the inside of each bracket. That is quick even though syn is not optimised, and
//! half-typed code in brackets is no obstacle. rustc gets the user's own tokens.

use proc_macro2::{Delimiter, Group, Ident, Literal, Spacing, Span, TokenStream, TokenTree};
use quote::quote;
use syn::parse::{Parse, ParseStream, Parser};

use crate::limits;
use crate::syntax::cursor::{is_group, is_mark, is_word, starts_with_pair};

/// The keywords that start an expression which needs no comma after it.
pub const BLOCK_STARTS: [&str; 7] = ["if", "match", "loop", "while", "for", "unsafe", "const"];
/// The other keywords that an operand or a type can follow.
pub const PREFIXES: [&str; 13] = [
    "return", "break", "become", "yield", "move", "async", "let", "mut", "in", "else", "dyn",
    "impl", "box",
];

/// Reads the start of `tokens` with `parse`, and says how many it took.
pub fn prefix<T>(
    tokens: &[TokenTree],
    parse: impl FnOnce(ParseStream<'_>) -> syn::Result<T>,
) -> Option<(T, usize)> {
    let (window, is_cut) = window(tokens);
    let outline = (0..window).map(|at| placeholder(tokens, at));
    let parser = |input: ParseStream<'_>| Ok((parse(input)?, input.parse::<TokenStream>()?));
    let (parsed, rest) = parser.parse2(outline.collect()).ok()?;
    let left = rest.into_iter().count();
    // At a cut, the code might have gone on.
    let length = window.checked_sub(left).filter(|_| left > 0 || !is_cut)?;
    Some((parsed, length))
}

/// The outline of all of `tokens` as a `T`.
pub fn whole<T: Parse>(tokens: &[TokenTree]) -> Option<T> {
    let (parsed, length) = prefix(tokens, T::parse)?;
    (length == tokens.len()).then_some(parsed)
}

/// How many tokens syn gets to see, and whether a limit has cut them short. No code goes past a
/// `;` or a `=>`, so reading all actions takes linear time.
fn window(tokens: &[TokenTree]) -> (usize, bool) {
    let mut depth = 0;
    for (at, token) in tokens.iter().enumerate() {
        if is_mark(Some(token), ';') || starts_with_pair(&tokens[at..], ['=', '>']) {
            return (at, false);
        }
        depth += usize::from(may_nest(token));
        if depth > limits::CODE_DEPTH || at == limits::CODE_LENGTH {
            return (at, true);
        }
    }
    (tokens.len(), false)
}

/// Whether syn might recurse on this token.
fn may_nest(token: &TokenTree) -> bool {
    match token {
        TokenTree::Punct(mark) => match mark.as_char() {
            '.' => mark.spacing() == Spacing::Joint,
            mark => !matches!(mark, ':' | ',' | '?' | '>'),
        },
        TokenTree::Ident(word) => {
            let word = word.to_string();
            BLOCK_STARTS.contains(&word.as_str()) || PREFIXES.contains(&word.as_str())
        }
        _ => false,
    }
}

/// One token that can stand wherever the one at `at` can.
fn placeholder(tokens: &[TokenTree], at: usize) -> TokenTree {
    let empty = |delimiter| Group::new(delimiter, TokenStream::new()).into();
    match &tokens[at] {
        // syn takes quadratic time over a long number. Only the string of `extern "C"` matters.
        TokenTree::Literal(_) if !is_word(tokens[..at].last(), "extern") => {
            Literal::u8_unsuffixed(0).into()
        }
        TokenTree::Group(group) => match group.delimiter() {
            Delimiter::Bracket => Group::new(Delimiter::Bracket, quote!(x)).into(),
            Delimiter::None => {
                let (inside, after) = (contents(group), &tokens[at + 1..]);
                if is_lifetime(&inside) {
                    Group::new(Delimiter::None, inside.into_iter().collect()).into()
                } else if is_cast_before_less(&tokens[..at], after) {
                    empty(Delimiter::Parenthesis)
                } else if is_block_like(&inside) {
                    empty(Delimiter::Brace)
                } else {
                    Ident::new("x", Span::call_site()).into()
                }
            }
            delimiter => empty(delimiter),
        },
        token => token.clone(),
    }
}

/// The tokens of a fragment, through however many macros it has been passed.
pub fn contents(fragment: &Group) -> Vec<TokenTree> {
    let inside: Vec<TokenTree> = fragment.stream().into_iter().collect();
    match &inside[..] {
        [TokenTree::Group(only)] if only.delimiter() == Delimiter::None => contents(only),
        _ => inside,
    }
}

pub fn is_lifetime(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [quote, TokenTree::Ident(_)] if is_mark(Some(quote), '\''))
}

/// Whether `tokens` start as a block, an `if`, a labelled loop or their like do.
pub fn starts_with_block(tokens: &[TokenTree]) -> bool {
    let first = tokens.first();
    is_block(first) || is_mark(first, '\'') || BLOCK_STARTS.iter().any(|word| is_word(first, word))
}

/// Whether `token` is `{…}`, perhaps as a fragment.
pub fn is_block(token: Option<&TokenTree>) -> bool {
    match token {
        Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::None => {
            matches!(&contents(group)[..], [only] if is_block(Some(only)))
        }
        _ => is_group(token, Delimiter::Brace),
    }
}

fn is_block_like(tokens: &[TokenTree]) -> bool {
    starts_with_block(tokens) && is_block(tokens.last())
}

/// Whether this is the place of `$ty` in `n as $ty < 3`, whose `<` starts no generic arguments.
pub fn is_cast_before_less(before: &[TokenTree], after: &[TokenTree]) -> bool {
    is_word(before.last(), "as") && is_mark(after.first(), '<')
}
