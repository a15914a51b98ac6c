//! Lookaheads, and splitting states by them.
//!
//! Canonical LR(1) tells states apart by all their lookaheads, and LALR by none. Between the two:
//! name the tokens that *matter* in some slot, trace them back to the kernel items that they can
//! come from, and tell states apart by those alone. Where a token matters, a split state then has
//! it exactly when each canonical state behind it does. The idea is that of Denny and Malloy's
//! IELR(1) and of Pager's lane tracing; the canonical automaton is never built.

use std::collections::HashMap;

use super::automaton::Predecessor;
use super::automaton::{Automaton, State};
use super::budget::{Budget, Exhausted};
use super::cores::Core;
use super::first::First;
use super::items::Items;
use crate::collections::bits::Bits;
use crate::collections::graph::propagate;
use crate::grammar::ids::{CoreId, StateId, TokenId};

/// A set of tokens for each slot of each state.
pub type Lookaheads = Vec<Vec<Bits>>;

/// How lookaheads pass through each core.
pub struct Flow<'a> {
    cores: &'a [Core],
    slots: Vec<Vec<Slot>>,
}

struct Slot {
    /// The lookaheads that it has in every context.
    own: Bits,
    /// The kernel slots whose lookaheads it has too.
    inherits: Vec<usize>,
}

impl<'a> Flow<'a> {
    /// The flow under one notion of FIRST.
    pub fn new(items: &Items, cores: &'a [Core], first: &First) -> Flow<'a> {
        let slots = cores
            .iter()
            .map(|core| slots_of(items, core, first))
            .collect();
        Flow { cores, slots }
    }

    /// The lookaheads of every slot: LALR's, as far as the automaton merges contexts.
    pub fn lookaheads(&self, automaton: &Automaton) -> Lookaheads {
        let mut kernels = self.blank(automaton);
        for kernel in &mut kernels[..automaton.entries] {
            kernel[0].insert(TokenId::END.index());
        }
        let mut all: Lookaheads = vec![Vec::new(); kernels.len()];
        let mut stale = vec![true; kernels.len()];
        while stale.contains(&true) {
            for (index, state) in automaton.states.iter().enumerate() {
                if !std::mem::take(&mut stale[index]) {
                    continue;
                }
                let slots = self.close(state.core, &kernels[index]);
                let known: &[Bits] = &all[index];
                let grew: Vec<bool> = (0..slots.len())
                    .map(|s| known.get(s) != Some(&slots[s]))
                    .collect();
                for (step, target) in self.cores[state.core.index()]
                    .moves
                    .iter()
                    .zip(&state.targets)
                {
                    let Some(target) = target else { continue };
                    for link in &step.links {
                        if grew[link.slot] {
                            let kernel = &mut kernels[target.index()][link.target_slot];
                            stale[target.index()] |= kernel.union_with(&slots[link.slot]);
                        }
                    }
                }
                all[index] = slots;
            }
        }
        all
    }

    /// An empty set for each kernel item of each state.
    pub fn blank(&self, automaton: &Automaton) -> Lookaheads {
        let sizes = automaton
            .states
            .iter()
            .map(|state| self.cores[state.core.index()].kernel.len());
        sizes.map(Bits::several).collect()
    }

    /// The lookaheads that a slot has in every context.
    pub fn own(&self, core: CoreId, slot: usize) -> &Bits {
        &self.slots[core.index()][slot].own
    }

    /// Whether a slot has all lookaheads of this kernel item.
    pub fn inherits(&self, core: CoreId, slot: usize, kernel: usize) -> bool {
        self.slots[core.index()][slot].inherits.contains(&kernel)
    }

    /// Notes in `matter`, the sets of one state's kernel, that `tokens` matter in `slot`.
    /// Tells whether that is news.
    pub fn mark(&self, core: CoreId, slot: usize, tokens: &Bits, matter: &mut [Bits]) -> bool {
        let slot = &self.slots[core.index()][slot];
        if slot.inherits.is_empty() {
            return false;
        }
        let open = tokens.difference(&slot.own);
        slot.inherits.iter().fold(false, |news, &kernel| {
            matter[kernel].union_with(&open) | news
        })
    }

    /// Extends `matter` to every kernel item that can pass such a token on.
    pub fn trace_back(&self, automaton: &Automaton, matter: &mut Lookaheads) {
        let predecessors = automaton.predecessors();
        let mut stale: Vec<bool> = matter
            .iter()
            .map(|sets| sets.iter().any(|s| !s.is_empty()))
            .collect();
        while stale.contains(&true) {
            for index in (0..stale.len()).rev() {
                if !std::mem::take(&mut stale[index]) {
                    continue;
                }
                let here = matter[index].clone();
                for &Predecessor {
                    state: before,
                    position,
                } in &predecessors[index]
                {
                    let core = automaton.states[before.index()].core;
                    for link in &self.cores[core.index()].moves[position].links {
                        let tokens = &here[link.target_slot];
                        stale[before.index()] |= !tokens.is_empty()
                            && self.mark(core, link.slot, tokens, &mut matter[before.index()]);
                    }
                }
            }
        }
    }

    /// Splits each state by those of its kernel's lookaheads that `matter`; by all without it.
    pub fn split(
        &self,
        automaton: &Automaton,
        matter: Option<&Lookaheads>,
        budget: &mut Budget,
    ) -> Result<Automaton, Exhausted> {
        let sensitive: Vec<bool> = (0..automaton.states.len())
            .map(|state| {
                matter.is_none_or(|matter| matter[state].iter().any(|set| !set.is_empty()))
            })
            .collect();
        let mut contexts = Contexts {
            found: Vec::new(),
            last: vec![None; automaton.states.len()],
            known: HashMap::new(),
        };
        for entry in automaton.ids().take(automaton.entries) {
            contexts.intern(entry, vec![Bits::of(TokenId::END.index())]);
        }
        let mut states: Vec<State> = Vec::new();
        while let Some((old, kernel)) = contexts.found.get(states.len()) {
            budget.admit(contexts.found.len())?;
            let old = &automaton.states[old.index()];
            let slots = self.close(old.core, kernel);
            let mut targets = Vec::with_capacity(old.targets.len());
            for (step, &target) in self.cores[old.core.index()].moves.iter().zip(&old.targets) {
                budget.spend(step.links.len())?;
                targets.push(target.map(|target| {
                    if !sensitive[target.index()] {
                        return contexts.intern(target, Vec::new());
                    }
                    let mut kernel = Bits::several(self.cores[step.target.index()].kernel.len());
                    for link in &step.links {
                        kernel[link.target_slot].union_with(&slots[link.slot]);
                    }
                    for (set, matter) in kernel
                        .iter_mut()
                        .zip(matter.map_or(&[][..], |m| &m[target.index()]))
                    {
                        *set = set.intersection(matter);
                    }
                    contexts.intern(target, kernel)
                }));
            }
            states.push(State { targets, ..*old });
        }
        Ok(Automaton {
            states,
            entries: automaton.entries,
        })
    }

    /// The lookaheads of all slots, given the kernel's. A kernel that is cut short has none.
    fn close(&self, core: CoreId, kernel: &[Bits]) -> Vec<Bits> {
        let slots = self.slots[core.index()].iter().map(|slot| {
            let mut tokens = slot.own.clone();
            for &source in &slot.inherits {
                if source < kernel.len() {
                    tokens.union_with(&kernel[source]);
                }
            }
            tokens
        });
        slots.collect()
    }
}

/// The split states found so far: each an old state with lookaheads for its kernel.
struct Contexts {
    found: Vec<(StateId, Vec<Bits>)>,
    /// The copy of each old state that was last asked for. It is mostly the one asked for next.
    last: Vec<Option<StateId>>,
    known: HashMap<(StateId, Vec<Bits>), StateId>,
}

impl Contexts {
    fn intern(&mut self, old: StateId, kernel: Vec<Bits>) -> StateId {
        if let Some(last) = self.last[old.index()]
            && self.found[last.index()].1 == kernel
        {
            return last;
        }
        let fresh = StateId::new(self.found.len());
        let id = *self.known.entry((old, kernel.clone())).or_insert(fresh);
        self.last[old.index()] = Some(id);
        if id == fresh {
            self.found.push((old, kernel));
        }
        id
    }
}

fn slots_of(items: &Items, core: &Core, first: &First) -> Vec<Slot> {
    let kernel = core.kernel.len();
    if core.predicted.is_empty() {
        return (0..kernel)
            .map(|slot| Slot {
                own: Bits::new(),
                inherits: vec![slot],
            })
            .collect();
    }
    let mut own = Bits::several(core.slots());
    let mut inherits = Bits::several(core.slots());
    let mut feeds: Vec<Vec<usize>> = vec![Vec::new(); core.slots()];
    for (slot, set) in inherits[..kernel].iter_mut().enumerate() {
        set.insert(slot);
    }
    for step in &core.moves {
        let Some(predicted) = step.predicts else {
            continue;
        };
        for link in &step.links {
            let rest = items.edge(link.edge).target.index();
            own[predicted].union_with(&first.tokens[rest]);
            if first.nullable[rest] {
                feeds[link.slot].push(predicted);
            }
        }
    }
    propagate(&mut own, &feeds);
    propagate(&mut inherits, &feeds);
    let slots = own.into_iter().zip(inherits);
    slots
        .map(|(own, inherits)| Slot {
            own,
            inherits: inherits.iter().collect(),
        })
        .collect()
}
