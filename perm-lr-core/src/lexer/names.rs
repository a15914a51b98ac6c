//! Picks the kind of word, usually the identifier, that the runtime reads sixteen bytes at a time.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use perm_lr_runtime::format::lexer::{NAME_RANGES, Shortcut, Word};

use super::byte_sets::{Ascii, ByteSets, has};
use super::rows::Row;

/// Returns the ranges of the run that most words have, and marks each word whose run holds it.
pub(super) fn promote(rows: &mut [Row], sets: &ByteSets) -> Vec<u8> {
    let mut counts: BTreeMap<Ascii, usize> = BTreeMap::new();
    for shortcut in rows.iter().flatten() {
        if let Some(Shortcut::Word(word)) = shortcut {
            *counts.entry(sets.runs[word.set()]).or_default() += 1;
        }
    }
    counts.remove(&0);
    let Some((common, _)) = counts.into_iter().max_by_key(|&(_, count)| count) else {
        return vec![0; 2 * NAME_RANGES];
    };
    for shortcut in rows.iter_mut().flatten().flatten() {
        if let Shortcut::Word(word) = shortcut {
            let name = common & !sets.runs[word.set()] == 0;
            *word = Word::new(
                word.set(),
                word.token(),
                name,
                word.exact(),
                word.caseless(),
            );
        }
    }

    let members: Vec<u8> = (0..0x80).filter(|&byte| has(common, byte)).collect();
    let mut ranges: Vec<&[u8]> = members.chunk_by(|&a, &b| a + 1 == b).collect();
    ranges.sort_by_key(|range| Reverse(range.len()));
    let chosen = ranges.iter().cycle().take(NAME_RANGES);
    chosen
        .flat_map(|range| [range[0], range.len() as u8 - 1])
        .collect()
}
