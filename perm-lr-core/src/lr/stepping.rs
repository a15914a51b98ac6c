//! How `step` treats a phrase. The trackings differ in nothing else.

use crate::collections::bits::Bits;
use crate::grammar::Occurs;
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
        self.run.difference(seen).iter().next()
    }

    /// The few elements that are worth trying.
    fn candidates(&self, seen: &Bits) -> impl Iterator<Item = usize> {
        self.free.iter().chain(self.due(seen))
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
    let later = narrowing.candidates(seen).filter(|&e| e > element.index());
    let next = later.min().unwrap_or(elements[0].index() + elements.len());
    next - element.index() - 1
}

/// The set of seen elements after an arc, or `None` if the arc is closed.
pub(super) fn seen_after(
    nfa: &Nfa,
    stepping: &[Stepping],
    seen: &Bits,
    label: Label,
) -> Option<Bits> {
    let phrase = match label {
        Label::Abandon(_) => return None,
        _ => match nfa.phrase_of(label) {
            Some(phrase) if stepping[phrase.index()] != Stepping::Relaxed => phrase,
            _ => return Some(seen.clone()),
        },
    };
    let graph = &nfa.phrases[phrase.index()];
    let open_phrase = OpenPhrase {
        nfa,
        elements: &graph.elements,
        stepping: &stepping[phrase.index()],
        seen,
    };
    match label {
        Label::Enter(element) => open_phrase.can_enter(element).then(|| seen.clone()),
        Label::Separate(_) => {
            let open = graph.trailing || open_phrase.can_go_on();
            open.then(|| seen.clone())
        }
        Label::Leave(element) => {
            let mut after = seen.clone();
            let tally = &nfa.elements[element.index()].tally;
            if let Some(&bit) = tally.iter().find(|&&bit| !seen.contains(bit)) {
                after.insert(bit);
            }
            Some(after)
        }
        _ => open_phrase.is_complete().then(|| {
            let mut after = seen.clone();
            for element in &graph.elements {
                for &bit in &nfa.elements[element.index()].tally {
                    after.remove(bit);
                }
            }
            after
        }),
    }
}

/// A phrase that keeps its set in the items, as one item has it.
struct OpenPhrase<'a> {
    nfa: &'a Nfa,
    elements: &'a [ElementId],
    stepping: &'a Stepping,
    seen: &'a Bits,
}

impl OpenPhrase<'_> {
    fn occurs(&self, element: ElementId) -> Occurs {
        self.nfa.elements[element.index()].occurs
    }

    fn is_missing(&self, element: ElementId) -> bool {
        self.occurs(element).required() && !self.seen.contains(element.index())
    }

    fn is_complete(&self) -> bool {
        match self.stepping {
            Stepping::Narrowed(narrowing) if narrowing.due(self.seen).is_some() => false,
            _ => self.elements.iter().all(|&e| !self.is_missing(e)),
        }
    }

    fn can_go_on(&self) -> bool {
        match self.stepping {
            Stepping::Narrowed(narrowing) => narrowing
                .candidates(self.seen)
                .any(|e| self.can_enter(ElementId::new(e))),
            _ => self.elements.iter().any(|&e| self.can_enter(e)),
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
