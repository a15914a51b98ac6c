//! Sets of ASCII bytes, and the tables that the runtime reads them from.

use perm_lr_format::lexer::{ByteSetId, Effect, StateId};
use perm_lr_format::text::is_plain;

use super::alphabet::Alphabet;
use super::dfa::Dfa;
use crate::collections::hash::WordMap;

/// One bit for each ASCII byte.
pub(super) type Ascii = u128;

pub(super) const DIGITS: Ascii = 0x3ff << b'0';
/// The letters, the digits and `_`.
pub(super) const WORD: Ascii = DIGITS | (0x3ff_ffff << b'A') | (1 << b'_') | (0x3ff_ffff << b'a');

pub(super) fn has(set: Ascii, byte: u8) -> bool {
    byte < 0x80 && set >> byte & 1 == 1
}

pub(super) fn set_of(bytes: impl Iterator<Item = u8>) -> Ascii {
    bytes.fold(0, |set, byte| set | 1 << byte)
}

/// The bytes that need no escape in a string.
pub(super) fn plain() -> Ascii {
    set_of((0..0x80).filter(|&byte| is_plain(byte)))
}

/// How a run treats each byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ByteSet {
    /// The bytes that it passes.
    pub(super) run: Ascii,
    /// The bytes after which a shortcut gives up.
    pub(super) unsure: Ascii,
    /// Whether it passes all bytes beyond ASCII. If not, it is unsure of them.
    pub(super) wide: bool,
}

#[derive(Debug)]
pub(super) struct ByteSets {
    numbers: WordMap<ByteSet, ByteSetId>,
    /// The run of each set.
    pub(super) runs: Vec<Ascii>,
    pub(super) bytes: Vec<u8>,
}

impl ByteSets {
    /// Starts with [`ByteSetId::EMPTY`] and [`ByteSetId::DIGITS`].
    pub(super) fn new() -> ByteSets {
        let mut sets = ByteSets {
            numbers: WordMap::default(),
            runs: Vec::new(),
            bytes: Vec::new(),
        };
        sets.ascii(0, 0);
        sets.ascii(DIGITS, 0);
        sets
    }

    /// As [`Self::number`], for a run that is unsure of all beyond ASCII.
    pub(super) fn ascii(&mut self, run: Ascii, unsure: Ascii) -> Option<ByteSetId> {
        self.number(ByteSet {
            run,
            unsure,
            wide: false,
        })
    }

    /// The set's number, or `None` once there are too many. Sets only add speed.
    pub(super) fn number(&mut self, set: ByteSet) -> Option<ByteSetId> {
        if let Some(&number) = self.numbers.get(&set) {
            return Some(number);
        }
        if self.runs.len() == ByteSetId::LIMIT {
            return None;
        }
        let number = ByteSetId(self.runs.len());
        self.numbers.insert(set, number);
        self.runs.push(set.run);
        for byte in 0..=u8::MAX {
            self.bytes.push(match byte {
                0x80.. if set.wide => Effect::Passes,
                0x80.. => Effect::Unsure,
                _ if has(set.run, byte) => Effect::Passes,
                _ if has(set.unsure, byte) => Effect::Unsure,
                _ => Effect::Stops,
            } as u8);
        }
        Some(number)
    }
}

/// The automaton as the shortcuts see it: by ASCII bytes.
pub(super) struct Moves<'a> {
    pub(super) dfa: &'a Dfa,
    /// What each state is called in the tables.
    pub(super) offsets: Vec<StateId>,
    alphabet: &'a Alphabet,
    /// The ASCII bytes of each class.
    members: Vec<Ascii>,
}

impl<'a> Moves<'a> {
    pub(super) fn new(dfa: &'a Dfa, alphabet: &'a Alphabet) -> Moves<'a> {
        let mut members = vec![0; alphabet.classes.len()];
        for (byte, &class) in alphabet.ascii.iter().enumerate() {
            members[usize::from(class)] |= 1 << byte;
        }
        let (mut offsets, mut offset) = (Vec::new(), 0);
        for state in &dfa.states {
            offsets.push(StateId(offset));
            offset += 1 + state.next.len() + state.accept_before.len();
        }
        Moves {
            dfa,
            offsets,
            alphabet,
            members,
        }
    }

    pub(super) fn step(&self, state: usize, byte: u8) -> usize {
        self.dfa.states[state].next[usize::from(self.alphabet.ascii[usize::from(byte)])]
    }

    /// The bytes that lead from `state` to a live state that passes `test`.
    pub(super) fn bytes(&self, state: usize, test: impl Fn(usize) -> bool) -> Ascii {
        let state = &self.dfa.states[state];
        let mut bytes = 0;
        for &class in &state.live {
            if test(state.next[class]) {
                bytes |= self.members[class];
            }
        }
        bytes
    }

    /// Whether every character beyond ASCII leads from `state` to one that passes `test`.
    pub(super) fn all_wide(&self, state: usize, test: impl Fn(usize) -> bool) -> bool {
        let next = &self.dfa.states[state].next;
        self.alphabet.wide.iter().all(|&class| test(next[class]))
    }

    /// The live states that runs of `bytes` lead to from `start`, if they are few.
    pub(super) fn closure(&self, start: usize, bytes: Ascii) -> Option<Vec<usize>> {
        /// Words and strings need a handful. The bound keeps the search for repeats short.
        const FEW: usize = 16;
        let (mut found, mut done) = (vec![start], 0);
        while let Some(&state) = found.get(done) {
            let state = &self.dfa.states[state];
            for &class in &state.live {
                if self.members[class] & bytes != 0 && !found.contains(&state.next[class]) {
                    found.push(state.next[class]);
                }
            }
            if found.len() > FEW {
                return None;
            }
            done += 1;
        }
        Some(found)
    }
}
