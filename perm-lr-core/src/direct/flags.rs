//! What the arcs of a framed arm do to its flags, and what they ask of them.

use std::collections::HashMap;

use super::step::{Change, Test};
use crate::collections::bits::Bits;
use crate::grammar::ids::{ArmId, ElementId, NodeId};
use crate::grammar::nfa::{Label, Nfa, written_phrases};
use crate::grammar::{Expr, ExprKind, Grammar, Phrase};

pub(super) struct Flags<'a> {
    grammar: &'a Grammar,
    nfa: &'a Nfa,
    phrases: Vec<&'a Phrase>,
    /// The first flag of each part that has any.
    first: &'a HashMap<NodeId, usize>,
}

/// What is known of a frame's flags after some arcs whose changes are not made yet.
#[derive(Default)]
struct Known {
    set: Bits,
    clear: Bits,
    /// Those that a count may have changed.
    unsure: Bits,
}

impl<'a> Flags<'a> {
    pub(super) fn new(
        grammar: &'a Grammar,
        nfa: &'a Nfa,
        first: &'a HashMap<NodeId, usize>,
    ) -> Flags<'a> {
        let phrases = written_phrases(grammar);
        Flags {
            grammar,
            nfa,
            phrases,
            first,
        }
    }

    /// The change that readies an arm's frame.
    pub(super) fn reset(&self, arm: ArmId) -> Change {
        let flags = self.inside(&self.grammar.arms[arm.index()].body);
        Change::Reset(flags.iter().last().map_or(0, |last| last + 1))
    }

    pub(super) fn body(&self, id: ElementId) -> &'a Expr {
        let phrase = self.nfa.elements[id.index()].phrase.index();
        let first = self.nfa.phrases[phrase].elements[0];
        &self.phrases[phrase].elements[id.index() - first.index()].body
    }

    pub(super) fn changes(&self, label: Label) -> Vec<Change> {
        let mut changes = Vec::new();
        let mut clear = |part: &Expr| {
            let flags = self.inside(part);
            changes.extend((!flags.is_empty()).then_some(Change::Clear(flags)));
        };
        match label {
            Label::Matched(node) => {
                changes.extend(self.first.get(&node).map(|&it| Change::Set(it)))
            }
            Label::Enter(id) => {
                let occurs = self.nfa.elements[id.index()].occurs;
                changes.extend(occurs.counts_at_start().then(|| match occurs.tally() {
                    1 => Change::Set(self.flag(id, 1)),
                    tally => Change::Count(self.flag(id, 1), self.flag(id, tally)),
                }));
            }
            Label::Leave(id) => {
                let occurs = self.nfa.elements[id.index()].occurs;
                if occurs.repeats() {
                    clear(self.body(id));
                }
                changes.extend((!occurs.counts_at_start()).then(|| Change::Set(self.flag(id, 1))));
            }
            Label::Separate(id) => self.phrases[id.index()].separator.iter().for_each(clear),
            _ => {}
        }
        changes
    }

    /// The tests for taking `arcs`, after `earlier` ones whose changes are not made yet. Their
    /// frame is at `depth`, or else not open yet. The inner `None` is for arcs that are surely
    /// closed, and the outer for those that tests cannot decide.
    pub(super) fn tests(
        &self,
        earlier: impl Iterator<Item = Label>,
        arcs: &[Label],
        depth: Option<usize>,
    ) -> Option<Option<Vec<Test>>> {
        let (mut known, mut tests) = (Known::default(), Vec::new());
        earlier.for_each(|label| known.apply(self.changes(label)));
        for &label in arcs {
            if let Some((flags, all)) = self.guard(label) {
                (!flags.intersects(&known.unsure)).then_some(())?;
                let flags = flags.difference(&known.set);
                match depth.filter(|_| !flags.is_empty() && !flags.intersects(&known.clear)) {
                    Some(depth) => tests.push(Test { depth, flags, all }),
                    None if flags.is_empty() == all => {}
                    None => return Some(None),
                }
            }
            known.apply(self.changes(label));
        }
        Some(Some(tests))
    }

    /// The flags that an arc looks at, and whether it needs them all set or else one clear.
    fn guard(&self, label: Label) -> Option<(Bits, bool)> {
        let count = |id: ElementId| self.nfa.elements[id.index()].occurs.count();
        let full = |&id: &ElementId| Some(self.flag(id, count(id).most?));
        match label {
            Label::Enter(id) => Some((Bits::of(full(&id)?), false)),
            Label::Separate(id) => {
                let phrase = Some(&self.nfa.phrases[id.index()]).filter(|it| !it.trailing)?;
                let flags: Option<Bits> = phrase.elements.iter().map(full).collect();
                Some((flags?, false))
            }
            Label::Exit(id) => {
                let elements = self.nfa.phrases[id.index()].elements.iter();
                let required = elements.filter(|&&id| count(id).least > 0);
                let flags = required.map(|&id| self.flag(id, count(id).least));
                Some((flags.collect(), true))
            }
            _ => None,
        }
    }

    /// The flag that is set once an element has come so many times.
    fn flag(&self, id: ElementId, times: usize) -> usize {
        self.first[&self.nfa.elements[id.index()].node] + times - 1
    }

    fn inside(&self, part: &Expr) -> Bits {
        let mut flags = Bits::new();
        part.walk(&mut |expr| {
            if let Some(&flag) = self
                .first
                .get(&expr.node)
                .filter(|_| expr.node != part.node)
            {
                flags.insert(flag);
            }
            if let ExprKind::Phrase(phrase) = &expr.kind {
                for element in &phrase.elements {
                    let first = self.first[&element.body.node];
                    (first..first + element.occurs.tally()).for_each(|it| _ = flags.insert(it));
                }
            }
        });
        flags
    }
}

impl Known {
    fn apply(&mut self, changes: Vec<Change>) {
        for change in changes {
            match change {
                Change::Set(flag) => {
                    self.set.insert(flag);
                    self.clear.remove(flag);
                }
                Change::Count(first, last) => _ = self.unsure.union_with(&(first..=last).collect()),
                Change::Clear(flags) => {
                    self.set = self.set.difference(&flags);
                    self.clear.union_with(&flags);
                }
                Change::Reset(_) => {}
            }
        }
    }
}
