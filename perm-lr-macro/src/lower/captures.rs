//! Turns the terms of an arm into its body, and its bindings into plans.
//!
//! A binding goes down as a *demand* to the symbols that carry its value. It comes back up as a
//! capture, which each option, choice, list and element on the way wraps in its own shape.

use std::collections::{HashMap, HashSet};

use perm_lr_core::grammar::Symbol;

use super::body::{Body, Shape};
use super::context::Context;
use super::lists::Lists;
use super::model::{Capture, Lowered, Target};
use super::plan::{Choose, Part, Plan};
use super::term::{Carrier, Term, TermKind, agree, carrier};
use super::ty::Ty;
use crate::diagnostic::{Error, Extent, Mistake};
use crate::syntax::ast::{Action, Binding, plain};

/// What the bindings further out need of a term.
#[derive(Clone, Copy, Default)]
pub struct Demand<'a> {
    pub value: Option<Target<'a>>,
    /// The number of the binding's `span!` in the action.
    pub span: Option<usize>,
}

/// Lowers the terms of one arm. An error is a limit; other mistakes are recorded.
pub struct Builder<'a, 'd, 'l> {
    pub context: &'l mut Context<'a, 'd>,
    pub lists: &'l mut Lists,
    /// The arm's action. Without one, bindings capture nothing.
    pub action: Option<&'a Action>,
    pub body: Body,
}

/// The captures for one target in the branches of a choice.
struct Gathered<'a> {
    target: Target<'a>,
    branches: Vec<(Part, Plan)>,
}

/// What tells a target from the others of its arm: the name of a binding, or text that is no name.
fn key(target: Target<'_>) -> String {
    match target {
        Target::Binding(binding) => plain(&binding.name),
        Target::Span(number) | Target::Column(number) => number.to_string(),
        Target::Dropped(number) => format!("-{number}"),
        Target::Result | Target::ArmSpan => String::new(),
    }
}

/// Puts each plan inside the `shape` of a construct around it.
pub(super) fn wrap(captures: &mut [Capture<'_>], shape: &dyn Fn(Box<Plan>) -> Plan) {
    for capture in captures {
        capture.plan = shape(Box::new(std::mem::replace(&mut capture.plan, Plan::Unit)));
    }
}

impl<'a> Builder<'a, '_, '_> {
    pub fn term(&mut self, term: &Term<'a>, demand: Demand<'a>) -> Result<Lowered<'a>, Error> {
        let extent = term.extent;
        self.context.grow(1, extent)?;
        match &term.kind {
            TermKind::Symbol(symbol) => Ok(self.symbol(*symbol, extent, demand)),
            TermKind::Sequence(parts) => self.sequence(parts, extent, demand),
            TermKind::Group(branches) if branches.len() == 1 => self.term(&branches[0], demand),
            TermKind::Group(branches) => self.choice(branches, extent, demand),
            TermKind::Optional(inner) => {
                let Lowered { part, mut captures } = self.term(inner, demand)?;
                wrap(&mut captures, &|plan| Plan::Maybe(part, plan));
                let part = self.body.push(Shape::Optional(part), extent);
                Ok(Lowered { part, captures })
            }
            TermKind::List(list) => self.list(term, list, demand),
            TermKind::Phrase(phrase) => self.phrase(phrase, extent),
            TermKind::Shared(_) => unreachable!("`..` stands only before a whole element"),
            TermKind::Bound(binding, inner) => {
                let demand = self.bind(binding, inner, demand);
                self.term(inner, demand)
            }
        }
    }

    fn symbol(&mut self, symbol: Symbol, extent: Extent, demand: Demand<'a>) -> Lowered<'a> {
        let part = self.body.push(Shape::Symbol(symbol), extent);
        let mut captures = Vec::new();
        if let Some(target) = demand.value {
            let model = &self.context.model;
            let plan = match model.ty(symbol) {
                Ty::Unit => Plan::Unit,
                Ty::Text if !model.grammar.valued(symbol) => Plan::Text(part),
                ty => Plan::Value(part, ty.clone()),
            };
            captures.push(Capture { target, plan });
        }
        captures.extend(self.span(part, demand.span));
        Lowered { part, captures }
    }

    /// The demand inside `binding:inner`.
    pub(super) fn bind(
        &mut self,
        binding: &'a Binding,
        inner: &Term<'a>,
        outer: Demand<'a>,
    ) -> Demand<'a> {
        let Some(action) = self.action else {
            return outer;
        };
        let name = plain(&binding.name);
        let checked = match outer.value {
            Some(first) => {
                Err(Mistake::SameValue(key(first), name.clone()).at(binding.name.span()))
            }
            None => inner.ty(&self.context.model),
        };
        match self.context.diagnostics.keep(checked) {
            Some(_) => Demand {
                value: Some(Target::Binding(binding)),
                span: action.spans.number(&name),
            },
            None => Demand::default(),
        }
    }

    /// The capture of all that `part` covers, for the `span!` with this number.
    fn span(&mut self, part: Part, number: Option<usize>) -> Option<Capture<'a>> {
        let number = number?;
        if !self.body.always_reads(part) {
            let extent = self.body.nodes[part].extent;
            self.context
                .diagnostics
                .push(Mistake::SpanOfNothing.at(extent));
        }
        Some(Capture {
            target: Target::Span(number),
            plan: Plan::Span(self.body.subtree(part)),
        })
    }

    fn sequence(
        &mut self,
        terms: &[Term<'a>],
        extent: Extent,
        mut demand: Demand<'a>,
    ) -> Result<Lowered<'a>, Error> {
        let carrier = match carrier(terms) {
            Carrier::One(at) => Some(at),
            _ => None,
        };
        // A span is that of the whole group, unless it has to follow the shape of the value.
        let own_span = demand
            .span
            .take_if(|_| carrier.is_none_or(|at| terms[at].is_scalar()));
        let (mut parts, mut captures) = (Vec::new(), Vec::new());
        for (at, term) in terms.iter().enumerate() {
            let demand = if carrier == Some(at) {
                demand
            } else {
                Demand::default()
            };
            let lowered = self.term(term, demand)?;
            parts.push(lowered.part);
            captures.extend(lowered.captures);
        }
        let part = self.body.push(Shape::Sequence(parts), extent);
        if carrier.is_none()
            && let Some(target) = demand.value
        {
            let plan = Plan::Unit;
            captures.push(Capture { target, plan });
        }
        captures.extend(self.span(part, own_span));
        self.keep_distinct(&mut captures);
        Ok(Lowered { part, captures })
    }

    /// Keeps the first capture for each target. A second one for a binding is a mistake.
    pub(super) fn keep_distinct(&mut self, captures: &mut Vec<Capture<'a>>) {
        let mut seen = HashSet::new();
        captures.retain(|capture| {
            let is_first = seen.insert(key(capture.target));
            if !is_first && let Target::Binding(binding) = capture.target {
                let mistake = Mistake::BoundTwice(plain(&binding.name));
                self.context
                    .diagnostics
                    .push(mistake.at(binding.name.span()));
            }
            is_first
        });
    }

    fn choice(
        &mut self,
        terms: &[Term<'a>],
        extent: Extent,
        demand: Demand<'a>,
    ) -> Result<Lowered<'a>, Error> {
        let mut parts = Vec::new();
        let mut gathered: Vec<Gathered<'a>> = Vec::new();
        let mut positions = HashMap::new();
        for term in terms {
            let Lowered { part, captures } = self.term(term, demand)?;
            parts.push(part);
            for Capture { target, plan } in captures {
                let position = *positions.entry(key(target)).or_insert(gathered.len());
                let Some(earlier) = gathered.get_mut(position) else {
                    let branches = vec![(part, plan)];
                    gathered.push(Gathered { target, branches });
                    continue;
                };
                if let Target::Binding(binding) = target {
                    let (_, first) = &earlier.branches[0];
                    let agreed = agree(&self.context.model, &first.ty(), &plan.ty(), term.extent);
                    self.context.diagnostics.keep(agreed);
                    // The variable is mutable if any branch says so.
                    if binding.mutable.is_some() {
                        earlier.target = target;
                    }
                }
                earlier.branches.push((part, plan));
            }
        }
        let part = self.body.push(Shape::Choice(parts), extent);
        let mut captures = Vec::new();
        for Gathered { target, branches } in gathered {
            let plan = Plan::Choose(Box::new(Choose {
                choice: part,
                total: branches.len() == terms.len(),
                branches,
            }));
            captures.push(Capture { target, plan });
        }
        Ok(Lowered { part, captures })
    }

    /// Lowers a separator, whose value is dropped.
    pub(super) fn separator(&mut self, term: &Term<'a>) -> Result<Part, Error> {
        let lowered = self.term(term, Demand::default())?;
        if !lowered.captures.is_empty() {
            let mistake = Mistake::SharedInSeparator;
            self.context.diagnostics.push(mistake.at(term.extent));
        }
        Ok(lowered.part)
    }
}
