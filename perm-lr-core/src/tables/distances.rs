//! For recovery: the tokens that lead from each state to the end of its arms soonest.

use std::collections::BTreeMap;

use perm_lr_format::recovery::WRONG_WAY;

use crate::build::Parser;
use crate::collections::bits::Bits;
use crate::fields::pack;
use crate::grammar::nfa::{Label, Nfa};
use crate::grammar::{Expr, ExprKind, Grammar, Matcher, Symbol, Token};
use crate::lr::items::{Edge, Items};

/// The length of what has none yet.
const ENDLESS: u32 = u32::MAX;

impl Parser {
    /// The table for the runtime's `Repairs::distances`.
    pub fn distances(&self, grammar: &Grammar) -> Vec<u8> {
        let grammar = self.marked.as_ref().unwrap_or(grammar);
        let chosen = &self.chosen;
        let construction = chosen.lexing_guide.as_ref().unwrap_or(&chosen.construction);
        let ways = Ways::new(grammar, &self.nfa, &construction.items);
        let mut words = Vec::new();
        for &(state, core) in &self.row_cores {
            let kernel = construction.cores[core.index()].kernel.iter();
            let edges = kernel.flat_map(|&item| ways.items.edges_of(item));
            let edges = edges
                .map(|it| ways.items.edge(it))
                .filter(|it| it.symbol.is_some());
            let edges: Vec<(&Edge, u32)> = edges.map(|it| (it, ways.distance(it))).collect();
            let least = edges.iter().map(|it| it.1).min();
            let mut tokens: BTreeMap<usize, u32> = BTreeMap::new();
            for (edge, distance) in edges {
                // Only the machine knows which elements are still to come.
                let is_in_phrase = |it: &Label| matches!(it, Label::Enter(_) | Label::Separate(_));
                if Some(distance) == least || edge.labels.iter().any(is_in_phrase) {
                    for token in ways.first(edge).iter() {
                        let known = tokens.entry(token).or_insert(distance);
                        *known = distance.min(*known);
                    }
                }
            }
            words.extend(
                tokens
                    .into_iter()
                    .flat_map(|(token, distance)| [state, token as u32, distance]),
            );
        }
        pack(&words)
    }
}

impl Token {
    /// The text that a repair can put in for it. It is empty unless the token is a literal.
    pub fn literal(&self) -> &str {
        match &self.matcher {
            Matcher::Literal(text) | Matcher::Caseless(text) | Matcher::External(Some(text)) => {
                text
            }
            _ => "",
        }
    }
}

/// The shortest ways through the rules.
struct Ways<'a> {
    nfa: &'a Nfa,
    items: &'a Items,
    /// For each rule, its fewest tokens, and those that so few can start with.
    lengths: Vec<u32>,
    starts: Vec<Bits>,
    /// For each item, the fewest tokens to its arm's end.
    rests: Vec<u32>,
}

impl<'a> Ways<'a> {
    fn new(grammar: &Grammar, nfa: &'a Nfa, items: &'a Items) -> Ways<'a> {
        let mut ways = Ways {
            nfa,
            items,
            lengths: vec![ENDLESS; grammar.rules.len()],
            starts: Bits::several(grammar.rules.len()),
            rests: vec![ENDLESS; items.items.len()],
        };
        // Later rules and edges mostly feed earlier ones, so a few rounds do.
        let lower = |known: &mut u32, new: u32| std::mem::replace(known, new.min(*known)) > new;
        while grammar.arms.iter().rev().fold(false, |changed, arm| {
            let length = ways.length(&arm.body);
            changed | lower(&mut ways.lengths[arm.rule.index()], length)
        }) {}
        while items.edges.iter().rev().fold(false, |changed, edge| {
            let distance = ways.distance(edge);
            changed | lower(&mut ways.rests[edge.source.index()], distance)
        }) {}
        let mut openings = Vec::new();
        for (id, arm) in grammar.arms() {
            let (start, rule) = (Items::start(id), arm.rule.index());
            if ways.length(&arm.body) == ways.lengths[rule] {
                let edges = items.edges_of(start).map(|it| items.edge(it));
                let shortest = edges.filter(|it| ways.distance(it) == ways.rests[start.index()]);
                openings.extend(shortest.map(|edge| (rule, edge)));
            }
        }
        while openings.iter().rev().fold(false, |changed, &(rule, edge)| {
            let first = ways.first(edge);
            changed | ways.starts[rule].union_with(&first)
        }) {}
        ways
    }

    fn of_symbol(&self, symbol: Symbol) -> u32 {
        match symbol {
            Symbol::Token(_) => 1,
            Symbol::Rule(rule) => self.lengths[rule.index()],
        }
    }

    fn length(&self, expr: &Expr) -> u32 {
        match &expr.kind {
            ExprKind::Symbol { symbol, .. } => self.of_symbol(*symbol),
            ExprKind::Sequence(parts) => parts
                .iter()
                .map(|it| self.length(it))
                .fold(0, u32::saturating_add),
            ExprKind::Choice(branches) => branches
                .iter()
                .map(|it| self.length(it))
                .fold(ENDLESS, u32::min),
            ExprKind::Optional(_) => 0,
            ExprKind::Phrase(phrase) => {
                let lengths = phrase
                    .elements
                    .iter()
                    .map(|it| (self.length(&it.body), it.occurs.count().least));
                let one = lengths
                    .clone()
                    .map(|it| it.0)
                    .min()
                    .filter(|_| phrase.non_empty);
                let required = lengths.map(|(length, least)| length.saturating_mul(least as u32));
                required.fold(0, u32::saturating_add).max(one.unwrap_or(0))
            }
        }
    }

    /// The fewest tokens to the end of an arm by this edge.
    fn distance(&self, edge: &Edge) -> u32 {
        let Some(symbol) = edge.symbol.filter(|_| !edge.dead) else {
            return if edge.dead { ENDLESS } else { 0 };
        };
        let is_optional = |label: &Label| matches!(label, Label::Enter(it) if !self.nfa.elements[it.index()].occurs.required());
        let item = self.items.item(edge.source);
        let own = Some(Symbol::Rule(self.nfa.arms[item.arm.index()].rule));
        let before = item.came_by.map(|it| self.items.edge(it));
        let recurs = before.is_some_and(|it| it.symbol == own && self.items.is_start(it.source));
        let penalty = u32::from(recurs || edge.labels.iter().any(is_optional)) * WRONG_WAY;
        (self.of_symbol(symbol).saturating_add(penalty))
            .saturating_add(self.rests[edge.target.index()])
    }

    /// The tokens that start the shortest way over an edge's symbol.
    fn first(&self, edge: &Edge) -> Bits {
        match edge.symbol {
            Some(Symbol::Token(token)) => Bits::of(token.index()),
            Some(Symbol::Rule(rule)) => self.starts[rule.index()].clone(),
            None => Bits::new(),
        }
    }
}
