//! Why the machine has stopped.

use core::convert::Infallible;
use core::ops::Range;

use crate::source::Token;

/// Why a run has ended. A run without values cannot fail in an action, and leaves `E` out.
pub enum Stop<E = Infallible> {
    /// The input is a whole sentence.
    Accepted,
    /// The source has no token for now. Another run goes on from here, also in a look-ahead.
    Waiting,
    /// The caller has asked for this stop, by an observer, a route or a floor. Another run goes on
    /// from here.
    Paused,
    /// No valid input goes on with this token.
    Refused(Token),
    /// The symbol at this span nests too deep.
    TooDeep(Range<usize>),
    /// The action of the arm at this span has failed.
    Failed(E, Range<usize>),
}

impl<E> Stop<E> {
    /// The token that was refused, if that is the reason.
    #[inline]
    pub fn refused(&self) -> Option<Token> {
        match *self {
            Stop::Refused(token) => Some(token),
            _ => None,
        }
    }
}

impl Stop {
    /// The same reason, for a run that has actions.
    #[inline(always)]
    pub fn widen<E>(self) -> Stop<E> {
        match self {
            Stop::Accepted => Stop::Accepted,
            Stop::Waiting => Stop::Waiting,
            Stop::Paused => Stop::Paused,
            Stop::Refused(token) => Stop::Refused(token),
            Stop::TooDeep(span) => Stop::TooDeep(span),
        }
    }
}
