//! A trie of literals, by their bytes.
//!
//! A node has 15 bits for the token that ends there and 9 for the number of its edges. Then come
//! the byte of each edge, and a 32-bit offset for each child but the first, which follows at once.

use alloc::vec::Vec;

use crate::{TokenId, word};

/// The bytes before a node's edges.
const HEAD_BYTES: usize = 3;
/// The bits of the head that hold the token. The rest can count an edge for every byte.
const TOKEN_BITS: usize = 15;

/// A node of a trie.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    trie: &'a [u8],
    offset: usize,
    head: usize,
}

impl<'a> Node<'a> {
    /// The root of `trie`, unless that holds no literal.
    #[inline]
    pub fn root(trie: &'a [u8]) -> Option<Node<'a>> {
        Node::at(trie, 0)
    }

    #[inline]
    fn at(trie: &'a [u8], offset: usize) -> Option<Node<'a>> {
        let &[low, middle, high] = trie.get(offset..)?.first_chunk::<HEAD_BYTES>()?;
        let head = u32::from_le_bytes([low, middle, high, 0]) as usize;
        Some(Node { trie, offset, head })
    }

    /// The literal that ends here.
    #[inline]
    pub fn token(self) -> Option<TokenId> {
        match TokenId(self.head % (1 << TOKEN_BITS)) {
            TokenId::END => None,
            token => Some(token),
        }
    }

    /// The bytes on which it has a child.
    #[inline]
    pub fn edges(self) -> &'a [u8] {
        crate::at(self.trie, self.offset + HEAD_BYTES..self.links())
    }

    /// Where the offsets of its later children start.
    #[inline]
    fn links(self) -> usize {
        self.offset + HEAD_BYTES + (self.head >> TOKEN_BITS)
    }

    /// Its child on `byte`.
    #[inline]
    pub fn child(self, byte: u8) -> Option<Node<'a>> {
        let edges = self.edges();
        let offset = match edges.iter().position(|&edge| edge == byte)? {
            0 => self.links() + 4 * (edges.len() - 1),
            edge => word(crate::at(self.trie, self.links()..), edge - 1) as usize,
        };
        Node::at(self.trie, offset)
    }
}

/// Appends a node.
pub fn push(trie: &mut Vec<u8>, token: Option<usize>, edges: &[u8]) {
    let head = edges.len() << TOKEN_BITS | token.unwrap_or(TokenId::END.0);
    trie.extend_from_slice(&head.to_le_bytes()[..HEAD_BYTES]);
    trie.extend_from_slice(edges);
    trie.resize(trie.len() + 4 * edges.len().saturating_sub(1), 0);
}

/// Makes the node that is pushed next the child on this edge of the node at the offset `parent`.
pub fn link(trie: &mut [u8], parent: usize, edge: usize) {
    if edge > 0
        && let Some(parent) = Node::at(trie, parent)
    {
        let link = parent.links() + 4 * (edge - 1);
        let child = trie.len() as u32;
        trie[link..link + 4].copy_from_slice(&child.to_le_bytes());
    }
}
