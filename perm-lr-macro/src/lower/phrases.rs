//! Lowers a phrase. Shared elements become its own, so the core sees one flat phrase.

use std::mem;

use perm_lr_core::grammar::Occurs;

use super::body::Shape;
use super::captures::{Builder, Demand, wrap};
use super::model::{Capture, Lowered, SharedAction, Target};
use super::plan::{Items, Part, Plan};
use super::term::{Shared, Term, TermKind};
use super::ty::Ty;
use crate::diagnostic::{Error, Extent, Mistake};
use crate::syntax::ast::{Action, Phrase, plain};

/// The elements of a phrase so far, and the numbers of the shared actions that it runs.
#[derive(Default)]
struct Flat {
    elements: Vec<(Part, Occurs)>,
    actions: Vec<usize>,
}

impl<'a> Builder<'a, '_, '_> {
    pub(super) fn phrase(
        &mut self,
        phrase: &Phrase<Term<'a>>,
        extent: Extent,
    ) -> Result<Lowered<'a>, Error> {
        let mut flat = Flat::default();
        let captures = self.elements(&phrase.elements, &mut flat)?;
        let separator = match &phrase.separator {
            Some(separator) => Some(self.separator(&separator.symbol)?),
            None => None,
        };
        let shape = Shape::Phrase {
            elements: flat.elements,
            separator,
            trailing: phrase
                .separator
                .as_ref()
                .is_some_and(|separator| separator.trailing),
            non_empty: phrase.non_empty,
            actions: flat.actions,
        };
        let part = self.body.push(shape, extent);
        Ok(Lowered { part, captures })
    }

    fn elements(&mut self, terms: &[Term<'a>], flat: &mut Flat) -> Result<Vec<Capture<'a>>, Error> {
        let mut captures = Vec::new();
        for element in terms {
            let (term, demand) = match &element.kind {
                TermKind::Bound(binding, inner) => {
                    (&**inner, self.bind(binding, inner, Demand::default()))
                }
                _ => (element, Demand::default()),
            };
            if let TermKind::Shared(shared) = &term.kind {
                captures.extend(self.shared(shared, demand, flat)?);
                continue;
            }
            let (lowered, occurs) = self.element(term, demand)?;
            let node = &mut self.body.nodes[lowered.part];
            node.extent = element.extent;
            node.binding = element.first_binding().map(|binding| plain(&binding.name));
            flat.elements.push((lowered.part, occurs));
            captures.extend(lowered.captures);
        }
        self.keep_distinct(&mut captures);
        Ok(captures)
    }

    /// A suffix that covers the whole element says how often it occurs.
    fn element(
        &mut self,
        term: &Term<'a>,
        demand: Demand<'a>,
    ) -> Result<(Lowered<'a>, Occurs), Error> {
        let (body, occurs, gives_vec) = match &term.kind {
            TermKind::Optional(inner) => (&**inner, Occurs::AtMostOnce, false),
            TermKind::List(list) if list.separator.is_none() => {
                (&list.item, list.count.into(), true)
            }
            _ => (term, Occurs::Once, false),
        };
        let mut lowered = self.term(body, demand)?;
        let part = lowered.part;
        // The part that may be absent, if the element is optional.
        let option = if occurs.required() { None } else { Some(part) };
        wrap(&mut lowered.captures, &|plan| {
            if occurs.repeats() {
                Plan::Each(part, plan)
            } else if gives_vec {
                // `X{1}` and `X{0,1}` do not repeat.
                let mut items = Items::new(plan.ty());
                items.push(option, *plan);
                Plan::Items(Box::new(items))
            } else if option.is_some() {
                Plan::Maybe(part, plan)
            } else {
                *plan
            }
        });
        Ok((lowered, occurs))
    }

    /// Adds a shared rule's elements. Their bindings are for that rule's action alone.
    fn shared(
        &mut self,
        shared: &Shared<'a>,
        demand: Demand<'a>,
        flat: &mut Flat,
    ) -> Result<Vec<Capture<'a>>, Error> {
        let arm = &shared.rule.arms[0];
        let first = self.body.nodes.len();
        let outer_action = mem::replace(&mut self.action, arm.action.as_ref());
        let mut captures = self.elements(&shared.elements, flat)?;
        self.action = outer_action;
        let span = Plan::Hull(first..self.body.nodes.len());

        if let Some(action) = &arm.action {
            if action.has_arm_span {
                captures.push(Capture {
                    target: Target::ArmSpan,
                    plan: span.clone(),
                });
            }
            let number = self.shared_action(shared, action, &captures);
            flat.actions.push(number);
            let inputs = captures.drain(..).map(|capture| capture.plan).collect();
            // The grammar's size has grown since any other value was dropped.
            let dropped = Target::Dropped(self.context.size);
            captures.push(Capture {
                target: demand.value.unwrap_or(dropped),
                plan: Plan::Action(number, inputs, shared.ty.clone()),
            });
        } else {
            let mut plan = Plan::Unit;
            if shared.ty != Ty::Unit {
                let error = Mistake::PhraseValue.at(arm.body.extent);
                self.context.diagnostics.push(error);
                plan = Plan::Value(first, Ty::unknown());
            }
            captures.extend(demand.value.map(|target| Capture { target, plan }));
        }
        captures.extend(demand.span.map(|number| Capture {
            target: Target::Span(number),
            plan: span,
        }));
        Ok(captures)
    }

    /// The number of a shared rule's action, which all uses of one instance have in common.
    fn shared_action(
        &mut self,
        shared: &Shared<'a>,
        action: &'a Action,
        captures: &[Capture<'a>],
    ) -> usize {
        if let Some(&number) = self.context.shared.get(&shared.name) {
            return number;
        }
        let number = self.context.model.shared.len();
        self.context.shared.insert(shared.name.clone(), number);
        self.context.model.shared.push(SharedAction {
            rule: shared.rule,
            action,
            targets: captures.iter().map(|capture| capture.target).collect(),
        });
        number
    }
}
