//! What the machine needs to find a record's tag, before it reads the record as that tag's arm.

use super::encoding::{List, Ref, TokenSet, record};
use super::moves::{Move, State};
use super::phrases::Link;

/// In place of a tag's flag: the state tells that the tag has not been read.
pub const NOT_YET: usize = u32::MAX as usize - 1;

/// The most tokens that a parse skims for the tags of records which no arm can read. Each level of
/// nesting would else pass the same text.
pub const SKIMMED_TOKENS: usize = 1 << 16;

/// The latest of a user's tokens that are kept, so that a wrong record can be read again by its tag.
pub const KEPT_TOKENS: usize = 1 << 10;

record! {
    /// Stands before a token that starts a union's phrase, or the tag of one of its arms.
    Probe {
        /// The move without a look ahead; an error if the arms cannot be read side by side.
        then: Move,
        /// The union that starts.
        union: Option<Ref<Union>>,
        /// Whether every parse looks ahead here, and not only one that has failed.
        looks_ahead: bool,
        /// The element that starts, if that is a tag.
        tag: usize,
        /// Where its arm began.
        origin: Origin,
    }

    /// Where an arm began on the stack.
    Origin {
        /// Its kernel item.
        item: usize,
        /// The entries that it has, if the state tells.
        length: Option<usize>,
    }

    /// Arms that a state has at the start of their phrases.
    Union {
        /// The arms.
        members: List<Member>,
        /// The trie of their tags.
        tags: Ref<Node>,
        /// The tokens that can come after a phrase.
        ends: TokenSet,
        /// In a grammar with gaps, the lexer's mode after an element. That at the start may skip them.
        inner_mode: Option<usize>,
        /// Whether all tags start with one token, with which no other element does.
        keyed: bool,
        /// The member whose tag is optional.
        untagged: Option<usize>,
    }

    /// An arm of a union.
    Member {
        /// The state that has it alone.
        state: State,
        /// The column of the empty rule that leads there.
        marker: usize,
        /// Whether that opens a level of nesting.
        nests: bool,
        /// The links to verify first, if the arm may be out of the question.
        links: Option<List<Link>>,
        /// The column of its rule.
        rule: usize,
        /// The element that is its tag.
        tag: usize,
        /// Where it began.
        origin: Origin,
    }

    /// A place in the trie of tags.
    Node {
        /// The member whose tag ends here.
        member: Option<usize>,
        /// The lexer's mode for the next token.
        mode: usize,
        /// The ways on.
        branches: List<Branch>,
    }

    /// A way on in the trie.
    Branch {
        /// Its token.
        token: usize,
        /// Where it leads.
        node: Ref<Node>,
    }
}
