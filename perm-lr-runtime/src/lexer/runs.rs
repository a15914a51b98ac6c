//! Where a run of like bytes ends, found many bytes at a time without `unsafe`.
//!
//! The scanner and the lexers of direct code both use these. An unoptimised build does not inline
//! them, since it would gain nothing and compile them again for each grammar.

use crate::cold;
use crate::format::lexer::{ByteSet, QUOTE, WORD_RANGES, each};
use crate::format::text::is_plain;
use crate::steps::count_step;

/// The end of the bytes from `at` on that `set` passes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn over_set(text: &[u8], mut at: usize, set: ByteSet<'_>) -> usize {
    while at < text.len() && set.passes(text[at]) {
        count_step();
        at += 1;
    }
    at
}

/// The end of the digits from `at` on.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn over_digits(text: &[u8], at: usize) -> usize {
    over(text, at, other_than_digits, |byte| byte.is_ascii_digit())
}

/// The end of the [plain](is_plain) bytes from `at` on.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn over_plain(text: &[u8], at: usize) -> usize {
    over(text, at, other_than_plain, is_plain)
}

/// The end of the blank at `at`, and of any spaces after it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn over_blank(text: &[u8], at: usize) -> usize {
    let other_than_spaces = |eight| eight ^ each(b' ');
    match text.get(at + 1) {
        Some(b' ') => over(text, at + 2, other_than_spaces, |byte| byte == b' '),
        _ => at + 1,
    }
}

/// Whether all of `text` is [plain](is_plain).
#[inline]
pub(super) fn is_all_plain(text: &[u8]) -> bool {
    let are_plain = |eight: &[u8; 8]| other_than_plain(u64::from_le_bytes(*eight)) == 0;
    match text.last_chunk() {
        // The last eight bytes overlap the others, so that none is left to test alone.
        Some(last) => text.as_chunks().0.iter().all(are_plain) && are_plain(last),
        None => text.iter().all(|&byte| is_plain(byte)),
    }
}

/// The end of the bytes from `at` on for which `passes` holds.
///
/// `stops` tests eight bytes at once. It sets a bit in the first that does not pass, and may set
/// any in those after it.
#[cfg_attr(not(debug_assertions), inline(always))]
fn over(text: &[u8], mut at: usize, stops: impl Fn(u64) -> u64, passes: fn(u8) -> bool) -> usize {
    let mut rest = text.get(at..).unwrap_or_default();
    while let Some((eight, more)) = rest.split_first_chunk() {
        count_step();
        match stops(u64::from_le_bytes(*eight)) {
            0 => (at, rest) = (at + 8, more),
            bits => return at + bits.trailing_zeros() as usize / 8,
        }
    }
    // The last few bytes have a loop here, since a call would make each lexer save its registers.
    while at < text.len() && passes(text[at]) {
        cold();
        at += 1;
    }
    at
}

#[inline(always)]
fn other_than_digits(eight: u64) -> u64 {
    // A digit becomes its value, and adding to anything above 9 sets the top bit.
    let values = eight ^ each(b'0');
    (values.wrapping_add(each(0x80 - 10)) | values) & each(0x80)
}

#[inline(always)]
fn other_than_plain(eight: u64) -> u64 {
    // Flipping one bit makes the quote a space, which then counts among the controls.
    let quotes_and_controls = (eight ^ each(QUOTE ^ b' ')).wrapping_sub(each(b' ' + 1));
    let escapes = (eight ^ each(b'\\')).wrapping_sub(each(1));
    (quotes_and_controls | escapes) & !eight & each(0x80)
}

/// How many of `bytes` come before the first that lies in none of the word `ranges`.
///
/// The loop has the shape that the optimiser turns into vector instructions, so no branch depends
/// on the bytes.
#[inline(always)]
pub(super) fn in_ranges(ranges: &[u8], bytes: &[u8; 16]) -> usize {
    const { assert!(WORD_RANGES == 5) };
    let (mut flags, mut lane) = ([0; 16], 0);
    while lane < bytes.len() {
        let outside =
            |range: usize| bytes[lane].wrapping_sub(ranges[2 * range]) > ranges[2 * range + 1];
        let stops = outside(0) & outside(1) & outside(2) & outside(3) & outside(4);
        flags[lane] = if stops { 0xff } else { 0 };
        lane += 1;
    }
    u128::from_le_bytes(flags).trailing_zeros() as usize / 8
}
