//! Why a run has ended.

use core::convert::Infallible;
use core::ops::Range;

use crate::format::Ref;
use crate::format::unions::Probe;
use crate::source::Lexeme;

pub(crate) enum Halt<E> {
    /// The input is a whole sentence.
    Accepted,
    /// The source has no more for now.
    Paused,
    /// No valid input goes on with this token.
    Refused(Lexeme),
    /// This token is held at a probe, for [`super::tags`] to deal with.
    Probe(Ref<Probe>, Lexeme),
    /// The symbol at this span nests too deep.
    TooDeep(Range<usize>),
    /// The action of the arm at this span failed.
    Failed(E, Range<usize>),
}

impl<E> Halt<E> {
    pub(crate) fn refused(&self) -> Option<Lexeme> {
        match *self {
            Halt::Refused(token) => Some(token),
            _ => None,
        }
    }
}

impl Halt<Infallible> {
    #[inline(always)]
    pub(crate) fn widen<E>(self) -> Halt<E> {
        match self {
            Halt::Accepted => Halt::Accepted,
            Halt::Paused => Halt::Paused,
            Halt::Refused(token) => Halt::Refused(token),
            Halt::Probe(probe, token) => Halt::Probe(probe, token),
            Halt::TooDeep(span) => Halt::TooDeep(span),
        }
    }
}
