//! Items that arrive in pieces.
//!
//! The machine reads an item without values, and pauses wherever the text runs out. Once the item
//! is whole, or surely wrong, it reads it again with the actions.

mod buffer;
mod item;

use core::fmt::{self, Debug};
use core::ops::Range;

use self::buffer::{Buffer, Position};
use self::item::{Item, Verdict, Window};
use crate::error::{ErrorKind, Lowercase, ParseError};
use crate::explain;
use crate::format::rows::Tables;
use crate::generated::{TextJob, build};
use crate::input::{Input, escaped};
use crate::lexer::{Finisher, LexerTables, Scanner};
use crate::machine::{Call, Slot, Values};

/// Room for any message or record that people exchange, and little of a machine's memory.
const DEFAULT_LIMIT: usize = 64 << 20;

/// The state of a stream. A grammar wraps it in a type whose `pull` has that grammar's signature.
pub struct Stream {
    buffer: Buffer,
    item: Item,
}

impl Stream {
    /// A stream of the entry rule with this number.
    pub fn new(tables: &'static Tables<'static>, entry: usize, binary: bool) -> Stream {
        Stream {
            buffer: Buffer::new(binary),
            item: Item::new(tables, entry, DEFAULT_LIMIT),
        }
    }

    /// Sets the length of the longest item.
    pub fn limit(&mut self, bytes: usize) {
        self.item.limit = bytes;
        self.item.start_over();
    }

    /// Adds a piece.
    pub fn push(&mut self, piece: &[u8]) {
        self.buffer.push(piece);
    }

    /// Ends the input.
    pub fn close(&mut self) {
        self.buffer.is_closed = true;
    }

    /// What has been pushed and not read.
    pub fn rest(&self) -> &[u8] {
        self.buffer.rest()
    }

    /// Passes over that many bytes of the rest, or all of it.
    pub fn consume(&mut self, count: usize) {
        if count.min(self.rest().len()) > 0 {
            self.buffer.position.start += count.min(self.rest().len());
            self.item.start_over();
        }
    }

    /// The job of reading the next item, and its input.
    #[inline]
    pub fn pull<I: Input + ?Sized>(&mut self) -> (Pull<'_>, &I) {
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
        };
        (job, input)
    }
}

impl Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream")
            .field("offset", &self.buffer.position.offset())
            .field("unread", &self.rest().len())
            .field("closed", &self.buffer.is_closed)
            .finish_non_exhaustive()
    }
}

/// The job of `pull`.
pub struct Pull<'a> {
    item: &'a mut Item,
    bytes: &'a [u8],
    position: &'a mut Position,
    is_closed: bool,
    /// The bytes of the rest that are not UTF-8. The input ends in one character for them.
    invalid: Option<Range<usize>>,
}

impl<V: Slot, E, I: Input + ?Sized> TextJob<V, E, I> for Pull<'_> {
    type Output = Result<Option<Values<V>>, ParseError<E>>;

    #[inline(always)]
    fn run(
        self,
        tables: &Tables<'_>,
        lexer: &LexerTables<'_>,
        finishers: &[Finisher<I>],
        entry: usize,
        input: &I,
        reduce: impl FnMut(Call<'_>, &mut Values<V>) -> Result<(), E>,
        fill: impl Fn(Call<'_>, &mut Values<V>) + Copy,
    ) -> Self::Output {
        let Pull { item, position, .. } = self;
        let window = Window {
            lexer,
            finishers,
            input,
            is_closed: self.is_closed,
            invalid: self.invalid.as_ref().map(|it| it.start),
        };
        let fault = |kind, span| ParseError::new(kind, span, Default::default(), Lowercase::ASCII);
        let outcome = match item.read(tables, &window) {
            Verdict::Nothing => return Ok(None),
            Verdict::Build { end, text } => {
                let (origin, mut reduce) = (position.offset(), reduce);
                build(
                    tables,
                    &mut item.machine,
                    entry,
                    Scanner::new(lexer, finishers, window.part(text)),
                    end,
                    #[cfg_attr(not(debug_assertions), inline(always))]
                    |call, values| reduce(call.at(origin), values),
                    #[cfg_attr(not(debug_assertions), inline(always))]
                    move |call, values| fill(call.at(origin), values),
                )
            }
            Verdict::TooLong(span) => Err(fault(ErrorKind::TooLong { limit: item.limit }, span)),
            Verdict::Invalid { between_tokens } => {
                let span = self.invalid.unwrap_or_default();
                let found = Some(escaped(&self.bytes[position.start..][span.clone()]));
                let expected = between_tokens.then(|| explain::expected(&mut item.machine));
                let expected = expected.unwrap_or_default();
                Err(fault(ErrorKind::Unexpected { found, expected }, span))
            }
        };
        item.start_over();
        match outcome {
            Ok((values, end)) => {
                position.start += end;
                Ok(Some(values))
            }
            Err(error) => Err(position.locate(error, self.bytes)),
        }
    }
}
