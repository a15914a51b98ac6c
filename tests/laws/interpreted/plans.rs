//! Computes an arm's value from what it has matched, by the macro's plans.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::take;
use std::ops::Range;

use proc_macro2::TokenTree;

use crate::lower::{ArmCode, Model, Outcome, Part, Plan, Target};
use crate::syntax::ast::Action;
use crate::value::{Log, Span, Value};

/// What an arm, or one occurrence of a repeated element, has matched.
#[derive(Default)]
pub struct Record {
    /// The values of symbols. That of a list is a list of its columns.
    pub values: BTreeMap<Part, Value>,
    /// The branches, options and elements that have come.
    pub matched: BTreeSet<Part>,
    /// The spans of the symbols, in the input's order.
    pub spans: Vec<(Part, Span)>,
    /// Those of each repeated element, by its body.
    occurrences: BTreeMap<Part, Vec<Record>>,
}

impl Record {
    /// Takes out what the parts have matched. The last part is an element's body, whose earlier
    /// occurrences stay.
    pub fn remove(&mut self, parts: Range<Part>) -> Record {
        let mut removed = Record::default();
        for part in parts.clone() {
            let value = self.values.remove_entry(&part);
            removed.values.extend(value);
            if part + 1 < parts.end {
                let occurrences = self.occurrences.remove_entry(&part);
                removed.occurrences.extend(occurrences);
            }
        }
        removed
    }

    /// Ends one occurrence of the repeated element with these parts.
    pub fn collect(&mut self, parts: Range<Part>, matched: BTreeSet<Part>) {
        let body = parts.end - 1;
        let occurrence = Record {
            matched,
            ..self.remove(parts)
        };
        self.occurrences.entry(body).or_default().push(occurrence);
    }
}

/// The rule and the arm that an action tells the log first. A fallback arm tells only the rule.
pub fn told(action: &Action) -> Vec<usize> {
    let call = action
        .code
        .clone()
        .into_iter()
        .find_map(|token| match token {
            TokenTree::Group(arguments) => Some(arguments.stream()),
            _ => None,
        });
    let arguments = call.expect("a call of the log").into_iter().step_by(2);
    let numbers = arguments.take(2).map_while(|token| match token {
        TokenTree::Literal(number) => number.to_string().parse().ok(),
        _ => None,
    });
    numbers.collect()
}

pub fn empty_list(arm: &ArmCode<'_>) -> Value {
    Value::List(vec![Value::List(Vec::new()); arm.captures.len()])
}

fn items(list: &mut Value) -> &mut Vec<Value> {
    match list {
        Value::List(items) => items,
        other => panic!("a list is due, not {other:?}"),
    }
}

/// The end of one arm.
pub struct Ending<'a> {
    pub model: &'a Model<'a>,
    pub span: Span,
    pub has_spans: bool,
    pub log: &'a mut Log,
}

impl Ending<'_> {
    /// Runs the arm's actions. Where its rule has no value, the result is of no use.
    pub fn value(&mut self, arm: &ArmCode<'_>, record: &mut Record) -> Result<Value, String> {
        let plans = arm.captures.iter().map(|capture| &capture.plan);
        let values = self.all(plans, record)?;
        let earlier = match arm.outcome {
            Outcome::Action(_, action) => return self.act(action, &arm.targets(), values),
            Outcome::Implicit | Outcome::FirstItem => None,
            Outcome::NextItem(part) => record.values.remove(&part),
        };
        let mut list = earlier.unwrap_or_else(|| empty_list(arm));
        for (column, value) in items(&mut list).iter_mut().zip(values) {
            items(column).push(value);
        }
        Ok(list)
    }

    fn act(
        &mut self,
        action: &Action,
        targets: &[Target<'_>],
        values: Vec<Value>,
    ) -> Result<Value, String> {
        let (mut bindings, mut span) = (BTreeMap::new(), self.span.clone());
        for (target, value) in targets.iter().zip(values) {
            match (target, value) {
                (Target::Binding(binding), value) => {
                    // By length first, so that `v10` comes after `v9`.
                    let name = binding.name.to_string();
                    bindings.insert((name.len(), name), value);
                }
                (Target::ArmSpan, Value::Token(_, hull)) => span = hull,
                // A token's value has its span already.
                _ => {}
            }
        }
        let (told, span) = (told(action), if self.has_spans { span } else { 0..0 });
        self.log
            .arm(told[0], told[1], span, bindings.into_values().collect())
    }

    fn all<'p>(
        &mut self,
        plans: impl IntoIterator<Item = &'p Plan>,
        record: &mut Record,
    ) -> Result<Vec<Value>, String> {
        plans
            .into_iter()
            .map(|plan| self.plan(plan, record))
            .collect()
    }

    fn maybe(
        &mut self,
        body: Part,
        plan: &Plan,
        record: &mut Record,
    ) -> Result<Option<Value>, String> {
        let is_there = match plan {
            Plan::Text(part) | Plan::Value(part, _) => record.values.contains_key(part),
            _ => record.matched.contains(&body),
        };
        is_there.then(|| self.plan(plan, record)).transpose()
    }

    fn plan(&mut self, plan: &Plan, record: &mut Record) -> Result<Value, String> {
        Ok(match plan {
            Plan::Unit | Plan::Span(_) => Value::Option(None),
            Plan::Text(part) => record.values.get(part).expect("a token is due").clone(),
            Plan::Value(part, _) => record.values.remove(part).expect("a value is due"),
            Plan::Column(part, column, _) => {
                let columns = record.values.get_mut(part).map(items);
                let taken = columns.map(|columns| take(items(&mut columns[*column])));
                Value::List(taken.unwrap_or_default())
            }
            Plan::Hull(parts) => {
                let inside = record.spans.iter().filter(|(part, _)| parts.contains(part));
                let join = |before: Span, after: Span| match before.is_empty() {
                    true => after,
                    false => before.start..after.end,
                };
                let hull = inside.map(|(_, span)| span.clone()).reduce(join);
                Value::Token(String::new(), hull.unwrap_or(self.span.end..self.span.end))
            }
            Plan::Maybe(body, inner) => Value::option(self.maybe(*body, inner, record)?),
            Plan::Each(body, inner) => {
                let occurrences = record.occurrences.get_mut(body).into_iter().flatten();
                let each = occurrences.map(|occurrence| self.plan(inner, occurrence));
                Value::List(each.collect::<Result<_, _>>()?)
            }
            Plan::Choose(choose) => {
                // No two branches bind one name.
                let (branch, plan) = &choose.branches[0];
                Value::option(self.maybe(*branch, plan, record)?)
            }
            Plan::Items(all) => {
                let mut list = self.all(&all.required, record)?;
                for option in self.all(&all.optional, record)? {
                    if let Value::Option(Some(item)) = option {
                        list.push(*item);
                    }
                }
                if let Some(rest) = &all.rest {
                    list.append(items(&mut self.plan(rest, record)?));
                }
                Value::List(list)
            }
            Plan::Tuple(plans) => Value::List(self.all(plans, record)?),
            Plan::Action(number, plans, _) => {
                let (shared, values) = (&self.model.shared[*number], self.all(plans, record)?);
                self.act(shared.action, &shared.targets, values)?
            }
        })
    }
}

/// The tokens whose text some plan of the arm takes.
pub fn texts(arm: &ArmCode<'_>) -> BTreeSet<Part> {
    let mut parts = BTreeSet::new();
    for capture in &arm.captures {
        capture.plan.walk(&mut |plan| {
            if let Plan::Text(part) = plan {
                parts.insert(*part);
            }
        });
    }
    parts
}
