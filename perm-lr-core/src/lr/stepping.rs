//! How `step` treats a phrase. The trackings differ in nothing else.

use crate::collections::bits::Bits;

use crate::grammar::ids::{ElementId, PhraseId};
use crate::grammar::nfa::{Label, Nfa};

/// What the items of a phrase remember.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stepping {
    /// The set of seen elements, as in the paper.
    Strict,
    /// Nothing: any element, any number of times. A mask makes up for it at run time.
    Relaxed,
    /// As `Strict`, but only a few elements are free. Of the others, the required ones come in one
    /// run in the grammar's order, and the optional ones never.
    ///
    /// Every such way is a way of the phrase, so a conflict found with it is a true one. That
    /// tells true conflicts from those of relaxing, in a phrase too wide for `Strict`.
    Narrowed(Narrowing),
}

/// The elements that can come in a narrowed phrase.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Narrowing {
    /// Those that come in any order.
    free: Bits,
    /// The other required ones.
    run: Bits,
}

impl Narrowing {
    /// Leaves these elements of a phrase free.
    pub fn new(nfa: &Nfa, phrase: PhraseId, free: Bits) -> Narrowing {
        let run = nfa.required(phrase).difference(&free);
        Narrowing { free, run }
    }

    /// The next element of the run, unless that is over.
    fn due(&self, seen: &Bits) -> Option<usize> {
        self.run.difference(seen).first()
    }

    /// The few elements that are worth trying.
    fn candidates(&self, seen: &Bits) -> Bits {
        let mut candidates = self.free.clone();
        if let Some(due) = self.due(seen) {
            candidates.insert(due);
        }
        candidates
    }
}

/// How many of the arcs after this one are surely closed.
///
/// A narrowed phrase has an item for each element, and each item an arc for each element. Trying
/// them all would spend the budget of a wide phrase before its conflict is found.
pub(super) fn closed_after(nfa: &Nfa, stepping: &[Stepping], seen: &Bits, label: Label) -> usize {
    let Label::Enter(element) = label else {
        return 0;
    };
    let phrase = nfa.elements[element.index()].phrase.index();
    let Stepping::Narrowed(narrowing) = &stepping[phrase] else {
        return 0;
    };
    let elements = &nfa.phrases[phrase].elements;
    let later = narrowing
        .candidates(seen)
        .iter()
        .find(|&other| other > element.index());
    let next = later.unwrap_or(elements[0].index() + elements.len());
    next - element.index() - 1
}

/// The set of seen elements after an arc, or `None` if the arc is closed.
pub(super) fn seen_after(
    nfa: &Nfa,
    stepping: &[Stepping],
    seen: &Bits,
    label: Label,
) -> Option<Bits> {
    if let Label::Abandon(_) = label {
        return None;
    }
    let phrase = match nfa.phrase_of(label) {
        Some(phrase) if stepping[phrase.index()] != Stepping::Relaxed => phrase,
        _ => return Some(seen.clone()),
    };
    let graph = &nfa.phrases[phrase.index()];
    let open_phrase = OpenPhrase {
        nfa,
        elements: &graph.elements,
        stepping: &stepping[phrase.index()],
        seen,
    };
    let mut after = seen.clone();
    match label {
        Label::Enter(element) if !open_phrase.can_enter(element) => return None,
        Label::Separate(_) if !graph.trailing && !open_phrase.can_go_on() => return None,
        Label::Exit(_) if !open_phrase.is_complete() => return None,
        Label::Leave(element) => {
            let tally = &nfa.elements[element.index()].tally;
            if let Some(&bit) = tally.iter().find(|&&bit| !seen.contains(bit)) {
                after.insert(bit);
            }
        }
        Label::Exit(_) => {
            for element in &graph.elements {
                for &bit in &nfa.elements[element.index()].tally {
                    after.remove(bit);
                }
            }
        }
        _ => {}
    }
    Some(after)
}

/// A phrase that keeps its set in the items, as one item has it.
struct OpenPhrase<'a> {
    nfa: &'a Nfa,
    elements: &'a [ElementId],
    stepping: &'a Stepping,
    seen: &'a Bits,
}

impl OpenPhrase<'_> {
    fn is_missing(&self, element: ElementId) -> bool {
        self.nfa.occurs(element).required() && !self.seen.contains(element.index())
    }

    fn is_complete(&self) -> bool {
        match self.stepping {
            Stepping::Narrowed(narrowing) if narrowing.due(self.seen).is_some() => false,
            _ => self
                .elements
                .iter()
                .all(|&element| !self.is_missing(element)),
        }
    }

    fn can_go_on(&self) -> bool {
        match self.stepping {
            Stepping::Narrowed(narrowing) => narrowing
                .candidates(self.seen)
                .iter()
                .any(|element| self.can_enter(ElementId::new(element))),
            _ => self.elements.iter().any(|&element| self.can_enter(element)),
        }
    }

    fn can_enter(&self, element: ElementId) -> bool {
        let graph = &self.nfa.elements[element.index()];
        let unspent =
            !graph.occurs.is_bounded() || !self.seen.contains(graph.tally[graph.tally.len() - 1]);
        match self.stepping {
            Stepping::Narrowed(narrowing) => unspent && self.narrowing_allows(narrowing, element),
            _ => unspent,
        }
    }

    fn narrowing_allows(&self, narrowing: &Narrowing, element: ElementId) -> bool {
        let Narrowing { free, run } = narrowing;
        let (started, due) = (run.intersects(self.seen), narrowing.due(self.seen));
        if free.contains(element.index()) {
            return !started || due.is_none();
        }
        if due != Some(element.index()) {
            return false;
        }
        // The run starts before all free elements or after the required ones: few sets cross it.
        started
            || !free.intersects(self.seen)
            || free
                .iter()
                .all(|other| !self.is_missing(ElementId::new(other)))
    }
}
