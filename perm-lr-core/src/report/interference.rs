//! Whether a phrase's arm is independent, in the paper's sense.
//!
//! An arm is independent when every order of the same elements leads to the same state. Any order
//! comes from any other by swapping neighbours, so it is enough to try each two elements both ways
//! round from each state between elements. That needs no state for each set of elements, and so
//! works for a phrase with a mask too. An arm that is left in one of the two states and not in the
//! other interferes.

use std::collections::{HashMap, HashSet};

use crate::collections::bits::Bits;
use crate::collections::sort::sort_by;
use crate::grammar::ids::{CoreId, ItemId, NodeId};
use crate::grammar::nfa::{Label, Nfa};
use crate::grammar::{Expr, ExprKind, Phrase, Symbol};
use crate::limits::SWAPS;
use crate::lr::Construction;

/// What the swaps showed.
pub(super) struct Interference {
    /// The arms that tell two orders apart.
    pub(super) arms: Bits,
    /// Whether every swap was tried.
    pub(super) complete: bool,
}

/// A state, and the phrase's own item in it.
type Position = (CoreId, ItemId);

/// The symbols of one way through a part.
type Way = Vec<(Symbol, NodeId)>;

/// Where each phrase can start.
pub(super) fn entries(nfa: &Nfa, construction: &Construction) -> Vec<Vec<Position>> {
    let items = &construction.items;
    let mut entries: Vec<Vec<Position>> = vec![Vec::new(); nfa.phrases.len()];
    for (index, core) in construction.cores.iter().enumerate() {
        for edge in core.links().iter().map(|link| items.edge(link.edge)) {
            for label in &edge.labels {
                let Label::Enter(element) = label else {
                    continue;
                };
                let phrase = nfa.elements[element.index()].phrase.index();
                if !nfa.phrases[phrase]
                    .points
                    .contains(&items.item(edge.source).point.index())
                {
                    entries[phrase].push((CoreId::new(index), edge.source));
                }
            }
        }
    }
    for positions in &mut entries {
        sort_by(positions, &Position::cmp);
        positions.dedup();
    }
    entries
}

/// Swaps the elements of a phrase, from each of its `entries` on.
pub(super) fn of_phrase(
    construction: &Construction,
    phrase: &Phrase,
    entries: &[Position],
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

    // Each position between elements, the elements of one path to it, and where each element leads.
    let mut positions: Vec<(Position, Bits)> = entries
        .iter()
        .map(|&position| (position, Bits::new()))
        .collect();
    let mut known: HashMap<Position, usize> = HashMap::new();
    let mut after: Vec<Vec<Option<usize>>> = Vec::new();
    while let Some((mut position, seen)) = positions
        .get(after.len())
        .map(|(position, seen)| (Some(*position), seen.clone()))
    {
        if after.len() >= entries.len() {
            position = position.and_then(|position| walk(construction, position, &separator));
        }
        let targets = ways.iter().enumerate().map(|(element, way)| {
            let target = walk(construction, position?, way).filter(|_| !way.is_empty())?;
            Some(*known.entry(target).or_insert_with(|| {
                let mut seen = seen.clone();
                seen.insert(element);
                positions.push((target, seen));
                positions.len() - 1
            }))
        });
        after.push(targets.collect());
    }

    // For each position, the later ones that another order of the same elements leads to.
    let mut differing = Bits::several(positions.len());
    let mut arms = Bits::new();
    let mut swaps = 0;
    for ((_, seen), targets) in positions.iter().zip(&after) {
        let open = targets
            .iter()
            .enumerate()
            .filter(|(element, _)| !seen.contains(*element));
        let open: Vec<(usize, usize)> = open
            .filter_map(|(element, &target)| Some((element, target?)))
            .collect();
        for (index, &(first, after_first)) in open.iter().enumerate() {
            swaps += index;
            if swaps > SWAPS {
                break;
            }
            for &(second, after_second) in &open[..index] {
                if let (Some(one), Some(other)) =
                    (after[after_first][second], after[after_second][first])
                    && one != other
                    && differing[one.min(other)].insert(one.max(other))
                {
                    arms.union_with(&telling_apart(
                        construction,
                        [positions[one].0, positions[other].0],
                    ));
                }
            }
        }
    }
    Interference {
        arms,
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

fn walk(construction: &Construction, from: Position, way: &[(Symbol, NodeId)]) -> Option<Position> {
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
fn telling_apart(construction: &Construction, positions: [Position; 2]) -> Bits {
    let items = &construction.items;
    // An element with an open end leaves the phrase itself at different points; then arms must do.
    let by_points = items.item(positions[0].1).point == items.item(positions[1].1).point;
    let [one, other] = positions.map(|(core, own)| {
        let kernel = construction.cores[core.index()].kernel.iter();
        let others = kernel
            .filter(|&&item| item != own)
            .map(|&item| items.item(item));
        let others = others.map(|item| (item.arm, by_points.then_some((item.point, &item.seen))));
        others.collect::<HashSet<_>>()
    });
    let unshared = one.symmetric_difference(&other);
    unshared.map(|(arm, _)| arm.index()).collect()
}
