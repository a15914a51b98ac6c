//! Picks the kind of word, usually the identifier, that the runtime reads sixteen bytes at a time.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use perm_lr_runtime::format::lexer::shortcut::{KIND, MAX_SET, NAME, NAME_RANGES, SET_SHIFT, WORD};

use super::byte_sets::{Ascii, ByteSets, has};

/// Returns the ranges of the run that most words have, and marks each word whose run holds it.
pub(super) fn promote<'a>(
    shortcuts: impl Iterator<Item = &'a mut u32>,
    sets: &ByteSets,
) -> Vec<u8> {
    let runs = sets.runs();
    let words = shortcuts.filter(|entry| **entry & KIND == WORD);
    let words: Vec<(Ascii, &mut u32)> = words
        .map(|entry| (runs[&(*entry >> SET_SHIFT & MAX_SET)], entry))
        .collect();
    let mut counts: BTreeMap<Ascii, usize> = BTreeMap::new();
    for (run, _) in &words {
        *counts.entry(*run).or_default() += 1;
    }
    let Some((common, _)) = counts.into_iter().max_by_key(|&(_, count)| count) else {
        return vec![0; 2 * NAME_RANGES];
    };
    for (_, entry) in words.into_iter().filter(|(run, _)| common & !run == 0) {
        *entry = *entry & !KIND | NAME;
    }

    let members: Vec<u8> = (0..0x80).filter(|&byte| has(common, byte)).collect();
    let mut ranges: Vec<&[u8]> = members.chunk_by(|&a, &b| a + 1 == b).collect();
    ranges.sort_by_key(|range| Reverse(range.len()));
    let chosen = ranges.iter().cycle().take(NAME_RANGES);
    chosen
        .flat_map(|range| [range[0], range.len() as u8 - 1])
        .collect()
}
