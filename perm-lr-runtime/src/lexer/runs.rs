//! Where a run of like bytes ends, found many bytes at a time without `unsafe`.

use crate::format::lexer::{ByteSet, NAME_RANGES, QUOTE, each};
use crate::steps::count_step;

/// The first byte from `at` on in which `stops` sets a bit, given eight bytes at a time. Near the
/// text's end it stops early, and the caller goes on a byte at a time.
#[inline(always)]
fn over(bytes: &[u8], mut at: usize, stops: impl Fn(u64) -> u64) -> usize {
    for &eight in crate::at(bytes, at..).as_chunks().0 {
        count_step();
        match stops(u64::from_le_bytes(eight)) {
            0 => at += 8,
            bits => return at + bits.trailing_zeros() as usize / 8,
        }
    }
    at
}

/// Passes the blank at `at`, and [`over`] any spaces after it.
#[inline(always)]
pub(crate) fn over_blank(bytes: &[u8], at: usize) -> usize {
    match bytes.get(at + 1) {
        Some(b' ') => over(bytes, at + 2, |eight| eight ^ each(b' ')),
        _ => at + 1,
    }
}

/// Passes [`over`] digits.
#[inline(always)]
pub(super) fn over_digits(bytes: &[u8], at: usize) -> usize {
    over(bytes, at, other_than_digits)
}

/// Flags the first of eight bytes that is no digit, and perhaps any after it.
#[inline(always)]
pub(crate) fn other_than_digits(eight: u64) -> u64 {
    let values = eight ^ each(b'0');
    (values.wrapping_add(each(0x80 - 10)) | values) & each(0x80)
}

/// Passes [`over`] [plain](crate::format::text::is_plain) bytes.
#[inline(always)]
pub(super) fn over_plain(bytes: &[u8], at: usize) -> usize {
    over(bytes, at, other_than_plain)
}

/// Flags the first of eight bytes that is not [plain](crate::format::text::is_plain), and perhaps any after it.
#[inline(always)]
pub(crate) fn other_than_plain(eight: u64) -> u64 {
    // Flipping one bit makes the quote a space, which then counts among the controls.
    let quotes_and_controls = (eight ^ each(QUOTE ^ b' ')).wrapping_sub(each(b' ' + 1));
    let escapes = (eight ^ each(b'\\')).wrapping_sub(each(1));
    (quotes_and_controls | escapes) & !eight & each(0x80)
}

/// How many of the bytes come before the first that lies in none of the name ranges. The loop has
/// the shape that the optimiser turns into vector instructions, so no branch depends on the bytes.
#[inline(always)]
pub(super) fn in_ranges(ranges: &[u8], bytes: &[u8; 16]) -> usize {
    const { assert!(NAME_RANGES == 5) };
    let (mut flags, mut lane) = ([0; 16], 0);
    while lane < bytes.len() {
        let outside = |at: usize| bytes[lane].wrapping_sub(ranges[2 * at]) > ranges[2 * at + 1];
        let stops = outside(0) & outside(1) & outside(2) & outside(3) & outside(4);
        flags[lane] = if stops { 0xff } else { 0 };
        lane += 1;
    }
    u128::from_le_bytes(flags).trailing_zeros() as usize / 8
}

/// The first byte from `at` on that stops the run, or the text's end.
#[inline(always)]
pub(super) fn over_set(set: ByteSet<'_>, bytes: &[u8], mut at: usize) -> usize {
    while at < bytes.len() && set.passes(bytes[at]) {
        count_step();
        at += 1;
    }
    at
}
