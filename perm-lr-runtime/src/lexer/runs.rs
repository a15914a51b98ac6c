//! Where a run of like bytes ends, found many bytes at a time.
//!
//! The loop over sixteen lanes has the shape that the optimiser turns into vector instructions,
//! so it needs no `unsafe`.

use super::tables::chunk;
use crate::format::lexer::byte_set::{self, STOP};
use crate::format::lexer::shortcut::QUOTE;

/// How many bytes are tested at once.
const LANES: usize = 16;
/// A one in each byte.
pub(super) const ONES: u64 = u64::from_le_bytes([1; 8]);
/// The top bit of each byte.
pub(super) const TOPS: u64 = ONES * 0x80;

/// The end of the spaces from `at` on. It may leave some in the text's last eight bytes.
#[inline(always)]
pub(super) fn over_spaces(bytes: &[u8], mut at: usize) -> usize {
    while let Some(&eight) = chunk(bytes, at) {
        let others = u64::from_le_bytes(eight) ^ (ONES * b' ' as u64);
        if others != 0 {
            return at + others.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    at
}

/// The end of the digits from `at` on.
#[inline(always)]
pub(super) fn over_digits(bytes: &[u8], mut at: usize) -> usize {
    while let Some(&eight) = chunk(bytes, at) {
        // A carry can flag a byte wrongly, but only above one that is flagged rightly.
        let values = u64::from_le_bytes(eight) ^ (ONES * b'0' as u64);
        let others = (values.wrapping_add(ONES * (0x80 - 10)) | values) & TOPS;
        if others != 0 {
            return at + others.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    while bytes.get(at).is_some_and(u8::is_ascii_digit) {
        at += 1;
    }
    at
}

/// Whether a byte inside quotes needs no closer look.
#[inline(always)]
pub fn is_plain(byte: u8) -> bool {
    byte >= b' ' && byte != b'\\' && byte != QUOTE
}

/// The first byte from `at` on that is not [plain](is_plain), unless the text's end is near.
#[inline(always)]
pub(super) fn over_plain(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        let eight = u64::from_le_bytes(*chunk(bytes, at)?);
        // A borrow can flag a byte wrongly, but only above one that is flagged rightly.
        // Flipping one bit makes the quote a space, which then counts among the controls.
        let quotes_and_controls =
            (eight ^ (ONES * (QUOTE ^ b' ') as u64)).wrapping_sub(ONES * 0x21);
        let escapes = (eight ^ (ONES * b'\\' as u64)).wrapping_sub(ONES);
        let stops = (quotes_and_controls | escapes) & !eight & TOPS;
        if stops != 0 {
            return Some(at + stops.trailing_zeros() as usize / 8);
        }
        at += 8;
    }
}

/// How many of the bytes come before the first that lies in none of the
/// [name ranges](super::LexerTables::name_ranges). No branch depends on them.
#[inline(always)]
pub(super) fn in_ranges(ranges: &[u8], bytes: &[u8; LANES]) -> usize {
    let mut flags = [0; LANES];
    let mut lane = 0;
    while lane < LANES {
        let byte = bytes[lane];
        let outside = |range: usize| byte.wrapping_sub(ranges[2 * range]) > ranges[2 * range + 1];
        let stops = outside(0) & outside(1) & outside(2) & outside(3) & outside(4);
        flags[lane] = if stops { 0xff } else { 0 };
        lane += 1;
    }
    u128::from_le_bytes(flags).trailing_zeros() as usize / 8
}

/// The first byte from `at` on that stops the run, or the text's end.
#[inline(always)]
pub(super) fn over_set(set: &[u8; byte_set::BYTES], bytes: &[u8], mut at: usize) -> usize {
    while let Some(eight) = chunk::<8>(bytes, at) {
        for (offset, &byte) in eight.iter().enumerate() {
            if set[usize::from(byte)] & STOP != 0 {
                return at + offset;
            }
        }
        at += 8;
    }
    while at < bytes.len() && set[usize::from(bytes[at])] & STOP == 0 {
        at += 1;
    }
    at
}
