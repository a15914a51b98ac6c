//! How the lexer's tables are laid out. The core writes what these constants describe.
//!
//! Tokens and skips are numbered together, as *lexicals*: first the tokens, then one number that
//! stands for "nothing matches", then the skips. No text matches token 0, the end of the input,
//! so inside the tables 0 means "none".

/// The words of a mode.
pub mod mode {
    /// One [`shortcut`](super::shortcut) for each ASCII first byte.
    pub const SHORTCUTS: usize = 0;
    /// The state in which the mode's patterns start.
    pub const START: usize = 128;
    /// One bit for each token: whether it is a candidate.
    pub const CANDIDATES: usize = 129;
}

/// The words of a lexical.
pub mod lexical {
    /// [`RESERVED`] and [`WHOLE_WORD`].
    pub const FLAGS: usize = 0;
    /// The state in which its pattern starts alone.
    pub const START: usize = 1;
    /// The number of its finisher plus one, or 0.
    pub const FINISHER: usize = 2;
    /// How many words there are.
    pub const WORDS: usize = 3;

    /// It is a candidate everywhere.
    pub const RESERVED: u32 = 1;
    /// It does not match directly before a word character.
    pub const WHOLE_WORD: u32 = 2;
    /// It would take any text, as the rest of a line does.
    pub const CATCH_ALL: u32 = 4;
}

/// The words of a state, which is named by the index of its first word.
pub mod state {
    /// The state from which nothing matches.
    pub const DEAD: usize = 0;

    /// The best lexical whose pattern ends here.
    pub const ACCEPT: usize = 0;
    /// The [`byte_set`](super::byte_set) on which the state stays as it is, or [`DIGITS`], or 0.
    pub const RUN: usize = 1;
    /// The next state for each class of characters.
    pub const NEXT: usize = 2;

    /// In place of a byte set: the ASCII digits.
    pub const DIGITS: u32 = u32::MAX;
}

/// An entry of the range table is a range's first character above this many bits of class.
pub const CLASS_BITS: u32 = 11;

/// A table that says of each byte how it bears on a run. Sets are numbered from 1.
pub mod byte_set {
    /// The size of a set.
    pub const BYTES: usize = 256;
    /// The byte ends the run.
    pub const STOP: u8 = 1;
    /// After a run, the byte calls for the full search.
    pub const UNSURE: u8 = 2;
}

/// The bytes of a node in a trie of literals.
///
/// A trie that is not empty starts with one word for each first byte: its node's offset, or 0.
pub mod node {
    /// Two bytes: the token that ends here.
    pub const TOKEN: usize = 0;
    /// How many children there are.
    pub const COUNT: usize = 2;
    /// The byte of each child, then the offset of each but the first, which comes right after.
    pub const CHILDREN: usize = 3;
}

/// What a first byte says about the token: a kind, flags, a byte set and a token in one word.
pub mod shortcut {
    /// The bits of the kind.
    pub const KIND: u32 = 7;
    /// The byte is the token.
    pub const SINGLE: u32 = 0;
    /// The byte is skipped, and so are any spaces after it.
    pub const BLANK: u32 = 1;
    /// The byte is [`QUOTE`]. Plain text up to the next one is a literal, or else the token.
    pub const QUOTED: u32 = 2;
    /// The run over the set is a literal, or else the token.
    pub const WORD: u32 = 3;
    /// The byte is the token, unless the set is unsure of the next one.
    pub const PEEK: u32 = 4;
    /// Only patterns start so. The bits from [`SET_SHIFT`] up are the state after the byte.
    pub const PATTERN: u32 = 5;
    /// As [`WORD`], and the name ranges hold only bytes of the run.
    pub const NAME: u32 = 6;
    /// Nothing is known.
    pub const SEARCH: u32 = 7;

    /// The quote that has a shortcut.
    pub const QUOTE: u8 = b'"';
    /// How many name ranges there are.
    pub const NAME_RANGES: usize = 5;

    /// Some exact literal starts with the byte.
    pub const EXACT: u32 = 8;
    /// Some caseless literal starts with the byte.
    pub const CASELESS: u32 = 16;

    /// In place of a kind and its flags: the bits from [`SET_SHIFT`] up are a [`sieve`](super::sieve).
    pub const SIEVE: u32 = SEARCH | EXACT;

    /// Where the number of the byte set starts.
    pub const SET_SHIFT: u32 = 5;
    /// The highest number of a byte set.
    pub const MAX_SET: u32 = 0x7ff;
    /// Where the token starts.
    pub const TOKEN_SHIFT: u32 = 16;
}

/// A sieve is two words, and then nodes of [`FAN`](sieve::FAN) steps.
///
/// A step has an offset in the window and a node's index, or else [`LEAF`](sieve::LEAF), a
/// literal's length and a leaf's index. A leaf is the literal's text, then the bits that count.
pub mod sieve {
    /// The shortcut to take if the sieve finds nothing.
    pub const OTHERWISE: usize = 0;
    /// The first step.
    pub const FIRST: usize = 1;

    /// How many bytes of the input are looked at.
    pub const WINDOW: usize = 32;
    /// How many steps a node has. A byte's low bits choose, which its letter case leaves alone.
    pub const FAN: usize = 32;
    /// Set in a step that leads to a leaf.
    pub const LEAF: usize = 32;
    /// Where a step's index starts.
    pub const INDEX_SHIFT: usize = 6;

    /// The longest literal in a leaf.
    pub const LONGEST: usize = 28;
    /// Two bytes of a leaf: the token.
    pub const TOKEN: usize = LONGEST;
    /// Two bytes of a leaf: the byte set that is unsure of what could make a longer match.
    pub const AFTER: usize = LONGEST + 2;
    /// The size of a leaf.
    pub const LEAF_BYTES: usize = 2 * WINDOW;
}

/// The bytes of a slot in the dictionary of literals.
pub mod slot {
    /// Eight bytes: the key's head.
    pub const HEAD: usize = 0;
    /// Eight bytes: the key's tail.
    pub const TAIL: usize = 8;
    /// Two bytes: the key's shape.
    pub const SHAPE: usize = 16;
    /// Two bytes: the token.
    pub const TOKEN: usize = 18;
    /// Four bytes: where the literal stands in the spellings, if head and tail do not cover it.
    pub const SPELLING: usize = 20;
    /// The size of a slot.
    pub const BYTES: usize = 24;
}
