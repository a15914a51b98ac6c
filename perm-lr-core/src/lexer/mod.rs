//! Builds the contextual lexer.
//!
//! There are two stages, because the parser's construction stands between them. A [`Lexicon`]
//! knows which tokens compete, which decides what states may merge. Given the candidate sets of
//! the final states, it builds the [`Lexer`].
//!
//! Only patterns go into an automaton. Literals, of which there may be hundreds in as many
//! combinations, go into tries and a dictionary that all contexts share.
//!
//! A **lexical** is a token or a skip, numbered as in [`perm_lr_runtime::format::lexer`]. Of two
//! patterns, the one with the lower number wins a tie. A **mode** serves one or more candidate sets.

mod alphabet;
mod byte_sets;
pub mod candidates;
mod dfa;
mod dictionary;
pub mod limits;
mod literal;
mod modes;
mod names;
mod nfa;
mod pattern;
mod rivalry;
mod shadow;
mod shortcuts;
mod sieve;
mod tables;
mod trie;

pub use literal::fold_case;
pub use tables::{Alone, Lexer};

use std::collections::BTreeMap;

use crate::collections::bits::Bits;
use crate::grammar::ids::TokenId;
use crate::grammar::{Grammar, Matcher, Token};
use crate::problem::{LexerProblem, Lexical};
use alphabet::Alphabet;
use dfa::{DEAD, Dfa, Outgrown};
use literal::Literal;
use modes::Mode;
use nfa::Nfa;

/// A grammar's tokens and skips, checked and compared.
#[derive(Debug)]
pub struct Lexicon {
    /// The spelling of each token.
    tokens: Vec<String>,
    skips: usize,
    reserved: Bits,
    /// Sorted by folded text, and then exact ones first.
    literals: Vec<Literal>,
    /// Sorted by lexical.
    patterns: Vec<Compiled>,
    /// The finisher of each lexical that has one.
    finishers: BTreeMap<usize, usize>,
    nfa: Nfa,
    alphabet: Alphabet,
    /// The states of each pattern on its own.
    dfa: Dfa,
    beats: Vec<Bits>,
    beat_skip: Bits,
}

/// Where a pattern starts in the automata.
#[derive(Debug)]
struct Compiled {
    lexical: usize,
    first: u32,
    start: usize,
}

/// A lexical, and what is wrong with it.
type Fault = (usize, String);

impl Lexicon {
    /// Reads the tokens and skips of a grammar.
    ///
    /// # Errors
    /// Each pattern or literal that cannot be used, and any of the [`limits`] that is passed.
    pub fn new(grammar: &Grammar) -> Result<Lexicon, Vec<LexerProblem>> {
        let count = grammar.tokens.len() + grammar.skips.len();
        if count > limits::LEXICALS {
            return Err(vec![general(format!(
                "the grammar has {count} tokens and skips, and the limit is {}",
                limits::LEXICALS
            ))]);
        }
        let is_pattern = |token: &&Token| matches!(token.matcher, Matcher::Pattern(_));
        let count = grammar.tokens.iter().filter(is_pattern).count() + grammar.skips.len();
        if count > limits::PATTERNS {
            return Err(vec![general(format!(
                "the grammar has {count} patterns, and the limit is {}\nwrite fixed words as literals",
                limits::PATTERNS
            ))]);
        }
        let mut faults = Vec::new();
        let literals = read_literals(grammar, &mut faults);
        let mut nfa = Nfa::new();
        let (patterns, finishers) = read_patterns(grammar, &mut nfa, &mut faults);
        let problems = |mut faults: Vec<Fault>| -> Vec<LexerProblem> {
            faults.sort();
            let blame = |(lexical, message)| problem(grammar.tokens.len(), lexical, message);
            faults.into_iter().map(blame).collect()
        };
        let alphabet = match Alphabet::new(&nfa.sets) {
            Ok(alphabet) => alphabet,
            Err(message) => return Err([problems(faults), vec![general(message)]].concat()),
        };

        let numbered = grammar.tokens.iter().enumerate();
        let mut lexicon = Lexicon {
            tokens: grammar
                .tokens
                .iter()
                .map(|token| token.spelling.clone())
                .collect(),
            skips: grammar.skips.len(),
            reserved: numbered
                .filter(|(_, token)| token.reserved)
                .map(|(at, _)| at)
                .collect(),
            literals,
            patterns,
            finishers,
            dfa: Dfa::new(&nfa, &alphabet),
            nfa,
            alphabet,
            beats: Vec::new(),
            beat_skip: Bits::new(),
        };
        lexicon.determinise(&mut faults);
        if !faults.is_empty() {
            return Err(problems(faults));
        }
        lexicon.compare();
        Ok(lexicon)
    }

    /// The tokens that `token` wins against on some text where both match. It may hold more.
    pub fn beats(&self, token: TokenId) -> &Bits {
        &self.beats[token.index()]
    }

    /// Whether `token` can win against a skip, or take a byte-order mark that would be skipped.
    pub fn beats_skip(&self, token: TokenId) -> bool {
        self.beat_skip.contains(token.index())
    }

    /// The lexer for these sets of token indices. Reserved tokens and skips are in each.
    ///
    /// # Errors
    /// Each token that wins in none of its sets, or else a limit that is passed.
    pub fn build(&self, candidates: &[Bits]) -> Result<Lexer, Vec<LexerProblem>> {
        let (shared, mode_of) = modes::share(self, candidates);
        let mut dfa = self.dfa.clone();
        let mut start = |tokens: &Bits| {
            let takes_part = |pattern: &&Compiled| {
                pattern.lexical > self.tokens.len() || tokens.contains(pattern.lexical)
            };
            let firsts: Vec<u32> = self
                .patterns
                .iter()
                .filter(takes_part)
                .map(|p| p.first)
                .collect();
            let start = dfa.start(&self.nfa, &self.alphabet, &firsts);
            start.map_err(|limit| vec![general(limit.explain("its patterns side by side"))])
        };
        let skip_start = start(&Bits::new())?;
        let mut modes = Vec::new();
        for tokens in shared {
            modes.push(Mode {
                start: start(&tokens)?,
                tokens,
            });
        }
        let problems = shadow::check(self, &dfa, &modes);
        if !problems.is_empty() {
            return Err(problems);
        }
        Ok(Lexer::new(self, &dfa, skip_start, &modes, &mode_of))
    }

    fn determinise(&mut self, faults: &mut Vec<Fault>) {
        for pattern in &mut self.patterns {
            match self.dfa.start(&self.nfa, &self.alphabet, &[pattern.first]) {
                Ok(start) => pattern.start = start,
                Err(limit) => {
                    faults.push((pattern.lexical, limit.explain("this pattern")));
                    if limit == Outgrown::Steps {
                        break;
                    }
                }
            }
        }
    }

    fn compare(&mut self) {
        const MARK: char = '\u{feff}';
        let tokens: Bits = (0..self.tokens.len()).collect();
        for (token, beaten) in tokens.iter().zip(rivalry::beats(self)) {
            if !beaten.is_subset(&tokens) {
                self.beat_skip.insert(token);
            }
            self.beats.push(beaten.intersection(&tokens));
        }
        let class = self.alphabet.class(MARK);
        let patterns = self
            .patterns
            .iter()
            .filter(|p| self.dfa.states[p.start].next[class] != DEAD);
        let literals = self
            .literals
            .iter()
            .filter(|literal| literal.text.starts_with(MARK));
        let takers: Bits = patterns
            .map(|p| p.lexical)
            .chain(literals.map(|l| l.token))
            .collect();
        self.beat_skip.union_with(&takers.intersection(&tokens));
    }

    fn problem(&self, lexical: usize, message: String) -> LexerProblem {
        problem(self.tokens.len(), lexical, message)
    }
}

fn read_literals(grammar: &Grammar, faults: &mut Vec<Fault>) -> Vec<Literal> {
    let mut literals = Vec::new();
    for (index, token) in grammar.tokens.iter().enumerate() {
        if let Matcher::Literal(text) | Matcher::Caseless(text) = &token.matcher {
            let caseless = matches!(token.matcher, Matcher::Caseless(_));
            match Literal::new(index, text, caseless, !grammar.skips.is_empty()) {
                Ok(literal) => literals.push(literal),
                Err(message) => faults.push((index, message)),
            }
        }
    }
    literals
        .sort_by(|a, b| (&a.folded, a.caseless, &a.text).cmp(&(&b.folded, b.caseless, &b.text)));
    for pair in literals.windows(2) {
        if (pair[0].caseless, &pair[0].text) == (pair[1].caseless, &pair[1].text) {
            let first = &grammar.tokens[pair[0].token].spelling;
            let message =
                format!("this literal matches the same text as `{first}`: spell both alike");
            faults.push((pair[1].token, message));
        }
    }
    literals
}

fn read_patterns(
    grammar: &Grammar,
    nfa: &mut Nfa,
    faults: &mut Vec<Fault>,
) -> (Vec<Compiled>, BTreeMap<usize, usize>) {
    let tokens = grammar.tokens.iter().enumerate();
    let tokens = tokens.filter_map(|(index, token)| match &token.matcher {
        Matcher::Pattern(pattern) => Some((index, pattern)),
        _ => None,
    });
    let skips = (grammar.tokens.len() + 1..).zip(&grammar.skips);
    let (mut patterns, mut finishers) = (Vec::new(), BTreeMap::new());
    for (lexical, pattern) in tokens.chain(skips) {
        finishers.extend(pattern.finisher.map(|finisher| (lexical, finisher)));
        match pattern::parse(&pattern.source).and_then(|tree| nfa.add(&tree, lexical)) {
            Ok(first) => patterns.push(Compiled {
                lexical,
                first,
                start: DEAD,
            }),
            Err(message) => faults.push((lexical, message)),
        }
    }
    (patterns, finishers)
}

fn problem(tokens: usize, lexical: usize, message: String) -> LexerProblem {
    let subject = Some(match lexical.checked_sub(tokens + 1) {
        Some(skip) => Lexical::Skip(skip),
        None => Lexical::Token(TokenId::new(lexical)),
    });
    LexerProblem { subject, message }
}

fn general(message: String) -> LexerProblem {
    LexerProblem {
        subject: None,
        message,
    }
}
