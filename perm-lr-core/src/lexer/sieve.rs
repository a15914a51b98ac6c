//! Builds the sieves that pick a mode's literals by a few of their bytes.
//!
//! A sieve only guesses. Its leaf checks the whole literal, and that the byte after it lets nothing
//! longer match; any miss goes on to the shortcut that the sieve stands in front of.

use std::collections::BTreeMap;

use perm_lr_runtime::format::lexer::{shortcut, sieve};

use super::Lexicon;
use super::byte_sets::{self, Ascii, ByteSet, ByteSets, Moves, has};
use super::dfa::DEAD;
use super::literal::Literal;
use super::modes::Mode;

/// The most words in all sieves. They only add speed.
const MAX_WORDS: usize = 100_000;

/// The sieves of all modes.
pub(super) struct Sieves<'a> {
    lexicon: &'a Lexicon,
    moves: &'a Moves<'a>,
    sets: &'a mut ByteSets,
    pub(super) words: Vec<u32>,
    pub(super) leaves: Vec<u8>,
    /// The step to the leaf of each token with each set of bytes after it.
    leaf_steps: BTreeMap<(usize, u32), u32>,
    /// What replaces a shortcut, given the state after its byte and its literals.
    known: BTreeMap<(u32, usize, Vec<usize>), u32>,
}

/// A literal's text, and the step to its leaf.
type Leaf<'a> = (&'a [u8], u32);

impl<'a> Sieves<'a> {
    pub(super) fn new(
        lexicon: &'a Lexicon,
        moves: &'a Moves<'a>,
        sets: &'a mut ByteSets,
    ) -> Sieves<'a> {
        Sieves {
            lexicon,
            moves,
            sets,
            words: Vec::new(),
            leaves: Vec::new(),
            leaf_steps: BTreeMap::new(),
            known: BTreeMap::new(),
        }
    }

    /// Puts a sieve in front of each of a mode's shortcuts that mostly meets literals.
    pub(super) fn add(&mut self, mode: &Mode, shortcuts: &mut [u32]) {
        for (byte, literals) in (0..0x80).zip(mode.literals_by_first_byte(self.lexicon)) {
            if literals.iter().all(|literal| literal.text.len() == 1) {
                continue;
            }
            let state = self.moves.step(mode.start, byte);
            // Where names compete with keywords, most words are names.
            if state != DEAD && has(byte_sets::WORD, byte) {
                continue;
            }
            let entry = &mut shortcuts[usize::from(byte)];
            let key = (
                *entry,
                state,
                literals.iter().map(|literal| literal.token).collect(),
            );
            *entry = match self.known.get(&key) {
                Some(&known) => known,
                None => {
                    let new = self.build(*entry, state, &literals).unwrap_or(*entry);
                    *self.known.entry(key).or_insert(new)
                }
            };
        }
    }

    fn build(&mut self, otherwise: u32, state: usize, literals: &[&'a Literal]) -> Option<u32> {
        let leaves = (0..literals.len()).filter_map(|at| self.leaf(state, literals, at));
        let leaves: Vec<Leaf<'a>> = leaves.collect();
        if leaves.is_empty() || self.words.len() > MAX_WORDS {
            return None;
        }
        let root = self.words.len();
        self.words.extend([otherwise, 0]);
        self.words[root + sieve::FIRST] = self.step(&leaves);
        Some(shortcut::SIEVE | (root as u32) << shortcut::SET_SHIFT)
    }

    /// The leaf for one of `literals`, which are sorted by their folded text.
    fn leaf(&mut self, state: usize, literals: &[&'a Literal], at: usize) -> Option<Leaf<'a>> {
        let literal = literals[at];
        let text = literal.text.as_bytes();
        let has_twin = at > 0 && literals[at - 1].folded == literal.folded;
        if !text.is_ascii()
            || text.len() > sieve::LONGEST
            || literal.caseless && (state != DEAD || has_twin)
        {
            return None;
        }
        let state = text[1..]
            .iter()
            .fold(state, |state, &byte| self.moves.step(state, byte));
        let mut unsure: Ascii = self.moves.bytes(state, |_| true);
        if literal.whole_word {
            unsure |= byte_sets::WORD;
        }
        let longer = literals[at + 1..]
            .iter()
            .map_while(|other| other.folded.strip_prefix(&literal.folded));
        for next in longer
            .filter_map(|rest| rest.bytes().next())
            .filter(u8::is_ascii)
        {
            unsure |= 1 << next.to_ascii_lowercase() | 1 << next.to_ascii_uppercase();
        }
        let after = self.sets.number(ByteSet {
            run: 0,
            unsure,
            wide: false,
        })?;
        let step = self
            .leaf_steps
            .entry((literal.token, after))
            .or_insert_with(|| {
                let mut leaf = [0; sieve::LEAF_BYTES];
                for (at, &byte) in text.iter().enumerate() {
                    let case = if literal.caseless && byte.is_ascii_alphabetic() {
                        0x20
                    } else {
                        0
                    };
                    (leaf[at], leaf[sieve::WINDOW + at]) = (byte, !case);
                }
                leaf[sieve::TOKEN..][..2].copy_from_slice(&(literal.token as u16).to_le_bytes());
                leaf[sieve::AFTER..][..2].copy_from_slice(&(after as u16).to_le_bytes());
                let index = self.leaves.len() / sieve::LEAF_BYTES;
                self.leaves.extend(leaf);
                (index << sieve::INDEX_SHIFT | sieve::LEAF | text.len()) as u32
            });
        Some((text, *step))
    }

    /// The step that tells these leaves apart. Each level has fewer, and offsets run out.
    fn step(&mut self, leaves: &[Leaf<'_>]) -> u32 {
        let shortest = leaves.iter().fold(leaves[0], |best, &leaf| {
            if leaf.0.len() < best.0.len() {
                leaf
            } else {
                best
            }
        });
        let slot = |text: &[u8], offset: usize| {
            text.get(offset).map(|&byte| usize::from(byte) % sieve::FAN)
        };
        let spread = |offset: usize| {
            let slots = leaves.iter().filter_map(|(text, _)| slot(text, offset));
            slots
                .fold(0u32, |taken, slot| taken | 1 << slot)
                .count_ones()
        };
        // Past the shortest literal, the byte only tells it from those that go on.
        let inside = (1..shortest.0.len()).filter(|&offset| spread(offset) > 1);
        let offset = inside
            .max_by_key(|&offset| spread(offset))
            .unwrap_or(shortest.0.len());
        if spread(offset) == 0 {
            return shortest.1;
        }
        let mut groups: Vec<Vec<Leaf<'_>>> = vec![Vec::new(); sieve::FAN];
        for &leaf in leaves {
            if let Some(slot) = slot(leaf.0, offset) {
                groups[slot].push(leaf);
            }
        }
        let node = self.words.len();
        self.words.resize(node + sieve::FAN, shortest.1);
        for (slot, group) in groups
            .iter()
            .enumerate()
            .filter(|(_, group)| !group.is_empty())
        {
            self.words[node + slot] = self.step(group);
        }
        (node << sieve::INDEX_SHIFT | offset) as u32
    }
}
