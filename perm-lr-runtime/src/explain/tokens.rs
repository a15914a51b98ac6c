//! Errors in a user's own tokens.

use alloc::borrow::ToOwned;

use super::{Refusal, SyntaxError, wrong_token};
use crate::error::UNKNOWN_TOKEN;
use crate::format::rows::Tables;
use crate::machine::Machine;
use crate::source::{END, Lexeme, Source};

/// The wrong token that a machine has halted at, if any, and its error. `tables` are its own, and
/// say as constants what code a program needs.
#[inline(always)]
pub(crate) fn of_tokens(
    tables: &Tables<'_>,
    machine: &mut Machine<'_>,
    source: &mut dyn Source,
    refused: Option<Lexeme>,
) -> Option<(usize, SyntaxError)> {
    let mut refused = wrong_token(machine, source, refused)?;
    let is_incomplete = refused.token == END;
    let mut error = in_tokens(machine, source, refused);
    if tables.has_unions {
        if let Some(by_tag) = machine.read_again(source) {
            machine.take_back();
            (refused, error) = (by_tag, in_tokens(machine, source, by_tag));
        }
        if let Some(span) = machine.tag_after(error.span.start) {
            error.remarks.later_tag(None, span);
        }
    }
    error.remarks.is_incomplete = is_incomplete;
    Some((refused.token, error))
}

fn in_tokens(machine: &mut Machine<'_>, source: &mut dyn Source, refused: Lexeme) -> SyntaxError {
    let names = machine.tables.token_names;
    let name = names.get(refused.token).unwrap_or(&UNKNOWN_TOKEN);
    let literal = name.strip_prefix('`').and_then(|it| it.strip_suffix('`'));

    let mut refusal = Refusal::new(machine, refused.start);
    let mut rest = Rest {
        source,
        second: None,
    };
    let mut error = refusal.phrase_error(refused, &mut rest).unwrap_or_else(|| {
        let found = (refused.token != END).then(|| literal.unwrap_or(name).to_owned());
        refusal.list_expected(&|_| true);
        let mut error = refusal.unexpected(found, refused.start..refused.end);
        if refusal.follows_full_phrase(refused.token) {
            rest.advance();
            let second = rest.second.filter(|&token| refusal.is_surplus(token));
            Refusal::say_full(
                &mut error,
                second.and_then(|token| names.get(token).copied()),
            );
        }
        error
    });
    error.remarks.found_is_name = literal.is_none();
    error
}

/// The tokens from the refused one on. They cannot be read twice, so it keeps the second.
struct Rest<'a> {
    source: &'a mut dyn Source,
    second: Option<usize>,
}

impl Source for Rest<'_> {
    fn peek(&mut self, mode: usize, blanks: usize, start: usize) -> Lexeme {
        self.source.peek(mode, blanks, start)
    }

    fn advance(&mut self) {
        self.source.advance();
        self.second
            .get_or_insert_with(|| self.source.peek(0, 0, 0).token);
    }
}
