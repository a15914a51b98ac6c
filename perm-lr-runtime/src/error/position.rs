//! Lines and columns.

use core::ops::Range;

use crate::format::text::{self, is_continuation};
use crate::input::BYTE_ORDER_MARK;

/// The bytes that are looked at together. A count of them fits in a byte.
const CHUNK: usize = 128;

/// A part of the input that an error speaks of.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) span: Range<usize>,
    /// Where that starts. It is unknown for a user's own tokens.
    pub(super) line_column: Option<LineColumn>,
}

/// A position as people count it, with both numbers from 1.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct LineColumn {
    pub(super) line: usize,
    pub(super) column: usize,
}

impl Place {
    /// A place whose line and column are not known yet.
    pub(super) fn new(span: Range<usize>) -> Place {
        let line_column = None;
        Place { span, line_column }
    }

    /// Takes its line and column from `locate`, which gives those of an offset.
    pub(super) fn locate(&mut self, locate: &dyn Fn(usize) -> (usize, usize)) {
        let (line, column) = locate(self.span.start);
        self.line_column = Some(LineColumn { line, column });
    }
}

/// The line and the column, both from 1, of the character at `offset`. Columns count characters, or
/// bytes if the input is `binary`.
pub fn place(bytes: &[u8], offset: usize, binary: bool) -> (usize, usize) {
    let offset = if binary {
        offset.min(bytes.len())
    } else {
        text::floor(bytes, offset)
    };
    let start = line_start(bytes, offset);
    let takes_column = |&byte: &u8| u8::from(binary | !is_continuation(byte));
    let count =
        |chunk: &[u8]| usize::from(chunk.iter().map(takes_column).fold(0, u8::wrapping_add));
    let chunks = bytes[start.min(offset)..offset].chunks(CHUNK);
    let before: usize = chunks.map(count).sum();
    (line_ends(&bytes[..start]) + 1, before + 1)
}

/// How many lines end in `bytes`, which do not end between a `\r` and its `\n`.
fn line_ends(bytes: &[u8]) -> usize {
    let Some((&last, before)) = bytes.split_last() else {
        return 0;
    };
    // A count that fits in a byte and has no branch is done in vector registers.
    let count = |(these, next): (&[u8], &[u8])| {
        let pairs = these.iter().zip(next);
        let ends = pairs.map(|(&byte, &next)| u8::from(ends_line(byte, next)));
        usize::from(ends.fold(0, u8::wrapping_add))
    };
    let chunks = before.chunks(CHUNK).zip(bytes[1..].chunks(CHUNK));
    chunks.map(count).sum::<usize>() + usize::from(ends_line(last, 0))
}

/// The line that holds `offset`, without its line end or a byte-order mark.
pub(super) fn line(input: &str, offset: usize) -> Range<usize> {
    let start = line_start(input.as_bytes(), offset);
    let length = input[start..].find(['\n', '\r']);
    start..length.map_or(input.len(), |length| start + length)
}

/// Where the line that holds `offset` starts. The first starts after any byte-order mark.
fn line_start(bytes: &[u8], offset: usize) -> usize {
    // The `\r` of a `\r\n` is still in the line that the pair ends.
    let is_in_pair = bytes[..offset].ends_with(b"\r") && bytes[offset..].starts_with(b"\n");
    let mut end = if is_in_pair { offset - 1 } else { offset };
    let is_break = |byte: &u8| (*byte == b'\n') | (*byte == b'\r');
    // A long line is passed one vector register at a time.
    let has_break = |chunk: &[u8; 16]| chunk.iter().fold(false, |any, byte| any | is_break(byte));
    while let Some(chunk) = bytes[..end].last_chunk()
        && !has_break(chunk)
    {
        end -= chunk.len();
    }
    match bytes[..end].iter().rposition(is_break) {
        Some(at) => at + 1,
        None if bytes.starts_with(BYTE_ORDER_MARK) => BYTE_ORDER_MARK.len(),
        None => 0,
    }
}

#[inline(always)]
fn ends_line(byte: u8, next: u8) -> bool {
    (byte == b'\n') | (byte == b'\r') & (next != b'\n')
}
