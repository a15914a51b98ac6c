//! Chooses for each first byte of a mode the cheapest way to the winner.
//!
//! Each shortcut rests on a property of the automaton and the literals that is checked here, so
//! it serves any pattern with that property, however it is written.

use std::collections::BTreeMap;

use perm_lr_runtime::format::lexer::shortcut::{
    BLANK, CASELESS, EXACT, PATTERN, PEEK, QUOTE, QUOTED, SEARCH, SET_SHIFT, SINGLE, TOKEN_SHIFT,
    WORD,
};
use perm_lr_runtime::lexer::is_plain;

use super::Lexicon;
use super::byte_sets::{self, Ascii, ByteSet, ByteSets, Moves, has};
use super::dfa::DEAD;
use super::literal::Literal;
use super::modes::Mode;
use crate::collections::bits::Bits;

/// Plans the shortcuts of all modes.
pub(super) struct Planner<'a> {
    lexicon: &'a Lexicon,
    moves: &'a Moves<'a>,
    sets: &'a mut ByteSets,
    /// The words in a state's row.
    stride: usize,
    /// Whether shortcuts may look literals up.
    dictionary: bool,
    /// The tokens that they may look up.
    pub(super) looked_up: Bits,
    /// The shortcut for a byte, the state after it and the literals that start with it.
    known: BTreeMap<(u8, usize, Vec<usize>), u32>,
}

impl<'a> Planner<'a> {
    pub(super) fn new(
        lexicon: &'a Lexicon,
        moves: &'a Moves<'a>,
        sets: &'a mut ByteSets,
        stride: usize,
        dictionary: bool,
    ) -> Planner<'a> {
        Planner {
            lexicon,
            moves,
            sets,
            stride,
            dictionary,
            looked_up: Bits::new(),
            known: BTreeMap::new(),
        }
    }

    /// The shortcut for each ASCII byte.
    pub(super) fn plan(&mut self, mode: &Mode) -> Vec<u32> {
        let starting = mode.literals_by_first_byte(self.lexicon);
        let firsts = (0..0x80).filter(|&byte| !starting[byte].is_empty());
        let literal_starts = firsts.fold(0, |set: Ascii, byte| set | 1 << byte);
        let blanks = self.blanks(mode, literal_starts);

        let mut entries = Vec::with_capacity(0x80);
        for (byte, literals) in (0..0x80).zip(&starting) {
            let state = self.moves.step(mode.start, byte);
            entries.push(if has(blanks, byte) {
                BLANK
            } else if state == DEAD && literals.is_empty() {
                SEARCH
            } else {
                let key = (byte, state, literals.iter().map(|l| l.token).collect());
                let known = self.known.get(&key).copied();
                known.unwrap_or_else(|| {
                    let entry = self.choose(byte, state, literals);
                    self.known.insert(key, entry);
                    entry
                })
            });
        }
        entries
    }

    fn choose(&mut self, byte: u8, state: usize, literals: &[&Literal]) -> u32 {
        let otherwise = match literals {
            [] => PATTERN | ((state * self.stride) as u32) << SET_SHIFT,
            _ => SEARCH,
        };
        let alone = self.alone(state, literals);
        let longer = literals.iter().any(|literal| literal.text.len() > 1);
        let goes_on = !self.moves.dfa.states[state].live.is_empty();
        if let Some((token, false)) = alone
            && !longer
            && !goes_on
        {
            return SINGLE | (token as u32) << TOKEN_SHIFT;
        }

        if self.dictionary || literals.is_empty() {
            let entry = if byte == QUOTE {
                self.quoted(state, literals)
            } else if has(byte_sets::WORD, byte) || state != DEAD {
                self.word(state, literals)
            } else {
                None
            };
            if let Some(mut entry) = entry {
                for literal in literals {
                    entry |= if literal.caseless { CASELESS } else { EXACT };
                    // A word is ASCII, and the key of other caseless text is not defined.
                    if !literal.caseless || literal.text.is_ascii() {
                        self.looked_up.insert(literal.token);
                    }
                }
                return entry;
            }
        }
        let peek = alone.filter(|_| !literals.is_empty());
        peek.and_then(|(token, whole_word)| self.peek(token, whole_word, state, literals))
            .unwrap_or(otherwise)
    }

    /// The lexical that the state accepts, if it has no finisher.
    fn accepted(&self, state: usize) -> Option<usize> {
        let lexical = self.moves.dfa.states[state].accept;
        (lexical != 0 && !self.lexicon.finishers.contains_key(&lexical)).then_some(lexical)
    }

    fn token(&self, state: usize) -> Option<usize> {
        self.accepted(state)
            .filter(|&lexical| lexical < self.lexicon.tokens.len())
    }

    /// The token that wins if the first byte is all there is, and whether it is a whole word.
    fn alone(&self, state: usize, literals: &[&Literal]) -> Option<(usize, bool)> {
        let short = literals.iter().filter(|literal| literal.text.len() == 1);
        match short.min_by_key(|literal| literal.caseless) {
            Some(literal) => Some((literal.token, literal.whole_word)),
            None => self.token(state).map(|token| (token, false)),
        }
    }

    /// The bytes that can be skipped one at a time: whatever starts with one is a skip, and as
    /// far as it is ASCII it holds no others.
    fn blanks(&self, mode: &Mode, literal_starts: Ascii) -> Ascii {
        let start = mode.start;
        let is_skip = |state| self.accepted(state) > Some(self.lexicon.tokens.len());
        let mut blanks = self.moves.bytes(start, is_skip) & !literal_starts;
        for pattern in &self.lexicon.patterns {
            let is_finished_skip = pattern.lexical > self.lexicon.tokens.len()
                && self.lexicon.finishers.contains_key(&pattern.lexical);
            if is_finished_skip || mode.tokens.contains(pattern.lexical) {
                blanks &= !self.moves.bytes(pattern.start, |_| true);
            }
        }
        loop {
            let stays_blank =
                |state| is_skip(state) && self.moves.bytes(state, |_| true) & !blanks == 0;
            let only_blanks = |first| {
                is_skip(first)
                    && (self.moves.closure(first, Ascii::MAX))
                        .is_some_and(|states| states.into_iter().all(stays_blank))
            };
            let kept = blanks & self.moves.bytes(start, only_blanks);
            if kept == blanks {
                return if has(blanks, b' ') { blanks } else { 0 };
            }
            blanks = kept;
        }
    }

    fn peek(
        &mut self,
        token: usize,
        whole_word: bool,
        state: usize,
        literals: &[&Literal],
    ) -> Option<u32> {
        let mut unsure = self.moves.bytes(state, |_| true) | exits(literals, 0);
        if whole_word {
            unsure |= byte_sets::WORD;
        }
        let set = self.sets.number(ByteSet {
            run: 0,
            unsure,
            wide: false,
        })?;
        Some(PEEK | set << SET_SHIFT | (token as u32) << TOKEN_SHIFT)
    }

    /// Holds if the patterns give the same token for every run of some bytes, or no pattern starts.
    fn word(&mut self, state: usize, literals: &[&Literal]) -> Option<u32> {
        let (mut token, mut run, mut unsure) = (0, byte_sets::WORD | joiners(literals), 0);
        if state != DEAD {
            token = self.token(state)?;
            let same = |next| self.token(next) == Some(token);
            run = self.moves.bytes(state, same);
            for state in self.moves.closure(state, run).filter(|_| run != 0)? {
                if self.moves.bytes(state, same) & run != run {
                    return None;
                }
                unsure |= self.moves.bytes(state, |_| true) & !run;
            }
            // Such a token often goes on, as a number does at its point, and would be read twice.
            if literals.is_empty() && unsure != 0 {
                return None;
            }
        }
        unsure |= exits(literals, run);
        if literals.iter().any(|literal| literal.whole_word) {
            unsure |= byte_sets::WORD & !run;
        }
        let set = self.sets.number(ByteSet {
            run,
            unsure,
            wide: false,
        })?;
        Some(WORD | set << SET_SHIFT | (token as u32) << TOKEN_SHIFT)
    }

    /// Holds if plain text and a second quote give one token, or no pattern starts, and nothing
    /// goes on after that.
    fn quoted(&self, state: usize, literals: &[&Literal]) -> Option<u32> {
        let closing = |literal: &Literal| literal.text[1..].find(char::from(QUOTE));
        let fits = |literal: &&Literal| {
            !literal.caseless && closing(literal).is_none_or(|at| at + 2 == literal.text.len())
        };
        if !literals.iter().all(fits) {
            return None;
        }
        if state == DEAD {
            let is_key = |literal: &&Literal| closing(literal).is_some_and(|at| at > 0);
            return literals.iter().any(is_key).then_some(QUOTED);
        }
        let token = self.token(self.moves.step(state, QUOTE))?;
        let plain = (0..0x80).filter(|&byte| is_plain(byte));
        let plain = plain.fold(0, |set: Ascii, byte| set | 1 << byte);
        let body = self.moves.closure(state, plain)?;
        let holds = |&state: &usize| {
            let closed = self.moves.step(state, QUOTE);
            self.moves.bytes(state, |_| true) & plain == plain
                && self.moves.all_wide(state, |next| body.contains(&next))
                && self.token(closed) == Some(token)
                && self.moves.dfa.states[closed].live.is_empty()
        };
        body.iter()
            .all(holds)
            .then_some(QUOTED | (token as u32) << TOKEN_SHIFT)
    }
}

/// The ASCII bytes with which the literals first leave `run`, after their first byte.
fn exits(literals: &[&Literal], run: Ascii) -> Ascii {
    let mut exits = 0;
    for literal in literals {
        for &byte in literal.text.as_bytes()[1..]
            .iter()
            .take_while(|byte| byte.is_ascii())
        {
            let other = if literal.caseless {
                byte.to_ascii_uppercase()
            } else {
                byte
            };
            let cases: Ascii = 1 << byte | 1 << other;
            exits |= cases & !run;
            if cases & run == 0 {
                break;
            }
        }
    }
    exits
}

/// The marks that join the parts of a keyword, as in `max-age`.
fn joiners(literals: &[&Literal]) -> Ascii {
    let pairs = literals
        .iter()
        .flat_map(|literal| literal.text.as_bytes().windows(2));
    let joins =
        pairs.filter(|pair| pair[0].is_ascii_punctuation() && has(byte_sets::WORD, pair[1]));
    joins.fold(0, |set, pair| set | 1 << pair[0])
}
