//! For recovery: the tokens that lead from each state to the end of its arms soonest.

use perm_lr_format::Word;
use perm_lr_format::repairs::WRONG_WAY;

use super::rows::Layout;
use crate::collections::bits::Bits;
use crate::fields::pack;
use crate::grammar::ids::ItemId;
use crate::grammar::nfa::{Label, Nfa};
use crate::grammar::{Expr, ExprKind, Grammar, Phrase, Symbol};
use crate::lr::items::{Edge, Items};
use crate::states::States;

/// The length of what has no known way to end.
const ENDLESS: u32 = u32::MAX;

/// The table for the runtime's `Repairs::distances`: triples of a state, a token, and the fewest
/// tokens from there to the end of an arm. They are sorted by state and token.
pub(crate) fn distances(states: States<'_>) -> Vec<u8> {
    let ways = Ways::new(states.grammar, states.nfa, &states.construction.items);
    let layout = Layout::new(states);
    let mut words = Vec::new();
    // Each state overwrites the entries of its own tokens.
    let mut of_token = vec![ENDLESS; states.grammar.tokens.len()];
    for (row, &state) in layout.states.iter().enumerate() {
        let mut tokens = Bits::new();
        for edge in ways.promising_edges(&states.core(state).kernel) {
            let distance = ways.distance(edge);
            for token in ways.first_tokens(edge).iter() {
                if tokens.insert(token) || distance < of_token[token] {
                    of_token[token] = distance;
                }
            }
        }
        for token in tokens.iter() {
            words.extend_from_slice(&[layout.state(row).to_word(), token as u32, of_token[token]]);
        }
    }
    pack(&words)
}

/// The shortest ways through the rules.
struct Ways<'a> {
    nfa: &'a Nfa,
    items: &'a Items,
    /// For each rule, its fewest tokens.
    lengths: Vec<u32>,
    /// For each rule, the tokens that so few can start with.
    starts: Vec<Bits>,
    /// For each item, the fewest tokens to its arm's end.
    rests: Vec<u32>,
}

impl<'a> Ways<'a> {
    /// Each list is a fixed point. Later rules and edges mostly feed earlier ones, so going
    /// backwards takes few rounds.
    fn new(grammar: &Grammar, nfa: &'a Nfa, items: &'a Items) -> Ways<'a> {
        let mut ways = Ways {
            nfa,
            items,
            lengths: vec![ENDLESS; grammar.rules.len()],
            starts: Bits::several(grammar.rules.len()),
            rests: vec![ENDLESS; items.items.len()],
        };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for arm in grammar.arms.iter().rev() {
                let length = ways.length(&arm.body);
                changed |= lower(&mut ways.lengths[arm.rule.index()], length);
            }
        }
        changed = true;
        while std::mem::take(&mut changed) {
            for edge in items.edges.iter().rev() {
                let distance = ways.distance(edge);
                changed |= lower(&mut ways.rests[edge.source.index()], distance);
            }
        }
        ways.find_starts(grammar);
        ways
    }

    fn find_starts(&mut self, grammar: &Grammar) {
        // The first edges of each rule's shortest ways.
        let mut openings: Vec<&Edge> = Vec::new();
        for (id, arm) in grammar.arms() {
            let start = Items::start(id);
            if self.length(&arm.body) == self.lengths[arm.rule.index()] {
                for edge in self.items.edges_of(start) {
                    let edge = self.items.edge(edge);
                    if self.distance(edge) == self.rests[start.index()] {
                        openings.push(edge);
                    }
                }
            }
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for edge in openings.iter().rev() {
                let rule = self.nfa.arms[self.items.item(edge.source).arm.index()].rule;
                let tokens = self.first_tokens(edge);
                changed |= self.starts[rule.index()].union_with(&tokens);
            }
        }
    }

    /// The edges of a kernel that read a symbol and end an arm soonest. Those that go on in a
    /// phrase all count, since only the machine knows which elements are still to come.
    fn promising_edges(&self, kernel: &[ItemId]) -> Vec<&'a Edge> {
        let (mut edges, mut least) = (Vec::new(), ENDLESS);
        for &item in kernel {
            for edge in self.items.edges_of(item) {
                let edge = self.items.edge(edge);
                if edge.symbol.is_some() {
                    least = least.min(self.distance(edge));
                    edges.push(edge);
                }
            }
        }
        let is_in_phrase = |label: &Label| matches!(label, Label::Enter(_) | Label::Separate(_));
        edges.retain(|edge| self.distance(edge) == least || edge.labels.iter().any(is_in_phrase));
        edges
    }

    fn length_of_symbol(&self, symbol: Symbol) -> u32 {
        match symbol {
            Symbol::Token(_) => 1,
            Symbol::Rule(rule) => self.lengths[rule.index()],
        }
    }

    /// The fewest tokens that a part matches.
    fn length(&self, expr: &Expr) -> u32 {
        match &expr.kind {
            ExprKind::Symbol { symbol, .. } => self.length_of_symbol(*symbol),
            ExprKind::Sequence(parts) => {
                let mut sum: u32 = 0;
                for part in parts {
                    sum = sum.saturating_add(self.length(part));
                }
                sum
            }
            ExprKind::Choice(branches) => {
                let mut least = ENDLESS;
                for branch in branches {
                    least = least.min(self.length(branch));
                }
                least
            }
            ExprKind::Optional(_) => 0,
            ExprKind::Phrase(phrase) => self.length_of_phrase(phrase),
        }
    }

    fn length_of_phrase(&self, phrase: &Phrase) -> u32 {
        let (mut required, mut shortest): (u32, u32) = (0, ENDLESS);
        for element in &phrase.elements {
            let (length, times) = (self.length(&element.body), element.occurs.count().least);
            required = required.saturating_add(length.saturating_mul(times as u32));
            shortest = shortest.min(length);
        }
        if phrase.non_empty {
            required.max(shortest)
        } else {
            required
        }
    }

    /// The fewest tokens to the end of an arm by this edge, with a penalty for a needless detour:
    /// an optional element, or another round of a left recursion.
    fn distance(&self, edge: &Edge) -> u32 {
        if edge.dead {
            return ENDLESS;
        }
        let Some(symbol) = edge.symbol else {
            return 0;
        };
        let enters_optional = |label: &Label| match *label {
            Label::Enter(element) => !self.nfa.occurs(element).required(),
            _ => false,
        };
        let is_detour =
            self.follows_own_rule(edge.source) || edge.labels.iter().any(enters_optional);
        let penalty = if is_detour { WRONG_WAY } else { 0 };
        let own = self.length_of_symbol(symbol).saturating_add(penalty);
        own.saturating_add(self.rests[edge.target.index()])
    }

    /// Whether an item has read nothing but the rule that its arm belongs to.
    fn follows_own_rule(&self, item: ItemId) -> bool {
        let item = self.items.item(item);
        let Some(before) = item.came_by else {
            return false;
        };
        let (before, rule) = (
            self.items.edge(before),
            self.nfa.arms[item.arm.index()].rule,
        );
        before.symbol == Some(Symbol::Rule(rule)) && self.items.is_start(before.source)
    }

    /// The tokens that start the shortest way over an edge's symbol.
    fn first_tokens(&self, edge: &Edge) -> Bits {
        match edge.symbol {
            Some(Symbol::Token(token)) => Bits::of(token.index()),
            Some(Symbol::Rule(rule)) => self.starts[rule.index()].clone(),
            None => Bits::new(),
        }
    }
}

/// Lowers `known` to `new` if that is less, and tells whether it was.
fn lower(known: &mut u32, new: u32) -> bool {
    let is_less = new < *known;
    if is_less {
        *known = new;
    }
    is_less
}
