//! What the tables keep of the LR items, so that phrases can be checked and their errors named.

use alloc::vec::Vec;

use crate::encoding::{List, Ref, TokenSet, record, tagged};
use crate::ids::Column;

tagged! {
    /// One effect or condition on the way through a framed arm.
    Step << 4 else Pass, {
        /// Passes over a symbol.
        Pass = 0,
        /// Hands a symbol without a value to this routine.
        StoreSpan(routine: usize) = 1,
        /// Hands a symbol and its value to this routine.
        StoreValue(routine: usize) = 2,
        /// Ends a round of a repeated element with this routine.
        Collect(routine: usize) = 3,
        /// Sets a flag.
        Set(flag: usize) = 4,
        /// Clears these flags, for the next round of a repeated part.
        Clear(flags: List<usize>) = 5,
        /// Starts an element that is counted, and sets the first of its flags that is clear.
        Enter(element: Ref<Element>) = 6,
        /// The element with this first flag reaches to the last symbol, and may end there.
        Extend(flag: usize) = 7,
        /// The element with this first flag has ended.
        Leave(flag: usize) = 8,
        /// Starts a separator. One of these elements must be still to come.
        Separate(elements: List<Element>) = 9,
        /// Ends a phrase. All these elements must have come.
        Require(elements: List<Element>) = 10,
        /// In a [`Continuation`]: this label stands for its tokens.
        Label(label: usize) = 11,
    }
}

tagged! {
    /// Where a [`Link`] comes from.
    Source << 4 else Frame, {
        /// This kernel item.
        Item(item: usize) = 0,
        /// The state's one kernel item, whose arm so far is in its frame.
        Frame = 1,
        /// The start of an arm. One of these must predict it; with none, some item always does.
        Start(callers: List<Caller>) = 2,
    }
}

tagged! {
    /// How to tell whether an arm that is read side by side with others has come past its tag.
    TagStatus << 4 else NoUnion, {
        /// The state is in no such arm.
        NoUnion = 0,
        /// The state itself shows that it has not.
        NotRead = 1,
        /// It has if the frame has this flag.
        Flag(flag: usize) = 2,
    }
}

record! {
    /// An element of a phrase.
    Element {
        /// Its place in the grammar's order, and among the names.
        id: usize,
        /// Its flag in its arm's frame, which is set once it has come often enough: as often as
        /// it may or, in [`Step::Require`], as it must.
        flag: usize,
        /// The flags before that one, which count its occurrences until then. Each takes the span
        /// of the one before, and so that of the first occurrence.
        earlier: usize,
        /// Whether it may come again when all its flags are set.
        endless: bool,
        /// The same for all required elements of one name, and unique to any other.
        key: usize,
        /// The phrase, if the element is optional there.
        optional_in: Option<usize>,
    }

    /// A state as a set of items.
    Kernel {
        /// Its kernel items. Other records know them by their position.
        items: List<Item>,
        /// Whether their readings depend on those of the state below. If not, each item has one.
        inherits: bool,
        /// The flags of the frame on top of the stack, if there is one.
        flags: usize,
        /// The links of the moves that need them, sorted by symbol.
        moves: List<Links>,
        /// For an arm that is read side by side with others of its union: whether its tag has come.
        tag: TagStatus,
        /// Whether such arms start their phrases here.
        starts_union: bool,
        /// The stack entries above the state below: its frame's, or one.
        size: usize,
    }

    /// A kernel item.
    Item {
        /// Its rule.
        rule: Column,
        /// The entries that its arm has on the stack, unless its state inherits.
        length: usize,
        /// What can come next, if phrases may lack elements or repeat them.
        continuations: List<Continuation>,
    }

    /// How a state's items step over a symbol.
    Links {
        /// The token or rule.
        symbol: Column,
        /// Sorted by their targets.
        links: List<Link>,
        /// What is enough for all to be taken, if anything so simple is.
        demands: Option<Ref<Demands>>,
    }

    /// What some links ask of a *summary*: a bit for each element that any open arm has seen.
    /// Elements may share a bit, so it can only show that nothing is wrong.
    Demands {
        /// The elements that start, and must be new.
        enters: u64,
        /// A summary with this many may be that of a full phrase, which takes no separator.
        full: usize,
        /// Whether only new arms go on, which are all in the question.
        restarts: bool,
    }

    /// One item's step over a symbol.
    Link {
        /// The kernel item of the next state.
        target: usize,
        /// The item before.
        source: Source,
        /// What happens on the way.
        steps: List<Step>,
        /// How many values the symbol has.
        values: usize,
        /// Where links meet in one item: the tokens after the arm for which this is the one.
        lookaheads: Option<TokenSet>,
    }

    /// A kernel item that predicts a rule.
    Caller {
        /// The item.
        item: usize,
        /// The conditions under which it does.
        steps: List<Step>,
    }

    /// One way on from an item.
    Continuation {
        /// The tokens that it starts with; `None` if it ends the arm.
        tokens: Option<TokenSet>,
        /// Its conditions on the phrases that are open.
        steps: List<Step>,
        /// [`Omissions::fewest`], for the phrases that it passes over.
        fewest: List<Element>,
        /// [`Omissions::common`], for the same.
        common: List<usize>,
    }
}

impl Demands {
    /// The summary of a state in which some items may be out of the question.
    pub const DOUBT: u64 = u64::MAX;

    /// Whether the links can surely be taken after the elements of this summary.
    #[inline]
    pub fn are_met(self, seen: u64) -> bool {
        seen & self.enters == 0 && ((seen | self.enters).count_ones() as usize) < self.full
    }

    /// The summary after the links.
    #[inline]
    pub fn after(self, seen: u64) -> u64 {
        match self.restarts {
            true => self.enters,
            false if self.are_met(seen) => seen | self.enters,
            false => Demands::DOUBT,
        }
    }
}

impl PartialEq for Element {
    fn eq(&self, other: &Element) -> bool {
        self.id == other.id
    }
}

/// The elements that are missing, over all ways to read some input.
#[derive(Clone, Default, PartialEq)]
pub struct Omissions {
    /// Those of the way that lacks the fewest, in the grammar's order.
    pub fewest: Vec<Element>,
    /// The keys of those that every way lacks.
    pub common: Vec<usize>,
}

impl Omissions {
    /// Adds an element that every way lacks.
    pub fn add(&mut self, element: Element) {
        self.insert(element);
        self.common.push(element.key);
    }

    /// Adds what is missing further on.
    pub fn extend(
        &mut self,
        fewest: impl Iterator<Item = Element>,
        common: impl Iterator<Item = usize>,
    ) {
        fewest.for_each(|element| self.insert(element));
        self.common.extend(common);
    }

    /// Takes in other ways to read the same input, and tells whether that changes anything.
    pub fn merge(&mut self, other: &Omissions) -> bool {
        let before = self.common.len();
        self.common.retain(|key| other.common.contains(key));
        let (ours, theirs) = (&self.fewest, &other.fewest);
        let differing = ours.iter().zip(theirs).find(|(a, b)| a.id != b.id);
        let nearer = theirs.len() < ours.len()
            || theirs.len() == ours.len() && differing.is_some_and(|(a, b)| b.id < a.id);
        if nearer {
            self.fewest.clone_from(theirs);
        }
        nearer || self.common.len() < before
    }

    fn insert(&mut self, element: Element) {
        if let Err(at) = self
            .fewest
            .binary_search_by_key(&element.id, |known| known.id)
        {
            self.fewest.insert(at, element);
        }
    }
}
