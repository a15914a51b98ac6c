//! Chooses for each first byte of a mode the cheapest way to the winner.
//!
//! Each shortcut rests on a property of the automaton and the literals that is checked here, so
//! it serves any pattern with that property, however it is written.

use perm_lr_format::lexer::{ByteSetId, LexicalId, QUOTE, Shortcut, Word};

use super::byte_sets::{self, Ascii, ByteSets, Moves, has, set_of};
use super::dfa::DEAD;
use super::lexicon::Lexicon;
use super::literal::Literal;
use super::modes::{Mode, literals_by_first_byte};
use super::rows::{self, Row};
use crate::collections::bits::Bits;
use crate::collections::hash::WordMap;

/// How the literals that start with a word character are found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keywords {
    /// By shortcuts made for each mode. This is the fastest.
    PerMode,
    /// By one shortcut for all of them, so that modes with other keywords can share a row.
    Shared,
    /// By the full search, like all literals that would need the dictionary.
    Searched,
}

impl Keywords {
    /// The fastest way that keeps the rows to about 32 kB.
    pub(super) fn for_size(modes: usize) -> Keywords {
        /// A row has 512 bytes.
        const MODES: usize = 64;
        match modes <= MODES {
            true => Keywords::PerMode,
            false => Keywords::Shared,
        }
    }
}

/// Plans the shortcuts of all modes.
pub(super) struct Planner<'a> {
    lexicon: &'a Lexicon,
    moves: &'a Moves<'a>,
    sets: &'a mut ByteSets,
    keywords: Keywords,
    /// All literals that each byte can start.
    starting: Vec<Vec<&'a Literal>>,
    /// The tokens that shortcuts may look up in the dictionary.
    pub(super) looked_up: Bits,
    /// The shortcut for a byte, the state after it and the literals that start with it.
    known: WordMap<(u32, usize, Vec<usize>), Shortcut>,
    /// The shortcut for a byte and the state after it that serves any literals, if there is one.
    shared: WordMap<(u8, usize), Option<Shortcut>>,
}

impl<'a> Planner<'a> {
    pub(super) fn new(
        lexicon: &'a Lexicon,
        moves: &'a Moves<'a>,
        sets: &'a mut ByteSets,
        keywords: Keywords,
    ) -> Planner<'a> {
        Planner {
            lexicon,
            moves,
            sets,
            keywords,
            starting: literals_by_first_byte(lexicon, &(0..lexicon.tokens.len()).collect()),
            looked_up: Bits::new(),
            known: WordMap::default(),
            shared: WordMap::default(),
        }
    }

    /// The row of a mode. `earlier` has those of its parts, if it is mixed.
    pub(super) fn plan(&mut self, mode: &Mode, earlier: &[Row]) -> Row {
        if !mode.parts.is_empty() {
            return rows::mix(mode.parts.iter().map(|part| &earlier[part.0]));
        }
        let starting = literals_by_first_byte(self.lexicon, &mode.tokens);
        let firsts = (0..0x80).filter(|&byte| !starting[usize::from(byte)].is_empty());
        let blanks = self.blanks(mode, set_of(firsts));
        let mut row = Vec::with_capacity(0x80);
        for (byte, literals) in (0..0x80).zip(&starting) {
            let state = self.moves.step(mode.start, byte);
            row.push(if has(blanks, byte) {
                Some(Shortcut::Blank)
            } else if state == DEAD && literals.is_empty() {
                None
            } else {
                let shared = self.for_all_keywords(byte, state);
                shared.or_else(|| Some(self.for_literals(byte, state, literals)))
            });
        }
        row
    }

    /// A word is checked against the candidates once it is read, so a shortcut that is right for
    /// all keywords is right for any of them.
    fn for_all_keywords(&mut self, byte: u8, state: usize) -> Option<Shortcut> {
        if self.keywords != Keywords::Shared || !has(byte_sets::WORD, byte) {
            return None;
        }
        if let Some(&known) = self.shared.get(&(byte, state)) {
            return known;
        }
        let literals = self.starting[usize::from(byte)].clone();
        let shortcut = self.with_dictionary(byte, state, &literals);
        *self.shared.entry((byte, state)).or_insert(shortcut)
    }

    fn for_literals(&mut self, byte: u8, state: usize, literals: &[&Literal]) -> Shortcut {
        let key = (
            byte.into(),
            state,
            literals.iter().map(|it| it.token).collect(),
        );
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        let shortcut = self.choose(byte, state, literals);
        *self.known.entry(key).or_insert(shortcut)
    }

    fn choose(&mut self, byte: u8, state: usize, literals: &[&Literal]) -> Shortcut {
        let alone = self.alone(state, literals);
        let longer = literals.iter().any(|literal| literal.text.len() > 1);
        let goes_on = !self.moves.dfa.states[state].live.is_empty();
        if let Some((token, None)) = alone
            && !longer
            && !goes_on
        {
            return Shortcut::Single(perm_lr_format::TokenId(token));
        }
        if (self.keywords != Keywords::Searched || literals.is_empty())
            && let Some(shortcut) = self.with_dictionary(byte, state, literals)
        {
            return shortcut;
        }
        if literals.is_empty() {
            return Shortcut::Pattern(self.moves.offsets[state]);
        }
        if self.keywords == Keywords::Searched {
            return Shortcut::Search;
        }
        self.operator(state, literals)
            .map_or(Shortcut::Search, Shortcut::Word)
    }

    /// A shortcut that finds the token's end, and then looks any of `literals` up.
    fn with_dictionary(
        &mut self,
        byte: u8,
        state: usize,
        literals: &[&Literal],
    ) -> Option<Shortcut> {
        if byte == QUOTE {
            let token = self.quoted(state, literals)?;
            Some(Shortcut::Quoted(self.looking_up(
                literals,
                ByteSetId::EMPTY,
                token,
            )))
        } else if has(byte_sets::WORD, byte) || state != DEAD {
            let (token, set) = self.word(state, literals)?;
            Some(Shortcut::Word(self.looking_up(literals, set, token)))
        } else {
            None
        }
    }

    /// A word that may be any of `literals`, which the dictionary then has to hold.
    fn looking_up(&mut self, literals: &[&Literal], set: ByteSetId, otherwise: usize) -> Word {
        let mut word = Word::new(set, LexicalId(otherwise));
        for literal in literals {
            word = word
                .set_exact(!literal.caseless)
                .set_caseless(literal.caseless);
            // A word is ASCII, and the key of other caseless text is not defined.
            if !literal.caseless || literal.text.is_ascii() {
                self.looked_up.insert(literal.base);
            }
        }
        word
    }

    /// The lexical that the state accepts, if it has no finisher.
    fn accepted(&self, state: usize) -> Option<usize> {
        let lexical = self.moves.dfa.states[state].accept;
        (lexical != 0 && self.lexicon.finishers[lexical].is_none()).then_some(lexical)
    }

    fn token(&self, state: usize) -> Option<usize> {
        self.accepted(state)
            .filter(|&lexical| lexical < self.lexicon.tokens.len())
    }

    /// The token that wins if the first byte is all there is, and the bytes that could stop it.
    fn alone(&self, state: usize, literals: &[&Literal]) -> Option<(usize, Option<Ascii>)> {
        let short = literals.iter().filter(|literal| literal.text.len() == 1);
        match short.min_by_key(|literal| literal.caseless) {
            Some(literal) => Some((
                literal.token,
                literal.is_guarded().then_some(literal.doubtful),
            )),
            None => self.token(state).map(|token| (token, None)),
        }
    }

    /// The bytes that can be skipped one at a time: whatever starts with one is a skip, and as
    /// far as it is ASCII it holds no others.
    fn blanks(&self, mode: &Mode, literal_starts: Ascii) -> Ascii {
        let start = mode.start;
        let is_skip = |state| {
            self.accepted(state)
                .is_some_and(|it| self.lexicon.is_skip(it))
        };
        let mut blanks = self.moves.bytes(start, is_skip) & !literal_starts;
        for pattern in &self.lexicon.patterns {
            let is_finished_skip = self.lexicon.is_skip(pattern.lexical)
                && self.lexicon.finishers[pattern.lexical].is_some();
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

    /// A word for literals such as `<`, `<=` and `<<=`: it runs over the bytes that they go on with.
    /// Where a pattern goes on instead, it is unsure.
    fn operator(&mut self, state: usize, literals: &[&Literal]) -> Option<Word> {
        let mut unsure = self.moves.bytes(state, |_| true);
        let mut run = 0;
        for literal in literals {
            for (index, byte) in literal.text.bytes().enumerate() {
                if index > 0 && byte.is_ascii() {
                    run |= 1 << byte;
                    if literal.caseless {
                        run |= 1 << byte.to_ascii_uppercase();
                    }
                }
            }
            if literal.quoted {
                unsure |= 1 << b'\\';
            }
        }
        run &= !unsure;
        unsure |= exits(literals, run);
        unsure |= literals
            .iter()
            .fold(0, |all, literal| all | literal.doubtful);
        let set = self.sets.ascii(run, unsure)?;
        Some(match self.alone(state, literals) {
            Some((token, _)) if run == 0 => Word::new(set, LexicalId(token)),
            _ => self.looking_up(literals, set, 0),
        })
    }

    /// The token and the byte set, if the patterns give the same token for every run of some
    /// bytes, or no pattern starts.
    fn word(&mut self, state: usize, literals: &[&Literal]) -> Option<(usize, ByteSetId)> {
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
        unsure |= literals.iter().fold(0, |all, it| all | it.doubtful) & !run;
        Some((token, self.sets.ascii(run, unsure)?))
    }

    /// The one token that plain text and a second quote give, or 0 if no pattern starts. Nothing
    /// may go on after that.
    fn quoted(&self, state: usize, literals: &[&Literal]) -> Option<usize> {
        let closing = |literal: &Literal| literal.text[1..].find(char::from(QUOTE));
        let fits = |literal: &&Literal| {
            !literal.caseless
                && !literal.word
                && closing(literal).is_none_or(|at| at + 2 == literal.text.len())
        };
        if !literals.iter().all(fits) {
            return None;
        }
        if state == DEAD {
            let is_key = |literal: &&Literal| closing(literal).is_some_and(|at| at > 0);
            return literals.iter().any(is_key).then_some(0);
        }
        let token = self.token(self.moves.step(state, QUOTE))?;
        let plain = byte_sets::plain();
        let body = self.moves.closure(state, plain)?;
        let holds = |&state: &usize| {
            let closed = self.moves.step(state, QUOTE);
            self.moves.bytes(state, |_| true) & plain == plain
                && self.moves.all_wide(state, |next| body.contains(&next))
                && self.token(closed) == Some(token)
                && self.moves.dfa.states[closed].live.is_empty()
        };
        body.iter().all(holds).then_some(token)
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
    set_of(joins.map(|pair| pair[0]))
}
