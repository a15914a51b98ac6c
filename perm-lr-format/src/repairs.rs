//! What a search for a repair needs to know of a grammar.

use crate::moves::{Role, State};
use crate::{TokenId, Word, word};

/// What is added to a distance for a step that cannot be the way out: into an element that may as
/// well stay away, or round a left recursion once more.
pub const WRONG_WAY: u32 = 1 << 10;

/// What a search for a repair goes by.
#[derive(Clone, Copy)]
pub struct Repairs<'a> {
    /// The text of each token that is a literal. That of any other is empty.
    pub literals: &'static [&'static str],
    /// Three words each, sorted: a state, a token that it shifts, and how far that token is from
    /// the end of the state's arms. Tokens that never lead there soonest are left out.
    pub distances: &'a [u8],
}

impl Repairs<'_> {
    /// The text of `token`, if that is a literal.
    #[inline]
    pub fn literal(&self, token: TokenId) -> Option<&'static str> {
        (self.literals.get(token.0).copied()).filter(|text| !text.is_empty())
    }

    /// Whether a token to which a move gives `role` is a literal that separates or closes.
    /// The moves do not know a separator that has a rule of its own, or that may also trail its list.
    #[inline]
    pub fn role(&self, token: TokenId, role: Role) -> Role {
        match self.literal(token) {
            Some("," | ";") => Role::Separator,
            Some(_) if role >= Role::Separator => role,
            _ => Role::Plain,
        }
    }

    /// How far `token` is from the end of the arms of `state`, if it can lead there soonest.
    #[inline]
    pub fn distance(&self, state: State, token: TokenId) -> Option<u32> {
        let all = self.distances.as_chunks::<12>().0;
        let key = (state.to_word(), token.to_word());
        let found = all.binary_search_by_key(&key, |entry| (word(entry, 0), word(entry, 1)));
        Some(word(&all[found.ok()?], 2))
    }
}
