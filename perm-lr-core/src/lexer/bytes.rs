//! Patterns over bytes.
//!
//! In a grammar of bytes the automaton takes one byte a step, and a Unicode class is the UTF-8
//! sequences of its characters. Yet a look-ahead tests a whole character. So a byte beyond ASCII
//! has the code of the character that it starts, and a code of its own only where it starts none.

use std::ops::Range;

use perm_lr_format::lexer::LONE_BYTES;
use regex_syntax::hir::ClassUnicode;
use regex_syntax::utf8::{Utf8Range, Utf8Sequence, Utf8Sequences};

use super::nfa::CharSet;
use crate::collections::intern;

/// The codes that no character has.
pub(super) const SURROGATES: Range<u32> = 0xd800..0xe000;

/// The code of a byte that starts no character, or is one.
pub(super) fn code(byte: u8) -> u32 {
    u32::from(byte) + if byte.is_ascii() { 0 } else { LONE_BYTES }
}

/// The reverse of [`code`].
pub(super) fn byte(code: u32) -> Option<u8> {
    let byte = u8::try_from(code.checked_sub(LONE_BYTES).unwrap_or(code)).ok()?;
    (self::code(byte) == code).then_some(byte)
}

/// All the codes that bytes in these rising ranges can have.
pub(super) fn codes(ranges: &[(u8, u8)]) -> CharSet {
    let mut set = CharSet::new();
    for &(first, last) in ranges {
        let (first, end) = (u32::from(first), u32::from(last) + 1);
        set.push((first.min(0x80), end.min(0x80)));
        let [from, to] = [first, end].map(first_character);
        set.push((from.min(SURROGATES.start), to.min(SURROGATES.start)));
        set.push((from.max(SURROGATES.end), to.max(SURROGATES.end)));
        // The codes that nothing has go with their neighbours, so that they make no class.
        let lone = |byte| match byte {
            ..=0x80 => SURROGATES.start,
            0x100 => SURROGATES.end,
            _ => LONE_BYTES + byte,
        };
        set.push((lone(first), lone(end)));
    }
    set.retain(|(start, end)| start < end);
    set.sort_unstable();
    let mut merged = CharSet::new();
    for (start, end) in set {
        match merged.last_mut() {
            Some(before) if before.1 + 1 == start => before.1 = end - 1,
            _ => merged.push((start, end - 1)),
        }
    }
    merged
}

/// The first character beyond ASCII whose first byte is no less than `byte`.
fn first_character(byte: u32) -> u32 {
    match byte {
        ..=0xc2 => 0x80,
        0xc3..=0xe0 => (byte - 0xc0) << 6,
        0xe1..=0xf0 => (byte - 0xe0) << 12,
        _ => ((byte - 0xf0) << 18).min(char::MAX as u32 + 1),
    }
}

/// The codes of a class of characters.
pub(super) fn characters(class: &ClassUnicode) -> CharSet {
    let mut set = CharSet::new();
    for range in class.iter() {
        let (first, last) = (u32::from(range.start()), u32::from(range.end()));
        set.push((first, last.min(SURROGATES.start - 1)));
        set.push((first.max(SURROGATES.end), last));
    }
    set.retain(|(first, last)| first <= last);
    set
}

/// For each state that a state leads to, the ranges of bytes that do.
pub(super) type Moves = Vec<(usize, Vec<(u8, u8)>)>;

/// The smallest automaton for one character of `class`. Its states lead to earlier ones only, so
/// the first is the end and the last is the start.
pub(super) fn automaton(class: &ClassUnicode) -> Vec<Moves> {
    let ranges = class.iter();
    let sequences = ranges.flat_map(|range| Utf8Sequences::new(range.start(), range.end()));
    let sequences: Vec<Utf8Sequence> = sequences.collect();
    let sequences: Vec<&[Utf8Range]> = sequences.iter().map(Utf8Sequence::as_slice).collect();
    let mut states = vec![Moves::new()];
    if add_state(&sequences, 0, &mut states) == 0 {
        states.push(vec![(0, Vec::new())]);
    }
    states
}

/// The state for these sequences, which rise and are alike before `depth`.
fn add_state(sequences: &[&[Utf8Range]], depth: usize, states: &mut Vec<Moves>) -> usize {
    let mut moves = Moves::new();
    for alike in sequences.chunk_by(|a, b| a.get(depth) == b.get(depth)) {
        let Some(range) = alike[0].get(depth) else {
            continue;
        };
        let (next, range) = (
            add_state(alike, depth + 1, states),
            (range.start, range.end),
        );
        match moves.iter_mut().find(|it| it.0 == next) {
            Some(known) => known.1.push(range),
            None => moves.push((next, vec![range])),
        }
    }
    intern(states, moves)
}
