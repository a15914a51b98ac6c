//! Lines and columns.

use core::ops::Range;

const BYTE_ORDER_MARK: &str = "\u{feff}";
/// The bytes that are looked at together. A count of them fits in a byte.
const CHUNK: usize = 128;

/// The line and column, both from 1, of the character at `offset`.
pub(crate) fn line_column(input: &str, offset: usize) -> (usize, usize) {
    let offset = floor(input, offset);
    let start = line_start(input, offset);
    let column = input[start.min(offset)..offset].chars().count() + 1;
    (line_ends(&input.as_bytes()[..start]) + 1, column)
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
    let start = line_start(input, offset);
    let length = input[start..].find(['\n', '\r']);
    start..length.map_or(input.len(), |length| start + length)
}

/// The last character boundary at or before `offset`.
pub(crate) fn floor(input: &str, offset: usize) -> usize {
    let mut offset = offset.min(input.len());
    while !input.is_char_boundary(offset) {
        offset -= 1;
    }
    offset
}

fn line_start(input: &str, offset: usize) -> usize {
    let bytes = input.as_bytes();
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
    if input.starts_with(BYTE_ORDER_MARK) {
        BYTE_ORDER_MARK.len()
    } else {
        0
    }
}

#[inline(always)]
fn ends_line(byte: u8, next: u8) -> bool {
    (byte == b'\n') | (byte == b'\r') & (next != b'\n')
}
