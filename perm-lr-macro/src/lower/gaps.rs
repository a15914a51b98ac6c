//! The `#[skip]` attributes of rules, and the model once the core has split the grammar by them.

use std::collections::HashSet;

use perm_lr_core::gaps::{self, DEFAULT_GAP, GAPS, NO_GAP};
use proc_macro2::Span;

use super::body::Shape;
use super::context::Context;
use super::key::GapKey;
use super::model::{ArmCode, Model, Outcome};
use super::scope::{Meaning, Scope};
use crate::diagnostic::{Error, Lint, Mistake, Warning};
use crate::limits;
use crate::syntax::ast::{Pattern, ROOT, Rule, Skip, SymbolKind, UnitId, is_allowed, plain};

/// What may stand in a gap.
struct Contents<'a> {
    key: GapKey,
    skips: Vec<&'a Skip>,
}

impl<'a> Context<'a, '_> {
    /// Adds the skips of the default gap.
    pub fn declare_default_gap(&mut self) {
        let Contents { key, skips } = self.contents(Some(ROOT), ROOT, &[]);
        self.gaps.insert(key, DEFAULT_GAP);
        self.add_skip_items(&skips, DEFAULT_GAP);
    }

    /// Puts the patterns of some `skip` items into a gap.
    fn add_skip_items(&mut self, skips: &[&'a Skip], gap: usize) {
        for skip in skips {
            let label = skip.label.clone();
            self.add_skip(skip.unit, &skip.pattern, label, &skip.annotations, gap);
        }
    }

    /// The gap of a rule, unless it takes that of the place where it is used. Without a `#[skip]`, a
    /// rule of a library has the library's skips, if there are any and the rule does not `inherit`.
    pub fn gap(&mut self, rule: &'a Rule, inherits: bool) -> Option<usize> {
        let has_library_skips = rule.unit != ROOT && !self.file.units[rule.unit].skips.is_empty();
        let (has_default, patterns, place) = match &rule.gap {
            Some(gap) if !gap.default && gap.patterns.is_empty() => return Some(NO_GAP),
            Some(gap) => (gap.default, &gap.patterns[..], gap.span),
            None if has_library_skips && !inherits => (true, &[][..], rule.name.span()),
            None => return None,
        };
        let default = if has_library_skips { rule.unit } else { ROOT };
        let Contents { key, skips } =
            self.contents(has_default.then_some(default), rule.unit, patterns);
        // The default gap is among those that are known, and that of `#[skip()]` is not.
        let fresh = NO_GAP + self.gaps.len();
        if let Some(&known) = self.gaps.get(&key) {
            return Some(known);
        } else if fresh == GAPS {
            self.diagnostics.push(Mistake::GapCount.at(place));
            self.unsound = true;
            return None;
        }
        self.gaps.insert(key, fresh);
        self.add_skip_items(&skips, fresh);
        for pattern in patterns {
            self.add_skip(rule.unit, pattern, None, &rule.annotations, fresh);
        }
        Some(fresh)
    }

    /// The gap with the skips of the unit `default`, and with these patterns of `unit`.
    fn contents(
        &self,
        default: Option<UnitId>,
        unit: UnitId,
        patterns: &[Pattern],
    ) -> Contents<'a> {
        let mut key = GapKey::default();
        let mut skips: Vec<&Skip> = Vec::new();
        for &position in default.map_or(&[][..], |unit| &self.file.units[unit].skips) {
            let skip = &self.file.skips[position];
            let is_new = key.add_skip(&skip.pattern, &self.source(skip.unit, &skip.pattern));
            // Two units may well skip the same, but within one the core judges a repeat.
            if is_new || skips.iter().all(|earlier| earlier.unit == skip.unit) {
                skips.push(skip);
            }
        }
        for pattern in patterns {
            key.add_pattern(self.source(unit, pattern));
        }
        Contents { key, skips }
    }

    /// Warns at `place` if the `shared` rule has another `#[skip]` than the rule that it is in.
    pub fn warn_of_shared_gap(&mut self, shared: &Rule, within: &Rule, place: Span) {
        let key = |rule: &Rule| {
            let gap = rule.gap.as_ref()?;
            Some((
                gap.default,
                self.contents(None, rule.unit, &gap.patterns).key,
            ))
        };
        let around = [&within.annotations, &self.file.header.annotations];
        let differs = shared.gap.is_some() && key(shared) != key(within);
        if differs && within.unit == ROOT && !is_allowed(Lint::Unused, &around) {
            self.diagnostics
                .warn(place, Warning::UnusedGap(plain(&shared.name)));
        }
    }
}

/// The rules of libraries that a `#[skip]` of their own library can reach. Used from there, they
/// inherit their gaps as they would in a grammar. Only from outside do they have the library's.
pub fn inheriting(scope: &Scope<'_>) -> HashSet<Meaning> {
    let rules = &scope.file.rules;
    let mut roots = Vec::new();
    let mut has_template = vec![false; scope.file.units.len()];
    for (position, rule) in rules.iter().enumerate() {
        if rule.unit != ROOT && rule.gap.is_some() {
            roots.push(Meaning::Rule(position));
            has_template[rule.unit] |= rule.is_template();
        }
    }
    // A template reads its arguments under its attribute, and any argument may be passed on to it.
    for rule in rules.iter().filter(|rule| has_template[rule.unit]) {
        for arm in &rule.arms {
            arm.body.walk(&mut |symbol| {
                let SymbolKind::Name(_, arguments) = &symbol.kind else {
                    return;
                };
                for argument in arguments {
                    scope.mentions(rule, argument, &mut |meaning| match meaning {
                        Meaning::Rule(at) if rules[at].unit == rule.unit => roots.push(meaning),
                        _ => {}
                    });
                }
            });
        }
    }
    scope.reach(roots, &|from, to| from.unit == to.unit)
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
