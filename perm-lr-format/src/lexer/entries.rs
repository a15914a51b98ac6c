//! The entries that describe modes, lexicals and the patterns' automaton.

use super::packed::packed;

/// How many rows of shortcuts a [`Mode`] can name: 128 kB of them.
pub const MODE_ROWS: usize = 1 << 8;
/// How many classes of characters fit in a word beside a character's 21 bits.
pub const CLASSES: usize = 1 << 11;
/// What is added to a byte that starts no character, to give it a code that no character has.
pub const LONE_BYTES: u32 = 0xdc00;
/// How many gaps a [`Lexical`] can name. A scan in a mixed mode keeps an offset for each.
pub const GAPS: usize = 1 << 4;
/// The gap of the grammar's `skip` items.
pub const DEFAULT_GAP: usize = 0;
/// The state from which nothing matches.
pub const DEAD: usize = 0;

packed! {
    /// The number that a parser's state gives the scanner. Many modes share their shortcuts.
    Mode: u32 {
        /// Which row of shortcuts it has.
        row: MODE_ROWS.ilog2(),
        /// Which start state and candidates it has.
        index: 24;
    }
}

packed! {
    /// A token or a skip.
    Lexical: u64 {
        /// The state in which its pattern starts alone; [`DEAD`] for a literal.
        start: 32,
        /// The number of its finisher plus one, or 0.
        finisher: 16,
        /// The gap that may precede the token, or that the skip belongs to.
        gap: GAPS.ilog2();
        /// It is a candidate everywhere.
        reserved,
        /// It does not match directly before a word character.
        whole_word,
        /// It would take any text, as the rest of a line does.
        catch_all,
        /// It is a quoted key, which matches each way in which JSON can spell it.
        quoted,
        /// It does not match where a `#[word]` token matches more.
        word,
        /// The next token is the same but for its gap, or for what may follow it.
        has_variant,
    }
}

packed! {
    /// The candidates of a mixed mode that have one gap.
    Part: u64 {
        /// The mode for them alone.
        mode: 32,
        /// Their token for the end of the input, or else the number of tokens.
        end: 16,
        /// Their gap.
        gap: GAPS.ilog2();
        /// It is no mere filling.
        exists,
    }
}

packed! {
    /// The first word of a state, whose index names the state. The next state for each class of
    /// characters follows.
    State: u32 {
        /// The best lexical whose pattern ends here. The number of tokens means that the next
        /// character decides: the state then goes on with the best for each class, and for the end.
        accept: 16,
        /// The byte set on whose run the state stays as it is. Most have [`ByteSet::EMPTY`].
        run: 16;
    }
}

packed! {
    /// Characters beyond ASCII that share a class, up to the next range.
    ClassRange: u32 {
        /// Their class.
        class: CLASSES.ilog2(),
        /// The first of them.
        first: 21;
    }
}

/// How each byte bears on a run: it goes on, it stops, or it stops and more might match.
#[derive(Clone, Copy)]
pub struct ByteSet<'a>(pub(super) &'a [u8; 256]);

impl ByteSet<'_> {
    /// The number of the set that passes nothing.
    pub const EMPTY: usize = 0;
    /// The number of the set that passes the ASCII digits, and is sure of all other ASCII.
    pub const DIGITS: usize = 1;
    /// How many sets a shortcut can name.
    pub const MOST: usize = 1 << 11;

    /// The table's entry for one byte.
    pub fn encode(passes: bool, unsure: bool) -> u8 {
        if passes { 0 } else { 1 + u8::from(unsure) }
    }

    /// Whether the run goes on over `byte`.
    #[inline(always)]
    pub fn passes(self, byte: u8) -> bool {
        self.0[usize::from(byte)] == 0
    }

    /// Whether `byte` stops the run, and no longer match can come of it.
    #[inline(always)]
    pub fn surely_stops(self, byte: u8) -> bool {
        self.0[usize::from(byte)] == 1
    }
}
