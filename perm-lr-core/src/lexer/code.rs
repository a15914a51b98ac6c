//! Plans the lexers of direct code: for a set of candidates, tests that find the usual tokens.
//!
//! Whatever they are not sure of goes to the scanner: finishers, look-ahead, a match that backs up,
//! the end of the input, and most text beyond ASCII. So they need only be right where they answer.

use perm_lr_format as format;
use perm_lr_format::lexer::QUOTE;
use perm_lr_format::text::is_plain;

use super::byte_sets::{Ascii, DIGITS, Moves, WORD, has, plain, set_of};
use super::dfa::DEAD;
use super::lexicon::Lexicon;
use super::literal::Literal;
use super::modes::literals_by_first_byte;
use super::tables::{Alone, Lexer};
use crate::collections::bits::Bits;
use crate::collections::intern;
use crate::collections::sort::sort_by_key;
use crate::flow::{Code, Node, structure};

/// The most states of a pattern that become code. Strings and numbers have about ten.
const PATTERN_STATES: usize = 24;

/// The lexers of a parser.
pub struct Lexers {
    /// One for each set of candidates.
    pub scans: Vec<Scan>,
    /// The automata that they share, each from the byte after a token's first.
    pub patterns: Vec<Code<State>>,
}

/// The lexer for one set of candidates.
pub struct Scan {
    /// The scanner's mode, for all that is not found here.
    pub mode: u32,
    /// The bytes that are passed one by one.
    pub blanks: u64,
    /// Whether one of its patterns can find a skip.
    pub skips: bool,
    /// Whether the input may end here.
    pub may_end: bool,
    /// The bytes with which no candidate or skip starts.
    pub dead: Ascii,
    /// What to try for which first bytes.
    pub starts: Vec<(Ascii, Start)>,
}

/// How the tokens with one first byte are told apart.
#[derive(PartialEq)]
pub struct Start {
    /// So many bytes must be ASCII, or a caseless literal could match in another way.
    pub ascii: usize,
    /// The literals, the longest first.
    pub tests: Vec<Test>,
    /// The pattern that takes what they leave.
    pub pattern: Option<usize>,
    /// Whether the pattern must leave a string with an escape alone, since that may spell a key.
    pub has_keys: bool,
    /// Whether nothing but the literals can match.
    pub is_all: bool,
}

/// A way to a literal. If it finds none, the next is tried.
#[derive(PartialEq)]
pub enum Test {
    /// Goes by the byte at this offset.
    Switch(usize, Vec<(Ascii, Vec<Test>)>),
    /// Compares the text.
    Literal(Comparison),
}

/// A literal, and how the byte after it bears on its match.
#[derive(PartialEq)]
pub struct Comparison {
    /// Its token.
    pub token: usize,
    /// Its text.
    pub text: Vec<u8>,
    /// Whether it matches in any case.
    pub caseless: bool,
    /// The bytes before which it surely does not win.
    pub loses: Ascii,
    /// Those before which it may not.
    pub unsure: Ascii,
    /// Whether all bytes beyond ASCII are among those.
    pub unsure_of_wide: bool,
}

/// A state of a pattern. It has a way for each case.
#[derive(Clone, Debug)]
pub struct State {
    /// The bytes that it passes first.
    pub run: Option<Run>,
    /// The bytes that lead to each next state.
    pub cases: Vec<Ascii>,
    /// The token or skip that ends before any other byte, if that is sure.
    pub token: Option<usize>,
    /// Whether a byte beyond ASCII may continue it.
    pub unsure_of_wide: bool,
}

/// Bytes on which a state stays as it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Run {
    /// The digits.
    Digits,
    /// All that need no escape in a string.
    Plain,
    /// These, and perhaps all beyond ASCII.
    Set(Ascii, bool),
}

impl Scan {
    /// Whether it is less code than a call would cost.
    pub fn is_small(&self) -> bool {
        let is_simple = |it: &Start| matches!(it.tests[..], [] | [Test::Literal(_)]);
        self.starts.len() <= 4 && self.starts.iter().all(|it| is_simple(&it.1))
    }
}

impl Lexicon {
    /// The lexers for sets of candidates, each with its mode in `lexer`.
    pub(crate) fn code(&self, lexer: &Lexer, sets: &[(u32, Bits)]) -> Option<Lexers> {
        let (mut dfa, mut starts) = (self.dfa.clone(), Vec::new());
        for (_, tokens) in sets {
            let firsts = self.firsts(&|it| self.is_skip(it) || tokens.contains(it));
            starts.push(dfa.start(&self.nfa, &self.alphabet, &firsts).ok()?);
        }
        let mut planner = Planner {
            lexicon: self,
            moves: Moves::new(&dfa, &self.alphabet),
            known: Vec::new(),
            patterns: Vec::new(),
        };
        let scans = sets.iter().zip(starts);
        let scans = scans.map(|((mode, tokens), start)| planner.scan(lexer, *mode, tokens, start));
        Some(Lexers {
            scans: scans.collect(),
            patterns: planner.patterns,
        })
    }
}

struct Planner<'a> {
    lexicon: &'a Lexicon,
    moves: Moves<'a>,
    /// The states whose code has been asked for, each with the answer.
    known: Vec<(usize, Option<usize>)>,
    patterns: Vec<Code<State>>,
}

impl Planner<'_> {
    fn scan(&mut self, lexer: &Lexer, mode: u32, tokens: &Bits, start: usize) -> Scan {
        let mut competing = tokens.clone();
        competing.union_with(&self.lexicon.reserved);
        let mut scan = Scan {
            mode,
            blanks: 0,
            skips: false,
            may_end: tokens.contains(format::TokenId::END.0),
            dead: 0,
            starts: Vec::new(),
        };
        for (byte, mut literals) in (0..).zip(literals_by_first_byte(self.lexicon, &competing)) {
            let state = self.moves.step(start, byte);
            if state == DEAD && literals.iter().all(|it| !tokens.contains(it.token)) {
                scan.dead |= 1 << byte;
                continue;
            } else if lexer.alone(mode, byte) == Some(Alone::Blank) {
                scan.blanks |= 1u64.checked_shl(byte.into()).unwrap_or(0);
                continue;
            }
            sort_by_key(&mut literals, |it| {
                (usize::MAX - it.bytes.len(), it.caseless)
            });
            let Some(found) = self.start(state, &literals) else {
                continue;
            };
            let mut states = found
                .pattern
                .iter()
                .flat_map(|&it| &self.patterns[it].nodes);
            scan.skips |= states.any(|it| it.step.token.is_some_and(|it| self.lexicon.is_skip(it)));
            match scan.starts.iter_mut().find(|it| it.1 == found) {
                Some((bytes, _)) => *bytes |= 1 << byte,
                None => scan.starts.push((1 << byte, found)),
            }
        }
        scan
    }

    /// The tests after a first byte, which has led the patterns to `state`.
    fn start(&mut self, state: usize, literals: &[&Literal]) -> Option<Start> {
        let has_keys = literals.iter().any(|it| it.quoted);
        // A key with an escape could be longer than a literal that is no whole string.
        let is_string = |it: &Literal| match &it.bytes[..] {
            [QUOTE, inside @ .., QUOTE] => inside.iter().all(|&byte| is_plain(byte)),
            _ => false,
        };
        let fits = |it: &&Literal| it.bytes.is_ascii() && (!has_keys || is_string(it));
        literals.iter().all(fits).then_some(())?;
        let has_wide_case = |it: &&&Literal| it.caseless && it.text.contains(['k', 's']);
        let longest = literals.iter().find(has_wide_case);
        let start = Start {
            ascii: longest.map_or(0, |it| it.bytes.len()),
            tests: self.tests(state, literals),
            pattern: self.pattern(state),
            has_keys,
            is_all: state == DEAD && !has_keys,
        };
        (!start.tests.is_empty() || start.pattern.is_some()).then_some(start)
    }

    /// A tree that branches on the bytes which tell the most literals apart.
    fn tests(&self, state: usize, literals: &[&Literal]) -> Vec<Test> {
        let Some(shortest) = literals.last().map(|it| it.bytes.len()) else {
            return Vec::new();
        };
        let column = |literals: &[&Literal], offset: usize| {
            let bytes = literals
                .iter()
                .map(|it| it.bytes[offset].to_ascii_lowercase());
            set_of(bytes)
        };
        let offsets = (1..shortest).map(|offset| (column(literals, offset), offset));
        let best = offsets.rev().max_by_key(|it| it.0.count_ones());
        let Some((bytes, offset)) = best.filter(|it| it.0.count_ones() > 1) else {
            // They agree as far as the shortest goes.
            let longer = literals
                .iter()
                .take_while(|it| it.bytes.len() > shortest)
                .count();
            let mut tests = self.tests(state, &literals[..longer]);
            tests.extend(literals[longer..].iter().map(|it| self.compare(state, it)));
            return tests;
        };
        let branches = (0..0x80).filter(|&byte| has(bytes, byte)).map(|byte| {
            let mut alike = literals.to_vec();
            alike.retain(|it| it.bytes[offset].eq_ignore_ascii_case(&byte));
            let cases = alike.iter().flat_map(|it| cases(it, offset));
            (set_of(cases), self.tests(state, &alike))
        });
        vec![Test::Switch(offset, branches.collect())]
    }

    fn compare(&self, state: usize, literal: &Literal) -> Test {
        let (moves, mut states) = (&self.moves, Bits::of(state));
        for offset in 1..literal.bytes.len() {
            let next = |state| cases(literal, offset).map(|byte| moves.step(state, byte));
            states = states.iter().flat_map(next).collect();
        }
        let (mut live, mut loses, mut unsure_of_wide) =
            (literal.doubtful, Ascii::MAX, literal.is_guarded());
        for state in states.iter() {
            live |= moves.bytes(state, |_| true);
            loses &= moves.bytes(state, |next| moves.dfa.states[next].accept != 0);
            unsure_of_wide |= !moves.all_wide(state, |next| next == DEAD);
        }
        loses |= if literal.whole_word { WORD } else { 0 };
        Test::Literal(Comparison {
            token: literal.token,
            text: literal.bytes.clone(),
            caseless: literal.caseless,
            loses,
            unsure: live & !loses,
            unsure_of_wide,
        })
    }

    /// The code from a state on, if it is small and can find a token.
    fn pattern(&mut self, first: usize) -> Option<usize> {
        if let Some(known) = self.known.iter().find(|it| it.0 == first) {
            return known.1;
        }
        let (mut states, mut nodes) = (vec![first], Vec::new());
        while let Some(&state) = states
            .get(nodes.len())
            .filter(|_| states.len() <= PATTERN_STATES)
        {
            nodes.push(self.state(state, &mut states));
        }
        let is_useful =
            nodes.len() == states.len() && nodes.iter().any(|it| it.step.token.is_some());
        let number = is_useful.then(|| structure(nodes)).flatten().map(|code| {
            self.patterns.push(code);
            self.patterns.len() - 1
        });
        self.known.push((first, number));
        number
    }

    /// The node for a state. Those that it leads to are added to `states`.
    fn state(&self, state: usize, states: &mut Vec<usize>) -> Node<State> {
        let (moves, lexicon) = (&self.moves, self.lexicon);
        let stays = |next| next == state;
        let (own, wide) = (moves.bytes(state, stays), moves.all_wide(state, stays));
        let plain = plain();
        let (run, passed) = match own {
            _ if state == DEAD || own == 0 => (None, 0),
            DIGITS if !wide => (Some(Run::Digits), own),
            _ if wide && own & plain == plain => (Some(Run::Plain), plain),
            _ => (Some(Run::Set(own, wide)), own),
        };
        let (mut left, mut cases, mut next) =
            (moves.bytes(state, |_| true) & !passed, vec![], vec![]);
        while left != 0 {
            let target = moves.step(state, left.trailing_zeros() as u8);
            cases.push(left & moves.bytes(state, |it| it == target));
            left &= !cases[cases.len() - 1];
            next.push(intern(states, target));
        }
        let lexical = moves.dfa.states[state].accept;
        let looks_ahead = !moves.dfa.states[state].accept_before.is_empty();
        let is_token = lexical != 0 && !looks_ahead && lexicon.finishers[lexical].is_none();
        let step = State {
            run,
            cases,
            token: is_token.then_some(lexical),
            unsure_of_wide: !(wide && run.is_some() || moves.all_wide(state, |it| it == DEAD)),
        };
        Node::new(step, next)
    }
}

/// The bytes that match a literal at this offset. They may be the same.
fn cases(literal: &Literal, offset: usize) -> [u8; 2] {
    let byte = literal.bytes[offset];
    match literal.caseless {
        true => [byte, byte.to_ascii_uppercase()],
        false => [byte; 2],
    }
}
