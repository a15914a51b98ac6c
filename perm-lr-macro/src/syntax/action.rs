//! An action, and the `span!`s in it.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote_spanned};

use super::ast::{Action, plain};
use super::cursor::Cursor;
use super::rust::{self, End};
use super::trees::{ends_with_pair, is_mark};
use crate::diagnostic::{Error, Mistake};

/// The tokens of `span!(…)`: the name, the `!` and the brackets.
const SPAN_CALL_LENGTH: usize = 3;

/// The variable that holds the value of an action's `span!(name)` with this number.
pub fn span_variable(number: usize) -> Ident {
    format_ident!("__span{number}", span = Span::mixed_site())
}

/// What follows a `=>`. An action with a mistake is kept, since the user may be typing in it.
pub struct AfterArrow {
    pub action: Option<Action>,
    pub end: End,
    pub mistake: Option<Error>,
}

/// Takes the action after a `=>`, without the comma that may follow it.
pub fn action(cursor: &mut Cursor) -> AfterArrow {
    let (length, end) = rust::action_length(cursor.raw());
    let written: TokenStream = cursor.take(length).into_iter().collect();
    let mut mistake = match end {
        End::Semicolon => Some(cursor.expected("`,` after an arm")),
        _ if length == 0 => Some(Mistake::Expected("an expression after `=>`").at(cursor.last())),
        End::MissingComma => Some(Mistake::MissingComma.at(cursor.last())),
        End::Proper => None,
    };
    let mut action = Action {
        code: TokenStream::new(),
        spans: Default::default(),
        has_arm_span: false,
        end: cursor.last(),
        size: 0,
        origin: None,
    };
    action.code = rust::rewrite(&written, &mut |tokens, at| {
        action.size += 1;
        let arguments = span_arguments(tokens, at)?;
        action.size += SPAN_CALL_LENGTH - 1;
        match span_expression(tokens[at].span(), arguments, &mut action) {
            Ok(expression) => Some((SPAN_CALL_LENGTH, expression)),
            Err(error) => {
                mistake.get_or_insert(error);
                None
            }
        }
    });
    AfterArrow {
        action: (length > 0).then_some(action),
        end,
        mistake,
    }
}

/// The brackets of the `span!` that starts at `at`. A `path::span!` is somebody else's macro.
fn span_arguments(tokens: &[TokenTree], at: usize) -> Option<&Group> {
    match &tokens[at..] {
        [
            TokenTree::Ident(name),
            bang,
            TokenTree::Group(arguments),
            ..,
        ] if is_mark(Some(bang), '!')
            && name == "span"
            && !ends_with_pair(&tokens[..at], [':', ':']) =>
        {
            Some(arguments)
        }
        _ => None,
    }
}

/// The expression for the `span!` at `place`. The action notes which span it needs.
fn span_expression(
    place: Span,
    arguments: &Group,
    action: &mut Action,
) -> Result<TokenStream, Error> {
    let mut cursor = Cursor::inside(arguments);
    let name = cursor.eat_ident();
    if !cursor.is_empty() {
        return Err(Mistake::SpanArguments.at(arguments.span()));
    }
    let place = Span::mixed_site().located_at(place);
    let Some(name) = name else {
        action.has_arm_span = true;
        return Ok(quote_spanned!(place=> __call.span()));
    };
    let mut variable = span_variable(action.spans.add(&plain(&name), name.span()));
    variable.set_span(place);
    Ok(quote_spanned!(place=> __rt::Clone::clone(&#variable)))
}
