//! Questions about token trees.
//!
//! A *fragment* is what a user's `macro_rules!` has put in the place of a `$name`. It arrives in a
//! group with invisible brackets.

use proc_macro2::{Delimiter, Group, Spacing, TokenTree};

pub fn is_mark(token: Option<&TokenTree>, mark: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == mark)
}

/// Whether `token` is a punctuation mark that another follows with no space between them.
pub fn is_joint(token: Option<&TokenTree>) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.spacing() == Spacing::Joint)
}

pub fn is_ident(token: Option<&TokenTree>) -> bool {
    matches!(token, Some(TokenTree::Ident(_)))
}

pub fn is_literal(token: Option<&TokenTree>) -> bool {
    matches!(token, Some(TokenTree::Literal(_)))
}

pub fn is_word(token: Option<&TokenTree>, word: &str) -> bool {
    is_one_of(token, &[word])
}

pub fn is_one_of(token: Option<&TokenTree>, words: &[&str]) -> bool {
    matches!(token, Some(TokenTree::Ident(ident)) if words.contains(&ident.to_string().as_str()))
}

pub fn is_group(token: Option<&TokenTree>, delimiter: Delimiter) -> bool {
    matches!(token, Some(TokenTree::Group(group)) if group.delimiter() == delimiter)
}

/// Whether `tokens` start with these two marks, with no space between them.
pub fn starts_with_pair(tokens: &[TokenTree], [first, second]: [char; 2]) -> bool {
    is_mark(tokens.first(), first) && is_joint(tokens.first()) && is_mark(tokens.get(1), second)
}

/// Whether `tokens` end with these two marks, with no space between them.
pub fn ends_with_pair(tokens: &[TokenTree], pair: [char; 2]) -> bool {
    starts_with_pair(&tokens[tokens.len().saturating_sub(2)..], pair)
}

/// Whether `tokens` start with an operator that ends in `=`, such as `<=`, `<<=` or `|=`.
pub fn starts_with_equals_operator(tokens: &[TokenTree]) -> bool {
    let last_mark = usize::from(starts_with_pair(tokens, ['<', '<']));
    is_joint(tokens.get(last_mark)) && is_mark(tokens.get(last_mark + 1), '=')
}

/// The tokens of `token` if it is a fragment, through however many macros it has been passed.
pub fn fragment(token: Option<&TokenTree>) -> Option<Vec<TokenTree>> {
    match token {
        Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::None => {
            let inside = contents(group);
            match &inside[..] {
                [only] => fragment(Some(only)).or(Some(inside)),
                _ => Some(inside),
            }
        }
        _ => None,
    }
}

pub fn contents(group: &Group) -> Vec<TokenTree> {
    group.stream().into_iter().collect()
}

/// How many tokens the lifetime or the label at the start of `tokens` has, if there is one.
pub fn lifetime_length(tokens: &[TokenTree]) -> Option<usize> {
    let is_lifetime =
        |tokens: &[TokenTree]| is_mark(tokens.first(), '\'') && is_ident(tokens.get(1));
    match fragment(tokens.first()) {
        Some(inside) if inside.len() == 2 && is_lifetime(&inside) => Some(1),
        None if is_lifetime(tokens) => Some(2),
        _ => None,
    }
}
