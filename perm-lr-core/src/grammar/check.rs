//! Faults that show in a grammar's shape. Each would otherwise come back as a conflict that is
//! harder to read, or as a parser that never ends.

use crate::collections::bits::Bits;
use crate::collections::graph::Graph;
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
    problems.extend(cycles(grammar, &nullable));
    if problems.is_empty() {
        problems = super::eof::endless(grammar);
    }
    problems
}

/// The rules that derive nothing, less those that only depend on another such rule.
fn unproductive_rules(grammar: &Grammar) -> Vec<Problem> {
    let productive = shape::productive_rules(grammar);
    let unproductive = (0..grammar.rules.len())
        .collect::<Bits>()
        .difference(&productive);
    let named = shape::rule_graph(grammar);
    let mut graph = Graph::new(grammar.rules.len());
    for rule in unproductive.iter() {
        let others = named.successors(rule).iter().copied();
        graph.connect(rule, others.filter(|&other| unproductive.contains(other)));
    }
    let components = graph.components();
    let leads_out = |&rule: &usize| {
        let mut others = graph.successors(rule).iter();
        others.any(|&other| components[other] != components[rule])
    };
    let dependent = unproductive.iter().filter(leads_out);
    let dependent: Bits = dependent.map(|rule| components[rule]).collect();
    let is_cause = |&rule: &usize| !dependent.contains(components[rule]);
    let causes = unproductive
        .iter()
        .filter(is_cause)
        .filter(|&rule| !grammar.rules[rule].list);
    let mut rules: Vec<usize> = causes.collect();
    if rules.is_empty() {
        rules.extend(unproductive.iter().next());
    }
    rules
        .into_iter()
        .map(|rule| Problem::DerivesNothing(RuleId::new(rule)))
        .collect()
}

fn empty_ways(expr: &Expr, nullable: &Bits, problems: &mut Vec<Problem>) {
    let twice = match &expr.kind {
        ExprKind::Choice(branches) => branches.iter().filter(|b| has_empty_way(b)).count() > 1,
        ExprKind::Optional(body) => has_empty_way(body),
        ExprKind::Phrase(phrase) => {
            let faulty = phrase.elements.iter().filter(|element| {
                is_nullable(&element.body, nullable)
                    && empty_occurrence_is_lost(phrase, element.occurs, nullable)
            });
            problems.extend(faulty.map(|element| Problem::EmptyElement(element.body.node)));
            false
        }
        ExprKind::Symbol { .. } | ExprKind::Sequence(_) => false,
    };
    if twice {
        problems.push(Problem::EmptyTwice(expr.node));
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
    let alone: Vec<Vec<usize>> = grammar
        .arms
        .iter()
        .map(|arm| sole_rules(&arm.body, nullable))
        .collect();
    let mut graph = Graph::new(grammar.rules.len());
    for (arm, rules) in grammar.arms.iter().zip(&alone) {
        graph.connect(arm.rule.index(), rules.iter().copied());
    }
    let components = graph.components();
    let mut first_arms = vec![None; grammar.rules.len()];
    let mut problems = Vec::new();
    let mut reported = Bits::new();
    for ((id, arm), rules) in grammar.arms().zip(&alone) {
        let rule = arm.rule.index();
        let first_arm = *first_arms[rule].get_or_insert(id);
        let returns = |&other: &usize| components[other] == components[rule];
        if rules.iter().any(returns) && reported.insert(components[rule]) {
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
            non_nullable.extend(all.iter().filter(|p| !is_nullable(p, nullable)))
        }
        ExprKind::Phrase(phrase) => {
            let separated = is_separated(phrase, nullable);
            parts.truncate(phrase.elements.len());
            for Element { body, occurs, .. } in &phrase.elements {
                if occurs.required() && (separated || !is_nullable(body, nullable)) {
                    non_nullable.extend(vec![body; occurs.count().least]);
                }
            }
        }
        ExprKind::Choice(_) | ExprKind::Optional(_) => {}
    }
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
