//! Keeps the `$fragment`s of a user's `macro_rules!` whole.
//!
//! A fragment arrives in an invisible group. rustc honours that group inside brackets that we pass
//! on untouched, but ignores it in any list of tokens that we have put together: there, `2 * $sum`
//! would multiply only the first term. So each such list goes through [`keep_whole`], which gives
//! its fragments real brackets. Parentheses suit expressions, types and patterns alike.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::quote;
use syn::{Expr, Type};

use super::outline::{contents, is_cast_before_less, is_lifetime, whole};
use crate::syntax::cursor::{is_group, is_mark, is_word, starts_with_pair};

/// Given a list of tokens and a position: how many tokens to replace there, and with what.
pub type Replace<'a> = &'a mut dyn FnMut(&[TokenTree], usize) -> Option<(usize, TokenStream)>;

/// `code` with replacements at any depth. Brackets that hold none stay untouched.
pub fn rewrite(code: &TokenStream, replace: Replace<'_>) -> TokenStream {
    rewritten(code, replace).unwrap_or_else(|| keep_whole(code.clone()))
}

fn rewritten(code: &TokenStream, replace: Replace<'_>) -> Option<TokenStream> {
    let tokens: Vec<TokenTree> = code.clone().into_iter().collect();
    let mut output: Vec<TokenTree> = Vec::new();
    let (mut at, mut changed) = (0, false);
    while let Some(token) = tokens.get(at) {
        let replacement = replace(&tokens, at).or_else(|| {
            let TokenTree::Group(group) = token else {
                return None;
            };
            let inner = rewritten(&group.stream(), replace)?;
            Some((1, enclose(group.delimiter(), inner, group.span()).into()))
        });
        if let Some((length, new)) = replacement {
            output.extend(new);
            (at, changed) = (at + length, true);
        } else {
            output.push(token.clone());
            at += 1;
        }
    }
    changed.then(|| keep_whole(output))
}

/// The tokens as a stream, in which rustc reads each fragment as one piece.
pub fn keep_whole(code: impl IntoIterator<Item = TokenTree>) -> TokenStream {
    let mut tokens: Vec<TokenTree> = code.into_iter().collect();
    for at in 0..tokens.len() {
        if let TokenTree::Group(group) = &tokens[at]
            && group.delimiter() == Delimiter::None
            && let Some(visible) = regroup(group, &tokens[..at], &tokens[at + 1..])
        {
            tokens[at] = visible;
        }
    }
    tokens.into_iter().collect()
}

/// What stands for a fragment between these neighbours, unless it is safe as it is.
fn regroup(fragment: &Group, before: &[TokenTree], after: &[TokenTree]) -> Option<TokenTree> {
    let inside = contents(fragment);
    // As our own code, the brackets draw no lint.
    let span = Span::call_site().located_at(fragment.span());
    let delimiter = if is_lifetime(&inside) {
        return None;
    } else if is_cast_before_less(before, after) {
        Delimiter::Parenthesis
    } else if inside.len() <= 1 || ends_code(before) && starts_code(after) {
        return None;
    } else if let [minus, TokenTree::Literal(_)] = &inside[..]
        && is_mark(Some(minus), '-')
        && (!is_mark(after.first(), '.') || starts_with_pair(after, ['.', '.']))
    {
        // A range pattern and a const argument take no parentheses.
        return None;
    } else if let Some(Type::Path(_)) = whole(&inside) {
        return Some(enclose(Delimiter::None, with_turbofish(inside), span));
    } else if is_generic_argument(before, after)
        && let Some(Expr::Binary(_) | Expr::Cast(_) | Expr::Call(_) | Expr::MethodCall(_)) =
            whole(&inside)
    {
        Delimiter::Brace
    } else {
        Delimiter::Parenthesis
    };
    Some(enclose(delimiter, fragment.stream(), span))
}

fn enclose(delimiter: Delimiter, inside: TokenStream, span: Span) -> TokenTree {
    let mut group = Group::new(delimiter, inside);
    group.set_span(span);
    group.into()
}

/// Whether nothing at the end of `before` can bind to what follows. A statement or an item stands
/// only in such a place, and takes no parentheses.
fn ends_code(before: &[TokenTree]) -> bool {
    let last = before.last();
    if let Some(TokenTree::Group(group)) = last {
        return group.delimiter() != Delimiter::None || !is_lifetime(&contents(group));
    }
    last.is_none()
        || is_mark(last, ',')
        || is_mark(last, ';')
        || starts_with_pair(&before[before.len().saturating_sub(2)..], ['=', '>'])
}

/// Whether nothing at the start of `after` can bind to what precedes it.
fn starts_code(after: &[TokenTree]) -> bool {
    match after.first() {
        Some(TokenTree::Punct(mark)) => {
            matches!(mark.as_char(), ',' | ';' | '#') || starts_with_pair(after, ['=', '>'])
        }
        next @ Some(TokenTree::Group(_)) => is_group(next, Delimiter::None),
        next => !is_word(next, "as"),
    }
}

/// Whether the place looks like one between `<` and `>`. If it is none, braces do no harm.
fn is_generic_argument(before: &[TokenTree], after: &[TokenTree]) -> bool {
    let (last, next) = (before.last(), after.first());
    (is_mark(last, '<') || is_mark(last, ',')) && (is_mark(next, '>') || is_mark(next, ','))
}

/// A path as types, expressions and patterns all take it: `Some<u8>` becomes `Some::<u8>`.
fn with_turbofish(path: Vec<TokenTree>) -> TokenStream {
    let mut output: Vec<TokenTree> = Vec::new();
    let mut angles = 0_usize;
    for token in path {
        if is_mark(Some(&token), '<') {
            if angles == 0 && matches!(output.last(), Some(TokenTree::Ident(_))) {
                output.extend(quote!(::));
            }
            angles += 1;
        } else if is_mark(Some(&token), '>') && !is_mark(output.last(), '-') {
            angles = angles.saturating_sub(1);
        }
        output.push(token);
    }
    keep_whole(output)
}
