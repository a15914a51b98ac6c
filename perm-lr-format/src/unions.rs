//! What the machine needs to find a record's tag, before it reads the record as that tag's arm.
//!
//! Each arm of a union has a *marker* before its phrase: an empty rule that leads to a state which
//! has that arm alone. A *probe* stands before each token that starts the phrases.

use crate::encoding::{List, Ref, TokenSet, record, tagged};
use crate::ids::{Column, State, TokenId};
use crate::lexer::Mode;
use crate::phrases::Link;

tagged! {
    /// What starts with the token that a [`Probe`](crate::moves::Probe) stands before.
    Site << 4 else Plain, {
        /// Nothing. The tables never hold this.
        Plain = 0,
        /// The phrases of a union, of which every parse picks one here.
        Choice(union: Ref<Union>) = 1,
        /// The phrases of a union that `parse` reads side by side from this token on.
        SideBySide(union: Ref<Union>) = 2,
        /// The tag of the one arm that the state has.
        Tag(tag: Ref<TagStart>) = 3,
    }
}

record! {
    /// The start of an arm's own tag.
    TagStart {
        /// The tag's element.
        element: usize,
        /// Where the arm began.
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
        /// In a grammar with gaps, the lexer's mode after an element. The mode at the phrase's
        /// start may skip the tokens that end it.
        inner_mode: Option<Mode>,
        /// Whether all tags start with one token, with which no other element does.
        keyed: bool,
        /// The member whose tag is optional.
        untagged: Option<usize>,
    }

    /// An arm of a union.
    Member {
        /// The state that has it alone.
        state: State,
        /// The marker that leads there.
        marker: Column,
        /// Whether that opens a level of nesting.
        nests: bool,
        /// The links to verify first, if the arm may be out of the question.
        links: Option<List<Link>>,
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
        mode: Mode,
        /// The ways on.
        branches: List<Branch>,
    }

    /// A way on in the trie.
    Branch {
        /// Its token.
        token: TokenId,
        /// Where it leads.
        node: Ref<Node>,
    }
}
