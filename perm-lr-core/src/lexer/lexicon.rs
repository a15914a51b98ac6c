//! A grammar's tokens and skips, checked and compared.

use super::dfa::{Dfa, State};
use super::literal::Literal;
use super::nfa::NodeIndex;
use crate::collections::bits::Bits;
use crate::grammar::ids::TokenId;
use crate::grammar::problem::{LexerProblem, Lexical};

/// A grammar's tokens and skips, checked and compared.
pub struct Lexicon {
    /// How many tokens there are.
    pub(super) tokens: usize,
    /// How the grammar spells each.
    pub(super) spellings: Vec<String>,
    /// The first variant of each.
    pub(super) bases: Vec<usize>,
    /// The tokens that stand for the end of the input.
    pub(super) ends: Bits,
    /// The literals that `reserve` lists.
    pub(super) reserved: Bits,
    /// The tokens beside which those are candidates.
    pub(super) reserving: Bits,

    /// For each lexical, the gap that may precede it or that it belongs to.
    pub(super) gaps: Vec<usize>,
    /// The tokens after each gap.
    pub(super) after_gap: Vec<Bits>,
    /// The finisher of each lexical, if it has one.
    pub(super) finishers: Vec<Option<usize>>,

    /// Sorted by their folded text, and then the exact ones first.
    pub(super) literals: Vec<Literal>,
    /// Sorted by their lexicals.
    pub(super) patterns: Vec<Pattern>,
    /// The states of each pattern on its own.
    pub(super) dfa: Dfa,
    /// The state in which the `#[word]` tokens start together.
    pub(super) name_start: State,

    /// For each token, those that it beats.
    pub(super) beats: Vec<Bits>,
    /// Those of them that it beats by its text, whatever their gaps. It is empty without gaps.
    pub(super) beats_on_text: Vec<Bits>,
    /// The tokens that beat a skip.
    pub(super) beat_skip: Bits,
}

/// Where the pattern of a token or a skip starts in the automata.
pub(super) struct Pattern {
    pub(super) lexical: usize,
    /// Its first node in the NFA.
    pub(super) first: NodeIndex,
    /// The state in which it starts alone.
    pub(super) start: State,
}

impl Lexicon {
    /// The tokens that `token` wins against on some text where both match. It may hold more.
    pub fn beats(&self, token: TokenId) -> &Bits {
        &self.beats[token.index()]
    }

    /// Whether `token` can win against a skip, or take a byte-order mark that would be skipped.
    pub fn beats_skip(&self, token: TokenId) -> bool {
        self.beat_skip.contains(token.index())
    }

    /// Whether two tokens of a grammar with gaps can both match at the start of some text.
    pub(crate) fn overlap(&self, one: usize, other: usize) -> bool {
        self.beats_on_text[one].contains(other) || self.beats_on_text[other].contains(one)
    }

    /// Those of `others` that change how all else is read if they join the candidates `own`: by
    /// bringing the skips of another gap, or the reserved literals. One of them always joins.
    pub fn newcomers(&self, own: &Bits, others: &Bits) -> Bits {
        let mut newcomers = Bits::new();
        if !self.has_gaps() {
            return newcomers;
        }
        let mut add_if_new = |kind: &Bits| {
            if !own.intersects(kind) && !others.is_subset(kind) {
                newcomers.union_with(&others.intersection(kind));
            }
        };
        self.after_gap.iter().for_each(&mut add_if_new);
        // The reserved literals only matter to a pattern that would be read without them.
        let is_exposed = |&Pattern { lexical, .. }: &Pattern| {
            !self.reserving.contains(lexical) && (own.contains(lexical) || others.contains(lexical))
        };
        if !self.reserved.is_empty() && self.patterns.iter().any(is_exposed) {
            add_if_new(&self.reserving);
        }
        newcomers
    }

    /// The literals that a `#[word]` token matches.
    pub(crate) fn word_literals(&self) -> Bits {
        let literals = self
            .literals
            .iter()
            .filter(|literal| literal.yields_to_name);
        literals.map(|literal| literal.token).collect()
    }

    /// How many lexicals there are.
    pub(super) fn lexicals(&self) -> usize {
        self.gaps.len()
    }

    /// Whether a rule has a gap of its own.
    pub(super) fn has_gaps(&self) -> bool {
        self.after_gap.len() > 1
    }

    pub(super) fn is_skip(&self, lexical: usize) -> bool {
        lexical > self.tokens
    }

    /// All variants of the written token that `token` is one of.
    pub(super) fn variants(&self, token: usize) -> std::ops::Range<usize> {
        let base = self.bases[token];
        let count = self.bases[base..]
            .iter()
            .take_while(|&&other| other == base)
            .count();
        base..base + count
    }

    /// The first nodes of the patterns of `tokens`, and of the skips of `gap` if one is given.
    pub(super) fn firsts(&self, tokens: &Bits, gap: Option<usize>) -> Vec<NodeIndex> {
        let mut firsts = Vec::new();
        for &Pattern { lexical, first, .. } in &self.patterns {
            if tokens.contains(lexical) || self.is_skip(lexical) && Some(self.gaps[lexical]) == gap
            {
                firsts.push(first);
            }
        }
        firsts
    }

    /// The lexical that ends in a `state` of `dfa`, if no look-ahead and no finisher has a say.
    pub(super) fn sure_accept(&self, dfa: &Dfa, state: State) -> Option<usize> {
        let accept = dfa[state].accept;
        accept.filter(|&lexical| self.finishers[lexical].is_none())
    }

    /// The literals among `tokens` that each ASCII byte can start, in their usual order.
    pub(super) fn literals_by_first_byte(&self, tokens: &Bits) -> Vec<Vec<&Literal>> {
        let mut starting = vec![Vec::new(); 0x80];
        for literal in &self.literals {
            if tokens.contains(literal.token)
                && let first @ ..0x80 = literal.bytes[0]
            {
                starting[usize::from(first)].push(literal);
                if literal.caseless && first.is_ascii_lowercase() {
                    starting[usize::from(first.to_ascii_uppercase())].push(literal);
                }
            }
        }
        starting
    }
}

/// A problem with one lexical of a grammar that has so many `tokens`.
pub(super) fn problem_with(lexical: usize, tokens: usize, message: String) -> LexerProblem {
    let subject = Some(match lexical.checked_sub(tokens + 1) {
        Some(skip) => Lexical::Skip(skip),
        None => Lexical::Token(TokenId::new(lexical)),
    });
    LexerProblem { subject, message }
}

/// A problem with the lexer as a whole.
pub(super) fn general_problem(message: String) -> Vec<LexerProblem> {
    vec![LexerProblem {
        subject: None,
        message,
    }]
}
