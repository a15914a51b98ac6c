//! `EOF` takes no input, so a grammar must not be able to take it for ever.

use super::check::check;
use super::ids::RuleId;
use super::problem::{Place, Problem};
use super::shape::{is_nullable, nullable_rules};
use super::{Arm, Expr, ExprKind, Grammar, Matcher, Rule, Symbol};
use crate::collections::bits::Bits;
use crate::collections::graph::Graph;

/// The places that could repeat at the end of the input, in a grammar without other faults.
pub(super) fn endless(grammar: &Grammar) -> Vec<Problem> {
    if !grammar.has_eof() {
        return Vec::new();
    }
    // With an empty rule in its place, most of them are faults that have a check already.
    let (mut emptied, nothing) = (grammar.clone(), RuleId::new(grammar.rules.len()));
    for arm in &mut emptied.arms {
        arm.body.walk_mut(&mut |expr| {
            if let ExprKind::Symbol { symbol, .. } = &mut expr.kind
                && grammar.is_eof(*symbol)
            {
                *symbol = Symbol::Rule(nothing);
            }
        });
    }
    let any = &grammar.arms[0];
    let body = Expr {
        kind: ExprKind::Sequence(Vec::new()),
        ..any.body.clone()
    };
    emptied.rules.push(Rule {
        list: false,
        ..grammar.rules[0].clone()
    });
    emptied.arms.push(Arm {
        rule: nothing,
        body,
        ..*any
    });
    let place = |problem| match problem {
        Problem::Cycle(arm) | Problem::EmptyListItem(arm) => Some(Place::Arm(arm)),
        Problem::EmptyElement(node) => Some(Place::Node(node)),
        _ => None,
    };
    let mut places: Vec<Place> = check(&emptied).into_iter().filter_map(place).collect();
    if places.is_empty() {
        places.extend(recursion(&emptied, &nullable_rules(grammar)));
    }
    places.into_iter().map(Problem::EndlessEof).collect()
}

/// An arm through which a rule starts with `EOF` and then with itself.
fn recursion(emptied: &Grammar, truly_nullable: &Bits) -> Option<Place> {
    let nullable = [&nullable_rules(emptied), truly_nullable];
    let (mut graph, mut after_eof) = (Graph::new(emptied.rules.len()), Vec::new());
    for (id, arm) in emptied.arms() {
        leading(&arm.body, nullable, false, &mut |rule, is_after| {
            graph.connect(arm.rule.index(), [rule]);
            after_eof.extend(is_after.then_some((id, arm.rule.index(), rule)));
        });
    }
    let components = graph.components();
    let returning = after_eof
        .iter()
        .find(|it| components[it.1] == components[it.2]);
    returning.map(|it| Place::Arm(it.0))
}

/// Visits the rules that can start in `expr` with no input taken, each with whether an `EOF` may
/// have come before it. The rules that can match nothing are given with `EOF` and without.
fn leading(expr: &Expr, nullable: [&Bits; 2], mut after: bool, visit: &mut dyn FnMut(usize, bool)) {
    if let ExprKind::Symbol {
        symbol: Symbol::Rule(rule),
        ..
    } = expr.kind
    {
        visit(rule.index(), after);
    }
    let is_sequence = matches!(expr.kind, ExprKind::Sequence(_));
    let mut parts = expr.children();
    if let ExprKind::Phrase(phrase) = &expr.kind {
        let may_be_empty = parts[..phrase.elements.len()]
            .iter()
            .any(|it| is_nullable(it, nullable[0]));
        parts.truncate(phrase.elements.len() + usize::from(may_be_empty));
        after |= may_be_empty;
    }
    for part in parts {
        leading(part, nullable, after, visit);
        if is_sequence && !is_nullable(part, nullable[0]) {
            return;
        }
        after |= is_sequence && (!is_nullable(part, nullable[1]) || !part.children().is_empty());
    }
}

impl Grammar {
    /// Whether some arm has the symbol `EOF`.
    pub fn has_eof(&self) -> bool {
        let mut found = false;
        for arm in &self.arms {
            arm.body.walk(&mut |expr| {
                found |=
                    matches!(expr.kind, ExprKind::Symbol { symbol, .. } if self.is_eof(symbol));
            });
        }
        found
    }

    fn is_eof(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Token(token) if self.tokens[token.index()].matcher == Matcher::End)
    }
}
