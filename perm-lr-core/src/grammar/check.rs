//! Faults that show in a grammar's shape. Each would otherwise come back as a conflict that is
//! harder to read, or as a parser that never ends.

use crate::collections::bits::Bits;
use crate::collections::graph::Graph;
use crate::collections::mapped;
use crate::grammar::ids::RuleId;
use crate::grammar::problem::Problem;
use crate::grammar::shape::{self, has_empty_way, is_nullable};
use crate::grammar::{Element, Expr, ExprKind, Grammar, Occurs, Phrase, Symbol};

/// Every such fault.
pub fn check(grammar: &Grammar) -> Vec<Problem> {
    let nullable = shape::nullable_rules(grammar);
    let mut problems = unproductive_rules(grammar);
    for arm in &grammar.arms {
        arm.body
            .walk(&mut |expr| empty_ways(expr, &nullable, &mut problems));
    }
    problems.append(&mut cycles(grammar, &nullable));
    if problems.is_empty() {
        problems = super::eof::endless(grammar);
    }
    problems
}

/// The rules that derive nothing, less those that only depend on another such rule.
fn unproductive_rules(grammar: &Grammar) -> Vec<Problem> {
    let count = grammar.rules.len();
    let unproductive = Bits::range(0..count).difference(&shape::productive_rules(grammar));
    let (named, mut graph) = (shape::rule_graph(grammar), Graph::new(count));
    for rule in unproductive.iter() {
        for &other in named.successors(rule) {
            if unproductive.contains(other) {
                graph.add_edge(rule, other);
            }
        }
    }
    // The causes are the components of that graph from which no edge leads out.
    let (components, mut dependent) = (graph.components(), Bits::new());
    for rule in unproductive.iter() {
        for &other in graph.successors(rule) {
            if components[other] != components[rule] {
                dependent.insert(components[rule]);
            }
        }
    }
    let is_cause = |rule: usize| !dependent.contains(components[rule]) && !grammar.rules[rule].list;
    let mut causes = unproductive.filtered(&is_cause);
    if let (None, Some(any)) = (causes.first(), unproductive.first()) {
        causes.insert(any);
    }
    mapped(causes.iter(), |rule| {
        Problem::DerivesNothing(RuleId::new(rule))
    })
}

/// Adds the ways in which `expr` itself, and not just a part of it, is ambiguous about nothing.
fn empty_ways(expr: &Expr, nullable: &Bits, problems: &mut Vec<Problem>) {
    match &expr.kind {
        ExprKind::Choice(_) | ExprKind::Optional(_) => {
            let mut ways = usize::from(matches!(expr.kind, ExprKind::Optional(_)));
            for part in expr.children() {
                ways += usize::from(has_empty_way(part));
            }
            if ways > 1 {
                problems.push(Problem::EmptyTwice(expr.node));
            }
        }
        ExprKind::Phrase(phrase) => {
            for element in &phrase.elements {
                if is_nullable(&element.body, nullable)
                    && empty_occurrence_is_lost(phrase, element.occurs, nullable)
                {
                    problems.push(Problem::EmptyElement(element.body.node));
                }
            }
        }
        ExprKind::Symbol { .. } | ExprKind::Sequence(_) => {}
    }
}

/// Whether an occurrence that matches nothing leaves no trace of where, or whether, it was.
fn empty_occurrence_is_lost(phrase: &Phrase, occurs: Occurs, nullable: &Bits) -> bool {
    let has_neighbours = phrase.elements.len() > 1 || occurs.repeats();
    !phrase.needs_an_element() || has_neighbours && !is_separated(phrase, nullable)
}

/// Whether some token always stands between two occurrences.
fn is_separated(phrase: &Phrase, nullable: &Bits) -> bool {
    matches!(&phrase.separator, Some(separator) if !is_nullable(separator, nullable))
}

/// One arm of each cycle by which a rule derives just itself.
fn cycles(grammar: &Grammar, nullable: &Bits) -> Vec<Problem> {
    let alone: Vec<Vec<usize>> = mapped(&grammar.arms, |arm| sole_rules(&arm.body, nullable));
    let mut graph = Graph::new(grammar.rules.len());
    for (id, arm) in grammar.arms() {
        for &rule in &alone[id.index()] {
            graph.add_edge(arm.rule.index(), rule);
        }
    }
    let components = graph.components();
    let mut first_arms = vec![None; grammar.rules.len()];
    let mut problems = Vec::new();
    let mut reported = Bits::new();
    for (id, arm) in grammar.arms() {
        let rule = arm.rule.index();
        let first_arm = *first_arms[rule].get_or_insert(id);
        let returns = |&other: &usize| components[other] == components[rule];
        if alone[id.index()].iter().any(returns) && reported.insert(components[rule]) {
            problems.push(match grammar.rules[rule].list && nullable.contains(rule) {
                true => Problem::EmptyListItem(first_arm),
                false => Problem::Cycle(id),
            });
        }
    }
    problems
}

/// The rules that can make up all of `expr`, everything beside them matching nothing.
fn sole_rules(expr: &Expr, nullable: &Bits) -> Vec<usize> {
    let mut parts = expr.children();
    let mut non_nullable: Vec<&Expr> = Vec::new();
    match &expr.kind {
        ExprKind::Symbol { symbol, .. } => {
            return match symbol {
                Symbol::Rule(rule) => vec![rule.index()],
                Symbol::Token(_) => Vec::new(),
            };
        }
        ExprKind::Sequence(all) => {
            for part in all {
                if !is_nullable(part, nullable) {
                    non_nullable.push(part);
                }
            }
        }
        ExprKind::Phrase(phrase) => {
            let separated = is_separated(phrase, nullable);
            parts.truncate(phrase.elements.len());
            for Element { body, occurs, .. } in &phrase.elements {
                if occurs.required() && (separated || !is_nullable(body, nullable)) {
                    non_nullable.resize(non_nullable.len() + occurs.count().least, body);
                }
            }
        }
        ExprKind::Choice(_) | ExprKind::Optional(_) => {}
    }
    // A part can be all of it only if every other part can be empty.
    let candidates: &[&Expr] = match non_nullable.len() {
        0 => &parts,
        1 => &non_nullable,
        _ => &[],
    };
    let mut rules = Vec::new();
    for part in candidates {
        rules.append(&mut sole_rules(part, nullable));
    }
    rules
}
