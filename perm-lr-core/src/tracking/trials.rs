//! The automata that are built on the way to a choice, and the work that they have taken.

use super::narrowing::Involvement;
use crate::collections::mapped;
use crate::grammar::Grammar;
use crate::grammar::ids::PhraseId;
use crate::grammar::nfa::Nfa;
use crate::limits::{FREE_ELEMENTS, TRIAL_STEPS};
use crate::lr::closure::Extent;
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
    extent: Extent,
    /// The work of all constructions so far, failed ones too.
    work: usize,
}

impl<'a> Trials<'a> {
    pub(super) fn new(
        grammar: &'a Grammar,
        nfa: &'a Nfa,
        options: &'a Options,
        extent: Extent,
    ) -> Trials<'a> {
        Trials {
            grammar,
            nfa,
            options,
            extent,
            work: 0,
        }
    }

    pub(super) fn construct(
        &mut self,
        stepping: Vec<Stepping>,
    ) -> Result<Construction, OverBudget> {
        let built =
            Construction::build(self.grammar, self.nfa, stepping, self.options, self.extent);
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

    /// Narrows the phrases to the elements that bear on the conflicts of a relaxed automaton. If
    /// conflicts remain then, they are true ones, and this is the automaton that has them.
    pub(super) fn true_conflicts(&mut self, relaxed: &Construction) -> Option<Construction> {
        let involvement = self.involvement(relaxed);
        let narrowed = self
            .construct(self.narrowed(&involvement, FREE_ELEMENTS))
            .or_else(|_| self.construct(self.narrowed(&involvement, FALLBACK_FREE)));
        with_conflicts(narrowed)
    }

    /// As [`Trials::true_conflicts`], for the automaton with this stepping.
    pub(super) fn find_true_conflicts(&mut self, relaxed: Vec<Stepping>) -> Option<Construction> {
        let is_exact = !relaxed.contains(&Stepping::Relaxed);
        let built = with_conflicts(self.construct(relaxed))?;
        match is_exact {
            true => Some(built),
            false => self.true_conflicts(&built),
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
        mapped(0..self.nfa.phrases.len(), |phrase| {
            involvement.narrow(PhraseId::new(phrase), most_free)
        })
    }
}

fn with_conflicts(built: Result<Construction, OverBudget>) -> Option<Construction> {
    built
        .ok()
        .filter(|construction| !construction.decisions.conflicts.is_empty())
}
