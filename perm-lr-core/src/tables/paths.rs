//! Where a framed arm's entries lie on the stack, as far as the states alone tell.
//!
//! A state is *owned* if its kernel is one item of a framed arm. The move into it puts all of
//! that arm into its frame, so the stack then holds nothing else of the arm.

use crate::collections::bits::Bits;
use crate::collections::mapped;
use crate::grammar::ids::{ArmId, CoreId, EdgeId, ItemId, StateId};
use crate::lr::automaton::Predecessor;
use crate::lr::cores::Link;
use crate::states::States;

/// The most edges that are followed at compile time. Elements rarely share a longer start, and
/// beyond it the machine finds the path itself.
const LONGEST_PATH: usize = 8;

/// The most states that are followed at once, which keeps the search linear in the automaton.
const WIDEST_PATH: usize = 64;

/// The way to a link from the arm's start or from its frame.
pub(super) struct Path {
    /// The link's own edge comes last.
    pub(super) edges: Vec<EdgeId>,
    /// Whether it begins at the arm's start, so that the frame is still to be opened.
    pub(super) opens: bool,
}

pub(super) struct Paths<'a> {
    states: States<'a>,
    /// For each core, whether its states are owned.
    owned: Vec<bool>,
    /// The arms in which two links meet in one item.
    converging: Bits,
    /// For each state, the moves into it.
    predecessors: Vec<Vec<Predecessor>>,
}

impl<'a> Paths<'a> {
    pub(super) fn new(states: States<'a>) -> Paths<'a> {
        let items = &states.construction.items;
        let converging = states.construction.converging_arms();
        let mut predecessors = vec![Vec::new(); states.all.len()];
        for (index, from) in states.all.iter().enumerate() {
            let state = StateId::new(index);
            for (position, target) in from.targets.iter().enumerate() {
                predecessors[target.index()].push(Predecessor { state, position });
            }
        }
        // The machine pushes a marker by itself, and opens no frame for it.
        let mut after_marker = Bits::new();
        for edge in &items.edges {
            if states.grammar.is_marker(edge.symbol) {
                after_marker.insert(edge.target.index());
            }
        }
        let owned = mapped(&states.construction.cores, |core| match core.kernel[..] {
            [item] if !after_marker.contains(item.index()) => {
                let arm = items.item(item).arm.index();
                items.framed[arm] && !converging.contains(arm)
            }
            _ => false,
        });
        Paths {
            states,
            owned,
            converging,
            predecessors,
        }
    }

    pub(super) fn is_owned(&self, state: StateId) -> bool {
        self.is_core_owned(self.states.core_id(state))
    }

    pub(super) fn is_core_owned(&self, core: CoreId) -> bool {
        self.owned[core.index()]
    }

    /// Whether two of an arm's links meet in one item.
    pub(super) fn converges(&self, arm: ArmId) -> bool {
        self.converging.contains(arm.index())
    }

    pub(super) fn predecessors(&self, state: StateId) -> &[Predecessor] {
        &self.predecessors[state.index()]
    }

    /// The path to a link of a state, if every stack with that state on top has the same.
    pub(super) fn certain_path(&self, state: StateId, link: &Link) -> Option<Path> {
        let items = &self.states.construction.items;
        let mut edges = vec![link.edge];
        // Going backwards: the item so far, and all the states that may have held it.
        let mut item = items.edge(link.edge).source;
        let mut holders = vec![state];
        loop {
            let (opens, owned) = (items.is_start(item), self.is_owned(holders[0]));
            if !opens && holders.iter().any(|&other| self.is_owned(other) != owned) {
                return None;
            }
            if opens || owned {
                edges.reverse();
                return Some(Path { edges, opens });
            }
            if edges.len() == LONGEST_PATH || self.converges(items.item(item).arm) {
                return None;
            }
            let edge = self.step_back(item, &mut holders)?;
            edges.push(edge);
            item = items.edge(edge).source;
        }
    }

    /// Replaces the states that hold `item` by those before them, and returns the edge that leads
    /// to the item. `None` unless that is the same edge for all, and a live one.
    fn step_back(&self, item: ItemId, holders: &mut Vec<StateId>) -> Option<EdgeId> {
        let items = &self.states.construction.items;
        let mut only: Option<EdgeId> = None;
        for holder in std::mem::take(holders) {
            for before in self.predecessors(holder) {
                let links = &self.states.core(before.state).moves[before.position].links;
                let edge = links
                    .iter()
                    .find(|link| items.edge(link.edge).target == item)?
                    .edge;
                let differs = *only.get_or_insert(edge) != edge;
                if differs || items.edge(edge).dead || holders.len() == WIDEST_PATH {
                    return None;
                }
                holders.push(before.state);
            }
        }
        only
    }
}
