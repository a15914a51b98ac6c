//! Thompson's automaton for all patterns, over sets of characters.

use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Repetition};

use super::codes::{self, Codes};
use super::limits::{self, Budget};
use super::lookahead::{self, Test};
use super::pattern::Parsed;
use super::utf8;
use crate::collections::{Interner, Map, mapped};

/// The index of a [`Node`].
pub(super) type NodeIndex = u32;

#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    /// Takes one character of the set with this number.
    Take { set: usize, next: NodeIndex },
    /// Goes both ways. A lazy pattern prefers the first.
    Fork(NodeIndex, NodeIndex),
    /// This lexical matches.
    Accept(usize),
    /// The lexical matches if the next character passes the test against the set.
    Look {
        set: usize,
        test: Test,
        lexical: usize,
    },
}

pub(super) struct Nfa {
    pub(super) nodes: Vec<Node>,
    /// What each node is sorted by in a state. The nodes of a lazy pattern share a rank, so they
    /// keep their order of preference, and a match cuts off the rest of that rank.
    pub(super) ranks: Vec<u32>,
    /// The distinct sets of characters.
    pub(super) sets: Interner<Codes>,
    /// Whether it takes one byte a step.
    binary: bool,
    /// The set of each class in the pattern that is being added, by the class's address. So
    /// `\w{200}` has its ranges hashed only once.
    set_of_class: Map<*const Class, usize>,
    budget: Budget,
}

impl Nfa {
    pub(super) fn new(binary: bool) -> Nfa {
        Nfa {
            nodes: Vec::new(),
            ranks: Vec::new(),
            sets: Interner::default(),
            binary,
            set_of_class: Map::default(),
            budget: Budget::new(),
        }
    }

    /// Adds a pattern, and returns its first node.
    pub(super) fn add(&mut self, pattern: &Parsed, lexical: usize) -> Result<NodeIndex, String> {
        let parts = self.count_parts(&pattern.tree);
        if parts > limits::PATTERN_PARTS {
            let for_bytes = match self.binary {
                true => ", or keep classes to ASCII with `(?-u)`",
                false => "",
            };
            return Err(format!(
                "this pattern is too large: with its repetitions written out it passes the limit \
                 of {} parts\nrepeat with `+` or `*`, and check the length in an action{for_bytes}",
                limits::PATTERN_PARTS,
            ));
        }
        if !self.budget.spend(parts) {
            return Err(format!(
                "the patterns up to this one are too large together: the limit is {} parts",
                limits::STEPS
            ));
        }
        self.set_of_class = Map::default();
        let accept = self.push(Node::Accept(lexical));
        let first = self.compile(&pattern.tree, accept);
        if pattern.is_lazy {
            self.ranks[accept as usize..].fill(accept);
        }
        Ok(first)
    }

    /// The size of a pattern with its repetitions written out.
    fn count_parts(&self, tree: &Hir) -> usize {
        /// About the nodes for the bytes of any character. Each further range adds one or two.
        const UTF8_PARTS: usize = 24;
        match tree.kind() {
            HirKind::Class(Class::Unicode(class)) if self.binary && !class.is_ascii() => {
                UTF8_PARTS + class.ranges().len()
            }
            HirKind::Literal(literal) => literal.0.len(),
            HirKind::Repetition(repetition) => {
                let copies = repetition.max.unwrap_or(repetition.min).max(1) as usize;
                let body = self.count_parts(&repetition.sub);
                body.saturating_mul(copies).saturating_add(1)
            }
            other => (other.subs().iter())
                .fold(1, |sum, part| sum.saturating_add(self.count_parts(part))),
        }
    }

    fn push(&mut self, node: Node) -> NodeIndex {
        let index = self.nodes.len() as NodeIndex;
        self.nodes.push(node);
        self.ranks.push(index);
        index
    }

    /// The node that takes one of `codes` and goes on to `next`.
    fn take(&mut self, codes: Codes, next: NodeIndex) -> NodeIndex {
        let set = self.sets.intern(codes);
        self.push(Node::Take { set, next })
    }

    /// The node that matches `tree` and goes on to `next`. The automaton is built from its end.
    fn compile(&mut self, tree: &Hir, mut next: NodeIndex) -> NodeIndex {
        match tree.kind() {
            HirKind::Empty | HirKind::Look(_) => next,
            HirKind::Literal(literal) => self.literal(&literal.0, next),
            HirKind::Class(Class::Unicode(class)) if self.binary => self.utf8(class, next),
            HirKind::Class(class) => {
                let set = match self.set_of_class.get(&(class as *const Class)) {
                    Some(&set) => set,
                    None => self.sets.intern(self.codes(class)),
                };
                self.set_of_class.insert(class, set);
                self.push(Node::Take { set, next })
            }
            HirKind::Capture(group) => match lookahead::test(group) {
                Some(test) => self.look_ahead(&group.sub, test, next),
                None => self.compile(&group.sub, next),
            },
            HirKind::Concat(parts) => {
                for part in parts.iter().rev() {
                    next = self.compile(part, next);
                }
                next
            }
            HirKind::Alternation(branches) => {
                let mut first = self.compile(&branches[0], next);
                for branch in &branches[1..] {
                    let other = self.compile(branch, next);
                    first = self.push(Node::Fork(first, other));
                }
                first
            }
            HirKind::Repetition(repetition) => self.repetition(repetition, next),
        }
    }

    fn literal(&mut self, bytes: &[u8], mut next: NodeIndex) -> NodeIndex {
        if self.binary {
            for &byte in bytes.iter().rev() {
                next = self.take(codes::of_bytes(&[byte..=byte]), next);
            }
        } else {
            for character in String::from_utf8_lossy(bytes).chars().rev() {
                let only = character as u32..character as u32 + 1;
                next = self.take(vec![only], next);
            }
        }
        next
    }

    /// The node that takes the bytes of one character of `class`, and goes on to `next`.
    fn utf8(&mut self, class: &ClassUnicode, next: NodeIndex) -> NodeIndex {
        let mut node_of_state = vec![next];
        for edges in &utf8::automaton(class)[1..] {
            let mut all = None;
            for edge in edges {
                let one = self.take(codes::of_bytes(&edge.bytes), node_of_state[edge.target]);
                all = Some(all.map_or(one, |others| self.push(Node::Fork(others, one))));
            }
            node_of_state.extend(all);
        }
        node_of_state[node_of_state.len() - 1]
    }

    fn look_ahead(&mut self, tree: &Hir, test: Test, next: NodeIndex) -> NodeIndex {
        // `lookahead::check` has refused every pattern for which this fails.
        let (Some(class), Node::Accept(lexical)) =
            (lookahead::class(tree), self.nodes[next as usize])
        else {
            return next;
        };
        let set = self.sets.intern(self.codes(&class));
        self.push(Node::Look { set, test, lexical })
    }

    fn codes(&self, class: &Class) -> Codes {
        match class {
            Class::Unicode(class) if self.binary => codes::of_characters(class),
            Class::Unicode(class) => mapped(class.ranges(), |range| {
                range.start() as u32..range.end() as u32 + 1
            }),
            Class::Bytes(class) => {
                codes::of_bytes(&mapped(class.ranges(), |range| range.start()..=range.end()))
            }
        }
    }

    fn repetition(&mut self, repetition: &Repetition, exit: NodeIndex) -> NodeIndex {
        let body_or_exit = |body| match repetition.greedy {
            true => Node::Fork(body, exit),
            false => Node::Fork(exit, body),
        };
        let (mut next, mut required) = (exit, repetition.min);
        if let Some(max) = repetition.max {
            for _ in repetition.min..max {
                let body = self.compile(&repetition.sub, next);
                next = self.push(body_or_exit(body));
            }
        } else {
            // The loop's fork comes first, so that the body can lead back to it.
            let again = self.push(body_or_exit(exit));
            next = self.compile(&repetition.sub, again);
            self.nodes[again as usize] = body_or_exit(next);
            match required {
                // `x*` is `(x+)?`, which keeps the order of preference where `x` can be empty.
                0 => next = self.push(body_or_exit(next)),
                _ => required -= 1,
            }
        }
        for _ in 0..required {
            next = self.compile(&repetition.sub, next);
        }
        next
    }
}
