//! What the runtime and the tools do to a [`ParseError`]. These are functions and not methods,
//! since `perm-lr` exports the type with all its methods.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::position::{self, Place};
use super::remarks::Remarks;
use super::suggest::Lowercase;
use super::{Details, ErrorKind, Ignored, ParseError};
use crate::input::Input;

/// An error that says no more than its kind, and has no line or column yet.
pub fn new<E>(kind: ErrorKind<E>, span: Range<usize>) -> ParseError<E> {
    with_remarks(kind, span, Remarks::default(), Lowercase::ASCII)
}

pub(crate) fn with_remarks<E>(
    kind: ErrorKind<E>,
    span: Range<usize>,
    remarks: Remarks,
    case: Lowercase,
) -> ParseError<E> {
    ParseError(Box::new(Details {
        kind,
        place: Place::new(span),
        remarks,
        case: Ignored(case),
        cause: Ignored(None),
    }))
}

/// An [`ErrorKind::Unexpected`], which no other crate can write.
pub fn unexpected<E>(found: String, expected: Vec<&'static str>) -> ErrorKind<E> {
    let found = Some(found);
    ErrorKind::Unexpected { found, expected }
}

/// Gives the error another kind.
pub fn set_kind<E>(error: &mut ParseError<E>, kind: ErrorKind<E>) {
    error.0.kind = kind;
}

/// Notes that no further text could undo the error.
pub fn set_complete<E>(error: &mut ParseError<E>) {
    error.0.remarks.is_incomplete = false;
}

/// Gives the error its lines and columns.
#[inline(never)]
pub fn located<E, I: Input + ?Sized>(mut error: ParseError<E>, input: &I) -> ParseError<E> {
    let locate = &|offset| position::place(input.as_ref(), offset, I::BINARY);
    error.places().for_each(|place| place.locate(locate));
    error
}

/// Moves an error in a part of a stream, which starts at `origin`, to the whole. `locate` gives the
/// line and column there for an offset in the part.
pub fn moved<E>(
    mut error: ParseError<E>,
    origin: usize,
    locate: &dyn Fn(usize) -> (usize, usize),
) -> ParseError<E> {
    // An action may name a place before the part. Its offset has wrapped, and its line is unknown.
    let known = error
        .places()
        .filter(|place| place.span.start.cast_signed() >= 0);
    known.for_each(|place| place.locate(locate));
    map_spans(&mut error, |span| {
        span.start.wrapping_add(origin)..span.end.wrapping_add(origin)
    });
    error
}

/// Changes each span that the error has.
pub fn map_spans<E>(error: &mut ParseError<E>, mut map: impl FnMut(Range<usize>) -> Range<usize>) {
    for place in error.places() {
        place.span = map(place.span.clone());
    }
    if let ErrorKind::Duplicate { first, .. } = &mut error.0.kind {
        *first = map(first.clone());
    }
    if let Some((span, _)) = &mut error.0.remarks.fix {
        *span = map(span.clone());
    }
}
