//! What only `recover`, `complete` and `tokens` need to know of a grammar.

use core::ops::Range;

use super::moves::State;
use super::{Word, word};

/// What is added to a distance for a step that cannot be the way out: into an element that may as
/// well stay away, or round a left recursion once more.
pub const WRONG_WAY: u32 = 1 << 10;

/// What a search for a repair goes by.
#[derive(Clone, Copy)]
pub struct Repairs<'a> {
    /// The text of each token that is a literal. That of any other is empty.
    pub literals: &'static [&'static str],
    /// Three words each, sorted: a state, a token that it shifts, and how far that token is from
    /// the end of the state's arms. Tokens that never lead there soonest are left out.
    pub distances: &'a [u8],
}

impl Repairs<'_> {
    pub fn distance(&self, state: State, token: usize) -> Option<u32> {
        let all = self.distances.as_chunks::<12>().0;
        let key = (state.to_word(), token as u32);
        let found = all.binary_search_by_key(&key, |it| (word(it, 0), word(it, 1)));
        Some(word(&all[found.ok()?], 2))
    }
}

/// What it takes to keep broken values away from the routines.
pub struct Routines {
    /// Each routine that the tables call.
    pub all: &'static [Routine],
    /// For each of those, 1 if it ends a list or a phrase, and else 0.
    pub closes: &'static [u8],
    /// The arms that they refer to.
    pub arms: &'static [Arm],
    /// The tokens that have a value on the value stack, sorted.
    pub valued_tokens: &'static [usize],
    /// For each entry rule, the routine of its fallback arm.
    pub fallbacks: &'static [Option<usize>],
}

/// A routine of the generated code, with the number of its arm.
#[derive(Clone, Copy)]
pub enum Routine {
    /// Pushes a frame.
    Open(usize),
    /// Moves a symbol into a frame, for this scope of the arm.
    Store(usize, Symbol, usize),
    /// Ends one occurrence of the repeated element with this scope.
    Collect(usize, usize),
    /// Ends a framed arm.
    Finish(usize),
    /// Ends one way through a plain arm.
    Reduce(usize, &'static [Symbol], &'static [Detachable]),
}

/// What an arm has of a symbol.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Symbol {
    /// At most a token's span.
    Unseen,
    /// A token's text.
    Text,
    /// A rule without a value.
    Unit,
    /// A value on the value stack.
    Value,
    /// The same for the list that the arm continues.
    List,
}

/// An option on a way through a plain arm: its symbols, and the routine for the way without them.
/// Inner ones come first.
pub type Detachable = (Range<usize>, usize);

/// An arm.
pub struct Arm {
    /// Whether its rule has a value.
    pub has_value: bool,
    /// Whether it runs code of the user's.
    pub has_action: bool,
    /// Whether its rule stands for a list.
    pub is_list: bool,
    /// The routine of its rule's fallback arm.
    pub fallback: Option<usize>,
    /// If it continues a list with a value: the routine that puts a list into the slot
    /// `Call::value`. That is an empty one for a plain arm, and else the one in the slot's frame.
    pub list: Option<usize>,
    /// The parts of its frame that can break on their own, inner ones first. The last is the arm.
    pub scopes: &'static [Scope],
}

/// An option or an element in a framed arm, or all of the arm.
pub struct Scope {
    /// The first of the scopes inside it, or else itself.
    pub first: usize,
    /// The scope around it.
    pub outer: usize,
    /// Its flag in the frame.
    pub flag: Option<usize>,
    /// Whether the frame has its span under that flag.
    pub has_span: bool,
    /// How often it must come.
    pub least: usize,
    /// Whether it may come more than once.
    pub repeats: bool,
    /// The routine that empties its own slots.
    pub clear: usize,
}
