//! The usual tokens, found without the full search.
//!
//! The core gives a first byte a shortcut only where it has shown that the full search would
//! agree. A shortcut that is not sure finds nothing, and the search decides. Each gets the `rest`
//! of the text from that byte on, and counts from there.

use super::runs;
use crate::format::lexer::{ByteSet, LexerTables, QUOTE, Step, Word, dictionary::Key};

/// The longest word that has a shortcut. Without a bound, runs that match nothing could be read
/// again and again.
const MAX_WORD: usize = 32;

/// The literal that the decision tree at `root` finds, and its length. It needs no search for the
/// token's end: one or two bytes leave one literal, and one comparison checks it.
#[inline(always)]
pub(super) fn tree(tables: &LexerTables, root: Step, rest: &[u8]) -> Option<[usize; 2]> {
    let window = rest.first_chunk()?;
    let (leaf, length) = tables.leaf(root, window);
    let [token, after] = leaf.numbers();
    let ends = tables.byte_set(after).surely_stops(window[length]);
    (leaf.starts(window) && ends).then_some([token, length])
}

/// The length of a string without escapes. It ends at the next quote, where the next such token
/// could start, so nothing is read twice.
#[inline(always)]
pub(super) fn quoted(rest: &[u8]) -> Option<usize> {
    let stop = runs::over_plain(rest, 1);
    (*rest.get(stop)? == QUOTE).then_some(stop + 1)
}

/// The length of a keyword, a name, a whole number or an operator of one byte.
#[inline(always)]
pub(super) fn word(tables: &LexerTables<'_>, word: Word, rest: &[u8]) -> Option<usize> {
    let mut end = 1;
    if word.set() == ByteSet::DIGITS {
        end = runs::over_digits(rest, end);
        let digits = tables.byte_set(ByteSet::DIGITS);
        if digits.surely_stops(*rest.get(end)?) {
            return Some(end);
        }
    } else if let Some(ahead) = crate::at(rest, 1..).first_chunk().filter(|_| word.name()) {
        end += runs::in_ranges(tables.name_ranges, ahead);
    }
    let set = tables.byte_set(word.set());
    while !set.surely_stops(*rest.get(end)?) {
        end = (set.passes(rest[end]) && end < MAX_WORD).then_some(end + 1)?;
    }
    Some(end)
}

/// The candidate literal with this key, or else the word's own token.
#[inline(always)]
pub(super) fn look_up(tables: &LexerTables, mode: usize, word: Word, key: Key) -> usize {
    let candidate = |token| tables.variant(token, |it| tables.is_candidate(mode, it));
    if word.exact()
        && let Some(token) = key.find(tables)
        && let Some(token) = candidate(token)
    {
        return token;
    }
    let caseless = word.caseless() && !tables.caseless.is_empty();
    let found = caseless.then(|| key.caseless().find(tables)).flatten();
    found.and_then(candidate).unwrap_or(word.token())
}
