//! Lines and columns.

use core::ops::Range;

use crate::format::text::{self, is_continuation};
use crate::input::{BYTE_ORDER_MARK, Input};

/// The bytes that are looked at together. A count of them fits in a byte.
const CHUNK: usize = 128;

/// The line and column, both from 1, of the character at `offset`.
pub(super) fn line_column<I: Input + ?Sized>(input: &I, offset: usize) -> (usize, usize) {
    place(input.as_ref(), offset, I::BINARY)
}

/// The same in bytes. Columns count characters, or bytes if the input is `binary`.
pub fn place(bytes: &[u8], offset: usize, binary: bool) -> (usize, usize) {
    let offset = match binary {
        true => offset.min(bytes.len()),
        false => text::floor(bytes, offset),
    };
    let start = line_start(bytes, offset);
    let count = |chunk: &[u8]| {
        let starts = chunk
            .iter()
            .map(|&it| u8::from(binary | !is_continuation(it)));
        usize::from(starts.fold(0, u8::wrapping_add))
    };
    let before: usize = bytes[start.min(offset)..offset]
        .chunks(CHUNK)
        .map(count)
        .sum();
    (line_ends(&bytes[..start]) + 1, before + 1)
}

/// How many lines end in `bytes`, which do not end between a `\r` and its `\n`.
fn line_ends(bytes: &[u8]) -> usize {
    let Some((&last, before)) = bytes.split_last() else {
        return 0;
    };
    // A count that fits in a byte and has no branch is done in vector registers.
    let count = |(these, next): (&[u8], &[u8])| {
        let ends = these
            .iter()
            .zip(next)
            .map(|(&byte, &next)| u8::from(ends_line(byte, next)));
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

/// The last character boundary at or before `offset`.
pub(super) fn floor(input: &str, offset: usize) -> usize {
    text::floor(input.as_bytes(), offset)
}

fn line_start(bytes: &[u8], offset: usize) -> usize {
    // The `\r` of a `\r\n` is still in the line that the pair ends.
    let mut end = offset
        - usize::from(bytes[..offset].ends_with(b"\r") && bytes[offset..].starts_with(b"\n"));
    let is_break = |byte: &u8| (*byte == b'\n') | (*byte == b'\r');
    // One vector register at a time.
    let has_break = |chunk: &[u8; 16]| chunk.iter().fold(false, |any, byte| any | is_break(byte));
    while bytes[..end].last_chunk().is_some_and(|it| !has_break(it)) {
        end -= 16;
    }
    if let Some(at) = bytes[..end].iter().rposition(is_break) {
        return at + 1;
    }
    if bytes.starts_with(BYTE_ORDER_MARK) {
        BYTE_ORDER_MARK.len()
    } else {
        0
    }
}

#[inline(always)]
fn ends_line(byte: u8, next: u8) -> bool {
    (byte == b'\n') | (byte == b'\r') & (next != b'\n')
}
