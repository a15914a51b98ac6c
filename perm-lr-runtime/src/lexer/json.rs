//! The content of JSON strings.

use alloc::borrow::Cow;
use alloc::string::String;

use super::runs::over_plain;
use crate::format::text::is_plain;
use crate::input::character_at;

/// The content of a JSON string, given with its quotes. It is borrowed unless it has an escape.
///
/// Gives `None` for any other text, and for half of a surrogate pair, which no `str` can hold.
#[inline]
pub fn unquote(text: &str) -> Option<Cow<'_, str>> {
    let body = text.strip_prefix('"')?.strip_suffix('"')?;
    let bytes = body.as_bytes();
    let all_plain = match bytes.last_chunk::<8>() {
        Some(last) => over_plain(bytes, 0) + 8 > bytes.len() && over_plain(last, 0) == 8,
        None => bytes.iter().all(|&byte| is_plain(byte)),
    };
    match all_plain {
        true => Some(Cow::Borrowed(body)),
        false => unescape(body).map(Cow::Owned),
    }
}

fn unescape(body: &str) -> Option<String> {
    let (mut content, mut rest) = (String::with_capacity(body.len()), body.as_bytes());
    while !rest.is_empty() {
        content.push(next_character(&mut rest)?);
    }
    Some(content)
}

/// Takes one character of a string's content, in any spelling. The closing quote is none.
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
        'u' => {
            let high = code_unit(rest)?;
            return char::from_u32(high.into()).or_else(|| {
                *rest = rest.strip_prefix(b"\\u")?;
                char::decode_utf16([high, code_unit(rest)?]).next()?.ok()
            });
        }
        itself @ ('"' | '\\' | '/') => itself,
        _ => return None,
    })
}

fn code_unit(rest: &mut &[u8]) -> Option<u16> {
    (0..4).try_fold(0, |unit, _| {
        Some(unit << 4 | take(rest)?.to_digit(16)? as u16)
    })
}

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
