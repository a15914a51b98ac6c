//! Derivations, and all that actions can observe of one: bindings, spans and their own order.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::rc::Rc;

use perm_lr_core::grammar::ids::{ArmId, NodeId};
use perm_lr_core::grammar::{Element, Expr, ExprKind, Grammar, Symbol};

/// One thing that happens on a way through an arm.
#[derive(Clone, Debug, PartialEq)]
pub enum Step<T> {
    Read(NodeId, T),
    /// A branch, the body of an option or an element that cannot repeat has ended.
    Matched(NodeId),
    /// An occurrence of a repeated element has ended.
    Occurred(NodeId),
}

impl<T> Step<T> {
    pub fn ending(element: &Element) -> Step<T> {
        match element.occurs.repeats() {
            true => Step::Occurred(element.body.node),
            false => Step::Matched(element.body.node),
        }
    }

    pub fn with<U>(&self, read: impl FnOnce() -> U) -> Step<U> {
        match *self {
            Step::Read(node, _) => Step::Read(node, read()),
            Step::Matched(node) => Step::Matched(node),
            Step::Occurred(node) => Step::Occurred(node),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Child {
    Token,
    Rule(Rc<Derivation>),
}

#[derive(Debug, PartialEq)]
pub struct Derivation {
    pub arm: ArmId,
    pub steps: Vec<Step<Child>>,
}

/// What an action is given.
#[derive(Clone, Debug, PartialEq)]
pub struct Value {
    pub arm: ArmId,
    pub span: Range<usize>,
    pub record: Record,
}

/// The bindings of an arm, or of one occurrence of a repeated element.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Record {
    pub leaves: BTreeMap<NodeId, (Range<usize>, Option<Value>)>,
    pub matched: BTreeSet<NodeId>,
    pub occurrences: BTreeMap<NodeId, Vec<Record>>,
    /// Whether a leaf was stored twice. Only a parse that goes on to find a duplicate may do that.
    pub overwritten: bool,
}

/// A successful parse.
#[derive(Debug, Default, PartialEq)]
pub struct Outcome {
    pub value: Option<Value>,
    /// The actions that ran, in order.
    pub actions: Vec<(ArmId, Range<usize>)>,
}

/// The part of `expr` with this id.
pub fn find(expr: &Expr, node: NodeId) -> &Expr {
    let mut found = None;
    expr.walk(&mut |part| found = found.or((part.node == node).then_some(part)));
    found.expect("a node of this arm")
}

/// The branches, options and elements in `expr` whose presence decides the shape of a binding.
/// Those inside a repeated element belong to its occurrences.
pub fn telling(expr: &Expr) -> Vec<NodeId> {
    let mut parts = expr.children();
    let mut nodes = Vec::new();
    match &expr.kind {
        ExprKind::Choice(_) | ExprKind::Optional(_) if expr.captures() => {
            nodes.extend(parts.iter().map(|part| part.node));
        }
        ExprKind::Phrase(phrase) => {
            let single = phrase.elements.iter().filter(|it| !it.occurs.repeats());
            parts = single.map(|element| &element.body).collect();
            nodes.extend(parts.iter().filter(|it| it.captures()).map(|it| it.node));
        }
        _ => {}
    }
    nodes.extend(parts.into_iter().flat_map(telling));
    nodes
}

impl Record {
    pub fn store(&mut self, leaf: &Expr, span: Range<usize>, value: Option<Value>) {
        if leaf.captures() {
            let before = self.leaves.insert(leaf.node, (span, value));
            self.overwritten |= before.is_some();
        }
    }

    /// Moves all that lies inside `body` into one more of its occurrences.
    pub fn collect(&mut self, body: &Expr, matched: BTreeSet<NodeId>) {
        let mut inner = Record {
            matched,
            ..Record::default()
        };
        body.walk(&mut |part| {
            inner.leaves.extend(self.leaves.remove_entry(&part.node));
            if part.node != body.node {
                let nested = self.occurrences.remove_entry(&part.node);
                inner.occurrences.extend(nested);
            }
        });
        self.occurrences.entry(body.node).or_default().push(inner);
    }
}

/// Runs the actions of a derivation whose tokens stand at `spans`.
pub fn evaluate(grammar: &Grammar, tree: &Derivation, spans: &[Range<usize>]) -> Outcome {
    let mut evaluation = Evaluation {
        grammar,
        spans,
        read: 0,
        actions: Vec::new(),
    };
    Outcome {
        value: evaluation.value(tree),
        actions: evaluation.actions,
    }
}

struct Evaluation<'a> {
    grammar: &'a Grammar,
    spans: &'a [Range<usize>],
    read: usize,
    actions: Vec<(ArmId, Range<usize>)>,
}

impl Evaluation<'_> {
    fn span_since(&self, first: usize) -> Range<usize> {
        let end = self.spans[..self.read].last().map_or(0, |span| span.end);
        let own = &self.spans[first..self.read];
        own.first().map_or(end, |span| span.start)..end
    }

    fn value(&mut self, tree: &Derivation) -> Option<Value> {
        let arm = &self.grammar.arms[tree.arm.index()];
        let first = self.read;
        let (mut record, mut matched, mut passed) = (Record::default(), BTreeSet::new(), None);
        let take = |matched: &mut BTreeSet<NodeId>, expr| {
            let nodes = telling(expr).into_iter();
            nodes.filter(|node| matched.remove(node)).collect()
        };
        for step in &tree.steps {
            match step {
                Step::Read(node, child) => {
                    let first = self.read;
                    let value = match child {
                        Child::Rule(tree) => self.value(tree),
                        Child::Token => {
                            self.read += 1;
                            None
                        }
                    };
                    match arm.inert {
                        true => passed = passed.or(value),
                        false => {
                            record.store(find(&arm.body, *node), self.span_since(first), value)
                        }
                    }
                }
                Step::Matched(node) => drop(matched.insert(*node)),
                Step::Occurred(node) => {
                    let body = find(&arm.body, *node);
                    if body.captures() {
                        record.collect(body, take(&mut matched, body));
                    }
                }
            }
        }
        if arm.inert {
            return passed;
        }
        record.matched = take(&mut matched, &arm.body);
        let span = self.span_since(first);
        self.actions.push((tree.arm, span.clone()));
        self.grammar
            .valued(Symbol::Rule(arm.rule))
            .then_some(Value {
                arm: tree.arm,
                span,
                record,
            })
    }
}
