//! The content of JSON strings.

use alloc::borrow::Cow;
use alloc::string::String;

use super::runs::is_all_plain;
use crate::format::text::character_at;

/// The content of a JSON string, given with its quotes. It is borrowed unless it has an escape.
///
/// Gives `None` for any other text, and for half of a surrogate pair, which no `str` can hold.
#[inline]
pub fn unquote(text: &str) -> Option<Cow<'_, str>> {
    let body = text.strip_prefix('"')?.strip_suffix('"')?;
    if is_all_plain(body.as_bytes()) {
        return Some(Cow::Borrowed(body));
    }
    unescape(body).map(Cow::Owned)
}

fn unescape(body: &str) -> Option<String> {
    let (mut content, mut rest) = (String::with_capacity(body.len()), body.as_bytes());
    while !rest.is_empty() {
        content.push(next_character(&mut rest)?);
    }
    Some(content)
}

/// Takes one character of a string's content from `rest`, in any spelling. Gives `None` at the
/// closing quote, and at what JSON does not allow.
pub(super) fn next_character(rest: &mut &[u8]) -> Option<char> {
    let first = take(rest)?;
    if first != '\\' {
        return (first >= ' ' && first != '"').then_some(first);
    }
    Some(match take(rest)? {
        'b' => '\u{8}',
        'f' => '\u{c}',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'u' => return unicode_escape(rest),
        itself @ ('"' | '\\' | '/') => itself,
        _ => return None,
    })
}

/// Takes what follows `\u`: four digits, or a surrogate pair with the second half's own `\u`.
fn unicode_escape(rest: &mut &[u8]) -> Option<char> {
    let first = code_unit(rest)?;
    if let Some(character) = char::from_u32(first.into()) {
        return Some(character);
    }
    *rest = rest.strip_prefix(b"\\u")?;
    char::decode_utf16([first, code_unit(rest)?]).next()?.ok()
}

/// Takes four hexadecimal digits.
fn code_unit(rest: &mut &[u8]) -> Option<u16> {
    (0..4).try_fold(0, |unit, _| {
        Some(unit << 4 | take(rest)?.to_digit(16)? as u16)
    })
}

/// Takes one character as it stands.
#[inline]
fn take(rest: &mut &[u8]) -> Option<char> {
    if let [byte @ ..0x80, others @ ..] = *rest {
        *rest = others;
        return Some((*byte).into());
    }
    let character = character_at(rest, 0)?;
    *rest = rest.get(character.len_utf8()..)?;
    Some(character)
}
