//! What errors call the elements of phrases, and which tokens they name first.

use perm_lr_runtime::format::moves::Role;

use crate::collections::bits::Bits;
use crate::grammar::ids::PointId;
use crate::grammar::nfa::{Label, Nfa, written_phrases};
use crate::grammar::{Element, Expr, ExprKind, Grammar, Matcher, Symbol};
use crate::lr::Construction;
use crate::lr::first::First;

/// The name of each element: the literal that it always starts with, or else its first binding,
/// or else its first symbol.
pub(super) fn element_names(grammar: &Grammar, nfa: &Nfa, first: &First) -> Vec<String> {
    let mut names = vec![String::new(); nfa.elements.len()];
    for (graph, phrase) in nfa.phrases.iter().zip(written_phrases(grammar)) {
        for (id, element) in graph.elements.iter().zip(&phrase.elements) {
            let only = only_token(nfa, first, id.index()).map(|token| &grammar.tokens[token]);
            names[id.index()] = match only.map(|token| (&token.matcher, &token.name)) {
                None | Some((Matcher::Pattern(_) | Matcher::External(None), _)) => {
                    own_name(grammar, element)
                }
                Some((_, name)) => name.clone(),
            };
        }
    }
    names
}

fn own_name(grammar: &Grammar, element: &Element) -> String {
    match (&element.binding, first_symbol(&element.body)) {
        (Some(binding), _) => binding.trim_start_matches("r#").to_owned(),
        (_, Some(Symbol::Token(token))) => grammar.tokens[token.index()].name.clone(),
        (_, Some(Symbol::Rule(rule))) => grammar.rules[rule.index()].name.clone(),
        (_, None) => "()".to_owned(),
    }
}

fn first_symbol(expr: &Expr) -> Option<Symbol> {
    match expr.kind {
        ExprKind::Symbol { symbol, .. } => Some(symbol),
        _ => expr.children().into_iter().find_map(first_symbol),
    }
}

/// The token that every occurrence of an element starts with.
fn only_token(nfa: &Nfa, first: &First, element: usize) -> Option<usize> {
    let points = &nfa.elements[element].points;
    let (mut tokens, mut visited, mut pending) = (Bits::new(), Bits::new(), vec![points.start]);
    while let Some(point) = pending.pop() {
        // Past the element's end, without a token.
        let offset = point.checked_sub(points.start)?;
        if !visited.insert(offset) {
            continue;
        }
        for &(label, to) in nfa.arcs(PointId::new(point)) {
            match label {
                Label::Read(Symbol::Token(token), _) => _ = tokens.insert(token.index()),
                Label::Read(Symbol::Rule(rule), _) => {
                    tokens.union_with(&first.of_rule(nfa, rule));
                    pending.extend(first.rule_is_nullable(nfa, rule).then_some(to.index()));
                }
                Label::Abandon(_) => {}
                _ => pending.push(to.index()),
            }
        }
    }
    tokens.iter().next().filter(|_| tokens.len() == 1)
}

/// For each edge, the role of the token that it reads.
pub(super) fn roles(grammar: &Grammar, nfa: &Nfa, construction: &Construction) -> Vec<Role> {
    let items = &construction.items;
    // The items that an arm can come to after a token of its own.
    let mut opened = Bits::new();
    let mut pending = Vec::new();
    for edge in items
        .edges
        .iter()
        .filter(|it| matches!(it.symbol, Some(Symbol::Token(_))))
    {
        pending.push(edge.target);
        while let Some(item) = pending.pop() {
            if opened.insert(item.index()) {
                pending.extend(items.edges_of(item).map(|edge| items.edge(edge).target));
            }
        }
    }
    let role = |edge: &crate::lr::items::Edge| {
        let rule = nfa.arms[items.item(edge.source).arm.index()].rule.index();
        let in_list = grammar.rules.get(rule).is_some_and(|rule| rule.list);
        let goes_on = items
            .edges_of(edge.target)
            .all(|it| items.edge(it).symbol.is_some());
        if opened.contains(edge.source.index()) {
            Role::Closer
        } else if in_list && !items.is_start(edge.source) && goes_on {
            Role::Separator
        } else {
            Role::Plain
        }
    };
    items.edges.iter().map(role).collect()
}
