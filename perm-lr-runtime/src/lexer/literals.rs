//! The longest literal at a position.
//!
//! All modes share the tries, and pick their candidates as the walk passes them.

use core::hint::black_box;

use super::Match;
use super::json;
use crate::format::lexer::{LexerTables, QUOTE, trie, trie::ROOT};
use crate::format::text::is_word_character;
use crate::input::{character_at, is_cut};
use crate::steps::count_step;

/// Tells which tokens take part.
pub(super) type Among<'a> = &'a mut dyn FnMut(usize) -> bool;

/// Where a search for literals has met the text's end.
pub(super) enum Unfinished<'a> {
    /// After this token, which a word character or a longer name would undo.
    Word(usize),
    /// At this node of a trie.
    Below(&'a [u8], usize),
    /// At this node of the exact trie, with a part of one more character of a quoted key.
    Key(usize, &'a [u8]),
}

/// Where the match of the `#[word]` tokens ends, and whether more text could make it longer.
pub(super) type Name = (usize, bool);

/// Hears of each such place.
pub(super) type Ends<'a> = &'a mut dyn FnMut(Unfinished<'_>);

/// Whether a word character starts at `at`.
pub(crate) fn is_word_at(text: &[u8], at: usize) -> bool {
    character_at(text, at).is_some_and(is_word_character)
}

/// The longest literal at `start` that `among` takes; on a tie, the exact one, then a key.
/// `name` is what the `#[word]` tokens read there.
pub(super) fn longest(
    tables: &LexerTables,
    text: &[u8],
    start: usize,
    name: Name,
    among: Among,
    ends: Ends,
) -> Match {
    let mut best = Match::NONE;
    // Called through `dyn`, so that a program holds it once.
    let offer: &mut dyn FnMut(usize, usize, Ends) = &mut |lexical, end, ends| {
        let matches = |token| {
            let entry = tables.lexical(token);
            let (is_whole, is_name) = (entry.whole_word(), entry.word());
            if is_whole && is_word_at(text, end) || is_name && name.0 > end {
                return false;
            } else if is_whole && is_cut(text, end) || is_name && name.1 {
                ends(Unfinished::Word(token));
            }
            end > best.end && among(token)
        };
        if lexical != 0
            && let Some(token) = tables.variant(lexical, matches)
        {
            best = Match::new(token, end);
        }
    };
    let (offer, rest, mut node) = (black_box(offer), &text[start..], ROOT);
    for (&byte, end) in rest.iter().zip(start + 1..) {
        count_step();
        let Some((child, token)) = trie::child(tables.exact, node, byte) else {
            break;
        };
        if token != 0 {
            offer(token, end, ends);
        }
        node = child;
        if end == text.len() && !trie::edges(tables.exact, node).is_empty() {
            ends(Unfinished::Below(tables.exact, node));
        }
    }
    if let Some((token, length)) = escaped_key(tables, rest, ends) {
        offer(token, start + length, ends);
    }
    let (mut node, mut end) = (ROOT, start);
    while !tables.caseless.is_empty()
        && let Some(character) = character_at(text, end)
        && let Some((child, token)) = descend(tables.caseless, node, tables.fold_case(character))
    {
        (node, end) = (child, end + character.len_utf8());
        offer(token, end, ends);
    }
    if !trie::edges(tables.caseless, node).is_empty() && is_cut(text, end) {
        ends(Unfinished::Below(tables.caseless, node));
    }
    best
}

/// The quoted key that `rest` starts with in any of its spellings, and that spelling's length.
fn escaped_key(tables: &LexerTables<'_>, rest: &[u8], ends: Ends) -> Option<(usize, usize)> {
    let mut content = rest.strip_prefix(&[QUOTE])?;
    let mut node = trie::child(tables.exact, ROOT, QUOTE)?.0;
    while content.first() != Some(&QUOTE) {
        let part = content;
        let Some(character) = json::next_character(&mut content) else {
            // An escape may stop before the backslash of its second half.
            if content == b"\\" || is_cut(content, 0) {
                ends(Unfinished::Key(node, part));
            }
            return None;
        };
        node = descend(tables.exact, node, character)?.0;
    }
    let token = trie::child(tables.exact, node, QUOTE)?.1;
    let length = rest.len() - content.len() + 1;
    tables.lexical(token).quoted().then_some((token, length))
}

/// As [`trie::child`], for all bytes of a character.
fn descend(trie: &[u8], node: usize, character: char) -> Option<(usize, usize)> {
    count_step();
    let mut buffer = [0; 4];
    let mut bytes = character.encode_utf8(&mut buffer).bytes();
    bytes.try_fold((node, 0), |(node, _), byte| trie::child(trie, node, byte))
}
