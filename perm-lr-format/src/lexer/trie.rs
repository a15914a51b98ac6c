//! A trie of literals, by their bytes.
//!
//! A node is 15 bits for the token that ends there, 9 for the number of its edges, the byte of each,
//! and a word for the offset of each child but the first, which comes right after.

use alloc::vec::Vec;

use crate::word;

/// The offset of the root, in a trie that is not empty.
pub const ROOT: usize = 0;
/// The bytes before a node's edges.
const HEAD: usize = 3;
/// The rest of those bytes can count an edge for every byte.
const TOKEN_BITS: usize = 15;

/// The token and the number of edges of a node.
fn head(trie: &[u8], node: usize) -> Option<(usize, usize)> {
    let &[low, middle, high] = trie.get(node..)?.first_chunk::<HEAD>()?;
    let bits = u32::from_le_bytes([low, middle, high, 0]) as usize;
    Some((bits % (1 << TOKEN_BITS), bits >> TOKEN_BITS))
}

/// Appends a node.
pub fn push(trie: &mut Vec<u8>, token: usize, edges: &[u8]) {
    trie.extend_from_slice(&(edges.len() << TOKEN_BITS | token).to_le_bytes()[..HEAD]);
    trie.extend_from_slice(edges);
    trie.resize(trie.len() + 4 * edges.len().saturating_sub(1), 0);
}

/// Makes the node that is pushed next the child on this edge of `parent`.
pub fn link(trie: &mut [u8], parent: usize, edge: usize) {
    if let (Some(later), Some((_, count))) = (edge.checked_sub(1), head(trie, parent)) {
        let at = parent + HEAD + count + 4 * later;
        let child = trie.len() as u32;
        trie[at..at + 4].copy_from_slice(&child.to_le_bytes());
    }
}

/// The bytes on which `node` has a child.
pub fn edges(trie: &[u8], node: usize) -> &[u8] {
    head(trie, node).map_or(&[], |(_, count)| {
        crate::at(trie, node + HEAD..node + HEAD + count)
    })
}

/// The child of `node` on `byte`, and the token that ends there.
pub fn child(trie: &[u8], node: usize, byte: u8) -> Option<(usize, usize)> {
    let count = head(trie, node)?.1;
    let (edges, offsets) = trie[node + HEAD..].split_at(count);
    let child = match edges.iter().position(|&edge| edge == byte)? {
        0 => node + HEAD + count + 4 * (count - 1),
        edge => word(offsets, edge - 1) as usize,
    };
    Some((child, head(trie, child)?.0))
}
