//! The lexer's static data, and the plain look-ups in it.

use crate::format::lexer::{CLASS_BITS, byte_set, lexical, mode, state};
use crate::format::word;

/// The tables of a lexer, as [`layout`](crate::format::lexer) describes them. Words are little-endian.
#[derive(Clone, Copy, Debug)]
pub struct LexerTables<'a> {
    /// How many tokens there are.
    pub tokens: usize,
    /// The words of each token and skip.
    pub lexicals: &'a [u8],
    /// The words of each mode. A mode is named by the index of its first word.
    pub modes: &'a [u8],
    /// The words of each state of the patterns' automaton.
    pub states: &'a [u8],
    /// The state in which the skips start together.
    pub skip_start: usize,
    /// The class of each ASCII character.
    pub ascii_classes: &'a [u8],
    /// A word for each range of other characters that share a class, rising.
    pub class_ranges: &'a [u8],
    /// The byte sets.
    pub byte_sets: &'a [u8],
    /// Ranges of the bytes that the most common kind of word goes on with: for each, its first
    /// byte and how many more it has. As constants, they let a word's end be found before its
    /// shortcut has been loaded.
    pub name_ranges: &'a [u8],
    /// The number of the byte set whose run is the digits and that is sure of all ASCII, or 0.
    pub digit_set: usize,
    /// The words of the sieves.
    pub sieves: &'a [u8],
    /// The leaves of the sieves.
    pub leaves: &'a [u8],
    /// The trie of the exact literals.
    pub exact: &'a [u8],
    /// The trie of the caseless literals, folded.
    pub caseless: &'a [u8],
    /// Pairs of words, rising: a character beyond ASCII, and what it folds to.
    pub folds: &'a [u8],
    /// The dictionary's slots, a power of two of them.
    pub slots: &'a [u8],
    /// The dictionary's displacements: two bytes for each slot.
    pub displacements: &'a [u8],
    /// The text of the dictionary's long literals.
    pub spellings: &'a [u8],
    /// What the dictionary's hash starts from.
    pub seed: usize,
}

/// The `N` bytes from `at` on, if there are that many.
#[inline(always)]
pub(super) fn chunk<const N: usize>(bytes: &[u8], at: usize) -> Option<&[u8; N]> {
    bytes.get(at..)?.first_chunk()
}

impl LexerTables<'_> {
    #[inline(always)]
    pub(super) fn lexical(&self, lexical: usize, field: usize) -> u32 {
        word(self.lexicals, lexical * lexical::WORDS + field)
    }

    #[inline(always)]
    pub(super) fn is_candidate(&self, mode: usize, token: usize) -> bool {
        word(self.modes, mode + mode::CANDIDATES + token / 32) >> (token % 32) & 1 != 0
    }

    #[inline(always)]
    pub(super) fn byte_set(&self, number: u32) -> &[u8; byte_set::BYTES] {
        &self.byte_sets.as_chunks().0[number as usize - 1]
    }

    /// The state after the character at `at`, and that character's end.
    #[inline(always)]
    pub(super) fn step(&self, from: usize, text: &str, at: usize) -> (usize, usize) {
        let (class, end) = match text.as_bytes().get(at) {
            None => return (state::DEAD, at),
            Some(&byte @ ..0x80) => (usize::from(self.ascii_classes[usize::from(byte)]), at + 1),
            Some(_) => self.class_beyond_ascii(text, at),
        };
        (word(self.states, from + state::NEXT + class) as usize, end)
    }

    #[inline(never)]
    fn class_beyond_ascii(&self, text: &str, at: usize) -> (usize, usize) {
        let character = text[at..].chars().next().unwrap_or(char::MAX);
        let ranges: &[[u8; 4]] = self.class_ranges.as_chunks().0;
        let started = ranges
            .partition_point(|&range| u32::from_le_bytes(range) >> CLASS_BITS <= character as u32);
        let class = u32::from_le_bytes(ranges[started - 1]) & ((1 << CLASS_BITS) - 1);
        (class as usize, at + character.len_utf8())
    }

    /// The form in which the caseless trie holds a character.
    pub(super) fn fold(&self, character: char) -> char {
        if character.is_ascii() {
            return character.to_ascii_lowercase();
        }
        let pairs: &[[u8; 8]] = self.folds.as_chunks().0;
        let found = pairs.binary_search_by_key(&(character as u32), |pair| word(pair, 0));
        let folded = found
            .ok()
            .and_then(|at| char::from_u32(word(&pairs[at], 1)));
        folded.unwrap_or(character)
    }
}
