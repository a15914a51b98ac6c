//! How `step` treats a phrase. The trackings differ in nothing else.

use crate::bits::Bits;
use crate::grammar::Occurs;
use crate::ids::{ElementId, PhraseId};
use crate::nfa::{Label, Nfa};

/// What the items of a phrase remember.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stepping {
    /// The set of seen elements, as in the paper.
    Strict,
    /// Nothing: any element, any number of times. A mask makes up for it at run time.
    Relaxed,
    /// As `Strict`, but only these elements are free. Of the others, the required ones come in one
    /// run in the grammar's order, and the optional ones never.
    ///
    /// Every such way is a way of the phrase, so a conflict found with it is a true one. That
    /// tells true conflicts from those of relaxing, in a phrase too wide for `Strict`.
    Narrowed(Bits),
}

/// The set of seen elements after an arc, or `None` if the arc is closed.
pub(super) fn take(nfa: &Nfa, stepping: &[Stepping], seen: &Bits, label: Label) -> Option<Bits> {
    let phrase = match label {
        Label::Abandon(_) => return None,
        _ => match phrase_of(nfa, label) {
            Some(phrase) if stepping[phrase.index()] != Stepping::Relaxed => phrase,
            _ => return Some(seen.clone()),
        },
    };
    let graph = &nfa.phrases[phrase.index()];
    let tracked = Tracked {
        nfa,
        elements: &graph.elements,
        stepping: &stepping[phrase.index()],
        seen,
    };
    match label {
        Label::Enter(element) => tracked.can_enter(element).then(|| seen.clone()),
        Label::Separate(_) => {
            let open = graph.trailing || graph.elements.iter().any(|&e| tracked.can_enter(e));
            open.then(|| seen.clone())
        }
        Label::Leave(element) => {
            let mut after = seen.clone();
            if tracked.occurs(element) != Occurs::Any {
                after.insert(element.index());
            }
            Some(after)
        }
        _ => graph
            .elements
            .iter()
            .all(|&e| !tracked.is_missing(e))
            .then(|| {
                let mut after = seen.clone();
                graph
                    .elements
                    .iter()
                    .for_each(|element| after.remove(element.index()));
                after
            }),
    }
}

/// The phrase that an arc belongs to.
pub fn phrase_of(nfa: &Nfa, label: Label) -> Option<PhraseId> {
    match label {
        Label::Enter(element) | Label::Leave(element) => Some(nfa.elements[element.index()].phrase),
        Label::Separate(phrase) | Label::Exit(phrase) | Label::Abandon(phrase) => Some(phrase),
        Label::Read(..) | Label::Skip | Label::Matched(_) | Label::Accept => None,
    }
}

struct Tracked<'a> {
    nfa: &'a Nfa,
    elements: &'a [ElementId],
    stepping: &'a Stepping,
    seen: &'a Bits,
}

impl Tracked<'_> {
    fn occurs(&self, element: ElementId) -> Occurs {
        self.nfa.elements[element.index()].occurs
    }

    fn is_missing(&self, element: ElementId) -> bool {
        self.occurs(element).required() && !self.seen.contains(element.index())
    }

    fn can_enter(&self, element: ElementId) -> bool {
        let unspent = self.occurs(element).repeats() || !self.seen.contains(element.index());
        match self.stepping {
            Stepping::Narrowed(free) => unspent && self.narrowing_allows(free, element),
            _ => unspent,
        }
    }

    fn narrowing_allows(&self, free: &Bits, element: ElementId) -> bool {
        let in_run = |e: &&ElementId| !free.contains(e.index()) && self.occurs(**e).required();
        let mut run = self.elements.iter().filter(in_run);
        let started = run.next().is_some_and(|&first| !self.is_missing(first));
        if free.contains(element.index()) {
            return !started || run.next_back().is_none_or(|&last| !self.is_missing(last));
        }
        let mut earlier = self.elements[..element.index() - self.elements[0].index()].iter();
        if !self.is_missing(element) || earlier.rfind(in_run).is_some_and(|&e| self.is_missing(e)) {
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
