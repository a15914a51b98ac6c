//! What the arcs of a framed arm ask of its flags.
//!
//! An arc that some flags can close has a *guard*: an element must not come too often, a separator
//! needs an element that can still follow it, and a phrase ends only when it is complete. This is
//! the one place that turns guards into tests of flags. The tables write the resulting
//! [`Condition`] as a chain of moves, and direct code writes it as an expression.

use super::{Change, Frames};
use crate::collections::bits::Bits;
use crate::grammar::nfa::Label;

/// Asks whether some flags of a frame are all set.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Test {
    /// The frame's place on the stack, as the caller of `Frames::condition` has named it.
    pub depth: usize,
    /// The flags.
    pub flags: Bits,
    /// The test passes if this is the answer.
    pub all: bool,
}

/// Holds if all the tests of any one of its alternatives pass.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Condition(pub Vec<Vec<Test>>);

impl Condition {
    pub(crate) fn always() -> Condition {
        Condition(vec![Vec::new()])
    }

    pub(crate) fn never() -> Condition {
        Condition(Vec::new())
    }

    pub(crate) fn is_always(&self) -> bool {
        matches!(&self.0[..], [only] if only.is_empty())
    }

    pub(crate) fn is_never(&self) -> bool {
        self.0.is_empty()
    }

    /// Lets it hold wherever `other` does, too.
    pub(crate) fn or(&mut self, other: &Condition) {
        if self.is_always() || other.is_always() {
            *self = Condition::always();
            return;
        }
        for tests in &other.0 {
            if !self.0.contains(tests) {
                self.0.push(tests.clone());
            }
        }
    }

    /// The condition that both hold.
    pub(crate) fn and(&self, other: &Condition) -> Condition {
        let mut both = Condition::never();
        for ours in &self.0 {
            for theirs in &other.0 {
                let mut tests = ours.clone();
                tests.extend_from_slice(theirs);
                both.0.push(tests);
            }
        }
        both
    }
}

/// A guard depends on a count that an earlier arc has yet to raise, so no test of the flags as
/// they stand can decide it.
pub(crate) struct Undecidable;

/// An arc is open if `all` says truly whether all of `flags` are set.
struct Guard {
    flags: Bits,
    all: bool,
}

/// What some arcs tell of a frame's flags, while their changes are not made yet.
#[derive(Default)]
struct Known {
    set: Bits,
    clear: Bits,
    /// The flags of counts that have been raised, which may now be either.
    unsure: Bits,
}

impl Frames<'_> {
    /// The condition for taking `earlier` and then `arcs`, given that `earlier` could be taken.
    ///
    /// The frame has seen none of those arcs yet. It lies at `depth`, or is still to be opened, with
    /// all flags clear. Only the guards of the arcs that are `in_doubt` are tested.
    pub(crate) fn condition(
        &self,
        earlier: &[Label],
        arcs: &[Label],
        in_doubt: &[Label],
        depth: Option<usize>,
    ) -> Result<Condition, Undecidable> {
        let mut known = Known::default();
        for &label in earlier {
            self.learn(label, &mut known);
        }
        let mut tests = Vec::new();
        for &label in arcs {
            if in_doubt.contains(&label) && self.nfa.is_guarded(label) {
                let Guard { flags, all } = self.guard(label);
                if flags.intersects(&known.unsure) {
                    return Err(Undecidable);
                }
                let flags = flags.difference(&known.set);
                let are_all_set = flags.is_empty();
                match depth {
                    Some(depth) if !are_all_set && !flags.intersects(&known.clear) => {
                        tests.push(Test { depth, flags, all });
                    }
                    // The answer is known without a look at the frame.
                    _ if are_all_set == all => {}
                    _ => return Ok(Condition::never()),
                }
            }
            self.learn(label, &mut known);
        }
        Ok(Condition(vec![tests]))
    }

    /// The guard of an arc that [has one](crate::grammar::nfa::Nfa::is_guarded).
    fn guard(&self, label: Label) -> Guard {
        let (elements, is_exit) = match &label {
            Label::Enter(element) => (std::slice::from_ref(element), false),
            Label::Separate(phrase) => (&self.nfa.phrases[phrase.index()].elements[..], false),
            Label::Exit(phrase) => (&self.nfa.phrases[phrase.index()].elements[..], true),
            _ => unreachable!("no other arc has a guard"),
        };
        // To leave, all elements must have come their fewest times. To go on, they must not all
        // have come their most.
        let mut flags = Bits::new();
        for &element in elements {
            let occurs = self.nfa.occurs(element);
            if !is_exit {
                flags.insert(self.flag(element, occurs.tally()));
            } else if occurs.required() {
                flags.insert(self.flag(element, occurs.count().least));
            }
        }
        Guard {
            flags,
            all: is_exit,
        }
    }

    /// Adds what taking an arc tells of the flags.
    fn learn(&self, label: Label, known: &mut Known) {
        let mut changes = self.changes(label);
        if let Label::Leave(element) = label {
            // The element has come at least once, even if its flag was set when it started.
            changes.push(Change::Set(self.flag(element, 1)));
        }
        for change in changes {
            match change {
                Change::Set(flag) => {
                    known.set.insert(flag);
                    known.clear.remove(flag);
                }
                Change::Count(first, last) => {
                    known.unsure.union_with(&Bits::range(first..last + 1));
                }
                Change::Clear(flags) => {
                    known.set = known.set.difference(&flags);
                    known.clear.union_with(&flags);
                }
                Change::Reset(_) => unreachable!("no arc resets a frame"),
            }
        }
    }
}
