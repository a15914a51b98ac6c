//! The two kinds of input, `str` and `[u8]`.
//!
//! All but the finishers and the tokens' values work on bytes, so nothing is compiled twice.

use core::ops::Range;
use core::str::from_utf8;

use crate::format::at;
use crate::format::text::floor;

/// What a text may start with to say that it is UTF-8.
pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// A user's function that gets the input from a token's start, and returns the token's length.
pub type Finisher<I = str> = fn(&I) -> Option<usize>;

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

    /// The end of the token at `start`, by the finisher with this number, if it gives a sound one.
    pub fn end(self, number: usize, text: &[u8], start: usize) -> Option<usize> {
        let length = match self {
            Finishers::Bytes(all) => at(all, number)(at(text, start..)),
            Finishers::Text(all, whole) => {
                let rest = whole.get(start..text.len())?;
                at(all, number)(rest).filter(|&length| rest.is_char_boundary(length))
            }
            Finishers::Budgeted(all) => return all.end(number, start),
        }?;
        (length > 0 && length <= text.len() - start).then(|| start + length)
    }

    /// Whether more text could change what that finisher says. One that ends with the text may
    /// have come to its closing, or have run out. So it is shown a few characters after that.
    pub(crate) fn is_open(self, number: usize, text: &[u8], start: usize) -> bool {
        let Some(end) = self.end(number, text, start) else {
            return true;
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
