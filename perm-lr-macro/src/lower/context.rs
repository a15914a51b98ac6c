//! What all steps of lowering share: the model so far, the names, and the budget.

use std::collections::HashMap;

use perm_lr_core::grammar::ids::{RuleId, TokenId};
use perm_lr_core::grammar::{self, Precedence};
use proc_macro2::Span;

use super::key::{GapKey, Key};
use super::model::{ArmCode, Declared, Model};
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
    /// The number of each gap that has skips or patterns.
    pub gaps: HashMap<GapKey, usize>,
    /// For each rule, the gap that its `#[skip]` names.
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

    /// Counts `amount` against the limit on the grammar's size.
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

    /// Adds an arm, whose nodes are numbered after those of the arm before it.
    pub fn add_arm(&mut self, mut arm: ArmCode<'a>) {
        arm.first_node = self
            .model
            .arms
            .last()
            .map_or(0, |before| before.nodes().end);
        self.model.arms.push(arm);
    }
}
