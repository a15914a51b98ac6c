//! From an automaton's conflicts to one explanation for each cause.

use std::collections::HashSet;

use super::advice::{self, Advice};
use super::causes::{Cause, Key, causes};
use super::counterexample::Counterexample;
use super::finding::Finding;
use super::item_graph::ItemGraph;
use super::prefix::Prefixes;
use super::spelling::Speller;
use super::text::{self, quote, wrap};
use super::{message, unify};
use crate::limits::{CAUSES, FULL_SEARCHES, NAMES_IN_NOTE};
use crate::lr::Construction;
use crate::options::{Algorithm, Options};
use crate::problem::{Explanation, Place};
use crate::tracking::{Failure, choose};

/// Once those are spent, a cause still gets this fraction: enough for the common ambiguities.
const LAST_SHARE: usize = 10;

/// Explains the conflicts of an automaton that was built with `options`.
pub(super) fn findings(
    speller: &Speller<'_>,
    options: &Options,
    construction: &Construction,
    search: usize,
) -> Vec<Finding> {
    let graph = ItemGraph::new(speller.nfa, construction);
    let mut found = causes(speller.grammar, &graph, &construction.decisions.conflicts);
    if let Algorithm::Minimal | Algorithm::Lr1 = options.algorithm {
        return explain_causes(speller, &graph, &found, options.algorithm, search);
    }
    let default = Options {
        algorithm: Algorithm::Minimal,
        tracking: None,
        ..*options
    };
    let (mut findings, verdict) = match choose(speller.grammar, speller.nfa, &default) {
        Ok(_) => (
            Vec::new(),
            "The default algorithm has no conflict in this grammar.",
        ),
        Err(Failure::Conflicts(stronger)) => {
            let graph = ItemGraph::new(speller.nfa, &stronger);
            let lasting = causes(speller.grammar, &graph, &stronger.decisions.conflicts);
            let keys: HashSet<&Key> = lasting.iter().flat_map(|cause| &cause.keys).collect();
            found.retain(|cause| !cause.keys.iter().any(|key| keys.contains(key)));
            let findings = explain_causes(speller, &graph, &lasting, options.algorithm, search);
            (
                findings,
                "The default algorithm does not have this conflict.",
            )
        }
        Err(_) => {
            // The default is over its budget, but an example proves a conflict of LR(1) as well.
            let prefixes = Prefixes::new(&graph);
            let is_true = |cause: &mut Cause| prefixes.with_same_lookahead(&cause.seeds).is_some();
            let lasting: Vec<Cause> = found
                .extract_if(..found.len().min(CAUSES), is_true)
                .collect();
            let findings = explain_causes(speller, &graph, &lasting, options.algorithm, search);
            (
                findings,
                "The default algorithm looks further, but needs a higher `#[max_states = N]`.",
            )
        }
    };
    findings.extend(too_weak(
        speller,
        &graph,
        &found,
        options.algorithm,
        verdict,
    ));
    findings
}

/// The findings for conflicts that LR(1) has.
fn explain_causes(
    speller: &Speller<'_>,
    graph: &ItemGraph<'_>,
    causes: &[Cause],
    algorithm: Algorithm,
    search: usize,
) -> Vec<Finding> {
    let prefixes = Prefixes::new(graph);
    let mut findings = Vec::new();
    let mut given: Vec<(Advice, Place)> = Vec::new();
    let mut left = search * FULL_SEARCHES;
    let (explained, omitted) = causes.split_at(causes.len().min(CAUSES));
    for cause in explained {
        let allowed = left.clamp(search / LAST_SHARE, search);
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
            let note = format!(
                "`#[algorithm({name})]` is not the cause: the default has this conflict too."
            );
            advice.help.insert(0, wrap("note: ", &note));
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
    findings.extend(left_out(speller, omitted));
    findings
}

fn left_out(speller: &Speller<'_>, causes: &[Cause]) -> Option<Finding> {
    let arm = causes.first()?.arms().next()?;
    let message = format!(
        "{} not explained, in {}: one compile explains {CAUSES}",
        if causes.len() == 1 {
            "1 more conflict is".to_owned()
        } else {
            format!("{} more conflicts are", causes.len())
        },
        rules_of(speller, causes)
    );
    Some(Finding::bare(Explanation {
        message: wrap("", &message),
        place: message::arm_place(speller, arm),
        others: Vec::new(),
    }))
}

fn rules_of(speller: &Speller<'_>, causes: &[Cause]) -> String {
    let mut named = HashSet::new();
    let rules = causes
        .iter()
        .flat_map(Cause::arms)
        .map(|arm| quote(&speller.rule_name(arm)));
    text::list(
        rules.filter(|name| named.insert(name.clone())),
        NAMES_IN_NOTE,
    )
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
    let mut help = Vec::new();
    if !others.is_empty() {
        let note = format!(
            "it also causes {}, in {}.",
            text::counted(others.len(), "other conflict"),
            rules_of(speller, others)
        );
        help.push(wrap("note: ", &note));
    }
    help.push(wrap("note: ", weakness));
    help.push(wrap(
        "help: ",
        &format!("remove `#[algorithm({name})]`. {verdict}"),
    ));
    let advice = Advice {
        headline: format!(
            "`#[algorithm({name})]` cannot tell {}",
            advice::question(&example)
        ),
        help,
    };
    Some(Finding {
        explanation: message::explanation(&example, &advice),
        example: Some(example.derivations),
    })
}
