//! What can be told from the shape of the arms, without an automaton.

use crate::collections::bits::Bits;
use crate::collections::graph::Graph;
use crate::collections::sort::sort_by;
use crate::grammar::{Element, Expr, ExprKind, Grammar, Matcher, Phrase, Symbol};

/// The most ways that a plain arm has. Each way costs states and code, and saves a frame.
pub const MAX_PLAIN_WAYS: usize = 8;

/// Whether an arm with this body is framed rather than plain: its values
/// then go into slots, and it does not get a reduction for each way.
pub fn is_framed(body: &Expr) -> bool {
    ways(body) > MAX_PLAIN_WAYS
}

fn ways(expr: &Expr) -> usize {
    match &expr.kind {
        ExprKind::Symbol { .. } => 1,
        ExprKind::Sequence(parts) => {
            let mut product: usize = 1;
            for part in parts {
                product = product.saturating_mul(ways(part));
            }
            product
        }
        ExprKind::Choice(branches) => {
            let mut sum: usize = 0;
            for branch in branches {
                sum = sum.saturating_add(ways(branch));
            }
            sum
        }
        ExprKind::Optional(body) => ways(body).saturating_add(1),
        ExprKind::Phrase(_) => usize::MAX,
    }
}

/// Whether some way through `expr` has only symbols that pass `test`.
pub fn has_way(expr: &Expr, test: &dyn Fn(Symbol) -> bool) -> bool {
    match &expr.kind {
        ExprKind::Symbol { symbol, .. } => test(*symbol),
        ExprKind::Sequence(parts) => parts.iter().all(|part| has_way(part, test)),
        ExprKind::Choice(branches) => branches.iter().any(|branch| has_way(branch, test)),
        ExprKind::Optional(_) => true,
        ExprKind::Phrase(phrase) => phrase_has_way(phrase, test),
    }
}

fn phrase_has_way(phrase: &Phrase, test: &dyn Fn(Symbol) -> bool) -> bool {
    let mut occurrences = 0;
    for element in &phrase.elements {
        if element.occurs.required() && !has_way(&element.body, test) {
            return false;
        }
        occurrences += element.occurs.count().least;
    }
    match (occurrences, &phrase.separator) {
        (0, _) if phrase.non_empty => phrase
            .elements
            .iter()
            .any(|element| has_way(&element.body, test)),
        (2.., Some(separator)) => has_way(separator, test),
        _ => true,
    }
}

/// Whether some way through `expr` has no symbol at all.
pub fn has_empty_way(expr: &Expr) -> bool {
    has_way(expr, &|_| false)
}

impl Phrase {
    /// The first element that has a way without any symbol. Relaxed, it could repeat for ever.
    pub(crate) fn element_with_empty_way(&self) -> Option<&Element> {
        self.elements
            .iter()
            .find(|element| has_empty_way(&element.body))
    }
}

/// The rules that match some finite input.
pub fn productive_rules(grammar: &Grammar) -> Bits {
    rules_with_way(grammar, &|_| true)
}

/// The rules that can match nothing. A phrase can only if all that it requires can.
pub fn nullable_rules(grammar: &Grammar) -> Bits {
    rules_with_way(grammar, &|_| false)
}

/// The rules that can match nothing, or only `EOF`.
pub fn textless_rules(grammar: &Grammar) -> Bits {
    rules_with_way(grammar, &|token| {
        grammar.tokens[token].matcher == Matcher::End
    })
}

/// Whether `expr` can match nothing, given the [`nullable_rules`].
pub fn is_nullable(expr: &Expr, nullable: &Bits) -> bool {
    has_way(expr, &|symbol| is_among(symbol, nullable))
}

/// Whether the symbol is one of these rules.
fn is_among(symbol: Symbol, rules: &Bits) -> bool {
    matches!(symbol, Symbol::Rule(rule) if rules.contains(rule.index()))
}

/// The rules that can match a sequence of tokens which all pass a test.
fn rules_with_way(grammar: &Grammar, token_passes: &dyn Fn(usize) -> bool) -> Bits {
    let mut users: Vec<Vec<usize>> = vec![Vec::new(); grammar.rules.len()];
    for (index, arm) in grammar.arms.iter().enumerate() {
        for rule in rules_in(&arm.body) {
            users[rule].push(index);
        }
    }
    let mut found = Bits::new();
    let mut pending: Vec<usize> = Bits::range(0..grammar.arms.len()).to_vec();
    while let Some(index) = pending.pop() {
        let arm = &grammar.arms[index];
        let passes = |symbol: Symbol| match symbol {
            Symbol::Token(token) => token_passes(token.index()),
            Symbol::Rule(rule) => found.contains(rule.index()),
        };
        if !found.contains(arm.rule.index()) && has_way(&arm.body, &passes) {
            found.insert(arm.rule.index());
            pending.extend_from_slice(&users[arm.rule.index()]);
        }
    }
    found
}

/// The rules that `expr` names, each once.
fn rules_in(expr: &Expr) -> Vec<usize> {
    let mut rules = Vec::new();
    expr.walk(&mut |part| {
        if let Some(Symbol::Rule(rule)) = part.symbol() {
            rules.push(rule.index());
        }
    });
    sort_by(&mut rules, &usize::cmp);
    rules.dedup();
    rules
}

/// For each rule, the rules that it names.
pub fn rule_graph(grammar: &Grammar) -> Graph {
    let mut graph = Graph::new(grammar.rules.len());
    for arm in &grammar.arms {
        for rule in rules_in(&arm.body) {
            graph.add_edge(arm.rule.index(), rule);
        }
    }
    graph
}
