//! What an example says about the grammar: which arms, lists and elements are at stake.

use super::causes::{Cause, Choice, EdgeConflict};
use super::derivations::{Claim, Derivations, Part, Reading, Subtree};
use super::item_graph::ItemGraph;
use super::spelling::Speller;
use super::text::quote;
use crate::grammar::Symbol;
use crate::grammar::ids::{ArmId, ElementId, NodeId, PhraseId};
use crate::grammar::nfa::{GOAL_NODE, Label};
use crate::problem::Place;

/// An example of a cause, ready to be asked about.
pub(super) struct Counterexample<'a> {
    pub(super) speller: &'a Speller<'a>,
    pub(super) graph: &'a ItemGraph<'a>,
    pub(super) cause: &'a Cause,
    pub(super) conflict: &'a EdgeConflict,
    pub(super) derivations: Derivations,
    /// The arm that each reading chooses.
    pub(super) arms: [ArmId; 2],
    pub(super) subtrees: [Vec<Subtree>; 2],
    /// Where the readings are two ways through one use of one arm: what each does first.
    pub(super) divergence: Option<[Continuation; 2]>,
}

/// What a reading does where two ways through an arm part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Continuation {
    Enters(ElementId),
    Separates(PhraseId),
    Exits(PhraseId),
    Reads(NodeId),
    /// It ends an element, an option or the arm.
    Stops,
}

impl<'a> Counterexample<'a> {
    pub(super) fn new(
        speller: &'a Speller<'a>,
        graph: &'a ItemGraph<'a>,
        cause: &'a Cause,
        conflict: &'a EdgeConflict,
        mut derivations: Derivations,
    ) -> Counterexample<'a> {
        let arms = conflict.arms(graph.items);
        let subtrees_of = |it: &Derivations| [it.readings[0].subtrees(), it.readings[1].subtrees()];
        let mut divergence = None;
        if arms[0] == arms[1]
            && !matches!(conflict.choice, Choice::Shift(_))
            && derivations.claim == Claim::Ambiguous
        {
            let (subtrees, shared) = (subtrees_of(&derivations), derivations.shared());
            let start = |side: usize| {
                let last = derivations.readings[side].last_before_dot()?;
                let around = subtrees[side]
                    .iter()
                    .rfind(|it| it.arm == arms[0] && it.parts.start < last && last < it.parts.end);
                Some(around?.parts.start)
            };
            if start(0).is_some_and(|start| start < shared) && start(0) == start(1) {
                derivations.mark_divergence();
                let [one, other] = &derivations.readings;
                divergence = Some([continuation(one), continuation(other)]);
            }
        }
        Counterexample {
            speller,
            graph,
            cause,
            conflict,
            subtrees: subtrees_of(&derivations),
            derivations,
            arms,
            divergence,
        }
    }

    pub(super) fn is_ambiguous(&self) -> bool {
        self.derivations.claim == Claim::Ambiguous
    }

    /// Whether this side shifts, where the other ends an arm.
    pub(super) fn shifts(&self, side: usize) -> bool {
        side == 1 && matches!(self.conflict.choice, Choice::Shift(_))
    }

    /// The use of the arm that a side chooses.
    pub(super) fn chosen(&self, side: usize) -> Option<&Subtree> {
        let reading = &self.derivations.readings[side];
        let at = match self.shifts(side) {
            true => self.next_leaf(side)?,
            false => reading.last_before_dot()?,
        };
        let began = |subtree: &Subtree| !self.shifts(side) || subtree.parts.start < reading.dot();
        let mut around = self.subtrees[side]
            .iter()
            .filter(|it| it.arm == self.arms[side] && it.parts.contains(&at));
        around
            .clone()
            .rfind(|subtree| began(subtree))
            .or_else(|| around.next())
    }

    /// The position of the first symbol after the conflict point, among a side's parts.
    fn next_leaf(&self, side: usize) -> Option<usize> {
        let reading = &self.derivations.readings[side];
        (reading.dot()..reading.parts.len()).find(|&at| matches!(reading.parts[at], Part::Leaf(..)))
    }

    /// The arm under way that takes what comes after the conflict point, and the node that does.
    pub(super) fn next_reader(&self, side: usize) -> Option<(&Subtree, NodeId)> {
        let reading = &self.derivations.readings[side];
        let (at, dot) = (self.next_leaf(side)?, reading.dot());
        let Part::Leaf(_, mut node) = reading.parts[at] else {
            return None;
        };
        for subtree in self.subtrees[side]
            .iter()
            .rev()
            .filter(|it| it.parts.contains(&at))
        {
            if subtree.parts.start < dot {
                return Some((subtree, node));
            }
            node = subtree.node;
        }
        None
    }

    /// For a use of a list's arm, the place where the user wrote that list.
    pub(super) fn list_node<'f>(&'f self, side: usize, subtree: &'f Subtree) -> Option<NodeId> {
        let rule = self.speller.rule_of(subtree.arm);
        let outer = |subtree: &&'f Subtree| {
            let parent = &self.subtrees[side][subtree.parent?];
            (self.speller.rule_of(parent.arm) == rule).then_some(parent)
        };
        let whole = std::iter::successors(Some(subtree), outer).last()?;
        (self.speller.is_list(subtree.arm) && whole.node != GOAL_NODE).then_some(whole.node)
    }

    /// The name of a subtree's rule; a list's as it is written there.
    pub(super) fn name(&self, side: usize, subtree: &Subtree) -> String {
        self.speller.name(
            self.speller.rule_of(subtree.arm),
            self.list_node(side, subtree),
        )
    }

    /// The rule of the arm that a side chooses, quoted.
    pub(super) fn rule(&self, side: usize) -> String {
        let named = self.chosen(side).map(|subtree| self.name(side, subtree));
        quote(&named.unwrap_or_else(|| self.speller.rule_name(self.arms[side])))
    }

    /// Where a side's choice is written: its element, its list or its arm.
    pub(super) fn place(&self, side: usize) -> Place {
        let (nfa, arm) = (self.speller.nfa, self.arms[side]);
        let node = match (
            self.divergence.map(|continuations| continuations[side]),
            self.conflict.choice,
        ) {
            (Some(Continuation::Enters(element)), _) => Some(nfa.elements[element.index()].node),
            (Some(Continuation::Reads(node)), _) => Some(node),
            (Some(Continuation::Exits(_)), _) => self.next_reader(side).map(|(_, node)| node),
            (None, Choice::Shift(origin)) if side == 1 => {
                self.element_node(self.graph.node(origin))
            }
            _ => None,
        };
        match node.or_else(|| self.list_node(side, self.chosen(side)?)) {
            _ if nfa.is_goal(arm) => Place::Grammar,
            Some(node) => Place::Node(node),
            None => Place::Arm(arm),
        }
    }

    /// Whether the list's arm that a side ends holds the first item.
    pub(super) fn starts_list(&self, side: usize) -> bool {
        let arm = self.arms[side];
        self.speller.nfa.arms_of[self.speller.rule_of(arm).index()].first() == Some(&arm)
    }

    /// Whether a use of a list's arm holds just the list so far at the conflict point.
    pub(super) fn follows_list(&self, side: usize, subtree: &Subtree) -> bool {
        let reading = &self.derivations.readings[side];
        let so_far = Symbol::Rule(self.speller.rule_of(subtree.arm));
        matches!(reading.parts.get(subtree.parts.start + 1..reading.dot()), Some([Part::Leaf(symbol, _)]) if *symbol == so_far)
    }

    /// The list that stands right before the arm which a side ends.
    pub(super) fn list_before(&self, side: usize) -> Option<NodeId> {
        let before = &self.derivations.readings[side].parts[..self.chosen(side)?.parts.start];
        match before.iter().rfind(|part| matches!(part, Part::Leaf(..)))? {
            Part::Leaf(Symbol::Rule(rule), node)
                if self.speller.grammar.rules[rule.index()].list =>
            {
                Some(*node)
            }
            _ => None,
        }
    }

    fn element_node(&self, node: NodeId) -> Option<NodeId> {
        let element = self.speller.element_around(node)?;
        Some(self.speller.nfa.elements[element.index()].node)
    }

    /// The element that the arm which a side ends is the whole of, perhaps through other rules.
    pub(super) fn element_served(&self, side: usize) -> Option<NodeId> {
        let chosen = self
            .chosen(side)
            .filter(|_| !self.shifts(side) && self.divergence.is_none())?;
        let outwards = std::iter::successors(Some(chosen), |subtree| {
            Some(&self.subtrees[side][subtree.parent?])
        });
        let mut alike = outwards.take_while(|subtree| subtree.leaves == chosen.leaves);
        alike.find_map(|subtree| self.element_node(subtree.node))
    }

    /// The element that takes what follows the arm which the first side ends.
    pub(super) fn element_following(&self) -> Option<NodeId> {
        self.element_node(self.next_reader(0).filter(|_| self.shifts(1))?.1)
    }
}

fn continuation(reading: &Reading) -> Continuation {
    let parts = &reading.parts[reading.dot()..];
    let telling = parts.iter().find_map(|part| match *part {
        Part::Arc(Label::Enter(element)) => Some(Continuation::Enters(element)),
        Part::Arc(Label::Separate(phrase)) => Some(Continuation::Separates(phrase)),
        Part::Arc(Label::Exit(phrase)) => Some(Continuation::Exits(phrase)),
        Part::Open(_, node) | Part::Leaf(_, node) | Part::Empty(_, node) => {
            Some(Continuation::Reads(node))
        }
        Part::Close => Some(Continuation::Stops),
        Part::Arc(_) | Part::Dot => None,
    });
    telling.unwrap_or(Continuation::Stops)
}
