//! The entries that describe modes, lexicals and the patterns' automaton.

use super::ids::{ByteSetId, GAPS, GapId, LexicalId, StateId};
use super::packed::{Field, packed};
use crate::TokenId;
use crate::encoding::word;

/// How many rows of shortcuts a [`Mode`] can name: 128 kB of them.
pub const MODE_ROWS: usize = 1 << 8;
/// How many classes of characters fit in a [`ClassRange`] beside a character's 21 bits.
pub const CLASSES: usize = 1 << 11;
/// What is added to a byte that starts no character, to give it a code that no character has.
pub const LONE_BYTES: u32 = 0xdc00;

packed! {
    /// The number that a parser's state gives the scanner.
    Mode: u32 {
        /// Its row of shortcuts, which many modes share.
        row: usize = MODE_ROWS.ilog2(),
        /// Where the table of modes holds its start state and its candidates.
        index: usize = 24;
    }
}

word!(for Mode, |word| Mode(word), |mode| mode.0);

impl Field for Mode {
    #[inline(always)]
    fn from_bits(bits: usize) -> Mode {
        Mode(bits as u32)
    }

    #[inline]
    fn to_bits(self) -> usize {
        self.0 as usize
    }
}

packed! {
    /// What is known of a token or a skip.
    Lexical: u64 {
        /// The state in which its pattern starts alone, or [`DEAD`](super::DEAD) for a literal.
        start: StateId = 32,
        /// The number of the user's function that says where it ends, if it has one.
        finisher: Option<usize> = 16,
        /// The gap that may precede the token, or that the skip belongs to.
        gap: GapId = GAPS.ilog2();
        /// Whether it is a candidate everywhere.
        reserved / set_reserved,
        /// Whether it fails to match directly before a word character.
        whole_word / set_whole_word,
        /// Whether it fails to match where a longer name does.
        yields_to_name / set_yields_to_name,
        /// Whether it would take any text, as the rest of a line does.
        catch_all / set_catch_all,
        /// Whether it is a quoted key, which matches each way in which JSON can spell it.
        quoted / set_quoted,
        /// Whether it is a caseless literal that matches only ASCII, so not the Kelvin sign for `k`.
        ascii_only / set_ascii_only,
        /// Whether the next token is a variant of the same one.
        has_variant / set_has_variant,
    }
}

packed! {
    /// Those candidates of a mixed mode that have one gap.
    Part: u64 {
        /// The mode for them alone.
        mode: Mode = 32,
        /// The one among them that stands for the end of the input.
        end: Option<TokenId> = 16,
        /// Their gap.
        gap: GapId = GAPS.ilog2();
        /// Whether this is a part, and not the padding after a mode's last one.
        exists / set_exists,
    }
}

packed! {
    /// The first number of a state's row. After it comes the next state for each class.
    StateHead: u32 {
        /// The best lexical whose pattern ends here, or [`StateHead::LOOKS_AHEAD`].
        accept: LexicalId = 16,
        /// The bytes on which the state leads to itself. Most states have [`ByteSetId::EMPTY`].
        run: ByteSetId = 16;
    }
}

impl StateHead {
    /// Says that the next character decides what is accepted. The state's row then goes on with
    /// the best lexical before each class, and before the text's end.
    pub const LOOKS_AHEAD: LexicalId = LexicalId(0xffff);
}

packed! {
    /// Characters beyond ASCII that share a class, up to the next range.
    ClassRange: u32 {
        /// Their class.
        class: usize = CLASSES.ilog2(),
        /// The first of them.
        first: usize = 21;
    }
}
