//! What can be wrong with a grammar, as data. The macro turns it into spans and words.

use crate::grammar::ids::{ArmId, NodeId, RuleId, TokenId};

/// A reason why a grammar has no parser.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Problem {
    /// No finite input matches the rule.
    DerivesNothing(RuleId),
    /// Through this arm a rule matches itself and nothing else, so there are endless parses.
    Cycle(ArmId),
    /// The body of a list, given by the list's first arm, can match nothing.
    EmptyListItem(ArmId),
    /// This part has two ways to match nothing, as `(A? | B?)` has.
    EmptyTwice(NodeId),
    /// The element with this body can match nothing, so its place in the order is open.
    EmptyElement(NodeId),
    /// This could take `EOF` again and again.
    EndlessEof(Place),
    /// A token or a `skip` that the lexer cannot use.
    Lexer(LexerProblem),
    /// A conflict, or a phrase that outgrows the budget: in words, with the places to mark.
    Explained(Explanation),
}

/// A fault in the tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LexerProblem {
    /// Whose fault it is; `None` for the tokens as a whole.
    pub subject: Option<Lexical>,
    /// What is wrong and how to mend it.
    pub message: String,
}

/// Something that the lexer matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lexical {
    /// A token.
    Token(TokenId),
    /// The `skip` with this index.
    Skip(usize),
}

/// One cause, for people.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    /// The whole message: a headline, then further lines.
    pub message: String,
    /// Where to show it.
    pub place: Place,
    /// The other arms or elements involved, each with a short remark.
    pub others: Vec<(Place, String)>,
}

/// A place in the grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    /// The `grammar` item.
    Grammar,
    /// A whole arm.
    Arm(ArmId),
    /// A part of an arm.
    Node(NodeId),
}
