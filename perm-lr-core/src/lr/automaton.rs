//! States over cores. Several states share a core where lookaheads have split it.

use super::cores::Core;
use crate::collections::graph::Graph;
use crate::collections::mapped;
use crate::grammar::ids::{CoreId, StateId};

/// A deterministic automaton. Its first states are those of the entries.
#[derive(Clone, Debug)]
pub struct Automaton {
    /// The states.
    pub states: Vec<State>,
    /// How many entries it has.
    pub entries: usize,
}

/// A state.
#[derive(Clone, Debug)]
pub struct State {
    /// Its items.
    pub core: CoreId,
    /// The state that it was split from.
    pub origin: StateId,
    /// Where each of the core's moves leads. `None` only in an automaton that runs beside a
    /// stricter one, where that one has no such move.
    pub targets: Vec<Option<StateId>>,
}

/// A move into a state.
#[derive(Clone, Copy)]
pub struct Predecessor {
    /// The state that makes it.
    pub state: StateId,
    /// Its position among that state's moves.
    pub position: usize,
}

impl Automaton {
    /// One state for each core.
    pub fn of_cores(cores: &[Core], entries: usize) -> Automaton {
        let states = mapped(0..cores.len(), |index| State {
            core: CoreId::new(index),
            origin: StateId::new(index),
            targets: mapped(&cores[index].moves, |step| Some(StateId(step.target.0))),
        });
        Automaton { states, entries }
    }

    /// The ids of its states.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = StateId> + use<> {
        (0..self.states.len()).map(StateId::new)
    }

    /// The graph of its states and moves.
    pub fn graph(&self) -> Graph {
        let mut graph = Graph::new(self.states.len());
        for (from, state) in self.states.iter().enumerate() {
            for target in state.targets.iter().flatten() {
                graph.add_edge(from, target.index());
            }
        }
        graph
    }

    /// For each state, the moves into it.
    pub fn predecessors(&self) -> Vec<Vec<Predecessor>> {
        let mut predecessors = vec![Vec::new(); self.states.len()];
        for (index, from) in self.states.iter().enumerate() {
            let state = StateId::new(index);
            for (position, target) in from.targets.iter().enumerate() {
                if let Some(target) = target {
                    predecessors[target.index()].push(Predecessor { state, position });
                }
            }
        }
        predecessors
    }
}
