//! Finds the relaxed phrases behind some conflicts.
//!
//! A wrong guess costs states, never correctness: the search goes on until no trouble is left.

use super::narrowing::{self, Involvement};
use super::{Chooser, certainty};
use crate::collections::bits::Bits;
use crate::grammar::ids::{PhraseId, StateId};
use crate::limits::FREE_ELEMENTS;
use crate::lr::Construction;
use crate::lr::actions::Conflict;
use crate::lr::stepping::{Stepping, phrase_of};

/// A phrase this narrow costs so few states that no trial is spent on it.
const CHEAP_WIDTH: usize = 3;

/// The suspects tried for one conflict.
const MOST_TRIALS: usize = 6;

pub(super) struct Blame<'a, 'c> {
    chooser: &'a mut Chooser<'c>,
    construction: &'a Construction,
    troubles: Vec<&'a Conflict>,
    predecessors: Vec<Vec<(StateId, usize)>>,
}

impl<'a, 'c> Blame<'a, 'c> {
    pub(super) fn new(
        chooser: &'a mut Chooser<'c>,
        construction: &'a Construction,
        troubles: &'a [Conflict],
    ) -> Blame<'a, 'c> {
        let troubles = narrowing::distinct(construction, troubles);
        let predecessors = construction.automaton.predecessors();
        Blame {
            chooser,
            construction,
            troubles,
            predecessors,
        }
    }

    /// At least one relaxed phrase, each with the conflict that it is blamed for.
    pub(super) fn culprits(mut self) -> Vec<(PhraseId, Conflict)> {
        let first = self.troubles[0];
        if !self.chooser.is_patient() {
            return self
                .suspects(first)
                .into_iter()
                .map(|phrase| (phrase, first.clone()))
                .collect();
        }
        let nearest = self
            .troubles
            .iter()
            .take(64)
            .map(|&trouble| (self.suspects(trouble)[0], trouble));
        let cheap = nearest.filter(|&(phrase, _)| self.width(phrase) <= CHEAP_WIDTH);
        let cheap: Vec<(PhraseId, Conflict)> =
            cheap.map(|(phrase, c)| (phrase, c.clone())).collect();
        let suspects = self.suspects(first);
        if cheap.len() > MOST_TRIALS {
            return cheap;
        }
        if suspects.len() == 1 {
            return vec![(suspects[0], first.clone())];
        }
        let (grammar, nfa) = (self.chooser.grammar, self.chooser.nfa);
        let involvement =
            Involvement::new(grammar, nfa, self.construction, std::slice::from_ref(first));
        let mut tried = suspects.iter().take(MOST_TRIALS).copied();
        let culprit = tried.find(|&phrase| self.narrowing_helps(phrase, &involvement));
        vec![(culprit.unwrap_or(suspects[0]), first.clone())]
    }

    fn width(&self, phrase: PhraseId) -> usize {
        self.chooser.nfa.phrases[phrase.index()].elements.len()
    }

    /// All relaxed phrases: first those nearest before the conflict, and among them the narrowest.
    fn suspects(&self, conflict: &Conflict) -> Vec<PhraseId> {
        let nfa = self.chooser.nfa;
        let items = &self.construction.items;
        let mut distances = vec![usize::MAX; nfa.phrases.len()];
        let mut visited = Bits::from_iter([conflict.state.index()]);
        let mut queue: Vec<(StateId, usize)> = vec![(conflict.state, 1)];
        let mut note = |edge, distance: usize| {
            for phrase in items
                .edge(edge)
                .labels
                .iter()
                .filter_map(|&label| phrase_of(nfa, label))
            {
                distances[phrase.index()] = distances[phrase.index()].min(distance);
            }
        };
        conflict
            .kind
            .links()
            .iter()
            .for_each(|link| note(link.edge, 0));
        let mut done = 0;
        while let Some(&(state, distance)) = queue.get(done) {
            done += 1;
            self.construction
                .core(state)
                .links()
                .for_each(|link| note(link.edge, distance));
            let before = self.predecessors[state.index()].iter();
            let new = before.filter(|(before, _)| visited.insert(before.index()));
            queue.extend(new.map(|&(before, _)| (before, distance + 1)));
        }
        let relaxed = (0..distances.len()).filter(|&phrase| self.chooser.reasons[phrase].is_none());
        let mut suspects: Vec<PhraseId> = relaxed.map(PhraseId::new).collect();
        suspects.sort_by_key(|&phrase| (distances[phrase.index()], self.width(phrase)));
        suspects
    }

    /// Whether less trouble is left once this phrase alone counts its elements.
    fn narrowing_helps(&mut self, phrase: PhraseId, involvement: &Involvement<'_>) -> bool {
        let mut stepping: Vec<Stepping> = self.chooser.stepping();
        stepping[phrase.index()] = involvement.narrow(phrase, FREE_ELEMENTS);
        if !self.chooser.is_patient() {
            return false;
        }
        let Ok(trial) = self.chooser.construct(stepping) else {
            return false;
        };
        let mut left = trial.decisions.conflicts.clone();
        if self.construction.decisions.conflicts.is_empty() {
            left.extend(certainty::doubtful_settlements(self.chooser.nfa, &trial));
        }
        narrowing::distinct(&trial, &left).len() < self.troubles.len()
    }
}
