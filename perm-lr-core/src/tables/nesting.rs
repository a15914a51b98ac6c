//! Which moves open a level of nesting.
//!
//! The stack grows without bound only through a cycle of rules in which some rule is read after
//! another symbol. Enough arms count as a level to cut every such cycle, and no more than that:
//! so one pair of brackets is one level, however many rules lie between it and the next.

use crate::collections::bits::Bits;
use crate::collections::graph::Graph;
use crate::collections::mapped;
use crate::collections::sort::sort_by_key;
use crate::grammar::ids::{ArmId, ItemId, PointId};
use crate::grammar::nfa::{Label, Nfa};
use crate::grammar::shape::{is_framed, rule_graph};
use crate::grammar::{Grammar, Symbol};
use crate::lr::items::Items;

/// For each edge, whether it enters the points at which its arm counts as a level.
pub(super) fn nesting_edges(grammar: &Grammar, nfa: &Nfa, items: &Items) -> Vec<bool> {
    let deep = deep_points(grammar, nfa);
    let is_deep = |item: ItemId| deep.contains(items.item(item).point.index());
    mapped(&items.edges, |edge| {
        !is_deep(edge.source) && is_deep(edge.target)
    })
}

/// The places where an arm reads, after some other symbol, a rule that leads back to its own.
#[derive(Clone, Default)]
struct Recursion {
    points: Bits,
    rules: Bits,
}

/// The points from which on an arm counts as a level.
fn deep_points(grammar: &Grammar, nfa: &Nfa) -> Bits {
    let (mut all_arcs, mut silent_arcs) =
        (Graph::new(nfa.points.len()), Graph::new(nfa.points.len()));
    let mut after_symbol = Bits::new();
    for (from, point) in nfa.points.iter().enumerate() {
        for &(label, to) in &point.arcs {
            all_arcs.add_edge(from, to.index());
            match label {
                Label::Read(..) => _ = after_symbol.insert(to.index()),
                _ => silent_arcs.add_edge(from, to.index()),
            }
        }
    }
    // A point can be both: before an arm's first symbol on one way, and after it on another.
    let inner = all_arcs.reach(&after_symbol);
    let leading = silent_arcs.reach(&Bits::mapped(&nfa.arms, |arm| arm.start.index()));

    // `free` has an edge for each read of a rule that counts nothing. An arm's first symbol never
    // counts, since it does not make the stack grow.
    let components = rule_graph(grammar).components();
    let mut free = Graph::new(grammar.rules.len());
    let mut freely_read = Bits::new();
    let mut recursions = vec![Recursion::default(); grammar.arms.len()];
    for (index, point) in nfa.points.iter().enumerate() {
        if nfa.is_goal(point.arm) {
            continue;
        }
        let owner = grammar.arms[point.arm.index()].rule.index();
        for (label, _) in &point.arcs {
            if let Label::Read(Symbol::Rule(rule), _) = label
                && components[rule.index()] == components[owner]
            {
                if leading.contains(index) {
                    free.add_edge(owner, rule.index());
                    freely_read.insert(rule.index());
                }
                if inner.contains(index) {
                    recursions[point.arm.index()].points.insert(index);
                    recursions[point.arm.index()].rules.insert(rule.index());
                }
            }
        }
    }

    // Each arm in turn is free too, unless that would close a cycle of free reads.
    let mut counting = Bits::new();
    for arm in likeliest_levels_last(grammar, nfa, &recursions) {
        let owner = grammar.arms[arm.index()].rule.index();
        let Recursion { points, rules } = &recursions[arm.index()];
        // This cheap test spares most links of a long chain the search.
        let may_return = freely_read.contains(owner) || rules.contains(owner);
        if may_return && free.reach(rules).contains(owner) {
            counting.union_with(points);
            if let Some(point) = after_opening_token(grammar, nfa, arm) {
                counting.insert(point.index());
            }
        } else {
            free.add_edges(owner, rules);
            freely_read.union_with(rules);
        }
    }
    // The level opens with the symbol before such a point, however many silent arcs lie between.
    let before = silent_arcs.reversed().reach(&counting).intersection(&inner);
    all_arcs.reach(&before)
}

/// The arms that recurse: lists first, and last those that end in a token, as brackets do.
fn likeliest_levels_last(grammar: &Grammar, nfa: &Nfa, recursions: &[Recursion]) -> Vec<ArmId> {
    let mut closed_by_token = Bits::new();
    for point in &nfa.points {
        for &(label, to) in &point.arcs {
            if let (Label::Read(Symbol::Token(_), _), [(Label::Accept, _)]) = (label, nfa.arcs(to))
            {
                closed_by_token.insert(point.arm.index());
            }
        }
    }
    let mut arms = mapped(0..grammar.arms.len(), ArmId::new);
    arms.retain(|arm| !recursions[arm.index()].points.is_empty());
    sort_by_key(&mut arms, |arm| {
        let is_list = grammar.rules[grammar.arms[arm.index()].rule.index()].list;
        (!is_list, closed_by_token.contains(arm.index()))
    });
    arms
}

/// The point after a framed arm's first token, if it has just one. Counting the level there
/// leaves the moves inside the arm with nothing to count.
fn after_opening_token(grammar: &Grammar, nfa: &Nfa, arm: ArmId) -> Option<PointId> {
    match nfa.arcs(nfa.arms[arm.index()].start) {
        &[(Label::Read(Symbol::Token(_), _), to)] if is_framed(&grammar.arms[arm.index()].body) => {
            Some(to)
        }
        _ => None,
    }
}
