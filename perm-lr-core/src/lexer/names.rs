//! Picks the kind of word, usually the identifier, that the runtime reads sixteen bytes at a time.

use std::cmp::Reverse;

use perm_lr_format::lexer::{ByteSetId, Shortcut, WORD_RANGES};

use super::byte_sets::{Ascii, ByteSets, has};
use super::rows::Row;
use crate::collections::sort::sort_by_key;

/// Returns the ranges of the run that most words have, and marks each word whose run holds it.
pub(super) fn promote(rows: &mut [Row], sets: &ByteSets) -> Vec<u8> {
    let mut words = vec![0; sets.runs.len()];
    for shortcut in rows.iter().flatten() {
        // Digits have a faster way of their own.
        if let Some(Shortcut::Word(word)) = shortcut
            && word.set() != ByteSetId::DIGITS
        {
            words[word.set().0] += 1;
        }
    }
    let mut best: (usize, Ascii) = (0, 0);
    for (set, &run) in sets.runs.iter().enumerate() {
        if words[set] > 0 && run != 0 {
            let alike = (0..words.len()).filter(|&other| sets.runs[other] == run);
            best = best.max((alike.map(|other| words[other]).sum(), run));
        }
    }
    let (1.., common) = best else {
        return vec![0; 2 * WORD_RANGES];
    };
    for shortcut in rows.iter_mut().flatten().flatten() {
        if let Shortcut::Word(word) = shortcut {
            *word = word.set_passes_ranges(common & !sets.runs[word.set().0] == 0);
        }
    }

    let members: Vec<u8> = (0..0x80).filter(|&byte| has(common, byte)).collect();
    let mut ranges: Vec<&[u8]> = members.chunk_by(|&a, &b| a + 1 == b).collect();
    sort_by_key(&mut ranges, |range| Reverse(range.len()));
    let chosen = ranges.iter().cycle().take(WORD_RANGES);
    chosen
        .flat_map(|range| [range[0], range.len() as u8 - 1])
        .collect()
}
