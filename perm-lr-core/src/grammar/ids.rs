//! One index type for each kind of thing, so that they cannot be mixed up.

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            /// The id of the entry at `index`.
            ///
            /// # Panics
            /// Past `u32::MAX`, which the budgets keep out of reach.
            #[inline(always)]
            pub fn new(index: usize) -> Self {
                assert!(index <= u32::MAX as usize, "an index outgrew its budget");
                Self(index as u32)
            }

            /// The position in the list that the id refers to.
            #[inline(always)]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// A token of a [`Grammar`](crate::grammar::Grammar).
    TokenId,
    /// A rule of a grammar.
    RuleId,
    /// An arm, counted across all rules.
    ArmId,
    /// A part of an arm, unique in the grammar. Errors carry it so that the macro can point there.
    NodeId,
    /// A phrase, counted across all arms.
    PhraseId,
    /// An element, counted across all phrases.
    ElementId,
    /// A place in an arm, whatever has been seen.
    PointId,
    /// A point with the elements seen so far.
    ItemId,
    /// One way to leave an item.
    EdgeId,
    /// A set of items without lookaheads.
    CoreId,
    /// A state of an automaton.
    StateId,
}

impl TokenId {
    /// The end of the input: the first token of every grammar.
    pub const END: TokenId = TokenId(0);
}
