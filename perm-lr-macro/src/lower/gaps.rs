//! The `#[skip]` attributes of rules, and the model once the core has split the grammar by them.

use perm_lr_core::gaps::{self, DEFAULT_GAP, GAPS, NO_GAP};
use proc_macro2::Span;

use super::body::Shape;
use super::context::Context;
use super::model::{ArmCode, Model, Outcome};
use crate::diagnostic::{Error, Lint, Mistake, Warning};
use crate::limits;
use crate::syntax::ast::{Gap, Rule, plain};

impl<'a> Context<'a, '_> {
    /// The gap that a rule names. Rules with the same patterns share one.
    pub fn gap(&mut self, rule: &'a Rule) -> Option<usize> {
        let gap = rule.gap.as_ref()?;
        if gap.patterns.is_empty() {
            return Some(if gap.default { DEFAULT_GAP } else { NO_GAP });
        }
        let (key, fresh) = (key(gap), NO_GAP + 1 + self.gaps.len());
        if let Some(&known) = self.gaps.get(&key) {
            return Some(known);
        } else if fresh == GAPS {
            self.diagnostics.push(Mistake::GapCount.at(gap.span));
            self.unsound = true;
            return None;
        }
        self.gaps.insert(key, fresh);
        for skip in self.file.skips.iter().filter(|_| gap.default) {
            self.add_skip(&skip.pattern, skip.label.clone(), &skip.annotations, fresh);
        }
        for pattern in &gap.patterns {
            self.add_skip(pattern, None, &rule.annotations, fresh);
        }
        Some(fresh)
    }

    /// Warns at `place` if the `shared` rule has another `#[skip]` than the rule that it is in.
    pub fn warn_of_shared_gap(&mut self, shared: &Rule, within: &Rule, place: Span) {
        let [inner, outer] = [shared, within].map(|rule| rule.gap.as_ref().map(key));
        let around = [&within.annotations, &self.file.header.annotations];
        if inner.is_some() && inner != outer && !around.iter().any(|it| it.allow(Lint::Unused)) {
            self.diagnostics
                .warn(place, Warning::UnusedGap(plain(&shared.name)));
        }
    }
}

/// What tells one gap from another.
fn key(gap: &Gap) -> (bool, Vec<&str>) {
    let mut sources: Vec<&str> = gap.patterns.iter().map(|it| &*it.source).collect();
    sources.sort_unstable();
    (gap.default, sources)
}

/// The model with a rule for each use of one under another gap. `own` has the rules' own gaps.
pub fn split<'a>(model: Model<'a>, own: &[Option<usize>], name: Span) -> Result<Model<'a>, Error> {
    if own.iter().flatten().all(|&gap| gap == DEFAULT_GAP) {
        return Ok(model);
    }
    let nodes = |arm: &ArmCode<'_>| arm.first_node..arm.first_node + arm.body.nodes.len();
    let nodes: Vec<_> = model.arms.iter().map(nodes).collect();
    let too_large = || Mistake::GrammarSize.at(name);
    let split =
        gaps::split(&model.grammar, own, &nodes, limits::GRAMMAR_SIZE).ok_or_else(too_large)?;

    let (mut arms, mut first_node, mut actions) = (Vec::new(), 0, 0);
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
            actions += action.size;
        }
        if first_node + actions > limits::GRAMMAR_SIZE {
            return Err(too_large());
        }
        arms.push(arm);
    }
    Ok(Model {
        tokens: split
            .tokens
            .iter()
            .map(|it| model.tokens[it.index()].clone())
            .collect(),
        rules: split
            .rules
            .iter()
            .map(|it| model.rules[it.index()].clone())
            .collect(),
        grammar: split.grammar,
        arms,
        ..model
    })
}
