//! Whether precedence means the same with relaxed phrases as without.
//!
//! A relaxed automaton has items and lookaheads that a mask would rule out. If precedence lets
//! such a *spurious* side win, the true side is lost and valid input fails. So a settlement stands only
//! where its winner is *certain*: there on every valid input that reaches the state.

use crate::collections::bits::Bits;
use crate::collections::graph::propagate;
use crate::collections::mapped;
use crate::grammar::Symbol;
use crate::grammar::ids::{EdgeId, ItemId, PhraseId};
use crate::grammar::nfa::{Label, Nfa};
use crate::lr::Construction;
use crate::lr::actions::{Conflict, ConflictKind, Settlement, Winner};
use crate::lr::cores::{Core, Link, Prediction};
use crate::lr::stepping::Stepping;

/// A slot or a link is true if any one of a set of *conditions* holds, and this one always does.
///
/// The others are known only by number. From 1 on, each says that a kernel item of a mixed core is
/// true. After one for each slot, each says that a mask lets some guarded edge pass.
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
    let mut conflicts = Vec::new();
    for settled in settlements {
        if !analysis.stands(settled, &spurious) {
            conflicts.push(Conflict {
                state: settled.state,
                tokens: Bits::of(settled.token.index()),
                kind: ConflictKind::ShiftReduce(settled.reduce),
            });
        }
    }
    conflicts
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
        // To take an arc for guarded when it is not can only cost a phrase its mask.
        let may_close = |&label: &Label| {
            let is_relaxed = |phrase: PhraseId| items.stepping[phrase.index()] == Stepping::Relaxed;
            nfa.phrase_of(label).is_some_and(is_relaxed)
                && (nfa.is_guarded(label) || matches!(label, Label::Separate(_)))
        };
        Analysis {
            nfa,
            construction,
            guarded: mapped(&items.edges, |edge| edge.labels.iter().any(may_close)),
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

    /// A core is mixed if some move leads to its kernel items on different conditions.
    fn find_mixed_cores(&mut self) {
        let cores = &self.construction.cores;
        let mut pending: Vec<usize> = Bits::range(0..cores.len()).to_vec();
        while let Some(index) = pending.pop() {
            let slots = self.slot_conditions(&cores[index], self.mixed[index]);
            for step in &cores[index].moves {
                if step.links.len() == 1 {
                    continue;
                }
                let mut kernel = Bits::several(cores[step.target.index()].kernel.len());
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
        let mut slots = Bits::several(core.slots());
        for (slot, conditions) in slots[..core.kernel.len()].iter_mut().enumerate() {
            conditions.insert(if mixed { 1 + slot } else { ALWAYS });
        }
        let mut feeds: Vec<Vec<usize>> = vec![Vec::new(); slots.len()];
        for Prediction { link, predicted } in core.predictions() {
            if self.guarded[link.edge.index()] {
                let own = self.of_link(&slots, &link);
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
        let mut spurious = mapped(cores, |core| Bits::several(core.slots()));
        // The lookaheads of each slot, over all the states of its core.
        let mut all = spurious.clone();
        for (index, state) in self.construction.automaton.states.iter().enumerate() {
            for (slot, tokens) in self.construction.lookaheads[index].iter().enumerate() {
                all[state.core.index()][slot].union_with(tokens);
            }
        }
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
        let mut certain = Bits::several(slots.len());
        // The ways that a lookahead passes from slot to slot without a mask having a say.
        let mut feeds: Vec<Vec<usize>> = vec![Vec::new(); slots.len()];
        for Prediction { link, predicted } in cores[index].predictions() {
            let rest = items.edge(link.edge).target;
            let (tokens, passes) = (&first.tokens[rest.index()], first.nullable[rest.index()]);
            // The link is true whenever the rule that it predicts is.
            let conditions = self.of_link(slots, &link);
            let is_reliable = conditions.contains(ALWAYS) || conditions == slots[predicted];
            if is_reliable && self.is_open(rest) {
                certain[predicted].union_with(tokens);
                if passes {
                    feeds[link.slot].push(predicted);
                }
            } else {
                spurious[predicted].union_with(tokens);
                if passes {
                    spurious[predicted].union_with(&all[link.slot]);
                }
            }
        }
        propagate(&mut certain, &feeds);
        propagate(spurious, &feeds);
        for (slot, tokens) in certain.iter().enumerate() {
            spurious[slot] = spurious[slot].difference(tokens);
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

    /// Whether the side that has won a settlement is certain.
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
