//! Turns the terms of an arm into its body, and its bindings into plans.
//!
//! A binding goes down as a *demand* to the symbols that carry its value. It comes back up as a
//! capture, which each option, choice, list and element on the way wraps in its own shape.

use std::collections::{HashMap, HashSet};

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
    /// Without one, bindings capture nothing.
    pub action: Option<&'a Action>,
    pub body: Body,
}

/// A target as a key: its name, or a number that no name has.
fn key(target: Target<'_>) -> String {
    match target {
        Target::Binding(binding) => plain(&binding.name),
        Target::Span(number) | Target::Column(number) => number.to_string(),
        Target::Dropped(number) => format!("-{number}"),
        Target::Result | Target::ArmSpan => String::new(),
    }
}

pub(super) fn wrap(captures: &mut [Capture<'_>], shape: impl Fn(Box<Plan>) -> Plan) {
    for capture in captures {
        capture.plan = shape(Box::new(std::mem::replace(&mut capture.plan, Plan::Unit)));
    }
}

impl<'a> Builder<'a, '_, '_> {
    pub fn term(&mut self, term: &Term<'a>, demand: Demand<'a>) -> Result<Lowered<'a>, Error> {
        let extent = term.extent;
        self.context.grow(1, extent)?;
        match &term.kind {
            TermKind::Symbol(symbol) => {
                let part = self.body.push(Shape::Symbol(*symbol), extent);
                let plan = match self.context.model.ty(*symbol) {
                    ty if self.context.model.grammar.valued(*symbol) => {
                        Plan::Value(part, ty.clone())
                    }
                    Ty::Unit => Plan::Unit,
                    Ty::Text => Plan::Text(part),
                    // A token in place of a mistake.
                    unknown => Plan::Value(part, unknown.clone()),
                };
                let value = demand.value.map(|target| Capture { target, plan });
                let captures = value
                    .into_iter()
                    .chain(self.span(part, demand.span))
                    .collect();
                Ok(Lowered { part, captures })
            }
            TermKind::Sequence(parts) => self.sequence(parts, extent, demand),
            TermKind::Group(branches) if branches.len() == 1 => self.term(&branches[0], demand),
            TermKind::Group(branches) => self.choice(branches, extent, demand),
            TermKind::Optional(inner) => {
                let Lowered { part, mut captures } = self.term(inner, demand)?;
                wrap(&mut captures, |plan| Plan::Maybe(part, plan));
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
                span: action.spans.get(&name).map(|(number, _)| *number),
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
        if let (None, Some(target)) = (carrier, demand.value) {
            let plan = Plan::Unit;
            captures.push(Capture { target, plan });
        }
        captures.extend(self.span(part, own_span));
        self.keep_distinct(&mut captures);
        Ok(Lowered { part, captures })
    }

    pub(super) fn keep_distinct(&mut self, captures: &mut Vec<Capture<'a>>) {
        let mut seen = HashSet::new();
        captures.retain(|capture| {
            let is_first = seen.insert(key(capture.target));
            if let (false, Target::Binding(binding)) = (is_first, capture.target) {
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
        let mut gathered: Vec<(Target<'a>, Vec<(Part, Plan)>)> = Vec::new();
        let mut positions = HashMap::new();
        for term in terms {
            let Lowered { part, captures } = self.term(term, demand)?;
            parts.push(part);
            for Capture { target, plan } in captures {
                let position = *positions.entry(key(target)).or_insert(gathered.len());
                let Some((first, branches)) = gathered.get_mut(position) else {
                    gathered.push((target, vec![(part, plan)]));
                    continue;
                };
                if let Target::Binding(binding) = target {
                    let expected = branches[0].1.ty();
                    let agreed = agree(&self.context.model, &expected, &plan.ty(), term.extent);
                    self.context.diagnostics.keep(agreed);
                    if binding.mutable.is_some() {
                        *first = target;
                    }
                }
                branches.push((part, plan));
            }
        }
        let part = self.body.push(Shape::Choice(parts), extent);
        let capture = |(target, branches): (Target<'a>, Vec<(Part, Plan)>)| Capture {
            target,
            plan: Plan::Choose(Box::new(Choose {
                choice: part,
                total: branches.len() == terms.len(),
                branches,
            })),
        };
        let captures = gathered.into_iter().map(capture).collect();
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
