//! Which arcs an arm can take before its first token, and which after it.

use std::collections::HashSet;

use crate::collections::bits::Bits;
use crate::grammar::ids::{ArmId, PointId};
use crate::grammar::nfa::{Label, Nfa};
use crate::grammar::{Grammar, Symbol};

/// What walkers of the graph need besides the arcs. An arm is *fresh* until its first token, if
/// that bears on what it reads; otherwise it never is.
#[derive(Clone, Debug, Default)]
pub struct Phases {
    /// The arms that start fresh, and those of them that cannot end so.
    phased: Bits,
    solid: Bits,
    /// The rules that leave an arm fresh.
    empty: Bits,
    /// The arcs that cannot be taken, each with whether the arm is fresh then.
    barred: HashSet<(Label, bool)>,
}

impl Phases {
    /// The phases of the arms in `nfa`.
    pub fn new(grammar: &Grammar, nfa: &Nfa) -> Phases {
        let (gaps, mut phases) = (&grammar.gaps, Phases::default());
        if gaps.is_empty() {
            return phases;
        }
        let arms_of = |rules: &Bits| {
            let arms = rules.iter().flat_map(|rule| &nfa.arms_of[rule]);
            arms.map(|arm| arm.index()).collect()
        };
        (phases.phased, phases.solid) = (arms_of(&gaps.phased), arms_of(&gaps.solid));
        let markers = grammar.markers.iter().map(|it| it.rule.index());
        phases.empty = gaps.empty.iter().chain(markers).collect();
        for &(label, _) in nfa.points.iter().flat_map(|point| &point.arcs) {
            if let Label::Read(symbol, node) = label
                && let Some(readings) = gaps.readings.get(&node)
            {
                let lacks = |fresh| {
                    !readings
                        .iter()
                        .any(|it| (it.symbol, it.fresh) == (symbol, fresh))
                };
                let barred = [false, true].into_iter().filter(|&fresh| lacks(fresh));
                phases.barred.extend(barred.map(|fresh| (label, fresh)));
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
        match label {
            Label::Read(..) if !self.barred.is_empty() && self.barred.contains(&(label, fresh)) => {
                None
            }
            Label::Read(Symbol::Rule(rule), _) => Some(fresh && self.empty.contains(rule.index())),
            Label::Read(..) => Some(false),
            Label::Accept if fresh && self.solid.contains(arm.index()) => None,
            _ => Some(fresh),
        }
    }

    /// Bars the empty rules after which a fresh arm could neither read a token nor end.
    fn bar_dead_ends(&mut self, nfa: &Nfa) {
        let points = nfa.points.iter().enumerate();
        let points: Vec<_> = points.filter(|(_, it)| self.starts_fresh(it.arm)).collect();
        let (mut alive, mut grew) = (Bits::new(), true);
        while std::mem::take(&mut grew) {
            for &(index, point) in points.iter().rev() {
                let goes_on = |&(label, to): &(Label, PointId)| match label {
                    Label::Abandon(_) => false,
                    _ => self.after(point.arm, label, true).is_some_and(|fresh| {
                        !fresh || label == Label::Accept || alive.contains(to.index())
                    }),
                };
                grew |=
                    !alive.contains(index) && point.arcs.iter().any(goes_on) && alive.insert(index);
            }
        }
        for (_, point) in points {
            for &(label, to) in &point.arcs {
                let stays_fresh = self.after(point.arm, label, true) == Some(true);
                if label.read_node().is_some() && stays_fresh && !alive.contains(to.index()) {
                    self.barred.insert((label, true));
                }
            }
        }
    }
}
