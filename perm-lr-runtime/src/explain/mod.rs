//! Says why the machine has refused a token, by trying others on it.
//!
//! One trial for each token gives those that were expected. If the refused one could come but for
//! a phrase's rules, the error is a missing or a repeated element.

mod broken_token;
mod duplicate;
mod duplicate_text;
mod incomplete;
mod missing;
mod misspelling;
mod offers;
mod refusal;
mod text;
mod tokens;

use alloc::vec::Vec;
use core::convert::Infallible;
use core::ops::Range;

pub use self::incomplete::continuation;
pub use self::text::{in_text, of_text};
pub use self::tokens::{in_tokens, of_tokens};

use self::refusal::Refusal;
use crate::error::remarks::Remarks;
use crate::error::suggest::Lowercase;
use crate::error::{ErrorKind, ParseError, internal};
use crate::format::lexer::Mode;
use crate::format::rows::Tables;
use crate::machine::{Machine, Stop};
use crate::source::{Source, Token};

/// A syntax error. It has no type parameter, so that users need not compile the search for it.
pub struct SyntaxError {
    /// What is wrong.
    pub kind: ErrorKind<Infallible>,
    /// Where.
    pub span: Range<usize>,
    /// What else its message says.
    pub remarks: Remarks,
    /// For an omission: the stack entry where the innermost arm began that lacks an element.
    lacking: Option<usize>,
}

impl SyntaxError {
    /// An error without remarks.
    pub fn new(kind: ErrorKind<Infallible>, span: Range<usize>) -> SyntaxError {
        SyntaxError {
            kind,
            span,
            remarks: Remarks::default(),
            lacking: None,
        }
    }

    /// The error as a user gets it. As a constant, `tables` say what code that takes.
    #[inline(always)]
    pub fn into_error<E>(self, tables: &Tables<'_>) -> ParseError<E> {
        let case = if tables.ascii_names {
            Lowercase::ASCII
        } else {
            Lowercase::UNICODE
        };
        internal::with_remarks(self.kind.widen(), self.span, self.remarks, case)
    }
}

/// The error of a run that has not accepted its input. A `syntax` error goes first: whatever else
/// has stopped the machine came of a wrong token that it was holding.
#[inline(always)]
pub fn error<E>(tables: &Tables<'_>, stop: Stop<E>, syntax: Option<SyntaxError>) -> ParseError<E> {
    let limit = tables.max_depth;
    match (syntax, stop) {
        (Some(syntax), _) => syntax.into_error(tables),
        (None, Stop::TooDeep(span)) => internal::new(ErrorKind::TooDeep { limit }, span),
        (None, Stop::Failed(error, span)) => internal::new(ErrorKind::Action(error), span),
        _ => crate::broken(),
    }
}

/// The duplicate or the omission for which a machine has refused a token, if that is the reason.
/// `source` stands at that token.
#[inline]
pub fn in_phrase(
    machine: &mut Machine<'_>,
    source: &mut dyn Source,
    refused: Token,
) -> Option<SyntaxError> {
    machine.take_back();
    Refusal::new(machine, refused.start).phrase_error(refused, source)
}

/// The names of the tokens that a machine can take next.
#[inline]
pub fn expected(machine: &mut Machine<'_>) -> Vec<&'static str> {
    let mut refusal = Refusal::new(machine, machine.consumed());
    refusal.list_expected(&|_| true);
    refusal.expected_names()
}

/// Takes the machine back to its last token, and returns the next if that is wrong. `refused` is
/// the one that it has stopped at. Without that, an action has failed or the input nests too deep,
/// perhaps in a reduction that a wrong token has caused.
fn wrong_token(
    machine: &mut Machine<'_>,
    source: &mut dyn Source,
    refused: Option<Token>,
) -> Option<Token> {
    let has_reduced = machine.take_back();
    if refused.is_some() || !has_reduced {
        return refused;
    }
    let mut source = Peeked { source, last: None };
    match machine.trial(|machine| machine.feed(&mut source, None)) {
        Stop::Waiting | Stop::Accepted => None,
        _ => source.last,
    }
}

/// A source that stays where it is, and remembers the last token that it gave.
struct Peeked<'a> {
    source: &'a mut dyn Source,
    last: Option<Token>,
}

impl Source for Peeked<'_> {
    fn next(&mut self, mode: Mode, consumed: usize, start: usize) -> Option<Token> {
        self.last = self.source.next(mode, consumed, start);
        self.last
    }
}

/// An error in a union is the one that the tag's arm gives. So if the machine was reading several
/// arms side by side, this reads that record again by its tag. Returns the token that is wrong then.
fn wrong_token_by_tags(machine: &mut Machine<'_>, source: &mut dyn Source, wrong: Token) -> Token {
    let Some(origin) = machine.untagged_record() else {
        return wrong;
    };
    let checkpoint = machine.checkpoint();
    machine.reopen(origin);
    machine.choose_at_all_unions();
    if source.go_back(machine.consumed())
        && let Stop::Refused(by_tag) = machine.run_dry(source, None)
    {
        machine.commit(checkpoint);
        return by_tag;
    }
    machine.rewind(checkpoint);
    wrong
}
