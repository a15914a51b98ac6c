//! The run with actions. It calls a routine only with sound values.
//!
//! A broken value is a vacant slot. An arm with one in an option is ended as if that option had
//! not matched, and any other arm with one is broken in turn.
//!
//! On a tape, the machine's spans are the indices of tokens, so that supplied ones have places of
//! their own. Valid input has no tape, and goes straight to the routines until an action fails.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::convert::Infallible;
use core::mem::discriminant;
use core::ops::Range;

use perm_lr_runtime::format::rows::Tables;
use perm_lr_runtime::machine::{
    Actions, Call, Entry, Fill, Machine, Reduce, Slot, Stop, Values, clear_flag,
};
use perm_lr_runtime::source::ValueSource;

use super::input::Words;
use super::routines::{Arm, Detachable, Routine, Routines, Symbol};
use super::tape::{Origin, Tape, Taped};

/// The grammar's routines that work on a frame.
pub(super) type FillCode<'a, V> = &'a dyn Fn(Call<'_>, &mut Values<V>);

/// Those that end an arm.
pub(super) type ReduceCode<'a, V, E> = &'a mut dyn FnMut(Call<'_>, &mut Values<V>) -> Result<(), E>;

/// All routines of the grammar.
type Code<'a, V, E> = Actions<ReduceCode<'a, V, E>, FillCode<'a, V>>;

/// A token of the tape, as the actions see it.
struct Leaf {
    span: Range<usize>,
    origin: Origin,
    /// The index of the first token from this one on that is not empty.
    first_filled: usize,
}

/// What is known of one scope of an open frame. Most have no such record.
#[derive(Clone, Copy)]
struct Note {
    /// The frame's slot, and the scope's number.
    key: (usize, usize),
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

pub(super) struct Builder<'a, E> {
    routines: &'a Routines,
    largest_frame: usize,
    /// There are none if the input is valid.
    leaves: Vec<Leaf>,
    /// They are sorted by their keys, so those of the innermost frame come last.
    notes: Vec<Note>,
    /// The spans of the broken rules on the stack that have no value to show it.
    broken: Vec<Range<usize>>,
    /// The symbols of the plain arm that is being ended, and room for the entries of a call.
    children: Vec<Child>,
    entries: Vec<Entry>,
    /// The errors of actions, each with the span of its arm.
    pub(super) failures: Vec<(E, Range<usize>)>,
}

fn is_vacant<V: Slot>(value: &V) -> bool {
    discriminant(value) == discriminant(&V::vacant())
}

/// Drops the values in `slots`, and moves those above them down.
fn remove<V: Slot>(values: &mut Values<V>, slots: Range<usize>) {
    slots.clone().for_each(|slot| drop(values.take(slot)));
    for slot in slots.end..values.len() {
        *values.at(slot - slots.len()) = values.take(slot);
    }
    values.release(values.len() - slots.len());
}

/// Calls one of the routines that only recovery has, on this slot.
fn tidy<V: Slot>(routine: usize, slot: usize, values: &mut Values<V>, fill: FillCode<'_, V>) {
    let mut call = Call::new(routine, 0..0);
    (call.frame, call.value) = (slot, slot);
    fill(call, values);
}

/// Lets a machine read `source` with the grammar's actions, and guards those by a builder.
#[inline(always)]
pub(super) fn run<V: Slot, E>(
    builder: &RefCell<Builder<'_, E>>,
    tables: &Tables<'_>,
    machine: &mut Machine<'_>,
    source: &mut impl ValueSource<V>,
    actions: &mut Actions<impl Reduce<V, E>, impl Fill<V>>,
) -> Option<Values<V>> {
    let (reduce, fill, routines) = (&mut actions.reduce, actions.fill, builder.borrow().routines);
    let is_guarded = &Cell::new(!builder.borrow().leaves.is_empty());
    let mut actions = Actions::new(
        #[inline(always)]
        |call: Call<'_>, values: &mut Values<V>| {
            let (height, mut failure) = (values.len(), None);
            if !is_guarded.get() {
                let Err(error) = reduce(call, values) else {
                    return Ok::<(), Infallible>(());
                };
                is_guarded.set(true);
                failure = Some(error);
            }
            let code = &mut Code {
                reduce,
                fill: &fill,
            };
            builder
                .borrow_mut()
                .end_arm(call, height, failure, values, code);
            Ok(())
        },
        #[inline(always)]
        move |call: Call<'_>, values: &mut Values<V>| {
            if is_guarded.get() || routines.is_counted(call.routine) {
                builder.borrow_mut().fill(call, values, &{ fill });
            } else {
                fill(call, values);
            }
        },
    );
    let mut values = Values::new();
    let stop = machine.run(tables, source, &mut actions, &mut values);
    matches!(stop, Stop::Accepted).then_some(values)
}

impl<'a, E> Builder<'a, E> {
    /// A builder for valid input.
    pub(super) fn new(routines: &'a Routines, tables: &Tables<'_>) -> Self {
        Builder {
            routines,
            largest_frame: tables.largest_frame,
            leaves: Vec::new(),
            notes: Vec::new(),
            broken: Vec::new(),
            children: Vec::new(),
            entries: Vec::new(),
            failures: Vec::new(),
        }
    }

    /// A builder for a tape of this input.
    pub(super) fn of_tape(
        routines: &'a Routines,
        tables: &Tables<'_>,
        tape: &Tape,
        input: &mut dyn Words,
    ) -> Self {
        let (mut leaves, mut first_filled) =
            (Vec::with_capacity(tape.tokens.len()), tape.tokens.len());
        for (index, &Taped { token, origin }) in tape.tokens.iter().enumerate().rev() {
            let span = input.span(token.span());
            let origin = if tape.is_cut(token) {
                Origin::Supplied
            } else {
                origin
            };
            if span.start != span.end {
                first_filled = index;
            }
            leaves.push(Leaf {
                span,
                origin,
                first_filled,
            });
        }
        leaves.reverse();
        Builder {
            leaves,
            ..Builder::new(routines, tables)
        }
    }

    /// Whether the entry rule is sound, given the values of a machine that has accepted.
    pub(super) fn is_sound<V: Slot>(&self, values: &mut Values<V>) -> bool {
        self.broken.is_empty() && (values.len() == 0 || !is_vacant(values.top()))
    }

    /// Calls a routine that ends an arm, and tells whether its action has succeeded.
    pub(super) fn act<V: Slot>(
        failures: &mut Vec<(E, Range<usize>)>,
        call: Call<'_>,
        values: &mut Values<V>,
        reduce: ReduceCode<'_, V, E>,
    ) -> bool {
        let outcome = reduce(call, values);
        (outcome.map_err(|error| failures.push((error, call.span())))).is_ok()
    }

    /// The span in the input for one of the machine's.
    fn span(&self, indices: Range<usize>) -> Range<usize> {
        let Some(last) = indices
            .end
            .checked_sub(1)
            .and_then(|last| self.leaves.get(last))
        else {
            return indices;
        };
        let first = self.leaves[indices.clone()]
            .first()
            .map(|leaf| leaf.first_filled);
        let first = first.filter(|first| indices.contains(first));
        first.map_or(last.span.end, |first| self.leaves[first].span.start)..last.span.end
    }

    /// Whether there are tokens with these indices, and the origin of each `counts`.
    fn are_all(&self, indices: Range<usize>, counts: impl Fn(Origin) -> bool) -> bool {
        let leaves = self.leaves.get(indices).unwrap_or_default();
        !leaves.is_empty() && leaves.iter().all(|leaf| counts(leaf.origin))
    }

    fn is_made_up(&self, indices: Range<usize>) -> bool {
        self.are_all(indices, |origin| origin != Origin::Input)
    }

    /// Whether a symbol that is leaving the stack is broken. Any value that it has is at `slot`.
    fn is_broken<V: Slot>(
        &mut self,
        symbol: Symbol,
        indices: Range<usize>,
        values: &mut Values<V>,
        slot: usize,
    ) -> bool {
        match symbol {
            Symbol::Unseen => false,
            Symbol::Text => self.is_made_up(indices),
            Symbol::Unit => {
                let key = |span: &Range<usize>| (span.end, span.start);
                let found = self.broken.binary_search_by_key(&key(&indices), key);
                found.map(|index| self.broken.remove(index)).is_ok()
            }
            Symbol::Value | Symbol::List => is_vacant(values.at(slot)),
        }
    }

    fn note(&mut self, frame: usize, scope: usize) -> &mut Note {
        let key = (frame, scope);
        let index = self.notes.binary_search_by_key(&key, |note| note.key);
        let index = index.unwrap_or_else(|index| {
            self.notes.insert(
                index,
                Note {
                    key,
                    is_broken: false,
                    sound: 0,
                },
            );
            index
        });
        &mut self.notes[index]
    }

    fn take_note(&mut self, frame: usize, scope: usize) -> Option<Note> {
        let index = self
            .notes
            .binary_search_by_key(&(frame, scope), |note| note.key);
        Some(self.notes.remove(index.ok()?))
    }

    /// Calls a routine that works on a frame, unless that would put something broken there.
    #[inline(never)]
    fn fill<V: Slot>(&mut self, call: Call<'_>, values: &mut Values<V>, fill: FillCode<'_, V>) {
        match self.routines.all.get(call.routine) {
            Some(Routine::Open(_)) => {
                let frame = if call.entries().is_empty() {
                    values.len()
                } else {
                    call.frame
                };
                while self.notes.pop_if(|note| note.key.0 >= frame).is_some() {}
                fill(call, values);
            }
            Some(&Routine::Store(symbol, scope)) => {
                if !self.is_broken(symbol, call.span(), values, call.value) {
                    fill(call.with_span(self.span(call.span())), values);
                } else if symbol != Symbol::List {
                    self.note(call.frame, scope).is_broken = true;
                }
            }
            Some(&Routine::Collect(arm, scope)) => {
                let arm = &self.routines.arms[arm];
                let so_far = self.note(call.frame, scope).sound;
                let is_sound = self.prune(call, values, arm, scope, fill);
                if is_sound {
                    fill(pruned(call, &self.entries), values);
                }
                if arm.scopes[scope].least > 0 {
                    self.note(call.frame, scope).sound = so_far + usize::from(is_sound);
                }
            }
            _ => {}
        }
    }

    /// Ends an arm, at whose end the value stack had this `height`. If there is a `failure`, its
    /// action has already run.
    #[inline(never)]
    fn end_arm<V: Slot>(
        &mut self,
        mut call: Call<'_>,
        height: usize,
        failure: Option<E>,
        values: &mut Values<V>,
        code: &mut Code<'_, V, E>,
    ) {
        let (arm, slot, options) = match self.routines.all.get(call.routine) {
            Some(&Routine::Finish(arm)) => (arm, height - 1, None),
            Some(&Routine::Reduce(arm, symbols, options)) => {
                let first = height - symbols.iter().filter(|symbol| symbol.has_value()).count();
                if failure.is_none() {
                    self.take_children(call, symbols, values, first);
                }
                (arm, first, Some(options))
            }
            _ => return,
        };
        let (arm, indices) = (&self.routines.arms[arm], call.span());
        call = call.with_span(self.span(indices.clone()));
        call.frame = slot;
        let is_sound = match (failure, options) {
            (Some(error), _) => {
                self.failures.push((error, call.span()));
                false
            }
            _ if (arm.has_value || arm.has_action) && self.is_made_up(indices.clone()) => false,
            (None, Some(options)) => self.reduce(call, arm, options, values, code),
            (None, None) => {
                self.prune(call, values, arm, arm.scopes.len() - 1, code.fill) && {
                    let call = pruned(call, &self.entries);
                    Self::act(&mut self.failures, call, values, code.reduce)
                }
            }
        };
        if is_sound {
            return;
        }
        if let Some(routine) = arm.list.filter(|_| values.len() > slot) {
            // The list goes on without the item.
            if options.is_none() {
                tidy(routine, slot, values, code.fill);
            }
            return remove(values, slot + 1..values.len());
        }
        remove(values, slot..values.len());
        let fallback = arm.fallback.map(|routine| Call::new(routine, call.span()));
        if fallback.is_some_and(|call| Self::act(&mut self.failures, call, values, code.reduce)) {
            return;
        }
        if arm.has_value {
            values.push(V::vacant);
        } else if !arm.is_list {
            self.broken.push(indices);
        }
    }

    /// Finds out which of a plain arm's symbols are broken. Their values start at `slot`.
    fn take_children<V: Slot>(
        &mut self,
        call: Call<'_>,
        symbols: &[Symbol],
        values: &mut Values<V>,
        mut slot: usize,
    ) {
        self.children.clear();
        for (index, &symbol) in symbols.iter().enumerate() {
            let is_broken = self.is_broken(symbol, call.child(index), values, slot);
            let span = self.span(call.child(index));
            self.children.push(Child {
                symbol,
                span,
                is_broken,
            });
            slot += usize::from(symbol.has_value());
        }
    }

    /// Ends a plain arm without its broken `options`, and tells whether the rest is sound.
    fn reduce<V: Slot>(
        &mut self,
        mut call: Call<'_>,
        arm: &Arm,
        mut options: &[Detachable],
        values: &mut Values<V>,
        code: &mut Code<'_, V, E>,
    ) -> bool {
        let breaks = |child: &Child| child.is_broken && child.symbol != Symbol::List;
        while let Some(broken) = self.children.iter().position(breaks) {
            let holds = |(symbols, _): &&Detachable| symbols.contains(&broken);
            let Some((symbols, routine)) = options.iter().find(holds) else {
                return false;
            };
            let slot = |index: usize| {
                let before = self.children[..index].iter();
                call.frame + before.filter(|child| child.symbol.has_value()).count()
            };
            remove(values, slot(symbols.start)..slot(symbols.end));
            self.children.drain(symbols.clone());
            call.routine = *routine;
            if let Routine::Reduce(_, _, fewer) = self.routines.all[*routine] {
                options = fewer;
            }
        }
        // A list is broken until it has a sound item.
        if let Some(routine) = arm.list.filter(|_| self.children[0].is_broken) {
            tidy(routine, call.frame, values, code.fill);
        }
        self.entries.clear();
        (self.entries).extend(
            self.children
                .iter()
                .map(|child| Entry::spanning(child.span.clone())),
        );
        Self::act(
            &mut self.failures,
            call.with_entries(&self.entries),
            values,
            code.reduce,
        )
    }

    /// Empties the broken scopes of a frame that lie in the scope `outermost`, and tells whether
    /// that one is sound. If any were broken, it leaves entries in which they have not matched.
    fn prune<V: Slot>(
        &mut self,
        call: Call<'_>,
        values: &mut Values<V>,
        arm: &Arm,
        outermost: usize,
        fill: FillCode<'_, V>,
    ) -> bool {
        self.entries.clear();
        for index in arm.scopes[outermost].first..=outermost {
            let (scope, note) = (&arm.scopes[index], self.take_note(call.frame, index));
            let mut is_broken = note.is_some_and(|note| note.is_broken);
            if let Some(flag) = scope.flag
                && scope.has_span
                && index != outermost
                && call.matched(flag)
            {
                let mut telling = call.element(flag);
                // The value of an unknown key is not that of some option which is still to be had.
                if scope.least == 0 {
                    telling.end = telling.end.min(telling.start.saturating_add(1));
                }
                is_broken |= self.are_all(telling, |origin| origin == Origin::Supplied);
            }
            let is_short = match note {
                // Its occurrences have ended, and are judged as a whole.
                Some(note) if scope.repeats => note.sound < scope.least,
                _ => is_broken && scope.least > 0,
            };
            if is_short && index != outermost {
                self.note(call.frame, scope.outer).is_broken = true;
            } else if is_broken && index + 1 == arm.scopes.len() {
                return false;
            } else if is_broken {
                for inner in &arm.scopes[scope.first..=index] {
                    tidy(inner.clear, call.frame, values, fill);
                }
                if index == outermost {
                    return false;
                }
                if self.entries.is_empty() {
                    let below = call.entries().len().saturating_sub(self.largest_frame);
                    self.entries.extend_from_slice(&call.entries()[below..]);
                }
                if let Some(flag) = scope.flag {
                    clear_flag(&mut self.entries, flag);
                }
            }
        }
        true
    }
}

/// A call on the `entries` that [`Builder::prune`] has left, if it has left any.
#[inline]
fn pruned<'a>(call: Call<'a>, entries: &'a [Entry]) -> Call<'a> {
    if entries.is_empty() {
        call
    } else {
        call.with_entries(entries)
    }
}
