//! The values of JSON's strings and numbers, from tokens that a grammar has already checked.

#![allow(dead_code, reason = "each example uses only a part")]

use std::borrow::Cow;

/// The text of a string token. It is borrowed unless it has an escape.
#[inline]
pub fn string(token: &str) -> Result<Cow<'_, str>, &'static str> {
    perm_lr::unquote(token).ok_or("the string has half of a surrogate pair")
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
