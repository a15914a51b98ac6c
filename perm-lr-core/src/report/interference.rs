//! Whether a phrase's arm is independent, in the paper's sense.
//!
//! An arm is independent when every order of the same elements leads to the same state. Any order
//! comes from any other by swapping neighbours, so it is enough to try each two elements both ways
//! round from each state between elements. That needs no state for each set of elements, and so
//! works for a phrase with a mask too. An arm that is left in one of the two states and not in the
//! other interferes.

use std::collections::{BTreeMap, BTreeSet};

use crate::collections::bits::Bits;
use crate::grammar::ids::{ArmId, CoreId, ItemId, NodeId};
use crate::grammar::nfa::{Label, Nfa};
use crate::grammar::{Expr, ExprKind, Phrase, Symbol};
use crate::limits::SWAPS;
use crate::lr::Construction;

/// What the swaps showed.
pub(super) struct Interference {
    /// The arms that tell two orders apart.
    pub(super) arms: BTreeSet<ArmId>,
    /// Whether every swap was tried.
    pub(super) complete: bool,
}

/// A state, and the phrase's own item in it.
type Stop = (CoreId, ItemId);

/// The symbols of one way through a part.
type Way = Vec<(Symbol, NodeId)>;

/// Where each phrase can start.
pub(super) fn entries(nfa: &Nfa, construction: &Construction) -> Vec<BTreeSet<Stop>> {
    let items = &construction.items;
    let mut entries = vec![BTreeSet::new(); nfa.phrases.len()];
    for (index, core) in construction.cores.iter().enumerate() {
        for edge in core.links().map(|link| items.edge(link.edge)) {
            for label in &edge.labels {
                let Label::Enter(element) = label else {
                    continue;
                };
                let phrase = nfa.elements[element.index()].phrase.index();
                if !nfa.phrases[phrase]
                    .points
                    .contains(&items.item(edge.source).point.index())
                {
                    entries[phrase].insert((CoreId::new(index), edge.source));
                }
            }
        }
    }
    entries
}

/// Swaps the elements of a phrase, from each of its `entries` on.
pub(super) fn of_phrase(
    construction: &Construction,
    phrase: &Phrase,
    entries: &BTreeSet<Stop>,
) -> Interference {
    let way = |expr: &Expr| {
        let mut way = Way::new();
        add_way(expr, &mut way);
        way
    };
    let ways: Vec<Way> = phrase
        .elements
        .iter()
        .map(|element| way(&element.body))
        .collect();
    let separator = phrase.separator.as_ref().map(way).unwrap_or_default();

    // Each stop between elements, the elements of one path to it, and where each element leads.
    let mut stops: Vec<(Stop, Bits)> = entries.iter().map(|&stop| (stop, Bits::new())).collect();
    let mut known: BTreeMap<Stop, usize> = BTreeMap::new();
    let mut after: Vec<Vec<Option<usize>>> = Vec::new();
    while let Some((mut stop, seen)) = stops
        .get(after.len())
        .map(|(stop, seen)| (Some(*stop), seen.clone()))
    {
        if after.len() >= entries.len() {
            stop = stop.and_then(|stop| walk(construction, stop, &separator));
        }
        let targets = ways.iter().enumerate().map(|(element, way)| {
            let target = walk(construction, stop?, way).filter(|_| !way.is_empty())?;
            Some(*known.entry(target).or_insert_with(|| {
                let mut seen = seen.clone();
                seen.insert(element);
                stops.push((target, seen));
                stops.len() - 1
            }))
        });
        after.push(targets.collect());
    }

    let mut differing: BTreeSet<(usize, usize)> = BTreeSet::new();
    let mut swaps = 0;
    for ((_, seen), targets) in stops.iter().zip(&after) {
        let open = targets
            .iter()
            .enumerate()
            .filter(|(element, _)| !seen.contains(*element));
        let open: Vec<(usize, usize)> = open
            .filter_map(|(element, &target)| Some((element, target?)))
            .collect();
        for (position, &(first, after_first)) in open.iter().enumerate() {
            swaps += position;
            if swaps > SWAPS {
                break;
            }
            for &(second, after_second) in &open[..position] {
                if let (Some(one), Some(other)) =
                    (after[after_first][second], after[after_second][first])
                    && one != other
                {
                    differing.insert((one.min(other), one.max(other)));
                }
            }
        }
    }
    let pairs = differing.into_iter();
    Interference {
        arms: pairs
            .flat_map(|(one, other)| telling_apart(construction, [stops[one].0, stops[other].0]))
            .collect(),
        complete: swaps <= SWAPS,
    }
}

/// Adds a way through `expr` that takes every option, so that it ends where `expr` must.
fn add_way(expr: &Expr, way: &mut Way) {
    match &expr.kind {
        ExprKind::Symbol { symbol, .. } => way.push((*symbol, expr.node)),
        ExprKind::Sequence(parts) => parts.iter().for_each(|part| add_way(part, way)),
        ExprKind::Choice(branches) => {
            let before = way.len();
            for branch in branches {
                if way.len() == before {
                    add_way(branch, way);
                }
            }
        }
        ExprKind::Optional(body) => add_way(body, way),
        ExprKind::Phrase(phrase) => {
            for (index, element) in phrase.elements.iter().enumerate() {
                phrase
                    .separator
                    .iter()
                    .filter(|_| index > 0)
                    .for_each(|it| add_way(it, way));
                add_way(&element.body, way);
            }
        }
    }
}

fn walk(construction: &Construction, from: Stop, way: &[(Symbol, NodeId)]) -> Option<Stop> {
    way.iter().try_fold(from, |(core, item), &(symbol, node)| {
        let core = &construction.cores[core.index()];
        let step = &core.moves[core.move_on(symbol)?];
        let mut edges = step
            .links
            .iter()
            .map(|link| construction.items.edge(link.edge));
        let own = edges
            .find(|edge| edge.source == item && edge.labels.contains(&Label::Read(symbol, node)))?;
        Some((step.target, own.target))
    })
}

/// The arms with an item in only one of two states, the phrase's own item aside.
fn telling_apart(construction: &Construction, stops: [Stop; 2]) -> Vec<ArmId> {
    let items = &construction.items;
    // An element with an open end leaves the phrase itself at different points; then arms must do.
    let by_points = items.item(stops[0].1).point == items.item(stops[1].1).point;
    let [one, other] = stops.map(|(core, own)| {
        let kernel = construction.cores[core.index()].kernel.iter();
        let others = kernel
            .filter(|&&item| item != own)
            .map(|&item| items.item(item));
        let others = others.map(|item| (item.arm, by_points.then_some((item.point, &item.seen))));
        others.collect::<BTreeSet<_>>()
    });
    let unshared = one
        .iter()
        .chain(&other)
        .filter(|it| one.contains(*it) != other.contains(*it));
    unshared.map(|(arm, _)| *arm).collect()
}
