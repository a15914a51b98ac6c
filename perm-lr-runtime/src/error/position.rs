//! Lines and columns.

use core::ops::Range;

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// The line and column, both from 1, of the character at `offset`.
pub(crate) fn line_column(input: &str, offset: usize) -> (usize, usize) {
    let offset = floor(input, offset);
    let (bytes, start) = (input.as_bytes(), line_start(input, offset));
    let (mut line, mut at) = (1, 0);
    while at < start {
        line += usize::from(ends_line(bytes, at));
        at += 1;
    }
    (line, input[start.min(offset)..offset].chars().count() + 1)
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

fn line_start(input: &str, mut offset: usize) -> usize {
    while offset > 0 && !ends_line(input.as_bytes(), offset - 1) {
        offset -= 1;
    }
    match offset {
        0 if input.starts_with(BYTE_ORDER_MARK) => BYTE_ORDER_MARK.len(),
        _ => offset,
    }
}

fn ends_line(bytes: &[u8], at: usize) -> bool {
    bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')
}
