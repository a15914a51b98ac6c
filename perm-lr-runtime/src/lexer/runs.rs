//! Where a run of like bytes ends, found eight bytes at a time.

use super::layout::byte_set::{self, STOP};
use super::tables::chunk;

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

/// Whether a byte inside quotes needs no closer look.
pub fn is_plain(byte: u8, quote: u8) -> bool {
    byte >= b' ' && byte != b'\\' && byte != quote
}

/// The first byte from `at` on that is not [plain](is_plain), unless the text's end is near.
#[inline(always)]
pub(super) fn over_plain(bytes: &[u8], mut at: usize, quote: u8) -> Option<usize> {
    loop {
        let eight = u64::from_le_bytes(*chunk(bytes, at)?);
        // A borrow can flag a byte wrongly, but only above one that is flagged rightly.
        let quotes = (eight ^ (ONES * u64::from(quote))).wrapping_sub(ONES);
        let escapes = (eight ^ (ONES * b'\\' as u64)).wrapping_sub(ONES);
        let controls = eight.wrapping_sub(ONES * b' ' as u64);
        let stops = (quotes | escapes | controls) & !eight & TOPS;
        if stops != 0 {
            return Some(at + stops.trailing_zeros() as usize / 8);
        }
        at += 8;
    }
}

/// One bit for each of eight bytes: whether it stops the run. No branch depends on the text.
#[inline(always)]
pub(super) fn stops(set: &[u8; byte_set::BYTES], eight: &[u8; 8]) -> u32 {
    let stop = |at: usize| u32::from(set[usize::from(eight[at])] & STOP) << at;
    (stop(0) | stop(1) | stop(2) | stop(3)) | (stop(4) | stop(5) | stop(6) | stop(7))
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
