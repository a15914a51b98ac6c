//! A grammar's tokens and skips, checked and compared.

use super::alphabet::Alphabet;
use super::dfa::{Compiled, DEAD, Dfa, Outgrown};
use super::literal::Literal;
use super::nfa::Nfa;
use super::{limits, pattern, rivalry, words};
use crate::collections::bits::Bits;
use crate::collections::sort::sort_by;
use crate::grammar::gaps::{DEFAULT_GAP, Guard, NO_GAP};
use crate::grammar::ids::TokenId;
use crate::grammar::{Grammar, Matcher, Token};
use crate::problem::{LexerProblem, Lexical};

/// A grammar's tokens and skips, checked and compared.
#[derive(Debug)]
pub struct Lexicon {
    /// The spelling of each token.
    pub(super) tokens: Vec<String>,
    /// How many lexicals there are.
    pub(super) lexicals: usize,
    pub(super) reserved: Bits,
    /// The tokens beside which those are candidates.
    pub(super) reserving: Bits,
    /// The gap that may precede each token, and that each skip belongs to.
    pub(super) gaps: Vec<usize>,
    /// The tokens after each gap.
    pub(super) after_gap: Vec<Bits>,
    /// The tokens that stand for the end of the input.
    pub(super) ends: Bits,
    /// The first variant of each token.
    pub(super) bases: Vec<usize>,
    /// The state in which the `#[word]` tokens start.
    pub(super) word_start: usize,
    /// Sorted by folded text, and then exact ones first.
    pub(super) literals: Vec<Literal>,
    /// Sorted by lexical.
    pub(super) patterns: Vec<Compiled>,
    /// The finisher of each lexical, if it has one.
    pub(super) finishers: Vec<Option<usize>>,
    pub(super) nfa: Nfa,
    pub(super) alphabet: Alphabet,
    /// The states of each pattern on its own.
    pub(super) dfa: Dfa,
    pub(super) beats: Vec<Bits>,
    pub(super) beat_skip: Bits,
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
        let mut nfa = Nfa::new(grammar.binary);
        let (patterns, finishers) = read_patterns(grammar, &mut nfa, &mut faults);
        let problems = |mut faults: Vec<Fault>| -> Vec<LexerProblem> {
            sort_by(&mut faults, &Fault::cmp);
            let blame = |(lexical, message)| problem(grammar.tokens.len(), lexical, message);
            faults.into_iter().map(blame).collect()
        };
        let alphabet = match Alphabet::new(&nfa.sets, grammar.binary) {
            Ok(alphabet) => alphabet,
            Err(message) => return Err([problems(faults), vec![general(message)]].concat()),
        };

        let tokens = || 0..grammar.tokens.len();
        let those = |test: &dyn Fn(usize) -> bool| tokens().filter(|&it| test(it)).collect();
        let of_skips = (0..grammar.skips.len()).map(|skip| grammar.gaps.of_skip(skip));
        let of_tokens = tokens().map(|token| grammar.variant(token).gap);
        let gaps: Vec<usize> = of_tokens.chain([DEFAULT_GAP]).chain(of_skips).collect();
        // Variants may differ by their guards alone, and the lexer looks for them only among gaps.
        let least = if grammar.gaps.is_empty() {
            DEFAULT_GAP
        } else {
            NO_GAP
        };
        let last_gap = gaps.iter().copied().fold(least, usize::max);
        let mut lexicon = Lexicon {
            tokens: grammar
                .tokens
                .iter()
                .map(|token| token.spelling.clone())
                .collect(),
            lexicals: grammar.tokens.len() + 1 + grammar.skips.len(),
            reserved: those(&|it| grammar.tokens[it].reserved),
            reserving: those(&|it| grammar.variant(it).reserves),
            after_gap: (0..=last_gap)
                .map(|gap| those(&|it| gaps[it] == gap))
                .collect(),
            gaps,
            ends: those(&|it| grammar.tokens[it].matcher == Matcher::End),
            bases: tokens()
                .map(|it| grammar.variant(it).base.index())
                .collect(),
            word_start: DEAD,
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
        lexicon.guard_words(grammar)?;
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

    /// Those of `others` that change how all else is read if they join the candidates `own`: by
    /// bringing the skips of another gap, or the reserved literals. One of them always joins.
    pub fn newcomers(&self, own: &Bits, others: &Bits) -> Bits {
        let mut newcomers = Bits::new();
        if self.after_gap.len() == 1 {
            return newcomers;
        }
        let is_exposed = |it: &Compiled| {
            let token = it.lexical;
            !self.reserving.contains(token) && (own.contains(token) || others.contains(token))
        };
        let reserves = !self.reserved.is_empty() && self.patterns.iter().any(is_exposed);
        for kind in self
            .after_gap
            .iter()
            .chain(reserves.then_some(&self.reserving))
        {
            if !own.intersects(kind) && !others.is_subset(kind) {
                newcomers.union_with(&others.intersection(kind));
            }
        }
        newcomers
    }

    /// The literals that a `#[word]` token matches.
    pub(crate) fn word_literals(&self) -> Bits {
        let literals = self.literals.iter().filter(|literal| literal.word);
        literals.map(|literal| literal.token).collect()
    }

    /// The first nodes of the patterns whose lexicals are `wanted`.
    pub(super) fn firsts(&self, wanted: &dyn Fn(usize) -> bool) -> Vec<u32> {
        let patterns = self.patterns.iter().filter(|it| wanted(it.lexical));
        patterns.map(|it| it.first).collect()
    }

    fn guard_words(&mut self, grammar: &Grammar) -> Result<(), Vec<LexerProblem>> {
        let firsts = self.firsts(&|it| grammar.words.contains(&TokenId::new(it)));
        let start = self.dfa.start(&self.nfa, &self.alphabet, &firsts);
        self.word_start =
            start.map_err(|limit| vec![general(limit.explain("its `#[word]` tokens"))])?;
        for literal in self.literals.iter_mut().filter(|_| !firsts.is_empty()) {
            if grammar.variant(literal.token).guard != Guard::None {
                words::guard(literal, &self.dfa, &self.alphabet, self.word_start);
            }
        }
        Ok(())
    }

    /// A token that no reserved literal can beat does not bring them, for they could beat the text
    /// of a `#[skip()]` rule beside it.
    fn narrow_reserving(&mut self) {
        if !self.reserved.intersects(&self.beat_skip) {
            let beaten = self.reserved.iter().flat_map(|it| self.beats[it].iter());
            self.reserving = self.reserving.intersection(&beaten.collect());
        }
    }

    /// Between two gaps a tie goes by the gap. If both have skips, a token can also lie in what the
    /// other gap passes over. Of two variants after one gap, either may be the one that matches.
    fn compare_variants(&mut self) {
        let textual = self.beats.clone();
        for (token, beaten) in textual.iter().enumerate() {
            let gap = self.gaps[token];
            for other in beaten.iter().filter(|&other| self.gaps[other] != gap) {
                self.beats[other].insert(token);
            }
            let variants = (self.bases[token]..textual.len())
                .take_while(|&it| self.bases[it] == self.bases[token]);
            self.beats[token].union_with(&variants.filter(|&it| it != token).collect());
            for (other, tokens) in self.after_gap.iter().enumerate() {
                if other != gap && other != NO_GAP && gap != NO_GAP {
                    self.beats[token].union_with(tokens);
                } else if other != gap && self.ends.contains(token) {
                    self.beats[token].union_with(&self.ends.intersection(tokens));
                }
            }
        }
    }

    pub(super) fn is_skip(&self, lexical: usize) -> bool {
        lexical > self.tokens.len()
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
        let byte_order_mark = if self.alphabet.binary {
            '\u{ef}'
        } else {
            '\u{feff}'
        };
        let tokens: Bits = (0..self.tokens.len()).collect();
        let Lexicon {
            literals,
            patterns,
            dfa,
            alphabet,
            ..
        } = &*self;
        let beats = rivalry::beats(self.lexicals, literals, patterns, dfa, alphabet);
        for (token, beaten) in tokens.iter().zip(beats) {
            if !beaten.is_subset(&tokens) {
                self.beat_skip.insert(token);
            }
            self.beats.push(beaten.intersection(&tokens));
        }
        let class = self.alphabet.class(byte_order_mark);
        let patterns = self
            .patterns
            .iter()
            .filter(|p| self.dfa.states[p.start].next[class] != DEAD);
        let literals = self
            .literals
            .iter()
            .filter(|literal| literal.text.starts_with(byte_order_mark));
        let takers: Bits = patterns
            .map(|p| p.lexical)
            .chain(literals.map(|l| l.token))
            .collect();
        self.beat_skip.union_with(&takers.intersection(&tokens));
        if self.after_gap.len() > 1 {
            self.narrow_reserving();
            self.compare_variants();
        }
    }

    pub(super) fn problem(&self, lexical: usize, message: String) -> LexerProblem {
        problem(self.tokens.len(), lexical, message)
    }
}

fn read_literals(grammar: &Grammar, faults: &mut Vec<Fault>) -> Vec<Literal> {
    let mut literals = Vec::new();
    for token in 0..grammar.tokens.len() {
        match Literal::new(grammar, token) {
            Ok(literal) => literals.extend(literal),
            Err(message) => faults.push((token, message)),
        }
    }
    sort_by(&mut literals, &|a, b| {
        (&a.folded, a.caseless, &a.text, a.token).cmp(&(&b.folded, b.caseless, &b.text, b.token))
    });
    for pair in literals.windows(2) {
        if (pair[0].caseless, &pair[0].text) == (pair[1].caseless, &pair[1].text)
            && pair[0].base != pair[1].base
        {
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
) -> (Vec<Compiled>, Vec<Option<usize>>) {
    let tokens = grammar.tokens.iter().enumerate();
    let tokens = tokens.filter_map(|(index, token)| match &token.matcher {
        Matcher::Pattern(pattern) => Some((index, pattern)),
        _ => None,
    });
    let skips = (grammar.tokens.len() + 1..).zip(&grammar.skips);
    let mut patterns = Vec::new();
    let mut finishers = vec![None; grammar.tokens.len() + 1 + grammar.skips.len()];
    for (lexical, pattern) in tokens.chain(skips) {
        finishers[lexical] = pattern.finisher;
        match pattern::parse(&pattern.source, grammar.binary)
            .and_then(|tree| nfa.add(&tree, lexical))
        {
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

pub(super) fn general(message: String) -> LexerProblem {
    LexerProblem {
        subject: None,
        message,
    }
}
