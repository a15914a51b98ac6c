//! Which moves open a level of nesting.
//!
//! The stack grows without bound only through a cycle of rules in which some rule is read after
//! another symbol. Enough arms count as a level to cut every such cycle, and no more than that:
//! so one pair of brackets is one level, however many rules lie between it and the next.

use crate::collections::bits::Bits;
use crate::collections::graph::Graph;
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
    let edges = items.edges.iter();
    edges
        .map(|edge| !is_deep(edge.source) && is_deep(edge.target))
        .collect()
}

fn deep_points(grammar: &Grammar, nfa: &Nfa) -> Bits {
    let arcs = nfa.points.iter().flat_map(|point| &point.arcs);
    let read = arcs.filter(|(label, _)| matches!(label, Label::Read(..)));
    let inner = forward(nfa, read.map(|&(_, to)| to).collect(), true);
    let leading = forward(nfa, nfa.arms.iter().map(|arm| arm.start).collect(), false);

    let components = rule_graph(grammar).components();
    // The reads that may close a cycle: `free` has those that count nothing, `recursing` the rest.
    let mut free = Graph::new(grammar.rules.len());
    let mut freely_read = Bits::new();
    let mut recursing: Vec<Vec<(PointId, usize)>> = vec![Vec::new(); grammar.arms.len()];
    for (index, point) in nfa
        .points
        .iter()
        .enumerate()
        .filter(|(_, p)| !nfa.is_goal(p.arm))
    {
        let owner = grammar.arms[point.arm.index()].rule.index();
        for (label, _) in &point.arcs {
            if let Label::Read(Symbol::Rule(rule), _) = label
                && components[rule.index()] == components[owner]
            {
                if leading.contains(index) {
                    free.connect(owner, [rule.index()]);
                    freely_read.insert(rule.index());
                }
                if inner.contains(index) {
                    recursing[point.arm.index()].push((PointId::new(index), rule.index()));
                }
            }
        }
    }

    let closed = arms_closed_by_token(nfa);
    let mut order: Vec<ArmId> = grammar.arms().map(|(id, _)| id).collect();
    order.retain(|arm| !recursing[arm.index()].is_empty());
    sort_by_key(&mut order, |arm| {
        let list = grammar.rules[grammar.arms[arm.index()].rule.index()].list;
        (!list, closed.contains(arm.index()))
    });
    let mut waiting: Vec<PointId> = Vec::new();
    for arm in order {
        let owner = grammar.arms[arm.index()].rule.index();
        let rules = || recursing[arm.index()].iter().map(|&(_, rule)| rule);
        // Most links of a long chain are spared the search.
        let may_return = freely_read.contains(owner) || rules().any(|rule| rule == owner);
        if may_return && free.reach(rules()).contains(owner) {
            waiting.extend(recursing[arm.index()].iter().map(|&(point, _)| point));
            waiting.extend(after_opening_token(grammar, nfa, arm));
        } else {
            free.connect(owner, rules());
            rules().for_each(|rule| _ = freely_read.insert(rule));
        }
    }
    forward(nfa, leading_to(nfa, waiting, &inner), true)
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

/// The points that `from` reaches, with or without reading symbols.
fn forward(nfa: &Nfa, mut from: Vec<PointId>, reading: bool) -> Bits {
    let mut reached: Bits = from.iter().map(|point| point.index()).collect();
    while let Some(point) = from.pop() {
        for &(label, to) in nfa.arcs(point) {
            if (reading || !matches!(label, Label::Read(..))) && reached.insert(to.index()) {
                from.push(to);
            }
        }
    }
    reached
}

/// `points`, and those of `among` that reach them without reading.
fn leading_to(nfa: &Nfa, mut points: Vec<PointId>, among: &Bits) -> Vec<PointId> {
    let mut before: Vec<Vec<PointId>> = vec![Vec::new(); nfa.points.len()];
    for from in among.iter().map(PointId::new) {
        for (label, to) in nfa.arcs(from) {
            if !matches!(label, Label::Read(..)) {
                before[to.index()].push(from);
            }
        }
    }
    let mut done = 0;
    while let Some(point) = points.get(done) {
        points.extend(std::mem::take(&mut before[point.index()]));
        done += 1;
    }
    points
}

/// The arms that end in a token, as brackets do.
fn arms_closed_by_token(nfa: &Nfa) -> Bits {
    let closes = |&(label, to): &(Label, PointId)| {
        matches!(label, Label::Read(Symbol::Token(_), _))
            && matches!(nfa.arcs(to), [(Label::Accept, _)])
    };
    let closing = nfa
        .points
        .iter()
        .filter(|point| point.arcs.iter().any(closes));
    closing.map(|point| point.arm.index()).collect()
}
