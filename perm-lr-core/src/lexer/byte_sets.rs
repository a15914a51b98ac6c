//! Sets of ASCII bytes, and the tables that the runtime reads them from.

use std::collections::BTreeMap;

use perm_lr_runtime::format::lexer::byte_set::{BYTES, STOP, UNSURE};
use perm_lr_runtime::format::lexer::shortcut::MAX_SET;

use super::alphabet::Alphabet;
use super::dfa::Dfa;

/// One bit for each ASCII byte.
pub(super) type Ascii = u128;

pub(super) const DIGITS: Ascii = 0x3ff << b'0';
/// The letters, the digits and `_`.
pub(super) const WORD: Ascii = DIGITS | (0x3ff_ffff << b'A') | (1 << b'_') | (0x3ff_ffff << b'a');

pub(super) fn has(set: Ascii, byte: u8) -> bool {
    byte < 0x80 && set >> byte & 1 == 1
}

/// How a run treats each byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ByteSet {
    /// The bytes that it passes.
    pub(super) run: Ascii,
    /// The bytes after which a shortcut gives up.
    pub(super) unsure: Ascii,
    /// Whether it passes all bytes beyond ASCII. If not, it is unsure of them.
    pub(super) wide: bool,
}

#[derive(Debug, Default)]
pub(super) struct ByteSets {
    numbers: BTreeMap<ByteSet, u32>,
    pub(super) bytes: Vec<u8>,
}

impl ByteSets {
    /// The run of each set, by its number.
    pub(super) fn runs(&self) -> BTreeMap<u32, Ascii> {
        self.numbers
            .iter()
            .map(|(set, &number)| (number, set.run))
            .collect()
    }

    /// The number of the set that passes the digits and is sure of all other ASCII, or 0.
    pub(super) fn of_digits(&self) -> u32 {
        let digits = ByteSet {
            run: DIGITS,
            unsure: 0,
            wide: false,
        };
        self.numbers.get(&digits).copied().unwrap_or(0)
    }

    /// The set's number, or `None` once there are too many. Sets only add speed.
    pub(super) fn number(&mut self, set: ByteSet) -> Option<u32> {
        if let Some(&number) = self.numbers.get(&set) {
            return Some(number);
        }
        let number = self.numbers.len() as u32 + 1;
        if number > MAX_SET {
            return None;
        }
        self.numbers.insert(set, number);
        self.bytes.extend((0..0x80).map(|byte| match byte {
            _ if has(set.run, byte) => 0,
            _ if has(set.unsure, byte) => STOP | UNSURE,
            _ => STOP,
        }));
        let beyond = if set.wide { 0 } else { STOP | UNSURE };
        self.bytes.resize(number as usize * BYTES, beyond);
        Some(number)
    }
}

/// The automaton as the shortcuts see it: by ASCII bytes.
pub(super) struct Moves<'a> {
    pub(super) dfa: &'a Dfa,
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
        Moves {
            dfa,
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
