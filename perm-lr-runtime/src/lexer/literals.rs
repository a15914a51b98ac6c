//! The longest literal at a position.
//!
//! All modes share the two tries, and pick their candidates as the walk passes them.

use super::tables::LexerTables;
use super::{Match, is_word_character};
use crate::format::lexer::{lexical, node};
use crate::format::word;

/// The longest literal at `start` that `among` takes; on a tie, the exact one.
#[inline(always)]
pub(super) fn longest(
    tables: &LexerTables<'_>,
    text: &str,
    start: usize,
    mut among: impl FnMut(usize) -> bool,
) -> Match {
    let mut best = Match::none(start);
    let mut offer = |trie: &[u8], node: usize, end: usize| {
        let token = [trie[node + node::TOKEN], trie[node + node::TOKEN + 1]];
        let lexical = usize::from(u16::from_le_bytes(token));
        if lexical != 0 && end > best.end && among(lexical) && may_end(tables, lexical, text, end) {
            best = Match { lexical, end };
        }
    };

    let mut node = ROOT;
    for (offset, &byte) in text.as_bytes()[start..].iter().enumerate() {
        let Some(next) = child(tables.exact, node, byte) else {
            break;
        };
        node = next;
        offer(tables.exact, node, start + offset + 1);
    }

    if !tables.caseless.is_empty() {
        let mut node = ROOT;
        for (offset, character) in text[start..].char_indices() {
            let mut buffer = [0; 4];
            let mut folded = tables.fold(character).encode_utf8(&mut buffer).bytes();
            let step = |node, byte| child(tables.caseless, node, byte);
            let Some(next) = folded.try_fold(node, step) else {
                break;
            };
            node = next;
            offer(tables.caseless, node, start + offset + character.len_utf8());
        }
    }
    best
}

const ROOT: usize = 0;

#[inline(always)]
fn child(trie: &[u8], node: usize, byte: u8) -> Option<usize> {
    if node == ROOT {
        let child = u32::from_le_bytes(*trie.as_chunks().0.get(usize::from(byte))?);
        return (child != 0).then_some(child as usize);
    }
    let count = usize::from(trie[node + node::COUNT]);
    let (bytes, offsets) = (node + node::CHILDREN, node + node::CHILDREN + count);
    match trie[bytes..offsets].iter().position(|&edge| edge == byte)? {
        0 => Some(offsets + (count - 1) * 4),
        later => Some(word(&trie[offsets..], later - 1) as usize),
    }
}

/// Whether the literal would not be cut out of a longer word.
#[inline(always)]
fn may_end(tables: &LexerTables<'_>, token: usize, text: &str, end: usize) -> bool {
    tables.lexical(token, lexical::FLAGS) & lexical::WHOLE_WORD == 0
        || !text[end..].starts_with(is_word_character)
}
