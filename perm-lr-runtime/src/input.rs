//! The two kinds of input, `str` and `[u8]`.
//!
//! All but the finishers and the tokens' values work on bytes, so nothing is compiled twice.

use core::ops::Range;
use core::str::from_utf8;

use crate::format::at;
use crate::format::text::floor;

/// What a text may start with to say that it is UTF-8.
pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// What a finisher says of the token that starts its text.
///
/// A finisher may also return an `Option<usize>`, whose `None` means `Incomplete`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finish {
    /// The token is so many bytes long. A length that no token could have counts as `Incomplete`:
    /// zero, one beyond the text, or one that ends inside a character.
    Length(usize),
    /// The text ends too soon. A stream waits for more, and an error is incomplete.
    Incomplete,
    /// No further text could make this a token. It is an error at once, also in a stream.
    Wrong,
}

impl From<Option<usize>> for Finish {
    #[inline]
    fn from(length: Option<usize>) -> Finish {
        length.map_or(Finish::Incomplete, Finish::Length)
    }
}

/// A user's function that gets the input from a token's start, and says where the token ends.
pub type Finisher<I = str> = fn(&I) -> Finish;

/// A grammar's finishers, with what they need to be called.
#[derive(Clone, Copy)]
pub enum Finishers<'a> {
    /// Those of a grammar of `str`, and the input.
    Text(&'a [Finisher], &'a str),
    /// Those of a grammar of bytes.
    Bytes(&'a [Finisher<[u8]>]),
    /// Either, in a recovery.
    Budgeted(&'a dyn Budgeted),
}

/// Finishers that are bound to a text, and not always shown all of it. It is a trait so that only
/// programs that recover hold the code.
pub trait Budgeted {
    /// The end of the token at `start`, by the finisher with this number.
    fn end(&self, number: usize, start: usize) -> Option<usize>;

    /// The finishers themselves.
    fn unbounded(&self) -> Finishers<'_>;
}

/// What the built-in lexer reads.
pub trait Input: AsRef<[u8]> + 'static {
    /// Whether tokens and columns go by bytes, and not by characters.
    const BINARY: bool;

    /// The part at `span`, if there is one.
    fn part(&self, span: Range<usize>) -> Option<&Self>;

    /// Whichever of two forms of an input is of this kind.
    fn pick<'a>(text: &'a str, bytes: &'a [u8]) -> &'a Self;

    /// Binds `finishers` to this input.
    fn bind<'a>(&'a self, finishers: &'a [Finisher<Self>]) -> Finishers<'a>;
}

impl Input for str {
    const BINARY: bool = false;

    #[inline(always)]
    fn part(&self, span: Range<usize>) -> Option<&str> {
        self.get(span)
    }

    #[inline(always)]
    fn pick<'a>(text: &'a str, _: &'a [u8]) -> &'a str {
        text
    }

    #[inline(always)]
    fn bind<'a>(&'a self, finishers: &'a [Finisher]) -> Finishers<'a> {
        match finishers {
            // This is a constant, so that a scanner does not carry the input twice for nothing.
            [] => Finishers::Bytes(&[]),
            _ => Finishers::Text(finishers, self),
        }
    }
}

impl Input for [u8] {
    const BINARY: bool = true;

    #[inline(always)]
    fn part(&self, span: Range<usize>) -> Option<&[u8]> {
        self.get(span)
    }

    #[inline(always)]
    fn pick<'a>(_: &'a str, bytes: &'a [u8]) -> &'a [u8] {
        bytes
    }

    #[inline(always)]
    fn bind<'a>(&'a self, finishers: &'a [Finisher<[u8]>]) -> Finishers<'a> {
        Finishers::Bytes(finishers)
    }
}

impl<'a> Finishers<'a> {
    /// Whether the grammar has none.
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        matches!(self, Finishers::Bytes([]))
    }

    /// The same finishers for another text, if that is of their kind.
    pub fn over(self, text: &'a [u8]) -> Option<Self> {
        match self {
            Finishers::Text(all, _) => Some(Finishers::Text(all, from_utf8(text).ok()?)),
            Finishers::Bytes(_) => Some(self),
            Finishers::Budgeted(all) => all.unbounded().over(text),
        }
    }

    /// What the finisher with this number says of the token at `start`. A length is a sound one.
    pub(crate) fn finish(self, number: usize, text: &[u8], start: usize) -> Finish {
        let (finish, rest) = match self {
            Finishers::Bytes(all) => (at(all, number)(at(text, start..)), None),
            Finishers::Text(all, whole) => match whole.get(start..text.len()) {
                Some(rest) => (at(all, number)(rest), Some(rest)),
                None => return Finish::Incomplete,
            },
            Finishers::Budgeted(all) => {
                return all.end(number, start).map(|end| end - start).into();
            }
        };
        let is_sound = |length| {
            (1..=text.len() - start).contains(&length)
                && rest.is_none_or(|rest| rest.is_char_boundary(length))
        };
        match finish {
            Finish::Length(length) if !is_sound(length) => Finish::Incomplete,
            _ => finish,
        }
    }

    /// The end of that token, if it has one.
    pub fn end(self, number: usize, text: &[u8], start: usize) -> Option<usize> {
        match self.finish(number, text, start) {
            Finish::Length(length) => Some(start + length),
            Finish::Incomplete | Finish::Wrong => None,
        }
    }

    /// Whether more text could change what that finisher says. One that ends with the text may
    /// have come to its closing, or have run out. So it is shown a few characters after that.
    pub(crate) fn is_open(self, number: usize, text: &[u8], start: usize) -> bool {
        let end = match self.finish(number, text, start) {
            Finish::Length(length) => start + length,
            refusal => return refusal == Finish::Incomplete,
        };
        let last = at(text, floor(text, end - 1).max(start)..);
        let takes = |more: &[u8]| {
            let mut longer = at(text, start..).to_vec();
            longer.extend_from_slice(more);
            let finishers = self.over(&longer);
            finishers.and_then(|all| all.end(number, &longer, 0)) != Some(end - start)
        };
        end == text.len() && [last, b"a", b"0", b" ", b"\n"].into_iter().any(takes)
    }
}
