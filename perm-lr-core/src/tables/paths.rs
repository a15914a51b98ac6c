//! Where a framed arm's entries lie on the stack, as far as the states alone tell.
//!
//! A state is *owned* if its kernel is one item of a framed arm. The move into it puts all of
//! that arm into its frame, so the stack then holds nothing else of the arm.

use crate::collections::bits::Bits;
use crate::grammar::Grammar;
use crate::grammar::ids::{ArmId, CoreId, EdgeId, ItemId, StateId};
use crate::lexer::candidates::ParserState;
use crate::lr::Construction;
use crate::lr::cores::{Core, Link};

/// The most edges that are followed at compile time. Elements seldom share a longer start, and
/// beyond it the machine finds the path itself.
const LONGEST_PATH: usize = 8;

/// The most states that are followed at once, which keeps the search linear in the automaton.
const WIDEST_PATH: usize = 64;

/// The edges that lead to a link from the arm's start or from its frame, the link's own last.
pub(super) struct Path {
    pub(super) edges: Vec<EdgeId>,
    pub(super) opens: bool,
}

pub(super) struct Paths<'a> {
    construction: &'a Construction,
    states: &'a [ParserState],
    /// For each core.
    owned: Vec<bool>,
    converging: Bits,
    predecessors: Vec<Vec<(StateId, usize)>>,
}

impl<'a> Paths<'a> {
    pub(super) fn new(
        grammar: &Grammar,
        construction: &'a Construction,
        states: &'a [ParserState],
    ) -> Paths<'a> {
        let items = &construction.items;
        let converging = construction.converging_arms();
        let mut predecessors = vec![Vec::new(); states.len()];
        for (index, state) in states.iter().enumerate() {
            for (position, target) in state.targets.iter().enumerate() {
                predecessors[target.index()].push((StateId::new(index), position));
            }
        }
        // The machine pushes a marker by itself, and opens no frame for it.
        let markers = items.edges.iter().filter(|it| grammar.is_marker(it.symbol));
        let marked: Bits = markers.map(|edge| edge.target.index()).collect();
        let mut owned = Vec::new();
        for Core { kernel, .. } in &construction.cores {
            let arm = items.item(kernel[0]).arm.index();
            let alone = kernel.len() == 1 && !marked.contains(kernel[0].index());
            owned.push(alone && items.framed[arm] && !converging.contains(arm));
        }
        Paths {
            construction,
            states,
            owned,
            converging,
            predecessors,
        }
    }

    pub(super) fn is_owned(&self, state: StateId) -> bool {
        let origin = self.states[state.index()].origin;
        self.owns(self.construction.automaton.states[origin.index()].core)
    }

    pub(super) fn owns(&self, core: CoreId) -> bool {
        self.owned[core.index()]
    }

    /// Whether two of an arm's links meet in one item.
    pub(super) fn converges(&self, arm: ArmId) -> bool {
        self.converging.contains(arm.index())
    }

    /// The moves into a state: their state, and their position among its moves.
    pub(super) fn predecessors(&self, state: StateId) -> &[(StateId, usize)] {
        &self.predecessors[state.index()]
    }

    /// The path to a link of a state, if every stack with that state on top has the same.
    pub(super) fn certain_path(&self, state: StateId, link: &Link) -> Option<Path> {
        let items = &self.construction.items;
        let mut edges = vec![link.edge];
        let (mut states, mut item) = (vec![state], items.edge(link.edge).source);
        loop {
            let (opens, owned) = (items.is_start(item), self.is_owned(states[0]));
            if !opens && states.iter().any(|&other| self.is_owned(other) != owned) {
                return None;
            }
            if opens || owned {
                edges.reverse();
                return Some(Path { edges, opens });
            }
            if edges.len() == LONGEST_PATH || self.converges(items.item(item).arm) {
                return None;
            }
            let edge;
            (edge, states) = self.only_edge_into(item, &states)?;
            edges.push(edge);
            item = items.edge(edge).source;
        }
    }

    /// The edge by which all these states got `item`, and the states that it came from.
    fn only_edge_into(&self, item: ItemId, states: &[StateId]) -> Option<(EdgeId, Vec<StateId>)> {
        let mut only: Option<EdgeId> = None;
        let mut before: Vec<StateId> = Vec::new();
        for &(state, position) in states
            .iter()
            .flat_map(|state| &self.predecessors[state.index()])
        {
            let links = &self
                .construction
                .core(self.states[state.index()].origin)
                .moves[position]
                .links;
            let link = links
                .iter()
                .find(|link| self.construction.items.edge(link.edge).target == item)?;
            let is_dead = self.construction.items.edge(link.edge).dead;
            if is_dead || *only.get_or_insert(link.edge) != link.edge || before.len() == WIDEST_PATH
            {
                return None;
            }
            before.push(state);
        }
        Some((only?, before))
    }
}
