//! The names of tokens and rules, and the checks that need no instance of a template.

use std::collections::{BTreeMap, HashMap, HashSet};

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
    names: BTreeMap<String, Meaning>,
    /// Names whose items could not be read. Their errors are out already.
    unreadable: HashSet<&'a str>,
}

impl<'a> Scope<'a> {
    pub fn new(file: &'a File, diagnostics: &mut Diagnostics) -> Scope<'a> {
        let tokens = file.tokens.iter().enumerate();
        let tokens = tokens.filter_map(|(at, token)| match &token.name {
            Terminal::Name(name) => Some((name, Meaning::Token(at))),
            Terminal::Literal(_) => None,
        });
        let rules = file.rules.iter().enumerate();
        let rules = rules.map(|(at, rule)| (&rule.name, Meaning::Rule(at)));
        let mut names = BTreeMap::new();
        for (name, meaning) in tokens.chain(rules) {
            if *names.entry(plain(name)).or_insert(meaning) != meaning {
                diagnostics.push(Mistake::DefinedTwice(plain(name)).at(name.span()));
            }
        }
        let unreadable = file.unreadable.iter().map(String::as_str).collect();
        Scope {
            file,
            names,
            unreadable,
        }
    }

    pub fn get(&self, name: &str) -> Option<Meaning> {
        self.names.get(name).copied()
    }

    /// Whether a name is that of the end of the input. A grammar may give it another meaning.
    pub fn is_eof(&self, name: &str) -> bool {
        name == "EOF" && self.get(name).is_none() && !self.is_unreadable(name)
    }

    pub fn is_unreadable(&self, spelling: &str) -> bool {
        self.unreadable.contains(spelling)
    }

    pub fn token_names(&self) -> impl Iterator<Item = &str> {
        let names = self.names.iter();
        names.filter_map(|(name, meaning)| matches!(meaning, Meaning::Token(_)).then_some(&**name))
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
            for arm in (rule.arms.iter().chain(&rule.fallback)).filter(|arm| !arm.malformed) {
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
                let known = parameters.iter().chain(self.names.keys());
                let suggestion = diagnostics.suggest(&name, known.map(String::as_str));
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

fn check_spans(arm: &Arm, diagnostics: &mut Diagnostics) {
    let Some(action) = arm.action.as_ref().filter(|it| !it.spans.is_empty()) else {
        return;
    };
    let bindings = arm.body.bindings().into_iter();
    let bound: Vec<String> = bindings.map(|binding| plain(&binding.name)).collect();
    let is_bound: HashSet<&str> = bound.iter().map(String::as_str).collect();
    for (name, (_, span)) in &action.spans {
        if !is_bound.contains(name.as_str()) {
            let suggestion = diagnostics.suggest(name, bound.iter().map(String::as_str));
            diagnostics.push(Mistake::UnknownBinding(name.clone(), suggestion).at(*span));
        }
    }
}
