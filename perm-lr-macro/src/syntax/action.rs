//! An action, and the `span!`s in it.

use std::collections::BTreeMap;

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote_spanned};

use super::ast::{Action, plain};
use super::cursor::{Cursor, is_mark, starts_with_pair};
use super::rust::{self, End};
use crate::diagnostic::{Error, Mistake};

/// The variable that holds the value of an action's `span!(name)` with this number.
pub fn span_variable(number: usize) -> Ident {
    format_ident!("__span{number}", span = Span::mixed_site())
}

/// What follows a `=>`. An action with a mistake is kept, since the user may be typing in it.
pub struct Reading {
    pub action: Option<Action>,
    pub end: End,
    pub mistake: Option<Error>,
}

/// The action after a `=>`, without the comma that may follow it.
pub fn action(cursor: &mut Cursor) -> Reading {
    let (length, end) = rust::action_length(cursor.raw());
    let written = cursor.take(length);
    let mut mistake = match end {
        End::Semicolon => Some(cursor.expected("`,` after an arm")),
        _ if length == 0 => Some(Mistake::Expected("an expression after `=>`").at(cursor.last())),
        End::MissingComma => Some(Mistake::MissingComma.at(cursor.last())),
        End::Proper => None,
    };
    let (mut spans, mut size, mut has_arm_span) = (BTreeMap::new(), 0, false);
    let code = rust::rewrite(&written, &mut |tokens, at| {
        size += 1;
        // A `path::span!` is somebody else's macro.
        let in_path = at >= 2 && starts_with_pair(&tokens[at - 2..], [':', ':']);
        let [TokenTree::Ident(name), bang, TokenTree::Group(group), ..] = &tokens[at..] else {
            return None;
        };
        if !is_mark(Some(bang), '!') || name != "span" || in_path {
            return None;
        }
        size += 2;
        has_arm_span |= Cursor::inside(group).is_empty();
        let expression = span_expression(name.span(), group, &mut spans);
        let expression = expression.map_err(|error| _ = mistake.get_or_insert(error));
        Some((3, expression.ok()?))
    });
    let action = (length > 0).then(|| Action {
        code,
        spans,
        has_arm_span,
        end: cursor.last(),
        size,
    });
    Reading {
        action,
        end,
        mistake,
    }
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
    let Some(name) = name else {
        return Ok(quote_spanned!(place=> __call.span()));
    };
    let next = (spans.len(), name.span());
    let mut variable = span_variable(spans.entry(plain(&name)).or_insert(next).0);
    variable.set_span(place);
    Ok(quote_spanned!(place=> __rt::Clone::clone(&#variable)))
}
