//! Whether a phrase's arm is independent, in the paper's sense.
//!
//! An arm is independent when every order of the same elements leads to the same state. Any order
//! comes from any other by swapping neighbours, so it is enough to try each two elements both ways
//! round from each state between elements. That needs no state for each set of elements, and so
//! works for a phrase with a mask too. An arm that is left in one of the two states and not in the
//! other interferes.

use crate::collections::bits::Bits;
use crate::collections::sort::sort_by_key;
use crate::collections::{Interner, mapped};
use crate::grammar::ids::{CoreId, ItemId, NodeId};
use crate::grammar::nfa::{Label, Nfa};
use crate::grammar::{Expr, ExprKind, Phrase, Symbol};
use crate::limits::SWAPS;
use crate::lr::Construction;
use crate::lr::items::Item;

/// What the swaps showed.
#[derive(Clone, Default)]
pub(super) struct Interference {
    /// The arms that tell two orders apart.
    pub(super) arms: Bits,
    /// Whether there were too many swaps to try them all.
    pub(super) cut_short: bool,
}

/// A state, and the phrase's own item in it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Position {
    core: CoreId,
    item: ItemId,
}

/// The symbols of one way through a part.
type Way = Vec<(Symbol, NodeId)>;

/// Where each phrase can start.
pub(super) fn entries(nfa: &Nfa, construction: &Construction) -> Vec<Vec<Position>> {
    let items = &construction.items;
    let mut entries: Vec<Vec<Position>> = vec![Vec::new(); nfa.phrases.len()];
    for (index, core) in construction.cores.iter().enumerate() {
        for link in core.links() {
            let edge = items.edge(link.edge);
            let point = items.item(edge.source).point.index();
            for label in &edge.labels {
                if let Label::Enter(element) = label {
                    let phrase = nfa.elements[element.index()].phrase.index();
                    if !nfa.phrases[phrase].points.contains(&point) {
                        let (core, item) = (CoreId::new(index), edge.source);
                        entries[phrase].push(Position { core, item });
                    }
                }
            }
        }
    }
    for positions in &mut entries {
        sort_by_key(positions, |position| (position.core, position.item));
        positions.dedup();
    }
    entries
}

/// A position before or between the elements of a phrase.
struct Stop {
    position: Position,
    /// The elements of one path to it.
    seen: Bits,
    /// The stop after each element that can come next.
    after: Vec<Option<usize>>,
}

impl Interference {
    /// Swaps the elements of a phrase, from each of its `entries` on.
    pub(super) fn add(
        &mut self,
        construction: &Construction,
        phrase: &Phrase,
        entries: &[Position],
    ) {
        let stops = stops(construction, phrase, entries);
        // For each stop, the later ones that another order of the same elements leads to.
        let mut differing = Bits::several(stops.len());
        let mut swaps = 0;
        for stop in &stops {
            // The elements that can come here, so far, each with the stop after it.
            let mut earlier: Vec<(usize, &Stop)> = Vec::new();
            for (first, after_first) in stop.after.iter().enumerate() {
                let after_first = match after_first {
                    Some(next) if !stop.seen.contains(first) => &stops[*next],
                    _ => continue,
                };
                swaps += earlier.len();
                if swaps > SWAPS {
                    self.cut_short = true;
                    return;
                }
                for &(second, after_second) in &earlier {
                    if let (Some(one), Some(other)) =
                        (after_first.after[second], after_second.after[first])
                        && one != other
                        && differing[one.min(other)].insert(one.max(other))
                    {
                        self.add_difference(
                            construction,
                            stops[one].position,
                            stops[other].position,
                        );
                    }
                }
                earlier.push((first, after_first));
            }
        }
    }

    /// Adds the arms with an item in only one of two states, the phrase's own item aside.
    fn add_difference(&mut self, construction: &Construction, one: Position, other: Position) {
        let items = &construction.items;
        // An element with an open end leaves the phrase itself at different points. Then the items
        // of other arms will differ too, and only their arms are compared.
        let by_points = items.item(one.item).point == items.item(other.item).point;
        let bystanders = |position: Position| {
            let mut found = Interner::default();
            for &id in &construction.cores[position.core.index()].kernel {
                let Item {
                    arm, point, seen, ..
                } = items.item(id);
                if id != position.item {
                    found.insert((*arm, by_points.then_some((*point, seen))));
                }
            }
            found
        };
        let (ones, others) = (bystanders(one), bystanders(other));
        for (ours, theirs) in [(&ones, &others), (&others, &ones)] {
            for bystander @ (arm, _) in ours.iter() {
                if theirs.number(bystander).is_none() {
                    self.arms.insert(arm.index());
                }
            }
        }
    }
}

/// The `entries` of a phrase, and then all the stops that its elements lead to from there.
fn stops(construction: &Construction, phrase: &Phrase, entries: &[Position]) -> Vec<Stop> {
    let way = |expr: &Expr| {
        let mut way = Way::new();
        add_way(expr, &mut way);
        way
    };
    let ways = mapped(&phrase.elements, |element| way(&element.body));
    let separator = phrase.separator.as_ref().map_or(Way::new(), way);
    let stop = |position, seen| Stop {
        position,
        seen,
        after: vec![None; ways.len()],
    };

    let mut stops = mapped(entries, |&position| stop(position, Bits::new()));
    // The positions of the stops after the entries.
    let mut between: Interner<Position> = Interner::default();
    let mut next = 0;
    while next < stops.len() {
        let index = next;
        next += 1;
        let lead = if index < entries.len() {
            &[]
        } else {
            &separator[..]
        };
        let Some(from) = walk(construction, stops[index].position, lead) else {
            continue;
        };
        for (element, way) in ways.iter().enumerate() {
            if !way.is_empty()
                && let Some(position) = walk(construction, from, way)
            {
                let target = entries.len() + between.intern(position);
                if target == stops.len() {
                    stops.push(stop(position, stops[index].seen.union(&Bits::of(element))));
                }
                stops[index].after[element] = Some(target);
            }
        }
    }
    stops
}

/// Adds a way through `expr` that takes every option, so that it ends where `expr` must.
fn add_way(expr: &Expr, way: &mut Way) {
    match &expr.kind {
        ExprKind::Symbol { symbol, .. } => way.push((*symbol, expr.node)),
        ExprKind::Sequence(parts) => {
            for part in parts {
                add_way(part, way);
            }
        }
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
                if index > 0
                    && let Some(separator) = &phrase.separator
                {
                    add_way(separator, way);
                }
                add_way(&element.body, way);
            }
        }
    }
}

/// The position after a way, if the phrase's own item can take it.
fn walk(
    construction: &Construction,
    mut from: Position,
    way: &[(Symbol, NodeId)],
) -> Option<Position> {
    for &(symbol, node) in way {
        let core = &construction.cores[from.core.index()];
        let step = &core.moves[core.move_on(symbol)?];
        let own = step.links.iter().find(|link| {
            let edge = construction.items.edge(link.edge);
            edge.source == from.item && edge.labels.contains(&Label::Read(symbol, node))
        })?;
        from = Position {
            core: step.target,
            item: construction.items.edge(own.edge).target,
        };
    }
    Some(from)
}
