//! What all steps of lowering share: the model so far, the names, and the budget.

use std::collections::HashMap;

use perm_lr_core::grammar::ids::{RuleId, TokenId};
use perm_lr_core::grammar::{self, Precedence};
use proc_macro2::Span;

use super::body::Body;
use super::key::Key;
use super::model::{ArmCode, Declared, Lowered, Model, Outcome};
use super::scope::Scope;
use super::ty::Ty;
use crate::diagnostic::{Diagnostics, Error, Extent, Mistake};
use crate::limits;
use crate::syntax::ast::File;

pub struct Context<'a, 'd> {
    pub file: &'a File,
    pub scope: Scope<'a>,
    pub diagnostics: &'d mut Diagnostics,
    pub model: Model<'a>,
    pub tokens: HashMap<Key, TokenId>,
    pub levels: HashMap<Key, Precedence>,
    /// The number of each shared rule's action, by the rule's name and arguments.
    pub shared: HashMap<String, usize>,
    /// The gap for each `#[skip]` with patterns, by whether it has `default` and by those.
    pub gaps: HashMap<(bool, Vec<&'a str>), usize>,
    /// The gap that each rule names.
    pub own_gaps: Vec<Option<usize>>,
    /// Whether a mistake could show as conflicts, which would only mislead.
    pub unsound: bool,
    /// What counts against [`limits::GRAMMAR_SIZE`].
    pub size: usize,
}

impl<'a, 'd> Context<'a, 'd> {
    pub fn new(file: &'a File, scope: Scope<'a>, diagnostics: &'d mut Diagnostics) -> Self {
        Context {
            file,
            scope,
            diagnostics,
            model: Model::default(),
            tokens: HashMap::new(),
            levels: HashMap::new(),
            shared: HashMap::new(),
            gaps: HashMap::new(),
            own_gaps: Vec::new(),
            unsound: file.incomplete,
            size: 0,
        }
    }

    pub fn grow(&mut self, amount: usize, extent: Extent) -> Result<(), Error> {
        self.size += amount;
        if self.size > limits::GRAMMAR_SIZE {
            return Err(Mistake::GrammarSize.at(extent));
        }
        Ok(())
    }

    pub fn add_rule(&mut self, name: String, span: Span, ty: Ty) -> RuleId {
        self.model.grammar.rules.push(grammar::Rule {
            name,
            label: None,
            list: false,
            valued: ty != Ty::Unit,
        });
        self.own_gaps.push(None);
        self.model.rules.push(Declared { span, ty });
        RuleId::new(self.model.rules.len() - 1)
    }

    pub fn add_arm(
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
            order_is_allowed: false,
            written: None,
        });
    }
}
