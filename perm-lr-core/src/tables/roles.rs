//! Which tokens an error names first, where it cannot name all.

use perm_lr_format::moves::Role;

use crate::collections::bits::Bits;
use crate::grammar::nfa::Nfa;
use crate::grammar::{Grammar, Symbol};
use crate::lr::Construction;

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
