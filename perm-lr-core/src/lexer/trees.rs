//! Builds the decision trees that pick a mode's literals by a few of their bytes.
//!
//! A tree only guesses. Its leaf checks the whole literal, and that the byte after it lets nothing
//! longer match; any miss goes on to the shortcut that the tree stands in front of.

use perm_lr_format::lexer::{self as format, Shortcut, Step, WINDOW};

use super::byte_sets::{self, Ascii, ByteSets, Moves, has};
use super::dfa::DEAD;
use super::lexicon::Lexicon;
use super::literal::Literal;
use super::modes::{Mode, literals_by_first_byte};
use super::rows::Row;
use super::shortcuts::Keywords;
use crate::collections::hash::WordMap;

/// The most nodes, and the most leaves. Trees only add speed, and only while they stay in the cache.
const MOST: usize = Step::MOST / 2;

/// The trees of all modes.
pub(super) struct Trees<'a> {
    lexicon: &'a Lexicon,
    moves: &'a Moves<'a>,
    sets: &'a mut ByteSets,
    keywords: Keywords,
    pub(super) nodes: Vec<[u32; Step::FAN]>,
    pub(super) fallbacks: Vec<u32>,
    pub(super) leaves: Vec<u8>,
    /// The step to the leaf of each token with each set of bytes after it.
    leaf_steps: WordMap<(usize, usize), Step>,
    /// What replaces a shortcut, given the state after its byte and its literals.
    known: WordMap<(u32, usize, Vec<usize>), Shortcut>,
}

/// A literal's text, and the step to its leaf.
type Leaf<'a> = (&'a [u8], Step);

impl<'a> Trees<'a> {
    pub(super) fn new(
        lexicon: &'a Lexicon,
        moves: &'a Moves<'a>,
        sets: &'a mut ByteSets,
        keywords: Keywords,
    ) -> Trees<'a> {
        Trees {
            lexicon,
            moves,
            sets,
            keywords,
            nodes: Vec::new(),
            fallbacks: Vec::new(),
            leaves: Vec::new(),
            leaf_steps: WordMap::default(),
            known: WordMap::default(),
        }
    }

    /// Puts a tree in front of each of a mode's shortcuts that mostly meets literals.
    pub(super) fn add(&mut self, mode: &Mode, row: &mut Row) {
        for (byte, literals) in (0..0x80).zip(literals_by_first_byte(self.lexicon, &mode.tokens)) {
            let Some(shortcut) = &mut row[usize::from(byte)] else {
                continue;
            };
            let state = self.moves.step(mode.start, byte);
            // Where names compete with keywords, most words are names.
            let is_looked_up = state != DEAD || self.keywords == Keywords::Shared;
            if is_looked_up && has(byte_sets::WORD, byte)
                || literals.iter().all(|literal| literal.text.len() == 1)
            {
                continue;
            }
            let key = (
                shortcut.encode(),
                state,
                literals.iter().map(|it| it.token).collect(),
            );
            *shortcut = match self.known.get(&key) {
                Some(&known) => known,
                None => {
                    let new = self.build(*shortcut, state, &literals).unwrap_or(*shortcut);
                    *self.known.entry(key).or_insert(new)
                }
            };
        }
    }

    fn build(
        &mut self,
        on_miss: Shortcut,
        state: usize,
        literals: &[&'a Literal],
    ) -> Option<Shortcut> {
        // A tree has fewer nodes than literals.
        let used = self.nodes.len().max(self.leaf_steps.len());
        let known = self.fallbacks.iter().position(|&it| it == on_miss.encode());
        let fallback = known.unwrap_or(self.fallbacks.len());
        if used + literals.len() > MOST || fallback == Step::MOST {
            return None;
        }
        let leaves = (0..literals.len()).filter_map(|at| self.leaf(state, literals, at));
        let leaves: Vec<Leaf<'a>> = leaves.collect();
        let first = (!leaves.is_empty()).then(|| self.step(&leaves))?;
        self.fallbacks
            .extend(known.is_none().then(|| on_miss.encode()));
        Some(Shortcut::Tree(Step::new(
            first.offset(),
            first.index(),
            fallback,
            first.leaf(),
        )))
    }

    /// The leaf for one of `literals`, which are sorted by their folded text.
    fn leaf(&mut self, state: usize, literals: &[&'a Literal], at: usize) -> Option<Leaf<'a>> {
        let literal = literals[at];
        let text = literal.text.as_bytes();
        let has_twin = at > 0 && literals[at - 1].folded == literal.folded;
        // Other literals may be the start of a key's escaped spelling.
        let is_plain_string = matches!(text, [b'"', body @ .., b'"'] if !body.contains(&b'\\'));
        if !is_plain_string && literals.iter().any(|literal| literal.quoted) {
            return None;
        }
        if !text.is_ascii()
            || has_twin && literals[at - 1].base == literal.base
            || text.len() > format::Leaf::LONGEST
            || literal.caseless && (state != DEAD || has_twin)
        {
            return None;
        }
        let state = text[1..]
            .iter()
            .fold(state, |state, &byte| self.moves.step(state, byte));
        let mut unsure: Ascii = self.moves.bytes(state, |_| true);
        unsure |= literal.doubtful;
        let longer = literals[at + 1..]
            .iter()
            .map_while(|other| other.folded.strip_prefix(&literal.folded));
        for next in longer
            .filter_map(|rest| rest.bytes().next())
            .filter(u8::is_ascii)
        {
            unsure |= 1 << next.to_ascii_lowercase() | 1 << next.to_ascii_uppercase();
        }
        let after = self.sets.ascii(0, unsure)?;
        let step = self.leaf_steps.entry((literal.token, after));
        let step = step.or_insert_with(|| {
            let index = self.leaves.len() / (2 * WINDOW);
            let leaf = format::Leaf::encode(text, literal.caseless, literal.token, after);
            self.leaves.extend(leaf);
            Step::new(text.len(), index, 0, true)
        });
        Some((text, *step))
    }

    /// The step that tells these leaves apart. Each level has fewer, and offsets run out.
    fn step(&mut self, leaves: &[Leaf<'_>]) -> Step {
        let shortest = leaves.iter().fold(leaves[0], |best, &leaf| {
            if leaf.0.len() < best.0.len() {
                leaf
            } else {
                best
            }
        });
        let slot = |text: &[u8], offset: usize| {
            text.get(offset).map(|&byte| usize::from(byte) % Step::FAN)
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
        let mut groups: Vec<Vec<Leaf<'_>>> = vec![Vec::new(); Step::FAN];
        for &leaf in leaves {
            if let Some(slot) = slot(leaf.0, offset) {
                groups[slot].push(leaf);
            }
        }
        let node = self.nodes.len();
        self.nodes.push([shortest.1.0; Step::FAN]);
        for (slot, group) in groups
            .iter()
            .enumerate()
            .filter(|(_, group)| !group.is_empty())
        {
            self.nodes[node][slot] = self.step(group).0;
        }
        Step::new(offset, node, 0, false)
    }
}
