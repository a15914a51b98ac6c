//! Checks a reading against the grammar as it is written, with no automaton.

use std::collections::BTreeSet;

use perm_lr_core::explain::{Derivation, Part};
use perm_lr_core::grammar::ids::{ArmId, NodeId, RuleId};
use perm_lr_core::grammar::nfa::Label;
use perm_lr_core::grammar::{Expr, ExprKind, Grammar, Phrase, Symbol};

use crate::harness::ensure;

/// A child in a derivation: its symbol, and the node of the arm that is said to match it.
type Child = (Symbol, NodeId);

/// The rule that the reading is a derivation from, if it is one.
pub fn root(grammar: &Grammar, reading: &Derivation) -> Result<RuleId, String> {
    let mut open: Vec<(ArmId, Vec<Child>)> = Vec::new();
    let mut roots = Vec::new();
    for &part in &reading.parts {
        let child = match part {
            Part::Open(arm, node) => (Symbol::Rule(grammar.arms[arm.index()].rule), node),
            Part::Leaf(symbol, node) => (symbol, node),
            Part::Empty(rule, node) => {
                ensure!(
                    empty_rules(grammar).contains(&rule),
                    "{rule:?} cannot be empty"
                );
                (Symbol::Rule(rule), node)
            }
            Part::Close => {
                let (arm, children) = open.pop().ok_or("an arm ends that never began")?;
                let ends = ends(&grammar.arms[arm.index()].body, &children, 0);
                ensure!(
                    ends.contains(&children.len()),
                    "{arm:?} does not match {children:?}"
                );
                continue;
            }
            Part::Arc(_) | Part::Dot => continue,
        };
        open.last_mut()
            .map_or(&mut roots, |(_, children)| children)
            .push(child);
        if let Part::Open(arm, _) = part {
            open.push((arm, Vec::new()));
        }
    }
    match roots[..] {
        [(Symbol::Rule(rule), _)] if open.is_empty() => Ok(rule),
        _ => Err(format!("not one tree: {roots:?}")),
    }
}

/// The tree of a reading, with its occurrences of elements. Equal parses have equal ones.
pub fn tree(reading: &Derivation) -> Vec<Part> {
    let counts = |part: &Part| match part {
        Part::Arc(label) => matches!(label, Label::Enter(_)),
        part => *part != Part::Dot,
    };
    reading.parts.iter().copied().filter(counts).collect()
}

/// Where a match of `expr` that starts at `from` can end.
fn ends(expr: &Expr, children: &[Child], from: usize) -> BTreeSet<usize> {
    match &expr.kind {
        ExprKind::Symbol { symbol, .. } => {
            let fits = children.get(from) == Some(&(*symbol, expr.node));
            fits.then_some(from + 1).into_iter().collect()
        }
        ExprKind::Sequence(parts) => parts.iter().fold(BTreeSet::from([from]), |starts, part| {
            starts
                .into_iter()
                .flat_map(|start| ends(part, children, start))
                .collect()
        }),
        ExprKind::Choice(branches) => branches
            .iter()
            .flat_map(|it| ends(it, children, from))
            .collect(),
        ExprKind::Optional(body) => ends(body, children, from)
            .into_iter()
            .chain([from])
            .collect(),
        ExprKind::Phrase(phrase) => phrase_ends(phrase, children, from),
    }
}

fn phrase_ends(phrase: &Phrase, children: &[Child], from: usize) -> BTreeSet<usize> {
    let (mut found, mut visited) = (BTreeSet::new(), BTreeSet::new());
    let mut pending = vec![(from, BTreeSet::new())];
    while let Some((at, seen)) = pending.pop() {
        if !visited.insert((at, seen.clone())) {
            continue;
        }
        let starts = match &phrase.separator {
            Some(separator) if !seen.is_empty() => ends(separator, children, at),
            _ => BTreeSet::from([at]),
        };
        let elements = || phrase.elements.iter().enumerate();
        let complete = elements().all(|(index, it)| !it.occurs.required() || seen.contains(&index));
        if complete && !(phrase.non_empty && seen.is_empty()) {
            found.insert(at);
            found.extend(starts.iter().filter(|_| phrase.trailing));
        }
        for (index, element) in
            elements().filter(|(index, it)| it.occurs.repeats() || !seen.contains(index))
        {
            for end in starts
                .iter()
                .flat_map(|&start| ends(&element.body, children, start))
            {
                pending.push((end, seen.iter().copied().chain([index]).collect()));
            }
        }
    }
    found
}

fn empty_rules(grammar: &Grammar) -> BTreeSet<RuleId> {
    let mut empty = BTreeSet::new();
    for _ in &grammar.rules {
        let arms = grammar
            .arms
            .iter()
            .filter(|arm| can_be_empty(&arm.body, &empty));
        empty = arms.map(|arm| arm.rule).collect();
    }
    empty
}

fn can_be_empty(expr: &Expr, rules: &BTreeSet<RuleId>) -> bool {
    let can = |part: &Expr| can_be_empty(part, rules);
    match &expr.kind {
        ExprKind::Symbol { symbol, .. } => {
            matches!(symbol, Symbol::Rule(rule) if rules.contains(rule))
        }
        ExprKind::Sequence(parts) => parts.iter().all(can),
        ExprKind::Choice(branches) => branches.iter().any(can),
        ExprKind::Optional(_) => true,
        ExprKind::Phrase(phrase) => {
            let required = || phrase.elements.iter().filter(|it| it.occurs.required());
            required().all(|it| can(&it.body))
                && (required().count() < 2 || phrase.separator.iter().all(can))
                && (!phrase.non_empty || phrase.elements.iter().any(|it| can(&it.body)))
        }
    }
}
