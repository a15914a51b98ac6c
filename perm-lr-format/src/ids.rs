//! The numbers by which the tables know tokens, rules and states.

use crate::encoding::{Pool, TokenSet, word};

/// A token of the grammar.
///
/// One more number, [`Tables::unknown`](crate::rows::Tables::unknown), stands for input that is
/// none of them. No state has an action on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TokenId(pub usize);
word!(for TokenId, |word| TokenId(word as usize), |token| token.0 as u32);

impl TokenId {
    /// The end of the input.
    pub const END: TokenId = TokenId(0);
}

/// A column of the rows: that of white space, of a token or of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Column(pub usize);
word!(for Column, |word| Column(word as usize), |column| column.0 as u32);

impl Pool<'_> {
    /// Whether a set has a token.
    #[inline]
    pub fn contains(self, set: TokenSet, TokenId(token): TokenId) -> bool {
        let bits = self.list(set).nth(token / 32);
        bits.is_some_and(|bits| bits >> (token % 32) & 1 == 1)
    }
}

/// A state that looks at a token, known by where its row starts. One that can only reduce has no
/// row: the move into it reduces at once.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct State(pub(super) u32);
word!(for State, |word| State(word), |state| state.0);

/// What a token is to the structure of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenClass {
    /// Any other token.
    Plain,
    /// `(`, `[` or `{`, in a grammar that has its partner too.
    Opener,
    /// Such a partner.
    Closer,
    /// The end of the input. In a grammar with gaps, it has a token for each gap.
    End,
}

impl TokenClass {
    /// The class that the tables hold as `byte`.
    #[inline]
    pub fn decode(byte: u8) -> TokenClass {
        [Self::Opener, Self::Closer, Self::End]
            .into_iter()
            .find(|&class| class as u8 == byte)
            .unwrap_or(Self::Plain)
    }
}
