//! Where long brackets end, and the values of numerals and strings (section 3.1 of the manual).

use std::borrow::Cow;

use super::tree::Expression;

/// The length of the long string or comment that `text` starts with, if it is closed. No pattern
/// can say that both ends have equally many `=`.
pub fn long_bracket(text: &[u8]) -> Option<usize> {
    let (level, body) = open_bracket(text);
    let closing = [b"]", level, b"]"].concat();
    let length = body.windows(closing.len()).position(|it| it == closing)?;
    Some(text.len() - body.len() + length + closing.len())
}

/// The `=` signs of a long bracket, and what follows its opening.
fn open_bracket(text: &[u8]) -> (&[u8], &[u8]) {
    let mut parts = text.splitn(3, |&byte| byte == b'[').skip(1);
    (
        parts.next().unwrap_or_default(),
        parts.next().unwrap_or_default(),
    )
}

/// The value of a numeral.
pub fn numeral(token: &[u8]) -> Option<Expression<'static>> {
    let token = str::from_utf8(token).ok()?;
    let Some(hex) = token.strip_prefix("0x").or(token.strip_prefix("0X")) else {
        // A decimal integer that overflows is a float.
        let integer = token.parse().map(Expression::Integer);
        return integer
            .or_else(|_| token.parse().map(Expression::Float))
            .ok();
    };
    if hex.contains(['.', 'p', 'P']) {
        return hex_float(hex).map(Expression::Float);
    }
    // A hexadecimal one wraps around.
    let append = |value: i64, digit: char| Some(value << 4 | i64::from(digit.to_digit(16)?));
    hex.chars().try_fold(0, append).map(Expression::Integer)
}

fn hex_float(text: &str) -> Option<f64> {
    let (digits, exponent) = text.split_once(['p', 'P']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    // As a float, an exponent of any length fits.
    let mut exponent = exponent.parse::<f64>().ok()? - 4.0 * fraction.len() as f64;
    let mut mantissa = 0_u64;
    for digit in whole.chars().chain(fraction.chars()) {
        let digit = u64::from(digit.to_digit(16)?);
        if mantissa >> 60 == 0 {
            mantissa = mantissa << 4 | digit;
        } else {
            // Digits that do not fit only break a tie in rounding.
            mantissa |= u64::from(digit != 0);
            exponent += 4.0;
        }
    }
    // In two steps, since the power alone may be out of range where the product is not.
    let exponent = exponent.clamp(-2000.0, 2000.0) as i32;
    Some(mantissa as f64 * 2_f64.powi(exponent / 2) * 2_f64.powi(exponent - exponent / 2))
}

/// The bytes of a long string: each line end is `\n`, and one at the very start is dropped.
pub fn long_string(token: &[u8]) -> Cow<'_, [u8]> {
    let (level, body) = open_bracket(token);
    let body = &body[..body.len() - level.len() - 2];
    let mut rest = strip_line_end(body).unwrap_or(body);
    if !rest.contains(&b'\r') {
        return Cow::Borrowed(rest);
    }
    let mut bytes = Vec::new();
    while let [first, others @ ..] = rest {
        let (byte, after) = strip_line_end(rest).map_or((*first, others), |after| (b'\n', after));
        bytes.push(byte);
        rest = after;
    }
    Cow::Owned(bytes)
}

/// The bytes of a quoted string.
pub fn short_string(token: &[u8]) -> Result<Cow<'_, [u8]>, String> {
    let mut rest = &token[1..token.len() - 1];
    if !rest.contains(&b'\\') {
        return Ok(Cow::Borrowed(rest));
    }
    let mut bytes = Vec::new();
    while let Some((plain, escape)) = split_at(rest, b'\\') {
        bytes.extend(plain);
        rest = unescape(escape, &mut bytes).ok_or_else(|| {
            let start = escape[..1].escape_ascii();
            format!("the string has an invalid escape that starts with `\\{start}`")
        })?;
    }
    bytes.extend(rest);
    Ok(Cow::Owned(bytes))
}

/// Appends the escape that `text` starts with, after its backslash, and returns what follows.
fn unescape<'a>(text: &'a [u8], bytes: &mut Vec<u8>) -> Option<&'a [u8]> {
    let (&letter, rest) = text.split_first()?;
    let (byte, rest) = match letter {
        b'a' => (7, rest),
        b'b' => (8, rest),
        b't' => (b'\t', rest),
        b'n' => (b'\n', rest),
        b'v' => (11, rest),
        b'f' => (12, rest),
        b'r' => (b'\r', rest),
        b'\\' | b'"' | b'\'' => (letter, rest),
        b'\n' | b'\r' => (b'\n', strip_line_end(text)?),
        b'x' => (number(rest.get(..2)?, 16)? as u8, &rest[2..]),
        b'z' => {
            let blanks = rest
                .iter()
                .take_while(|it| matches!(it, b' ' | b'\t'..=b'\r'));
            return Some(&rest[blanks.count()..]);
        }
        b'u' => {
            let (digits, rest) = split_at(rest.strip_prefix(b"{")?, b'}')?;
            push_utf8(number(digits, 16).filter(|code| *code < 1 << 31)?, bytes);
            return Some(rest);
        }
        _ => {
            let length = text
                .iter()
                .take(3)
                .take_while(|it| it.is_ascii_digit())
                .count();
            (
                number(&text[..length], 10)?.try_into().ok()?,
                &text[length..],
            )
        }
    };
    bytes.push(byte);
    Some(rest)
}

fn number(digits: &[u8], radix: u32) -> Option<u32> {
    let digits = str::from_utf8(digits)
        .ok()
        .filter(|it| !it.starts_with('+'))?;
    u32::from_str_radix(digits, radix).ok()
}

/// Lua's UTF-8 takes any 31 bits, in up to six bytes, which `char` does not.
fn push_utf8(code: u32, bytes: &mut Vec<u8>) {
    if code < 0x80 {
        return bytes.push(code as u8);
    }
    let trailing = (code.ilog2() - 1) / 5;
    bytes.push(0xff << (7 - trailing) | (code >> (6 * trailing)) as u8);
    bytes.extend(
        (0..trailing)
            .rev()
            .map(|place| 0x80 | (code >> (6 * place)) as u8 & 0x3f),
    );
}

fn split_at(text: &[u8], mark: u8) -> Option<(&[u8], &[u8])> {
    let at = text.iter().position(|&byte| byte == mark)?;
    Some((&text[..at], &text[at + 1..]))
}

fn strip_line_end(text: &[u8]) -> Option<&[u8]> {
    match text {
        [b'\r', b'\n', rest @ ..] | [b'\n', b'\r', rest @ ..] | [b'\n' | b'\r', rest @ ..] => {
            Some(rest)
        }
        _ => None,
    }
}
