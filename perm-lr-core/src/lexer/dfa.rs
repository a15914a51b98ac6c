//! One deterministic automaton for all patterns, with a start state for each set of them.
//!
//! It comes of the subset construction: a state is a set of NFA nodes. So sets of patterns share
//! every state in which the same patterns are still alive. A lazy pattern's nodes stay in order of
//! preference, and those after a match are dropped. Its longest match is then the one that a
//! backtracking engine finds first.

use std::ops::Index;
use std::rc::Rc;

use super::alphabet::Alphabet;
use super::ascii::Ascii;
use super::limits::{self, Budget};
use super::lookahead::Test;
use super::nfa::{Nfa, Node, NodeIndex};
use crate::collections::sort::sort_by_key;
use crate::collections::{Interner, mapped};

/// A state of the automaton, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct State(pub(super) usize);

/// The state from which nothing matches.
pub(super) const DEAD: State = State(0);

/// What a state accepts, and where it leads.
#[derive(Clone, Default)]
pub(super) struct StateData {
    /// The best lexical that matches here whatever comes next.
    pub(super) accept: Option<usize>,
    /// If what comes next has a say: the best lexical before each class, and at the input's end.
    pub(super) accept_before: Vec<Option<usize>>,
    /// The next state for each class.
    pub(super) next: Vec<State>,
    /// The classes that do not lead to [`DEAD`].
    pub(super) live: Vec<usize>,
}

impl StateData {
    /// Whether the next character has a say in what it accepts.
    pub(super) fn looks_ahead(&self) -> bool {
        !self.accept_before.is_empty()
    }

    /// Whether it accepts before some character, or at the input's end.
    pub(super) fn may_accept(&self) -> bool {
        self.accept.is_some() || self.looks_ahead()
    }

    /// Each lexical that can be the best here, with repeats.
    pub(super) fn accepts(&self) -> &[Option<usize>] {
        match self.looks_ahead() {
            true => &self.accept_before,
            false => std::slice::from_ref(&self.accept),
        }
    }
}

/// The automaton. It grows as [`Dfa::start`] is asked for new sets of patterns.
#[derive(Clone)]
pub(super) struct Dfa {
    pub(super) states: Vec<StateData>,
    pub(super) alphabet: Rc<Alphabet>,
    nfa: Rc<Nfa>,
    /// The nodes of each state.
    subsets: Interner<Vec<NodeIndex>>,
    /// The states whose moves are not known yet.
    pending: Vec<State>,
    /// How many closures have been taken, and for each node the last of them that reached it.
    closures: usize,
    reached_in: Vec<usize>,
    budget: Budget,
}

impl Index<State> for Dfa {
    type Output = StateData;

    #[inline(always)]
    fn index(&self, state: State) -> &StateData {
        &self.states.as_slice()[state.0]
    }
}

/// Which limit the automaton has passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outgrown {
    /// It has more than [`limits::STATES`].
    States,
    /// It took more than [`limits::STEPS`] to build.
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

/// Running the automaton.
impl Dfa {
    pub(super) fn step(&self, state: State, character: char) -> State {
        self[state].next[self.alphabet.class(character)]
    }

    pub(super) fn after_text(&self, mut state: State, text: &str) -> State {
        for character in text.chars() {
            state = self.step(state, character);
        }
        state
    }

    /// The states that a character of one of `classes` leads to from one of `states`.
    pub(super) fn step_all(&self, states: &[State], classes: &[usize]) -> Vec<State> {
        let mut after = Vec::new();
        for &state in states {
            for &class in classes {
                let next = self[state].next[class];
                if !after.contains(&next) {
                    after.push(next);
                }
            }
        }
        after
    }

    /// The ASCII bytes that lead from `state` to a live one.
    pub(super) fn live_bytes(&self, state: State) -> Ascii {
        self.bytes_to(state, &|_| true)
    }

    /// The ASCII bytes that lead from `state` to a live one that passes `test`.
    pub(super) fn bytes_to(&self, state: State, test: &dyn Fn(State) -> bool) -> Ascii {
        let (data, mut bytes) = (&self[state], 0);
        for &class in &data.live {
            if test(data.next[class]) {
                bytes |= self.alphabet.ascii_of_class[class];
            }
        }
        bytes
    }

    /// Whether every character beyond ASCII leads from `state` to one that passes `test`.
    pub(super) fn all_wide_lead_to(&self, state: State, test: &dyn Fn(State) -> bool) -> bool {
        let next = &self[state].next;
        self.alphabet.wide.iter().all(|&class| test(next[class]))
    }

    /// Whether the pattern that starts in `start` would take any text after some first character.
    pub(super) fn is_catch_all(&self, start: State) -> bool {
        self[start].live.iter().any(|&class| {
            let [one, other] = self.after_loose_texts(self[start].next[class]);
            self[one].may_accept() || self[other].may_accept()
        })
    }

    /// Whether any text can follow in `state`, as it can inside a comment.
    pub(super) fn passes_any_text(&self, state: State) -> bool {
        self.after_loose_texts(state) != [DEAD; 2]
    }

    /// The states after two texts with which no word, number or quoted string ends.
    fn after_loose_texts(&self, state: State) -> [State; 2] {
        [
            self.after_text(state, "a^~`"),
            self.after_text(state, "a b"),
        ]
    }
}

/// What the look-aheads of a state accept before one class.
#[derive(Clone, Copy)]
struct LookAhead {
    accept: Option<usize>,
    /// The rank of the last one that holds. If that is a lazy pattern's, it cuts off its later nodes.
    cut: Option<u32>,
}

/// Building the automaton.
impl Dfa {
    pub(super) fn new(nfa: Nfa, alphabet: Alphabet) -> Dfa {
        let dead = StateData {
            next: vec![DEAD; alphabet.classes.len()],
            ..StateData::default()
        };
        let mut subsets = Interner::default();
        subsets.intern(Vec::new());
        Dfa {
            states: vec![dead],
            subsets,
            pending: Vec::new(),
            closures: 0,
            reached_in: vec![0; nfa.nodes.len()],
            budget: Budget::new(),
            alphabet: Rc::new(alphabet),
            nfa: Rc::new(nfa),
        }
    }

    /// The state in which the patterns with these first nodes start. A failure adds no state.
    pub(super) fn start(&mut self, firsts: &[NodeIndex]) -> Result<State, Outgrown> {
        let known = self.states.len();
        let start = self.explore(firsts);
        if start.is_err() {
            self.states.truncate(known);
            self.subsets.truncate(known);
            self.pending.clear();
        }
        start
    }

    fn explore(&mut self, firsts: &[NodeIndex]) -> Result<State, Outgrown> {
        let start = self.state_for(firsts)?;
        // The nodes that each class leads to. The lists are emptied and used again for each state.
        let mut targets = vec![Vec::new(); self.alphabet.classes.len()];
        while let Some(state) = self.pending.pop() {
            let live = self.gather_targets(state, &mut targets)?;
            let mut next = self[DEAD].next.clone();
            let mut previous: Option<usize> = None;
            for &class in &live {
                // Neighbours often have the same targets, and that is cheaper to see than a closure.
                next[class] = match previous {
                    Some(previous) if targets[previous] == targets[class] => next[previous],
                    _ => self.state_for(&targets[class])?,
                };
                previous = Some(class);
            }
            for &class in &live {
                targets[class].clear();
            }
            let data = &mut self.states[state.0];
            (data.next, data.live) = (next, live);
        }
        Ok(start)
    }

    /// Fills in the nodes that each class leads to from `state`, and returns the classes that have
    /// any. On the way it notes what the state's look-aheads accept.
    fn gather_targets(
        &mut self,
        state: State,
        targets: &mut [Vec<NodeIndex>],
    ) -> Result<Vec<usize>, Outgrown> {
        let (nfa, sets): (&Nfa, &[Vec<usize>]) = (&self.nfa, &self.alphabet.classes_of_set);
        let (mut live, mut steps) = (Vec::new(), targets.len());
        // This stays empty unless the state looks ahead. Its last entry is for the input's end.
        let mut before: Vec<LookAhead> = Vec::new();
        for &node in &self.subsets[state.0] {
            let rank = Some(nfa.ranks[node as usize]);
            match nfa.nodes[node as usize] {
                Node::Take { set, next } => {
                    steps += sets[set].len();
                    for &class in &sets[set] {
                        if class < before.len() && before[class].cut == rank {
                            continue;
                        }
                        if targets[class].is_empty() {
                            live.push(class);
                        }
                        targets[class].push(next);
                    }
                }
                Node::Look { set, test, lexical } => {
                    steps += targets.len();
                    let accept = self[state].accept;
                    before.resize(targets.len() + 1, LookAhead { accept, cut: None });
                    for (class, entry) in before.iter_mut().enumerate() {
                        if sets[set].binary_search(&class).is_ok() == (test == Test::Inside) {
                            (entry.accept, entry.cut) = (better(entry.accept, lexical), rank);
                        }
                    }
                }
                Node::Fork(..) | Node::Accept(_) => {}
            }
        }
        if let Some(first) = before.first() {
            let data = &mut self.states[state.0];
            data.accept = first.accept;
            if before.iter().any(|entry| entry.accept != first.accept) {
                data.accept = None;
                data.accept_before = mapped(&before, |entry| entry.accept);
            }
        }
        self.spend(steps)?;
        Ok(live)
    }

    /// The state for the closure of `seeds`. A new one is left pending.
    fn state_for(&mut self, seeds: &[NodeIndex]) -> Result<State, Outgrown> {
        self.closures += 1;
        let nfa = Rc::clone(&self.nfa);
        let (all, ranks): (&[Node], &[u32]) = (&nfa.nodes, &nfa.ranks);
        let (mut stack, mut nodes) = (seeds.to_vec(), Vec::new());
        stack.reverse();
        let (mut accept, mut cut, mut steps) = (None, None, 0);
        while let Some(node) = stack.pop() {
            steps += 1;
            let rank = Some(ranks[node as usize]);
            let reached_in = std::mem::replace(&mut self.reached_in[node as usize], self.closures);
            if reached_in == self.closures || rank == cut {
                continue;
            }
            match all[node as usize] {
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
        self.spend(steps + 4 * nodes.len())?;
        sort_by_key(&mut nodes, |&node| ranks[node as usize]);
        let state = State(self.subsets.intern(nodes));
        if state.0 == limits::STATES {
            return Err(Outgrown::States);
        }
        if state.0 == self.states.len() {
            self.states.push(StateData {
                accept,
                ..StateData::default()
            });
            self.pending.push(state);
        }
        Ok(state)
    }

    fn spend(&mut self, steps: usize) -> Result<(), Outgrown> {
        match self.budget.spend(steps) {
            true => Ok(()),
            false => Err(Outgrown::Steps),
        }
    }
}

/// The lexical that wins a tie between the `best` so far and another.
fn better(best: Option<usize>, other: usize) -> Option<usize> {
    Some(best.unwrap_or(other).min(other))
}
