//! What a message says beyond the error's kind.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Remarks {
    /// Whether `found` describes a user's token, where otherwise it is text to be quoted.
    pub(crate) found_is_name: bool,
    /// Whether one of the missing elements would be enough, as in a phrase with `!`.
    pub(crate) any_would_do: bool,
    /// The expected tokens to name first, if not all can be.
    pub(crate) foremost: Vec<&'static str>,
    /// What the message calls the missing elements, or the repeated one.
    pub(crate) elements: Vec<String>,
    /// The text of a duplicate, and that of the first occurrence if it says something else.
    pub(crate) again: Option<String>,
    pub(crate) before: Option<String>,
    pub(crate) hint: Option<Hint>,
    pub(crate) tag: Option<LaterTag>,
}

/// The tag that has picked the arm which an error is in, and comes after that error.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct LaterTag {
    pub(crate) text: Option<String>,
    pub(crate) span: Range<usize>,
    pub(crate) place: Option<(usize, usize)>,
}

/// Why something is wrong that looks right. A `token` may also be a skip.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Hint {
    /// The token starts here, but cannot go on with `character`, or the input ends in it.
    Broken {
        token: &'static str,
        character: Option<String>,
        span: Range<usize>,
        place: (usize, usize),
    },
    /// The token starts here with `opening`, but its finisher refuses it.
    Unfinished {
        token: &'static str,
        opening: String,
    },
    /// A skip opens at an earlier place and never ends, so its opening was read as tokens.
    Unclosed {
        name: &'static str,
        span: Range<usize>,
        place: (usize, usize),
    },
    /// A catch-all has taken `word`, which nearly spells the missing element `meant`.
    Misspelt {
        word: String,
        meant: &'static str,
        span: Range<usize>,
        place: (usize, usize),
    },
    /// The element may come this many times.
    AtMost(usize),
    /// It is a separator, but its phrase has all its elements.
    Full(Option<Sequel>),
}

/// What comes after the unexpected token.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Sequel {
    Text(String),
    Token(&'static str),
}
