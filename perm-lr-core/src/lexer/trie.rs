//! Writes literals as the runtime's tries.

use perm_lr_format::lexer::trie;

use super::literal::Literal;
use crate::collections::bits::Bits;
use crate::collections::sort::sort_by;

/// The trie of the chosen literals.
pub(super) fn encode(literals: &[Literal], chosen: fn(&Literal) -> bool) -> Vec<u8> {
    let chosen = literals
        .iter()
        .filter(|it| it.token == it.base && chosen(it));
    let mut texts: Vec<(&[u8], usize)> = chosen.map(|l| (&l.bytes[..], l.token)).collect();
    sort_by(&mut texts, &Ord::cmp);
    let mut bytes = Vec::new();
    // The texts under a node, its depth, its parent and the parent's edge to it.
    let mut pending = Vec::from_iter((!texts.is_empty()).then_some((&texts[..], 0, 0, 0)));
    while let Some((texts, depth, parent, edge)) = pending.pop() {
        trie::link(&mut bytes, parent, edge);
        if let [(text, token)] = texts {
            for &byte in &text[depth..] {
                trie::push(&mut bytes, None, &[byte]);
            }
            trie::push(&mut bytes, Some(*token), &[]);
            continue;
        }
        let (token, longer) = match texts {
            [(text, token), longer @ ..] if text.len() == depth => (Some(*token), longer),
            _ => (None, texts),
        };
        let children: Vec<_> = longer.chunk_by(|a, b| a.0[depth] == b.0[depth]).collect();
        let edges: Vec<u8> = children.iter().map(|child| child[0].0[depth]).collect();
        let node = bytes.len();
        trie::push(&mut bytes, token, &edges);
        for (edge, child) in children.into_iter().enumerate().rev() {
            pending.push((child, depth + 1, node, edge));
        }
    }
    bytes
}

/// Each character beyond ASCII that a caseless literal holds in another form, then that form.
pub(super) fn case_folds(literals: &[Literal]) -> Vec<u32> {
    let (mut seen, mut pairs) = (Bits::new(), Vec::new());
    for literal in literals.iter().filter(|literal| literal.caseless) {
        let text = String::from_utf8_lossy(&literal.bytes);
        for folded in text.chars().filter(|&folded| seen.insert(folded as usize)) {
            let variants = literal.variants(folded).into_iter();
            let others = variants.filter(|&variant| variant != folded && !variant.is_ascii());
            pairs.extend(others.map(|variant| [variant as u32, folded as u32]));
        }
    }
    sort_by(&mut pairs, &Ord::cmp);
    pairs.into_flattened()
}
