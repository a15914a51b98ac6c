//! One LR construction for every algorithm and every tracking.
//!
//! Items and cores come first and are the same for all algorithms. Those differ only in the
//! lookaheads that they reduce on, and in how far they split states by them.
//!
//! The paper's `next` and `step` are in [`items`], and its closure and goto in [`closure`]. The
//! definitions and sections that these modules cite are the paper's.

pub mod actions;
mod algorithms;
pub mod automaton;
pub mod budget;
pub mod closure;
pub mod cores;
mod dead_arms;
pub mod first;
pub mod items;
pub mod lookahead;
mod premature;
pub mod stepping;

use self::actions::{Action, Decisions};
use self::algorithms::{Decided, Decider};
use self::automaton::Automaton;
use self::budget::{Budget, Exhausted};
use self::closure::{Extent, Pruning};
use self::cores::Core;
use self::first::First;
use self::items::Items;
use self::lookahead::Lookaheads;
use self::stepping::Stepping;
use crate::collections::bits::Bits;
use crate::grammar::ids::{PhraseId, StateId, TokenId};
use crate::grammar::nfa::Nfa;
use crate::grammar::{Grammar, Symbol};
use crate::limits::PARTIAL_STEPS;
use crate::options::{Algorithm, Options};

/// An automaton with its actions. It may have conflicts.
#[derive(Clone, Debug)]
pub struct Construction {
    /// The items and their edges.
    pub items: Items,
    /// FIRST of each item.
    pub first: First,
    /// The LR(0) states.
    pub cores: Vec<Core>,
    /// The states.
    pub automaton: Automaton,
    /// The lookaheads of each slot of each state.
    pub lookaheads: Lookaheads,
    /// The actions and conflicts.
    pub decisions: Decisions,
    /// The work that it took.
    pub work: usize,
}

/// An automaton that would be too large.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OverBudget {
    /// The limit that it met.
    pub limit: Exhausted,
    /// The phrase that took the most, if the grammar has any.
    pub phrase: Option<PhraseId>,
}

impl Construction {
    /// Builds the automaton in which each phrase steps as told. `options.tracking` is not read.
    pub fn new(
        grammar: &Grammar,
        nfa: &Nfa,
        stepping: Vec<Stepping>,
        options: &Options,
    ) -> Result<Construction, OverBudget> {
        Construction::build(grammar, nfa, stepping, options, Extent::Whole)
    }

    pub(crate) fn build(
        grammar: &Grammar,
        nfa: &Nfa,
        stepping: Vec<Stepping>,
        options: &Options,
        extent: Extent,
    ) -> Result<Construction, OverBudget> {
        let mut items = Items::new(grammar, nfa, stepping);
        let mut budget = Budget::new(options.max_states);
        let algorithm = options.algorithm;
        match construct(grammar, nfa, &mut items, algorithm, extent, &mut budget) {
            Ok((first, cores, decided)) => Ok(Construction {
                items,
                first,
                cores,
                automaton: decided.automaton,
                lookaheads: decided.lookaheads,
                decisions: decided.decisions,
                work: budget.spent(),
            }),
            Err(limit) => Err(OverBudget {
                limit,
                phrase: busiest_phrase(nfa, &items),
            }),
        }
    }

    /// The paper's construction: every phrase keeps its seen elements in the items.
    pub fn strict(
        grammar: &Grammar,
        nfa: &Nfa,
        options: &Options,
    ) -> Result<Construction, OverBudget> {
        Construction::new(
            grammar,
            nfa,
            vec![Stepping::Strict; nfa.phrases.len()],
            options,
        )
    }

    /// The core of a state.
    pub fn core(&self, state: StateId) -> &Core {
        &self.cores[self.automaton.states[state.index()].core.index()]
    }

    /// The state after a symbol, whatever precedence says.
    pub fn goto(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        self.automaton.states[state.index()].targets[self.core(state).move_on(symbol)?]
    }

    /// What a state does on a token: nothing for an error, several things in a conflict.
    pub fn actions(&self, state: StateId, token: TokenId) -> Vec<Action> {
        let row = &self.decisions.rows[state.index()];
        let mut actions = Vec::new();
        if row.shifts.contains(token.index())
            && let Some(target) = self.goto(state, Symbol::Token(token))
        {
            actions.push(Action::Shift(target));
        }
        for (edge, tokens) in &row.reduces {
            if tokens.contains(token.index()) {
                actions.push(Action::Reduce(*edge));
            }
        }
        actions
    }

    /// The arms in which two links meet in one item. Only the lookahead at the end of such an arm
    /// tells how it was read.
    pub fn converging_arms(&self) -> Bits {
        let mut arms = Bits::new();
        for core in &self.cores {
            for step in &core.moves {
                for pair in step.links.windows(2) {
                    if pair[0].target_slot == pair[1].target_slot {
                        arms.insert(self.items.arm_of(pair[0].edge).index());
                    }
                }
            }
        }
        arms
    }
}

fn construct(
    grammar: &Grammar,
    nfa: &Nfa,
    items: &mut Items,
    algorithm: Algorithm,
    extent: Extent,
    budget: &mut Budget,
) -> Result<(First, Vec<Core>, Decided), Exhausted> {
    let mut cores = closure::build(grammar, nfa, items, None, extent, budget)?;
    if extent == Extent::Partial {
        // Lookaheads and examples need the items past the last cores.
        items.explore(grammar, nfa, budget, budget.spent() + PARTIAL_STEPS)?;
    }
    let first = First::of_items(nfa, items);
    let decide = |items: &Items, cores: &[Core], budget: &mut Budget| {
        let first = &first;
        Decider {
            grammar,
            nfa,
            items,
            cores,
            first,
        }
        .run(algorithm, budget)
    };
    let mut decided = decide(items, &cores, budget)?;
    // A doubt may come only of an exit that no input can take yet. Build again without those.
    let decisions = &decided.decisions;
    let in_doubt = !decisions.conflicts.is_empty() || !decisions.settlements.is_empty();
    if in_doubt && extent != Extent::Partial && items.stepping.contains(&Stepping::Relaxed) {
        let closed = premature::exits(nfa, items, &cores);
        if closed.iter().any(|edges| !edges.is_empty()) {
            let pruning = Pruning {
                cores: &cores,
                closed,
            };
            cores = closure::build(grammar, nfa, items, Some(&pruning), extent, budget)?;
            decided = decide(items, &cores, budget)?;
        }
    }
    Ok((first, cores, decided))
}

/// The first phrase whose items have the most seen elements or, failing that, with the most points.
fn busiest_phrase(nfa: &Nfa, items: &Items) -> Option<PhraseId> {
    let mut seen: Vec<usize> = vec![0; nfa.phrases.len()];
    for item in &items.items {
        for bit in item.seen.iter() {
            seen[nfa.element_of(bit).phrase.index()] += 1;
        }
    }
    let weight = |phrase: usize| (seen[phrase], nfa.phrases[phrase].points.len());
    let mut busiest = None;
    for phrase in 0..nfa.phrases.len() {
        if busiest.is_none_or(|known| weight(phrase) > weight(known)) {
            busiest = Some(phrase);
        }
    }
    busiest.map(PhraseId::new)
}
