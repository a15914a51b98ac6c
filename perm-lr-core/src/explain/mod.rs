//! Conflicts and budgets, in the user's words.

use crate::grammar::Grammar;
use crate::nfa::Nfa;
use crate::options::Options;
use crate::parser::Parser;
use crate::problem::{Explanation, Place};
use crate::tracking::Failure;

/// One explanation for each cause of a failure.
pub fn explain(
    grammar: &Grammar,
    nfa: &Nfa,
    options: &Options,
    failure: &Failure,
) -> Vec<Explanation> {
    let at = |place: Place, message: String| Explanation {
        message,
        place,
        others: Vec::new(),
    };
    match failure {
        Failure::Conflicts(construction) => {
            let links = construction
                .decisions
                .conflicts
                .iter()
                .flat_map(|c| c.kind.links());
            let arms: std::collections::BTreeSet<_> = links
                .map(|link| construction.items.arm_of(link.edge))
                .collect();
            let place = |arm| {
                if nfa.is_goal(arm) {
                    Place::Grammar
                } else {
                    Place::Arm(arm)
                }
            };
            arms.into_iter()
                .map(|arm| at(place(arm), "this arm is in a conflict".to_owned()))
                .collect()
        }
        Failure::OverBudget(..) => {
            let (rules, limit) = (grammar.rules.len(), options.max_states);
            vec![at(
                Place::Grammar,
                format!("these {rules} rules need more than {limit} states"),
            )]
        }
        Failure::NoMask(phrases) => {
            let places = phrases
                .iter()
                .map(|(phrase, _)| Place::Node(nfa.phrases[phrase.index()].node));
            places
                .map(|place| at(place, "this phrase cannot use a mask".to_owned()))
                .collect()
        }
    }
}

impl Parser {
    /// The states, counted.
    pub fn report(&self, grammar: &Grammar) -> String {
        format!("{} rules, {} states\n", grammar.rules.len(), self.states)
    }

    /// The automaton for Graphviz.
    pub fn dot(&self, grammar: &Grammar) -> String {
        let construction = &self.chosen.construction;
        let mut dot = "digraph {\n".to_owned();
        for state in construction.automaton.ids() {
            for step in &construction.core(state).moves {
                if let Some(target) = construction.goto(state, step.symbol) {
                    dot += &format!(
                        "{} -> {} [label={:?}]\n",
                        state.0,
                        target.0,
                        grammar.spelling(step.symbol)
                    );
                }
            }
        }
        dot + "}\n"
    }
}
