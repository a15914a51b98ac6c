//! The run with values over the repaired tokens. It calls a routine only with sound values.
//!
//! A broken value is a vacant slot. An arm with one in an option is ended as if that option had
//! not matched, and any other arm with one is broken in turn. The machine counts in tokens here, so
//! that those which a repair has put in have places of their own.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;
use core::mem::{self, discriminant};
use core::ops::Range;

use super::first_run::{Callee, Event, FirstRun, Outcome, valued};
use super::tape::{Origin, Token};
use crate::format::recovery::{Arm, Detachable, Routine, Routines, Symbol};
use crate::machine::{Call, Handle, Slot, Values};

/// The routines that end an arm.
pub(super) type Reduce<'a, V, E> = &'a mut dyn FnMut(Call<'_>, &mut Values<V>) -> Result<(), E>;

/// What is known of one scope of an open frame. Most have no such record.
#[derive(Clone, Copy, Default)]
struct Note {
    is_broken: bool,
    /// How many sound occurrences it has had, if it repeats and is required.
    sound: usize,
}

/// A symbol of a plain arm.
struct Child {
    symbol: Symbol,
    span: Range<usize>,
    is_broken: bool,
}

/// The user's code.
pub(super) struct Code<'a, V, E> {
    pub(super) reduce: Reduce<'a, V, E>,
    pub(super) fill: Callee<'a, V>,
    /// The value of the token with this index on the tape.
    pub(super) token: &'a mut dyn FnMut(usize) -> Option<V>,
}

pub(super) struct Builder<'a, 'c, V, E> {
    routines: &'a Routines,
    largest_frame: usize,
    tokens: &'a [Token],
    code: Code<'c, V, E>,
    first_run: FirstRun<V>,
    /// By the frame's slot and the scope.
    notes: BTreeMap<(usize, usize), Note>,
    /// The spans of the broken rules on the stack that have no value to show it.
    broken: BTreeSet<(usize, usize)>,
    children: Vec<Child>,
    handle: Handle,
    /// The errors of actions. `None` stands for that of the first run, where its action comes again.
    pub(super) failures: Vec<(Option<E>, Range<usize>)>,
}

fn is_vacant<V: Slot>(value: &V) -> bool {
    discriminant(value) == discriminant(&V::vacant())
}

/// Drops the values in `range`, and moves those above it down.
fn remove<V: Slot>(values: &mut Values<V>, range: Range<usize>) {
    range.clone().for_each(|index| drop(values.take(index)));
    for index in range.end..values.len() {
        *values.at(index - range.len()) = values.take(index);
    }
    values.release(values.len() - range.len());
}

/// The span in the input of the tokens with these indices.
fn span(tokens: &[Token], indices: Range<usize>) -> Range<usize> {
    let end = tokens[..indices.end].last().map_or(0, |it| it.end);
    let first = tokens[indices].iter().find(|it| it.start != it.end);
    first.map_or(end, |it| it.start)..end
}

impl<'a, 'c, V: Slot, E> Builder<'a, 'c, V, E> {
    pub(super) fn new(
        routines: &'a Routines,
        largest_frame: usize,
        tokens: &'a [Token],
        code: Code<'c, V, E>,
        first_run: FirstRun<V>,
    ) -> Self {
        Builder {
            routines,
            largest_frame,
            tokens,
            code,
            first_run,
            notes: BTreeMap::new(),
            broken: BTreeSet::new(),
            children: Vec::new(),
            handle: Handle::default(),
            failures: Vec::new(),
        }
    }

    /// The values of a machine that has `accepted` its tape, or else those of a `fallback` for all
    /// of the input. There are none if the entry rule is broken.
    pub(super) fn result(
        &mut self,
        mut values: Values<V>,
        accepted: bool,
        fallback: Option<Call<'_>>,
    ) -> Option<Values<V>> {
        self.hand_over(&mut values, None);
        if !accepted {
            values = Values::new();
            return self.run(fallback?, &mut values).then_some(values);
        }
        let is_broken = !self.broken.is_empty() || values.len() > 0 && is_vacant(values.top());
        (!is_broken).then_some(values)
    }

    fn hand_over(&mut self, values: &mut Values<V>, next: Option<&Event>) {
        for key in (self.first_run).hand_over(self.routines, values, next, self.code.fill) {
            self.notes.entry(key).or_default().is_broken = true;
        }
    }

    pub(super) fn call(&mut self, mut call: Call<'_>, values: &mut Values<V>) {
        let Some(mut event) = Event::new(self.routines, &call, values.len()) else {
            return;
        };
        let routine = self.routines.all.get(call.routine).copied();
        if !matches!(routine, Some(Routine::Open(_) | Routine::Collect(..))) {
            event.span = span(self.tokens, call.span());
        }
        let is_made = self.first_run.has_made(self.routines, &event);
        if !is_made {
            self.hand_over(values, Some(&event));
        }
        match routine {
            Some(Routine::Collect(arm, scope)) => self.collect(call, values, arm, scope),
            _ if is_made => event.mimic(values),
            None => {
                let value = match self.first_run.recall(&event) {
                    Some(Outcome::Kept(value)) => Some(value),
                    _ => (self.code.token)(call.span().start),
                };
                values.push(|| value.unwrap_or_else(V::vacant));
            }
            Some(Routine::Open(_)) => (self.code.fill)(call, values),
            Some(Routine::Store(_, symbol, scope)) => {
                let is_broken = self.is_broken(symbol, call.span(), values, call.value);
                if is_vacant(values.at(call.frame)) {
                    (0..valued([symbol])).for_each(|_| drop(values.take(call.value)));
                } else if !is_broken {
                    (self.code.fill)(call.with_span(event.span), values);
                } else if symbol != Symbol::List {
                    self.notes.entry((call.frame, scope)).or_default().is_broken = true;
                }
                return;
            }
            Some(Routine::Finish(_)) => {
                call.frame = event.slot;
                self.end(call, values, &event, None);
            }
            Some(Routine::Reduce(_, symbols, options)) => {
                let mut slot = event.slot;
                self.children.clear();
                for (index, &symbol) in symbols.iter().enumerate() {
                    let is_broken = self.is_broken(symbol, call.child(index), values, slot);
                    let span = span(self.tokens, call.child(index));
                    self.children.push(Child {
                        symbol,
                        span,
                        is_broken,
                    });
                    slot += valued([symbol]);
                }
                self.end(call, values, &event, Some(options));
            }
        }
        if let Some(Routine::Finish(_)) = routine {
            while self
                .notes
                .last_key_value()
                .is_some_and(|it| it.0.0 >= event.slot)
            {
                self.notes.pop_last();
            }
        }
    }

    /// Whether repairs have put in all of these tokens, and there are some.
    fn is_made_up(&self, indices: Range<usize>) -> bool {
        !indices.is_empty()
            && self.tokens[indices]
                .iter()
                .all(|it| it.origin != Origin::Input)
    }

    fn is_broken(
        &mut self,
        symbol: Symbol,
        indices: Range<usize>,
        values: &mut Values<V>,
        slot: usize,
    ) -> bool {
        match symbol {
            Symbol::Unseen => false,
            Symbol::Text => self.is_made_up(indices),
            Symbol::Unit => self.broken.remove(&(indices.start, indices.end)),
            Symbol::Value | Symbol::List => is_vacant(values.at(slot)),
        }
    }

    /// Ends an arm, which is plain if it has `options`.
    fn end(
        &mut self,
        call: Call<'_>,
        values: &mut Values<V>,
        event: &Event,
        options: Option<&[Detachable]>,
    ) {
        let (arm, indices) = (&self.routines.arms[event.owner], call.span());
        let call = call.with_span(event.span.clone());
        let is_sound = match self.first_run.recall(event) {
            Some(Outcome::Kept(value)) => {
                remove(values, event.slot..values.len());
                return values.push(|| value);
            }
            Some(Outcome::Spent) if arm.has_action && !arm.has_value => {
                return remove(values, event.slot..values.len());
            }
            Some(Outcome::Spent) if arm.has_action => false,
            Some(Outcome::Failed) => {
                self.failures.push((None, call.span()));
                false
            }
            _ if (arm.has_value || arm.has_action) && self.is_made_up(indices.clone()) => false,
            _ => match options {
                Some(options) => self.reduce(call, values, event, options),
                None => {
                    let last = arm.scopes.len() - 1;
                    self.settle(call, values, arm, last, &mut |this, call, values| {
                        this.run(call, values)
                    })
                }
            },
        };
        if is_sound {
            return;
        }
        // A list goes on without the item.
        let list = arm.list.filter(|_| values.len() > event.slot);
        if let Some(routine) = list.filter(|_| options.is_none()) {
            self.fill(routine, event.slot, values);
        }
        remove(
            values,
            event.slot + usize::from(list.is_some())..values.len(),
        );
        let fallback = arm.fallback.map(|it| Call::new(it, call.span()));
        if list.is_some() || fallback.is_some_and(|it| self.run(it, values)) {
        } else if arm.has_value {
            values.push(V::vacant);
        } else if !arm.is_list {
            self.broken.insert((indices.start, indices.end));
        }
    }

    /// Calls a routine that ends an arm, and tells whether its action has succeeded.
    fn run(&mut self, call: Call<'_>, values: &mut Values<V>) -> bool {
        let failure = (self.code.reduce)(call, values).err();
        failure
            .map(|it| self.failures.push((Some(it), call.span())))
            .is_none()
    }

    /// Calls one of the routines that only recovery has, on this slot.
    fn fill(&self, routine: usize, slot: usize, values: &mut Values<V>) {
        let mut call = Call::new(routine, 0..0);
        (call.frame, call.value) = (slot, slot);
        (self.code.fill)(call, values);
    }

    /// Ends a plain arm with [`Builder::children`], unless it is broken.
    fn reduce(
        &mut self,
        mut call: Call<'_>,
        values: &mut Values<V>,
        event: &Event,
        mut options: &[Detachable],
    ) -> bool {
        while let Some(broken) = self
            .children
            .iter()
            .position(|it| it.is_broken && it.symbol != Symbol::List)
        {
            let Some((option, routine)) = options.iter().find(|it| it.0.contains(&broken)) else {
                return false;
            };
            let slot = |index: usize| {
                event.slot + valued(self.children[..index].iter().map(|it| it.symbol))
            };
            remove(values, slot(option.start)..slot(option.end));
            self.children.drain(option.clone());
            call.routine = *routine;
            if let Routine::Reduce(_, _, fewer) = self.routines.all[*routine] {
                options = fewer;
            }
        }
        // A list is broken until it has a sound item.
        if let Some(routine) = self.routines.arms[event.owner]
            .list
            .filter(|_| self.children[0].is_broken)
        {
            self.fill(routine, event.slot, values);
        }
        let mut handle = mem::take(&mut self.handle);
        let children = self.children.iter().map(|it| it.span.clone());
        let is_sound = self.run(call.with_children(children, &mut handle), values);
        self.handle = handle;
        is_sound
    }

    fn collect(&mut self, call: Call<'_>, values: &mut Values<V>, arm: usize, scope: usize) {
        let (arm, key) = (&self.routines.arms[arm], (call.frame, scope));
        let before = self.notes.get(&key).map_or(0, |it| it.sound);
        // A vacant frame may yet come from the first run, which has kept each occurrence.
        let is_sound = is_vacant(values.at(call.frame))
            || self.settle(call, values, arm, scope, &mut |this, call, values| {
                (this.code.fill)(call, values);
                true
            });
        if arm.scopes[scope].least > 0 {
            self.notes.entry(key).or_default().sound = before + usize::from(is_sound);
        }
    }

    /// Empties the broken scopes in a frame, up to and with `last`. If that one is sound, `then`
    /// gets a call in which the broken ones have not matched.
    fn settle(
        &mut self,
        call: Call<'_>,
        values: &mut Values<V>,
        arm: &Arm,
        last: usize,
        then: &mut dyn FnMut(&mut Self, Call<'_>, &mut Values<V>) -> bool,
    ) -> bool {
        let (frame, mut flags) = (call.frame, Vec::new());
        if is_vacant(values.at(frame)) {
            return false;
        }
        for index in arm.scopes[last].first..=last {
            let (scope, note) = (&arm.scopes[index], self.notes.remove(&(frame, index)));
            let mut is_broken = note.is_some_and(|it| it.is_broken);
            if let Some(flag) = scope
                .flag
                .filter(|&it| scope.has_span && index != last && call.matched(it))
            {
                let tokens = self.tokens.get(call.element(flag)).unwrap_or_default();
                // The value of an unknown key is not that of some option which is still to be had.
                let telling = &tokens[..if scope.least == 0 {
                    tokens.len().min(1)
                } else {
                    tokens.len()
                }];
                is_broken |=
                    !telling.is_empty() && telling.iter().all(|it| it.origin == Origin::Supplied);
            }
            let is_short = match note {
                // It has ended, and its list is judged as a whole.
                Some(note) if scope.repeats => note.sound < scope.least,
                _ => is_broken && scope.least > 0,
            };
            if is_short && index != last {
                self.notes
                    .entry((frame, scope.outer))
                    .or_default()
                    .is_broken = true;
            } else if is_broken && index + 1 == arm.scopes.len() {
                return false;
            } else if is_broken {
                let inside = arm.scopes[scope.first..=index].iter();
                inside.for_each(|it| self.fill(it.clear, frame, values));
                if index == last {
                    return false;
                }
                flags.extend(scope.flag);
            }
        }
        then(
            self,
            call.without_flags(&flags, self.largest_frame, &mut Handle::default()),
            values,
        )
    }
}
