//! Finds the relaxed phrases behind some conflicts.
//!
//! A wrong guess costs states, never correctness: the search goes on until no conflict is left.

use super::narrowing::{self, Involvement};
use super::settlements::doubtful_settlements;
use super::trials::Trials;
use crate::collections::bits::Bits;
use crate::collections::graph::{Graph, UNREACHABLE};
use crate::collections::mapped;
use crate::collections::sort::sort_by_key;
use crate::grammar::ids::{PhraseId, StateId};
use crate::limits::FREE_ELEMENTS;
use crate::lr::Construction;
use crate::lr::actions::Conflict;

use crate::lr::cores::Link;
use crate::lr::stepping::Stepping;

/// A phrase this narrow costs so few states that no trial is spent on it.
const CHEAP_WIDTH: usize = 3;

/// The suspects tried for one conflict. Each trial builds the whole automaton, and the culprit is
/// rarely further from the conflict than a few other phrases.
const MOST_TRIALS: usize = 6;

/// The conflicts whose nearest phrase is sought in one round. Each takes a walk over all states.
const MOST_CONFLICTS: usize = 64;

pub(super) struct Blame<'a, 'c> {
    trials: &'a mut Trials<'c>,
    construction: &'a Construction,
    conflicts: Vec<&'a Conflict>,
    /// The states, each with an edge to those that lead to it.
    backwards: Graph,
}

impl<'a, 'c> Blame<'a, 'c> {
    pub(super) fn new(
        trials: &'a mut Trials<'c>,
        construction: &'a Construction,
        conflicts: &'a [Conflict],
    ) -> Blame<'a, 'c> {
        let conflicts = narrowing::distinct(construction, conflicts);
        let backwards = construction.automaton.graph().reversed();
        Blame {
            trials,
            construction,
            conflicts,
            backwards,
        }
    }

    /// At least one relaxed phrase, each with the conflict that it is blamed for.
    pub(super) fn culprits(mut self) -> Vec<(PhraseId, Conflict)> {
        let first = self.conflicts[0];
        let suspects = self.suspects(first);
        if !self.trials.can_afford_another() {
            return mapped(suspects, |phrase| (phrase, first.clone()));
        }
        // With many narrow phrases at fault, blaming them all at once saves a round for each.
        let mut cheap = Vec::new();
        for &conflict in &self.conflicts[..self.conflicts.len().min(MOST_CONFLICTS)] {
            let nearest = self.suspects(conflict)[0];
            if self.width(nearest) <= CHEAP_WIDTH {
                cheap.push((nearest, conflict.clone()));
            }
        }
        if cheap.len() > MOST_TRIALS {
            return cheap;
        }
        if suspects.len() == 1 {
            return vec![(suspects[0], first.clone())];
        }
        let (grammar, nfa) = (self.trials.grammar, self.trials.nfa);
        let involvement =
            Involvement::new(grammar, nfa, self.construction, std::slice::from_ref(first));
        for &phrase in &suspects[..suspects.len().min(MOST_TRIALS)] {
            if self.narrowing_helps(phrase, &involvement) {
                return vec![(phrase, first.clone())];
            }
        }
        vec![(suspects[0], first.clone())]
    }

    fn width(&self, phrase: PhraseId) -> usize {
        self.trials.nfa.phrases[phrase.index()].elements.len()
    }

    /// All relaxed phrases: first those nearest before the conflict, and among them the narrowest.
    fn suspects(&self, conflict: &Conflict) -> Vec<PhraseId> {
        let nfa = self.trials.nfa;
        let items = &self.construction.items;
        let mut distances = vec![UNREACHABLE; nfa.phrases.len()];
        let mut note = |links: Vec<Link>, distance: u64| {
            for link in links {
                for &label in &items.edge(link.edge).labels {
                    if let Some(phrase) = nfa.phrase_of(label) {
                        distances[phrase.index()] = distances[phrase.index()].min(distance);
                    }
                }
            }
        };
        note(conflict.kind.links(), 0);
        let before = self.backwards.distances(&Bits::of(conflict.state.index()));
        for (state, &distance) in before.iter().enumerate() {
            if distance != UNREACHABLE {
                note(
                    self.construction.core(StateId::new(state)).links(),
                    1 + distance,
                );
            }
        }
        let mut suspects = mapped(0..nfa.phrases.len(), PhraseId::new);
        suspects.retain(|phrase| items.stepping[phrase.index()] == Stepping::Relaxed);
        sort_by_key(&mut suspects, |&phrase| {
            (distances[phrase.index()], self.width(phrase))
        });
        suspects
    }

    /// Whether fewer conflicts are left once this phrase alone counts its elements.
    fn narrowing_helps(&mut self, phrase: PhraseId, involvement: &Involvement<'_>) -> bool {
        let mut stepping: Vec<Stepping> = self.construction.items.stepping.clone();
        stepping[phrase.index()] = involvement.narrow(phrase, FREE_ELEMENTS);
        if !self.trials.can_afford_another() {
            return false;
        }
        let Ok(trial) = self.trials.construct(stepping) else {
            return false;
        };
        let mut left = trial.decisions.conflicts.clone();
        if self.construction.decisions.conflicts.is_empty() {
            left.append(&mut doubtful_settlements(self.trials.nfa, &trial));
        }
        narrowing::distinct(&trial, &left).len() < self.conflicts.len()
    }
}
