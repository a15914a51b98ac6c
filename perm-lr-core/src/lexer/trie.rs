//! Writes literals as the runtime's tries.

use perm_lr_format::lexer::trie;

use super::literal::Literal;
use crate::collections::bits::Bits;
use crate::collections::sort::sort_by;

/// A node that has yet to be written.
struct Pending<'a> {
    /// The literals below it, which share their first `depth` bytes.
    literals: &'a [&'a Literal],
    depth: usize,
    /// The offset of its parent, and which of the parent's edges leads to it.
    parent: usize,
    edge: usize,
}

/// The trie of the caseless literals, or of the exact ones.
pub(super) fn encode(literals: &[Literal], caseless: bool) -> Vec<u8> {
    let mut chosen = Vec::new();
    for literal in literals {
        if literal.token == literal.base && literal.caseless == caseless {
            chosen.push(literal);
        }
    }
    sort_by(&mut chosen, &|one, other| one.bytes.cmp(&other.bytes));
    let (mut bytes, mut pending) = (Vec::new(), Vec::new());
    if !chosen.is_empty() {
        pending.push(Pending {
            literals: &chosen,
            depth: 0,
            parent: 0,
            edge: 0,
        });
    }
    // A stack stands in for recursion, since a literal may be a thousand bytes deep.
    while let Some(Pending {
        literals,
        depth,
        parent,
        edge,
    }) = pending.pop()
    {
        trie::link(&mut bytes, parent, edge);
        // Most nodes lie on the last stretch of a single literal, which takes no comparing.
        if let [only] = literals {
            for &byte in &only.bytes[depth..] {
                trie::push(&mut bytes, None, &[byte]);
            }
            trie::push(&mut bytes, Some(only.token), &[]);
            continue;
        }
        let (token, longer) = match literals {
            [first, longer @ ..] if first.bytes.len() == depth => (Some(first.token), longer),
            _ => (None, literals),
        };
        let (parent, first_child, mut edges) = (bytes.len(), pending.len(), Vec::new());
        for literals in longer.chunk_by(|one, next| one.bytes[depth] == next.bytes[depth]) {
            pending.push(Pending {
                literals,
                depth: depth + 1,
                parent,
                edge: edges.len(),
            });
            edges.push(literals[0].bytes[depth]);
        }
        // The first child must be written right after its parent.
        pending[first_child..].reverse();
        trie::push(&mut bytes, token, &edges);
    }
    bytes
}

/// Each character beyond ASCII that a caseless literal holds in another form, then that form.
pub(super) fn case_folds(literals: &[Literal]) -> Vec<u32> {
    let (mut seen, mut pairs) = (Bits::new(), Vec::new());
    for literal in literals
        .iter()
        .filter(|literal| literal.caseless && !literal.ascii_only)
    {
        for folded in String::from_utf8_lossy(&literal.bytes).chars() {
            if !seen.insert(folded as usize) {
                continue;
            }
            for case in literal.cases(folded) {
                if case != folded && !case.is_ascii() {
                    pairs.push([case as u32, folded as u32]);
                }
            }
        }
    }
    sort_by(&mut pairs, &|one, other| one[0].cmp(&other[0]));
    pairs.into_flattened()
}
