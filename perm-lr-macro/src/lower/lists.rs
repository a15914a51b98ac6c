//! The rules that stand for lists.
//!
//! All uses of `X+` must share one rule, whatever they bind, or two arms that start alike would be
//! in conflict. So a list's value is a tuple of columns, one for each thing that some use captures.

use std::collections::{HashMap, HashSet};

use perm_lr_core::grammar::ids::RuleId;
use perm_lr_core::grammar::{Grammar, Symbol};

use super::body::{Body, Shape};
use super::context::Context;
use super::model::{ArmCode, Capture, Lowered, Outcome, Target};
use super::plan::{Moved, Part, Plan};
use super::term::Term;
use super::ty::Ty;
use crate::diagnostic::Extent;
use crate::syntax::ast::List;

#[derive(Default)]
pub struct Lists {
    all: Vec<ListRule>,
    /// The positions of the lists with this item and separator. A second one comes only where two
    /// uses move one value into different shapes.
    by_shape: HashMap<(Part, Vec<Shape>), Vec<usize>>,
}

struct ListRule {
    id: RuleId,
    extent: Extent,
    /// The item, and after it any separator.
    body: Body,
    item: Part,
    columns: Vec<Plan>,
    /// The values that the columns take away, and that no further column can have.
    moved: HashSet<Moved>,
}

impl ListRule {
    /// Whether it has this column, or can have it beside the others.
    fn admits(&self, plan: &Plan) -> bool {
        self.columns.contains(plan) || plan.moves().iter().all(|value| !self.moved.contains(value))
    }

    /// The number of the column with this plan, which is added if it is new.
    fn column(&mut self, plan: &Plan) -> usize {
        if let Some(known) = self.columns.iter().position(|column| column == plan) {
            return known;
        }
        self.moved.extend(plan.moves());
        self.columns.push(plan.clone());
        self.columns.len() - 1
    }

    /// Adds the arms `X` and `List separator X`.
    fn add_arms(self, context: &mut Context<'_, '_>) {
        let ListRule {
            id,
            extent,
            mut body,
            item,
            columns,
            ..
        } = self;
        if !columns.is_empty() {
            context.model.rules[id.index()].ty =
                Ty::Columns(columns.iter().map(Plan::ty).collect());
            context.model.grammar.rules[id.index()].valued = true;
        }
        let mut captures = Vec::new();
        for (column, plan) in columns.into_iter().enumerate() {
            let target = Target::Column(column);
            captures.push(Capture { target, plan });
        }

        let first = Body {
            nodes: body.nodes[..=item].to_vec(),
        };
        let lowered = Lowered {
            part: item,
            captures: captures.clone(),
        };
        context.add_arm(ArmCode::new(id, extent, first, lowered, Outcome::FirstItem));

        let last = body.nodes.len() - 1;
        let so_far = body.push(Shape::Symbol(Symbol::Rule(id)), extent);
        let has_separator = last != item;
        let parts = if has_separator {
            vec![so_far, last, item]
        } else {
            vec![so_far, item]
        };
        let part = body.push(Shape::Sequence(parts), extent);
        let lowered = Lowered { part, captures };
        context.add_arm(ArmCode::new(
            id,
            extent,
            body,
            lowered,
            Outcome::NextItem(so_far),
        ));
    }
}

impl Lists {
    /// The rule for one use of a list, and the column for each capture of its item.
    pub fn rule<'a>(
        &mut self,
        context: &mut Context<'a, '_>,
        list: &List<Term<'a>>,
        extent: Extent,
        body: Body,
        item: &Lowered<'a>,
    ) -> (Symbol, Vec<usize>) {
        let plans = || item.captures.iter().map(|capture| &capture.plan);
        let shapes = body.nodes.iter().map(|node| node.shape.clone()).collect();
        let alike = self.by_shape.entry((item.part, shapes)).or_default();
        let all = &self.all;
        let fitting = alike
            .iter()
            .find(|at| plans().all(|plan| all[**at].admits(plan)));
        let position = fitting.copied().unwrap_or(all.len());
        if position == all.len() {
            alike.push(position);
            let id = context.add_rule(name(list, &context.model.grammar), extent.first, Ty::Unit);
            context.model.grammar.rules[id.index()].list = true;
            self.all.push(ListRule {
                id,
                extent,
                body,
                item: item.part,
                columns: Vec::new(),
                moved: HashSet::new(),
            });
        }
        let rule = &mut self.all[position];
        let columns = plans().map(|plan| rule.column(plan)).collect();
        (Symbol::Rule(rule.id), columns)
    }

    /// Adds the arms of each list, now that all its uses are known.
    pub fn finish(self, context: &mut Context<'_, '_>) {
        for list in self.all {
            list.add_arms(context);
        }
    }
}

fn name(list: &List<Term<'_>>, grammar: &Grammar) -> String {
    let item = list.item.operand(grammar);
    match &list.separator {
        Some(separator) => format!("{item}+ % {}", separator.symbol.operand(grammar)),
        None => format!("{item}+"),
    }
}
