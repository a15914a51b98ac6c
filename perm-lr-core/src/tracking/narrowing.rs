//! Picks the elements of a wide phrase that bear on some conflicts; see [`Stepping::Narrowed`].

use std::cmp::Reverse;
use std::collections::BTreeSet;

use crate::collections::bits::Bits;
use crate::grammar::ids::{PhraseId, PointId};
use crate::grammar::nfa::{Label, Nfa};
use crate::grammar::shape;
use crate::grammar::{Grammar, Symbol};
use crate::limits::WEIGHED_CONFLICTS;
use crate::lr::Construction;
use crate::lr::actions::{Conflict, ConflictKind};
use crate::lr::stepping::{Narrowing, Stepping};

/// The elements left free where few or none bear on a conflict.
const FEWEST_FREE: usize = 3;

/// The weight of an element that a conflict's own edges are in. Other signs weigh 1 or less.
const DIRECT: f64 = 100.0;

/// How much each element has to do with some conflicts.
pub(super) struct Involvement<'a> {
    nfa: &'a Nfa,
    weights: Vec<f64>,
}

/// What stays the same of a conflict from one automaton of a grammar to the next.
pub(super) fn signature(construction: &Construction, conflict: &Conflict) -> Vec<Label> {
    let items = &construction.items;
    let labels = |link: &crate::lr::cores::Link| {
        let edge = items.edge(link.edge);
        let read = edge
            .labels
            .iter()
            .find(|label| matches!(label, Label::Read(..)));
        // An arm's end has no node of its own, so it goes by its point.
        read.copied()
            .unwrap_or(Label::Matched(crate::grammar::ids::NodeId(
                items.item(edge.source).point.0,
            )))
    };
    conflict.kind.links().iter().map(labels).collect()
}

/// The first conflict with each signature.
pub(super) fn distinct<'c>(
    construction: &Construction,
    conflicts: &'c [Conflict],
) -> Vec<&'c Conflict> {
    let mut known = BTreeSet::new();
    conflicts
        .iter()
        .filter(|conflict| known.insert(signature(construction, conflict)))
        .collect()
}

impl<'a> Involvement<'a> {
    pub(super) fn new(
        grammar: &Grammar,
        nfa: &'a Nfa,
        construction: &Construction,
        conflicts: &[Conflict],
    ) -> Involvement<'a> {
        let named_by = shape::rule_graph(grammar).reversed();
        let inside: Vec<Inside> = (0..nfa.elements.len())
            .map(|e| Inside::new(nfa, construction, e))
            .collect();
        let mut weights = vec![0.0; nfa.elements.len()];
        for conflict in distinct(construction, conflicts)
            .into_iter()
            .take(WEIGHED_CONFLICTS)
        {
            let (points, rules) = places(nfa, construction, conflict);
            let mut weigh = |weight: f64, test: &dyn Fn(usize) -> bool| {
                let passing: Vec<usize> = (0..inside.len()).filter(|&e| test(e)).collect();
                // A sign that many elements share says little about each.
                let share = if weight == DIRECT {
                    weight
                } else {
                    weight / passing.len() as f64
                };
                passing
                    .iter()
                    .for_each(|&element| weights[element] += share);
            };
            weigh(DIRECT, &|e| {
                points
                    .iter()
                    .any(|p| nfa.elements[e].points.contains(&p.index()))
            });
            // No element holds a goal.
            for rule in rules.iter().filter(|&rule| rule < grammar.rules.len()) {
                let users = named_by.reach([rule]);
                weigh(1.0, &|e| inside[e].rules.intersects(&users));
            }
            weigh(0.5, &|e| inside[e].first.intersects(&conflict.tokens));
        }
        Involvement { nfa, weights }
    }

    /// The stepping that leaves a phrase's most involved elements free.
    pub(super) fn narrow(&self, phrase: PhraseId, most_free: usize) -> Stepping {
        let mut elements = self.nfa.phrases[phrase.index()].elements.clone();
        if elements.len() <= most_free.min(FEWEST_FREE + 1) {
            return Stepping::Strict;
        }
        elements.sort_by_key(|element| Reverse(self.weights[element.index()].to_bits()));
        let involved = elements
            .iter()
            .filter(|element| self.weights[element.index()] >= 0.2)
            .count();
        elements.truncate(involved.max(FEWEST_FREE).min(most_free));
        let free = elements.iter().map(|element| element.index()).collect();
        Stepping::Narrowed(Narrowing::new(self.nfa, phrase, free))
    }
}

/// What an element holds.
struct Inside {
    /// The rules that it names.
    rules: Bits,
    /// The tokens that its first symbols can start with.
    first: Bits,
}

impl Inside {
    fn new(nfa: &Nfa, construction: &Construction, element: usize) -> Inside {
        let points = nfa.elements[element].points.clone();
        let (mut rules, mut first) = (Bits::new(), Bits::new());
        for point in points.clone() {
            for (label, _) in nfa.arcs(PointId::new(point)) {
                match *label {
                    Label::Read(Symbol::Rule(rule), _) => {
                        rules.insert(rule.index());
                        if point == points.start {
                            first.union_with(&construction.first.of_rule(nfa, rule));
                        }
                    }
                    Label::Read(Symbol::Token(token), _) if point == points.start => {
                        first.insert(token.index());
                    }
                    _ => {}
                }
            }
        }
        Inside { rules, first }
    }
}

/// Points inside the elements that a conflict's edges touch, and the rules of those edges.
fn places(nfa: &Nfa, construction: &Construction, conflict: &Conflict) -> (Vec<PointId>, Bits) {
    let items = &construction.items;
    let mut links = conflict.kind.links();
    if let ConflictKind::ShiftReduce(_) = conflict.kind {
        let moves = construction.core(conflict.state).moves.iter();
        let shifts = moves.filter(|step| {
            matches!(step.symbol, Symbol::Token(token) if conflict.tokens.contains(token.index()))
        });
        links.extend(shifts.take(2).flat_map(|step| step.links.iter().take(2)));
    }
    let (mut points, mut rules) = (Vec::new(), Bits::new());
    for link in links {
        let edge = items.edge(link.edge);
        let source = items.item(edge.source);
        rules.insert(nfa.arms[source.arm.index()].rule.index());
        points.push(source.point);
        for label in &edge.labels {
            if let Label::Enter(element) | Label::Leave(element) = label {
                points.push(PointId::new(nfa.elements[element.index()].points.start));
            }
        }
    }
    (points, rules)
}
