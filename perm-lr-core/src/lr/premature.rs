//! Finds the exits of relaxed phrases that cannot be complete yet.
//!
//! Relaxed, two arms that differ by one required element both look complete before it has come.
//! But reading that element drops the other arm, so a core that holds both has not seen it.

use super::cores::{Core, Link};
use super::items::Items;
use super::stepping::Stepping;
use crate::collections::bits::Bits;
use crate::collections::mapped;
use crate::grammar::ids::PhraseId;
use crate::grammar::nfa::{Label, Nfa};

/// For each core, the edges that end a relaxed phrase before a required element can have come.
pub(super) fn exits(nfa: &Nfa, items: &Items, cores: &[Core]) -> Vec<Bits> {
    let mut required = Bits::several(nfa.phrases.len());
    for (phrase, stepping) in items.stepping.iter().enumerate() {
        if *stepping == Stepping::Relaxed {
            required[phrase] = nfa.required(PhraseId::new(phrase));
        }
    }
    let possible = possibly_seen(items, cores);
    let mut closed = Bits::several(cores.len());
    for (index, core) in cores.iter().enumerate() {
        for link in &core.links() {
            let labels = &items.edge(link.edge).labels;
            let premature = labels.iter().any(|label| match label {
                Label::Exit(phrase) => {
                    !required[phrase.index()].is_subset(&seen_after(items, &possible[index], link))
                }
                _ => false,
            });
            if premature {
                closed[index].insert(link.edge.index());
            }
        }
    }
    closed
}

/// For each kernel item of each core, the elements that some path to it has read.
fn possibly_seen(items: &Items, cores: &[Core]) -> Vec<Vec<Bits>> {
    let mut possible = mapped(cores, |core| Bits::several(core.kernel.len()));
    let mut stale = vec![true; cores.len()];
    // Whole sweeps, not a stack: a hub then hears of all its elements before it passes them on.
    while stale.contains(&true) {
        for (index, core) in cores.iter().enumerate() {
            if !std::mem::take(&mut stale[index]) {
                continue;
            }
            for step in &core.moves {
                for link in &step.links {
                    if items.edge(link.edge).dead {
                        continue;
                    }
                    let seen = seen_after(items, &possible[index], link);
                    let target = step.target.index();
                    stale[target] |= possible[target][link.target_slot].union_with(&seen);
                }
            }
        }
    }
    possible
}

/// The elements that may have been seen after a link, given those of each kernel item before it.
fn seen_after(items: &Items, possible: &[Bits], link: &Link) -> Bits {
    let mut seen = possible.get(link.slot).cloned().unwrap_or_default();
    for label in &items.edge(link.edge).labels {
        if let Label::Leave(element) = label {
            seen.insert(element.index());
        }
    }
    seen
}
