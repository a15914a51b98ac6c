//! The report's entry for each phrase.

use super::expansion;
use super::interference::{self, Interference};
use super::magnitude::Magnitude;
use crate::collections::bits::Bits;
use crate::collections::mapped;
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
    let mut reached = mapped(0..nfa.phrases.len(), PhraseId::new);
    reached.retain(|id| taken[id.index()] > 0);
    // The paper's independence is that of a whole arm, so its phrases are taken together.
    let mut of_arm = vec![Interference::default(); nfa.arms.len()];
    for &id in &reached {
        let arm = nfa.phrases[id.index()].arm;
        of_arm[arm.index()].add(
            construction,
            speller.written_phrase(id),
            &entries[id.index()],
        );
    }

    mapped(reached, |id| {
        let graph = &nfa.phrases[id.index()];
        let tracking = match &chosen.reasons[id.index()] {
            None => {
                "mask. The tokens alone decide each step, so a mask parses the same.".to_owned()
            }
            Some(reason) => format!("states. {}", Obstacle::new(speller, None, reason).cause),
        };
        let repeats = graph
            .elements
            .iter()
            .any(|&element| nfa.occurs(element).repeats());
        let states = comparison(taken[id.index()], expanded[graph.node.index()], repeats);
        let independence = independence(speller, graph.arm, &of_arm[graph.arm.index()]);
        [
            format!("{} in {}", speller.phrase(id), speller.rule_name(graph.arm)),
            format!("  elements:    {}", graph.elements.len()),
            wrap("  tracking:    ", &tracking),
            wrap("  states:      ", &states),
            wrap("  independent: ", &independence),
        ]
        .join("\n")
    })
}

/// For each phrase, the states that hold an item inside it.
fn states_taken(speller: &Speller<'_>, construction: &Construction) -> Vec<usize> {
    let nfa = speller.nfa;
    // For each point, the phrases that hold it.
    let mut around = Bits::several(nfa.points.len());
    for (phrase, graph) in nfa.phrases.iter().enumerate() {
        for point in graph.points.clone() {
            around[point].insert(phrase);
        }
    }
    let mut taken = vec![0; nfa.phrases.len()];
    for state in &construction.automaton.states {
        let mut phrases = Bits::new();
        for &item in &construction.cores[state.core.index()].kernel {
            phrases.union_with(&around[construction.items.item(item).point.index()]);
        }
        for phrase in phrases.iter() {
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

fn independence(speller: &Speller<'_>, own: ArmId, found: &Interference) -> String {
    if !found.arms.is_empty() {
        let names = mapped(found.arms.iter(), |arm| match ArmId::new(arm) {
            arm if arm == own => "its own arm".to_owned(),
            arm => quote(&speller.arm(arm)),
        });
        let names = text::list(names, MAX_NAMED);
        format!("no. Its states are split by interference from {names}.")
    } else if found.cut_short {
        "yes, for the orders tried; there are too many to try all.".to_owned()
    } else {
        "yes. Every order of the same elements leads to the same state.".to_owned()
    }
}
