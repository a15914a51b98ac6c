//! Items that arrive in pieces.
//!
//! The machine reads an item without values, and pauses wherever the text runs out. Once the item
//! is whole, or surely wrong, it reads it again with the actions.

mod buffer;
mod item;

use core::fmt::{self, Debug};
use core::ops::Range;

use perm_lr_runtime::error::action::ErrorType;
use perm_lr_runtime::error::{ErrorKind, ParseError, internal};
use perm_lr_runtime::explain;
use perm_lr_runtime::format::rows::Tables;
use perm_lr_runtime::format::text::{escaped, floor};
use perm_lr_runtime::input::Input;
use perm_lr_runtime::machine::{Actions, Fill, Reduce, Slot, Values};
use perm_lr_runtime::parse::{TextJob, TextParser};

use self::buffer::{Buffer, Position};
use self::item::{Item, Verdict, Window};
use crate::finder::{Finder, cut};
use crate::prefix::build;

/// Room for any message or record that people exchange, and little of a machine's memory.
const DEFAULT_LIMIT: usize = 64 << 20;

/// The state of a stream. A grammar wraps it in a type whose `pull` has that grammar's signature.
pub struct Stream {
    buffer: Buffer,
    item: Item,
}

impl Stream {
    /// A stream of the entry rule with this number.
    #[inline]
    pub fn new(tables: &'static Tables<'static>, entry: usize, binary: bool) -> Stream {
        Stream {
            buffer: Buffer::new(binary),
            item: Item::new(tables, entry, DEFAULT_LIMIT),
        }
    }

    /// Sets the length of the longest item.
    #[inline]
    pub fn limit(&mut self, bytes: usize) {
        self.item.limit = bytes;
        self.item.start_over();
    }

    /// Adds a piece.
    #[inline]
    pub fn push(&mut self, piece: &[u8]) {
        self.buffer.push(piece);
    }

    /// Ends the input.
    #[inline]
    pub fn close(&mut self) {
        self.buffer.is_closed = true;
    }

    /// What has been pushed and not read.
    #[inline]
    pub fn rest(&self) -> &[u8] {
        self.buffer.rest()
    }

    /// Passes over that many bytes of the rest, or all of it.
    #[inline]
    pub fn consume(&mut self, count: usize) {
        let count = count.min(self.rest().len());
        if count > 0 {
            self.buffer.position.start += count;
            self.item.start_over();
        }
    }

    /// The job of reading the next item, and its input.
    #[inline]
    pub fn pull<I: Input + ?Sized, E>(&mut self, error_type: ErrorType<E>) -> (Pull<'_, E>, &I) {
        let invalid = self.buffer.decode();
        let Buffer {
            bytes,
            text,
            text_start,
            position,
            is_closed,
        } = &mut self.buffer;
        let text = text.get(position.start.wrapping_sub(*text_start)..);
        let input = I::pick(text.unwrap_or_default(), &bytes[position.start..]);
        let job = Pull {
            item: &mut self.item,
            bytes,
            position,
            is_closed: *is_closed,
            invalid,
            verdict: None,
            error_type,
        };
        (job, input)
    }
}

impl Debug for Stream {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream")
            .field("offset", &self.buffer.position.offset())
            .field("unread", &self.rest().len())
            .field("closed", &self.buffer.is_closed)
            .finish_non_exhaustive()
    }
}

/// The job of `pull`.
pub struct Pull<'a, E> {
    item: &'a mut Item,
    bytes: &'a [u8],
    position: &'a mut Position,
    is_closed: bool,
    /// The bytes of the rest that are not UTF-8. The input ends in one character for them.
    invalid: Option<Range<usize>>,
    /// What the machine has said, if it has been asked.
    verdict: Option<Verdict>,
    error_type: ErrorType<E>,
}

impl<E> Pull<'_, E> {
    #[inline(always)]
    fn window<'w, I: Input + ?Sized>(&self, parser: TextParser<I>, input: &'w I) -> Window<'w, I> {
        Window {
            parser,
            input,
            is_closed: self.is_closed,
            invalid: self.invalid.as_ref().map(|bytes| bytes.start),
        }
    }

    /// The text of the next item, if that is whole and direct code can read it alone.
    #[inline(always)]
    pub fn whole<'i, I: Input + ?Sized>(
        &mut self,
        finder: &Finder,
        parser: TextParser<I>,
        input: &'i I,
    ) -> Option<&'i I> {
        let (window, bytes) = (self.window(parser, input), input.as_ref());
        // Direct code cannot pause, so it has one try.
        if self.item.is_fresh() {
            let usable = self.item.limit.min(window.invalid.unwrap_or(usize::MAX));
            let end = finder.end(&bytes[..floor(bytes, usable)], true);
            if let Some(text) = end.and_then(|end| cut(input, end)) {
                return Some(text);
            }
        }
        match *self.verdict.insert(self.item.read(&window)) {
            Verdict::Build { end, .. } => cut(input, end?),
            _ => None,
        }
    }

    /// Passes over that text, unless its `outcome` is an error.
    ///
    /// # Errors
    /// That error, at its place in the stream.
    #[inline(always)]
    pub fn finish<T>(
        self,
        length: usize,
        outcome: Result<T, ParseError<E>>,
    ) -> Result<Option<T>, ParseError<E>> {
        if self.verdict.is_some() {
            self.item.start_over();
        }
        let item =
            outcome.map_err(|error| self.position.locate(error, self.error_type, self.bytes))?;
        self.position.start += length;
        Ok(Some(item))
    }
}

impl<V: Slot, E, I: Input + ?Sized> TextJob<V, E, I> for Pull<'_, E> {
    type Output = Result<Option<Values<V>>, ParseError<E>>;

    #[inline(always)]
    fn run(
        self,
        parser: TextParser<I>,
        input: &I,
        Actions { mut reduce, fill }: Actions<impl Reduce<V, E>, impl Fill<V>>,
    ) -> Self::Output {
        let window = self.window(parser, input);
        let Pull { item, position, .. } = self;
        let outcome = match self.verdict.unwrap_or_else(|| item.read(&window)) {
            Verdict::Nothing => return Ok(None),
            Verdict::Build { end, length } => {
                // The spans that actions see count from the start of the stream.
                let origin = position.offset();
                let actions = Actions::new(
                    #[cfg_attr(not(debug_assertions), inline(always))]
                    |call, values| reduce(call.with_origin(origin), values),
                    #[cfg_attr(not(debug_assertions), inline(always))]
                    move |call, values| fill(call.with_origin(origin), values),
                );
                build(parser, &mut item.machine, window.part(length), end, actions)
            }
            Verdict::TooLong(span) => Err(internal::new(
                ErrorKind::TooLong { limit: item.limit },
                span,
            )),
            Verdict::Invalid { between_tokens } => {
                let span = self.invalid.unwrap_or_default();
                let found = escaped(&self.bytes[position.start..][span.clone()]);
                let expected = between_tokens.then(|| explain::expected(&mut item.machine));
                let kind = internal::unexpected(found, expected.unwrap_or_default());
                Err(internal::new(kind, span))
            }
        };
        item.start_over();
        match outcome {
            Ok((values, end)) => {
                position.start += end;
                Ok(Some(values))
            }
            Err(error) => Err(position.locate(error, self.error_type, self.bytes)),
        }
    }
}
