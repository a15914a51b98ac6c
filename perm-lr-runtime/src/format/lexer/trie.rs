//! A trie of literals, by their bytes.
//!
//! A node is two bytes for the token that ends there, the number of its edges, the byte of each,
//! and a word for the offset of each child but the first, which comes right after.

use alloc::vec::Vec;

use crate::format::word;

/// The offset of the root, in a trie that is not empty.
pub const ROOT: usize = 0;
/// The bytes before a node's edges.
const HEAD: usize = 3;

/// Appends a node. UTF-8 leaves some bytes unused, so the number of edges fits in one.
pub fn push(trie: &mut Vec<u8>, token: usize, edges: &[u8]) {
    trie.extend_from_slice(&[token as u8, (token >> 8) as u8, edges.len() as u8]);
    trie.extend_from_slice(edges);
    trie.resize(trie.len() + 4 * edges.len().saturating_sub(1), 0);
}

/// Makes the node that is pushed next the child on this edge of `parent`.
pub fn link(trie: &mut [u8], parent: usize, edge: usize) {
    if let Some(later) = edge.checked_sub(1) {
        let at = parent + HEAD + usize::from(trie[parent + 2]) + 4 * later;
        let child = trie.len() as u32;
        trie[at..at + 4].copy_from_slice(&child.to_le_bytes());
    }
}

/// The child of `node` on `byte`, and the token that ends there.
pub fn child(trie: &[u8], node: usize, byte: u8) -> Option<(usize, usize)> {
    let count = usize::from(*trie.get(node + 2)?);
    let (edges, offsets) = trie[node + HEAD..].split_at(count);
    let child = match edges.iter().position(|&edge| edge == byte)? {
        0 => node + HEAD + count + 4 * (count - 1),
        edge => word(offsets, edge - 1) as usize,
    };
    let token = u16::from_le_bytes([trie[child], trie[child + 1]]);
    Some((child, token.into()))
}
