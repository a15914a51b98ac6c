//! What an example says about the grammar: which arms, lists and elements are at stake.

use super::causes::{Cause, Dilemma, EdgeConflict};
use super::derivations::{Claim, Derivation, Derivations, Part, Subtree};
use super::item_graph::ItemGraph;
use super::spelling::Speller;
use super::text::quote;
use crate::grammar::Symbol;
use crate::grammar::ids::{ArmId, ElementId, NodeId, PhraseId};
use crate::grammar::nfa::{GOAL_NODE, Label};
use crate::grammar::problem::Place;

/// An example of a cause, ready to be asked about.
pub(super) struct Counterexample<'a> {
    pub(super) speller: &'a Speller<'a>,
    pub(super) graph: &'a ItemGraph<'a>,
    pub(super) cause: &'a Cause,
    pub(super) conflict: &'a EdgeConflict,
    pub(super) derivations: Derivations,
    /// The arm that each side chooses.
    pub(super) arms: [ArmId; 2],
    pub(super) subtrees: [Vec<Subtree>; 2],
    /// Where the sides are two ways through one use of one arm: what each does first.
    pub(super) divergence: Option<[Departure; 2]>,
}

/// What a side does where two ways through an arm part.
#[derive(Clone, Copy)]
pub(super) enum Departure {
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
        let mut divergence = None;
        if arms[0] == arms[1]
            && !conflict.shifts(1)
            && derivations.claim == Claim::Ambiguous
            && let Some(start) = start_of_open_use(&derivations.sides[0], arms[0])
            && start_of_open_use(&derivations.sides[1], arms[0]) == Some(start)
            && start < derivations.shared()
        {
            derivations.mark_divergence();
            let [one, other] = &derivations.sides;
            divergence = Some([departure(one), departure(other)]);
        }
        Counterexample {
            speller,
            graph,
            cause,
            conflict,
            subtrees: [
                derivations.sides[0].subtrees(),
                derivations.sides[1].subtrees(),
            ],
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
        self.conflict.shifts(side)
    }

    /// What a side does first, if both are ways through one use of one arm.
    pub(super) fn departure(&self, side: usize) -> Option<Departure> {
        Some(self.divergence?[side])
    }

    /// The use of the arm that a side chooses: the innermost that was under way at the conflict
    /// point. A shift may also begin its arm, and then it is the outermost that begins there.
    pub(super) fn chosen(&self, side: usize) -> Option<&Subtree> {
        let derivation = &self.derivations.sides[side];
        let at = match self.shifts(side) {
            true => self.next_leaf(side)?,
            false => derivation.last_before_dot()?,
        };
        let mut chosen = None;
        for subtree in &self.subtrees[side] {
            let is_under_way = || !self.shifts(side) || subtree.parts.start < derivation.dot();
            if subtree.arm == self.arms[side]
                && subtree.parts.contains(&at)
                && (chosen.is_none() || is_under_way())
            {
                chosen = Some(subtree);
            }
        }
        chosen
    }

    pub(super) fn parent(&self, side: usize, subtree: &Subtree) -> Option<&Subtree> {
        Some(&self.subtrees[side][subtree.parent?])
    }

    /// The position of the first symbol after the conflict point, among a side's parts.
    fn next_leaf(&self, side: usize) -> Option<usize> {
        let derivation = &self.derivations.sides[side];
        (derivation.dot()..derivation.parts.len())
            .find(|&at| matches!(derivation.parts[at], Part::Leaf(..)))
    }

    /// The arm under way that takes what comes after the conflict point, and the node that does.
    pub(super) fn next_reader(&self, side: usize) -> Option<(&Subtree, NodeId)> {
        let derivation = &self.derivations.sides[side];
        let (at, dot) = (self.next_leaf(side)?, derivation.dot());
        let Part::Leaf(_, mut node) = derivation.parts[at] else {
            return None;
        };
        for subtree in self.subtrees[side].iter().rev() {
            if !subtree.parts.contains(&at) {
                continue;
            }
            if subtree.parts.start < dot {
                return Some((subtree, node));
            }
            node = subtree.node;
        }
        None
    }

    /// For a use of a list's arm, the place where the user wrote that list.
    pub(super) fn list_node(&self, side: usize, subtree: &Subtree) -> Option<NodeId> {
        let (rule, mut whole) = (self.speller.rule_of(subtree.arm), subtree);
        while let Some(parent) = self.parent(side, whole)
            && self.speller.rule_of(parent.arm) == rule
        {
            whole = parent;
        }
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
        quote(&match self.chosen(side) {
            Some(subtree) => self.name(side, subtree),
            None => self.speller.rule_name(self.arms[side]),
        })
    }

    /// Where a side's choice is written: its element, its list or its arm.
    pub(super) fn place(&self, side: usize) -> Place {
        let (nfa, arm) = (self.speller.nfa, self.arms[side]);
        let node = match (self.departure(side), self.conflict.dilemma) {
            (Some(Departure::Enters(element)), _) => Some(nfa.elements[element.index()].node),
            (Some(Departure::Reads(node)), _) => Some(node),
            (Some(Departure::Exits(_)), _) => self.next_reader(side).map(|(_, node)| node),
            (None, Dilemma::Shift(origin)) if side == 1 => {
                self.speller.element_around(self.graph.node(origin))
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
        let derivation = &self.derivations.sides[side];
        let so_far = Symbol::Rule(self.speller.rule_of(subtree.arm));
        let read = derivation
            .parts
            .get(subtree.parts.start + 1..derivation.dot());
        matches!(read, Some([Part::Leaf(symbol, _)]) if *symbol == so_far)
    }

    /// The list that stands right before the arm which a side ends.
    pub(super) fn list_before(&self, side: usize) -> Option<NodeId> {
        let before = &self.derivations.sides[side].parts[..self.chosen(side)?.parts.start];
        match before.iter().rfind(|part| matches!(part, Part::Leaf(..)))? {
            Part::Leaf(Symbol::Rule(rule), node)
                if self.speller.grammar.rules[rule.index()].list =>
            {
                Some(*node)
            }
            _ => None,
        }
    }

    /// The element that the arm which a side ends is the whole of, perhaps through other rules.
    pub(super) fn element_served(&self, side: usize) -> Option<NodeId> {
        if self.shifts(side) || self.divergence.is_some() {
            return None;
        }
        let chosen = self.chosen(side)?;
        let mut subtree = chosen;
        while subtree.leaves == chosen.leaves {
            if let Some(element) = self.speller.element_around(subtree.node) {
                return Some(element);
            }
            subtree = self.parent(side, subtree)?;
        }
        None
    }

    /// In a shift/reduce conflict, what takes the token once the first side has ended its arm.
    pub(super) fn reader_after_end(&self) -> Option<(&Subtree, NodeId)> {
        if self.shifts(1) {
            self.next_reader(0)
        } else {
            None
        }
    }
}

/// Where the innermost use of an arm opens that is still open at the conflict point.
fn start_of_open_use(derivation: &Derivation, arm: ArmId) -> Option<usize> {
    let (last, mut start) = (derivation.last_before_dot()?, None);
    for subtree in derivation.subtrees() {
        if subtree.arm == arm && subtree.parts.start < last && last < subtree.parts.end {
            start = Some(subtree.parts.start);
        }
    }
    start
}

fn departure(derivation: &Derivation) -> Departure {
    for part in &derivation.parts[derivation.dot()..] {
        return match *part {
            Part::Arc(Label::Enter(element)) => Departure::Enters(element),
            Part::Arc(Label::Separate(phrase)) => Departure::Separates(phrase),
            Part::Arc(Label::Exit(phrase)) => Departure::Exits(phrase),
            Part::Open(_, node) | Part::Leaf(_, node) | Part::Empty(_, node) => {
                Departure::Reads(node)
            }
            Part::Close => break,
            Part::Arc(_) | Part::Dot => continue,
        };
    }
    Departure::Stops
}
