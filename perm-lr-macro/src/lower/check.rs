//! The checks of rules that need no instance of a template. A library has had its own.

use std::collections::{HashMap, HashSet};

use proc_macro2::Ident;

use super::scope::{Meaning, Scope};
use crate::diagnostic::{Diagnostics, Mistake};
use crate::syntax::ast::{Arm, File, Function, ROOT, Rule, Symbol, SymbolKind, plain};

/// Checks every rule, used or not.
pub fn rules(scope: &Scope<'_>, diagnostics: &mut Diagnostics) {
    let file = scope.file;
    if !file.header.is_library {
        check_entries(file, diagnostics);
    }
    for rule in file.own_rules() {
        let mut parameters = HashSet::new();
        for name in &rule.parameters {
            if !parameters.insert(plain(name)) {
                diagnostics.push(Mistake::DefinedTwice(plain(name)).at(name.span()));
            }
        }
        if rule.is_public() && rule.is_template() && !file.header.is_library {
            diagnostics.push(Mistake::PublicTemplate.at(rule.name.span()));
        }
        let arms = rule.arms.iter().chain(&rule.fallback);
        for arm in arms.filter(|arm| !arm.malformed) {
            arm.body.walk(&mut |symbol| {
                if let Err(mistake) = check_use(scope, symbol, rule, &parameters, diagnostics) {
                    diagnostics.push(mistake.at(symbol.extent));
                }
            });
            check_spans(arm, diagnostics);
        }
    }
}

fn check_entries(file: &File, diagnostics: &mut Diagnostics) {
    if file.entries().next().is_none() && !file.incomplete {
        diagnostics.push(Mistake::NoRule.at(file.header.name.span()));
    }
    for (function, span) in &file.header.settings.generate {
        if file.token_type.is_some() && *function != Function::Recover {
            diagnostics.push(Mistake::NeedsBuiltInLexer(function.name()).at(*span));
        }
    }
    let mut functions: HashMap<String, String> = HashMap::new();
    for (_, rule) in file.entries().filter(|(_, rule)| rule.is_public()) {
        let (name, function) = (plain(&rule.name), rule.function_name(Function::Parse));
        let first = functions.entry(function.clone()).or_insert(name.clone());
        if *first != name {
            let mistake = Mistake::SameFunction(first.clone(), name, function);
            diagnostics.push(mistake.at(rule.name.span()));
        }
    }
}

/// Checks that `symbol`, if it is a name, is known and has as many arguments as it takes.
fn check_use(
    scope: &Scope<'_>,
    symbol: &Symbol,
    rule: &Rule,
    parameters: &HashSet<String>,
    diagnostics: &Diagnostics,
) -> Result<(), Mistake> {
    let SymbolKind::Name(name, arguments) = &symbol.kind else {
        return Ok(());
    };
    if arguments.iter().any(Symbol::is_empty) {
        return Err(Mistake::Expected("an argument"));
    }
    let name = plain(name);
    if !parameters.contains(&name) {
        scope.check_unambiguous(ROOT, &name)?;
    }
    let wanted: &[Ident] = match scope.get(ROOT, &name) {
        _ if parameters.contains(&name) || scope.is_eof(ROOT, &name) => &[],
        _ if scope.is_unreadable(&name) => return Ok(()),
        Some(Meaning::Rule(at)) => &scope.file.rules[at].parameters,
        Some(Meaning::Token(_)) => &[],
        Some(Meaning::Pattern(_)) => return Err(Mistake::PatternAsSymbol(name)),
        None if diagnostics.is_full() => return Ok(()),
        None => {
            let parameters: Vec<String> = rule.parameters.iter().map(plain).collect();
            let fits = |meaning| !matches!(meaning, Meaning::Pattern(_));
            let suggestion = scope.suggest(&name, &parameters, fits, diagnostics);
            return Err(Mistake::UnknownName(name, suggestion));
        }
    };
    let given = match arguments.len() {
        count if count == wanted.len() => return Ok(()),
        _ if wanted.is_empty() => return Err(Mistake::NotATemplate(name)),
        0 => "no arguments".to_owned(),
        1 => "1 argument".to_owned(),
        count => format!("{count} arguments"),
    };
    let parameters = wanted.iter().map(plain).collect::<Vec<_>>().join(", ");
    Err(Mistake::Arity(name, parameters, given))
}

/// Checks that each `span!(name)` in the action of `arm` names one of its bindings.
fn check_spans(arm: &Arm, diagnostics: &mut Diagnostics) {
    let Some(action) = &arm.action else {
        return;
    };
    let mentions = &action.spans.mentions;
    let mut is_bound = vec![false; mentions.len()];
    let mut names = Vec::new();
    for binding in arm.body.bindings() {
        let name = plain(&binding.name);
        if let Some(number) = action.spans.number(&name) {
            is_bound[number] = true;
        }
        names.push(name);
    }
    for (number, (name, place)) in mentions.iter().enumerate() {
        if !is_bound[number] {
            let suggestion = diagnostics.suggest(name, &mut names.iter().map(String::as_str));
            diagnostics.push(Mistake::UnknownBinding(name.clone(), suggestion).at(*place));
        }
    }
}
