//! The numbers by which the automaton knows characters and bytes.
//!
//! In a grammar of text, a character's code is its code point. In a grammar of bytes the automaton
//! takes one byte a step, and yet a look-ahead tests a whole character. So a byte beyond ASCII has
//! the code of the character that it starts, and a code of its own only where it starts none.

use std::ops::{Range, RangeInclusive};

use perm_lr_format::lexer::LONE_BYTES;
use regex_syntax::hir::ClassUnicode;

use crate::collections::sort::sort_by_key;

/// A set of codes, as ranges in rising order.
pub(super) type Codes = Vec<Range<u32>>;

/// The first code beyond ASCII.
pub(super) const ASCII_END: u32 = 0x80;
/// The first number that is no code.
pub(super) const UNICODE_END: u32 = char::MAX as u32 + 1;
/// The codes that no character has. Those of lone bytes lie among them.
pub(super) const SURROGATES: Range<u32> = 0xd800..0xe000;

/// The code of a byte that is ASCII, or that starts no character.
pub(super) fn of_byte(byte: u8) -> u32 {
    u32::from(byte) + if byte.is_ascii() { 0 } else { LONE_BYTES }
}

/// The reverse of [`of_byte`].
pub(super) fn to_byte(code: u32) -> Option<u8> {
    let byte = u8::try_from(code.checked_sub(LONE_BYTES).unwrap_or(code)).ok()?;
    (of_byte(byte) == code).then_some(byte)
}

/// All the codes that the bytes in these ranges can have.
pub(super) fn of_bytes(ranges: &[RangeInclusive<u8>]) -> Codes {
    let mut parts = Codes::new();
    for range in ranges {
        let (first, end) = (u32::from(*range.start()), u32::from(*range.end()) + 1);
        parts.push(first.min(ASCII_END)..end.min(ASCII_END));
        push_characters(&mut parts, first_character(first)..first_character(end));
        parts.push(first_lone(first)..first_lone(end));
    }
    sort_by_key(&mut parts, |part| part.start);
    let mut merged = Codes::new();
    for part in parts {
        match merged.last_mut() {
            _ if part.is_empty() => {}
            Some(last) if last.end == part.start => last.end = part.end,
            _ => merged.push(part),
        }
    }
    merged
}

/// The codes of a class of characters, which leave out those of lone bytes.
pub(super) fn of_characters(class: &ClassUnicode) -> Codes {
    let mut codes = Codes::new();
    for range in class.ranges() {
        push_characters(&mut codes, range.start() as u32..range.end() as u32 + 1);
    }
    codes
}

/// Adds the parts of `range` that lie below and above the surrogates.
fn push_characters(codes: &mut Codes, range: Range<u32>) {
    if range.start < SURROGATES.start {
        codes.push(range.start..range.end.min(SURROGATES.start));
    }
    if range.end > SURROGATES.end {
        codes.push(range.start.max(SURROGATES.end)..range.end);
    }
}

/// The first character beyond ASCII whose first byte is no less than `byte`.
fn first_character(byte: u32) -> u32 {
    match byte {
        ..=0xc2 => ASCII_END,
        0xc3..=0xe0 => (byte - 0xc0) << 6,
        0xe1..=0xf0 => (byte - 0xe0) << 12,
        _ => ((byte - 0xf0) << 18).min(UNICODE_END),
    }
}

/// Where the codes of the lone bytes from `byte` on start. The surrogates that no byte has go with
/// their neighbours, so that they make no class of their own.
fn first_lone(byte: u32) -> u32 {
    match byte {
        ..=ASCII_END => SURROGATES.start,
        0x100 => SURROGATES.end,
        _ => LONE_BYTES + byte,
    }
}
