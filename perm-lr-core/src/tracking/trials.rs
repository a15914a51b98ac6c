//! The automata that are built on the way to a choice, and the work that they have taken.

use super::narrowing::Involvement;
use crate::grammar::Grammar;
use crate::grammar::ids::PhraseId;
use crate::grammar::nfa::Nfa;
use crate::limits::{FREE_ELEMENTS, TRIAL_STEPS};
use crate::lr::stepping::Stepping;
use crate::lr::{Construction, OverBudget};
use crate::options::Options;

/// The free elements of a second try, where the first is too large: just a conflict's two sides.
const FALLBACK_FREE: usize = 2;

/// Builds the automata of one grammar.
pub(super) struct Trials<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) nfa: &'a Nfa,
    options: &'a Options,
    /// The work of all constructions so far, failed ones too.
    work: usize,
}

impl<'a> Trials<'a> {
    pub(super) fn new(grammar: &'a Grammar, nfa: &'a Nfa, options: &'a Options) -> Trials<'a> {
        Trials {
            grammar,
            nfa,
            options,
            work: 0,
        }
    }

    pub(super) fn construct(
        &mut self,
        stepping: Vec<Stepping>,
    ) -> Result<Construction, OverBudget> {
        let built = Construction::new(self.grammar, self.nfa, stepping, self.options);
        self.work += match &built {
            Ok(construction) => construction.work,
            // Two that fail end the trials, whichever limit they met.
            Err(_) => TRIAL_STEPS / 2,
        };
        built
    }

    /// Whether another automaton may be built just to learn something.
    pub(super) fn can_afford_another(&self) -> bool {
        self.work < TRIAL_STEPS
    }

    /// An automaton for a part of the expansion in which conflicts remain, if that finds one.
    pub(super) fn true_conflicts(&mut self, relaxed: &Construction) -> Option<Construction> {
        let involvement = self.involvement(relaxed);
        let narrowed = self
            .construct(self.narrowed(&involvement, FREE_ELEMENTS))
            .or_else(|_| self.construct(self.narrowed(&involvement, FALLBACK_FREE)));
        with_conflicts(narrowed)
    }

    /// The same for a grammar whose automaton is too large, perhaps because it is ambiguous.
    pub(super) fn conflicts_in_part(&self, relaxed: Vec<Stepping>) -> Option<Construction> {
        let partial =
            |stepping| with_conflicts(Construction::partial(self.grammar, self.nfa, stepping));
        let is_exact = !relaxed.contains(&Stepping::Relaxed);
        let part = partial(relaxed)?;
        match is_exact {
            true => Some(part),
            false => partial(self.narrowed(&self.involvement(&part), FREE_ELEMENTS)),
        }
    }

    fn involvement(&self, relaxed: &Construction) -> Involvement<'a> {
        Involvement::new(
            self.grammar,
            self.nfa,
            relaxed,
            &relaxed.decisions.conflicts,
        )
    }

    fn narrowed(&self, involvement: &Involvement<'_>, most_free: usize) -> Vec<Stepping> {
        let narrow = |phrase| involvement.narrow(PhraseId::new(phrase), most_free);
        (0..self.nfa.phrases.len()).map(narrow).collect()
    }
}

fn with_conflicts(built: Result<Construction, OverBudget>) -> Option<Construction> {
    built.ok().filter(|it| !it.decisions.conflicts.is_empty())
}
