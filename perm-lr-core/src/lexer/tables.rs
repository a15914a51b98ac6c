//! The finished lexer, in the runtime's format.

use perm_lr_format::TokenId;
use perm_lr_format::lexer::{
    self as format, BLOCK_BYTES, ByteSetId, GapId, LexerTables, Lexical, LexicalId, Shortcut,
    StateHead, StateId,
};

use super::ascii;
use super::byte_sets::{ByteSet, ByteSets};
use super::dfa::{DEAD, Dfa, State};
use super::lexicon::Lexicon;
use super::modes::Modes;
use super::rows::{Row, SharedRows};
use super::swallows::Swallow;
use super::{shortcuts, trie, word_ranges};
use crate::collections::{Interner, mapped};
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
        #[derive(Debug, Default)]
        pub struct Lexer {
            /// What to warn of.
            pub swallows: Vec<Swallow>,
            /// The number of the mode for each set of candidates.
            mode_of_set: Vec<u32>,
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
    /// Writes the tables. `gap_starts` has the state in which the skips of each gap start.
    pub(super) fn new(lexicon: &Lexicon, dfa: &Dfa, gap_starts: &[State], modes: &Modes) -> Lexer {
        let ids = state_ids(dfa);
        let mut lexer = Lexer {
            binary: dfa.alphabet.binary,
            tokens: lexicon.tokens,
            name_start: ids[lexicon.name_start.0].0,
            first_mixed: modes.first_mixed,
            byte_classes: dfa.alphabet.byte_classes(),
            exact: trie::encode(&lexicon.literals, false),
            caseless: trie::encode(&lexicon.literals, true),
            case_folds: pack(&trie::case_folds(&lexicon.literals)),
            ..Lexer::default()
        };
        for start in gap_starts {
            push_number(&mut lexer.gap_starts, ids[start.0].0);
        }
        for range in dfa.alphabet.wide_ranges() {
            push_number(&mut lexer.class_ranges, range.0 as usize);
        }
        lexer.write_lexicals(lexicon, &ids);
        let mut sets = ByteSets::new();
        lexer.write_states(dfa, &ids, &mut sets);

        let (mut rows, dictionary) = shortcuts::plan(lexicon, dfa, &ids, &modes.all, &mut sets);
        lexer.word_ranges = word_ranges::choose(&mut rows, sets.all());
        lexer.slots = dictionary.slots;
        lexer.displacements = dictionary.displacements;
        lexer.seed = dictionary.seed;
        for set in sets.all() {
            lexer.byte_sets.extend_from_slice(&set.table());
        }

        let numbers = lexer.write_shortcuts(dfa, gap_starts, &mut rows);
        lexer.write_modes(modes, &ids);
        lexer.write_parts(modes, &numbers, gap_starts.len());
        lexer.mode_of_set = mapped(&modes.of_set, |&mode| numbers[mode]);
        lexer
    }

    /// What to pass to the scanner for the candidate set with this index. Modes are not numbered
    /// densely.
    pub fn mode(&self, set: usize) -> u32 {
        self.mode_of_set[set]
    }

    /// What `byte` is on its own in `mode`; `None` if the bytes after it have a say.
    pub fn alone(&self, mode: u32, byte: u8) -> Option<Alone> {
        match self.view().shortcut(format::Mode(mode), byte) {
            Shortcut::Single(token) => Some(Alone::Token(token.0)),
            Shortcut::Blank => Some(Alone::Blank),
            _ => None,
        }
    }
}

/// Writing the larger tables.
impl Lexer {
    fn write_lexicals(&mut self, lexicon: &Lexicon, ids: &[StateId]) {
        let mut starts = vec![DEAD; lexicon.lexicals()];
        for pattern in &lexicon.patterns {
            starts[pattern.lexical] = pattern.start;
        }
        let mut entries = Vec::new();
        for (lexical, &start) in starts.iter().enumerate() {
            let gap = GapId(lexicon.gaps[lexical]);
            let has_variant = (lexicon.bases.get(lexical + 1)).is_some_and(|&base| base <= lexical);
            let entry = Lexical::new(ids[start.0], lexicon.finishers[lexical], gap)
                .set_reserved(lexicon.reserved.contains(lexical))
                .set_catch_all(lexicon.dfa.is_catch_all(start))
                .set_has_variant(has_variant);
            entries.push(entry);
        }
        for literal in &lexicon.literals {
            entries[literal.token] = entries[literal.token]
                .set_whole_word(literal.whole_word)
                .set_yields_to_name(literal.yields_to_name)
                .set_ascii_only(literal.ascii_only)
                .set_quoted(literal.quoted);
        }
        for entry in &entries {
            self.lexicals.extend_from_slice(&entry.0.to_le_bytes());
        }
    }

    fn write_states(&mut self, dfa: &Dfa, ids: &[StateId], sets: &mut ByteSets) {
        let mut numbers = Vec::new();
        for (index, state) in dfa.states.iter().enumerate() {
            numbers.push(state_head(dfa, State(index), sets).0);
            let row = numbers.len();
            numbers.resize(row + state.next.len(), 0);
            for &class in &state.live {
                numbers[row + class] = ids[state.next[class].0].0 as u32;
            }
            for accept in &state.accept_before {
                numbers.push(accept.map_or(LexicalId::NONE, LexicalId).0 as u32);
                self.lookahead_classes = dfa.alphabet.classes.len();
            }
        }
        self.states = pack(&numbers);
    }

    /// Writes the distinct ones among the modes' `rows`, and returns the number of each mode.
    fn write_shortcuts(&mut self, dfa: &Dfa, gap_starts: &[State], rows: &mut [Row]) -> Vec<u32> {
        // A row that is shared must not skip for one mode what only another mode may.
        let skipped = gap_starts
            .iter()
            .fold(0, |bytes, &start| bytes | dfa.live_bytes(start));
        let skipped = ascii::members(skipped);
        let (mut shared, mut numbers) = (SharedRows::default(), Vec::new());
        for row in rows {
            for &byte in &skipped {
                row[usize::from(byte)].get_or_insert(Shortcut::Search);
            }
            numbers.push(format::Mode::new(shared.add(row), numbers.len()).0);
        }
        self.shortcuts = pack(&mapped(shared.rows.as_flattened(), |shortcut| {
            shortcut.unwrap_or(Shortcut::Search).encode()
        }));
        numbers
    }

    /// Writes each mode's start state, and its candidates as numbers of distinct blocks.
    fn write_modes(&mut self, modes: &Modes, ids: &[StateId]) {
        const BLOCK_BITS: usize = 8 * BLOCK_BYTES;
        let mut blocks = Interner::default();
        for mode in &modes.all {
            push_number(&mut self.modes, ids[mode.start.0].0);
            let mut own = vec![0u128; self.tokens.div_ceil(BLOCK_BITS)];
            for token in mode.tokens.iter() {
                own[token / BLOCK_BITS] |= 1 << (token % BLOCK_BITS);
            }
            for &block in &own {
                push_number(&mut self.modes, blocks.intern(block));
            }
        }
        for block in blocks.iter() {
            let bytes: [u8; BLOCK_BYTES] = block.to_le_bytes();
            self.blocks.extend_from_slice(&bytes);
        }
    }

    /// Writes the parts of each mixed mode, padded to the number of `gaps`.
    fn write_parts(&mut self, modes: &Modes, numbers: &[u32], gaps: usize) {
        for mode in &modes.all[modes.first_mixed..] {
            let end = self.parts.len() + gaps * size_of::<format::Part>();
            for part in &mode.parts {
                let entry = format::Part::new(
                    format::Mode(numbers[part.mode]),
                    part.end.map(TokenId),
                    GapId(part.gap),
                );
                self.parts
                    .extend_from_slice(&entry.set_exists(true).0.to_le_bytes());
            }
            self.parts.resize(end, 0);
        }
    }
}

/// What the tables call each state: the place where its row starts.
fn state_ids(dfa: &Dfa) -> Vec<StateId> {
    let (mut ids, mut place) = (Vec::new(), 0);
    for state in &dfa.states {
        ids.push(StateId(place));
        place += 1 + state.next.len() + state.accept_before.len();
    }
    ids
}

fn state_head(dfa: &Dfa, state: State, sets: &mut ByteSets) -> StateHead {
    // A run would pass the places where the look-ahead holds, so such a state has none.
    if dfa[state].looks_ahead() {
        return StateHead::new(StateHead::LOOKS_AHEAD, ByteSetId::EMPTY);
    }
    let stays = |next| next == state;
    let run = match dfa.bytes_to(state, &stays) {
        0 => None,
        bytes => sets.id(ByteSet::of_loop(bytes, dfa.all_wide_lead_to(state, &stays))),
    };
    let accept = dfa[state].accept.map_or(LexicalId::NONE, LexicalId);
    StateHead::new(accept, run.unwrap_or(ByteSetId::EMPTY))
}

/// Appends a 32-bit number to a table.
fn push_number(table: &mut Vec<u8>, number: usize) {
    table.extend_from_slice(&(number as u32).to_le_bytes());
}
