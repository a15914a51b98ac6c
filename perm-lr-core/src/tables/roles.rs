//! Which tokens an error names first, where it cannot name all.

use perm_lr_format::moves::Role;

use crate::collections::bits::Bits;
use crate::collections::graph::Graph;
use crate::collections::mapped;
use crate::grammar::nfa::Nfa;
use crate::grammar::{Grammar, Symbol};
use crate::lr::items::Items;

/// For each edge, the role of the token that it reads.
pub(super) fn roles(grammar: &Grammar, nfa: &Nfa, items: &Items) -> Vec<Role> {
    let opened = items_after_a_token(items);
    mapped(&items.edges, |edge| {
        if opened.contains(edge.source.index()) {
            return Role::Closer;
        }
        let rule = nfa.arms[items.item(edge.source).arm.index()].rule;
        let is_in_list = grammar
            .rules
            .get(rule.index())
            .is_some_and(|rule| rule.list);
        let must_go_on = || {
            items
                .edges_of(edge.target)
                .all(|next| items.edge(next).symbol.is_some())
        };
        if is_in_list && !items.is_start(edge.source) && must_go_on() {
            Role::Separator
        } else {
            Role::Plain
        }
    })
}

/// The items that come after a rule, other than by left recursion. In `"if" Expr Block`, the tokens
/// that start `Block` lead out of the expression. In `Expr Operator Expr`, those of `Operator` do not.
pub(super) fn onward_items(nfa: &Nfa, items: &Items) -> Bits {
    let owner = |item| nfa.arms[items.item(item).arm.index()].rule.index();
    let mut starts_with = Graph::new(nfa.arms_of.len());
    for edge in &items.edges {
        if let Some(Symbol::Rule(rule)) = edge.symbol
            && items.is_start(edge.source)
        {
            starts_with.add_edge(owner(edge.source), rule.index());
        }
    }
    let components = starts_with.components();
    let mut onward = Bits::new();
    for edge in &items.edges {
        if let Some(Symbol::Rule(rule)) = edge.symbol
            && !(items.is_start(edge.source)
                && components[rule.index()] == components[owner(edge.source)])
        {
            onward.insert(edge.target.index());
        }
    }
    onward
}

/// The items that an arm can come to after a token of its own.
fn items_after_a_token(items: &Items) -> Bits {
    let mut pending = Vec::new();
    for edge in &items.edges {
        if let Some(Symbol::Token(_)) = edge.symbol {
            pending.push(edge.target);
        }
    }
    let mut reached = Bits::new();
    while let Some(item) = pending.pop() {
        if reached.insert(item.index()) {
            for edge in items.edges_of(item) {
                pending.push(items.edge(edge).target);
            }
        }
    }
    reached
}
