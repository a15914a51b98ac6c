//! Conflicts and budgets, in the user's words.
//!
//! A message should be enough to mend the grammar, so it shows input and not states. The conflicts
//! are sorted into `causes`. For each, `unify` looks for one input with two parses, and failing that
//! `prefix` finds two inputs that agree up to the choice. A `counterexample` relates them to the
//! grammar, `advice` recognises the mistake, and `message` lays it all out.

mod advice;
mod causes;
mod conflicts;
mod counterexample;
mod derivations;
mod diagram;
mod finding;
mod item_graph;
pub(crate) mod masks;
mod message;
mod precedence;
mod prefix;
mod shortest;
pub(crate) mod spelling;
pub(crate) mod text;
mod unify;

pub use self::derivations::{Claim, Derivations, Part, Reading};
pub use self::finding::Finding;
use self::spelling::Speller;
use crate::grammar::Grammar;
use crate::grammar::nfa::Nfa;
use crate::limits::{AMBIGUITY_MOVES, CAUSES};
use crate::options::Options;
use crate::problem::{Explanation, Place};
use crate::tracking::Failure;

/// One explanation for each cause of a failure.
pub fn explain(
    grammar: &Grammar,
    nfa: &Nfa,
    options: &Options,
    failure: &Failure,
) -> Vec<Explanation> {
    let findings = findings(grammar, nfa, options, failure, AMBIGUITY_MOVES).into_iter();
    findings.map(|finding| finding.explanation).collect()
}

/// As [`explain`], with the examples, and with `search` in place of [`AMBIGUITY_MOVES`].
pub fn findings(
    grammar: &Grammar,
    nfa: &Nfa,
    options: &Options,
    failure: &Failure,
    search: usize,
) -> Vec<Finding> {
    let speller = Speller::new(grammar, nfa);
    let explanations = match failure {
        Failure::Conflicts(construction) => {
            return conflicts::findings(&speller, options, construction, search);
        }
        Failure::OverBudget(over, reason) => {
            vec![masks::over_budget(
                &speller,
                options,
                over.limit,
                over.phrase.zip(reason.as_ref()),
            )]
        }
        Failure::NoMask(phrases) => {
            let (explained, omitted) = phrases.split_at(phrases.len().min(CAUSES));
            let explained = explained
                .iter()
                .map(|(phrase, reason)| masks::no_mask(&speller, options, *phrase, reason));
            let omitted = omitted.first().map(|(phrase, _)| Explanation {
                message: format!(
                    "`#[tracking(mask)]` cannot work for {} either: one compile explains {CAUSES}",
                    text::counted(omitted.len(), "more phrase")
                ),
                place: Place::Node(nfa.phrases[phrase.index()].node),
                others: Vec::new(),
            });
            explained.chain(omitted).collect()
        }
    };
    explanations.into_iter().map(Finding::bare).collect()
}
