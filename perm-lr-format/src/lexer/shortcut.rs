//! What a token's first byte says about it.

use super::entries::ByteSet;
use super::packed::{long, packed};

/// The quote that has a shortcut.
pub const QUOTE: u8 = b'"';
/// How many name ranges there are: enough for `[a-zA-Z0-9_]` and one more.
pub const NAME_RANGES: usize = 5;
/// How many bytes of the input a decision tree sees: two vector registers.
pub const WINDOW: usize = 32;

/// The cheapest way to the winner, for a mode and a first byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shortcut {
    /// The byte is this token.
    Single(usize),
    /// The byte is skipped, and so are any spaces after it.
    Blank,
    /// The byte is [`QUOTE`], and the token ends at the next one if the text between is plain.
    Quoted(Word),
    /// The token ends where its set surely stops.
    Word(Word),
    /// Only patterns start so, and this is their state after the byte.
    Pattern(usize),
    /// Try the decision tree that starts with this step.
    Tree(Step),
    /// Nothing is known.
    Search,
}

impl Shortcut {
    /// Three bits for a jump table. A tree has a fourth, since a branch of its own is guessed better.
    const TAG_BITS: u32 = 4;

    /// The shortcut as a table holds it.
    pub fn encode(self) -> u32 {
        let (tag, payload) = match self {
            Shortcut::Single(token) => (0, token as u32),
            Shortcut::Blank => (1, 0),
            Shortcut::Quoted(word) => (2, word.0),
            Shortcut::Word(word) => (3, word.0),
            Shortcut::Pattern(state) => (4, state as u32),
            Shortcut::Search => (5, 0),
            Shortcut::Tree(root) => (8, root.0),
        };
        payload << Self::TAG_BITS | tag
    }

    /// The reverse of [`Self::encode`].
    #[inline(always)]
    pub fn decode(bits: u32) -> Shortcut {
        let payload = bits >> Self::TAG_BITS;
        match bits & 7 {
            _ if bits & 8 != 0 => Shortcut::Tree(Step(payload)),
            0 => Shortcut::Single(payload as usize),
            1 => Shortcut::Blank,
            2 => Shortcut::Quoted(Word(payload)),
            3 => Shortcut::Word(Word(payload)),
            4 => Shortcut::Pattern(payload as usize),
            _ => Shortcut::Search,
        }
    }
}

packed! {
    /// A stretch of text whose end is found first, and which may then be looked up.
    Word: u32 {
        /// The byte set that finds the end, unless a quote does.
        set: ByteSet::MOST.ilog2(),
        /// The token if the text is no candidate literal.
        token: 14;
        /// The set passes all bytes of the name ranges.
        name,
        /// Some exact literal starts with the byte.
        exact,
        /// Some caseless literal starts with the byte.
        caseless,
    }
}

packed! {
    /// An edge of a decision tree, which narrows literals down to one by a few of their bytes.
    Step: u32 {
        /// The byte of the window that the node branches on, or the length of the leaf's literal.
        offset: WINDOW.ilog2(),
        /// The number of the node or leaf.
        index: Step::MOST.ilog2(),
        /// In a tree's first step: the number of the shortcut to take if the tree finds nothing.
        fallback: Step::MOST.ilog2();
        /// Whether it leads to a leaf.
        leaf,
    }
}

impl Step {
    /// How many steps a node has. A byte's low bits choose, which its letter case leaves alone.
    pub const FAN: usize = 32;
    /// How many nodes, leaves or fallbacks can be named within a shortcut.
    pub const MOST: usize = 1 << 11;
}

/// The one literal that a decision tree leaves: a window of text, and one of the bits that count.
/// The text's last four bytes never count, and hold the token and a byte set.
pub struct Leaf<'a>(pub(super) &'a [u8; 2 * WINDOW]);

impl Leaf<'_> {
    /// The longest literal that fits.
    pub const LONGEST: usize = WINDOW - 4;

    /// The leaf for ASCII `text`. It wins where the byte set `after` surely stops at its end.
    pub fn encode(text: &[u8], caseless: bool, token: usize, after: usize) -> [u8; 2 * WINDOW] {
        let mut leaf = [0; 2 * WINDOW];
        for (at, &byte) in text.iter().enumerate() {
            let case = u8::from(caseless && byte.is_ascii_alphabetic()) * (b'a' ^ b'A');
            (leaf[at], leaf[WINDOW + at]) = (byte, !case);
        }
        let numbers = [token, after].map(|number| (number as u16).to_le_bytes());
        leaf[Self::LONGEST..WINDOW].copy_from_slice(numbers.as_flattened());
        leaf
    }

    /// The token, and the byte set for what follows it.
    #[inline(always)]
    pub fn numbers(&self) -> [usize; 2] {
        let number = |at: usize| u16::from_le_bytes([self.0[at], self.0[at + 1]]).into();
        [number(Self::LONGEST), number(Self::LONGEST + 2)]
    }

    /// Whether `window` starts with the literal. No branch depends on the bytes.
    #[inline(always)]
    pub fn starts(&self, window: &[u8; WINDOW]) -> bool {
        let wrong = |at| (long(window, at) ^ long(self.0, at)) & long(self.0, WINDOW / 8 + at);
        wrong(0) | wrong(1) | wrong(2) | wrong(3) == 0
    }
}
