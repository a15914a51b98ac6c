//! The `#[skip]` attributes of rules, and the model once the core has split the grammar by them.

use perm_lr_core::gaps::{self, DEFAULT_GAP, GAPS, NO_GAP};
use proc_macro2::Span;

use super::body::Shape;
use super::context::Context;
use super::key::GapKey;
use super::model::{ArmCode, Model, Outcome};
use crate::diagnostic::{Error, Lint, Mistake, Warning};
use crate::limits;
use crate::syntax::ast::{Rule, is_allowed, plain};

impl<'a> Context<'a, '_> {
    /// The gap that a rule names. Rules with the same patterns share one.
    pub fn gap(&mut self, rule: &'a Rule) -> Option<usize> {
        let gap = rule.gap.as_ref()?;
        if gap.patterns.is_empty() {
            return Some(if gap.default { DEFAULT_GAP } else { NO_GAP });
        }
        let key = GapKey::from(gap);
        let fresh = NO_GAP + 1 + self.gaps.len();
        if let Some(&known) = self.gaps.get(&key) {
            return Some(known);
        } else if fresh == GAPS {
            self.diagnostics.push(Mistake::GapCount.at(gap.span));
            self.unsound = true;
            return None;
        }
        self.gaps.insert(key, fresh);
        if gap.default {
            for skip in &self.file.skips {
                self.add_skip(&skip.pattern, skip.label.clone(), &skip.annotations, fresh);
            }
        }
        for pattern in &gap.patterns {
            self.add_skip(pattern, None, &rule.annotations, fresh);
        }
        Some(fresh)
    }

    /// Warns at `place` if the `shared` rule has another `#[skip]` than the rule that it is in.
    pub fn warn_of_shared_gap(&mut self, shared: &Rule, within: &Rule, place: Span) {
        let inner = shared.gap.as_ref().map(GapKey::from);
        let outer = within.gap.as_ref().map(GapKey::from);
        let around = [&within.annotations, &self.file.header.annotations];
        if inner.is_some() && inner != outer && !is_allowed(Lint::Unused, &around) {
            self.diagnostics
                .warn(place, Warning::UnusedGap(plain(&shared.name)));
        }
    }
}

/// The model with a rule for each use of one under another gap. `own` has the rules' own gaps.
pub fn split<'a>(model: Model<'a>, own: &[Option<usize>], name: Span) -> Result<Model<'a>, Error> {
    if own.iter().flatten().all(|&gap| gap == DEFAULT_GAP) {
        return Ok(model);
    }
    let nodes: Vec<_> = model.arms.iter().map(ArmCode::nodes).collect();
    let too_large = || Mistake::GrammarSize.at(name);
    let split =
        gaps::split(&model.grammar, own, &nodes, limits::GRAMMAR_SIZE).ok_or_else(too_large)?;

    let mut arms = Vec::new();
    let mut first_node = 0;
    let mut size_of_actions = 0;
    for (origin, new) in split.arms.iter().zip(&split.grammar.arms) {
        let mut arm = ArmCode {
            rule: new.rule,
            first_node,
            ..model.arms[origin.index()].clone()
        };
        new.body.walk(&mut |expr| {
            if let Some(&symbol) = split.grammar.gaps.symbols(expr).first() {
                arm.body.nodes[expr.node.index() - first_node].shape = Shape::Symbol(symbol);
            }
        });
        first_node += arm.body.nodes.len();
        if let Outcome::Action(_, action) = arm.outcome {
            size_of_actions += action.size;
        }
        if first_node + size_of_actions > limits::GRAMMAR_SIZE {
            return Err(too_large());
        }
        arms.push(arm);
    }
    let tokens = split
        .tokens
        .iter()
        .map(|origin| model.tokens[origin.index()].clone());
    let rules = split
        .rules
        .iter()
        .map(|origin| model.rules[origin.index()].clone());
    Ok(Model {
        tokens: tokens.collect(),
        rules: rules.collect(),
        grammar: split.grammar,
        arms,
        ..model
    })
}
