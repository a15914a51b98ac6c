//! The report's entry for each phrase.

use super::magnitude::Magnitude;
use super::{expansion, interference};
use crate::collections::bits::Bits;
use crate::explain::masks::Obstacle;
use crate::explain::spelling::Speller;
use crate::explain::text::{self, quote, wrap};
use crate::grammar::ids::{ArmId, PhraseId};
use crate::lr::Construction;
use crate::tracking::Chosen;

/// The interfering arms that are named. A report has more room than a message.
const MAX_NAMED: usize = 12;

/// A paragraph for each phrase that a parse can reach.
pub(super) fn paragraphs(speller: &Speller<'_>, chosen: &Chosen) -> Vec<String> {
    let (nfa, construction) = (speller.nfa, &chosen.construction);
    let expanded = expansion::states(speller.grammar);
    let taken = states_taken(speller, construction);
    let entries = interference::entries(nfa, construction);
    let ids = || {
        (0..nfa.phrases.len())
            .filter(|&phrase| taken[phrase] > 0)
            .map(PhraseId::new)
    };
    let swap = |id: PhraseId| {
        interference::of_phrase(
            construction,
            speller.written_phrase(id),
            &entries[id.index()],
        )
    };
    let swapped: Vec<(ArmId, interference::Interference)> = ids()
        .map(|id| (nfa.phrases[id.index()].arm, swap(id)))
        .collect();

    let paragraph = |id: PhraseId| {
        let graph = &nfa.phrases[id.index()];
        let tracking = match &chosen.reasons[id.index()] {
            None => {
                "mask. The tokens alone decide each step, so a mask parses the same.".to_owned()
            }
            Some(reason) => format!("states. {}", Obstacle::new(speller, None, reason).cause),
        };
        let of_arm = || {
            swapped
                .iter()
                .filter(|(arm, _)| *arm == graph.arm)
                .map(|(_, found)| found)
        };
        let mut arms = Bits::new();
        for found in of_arm() {
            arms.union_with(&found.arms);
        }
        let independence = independence(
            speller,
            graph.arm,
            &arms,
            of_arm().all(|found| found.complete),
        );
        let repeats = speller
            .written_phrase(id)
            .elements
            .iter()
            .any(|element| element.occurs.repeats());
        [
            format!("{} in {}", speller.phrase(id), speller.rule_name(graph.arm)),
            format!("  elements:    {}", graph.elements.len()),
            wrap("  tracking:    ", &tracking),
            wrap(
                "  states:      ",
                &comparison(taken[id.index()], expanded[graph.node.index()], repeats),
            ),
            wrap("  independent: ", &independence),
        ]
        .join("\n")
    };
    ids().map(paragraph).collect()
}

/// For each phrase, the states that hold an item inside it.
fn states_taken(speller: &Speller<'_>, construction: &Construction) -> Vec<usize> {
    let nfa = speller.nfa;
    let mut around: Vec<Vec<usize>> = vec![Vec::new(); nfa.points.len()];
    for (phrase, graph) in nfa.phrases.iter().enumerate() {
        around[graph.points.clone()]
            .iter_mut()
            .for_each(|phrases| phrases.push(phrase));
    }
    let mut taken = vec![0; nfa.phrases.len()];
    for state in construction.automaton.ids() {
        let kernel = construction.core(state).kernel.iter();
        let phrases = kernel.flat_map(|&item| &around[construction.items.item(item).point.index()]);
        for phrase in phrases.copied().collect::<Bits>().iter() {
            taken[phrase] += 1;
        }
    }
    taken
}

fn comparison(taken: usize, expanded: Magnitude, repeats: bool) -> String {
    let mut text = format!("{taken}, against {expanded} in the expansion");
    if repeats {
        text += ", with each repeated element taken once";
    } else if let Some(exact) = expanded.exact() {
        text += &format!(
            " ({} and {} with the state where it starts)",
            taken + 1,
            exact + 1
        );
    }
    text
}

fn independence(speller: &Speller<'_>, own: ArmId, arms: &Bits, complete: bool) -> String {
    let name = |arm: ArmId| {
        if arm == own {
            "its own arm".to_owned()
        } else {
            quote(&speller.arm(arm))
        }
    };
    match (arms.is_empty(), complete) {
        (true, true) => "yes. Every order of the same elements leads to the same state.".to_owned(),
        (true, false) => "yes, for the orders tried; there are too many to try all.".to_owned(),
        (false, _) => format!(
            "no. Its states are split by interference from {}.",
            text::list(arms.iter().map(ArmId::new).map(name), MAX_NAMED)
        ),
    }
}
