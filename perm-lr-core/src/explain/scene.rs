//! What an example says about the grammar: which arms, lists and elements are at stake.

use super::causes::{Cause, Choice, Doubt};
use super::example::{Claim, Example, Frame, Part};
use super::spelling::Speller;
use super::text::quote;
use super::walks::Walks;
use crate::grammar::Symbol;
use crate::grammar::ids::{ArmId, ElementId, NodeId, PhraseId};
use crate::grammar::nfa::{GOAL_NODE, Label};
use crate::problem::Place;

/// An example of a cause, ready to be asked about.
pub(super) struct Scene<'a> {
    pub(super) speller: &'a Speller<'a>,
    pub(super) walks: &'a Walks<'a>,
    pub(super) cause: &'a Cause,
    pub(super) doubt: &'a Doubt,
    pub(super) example: Example,
    /// The arm that each reading chooses.
    pub(super) arms: [ArmId; 2],
    pub(super) frames: [Vec<Frame>; 2],
    /// Where the readings are two ways through one use of one arm: what each does first.
    pub(super) parting: Option<[Turn; 2]>,
}

/// What a reading does where two ways through an arm part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Turn {
    Enters(ElementId),
    Separates(PhraseId),
    Exits(PhraseId),
    Reads(NodeId),
    /// It ends an element, an option or the arm.
    Stops,
}

impl<'a> Scene<'a> {
    pub(super) fn new(
        speller: &'a Speller<'a>,
        walks: &'a Walks<'a>,
        cause: &'a Cause,
        doubt: &'a Doubt,
        mut example: Example,
    ) -> Scene<'a> {
        let arms = doubt.arms(walks.items);
        let mut parting = None;
        if arms[0] == arms[1]
            && !matches!(doubt.choice, Choice::Shift(_))
            && example.claim == Claim::Ambiguous
        {
            let frames = example.readings.each_ref().map(|reading| reading.frames());
            let shared = example.shared();
            let starts = [0, 1].map(|side| {
                let last = example.readings[side].last_before_doubt()?;
                let around = frames[side]
                    .iter()
                    .rfind(|it| it.arm == arms[0] && it.parts.start < last && last < it.parts.end);
                around
                    .map(|frame| frame.parts.start)
                    .filter(|&start| start < shared)
            });
            if starts[0].is_some() && starts[0] == starts[1] {
                example.mark_parting();
                parting = Some(
                    example
                        .readings
                        .each_ref()
                        .map(|it| turn(&it.parts[it.doubt()..])),
                );
            }
        }
        Scene {
            speller,
            walks,
            cause,
            doubt,
            frames: example.readings.each_ref().map(|reading| reading.frames()),
            example,
            arms,
            parting,
        }
    }

    pub(super) fn is_ambiguous(&self) -> bool {
        self.example.claim == Claim::Ambiguous
    }

    /// Whether this side shifts, where the other ends an arm.
    pub(super) fn shifts(&self, side: usize) -> bool {
        side == 1 && matches!(self.doubt.choice, Choice::Shift(_))
    }

    /// The use of the arm that a side chooses.
    pub(super) fn chosen(&self, side: usize) -> Option<&Frame> {
        let reading = &self.example.readings[side];
        let at = match self.shifts(side) {
            true => self.next_leaf(side)?,
            false => reading.last_before_doubt()?,
        };
        let began = |frame: &Frame| !self.shifts(side) || frame.parts.start < reading.doubt();
        let mut around = self.frames[side]
            .iter()
            .filter(|it| it.arm == self.arms[side] && it.parts.contains(&at));
        around
            .clone()
            .rfind(|frame| began(frame))
            .or_else(|| around.next())
    }

    /// The position of the first symbol after the point of doubt, among a side's parts.
    fn next_leaf(&self, side: usize) -> Option<usize> {
        let reading = &self.example.readings[side];
        (reading.doubt()..reading.parts.len())
            .find(|&at| matches!(reading.parts[at], Part::Leaf(..)))
    }

    /// The arm under way that takes what comes after the point of doubt, and the node that does.
    pub(super) fn taker(&self, side: usize) -> Option<(&Frame, NodeId)> {
        let reading = &self.example.readings[side];
        let (at, doubt) = (self.next_leaf(side)?, reading.doubt());
        let Part::Leaf(_, mut node) = reading.parts[at] else {
            return None;
        };
        for frame in self.frames[side]
            .iter()
            .rev()
            .filter(|it| it.parts.contains(&at))
        {
            if frame.parts.start < doubt {
                return Some((frame, node));
            }
            node = frame.node;
        }
        None
    }

    /// For a use of a list's arm, the place where the user wrote that list.
    pub(super) fn list_node<'f>(&'f self, side: usize, frame: &'f Frame) -> Option<NodeId> {
        let rule = self.speller.rule_of(frame.arm);
        let outer = |frame: &&'f Frame| {
            let parent = &self.frames[side][frame.parent?];
            (self.speller.rule_of(parent.arm) == rule).then_some(parent)
        };
        let whole = std::iter::successors(Some(frame), outer).last()?;
        (self.speller.is_list(frame.arm) && whole.node != GOAL_NODE).then_some(whole.node)
    }

    /// The name of a frame's rule; a list's as it is written there.
    pub(super) fn name(&self, side: usize, frame: &Frame) -> String {
        self.speller
            .name(self.speller.rule_of(frame.arm), self.list_node(side, frame))
    }

    /// The rule of the arm that a side chooses, quoted.
    pub(super) fn rule(&self, side: usize) -> String {
        let named = self.chosen(side).map(|frame| self.name(side, frame));
        quote(&named.unwrap_or_else(|| self.speller.rule_name(self.arms[side])))
    }

    /// Where a side's choice is written: its element, its list or its arm.
    pub(super) fn place(&self, side: usize) -> Place {
        let (nfa, arm) = (self.speller.nfa, self.arms[side]);
        let node = match (self.parting.map(|turns| turns[side]), self.doubt.choice) {
            (Some(Turn::Enters(element)), _) => Some(nfa.elements[element.index()].node),
            (Some(Turn::Reads(node)), _) => Some(node),
            (Some(Turn::Exits(_)), _) => self.taker(side).map(|(_, node)| node),
            (None, Choice::Shift(origin)) if side == 1 => {
                self.element_node(self.walks.node(origin))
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

    /// Whether a use of a list's arm holds just the list so far at the point of doubt.
    pub(super) fn follows_list(&self, side: usize, frame: &Frame) -> bool {
        let reading = &self.example.readings[side];
        let so_far = Symbol::Rule(self.speller.rule_of(frame.arm));
        matches!(reading.parts.get(frame.parts.start + 1..reading.doubt()), Some([Part::Leaf(symbol, _)]) if *symbol == so_far)
    }

    /// The list that stands right before the arm which a side ends.
    pub(super) fn list_before(&self, side: usize) -> Option<NodeId> {
        let before = &self.example.readings[side].parts[..self.chosen(side)?.parts.start];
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
            .filter(|_| !self.shifts(side) && self.parting.is_none())?;
        let outwards = std::iter::successors(Some(chosen), |frame| {
            Some(&self.frames[side][frame.parent?])
        });
        let mut alike = outwards.take_while(|frame| frame.leaves == chosen.leaves);
        alike.find_map(|frame| self.element_node(frame.node))
    }

    /// The element that takes what follows the arm which the first side ends.
    pub(super) fn element_following(&self) -> Option<NodeId> {
        self.element_node(self.taker(0).filter(|_| self.shifts(1))?.1)
    }
}

fn turn(parts: &[Part]) -> Turn {
    let telling = parts.iter().find_map(|part| match *part {
        Part::Arc(Label::Enter(element)) => Some(Turn::Enters(element)),
        Part::Arc(Label::Separate(phrase)) => Some(Turn::Separates(phrase)),
        Part::Arc(Label::Exit(phrase)) => Some(Turn::Exits(phrase)),
        Part::Open(_, node) | Part::Leaf(_, node) | Part::Empty(_, node) => Some(Turn::Reads(node)),
        Part::Close => Some(Turn::Stops),
        Part::Arc(_) | Part::Doubt => None,
    });
    telling.unwrap_or(Turn::Stops)
}
