//! Thompson's automaton for all patterns, over sets of characters.

use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Repetition};

use super::limits::{self, Budget};
use super::{bytes, lookahead, pattern};
use crate::collections::hash::WordMap;

/// A set of characters, as rising ranges with both ends included.
pub(super) type CharSet = Vec<(u32, u32)>;

#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    /// Takes one character of the set with this number.
    Take { set: usize, next: u32 },
    /// Goes both ways. A lazy pattern prefers the first.
    Fork(u32, u32),
    /// This lexical matches.
    Accept(usize),
    /// The lexical matches if the next character is in the set; if `negated`, unless it is.
    Look {
        set: usize,
        negated: bool,
        lexical: usize,
    },
}

#[derive(Debug)]
pub(super) struct Nfa {
    pub(super) nodes: Vec<Node>,
    /// What each node is sorted by in a state. The nodes of a lazy pattern share a rank, so they
    /// keep their order of preference, and a match cuts off the rest of that rank.
    pub(super) ranks: Vec<u32>,
    /// The distinct sets, by number.
    pub(super) sets: Vec<CharSet>,
    /// Whether it takes one of [`bytes`] a step.
    binary: bool,
    numbers: WordMap<Vec<u32>, usize>,
    budget: Budget,
}

impl Nfa {
    pub(super) fn new(binary: bool) -> Nfa {
        Nfa {
            nodes: Vec::new(),
            ranks: Vec::new(),
            sets: Vec::new(),
            binary,
            numbers: WordMap::default(),
            budget: Budget::new(),
        }
    }

    /// Adds a pattern, and returns its first node.
    pub(super) fn add(&mut self, tree: &Hir, lexical: usize) -> Result<u32, String> {
        let parts = parts(tree, self.binary);
        if parts > limits::PATTERN_PARTS {
            return Err(format!(
                "this pattern is too large: with its repetitions written out it passes the limit \
                 of {} parts\nrepeat with `+` or `*`, and check the length in an action{}",
                limits::PATTERN_PARTS,
                if self.binary {
                    ", or keep classes to ASCII with `(?-u)`"
                } else {
                    ""
                }
            ));
        }
        if !self.budget.spend(parts) {
            return Err(format!(
                "the patterns up to this one are too large together: the limit is {} parts",
                limits::STEPS
            ));
        }
        let accept = self.push(Node::Accept(lexical));
        let first = self.compile(tree, accept, &mut WordMap::default());
        if pattern::is_lazy(tree) {
            self.ranks[accept as usize..].fill(accept);
        }
        Ok(first)
    }

    fn push(&mut self, node: Node) -> u32 {
        self.ranks.push(self.nodes.len() as u32);
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }

    fn number(&mut self, set: CharSet) -> usize {
        let mut bounds = Vec::new();
        for &(first, last) in &set {
            bounds.extend_from_slice(&[first, last]);
        }
        *self.numbers.entry(bounds).or_insert_with(|| {
            self.sets.push(set);
            self.sets.len() - 1
        })
    }

    /// The node that matches `tree` and goes on to `next`.
    fn compile(&mut self, tree: &Hir, mut next: u32, known: &mut Known) -> u32 {
        match tree.kind() {
            HirKind::Empty | HirKind::Look(_) => next,
            HirKind::Literal(literal) if self.binary => {
                for &byte in literal.0.iter().rev() {
                    let set = self.number(bytes::codes(&[(byte, byte)]));
                    next = self.push(Node::Take { set, next });
                }
                next
            }
            HirKind::Class(Class::Unicode(class)) if self.binary => self.utf8(class, next),
            HirKind::Literal(literal) => {
                for character in String::from_utf8_lossy(&literal.0).chars().rev() {
                    let set = self.number(vec![(character as u32, character as u32)]);
                    next = self.push(Node::Take { set, next });
                }
                next
            }
            HirKind::Class(class) => {
                let entry = known.entry(class);
                let set = *entry.or_insert_with(|| self.number(self.codes(class)));
                self.push(Node::Take { set, next })
            }
            HirKind::Capture(group) => match lookahead::is_negated(group) {
                None => self.compile(&group.sub, next, known),
                Some(negated) => {
                    let class = lookahead::class(&group.sub);
                    let set = self.number(class.map(|it| self.codes(&it)).unwrap_or_default());
                    let Node::Accept(lexical) = self.nodes[next as usize] else {
                        return next; // `lookahead::check` lets nothing else follow.
                    };
                    self.push(Node::Look {
                        set,
                        negated,
                        lexical,
                    })
                }
            },
            HirKind::Concat(parts) => {
                for part in parts.iter().rev() {
                    next = self.compile(part, next, known);
                }
                next
            }
            HirKind::Alternation(branches) => {
                let mut first = self.compile(&branches[0], next, known);
                for branch in &branches[1..] {
                    let other = self.compile(branch, next, known);
                    first = self.push(Node::Fork(first, other));
                }
                first
            }
            HirKind::Repetition(repetition) => self.repeat(repetition, next, known),
        }
    }

    /// The node that takes the bytes of one character of `class`, and goes on to `next`.
    fn utf8(&mut self, class: &ClassUnicode, next: u32) -> u32 {
        let mut nodes = vec![next];
        for moves in &bytes::automaton(class)[1..] {
            let mut first = None;
            for (state, ranges) in moves {
                let (set, next) = (self.number(bytes::codes(ranges)), nodes[*state]);
                let take = self.push(Node::Take { set, next });
                first = Some(first.map_or(take, |others| self.push(Node::Fork(others, take))));
            }
            nodes.extend(first);
        }
        nodes[nodes.len() - 1]
    }

    fn codes(&self, class: &Class) -> CharSet {
        match class {
            Class::Unicode(class) if self.binary => bytes::characters(class),
            Class::Unicode(class) => class
                .iter()
                .map(|range| (range.start().into(), range.end().into()))
                .collect(),
            Class::Bytes(class) => bytes::codes(&Vec::from_iter(
                class.iter().map(|it| (it.start(), it.end())),
            )),
        }
    }

    fn repeat(&mut self, repetition: &Repetition, exit: u32, known: &mut Known) -> u32 {
        let Repetition {
            min,
            max,
            sub,
            greedy,
        } = repetition;
        let fork = |body| {
            if *greedy {
                Node::Fork(body, exit)
            } else {
                Node::Fork(exit, body)
            }
        };
        let (mut next, mut required) = (exit, *min);
        match *max {
            Some(max) => {
                for _ in *min..max {
                    let body = self.compile(sub, next, known);
                    next = self.push(fork(body));
                }
            }
            None => {
                let again = self.push(fork(exit));
                let body = self.compile(sub, again, known);
                self.nodes[again as usize] = fork(body);
                // `x*` is `(x+)?`, which keeps the order of preference where `x` can be empty.
                next = if required == 0 {
                    self.push(fork(body))
                } else {
                    body
                };
                required = required.saturating_sub(1);
            }
        }
        for _ in 0..required {
            next = self.compile(sub, next, known);
        }
        next
    }
}

/// The set of each class met so far, by its address: `\w{200}` compares its ranges only once.
type Known = WordMap<*const Class, usize>;

/// The size of a pattern with its repetitions written out.
fn parts(tree: &Hir, binary: bool) -> usize {
    match tree.kind() {
        HirKind::Class(Class::Unicode(class)) if binary && !class.is_ascii() => {
            /// About the nodes for a class of all characters. Each further range adds one or two.
            const UTF8_PARTS: usize = 24;
            UTF8_PARTS + class.ranges().len()
        }
        HirKind::Literal(literal) => literal.0.len(),
        HirKind::Repetition(repetition) => {
            let copies = repetition.max.unwrap_or(repetition.min).max(1);
            parts(&repetition.sub, binary)
                .saturating_mul(copies as usize)
                .saturating_add(1)
        }
        other => other
            .subs()
            .iter()
            .map(|part| parts(part, binary))
            .fold(1, usize::saturating_add),
    }
}
