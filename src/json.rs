//! A library of rules that read JSON by RFC 8259.
//!
//! ```
//! use std::borrow::Cow;
//!
//! perm_lr::perm_grammar! {
//!     grammar server;
//!     import perm_lr::json::*;
//!
//!     rule Server -> (Cow<'input, str>, Option<u16>) {
//!         "{" << host:Member["host"q, Text] || port:Member["port"q, U16]? || Other* >> % "," "}"
//!             => (host, port),
//!     }
//! }
//!
//! fn main() {
//!     let (host, port) = server::parse(r#"{"port": 80, "up": true, "host": "a.org"}"#).unwrap();
//!     assert_eq!((&*host, port), ("a.org", Some(80)));
//! }
//! ```
//!
//! | Rule | Gives |
//! |---|---|
//! | `Text` | `Cow<'input, str>`, unescaped |
//! | `Bool`, `F32`, `F64`, `U8` to `U128`, `I8` to `I128`, `Usize` | that type |
//! | `Array[T]` | `Vec<T>` |
//! | `Map[T]` | `Vec<(Cow<'input, str>, T)>`, in the input's order |
//! | `Nullable[T]` | `Option<T>`, which is `None` for `null` |
//! | `Member[Key, T]` | `T`, after the key and its colon |
//! | `Raw` | the text of any value, as `&'input str` |
//! | `Other` | `()`: any member, checked and dropped |
//!
//! A number that does not fit its type is an [`Error`] at that number, and so is a `Text` with half
//! of a surrogate pair. The [manual](crate::manual::libraries) has the details.

use core::fmt;

#[doc(hidden)]
pub use self::rules::json::__library;

/// Why a string or a number, which is good JSON, cannot become the value of its rule.
///
/// A grammar with a `type Error` of its own needs `From<perm_lr::json::Error>` for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Error(Cause);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cause {
    HalfSurrogate,
    /// A number has a fraction or an exponent, or is `-0`, where this type is wanted.
    NoInteger(&'static str),
    /// A number is outside the range of this type.
    OutOfRange(&'static str),
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Cause::HalfSurrogate => out.write_str("the string has half of a surrogate pair"),
            Cause::NoInteger(ty) => write!(out, "the number is no integer, which `{ty}` needs"),
            Cause::OutOfRange(ty) => write!(out, "the number is out of the range of `{ty}`"),
        }
    }
}

impl core::error::Error for Error {}

/// The library and what its actions call. Those functions are generic or inlined, so that a program
/// which does not import the library compiles none of them.
mod rules {
    use alloc::borrow::Cow;
    use alloc::vec::Vec;
    use core::any::type_name;
    use core::str::FromStr;

    use super::{Cause, Error};

    crate::perm_grammar! {
        pub library json;

        skip r"[ \t\r\n]+";
        #[label = "a string"]
        token String = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
        #[label = "a number"]
        token Number = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

        pub rule Text -> Cow<'input, str> { token:String => text(token)? }
        pub rule Bool -> bool { "true" => true, "false" => false }

        pub rule F32 -> f32 { token:Number => float(token)? }
        pub rule F64 -> f64 { token:Number => float(token)? }
        pub rule U8 -> u8 { token:Number => integer(token)? }
        pub rule U16 -> u16 { token:Number => integer(token)? }
        pub rule U32 -> u32 { token:Number => integer(token)? }
        pub rule U64 -> u64 { token:Number => integer(token)? }
        pub rule U128 -> u128 { token:Number => integer(token)? }
        pub rule Usize -> usize { token:Number => integer(token)? }
        pub rule I8 -> i8 { token:Number => signed(token)? }
        pub rule I16 -> i16 { token:Number => signed(token)? }
        pub rule I32 -> i32 { token:Number => signed(token)? }
        pub rule I64 -> i64 { token:Number => signed(token)? }
        // serde_json takes `-0` as an integer only for this type.
        pub rule I128 -> i128 { token:Number => integer(token)? }

        pub rule Array[T] -> Vec<T> { "[" T* % "," "]" }
        pub rule Map[T] -> Vec<(Cow<'input, str>, T)> { "{" Entry[T]* % "," "}" }
        rule Entry[T] -> (Cow<'input, str>, T) { key:Text ":" value:T => (key, value) }
        pub rule Nullable[T] -> Option<T> { "null" => None, value:T => Some(value) }
        pub rule Member[Key, T] -> T { Key ":" value:T => value }

        #[__text]
        pub rule Raw -> &'input str { Value }
        pub rule Other { String ":" Value }
        rule Value {
            "null", "true", "false", Number, String,
            "[" Value* % "," "]",
            "{" (String ":" Value)* % "," "}",
        }
    }

    /// The content of a string token.
    #[inline]
    pub fn text(token: &str) -> Result<Cow<'_, str>, Error> {
        crate::unquote(token).ok_or(Error(Cause::HalfSurrogate))
    }

    /// The float nearest to a number token, if that is finite.
    #[inline]
    pub fn float<T: FromStr + Into<f64> + Copy>(token: &str) -> Result<T, Error> {
        match token.parse::<T>() {
            Ok(number) if number.into().is_finite() => Ok(number),
            _ => Err(Error(Cause::OutOfRange(type_name::<T>()))),
        }
    }

    /// The value of a number token, if that is written as an integer and fits.
    #[inline]
    pub fn integer<T: FromStr + TryFrom<u64>>(token: &str) -> Result<T, Error> {
        match small(token).map(T::try_from) {
            Some(Ok(number)) => Ok(number),
            _ => token.parse().map_err(|_| refusal::<T>(token)),
        }
    }

    /// The value of a token that is only digits, and so few that they cannot overflow.
    #[inline]
    fn small(token: &str) -> Option<u64> {
        const MOST_DIGITS: usize = u64::MAX.ilog10() as usize;
        if token.len() > MOST_DIGITS {
            return None;
        }
        token.bytes().try_fold(0, |number, byte| {
            Some(number * 10 + u64::from(char::from(byte).to_digit(10)?))
        })
    }

    /// As [`integer`], but refuses `-0`, whose sign only a float can keep.
    #[inline]
    pub fn signed<T: FromStr + TryFrom<u64>>(token: &str) -> Result<T, Error> {
        if token == "-0" {
            return Err(refusal::<T>(token));
        }
        integer(token)
    }

    #[cold]
    fn refusal<T>(token: &str) -> Error {
        if token == "-0" || token.contains(['.', 'e', 'E']) {
            return Error(Cause::NoInteger(type_name::<T>()));
        }
        Error(Cause::OutOfRange(type_name::<T>()))
    }
}
