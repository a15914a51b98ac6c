//! What an action's error can say beyond its message: its place, and its cause.
//!
//! A grammar's error type need have no trait, so only generated code, which names the type, can
//! tell what it has. That code gives each error to an [`ErrorType`] on the way out.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use core::error::Error;
use core::fmt::{self, Debug, Display};
use core::marker::PhantomData;
use core::mem;
use core::ops::{Deref, Range};

use super::position::Place;
use super::{ErrorKind, ParseError, internal};
use crate::input::Input;

/// The error type of a grammar that declares none.
type Boxed = Box<dyn Error + Send + Sync>;

/// Gives the span that an error names, and takes off anything that is only there to carry it.
type TakeSpan<E> = fn(&mut E) -> Option<Range<usize>>;

/// [`Error::source`], for a type that need not be an `Error` itself.
type SourceOf<E> = fn(&E) -> Option<&(dyn Error + 'static)>;

/// An error for an action to fail with, which is reported at `span` and not at the whole arm.
///
/// It has the default error type, so any function that the action calls can return it. The
/// [`ParseError`] holds `error` itself as its [`ErrorKind::Action`]. If `error` already comes from
/// `at`, it keeps its own span. For a `type Error` of your own, see [`Located`].
pub fn at(span: Range<usize>, error: impl Into<Boxed>) -> Box<dyn Error + Send + Sync> {
    let error = error.into();
    if error.is::<At>() {
        return error;
    }
    Box::new(At { span, error })
}

/// Lets a grammar's own `type Error` say where it is to be reported, as [`at`] does for the default.
pub trait Located {
    /// The place, counted as `span!` counts. With `None`, it is the span of the arm that has failed.
    fn span(&self) -> Option<Range<usize>>;
}

/// What [`at`] makes. In all else it stands for its error.
#[derive(Debug)]
struct At {
    span: Range<usize>,
    error: Boxed,
}

impl Display for At {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.error, f)
    }
}

impl Error for At {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.error.source()
    }
}

/// A copy of one link in an error's chain of causes.
///
/// To reach the links themselves, a [`ParseError`] would have to hold a function of its error type.
/// It would then no longer be covariant in that type.
#[derive(Clone, Debug)]
pub(super) struct Cause {
    message: String,
    source: Option<Box<Cause>>,
}

impl Cause {
    fn copy(error: &(dyn Error + 'static)) -> Box<Cause> {
        Box::new(Cause {
            message: error.to_string(),
            source: error.source().map(Cause::copy),
        })
    }
}

impl Display for Cause {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl Error for Cause {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(self.source.as_deref()?)
    }
}

/// What is known of a grammar's error type.
pub struct ErrorType<E> {
    /// How its errors name their place, if they can.
    pub span: Option<TakeSpan<E>>,
    /// How they give their cause, if they can.
    pub source: Option<SourceOf<E>>,
}

impl ErrorType<Boxed> {
    /// That of a grammar which declares none.
    pub const DEFAULT: Self = ErrorType {
        span: Probe::BOXED_SPAN,
        source: Probe::BOXED_SOURCE,
    };
}

impl<E> ErrorType<E> {
    /// Gives an action's error its cause, and the place that it names. That has no line or column
    /// yet. The action's spans were greater by `origin` than the error's are.
    #[cold]
    pub fn adopt(self, mut error: ParseError<E>, origin: usize) -> ParseError<E> {
        let details = &mut *error.0;
        if let (ErrorKind::Action(error), Some(source_of)) = (&details.kind, self.source) {
            details.cause.0 = source_of(error).map(Cause::copy);
        }
        if let (ErrorKind::Action(cause), Some(take_span)) = (&mut details.kind, self.span)
            && let Some(Range { start, end }) = take_span(cause)
        {
            details.place = Place::new(start.wrapping_sub(origin)..end.wrapping_sub(origin));
        }
        error
    }

    /// As [`adopt`](Self::adopt), with the line and the column in `input`.
    #[cold]
    pub fn adopt_in<I: Input + ?Sized>(self, error: ParseError<E>, input: &I) -> ParseError<E> {
        let error = self.adopt(error, 0);
        match error.line_column() {
            Some(_) => error,
            None => internal::located(error, input),
        }
    }
}

/// Asks what an error type has. Each inherent constant hides that of [`Lacking`] where it applies.
pub struct Probe<E>(PhantomData<E>);

impl<E: Located> Probe<E> {
    /// It names its place.
    pub const SPAN: Option<TakeSpan<E>> = Some(|error| error.span());
}

impl Probe<Boxed> {
    /// It may come from [`at`].
    pub const BOXED_SPAN: Option<TakeSpan<Boxed>> = Some(|error| {
        let At { span, error: inner } = error.downcast_mut()?;
        let span = span.clone();
        // The stand-in has no size, so its box takes no allocation.
        *error = mem::replace(inner, Box::new(fmt::Error));
        Some(span)
    });
}

impl<E: Error> Probe<E> {
    /// It is an `Error`.
    pub const SOURCE: Option<SourceOf<E>> = Some(E::source);
}

impl<E: Deref<Target: Error>> Probe<E> {
    /// It points to one, as a `Box<dyn Error>` or an `anyhow::Error` does.
    pub const BOXED_SOURCE: Option<SourceOf<E>> = Some(|error| (**error).source());
}

/// The answers of a [`Probe`] for all other types.
pub trait Lacking<E> {
    /// It does not name its place.
    const SPAN: Option<TakeSpan<E>> = None;
    /// It cannot come from [`at`].
    const BOXED_SPAN: Option<TakeSpan<E>> = None;
    /// It is no `Error`.
    const SOURCE: Option<SourceOf<E>> = None;
    /// It points to none.
    const BOXED_SOURCE: Option<SourceOf<E>> = None;
}

impl<E> Lacking<E> for Probe<E> {}
