//! `EOF` takes no input, so a grammar must not be able to take it for ever.

use super::check::check;
use super::ids::{ArmId, RuleId};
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
    // Only the shape of the empty rule matters, so the rest is copied from any other.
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
    let mut problems = Vec::new();
    for problem in check(&emptied) {
        problems.push(Problem::EndlessEof(match problem {
            Problem::Cycle(arm) | Problem::EmptyListItem(arm) => Place::Arm(arm),
            Problem::EmptyElement(node) => Place::Node(node),
            _ => continue,
        }));
    }
    if problems.is_empty()
        && let Some(arm) = recursion(&emptied, grammar)
    {
        problems.push(Problem::EndlessEof(Place::Arm(arm)));
    }
    problems
}

/// The rules that can match no text.
struct Textless {
    /// Those that can do so if they may take `EOF`.
    with_eof: Bits,
    /// Those that can do so without.
    nullable: Bits,
}

/// An arm through which a rule starts with `EOF` and then with itself.
fn recursion(emptied: &Grammar, written: &Grammar) -> Option<ArmId> {
    let textless = Textless {
        with_eof: nullable_rules(emptied),
        nullable: nullable_rules(written),
    };
    let mut graph = Graph::new(emptied.rules.len());
    // For each arm, the rules that it can start after an `EOF`.
    let mut after_eof = Bits::several(emptied.arms.len());
    for (id, arm) in emptied.arms() {
        leading(&arm.body, &textless, false, &mut |rule, is_after_eof| {
            graph.add_edge(arm.rule.index(), rule);
            if is_after_eof {
                after_eof[id.index()].insert(rule);
            }
        });
    }
    let components = graph.components();
    for (id, arm) in emptied.arms() {
        if after_eof[id.index()]
            .iter()
            .any(|rule| components[rule] == components[arm.rule.index()])
        {
            return Some(id);
        }
    }
    None
}

/// Visits the rules that can start in `expr` with no text taken, each with whether an `EOF` may
/// have come before it. Within a group or a phrase it errs towards saying that one may.
fn leading(
    expr: &Expr,
    textless: &Textless,
    mut after_eof: bool,
    visit: &mut dyn FnMut(usize, bool),
) {
    let mut parts = expr.children();
    match &expr.kind {
        ExprKind::Symbol {
            symbol: Symbol::Rule(rule),
            ..
        } => visit(rule.index(), after_eof),
        ExprKind::Sequence(_) => {
            for part in parts {
                leading(part, textless, after_eof, visit);
                if !is_nullable(part, &textless.with_eof) {
                    break;
                }
                after_eof |= !is_nullable(part, &textless.nullable) || !part.children().is_empty();
            }
            return;
        }
        ExprKind::Phrase(phrase) => {
            if phrase
                .elements
                .iter()
                .any(|element| is_nullable(&element.body, &textless.with_eof))
            {
                after_eof = true;
            } else {
                // The separator comes only after some text.
                parts.truncate(phrase.elements.len());
            }
        }
        _ => {}
    }
    for part in parts {
        leading(part, textless, after_eof, visit);
    }
}

impl Grammar {
    /// Whether some arm has the symbol `EOF`.
    pub fn has_eof(&self) -> bool {
        let has_eof = |arm: &Arm| arm.body.symbols().iter().any(|&symbol| self.is_eof(symbol));
        self.arms.iter().any(has_eof)
    }

    fn is_eof(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Token(token) if self.tokens[token.index()].matcher == Matcher::End)
    }
}
