//! Lowers each rule that an entry leads to, arm by arm.

use std::collections::HashSet;

use perm_lr_core::grammar::ids::RuleId;

use super::arms::core_arm;
use super::body::Body;
use super::captures::{Builder, Demand};
use super::context::Context;
use super::gaps;
use super::lists::Lists;
use super::model::{ArmCode, Model, Outcome, Target};
use super::plan::Plan;
use super::resolve::{Instance, Resolver};
use super::scope::{Meaning, Scope};
use super::term::{self, Carrier, Term, TermKind};
use super::ty::Ty;
use crate::diagnostic::{Error, Extent, Lint, Mistake};
use crate::syntax::ast::{self, Function, SymbolKind, plain};

pub fn lower<'a>(context: Context<'a, '_>, reachable: &HashSet<Meaning>) -> Option<Model<'a>> {
    let file = context.file;
    let mut resolver = Resolver::new(context);
    let shared = shared_rules(&resolver.context.scope);
    // Tokens are numbered as they turn up, and errors list them so. Hence the file's order counts.
    for (position, rule) in file.rules.iter().enumerate() {
        let meaning = Meaning::Rule(position);
        // Of these, only the uses can tell which of the core's rules are needed.
        let depends_on_use = rule.is_template()
            || shared.contains(&meaning)
            || resolver.inheriting.contains(&meaning);
        if reachable.contains(&meaning) && !depends_on_use {
            resolver.plain_rule(position);
        }
    }
    let entries = file.entries().map(|(at, _)| resolver.plain_rule(at));
    resolver.context.model.grammar.entries = entries.collect();

    let mut lists = Lists::default();
    while let Some((id, instance)) = resolver.pending.pop_front() {
        for arm in &instance.rule.arms {
            let lowered = lower_arm(&mut resolver, &mut lists, arm, id, &instance);
            resolver.context.diagnostics.keep(lowered)?;
        }
    }
    let mut context = resolver.context;
    lists.finish(&mut context);

    let mut model = context.model;
    model.recovers = file.header.settings.has(Function::Recover);
    if context.unsound || model.grammar.entries.is_empty() {
        return None;
    }
    model.grammar.arms = model.arms.iter().map(|arm| core_arm(&model, arm)).collect();
    let split = gaps::split(model, &context.own_gaps, file.header.name.span());
    context.diagnostics.keep(split)
}

/// The rules whose names stand after a `..`.
fn shared_rules(scope: &Scope<'_>) -> HashSet<Meaning> {
    let mut meanings = HashSet::new();
    for rule in &scope.file.rules {
        for arm in &rule.arms {
            arm.body.walk(&mut |symbol| {
                if let SymbolKind::Shared(shared) = &symbol.kind
                    && let SymbolKind::Name(name, _) = &shared.kind
                {
                    meanings.extend(scope.get(rule.unit, &plain(name)));
                }
            });
        }
    }
    meanings
}

/// Adds an arm to the model. An error ends all lowering; other mistakes are recorded.
fn lower_arm<'a>(
    resolver: &mut Resolver<'a, '_>,
    lists: &mut Lists,
    arm: &'a ast::Arm,
    id: RuleId,
    instance: &Instance<'a>,
) -> Result<(), Error> {
    let extent = arm.body.extent;
    let action = arm.action.as_ref().filter(|_| !arm.malformed);
    let size = action.map_or(0, |action| action.size);
    resolver.context.grow(size, extent)?;
    let term = if arm.malformed {
        let number = resolver.context.model.arms.len() + 1;
        resolver.unknown(format!("<unreadable arm {number}>"), extent)
    } else {
        resolver.resolve(&arm.body, instance)?
    };
    let context = &mut resolver.context;
    let mut demand = Demand::default();
    if action.is_none() && instance.ty != Ty::Unit {
        let checked = check_implicit_value(&term, extent, &context.model);
        demand.value = context.diagnostics.keep(checked).map(|()| Target::Result);
    }
    let mut builder = Builder {
        context,
        lists,
        action,
        body: Body::default(),
    };
    let mut lowered = builder.term(&term, demand)?;
    if instance.rule.gives_text && builder.body.symbol(lowered.part).is_some() {
        for capture in &mut lowered.captures {
            capture.plan = Plan::Text(lowered.part);
        }
    }
    let body = builder.body;
    let around = [&instance.rule.annotations, &arm.annotations];
    let outcome = match action {
        Some(action) => Outcome::Action(around, action),
        None => Outcome::Implicit,
    };
    let precedence = arm
        .precedence
        .as_ref()
        .and_then(|level| context.level(level, instance.rule.unit));
    context.add_arm(ArmCode {
        precedence,
        order_is_allowed: ast::is_allowed(Lint::OrderDependent, &around),
        may_need_gap: ast::is_allowed(Lint::NeedsGap, &around),
        written: Some(instance.rule),
        ..ArmCode::new(id, extent, body, lowered, outcome)
    });
    Ok(())
}

/// Checks that an arm without an action has a value for its rule.
fn check_implicit_value(term: &Term<'_>, extent: Extent, model: &Model<'_>) -> Result<(), Error> {
    if let TermKind::Sequence(parts) = &term.kind {
        match term::carrier(parts) {
            Carrier::None => return Err(Mistake::NeedsAction("no token or rule").at(extent)),
            Carrier::Several => {
                return Err(Mistake::NeedsAction("several tokens or rules").at(extent));
            }
            Carrier::One(_) => {}
        }
    }
    term.ty(model)?;
    Ok(())
}
