//! What errors call the elements of phrases, and the rules and skips with a label.

use crate::collections::bits::Bits;
use crate::collections::graph::propagate;
use crate::collections::{Interner, Map, mapped};
use crate::grammar::ids::{ElementId, PointId, RuleId};
use crate::grammar::nfa::{Label, Nfa, written_phrases};
use crate::grammar::{Element, Expr, ExprKind, Grammar, Phrase, Symbol, Token};
use crate::lr::first::First;

/// The most ways to start that a message lists for one element.
const LISTED_STARTS: usize = 8;
/// The most words that tell an element from others that start like it.
const WORDS: usize = 4;
/// How many rules deep those words are looked for. A rule may start with itself.
const WORD_DEPTH: usize = 8;

/// The names in one grammar's errors.
pub(super) struct Names {
    /// For each element, its name in an `ErrorKind`.
    pub(super) elements: Vec<String>,
    /// For each element, what a message calls it.
    pub(super) descriptions: Vec<String>,
    /// The rules with a label. A label is known by its position here.
    pub(super) labelled: Vec<RuleId>,
    /// The text of each label.
    pub(super) labels: Vec<String>,
    /// For each rule, its label, or else the outermost labels that it can start with.
    pub(super) leading_labels: Vec<Bits>,
}

impl Names {
    pub(super) fn new(grammar: &Grammar, nfa: &Nfa, first: &First) -> Names {
        let mut names = Names {
            elements: vec![String::new(); nfa.elements.len()],
            descriptions: vec![String::new(); nfa.elements.len()],
            labelled: Vec::new(),
            labels: Vec::new(),
            leading_labels: Bits::several(nfa.arms_of.len()),
        };
        for (index, rule) in grammar.rules.iter().enumerate() {
            if let Some(label) = &rule.label {
                names.leading_labels[index].insert(names.labels.len());
                names.labelled.push(RuleId::new(index));
                names.labels.push(label.clone());
            }
        }
        let mut namer = Namer {
            grammar,
            nfa,
            first,
            names,
        };
        if !namer.names.labelled.is_empty() {
            namer.spread_labels();
        }
        for (index, phrase) in written_phrases(grammar).iter().enumerate() {
            namer.name_elements(&nfa.phrases[index].elements, phrase);
        }
        namer.names
    }
}

/// The label of each skip or the empty string, up to the last skip that has one.
pub(super) fn skip_labels(grammar: &Grammar) -> Vec<String> {
    let mut labels = &grammar.skip_labels[..];
    while let [rest @ .., None] = labels {
        labels = rest;
    }
    mapped(labels, |label| label.clone().unwrap_or_default())
}

struct Namer<'a> {
    grammar: &'a Grammar,
    nfa: &'a Nfa,
    first: &'a First,
    names: Names,
}

/// How an arm or an element begins.
#[derive(Default)]
struct Beginning {
    /// The symbols of its own body that can have its first token.
    symbols: Vec<Symbol>,
    /// Whether an element can end without a token.
    may_be_empty: bool,
}

/// What an element can start with, in the words of a message.
struct Openers {
    names: Vec<String>,
    /// Whether each is a label or a literal, and so means something to a reader of the input.
    are_plain: bool,
}

impl Namer<'_> {
    /// Gives each rule without a label the labels that it can start with.
    fn spread_labels(&mut self) {
        let mut feeds = vec![Vec::new(); self.nfa.arms_of.len()];
        for (id, arm) in self.grammar.arms() {
            if self.grammar.rules[arm.rule.index()].label.is_some() {
                continue;
            }
            for symbol in self
                .beginning(self.nfa.arms[id.index()].start.index())
                .symbols
            {
                if let Symbol::Rule(rule) = symbol {
                    feeds[rule.index()].push(arm.rule.index());
                }
            }
        }
        propagate(&mut self.names.leading_labels, &feeds);
    }

    /// How the arm or element begins whose first point is `start`.
    fn beginning(&self, start: usize) -> Beginning {
        let mut beginning = Beginning::default();
        let (mut visited, mut pending) = (Bits::new(), vec![start]);
        while let Some(point) = pending.pop() {
            // An element ends at its phrase's hub, which comes before it.
            beginning.may_be_empty |= point < start;
            if point < start || !visited.insert(point - start) {
                continue;
            }
            for &(label, to) in self.nfa.arcs(PointId::new(point)) {
                if let Label::Read(symbol, _) = label {
                    beginning.symbols.push(symbol);
                }
                let passes = match label {
                    Label::Read(Symbol::Rule(rule), _) => {
                        self.first.rule_is_nullable(self.nfa, rule)
                    }
                    Label::Read(..) | Label::Abandon(_) => false,
                    _ => true,
                };
                if passes {
                    pending.push(to.index());
                }
            }
        }
        beginning
    }

    /// The labels that these symbols start with, after the first tokens that no label stands for.
    fn openers(&self, symbols: &[Symbol]) -> Openers {
        let (mut tokens, mut labels) = (Bits::new(), Bits::new());
        for symbol in symbols {
            match *symbol {
                Symbol::Token(token) => _ = tokens.insert(token.index()),
                Symbol::Rule(rule) => {
                    tokens.union_with(&self.first.of_rule(self.nfa, rule));
                    labels.union_with(&self.names.leading_labels[rule.index()]);
                }
            }
        }
        for label in labels.iter() {
            tokens = tokens.difference(&self.first.of_rule(self.nfa, self.names.labelled[label]));
        }
        // The variants of a token have one name, which is listed once.
        let (mut names, mut are_plain) = (Interner::default(), true);
        for token in tokens.iter() {
            let token: &Token = &self.grammar.tokens[token];
            names.insert(token.name.clone());
            are_plain &= token.labelled || token.is_literal();
        }
        for label in labels.iter() {
            names.insert(self.names.labels[label].clone());
        }
        let names = names.into_vec();
        Openers { names, are_plain }
    }

    /// An element goes by the label or the literal that it always starts with, or else by its first
    /// binding, or else by its first symbol. A message never shows a binding.
    fn name_elements(&mut self, ids: &[ElementId], phrase: &Phrase) {
        for (position, words) in self.telling_words(phrase).iter().enumerate() {
            let id = ids[position].index();
            let mut beginning = self.beginning(self.nfa.elements[id].points.start);
            let Openers { names, are_plain } = self.openers(&beginning.symbols);
            self.names.elements[id] = match &names[..] {
                [only] if are_plain && !beginning.may_be_empty => only.clone(),
                _ => self.own_name(&phrase.elements[position]),
            };
            // With gaps, a symbol may stand several times.
            beginning
                .symbols
                .dedup_by_key(|symbol| self.grammar.spelling(*symbol));
            self.names.descriptions[id] = match beginning.symbols[..] {
                _ if words.len() > 1 => format!("`{}`", words.join(" ")),
                [Symbol::Rule(rule)] if !are_plain && names.len() > 1 => {
                    self.grammar.rules[rule.index()].name.clone()
                }
                _ => either(names),
            };
        }
    }

    fn own_name(&self, element: &Element) -> String {
        match (&element.binding, first_symbol(&element.body)) {
            (Some(binding), _) => binding.trim_start_matches("r#").to_owned(),
            (_, Some(Symbol::Token(token))) => self.grammar.tokens[token.index()].name.clone(),
            (_, Some(Symbol::Rule(rule))) => {
                let rule = &self.grammar.rules[rule.index()];
                rule.label.as_ref().unwrap_or(&rule.name).clone()
            }
            (_, None) => "()".to_owned(),
        }
    }

    /// For each element, as many of its first literals as it takes to tell it from the others.
    fn telling_words(&self, phrase: &Phrase) -> Vec<Vec<String>> {
        // How many elements start with each run of words.
        let mut sharing: Map<String, usize> = Map::default();
        let mut all = Vec::new();
        for element in &phrase.elements {
            let mut words = Vec::new();
            self.add_words(&element.body, WORD_DEPTH, &mut words);
            for last in 0..words.len() {
                *sharing.get_or_insert(words[..last + 1].join(" "), 0) += 1;
            }
            all.push(words);
        }
        for words in &mut all {
            let mut length = 1;
            while length < words.len() && sharing[&words[..length].join(" ")] > 1 {
                length += 1;
            }
            words.truncate(length.min(WORDS));
        }
        all
    }

    /// Adds the literals that `expr` always starts with, and tells whether they are all of it.
    fn add_words(&self, expr: &Expr, depth: usize, words: &mut Vec<String>) -> bool {
        if let ExprKind::Sequence(parts) = &expr.kind {
            return parts.iter().all(|part| self.add_words(part, depth, words));
        }
        match expr.symbol() {
            Some(Symbol::Token(token)) => {
                let name = &self.grammar.tokens[token.index()].name;
                let Some(word) = name
                    .strip_prefix('`')
                    .and_then(|rest| rest.strip_suffix('`'))
                else {
                    return false;
                };
                words.push(word.to_owned());
                words.len() < WORDS
            }
            Some(Symbol::Rule(rule)) => match self.nfa.arms_of[rule.index()][..] {
                [arm] if depth > 0 && self.grammar.rules[rule.index()].label.is_none() => {
                    let before = words.len();
                    let body = &self.grammar.arms[arm.index()].body;
                    // Stopping at an empty rule bounds the search by the words found.
                    self.add_words(body, depth - 1, words) && words.len() > before
                }
                _ => false,
            },
            None => false,
        }
    }
}

fn first_symbol(expr: &Expr) -> Option<Symbol> {
    let mut first = None;
    expr.walk(&mut |part| first = first.or(part.symbol()));
    first
}

/// `a, b or c`.
fn either(mut names: Vec<String>) -> String {
    // "or 1 more" would be no shorter than the name.
    if names.len() > LISTED_STARTS + 1 {
        let more = names.len() - LISTED_STARTS;
        names.truncate(LISTED_STARTS);
        names.push(format!("{more} more"));
    }
    match &names[..] {
        [] => "`()`".to_owned(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} or {last}", others.join(", ")),
    }
}
