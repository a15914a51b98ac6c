//! What each edge asks of the machine: flags to set or check, and routines to call.

use std::collections::HashMap;

use perm_lr_format::List;
use perm_lr_format::moves::NO_ROUTINE;
use perm_lr_format::phrases::{Element, Step};

use super::Encoder;
use super::routine::Routine;
use crate::grammar::ids::{ArmId, EdgeId, ElementId, PhraseId};
use crate::grammar::nfa::{Label, Nfa};
use crate::grammar::{Expr, ExprKind};

/// The routines in the order of their first use, each once.
#[derive(Default)]
pub(super) struct Routines {
    pub(super) list: Vec<Routine>,
    numbers: HashMap<Routine, usize>,
}

impl Routines {
    pub(super) fn number(&mut self, routine: Routine) -> usize {
        *self.numbers.entry(routine).or_insert_with_key(|routine| {
            self.list.push(routine.clone());
            self.list.len() - 1
        })
    }
}

/// Whether a separator can be one too many.
pub(super) fn can_fill_up(nfa: &Nfa, phrase: PhraseId) -> bool {
    let phrase = &nfa.phrases[phrase.index()];
    let is_bounded = |element: &ElementId| nfa.elements[element.index()].occurs.is_bounded();
    !phrase.trailing && phrase.elements.iter().all(is_bounded)
}

/// The elements that a phrase is incomplete without.
pub(super) fn required(nfa: &Nfa, phrase: PhraseId) -> Vec<ElementId> {
    nfa.required(phrase).iter().map(ElementId::new).collect()
}

impl<'a> Encoder<'a> {
    /// Whether an action can tell that this arc was taken.
    pub(super) fn is_captured(&self, label: Label) -> bool {
        match label {
            Label::Read(_, node) => self.frames.captured.contains(node.index()),
            Label::Matched(node) => self.frames.flags.contains_key(&node),
            Label::Enter(element) | Label::Leave(element) => self.body(element).captures(),
            _ => false,
        }
    }

    fn body(&self, id: ElementId) -> &'a Expr {
        let phrase = self.nfa.elements[id.index()].phrase.index();
        let first = self.nfa.phrases[phrase].elements[0];
        &self.phrases[phrase].elements[id.index() - first.index()].body
    }

    /// The steps of some edges. Those of a plain arm have none.
    pub(super) fn steps(&mut self, edges: &[EdgeId]) -> Vec<Step> {
        let (items, mut steps) = (self.items, Vec::new());
        for &edge in edges {
            let arm = items.arm_of(edge);
            if items.framed[arm.index()] {
                self.append_steps(arm, &items.edge(edge).labels, &mut steps);
            }
        }
        steps
    }

    pub(super) fn append_steps(&mut self, arm: ArmId, labels: &[Label], steps: &mut Vec<Step>) {
        for label in labels {
            if !self.steps_of.contains_key(label) {
                let new = self.translate(arm, *label);
                self.steps_of.insert(*label, new);
            }
            steps.extend_from_slice(&self.steps_of[label]);
        }
    }

    pub(super) fn elements(&mut self, ids: &[ElementId]) -> List<Element> {
        let elements = ids.iter().map(|id| self.frames.elements[id.index()]);
        self.pool.list(&elements.collect::<Vec<Element>>())
    }

    /// The step that asks for each of these elements as often as it must come.
    pub(super) fn require(&mut self, ids: &[ElementId]) -> Step {
        let elements = ids.iter().map(|id| self.frames.minima[id.index()]);
        Step::Require(self.pool.list(&elements.collect::<Vec<Element>>()))
    }

    fn translate(&mut self, arm: ArmId, label: Label) -> Vec<Step> {
        let (nfa, mut steps) = (self.nfa, Vec::new());
        let occurs = |element: ElementId| nfa.elements[element.index()].occurs;
        match label {
            Label::Read(symbol, node) => {
                let valued = self.grammar.valued(symbol);
                steps.push(match valued || self.is_captured(label) {
                    false => Step::Pass,
                    true if valued => {
                        Step::StoreValue(self.routines.number(Routine::Store(arm, node)))
                    }
                    true => Step::StoreSpan(self.routines.number(Routine::Store(arm, node))),
                });
                for &flag in self.frames.ending.get(&node).into_iter().flatten() {
                    steps.push(Step::Extend(flag));
                }
            }
            Label::Matched(node) => {
                steps.extend(self.frames.flags.get(&node).copied().map(Step::Set))
            }
            Label::Enter(id) if occurs(id).counts_at_start() => {
                steps.push(Step::Enter(
                    self.pool.record(self.frames.elements[id.index()]),
                ));
            }
            Label::Leave(id) => {
                let body = self.body(id);
                if occurs(id).repeats() && body.captures() {
                    steps.push(Step::Collect(
                        self.routines.number(Routine::Collect(arm, body.node)),
                    ));
                }
                if occurs(id).repeats() {
                    steps.extend(self.clear_inside(body));
                }
                let flag = self.frames.flags[&body.node];
                steps.push(match occurs(id).counts_at_start() {
                    true => Step::Leave(flag),
                    false => Step::Set(flag),
                });
            }
            Label::Separate(phrase) => {
                if can_fill_up(nfa, phrase) {
                    steps.push(Step::Separate(
                        self.elements(&nfa.phrases[phrase.index()].elements),
                    ));
                }
                let separator = self.phrases[phrase.index()].separator.as_ref();
                steps.extend(separator.and_then(|separator| self.clear_inside(separator)));
            }
            Label::Exit(phrase) => steps.push(self.require(&required(nfa, phrase))),
            Label::Enter(_) | Label::Skip | Label::Abandon(_) | Label::Accept => {}
        }
        steps
    }

    /// Readies a part that repeats for its next occurrence.
    fn clear_inside(&mut self, part: &Expr) -> Option<Step> {
        let mut flags: Vec<usize> = Vec::new();
        for child in part.children() {
            child.walk(&mut |expr| flags.extend(self.frames.flags.get(&expr.node)));
        }
        part.walk(&mut |expr| {
            if let ExprKind::Phrase(phrase) = &expr.kind {
                for element in &phrase.elements {
                    let first = self.frames.flags[&element.body.node];
                    flags.extend(first + 1..first + element.occurs.tally());
                }
            }
        });
        (!flags.is_empty()).then(|| Step::Clear(self.pool.list(&flags)))
    }

    /// The edges of the one way through a plain arm up to and with `last`, the last first.
    pub(super) fn way(&self, last: Option<EdgeId>) -> Vec<EdgeId> {
        let before = |&edge: &EdgeId| self.items.item(self.items.edge(edge).source).came_by;
        std::iter::successors(last, before).collect()
    }

    /// The routine that ends this way through a plain arm.
    pub(super) fn routine(&mut self, arm: ArmId, way: &[EdgeId]) -> usize {
        let written = &self.grammar.arms[arm.index()];
        let mut straight = true;
        written.body.walk(&mut |expr| {
            straight &= matches!(expr.kind, ExprKind::Symbol { .. } | ExprKind::Sequence(_));
        });
        if written.inert && straight {
            return NO_ROUTINE;
        }
        let (mut reads, mut matched) = (Vec::new(), Vec::new());
        for &edge in way.iter().rev() {
            for label in &self.items.edge(edge).labels {
                match *label {
                    Label::Read(_, node) => reads.push(node),
                    Label::Matched(node) => matched.push(node),
                    _ => {}
                }
            }
        }
        self.routines.number(Routine::Reduce {
            arm,
            reads,
            matched,
        })
    }
}
