//! The tables by which the runtime finds the end of a run of bytes.

use perm_lr_format::lexer::{ByteSetId, Effect};

use super::ascii::{Ascii, DIGITS, has};
use crate::collections::Interner;

/// What each byte does to a run. All ASCII bytes that are not named here surely stop it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ByteSet {
    /// The bytes that it goes on over.
    pub(super) passes: Ascii,
    /// The bytes before which only the full search can tell where the token ends.
    pub(super) unsure: Ascii,
    /// What the bytes beyond ASCII do.
    pub(super) wide: Effect,
}

impl ByteSet {
    /// The set for a word, which is unsure of all bytes beyond ASCII.
    pub(super) fn of_word(passes: Ascii, unsure: Ascii) -> ByteSet {
        let wide = Effect::Unsure;
        ByteSet {
            passes,
            unsure,
            wide,
        }
    }

    /// The set for a state that leads to itself on `passes`, and perhaps on all beyond ASCII.
    pub(super) fn of_loop(passes: Ascii, passes_wide: bool) -> ByteSet {
        let mut set = ByteSet::of_word(passes, 0);
        if passes_wide {
            set.wide = Effect::Passes;
        }
        set
    }

    /// The table that the runtime reads.
    pub fn table(&self) -> [u8; 256] {
        let mut table = [self.wide as u8; 256];
        for byte in 0..0x80 {
            let effect = if has(self.passes, byte) {
                Effect::Passes
            } else if has(self.unsure, byte) {
                Effect::Unsure
            } else {
                Effect::Stops
            };
            table[usize::from(byte)] = effect as u8;
        }
        table
    }
}

/// The distinct sets of a lexer.
pub(super) struct ByteSets(Interner<ByteSet>);

impl ByteSets {
    /// Starts with [`ByteSetId::EMPTY`] and [`ByteSetId::DIGITS`].
    pub(super) fn new() -> ByteSets {
        let mut sets = Interner::default();
        sets.intern(ByteSet::of_word(0, 0));
        sets.intern(ByteSet::of_word(DIGITS, 0));
        ByteSets(sets)
    }

    /// The id of `set`, unless the tables have no room for it. Sets only add speed.
    pub(super) fn id(&mut self, set: ByteSet) -> Option<ByteSetId> {
        match self.0.len() < ByteSetId::LIMIT {
            true => Some(ByteSetId(self.0.intern(set))),
            false => self.0.number(&set).map(ByteSetId),
        }
    }

    /// The sets, by their ids.
    pub(super) fn all(&self) -> &[ByteSet] {
        &self.0
    }
}
