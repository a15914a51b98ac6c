//! Which literal starts here, without looking for the token's end first.
//!
//! One or two bytes at chosen offsets tell a mode's literals apart, and one comparison of whole
//! words then checks the only literal that is left.

use super::Match;
use super::tables::{LexerTables, chunk};
use crate::format::lexer::{byte_set, sieve};
use crate::format::word;

/// The literal at `start`, if the sieve at `root` finds one that is sure to win.
#[inline(always)]
pub(super) fn sift(
    tables: &LexerTables<'_>,
    root: usize,
    bytes: &[u8],
    start: usize,
) -> Option<Match> {
    let window: &[u8; sieve::WINDOW] = chunk(bytes, start)?;
    let mut step = word(tables.sieves, root + sieve::FIRST) as usize;
    while step & sieve::LEAF == 0 {
        let byte = window[step % sieve::WINDOW];
        step = word(
            tables.sieves,
            (step >> sieve::INDEX_SHIFT) + usize::from(byte) % sieve::FAN,
        ) as usize;
    }
    let leaf: &[u8; sieve::LEAF_BYTES] = &tables.leaves.as_chunks().0[step >> sieve::INDEX_SHIFT];
    let differing = |at: usize| {
        let eight = |bytes: &[u8], at: usize| u64::from_le_bytes(bytes.as_chunks().0[at]);
        (eight(window, at) ^ eight(leaf, at)) & eight(leaf, sieve::WINDOW / 8 + at)
    };
    let length = step % sieve::WINDOW;
    let half = |at: usize| u16::from_le_bytes([leaf[at], leaf[at + 1]]);
    let after = tables.byte_set(u32::from(half(sieve::AFTER)))[usize::from(window[length])];
    let wrong = differing(0) | differing(1) | differing(2) | differing(3);
    (wrong == 0 && after & byte_set::UNSURE == 0).then(|| Match {
        lexical: usize::from(half(sieve::TOKEN)),
        end: start + length,
    })
}
