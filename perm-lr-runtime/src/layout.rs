//! The numbers that the core writes into the parser's tables and the driver reads.

/// An entry of the action or goto table: a kind, two flags and a payload.
pub mod move_word {
    /// The bits that hold the kind.
    pub const KIND: u32 = 15;
    /// Set where the move opens one more level of nesting.
    pub const NESTS: u32 = 16;
    /// Set where each byte of this column is, in this state, the whole token: no lexer is needed.
    pub const DIRECT: u32 = 32;
    /// How far the payload is shifted.
    pub const PAYLOAD: u32 = 6;

    /// No action.
    pub const ERROR: u32 = 0;
    /// Passes over white space. Only in the column [`BLANK`](super::row::BLANK).
    pub const BLANK: u32 = 1;
    /// Ends the parse.
    pub const ACCEPT: u32 = 2;
    /// Does the reduction in the payload.
    pub const REDUCE: u32 = 3;
    /// Does the fold in the payload, which ends in a reduction.
    pub const FOLD: u32 = 4;

    /// Set in each kind that takes the symbol.
    pub const TAKES: u32 = 8;
    /// Pushes the symbol, and goes to the state in the payload.
    pub const SHIFT: u32 = TAKES;
    /// Does the reduction in the payload, with the symbol as its last. Nothing is pushed.
    pub const SHIFT_REDUCE: u32 = TAKES + REDUCE;
    /// Moves on in a framed arm, to the state in the payload. Nothing is pushed.
    pub const ADVANCE: u32 = TAKES + 2;
    /// Does the short fold in the payload, which starts a framed arm.
    pub const OPEN: u32 = TAKES + 1;
    /// Does the short fold in the payload, which moves only this symbol and ends nothing.
    pub const STORE: u32 = TAKES + 4;
    /// Does any other short fold.
    pub const SHORT: u32 = TAKES + 6;
    /// Pushes the symbol, then does the fold in the payload.
    pub const SHIFT_FOLD: u32 = TAKES + 5;
    /// Pops the detour in the payload if the stack ends in it, and else is a `SHIFT`.
    pub const SHIFT_BACK: u32 = TAKES + 7;
}

/// The columns of the action table. A state is known by the offset of its row.
pub mod row {
    /// The lexer's mode for the state's candidates.
    pub const MODE: usize = 0;
    /// Where the state's row of the goto table starts. Those rows overlap, so it may wrap.
    pub const GOTO: usize = 1;
    /// The action on white space.
    pub const BLANK: usize = 2;
    /// The first token's action. One column past the last token is always an error.
    pub const TOKENS: usize = 3;
}

/// A reduction's record.
pub mod reduction {
    /// The rule that it yields; [`NONE`](super::NONE) if the arm starts with that same rule, so
    /// that the first entry and the state after it can stay.
    pub const RULE: usize = 0;
    /// The stack entries that it pops.
    pub const LENGTH: usize = 1;
    /// Its routine, or [`NONE`](super::NONE).
    pub const ROUTINE: usize = 2;
    /// Its arm.
    pub const ARM: usize = 3;
    /// The words in a record.
    pub const SIZE: usize = 4;
}

/// The record of a short fold: one with at most one routine, and flags in one word of the mask.
/// Nearly all folds are short, and need no loop over steps.
pub mod short {
    /// What comes next: a `SHIFT` word for the state to go to, or a `REDUCE` word.
    pub const THEN: usize = 0;
    /// The `Open` or `Store` routine, or [`NONE`](super::NONE). It stores the first symbol.
    pub const ROUTINE: usize = 1;
    /// 1 if that symbol has a value, else 0.
    pub const VALUES: usize = 2;
    /// The word of the mask that it sets flags in.
    pub const WORD: usize = 3;
    /// Two words: the flags to set.
    pub const SET: usize = 4;
    /// Two words: those among them whose being set already is a duplicate.
    pub const ONCE: usize = 6;
    /// The stack entries that it moves before the symbol at hand.
    pub const ENTRIES: usize = 8;
    /// The mask of flags that must be set afterwards, or `NONE`.
    pub const REQUIRE: usize = 9;
    /// The words in a record.
    pub const SIZE: usize = 10;
}

/// A fold's record. A fold moves stack entries into their arm's frame and leaves one entry.
pub mod fold {
    /// What comes next: a `SHIFT` word for the state to go to, or a `REDUCE` word.
    pub const THEN: usize = 0;
    /// The item to walk back from, or [`NONE`](super::NONE) if the next three fields say it all.
    pub const ITEM: usize = 1;
    /// The stack entries to move.
    pub const ENTRIES: usize = 2;
    /// How many of them have a value.
    pub const VALUES: usize = 3;
    /// The routine that opens the frame, or `NONE` if it is open. A walk finds that out itself.
    pub const OPEN: usize = 4;
    /// The steps to run, after those that a walk finds. They end with `STOP`.
    pub const STEPS: usize = 5;
}

/// A detour's record, in the table of folds: symbols that lead from a state back to it, and that
/// no arm needs to know of.
pub mod detour {
    /// The `SHIFT` word for that state.
    pub const THEN: usize = super::fold::THEN;
    /// Its stack entries, without the symbol at hand.
    pub const ENTRIES: usize = 1;
    /// Its values, with that of the symbol at hand.
    pub const VALUES: usize = 2;
    /// For each entry, the state that it was pushed in and its symbol.
    pub const PATH: usize = 3;
}

/// A step: a kind and an argument.
pub mod step {
    /// The bits that hold the kind.
    pub const KIND: u32 = 15;
    /// How far the argument is shifted.
    pub const ARGUMENT: u32 = 4;

    /// Ends the list.
    pub const STOP: u32 = 0;
    /// Passes over an entry.
    pub const PASS: u32 = 1;
    /// Hands an entry without a value to the routine in the argument.
    pub const STORE_SPAN: u32 = 2;
    /// Hands an entry and its value to the routine in the argument.
    pub const STORE_VALUE: u32 = 3;
    /// Sets the flag in the argument; it is a duplicate if that was set.
    pub const MARK: u32 = 4;
    /// Sets the flag in the argument.
    pub const SET: u32 = 5;
    /// Fails unless all flags of the mask in the argument are set.
    pub const REQUIRE: u32 = 6;
    /// Clears the flags of the mask in the argument.
    pub const CLEAR: u32 = 7;
    /// Calls the `Collect` routine in the argument.
    pub const COLLECT: u32 = 8;
}

/// A record that leads one entry back through a framed arm. They are sorted by their first three
/// words.
pub mod back {
    /// The item that the entry reached.
    pub const ITEM: usize = 0;
    /// The state in which the entry was pushed.
    pub const BELOW: usize = 1;
    /// The entry's symbol: a token's column, or the width of a row plus a rule.
    pub const SYMBOL: usize = 2;
    /// The item before, or [`AT_START`] or [`AT_FRAME`].
    pub const SOURCE: usize = 3;
    /// The entry's steps, in the table of folds.
    pub const STEPS: usize = 4;
    /// 1 if the entry has a value, else 0.
    pub const VALUES: usize = 5;
    /// The column of the one lookahead that the record holds for, or [`NONE`](super::NONE) for any.
    pub const LOOKAHEAD: usize = 6;
    /// The words in a record.
    pub const SIZE: usize = 7;

    /// The entry is the arm's first.
    pub const AT_START: u32 = u32::MAX;
    /// The entry below holds all of the arm so far.
    pub const AT_FRAME: u32 = u32::MAX - 1;
}

/// No routine, item or token.
pub const NONE: u32 = u32::MAX;
