//! Keeps the `$fragment`s of a user's `macro_rules!` whole.
//!
//! A fragment arrives in an invisible group. rustc honours that group inside brackets that we pass
//! on untouched, but ignores it in any list of tokens that we have put together: there, `2 * $sum`
//! would multiply only the first term. So each such list goes through [`keep_whole`], which gives
//! its fragments real brackets. Parentheses suit expressions, types and patterns alike.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::quote;

use super::types::{path_length, type_length};
use crate::syntax::trees::{
    contents, ends_with_pair, fragment, is_group, is_literal, is_mark, is_word, lifetime_length,
    starts_with_pair,
};

/// Given a list of tokens and a position: how many tokens to replace there, and with what.
pub type Replace<'a> = &'a mut dyn FnMut(&[TokenTree], usize) -> Option<(usize, TokenStream)>;

/// `code` with replacements at any depth. Brackets that hold none stay untouched.
pub fn rewrite(code: &TokenStream, replace: Replace<'_>) -> TokenStream {
    let tokens: Vec<TokenTree> = code.clone().into_iter().collect();
    keep_whole(rewritten(&tokens, replace).unwrap_or(tokens))
}

/// The new tokens, if anything is replaced.
fn rewritten(tokens: &[TokenTree], replace: Replace<'_>) -> Option<Vec<TokenTree>> {
    let mut output = Vec::new();
    let mut at = 0;
    let mut changed = false;
    while let Some(token) = tokens.get(at) {
        if let Some((length, replacement)) = replace(tokens, at) {
            output.extend(replacement);
            at += length;
            changed = true;
            continue;
        }
        if let TokenTree::Group(group) = token
            && let Some(inside) = rewritten(&contents(group), replace)
        {
            output.push(enclose(group.delimiter(), keep_whole(inside), group.span()));
            changed = true;
        } else {
            output.push(token.clone());
        }
        at += 1;
    }
    changed.then_some(output)
}

/// The tokens as a stream, in which rustc reads each fragment as one piece.
pub fn keep_whole(mut tokens: Vec<TokenTree>) -> TokenStream {
    for at in 0..tokens.len() {
        if let Some(visible) = regroup(&tokens[..at], &tokens[at], &tokens[at + 1..]) {
            tokens[at] = visible;
        }
    }
    tokens.into_iter().collect()
}

/// What stands for `token` between these neighbours, if it is a fragment that could fall apart.
fn regroup(before: &[TokenTree], token: &TokenTree, after: &[TokenTree]) -> Option<TokenTree> {
    let (TokenTree::Group(group), Some(inside)) = (token, fragment(Some(token))) else {
        return None;
    };
    // As our own code, the brackets draw no lint.
    let span = Span::call_site().located_at(group.span());
    // The `<` in `n as $ty < 3` must not open generic arguments.
    let is_cast_before_less = is_word(before.last(), "as") && is_mark(after.first(), '<');
    let delimiter = if is_cast_before_less {
        Delimiter::Parenthesis
    } else if is_safe(before, &inside, after) {
        return None;
    } else if path_length(&inside) == Some(inside.len()) {
        return Some(enclose(Delimiter::None, with_turbofish(inside), span));
    } else if is_generic_argument(before, after) && is_computed(&inside) {
        Delimiter::Brace
    } else {
        Delimiter::Parenthesis
    };
    Some(enclose(delimiter, group.stream(), span))
}

/// Whether a fragment with these tokens means the same without its invisible brackets.
fn is_safe(before: &[TokenTree], inside: &[TokenTree], after: &[TokenTree]) -> bool {
    // A range pattern and a const argument take no parentheses around a negative number.
    let is_negative =
        inside.len() == 2 && is_mark(inside.first(), '-') && is_literal(inside.last());
    let is_receiver = is_mark(after.first(), '.') && !starts_with_pair(after, ['.', '.']);
    inside.len() <= 1
        || lifetime_length(inside) == Some(inside.len())
        || ends_code(before) && starts_code(after)
        || is_negative && !is_receiver
}

fn enclose(delimiter: Delimiter, inside: TokenStream, span: Span) -> TokenTree {
    let mut group = Group::new(delimiter, inside);
    group.set_span(span);
    group.into()
}

/// Whether nothing at the end of `before` can bind to what follows. A statement or an item stands
/// only in such a place, and takes no parentheses.
fn ends_code(before: &[TokenTree]) -> bool {
    match before.last() {
        None => true,
        Some(TokenTree::Group(_)) => lifetime_length(&before[before.len() - 1..]).is_none(),
        last => is_mark(last, ',') || is_mark(last, ';') || ends_with_pair(before, ['=', '>']),
    }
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

/// Whether the place looks like one between `<` and `>`, where an expression needs braces.
fn is_generic_argument(before: &[TokenTree], after: &[TokenTree]) -> bool {
    let (last, next) = (before.last(), after.first());
    (is_mark(last, '<') || is_mark(last, ',')) && (is_mark(next, '>') || is_mark(next, ','))
}

/// Whether `inside` is a call, a cast or has a binary operator. Braces around those do no harm
/// where the place only looks like a generic argument, but they would move a variable or a field.
fn is_computed(inside: &[TokenTree]) -> bool {
    let is_operator = |token: &TokenTree| match token {
        TokenTree::Punct(mark) => !matches!(mark.as_char(), '.' | ':' | '?'),
        _ => is_word(Some(token), "as"),
    };
    let mut after_prefixes = inside.iter().skip_while(|token| is_operator(token));
    type_length(inside) != Some(inside.len())
        && (is_group(inside.last(), Delimiter::Parenthesis) || after_prefixes.any(is_operator))
}

/// A path as types, expressions and patterns all take it: `Some<u8>` becomes `Some::<u8>`.
fn with_turbofish(path: Vec<TokenTree>) -> TokenStream {
    let mut output: Vec<TokenTree> = Vec::new();
    let mut open_angles = 0_usize;
    for token in path {
        if is_mark(Some(&token), '<') {
            if open_angles == 0 && matches!(output.last(), Some(TokenTree::Ident(_))) {
                output.extend(quote!(::));
            }
            open_angles += 1;
        } else if is_mark(Some(&token), '>') && !is_mark(output.last(), '-') {
            open_angles = open_angles.saturating_sub(1);
        }
        output.push(token);
    }
    keep_whole(output)
}
