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
use crate::direct::{Finder, cut};
use crate::error::{ErrorKind, Lowercase, ParseError};
use crate::explain;
use crate::format::rows::Tables;
use crate::generated::{TextJob, build};
use crate::input::{Input, escaped, floor};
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
            verdict: None,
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
    /// What the machine has said, if it has been asked.
    verdict: Option<Verdict>,
}

impl Pull<'_> {
    #[inline(always)]
    fn window<'w, I: ?Sized>(
        &self,
        lexer: &'w LexerTables<'w>,
        finishers: &'w [Finisher<I>],
        input: &'w I,
    ) -> Window<'w, I> {
        Window {
            lexer,
            finishers,
            input,
            is_closed: self.is_closed,
            invalid: self.invalid.as_ref().map(|it| it.start),
        }
    }

    /// The text of the next item, if that is whole and direct code can read it alone.
    #[inline(always)]
    pub fn whole<'i, I: Input + ?Sized>(
        &mut self,
        finder: &Finder,
        (tables, lexer): (&Tables<'_>, &LexerTables<'_>),
        input: &'i I,
    ) -> Option<&'i I> {
        let (window, bytes) = (self.window(lexer, &[], input), input.as_ref());
        // Direct code cannot pause, so it has one try.
        if self.item.is_fresh() {
            let known = floor(
                bytes,
                self.item.limit.min(window.invalid.unwrap_or(usize::MAX)),
            );
            let end = finder.end((tables, lexer), &bytes[..known], true);
            if let Some(text) = end.and_then(|end| cut(input, end)) {
                return Some(text);
            }
        }
        match *self.verdict.insert(self.item.read(tables, &window)) {
            Verdict::Build { end, .. } => cut(input, end?),
            _ => None,
        }
    }

    /// Passes over that text, unless its `outcome` is an error.
    ///
    /// # Errors
    /// That error, at its place in the stream.
    #[inline(always)]
    pub fn finish<T, E>(
        self,
        length: usize,
        outcome: Result<T, ParseError<E>>,
    ) -> Result<Option<T>, ParseError<E>> {
        if self.verdict.is_some() {
            self.item.start_over();
        }
        let item = outcome.map_err(|error| self.position.locate(error, self.bytes))?;
        self.position.start += length;
        Ok(Some(item))
    }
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
        let window = self.window(lexer, finishers, input);
        let Pull { item, position, .. } = self;
        let fault = |kind, span| ParseError::new(kind, span, Default::default(), Lowercase::ASCII);
        let verdict = match self.verdict {
            Some(verdict) => verdict,
            None => item.read(tables, &window),
        };
        let outcome = match verdict {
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
