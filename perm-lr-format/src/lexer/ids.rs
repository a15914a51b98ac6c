//! The kinds of index that only the lexer knows.

use super::packed::Field;
use crate::TokenId;

/// Defines a kind of index that can be a field of an entry.
macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub usize);

        impl Field for $name {
            #[inline(always)]
            fn from_bits(bits: usize) -> Self {
                Self(bits)
            }

            #[inline]
            fn to_bits(self) -> usize {
                self.0
            }
        }
    };
}

id! {
    /// A token or a skip. The tokens come first and keep their numbers. Then one number is left
    /// out, which the parser uses for text that is no token, and then come the skips.
    LexicalId
}

impl LexicalId {
    /// Stands for "no match". It is the number of the end of the input, which no text matches.
    pub const NONE: LexicalId = LexicalId(TokenId::END.0);
}

impl From<TokenId> for LexicalId {
    /// The lexical of a token.
    #[inline(always)]
    fn from(token: TokenId) -> LexicalId {
        LexicalId(token.0)
    }
}

id! {
    /// A state of the patterns' automaton, by its place in the table of states.
    StateId
}

/// The state from which nothing matches.
pub const DEAD: StateId = StateId(0);

id! {
    /// A [`ByteSet`](super::ByteSet) of the tables.
    ByteSetId
}

impl ByteSetId {
    /// The set that passes nothing.
    pub const EMPTY: ByteSetId = ByteSetId(0);
    /// The set that passes the ASCII digits, and surely stops at all other ASCII.
    pub const DIGITS: ByteSetId = ByteSetId(1);
    /// How many sets a shortcut can name.
    pub const LIMIT: usize = 1 << 11;
}

/// How many gaps a grammar can have. A scan in a mixed mode keeps an offset for each.
pub const GAPS: usize = 1 << 4;
/// The number of the gap that holds the grammar's `skip` items.
pub const DEFAULT_GAP: usize = 0;

id! {
    /// A gap, by a number below [`GAPS`].
    GapId
}

/// A set of gaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GapSet(u32);

impl GapSet {
    /// No gap.
    pub const EMPTY: GapSet = GapSet(0);
    /// Every gap.
    pub const ALL: GapSet = GapSet(u32::MAX);

    /// The set of `gap` alone.
    #[inline(always)]
    pub fn of(gap: GapId) -> GapSet {
        GapSet(1 << gap.0)
    }

    /// Whether `gap` is in the set.
    #[inline(always)]
    pub fn contains(self, gap: GapId) -> bool {
        self.0 >> gap.0 & 1 != 0
    }

    /// Adds `gap` to the set.
    #[inline(always)]
    pub fn insert(&mut self, gap: GapId) {
        self.0 |= 1 << gap.0;
    }

    /// Takes `gap` out of the set.
    #[inline(always)]
    pub fn remove(&mut self, gap: GapId) {
        self.0 &= !(1 << gap.0);
    }
}
