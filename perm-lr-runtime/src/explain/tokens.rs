//! Errors in a user's own tokens.

use alloc::borrow::ToOwned;

use super::refusal::Refusal;
use super::{SyntaxError, wrong_token, wrong_token_by_tags};
use crate::error::UNKNOWN_TOKEN;
use crate::error::remarks::literal;
use crate::format::TokenId;
use crate::format::rows::Tables;
use crate::machine::Machine;
use crate::source::{Source, Token};

/// The error for the wrong token that a machine has stopped at, if any. `source` then stands at
/// that token. `tables` are the machine's own, and say as a constant what code a program needs.
#[inline(always)]
pub fn of_tokens(
    tables: &Tables<'_>,
    machine: &mut Machine<'_>,
    source: &mut dyn Source,
    refused: Option<Token>,
) -> Option<SyntaxError> {
    let mut wrong = wrong_token(machine, source, refused)?;
    let is_incomplete = wrong.id == TokenId::END;
    if tables.has_unions {
        wrong = wrong_token_by_tags(machine, source, wrong);
    }
    let mut error = in_tokens(machine, source, wrong);
    error.remarks.is_incomplete = is_incomplete;
    Some(error)
}

/// The error for a token that is known to be the wrong one. The machine stands after the token before.
pub fn in_tokens(machine: &mut Machine<'_>, source: &mut dyn Source, wrong: Token) -> SyntaxError {
    let tables = machine.tables;
    let name = tables.token_name(wrong.id).unwrap_or(UNKNOWN_TOKEN);
    let literal = literal(name);

    let mut refusal = Refusal::new(machine, wrong.start);
    let mut error = refusal.phrase_error(wrong, source).unwrap_or_else(|| {
        let found = (wrong.id != TokenId::END).then(|| literal.unwrap_or(name).to_owned());
        refusal.list_expected(&|_| true);
        let mut error = refusal.unexpected(found, wrong.span());
        if refusal.follows_full_phrase(wrong.id) {
            let (_, placed) = source.places(refusal.machine.consumed(), wrong);
            let next = source.token_at(refusal.machine.mode(), placed.end);
            let surplus = next.filter(|next| refusal.is_surplus(next.id));
            error.say_full(surplus.and_then(|next| tables.token_name(next.id)));
        }
        error
    });
    error.remarks.found_is_name = literal.is_none();
    if let Some(tag) = machine.tag_after(error.span.start) {
        error.remarks.later_tag(None, tag);
    }
    error
}
