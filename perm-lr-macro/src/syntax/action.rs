//! Where an action ends, and the `span!`s in it.
//!
//! An action is not parsed, only measured. So no expression can overflow the stack here, a
//! half-typed one still reaches the editor's completion, and users need not build syn's parser for
//! all of Rust. A comma ends it, except between the `<…>` of a path and the `|…|` of a closure.

use std::collections::BTreeMap;

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote_spanned};

use super::ast::{Action, plain};
use super::cursor::{Cursor, is_mark, is_word, starts_with_pair};
use super::fragment::keep_whole;
use super::rust::{angles_length, length_outside_angles, starts_with_braces};
use crate::diagnostic::{Error, Mistake};

/// The keywords that start an expression which needs no comma after it.
const BLOCK_STARTS: [&str; 7] = ["if", "match", "loop", "while", "for", "unsafe", "const"];
/// The other keywords that an operand can follow.
const PREFIXES: [&str; 8] = [
    "return", "break", "move", "async", "let", "mut", "in", "else",
];

/// The variable that holds the driver's `Call` while an action runs.
fn call_variable() -> Ident {
    Ident::new("__call", Span::mixed_site())
}

/// The variable that holds the value of an action's `span!(name)` with this number.
pub fn span_variable(number: usize) -> Ident {
    format_ident!("__span{number}", span = Span::mixed_site())
}

/// The action after a `=>`, without the comma that may follow it.
pub fn action(cursor: &mut Cursor) -> Result<Action, Error> {
    let length = expression_length(cursor.raw())?;
    if length == 0 {
        return Err(Mistake::Expected("an expression after `=>`").at(cursor.last()));
    }
    let written = keep_whole(cursor.take(length));
    let mut action = Action {
        code: TokenStream::new(),
        spans: BTreeMap::new(),
        end: cursor.last(),
        size: 0,
    };

    action.code = replace_spans(&written, &mut action)?.unwrap_or(written);
    Ok(action)
}

fn expression_length(tokens: &[TokenTree]) -> Result<usize, Error> {
    let block_like = starts_with_block(tokens);
    let (mut at, mut after_operand, mut in_cast) = (0, false, false);
    // The end of the first operand that another follows directly, as the next arm would.
    let mut gap: Option<Span> = None;
    while let Some(token) = tokens.get(at) {
        let rest = &tokens[at..];
        let was_after_operand = std::mem::replace(&mut after_operand, true);
        let mut length = 1;
        match token {
            TokenTree::Punct(punct) => match punct.as_char() {
                ',' => break,
                '=' if starts_with_pair(rest, ['=', '>']) => {
                    return Err(Mistake::MissingComma.at(gap.unwrap_or(punct.span())));
                }
                ';' => return Err(Mistake::Expected("`,` after an arm").at(punct.span())),
                '<' if !was_after_operand || in_cast => length = angles_length(rest),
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
                    gap.get_or_insert(tokens[at - 1].span());
                }
            }
            TokenTree::Literal(_) if was_after_operand => {
                gap.get_or_insert(tokens[at - 1].span());
            }
            TokenTree::Group(_) if block_like && ends_block(tokens, at, was_after_operand) => {
                return Ok(at + 1);
            }
            _ => {}
        }
        at += length;
    }
    Ok(at.min(tokens.len()))
}

fn starts_with_block(tokens: &[TokenTree]) -> bool {
    let first = tokens.first();
    let is_label = is_mark(first, '\'');
    first.is_some_and(is_block) || is_label || BLOCK_STARTS.iter().any(|word| is_word(first, word))
}

/// Whether `token` is `{…}`, perhaps as the `$block` of a user's macro.
fn is_block(token: &TokenTree) -> bool {
    let TokenTree::Group(group) = token else {
        return false;
    };
    if group.delimiter() != Delimiter::None {
        return group.delimiter() == Delimiter::Brace;
    }
    let mut inside = group.stream().into_iter();
    inside.next().as_ref().is_some_and(is_block) && inside.next().is_none()
}

/// Whether the group at `at` is the last block of an expression such as `if a { b } else { c }`.
fn ends_block(tokens: &[TokenTree], at: usize, after_operand: bool) -> bool {
    let (before, rest) = (&tokens[..at], &tokens[at + 1..]);
    if !is_block(&tokens[at]) {
        return false;
    }
    let opens_block = |word: &&str| is_word(before.last(), word);
    let is_body = after_operand
        || at == 0
        || is_mark(before.last(), ':')
        || ["else", "loop", "unsafe", "const"].iter().any(opens_block);
    let continues = match rest.first() {
        Some(TokenTree::Ident(word)) => word == "else" || word == "in" || word == "as",
        Some(TokenTree::Punct(punct)) => {
            !is_mark(rest.first(), '#')
                && !starts_with_pair(rest, ['<', '<'])
                && !starts_with_pair(rest, ['=', '>'])
                && punct.as_char() != ','
        }
        next => next.is_some_and(is_block),
    };
    is_body && !continues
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

/// `code` with each `span!` replaced, or `None` if it has none: rebuilt brackets lose detail of
/// their spans. A `path::span!` is somebody else's macro.
fn replace_spans(code: &TokenStream, action: &mut Action) -> Result<Option<TokenStream>, Error> {
    let tokens: Vec<TokenTree> = code.clone().into_iter().collect();
    action.size += tokens.len();
    let mut output: Vec<TokenTree> = Vec::new();
    let (mut at, mut changed) = (0, false);
    while at < tokens.len() {
        let in_path = at >= 2 && starts_with_pair(&tokens[at - 2..], [':', ':']);
        match &tokens[at..] {
            [TokenTree::Ident(name), bang, TokenTree::Group(group), ..]
                if is_mark(Some(bang), '!') && name == "span" && !in_path =>
            {
                output.extend(span_expression(name.span(), group, &mut action.spans)?);
                (at, changed) = (at + 2, true);
            }
            [TokenTree::Group(group), ..] => match replace_spans(&group.stream(), action)? {
                Some(inner) => {
                    let mut rebuilt = Group::new(group.delimiter(), inner);
                    rebuilt.set_span(group.span());
                    output.push(rebuilt.into());
                    changed = true;
                }
                None => output.push(tokens[at].clone()),
            },
            _ => output.push(tokens[at].clone()),
        }
        at += 1;
    }
    Ok(changed.then(|| output.into_iter().collect()))
}

fn span_expression(
    place: Span,
    arguments: &Group,
    spans: &mut BTreeMap<String, (usize, Span)>,
) -> Result<TokenStream, Error> {
    let mut cursor = Cursor::inside(arguments);
    let name = cursor.eat_ident();
    if !cursor.is_empty() {
        return Err(Mistake::SpanArguments.at(arguments.span()));
    }
    let place = Span::mixed_site().located_at(place);
    let placed = |mut variable: Ident| {
        variable.set_span(place);
        variable
    };
    let Some(name) = name else {
        let call = placed(call_variable());
        return Ok(quote_spanned!(place=> #call.span()));
    };
    let next = (spans.len(), name.span());
    let variable = placed(span_variable(spans.entry(plain(&name)).or_insert(next).0));
    Ok(quote_spanned!(place=> __rt::Clone::clone(&#variable)))
}
