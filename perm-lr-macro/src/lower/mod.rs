//! From the grammar as written to the core's grammar, and to plans for the values of its arms.
//!
//! Each arm goes through three forms: [`ast::Symbol`] as written, a `Term` with names resolved and
//! parameters replaced, and a [`Body`] in which lists are rules. Only what an entry leads to is
//! lowered, so an unused rule has no say in conflicts or lexing.

mod arms;
mod body;
mod captures;
mod instances;
mod lists;
mod model;
mod plan;
mod problems;
mod scope;
mod term;
mod tokens;
mod ty;
mod unused;

use perm_lr_core::grammar::ids::RuleId;
use perm_lr_core::grammar::{self, Precedence};
use proc_macro2::Span;

use crate::diagnostic::{Diagnostics, Error, Extent, Mistake};
use crate::limits;
use crate::syntax::ast::{self, File};
pub use body::Body;
use captures::{Builder, Lowered, Wants};
use instances::{Instance, Instances};
use model::Declared;
pub use model::{ArmCode, Model, Outcome, Target};
pub use plan::{Part, Plan};
pub use problems::report;
use scope::{Meaning, Scope};
use term::{Carrier, Term, TermKind};
pub use ty::Ty;

/// The model, if the core can find true conflicts in it. There may be mistakes all the same.
pub fn lower<'a>(file: &'a File, diagnostics: &mut Diagnostics) -> Option<Model<'a>> {
    let scope = Scope::new(file, diagnostics);
    scope.check(diagnostics);
    let reachable = scope.reachable();
    if diagnostics.is_clean() {
        unused::warn(file, &scope, &reachable, diagnostics);
    }
    let mut lowering = Lowering {
        file,
        scope,
        diagnostics,
        model: Model::default(),
        tokens: tokens::Tokens::default(),
        instances: Instances::default(),
        lists: lists::Lists::default(),
        precedences: Vec::new(),
        size: 0,
        unsound: file.incomplete,
    };
    lowering.declare_tokens();
    for meaning in reachable {
        if let Meaning::Rule(position) = meaning
            && file.rules[position].parameters.is_empty()
        {
            lowering.plain_rule(position);
        }
    }
    let entries = file
        .entries()
        .map(|(position, _)| lowering.plain_rule(position));
    lowering.model.grammar.entries = entries.collect();
    let lowered = lowering.lower_rules();
    lowering.diagnostics.keep(lowered)?;
    lowering.finish()
}

struct Lowering<'a, 'd> {
    file: &'a File,
    scope: Scope<'a>,
    diagnostics: &'d mut Diagnostics,
    model: Model<'a>,
    tokens: tokens::Tokens,
    instances: Instances<'a>,
    lists: lists::Lists,
    /// The `#[prec]` of each arm that a user wrote. The arms of lists come after those.
    precedences: Vec<Option<Precedence>>,
    /// What counts against [`limits::GRAMMAR_SIZE`].
    size: usize,
    /// Whether a mistake could show as conflicts, which would only mislead.
    unsound: bool,
}

impl<'a> Lowering<'a, '_> {
    fn lower_rules(&mut self) -> Result<(), Error> {
        while let Some(instance) = self.instances.pending.pop_front() {
            for arm in &instance.rule.arms {
                self.lower_arm(arm, &instance)?;
            }
        }
        self.finish_lists();
        Ok(())
    }

    fn lower_arm(&mut self, arm: &'a ast::Arm, instance: &Instance<'a>) -> Result<(), Error> {
        let (extent, action) = (arm.body.extent, arm.action.as_ref());
        self.grow(action.map_or(0, |action| action.size), extent)?;
        let term = self.resolve(&arm.body, instance)?;
        let mut wants = Wants::default();
        if action.is_none() && self.model.rules[instance.id.index()].ty != Ty::Unit {
            let checked = self.check_implicit_value(&term, extent);
            wants.value = self.diagnostics.keep(checked).map(|()| Target::Result);
        }
        let mut builder = Builder {
            lowering: self,
            action,
            body: Body::default(),
        };
        let lowered = builder.term(&term, wants)?;
        let body = builder.body;
        let outcome = match action {
            Some(action) => Outcome::Action([&instance.rule.notes, &arm.notes], action),
            None => Outcome::Implicit,
        };
        self.add_arm(instance.id, extent, body, lowered, outcome);
        let precedence = arm.precedence.as_ref().and_then(|level| self.level(level));
        self.precedences.push(precedence);
        Ok(())
    }

    /// Checks that an arm without an action has a value for its rule.
    fn check_implicit_value(&self, term: &Term<'a>, extent: Extent) -> Result<(), Error> {
        let lack = match &term.kind {
            TermKind::Sequence(parts) => match term::carrier(parts) {
                Carrier::None => Some("no token or rule"),
                Carrier::Several => Some("several tokens or rules"),
                Carrier::One(_) => None,
            },
            _ => None,
        };
        match lack {
            Some(lack) => Err(Mistake::NeedsAction(lack).at(extent)),
            None => term.ty(&self.model).map(drop),
        }
    }

    fn grow(&mut self, amount: usize, extent: Extent) -> Result<(), Error> {
        self.size += amount;
        if self.size > limits::GRAMMAR_SIZE {
            return Err(Mistake::GrammarSize.at(extent));
        }
        Ok(())
    }

    fn add_rule(&mut self, name: String, span: Span, ty: Ty) -> RuleId {
        self.model.grammar.rules.push(grammar::Rule {
            name,
            list: false,
            valued: ty != Ty::Unit,
        });
        self.model.rules.push(Declared { span, ty });
        RuleId::new(self.model.rules.len() - 1)
    }

    fn add_arm(
        &mut self,
        rule: RuleId,
        extent: Extent,
        body: Body,
        lowered: Lowered<'a>,
        outcome: Outcome<'a>,
    ) {
        let before = self.model.arms.last();
        self.model.arms.push(ArmCode {
            rule,
            body,
            root: lowered.part,
            extent,
            first_node: before.map_or(0, |arm| arm.first_node + arm.body.nodes.len()),
            captures: lowered.captures,
            outcome,
        });
    }

    fn finish(self) -> Option<Model<'a>> {
        let mut model = self.model;
        if self.unsound || model.grammar.entries.is_empty() {
            return None;
        }
        let precedences = self.precedences.into_iter().chain(std::iter::repeat(None));
        let arms = model.arms.iter().zip(precedences);
        let arms = arms.map(|(arm, precedence)| arms::core_arm(&model, arm, precedence));
        model.grammar.arms = arms.collect();
        Some(model)
    }
}
