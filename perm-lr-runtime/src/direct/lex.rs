//! The parts of the generated lexers.
//!
//! Each gives a token with its end, and [`UNSURE`] wherever the scanner must decide. That includes
//! all that meets the text's end, which the scanner has to know of.

use super::NO_TOKEN;
use crate::format::lexer::{QUOTE, each};
use crate::lexer::{is_plain, other_than_digits, other_than_plain};
use crate::seldom;
use crate::steps::count_step;

/// A token or a skip, and its end.
pub type Found = (usize, usize);

/// Only the scanner can tell.
pub const UNSURE: Found = (NO_TOKEN, 0);

/// In the place of a byte, at the text's end. No lexer is sure of what comes of it.
pub const PAST_END: usize = 256;

/// The byte at `at`, or [`PAST_END`].
#[inline(always)]
pub fn byte(text: &[u8], at: usize) -> usize {
    if at < text.len() {
        text[at] as usize
    } else {
        PAST_END
    }
}

/// The first place from `at` on whose byte has no bit in `blanks`, and that [`byte`].
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn after_blanks(text: &[u8], mut at: usize, blanks: u64) -> (usize, usize) {
    loop {
        match byte(text, at) {
            next if may_be_blank(next, blanks) && blanks >> next & 1 == 1 => at += 1,
            next => return (at, next),
        }
        if byte(text, at) == b' ' as usize {
            at = over(
                text,
                at + 1,
                |eight| eight ^ each(b' '),
                |byte| byte == b' ',
            );
        }
    }
}

/// The same in less code, for a lexer that is inlined in many places.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn after_any_blanks(text: &[u8], at: usize, blanks: u64) -> (usize, usize) {
    match byte(text, at) {
        first if may_be_blank(first, blanks) => call_after_blanks(text, at, blanks),
        first => (at, first),
    }
}

#[inline(never)]
fn call_after_blanks(text: &[u8], at: usize, blanks: u64) -> (usize, usize) {
    after_blanks(text, at, blanks)
}

#[inline(always)]
fn may_be_blank(byte: usize, blanks: u64) -> bool {
    byte < 64 - blanks.leading_zeros() as usize
}

/// The token, if the text at `at` starts with its `literal`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn exact(text: &[u8], at: usize, literal: &[u8], token: usize) -> Option<Found> {
    match text.get(at..)?.get(..literal.len()) {
        Some(part) => (part == literal).then_some((token, at + literal.len())),
        None => Some(UNSURE),
    }
}

/// The same for a `literal` in small letters that matches in any case.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn caseless(text: &[u8], at: usize, literal: &[u8], token: usize) -> Option<Found> {
    match text.get(at..)?.get(..literal.len()) {
        Some(part) => (part.eq_ignore_ascii_case(literal)).then_some((token, at + literal.len())),
        None => Some(UNSURE),
    }
}

/// In a table of bytes: before this one a literal wins, or a run goes on.
pub const YES: u8 = b'+';
/// The opposite. Any other entry leaves it to the scanner.
pub const NO: u8 = b'-';

/// What has been `found`, as far as the byte after it allows.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn unless_next(found: Option<Found>, text: &[u8], wins: &[u8; 256]) -> Option<Found> {
    match wins.get(byte(text, found?.1)) {
        Some(&YES) => found,
        Some(&NO) if found != Some(UNSURE) => None,
        _ => Some(UNSURE),
    }
}

/// The end of the run from `at` on.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn over_set(text: &[u8], mut at: usize, passes: &[u8; 256]) -> usize {
    while at < text.len() && passes[text[at] as usize] == YES {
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

/// Passes eight bytes at a time until `stops` flags one, and the text's last few one by one.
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
    // A call here would make each lexer save its registers, for every token.
    while at < text.len() && passes(text[at]) {
        seldom();
        at += 1;
    }
    at
}

/// Whether `length` bytes of ASCII stand at `at`.
#[inline]
pub fn is_ascii(text: &[u8], at: usize, length: usize) -> bool {
    text.get(at..at + length).is_some_and(<[u8]>::is_ascii)
}

/// Whether the quote at `at` opens a string without escapes, which can spell no key but itself.
#[inline]
pub fn is_plain_string(text: &[u8], at: usize) -> bool {
    text.get(over_plain(text, at + 1)) == Some(&QUOTE)
}
