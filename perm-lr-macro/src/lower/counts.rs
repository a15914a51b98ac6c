//! Lowers `X*`, `X+` and `X{2,4}` where they are lists, and not whole elements.
//!
//! `X*` is `(X+)?`, and `X+ %% S` is `(X+ % S) S?`. A count is written out, so that it brings no
//! conflict of its own: `X{1,3}` is `X (X X?)?`, and `X{3,}` is `X X X+`.

use super::body::{Body, Shape};
use super::captures::{Builder, Demand};
use super::model::{Capture, Lowered};
use super::plan::{Items, Part, Plan};
use super::term::Term;
use crate::diagnostic::{Error, Extent};
use crate::syntax::ast::List;

/// One item that is written out.
struct WrittenItem<'a> {
    /// Any separator, and the item.
    parts: Vec<Part>,
    captures: Vec<Capture<'a>>,
    /// The body of the option that it stands in, if any.
    option: Option<Part>,
}

impl<'a> Builder<'a, '_, '_> {
    pub(super) fn list(
        &mut self,
        term: &Term<'a>,
        list: &List<Term<'a>>,
        demand: Demand<'a>,
    ) -> Result<Lowered<'a>, Error> {
        let List {
            count, separator, ..
        } = list;
        let extent = term.extent;
        // A list that may be empty is one that may not, inside an option.
        let required = count.least.max(1);
        let mut items = self.write_out(list, count.most.unwrap_or(required), extent, demand)?;

        // Each optional item stands in the option of the one before, so the last is finished first.
        let mut rest = None;
        for item in items[required..].iter_mut().rev() {
            item.parts.extend(rest);
            let body = self.joined(std::mem::take(&mut item.parts), extent);
            item.option = Some(body);
            rest = Some(self.body.push(Shape::Optional(body), extent));
        }
        let mut parts: Vec<Part> = items.iter().flat_map(|item| item.parts.clone()).collect();
        parts.extend(rest);
        if let Some(separator) = separator
            && separator.trailing
        {
            let last = self.term(&separator.symbol, Demand::default())?.part;
            let option = self
                .body
                .push(Shape::Optional(last), separator.symbol.extent);
            parts.push(option);
        }
        let is_one_part = parts.len() == 1;
        let mut part = self.joined(parts, extent);
        if count.least == 0 {
            items[0].option = Some(part);
            part = self.body.push(Shape::Optional(part), extent);
        }
        if !is_one_part || count.least == 0 {
            self.body.nodes[part].written = Some(term.spelling(&self.context.model.grammar));
        }
        let unbounded = items.pop_if(|_| count.most.is_none());
        let captures = gather(&items, unbounded.map(|list| list.captures));
        Ok(Lowered { part, captures })
    }

    /// Lowers `length` items. Without an upper bound, the last is the rule for all further ones.
    fn write_out(
        &mut self,
        list: &List<Term<'a>>,
        length: usize,
        extent: Extent,
        demand: Demand<'a>,
    ) -> Result<Vec<WrittenItem<'a>>, Error> {
        let mut items = Vec::new();
        for index in 0..length {
            let mut parts = Vec::new();
            if let Some(separator) = &list.separator
                && index > 0
            {
                parts.push(self.separator(&separator.symbol)?);
            }
            let Lowered { part, captures } = match list.count.most {
                None if index + 1 == length => self.list_rule(list, extent, demand)?,
                _ => self.term(&list.item, demand)?,
            };
            parts.push(part);
            items.push(WrittenItem {
                parts,
                captures,
                option: None,
            });
        }
        Ok(items)
    }

    /// The sequence of `parts`, or the only one.
    fn joined(&mut self, parts: Vec<Part>, extent: Extent) -> Part {
        match parts[..] {
            [only] => only,
            _ => self.body.push(Shape::Sequence(parts), extent),
        }
    }

    /// The symbol for `X+`, with the list's separator.
    fn list_rule(
        &mut self,
        list: &List<Term<'a>>,
        extent: Extent,
        demand: Demand<'a>,
    ) -> Result<Lowered<'a>, Error> {
        let mut inner = Builder {
            context: self.context,
            lists: self.lists,
            action: self.action,
            body: Body::default(),
        };
        let item = inner.term(&list.item, demand)?;
        if let Some(separator) = &list.separator {
            inner.separator(&separator.symbol)?;
        }
        let item_body = inner.body;
        let (rule, columns) = self
            .lists
            .rule(self.context, list, extent, item_body, &item);

        let part = self.body.push(Shape::Symbol(rule), extent);
        let mut captures = item.captures;
        for (capture, column) in captures.iter_mut().zip(columns) {
            capture.plan = Plan::Column(part, column, capture.plan.ty());
        }
        Ok(Lowered { part, captures })
    }
}

/// Makes one `Vec` of each capture of the items, and of the list rule after them. All have the
/// same captures, in the same order.
fn gather<'a>(items: &[WrittenItem<'a>], rest: Option<Vec<Capture<'a>>>) -> Vec<Capture<'a>> {
    let Some(first) = items.first() else {
        return rest.unwrap_or_default();
    };
    let gathered = |(index, capture): (usize, &Capture<'a>)| {
        let mut all = Items::new(capture.plan.ty());
        for item in items {
            all.push(item.option, item.captures[index].plan.clone());
        }
        all.rest = rest.as_ref().map(|rest| rest[index].plan.clone());
        Capture {
            target: capture.target,
            plan: Plan::Items(Box::new(all)),
        }
    };
    first.captures.iter().enumerate().map(gathered).collect()
}
