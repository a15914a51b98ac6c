//! The error of a generated parser.

pub mod action;
#[cfg(feature = "miette")]
mod diagnostic;
pub mod internal;
mod message;
pub mod position;
pub mod remarks;
mod render;
pub mod suggest;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::convert::Infallible;
use core::error::Error;
use core::fmt::{self, Debug, Display};
use core::iter;
use core::ops::Range;

use self::action::Cause;
pub(crate) use self::message::{LISTED_TOKENS, UNKNOWN_TOKEN};
use self::position::Place;
use self::remarks::Remarks;
use self::suggest::Lowercase;
use crate::format::text::{escaped, floor};

/// Why and where a parse failed. It owns its data, so it may outlive the input.
///
/// `E` is the grammar's `type Error`. [`Display`] gives one line, such as
/// ``3:7: duplicate `port`, first given at 2:3``, and [`render`](Self::render) adds the source.
#[derive(Clone, PartialEq, Eq)]
pub struct ParseError<E = Box<dyn Error + Send + Sync>>(Box<Details<E>>);

/// All that an error holds. It is boxed, so that a parse function's `Result` is hardly larger
/// than its value.
#[derive(Clone, PartialEq, Eq)]
struct Details<E> {
    kind: ErrorKind<E>,
    place: Place,
    remarks: Remarks,
    case: Ignored<Lowercase>,
    cause: Ignored<Option<Box<Cause>>>,
}

/// Something that an error carries, which does not tell two errors apart.
#[derive(Clone)]
struct Ignored<T>(T);

impl<T> PartialEq for Ignored<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Eq for Ignored<T> {}

/// What went wrong.
///
/// A literal is named by its text in backticks, a token by its name, and the end as
/// `end of input`. An element of a phrase is named by the literal or the label that it always
/// starts with, or else by its first binding, or else by its first symbol. A `#[label]` takes the
/// place of a token's name, and of the first tokens of a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind<E = Box<dyn Error + Send + Sync>> {
    /// No valid input goes on like this.
    #[non_exhaustive]
    Unexpected {
        /// The word or token that is there, or `None` if the input ended. Past 1024 bytes it is
        /// cut and ends in `…`. For a user's own token, it is the grammar's literal or name.
        found: Option<String>,
        /// Exactly the tokens that could have come.
        expected: Vec<&'static str>,
    },
    /// An element of a phrase came once too often. The error's span starts at that occurrence.
    #[non_exhaustive]
    Duplicate {
        /// Its name.
        element: &'static str,
        /// Where it first came.
        first: Range<usize>,
    },
    /// A phrase ended too soon. The error's span is the token that ended it.
    #[non_exhaustive]
    Missing {
        /// What it lacks, in the grammar's order. If several arms could end there, it is what they
        /// all lack; if that is nothing, what the nearest one does.
        elements: Vec<&'static str>,
    },
    /// The input nests deeper than the grammar's `#[max_depth]`.
    #[non_exhaustive]
    TooDeep {
        /// The deepest nesting accepted.
        limit: usize,
    },
    /// An item of a stream is longer than the stream's limit.
    TooLong {
        /// The longest item accepted, in bytes.
        limit: usize,
    },
    /// An action failed, or the user's own lexer did.
    Action(E),
}

impl ErrorKind<Infallible> {
    pub(crate) fn widen<E>(self) -> ErrorKind<E> {
        match self {
            Self::Unexpected { found, expected } => ErrorKind::Unexpected { found, expected },
            Self::Duplicate { element, first } => ErrorKind::Duplicate { element, first },
            Self::Missing { elements } => ErrorKind::Missing { elements },
            Self::TooDeep { limit } => ErrorKind::TooDeep { limit },
            Self::TooLong { limit } => ErrorKind::TooLong { limit },
        }
    }
}

impl<E> ParseError<E> {
    /// What went wrong.
    pub fn kind(&self) -> &ErrorKind<E> {
        &self.0.kind
    }

    /// What went wrong, by value: the way to take an action's error.
    pub fn into_kind(self) -> ErrorKind<E> {
        self.0.kind
    }

    /// Where it went wrong, in bytes. A user's own tokens bring their own spans.
    pub fn span(&self) -> Range<usize> {
        self.0.place.span.clone()
    }

    /// The line and column of the span's start, both from 1; `None` for a user's own tokens,
    /// and in a stream for a place that an action has named in an earlier item.
    ///
    /// Columns count characters, or bytes in a grammar of bytes, but not a byte-order mark. `\n`,
    /// `\r\n` and a lone `\r` each end one line.
    pub fn line_column(&self) -> Option<(usize, usize)> {
        self.0.place.line_column.map(|at| (at.line, at.column))
    }

    /// Whether more text could make the input valid: true of JSON's `[1,`, `[nu` and `"abc`, but
    /// not of `[nu]`.
    ///
    /// A finisher's `None` or `Incomplete` counts as a lack of text. An action's error never does.
    pub fn is_incomplete(&self) -> bool {
        self.0.remarks.is_incomplete
    }

    /// The edit from which `recover` has gone on: a span of the input, and the text for its place.
    ///
    /// There is none if that would take more than literals, nor for an error of another function.
    pub fn fix(&self) -> Option<(Range<usize>, &str)> {
        let (span, text) = self.0.remarks.fix.as_ref()?;
        Some((span.clone(), text))
    }

    /// What [`Display`] gives, without the position before it: ``duplicate `port`, first given at
    /// 2:3``. Use it where the place is shown in another way, as in an editor.
    pub fn message(&self) -> String
    where
        E: Display,
    {
        let mut text = String::new();
        // Only the `Display` of a user's error can fail, and what it wrote is still worth showing.
        let _ = message::write_cause(&mut text, self, None);
        text
    }

    /// The message over the marked line of `input`, and for a duplicate the earlier line too.
    /// Where a token breaks part-way, that place is marked as well.
    ///
    /// ```text
    /// 3:3: duplicate `port`, first given at 2:3
    ///   |
    /// 2 |   port 80
    ///   |   ------- first given here
    /// 3 |   port 8080
    ///   |   ^^^^
    /// ```
    ///
    /// A long line is cut around the mark. If the span is not in `input`, the message stands alone.
    pub fn render(&self, input: &str) -> String
    where
        E: Display,
    {
        render::render(self, input, |offset| offset)
    }

    /// As [`render`](Self::render), for a grammar of bytes. What is not UTF-8 shows as `\xff`.
    pub fn render_bytes(&self, input: &[u8]) -> String
    where
        E: Display,
    {
        let shown = |offset| match input.get(..offset) {
            Some(_) => escaped(&input[..floor(input, offset)]).len(),
            None => usize::MAX,
        };
        render::render(self, &escaped(input), shown)
    }

    /// Moves the error to `source`, the text from which the parsed input was made.
    ///
    /// Use it where the input was a part of `source`, or had its continued lines joined. `map`
    /// takes a span of the input to that of `source`; lines and columns are then `source`'s.
    #[must_use]
    pub fn relocate(mut self, source: &str, map: impl FnMut(Range<usize>) -> Range<usize>) -> Self {
        internal::map_spans(&mut self, map);
        internal::located(self, source)
    }

    /// The error's own place, and then each that its message speaks of.
    fn places(&mut self) -> impl Iterator<Item = &mut Place> {
        let Details { place, remarks, .. } = &mut *self.0;
        iter::once(place).chain(remarks.mentions.iter_mut().map(|other| &mut other.place))
    }

    /// The further places to mark, each with its note.
    fn marks(&self) -> impl Iterator<Item = (Range<usize>, &'static str)> {
        let mentions = self.0.remarks.mentions.iter();
        mentions.filter_map(|mention| Some((mention.place.span.clone(), mention.note?)))
    }
}

impl<E: Debug> Debug for ParseError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ParseError")
            .field("kind", &self.0.kind)
            .field("span", &self.span())
            .field("line_column", &self.line_column())
            .finish()
    }
}

impl<E: Display> Display for ParseError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        message::write(f, self, None)
    }
}

// Asking for `E: Error` would shut out the default, `Box<dyn Error>`, which is none.
impl<E: Debug + Display> Error for ParseError<E> {
    /// A copy of the causes of an action's error, with their messages. That error itself is part
    /// of the message, and [`kind`](ParseError::kind) has it with its own type.
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(self.0.cause.0.as_deref()?)
    }
}
