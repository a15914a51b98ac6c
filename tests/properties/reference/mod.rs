//! What the parsers are measured against. It takes only the grammar's data types from the core.

pub mod brute;
pub mod expansion;
pub mod lexer;
pub mod textbook;
pub mod tree;

use perm_lr_core::grammar::ids::TokenId;

/// A set of tokens, a bit for each.
pub type Tokens = u128;

pub fn only(token: TokenId) -> Tokens {
    1 << token.index()
}

pub fn members(set: Tokens) -> impl Iterator<Item = TokenId> {
    let indices = 0..Tokens::BITS - set.leading_zeros();
    indices
        .filter(move |index| set >> index & 1 == 1)
        .map(TokenId)
}
