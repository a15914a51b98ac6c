//! Chooses for each first byte of a mode the cheapest way to the winner.
//!
//! Each shortcut rests on a property of the automaton and the literals that is checked here, so
//! it serves any pattern with that property, however it is written.

use perm_lr_format::TokenId;
use perm_lr_format::lexer::{ByteSetId, LexicalId, QUOTE, Shortcut, StateId, Word};

use super::ascii::{self, Ascii, WORD, has};
use super::byte_sets::{ByteSet, ByteSets};
use super::dfa::{DEAD, Dfa, State};
use super::dictionary::Dictionary;
use super::lexicon::Lexicon;
use super::literal::Literal;
use super::modes::Mode;
use super::rows::{self, Row};
use crate::collections::Map;
use crate::collections::bits::Bits;
use crate::collections::mapped;

/// The most modes that get shortcuts of their own for keywords. Their rows then take 32 kB.
const FEW_MODES: usize = 64;
/// The most states that the run of a shortcut may pass through. Words and strings need a handful.
const FEW_STATES: usize = 16;

/// The row of shortcuts for each mode, and the dictionary that they look words up in.
///
/// `ids` has what the tables call each state of `dfa`.
pub(super) fn plan(
    lexicon: &Lexicon,
    dfa: &Dfa,
    ids: &[StateId],
    modes: &[Mode],
    sets: &mut ByteSets,
) -> (Vec<Row>, Dictionary) {
    let mut planner = Planner {
        lexicon,
        dfa,
        ids,
        sets,
        keywords: if modes.len() <= FEW_MODES {
            Keywords::PerMode
        } else {
            Keywords::Shared
        },
        all_literals: lexicon.literals_by_first_byte(&Bits::range(0..lexicon.tokens)),
        looked_up: Bits::new(),
        known: Map::default(),
    };
    let rows = planner.rows(modes);
    if let Some(dictionary) = Dictionary::new(&lexicon.literals, &planner.looked_up) {
        return (rows, dictionary);
    }
    (planner.keywords, planner.known) = (Keywords::Searched, Map::default());
    (planner.rows(modes), Dictionary::default())
}

/// How the literals that need the dictionary are found.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Keywords {
    /// By shortcuts that are made for each mode. This is the fastest.
    PerMode,
    /// By one shortcut for all that start with the same word character, so that modes with other
    /// keywords can share a row.
    Shared,
    /// By the full search, since there is no dictionary.
    Searched,
}

/// All that the shortcut for a first byte depends on.
#[derive(PartialEq, Eq, Hash)]
struct Question {
    byte: u8,
    /// The patterns' state after the byte.
    state: State,
    /// The literals that start with it, or `None` if the shortcut is to serve any of them.
    literals: Option<Vec<usize>>,
}

struct Planner<'a> {
    lexicon: &'a Lexicon,
    dfa: &'a Dfa,
    ids: &'a [StateId],
    sets: &'a mut ByteSets,
    keywords: Keywords,
    /// The literals that each byte can start, in any mode.
    all_literals: Vec<Vec<&'a Literal>>,
    /// The tokens that shortcuts may look up in the dictionary.
    looked_up: Bits,
    known: Map<Question, Option<Shortcut>>,
}

impl Planner<'_> {
    fn rows(&mut self, modes: &[Mode]) -> Vec<Row> {
        let mut all = Vec::new();
        for mode in modes {
            all.push(match mode.parts.is_empty() {
                true => self.row(mode),
                false => rows::mix(&mode.parts, &all),
            });
        }
        all
    }

    fn row(&mut self, mode: &Mode) -> Row {
        let starting = self.lexicon.literals_by_first_byte(&mode.tokens);
        let blanks = self.blanks(mode, &starting);
        let mut row = [None; 0x80];
        for (index, literals) in starting.iter().enumerate() {
            let byte = index as u8;
            let state = self.dfa.step(mode.start, byte.into());
            if has(blanks, byte) {
                row[index] = Some(Shortcut::Blank);
            } else if state != DEAD || !literals.is_empty() {
                let shared = self.for_all_keywords(byte, state);
                row[index] = shared.or_else(|| self.for_literals(byte, state, literals));
            }
        }
        row
    }

    /// A word is checked against the candidates once it is read, so a shortcut that is right for
    /// all keywords is right for any of them.
    fn for_all_keywords(&mut self, byte: u8, state: State) -> Option<Shortcut> {
        if self.keywords != Keywords::Shared || !has(WORD, byte) {
            return None;
        }
        let question = Question {
            byte,
            state,
            literals: None,
        };
        if let Some(&known) = self.known.get(&question) {
            return known;
        }
        let literals = self.all_literals[usize::from(byte)].clone();
        let shortcut = self.word(state, &literals).map(Shortcut::Word);
        *self.known.get_or_insert(question, shortcut)
    }

    fn for_literals(&mut self, byte: u8, state: State, literals: &[&Literal]) -> Option<Shortcut> {
        let tokens = mapped(literals, |literal| literal.token);
        let question = Question {
            byte,
            state,
            literals: Some(tokens),
        };
        if let Some(&known) = self.known.get(&question) {
            return known;
        }
        let shortcut = self.choose(byte, state, literals);
        *self.known.get_or_insert(question, Some(shortcut))
    }

    /// Tries the kinds of shortcut from the cheapest on.
    fn choose(&mut self, byte: u8, state: State, literals: &[&Literal]) -> Shortcut {
        if let Some(token) = self.single(state, literals) {
            return Shortcut::Single(TokenId(token));
        }
        if self.keywords == Keywords::Searched && !literals.is_empty() {
            return Shortcut::Search;
        }
        if byte == QUOTE {
            if let Some(word) = self.string(state, literals) {
                return Shortcut::Quoted(word);
            }
        } else if (has(WORD, byte) || state != DEAD)
            && let Some(word) = self.word(state, literals)
        {
            return Shortcut::Word(word);
        }
        if literals.is_empty() {
            return Shortcut::Pattern(self.ids[state.0]);
        }
        self.operator(state, literals)
            .map_or(Shortcut::Search, Shortcut::Word)
    }

    /// The token that surely ends in `state`.
    fn token(&self, state: State) -> Option<usize> {
        let lexical = self.lexicon.sure_accept(self.dfa, state);
        lexical.filter(|&lexical| !self.lexicon.is_skip(lexical))
    }

    /// The token that the first byte is, whatever comes after it.
    fn single(&self, state: State, literals: &[&Literal]) -> Option<usize> {
        let goes_on = literals.iter().any(|literal| literal.text.len() > 1);
        if goes_on || !self.dfa[state].live.is_empty() {
            return None;
        }
        match best_of_one_byte(literals) {
            Some(literal) if literal.is_guarded() => None,
            Some(literal) => Some(literal.token),
            None => self.token(state),
        }
    }

    /// The word for a string, if plain text and a second quote give one token that cannot go on, or
    /// if no pattern starts and a literal is such a string.
    fn string(&mut self, state: State, literals: &[&Literal]) -> Option<Word> {
        let mut has_key = false;
        for literal in literals {
            // The shortcut gives up at a backslash, so what follows one does not matter.
            let plain_part = literal.text[1..].split('\\').next().unwrap_or_default();
            let closing = plain_part.find(char::from(QUOTE));
            let goes_on = closing.is_some_and(|offset| offset + 2 < literal.text.len());
            if literal.caseless || literal.yields_to_name || goes_on {
                return None;
            }
            has_key |= closing.is_some_and(|offset| offset > 0);
        }
        let otherwise = match state {
            DEAD if has_key => LexicalId::NONE,
            _ => TokenId(self.string_token(state)?).into(),
        };
        Some(self.looking_up(literals, ByteSetId::EMPTY, otherwise))
    }

    /// The one token that any plain text and a quote lead to from `state`, if nothing goes on there.
    fn string_token(&self, state: State) -> Option<usize> {
        let (dfa, plain) = (self.dfa, ascii::plain());
        let token = self.token(dfa.step(state, QUOTE.into()))?;
        let body = self.reachable(state, plain)?;
        let is_inside = |&state: &State| {
            let closed = dfa.step(state, QUOTE.into());
            dfa.live_bytes(state) & plain == plain
                && dfa.all_wide_lead_to(state, &|next| body.contains(&next))
                && self.token(closed) == Some(token)
                && dfa[closed].live.is_empty()
        };
        body.iter().all(is_inside).then_some(token)
    }

    /// The word for keywords, names or numbers, if the patterns give the same token for every run
    /// of some bytes, or no pattern starts.
    fn word(&mut self, state: State, literals: &[&Literal]) -> Option<Word> {
        if state == DEAD {
            let set = self.byte_set(literals, WORD | joiners(literals), 0)?;
            return Some(self.looking_up(literals, set, LexicalId::NONE));
        }
        let token = self.token(state)?;
        let gives_token = |next| self.token(next) == Some(token);
        let (run, mut unsure) = (self.dfa.bytes_to(state, &gives_token), 0);
        if run == 0 {
            return None;
        }
        for state in self.reachable(state, run)? {
            if self.dfa.bytes_to(state, &gives_token) & run != run {
                return None;
            }
            unsure |= self.dfa.live_bytes(state) & !run;
        }
        // Such a token often goes on, as a number does at its point, and would be read twice.
        if literals.is_empty() && unsure != 0 {
            return None;
        }
        let set = self.byte_set(literals, run, unsure)?;
        Some(self.looking_up(literals, set, TokenId(token).into()))
    }

    /// The word for literals such as `<`, `<=` and `<<=`. It runs over the bytes that they go on
    /// with, and is unsure wherever a pattern goes on instead.
    fn operator(&mut self, state: State, literals: &[&Literal]) -> Option<Word> {
        let (mut run, mut unsure) = (0, self.dfa.live_bytes(state));
        for literal in literals {
            for &byte in &literal.bytes[1..] {
                if byte.is_ascii() {
                    run |= literal.ascii_cases(byte);
                }
            }
            if literal.quoted {
                unsure |= 1 << b'\\';
            }
        }
        run &= !unsure;
        let set = self.byte_set(literals, run, unsure)?;
        // Without a run the word is its first byte, so there is nothing to look up.
        let first = best_of_one_byte(literals).map(|literal| literal.token);
        Some(match first.or(self.token(state)) {
            Some(token) if run == 0 => Word::new(set, TokenId(token).into()),
            _ => self.looking_up(literals, set, LexicalId::NONE),
        })
    }

    /// The set for a word that passes `run`. It is also unsure wherever one of `literals` goes on
    /// beyond the run, or may be undone.
    fn byte_set(
        &mut self,
        literals: &[&Literal],
        run: Ascii,
        mut unsure: Ascii,
    ) -> Option<ByteSetId> {
        for literal in literals {
            unsure |= literal.doubtful & !run;
            for &byte in literal.bytes[1..].iter().take_while(|byte| byte.is_ascii()) {
                let cases = literal.ascii_cases(byte);
                unsure |= cases & !run;
                if cases & run == 0 {
                    break;
                }
            }
        }
        self.sets.id(ByteSet::of_word(run, unsure))
    }

    /// A word that may be any of `literals`, which the dictionary then has to hold.
    fn looking_up(&mut self, literals: &[&Literal], set: ByteSetId, otherwise: LexicalId) -> Word {
        let mut word = Word::new(set, otherwise);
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

    /// The bytes that can be skipped one at a time: whatever starts with one is a skip, and as far
    /// as it is ASCII it holds only such bytes. There are none unless the space is among them.
    fn blanks(&self, mode: &Mode, starting: &[Vec<&Literal>]) -> Ascii {
        let (dfa, lexicon) = (self.dfa, self.lexicon);
        let is_skip = |state| {
            let lexical = lexicon.sure_accept(dfa, state);
            lexical.is_some_and(|lexical| lexicon.is_skip(lexical))
        };
        let mut blanks = dfa.bytes_to(mode.start, &is_skip);
        for byte in ascii::members(blanks) {
            if !starting[usize::from(byte)].is_empty() {
                blanks &= !(1 << byte);
            }
        }
        for pattern in &lexicon.patterns {
            let has_finisher = lexicon.finishers[pattern.lexical].is_some();
            if mode.tokens.contains(pattern.lexical)
                || lexicon.is_skip(pattern.lexical) && has_finisher
            {
                blanks &= !dfa.live_bytes(pattern.start);
            }
        }
        // Each byte that drops out may take others with it.
        while has(blanks, b' ') {
            let stays_blank =
                |&state: &State| is_skip(state) && dfa.live_bytes(state) & !blanks == 0;
            let holds_only_blanks = |first| {
                is_skip(first)
                    && (self.reachable(first, Ascii::MAX))
                        .is_some_and(|states| states.iter().all(stays_blank))
            };
            let kept = blanks & dfa.bytes_to(mode.start, &holds_only_blanks);
            if kept == blanks {
                return blanks;
            }
            blanks = kept;
        }
        0
    }

    /// The live states that runs of `bytes` lead to from `start`, if they are few.
    fn reachable(&self, start: State, bytes: Ascii) -> Option<Vec<State>> {
        let (mut found, mut done) = (vec![start], 0);
        while let Some(&state) = found.get(done) {
            let data = &self.dfa[state];
            for &class in &data.live {
                let is_taken = self.dfa.alphabet.ascii_of_class[class] & bytes != 0;
                if is_taken && !found.contains(&data.next[class]) {
                    found.push(data.next[class]);
                }
            }
            if found.len() > FEW_STATES {
                return None;
            }
            done += 1;
        }
        Some(found)
    }
}

/// The literal that wins if their first byte is all there is. An exact one beats a caseless one.
fn best_of_one_byte<'a>(literals: &[&'a Literal]) -> Option<&'a Literal> {
    // They are sorted by their text, and then the exact ones first.
    literals
        .iter()
        .copied()
        .find(|literal| literal.text.len() == 1)
}

/// The marks that join the parts of a keyword, as in `max-age`.
fn joiners(literals: &[&Literal]) -> Ascii {
    let mut marks = 0;
    for literal in literals {
        for pair in literal.bytes.windows(2) {
            if pair[0].is_ascii_punctuation() && has(WORD, pair[1]) {
                marks |= 1 << pair[0];
            }
        }
    }
    marks
}
