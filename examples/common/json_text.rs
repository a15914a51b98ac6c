//! The values of JSON's strings and numbers, from tokens that a grammar has already checked.

#![allow(dead_code, reason = "each example uses only a part")]

use std::borrow::Cow;

/// The text of a string token. It is borrowed unless it has an escape.
#[inline]
pub fn string(token: &str) -> Result<Cow<'_, str>, &'static str> {
    let body = &token[1..token.len() - 1];
    if body.contains('\\') {
        unescape(body).map(Cow::Owned)
    } else {
        Ok(Cow::Borrowed(body))
    }
}

/// The `f64` nearest to a number token.
#[inline]
pub fn float(token: &str) -> Result<f64, &'static str> {
    match token.parse::<f64>() {
        Ok(number) if number.is_finite() => Ok(number),
        _ => Err("the number is too large for an f64"),
    }
}

/// A number: exact if it is written as an integer and fits in 64 bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Unsigned(u64),
    Negative(i64),
    Float(f64),
}

/// The value of a number token. Where it is known to be no integer, [`float`] is quicker.
#[inline]
pub fn number(token: &str) -> Result<Number, &'static str> {
    match token.parse() {
        Ok(unsigned) => Ok(Number::Unsigned(unsigned)),
        Err(_) => match token.parse() {
            Ok(negative @ ..0) => Ok(Number::Negative(negative)),
            // Only a float keeps the sign of `-0`.
            _ => float(token).map(Number::Float),
        },
    }
}

fn unescape(mut rest: &str) -> Result<String, &'static str> {
    let mut text = String::with_capacity(rest.len());
    while let Some((plain, escape)) = rest.split_once('\\') {
        text.push_str(plain);
        rest = &escape[1..];
        text.push(match escape.as_bytes()[0] {
            b'b' => '\u{8}',
            b'f' => '\u{c}',
            b'n' => '\n',
            b'r' => '\r',
            b't' => '\t',
            b'u' => code_point(&mut rest).ok_or("the string has half of a surrogate pair")?,
            itself => char::from(itself),
        });
    }
    text.push_str(rest);
    Ok(text)
}

/// Takes the digits of a `\u` escape off `rest`, and a second escape if the two make a pair.
fn code_point(rest: &mut &str) -> Option<char> {
    let first = code_unit(rest)?;
    char::from_u32(first.into()).or_else(|| {
        *rest = rest.strip_prefix("\\u")?;
        char::decode_utf16([first, code_unit(rest)?]).next()?.ok()
    })
}

fn code_unit(rest: &mut &str) -> Option<u16> {
    let (digits, after) = rest.split_at_checked(4)?;
    *rest = after;
    u16::from_str_radix(digits, 16).ok()
}
