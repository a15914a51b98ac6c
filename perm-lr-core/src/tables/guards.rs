//! Which moves can be wrong although the automaton has them.
//!
//! A relaxed phrase lets the automaton repeat an element or end too soon, so the machine must check
//! the guards of its arcs. The machine keeps one promise: some item of the current state is *live*,
//! which means that a valid input has it. A move that cannot break that promise needs no check.
//!
//! The *premises* of a link are the links of the kernel that it depends on: the link itself if it
//! leaves a kernel item, and else those that predict its rule.

use crate::collections::bits::Bits;
use crate::collections::graph::propagate;
use crate::collections::mapped;

use crate::grammar::ids::{CoreId, EdgeId};
use crate::grammar::nfa::{Label, Nfa};
use crate::lr::Construction;
use crate::lr::cores::{Core, Link, Prediction};
use crate::lr::items::{Edge, Items};
use crate::lr::stepping::Stepping;

pub(super) struct Guards<'a> {
    items: &'a Items,
    cores: &'a [Core],
    /// For each edge, the arcs whose guards the states do not vouch for.
    of_edge: Vec<Vec<Label>>,
    /// For each core, whether some kernel items can be live while others are not.
    pub(super) mixed: Vec<bool>,
    /// For each slot of a core with any doubt, the kernel's links that predict its rule.
    callers: Vec<Option<Vec<Vec<Link>>>>,
    /// Whether any edge has a guard or is dead.
    pub(super) any: bool,
}

/// Some premises, in a form that is equal where they hold for the same inputs.
#[derive(Default, PartialEq)]
struct Dependence {
    /// The slots of those without a guard, which hold whenever their item is live.
    slots: Bits,
    /// The edges of the others.
    edges: Bits,
}

impl<'a> Guards<'a> {
    pub(super) fn new(nfa: &Nfa, construction: &'a Construction) -> Self {
        let (items, cores) = (&construction.items, &construction.cores);
        let mut guards = Guards {
            items,
            cores,
            of_edge: Vec::new(),
            mixed: vec![false; cores.len()],
            callers: vec![None; cores.len()],
            any: false,
        };
        for edge in &items.edges {
            let in_doubt = arcs_in_doubt(nfa, items, edge);
            guards.any |= edge.dead || !in_doubt.is_empty();
            guards.of_edge.push(in_doubt);
        }
        if guards.any {
            guards.spread_doubt();
        }
        guards
    }

    /// Finds the mixed cores. A core is mixed if a move leads to its items on different premises.
    fn spread_doubt(&mut self) {
        let mut pending: Vec<CoreId> = mapped(0..self.cores.len(), CoreId::new);
        while let Some(id) = pending.pop() {
            let core = &self.cores[id.index()];
            if !self.mixed[id.index()] && !self.has_doubtful_edge(core) {
                continue;
            }
            self.callers[id.index()] = Some(self.find_callers(core));
            for step in &core.moves {
                if step.links.len() > 1
                    && !self.mixed[step.target.index()]
                    && self.targets_differ(id, &step.links)
                {
                    self.mixed[step.target.index()] = true;
                    pending.push(step.target);
                }
            }
        }
    }

    fn has_doubtful_edge(&self, core: &Core) -> bool {
        let is_guarded = |&item| {
            self.items
                .edges_of(item)
                .any(|edge| !self.of(edge).is_empty())
        };
        core.kernel.iter().any(is_guarded) || core.links().iter().any(|link| self.is_dead(link))
    }

    /// Whether the items that the links of a move lead to have different premises.
    fn targets_differ(&self, core: CoreId, links: &[Link]) -> bool {
        let by_target = Link::by_target(links);
        let first = self.dependence(core, by_target[0]);
        (by_target[1..].iter()).any(|links| self.dependence(core, links) != first)
    }

    /// The arcs of an edge whose guards the machine must check.
    pub(super) fn of(&self, edge: EdgeId) -> &[Label] {
        &self.of_edge[edge.index()]
    }

    fn is_dead(&self, link: &Link) -> bool {
        self.items.edge(link.edge).dead
    }

    /// The kernel's links of which one must be live and open for any of `links` to be taken.
    /// `None` if one of them always is.
    pub(super) fn premises(&self, core: CoreId, links: &[Link]) -> Option<Vec<Link>> {
        let callers = self.callers[core.index()].as_ref()?;
        let kernel = self.cores[core.index()].kernel.len();
        let (mut premises, mut predicted) = (Vec::new(), Bits::new());
        for link in links {
            if self.is_dead(link) {
                continue;
            }
            if link.slot < kernel {
                premises.push(*link);
            } else if predicted.insert(link.slot) {
                premises.extend_from_slice(&callers[link.slot]);
            }
        }
        let mut unguarded = Bits::new();
        for premise in &premises {
            if self.of(premise.edge).is_empty() {
                unguarded.insert(premise.slot);
            }
        }
        // In a mixed core any one item may be the live one. Elsewhere all are live.
        let needed = if self.mixed[core.index()] { kernel } else { 1 };
        (unguarded.len() < needed).then_some(premises)
    }

    /// `None` if the links can always be taken.
    fn dependence(&self, core: CoreId, links: &[Link]) -> Option<Dependence> {
        let mut dependence = Dependence::default();
        for premise in self.premises(core, links)? {
            if self.of(premise.edge).is_empty() {
                dependence.slots.insert(premise.slot);
            } else {
                dependence.edges.insert(premise.edge.index());
            }
        }
        Some(dependence)
    }

    /// For each slot, the kernel's links that predict its rule, directly or through other rules.
    fn find_callers(&self, core: &Core) -> Vec<Vec<Link>> {
        let mut callers: Vec<Link> = Vec::new();
        let mut of_slot = Bits::several(core.slots());
        let mut feeds = vec![Vec::new(); core.slots()];
        for Prediction { link, predicted } in core.predictions() {
            if self.is_dead(&link) {
                continue;
            }
            if link.slot < core.kernel.len() {
                of_slot[predicted].insert(callers.len());
                callers.push(link);
            } else {
                feeds[link.slot].push(predicted);
            }
        }
        propagate(&mut of_slot, &feeds);
        mapped(&of_slot, |set| mapped(set.iter(), |caller| callers[caller]))
    }
}

/// The guarded arcs of an edge in relaxed phrases that were open before it. A phrase that the edge
/// starts has seen nothing, and a strict one keeps what it has seen in the items.
fn arcs_in_doubt(nfa: &Nfa, items: &Items, edge: &Edge) -> Vec<Label> {
    let point = items.item(edge.source).point.index();
    let mut arcs = Vec::new();
    for (position, &label) in edge.labels.iter().enumerate() {
        if let Some(phrase) = nfa.phrase_of(label)
            && items.stepping[phrase.index()] == Stepping::Relaxed
            && nfa.phrases[phrase.index()].points.contains(&point)
            && !edge.labels[..position].contains(&Label::Exit(phrase))
            && nfa.is_guarded(label)
        {
            arcs.push(label);
        }
    }
    arcs
}
