//! Plans the lexers of direct code: for a set of candidates, tests that find the usual tokens.
//!
//! Whatever they are not sure of goes to the scanner: finishers, look-ahead, a match that backs up,
//! the end of the input, and most text beyond ASCII. So they need only be right where they answer.

use perm_lr_format::TokenId;
use perm_lr_format::lexer::{Effect, QUOTE};
use perm_lr_format::text::is_plain;

use super::ascii::{self, Ascii, DIGITS, WORD};
pub use super::byte_sets::ByteSet;
pub use super::dfa::Outgrown;
use super::dfa::{DEAD, Dfa, State};
use super::lexicon::Lexicon;
use super::literal::Literal;
use super::tables::{Alone, Lexer};
use crate::collections::bits::Bits;
use crate::collections::intern;
use crate::collections::sort::sort_by;
use crate::flow::{Code, Node, structure};
use crate::grammar::gaps::DEFAULT_GAP;

/// The most states of a pattern that become code. Strings and numbers have about ten.
const PATTERN_STATES: usize = 24;
/// The most kinds of first byte in a lexer that is [small](Scan::is_small).
const SMALL_STARTS: usize = 4;

/// The lexers of a parser.
pub struct Lexers {
    /// One for each set of candidates.
    pub scans: Vec<Scan>,
    /// The automata that they share, each from the byte after a token's first.
    pub patterns: Vec<Code<PatternState>>,
}

/// The lexer for one set of candidates.
pub struct Scan {
    /// The scanner's mode, for all that is not found here.
    pub mode: u32,
    /// A bit for each byte that is skipped on its own.
    pub blanks: u64,
    /// Whether one of its patterns can find a skip.
    pub finds_skips: bool,
    /// Whether the input may end here.
    pub may_end: bool,
    /// The bytes with which no candidate or skip starts.
    pub dead: Ascii,
    /// What to try for the other first bytes. Those that are not listed go to the scanner.
    pub starts: Vec<Start>,
}

/// How the tokens that start with some bytes are told apart.
pub struct Start {
    /// Those first bytes.
    pub bytes: Ascii,
    /// How many bytes must be ASCII, or a caseless literal could match in another way.
    pub ascii_length: usize,
    /// The ways to the literals, with the longest first.
    pub tests: Vec<Test>,
    /// What follows if no literal matches.
    pub otherwise: Otherwise,
}

/// What a lexer does when no literal matches.
#[derive(Clone, Copy, PartialEq)]
pub enum Otherwise {
    /// It reports that no candidate matches.
    NoToken,
    /// It runs the automaton with this index.
    Pattern(usize),
    /// It does so unless the string has an escape, since that may spell a quoted key.
    PatternUnlessEscaped(usize),
    /// It asks the scanner.
    Scanner(Declined),
}

/// Why the scanner has to decide.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Declined {
    /// A literal has a byte beyond ASCII.
    WideLiteral,
    /// The text may be a quoted key that is spelt with an escape.
    EscapedKey,
    /// The patterns have more states than are worth writing out.
    LargePattern,
    /// Wherever the patterns end, a look-ahead or a finisher has a say.
    NoSureToken,
    /// The patterns' loops are too tangled to write without `goto`.
    TangledPattern,
}

/// A way to a literal. If it finds none, the next is tried.
#[derive(PartialEq)]
pub enum Test {
    /// Branches on one byte.
    Switch {
        /// The byte's offset in the token.
        offset: usize,
        /// What to try for each value of it.
        branches: Vec<Branch>,
    },
    /// Compares the text.
    Literal(Comparison),
}

/// One arm of a [`Test::Switch`].
#[derive(PartialEq)]
pub struct Branch {
    /// The bytes that lead here.
    pub bytes: Ascii,
    /// The tests for the literals that have one of them.
    pub tests: Vec<Test>,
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
    /// The bytes that continue it to something longer, so that it loses. `None` if it always wins.
    pub longer: Option<ByteSet>,
}

/// A state of a pattern. Its node has a way on for each case.
#[derive(Clone, Debug)]
pub struct PatternState {
    /// The bytes that it passes first.
    pub run: Option<Run>,
    /// The bytes that lead to each next state.
    pub cases: Vec<Ascii>,
    /// The token or skip that ends before any other byte, if that is sure.
    pub lexical: Option<usize>,
    /// Whether a byte beyond ASCII may continue it.
    pub unsure_of_wide: bool,
}

/// Bytes on which a state leads to itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Run {
    /// The digits.
    Digits,
    /// All that need no escape in a string.
    Plain,
    /// Those that this set passes.
    Set(ByteSet),
}

impl Scan {
    /// Whether it is less code than a call would cost.
    pub fn is_small(&self) -> bool {
        let is_simple = |start: &Start| matches!(start.tests[..], [] | [Test::Literal(_)]);
        self.starts.len() <= SMALL_STARTS && self.starts.iter().all(is_simple)
    }

    /// Adds the tests for a first byte, as part of an earlier start if that has the same ones.
    fn add(&mut self, new: Start) {
        let is_alike = |old: &&mut Start| {
            old.ascii_length == new.ascii_length
                && old.tests == new.tests
                && old.otherwise == new.otherwise
        };
        match self.starts.iter_mut().find(is_alike) {
            Some(old) => old.bytes |= new.bytes,
            None => self.starts.push(new),
        }
    }
}

impl Lexicon {
    /// The lexers for sets of candidates, each with its mode in `lexer`.
    ///
    /// # Errors
    /// The sets' patterns side by side may pass a limit, since they do not share modes here.
    pub(crate) fn code(&self, lexer: &Lexer, sets: &[(u32, Bits)]) -> Result<Lexers, Outgrown> {
        let mut planner = Planner {
            lexicon: self,
            lexer,
            dfa: self.dfa.clone(),
            known: Vec::new(),
            patterns: Vec::new(),
        };
        let mut scans = Vec::new();
        for (mode, tokens) in sets {
            scans.push(planner.scan(*mode, tokens)?);
        }
        let patterns = planner.patterns;
        Ok(Lexers { scans, patterns })
    }
}

struct Planner<'a> {
    lexicon: &'a Lexicon,
    lexer: &'a Lexer,
    dfa: Dfa,
    /// The states whose code has been asked for, each with the answer.
    known: Vec<(State, Result<usize, Declined>)>,
    patterns: Vec<Code<PatternState>>,
}

impl Planner<'_> {
    fn scan(&mut self, mode: u32, tokens: &Bits) -> Result<Scan, Outgrown> {
        let lexicon = self.lexicon;
        let patterns = self.dfa.start(&lexicon.firsts(tokens, Some(DEFAULT_GAP)))?;
        let mut competing = tokens.clone();
        competing.union_with(&lexicon.reserved);
        let mut scan = Scan {
            mode,
            blanks: 0,
            finds_skips: false,
            may_end: tokens.contains(TokenId::END.0),
            dead: 0,
            starts: Vec::new(),
        };
        for (index, literals) in lexicon
            .literals_by_first_byte(&competing)
            .iter_mut()
            .enumerate()
        {
            let byte = index as u8;
            let state = self.dfa.step(patterns, byte.into());
            if state == DEAD
                && !literals
                    .iter()
                    .any(|literal| tokens.contains(literal.token))
            {
                scan.dead |= 1 << byte;
            } else if self.lexer.alone(mode, byte) == Some(Alone::Blank) {
                // A blank that the mask has no room for is left to the scanner.
                scan.blanks |= 1u64.checked_shl(byte.into()).unwrap_or(0);
            } else if let Ok(start) = self.start(byte, state, literals) {
                scan.finds_skips |= self.finds_skips(start.otherwise);
                scan.add(start);
            }
        }
        Ok(scan)
    }

    fn finds_skips(&self, otherwise: Otherwise) -> bool {
        let (Otherwise::Pattern(index) | Otherwise::PatternUnlessEscaped(index)) = otherwise else {
            return false;
        };
        let is_skip = |lexical| self.lexicon.is_skip(lexical);
        let nodes = &self.patterns[index].nodes;
        nodes
            .iter()
            .any(|node| node.step.lexical.is_some_and(is_skip))
    }

    /// The tests after a first `byte`, which has led the patterns to `state`.
    fn start(
        &mut self,
        byte: u8,
        state: State,
        literals: &mut [&Literal],
    ) -> Result<Start, Declined> {
        let has_keys = literals.iter().any(|literal| literal.quoted);
        let mut ascii_length = 0;
        for literal in &*literals {
            if !literal.bytes.is_ascii() {
                return Err(Declined::WideLiteral);
            }
            // A literal that is no whole string could be the start of a key with an escape.
            if has_keys && !literal.quoted && !is_plain_string(&literal.bytes) {
                return Err(Declined::EscapedKey);
            }
            if literal.has_wide_cases() {
                ascii_length = ascii_length.max(literal.bytes.len());
            }
        }
        let otherwise = match self.pattern(state) {
            _ if state == DEAD && has_keys => Otherwise::Scanner(Declined::EscapedKey),
            _ if state == DEAD => Otherwise::NoToken,
            Ok(index) if has_keys => Otherwise::PatternUnlessEscaped(index),
            Ok(index) => Otherwise::Pattern(index),
            Err(reason) if literals.is_empty() => return Err(reason),
            Err(reason) => Otherwise::Scanner(reason),
        };
        sort_by(literals, &|one, other| {
            let longest_first = other.bytes.len().cmp(&one.bytes.len());
            longest_first.then(one.caseless.cmp(&other.caseless))
        });
        Ok(Start {
            bytes: 1 << byte,
            ascii_length,
            tests: self.tests(state, literals),
            otherwise,
        })
    }

    /// A tree that branches on the bytes which tell the most `literals` apart. They come with the
    /// longest first.
    fn tests(&self, state: State, literals: &[&Literal]) -> Vec<Test> {
        let Some(last) = literals.last() else {
            return Vec::new();
        };
        let shortest = last.bytes.len();
        let Some(offset) = most_telling_offset(literals, shortest) else {
            // They agree as far as the shortest goes, so the longer ones are tried before those.
            let longer = literals.partition_point(|literal| literal.bytes.len() > shortest);
            let mut tests = self.tests(state, &literals[..longer]);
            for literal in &literals[longer..] {
                tests.push(Test::Literal(self.comparison(state, literal)));
            }
            return tests;
        };
        let mut branches = Vec::new();
        for byte in ascii::members(column(literals, offset)) {
            let (mut alike, mut bytes) = (Vec::new(), 0);
            for &literal in literals {
                if literal.bytes[offset].eq_ignore_ascii_case(&byte) {
                    alike.push(literal);
                    bytes |= literal.ascii_cases(literal.bytes[offset]);
                }
            }
            let tests = self.tests(state, &alike);
            branches.push(Branch { bytes, tests });
        }
        vec![Test::Switch { offset, branches }]
    }

    /// The comparison with a literal whose first byte has led the patterns to `state`.
    fn comparison(&self, state: State, literal: &Literal) -> Comparison {
        let dfa = &self.dfa;
        let (mut unsure, mut unsure_of_wide) = (literal.doubtful, literal.is_guarded());
        // It surely loses before a byte with which a pattern matches, in whatever case it is spelt.
        let mut loses = Ascii::MAX;
        for state in literal.states_after(dfa, state, 1) {
            unsure |= dfa.live_bytes(state);
            loses &= dfa.bytes_to(state, &|next| dfa[next].accept.is_some());
            unsure_of_wide |= !dfa.all_wide_lead_to(state, &|next| next == DEAD);
        }
        if literal.whole_word {
            loses |= WORD;
        }
        let longer = ByteSet {
            passes: loses,
            unsure: unsure & !loses,
            wide: if unsure_of_wide {
                Effect::Unsure
            } else {
                Effect::Stops
            },
        };
        Comparison {
            token: literal.token,
            text: literal.bytes.clone(),
            caseless: literal.caseless,
            longer: (loses | unsure != 0 || unsure_of_wide).then_some(longer),
        }
    }

    /// The index of the code for the patterns from the state `first` on.
    fn pattern(&mut self, first: State) -> Result<usize, Declined> {
        if let Some(&(_, answer)) = self.known.iter().find(|(state, _)| *state == first) {
            return answer;
        }
        let answer = self.pattern_code(first).map(|code| {
            self.patterns.push(code);
            self.patterns.len() - 1
        });
        self.known.push((first, answer));
        answer
    }

    fn pattern_code(&self, first: State) -> Result<Code<PatternState>, Declined> {
        let (mut states, mut nodes) = (vec![first], Vec::new());
        while let Some(&state) = states.get(nodes.len()) {
            if states.len() > PATTERN_STATES {
                return Err(Declined::LargePattern);
            }
            nodes.push(self.node(state, &mut states));
        }
        if nodes.iter().all(|node| node.step.lexical.is_none()) {
            return Err(Declined::NoSureToken);
        }
        structure(nodes).ok_or(Declined::TangledPattern)
    }

    /// The node for a state. Those that it leads to are added to `states`.
    fn node(&self, state: State, states: &mut Vec<State>) -> Node<PatternState> {
        let (dfa, plain) = (&self.dfa, ascii::plain());
        let stays = |next| next == state;
        let (looping, loops_on_wide) = (
            dfa.bytes_to(state, &stays),
            dfa.all_wide_lead_to(state, &stays),
        );
        let (run, passed) = match looping {
            0 => (None, 0),
            DIGITS if !loops_on_wide => (Some(Run::Digits), DIGITS),
            _ if loops_on_wide && looping & plain == plain => (Some(Run::Plain), plain),
            _ => (
                Some(Run::Set(ByteSet::of_loop(looping, loops_on_wide))),
                looping,
            ),
        };
        let (mut cases, mut next) = (Vec::new(), Vec::new());
        let mut left = dfa.live_bytes(state) & !passed;
        while left != 0 {
            let target = dfa.step(state, char::from(left.trailing_zeros() as u8));
            let case = left & dfa.bytes_to(state, &|other| other == target);
            cases.push(case);
            next.push(intern(states, target));
            left &= !case;
        }
        let run_takes_wide = run.is_some() && loops_on_wide;
        let step = PatternState {
            run,
            cases,
            lexical: self.lexicon.sure_accept(dfa, state),
            unsure_of_wide: !run_takes_wide && !dfa.all_wide_lead_to(state, &|next| next == DEAD),
        };
        Node::new(step, next)
    }
}

/// Whether `text` is a whole string without escapes.
fn is_plain_string(text: &[u8]) -> bool {
    matches!(text, [QUOTE, inside @ .., QUOTE] if inside.iter().all(|&byte| is_plain(byte)))
}

/// The first offset below `limit` at which the literals have the most different bytes, if they
/// differ there at all.
fn most_telling_offset(literals: &[&Literal], limit: usize) -> Option<usize> {
    let (mut best, mut most) = (None, 1);
    for offset in 1..limit {
        let different = column(literals, offset).count_ones();
        if different > most {
            (best, most) = (Some(offset), different);
        }
    }
    best
}

/// The bytes that the literals have at `offset`, in small letters.
fn column(literals: &[&Literal], offset: usize) -> Ascii {
    let mut bytes = 0;
    for literal in literals {
        bytes |= 1 << literal.bytes[offset].to_ascii_lowercase();
    }
    bytes
}
