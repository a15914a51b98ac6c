//! Characters in bytes that need not be UTF-8. The core and the lexer must agree on these.

use alloc::string::String;

/// Whether a literal that ends in such a character must not be followed by another.
#[inline]
pub fn is_word_character(character: char) -> bool {
    character == '_' || character.is_alphanumeric()
}

/// Whether a byte stands for itself inside a JSON string: it is no quote, backslash or control.
#[inline]
pub fn is_plain(byte: u8) -> bool {
    byte >= b' ' && byte != b'\\' && byte != b'"'
}

/// The usual spelling of a character inside a JSON string, which is the one that a quoted key has
/// in the tables: the character itself if it is allowed, or else its shortest escape.
pub fn usual_spelling(character: char, buffer: &mut [u8; 6]) -> &[u8] {
    match character {
        '"' => br#"\""#,
        '\\' => br"\\",
        '\u{8}' => br"\b",
        '\u{c}' => br"\f",
        '\n' => br"\n",
        '\r' => br"\r",
        '\t' => br"\t",
        ..' ' => {
            let [high, low] = hexadecimal(character as u8);
            *buffer = [b'\\', b'u', b'0', b'0', high, low];
            buffer
        }
        _ => character.encode_utf8(buffer).as_bytes(),
    }
}

/// The two digits of a byte.
fn hexadecimal(byte: u8) -> [u8; 2] {
    const DIGITS: &[u8; 16] = b"0123456789abcdef";
    [
        DIGITS[usize::from(byte / 16)],
        DIGITS[usize::from(byte % 16)],
    ]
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
            let [high, low] = hexadecimal(byte);
            for part in [b'\\', b'x', high, low] {
                text.push(part.into());
            }
        }
    }
    text
}
