//! The finished automaton, with what direct code asks of it often.

use super::step::Landmark;
use crate::collections::bits::Bits;
use crate::collections::graph::Graph;
use crate::frames::Frames;
use crate::grammar::ids::{ArmId, EdgeId, RuleId, StateId};
use crate::grammar::nfa::{Label, Nfa};
use crate::grammar::shape::rule_graph;
use crate::grammar::{Grammar, Symbol};
use crate::lexer::Lexicon;
use crate::lr::items::{Edge, Items};
use crate::parser::Parser;
use crate::states::States;
use crate::tables::Site;

pub(super) struct Automaton<'a> {
    pub(super) parser: &'a Parser,
    pub(super) states: States<'a>,
    /// The grammar with its markers.
    pub(super) grammar: &'a Grammar,
    pub(super) nfa: &'a Nfa,
    pub(super) items: &'a Items,
    pub(super) lexicon: &'a Lexicon,
    pub(super) frames: Frames<'a>,
    /// For each core, the slots that each slot predicts.
    predictions: Vec<Graph>,
    /// The cores that a goto leads to.
    after_rule: Bits,
    /// The arms that name a rule which leads back to their own.
    pub(super) recursive: Bits,
}

impl<'a> Automaton<'a> {
    pub(super) fn new(written: &'a Grammar, parser: &'a Parser, lexicon: &'a Lexicon) -> Self {
        let states = parser.view(written);
        let (grammar, items) = (states.grammar, &states.construction.items);
        let (mut predictions, mut after_rule) = (Vec::new(), Bits::new());
        for core in &states.construction.cores {
            let mut graph = Graph::new(core.slots());
            for step in &core.moves {
                let Some(predicted) = step.predicts else {
                    continue;
                };
                after_rule.insert(step.target.index());
                for link in &step.links {
                    if !items.edge(link.edge).dead {
                        graph.add_edge(link.slot, predicted);
                    }
                }
            }
            predictions.push(graph);
        }
        Automaton {
            parser,
            states,
            grammar,
            nfa: states.nfa,
            items,
            lexicon,
            frames: Frames::new(grammar, states.nfa, &items.framed),
            predictions,
            after_rule,
            recursive: recursive_arms(grammar),
        }
    }

    /// The graph in which each slot of a state leads to the slots that it predicts.
    pub(super) fn predictions(&self, state: StateId) -> &Graph {
        &self.predictions[self.states.core_id(state).index()]
    }

    /// Whether a goto leads to the state, so that a token may be held in it.
    pub(super) fn follows_rule(&self, state: StateId) -> bool {
        self.after_rule.contains(self.states.core_id(state).index())
    }

    /// The state as a place where a union starts, if it is one.
    pub(super) fn site(&self, state: StateId) -> Option<&'a Site> {
        self.parser.sites.iter().find(|site| site.state == state)
    }

    pub(super) fn edge(&self, edge: EdgeId) -> &'a Edge {
        self.items.edge(edge)
    }

    pub(super) fn rule_of(&self, arm: ArmId) -> RuleId {
        self.nfa.arms[arm.index()].rule
    }

    pub(super) fn is_framed(&self, edge: EdgeId) -> bool {
        self.items.framed[self.items.arm_of(edge).index()]
    }

    /// Whether an action needs the symbol that an edge reads.
    pub(super) fn captures(&self, edge: EdgeId) -> bool {
        let is_captured =
            |&label: &Label| matches!(label, Label::Read(..)) && self.frames.is_captured(label);
        self.edge(edge).labels.iter().any(is_captured)
    }

    /// Whether the symbol that an edge reads has a value, or an action needs it.
    pub(super) fn stores(&self, edge: EdgeId) -> bool {
        self.captures(edge)
            || self
                .edge(edge)
                .symbol
                .is_some_and(|symbol| self.grammar.valued(symbol))
    }

    pub(super) fn landmark(&self, state: StateId, rule: RuleId) -> Landmark {
        Landmark {
            column: self.states.column(Symbol::Rule(rule)).0,
            at_probe: self.site(state).is_some(),
        }
    }
}

fn recursive_arms(grammar: &Grammar) -> Bits {
    let components = rule_graph(grammar).components();
    let mut recursive = Bits::new();
    for (id, arm) in grammar.arms() {
        arm.body.walk(&mut |expr| {
            if let Some(Symbol::Rule(rule)) = expr.symbol()
                && components[rule.index()] == components[arm.rule.index()]
            {
                recursive.insert(id.index());
            }
        });
    }
    recursive
}
