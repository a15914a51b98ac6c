//! Where a type or a path ends.
//!
//! Only the outermost level is read. What stands in brackets or in `<…>` is for rustc to check.

use proc_macro2::{Delimiter, TokenTree};

use crate::syntax::boundary::starts_item;
use crate::syntax::trees::{
    is_group, is_ident, is_literal, is_mark, is_one_of, is_word, lifetime_length,
    starts_with_equals_operator, starts_with_pair,
};

/// The length of the type at the start of `tokens`, if there is one.
pub fn type_length(tokens: &[TokenTree]) -> Option<usize> {
    let mut at = 0;
    // After `dyn` or `impl`, a `+` adds a bound and a name can take parameters, as `Fn(u8)` does.
    let mut in_bounds = false;
    loop {
        let rest = &tokens[at..];
        if let Some(length) = prefix_length(rest) {
            in_bounds |= is_one_of(rest.first(), &["dyn", "impl"]);
            at += length;
            continue;
        }
        at += match lifetime_length(rest) {
            Some(length) if in_bounds => length,
            _ => simple_type_length(rest)?,
        };
        let is_function = in_bounds || is_word(rest.first(), "fn");
        if is_function && is_group(tokens.get(at), Delimiter::Parenthesis) {
            at += 1;
            if starts_with_pair(&tokens[at..], ['-', '>']) {
                at += 2;
                continue;
            }
        }
        if !(in_bounds && is_mark(tokens.get(at), '+')) {
            return Some(at);
        }
        at += 1;
    }
}

/// The length of what can stand before a type or a bound, such as `&'a`, `dyn` or `for<'a>`.
fn prefix_length(tokens: &[TokenTree]) -> Option<usize> {
    let (first, rest) = tokens.split_first()?;
    let first = Some(first);
    if is_mark(first, '&') {
        Some(1 + lifetime_length(rest).unwrap_or(0))
    } else if is_word(first, "for") {
        Some(1 + angles_length(rest)?)
    } else if is_word(first, "extern") {
        let has_abi = is_literal(rest.first()) || is_group(rest.first(), Delimiter::None);
        Some(1 + usize::from(has_abi))
    } else if is_mark(first, '*')
        || is_mark(first, '?')
        || is_one_of(first, &["mut", "const", "unsafe", "dyn", "impl"])
    {
        Some(1)
    } else {
        None
    }
}

/// The length of a tuple, an array, `!`, `_`, a path or the call of a macro.
fn simple_type_length(tokens: &[TokenTree]) -> Option<usize> {
    let first = tokens.first();
    if is_group(first, Delimiter::Parenthesis)
        || is_group(first, Delimiter::Bracket)
        || is_mark(first, '!')
        || is_word(first, "_")
    {
        return Some(1);
    }
    let length = path_length(tokens)?;
    match &tokens[length..] {
        [bang, TokenTree::Group(_), ..] if is_mark(Some(bang), '!') => Some(length + 2),
        _ => Some(length),
    }
}

/// The length of a path such as `::a::B<u8>` or `<T as A>::b::<u8>`, if `tokens` start with one.
pub fn path_length(tokens: &[TokenTree]) -> Option<usize> {
    let mut at = 0;
    if starts_with_pair(tokens, [':', ':']) {
        at += 2;
    }
    loop {
        if is_ident(tokens.get(at)) || is_group(tokens.get(at), Delimiter::None) {
            at += 1;
            // The `<=` in `n as u8 <= 3` opens no arguments.
            if is_mark(tokens.get(at), '<') && !starts_with_equals_operator(&tokens[at..]) {
                at += angles_length(&tokens[at..])?;
            }
        } else {
            at += angles_length(&tokens[at..])?;
        }
        if !starts_with_pair(&tokens[at..], [':', ':']) {
            return Some(at);
        }
        at += 2;
    }
}

/// The length of the `<…>` at the start of `tokens`, if it is closed before the item ends.
pub fn angles_length(tokens: &[TokenTree]) -> Option<usize> {
    if !is_mark(tokens.first(), '<') {
        return None;
    }
    let closing = 1 + length_outside_angles(&tokens[1..], |rest| is_mark(rest.first(), '>'));
    is_mark(tokens.get(closing), '>').then_some(closing + 1)
}

/// How many tokens come before the first place outside `<…>` at which `stop` holds.
/// The end of the item stops it anywhere.
pub fn length_outside_angles(tokens: &[TokenTree], stop: fn(&[TokenTree]) -> bool) -> usize {
    let mut at = 0;
    let mut open_angles = 0_usize;
    while at < tokens.len() && !is_mark(tokens.get(at), ';') && !starts_item(&tokens[at..]) {
        if open_angles == 0 && stop(&tokens[at..]) {
            break;
        }
        if starts_with_pair(&tokens[at..], ['-', '>']) {
            at += 1;
        } else if is_mark(tokens.get(at), '<') {
            open_angles += 1;
        } else if is_mark(tokens.get(at), '>') {
            open_angles = open_angles.saturating_sub(1);
        }
        at += 1;
    }
    at
}

/// How many tokens come before the first comma outside `<…>`.
pub fn length_before_comma(tokens: &[TokenTree]) -> usize {
    length_outside_angles(tokens, |rest| is_mark(rest.first(), ','))
}
