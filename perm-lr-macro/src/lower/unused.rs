//! Warnings for what a grammar declares and does not use.

use std::collections::HashSet;

use super::key::Key;
use super::patterns::{references, written};
use super::scope::{Meaning, Scope};
use crate::diagnostic::{Diagnostics, Lint, Warning};
use crate::syntax::ast::{Annotations, File, ROOT, SymbolKind, Terminal, plain};

pub fn warn(
    file: &File,
    scope: &Scope<'_>,
    reachable: &HashSet<Meaning>,
    diagnostics: &mut Diagnostics,
) {
    if file.header.annotations.allow(Lint::Unused) {
        return;
    }
    let mut literals: HashSet<Key> = HashSet::new();
    for (position, rule) in file.rules.iter().enumerate() {
        let name = plain(&rule.name);
        let is_own = rule.unit == ROOT;
        if !reachable.contains(&Meaning::Rule(position)) {
            if is_own && !is_meant(&name, &rule.annotations) {
                let warning = if rule.is_template() {
                    Warning::UnusedTemplate(name)
                } else {
                    Warning::UnusedRule(name)
                };
                diagnostics.warn(rule.name.span(), warning);
            }
            continue;
        }
        for arm in &rule.arms {
            arm.body.walk(&mut |symbol| match &symbol.kind {
                SymbolKind::Literal(literal) => drop(literals.insert(literal.into())),
                // Where there is an action, rustc finds the unused bindings.
                SymbolKind::Bound(binding, _) if is_own && arm.action.is_none() => {
                    let name = plain(&binding.name);
                    if !is_meant(&name, &arm.annotations) && !rule.annotations.allow(Lint::Unused) {
                        diagnostics.warn(binding.name.span(), Warning::UnusedBinding(name));
                    }
                }
                _ => {}
            });
        }
    }
    let mut in_patterns = HashSet::new();
    for written in written(file) {
        for reference in references(&written.pattern.source) {
            in_patterns.extend(scope.get(ROOT, reference.name));
        }
    }
    let is_used = |meaning| reachable.contains(&meaning) || in_patterns.contains(&meaning);
    for (position, token) in file.tokens.iter().enumerate() {
        let name = token.name.spelling();
        let is_used = match &token.name {
            Terminal::Name(_) => token.word || is_used(Meaning::Token(position)),
            // A library declares its literals for its importers too.
            Terminal::Literal(literal) => {
                file.header.is_library || literals.contains(&literal.into())
            }
        };
        if token.unit == ROOT && !is_used && !is_meant(&name, &token.annotations) {
            diagnostics.warn(token.name.span(), Warning::UnusedToken(name));
        }
    }
    for (position, named) in file.patterns.iter().enumerate() {
        let name = plain(&named.name);
        if named.unit == ROOT
            && !is_used(Meaning::Pattern(position))
            && !is_meant(&name, &named.annotations)
        {
            diagnostics.warn(named.name.span(), Warning::UnusedPattern(name));
        }
    }
    warn_of_levels(file, scope, diagnostics);
}

/// Whether the user has said that this may be unused.
fn is_meant(name: &str, annotations: &Annotations) -> bool {
    name.starts_with('_') || annotations.allow(Lint::Unused)
}

/// A misspelt token in a precedence line would otherwise pass as a new level.
fn warn_of_levels(file: &File, scope: &Scope<'_>, diagnostics: &mut Diagnostics) {
    let arms = file.own_rules().flat_map(|rule| &rule.arms);
    let named = arms.filter_map(|arm| arm.precedence.as_ref().map(Terminal::spelling));
    let named: HashSet<String> = named.collect();
    let lines = file.levels.iter().filter(|line| line.unit == ROOT);
    for member in lines.flat_map(|level| &level.members) {
        let name = member.spelling();
        let is_used = scope.get(ROOT, &name).is_some() || named.contains(&name);
        if matches!(member, Terminal::Name(_)) && !is_used && !name.starts_with('_') {
            let is_token = |meaning| matches!(meaning, Meaning::Token(_));
            let suggestion = scope.suggest(&name, &[], is_token, diagnostics);
            diagnostics.warn(member.span(), Warning::UnusedLevel(name, suggestion));
        }
    }
}
