//! What errors call the elements of phrases, and the rules with a label.

use std::collections::{HashMap, HashSet};

use crate::collections::bits::Bits;
use crate::collections::graph::propagate;
use crate::grammar::ids::{PointId, RuleId};
use crate::grammar::nfa::{Label, Nfa, written_phrases};
use crate::grammar::{Element, Expr, ExprKind, Grammar, Matcher, Phrase, Symbol, Token};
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
    /// For each rule, its label, or else the outermost labels that it can start with.
    pub(super) leading_labels: Vec<Bits>,
}

impl Names {
    pub(super) fn new(grammar: &Grammar, nfa: &Nfa, first: &First) -> Names {
        let rules = (0..grammar.rules.len()).map(RuleId::new);
        let labelled = rules.filter(|rule| grammar.rules[rule.index()].label.is_some());
        let mut namer = Namer {
            grammar,
            nfa,
            first,
            names: Names {
                elements: vec![String::new(); nfa.elements.len()],
                descriptions: vec![String::new(); nfa.elements.len()],
                labelled: labelled.collect(),
                leading_labels: Bits::several(nfa.arms_of.len()),
            },
        };
        if !namer.names.labelled.is_empty() {
            namer.find_leading_labels();
        }
        for (graph, phrase) in nfa.phrases.iter().zip(written_phrases(grammar)) {
            namer.name_elements(graph.elements[0].index(), phrase);
        }
        namer.names
    }

    /// The text of each label.
    pub(super) fn labels(&self, grammar: &Grammar) -> Vec<String> {
        let label = |rule: &RuleId| grammar.rules[rule.index()].label.clone();
        self.labelled.iter().filter_map(label).collect()
    }
}

struct Namer<'a> {
    grammar: &'a Grammar,
    nfa: &'a Nfa,
    first: &'a First,
    names: Names,
}

/// How an element can start.
#[derive(Default)]
struct Start {
    /// The symbols in its own body.
    symbols: Vec<Symbol>,
    labels: Bits,
    /// The tokens that no label stands for.
    tokens: Bits,
    may_be_empty: bool,
}

impl Namer<'_> {
    fn find_leading_labels(&mut self) {
        let mut feeds = vec![Vec::new(); self.nfa.arms_of.len()];
        for (id, arm) in self.grammar.arms() {
            if self.grammar.rules[arm.rule.index()].label.is_none() {
                for symbol in self
                    .leading_symbols(self.nfa.arms[id.index()].start.index())
                    .0
                {
                    if let Symbol::Rule(rule) = symbol {
                        feeds[rule.index()].push(arm.rule.index());
                    }
                }
            }
        }
        for (label, rule) in self.names.labelled.iter().enumerate() {
            self.names.leading_labels[rule.index()].insert(label);
        }
        propagate(&mut self.names.leading_labels, &feeds);
    }

    /// The symbols that can have the first token of the arm or element that starts at a point, and
    /// whether an element can end without a token.
    fn leading_symbols(&self, start: usize) -> (Vec<Symbol>, bool) {
        let (mut symbols, mut may_be_empty) = (Vec::new(), false);
        let (mut visited, mut pending) = (Bits::new(), vec![start]);
        while let Some(point) = pending.pop() {
            // An element ends at its phrase's hub, which comes before it.
            may_be_empty |= point < start;
            if point < start || !visited.insert(point - start) {
                continue;
            }
            for &(label, to) in self.nfa.arcs(PointId::new(point)) {
                let passes = match label {
                    Label::Read(symbol, _) => {
                        symbols.push(symbol);
                        matches!(symbol, Symbol::Rule(rule) if self.first.rule_is_nullable(self.nfa, rule))
                    }
                    _ => !matches!(label, Label::Abandon(_)),
                };
                pending.extend(passes.then_some(to.index()));
            }
        }
        (symbols, may_be_empty)
    }

    fn start(&self, element: usize) -> Start {
        let mut start = Start::default();
        (start.symbols, start.may_be_empty) =
            self.leading_symbols(self.nfa.elements[element].points.start);
        for symbol in &start.symbols {
            match *symbol {
                Symbol::Token(token) => _ = start.tokens.insert(token.index()),
                Symbol::Rule(rule) => {
                    start.tokens.union_with(&self.first.of_rule(self.nfa, rule));
                    start
                        .labels
                        .union_with(&self.names.leading_labels[rule.index()]);
                }
            }
        }
        for label in start.labels.iter() {
            let covered = self.first.of_rule(self.nfa, self.names.labelled[label]);
            start.tokens = start.tokens.difference(&covered);
        }
        // With gaps, a symbol may stand several times.
        start
            .symbols
            .dedup_by_key(|symbol| self.grammar.spelling(*symbol));
        start
    }

    /// An element goes by the label or the literal that it always starts with, or else by its first
    /// binding, or else by its first symbol. A message never shows a binding.
    fn name_elements(&mut self, first_id: usize, phrase: &Phrase) {
        let words = self.telling_words(phrase);
        for ((id, element), words) in (first_id..).zip(&phrase.elements).zip(words) {
            let start = self.start(id);
            let ways = self.ways_to_start(&start);
            let tokens = || start.tokens.iter().map(|token| &self.grammar.tokens[token]);
            let is_plain = tokens().all(|token| token.labelled || is_literal(token));
            self.names.elements[id] = match &ways[..] {
                [only] if is_plain && !start.may_be_empty => only.clone(),
                _ => self.own_name(element),
            };
            self.names.descriptions[id] = match start.symbols[..] {
                _ if words.len() > 1 => format!("`{}`", words.join(" ")),
                [Symbol::Rule(rule)] if !is_plain && ways.len() > 1 => {
                    format!("`{}`", self.grammar.rules[rule.index()].name)
                }
                _ => either(ways),
            };
        }
    }

    fn ways_to_start(&self, start: &Start) -> Vec<String> {
        let mut ways = Vec::new();
        for token in start.tokens.iter().map(|token| &self.grammar.tokens[token]) {
            ways.push(match token.labelled || is_literal(token) {
                true => token.name.clone(),
                false => format!("`{}`", token.name),
            });
        }
        for label in start.labels.iter() {
            ways.extend(
                self.grammar.rules[self.names.labelled[label].index()]
                    .label
                    .clone(),
            );
        }
        let mut seen = HashSet::new();
        ways.retain(|way| seen.insert(way.clone()));
        ways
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
        let mut all = vec![Vec::new(); phrase.elements.len()];
        let mut sharing: HashMap<String, usize> = HashMap::new();
        for (element, words) in phrase.elements.iter().zip(&mut all) {
            self.add_words(&element.body, WORD_DEPTH, words);
            for length in 1..=words.len() {
                *sharing.entry(words[..length].join(" ")).or_insert(0) += 1;
            }
        }
        for words in &mut all {
            let is_own = |length: &usize| sharing[&words[..*length].join(" ")] == 1;
            words.truncate((1..words.len()).find(is_own).unwrap_or(WORDS));
        }
        all
    }

    /// Adds the literals that `expr` always starts with, and tells whether they are all of it.
    fn add_words(&self, expr: &Expr, depth: usize, words: &mut Vec<String>) -> bool {
        match expr.kind {
            ExprKind::Symbol {
                symbol: Symbol::Token(token),
                ..
            } => {
                let token = &self.grammar.tokens[token.index()];
                let word = token
                    .name
                    .strip_prefix('`')
                    .and_then(|it| it.strip_suffix('`'));
                words.extend(word.map(str::to_owned));
                word.is_some() && words.len() < WORDS
            }
            ExprKind::Symbol {
                symbol: Symbol::Rule(rule),
                ..
            } => match self.nfa.arms_of[rule.index()][..] {
                [arm] if depth > 0 && self.grammar.rules[rule.index()].label.is_none() => {
                    let before = words.len();
                    let body = &self.grammar.arms[arm.index()].body;
                    // Stopping at an empty rule bounds the search by the words found.
                    self.add_words(body, depth - 1, words) && words.len() > before
                }
                _ => false,
            },
            ExprKind::Sequence(ref parts) => {
                parts.iter().all(|it| self.add_words(it, depth, words))
            }
            _ => false,
        }
    }
}

fn is_literal(token: &Token) -> bool {
    !matches!(token.matcher, Matcher::Pattern(_) | Matcher::External(None))
}

fn first_symbol(expr: &Expr) -> Option<Symbol> {
    match expr.kind {
        ExprKind::Symbol { symbol, .. } => Some(symbol),
        _ => expr.children().into_iter().find_map(first_symbol),
    }
}

/// `a, b or c`.
fn either(mut ways: Vec<String>) -> String {
    // "or 1 more" would be no shorter than the name.
    if ways.len() > LISTED_STARTS + 1 {
        let rest = ways.split_off(LISTED_STARTS);
        ways.push(format!("{} more", rest.len()));
    }
    match ways.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
        None => "`()`".to_owned(),
    }
}
