//! What recovery asks of a machine: to be copied, to pass over text, and to enter a known arm.

use alloc::vec::Vec;
use core::convert::Infallible;
use core::mem;
use core::ops::Range;

use super::run::Aside;
use super::stack::Entry;
use super::tags::Tags;
use super::{Call, Choice, Halt, Machine, Observer, Semantics, Values, View, frame};
use crate::format::rows::FIRST_TOKEN;
use crate::format::unions::Probe;
use crate::format::{Ref, Word};
use crate::source::{Lexeme, Source};

/// The entries that a fingerprint covers. A few tokens seldom change any below them.
const COMPARED: usize = 8;

/// FNV's 64-bit prime.
const HASH_FACTOR: u64 = 0x100_0000_01b3;

pub(crate) fn mix(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(5) ^ word).wrapping_mul(HASH_FACTOR)
}

/// Ends a trial at a union, where it would have to guess.
struct UpToUnion;

impl Observer for UpToUnion {
    fn picks_arms(&self) -> bool {
        true
    }
}

impl<'a> Machine<'a> {
    /// Takes the configuration of another machine, which stands between two tokens. From now on
    /// every union looks ahead for its tag, as it does once a parse has failed.
    pub(crate) fn copy_from(&mut self, other: &Machine<'_>) {
        let (stack, entries) = (&mut self.stack, &other.stack.entries[..other.stack.len]);
        stack.len = 0;
        stack.reserve(entries.len());
        stack.entries[..entries.len()].copy_from_slice(entries);
        (stack.len, stack.depth) = (entries.len(), other.stack.depth);
        (self.state, self.consumed) = (other.state, other.consumed);
        (self.aside, self.tags) = (Aside::default(), Tags::default());
        self.tags.always = true;
    }

    pub(crate) fn fork(&self) -> Machine<'a> {
        let mut fork = Machine::new(self.tables, 0);
        fork.copy_from(self);
        fork
    }

    /// The same for two machines that will go on alike, and seldom for others.
    pub(crate) fn fingerprint(&self) -> u64 {
        let (mut state, mut len, mut hash) = (self.state, self.stack.len, self.consumed as u64);
        for _ in 0..COMPARED {
            hash = mix(mix(hash, state.to_word().into()), len as u64);
            if len <= 1 {
                break;
            }
            let (kernel, entries) = (self.tables.kernel(state), &self.stack.entries[..len]);
            let words = entries.iter().rev().take(kernel.flags.div_ceil(64));
            hash = words.fold(hash, |hash, entry| mix(hash, entry.flags));
            len -= kernel.size;
            state = entries[len].below;
        }
        hash
    }

    pub(crate) fn height(&self) -> usize {
        self.stack.len
    }

    /// The lexer's mode for its next token.
    pub(crate) fn mode(&self) -> usize {
        self.tables.mode(self.state)
    }

    /// Makes it read its next token from `offset` on.
    pub(crate) fn pass_to(&mut self, offset: usize) {
        self.consumed = offset;
    }

    /// Runs without values, up to the next union that looks ahead.
    pub(crate) fn run_dry(&mut self, source: &mut dyn Source) -> Halt<Infallible> {
        self.recognise(source, 0, None)
    }

    /// As [`Machine::run`], in one copy of the loop for all sources.
    #[inline(never)]
    pub(crate) fn run_any<'s, M: Semantics<dyn Source + 's>>(
        &mut self,
        source: &mut (dyn Source + 's),
        semantics: &mut M,
        values: &mut Values<M::Value>,
    ) -> Halt<M::Error> {
        let tables = self.tables;
        self.run_from(tables, source, semantics, values, tables.max_depth, None)
    }

    /// The token that it has paused with.
    pub(crate) fn held(&self) -> Lexeme {
        self.aside.held.lexeme()
    }

    /// That token, if it will be refused after all its reductions. `source` can read it again.
    #[inline(never)]
    pub(crate) fn foresee_refusal(&mut self, source: &mut dyn Source) -> Option<Lexeme> {
        let journal = &mut self.aside.journal;
        (self.stack.len..journal.len).for_each(|it| journal.protect(&self.stack.entries, it));
        let before = (mem::take(journal), self.aside.held);
        let halt = self.trial(|trial| trial.feed(source, &mut UpToUnion));
        (self.aside.journal, self.aside.held) = before;
        // The error is that of `parse` only if the machine has gone as far.
        halt.refused()?;
        self.run_dry(source).refused()
    }

    /// As [`Machine::choose`]. It also gives the marker of the arm, if it has entered one.
    pub(crate) fn choose_marker(
        &mut self,
        source: &mut dyn Source,
        probe: Ref<Probe>,
        first: Lexeme,
    ) -> (Choice, Option<usize>) {
        let height = self.stack.len;
        let choice = self.choose(source, probe, first);
        let marker = (self.stack.len > height).then(|| self.stack.top().symbol as usize);
        (choice, marker)
    }

    /// The markers of a union's arms.
    pub(crate) fn markers(&self, probe: Ref<Probe>) -> impl Iterator<Item = usize> + use<'a> {
        let pool = self.tables.pool();
        let members = pool.list(self.union(pool.get(probe)).members);
        members.map(|it| it.marker)
    }

    /// Those of the arms that can start with `token`.
    pub(crate) fn markers_with(
        &self,
        probe: Ref<Probe>,
        token: usize,
    ) -> impl Iterator<Item = usize> + use<'a> {
        let (tables, pool) = (self.tables, self.tables.pool());
        let members = pool.list(self.union(pool.get(probe)).members);
        let members =
            members.filter(move |it| !tables.entry(it.state, FIRST_TOKEN + token).is_error());
        members.map(|it| it.marker)
    }

    /// The marker of the arm that a record's tag names, if it has one.
    pub(crate) fn tagged_marker(
        &mut self,
        source: &mut dyn Source,
        probe: Ref<Probe>,
        first: Lexeme,
    ) -> Option<usize> {
        let record = self.tables.pool().get(probe);
        self.tags.ahead.clear();
        source.keep(true);
        let arm = match self.read_tag(source, self.union(record), first) {
            Ok((arm, _)) => Some(arm),
            Err(_) => (self.look_ahead(source, record, first).ok())
                .filter(|_| !self.tags.ahead.is_empty()),
        };
        source.keep(false);
        self.markers(probe).nth(arm?)
    }

    /// Goes on from the start of a union's phrase in the arm with this marker, if it has one.
    pub(crate) fn enter_marked(&mut self, probe: Ref<Probe>, first: Lexeme, marker: usize) -> bool {
        let pool = self.tables.pool();
        let mut members = pool.list(self.union(pool.get(probe)).members);
        let entered = members.any(|it| it.marker == marker && self.enter(it, first));
        self.aside.journal.len *= usize::from(!entered);
        entered
    }

    /// Goes on there in all arms side by side, if they can be read so.
    pub(crate) fn enter_all(&mut self, probe: Ref<Probe>) -> bool {
        self.aside.passes_probe = !self.tables.pool().get(probe).then.is_error();
        self.aside.passes_probe
    }
}

impl View<'_> {
    pub(crate) fn height(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn is_token(&self, column: usize) -> bool {
        column < FIRST_TOKEN + self.tables.token_names.len()
    }
}

/// Room for the entries of a call that has been changed.
#[derive(Default)]
pub(crate) struct Handle(Vec<Entry>);

impl<'a> Call<'a> {
    /// In `Open`: whether the frame belongs at [`Call::frame`], and not on top.
    pub(crate) fn is_in_transfer(&self) -> bool {
        !self.handle.is_empty()
    }

    /// In `Collect` and `Finish`: the span of the element with this flag.
    pub(crate) fn element(&self, flag: usize) -> Range<usize> {
        frame::span(self.handle, flag)
    }

    pub(crate) fn with_span(mut self, span: Range<usize>) -> Self {
        (self.start, self.end) = (span.start, span.end);
        self
    }

    /// In `Reduce`: the same with these children.
    pub(crate) fn with_children(
        mut self,
        children: impl Iterator<Item = Range<usize>>,
        handle: &'a mut Handle,
    ) -> Self {
        handle.0.clear();
        handle.0.extend(children.map(|Range { start, end }| Entry {
            start,
            end,
            ..Entry::default()
        }));
        self.handle = &handle.0;
        self
    }

    /// In `Collect` and `Finish`: the same where the parts with these flags have not matched.
    /// The frame has at most `size` entries.
    pub(crate) fn without_flags(
        mut self,
        flags: &[usize],
        size: usize,
        handle: &'a mut Handle,
    ) -> Self {
        if !flags.is_empty() {
            let size = self.handle.len().min(size);
            handle.0 = Vec::from(&self.handle[self.handle.len() - size..]);
            for flag in flags {
                handle.0[size - 1 - flag / 64].flags &= !(1 << (flag % 64));
            }
            self.handle = &handle.0;
        }
        self
    }
}
