//! Picks the elements of a wide phrase that bear on some conflicts; see [`Stepping::Narrowed`].

use std::cmp::Reverse;

use crate::collections::bits::Bits;
use crate::collections::sort::sort_by_key;
use crate::collections::{Interner, mapped};
use crate::grammar::ids::{NodeId, PhraseId, PointId, StateId, TokenId};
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
        match edge.node() {
            Some(node) => Signature::Reads(node),
            None => Signature::EndsAt(items.item(edge.source).point),
        }
    };
    let (mut known, mut distinct) = (Interner::default(), Vec::new());
    for conflict in conflicts {
        if known.insert(mapped(&conflict.kind.links(), signature)) {
            distinct.push(conflict);
        }
    }
    distinct
}

impl<'a> Involvement<'a> {
    pub(super) fn new(
        grammar: &Grammar,
        nfa: &'a Nfa,
        construction: &Construction,
        conflicts: &[Conflict],
    ) -> Involvement<'a> {
        let named_by = shape::rule_graph(grammar).reversed();
        let count = nfa.elements.len();
        let contents = mapped(0..count, |element| {
            Contents::new(nfa, construction, element)
        });
        let mut weights = vec![0.0; count];
        let mut conflicts = distinct(construction, conflicts);
        conflicts.truncate(WEIGHED_CONFLICTS);
        for conflict in conflicts {
            let Touched { points, rules } = Touched::new(nfa, construction, conflict);
            for (element, graph) in nfa.elements.iter().enumerate() {
                if points
                    .iter()
                    .any(|point| graph.points.contains(&point.index()))
                {
                    weights[element] += HOLDS_EDGE;
                }
            }
            // The other signs say the less about an element, the more elements have them.
            let mut share = |weight: f64, elements: Bits| {
                let each = weight / elements.len() as f64;
                for element in elements.iter() {
                    weights[element] += each;
                }
            };
            // The goals' rules come last, and no element holds one.
            for rule in rules
                .intersection(&Bits::range(0..grammar.rules.len()))
                .iter()
            {
                let users = named_by.reach(&Bits::of(rule));
                let derives = |element: usize| contents[element].rules.intersects(&users);
                share(DERIVES_RULE, Bits::those(count, &derives));
            }
            share(READ_LAST, last_read(construction, conflict.state));
            let starts = |element: usize| contents[element].first.intersects(&conflict.tokens);
            share(STARTS_WITH_TOKEN, Bits::those(count, &starts));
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
        let free = Bits::mapped(&elements, |element| element.index());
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
    for before in &construction.cores {
        for step in &before.moves {
            if step.target != core {
                continue;
            }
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

/// What the edges of a conflict touch.
#[derive(Default)]
struct Touched {
    /// A point inside each element that they are in, enter or leave.
    points: Vec<PointId>,
    /// The rules that they are in.
    rules: Bits,
}

impl Touched {
    fn new(nfa: &Nfa, construction: &Construction, conflict: &Conflict) -> Touched {
        let mut links = conflict.kind.links();
        if let ConflictKind::ShiftReduce(_) = conflict.kind {
            let core = construction.core(conflict.state);
            for token in conflict.tokens.iter().take(SHIFTS) {
                let shifts = core.links_on(Symbol::Token(TokenId::new(token)));
                links.extend_from_slice(&shifts[..shifts.len().min(SHIFTS)]);
            }
        }
        let mut touched = Touched::default();
        for link in links {
            let edge = construction.items.edge(link.edge);
            let source = construction.items.item(edge.source);
            touched
                .rules
                .insert(nfa.arms[source.arm.index()].rule.index());
            touched.points.push(source.point);
            for label in &edge.labels {
                if let Label::Enter(element) | Label::Leave(element) = label {
                    touched
                        .points
                        .push(PointId::new(nfa.elements[element.index()].points.start));
                }
            }
        }
        touched
    }
}
