//! Where long brackets end, and the values of numerals and strings (section 3.1 of the manual).

use std::borrow::Cow;

use super::tree::Expression;

/// The length of the long bracket that `text` starts with, if it is closed. No pattern can say
/// that both ends have equally many `=`.
pub fn long_bracket(text: &str) -> Option<usize> {
    let opening = opening_length(text)?;
    let closing = text[..opening].replace('[', "]");
    Some(opening + text[opening..].find(&closing)? + closing.len())
}

/// The length of the comment that `text` starts with.
pub fn comment(text: &str) -> Option<usize> {
    match opening_length(&text[2..]) {
        Some(_) => Some(2 + long_bracket(&text[2..])?),
        None => Some(text.find(['\n', '\r']).unwrap_or(text.len())),
    }
}

fn opening_length(text: &str) -> Option<usize> {
    let rest = text
        .strip_prefix('[')?
        .trim_start_matches('=')
        .strip_prefix('[')?;
    Some(text.len() - rest.len())
}

/// The value of a numeral, or `None` if it is malformed.
pub fn numeral(token: &str) -> Option<Expression<'static>> {
    let Some(hex) = token.strip_prefix("0x").or(token.strip_prefix("0X")) else {
        // A decimal integer that overflows is a float.
        let integer = token.parse().map(Expression::Integer);
        return integer
            .or_else(|_| token.parse().map(Expression::Float))
            .ok();
    };
    if hex.is_empty() || hex.contains(['.', 'p', 'P']) {
        return hex_float(hex).map(Expression::Float);
    }
    // A hexadecimal one wraps around.
    let append = |value: i64, digit: char| Some(value << 4 | i64::from(digit.to_digit(16)?));
    hex.chars().try_fold(0, append).map(Expression::Integer)
}

fn hex_float(text: &str) -> Option<f64> {
    let (digits, exponent) = text.split_once(['p', 'P']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let magnitude = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    if whole.len() + fraction.len() == 0 || !magnitude.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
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
pub fn long_string(token: &str) -> Cow<'_, [u8]> {
    let bracket = opening_length(token).unwrap_or(0);
    let body = &token[bracket..token.len() - bracket];
    let mut rest = strip_line_end(body).unwrap_or(body);
    if !rest.contains('\r') {
        return Cow::Borrowed(rest.as_bytes());
    }
    let mut text = String::new();
    while let Some(end) = rest.find(['\n', '\r']) {
        text.extend([&rest[..end], "\n"]);
        rest = strip_line_end(&rest[end..]).unwrap_or_default();
    }
    Cow::Owned((text + rest).into_bytes())
}

/// The bytes of a quoted string.
pub fn short_string(token: &str) -> Result<Cow<'_, [u8]>, String> {
    let mut rest = &token[1..token.len() - 1];
    if !rest.contains('\\') {
        return Ok(Cow::Borrowed(rest.as_bytes()));
    }
    let mut bytes = Vec::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend(plain.as_bytes());
        rest = unescape(escape, &mut bytes).ok_or_else(|| {
            let start: String = escape.chars().take(1).collect();
            format!("the string has an invalid escape that starts with `\\{start}`")
        })?;
    }
    bytes.extend(rest.as_bytes());
    Ok(Cow::Owned(bytes))
}

/// Appends the escape that `text` starts with, after its backslash, and returns what follows.
fn unescape<'a>(text: &'a str, bytes: &mut Vec<u8>) -> Option<&'a str> {
    let (letter, rest) = text.split_at_checked(1)?;
    let (byte, rest) = match letter {
        "a" => (7, rest),
        "b" => (8, rest),
        "t" => (b'\t', rest),
        "n" => (b'\n', rest),
        "v" => (11, rest),
        "f" => (12, rest),
        "r" => (b'\r', rest),
        "\\" | "\"" | "'" => (letter.as_bytes()[0], rest),
        "\n" | "\r" => (b'\n', strip_line_end(text)?),
        "x" => (hexadecimal(rest.get(..2)?)? as u8, &rest[2..]),
        "z" => return Some(rest.trim_start_matches([' ', '\t', '\n', '\x0b', '\x0c', '\r'])),
        "u" => {
            let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
            push_utf8(hexadecimal(digits).filter(|code| *code < 1 << 31)?, bytes);
            return Some(rest);
        }
        _ => {
            let length = text.bytes().take(3).take_while(u8::is_ascii_digit).count();
            (text[..length].parse().ok()?, &text[length..])
        }
    };
    bytes.push(byte);
    Some(rest)
}

fn hexadecimal(digits: &str) -> Option<u32> {
    u32::from_str_radix(digits, 16)
        .ok()
        .filter(|_| !digits.starts_with('+'))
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

fn strip_line_end(text: &str) -> Option<&str> {
    ["\r\n", "\n\r", "\n", "\r"]
        .iter()
        .find_map(|end| text.strip_prefix(end))
}
