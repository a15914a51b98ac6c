//! Whether precedence means the same with relaxed phrases as without.
//!
//! A relaxed automaton has items and lookaheads that a mask would rule out. If precedence lets
//! such a *spurious* side win, the true side is lost and valid input fails. So a settlement stands only
//! where its winner is *certain*: there on every valid input that reaches the state.

use crate::collections::bits::Bits;
use crate::collections::graph::propagate;
use crate::grammar::Symbol;
use crate::grammar::ids::{EdgeId, ElementId, ItemId};
use crate::grammar::nfa::{Label, Nfa};
use crate::lr::Construction;
use crate::lr::actions::{Conflict, ConflictKind, Settlement, Winner};
use crate::lr::cores::{Core, Link};
use crate::lr::stepping::Stepping;

/// The condition that always holds. Any other number is a condition that a mask may refute.
const ALWAYS: usize = 0;

/// The settlements whose winner may be spurious, as the conflicts that they hide.
pub(super) fn doubtful_settlements(nfa: &Nfa, construction: &Construction) -> Vec<Conflict> {
    let settlements = &construction.decisions.settlements;
    if settlements.is_empty() {
        return Vec::new();
    }
    let mut analysis = Analysis::new(nfa, construction);
    analysis.find_mixed_cores();
    let spurious = analysis.spurious_lookaheads();
    let doubtful = settlements
        .iter()
        .filter(|settled| !analysis.stands(settled, &spurious));
    let conflicts = doubtful.map(|settled| Conflict {
        state: settled.state,
        tokens: Bits::of(settled.token.index()),
        kind: ConflictKind::ShiftReduce(settled.reduce),
    });
    conflicts.collect()
}

struct Analysis<'a> {
    nfa: &'a Nfa,
    construction: &'a Construction,
    /// For each edge, whether a mask can close it.
    guarded: Vec<bool>,
    /// For each core, whether some kernel items can be spurious while others are true.
    mixed: Vec<bool>,
    /// For each slot of each core, the conditions of which any one makes it true.
    conditions: Vec<Vec<Bits>>,
}

impl<'a> Analysis<'a> {
    fn new(nfa: &'a Nfa, construction: &'a Construction) -> Analysis<'a> {
        let items = &construction.items;
        let required = |&element: &ElementId| nfa.elements[element.index()].occurs.required();
        let guards = |&label: &Label| {
            nfa.phrase_of(label)
                .is_some_and(|phrase| items.stepping[phrase.index()] == Stepping::Relaxed)
                && match label {
                    Label::Enter(element) => nfa.elements[element.index()].occurs.is_bounded(),
                    Label::Exit(phrase) => {
                        nfa.phrases[phrase.index()].elements.iter().any(required)
                    }
                    Label::Separate(_) => true,
                    _ => false,
                }
        };
        Analysis {
            nfa,
            construction,
            guarded: items
                .edges
                .iter()
                .map(|edge| edge.labels.iter().any(guards))
                .collect(),
            mixed: vec![false; construction.cores.len()],
            conditions: vec![Vec::new(); construction.cores.len()],
        }
    }

    /// The conditions of a link, given those of its core's slots.
    fn of_link(&self, slots: &[Bits], link: &Link) -> Bits {
        match self.guarded[link.edge.index()] {
            true => Bits::of(1 + slots.len() + link.edge.index()),
            false => slots[link.slot].clone(),
        }
    }

    fn find_mixed_cores(&mut self) {
        let cores = &self.construction.cores;
        let mut pending: Vec<usize> = (0..cores.len()).collect();
        while let Some(index) = pending.pop() {
            let slots = self.slot_conditions(&cores[index], self.mixed[index]);
            for step in cores[index]
                .moves
                .iter()
                .filter(|step| step.links.len() > 1)
            {
                let mut kernel = vec![Bits::new(); cores[step.target.index()].kernel.len()];
                for link in &step.links {
                    kernel[link.target_slot].union_with(&self.of_link(&slots, link));
                }
                let together = kernel.iter().all(|conditions| conditions.contains(ALWAYS))
                    || kernel.iter().all(|conditions| *conditions == kernel[0]);
                if !together && !std::mem::replace(&mut self.mixed[step.target.index()], true) {
                    pending.push(step.target.index());
                }
            }
            self.conditions[index] = slots;
        }
    }

    fn slot_conditions(&self, core: &Core, mixed: bool) -> Vec<Bits> {
        let mut slots = vec![Bits::new(); core.slots()];
        for (slot, conditions) in slots[..core.kernel.len()].iter_mut().enumerate() {
            conditions.insert(if mixed { 1 + slot } else { ALWAYS });
        }
        let mut feeds: Vec<Vec<usize>> = vec![Vec::new(); slots.len()];
        for (predicted, link) in predictions(core) {
            if self.guarded[link.edge.index()] {
                let own = self.of_link(&slots, link);
                slots[predicted].union_with(&own);
            } else {
                feeds[link.slot].push(predicted);
            }
        }
        propagate(&mut slots, &feeds);
        slots
    }

    /// For each slot of each core, the lookaheads that may be spurious while the slot is true.
    fn spurious_lookaheads(&self) -> Vec<Vec<Bits>> {
        let cores = &self.construction.cores;
        let blank: Vec<Vec<Bits>> = cores
            .iter()
            .map(|core| vec![Bits::new(); core.slots()])
            .collect();
        let mut all = blank.clone();
        for (state, slots) in self
            .construction
            .automaton
            .states
            .iter()
            .zip(&self.construction.lookaheads)
        {
            all[state.core.index()]
                .iter_mut()
                .zip(slots)
                .for_each(|(all, own)| _ = all.union_with(own));
        }
        let mut spurious = blank;
        let mut stale = vec![true; cores.len()];
        while stale.contains(&true) {
            for (index, core) in cores.iter().enumerate() {
                if !std::mem::take(&mut stale[index]) {
                    continue;
                }
                self.predict_spurious(index, &all[index], &mut spurious[index]);
                let slots = spurious[index].clone();
                for step in &core.moves {
                    let target = step.target.index();
                    for link in &step.links {
                        // Where links meet, one may bring lookaheads while only the other is true.
                        let meets = step.links.len() > cores[target].kernel.len();
                        let tokens = if meets {
                            &all[index][link.slot]
                        } else {
                            &slots[link.slot]
                        };
                        stale[target] |= spurious[target][link.target_slot].union_with(tokens);
                    }
                }
            }
        }
        spurious
    }

    /// Fills in the spurious lookaheads of a core's predicted rules from those of its kernel.
    fn predict_spurious(&self, index: usize, all: &[Bits], spurious: &mut [Bits]) {
        let Construction {
            items,
            first,
            cores,
            ..
        } = self.construction;
        let slots = &self.conditions[index];
        let mut certain = vec![Bits::new(); slots.len()];
        let mut feeds: Vec<Vec<usize>> = vec![Vec::new(); slots.len()];
        let mut doubts: Vec<(usize, &Bits)> = Vec::new();
        for (predicted, link) in predictions(&cores[index]) {
            let rest = items.edge(link.edge).target;
            let conditions = self.of_link(slots, link);
            let reliable = conditions.contains(ALWAYS) || conditions == slots[predicted];
            let (tokens, passes) = (&first.tokens[rest.index()], first.nullable[rest.index()]);
            if reliable && self.is_open(rest) {
                certain[predicted].union_with(tokens);
                feeds[link.slot].extend(passes.then_some(predicted));
            } else {
                doubts.push((predicted, tokens));
                doubts.extend(passes.then_some((predicted, &all[link.slot])));
            }
        }
        propagate(&mut certain, &feeds);
        for (predicted, tokens) in doubts {
            spurious[predicted].union_with(tokens);
        }
        propagate(spurious, &feeds);
        for (spurious, certain) in spurious.iter_mut().zip(&certain) {
            *spurious = spurious.difference(certain);
        }
    }

    /// Whether no mask bears on what can come first after an item.
    fn is_open(&self, item: ItemId) -> bool {
        let Construction { items, first, .. } = self.construction;
        let passes_empty = |edge: EdgeId| match items.edge(edge).symbol {
            Some(Symbol::Rule(rule)) => first.rule_is_nullable(self.nfa, rule),
            _ => false,
        };
        !items.framed[items.item(item).arm.index()]
            || items
                .edges_of(item)
                .all(|edge| !self.guarded[edge.index()] && !passes_empty(edge))
    }

    fn stands(&self, settled: &Settlement, spurious: &[Vec<Bits>]) -> bool {
        let index = self.construction.automaton.states[settled.state.index()]
            .core
            .index();
        let core = &self.construction.cores[index];
        let is_certain = |link: &Link| self.of_link(&self.conditions[index], link).contains(ALWAYS);
        let shifts = core
            .links_on(Symbol::Token(settled.token))
            .iter()
            .any(is_certain);
        let reduces = is_certain(&settled.reduce)
            && !spurious[index][settled.reduce.slot].contains(settled.token.index());
        match settled.winner {
            Winner::Shift => shifts,
            Winner::Reduce => reduces,
            Winner::Neither => shifts && reduces,
        }
    }
}

/// Each link that reads a rule, with the slot in which that rule is predicted.
fn predictions(core: &Core) -> impl Iterator<Item = (usize, &Link)> {
    let moves = core
        .moves
        .iter()
        .filter_map(|step| Some((step.predicts?, &step.links)));
    moves.flat_map(|(predicted, links)| links.iter().map(move |link| (predicted, link)))
}
