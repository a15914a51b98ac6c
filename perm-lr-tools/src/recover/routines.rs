//! What `recover` needs to know of the generated routines.

use core::ops::Range;

use perm_lr_runtime::format::TokenId;

/// What it takes to keep broken values away from the routines.
pub struct Routines {
    /// Each routine that the tables call.
    pub all: &'static [Routine],
    /// The arms that they refer to.
    pub arms: &'static [Arm],
    /// The tokens that have a value on the value stack, sorted.
    pub valued_tokens: &'static [usize],
    /// For each entry rule, the routine of its fallback arm.
    pub fallbacks: &'static [Option<usize>],
}

impl Routines {
    #[inline]
    pub(super) fn has_value(&self, token: TokenId) -> bool {
        self.valued_tokens.binary_search(&token.0).is_ok()
    }

    /// Whether a routine takes part in counting occurrences. The count must be known if an action
    /// fails later, so it is kept even while nothing is broken.
    #[inline(always)]
    pub(super) fn is_counted(&self, routine: usize) -> bool {
        match self.all.get(routine) {
            Some(&(Routine::Open(arm) | Routine::Collect(arm, _))) => {
                self.arms[arm].has_required_repeat
            }
            _ => false,
        }
    }
}

/// A routine of the generated code. Each but `Store` starts with the number of its arm.
#[derive(Clone, Copy)]
pub enum Routine {
    /// Pushes a frame.
    Open(usize),
    /// Moves a symbol into a frame, for this scope of the arm.
    Store(Symbol, usize),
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

impl Symbol {
    #[inline]
    pub(super) fn has_value(self) -> bool {
        matches!(self, Symbol::Value | Symbol::List)
    }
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
    /// Whether it has an element that repeats and must come.
    pub has_required_repeat: bool,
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
