//! Which moves can be wrong although the automaton has them.
//!
//! A relaxed phrase lets the automaton repeat an element or end too soon, so its arcs have *guards*
//! that the machine must check. It keeps one promise: some item of the current state is *live*,
//! which means that a valid input has it. A move that cannot break that promise needs no check.

use super::steps::can_fill_up;
use crate::collections::bits::Bits;
use crate::collections::graph::propagate;
use crate::grammar::ids::{CoreId, EdgeId};
use crate::grammar::nfa::{Label, Nfa};
use crate::lr::Construction;
use crate::lr::cores::Link;
use crate::lr::items::Edge;
use crate::lr::stepping::Stepping;

pub(super) struct Guards<'a> {
    construction: &'a Construction,
    /// For each edge, the arcs that a mask can close.
    of_edge: Vec<Vec<Label>>,
    /// For each core, whether some kernel items can be live while others are not.
    pub(super) mixed: Vec<bool>,
    /// For each slot of a core with any doubt, the kernel's links that predict its rule.
    callers: Vec<Option<Vec<Vec<Link>>>>,
    /// Whether any edge has a guard.
    pub(super) any: bool,
}

impl<'a> Guards<'a> {
    pub(super) fn new(nfa: &Nfa, construction: &'a Construction) -> Guards<'a> {
        let (items, cores) = (&construction.items, &construction.cores);
        let guards_of = |edge: &Edge| guards(nfa, construction, edge);
        let of_edge: Vec<Vec<Label>> = items.edges.iter().map(guards_of).collect();
        let mut guards = Guards {
            construction,
            any: items
                .edges
                .iter()
                .zip(&of_edge)
                .any(|(edge, labels)| edge.dead || !labels.is_empty()),
            of_edge,
            mixed: vec![false; cores.len()],
            callers: vec![None; cores.len()],
        };
        let mut pending: Vec<usize> = (0..if guards.any { cores.len() } else { 0 }).collect();
        while let Some(index) = pending.pop() {
            let (id, core) = (CoreId::new(index), &cores[index]);
            let is_guarded = |&item| items.edges_of(item).any(|it| !guards.of(it).is_empty());
            let is_dead = |link: &Link| items.edge(link.edge).dead;
            if !guards.mixed[index]
                && !core.kernel.iter().any(is_guarded)
                && !core.links().any(is_dead)
            {
                continue;
            }
            guards.callers[index] = Some(guards.find_callers(id));
            for step in core.moves.iter().filter(|step| step.links.len() > 1) {
                let target = step.target.index();
                let mut items = step.links.chunk_by(|a, b| a.target_slot == b.target_slot);
                let first = items.next().map(|links| guards.condition(id, links));
                if !guards.mixed[target]
                    && items.any(|links| Some(guards.condition(id, links)) != first)
                {
                    guards.mixed[target] = true;
                    pending.push(target);
                }
            }
        }
        guards
    }

    pub(super) fn of(&self, edge: EdgeId) -> &[Label] {
        &self.of_edge[edge.index()]
    }

    /// The kernel's links of which one must be live and open for any of `links` to be taken.
    /// `None` if one of them always is.
    pub(super) fn premises(&self, core: CoreId, links: &[Link]) -> Option<Vec<Link>> {
        let callers = self.callers[core.index()].as_ref()?;
        let kernel = self.construction.cores[core.index()].kernel.len();
        let (mut premises, mut known, mut unguarded) = (Vec::new(), Bits::new(), Bits::new());
        for link in links
            .iter()
            .filter(|it| !self.construction.items.edge(it.edge).dead)
        {
            if link.slot < kernel {
                premises.push(*link);
            } else if known.insert(link.slot) {
                premises.extend_from_slice(&callers[link.slot]);
            }
        }
        for premise in premises.iter().filter(|it| self.of(it.edge).is_empty()) {
            unguarded.insert(premise.slot);
        }
        let needed = if self.mixed[core.index()] { kernel } else { 1 };
        (unguarded.len() < needed).then_some(premises)
    }

    /// The premises in a form that is equal where they hold for the same inputs.
    fn condition(&self, core: CoreId, links: &[Link]) -> Option<[Bits; 2]> {
        let [mut unguarded, mut guarded] = [Bits::new(), Bits::new()];
        for premise in self.premises(core, links)? {
            match self.of(premise.edge).is_empty() {
                true => unguarded.insert(premise.slot),
                false => guarded.insert(premise.edge.index()),
            };
        }
        Some([unguarded, guarded])
    }

    fn find_callers(&self, core: CoreId) -> Vec<Vec<Link>> {
        let core = &self.construction.cores[core.index()];
        let (mut sets, mut feeds) = (
            vec![Bits::new(); core.slots()],
            vec![Vec::new(); core.slots()],
        );
        let mut callers: Vec<Link> = Vec::new();
        for step in &core.moves {
            let Some(predicted) = step.predicts else {
                continue;
            };
            for link in step
                .links
                .iter()
                .filter(|it| !self.construction.items.edge(it.edge).dead)
            {
                if link.slot < core.kernel.len() {
                    sets[predicted].insert(callers.len());
                    callers.push(*link);
                } else {
                    feeds[link.slot].push(predicted);
                }
            }
        }
        propagate(&mut sets, &feeds);
        let links = |set: &Bits| set.iter().map(|caller| callers[caller]).collect();
        sets.iter().map(links).collect()
    }
}

/// The arcs of an edge that a mask can close. A phrase that the edge starts has seen nothing.
fn guards(nfa: &Nfa, construction: &Construction, edge: &Edge) -> Vec<Label> {
    let (items, mut guards) = (&construction.items, Vec::new());
    let point = items.item(edge.source).point.index();
    for (at, &label) in edge.labels.iter().enumerate() {
        let Some(phrase) = nfa.phrase_of(label) else {
            continue;
        };
        let is_open = items.stepping[phrase.index()] == Stepping::Relaxed
            && nfa.phrases[phrase.index()].points.contains(&point)
            && !edge.labels[..at].contains(&Label::Exit(phrase));
        let closes = || match label {
            Label::Enter(element) => nfa.elements[element.index()].occurs.is_bounded(),
            Label::Separate(_) => can_fill_up(nfa, phrase),
            Label::Exit(_) => !nfa.required(phrase).is_empty(),
            _ => false,
        };
        if is_open && closes() {
            guards.push(label);
        }
    }
    guards
}
