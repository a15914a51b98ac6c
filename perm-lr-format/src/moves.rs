//! The entries of the action and goto tables, and the records that they refer to.
//!
//! An arm with many ways through it keeps its symbols in a *frame*: one slot on the value stack,
//! and a few entries on the state stack for its *flags*, which say what it has matched. Moves
//! store symbols there as soon as the state leaves no doubt which arm is being read.

use super::encoding::{List, Ref, TAG, Word, record, tagged, word};
use super::ids::Column;
pub use super::ids::State;
use super::phrases::{Demands, Link, Step};
use super::unions::Site;

/// Where the payload of a [`Move`] starts.
const PAYLOAD: u32 = 8;

/// The most words in the rows or in the pool, so that a [`Move`] can refer to any.
pub const MAX_WORDS: usize = 1 << (32 - PAYLOAD);

tagged! {
    /// What a move does. From tag 8 on, it takes the symbol.
    Action << 8 else Error, {
        /// Refuses the token.
        Error = 0,
        /// Passes over white space.
        Blank = 1,
        /// Ends the parse.
        Accept = 2,
        /// Ends an arm.
        Reduce(reduction: Ref<Reduction>) = 3,
        /// Completes a frame, and then ends its arm.
        Transfer(transfer: Ref<Transfer>) = 4,
        /// Chooses between two moves by a frame's flags.
        Test(test: Ref<Test>) = 5,
        /// Refuses the token unless the open phrases allow it.
        Verify(verify: Ref<Verify>) = 6,
        /// May stop the machine, so that it looks ahead for a tag.
        Probe(probe: Ref<Probe>) = 7,
        /// Pushes the symbol.
        Shift(state: State) = 8,
        /// Moves on in a frame, which has no use for the symbol.
        Advance(state: State) = 9,
        /// The same for a token that starts an element, unless that has come before.
        Enter(entering: Entering) = 10,
        /// Ends an arm with the symbol, which is never pushed.
        ShiftReduce(reduction: Ref<Reduction>) = 11,
        /// Moves the symbol, and a few entries before it, into their frame; or opens one.
        Store(store: Ref<Store>) = 13,
        /// Pushes the symbol, and moves any number of entries into their frame.
        ShiftTransfer(transfer: Ref<Transfer>) = 14,
        /// Pushes the symbol, unless it completes a cycle that can be popped.
        ShiftCycle(cycle: Ref<Cycle>) = 15,
    }
}

/// An [`Action`] with three notes on it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Move(u32);
word!(for Move, |word| Move(word), |packed| packed.0);

/// How much a message should favour an expected token, when it cannot name them all.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// Any other, such as an operator.
    Plain,
    /// It starts what an arm needs after a rule, where an operator would only prolong that rule.
    Onward,
    /// It separates the items of a list.
    Separator,
    /// It closes or continues what an earlier token has opened.
    Closer,
}

impl Move {
    /// The move that refuses a token.
    pub const ERROR: Move = Move(0);
    const TAKES: u32 = 8;
    const NESTS: u32 = 1 << 4;
    const DIRECT: u32 = 1 << 5;
    const ROLE: u32 = 6;

    /// A move without notes.
    pub fn new(action: Action) -> Move {
        Move(action.to_word())
    }

    /// What it does.
    #[inline(always)]
    pub fn action(self) -> Action {
        Action::from_word(self.0)
    }

    /// The reduction of a `Reduce` or a `ShiftReduce`, whose tags differ only in one bit.
    #[inline(always)]
    pub fn reduction(self) -> Option<Ref<Reduction>> {
        match Action::from_word(self.0 & !Move::TAKES) {
            Action::Reduce(reduction) => Some(reduction),
            _ => None,
        }
    }

    /// Whether it is a `Shift` that does not nest.
    #[inline(always)]
    pub fn is_flat_shift(self) -> bool {
        self.0 & (TAG | Move::NESTS) == Action::Shift(State(0)).to_word()
    }

    /// The state of a move that is known to be a `Shift`.
    #[inline(always)]
    pub fn state(self) -> State {
        State(self.0 >> PAYLOAD)
    }

    /// Whether it takes the symbol, where other moves only look at it.
    #[inline(always)]
    pub fn takes(self) -> bool {
        self.0 & Move::TAKES != 0
    }

    /// Whether it refuses the token.
    #[inline(always)]
    pub fn is_error(self) -> bool {
        self.0 & TAG == 0
    }

    /// Notes that it opens one more level of nesting.
    pub fn nesting(self) -> Move {
        Move(self.0 | Move::NESTS)
    }

    /// Whether it opens one more level of nesting.
    #[inline(always)]
    pub fn nests(self) -> bool {
        self.0 & Move::NESTS != 0
    }

    /// Notes that each byte of its column is a whole token here, so that no lexer is needed.
    pub fn direct(self) -> Move {
        Move(self.0 | Move::DIRECT)
    }

    /// Whether each byte of its column is a whole token here.
    #[inline(always)]
    pub fn is_direct(self) -> bool {
        self.0 & Move::DIRECT != 0
    }

    /// Notes the role of its token.
    pub fn with_role(self, role: Role) -> Move {
        Move(self.0 | (role as u32) << Move::ROLE)
    }

    /// The role of its token.
    #[inline]
    pub fn role(self) -> Role {
        match self.0 >> Move::ROLE & 3 {
            0 => Role::Plain,
            1 => Role::Onward,
            2 => Role::Separator,
            _ => Role::Closer,
        }
    }
}

/// The payload of [`Action::Enter`]. Each key of a record makes this move, so it has no record.
#[derive(Clone, Copy)]
pub struct Entering {
    /// The state after the token.
    pub state: State,
    /// The flag of the element that starts.
    pub flag: usize,
}
word!(
    for Entering,
    |word| Entering { state: State(word >> 8), flag: word as usize & 0xff },
    |entering| entering.state.0 << 8 | entering.flag as u32
);

impl Entering {
    /// The state after the token and the element's flag, if they fit in a payload.
    pub fn new(state: State, flag: usize) -> Option<Entering> {
        (flag <= 0xff && state.0 <= 0xffff).then_some(Entering { state, flag })
    }
}

/// In place of a routine: there is nothing to run.
pub const NO_ROUTINE: usize = u32::MAX as usize;

record! {
    /// A move before which the machine may have to look ahead.
    Probe {
        /// The move itself. It is an error if the arms of a union cannot be read side by side.
        then: Move,
        /// What starts here.
        site: Site,
    }

    /// The end of an arm.
    Reduction {
        /// Its rule. `None` if the arm starts with that same rule, so that the first
        /// entry and the state after it can stay.
        goto: Option<Column>,
        /// The entries that it pops.
        length: usize,
        /// The generated code to run.
        routine: usize,
        /// Whether undoing it takes a copy of the entry that its goto overwrites. Mostly that has
        /// the same state as the new one, and nothing else of it matters.
        saves: bool,
        /// Whether the entries are a frame.
        framed: bool,
    }

    /// A [`Transfer`] so simple that it needs no steps, as nearly all are.
    Store {
        /// A `Shift` for the state to go to, or a `Reduce`.
        then: Move,
        /// Opens the frame, or stores the first symbol.
        routine: usize,
        /// How many values that takes from the value stack.
        values: usize,
        /// The size of the frame that the symbol opens, or 0.
        opens: usize,
        /// The flag of an element that may end with the symbol.
        ends: Option<usize>,
        /// What else there is to do.
        marks: Option<Ref<Marks>>,
    }

    /// The part of a [`Store`] that the value of a key does without.
    Marks {
        /// The entries to move before the symbol.
        entries: usize,
        /// The word of the frame's flags to change.
        word: usize,
        /// The flags to set in it.
        flags: u64,
        /// The flag of an element that starts.
        enters: Option<usize>,
        /// Whether it starts at the first symbol, or else at the last.
        enters_first: bool,
        /// The flag of an element that may end with the first symbol.
        first_ends: Option<usize>,
    }

    /// Moves the entries of one arm into its frame.
    Transfer {
        /// A `Shift` for the state to go to, or a `Reduce`.
        then: Move,
        /// The kernel item to follow back through the stack, where the state does not tell how it
        /// was reached. That walk finds the next three fields, and the first steps.
        item: Option<usize>,
        /// The entries to move.
        entries: usize,
        /// How many of them have a value.
        values: usize,
        /// Whether the arm has no frame yet.
        opens: bool,
        /// The routine that would open it.
        open: usize,
        /// The entries that the frame takes.
        size: usize,
        /// The words of flags that it has.
        words: usize,
        /// What to do.
        steps: List<Step>,
    }

    /// Symbols that lead from a state back to it, and that no arm needs to know of.
    Cycle {
        /// A `Shift` for that state.
        then: Move,
        /// The entries before the last symbol, the latest first.
        entries: List<Pushed>,
        /// How many values all the symbols have.
        values: usize,
    }

    /// An entry of the stack.
    Pushed {
        /// The state in which it was pushed.
        below: State,
        /// Its token or rule.
        symbol: Column,
    }

    /// A quick way to the answer that a [`Verify`] would give.
    Test {
        /// How far below the top of the stack the flags are.
        distance: usize,
        /// The flags to look at.
        flags: u64,
        /// The move if all are set.
        all: Move,
        /// The move if some are not.
        not_all: Move,
    }

    /// A move that is right only if some reading of the input can take one of its links.
    Verify {
        /// The links.
        links: List<Link>,
        /// What is enough for that, if anything so simple is.
        demands: Option<Ref<Demands>>,
        /// Whether the tests before it have let every valid input pass already.
        is_refuted: bool,
        /// The move.
        then: Move,
    }
}
