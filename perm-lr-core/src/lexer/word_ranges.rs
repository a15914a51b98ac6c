//! Picks the kind of word, usually the identifier, that the runtime reads sixteen bytes at a time.

use perm_lr_format::lexer::{ByteSetId, Shortcut, WORD_RANGES};

use super::ascii::{self, Ascii};
use super::byte_sets::ByteSet;
use super::rows::Row;
use crate::collections::sort::sort_by;

/// Finds the bytes that most words pass, and marks each word that passes them all. Returns the
/// runtime's table of their longest ranges.
pub(super) fn choose(rows: &mut [Row], sets: &[ByteSet]) -> Vec<u8> {
    let Some(common) = most_common(rows, sets) else {
        return vec![0; 2 * WORD_RANGES];
    };
    for row in rows {
        for shortcut in row {
            if let Some(Shortcut::Word(word)) = shortcut {
                *word = word.set_passes_ranges(common & !sets[word.set().0].passes == 0);
            }
        }
    }
    let members = ascii::members(common);
    let mut ranges: Vec<&[u8]> = members.chunk_by(|&byte, &next| byte + 1 == next).collect();
    sort_by(&mut ranges, &|one, other| other.len().cmp(&one.len()));
    let mut table = Vec::new();
    for index in 0..WORD_RANGES {
        // If there are too few ranges, some come twice.
        let range = ranges[index % ranges.len()];
        table.extend_from_slice(&[range[0], range.len() as u8 - 1]);
    }
    table
}

/// The bytes that the most shortcuts pass, if any pass some. Digits have a faster way of their own.
fn most_common(rows: &[Row], sets: &[ByteSet]) -> Option<Ascii> {
    let mut uses = vec![0; sets.len()];
    for row in rows {
        for shortcut in row {
            if let Some(Shortcut::Word(word)) = shortcut
                && word.set() != ByteSetId::DIGITS
            {
                uses[word.set().0] += 1;
            }
        }
    }
    let (mut most, mut best) = (0, None);
    for (index, &ByteSet { passes, .. }) in sets.iter().enumerate() {
        if uses[index] == 0 || passes == 0 {
            continue;
        }
        let alike = (0..sets.len()).filter(|&other| sets[other].passes == passes);
        let total: usize = alike.map(|other| uses[other]).sum();
        if total > most || total == most && Some(passes) > best {
            (most, best) = (total, Some(passes));
        }
    }
    best
}
