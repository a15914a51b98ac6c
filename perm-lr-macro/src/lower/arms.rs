//! The arms as the core takes them: trees that say which symbols are captured, and no code.

use perm_lr_core::grammar::{Arm, Element, Expr, ExprKind, Phrase, Symbol};
use proc_macro2::{Delimiter, Ident, TokenTree};

use super::body::Shape;
use super::model::{ArmCode, Capture, Model, Outcome, Target};
use super::plan::{Part, Plan};
use super::ty::Ty;
use crate::syntax::ast::Action;

pub fn core_arm(model: &Model<'_>, arm: &ArmCode<'_>) -> Arm {
    Arm {
        rule: arm.rule,
        body: expression(arm, arm.root, &captured(model, arm)),
        precedence: arm.precedence,
        inert: is_inert(model, arm),
    }
}

/// For each part, whether it is a symbol that the outcome needs.
fn captured(model: &Model<'_>, arm: &ArmCode<'_>) -> Vec<bool> {
    let body = &arm.body;
    let mut captured = vec![false; body.nodes.len()];
    if let Outcome::NextItem(list) = arm.outcome {
        captured[list] = model.stacked(arm, list).is_some();
    }
    if model.recovers {
        // `recover` must hear of each symbol that can be broken or made up.
        for (part, captured) in captured.iter_mut().enumerate() {
            *captured |= is_rule(arm, part);
        }
        for part in body.unspanned_starts() {
            captured[part] = true;
        }
    }
    // The options, elements and choices of which a plan asks whether they have matched.
    let mut tested = vec![false; body.nodes.len()];
    for capture in &arm.captures {
        capture.plan.walk(&mut |plan| match plan {
            Plan::Unit | Plan::Items(_) | Plan::Tuple(_) | Plan::Action(..) => {}
            Plan::Text(part) | Plan::Value(part, _) | Plan::Column(part, ..) => {
                captured[*part] = true
            }
            Plan::Span(parts) | Plan::Hull(parts) => captured[parts.clone()].fill(true),
            Plan::Maybe(part, _) | Plan::Each(part, _) => tested[*part] = true,
            Plan::Choose(choose) => tested[choose.choice] = true,
        });
    }
    // The core tells whether a part has matched only if it captures something. Inner parts come
    // first, so that one symbol serves all around it.
    for part in (0..tested.len()).filter(|part| tested[*part]) {
        let leaves = || body.leaves(body.subtree(part));
        if !leaves().any(|leaf| captured[leaf])
            && let Some(first) = leaves().next()
        {
            captured[first] = true;
        }
    }
    captured
}

fn expression(arm: &ArmCode<'_>, part: Part, captured: &[bool]) -> Expr {
    let inner = |part: &Part| expression(arm, *part, captured);
    let node = &arm.body.nodes[part];
    let kind = match &node.shape {
        Shape::Symbol(symbol) => ExprKind::Symbol {
            symbol: *symbol,
            captured: captured[part],
        },
        Shape::Sequence(parts) => ExprKind::Sequence(parts.iter().map(inner).collect()),
        Shape::Choice(branches) => ExprKind::Choice(branches.iter().map(inner).collect()),
        Shape::Optional(body) => ExprKind::Optional(Box::new(inner(body))),
        Shape::Phrase {
            elements,
            separator,
            trailing,
            non_empty,
            ..
        } => {
            let elements = elements.iter().map(|(body, occurs)| Element {
                body: inner(body),
                occurs: *occurs,
                binding: arm.body.nodes[*body].binding.clone(),
            });
            ExprKind::Phrase(Box::new(Phrase {
                elements: elements.collect(),
                separator: separator.as_ref().map(inner),
                trailing: *trailing,
                non_empty: *non_empty,
            }))
        }
    };
    Expr {
        node: arm.node(part),
        kind,
        written: node.written.clone(),
    }
}

/// Whether the value stack is the same before and after the arm's reduction.
fn is_inert(model: &Model<'_>, arm: &ArmCode<'_>) -> bool {
    let ty = &model.rules[arm.rule.index()].ty;
    let parts = 0..arm.body.nodes.len();
    let is_unit_rule = |part: Part| is_rule(arm, part) && model.stacked(arm, part).is_none();
    let has_fallback = arm.written.is_some_and(|rule| rule.fallback.is_some());
    if model.recovers && (has_fallback || parts.clone().any(is_unit_rule)) {
        return false;
    }
    let stacked = parts.filter(|part| model.stacked(arm, *part).is_some());
    match (stacked.count(), &arm.captures[..], &arm.outcome) {
        (0, [], Outcome::Action(_, action)) => *ty == Ty::Unit && is_empty(action),
        (0, [], _) => *ty == Ty::Unit,
        (1, [Capture { target, plan }], outcome) => {
            let is_result = match (target, outcome) {
                (Target::Binding(binding), Outcome::Action(_, action)) => {
                    is_variable(action, &binding.name)
                }
                _ => matches!(target, Target::Result),
            };
            is_result && matches!(plan, Plan::Value(_, value) if value == ty)
        }
        _ => false,
    }
}

fn is_rule(arm: &ArmCode<'_>, part: Part) -> bool {
    matches!(arm.body.symbol(part), Some(Symbol::Rule(_)))
}

fn only_token(action: &Action) -> Option<TokenTree> {
    match action.size {
        1 => action.code.clone().into_iter().next(),
        _ => None,
    }
}

/// Whether an action is just this variable.
fn is_variable(action: &Action, name: &Ident) -> bool {
    matches!(only_token(action), Some(TokenTree::Ident(only)) if only == *name)
}

/// Whether an action is `()` or `{}`.
fn is_empty(action: &Action) -> bool {
    match only_token(action) {
        Some(TokenTree::Group(group)) => group.delimiter() != Delimiter::Bracket,
        _ => false,
    }
}
