//! What a token's first byte says about it.

use super::ids::{ByteSetId, LexicalId, StateId};
use super::packed::{Field, packed};
use crate::TokenId;

/// The quote that has a shortcut.
pub const QUOTE: u8 = b'"';
/// How many [word ranges](super::LexerTables::word_ranges) there are: enough for `[a-zA-Z0-9_]`
/// and one more.
pub const WORD_RANGES: usize = 5;

/// The cheapest way to the winner, for a mode and a first byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shortcut {
    /// The byte is this token.
    Single(TokenId),
    /// The byte is skipped, and so are any spaces after it.
    Blank,
    /// The byte is [`QUOTE`], and the token ends at the next one if the text between is plain.
    Quoted(Word),
    /// The token ends where the word's set surely stops.
    Word(Word),
    /// Only patterns start with the byte, and this is their state after it.
    Pattern(StateId),
    /// Nothing is known, so it takes the full search.
    Search,
}

impl Shortcut {
    const TAG_BITS: u32 = 3;

    /// The shortcut as a table holds it.
    pub fn encode(self) -> u32 {
        let (tag, payload) = match self {
            Shortcut::Single(token) => (0, token.0 as u32),
            Shortcut::Blank => (1, 0),
            Shortcut::Quoted(word) => (2, word.0),
            Shortcut::Word(word) => (3, word.0),
            Shortcut::Pattern(state) => (4, state.0 as u32),
            Shortcut::Search => (5, 0),
        };
        payload << Self::TAG_BITS | tag
    }

    /// The reverse of [`Self::encode`].
    #[inline(always)]
    pub fn decode(bits: u32) -> Shortcut {
        let payload = bits >> Self::TAG_BITS;
        match bits % (1 << Self::TAG_BITS) {
            0 => Shortcut::Single(TokenId(payload as usize)),
            1 => Shortcut::Blank,
            2 => Shortcut::Quoted(Word(payload)),
            3 => Shortcut::Word(Word(payload)),
            4 => Shortcut::Pattern(StateId(payload as usize)),
            _ => Shortcut::Search,
        }
    }
}

packed! {
    /// A stretch of text whose end is found first, and which may then be looked up in the
    /// [dictionary](super::dictionary): a keyword, a name, a number, an operator or a string.
    Word: u32 {
        /// The byte set that finds the end, unless a quote does.
        set: ByteSetId = ByteSetId::LIMIT.ilog2(),
        /// What the text is if it is no candidate literal.
        otherwise: LexicalId = 14;
        /// Whether the set passes all bytes of the word ranges.
        passes_ranges / set_passes_ranges,
        /// Whether the text may be an exact literal.
        exact / set_exact,
        /// Whether the text may be a caseless literal.
        caseless / set_caseless,
    }
}
