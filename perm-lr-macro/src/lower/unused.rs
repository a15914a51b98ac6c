//! Warnings for what a grammar declares and does not use.

use std::collections::HashSet;

use super::key::Key;
use super::scope::{Meaning, Scope};
use crate::diagnostic::{Diagnostics, Lint, Warning};
use crate::syntax::ast::{Annotations, File, SymbolKind, Terminal, plain};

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
        if !reachable.contains(&Meaning::Rule(position)) {
            if !is_meant(&name, &rule.annotations) {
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
                SymbolKind::Bound(binding, _) if arm.action.is_none() => {
                    let name = plain(&binding.name);
                    if !is_meant(&name, &arm.annotations) && !rule.annotations.allow(Lint::Unused) {
                        diagnostics.warn(binding.name.span(), Warning::UnusedBinding(name));
                    }
                }
                _ => {}
            });
        }
    }
    for (position, token) in file.tokens.iter().enumerate() {
        let name = token.name.spelling();
        let is_used = token.word
            || reachable.contains(&Meaning::Token(position))
            || literals.contains(&Key::from(&token.name));
        if !is_used && !is_meant(&name, &token.annotations) {
            diagnostics.warn(token.name.span(), Warning::UnusedToken(name));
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
    let arms = file.rules.iter().flat_map(|rule| &rule.arms);
    let named = arms.filter_map(|arm| arm.precedence.as_ref().map(Terminal::spelling));
    let named: HashSet<String> = named.collect();
    for member in file.levels.iter().flat_map(|level| &level.members) {
        let name = member.spelling();
        let is_used = scope.get(&name).is_some() || named.contains(&name);
        if matches!(member, Terminal::Name(_)) && !is_used && !name.starts_with('_') {
            let suggestion = diagnostics.suggest(&name, &mut scope.token_names());
            diagnostics.warn(member.span(), Warning::UnusedLevel(name, suggestion));
        }
    }
}
