//! What each edge asks of the driver: flags to set or check, and routines to call.

use std::collections::BTreeMap;

use perm_lr_runtime::layout::{NONE, step};

use crate::collections::bits::Bits;
use crate::grammar::ids::{ArmId, EdgeId, ElementId, ItemId, NodeId, PhraseId};
use crate::grammar::nfa::written_phrases;
use crate::grammar::nfa::{Label, Nfa};
use crate::grammar::{Element, Expr, ExprKind, Grammar, Phrase, Symbol};
use crate::lr::items::Items;
use crate::lr::stepping::Stepping;
use crate::tables::routine::Routine;

/// Values in the order of their first use, each once.
pub(super) struct Numbered<T> {
    pub(super) list: Vec<T>,
    numbers: BTreeMap<T, u32>,
}

impl<T: Ord + Clone> Numbered<T> {
    pub(super) fn new() -> Numbered<T> {
        Numbered {
            list: Vec::new(),
            numbers: BTreeMap::new(),
        }
    }

    pub(super) fn number(&mut self, value: &T) -> u32 {
        if let Some(&number) = self.numbers.get(value) {
            return number;
        }
        self.numbers.insert(value.clone(), self.list.len() as u32);
        self.list.push(value.clone());
        self.list.len() as u32 - 1
    }
}

/// Translates edges, and gathers the routines and masks that they need.
pub(super) struct Steps<'a> {
    grammar: &'a Grammar,
    nfa: &'a Nfa,
    items: &'a Items,
    phrases: Vec<&'a Phrase>,
    captured: Bits,
    /// The flag of each element, branch and option, counted from 0 in each framed arm.
    pub(super) flags: BTreeMap<NodeId, usize>,
    pub(super) routines: Numbered<Routine>,
    pub(super) masks: Numbered<Bits>,
    of_label: BTreeMap<Label, Vec<u32>>,
}

impl<'a> Steps<'a> {
    pub(super) fn new(grammar: &'a Grammar, nfa: &'a Nfa, items: &'a Items) -> Steps<'a> {
        let (mut flags, mut captured) = (BTreeMap::new(), Bits::new());
        for (_, arm) in grammar.arms().filter(|(id, _)| items.framed[id.index()]) {
            let mut count = 0;
            arm.body.walk(&mut |expr| {
                let mut flagged = expr.children();
                match &expr.kind {
                    ExprKind::Phrase(phrase) => flagged.truncate(phrase.elements.len()),
                    ExprKind::Choice(_) | ExprKind::Optional(_) if expr.captures() => {}
                    ExprKind::Symbol { captured: true, .. } => {
                        _ = captured.insert(expr.node.index())
                    }
                    _ => flagged.clear(),
                }
                for part in flagged {
                    flags.insert(part.node, count);
                    count += 1;
                }
            });
        }
        Steps {
            grammar,
            nfa,
            items,
            phrases: written_phrases(grammar),
            captured,
            flags,
            routines: Numbered::new(),
            masks: Numbered::new(),
            of_label: BTreeMap::new(),
        }
    }

    /// The 64-bit words that the widest mask needs.
    pub(super) fn mask_words(&self) -> usize {
        self.flags.values().max().map_or(0, |last| last / 64 + 1)
    }

    /// Whether an action can tell that this arc was taken.
    pub(super) fn is_captured(&self, label: Label) -> bool {
        match label {
            Label::Read(_, node) => self.captured.contains(node.index()),
            Label::Matched(node) => self.flags.contains_key(&node),
            Label::Enter(element) | Label::Leave(element) => self.element(element).body.captures(),
            _ => false,
        }
    }

    fn element(&self, id: ElementId) -> &'a Element {
        let phrase = self.nfa.elements[id.index()].phrase.index();
        let first = self.nfa.phrases[phrase].elements[0];
        &self.phrases[phrase].elements[id.index() - first.index()]
    }

    /// Appends the steps of an edge of a framed arm.
    pub(super) fn append(&mut self, edge: EdgeId, steps: &mut Vec<u32>) {
        let arm = self.items.arm_of(edge);
        for &label in &self.items.edge(edge).labels {
            if let Label::Enter(_) | Label::Accept = label {
                continue;
            }
            if let Some(known) = self.of_label.get(&label) {
                steps.extend_from_slice(known);
                continue;
            }
            let new = self.translate(arm, label);
            steps.extend_from_slice(&new);
            self.of_label.insert(label, new);
        }
    }

    /// The routine and the length of the one way through a plain arm that ends with `edge`.
    pub(super) fn way(&mut self, edge: EdgeId) -> (u32, usize) {
        let came_by = |item: ItemId| self.items.item(item).came_by;
        let edges =
            std::iter::successors(Some(edge), |&edge| came_by(self.items.edge(edge).source));
        let (mut reads, mut matched) = (Vec::new(), Vec::new());
        for label in edges.flat_map(|edge| self.items.edge(edge).labels.iter().rev()) {
            match *label {
                Label::Read(_, node) => reads.push(node),
                Label::Matched(node) => matched.push(node),
                _ => {}
            }
        }
        reads.reverse();
        matched.reverse();
        let (arm, length) = (self.items.arm_of(edge), reads.len());
        let written = &self.grammar.arms[arm.index()];
        let mut straight = true;
        written.body.walk(&mut |expr| {
            straight &= matches!(expr.kind, ExprKind::Symbol { .. } | ExprKind::Sequence(_));
        });
        match written.inert && straight {
            true => (NONE, length),
            false => (
                self.routines.number(&Routine::Reduce {
                    arm,
                    reads,
                    matched,
                }),
                length,
            ),
        }
    }

    fn translate(&mut self, arm: ArmId, label: Label) -> Vec<u32> {
        match label {
            Label::Read(symbol, node) => vec![self.read(arm, symbol, node)],
            Label::Matched(node) => self
                .flags
                .get(&node)
                .map(|&flag| make(step::SET, flag as u32))
                .into_iter()
                .collect(),
            Label::Leave(id) => {
                let graph = &self.nfa.elements[id.index()];
                let element = self.element(id);
                let flag = self.flags[&graph.node] as u32;
                if !graph.occurs.repeats() {
                    let kind = if self.is_masked(graph.phrase) {
                        step::MARK
                    } else {
                        step::SET
                    };
                    return vec![make(kind, flag)];
                }
                let mut steps = Vec::new();
                if element.body.captures() {
                    steps.push(make(
                        step::COLLECT,
                        self.routines.number(&Routine::Collect(arm, graph.node)),
                    ));
                }
                steps.extend(self.clear_inside(&element.body));
                steps.push(make(step::SET, flag));
                steps
            }
            Label::Separate(phrase) => {
                let separator = self.phrases[phrase.index()].separator.as_ref();
                separator
                    .and_then(|separator| self.clear_inside(separator))
                    .into_iter()
                    .collect()
            }
            Label::Exit(phrase) if self.is_masked(phrase) => {
                let elements = self.phrases[phrase.index()].elements.iter();
                let required = elements.filter(|element| element.occurs.required());
                let mask = required
                    .map(|element| self.flags[&element.body.node])
                    .collect();
                self.with_mask(step::REQUIRE, &mask).into_iter().collect()
            }
            _ => Vec::new(),
        }
    }

    fn is_masked(&self, phrase: PhraseId) -> bool {
        self.items.stepping[phrase.index()] == Stepping::Relaxed
    }

    fn read(&mut self, arm: ArmId, symbol: Symbol, node: NodeId) -> u32 {
        let kind = match (
            self.grammar.valued(symbol),
            self.captured.contains(node.index()),
        ) {
            (true, _) => step::STORE_VALUE,
            (false, true) => step::STORE_SPAN,
            (false, false) => return step::PASS,
        };
        make(kind, self.routines.number(&Routine::Store(arm, node)))
    }

    /// Readies a part that repeats for its next occurrence.
    fn clear_inside(&mut self, part: &Expr) -> Option<u32> {
        let mut mask = Bits::new();
        for child in part.children() {
            child.walk(&mut |expr| _ = self.flags.get(&expr.node).map(|&flag| mask.insert(flag)));
        }
        self.with_mask(step::CLEAR, &mask)
    }

    fn with_mask(&mut self, kind: u32, mask: &Bits) -> Option<u32> {
        (!mask.is_empty()).then(|| make(kind, self.masks.number(mask)))
    }
}

fn make(kind: u32, argument: u32) -> u32 {
    argument << step::ARGUMENT | kind
}
