//! The limits on nesting, which keep this macro and rustc from overflowing their stacks.

use proc_macro2::{Span, TokenStream, TokenTree};

use crate::limits;

/// The place of a bracket that nests past the limit, if there is one.
pub fn too_deep_bracket(tokens: TokenStream) -> Option<Span> {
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

/// Whether a type, with `outside` levels around it, is within the limit. Any token may open a
/// level, and a comma closes those since the start of its list.
pub fn is_shallow_type(tokens: TokenStream, outside: usize) -> bool {
    let mut depth = outside;
    // The depth at the start of each list that is open: this one, and those in `<…>`.
    let mut list_depths = vec![outside];
    let mut after_minus = false;
    let mut in_closure = false;
    for token in tokens {
        let mark = match &token {
            TokenTree::Punct(punct) => Some(punct.as_char()),
            _ => None,
        };
        if !matches!(mark, Some(':' | '\'' | '>')) {
            depth += 1;
        }
        match mark {
            Some('<') => list_depths.push(depth),
            Some('>') if !after_minus && list_depths.len() > 1 => drop(list_depths.pop()),
            // The commas between a closure's parameters close nothing.
            Some('|') => in_closure = true,
            Some(',') if !in_closure => depth = list_depths[list_depths.len() - 1],
            _ => {}
        }
        after_minus = mark == Some('-');
        if depth > limits::TYPE_DEPTH {
            return false;
        }
        if let TokenTree::Group(group) = token
            && !is_shallow_type(group.stream(), depth)
        {
            return false;
        }
    }
    true
}
