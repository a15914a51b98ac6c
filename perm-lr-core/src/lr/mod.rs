//! One LR construction for every algorithm and every tracking.
//!
//! Items and cores come first and are the same for all algorithms. Those differ only in the
//! lookaheads that they reduce on, and in how far they split states by them.

pub mod actions;
pub mod automaton;
pub mod budget;
pub mod cores;
pub mod first;
pub mod items;
pub mod lookahead;
pub mod stepping;
mod unions;

use self::actions::{Action, Decisions, Winner};
use self::automaton::Automaton;
use self::budget::{Budget, Exhausted};
use self::cores::{Core, Pruning};
use self::first::First;
use self::items::Items;
use self::lookahead::{Flow, Lookaheads};
use self::stepping::Stepping;
use crate::collections::bits::Bits;
use crate::grammar::ids::{PhraseId, RuleId, StateId, TokenId};
use crate::grammar::nfa::Nfa;
use crate::grammar::{Grammar, Symbol};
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
        let mut items = Items::new(grammar, nfa, stepping);
        let mut budget = Budget::new(options.max_states);
        match construct(grammar, nfa, &mut items, options.algorithm, &mut budget) {
            Ok((first, cores, (automaton, lookaheads, decisions))) => {
                let work = budget.spent();
                Ok(Construction {
                    items,
                    first,
                    cores,
                    automaton,
                    lookaheads,
                    decisions,
                    work,
                })
            }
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
        let shift = self
            .goto(state, Symbol::Token(token))
            .filter(|_| row.shifts.contains(token.index()));
        let reduces = row
            .reduces
            .iter()
            .filter(|(_, tokens)| tokens.contains(token.index()));
        let reduces = reduces.map(|&(edge, _)| Action::Reduce(edge));
        shift
            .map(Action::Shift)
            .into_iter()
            .chain(reduces)
            .collect()
    }

    /// The arms in which two links meet in one item. Only the lookahead at the end of such an arm
    /// tells how it was read.
    pub fn converging_arms(&self) -> Bits {
        let moves = self.cores.iter().flat_map(|core| &core.moves);
        let pairs = moves
            .filter(|step| step.links.len() > 1)
            .flat_map(|step| step.links.windows(2));
        let meeting = pairs.filter(|pair| pair[0].target_slot == pair[1].target_slot);
        meeting
            .map(|pair| self.items.arm_of(pair[0].edge).index())
            .collect()
    }
}

type Decided = (Automaton, Lookaheads, Decisions);

fn construct(
    grammar: &Grammar,
    nfa: &Nfa,
    items: &mut Items,
    algorithm: Algorithm,
    budget: &mut Budget,
) -> Result<(First, Vec<Core>, Decided), Exhausted> {
    let mut cores = cores::build(grammar, nfa, items, None, budget)?;
    let first = First::of_items(nfa, items);
    let mut decided = Decider {
        grammar,
        nfa,
        items,
        cores: &cores,
        first: &first,
    }
    .run(algorithm, budget)?;
    let in_doubt = !decided.2.conflicts.is_empty() || !decided.2.settlements.is_empty();
    if in_doubt && items.stepping.contains(&Stepping::Relaxed) {
        let closed = unions::premature_exits(nfa, items, &cores);
        if !closed.is_empty() {
            let pruning = Pruning {
                cores: &cores,
                closed,
            };
            cores = cores::build(grammar, nfa, items, Some(&pruning), budget)?;
            decided = Decider {
                grammar,
                nfa,
                items,
                cores: &cores,
                first: &first,
            }
            .run(algorithm, budget)?;
        }
    }
    Ok((first, cores, decided))
}

/// Turns cores into states with actions.
struct Decider<'a> {
    grammar: &'a Grammar,
    nfa: &'a Nfa,
    items: &'a Items,
    cores: &'a [Core],
    first: &'a First,
}

impl Decider<'_> {
    fn run(&self, algorithm: Algorithm, budget: &mut Budget) -> Result<Decided, Exhausted> {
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
            return Ok(decide(flow.split(&lalr.0, Some(&matter), budget)?));
        }
        Ok(lalr)
    }

    fn decide(&self, automaton: Automaton, lookaheads: Lookaheads) -> Decided {
        let mut decisions = Decisions::default();
        for (state, ahead) in automaton.states.iter().zip(&lookaheads) {
            decisions.add(
                self.grammar,
                self.items,
                &self.cores[state.core.index()],
                ahead,
            );
        }
        (automaton, lookaheads, decisions)
    }

    /// The lookaheads of LR(0) and SLR, which depend on the rule alone.
    fn by_rule(&self, algorithm: Algorithm) -> Lookaheads {
        let mut follow = self.first.follow(self.nfa, self.items);
        if algorithm == Algorithm::Lr0 {
            follow[..self.grammar.rules.len()].fill((0..self.grammar.tokens.len()).collect());
        }
        let slots = |core: &Core| {
            let arms = core.kernel.iter().map(|&item| self.items.item(item).arm);
            let rules = arms.map(|arm| self.nfa.arms[arm.index()].rule);
            let rules = rules.chain(core.predicted.iter().copied());
            rules
                .map(|rule: RuleId| follow[rule.index()].clone())
                .collect()
        };
        self.cores.iter().map(slots).collect()
    }
}

/// The lookaheads whose presence changes what a state does; `None` if no context can change any.
fn contested(flow: &Flow<'_>, (automaton, _, decisions): &Decided) -> Option<Lookaheads> {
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
    for settled in decisions
        .settlements
        .iter()
        .filter(|settled| settled.winner != Winner::Shift)
    {
        mark(
            settled.state,
            settled.reduce.slot,
            &Bits::from_iter([settled.token.index()]),
        );
    }
    any.then(|| {
        flow.trace_back(automaton, &mut matter);
        matter
    })
}

/// The phrase with the most distinct sets in its items; failing that, with the most items.
fn busiest_phrase(nfa: &Nfa, items: &Items) -> Option<PhraseId> {
    let mut weights: Vec<(usize, usize)> = vec![(0, 0); nfa.phrases.len()];
    for item in &items.items {
        for element in item.seen.iter() {
            weights[nfa.elements[element].phrase.index()].0 += 1;
        }
    }
    for (weight, phrase) in weights.iter_mut().zip(&nfa.phrases) {
        weight.1 = phrase.points.len();
    }
    (0..weights.len())
        .rev()
        .max_by_key(|&phrase| weights[phrase])
        .map(PhraseId::new)
}
