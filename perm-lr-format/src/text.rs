//! Characters in bytes that need not be UTF-8. The core and the lexer must agree on these.

use alloc::string::String;

use crate::lexer::QUOTE;

/// Whether a literal that ends in such a character must not be followed by another.
#[inline]
pub fn is_word_character(character: char) -> bool {
    character == '_' || character.is_alphanumeric()
}

/// Whether a byte stands for itself inside a JSON string: it is no quote, backslash or control.
#[inline]
pub fn is_plain(byte: u8) -> bool {
    byte >= b' ' && byte != b'\\' && byte != QUOTE
}

/// Whether `byte` continues a character of UTF-8.
#[inline(always)]
pub fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

/// The character that starts at `at`, unless the bytes end there or are not UTF-8.
#[inline]
pub fn character_at(bytes: &[u8], at: usize) -> Option<char> {
    match *bytes.get(at)? {
        ascii @ ..0x80 => Some(ascii.into()),
        first => long_character_at(bytes, at, first),
    }
}

#[inline(never)]
fn long_character_at(bytes: &[u8], at: usize, first: u8) -> Option<char> {
    let length @ 2..=4 = first.leading_ones() as usize else {
        return None;
    };
    let mut code = u32::from(first & 0x7f >> length);
    for &byte in bytes.get(at + 1..at + length)? {
        if !is_continuation(byte) {
            return None;
        }
        code = code << 6 | u32::from(byte & 0x3f);
    }
    // UTF-8 allows only the shortest encoding of a character.
    char::from_u32(code).filter(|character| character.len_utf8() == length)
}

/// Whether the bytes end at `at`, or inside the character that starts there.
#[inline(never)]
pub fn is_cut(bytes: &[u8], at: usize) -> bool {
    let Some([first, others @ ..]) = bytes.get(at..) else {
        return true;
    };
    let length = first.leading_ones() as usize;
    length <= 4 && others.len() + 1 < length && others.iter().all(|&byte| is_continuation(byte))
}

/// The end of the character at `at`. A byte that is not UTF-8 counts as one.
pub fn after(bytes: &[u8], at: usize) -> usize {
    (at + character_at(bytes, at).map_or(1, char::len_utf8)).min(bytes.len())
}

/// The last offset up to `at` that is neither inside a character nor beyond the end.
#[inline(never)]
pub fn floor(bytes: &[u8], at: usize) -> usize {
    if bytes.get(at).is_none_or(|&byte| !is_continuation(byte)) {
        return at.min(bytes.len());
    }
    let start = (at.saturating_sub(3)..at).find(|&start| after(bytes, start) > at);
    start.unwrap_or(at)
}

/// The bytes as text, with `\xff` for each that is not UTF-8.
#[inline(never)]
pub fn escaped(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        for &byte in chunk.invalid() {
            let digit = |bits: u8| char::from(b"0123456789abcdef"[usize::from(bits % 16)]);
            for character in ['\\', 'x', digit(byte / 16), digit(byte)] {
                text.push(character);
            }
        }
    }
    text
}
