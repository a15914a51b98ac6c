//! The part of a stream that is still held, and where it lies in the whole.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;
use core::str::from_utf8;

use perm_lr_runtime::error::action::ErrorType;
use perm_lr_runtime::error::position::place;
use perm_lr_runtime::error::{ParseError, internal};
use perm_lr_runtime::format::text::floor;
use perm_lr_runtime::input::BYTE_ORDER_MARK;
use perm_lr_runtime::steps::count_steps;

/// What stands in the text for bytes that are not UTF-8.
const REPLACEMENT: char = char::REPLACEMENT_CHARACTER;

pub(super) struct Buffer {
    pub(super) bytes: Vec<u8>,
    /// For a grammar of `str`, a copy of the bytes from `text_start` on, as far as they are UTF-8.
    /// Without it, each finisher and each item would need them checked again.
    pub(super) text: String,
    pub(super) text_start: usize,
    pub(super) position: Position,
    pub(super) is_closed: bool,
}

/// The place of the unread bytes.
pub(super) struct Position {
    binary: bool,
    /// Their index in the buffer.
    pub(super) start: usize,
    /// How many bytes have left the buffer. A long stream can make this wrap.
    dropped: usize,
    /// Whether any have.
    has_dropped: bool,
    /// An index before them, with its line and column.
    counted: usize,
    place: (usize, usize),
    /// The indices of the first bytes that are not UTF-8, once the text has come to them.
    invalid: Option<Range<usize>>,
}

impl Buffer {
    #[inline]
    pub(super) fn new(binary: bool) -> Buffer {
        Buffer {
            bytes: Vec::new(),
            text: String::new(),
            text_start: 0,
            position: Position {
                binary,
                start: 0,
                dropped: 0,
                has_dropped: false,
                counted: 0,
                place: (1, 1),
                invalid: None,
            },
            is_closed: false,
        }
    }

    #[inline]
    pub(super) fn rest(&self) -> &[u8] {
        &self.bytes[self.position.start..]
    }

    #[inline]
    pub(super) fn push(&mut self, piece: &[u8]) {
        // The bytes that are dropped pay for moving the others.
        if self.position.start > self.rest().len() + char::MAX.len_utf8() {
            let count = self.position.count_lines(&self.bytes);
            self.bytes.drain(..count);
            let position = &mut self.position;
            (position.start, position.counted) = (position.start - count, 0);
            position.dropped = position.dropped.wrapping_add(count);
            position.has_dropped = true;
            self.forget_text();
        }
        if self.bytes.capacity() - self.bytes.len() < piece.len() {
            // Doubling would take twice the limit, and the text as much again.
            self.bytes.reserve_exact(piece.len() + self.bytes.len() / 4);
        }
        self.bytes.extend_from_slice(piece);
    }

    #[inline]
    fn forget_text(&mut self) {
        self.text.clear();
        (self.text_start, self.position.invalid) = (self.position.start, None);
    }

    /// Brings the text up to date, and returns where in the rest it has come to invalid bytes.
    #[inline]
    pub(super) fn decode(&mut self) -> Option<Range<usize>> {
        let (start, end) = (self.position.start, self.text_start + self.text.len());
        let is_current = self.position.invalid.is_none() && end == self.bytes.len();
        if self.position.binary || is_current && self.text.is_char_boundary(start - self.text_start)
        {
            return None;
        }
        let invalid = self.decode_more()?;
        Some(invalid.start - start..invalid.end - start)
    }

    #[inline]
    fn decode_more(&mut self) -> Option<Range<usize>> {
        let (start, invalid) = (self.position.start, self.position.invalid.clone());
        let end = (invalid.as_ref()).map_or(self.text_start + self.text.len(), |bytes| bytes.start);
        if start > end {
            self.forget_text();
        } else if !self.text.is_char_boundary(start - self.text_start) {
            // A part of a character was consumed. The text after it stays good.
            return Some(start..start + 1);
        } else if invalid.is_some() {
            return invalid;
        }
        let end = self.text_start + self.text.len();
        let new = &self.bytes[end..];
        let valid = from_utf8(new).unwrap_or_else(|error| {
            let at = end + error.valid_up_to();
            let length = (error.error_len()).or(self.is_closed.then(|| self.bytes.len() - at));
            self.position.invalid = length.map(|length| at..at + length);
            from_utf8(&self.bytes[end..at]).unwrap_or_default()
        });
        count_steps(valid.len());
        let room = self.bytes.capacity() + REPLACEMENT.len_utf8();
        self.text
            .reserve_exact(room.saturating_sub(self.text.len()));
        self.text.push_str(valid);
        self.text
            .extend(self.position.invalid.is_some().then_some(REPLACEMENT));
        self.position.invalid.clone()
    }
}

impl Position {
    /// The offset of the unread bytes in the whole stream.
    #[inline]
    pub(super) fn offset(&self) -> usize {
        self.dropped.wrapping_add(self.start)
    }

    /// Gives an error in the unread bytes its place in the whole stream.
    #[cold]
    pub(super) fn locate<E>(
        &mut self,
        error: ParseError<E>,
        error_type: ErrorType<E>,
        bytes: &[u8],
    ) -> ParseError<E> {
        let error = error_type.adopt(error, self.offset());
        self.count_lines(bytes);
        internal::moved(error, self.offset(), &|at| {
            self.place_of(bytes, self.start + at)
        })
    }

    /// Counts nearly up to the unread bytes. The last one read may be a `\r` whose `\n` is to come.
    #[inline]
    fn count_lines(&mut self, bytes: &[u8]) -> usize {
        let index = floor(bytes, self.start.saturating_sub(1)).max(self.counted);
        (self.place, self.counted) = (self.place_of(bytes, index), index);
        index
    }

    #[inline]
    fn place_of(&self, bytes: &[u8], index: usize) -> (usize, usize) {
        let (bytes, length) = (&bytes[self.counted..], index - self.counted);
        count_steps(length);
        let (line, column) = self.place;
        match place(bytes, length, self.binary) {
            (1, more) => {
                // Only at the stream's start does a byte-order mark take no column.
                let is_marked = bytes[..length.min(bytes.len())].starts_with(BYTE_ORDER_MARK);
                let is_first = !self.has_dropped && self.counted == 0;
                let mark = match is_marked && !is_first {
                    true if self.binary => BYTE_ORDER_MARK.len(),
                    true => 1,
                    false => 0,
                };
                (line, column.saturating_add(mark + more - 1))
            }
            (lines, column) => (line.saturating_add(lines - 1), column),
        }
    }
}
