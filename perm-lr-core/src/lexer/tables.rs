//! The finished lexer, in the runtime's layout.

use perm_lr_runtime::format::lexer::{lexical, mode, shortcut, state};
use perm_lr_runtime::format::word;
use perm_lr_runtime::lexer::LexerTables;

use super::byte_sets::{ByteSet, ByteSets, DIGITS, Moves};
use super::dfa::Dfa;
use super::dictionary::Dictionary;
use super::modes::Mode;
use super::shortcuts::Planner;
use super::sieve::Sieves;
use super::{Lexicon, names, trie};
use crate::tables::fields::{Field, Fields, pack};

/// What a byte is whatever comes after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alone {
    /// The token with this index.
    Token(usize),
    /// Skipped, as are any spaces after it.
    Blank,
}

/// The tables of a grammar's lexer.
#[derive(Clone, Debug)]
pub struct Lexer {
    mode_of: Vec<u32>,
    tokens: usize,
    lexicals: Vec<u8>,
    modes: Vec<u8>,
    states: Vec<u8>,
    skip_start: usize,
    ascii_classes: Vec<u8>,
    class_ranges: Vec<u8>,
    byte_sets: Vec<u8>,
    name_ranges: Vec<u8>,
    digit_set: usize,
    sieves: Vec<u8>,
    leaves: Vec<u8>,
    exact: Vec<u8>,
    caseless: Vec<u8>,
    folds: Vec<u8>,
    dictionary: Dictionary,
}

impl Lexer {
    pub(super) fn new(
        lexicon: &Lexicon,
        dfa: &Dfa,
        skip_start: usize,
        modes: &[Mode],
        mode_of: &[usize],
    ) -> Lexer {
        let stride = state::NEXT + lexicon.alphabet.classes.len();
        let moves = Moves::new(dfa, &lexicon.alphabet);
        let mut sets = ByteSets::default();
        let states = state_words(&moves, &mut sets, stride);

        let mut plan = |with_dictionary| {
            let mut planner = Planner::new(lexicon, &moves, &mut sets, stride, with_dictionary);
            let words = mode_words(lexicon, modes, &mut planner, stride);
            let literals = lexicon.literals.iter();
            let needed: Vec<_> = literals
                .filter(|l| planner.looked_up.contains(l.token))
                .collect();
            (words, Dictionary::new(&needed))
        };
        let (mut words, dictionary) = match plan(true) {
            (words, Some(dictionary)) => (words, dictionary),
            (_, None) => (plan(false).0, Dictionary::default()),
        };
        let rows = words.chunks_mut(mode_size(lexicon));
        let shortcuts = rows.flat_map(|row| &mut row[mode::SHORTCUTS..mode::START]);
        let name_ranges = names::promote(shortcuts, &sets);
        let mut sieves = Sieves::new(lexicon, &moves, &mut sets);
        for (mode, row) in modes.iter().zip(words.chunks_mut(mode_size(lexicon))) {
            sieves.add(mode, &mut row[mode::SHORTCUTS..mode::START]);
        }
        Lexer {
            sieves: pack(&sieves.words),
            leaves: sieves.leaves,
            digit_set: sets.of_digits() as usize,
            mode_of: mode_of
                .iter()
                .map(|mode| (mode * mode_size(lexicon)) as u32)
                .collect(),
            tokens: lexicon.tokens.len(),
            lexicals: pack(&lexical_words(lexicon, stride)),
            modes: pack(&words),
            states: pack(&states),
            skip_start: skip_start * stride,
            ascii_classes: lexicon.alphabet.ascii.clone(),
            class_ranges: pack(&lexicon.alphabet.range_words()),
            byte_sets: sets.bytes,
            name_ranges,
            exact: trie::encode(&lexicon.literals, false),
            caseless: trie::encode(&lexicon.literals, true),
            folds: pack(&trie::folds(&lexicon.literals)),
            dictionary,
        }
    }

    /// What to pass to the scanner for the candidate set with this index. Modes are not numbered
    /// densely.
    pub fn mode(&self, set: usize) -> u32 {
        self.mode_of[set]
    }

    /// What `byte` is on its own in `mode`; `None` if the bytes after it have a say.
    pub fn alone(&self, mode: u32, byte: u8) -> Option<Alone> {
        let at = mode as usize + mode::SHORTCUTS + usize::from(byte);
        let entry = byte.is_ascii().then(|| word(&self.modes, at))?;
        match entry & shortcut::KIND {
            shortcut::SINGLE => Some(Alone::Token((entry >> shortcut::TOKEN_SHIFT) as usize)),
            shortcut::BLANK => Some(Alone::Blank),
            _ => None,
        }
    }

    /// The tables as the runtime reads them.
    pub fn view(&self) -> LexerTables<'_> {
        LexerTables {
            tokens: self.tokens,
            lexicals: &self.lexicals,
            modes: &self.modes,
            states: &self.states,
            skip_start: self.skip_start,
            ascii_classes: &self.ascii_classes,
            class_ranges: &self.class_ranges,
            byte_sets: &self.byte_sets,
            name_ranges: &self.name_ranges,
            digit_set: self.digit_set,
            sieves: &self.sieves,
            leaves: &self.leaves,
            exact: &self.exact,
            caseless: &self.caseless,
            folds: &self.folds,
            slots: &self.dictionary.slots,
            displacements: &self.dictionary.displacements,
            spellings: &self.dictionary.spellings,
            seed: self.dictionary.seed,
        }
    }

    /// The fields of [`LexerTables`], for the macro to write out.
    pub fn fields(&self) -> Fields<'_> {
        let view = self.view();
        vec![
            ("tokens", Field::Number(view.tokens)),
            ("lexicals", Field::Bytes(view.lexicals)),
            ("modes", Field::Bytes(view.modes)),
            ("states", Field::Bytes(view.states)),
            ("skip_start", Field::Number(view.skip_start)),
            ("ascii_classes", Field::Bytes(view.ascii_classes)),
            ("class_ranges", Field::Bytes(view.class_ranges)),
            ("byte_sets", Field::Bytes(view.byte_sets)),
            ("name_ranges", Field::Bytes(view.name_ranges)),
            ("digit_set", Field::Number(view.digit_set)),
            ("sieves", Field::Bytes(view.sieves)),
            ("leaves", Field::Bytes(view.leaves)),
            ("exact", Field::Bytes(view.exact)),
            ("caseless", Field::Bytes(view.caseless)),
            ("folds", Field::Bytes(view.folds)),
            ("slots", Field::Bytes(view.slots)),
            ("displacements", Field::Bytes(view.displacements)),
            ("spellings", Field::Bytes(view.spellings)),
            ("seed", Field::Number(view.seed)),
        ]
    }
}

fn mode_size(lexicon: &Lexicon) -> usize {
    mode::CANDIDATES + lexicon.tokens.len().div_ceil(32)
}

fn mode_words(
    lexicon: &Lexicon,
    modes: &[Mode],
    planner: &mut Planner<'_>,
    stride: usize,
) -> Vec<u32> {
    let mut words = vec![0; modes.len() * mode_size(lexicon)];
    for (mode, row) in modes.iter().zip(words.chunks_mut(mode_size(lexicon))) {
        row[mode::SHORTCUTS..mode::START].copy_from_slice(&planner.plan(mode));
        row[mode::START] = (mode.start * stride) as u32;
        for token in mode.tokens.iter() {
            row[mode::CANDIDATES + token / 32] |= 1 << (token % 32);
        }
    }
    words
}

fn state_words(moves: &Moves<'_>, sets: &mut ByteSets, stride: usize) -> Vec<u32> {
    let states = &moves.dfa.states;
    let mut words = vec![0; states.len() * stride];
    for (number, (state, row)) in states.iter().zip(words.chunks_mut(stride)).enumerate() {
        row[state::ACCEPT] = state.accept as u32;
        let run = moves.bytes(number, |next| next == number);
        if run == DIGITS {
            row[state::RUN] = state::DIGITS;
        } else if run != 0 {
            let wide = moves.all_wide(number, |next| next == number);
            row[state::RUN] = sets
                .number(ByteSet {
                    run,
                    unsure: 0,
                    wide,
                })
                .unwrap_or(0);
        }
        for &class in &state.live {
            row[state::NEXT + class] = (state.next[class] * stride) as u32;
        }
    }
    words
}

fn lexical_words(lexicon: &Lexicon, stride: usize) -> Vec<u32> {
    let mut rows = vec![[0; lexical::WORDS]; lexicon.tokens.len() + 1 + lexicon.skips];
    for token in lexicon.reserved.iter() {
        rows[token][lexical::FLAGS] |= lexical::RESERVED;
    }
    for literal in lexicon.literals.iter().filter(|literal| literal.whole_word) {
        rows[literal.token][lexical::FLAGS] |= lexical::WHOLE_WORD;
    }
    for pattern in &lexicon.patterns {
        rows[pattern.lexical][lexical::START] = (pattern.start * stride) as u32;
        if lexicon.dfa.is_catch_all(&lexicon.alphabet, pattern.start) {
            rows[pattern.lexical][lexical::FLAGS] |= lexical::CATCH_ALL;
        }
    }
    for (&owner, &finisher) in &lexicon.finishers {
        rows[owner][lexical::FINISHER] = finisher as u32 + 1;
    }
    rows.into_flattened()
}
