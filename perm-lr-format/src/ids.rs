//! The numbers by which the tables know tokens and rules.

use crate::Record;
use crate::encoding::word;
use crate::rows::Header;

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

    /// The column that holds the actions on this token.
    #[inline(always)]
    pub fn column(self) -> Column {
        Column(Column::FIRST_TOKEN.0 + self.0)
    }
}

/// A column of the rows: that of white space, of a token or of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Column(pub usize);
word!(for Column, |word| Column(word as usize), |column| column.0 as u32);

impl Column {
    /// The column for white space. Before it in a dense row stands the [`Header`].
    pub const BLANK: Column = Column(Header::WORDS);
    /// The column of the first token. The unknown token follows the last, and then come the rules.
    pub const FIRST_TOKEN: Column = Column(Column::BLANK.0 + 1);

    /// The token of a column that is known to be a token's.
    #[inline(always)]
    pub fn token(self) -> TokenId {
        TokenId(self.0.wrapping_sub(Column::FIRST_TOKEN.0))
    }
}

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
