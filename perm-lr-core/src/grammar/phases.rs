//! Which arcs an arm can take before its first token, and which after it.

use crate::collections::Interner;
use crate::collections::bits::Bits;
use crate::grammar::gaps::Substitute;
use crate::grammar::ids::{ArmId, PointId};
use crate::grammar::nfa::{Label, Nfa};
use crate::grammar::{Grammar, Symbol};

/// What walkers of the graph need besides the arcs. An arm is *fresh* until its first token, if
/// that bears on what it reads; otherwise it never is.
#[derive(Clone, Debug, Default)]
pub struct Phases {
    /// The arms that start fresh.
    phased: Bits,
    /// Those of them that cannot end while they are fresh.
    solid: Bits,
    /// The rules that leave an arm fresh.
    empty: Bits,
    /// The arcs that a fresh arm cannot take.
    barred_if_fresh: Interner<Label>,
    /// The arcs that an arm cannot take once it has had a token.
    barred_later: Interner<Label>,
}

impl Phases {
    /// The phases of the arms in `nfa`.
    pub fn new(grammar: &Grammar, nfa: &Nfa) -> Phases {
        let (gaps, mut phases) = (&grammar.gaps, Phases::default());
        if gaps.is_empty() {
            return phases;
        }
        let arms_of = |rules: &Bits| {
            Bits::those(nfa.arms.len(), &|arm| {
                rules.contains(nfa.arms[arm].rule.index())
            })
        };
        phases.phased = arms_of(&gaps.phased);
        phases.solid = arms_of(&gaps.solid);
        phases.empty = gaps.empty.union(&Bits::mapped(&grammar.markers, |marker| {
            marker.rule.index()
        }));
        for point in &nfa.points {
            for &(label, _) in &point.arcs {
                if let Label::Read(symbol, node) = label
                    && let Some(substitutes) = gaps.substitutes.get(&node)
                {
                    if !substitutes.contains(&Substitute {
                        symbol,
                        fresh: true,
                    }) {
                        phases.barred_if_fresh.insert(label);
                    }
                    if !substitutes.contains(&Substitute {
                        symbol,
                        fresh: false,
                    }) {
                        phases.barred_later.insert(label);
                    }
                }
            }
        }
        phases.bar_dead_ends(nfa);
        phases
    }

    /// Whether no arm starts fresh.
    pub fn is_empty(&self) -> bool {
        self.phased.is_empty()
    }

    /// Whether an arm is fresh at its start.
    pub fn starts_fresh(&self, arm: ArmId) -> bool {
        self.phased.contains(arm.index())
    }

    /// Whether the arm is still fresh after an arc, or `None` if it cannot take that.
    pub fn after(&self, arm: ArmId, label: Label, fresh: bool) -> Option<bool> {
        let barred = if fresh {
            &self.barred_if_fresh
        } else {
            &self.barred_later
        };
        match label {
            Label::Read(..) if !barred.is_empty() && barred.number(&label).is_some() => None,
            Label::Read(Symbol::Rule(rule), _) => Some(fresh && self.empty.contains(rule.index())),
            Label::Read(..) => Some(false),
            Label::Accept if fresh && self.solid.contains(arm.index()) => None,
            _ => Some(fresh),
        }
    }

    /// Bars the empty rules after which a fresh arm could neither read a token nor end.
    fn bar_dead_ends(&mut self, nfa: &Nfa) {
        let points = Bits::those(nfa.points.len(), &|point| {
            self.starts_fresh(nfa.points[point].arm)
        });
        let points = points.to_vec();
        // The points from which a fresh arm can still read a token or end.
        let (mut alive, mut grew) = (Bits::new(), true);
        while std::mem::take(&mut grew) {
            for &index in points.iter().rev() {
                let point = &nfa.points[index];
                let goes_on =
                    |&(label, to): &(Label, PointId)| match self.after(point.arm, label, true) {
                        _ if matches!(label, Label::Abandon(_)) => false,
                        Some(true) => label == Label::Accept || alive.contains(to.index()),
                        Some(false) => true,
                        None => false,
                    };
                if !alive.contains(index) && point.arcs.iter().any(goes_on) {
                    grew = alive.insert(index);
                }
            }
        }
        for index in points {
            let point = &nfa.points[index];
            for &(label, to) in &point.arcs {
                let stays_fresh = self.after(point.arm, label, true) == Some(true);
                if label.read_node().is_some() && stays_fresh && !alive.contains(to.index()) {
                    self.barred_if_fresh.insert(label);
                }
            }
        }
    }
}
