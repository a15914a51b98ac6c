//! From cores to states with actions: the one step in which the algorithms differ (section 7).

use super::actions::{Decisions, Winner};
use super::automaton::Automaton;
use super::budget::{Budget, Exhausted};
use super::cores::Core;
use super::first::First;
use super::items::Items;
use super::lookahead::{Flow, Lookaheads};
use crate::collections::bits::Bits;
use crate::collections::mapped;
use crate::grammar::Grammar;
use crate::grammar::ids::StateId;
use crate::grammar::nfa::Nfa;
use crate::options::Algorithm;

/// States with their lookaheads and actions.
pub(super) struct Decided {
    pub(super) automaton: Automaton,
    pub(super) lookaheads: Lookaheads,
    pub(super) decisions: Decisions,
}

/// Turns cores into states with actions.
pub(super) struct Decider<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) nfa: &'a Nfa,
    pub(super) items: &'a Items,
    pub(super) cores: &'a [Core],
    pub(super) first: &'a First,
}

impl Decider<'_> {
    pub(super) fn run(
        &self,
        algorithm: Algorithm,
        budget: &mut Budget,
    ) -> Result<Decided, Exhausted> {
        let merged = Automaton::of_cores(self.cores, self.nfa.goals.len());
        if let Algorithm::Lr0 | Algorithm::Slr = algorithm {
            let lookaheads = self.by_rule(algorithm);
            return Ok(self.decide(merged, lookaheads));
        }
        let flow = Flow::new(self.items, self.cores, self.first);
        let decide = |automaton: Automaton| {
            let lookaheads = flow.lookaheads(&automaton);
            self.decide(automaton, lookaheads)
        };
        if algorithm == Algorithm::Lr1 {
            return Ok(decide(flow.split(&merged, None, budget)?));
        }
        let lalr = decide(merged);
        if algorithm == Algorithm::Minimal
            && let Some(matter) = contested(&flow, &lalr)
        {
            let split = flow.split(&lalr.automaton, Some(&matter), budget)?;
            return Ok(decide(split));
        }
        Ok(lalr)
    }

    fn decide(&self, automaton: Automaton, lookaheads: Lookaheads) -> Decided {
        let mut decisions = Decisions::default();
        for (index, state) in automaton.states.iter().enumerate() {
            let core = &self.cores[state.core.index()];
            decisions.add(self.grammar, self.items, core, &lookaheads[index]);
        }
        Decided {
            automaton,
            lookaheads,
            decisions,
        }
    }

    /// The lookaheads of LR(0) and SLR, which depend on the rule alone.
    fn by_rule(&self, algorithm: Algorithm) -> Lookaheads {
        let mut follow = self.first.follow(self.nfa, self.items);
        if algorithm == Algorithm::Lr0 {
            follow[..self.grammar.rules.len()].fill(Bits::range(0..self.grammar.tokens.len()));
        }
        mapped(self.cores, |core| {
            let mut slots = Vec::new();
            for &item in &core.kernel {
                let rule = self.nfa.arms[self.items.item(item).arm.index()].rule;
                slots.push(follow[rule.index()].clone());
            }
            for rule in &core.predicted {
                slots.push(follow[rule.index()].clone());
            }
            slots
        })
    }
}

/// The lookaheads whose presence changes what a state does; `None` if no context can change any.
fn contested(flow: &Flow<'_>, decided: &Decided) -> Option<Lookaheads> {
    let (automaton, decisions) = (&decided.automaton, &decided.decisions);
    let mut matter = flow.blank(automaton);
    let mut any = false;
    let mut mark = |state: StateId, slot: usize, tokens: &Bits| {
        let core = automaton.states[state.index()].core;
        any |= flow.mark(core, slot, tokens, &mut matter[state.index()]);
    };
    for conflict in &decisions.conflicts {
        for link in conflict.kind.links() {
            mark(conflict.state, link.slot, &conflict.tokens);
        }
    }
    // Where the shift wins, the state shifts with that lookahead or without it.
    for settled in &decisions.settlements {
        if settled.winner != Winner::Shift {
            mark(
                settled.state,
                settled.reduce.slot,
                &Bits::of(settled.token.index()),
            );
        }
    }
    if !any {
        return None;
    }
    flow.trace_back(automaton, &mut matter);
    Some(matter)
}
