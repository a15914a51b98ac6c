//! Guesses where a piece of Rust ends, if syn cannot tell: it is half typed, or past a limit.
//!
//! The tokens go on to rustc all the same, which says best what is wrong with them, and to the
//! editor, which completes them.

use proc_macro2::{Delimiter, TokenTree};

use super::outline::{BLOCK_STARTS, PREFIXES, is_block, starts_with_block};
use crate::syntax::boundary::starts_item;
use crate::syntax::cursor::{is_group, is_mark, is_word, starts_with_pair};

/// How an action ends.
pub enum End {
    /// At a comma, or where none is needed.
    Proper,
    /// At the next arm, although a comma is needed.
    MissingComma,
    Semicolon,
}

/// The length of an action. A comma ends it, except in the `<…>` of a path and a closure's `|…|`.
pub fn action(tokens: &[TokenTree]) -> (usize, End) {
    let stops =
        |at: &usize| is_mark(tokens.get(*at), ';') || starts_with_pair(&tokens[*at..], ['=', '>']);
    let limit = (0..tokens.len()).find(stops).unwrap_or(tokens.len());
    let (tokens, stop) = (&tokens[..limit], tokens.get(limit));

    let block_like = starts_with_block(tokens);
    let (mut at, mut after_operand, mut in_cast) = (0, false, false);
    // The first operand that follows another directly, as the next arm would.
    let mut next_arm = None;
    while let Some(token) = tokens.get(at) {
        let rest = &tokens[at..];
        let was_after_operand = std::mem::replace(&mut after_operand, true);
        let mut length = 1;
        match token {
            TokenTree::Punct(punct) => match punct.as_char() {
                ',' => return (at, End::Proper),
                '<' if !was_after_operand || in_cast && !starts_with_pair(rest, ['<', '=']) => {
                    length = angles_length(rest);
                }
                '|' if !was_after_operand => {
                    (length, after_operand) = (closure_head_length(rest), false);
                }
                '?' => {}
                mark => {
                    let doubled = matches!(mark, '<' | '|') && starts_with_pair(rest, [mark, mark]);
                    length += usize::from(doubled);
                    in_cast &= mark == ':' || !was_after_operand;
                    after_operand = false;
                }
            },
            TokenTree::Ident(ident) => {
                let word = ident.to_string();
                let word = word.as_str();
                in_cast |= word == "as";
                if word == "as" || PREFIXES.contains(&word) || BLOCK_STARTS.contains(&word) {
                    after_operand = false;
                } else if was_after_operand {
                    next_arm.get_or_insert(at);
                }
            }
            TokenTree::Literal(_) if was_after_operand => _ = next_arm.get_or_insert(at),
            TokenTree::Group(_) if block_like && ends_block(tokens, at, was_after_operand) => {
                return (at + 1, End::Proper);
            }
            _ => {}
        }
        at += length;
    }
    match stop {
        None => (limit, End::Proper),
        Some(_) if is_mark(stop, ';') => (limit, End::Semicolon),
        Some(_) => (next_arm.unwrap_or(limit), End::MissingComma),
    }
}

/// Whether the group at `at` is the last block of an expression such as `if a { b } else { c }`.
fn ends_block(tokens: &[TokenTree], at: usize, after_operand: bool) -> bool {
    let (before, rest) = (&tokens[..at], &tokens[at + 1..]);
    if !is_block(tokens.get(at)) {
        return false;
    }
    let opens_block = |word: &&str| is_word(before.last(), word);
    let is_body = after_operand
        || at == 0
        || is_mark(before.last(), ':')
        || ["else", "loop", "unsafe", "const"].iter().any(opens_block);
    is_body && !continues_block(rest)
}

/// Whether `rest`, after a block, is more of the same expression and not the next arm.
pub fn continues_block(rest: &[TokenTree]) -> bool {
    match rest.first() {
        Some(TokenTree::Ident(word)) => word == "else" || word == "in" || word == "as",
        Some(TokenTree::Punct(punct)) => {
            !matches!(punct.as_char(), '#' | ',')
                && !starts_with_pair(rest, ['<', '<'])
                && !starts_with_pair(rest, ['=', '>'])
        }
        next => is_block(next),
    }
}

/// The length of `|a, b|`, with any `-> Type`.
fn closure_head_length(tokens: &[TokenTree]) -> usize {
    let closing = tokens[1..]
        .iter()
        .position(|token| is_mark(Some(token), '|'));
    let head = closing.map_or(1, |parameters| parameters + 2);
    if starts_with_pair(&tokens[head..], ['-', '>']) {
        return head + length_outside_angles(&tokens[head..], starts_with_braces);
    }
    head
}

/// How many tokens come before the next `=>` or the end of the item.
pub fn code_length(tokens: &[TokenTree]) -> usize {
    let end = (0..tokens.len()).find(|at| ends_code(&tokens[*at..]));
    end.unwrap_or(tokens.len())
}

/// Whether `rest` starts with a `=>`, or the item has ended.
pub fn ends_code(rest: &[TokenTree]) -> bool {
    rest.is_empty()
        || is_mark(rest.first(), ';')
        || starts_with_pair(rest, ['=', '>'])
        || starts_item(rest)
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

/// How many tokens the `<…>` at the start of `tokens` has.
pub fn angles_length(tokens: &[TokenTree]) -> usize {
    length_outside_angles(tokens, |rest| rest.len() < tokens.len()).max(1)
}

/// Whether `tokens` start with `{…}`.
pub fn starts_with_braces(tokens: &[TokenTree]) -> bool {
    is_group(tokens.first(), Delimiter::Brace)
}
