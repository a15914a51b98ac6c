//! Keeps the `$expr`s of a user's `macro_rules!` whole.
//!
//! rustc ignores the invisible group around a fragment that has passed through a procedural macro,
//! so `2 * $sum` would silently multiply only the first term. Such a group gets real parentheses.
//! Nothing says what kind of fragment it is, so they go only where operators meet.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};

use super::cursor::{is_group, is_mark, is_word, starts_with_pair};

pub fn keep_whole(code: TokenStream) -> TokenStream {
    regrouped(&code).unwrap_or(code)
}

/// `None` if nothing needs to change.
fn regrouped(code: &TokenStream) -> Option<TokenStream> {
    let mut tokens: Vec<TokenTree> = code.clone().into_iter().collect();
    let mut changed = false;
    for at in 0..tokens.len() {
        let TokenTree::Group(group) = &tokens[at] else {
            continue;
        };
        let inner = regrouped(&group.stream());
        let (delimiter, span) = match group.delimiter() {
            Delimiter::None if can_split(group, &tokens[..at], &tokens[at + 1..]) => (
                Delimiter::Parenthesis,
                Span::call_site().located_at(group.span()),
            ),
            delimiter if inner.is_some() => (delimiter, group.span()),
            _ => continue,
        };
        let mut rebuilt = Group::new(delimiter, inner.unwrap_or_else(|| group.stream()));
        rebuilt.set_span(span);
        (tokens[at], changed) = (rebuilt.into(), true);
    }
    changed.then(|| tokens.into_iter().collect())
}

/// Whether a neighbour could bind tighter than an operator in the fragment.
fn can_split(fragment: &Group, before: &[TokenTree], after: &[TokenTree]) -> bool {
    let mut inside: Vec<TokenTree> = fragment.stream().into_iter().collect();
    while let [TokenTree::Group(only)] = &inside[..]
        && only.delimiter() == Delimiter::None
    {
        inside = only.stream().into_iter().collect();
    }
    let is_loose = |at: usize| {
        let token = inside.get(at);
        is_operator(token)
            || starts_with_pair(&inside[at..], ['=', '='])
            || is_word(token, "as")
            || starts_with_pair(&inside[at..], ['.', '.'])
    };
    // A path with generic arguments may be a pattern, and is whole as an expression.
    let is_path = is_mark(inside.last(), '>');
    if is_path || !(0..inside.len()).any(is_loose) {
        return false;
    }
    let next = after.first();
    let after_arrow =
        before.len() >= 2 && starts_with_pair(&before[before.len() - 2..], ['=', '>']);
    is_operator(before.last()) && !after_arrow
        || is_word(before.last(), "mut")
        || is_operator(next)
        || is_word(next, "as")
        || is_mark(next, '?')
        || is_mark(next, '.') && !starts_with_pair(after, ['.', '.'])
        || starts_with_pair(after, ['=', '='])
        || before.len() >= 2 && ends_comparison(&before[before.len() - 2..])
        || is_group(next, Delimiter::Parenthesis)
        || is_group(next, Delimiter::Bracket)
}

fn is_operator(token: Option<&TokenTree>) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if "+-*/%^&|!<>".contains(punct.as_char()))
}

fn ends_comparison(pair: &[TokenTree]) -> bool {
    ['=', '!', '<', '>']
        .into_iter()
        .any(|first| starts_with_pair(pair, [first, '=']))
}
