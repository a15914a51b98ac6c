//! Lookaheads, and splitting states by them.
//!
//! Canonical LR(1) tells states apart by all their lookaheads, and LALR by none. Between the two:
//! name the tokens that *matter* in some slot, trace them back to the kernel items that they can
//! come from, and tell states apart by those alone. Where a token matters, a split state then has
//! it exactly when each canonical state behind it does. The idea is that of Denny and Malloy's
//! IELR(1) and of Pager's lane tracing; the canonical automaton is never built.

use super::automaton::{Automaton, Predecessor, State};
use super::budget::{Budget, Exhausted};
use super::cores::{Core, Prediction};
use super::first::First;
use super::items::Items;
use crate::collections::bits::Bits;
use crate::collections::graph::propagate;
use crate::collections::{Interner, mapped};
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
        let slots = mapped(cores, |core| slots_of(items, core, first));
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
                let grew = mapped(0..slots.len(), |slot| {
                    known.is_empty() || known[slot] != slots[slot]
                });
                for (position, step) in self.cores[state.core.index()].moves.iter().enumerate() {
                    let Some(target) = state.targets[position] else {
                        continue;
                    };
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
        mapped(&automaton.states, |state| {
            Bits::several(self.cores[state.core.index()].kernel.len())
        })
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
    /// Tells whether that changes them.
    pub fn mark(&self, core: CoreId, slot: usize, tokens: &Bits, matter: &mut [Bits]) -> bool {
        let slot = &self.slots[core.index()][slot];
        if slot.inherits.is_empty() {
            return false;
        }
        // What the slot has in every context cannot tell contexts apart.
        let (inherited, mut changed) = (tokens.difference(&slot.own), false);
        for &kernel in &slot.inherits {
            changed |= matter[kernel].union_with(&inherited);
        }
        changed
    }

    /// Extends `matter` to every kernel item that can pass such a token on.
    pub fn trace_back(&self, automaton: &Automaton, matter: &mut Lookaheads) {
        let predecessors = automaton.predecessors();
        let mut stale = mapped(&*matter, |sets| has_any(sets));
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
        let is_split = mapped(0..automaton.states.len(), |state| match matter {
            Some(matter) => has_any(&matter[state]),
            None => true,
        });
        let mut contexts = Contexts {
            found: Interner::default(),
            last: vec![None; automaton.states.len()],
        };
        for entry in 0..automaton.entries {
            contexts.intern(StateId::new(entry), vec![Bits::of(TokenId::END.index())]);
        }
        let mut states: Vec<State> = Vec::new();
        while let Some(context) = contexts.found.get(states.len()) {
            budget.admit(contexts.found.len())?;
            let old = &automaton.states[context.old.index()];
            let slots = self.close(old.core, &context.kernel);
            let mut targets = vec![None; old.targets.len()];
            for (position, step) in self.cores[old.core.index()].moves.iter().enumerate() {
                budget.spend(step.links.len())?;
                let Some(target) = old.targets[position] else {
                    continue;
                };
                let mut kernel = Vec::new();
                if is_split[target.index()] {
                    kernel = Bits::several(self.cores[step.target.index()].kernel.len());
                    for link in &step.links {
                        kernel[link.target_slot].union_with(&slots[link.slot]);
                    }
                    if let Some(matter) = matter {
                        for (slot, tokens) in matter[target.index()].iter().enumerate() {
                            kernel[slot] = kernel[slot].intersection(tokens);
                        }
                    }
                }
                targets[position] = Some(contexts.intern(target, kernel));
            }
            states.push(State { targets, ..*old });
        }
        Ok(Automaton {
            states,
            entries: automaton.entries,
        })
    }

    /// The lookaheads of all slots, given the kernel's. An empty list stands for a kernel with none.
    fn close(&self, core: CoreId, kernel: &[Bits]) -> Vec<Bits> {
        mapped(&self.slots[core.index()], |slot| {
            let mut tokens = slot.own.clone();
            for &source in &slot.inherits {
                if source < kernel.len() {
                    tokens.union_with(&kernel[source]);
                }
            }
            tokens
        })
    }
}

fn has_any(sets: &[Bits]) -> bool {
    sets.iter().any(|set| !set.is_empty())
}

/// A split state: an old one, with the lookaheads of its kernel that tell it from the other copies.
#[derive(PartialEq, Eq, Hash)]
struct Context {
    old: StateId,
    kernel: Vec<Bits>,
}

/// The split states found so far.
struct Contexts {
    found: Interner<Context>,
    /// The copy of each old state that was last asked for. It is mostly the one asked for next.
    last: Vec<Option<StateId>>,
}

impl Contexts {
    fn intern(&mut self, old: StateId, kernel: Vec<Bits>) -> StateId {
        if let Some(last) = self.last[old.index()]
            && self.found[last.index()].kernel == kernel
        {
            return last;
        }
        let id = StateId::new(self.found.intern(Context { old, kernel }));
        self.last[old.index()] = Some(id);
        id
    }
}

fn slots_of(items: &Items, core: &Core, first: &First) -> Vec<Slot> {
    let kernel = core.kernel.len();
    if core.predicted.is_empty() {
        return mapped(0..kernel, |slot| Slot {
            own: Bits::new(),
            inherits: vec![slot],
        });
    }
    let mut own = Bits::several(core.slots());
    let mut inherits = Bits::several(core.slots());
    let mut feeds: Vec<Vec<usize>> = vec![Vec::new(); core.slots()];
    for (slot, set) in inherits[..kernel].iter_mut().enumerate() {
        set.insert(slot);
    }
    // A rule is followed by the rest of the arm that predicts it. If that rest can be empty, it is
    // also followed by all that follows the arm.
    for Prediction { link, predicted } in core.predictions() {
        let rest = items.edge(link.edge).target.index();
        own[predicted].union_with(&first.tokens[rest]);
        if first.nullable[rest] {
            feeds[link.slot].push(predicted);
        }
    }
    propagate(&mut own, &feeds);
    propagate(&mut inherits, &feeds);
    mapped(0..core.slots(), |slot| Slot {
        own: std::mem::take(&mut own[slot]),
        inherits: inherits[slot].to_vec(),
    })
}
