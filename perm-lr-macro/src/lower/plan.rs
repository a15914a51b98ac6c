//! How to compute a binding from what an arm has matched.
//!
//! A plan follows the path from the arm down to the symbols that carry the value, and keeps only
//! the steps that change the value's shape. It does not care whether the arm is plain or framed.

use std::ops::Range;

use super::ty::Ty;

/// A part of an arm, by its position in the arm's `Body`.
pub type Part = usize;

#[derive(Clone, PartialEq, Eq)]
pub enum Plan {
    Unit,
    /// The text of a token.
    Text(Part),
    /// The value of a symbol, moved.
    Value(Part, Ty),
    /// One column of a list, moved; empty if the list is absent. The type is that of an item.
    Column(Part, usize, Ty),
    /// What the symbols among these parts cover. At least one of them is read.
    Span(Range<Part>),
    /// `Some` if this body of an option or of an element has matched.
    Maybe(Part, Box<Plan>),
    /// One item for each occurrence of the repeated element with this body.
    Each(Part, Box<Plan>),
    /// The plan of the branch that has matched.
    Choose(Box<Choose>),
    /// What the symbols among these parts cover. If none is read, it is empty.
    Hull(Range<Part>),
    /// The items of a list with a count.
    Items(Box<Items>),
    Tuple(Vec<Plan>),
    /// The value of the shared rule's action with this number, given the values that it needs.
    Action(usize, Vec<Plan>, Ty),
}

#[derive(Clone, PartialEq, Eq)]
pub struct Choose {
    pub choice: Part,
    pub branches: Vec<(Part, Plan)>,
    /// Whether every branch is there. Otherwise the value is an `Option`.
    pub total: bool,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Items {
    /// The type of one item.
    pub ty: Ty,
    pub required: Vec<Plan>,
    /// The items past the lower bound. Each plan gives an `Option`.
    pub optional: Vec<Plan>,
    /// The `Vec` of all further items, where there is no upper bound.
    pub rest: Option<Plan>,
}

/// A value that only one plan can have.
#[derive(PartialEq, Eq, Hash)]
pub enum Moved {
    Symbol(Part),
    Column(Part, usize),
}

impl Items {
    pub fn new(ty: Ty) -> Items {
        Items {
            ty,
            required: Vec::new(),
            optional: Vec::new(),
            rest: None,
        }
    }

    /// Adds an item, which may stand in the body of an option.
    pub fn push(&mut self, option: Option<Part>, plan: Plan) {
        match option {
            Some(body) => self.optional.push(Plan::Maybe(body, Box::new(plan))),
            None => self.required.push(plan),
        }
    }

    fn plans(&self) -> impl Iterator<Item = &Plan> {
        self.required.iter().chain(&self.optional).chain(&self.rest)
    }
}

impl Plan {
    pub fn ty(&self) -> Ty {
        match self {
            Plan::Unit => Ty::Unit,
            Plan::Text(_) => Ty::Text,
            Plan::Value(_, ty) | Plan::Action(_, _, ty) => ty.clone(),
            Plan::Column(_, _, item) => Ty::Vec(Box::new(item.clone())),
            Plan::Span(_) | Plan::Hull(_) => Ty::Span,
            Plan::Items(items) => Ty::Vec(Box::new(items.ty.clone())),
            Plan::Tuple(plans) => Ty::Tuple(plans.iter().map(Plan::ty).collect()),
            Plan::Maybe(_, inner) => Ty::Option(Box::new(inner.ty())),
            Plan::Each(_, inner) => Ty::Vec(Box::new(inner.ty())),
            Plan::Choose(choose) if choose.total => choose.branches[0].1.ty(),
            Plan::Choose(choose) => Ty::Option(Box::new(choose.branches[0].1.ty())),
        }
    }

    /// The part that the value comes from, if that is one.
    pub fn part(&self) -> Option<Part> {
        match self {
            Plan::Unit | Plan::Span(_) | Plan::Hull(_) | Plan::Tuple(_) | Plan::Action(..) => None,
            Plan::Text(part) | Plan::Value(part, _) | Plan::Column(part, ..) => Some(*part),
            Plan::Maybe(part, _) | Plan::Each(part, _) => Some(*part),
            Plan::Choose(choose) => Some(choose.choice),
            Plan::Items(items) => items.plans().next()?.part(),
        }
    }

    /// Calls `visit` on this plan and on all inside it, inner ones first.
    pub fn walk(&self, visit: &mut dyn FnMut(&Plan)) {
        match self {
            Plan::Maybe(_, inner) | Plan::Each(_, inner) => inner.walk(visit),
            Plan::Choose(choose) => {
                for (_, branch) in &choose.branches {
                    branch.walk(visit);
                }
            }
            Plan::Items(items) => items.plans().for_each(|plan| plan.walk(visit)),
            Plan::Tuple(plans) | Plan::Action(_, plans, _) => {
                for plan in plans {
                    plan.walk(visit);
                }
            }
            _ => {}
        }
        visit(self);
    }

    pub fn runs_action(&self) -> bool {
        let mut runs = false;
        self.walk(&mut |plan| runs |= matches!(plan, Plan::Action(..)));
        runs
    }

    /// The plan for all that this one needs, short of running actions.
    pub fn inputs(&self) -> Plan {
        let maybe = |part: Part, inner: &Plan| Plan::Maybe(part, Box::new(inner.inputs()));
        match self {
            Plan::Maybe(part, inner) => maybe(*part, inner),
            Plan::Each(part, inner) => Plan::Each(*part, Box::new(inner.inputs())),
            Plan::Action(_, plans, _) => Plan::Tuple(plans.iter().map(Plan::inputs).collect()),
            // The actions of two branches need different things.
            Plan::Choose(choose) if self.runs_action() => {
                let branches = choose.branches.iter();
                Plan::Tuple(branches.map(|(part, plan)| maybe(*part, plan)).collect())
            }
            Plan::Items(items) if self.runs_action() => {
                Plan::Tuple(items.plans().map(Plan::inputs).collect())
            }
            _ => self.clone(),
        }
    }

    /// The values that it takes away.
    pub fn moves(&self) -> Vec<Moved> {
        let mut moves = Vec::new();
        self.walk(&mut |plan| match plan {
            Plan::Value(part, _) => moves.push(Moved::Symbol(*part)),
            Plan::Column(part, column, _) => moves.push(Moved::Column(*part, *column)),
            _ => {}
        });
        moves
    }
}
