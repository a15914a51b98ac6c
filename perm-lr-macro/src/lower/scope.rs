//! The names of tokens and rules, and the checks that need no instance of a template.

use std::collections::{HashMap, HashSet};

use proc_macro2::Ident;

use crate::diagnostic::{Diagnostics, Mistake};
use crate::syntax::ast::{Arm, File, Function, Rule, Symbol, SymbolKind, Terminal, plain};

/// What a name stands for, by the position of its item in the file.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Meaning {
    Token(usize),
    Rule(usize),
}

pub struct Scope<'a> {
    file: &'a File,
    meanings: HashMap<String, Meaning>,
    /// The names in the order of their items, from which suggestions are taken.
    names: Vec<String>,
    /// Names whose items could not be read. Their errors are out already.
    unreadable: HashSet<&'a str>,
}

impl<'a> Scope<'a> {
    pub fn new(file: &'a File, diagnostics: &mut Diagnostics) -> Scope<'a> {
        let mut scope = Scope {
            file,
            meanings: HashMap::new(),
            names: Vec::new(),
            unreadable: file.unreadable.iter().map(String::as_str).collect(),
        };
        for (position, token) in file.tokens.iter().enumerate() {
            if let Terminal::Name(name) = &token.name {
                scope.define(name, Meaning::Token(position), diagnostics);
            }
        }
        for (position, rule) in file.rules.iter().enumerate() {
            scope.define(&rule.name, Meaning::Rule(position), diagnostics);
        }
        scope
    }

    fn define(&mut self, name: &Ident, meaning: Meaning, diagnostics: &mut Diagnostics) {
        let text = plain(name);
        if self.meanings.contains_key(&text) {
            diagnostics.push(Mistake::DefinedTwice(text).at(name.span()));
        } else {
            self.names.push(text.clone());
            self.meanings.insert(text, meaning);
        }
    }

    pub fn get(&self, name: &str) -> Option<Meaning> {
        self.meanings.get(name).copied()
    }

    /// Whether a name is that of the end of the input. A grammar may give it another meaning.
    pub fn is_eof(&self, name: &str) -> bool {
        name == "EOF" && self.get(name).is_none() && !self.is_unreadable(name)
    }

    pub fn is_unreadable(&self, spelling: &str) -> bool {
        self.unreadable.contains(spelling)
    }

    pub fn token_names(&self) -> impl Iterator<Item = &str> {
        let names = self.names.iter().map(String::as_str);
        names.filter(|name| matches!(self.get(name), Some(Meaning::Token(_))))
    }

    /// Checks every rule, used or not.
    pub fn check(&self, diagnostics: &mut Diagnostics) {
        self.check_entries(diagnostics);
        for rule in &self.file.rules {
            let mut parameters = HashSet::new();
            for name in &rule.parameters {
                if !parameters.insert(plain(name)) {
                    diagnostics.push(Mistake::DefinedTwice(plain(name)).at(name.span()));
                }
            }
            if rule.is_public() && !parameters.is_empty() {
                diagnostics.push(Mistake::PublicTemplate.at(rule.name.span()));
            }
            let arms = rule.arms.iter().chain(&rule.fallback);
            for arm in arms.filter(|arm| !arm.malformed) {
                arm.body.walk(&mut |symbol| {
                    if let Err(mistake) = self.check_use(symbol, rule, &parameters, diagnostics) {
                        diagnostics.push(mistake.at(symbol.extent));
                    }
                });
                check_spans(arm, diagnostics);
            }
        }
    }

    fn check_entries(&self, diagnostics: &mut Diagnostics) {
        if self.file.entries().next().is_none() && !self.file.incomplete {
            diagnostics.push(Mistake::NoRule.at(self.file.header.name.span()));
        }
        for (function, span) in &self.file.header.settings.generate {
            if self.file.token_type.is_some() && *function != Function::Recover {
                diagnostics.push(Mistake::NeedsBuiltInLexer(function.name()).at(*span));
            }
        }
        let mut functions: HashMap<String, String> = HashMap::new();
        for (_, rule) in self.file.entries().filter(|(_, rule)| rule.is_public()) {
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
        &self,
        symbol: &Symbol,
        rule: &Rule,
        parameters: &HashSet<String>,
        diagnostics: &Diagnostics,
    ) -> Result<(), Mistake> {
        let SymbolKind::Name(name, arguments) = &symbol.kind else {
            return Ok(());
        };
        let name = plain(name);
        let wanted: &[Ident] = match self.get(&name) {
            _ if parameters.contains(&name) || self.is_eof(&name) => &[],
            _ if self.is_unreadable(&name) => return Ok(()),
            Some(Meaning::Rule(at)) => &self.file.rules[at].parameters,
            Some(Meaning::Token(_)) => &[],
            None if diagnostics.is_full() => return Ok(()),
            None => {
                let parameters: Vec<String> = rule.parameters.iter().map(plain).collect();
                let known = parameters.iter().chain(&self.names);
                let suggestion = diagnostics.suggest(&name, &mut known.map(String::as_str));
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

    /// The tokens and rules that an entry leads to.
    pub fn reachable(&self) -> HashSet<Meaning> {
        let mut pending: Vec<&Rule> = self.file.entries().map(|(_, rule)| rule).collect();
        let entries = self.file.entries().map(|(at, _)| Meaning::Rule(at));
        let mut reached: HashSet<Meaning> = entries.collect();
        while let Some(rule) = pending.pop() {
            let parameters: HashSet<String> = rule.parameters.iter().map(plain).collect();
            for arm in rule.arms.iter().filter(|arm| !arm.malformed) {
                arm.body.walk(&mut |symbol| {
                    if let SymbolKind::Name(name, _) = &symbol.kind
                        && let name = plain(name)
                        && !parameters.contains(&name)
                        && let Some(meaning) = self.get(&name)
                        && reached.insert(meaning)
                        && let Meaning::Rule(at) = meaning
                    {
                        pending.push(&self.file.rules[at]);
                    }
                });
            }
        }
        reached
    }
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
