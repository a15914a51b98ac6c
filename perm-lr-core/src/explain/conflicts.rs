//! From an automaton's conflicts to one explanation for each cause.

use super::advice::{self, Advice};
use super::causes::{Cause, Key, causes};
use super::counterexample::Counterexample;
use super::finding::Finding;
use super::item_graph::ItemGraph;
use super::prefix::Prefixes;
use super::spelling::Speller;
use super::text::{self, help, note, quote, wrap};
use super::{message, unify};
use crate::collections::Interner;
use crate::grammar::problem::{Explanation, Place};
use crate::limits::{CAUSES, FULL_SEARCHES, NAMES_IN_NOTE};
use crate::lr::Construction;
use crate::options::{Algorithm, Options};
use crate::tracking::{Failure, choose};

/// Once the moves of the [`FULL_SEARCHES`] are spent, a cause still gets one part in so many of a
/// full search. That is enough for the common ambiguities.
const LAST_SHARE: usize = 10;

/// Explains the conflicts of an automaton that was built with `options`.
pub(super) fn findings(
    speller: &Speller<'_>,
    options: &Options,
    construction: &Construction,
    moves: usize,
) -> Vec<Finding> {
    let algorithm = options.algorithm;
    let graph = ItemGraph::new(speller.nfa, construction);
    let mut found = causes(speller.grammar, &graph, &construction.decisions.conflicts);
    if let Algorithm::Minimal | Algorithm::Lr1 = algorithm {
        return explain_causes(speller, &graph, &found, algorithm, moves);
    }
    // The algorithm is a weak one. The causes that the default has too are explained as usual, and
    // those that are then left in `found` are blamed on the attribute.
    let default = Options {
        algorithm: Algorithm::Minimal,
        tracking: None,
        ..*options
    };
    let mut findings = Vec::new();
    let verdict = match choose(speller.grammar, speller.nfa, &default) {
        Ok(_) => "The default algorithm has no conflict in this grammar.",
        Err(Failure::Conflicts(stronger)) => {
            let graph = ItemGraph::new(speller.nfa, &stronger);
            let lasting = causes(speller.grammar, &graph, &stronger.decisions.conflicts);
            let mut keys: Interner<Key> = Interner::default();
            for cause in &lasting {
                for &key in &cause.keys {
                    keys.insert(key);
                }
            }
            found.retain(|cause| cause.keys.iter().all(|key| keys.number(key).is_none()));
            findings = explain_causes(speller, &graph, &lasting, algorithm, moves);
            "The default algorithm does not have this conflict."
        }
        Err(_) => {
            // The default is over its budget, but an example proves a conflict of LR(1) as well.
            let (prefixes, mut lasting) = (Prefixes::new(&graph), Vec::new());
            for (index, cause) in std::mem::take(&mut found).into_iter().enumerate() {
                if index < CAUSES && prefixes.with_same_lookahead(&cause.seeds).is_some() {
                    lasting.push(cause);
                } else {
                    found.push(cause);
                }
            }
            findings = explain_causes(speller, &graph, &lasting, algorithm, moves);
            "The default algorithm looks further, but needs a higher `#[max_states = N]`."
        }
    };
    if let Some(finding) = too_weak(speller, &graph, &found, algorithm, verdict) {
        findings.push(finding);
    }
    findings
}

/// The findings for conflicts that LR(1) has.
fn explain_causes(
    speller: &Speller<'_>,
    graph: &ItemGraph<'_>,
    causes: &[Cause],
    algorithm: Algorithm,
    moves: usize,
) -> Vec<Finding> {
    let prefixes = Prefixes::new(graph);
    let mut findings = Vec::new();
    let mut given: Vec<(Advice, Place)> = Vec::new();
    let mut left = moves * FULL_SEARCHES;
    let (explained, omitted) = causes.split_at(causes.len().min(CAUSES));
    for cause in explained {
        let allowed = left.clamp(moves / LAST_SHARE, moves);
        let mut budget = allowed;
        let found = unify::search(graph, &cause.seeds, &mut budget)
            .or_else(|| prefixes.with_same_lookahead(&cause.seeds));
        left = left.saturating_sub(allowed - budget);
        let Some((derivations, seed)) = found else {
            findings.push(Finding::bare(message::without_example(speller, cause)));
            continue;
        };
        let example = Counterexample::new(speller, graph, cause, &cause.seeds[seed], derivations);
        let mut advice = advice::advise(&example);
        if let Some(name) = weak_name(algorithm) {
            let text = format!(
                "`#[algorithm({name})]` is not the cause: the default has this conflict too."
            );
            advice.help.insert(0, note(&text));
        }
        let explanation = message::explanation(&example, &advice);
        // One mistake can show both as a shift/reduce and as a reduce/reduce conflict.
        let gist = (advice, explanation.place);
        if !given.contains(&gist) {
            given.push(gist);
            findings.push(Finding {
                explanation,
                example: Some(example.derivations),
            });
        }
    }
    if !omitted.is_empty() {
        findings.push(left_out(speller, omitted));
    }
    findings
}

/// The finding that stands for the causes beyond those that one compile explains.
fn left_out(speller: &Speller<'_>, causes: &[Cause]) -> Finding {
    let subject = match causes.len() {
        1 => "1 more conflict is".to_owned(),
        count => format!("{count} more conflicts are"),
    };
    let rules = rules_of(speller, causes);
    let message = format!("{subject} not explained, in {rules}: one compile explains {CAUSES}");
    Finding::bare(Explanation {
        message: wrap("", &message),
        place: message::arm_place(speller, causes[0].arms()[0]),
        others: Vec::new(),
    })
}

fn rules_of(speller: &Speller<'_>, causes: &[Cause]) -> String {
    let mut names: Interner<String> = Interner::default();
    for cause in causes {
        for arm in cause.arms() {
            names.insert(quote(&speller.rule_name(arm)));
        }
    }
    text::list(names.into_vec(), NAMES_IN_NOTE)
}

/// The name of an algorithm that has conflicts which LR(1) has not.
pub(super) fn weak_name(algorithm: Algorithm) -> Option<&'static str> {
    match algorithm {
        Algorithm::Lr0 => Some("lr0"),
        Algorithm::Slr => Some("slr"),
        Algorithm::Lalr => Some("lalr"),
        Algorithm::Lr1 | Algorithm::Minimal => None,
    }
}

/// One finding for all the conflicts that the attribute causes.
fn too_weak(
    speller: &Speller<'_>,
    graph: &ItemGraph<'_>,
    causes: &[Cause],
    algorithm: Algorithm,
    verdict: &str,
) -> Option<Finding> {
    let (cause, others) = causes.split_first()?;
    let name = weak_name(algorithm)?;
    let Some((derivations, seed)) = Prefixes::new(graph).with_merged_lookahead(&cause.seeds) else {
        return Some(Finding::bare(message::without_example(speller, cause)));
    };
    let example = Counterexample::new(speller, graph, cause, &cause.seeds[seed], derivations);
    let weakness = match algorithm {
        Algorithm::Lr0 => "LR(0) ends a rule without looking at the next token.",
        Algorithm::Slr => {
            "SLR ends a rule before any token that follows it anywhere in the grammar."
        }
        _ => "LALR merges the places where the same arms are under way, and what follows them.",
    };
    let question = advice::question(&example);
    let mut advice = Advice {
        headline: format!("`#[algorithm({name})]` cannot tell {question}"),
        help: Vec::new(),
    };
    if !others.is_empty() {
        let count = text::counted(others.len(), "other conflict");
        let rules = rules_of(speller, others);
        advice
            .help
            .push(note(&format!("it also causes {count}, in {rules}.")));
    }
    advice.help.push(note(weakness));
    advice
        .help
        .push(help(&format!("remove `#[algorithm({name})]`. {verdict}")));
    Some(Finding {
        explanation: message::explanation(&example, &advice),
        example: Some(example.derivations),
    })
}
