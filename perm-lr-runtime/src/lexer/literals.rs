//! The longest literal at a position.
//!
//! All modes share the tries, and pick their candidates as the walk passes them.

use super::matching::{Match, count_step};
use crate::format::lexer::{LexerTables, trie, trie::ROOT};

/// Tells which tokens take part.
pub(super) type Among<'a> = &'a mut dyn FnMut(usize) -> bool;

/// Whether a literal that ends in such a character must not be followed by another.
#[inline]
pub fn is_word_character(character: char) -> bool {
    character == '_' || character.is_alphanumeric()
}

/// The longest literal at `start` that `among` takes; on a tie, the exact one.
pub(super) fn longest(tables: &LexerTables, text: &str, start: usize, among: Among) -> Match {
    let mut best = Match::NONE;
    let mut step = |trie: &[u8], node: usize, byte: u8, end: usize| {
        count_step();
        let (child, lexical) = trie::child(trie, node, byte)?;
        let splits_word =
            || tables.lexical(lexical).whole_word() && text[end..].starts_with(is_word_character);
        if lexical != 0 && end > best.end && among(lexical) && !splits_word() {
            best = Match { lexical, end };
        }
        Some(child)
    };
    let mut bytes = text[start..].bytes().zip(start + 1..);
    bytes.try_fold(ROOT, |node, (byte, end)| {
        step(tables.exact, node, byte, end)
    });
    if !tables.caseless.is_empty() {
        let mut characters = text[start..].char_indices();
        characters.try_fold(ROOT, |node, (at, character)| {
            let (end, mut buffer) = (start + at + character.len_utf8(), [0; 4]);
            let mut bytes = tables.fold_case(character).encode_utf8(&mut buffer).bytes();
            bytes.try_fold(node, |node, byte| step(tables.caseless, node, byte, end))
        });
    }
    best
}
