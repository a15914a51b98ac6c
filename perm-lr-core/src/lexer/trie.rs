//! Writes literals as the runtime's tries.

use std::collections::BTreeSet;

use super::literal::Literal;

/// The trie of the caseless literals, or of the exact ones.
pub(super) fn encode(literals: &[Literal], caseless: bool) -> Vec<u8> {
    let chosen = literals
        .iter()
        .filter(|literal| literal.caseless == caseless);
    let mut texts: Vec<(&[u8], usize)> = chosen.map(|l| (l.text.as_bytes(), l.token)).collect();
    if texts.is_empty() {
        return Vec::new();
    }
    texts.sort();

    let mut trie = vec![0; 256 * 4];
    // The texts under a node, its depth, and where its offset goes unless it is a first child.
    let mut pending = Vec::new();
    for group in texts.chunk_by(|a, b| a.0[0] == b.0[0]) {
        pending.push((group, 1, Some(usize::from(group[0].0[0]) * 4)));
    }
    while let Some((texts, depth, link)) = pending.pop() {
        if let Some(link) = link {
            let offset = trie.len() as u32;
            trie[link..link + 4].copy_from_slice(&offset.to_le_bytes());
        }
        if let [(text, token)] = texts {
            for &byte in &text[depth..] {
                trie.extend_from_slice(&[0, 0, 1, byte]);
            }
            trie.extend_from_slice(&[*token as u8, (token >> 8) as u8, 0]);
            continue;
        }
        let (token, longer) = match texts {
            [(text, token), longer @ ..] if text.len() == depth => (*token, longer),
            _ => (0, texts),
        };
        let children: Vec<_> = longer.chunk_by(|a, b| a.0[depth] == b.0[depth]).collect();
        trie.extend_from_slice(&[token as u8, (token >> 8) as u8, children.len() as u8]);
        trie.extend(children.iter().map(|child| child[0].0[depth]));
        for &child in &children[1..] {
            pending.push((child, depth + 1, Some(trie.len())));
            trie.extend_from_slice(&[0; 4]);
        }
        pending.push((children[0], depth + 1, None));
    }
    trie
}

/// Each character beyond ASCII that a caseless literal holds in another form, then that form.
pub(super) fn folds(literals: &[Literal]) -> Vec<u32> {
    let (mut seen, mut pairs) = (BTreeSet::new(), BTreeSet::new());
    for literal in literals.iter().filter(|literal| literal.caseless) {
        for folded in literal.text.chars().filter(|&folded| seen.insert(folded)) {
            let variants = literal.variants(folded).into_iter();
            let others = variants.filter(|&variant| variant != folded && !variant.is_ascii());
            pairs.extend(others.map(|variant| [variant as u32, folded as u32]));
        }
    }
    pairs.into_iter().flatten().collect()
}
