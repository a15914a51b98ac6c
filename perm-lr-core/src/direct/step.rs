//! The steps that direct code is made of.
//!
//! A function's part of the LR stack is known at each step, so each entry is a set of variables. A
//! *depth* names them: the entry's span, its value, or the frame of its arm.

use crate::collections::bits::Bits;
pub use crate::flow::Node;
pub use crate::frames::Change;
pub use crate::frames::condition::{Condition, Test};
use crate::grammar::ids::{ArmId, NodeId, RuleId};

/// What a function reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// The whole input as this rule.
    Entry(RuleId),
    /// A rule whose first token is held, for as long as left recursion continues it.
    Rule(RuleId),
    /// The rest of a union's arm, from its phrase on.
    Arm(ArmId),
    /// A union's tag. It gives the number of the arm.
    Tag,
}

/// One thing that a function does. It has one way on, unless it says otherwise.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// Starts a function. A second way is taken where the native stack has no more room.
    Begin {
        /// What the function reads.
        kind: Kind,
        /// Whether it does without values and actions.
        dry: bool,
    },
    /// Does nothing. No finished function has it.
    Pass,
    /// Reads a token and holds it.
    Read {
        /// What reads it.
        lexer: usize,
        /// If a token may be held already, the held tokens that are not read again.
        keeps: Option<Bits>,
    },
    /// Goes by the held token. It has a way for each of these sets, and perhaps one for all others.
    Switch(Vec<Bits>),
    /// Fails unless the flags allow what comes next.
    Check(Condition),
    /// Takes the held token.
    Take {
        /// Its entry.
        depth: usize,
        /// Whether its span is needed.
        spanned: bool,
    },
    /// Starts the span of this entry at the held token.
    Mark(usize),
    /// Ends the span of this entry after the last token taken.
    Close(usize),
    /// Calls the function for a rule, whose value goes to this entry.
    Call(usize, RuleId),
    /// Gives this entry the empty frame of an arm.
    Open(usize, ArmId),
    /// Changes the flags of the frame at this entry.
    Flags(usize, Change),
    /// Moves a symbol into its frame, or drops its value.
    Store {
        /// The frame's entry.
        frame: usize,
        /// The frame's arm.
        arm: ArmId,
        /// The symbol's place in that.
        node: NodeId,
        /// The symbol's entry.
        depth: usize,
    },
    /// Ends one occurrence of the repeated element with this body, in the frame at this entry.
    Collect(usize, ArmId, NodeId),
    /// Ends one way through a plain arm.
    Reduce {
        /// The entry of its first symbol, which gets the value.
        depth: usize,
        /// The arm.
        arm: ArmId,
        /// The symbols on this way.
        reads: Vec<NodeId>,
        /// The branches and the bodies of options that it takes.
        matched: Vec<NodeId>,
    },
    /// Ends the framed arm at this entry.
    Finish(usize, ArmId),
    /// If the rule at this entry is long, notes where it ends. Should the machine have to follow
    /// the input later, it can then jump over the rule.
    Note(usize, Landmark),
    /// Finds a record's arm. It calls the function for the tag, and then a dry one for each arm.
    /// It has a way for each arm and, unless it is dry, one for a record that leaves a doubt.
    /// A dry one also passes over the record.
    Union {
        /// Whether all tags start with one key, so that it can look ahead for that.
        keyed: bool,
        /// Whether the machine reads the arms side by side up to a late tag.
        side_by_side: bool,
        /// Whether it calls one more function, which reads the elements that all arms read alike.
        shares: bool,
    },
    /// In the function that the arms of a union share, saves the place from which the arms can go on.
    Save,
    /// In a search for the tag, reads it here.
    AtTag,
    /// Lets the machine read the function's rule from its first token, into entry 0. It goes on for
    /// as long as one of these tokens continues the rule.
    HandOver(RuleId, Landmark, Bits),
    /// Ends the function with the value of entry 0.
    Return,
    /// Ends the function for a tag with this arm.
    Name(usize),
    /// Ends the function at a wrong token.
    Fail,
    /// Ends a dry function, and leaves the record to the machine.
    GiveUp,
}

/// A rule as the machine knows it, to jump over it or to take it over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Landmark {
    /// Its column.
    pub column: usize,
    /// Whether it starts in a state that looks ahead for a tag.
    pub at_probe: bool,
}
