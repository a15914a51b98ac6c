//! Conflicts and budgets, in the user's words.
//!
//! A message should be enough to mend the grammar, so it shows input and not states. The conflicts
//! are sorted into `causes`. For each, `unify` looks for one input with two parses, and failing that
//! `prefix` finds two inputs that agree up to the choice. A `counterexample` relates them to the
//! grammar, `advice` recognises the mistake, and `message` lays it all out.
//!
//! An example has two *sides*, 0 and 1, which are the two things that the parser could do. In a
//! shift/reduce conflict, side 1 is the shift. Messages call them the first and the second reading.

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

pub use self::derivations::{Claim, Derivation, Derivations, Part};
pub use self::finding::Finding;
use self::spelling::Speller;
use crate::collections::mapped;
use crate::grammar::Grammar;
use crate::grammar::nfa::Nfa;
use crate::grammar::problem::{Explanation, Place};
use crate::limits::{AMBIGUITY_MOVES, CAUSES};
use crate::options::Options;
use crate::tracking::Failure;

/// One explanation for each cause of a failure.
pub fn explain(
    grammar: &Grammar,
    nfa: &Nfa,
    options: &Options,
    failure: &Failure,
) -> Vec<Explanation> {
    let findings = findings(grammar, nfa, options, failure, AMBIGUITY_MOVES);
    mapped(findings, |finding| finding.explanation)
}

/// As [`explain`], with the examples, and with `moves` in place of [`AMBIGUITY_MOVES`].
pub fn findings(
    grammar: &Grammar,
    nfa: &Nfa,
    options: &Options,
    failure: &Failure,
    moves: usize,
) -> Vec<Finding> {
    let speller = Speller::new(grammar, nfa);
    match failure {
        Failure::Conflicts(construction) => {
            conflicts::findings(&speller, options, construction, moves)
        }
        Failure::OverBudget(over, reason) => {
            let culprit = over.phrase.zip(reason.as_ref());
            vec![Finding::bare(masks::over_budget(
                &speller, options, over.limit, culprit,
            ))]
        }
        Failure::NoMask(phrases) => {
            let (explained, omitted) = phrases.split_at(phrases.len().min(CAUSES));
            let mut findings = mapped(explained, |(phrase, reason)| {
                Finding::bare(masks::no_mask(&speller, options, *phrase, reason))
            });
            if let [(phrase, _), ..] = omitted {
                findings.push(Finding::bare(Explanation {
                    message: format!(
                        "`#[tracking(mask)]` cannot work for {} either: one compile explains {CAUSES}",
                        text::counted(omitted.len(), "more phrase")
                    ),
                    place: Place::Node(nfa.phrases[phrase.index()].node),
                    others: Vec::new(),
                }));
            }
            findings
        }
    }
}
