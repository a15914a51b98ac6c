//! What lowering yields: the core's grammar, and beside it all that the core does not need.

use std::ops::Range;

use perm_lr_core::grammar::ids::{NodeId, RuleId, TokenId};
use perm_lr_core::grammar::{Grammar, Precedence, Symbol};
use proc_macro2::{Span, TokenStream};

use super::body::Body;
use super::plan::{Part, Plan};
use super::ty::Ty;
use crate::diagnostic::Extent;
use crate::syntax::ast;

/// A lowered grammar. Its tokens, skips, rules and arms are in step with those of the core's.
#[derive(Default)]
pub struct Model<'a> {
    pub grammar: Grammar,
    pub tokens: Vec<Declared>,
    pub skips: Vec<DeclaredSkip>,
    pub rules: Vec<Declared>,
    pub arms: Vec<ArmCode<'a>>,
    /// The actions of shared rules, with one for each instance of a template.
    pub shared: Vec<SharedAction<'a>>,
    /// The `token` items of a user's lexer.
    pub external: Vec<(TokenId, &'a ast::Token)>,
    /// The functions that find the ends of matches, by their numbers.
    pub finishers: Vec<&'a TokenStream>,
    /// Whether the grammar has `recover`, which must hear of each symbol that can be broken.
    pub recovers: bool,
}

/// Where a token or a rule comes from, and the type of its value.
#[derive(Clone)]
pub struct Declared {
    pub span: Span,
    pub ty: Ty,
}

/// Where a skip comes from, and whether `#[allow(swallows)]` covers it.
pub struct DeclaredSkip {
    pub span: Span,
    pub may_swallow: bool,
}

/// What to do when an arm is reduced.
#[derive(Clone)]
pub struct ArmCode<'a> {
    pub rule: RuleId,
    pub body: Body,
    /// The part that is the whole arm.
    pub root: Part,
    pub extent: Extent,
    /// The node of the body's first part. The other parts follow in order.
    pub first_node: usize,
    pub captures: Vec<Capture<'a>>,
    pub outcome: Outcome<'a>,
    /// The level that its `#[prec]` names.
    pub precedence: Option<Precedence>,
    /// Whether it or its rule has `#[allow(order_dependent)]`.
    pub order_is_allowed: bool,
    /// Whether it or its rule has `#[allow(needs_gap)]`.
    pub may_need_gap: bool,
    /// Its rule as written. The arms of a list have none.
    pub written: Option<&'a ast::Rule>,
}

/// The action of a rule whose elements are part of another's phrase.
pub struct SharedAction<'a> {
    pub rule: &'a ast::Rule,
    pub action: &'a ast::Action,
    /// Who needs each of the values that a [`Plan::Action`] gives it.
    pub targets: Vec<Target<'a>>,
}

/// A lowered term.
pub struct Lowered<'a> {
    pub part: Part,
    pub captures: Vec<Capture<'a>>,
}

/// A value that an arm's outcome needs.
#[derive(Clone)]
pub struct Capture<'a> {
    pub target: Target<'a>,
    pub plan: Plan,
}

/// Who needs a value.
#[derive(Clone, Copy)]
pub enum Target<'a> {
    Binding(&'a ast::Binding),
    /// The action's `span!(name)` with this number.
    Span(usize),
    /// The rule, from an arm without an action.
    Result,
    /// This column of the list that the arm starts or continues.
    Column(usize),
    /// The `span!()` of a shared rule's action.
    ArmSpan,
    /// Nobody needs it, but a shared rule's action must run all the same. The number tells it from
    /// the others that are dropped.
    Dropped(usize),
}

#[derive(Clone, Copy)]
pub enum Outcome<'a> {
    /// The user's action gives the value, under the attributes of its rule and its arm.
    Action([&'a ast::Annotations; 2], &'a ast::Action),
    /// The only capture is the value. Without one, the rule has none.
    Implicit,
    /// The captures are a list's first item.
    FirstItem,
    /// The captures are one more item for the list at this part.
    NextItem(Part),
}

impl Model<'_> {
    pub fn ty(&self, symbol: Symbol) -> &Ty {
        match symbol {
            Symbol::Token(token) => &self.tokens[token.index()].ty,
            Symbol::Rule(rule) => &self.rules[rule.index()].ty,
        }
    }

    /// The type that a part of `arm` has on the value stack, if it is there.
    pub fn stacked(&self, arm: &ArmCode<'_>, part: Part) -> Option<&Ty> {
        let symbol = arm.body.symbol(part)?;
        self.grammar.valued(symbol).then(|| self.ty(symbol))
    }

    /// The tokens that a node came from.
    pub fn extent(&self, node: NodeId) -> Option<Extent> {
        let after = self
            .arms
            .partition_point(|arm| arm.first_node <= node.index());
        let arm = &self.arms[after.checked_sub(1)?];
        arm.body.nodes.get(arm.part(node)).map(|node| node.extent)
    }
}

impl<'a> ArmCode<'a> {
    /// An arm without attributes.
    pub fn new(
        rule: RuleId,
        extent: Extent,
        body: Body,
        lowered: Lowered<'a>,
        outcome: Outcome<'a>,
    ) -> ArmCode<'a> {
        ArmCode {
            rule,
            body,
            root: lowered.part,
            extent,
            first_node: 0,
            captures: lowered.captures,
            outcome,
            precedence: None,
            order_is_allowed: false,
            may_need_gap: false,
            written: None,
        }
    }

    /// The numbers of its nodes among those of all arms.
    pub fn nodes(&self) -> Range<usize> {
        self.first_node..self.first_node + self.body.nodes.len()
    }

    pub fn targets(&self) -> Vec<Target<'a>> {
        self.captures.iter().map(|capture| capture.target).collect()
    }

    pub fn node(&self, part: Part) -> NodeId {
        NodeId::new(self.first_node + part)
    }

    pub fn part(&self, node: NodeId) -> Part {
        node.index() - self.first_node
    }
}
