//! Picks the elements of a wide phrase that bear on some conflicts; see [`Stepping::Narrowed`].

use std::cmp::Reverse;
use std::collections::HashSet;

use crate::collections::bits::Bits;
use crate::collections::sort::sort_by_key;
use crate::grammar::ids::{NodeId, PhraseId, PointId, StateId};
use crate::grammar::nfa::{Label, Nfa};
use crate::grammar::shape;
use crate::grammar::{Grammar, Symbol};
use crate::limits::WEIGHED_CONFLICTS;
use crate::lr::Construction;
use crate::lr::actions::{Conflict, ConflictKind};
use crate::lr::cores::Link;
use crate::lr::stepping::{Narrowing, Stepping};

/// The elements left free where few or none bear on a conflict: one each before, at and after it.
const FEWEST_FREE: usize = 3;

/// The weight of an element that a conflict's own edges are in, which outweighs all other signs.
const HOLDS_EDGE: f64 = 100.0;

/// The weight that the elements share which can derive a rule of the conflict.
const DERIVES_RULE: f64 = 1.0;

/// The weight that the elements share which can end right before the conflict.
const READ_LAST: f64 = 0.5;

/// The weight that the elements share which can start with a token of the conflict.
const STARTS_WITH_TOKEN: f64 = 0.5;

/// An element with less weight has only signs that more than a handful share.
const INVOLVED: f64 = 0.2;

/// The links of a conflict's shifts that are looked at, for each of as many tokens. Further ones
/// are the same conflict with other elements.
const SHIFTS: usize = 2;

/// How much each element has to do with some conflicts.
pub(super) struct Involvement<'a> {
    nfa: &'a Nfa,
    weights: Vec<f64>,
}

/// What stays the same of a link from one automaton of a grammar to the next.
#[derive(PartialEq, Eq, Hash)]
enum Signature {
    Reads(NodeId),
    EndsAt(PointId),
}

/// The first of the conflicts that are at the same places in the grammar.
pub(super) fn distinct<'c>(
    construction: &Construction,
    conflicts: &'c [Conflict],
) -> Vec<&'c Conflict> {
    let items = &construction.items;
    let signature = |link: &Link| {
        let edge = items.edge(link.edge);
        match edge.labels.iter().find_map(|label| label.read_node()) {
            Some(node) => Signature::Reads(node),
            None => Signature::EndsAt(items.item(edge.source).point),
        }
    };
    let mut known: HashSet<Vec<Signature>> = HashSet::new();
    let is_new = |it: &&Conflict| known.insert(it.kind.links().iter().map(signature).collect());
    conflicts.iter().filter(is_new).collect()
}

impl<'a> Involvement<'a> {
    pub(super) fn new(
        grammar: &Grammar,
        nfa: &'a Nfa,
        construction: &Construction,
        conflicts: &[Conflict],
    ) -> Involvement<'a> {
        let named_by = shape::rule_graph(grammar).reversed();
        let contents: Vec<Contents> = (0..nfa.elements.len())
            .map(|e| Contents::new(nfa, construction, e))
            .collect();
        let mut weights = vec![0.0; nfa.elements.len()];
        for conflict in distinct(construction, conflicts)
            .into_iter()
            .take(WEIGHED_CONFLICTS)
        {
            let (points, rules) = places(nfa, construction, conflict);
            let mut weigh = |weight: f64, test: &dyn Fn(usize) -> bool| {
                let passing: Vec<usize> = (0..contents.len()).filter(|&e| test(e)).collect();
                // A sign that many elements share says little about each.
                let share = if weight == HOLDS_EDGE {
                    weight
                } else {
                    weight / passing.len() as f64
                };
                passing
                    .iter()
                    .for_each(|&element| weights[element] += share);
            };
            weigh(HOLDS_EDGE, &|e| {
                points
                    .iter()
                    .any(|p| nfa.elements[e].points.contains(&p.index()))
            });
            // No element holds a goal.
            for rule in rules.iter().filter(|&rule| rule < grammar.rules.len()) {
                let users = named_by.reach(&Bits::of(rule));
                weigh(DERIVES_RULE, &|e| contents[e].rules.intersects(&users));
            }
            let read = last_read(construction, conflict.state);
            weigh(READ_LAST, &|e| read.contains(e));
            weigh(STARTS_WITH_TOKEN, &|e| {
                contents[e].first.intersects(&conflict.tokens)
            });
        }
        Involvement { nfa, weights }
    }

    /// The stepping that leaves a phrase's most involved elements free.
    pub(super) fn narrow(&self, phrase: PhraseId, most_free: usize) -> Stepping {
        let mut elements = self.nfa.phrases[phrase.index()].elements.clone();
        if elements.len() <= most_free.min(FEWEST_FREE + 1) {
            return Stepping::Strict;
        }
        // Weights are not negative, so their bits are in their order.
        sort_by_key(&mut elements, |element| {
            Reverse(self.weights[element.index()].to_bits())
        });
        let involved = elements
            .iter()
            .filter(|element| self.weights[element.index()] >= INVOLVED)
            .count();
        elements.truncate(involved.max(FEWEST_FREE).min(most_free));
        let free = elements.iter().map(|element| element.index()).collect();
        Stepping::Narrowed(Narrowing::new(self.nfa, phrase, free))
    }
}

/// What an element holds.
struct Contents {
    /// The rules that it names.
    rules: Bits,
    /// The tokens that its first symbols can start with.
    first: Bits,
}

impl Contents {
    fn new(nfa: &Nfa, construction: &Construction, element: usize) -> Contents {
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
        Contents { rules, first }
    }
}

/// The elements that the moves into a state's core end.
fn last_read(construction: &Construction, state: StateId) -> Bits {
    let core = construction.automaton.states[state.index()].core;
    let mut elements = Bits::new();
    for step in construction.cores.iter().flat_map(|core| &core.moves) {
        if step.target == core {
            for link in &step.links {
                for label in &construction.items.edge(link.edge).labels {
                    if let Label::Leave(element) = label {
                        elements.insert(element.index());
                    }
                }
            }
        }
    }
    elements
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
        links.extend(
            shifts
                .take(SHIFTS)
                .flat_map(|step| step.links.iter().take(SHIFTS)),
        );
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
