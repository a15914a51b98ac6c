//! The values of Rust's string and integer literals.

use std::str::Chars;

use proc_macro2::TokenTree;

/// A string or a byte string.
pub struct StringLiteral {
    /// Its bytes, with the escapes replaced.
    pub value: Vec<u8>,
    /// What stands before the opening quote and any `#`s: nothing, `r`, `b` or `br`.
    pub prefix: String,
    /// The letters directly after it, as the `i` of `"select"i`.
    pub suffix: String,
}

/// The value of `token`, if it is a string or a byte string.
pub fn string(token: &TokenTree) -> Option<StringLiteral> {
    let TokenTree::Literal(literal) = token else {
        return None;
    };
    let written = literal.to_string();
    let (before, rest) = written.split_once('"')?;
    let (inside, after) = rest.rsplit_once('"')?;
    let prefix = before.trim_end_matches('#');
    let value = match prefix {
        "r" | "br" => inside.as_bytes().to_vec(),
        "" | "b" => unescape(inside)?,
        _ => return None,
    };
    Some(StringLiteral {
        value,
        prefix: prefix.to_owned(),
        suffix: after.trim_start_matches('#').to_owned(),
    })
}

/// The bytes that the inside of a string stands for. It fails only on what rustc has refused.
fn unescape(inside: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut rest = inside;
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend_from_slice(plain.as_bytes());
        let mut letters = escape.chars();
        push_escaped(&mut letters, &mut bytes)?;
        rest = letters.as_str();
    }
    bytes.extend_from_slice(rest.as_bytes());
    Some(bytes)
}

/// Takes what follows a backslash from `letters`, and adds its meaning to `bytes`.
fn push_escaped(letters: &mut Chars<'_>, bytes: &mut Vec<u8>) -> Option<()> {
    match letters.next()? {
        'n' => bytes.push(b'\n'),
        'r' => bytes.push(b'\r'),
        't' => bytes.push(b'\t'),
        '0' => bytes.push(0),
        'x' => {
            let (digits, rest) = letters.as_str().split_at_checked(2)?;
            bytes.push(u8::from_str_radix(digits, 16).ok()?);
            *letters = rest.chars();
        }
        'u' => {
            let (digits, rest) = letters.as_str().strip_prefix('{')?.split_once('}')?;
            let letter = char::from_u32(u32::from_str_radix(&digits.replace('_', ""), 16).ok()?)?;
            bytes.extend_from_slice(letter.encode_utf8(&mut [0; 4]).as_bytes());
            *letters = rest.chars();
        }
        // At the end of a line, a backslash drops the line end and the white space after it.
        '\n' | '\r' => {
            *letters = letters
                .as_str()
                .trim_start_matches([' ', '\t', '\n', '\r'])
                .chars()
        }
        quote_or_backslash => bytes.push(u8::try_from(quote_or_backslash).ok()?),
    }
    Some(())
}

/// The value of `token`, if it is an integer that fits a `usize`.
pub fn integer(token: &TokenTree) -> Option<usize> {
    let written = token.to_string().replace('_', "");
    let (radix, rest) = match written.split_at_checked(2) {
        Some(("0x", rest)) => (16, rest),
        Some(("0o", rest)) => (8, rest),
        Some(("0b", rest)) => (2, rest),
        _ => (10, written.as_str()),
    };
    let suffix = rest.find(['u', 'i']).unwrap_or(rest.len());
    usize::from_str_radix(&rest[..suffix], radix).ok()
}
