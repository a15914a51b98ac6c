//! The finished lexer, in the runtime's format.

use std::collections::HashMap;

use perm_lr_format::lexer::{
    self as format, BLOCK_BYTES, ByteSetId, GapId, LexerTables, Lexical, LexicalId, Part, Shortcut,
    StateHead,
};

use super::byte_sets::{ByteSet, ByteSets, Moves, has};
use super::dfa::{DEAD, Dfa};
use super::dictionary::Dictionary;
use super::lexicon::Lexicon;
use super::modes::Mode;
use super::rows::{self, Row};
use super::shortcuts::{Keywords, Planner};
use super::swallows::Swallow;
use super::{names, trie};
use crate::collections::bits::Bits;
use crate::fields::{Field, Fields, pack};

/// What a byte is whatever comes after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alone {
    /// The token with this index.
    Token(usize),
    /// Skipped, as are any spaces after it.
    Blank,
}

/// Defines [`Lexer`] with an owned field for each of [`LexerTables`].
macro_rules! lexer {
    (numbers: $($number:ident),*; bytes: $($bytes:ident),*;) => {
        /// The tables of a grammar's lexer.
        #[derive(Clone, Debug)]
        pub struct Lexer {
            /// What to warn of.
            pub swallows: Vec<Swallow>,
            mode_of: Vec<u32>,
            binary: bool,
            $($number: usize,)*
            $($bytes: Vec<u8>,)*
        }

        impl Lexer {
            /// The tables as the runtime reads them.
            pub fn view(&self) -> LexerTables<'_> {
                LexerTables { binary: self.binary, $($number: self.$number,)* $($bytes: &self.$bytes,)* }
            }

            /// The fields of [`LexerTables`], for the macro to write out.
            pub fn fields(&self) -> Fields<'_> {
                vec![
                    ("binary", Field::Flag(self.binary)),
                    $((stringify!($number), Field::Number(self.$number)),)*
                    $((stringify!($bytes), Field::Bytes(&self.$bytes)),)*
                ]
            }
        }
    };
}

lexer! {
    numbers: tokens, name_start, first_mixed, lookahead_classes, seed;
    bytes: lexicals, modes, blocks, shortcuts, states, byte_classes, class_ranges, byte_sets,
        word_ranges, exact, caseless, case_folds, slots,
        displacements, gap_starts, parts;
}

impl Lexer {
    pub(super) fn new(
        lexicon: &Lexicon,
        dfa: &Dfa,
        skip_starts: &[usize],
        modes: &[Mode],
        mode_of: &[usize],
    ) -> Lexer {
        let moves = Moves::new(dfa, &lexicon.alphabet);
        let mut sets = ByteSets::new();
        let states = states(&moves, &mut sets);

        let mut plan = |keywords| {
            let mut planner = Planner::new(lexicon, &moves, &mut sets, keywords);
            let mut rows: Vec<Row> = Vec::new();
            for mode in modes {
                rows.push(planner.plan(mode, &rows));
            }
            let literals = lexicon.literals.iter();
            let needed = literals.filter(|literal| planner.looked_up.contains(literal.token));
            (rows, Dictionary::new(&Vec::from_iter(needed)))
        };
        let keywords = Keywords::for_size(modes.len());
        let (mut rows, dictionary) = match plan(keywords) {
            (rows, Some(dictionary)) => (rows, dictionary),
            (_, None) => (plan(Keywords::Searched).0, Dictionary::default()),
        };
        let word_ranges = names::promote(&mut rows, &sets);
        let first_mixed = modes.partition_point(|mode| mode.parts.is_empty());
        // Another mode's shortcut must not skip what this one may not.
        let skipped = skip_starts
            .iter()
            .fold(0, |all, &it| all | moves.bytes(it, |_| true));
        for byte in (0..0x80).filter(|&byte| has(skipped, byte)) {
            rows.iter_mut()
                .for_each(|row| _ = row[usize::from(byte)].get_or_insert(Shortcut::Search));
        }
        let (rows, row_of) = rows::share(&rows);
        let shortcuts = rows.iter().flatten();
        let shortcuts = shortcuts.map(|shortcut| shortcut.unwrap_or(Shortcut::Search).encode());
        let number = |&index: &usize| format::Mode::new(row_of[index], index).0;
        let (mode_words, blocks) = mode_words(lexicon, &moves, modes);
        Lexer {
            mode_of: mode_of.iter().map(number).collect(),
            binary: lexicon.alphabet.binary,
            tokens: lexicon.tokens.len(),
            swallows: Vec::new(),
            name_start: moves.offsets[lexicon.word_start].0,
            first_mixed,
            gap_starts: pack(&Vec::from_iter(
                skip_starts
                    .iter()
                    .map(|&start| moves.offsets[start].0 as u32),
            )),
            parts: parts(lexicon, &modes[first_mixed..], &|index| number(&index)),
            lookahead_classes: match dfa
                .states
                .iter()
                .all(|state| state.accept_before.is_empty())
            {
                true => 0,
                false => lexicon.alphabet.classes.len(),
            },
            seed: dictionary.seed,
            lexicals: lexicals(lexicon, &moves),
            modes: pack(&mode_words),
            blocks,
            shortcuts: pack(&Vec::from_iter(shortcuts)),
            states: pack(&states),
            byte_classes: lexicon.alphabet.byte_classes(),
            class_ranges: pack(&lexicon.alphabet.range_words()),
            word_ranges,
            byte_sets: sets.bytes,
            exact: trie::encode(&lexicon.literals, |literal| !literal.caseless),
            caseless: trie::encode(&lexicon.literals, |literal| literal.caseless),
            case_folds: pack(&trie::case_folds(&lexicon.literals)),
            slots: dictionary.slots,
            displacements: dictionary.displacements,
        }
    }

    /// What to pass to the scanner for the candidate set with this index. Modes are not numbered
    /// densely.
    pub fn mode(&self, set: usize) -> u32 {
        self.mode_of[set]
    }

    /// What `byte` is on its own in `mode`; `None` if the bytes after it have a say.
    pub fn alone(&self, mode: u32, byte: u8) -> Option<Alone> {
        match self
            .view()
            .shortcut(perm_lr_format::lexer::Mode(mode), byte)
        {
            Shortcut::Single(token) => Some(Alone::Token(token.0)),
            Shortcut::Blank => Some(Alone::Blank),
            _ => None,
        }
    }
}

/// The parts of each mixed mode, with room for one of each gap. `number` names a mode.
fn parts(lexicon: &Lexicon, mixed: &[Mode], number: &dyn Fn(usize) -> u32) -> Vec<u8> {
    let mut parts = Vec::new();
    for (count, mode) in (1..).zip(mixed) {
        for &(part, end, gap) in &mode.parts {
            parts.push(
                Part::new(
                    perm_lr_format::lexer::Mode(number(part)),
                    end.map(perm_lr_format::TokenId),
                    GapId(gap),
                )
                .set_exists(true),
            );
        }
        parts.resize(count * lexicon.after_gap.len(), Part(0));
    }
    parts.iter().flat_map(|part| part.0.to_le_bytes()).collect()
}

/// The words of each mode, and the distinct blocks of candidates that they name.
fn mode_words(lexicon: &Lexicon, moves: &Moves<'_>, modes: &[Mode]) -> (Vec<u32>, Vec<u8>) {
    let (mut words, mut blocks) = (Vec::new(), Vec::new());
    let mut numbers: HashMap<u128, u32> = HashMap::new();
    for mode in modes {
        words.push(moves.offsets[mode.start].0 as u32);
        let mut bits = vec![0u128; lexicon.tokens.len().div_ceil(8 * BLOCK_BYTES)];
        for token in mode.tokens.iter() {
            bits[token / (8 * BLOCK_BYTES)] |= 1 << (token % (8 * BLOCK_BYTES));
        }
        for block in bits {
            let fresh = numbers.len() as u32;
            words.push(*numbers.entry(block).or_insert_with(|| {
                blocks.extend::<[u8; BLOCK_BYTES]>(block.to_le_bytes());
                fresh
            }));
        }
    }
    (words, blocks)
}

fn states(moves: &Moves<'_>, sets: &mut ByteSets) -> Vec<u32> {
    let mut words = Vec::new();
    for (number, state) in moves.dfa.states.iter().enumerate() {
        let stays = |next| next == number;
        // A run would pass the places where a look-ahead holds.
        let looks_ahead = !state.accept_before.is_empty();
        let accept = if looks_ahead {
            StateHead::LOOKS_AHEAD
        } else {
            LexicalId(state.accept)
        };
        let run = Some(moves.bytes(number, stays)).filter(|&run| run != 0 && !looks_ahead);
        let run = run.and_then(|run| {
            let wide = moves.all_wide(number, stays);
            sets.number(ByteSet {
                run,
                unsure: 0,
                wide,
            })
        });
        words.push(StateHead::new(accept, run.unwrap_or(ByteSetId::EMPTY)).0);
        let next = words.len();
        words.resize(next + state.next.len(), 0);
        for &class in &state.live {
            words[next + class] = moves.offsets[state.next[class]].0 as u32;
        }
        words.extend(state.accept_before.iter().map(|&lexical| lexical as u32));
    }
    words
}

fn lexicals(lexicon: &Lexicon, moves: &Moves<'_>) -> Vec<u8> {
    let whole_words = lexicon.literals.iter().filter(|literal| literal.whole_word);
    let whole_words: Bits = whole_words.map(|literal| literal.token).collect();
    let keys = lexicon.literals.iter().filter(|literal| literal.quoted);
    let keys: Bits = keys.map(|literal| literal.token).collect();
    let words = lexicon.word_literals();
    let mut starts = vec![DEAD; lexicon.lexicals];
    for pattern in &lexicon.patterns {
        starts[pattern.lexical] = pattern.start;
    }
    let entry = |(lexical, start): (usize, usize)| {
        let has_variant = (lexicon.bases.get(lexical + 1)).is_some_and(|&base| base <= lexical);
        let gap = GapId(lexicon.gaps[lexical]);
        Lexical::new(moves.offsets[start], lexicon.finishers[lexical], gap)
            .set_reserved(lexicon.reserved.contains(lexical))
            .set_whole_word(whole_words.contains(lexical))
            .set_yields_to_name(words.contains(lexical))
            .set_catch_all(moves.dfa.is_catch_all(&lexicon.alphabet, start))
            .set_quoted(keys.contains(lexical))
            .set_has_variant(has_variant)
    };
    let entries = starts.into_iter().enumerate().map(entry);
    entries.flat_map(|entry| entry.0.to_le_bytes()).collect()
}
