//! The actions that no parser runs, with the types of their bindings.
//!
//! An editor can work only on code that is in the expansion, and while a grammar is being written
//! it mostly has a mistake or an unused rule. So this pass takes any grammar, and reports nothing.

use super::body::Body;
use super::captures::{Builder, Demand};
use super::context::Context;
use super::lists::Lists;
use super::model::{Capture, Target};
use super::resolve::{Instance, Resolver};
use super::scope::{Meaning, Scope};
use super::ty::Ty;
use crate::diagnostic::{Diagnostics, Error};
use crate::syntax::ast::{Action, Arm, File, ROOT, Rule};

pub struct TypedAction<'a> {
    pub rule: &'a Rule,
    pub arm: &'a Arm,
    pub action: &'a Action,
    pub ty: Ty,
    pub captures: Vec<Capture<'a>>,
    /// Whether a parser would run it with just these types, so that rustc's errors in it are true.
    pub is_exact: bool,
}

/// The actions of the unused rules, or with `also_used` those of all rules. A template's come once,
/// with the types of its first instance.
pub fn typed_actions(file: &File, also_used: bool) -> Vec<TypedAction<'_>> {
    let mut unreported = Diagnostics::default();
    let scope = Scope::new(file, &mut unreported);
    let reachable = scope.reachable();
    let is_used = |position| reachable.contains(&Meaning::Rule(position));
    let positions = 0..file.rules.len();
    let mut wanted: Vec<bool> = positions
        .map(|at| file.rules[at].unit == ROOT && (also_used || !is_used(at)))
        .collect();
    if !wanted.contains(&true) {
        return Vec::new();
    }
    let mut context = Context::new(file, scope, &mut unreported);
    // An unused rule may have any token.
    context.declare_tokens(&(0..file.tokens.len()).map(Meaning::Token).collect());
    let mut resolver = Resolver::new(context);
    for (position, rule) in file.rules.iter().enumerate() {
        if wanted[position] && !rule.is_template() {
            resolver.plain_rule(position);
        }
    }

    let mut actions = Vec::new();
    // A limit ends the search, but what has been found is still of use.
    let mut search = || -> Result<(), Error> {
        let mut lists = Lists::default();
        let mut positions = 0..file.rules.len();
        loop {
            while let Some((_, instance)) = resolver.pending.pop_front() {
                if std::mem::take(&mut wanted[instance.position]) {
                    let is_used = is_used(instance.position);
                    add_rule(&mut resolver, &mut lists, &instance, is_used, &mut actions)?;
                }
            }
            // Only templates without an instance are left.
            match positions.find(|at| wanted[*at]) {
                Some(position) => resolver.unapplied(position)?,
                None => return Ok(()),
            };
        }
    };
    _ = search();
    actions
}

fn add_rule<'a>(
    resolver: &mut Resolver<'a, '_>,
    lists: &mut Lists,
    instance: &Instance<'a>,
    is_used: bool,
    actions: &mut Vec<TypedAction<'a>>,
) -> Result<(), Error> {
    let (file, rule) = (resolver.context.file, instance.rule);
    for arm in rule.arms.iter().chain(&rule.fallback) {
        *resolver.context.diagnostics = Diagnostics::default();
        let term = resolver.resolve(&arm.body, instance)?;
        let Some(action) = &arm.action else {
            continue;
        };
        let mut builder = Builder {
            context: &mut resolver.context,
            lists,
            action: Some(action),
            body: Body::default(),
        };
        let captures = builder.term(&term, Demand::default())?.captures;
        let ty = instance.ty.clone();
        let spans = captures
            .iter()
            .filter(|capture| matches!(capture.target, Target::Span(_)));
        let is_exact = is_used
            && !(file.incomplete || file.header.malformed || arm.malformed)
            && resolver.context.diagnostics.is_clean()
            && spans.count() == action.spans.mentions.len()
            && ty.is_known()
            && captures.iter().all(|capture| capture.plan.ty().is_known());
        actions.push(TypedAction {
            rule,
            arm,
            action,
            ty,
            captures,
            is_exact,
        });
    }
    Ok(())
}
