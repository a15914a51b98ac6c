//! The parser's tables. [`layout`](crate::layout) says what their words mean.

use crate::layout::{fold, move_word, reduction, row, short};

pub use crate::format::word;

/// What the driver runs on. Each array holds little-endian 32-bit words.
#[derive(Clone, Copy, Debug)]
pub struct Tables<'a> {
    /// A dense row for each state that looks at a token.
    pub action: &'a [u8],
    /// For each byte, in 16 bits, the column of the token or white space that it can be alone.
    pub columns: &'a [u8],
    /// Where each state goes after a rule.
    pub goto: &'a [u8],
    /// The records of reductions.
    pub reductions: &'a [u8],
    /// The records of short folds.
    pub shorts: &'a [u8],
    /// The records of other folds, and their steps.
    pub folds: &'a [u8],
    /// Sets of flags, each of as many 64-bit words as a stack entry has.
    pub masks: &'a [u8],
    /// The records for walking back through framed arms.
    pub backs: &'a [u8],
    /// The first state of each entry.
    pub starts: &'a [u8],
    /// The number of tokens, with the end of the input.
    pub tokens: usize,
    /// Not zero if every state passes over all bytes of the column for white space.
    pub blank_everywhere: usize,
    /// The deepest nesting accepted.
    pub max_depth: usize,
}

/// A state of the automaton, as code that has no need for speed sees it.
///
/// A state that can only reduce has no row; it is known by its reduction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct State(u32);

/// What a state does on a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decision {
    /// Takes the token.
    Shift(State),
    /// Reduces by the arm with this number.
    Reduce(usize),
    /// Ends the parse.
    Accept,
    /// Rejects the token.
    Error,
}

impl<'a> Tables<'a> {
    /// The first state for an entry rule.
    pub fn start(&self, entry: usize) -> State {
        State(word(self.starts, entry) << move_word::PAYLOAD | move_word::SHIFT)
    }

    /// What `state` does on `token`. Masks are not consulted.
    pub fn decide(&self, state: State, token: usize) -> Decision {
        let action = match state.0 & move_word::KIND {
            move_word::SHIFT => word(self.action, payload(state.0) + row::TOKENS + token),
            _ => state.0,
        };
        let arm = |reduce: u32| word(self.reduction(reduce), reduction::ARM) as usize;
        match action & move_word::KIND {
            move_word::ERROR => Decision::Error,
            move_word::ACCEPT => Decision::Accept,
            move_word::REDUCE => Decision::Reduce(arm(action)),
            move_word::FOLD => Decision::Reduce(arm(self.after_fold(action))),
            _ => Decision::Shift(self.target(action)),
        }
    }

    /// Where `state` goes after `rule`. The state must have predicted that rule.
    pub fn after(&self, state: State, rule: usize) -> State {
        self.target(self.goto_word(payload(state.0), rule as u32))
    }

    #[inline(always)]
    pub(crate) fn goto_word(&self, state: usize, rule: u32) -> u32 {
        let start = word(self.action, state + row::GOTO);
        word(self.goto, start.wrapping_add(rule) as usize)
    }

    /// The columns in a row of the action table.
    #[inline(always)]
    pub(crate) fn width(&self) -> usize {
        row::TOKENS + self.tokens + 1
    }

    #[inline(always)]
    pub(crate) fn column(&self, byte: u8) -> usize {
        usize::from(u16::from_le_bytes(
            self.columns.as_chunks().0[usize::from(byte)],
        ))
    }

    #[inline(always)]
    pub(crate) fn reduction(&self, action: u32) -> &'a [u8; reduction::SIZE * 4] {
        &self.reductions.as_chunks().0[payload(action)]
    }

    #[inline(always)]
    pub(crate) fn short(&self, action: u32) -> &'a [u8; short::SIZE * 4] {
        &self.shorts.as_chunks().0[payload(action)]
    }

    fn after_fold(&self, action: u32) -> u32 {
        word(self.folds, payload(action) + fold::THEN)
    }

    fn target(&self, action: u32) -> State {
        let bare = action >> move_word::PAYLOAD << move_word::PAYLOAD;
        State(match action & move_word::KIND {
            move_word::SHIFT_REDUCE => bare | move_word::REDUCE,
            move_word::SHIFT_FOLD | move_word::SHIFT_BACK => self.after_fold(action),
            move_word::OPEN | move_word::STORE | move_word::SHORT => {
                word(self.short(action), short::THEN)
            }
            _ => bare | move_word::SHIFT,
        })
    }
}

#[inline(always)]
pub(crate) fn payload(action: u32) -> usize {
    (action >> move_word::PAYLOAD) as usize
}
