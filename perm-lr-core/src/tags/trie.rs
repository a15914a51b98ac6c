//! The trie that reads the tags of a union. The tables and direct code each write it their way.

use super::{Tag, Union};
use crate::collections::bits::Bits;
use crate::grammar::ids::TokenId;

/// A node of the trie: what is known after the first tokens of a tag.
#[derive(Default)]
pub(crate) struct Trie {
    /// The position, among the tags that the trie was made of, of the first that ends here.
    pub(crate) ends: Option<usize>,
    /// The tokens that can come next.
    pub(crate) tokens: Bits,
    /// The node after each of those tokens, in their order.
    pub(crate) children: Vec<Trie>,
}

impl Trie {
    /// The trie of every spelling of these tags. Its depth is bounded by the length of a tag.
    pub(crate) fn new(tags: &[&Tag]) -> Trie {
        let mut root = Trie::default();
        for (position, tag) in tags.iter().enumerate() {
            for spelling in &tag.spellings {
                let mut node = &mut root;
                for &token in spelling {
                    node = node.child(token);
                }
                node.ends.get_or_insert(position);
            }
        }
        root
    }

    /// The node after a token, which is added if there is none yet.
    fn child(&mut self, token: TokenId) -> &mut Trie {
        let position = self.tokens.count_below(token.index());
        if self.tokens.insert(token.index()) {
            self.children.insert(position, Trie::default());
        }
        &mut self.children[position]
    }
}

/// The lexer's modes for the places inside tags. A tag's first token is read in its state's mode.
pub(crate) struct TagModes(pub(crate) Vec<TagMode>);

/// The lexer's mode for one place inside a tag.
pub(crate) struct TagMode {
    pub(crate) candidates: Bits,
    pub(crate) mode: u32,
}

impl TagModes {
    /// The places in the tags of `unions`. Each has mode 0 until the lexer is built.
    pub(crate) fn new(unions: &[Union]) -> TagModes {
        let mut places = Vec::new();
        for union in unions {
            let tags: Vec<&Tag> = union.tags.iter().collect();
            let mut pending = Trie::new(&tags).children;
            while let Some(mut node) = pending.pop() {
                pending.append(&mut node.children);
                if !node.tokens.is_empty() {
                    places.push(TagMode {
                        candidates: node.tokens,
                        mode: 0,
                    });
                }
            }
        }
        TagModes(places)
    }

    /// The mode with the fewest candidates that finds the next tokens of a node. It may have more
    /// than those, since a state with only some of a union's arms shares the modes of all.
    pub(crate) fn for_node(&self, node: &Trie) -> Option<&TagMode> {
        let mut best: Option<&TagMode> = None;
        for place in &self.0 {
            if node.tokens.is_subset(&place.candidates)
                && best.is_none_or(|best| place.candidates.len() < best.candidates.len())
            {
                best = Some(place);
            }
        }
        best
    }
}
