//! What each binding must hold, given the reference's value: an `Option` for each `?` or choice
//! around it, and a `Vec` for each list or repeated element.

use perm_lr_core::grammar::{Expr, ExprKind, Grammar, Occurs, Symbol};

use crate::reference::tree::{Record, Value};

/// What `Log::arm` makes of this value's arm, span and bindings.
pub fn shown(grammar: &Grammar, text: &str, value: &Value) -> String {
    let body = &grammar.arms[value.arm.index()].body;
    let bindings = Shapes { grammar, text }.of(body, &value.record);
    format!(
        "#{}@{:?}[{}]",
        value.arm.index(),
        value.span,
        bindings.join(", ")
    )
}

struct Shapes<'a> {
    grammar: &'a Grammar,
    text: &'a str,
}

impl Shapes<'_> {
    /// The value and then the span of each binding in `expr`, as `Debug` prints them.
    fn of(&self, expr: &Expr, record: &Record) -> Vec<String> {
        let parts = expr.children().into_iter();
        match &expr.kind {
            _ if !expr.captures() => Vec::new(),
            ExprKind::Symbol { .. } => match &record.leaves[&expr.node] {
                (span, None) => vec![
                    format!("{:?}", &self.text[span.clone()]),
                    format!("{span:?}"),
                ],
                (_, Some(list)) if self.list_item(expr).is_some() => {
                    self.listed(expr, self.items(list))
                }
                (span, Some(value)) => {
                    vec![shown(self.grammar, self.text, value), format!("{span:?}")]
                }
            },
            ExprKind::Sequence(_) => parts.flat_map(|part| self.of(part, record)).collect(),
            // This is `X*`, which yields an empty list where it is absent.
            ExprKind::Optional(list) if expr.written.is_some() => {
                match record.matched.contains(&list.node) {
                    true => self.of(list, record),
                    false => self.listed(list, Vec::new()),
                }
            }
            // This is a list with a count, as a choice among its lengths.
            ExprKind::Choice(lengths) if expr.written.is_some() => {
                let way = lengths.iter().find(|it| record.matched.contains(&it.node));
                let mut items = Vec::new();
                for part in way
                    .unwrap()
                    .children()
                    .into_iter()
                    .filter(|it| it.captures())
                {
                    match self.endless_rest(part) {
                        Some(rest) => {
                            items.extend(self.items(record.leaves[&rest.node].1.as_ref().unwrap()))
                        }
                        None => items.push(self.of(part, record)),
                    }
                }
                self.listed(expr, items)
            }
            ExprKind::Optional(_) | ExprKind::Choice(_) => {
                parts.flat_map(|part| self.optional(part, record)).collect()
            }
            ExprKind::Phrase(phrase) => {
                let elements = phrase.elements.iter().map(|it| (&it.body, it.occurs));
                let each = elements.flat_map(|(body, occurs)| match occurs {
                    Occurs::Once => self.of(body, record),
                    Occurs::AtMostOnce => self.optional(body, record),
                    Occurs::Any | Occurs::AtLeastOnce | Occurs::Counted(_) => {
                        let occurrences = record.occurrences.get(&body.node).into_iter().flatten();
                        self.listed(body, occurrences.map(|it| self.of(body, it)).collect())
                    }
                });
                each.collect()
            }
        }
    }

    fn optional(&self, part: &Expr, record: &Record) -> Vec<String> {
        if !record.matched.contains(&part.node) {
            return vec!["None".to_owned(); self.width(part)];
        }
        let present = self.of(part, record).into_iter();
        present.map(|it| format!("Some({it})")).collect()
    }

    /// From the bindings of each occurrence of `part` to a list for each binding.
    fn listed(&self, part: &Expr, occurrences: Vec<Vec<String>>) -> Vec<String> {
        let list = |index: usize| {
            let items: Vec<&str> = occurrences.iter().map(|it| it[index].as_str()).collect();
            format!("[{}]", items.join(", "))
        };
        (0..self.width(part)).map(list).collect()
    }

    /// The bindings of each item of a list. Its arms end in the item, and one starts with the rest.
    fn items(&self, list: &Value) -> Vec<Vec<String>> {
        let parts = self.grammar.arms[list.arm.index()].body.children();
        let mut items = match parts[..] {
            [earlier, _, ..] => self.items(list.record.leaves[&earlier.node].1.as_ref().unwrap()),
            _ => Vec::new(),
        };
        items.push(self.of(parts[parts.len() - 1], &list.record));
        items
    }

    /// The list rule in a part of a way through a count, unless the part is a single item.
    fn endless_rest<'e>(&self, part: &'e Expr) -> Option<&'e Expr> {
        match &part.kind {
            ExprKind::Sequence(parts) if parts.len() == 1 => None,
            ExprKind::Sequence(parts) => parts.first(),
            _ => Some(part),
        }
    }

    /// If `expr` names a list's rule, that list's item.
    fn list_item(&self, expr: &Expr) -> Option<&Expr> {
        let ExprKind::Symbol { symbol, .. } = expr.kind else {
            return None;
        };
        let mut arms = self.grammar.arms.iter();
        let first = arms.find(|arm| Symbol::Rule(arm.rule) == symbol)?;
        self.grammar.rules[first.rule.index()]
            .list
            .then_some(&first.body)
    }

    /// How many values and spans `expr` binds.
    fn width(&self, expr: &Expr) -> usize {
        match (self.list_item(expr), &expr.kind) {
            (Some(item), _) => self.width(item),
            (None, ExprKind::Symbol { captured, .. }) => 2 * usize::from(*captured),
            (None, ExprKind::Choice(lengths)) if expr.written.is_some() => {
                self.width(lengths[lengths.len() - 1].children()[0])
            }
            _ => expr.children().into_iter().map(|it| self.width(it)).sum(),
        }
    }
}
