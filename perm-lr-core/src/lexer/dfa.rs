//! One deterministic automaton for all patterns, with a start state for each set of them.
//!
//! A state is a set of NFA nodes, so sets of patterns share every state in which the same
//! patterns are still alive. A lazy pattern's nodes stay in order of preference, and those after a
//! match are dropped. Its longest match is then the one that a backtracking engine finds first.

use super::alphabet::Alphabet;
use super::limits::{self, Budget};
use super::nfa::{Nfa, Node};
use crate::collections::hash::WordMap;
use crate::collections::sort::sort_by_key;

/// The state from which nothing matches.
pub(super) const DEAD: usize = 0;

/// Where a pattern starts in the automata.
#[derive(Debug)]
pub(super) struct Compiled {
    pub(super) lexical: usize,
    /// Its first node in the NFA.
    pub(super) first: u32,
    /// The state in which it starts alone.
    pub(super) start: usize,
}

#[derive(Clone, Debug)]
pub(super) struct State {
    /// The best lexical that matches here whatever comes next, or 0.
    pub(super) accept: usize,
    /// If what comes next has a say: the best lexical before each class, and at the input's end.
    pub(super) accept_before: Vec<usize>,
    /// The next state for each class.
    pub(super) next: Vec<usize>,
    /// The classes on which it does not die.
    pub(super) live: Vec<usize>,
}

impl State {
    /// Each lexical that can be the best here, among zeros and repeats.
    pub(super) fn accepts(&self) -> &[usize] {
        match self.accept_before.is_empty() {
            true => std::slice::from_ref(&self.accept),
            false => &self.accept_before,
        }
    }

    pub(super) fn may_accept(&self) -> bool {
        self.accept != 0 || !self.accept_before.is_empty()
    }
}

/// The better of two lexicals, where 0 is none.
fn better(best: usize, other: usize) -> usize {
    if best == 0 { other } else { best.min(other) }
}

#[derive(Clone, Debug)]
pub(super) struct Dfa {
    pub(super) states: Vec<State>,
    numbers: WordMap<Vec<u32>, usize>,
    /// For each NFA node, the last closure that reached it.
    reached: Vec<usize>,
    closures: usize,
    budget: Budget,
}

/// Which limit the automaton passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outgrown {
    States,
    Steps,
}

impl Outgrown {
    pub(super) fn explain(self, subject: &str) -> String {
        let limit = match self {
            Outgrown::States => format!("{} states", limits::STATES),
            Outgrown::Steps => format!("{} steps to build", limits::STEPS),
        };
        format!(
            "with {subject} the lexer passes its limit of {limit}\na large count, above all after \
             a repetition of the same characters, multiplies the states: repeat with `+` or `*`, \
             and check the text in an action"
        )
    }
}

impl Dfa {
    pub(super) fn new(nfa: &Nfa, alphabet: &Alphabet) -> Dfa {
        let dead = State {
            accept: 0,
            accept_before: Vec::new(),
            next: vec![DEAD; alphabet.classes.len()],
            live: Vec::new(),
        };
        Dfa {
            states: vec![dead],
            numbers: WordMap::from_iter([(Vec::new(), DEAD)]),
            reached: vec![0; nfa.nodes.len()],
            closures: 0,
            budget: Budget::new(),
        }
    }

    /// The state in which the patterns with these first nodes start. A failure adds no state.
    pub(super) fn start(
        &mut self,
        nfa: &Nfa,
        alphabet: &Alphabet,
        firsts: &[u32],
    ) -> Result<usize, Outgrown> {
        let known = self.states.len();
        let start = self.explore(nfa, alphabet, firsts);
        if start.is_err() {
            self.states.truncate(known);
            self.numbers.retain(|_, &mut state| state < known);
        }
        start
    }

    /// Whether the pattern that starts in this state would take any text after some first character.
    pub(super) fn is_catch_all(&self, alphabet: &Alphabet, start: usize) -> bool {
        let start = &self.states[start];
        start
            .live
            .iter()
            .any(|&class| self.takes_any_text(alphabet, start.next[class]))
    }

    fn takes_any_text(&self, alphabet: &Alphabet, state: usize) -> bool {
        self.after_loose_text(alphabet, state)
            .any(|end| self.states[end].may_accept())
    }

    /// Whether any text can follow in `state`, as it can inside a comment.
    pub(super) fn passes_any_text(&self, alphabet: &Alphabet, state: usize) -> bool {
        self.after_loose_text(alphabet, state)
            .any(|end| end != DEAD)
    }

    fn after_loose_text(&self, alphabet: &Alphabet, state: usize) -> impl Iterator<Item = usize> {
        /// No single word, number or quoted string ends so.
        const LOOSE_TAILS: [&str; 2] = ["a^~`", "a b"];
        let step =
            move |state: usize, character| self.states[state].next[alphabet.class(character)];
        LOOSE_TAILS
            .into_iter()
            .map(move |tail| tail.chars().fold(state, step))
    }

    fn explore(
        &mut self,
        nfa: &Nfa,
        alphabet: &Alphabet,
        firsts: &[u32],
    ) -> Result<usize, Outgrown> {
        let classes = alphabet.classes.len();
        let mut pending = Vec::new();
        let start = self.state(nfa, firsts, &mut pending)?;
        let mut targets: Vec<Vec<u32>> = vec![Vec::new(); classes];
        while let Some((state, nodes)) = pending.pop() {
            let mut live = Vec::new();
            let mut steps = classes;
            // For each class and the end: the best lexical, and the rank that a match has cut off.
            let mut before: Vec<(usize, Option<u32>)> = Vec::new();
            for node in nodes {
                let rank = Some(nfa.ranks[node as usize]);
                match nfa.nodes[node as usize] {
                    Node::Take { set, next } => {
                        steps += alphabet.sets[set].len();
                        for &class in &alphabet.sets[set] {
                            if class < before.len() && before[class].1 == rank {
                                continue;
                            }
                            if targets[class].is_empty() {
                                live.push(class);
                            }
                            targets[class].push(next);
                        }
                    }
                    Node::Look {
                        set,
                        negated,
                        lexical,
                    } => {
                        steps += classes;
                        before.resize(classes + 1, (self.states[state].accept, None));
                        for (class, entry) in before.iter_mut().enumerate() {
                            if alphabet.sets[set].binary_search(&class).is_ok() != negated {
                                *entry = (better(entry.0, lexical), rank);
                            }
                        }
                    }
                    _ => {}
                }
            }
            self.look_ahead(state, &before);
            if !self.budget.spend(steps) {
                return Err(Outgrown::Steps);
            }
            let mut next = vec![DEAD; classes];
            for (at, &class) in live.iter().enumerate() {
                next[class] = match at.checked_sub(1).map(|before| live[before]) {
                    Some(before) if targets[before] == targets[class] => next[before],
                    _ => self.state(nfa, &targets[class], &mut pending)?,
                };
            }
            for &class in &live {
                targets[class].clear();
            }
            (self.states[state].next, self.states[state].live) = (next, live);
        }
        Ok(start)
    }

    /// Notes what the state accepts before each class, unless that is always the same.
    fn look_ahead(&mut self, state: usize, before: &[(usize, Option<u32>)]) {
        let Some(&(first, _)) = before.first() else {
            return;
        };
        let state = &mut self.states[state];
        state.accept = first;
        if before.iter().any(|entry| entry.0 != first) {
            (state.accept, state.accept_before) = (0, before.iter().map(|it| it.0).collect());
        }
    }

    /// The state for the closure of `seeds`. A new one is left in `pending` to get its moves.
    fn state(
        &mut self,
        nfa: &Nfa,
        seeds: &[u32],
        pending: &mut Vec<(usize, Vec<u32>)>,
    ) -> Result<usize, Outgrown> {
        self.closures += 1;
        let (mut stack, mut nodes) = (seeds.to_vec(), Vec::new());
        stack.reverse();
        let (mut accept, mut steps, mut cut) = (0, 0, u32::MAX);
        while let Some(node) = stack.pop() {
            steps += 1;
            let rank = nfa.ranks[node as usize];
            let reached = std::mem::replace(&mut self.reached[node as usize], self.closures);
            if reached == self.closures || rank == cut {
                continue;
            }
            match nfa.nodes[node as usize] {
                Node::Fork(first, second) => {
                    stack.push(second);
                    stack.push(first);
                    continue;
                }
                Node::Accept(lexical) => (accept, cut) = (better(accept, lexical), rank),
                Node::Take { .. } | Node::Look { .. } => {}
            }
            nodes.push(node);
        }
        // Each node is also sorted and compared, which costs several times its visit.
        if !self.budget.spend(steps + 4 * nodes.len()) {
            return Err(Outgrown::Steps);
        }
        sort_by_key(&mut nodes, |&node| nfa.ranks[node as usize]);
        if let Some(&state) = self.numbers.get(&nodes) {
            return Ok(state);
        }
        let state = self.states.len();
        if state == limits::STATES {
            return Err(Outgrown::States);
        }
        self.states.push(State {
            accept,
            accept_before: Vec::new(),
            next: Vec::new(),
            live: Vec::new(),
        });
        self.numbers.insert(nodes.clone(), state);
        pending.push((state, nodes));
        Ok(state)
    }
}
