//! The parts of the generated lexers.
//!
//! Each gives a token with its end, and [`UNSURE`] wherever the scanner must decide. That includes
//! all that meets the text's end, which the scanner has to know of.

pub use crate::format::lexer::ByteSet;
use crate::format::lexer::QUOTE;
use crate::lexer::runs::over_blank;
pub use crate::lexer::runs::{over_digits, over_plain, over_set};

/// The number of a token or a skip, and its end. Generated code builds and takes apart many of
/// these, and a pair is the least for rustc to read.
pub type Found = (usize, usize);

/// In the place of a token: none is held, or direct code cannot tell which comes.
pub const NO_TOKEN: usize = usize::MAX;

/// Says that only the scanner can tell.
pub const UNSURE: Found = (NO_TOKEN, 0);

/// What [`byte`] gives at the text's end.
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

/// Passes the blanks from `at` on, and returns the place after them with its [`byte`]. `blanks` has
/// a bit for each byte that is one.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn after_blanks(text: &[u8], mut at: usize, blanks: u64) -> (usize, usize) {
    loop {
        match byte(text, at) {
            next if may_be_blank(next, blanks) && blanks >> next & 1 == 1 => {
                at = over_blank(text, at);
            }
            next => return (at, next),
        }
    }
}

/// As [`after_blanks`] in less code, for a lexer that is inlined in many places.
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

/// Whether `byte` is no greater than the greatest blank, which is one comparison with a constant.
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

/// As [`exact`], for a `literal` in small letters that matches in any case.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn caseless(text: &[u8], at: usize, literal: &[u8], token: usize) -> Option<Found> {
    match text.get(at..)?.get(..literal.len()) {
        Some(part) => (part.eq_ignore_ascii_case(literal)).then_some((token, at + literal.len())),
        None => Some(UNSURE),
    }
}

/// The literal that was `found`, unless the byte after it continues a longer token.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn unless_next(found: Option<Found>, text: &[u8], longer: ByteSet<'_>) -> Option<Found> {
    let (_, end) = found?;
    match text.get(end) {
        Some(&next) if longer.surely_stops(next) => found,
        Some(&next) if longer.passes(next) && found != Some(UNSURE) => None,
        _ => Some(UNSURE),
    }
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
