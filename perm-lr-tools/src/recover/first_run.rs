//! What is left of the first run, which is as `parse`'s and stops at the first error.
//!
//! Its actions must not run again. So the run over the repaired tokens calls nothing for as long as
//! it would make the same calls, and then takes over the first run's values. Those calls are only
//! counted on the way, since more would slow valid input: a run without values finds them out.
//!
//! A repair that starts before the wrong token can leave some *strays*: calls that the first run
//! has made and the repaired input does not lead to. What they have consumed is lost.

use alloc::collections::{BTreeMap, VecDeque};
use alloc::vec::Vec;
use core::cell::RefCell;
use core::convert::Infallible;
use core::mem;
use core::ops::Range;

use crate::format::moves::NO_ROUTINE;
use crate::format::recovery::{Routine, Routines, Symbol};
use crate::machine::{Call, Choice, Halt, Machine, Semantics, Slot, Values, mix};
use crate::source::{END, Source};

/// In the place of a routine, less a token's number: that token is taken, and has a value. With
/// [`END`] it stands for any token without one.
const SHIFT: usize = NO_ROUTINE - 1;

/// Semantics that make one kind of call of all that a machine does.
pub(super) struct Calls<'a, V>(pub(super) &'a Routines, pub(super) Callee<'a, V>);

pub(super) type Callee<'a, V> = &'a dyn Fn(Call<'_>, &mut Values<V>);

impl<'a, 's, V: Slot> Semantics<dyn Source + 's> for Calls<'a, V> {
    type Value = V;
    type Error = Infallible;
    const VALUES: bool = true;

    fn shift(&mut self, source: &mut (dyn Source + 's), values: &mut Values<V>) {
        // Only a user's tokens have values, and their source needs no place to peek at the next.
        let token = self.0.valued_tokens.first().map(|_| source.peek(0, 0, 0));
        let token = token.filter(|it| self.0.valued_tokens.binary_search(&it.token).is_ok());
        let (token, span) = token.map_or((END, 0..0), |it| (it.token, it.start..it.end));
        self.1(Call::new(SHIFT - token, span), values);
    }

    fn reduce(&mut self, call: Call<'_>, values: &mut Values<V>) -> Result<(), Infallible> {
        self.1(call, values);
        Ok(())
    }

    fn filler(&self) -> impl Fn(Call<'_>, &mut Values<V>) + use<'a, 's, V> {
        self.1
    }
}

/// How many values the symbols have.
pub(super) fn valued(symbols: impl IntoIterator<Item = Symbol>) -> usize {
    let has_value = |it: &Symbol| matches!(it, Symbol::Value | Symbol::List);
    symbols.into_iter().filter(has_value).count()
}

/// A call, and what it does to the value stack.
#[derive(Clone)]
pub(super) struct Event {
    pub(super) routine: usize,
    /// Its arm, or for a token its routine.
    pub(super) owner: usize,
    pub(super) span: Range<usize>,
    /// The first slot that it consumes or fills, or that of its frame.
    pub(super) slot: usize,
    /// How many slots keep their values, though a list or a frame there may grow.
    untouched: usize,
    /// The height of the stack before it, with any value that the machine has let go for it.
    height: usize,
    /// The height after it.
    pub(super) after: usize,
}

impl Event {
    /// There is none for a call that does nothing.
    pub(super) fn new(routines: &Routines, call: &Call<'_>, len: usize) -> Option<Event> {
        let (mut height, routine) = (len, call.routine);
        let (owner, slot, stays, after) = match routines.all.get(routine) {
            None if routine == SHIFT || routine == NO_ROUTINE => return None,
            None => (routine, len, false, len + 1),
            Some(&Routine::Open(arm)) if call.is_in_transfer() => (arm, call.frame, false, len + 1),
            Some(&Routine::Open(arm)) => (arm, len, false, len + 1),
            Some(&Routine::Store(arm, symbol, _)) => {
                height = len.max(call.value.wrapping_add(1) * valued([symbol]));
                (arm, call.frame, true, len)
            }
            Some(&Routine::Collect(arm, _)) => (arm, call.frame, true, len),
            Some(&Routine::Finish(arm)) => (
                arm,
                len - 1,
                false,
                len - usize::from(!routines.arms[arm].has_value),
            ),
            Some(&Routine::Reduce(arm, symbols, _)) => {
                let (slot, record) = (len - valued(symbols.iter().copied()), &routines.arms[arm]);
                (
                    arm,
                    slot,
                    record.list.is_some(),
                    slot + usize::from(record.has_value),
                )
            }
        };
        let (span, untouched) = (call.span(), slot + usize::from(stays));
        Some(Event {
            routine,
            owner,
            span,
            slot,
            untouched,
            height,
            after,
        })
    }

    /// Makes the stack as high as after the call, without a value.
    pub(super) fn mimic<V: Slot>(&self, values: &mut Values<V>) {
        if self.after > values.len() {
            values.push(V::vacant);
        }
        values.release(self.after);
    }
}

/// The calls of the first run.
#[derive(Default)]
pub(super) struct History {
    /// How many come before the first repair, and a hash of those that have yet to come again.
    early: usize,
    hash: u64,
    late: VecDeque<Event>,
    /// The one that has failed.
    failed: Option<Event>,
}

impl History {
    /// Finds the first `count` calls of a machine, of which the last may have `failed`. The first
    /// repair is after `untouched` tokens.
    pub(super) fn new(
        routines: &Routines,
        mut machine: Machine<'_>,
        source: &mut dyn Source,
        (count, failed): (usize, bool),
        untouched: usize,
    ) -> History {
        let state = RefCell::new((History::default(), count, 0));
        let listen = |call: Call<'_>, values: &mut Values<()>| {
            let (history, left, taken) = &mut *state.borrow_mut();
            let is_made = *left > 0;
            *left = left.saturating_sub(usize::from(call.routine != SHIFT));
            *taken += usize::from((routines.all.len()..=SHIFT).contains(&call.routine));
            let Some(event) = Event::new(routines, &call, values.len()) else {
                return;
            };
            event.mimic(values);
            if !is_made {
            } else if failed && *left == 0 {
                history.failed = Some(event);
            } else if *taken < untouched {
                history.early += 1;
                history.hash = mix(history.hash, event.routine as u64);
            } else {
                history.late.push_back(event);
            }
        };
        let (semantics, values) = (&mut Calls(routines, &listen), &mut Values::new());
        while let Halt::Probe(probe, token) = machine.run_any(source, semantics, values)
            && machine.choose(source, probe, token) == Choice::Made
        {}
        state.into_inner().0
    }
}

/// What has become of an arm or a token in the first run.
pub(super) enum Outcome<V> {
    /// Its value is still there.
    Kept(V),
    /// It has had none, or that has gone into another.
    Spent,
    Failed,
}

pub(super) struct FirstRun<V> {
    history: History,
    hash: u64,
    /// Its values, until they are handed over.
    values: Option<Values<V>>,
    /// The strays that have ended an arm or taken a token, by their owner and span.
    strays: BTreeMap<(usize, usize, usize), Outcome<V>>,
}

impl<V: Slot> FirstRun<V> {
    pub(super) fn new(history: History, values: Values<V>) -> Self {
        FirstRun {
            history,
            hash: 0,
            values: Some(values),
            strays: BTreeMap::new(),
        }
    }

    /// Whether this call, and each before it, is one that the first run has made with success.
    pub(super) fn has_made(&mut self, routines: &Routines, event: &Event) -> bool {
        let History { early, late, .. } = &mut self.history;
        if *early > 0 {
            (*early, self.hash) = (*early - 1, mix(self.hash, event.routine as u64));
            return true;
        }
        // These do the same whichever token brings them about.
        let is_timeless = matches!(
            routines.all.get(event.routine),
            Some(Routine::Open(_) | Routine::Collect(..))
        );
        let is_same =
            |it: &Event| it.routine == event.routine && (is_timeless || it.span == event.span);
        late.front().is_some_and(is_same) && late.pop_front().is_some()
    }

    /// Moves the values that no stray has consumed into their slots, before `next` or at the end.
    /// Gives the slot and the scope of each frame that a stray has changed. It does so only once.
    pub(super) fn hand_over(
        &mut self,
        routines: &Routines,
        values: &mut Values<V>,
        next: Option<&Event>,
        fill: Callee<'_, V>,
    ) -> Vec<(usize, usize)> {
        let Some(mut own) = self.values.take() else {
            return Vec::new();
        };
        let History {
            early,
            hash,
            late,
            failed,
        } = mem::take(&mut self.history);
        // A lexer that an `#[algorithm]` has misled can make the two runs differ anywhere.
        let is_in_step = early == 0 && hash == self.hash;
        let mut kept =
            next.map_or(values.len(), |it| it.height).min(own.len()) * usize::from(is_in_step);
        let (mut changed, mut makers, mut list) = (Vec::new(), BTreeMap::new(), None);
        for stray in &late {
            let key = (stray.owner, stray.span.start, stray.span.end);
            match routines.all.get(stray.routine) {
                Some(&(Routine::Store(_, _, scope) | Routine::Collect(_, scope))) => {
                    changed.push((stray.slot, scope));
                }
                Some(&Routine::Open(arm)) => {
                    makers.remove(&stray.slot);
                    // A whole list goes into this frame, and can be had back.
                    if let Some(routine) = routines.arms[arm].list.filter(|_| stray.slot < kept) {
                        list = Some((stray.slot, routine));
                    }
                }
                _ => {
                    self.strays.insert(key, Outcome::Spent);
                    makers.extend((stray.after > stray.slot).then_some((stray.slot, key)));
                }
            }
            let is_list = list.is_some_and(|it| {
                it.0 == stray.slot
                    && routines
                        .arms
                        .get(stray.owner)
                        .is_some_and(|arm| arm.list == Some(it.1))
            });
            kept = kept.min(stray.untouched.max((stray.slot + 1) * usize::from(is_list)));
        }
        if let Some(Event {
            owner, span, slot, ..
        }) = failed
        {
            self.strays
                .insert((owner, span.start, span.end), Outcome::Failed);
            kept = kept.min(slot);
        }
        if let Some((slot, routine)) = list.filter(|it| it.0 < kept) {
            changed.retain(|it| it.0 != slot);
            let mut call = Call::new(routine, 0..0);
            call.value = slot;
            fill(call, &mut own);
        }
        (0..kept).for_each(|index| mem::swap(values.at(index), own.at(index)));
        for (&slot, &key) in makers.range(kept..own.len()) {
            self.strays.insert(key, Outcome::Kept(own.take(slot)));
        }
        changed.retain(|it| it.0 < kept);
        changed
    }

    /// What has become of this call as a stray. A value that is still there also stands for an
    /// arm which a repair has made longer, since it holds the first parts of that.
    pub(super) fn recall(&mut self, Event { owner, span, .. }: &Event) -> Option<Outcome<V>> {
        let mut alike =
            (self.strays).range((*owner, span.start, 0)..=(*owner, span.start, span.end));
        let (&key, _) = alike.rfind(|(key, it)| {
            key.2 == span.end || matches!(it, Outcome::Kept(_)) && key.1 < key.2
        })?;
        self.strays.remove(&key)
    }
}
