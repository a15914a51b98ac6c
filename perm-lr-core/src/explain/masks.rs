//! Why a phrase has no mask, and the errors that come of it: a forced mask and a spent budget.

use super::causes::{Cause, edge_conflicts};
use super::conflicts::weak_name;
use super::counterexample::Counterexample;
use super::derivations::Claim;
use super::item_graph::ItemGraph;
use super::prefix::Prefixes;
use super::spelling::Speller;
use super::text::{self, DOT, quote, wrap};
use super::{advice, message};
use crate::collections::mapped;
use crate::grammar::ids::PhraseId;
use crate::grammar::problem::{Explanation, Place};
use crate::lr::Construction;
use crate::lr::actions::Conflict;
use crate::lr::budget::{Budget, Exhausted};
use crate::options::{Algorithm, Options};
use crate::tables::MAX_ACTION_WORDS;
use crate::tracking::Reason;

/// What a mask cannot do, which every obstacle comes down to.
const MASK_LIMITATION: &str =
    "With a mask, the parser chooses its way without knowing which elements it has seen.";

/// What keeps a phrase from a mask.
pub(crate) struct Obstacle {
    /// One or two sentences.
    pub(crate) cause: String,
    /// The two readings that a mask would confuse, laid out.
    example: Option<String>,
    fix: String,
    /// The element or arm at fault.
    place: Option<Place>,
}

impl Obstacle {
    pub(crate) fn new(
        speller: &Speller<'_>,
        algorithm: Option<Algorithm>,
        reason: &Reason,
    ) -> Obstacle {
        let plain = |cause: String, fix: &str, place| Obstacle {
            cause,
            example: None,
            fix: fix.to_owned(),
            place,
        };
        match reason {
            Reason::Forced => plain(
                "`#[tracking(states)]` forbids a mask.".to_owned(),
                "remove `#[tracking(states)]`: the default uses a mask wherever that parses the same.",
                None,
            ),
            Reason::EmptyElement(node) => plain(
                format!(
                    "The element {} can match nothing, so no token shows a mask that it came.",
                    quote(&speller.part(*node))
                ),
                "let the element match at least one token, and write `?` after the whole of it.",
                Some(Place::Node(*node)),
            ),
            Reason::Follows(element) => plain(
                format!(
                    "The element {} can also come right after the phrase, so only the elements seen tell \
                     which is meant. {MASK_LIMITATION}",
                    quote(&speller.element(*element))
                ),
                "put a token that is no element between the phrase and what follows it.",
                Some(Place::Node(speller.nfa.elements[element.index()].node)),
            ),
            Reason::Conflict(construction, conflict) => {
                conflict_obstacle(speller, algorithm, construction, conflict, "")
            }
            Reason::Precedence(construction, conflict) => {
                let settled =
                    " Precedence would choose, but perhaps a reading that those elements rule out.";
                conflict_obstacle(speller, algorithm, construction, conflict, settled)
            }
        }
    }

    /// The whole error for a phrase. `or_else` has further fixes than the obstacle's own.
    fn explanation(
        self,
        speller: &Speller<'_>,
        phrase: PhraseId,
        headline: &str,
        or_else: &[String],
    ) -> Explanation {
        let mut message = format!("{headline}\n\n{}\n\n", wrap("", &self.cause));
        if let Some(example) = &self.example {
            message += &format!("{example}\n\n");
        }
        message += &text::help(&self.fix);
        for fix in or_else {
            message += &format!("\n{}", text::help(fix));
        }
        Explanation {
            message,
            place: Place::Node(speller.nfa.phrases[phrase.index()].node),
            others: match self.place {
                Some(place) => vec![(place, "this keeps the phrase above from a mask".to_owned())],
                None => Vec::new(),
            },
        }
    }
}

/// The obstacle of a conflict that the grammar has only while its phrases use masks.
fn conflict_obstacle(
    speller: &Speller<'_>,
    algorithm: Option<Algorithm>,
    construction: &Construction,
    conflict: &Conflict,
    remark: &str,
) -> Obstacle {
    let graph = ItemGraph::new(speller.nfa, construction);
    let (prefixes, seeds) = (Prefixes::new(&graph), edge_conflicts(&graph, conflict));
    let mut obstacle = Obstacle {
        cause: format!("{MASK_LIMITATION} That would leave it with a conflict.{remark}"),
        example: None,
        fix:
            "make the tokens alone decide. Mark the end of the phrase with a token that starts no \
              element, and let no element start with the whole of another."
                .to_owned(),
        place: None,
    };
    let found = prefixes
        .with_same_lookahead(&seeds)
        .or_else(|| prefixes.with_merged_lookahead(&seeds));
    let Some((derivations, seed)) = found else {
        return obstacle;
    };
    let cause = Cause::default();
    let example = Counterexample::new(speller, &graph, &cause, &seeds[seed], derivations);
    obstacle.cause = format!(
        "{MASK_LIMITATION} It could then not tell {}.{remark}",
        advice::question(&example)
    );
    let introduction = format!(
        "If elements could repeat or be missing, both of these would be possible at the {DOT}:"
    );
    obstacle.example = Some(format!(
        "{}\n\n{}",
        wrap("", &introduction),
        message::readings(&example)
    ));
    obstacle.place = Some(example.place(1)).filter(|&place| place != Place::Grammar);
    if let (Claim::MergedLookahead(_), Some(name)) =
        (example.derivations.claim, algorithm.and_then(weak_name))
    {
        obstacle.fix =
            format!("remove `#[algorithm({name})]`: the default tells these readings apart.");
    } else if !example.shifts(1) && example.arms[0] != example.arms[1] {
        obstacle.fix =
            "make the tokens alone decide: give each of the two arms a required element, or a \
                        token before or after its phrase, that the other lacks."
                .to_owned();
    }
    obstacle
}

fn named(speller: &Speller<'_>, phrase: PhraseId) -> String {
    let rule = speller.rule_name(speller.nfa.phrases[phrase.index()].arm);
    format!(
        "the phrase {} in {}",
        quote(&speller.phrase(phrase)),
        quote(&rule)
    )
}

/// `#[tracking(mask)]` cannot be obeyed for this phrase.
pub(super) fn no_mask(
    speller: &Speller<'_>,
    options: &Options,
    phrase: PhraseId,
    reason: &Reason,
) -> Explanation {
    let headline = format!(
        "`#[tracking(mask)]` cannot work for {}",
        named(speller, phrase)
    );
    let or_else = "or else remove `#[tracking(mask)]`: this phrase then keeps its seen elements in the \
                   states, and the grammar compiles.";
    let obstacle = Obstacle::new(speller, Some(options.algorithm), reason);
    obstacle.explanation(speller, phrase, &wrap("", &headline), &[or_else.to_owned()])
}

/// The automaton is too large, perhaps through a phrase that has no mask.
pub(super) fn over_budget(
    speller: &Speller<'_>,
    options: &Options,
    exhausted: Exhausted,
    culprit: Option<(PhraseId, &Reason)>,
) -> Explanation {
    let limit = format!(
        "the limit of {}",
        text::counted(options.max_states, "state")
    );
    let steps = Budget::new(options.max_states).max_work();
    let mut help = Vec::new();
    if options.algorithm == Algorithm::Lr1 {
        help.push(
            "remove `#[algorithm(lr1)]`: the default parses the same with far fewer states."
                .to_owned(),
        );
    }
    if exhausted != Exhausted::Table {
        help.push(
            "`#[max_states = N]` before `grammar` raises the limit, and the work allowed with it."
                .to_owned(),
        );
    }
    if let Some((phrase, reason)) = culprit {
        let width = speller.nfa.phrases[phrase.index()].elements.len();
        let passed = match exhausted {
            Exhausted::Work => format!("the limit of {steps} steps, which goes with {limit}"),
            Exhausted::States | Exhausted::Table => limit,
        };
        let headline = wrap(
            "",
            &format!("{} takes the parser past {passed}", named(speller, phrase)),
        );
        let mut cost = format!(
            "It cannot keep its seen elements in a mask at run time, so it needs states for each set of \
             them, and its {} make up to 2^{width} sets.",
            text::counted(width, "element")
        );
        if is_nested(speller, phrase) {
            cost += " Where such phrases stand inside one another, their sets multiply.";
        }
        let obstacle = Obstacle::new(speller, Some(options.algorithm), reason);
        return obstacle.explanation(
            speller,
            phrase,
            &format!("{headline}\n\n{}", wrap("", &cost)),
            &help,
        );
    }
    let (headline, note, fix) = match exhausted {
        Exhausted::States => (
            format!("the parser for this grammar outgrows {limit}"),
            "each place in an arm takes a state, and arms that start alike take one for each set \
             of them that can still match. Phrases that share only some elements make many such \
             sets."
                .to_owned(),
            "split the grammar, or merge such arms and tell them apart in the action.",
        ),
        Exhausted::Work => (
            format!("building the parser for this grammar outgrows the limit of {steps} steps"),
            format!(
                "that is the work that goes with {limit}. A few very large states can use it up, \
                 such as those of hundreds of `?` in a row."
            ),
            "split the grammar, or use a phrase or a list in place of a long row of options.",
        ),
        Exhausted::Table => (
            format!("the action table outgrows the limit of {MAX_ACTION_WORDS} entries"),
            format!(
                "it has an entry for each state and token, and this grammar has {}.",
                text::counted(speller.grammar.tokens.len() - 1, "token")
            ),
            "split the grammar, or use one token in place of many keywords.",
        ),
    };
    let or_else = if help.is_empty() { "" } else { "or else " };
    help.push(format!("{or_else}{fix}"));
    let help = mapped(&help, |fix| text::help(fix));
    Explanation {
        message: format!("{headline}\n\n{}\n{}", text::note(&note), help.join("\n")),
        place: Place::Grammar,
        others: Vec::new(),
    }
}

/// Whether the phrase stands inside another, or another inside it.
fn is_nested(speller: &Speller<'_>, phrase: PhraseId) -> bool {
    let own = &speller.nfa.phrases[phrase.index()].points;
    speller.nfa.phrases.iter().any(|other| {
        let other = &other.points;
        other != own && other.start < own.end && own.start < other.end
    })
}
