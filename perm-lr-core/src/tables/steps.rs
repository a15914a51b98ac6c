//! What each edge asks of the machine: flags to set or check, and routines to call.

use perm_lr_format::moves::NO_ROUTINE;
use perm_lr_format::phrases::Step;

use super::Encoder;
use super::routine::Routine;
use crate::collections::mapped;
use crate::grammar::ExprKind;
use crate::grammar::ids::{ArmId, EdgeId, ElementId};
use crate::grammar::nfa::Label;

impl Encoder<'_> {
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
        for &label in labels {
            if let Some(known) = self.steps_of.get(&label) {
                steps.extend_from_slice(known);
            } else {
                let new = self.steps_of_arc(arm, label);
                steps.extend_from_slice(&new);
                self.steps_of.insert(label, new);
            }
        }
    }

    /// The step that asks for each of these elements as often as it must come.
    pub(super) fn require(&mut self, elements: &[ElementId]) -> Step {
        let records = mapped(elements, |element| self.elements.minima[element.index()]);
        Step::Require(self.pool.list(&records))
    }

    fn steps_of_arc(&mut self, arm: ArmId, label: Label) -> Vec<Step> {
        let mut steps = Vec::new();
        match label {
            Label::Read(symbol, node) => {
                let store = Routine::Store(arm, node);
                steps.push(if self.grammar.valued(symbol) {
                    Step::StoreValue(self.routines.intern(store))
                } else if self.frames.is_captured(label) {
                    Step::StoreSpan(self.routines.intern(store))
                } else {
                    Step::Pass
                });
                if let Some(flags) = self.elements.ending_at.get(&node) {
                    for &flag in flags {
                        steps.push(Step::Extend(flag));
                    }
                }
            }
            Label::Matched(node) => {
                if let Some(&flag) = self.frames.first_flags.get(&node) {
                    steps.push(Step::Set(flag));
                }
            }
            Label::Enter(element) if self.nfa.occurs(element).counts_at_start() => {
                let record = self.pool.record(self.elements.maxima[element.index()]);
                steps.push(Step::Enter(record));
            }
            Label::Leave(element) => {
                if self.frames.collects(element) {
                    let collect = Routine::Collect(arm, self.frames.body(element).node);
                    steps.push(Step::Collect(self.routines.intern(collect)));
                }
                self.append_clear(label, &mut steps);
                let flag = self.frames.flag(element, 1);
                steps.push(match self.nfa.occurs(element).counts_at_start() {
                    true => Step::Leave(flag),
                    false => Step::Set(flag),
                });
            }
            Label::Separate(phrase) => {
                if self.nfa.is_guarded(label) {
                    let elements = &self.nfa.phrases[phrase.index()].elements;
                    let records = mapped(elements, |element| self.elements.maxima[element.index()]);
                    steps.push(Step::Separate(self.pool.list(&records)));
                }
                self.append_clear(label, &mut steps);
            }
            Label::Exit(phrase) => steps.push(self.require(&self.nfa.lacking(phrase, &[]))),
            Label::Enter(_) | Label::Skip | Label::Abandon(_) | Label::Accept => {}
        }
        steps
    }

    fn append_clear(&mut self, label: Label, steps: &mut Vec<Step>) {
        let flags = self.frames.cleared(label);
        if !flags.is_empty() {
            steps.push(Step::Clear(self.pool.list(&flags.to_vec())));
        }
    }

    /// The edges of the one way through a plain arm, from its start up to and with `last`.
    pub(super) fn way(&self, mut last: Option<EdgeId>) -> Vec<EdgeId> {
        let mut edges = Vec::new();
        while let Some(edge) = last {
            edges.push(edge);
            last = self.items.item(self.items.edge(edge).source).came_by;
        }
        edges.reverse();
        edges
    }

    /// The routine that ends this way through a plain arm.
    pub(super) fn routine(&mut self, arm: ArmId, way: &[EdgeId]) -> usize {
        let written = &self.grammar.arms[arm.index()];
        let mut is_sequence = true;
        written.body.walk(&mut |expr| {
            is_sequence &= matches!(expr.kind, ExprKind::Symbol { .. } | ExprKind::Sequence(_));
        });
        if written.inert && is_sequence {
            return NO_ROUTINE;
        }
        let taken = self.items.taken(way);
        self.routines.intern(Routine::Reduce {
            arm,
            reads: taken.reads,
            matched: taken.matched,
        })
    }
}
