//! The one parser. It runs with actions or dry, pauses between tokens, and tries tokens out.
//!
//! It refuses exactly the first token that no valid input could have, and can then be taken back
//! to the token before. So errors need no second parser: they ask this one what else it would take.
//!
//! | file | job |
//! |---|---|
//! | `moves` | The LR loop. |
//! | `driver` | Runs that loop, and picks an arm at each union. All runs go through it. |
//! | `look_ahead`, `tags`, `shortcuts` | Find that arm by dry runs, in linear time. |
//! | `checkpoint`, `journal` | Going back. |
//! | `stack`, `pile`, `frame`, `transfer`, `values` | The two stacks. |
//! | `view`, `readings` | What the open phrases allow. |

mod call;
mod checkpoint;
mod driver;
mod frame;
mod journal;
mod look_ahead;
mod moves;
mod pile;
mod readings;
mod semantics;
mod shortcuts;
mod stack;
mod stop;
mod tags;
mod transfer;
mod values;
mod view;

use alloc::boxed::Box;
use core::iter;

pub use self::call::Call;
pub(crate) use self::call::join;
pub use self::checkpoint::Checkpoint;
pub use self::frame::clear_flag;
pub(crate) use self::readings::{Fault, Progress, Repeat};
pub use self::semantics::{Actions, Fill, Observer, Reduce, Symbol};
pub use self::stack::Entry;
pub use self::stop::Stop;
pub use self::values::{Kept, Slot, Values};
pub use self::view::View;

use self::look_ahead::LookAhead;
use self::moves::{Aside, Probing};
use self::stack::Stack;
use crate::format::lexer::Mode;
use crate::format::moves::{Action, State};
use crate::format::phrases::Kernel;
use crate::format::phrases::TagStatus;
use crate::format::rows::Tables;
use crate::format::{Column, TokenId};
use crate::source::{Source, Token};

/// The type of [`Machine::pass_union`].
type PassUnion = fn(&mut Machine<'_>, &mut dyn Source, bool) -> Result<(), Stop>;

/// A configuration of the parser.
pub struct Machine<'a> {
    /// The tables that it runs on.
    pub tables: &'a Tables<'a>,
    stack: Stack,
    state: State,
    /// The end of the last token that was taken.
    consumed: usize,
    aside: Aside,
    /// What looking ahead has found, once there has been any.
    look_ahead: Option<Box<LookAhead>>,
    /// All grammars share the dry loop, which therefore reaches the code for unions through this
    /// field. A program without unions then does not hold that code.
    pass_union: Option<PassUnion>,
}

/// A state on the stack, with the symbol or the frame that has led to it.
#[derive(Clone, Copy)]
pub struct Level<'m> {
    /// The state.
    pub state: State,
    /// Its items.
    pub kernel: Kernel,
    /// The stack up to it.
    entries: &'m [Entry],
}

impl Level<'_> {
    /// The index of its lowest entry.
    #[inline]
    pub fn index(&self) -> usize {
        self.entries.len() - self.kernel.size
    }

    /// The words of its frame's flags, if it has a frame.
    #[inline]
    pub fn flags(&self) -> impl Iterator<Item = u64> {
        let words = self.kernel.flags.div_ceil(u64::BITS as usize);
        self.entries
            .iter()
            .rev()
            .take(words)
            .map(|entry| entry.flags)
    }

    fn lowest(&self) -> &Entry {
        &self.entries[self.index()]
    }
}

impl<'a> Machine<'a> {
    /// A machine before the first token of the entry rule with this number.
    #[inline(always)]
    pub fn new(tables: &'a Tables<'a>, entry: usize) -> Machine<'a> {
        let pass_union: PassUnion = |machine, source, is_dry| machine.pass_union(source, is_dry);
        let pass_union = tables.has_unions.then_some(pass_union);
        Machine::with_code(tables, entry, pass_union)
    }

    #[inline(always)]
    fn with_code(
        tables: &'a Tables<'a>,
        entry: usize,
        pass_union: Option<PassUnion>,
    ) -> Machine<'a> {
        Machine {
            tables,
            stack: Stack::new(tables.largest_frame),
            state: tables.start(entry),
            consumed: 0,
            aside: Aside::default(),
            look_ahead: None,
            pass_union,
        }
    }

    /// Another machine for the same grammar, before the first token of an entry rule.
    pub(crate) fn sibling(&self, entry: usize) -> Machine<'a> {
        Machine::with_code(self.tables, entry, self.pass_union)
    }

    /// Makes it as new, but for the room that it has.
    #[inline]
    pub fn start_over(&mut self, entry: usize) {
        (self.stack.height, self.stack.depth) = (1, 0);
        (self.state, self.consumed) = (self.tables.start(entry), 0);
        (self.aside, self.look_ahead) = (Aside::default(), None);
    }

    /// Makes it a fork of `other`, which stands between two tokens and outside any checkpoint.
    #[inline]
    pub fn copy_from(&mut self, other: &Machine<'_>) {
        let entries = other.stack.live();
        self.start_over(0);
        self.stack.reserve(entries.len());
        self.stack.entries[..entries.len()].copy_from_slice(entries);
        (self.stack.height, self.stack.depth) = (entries.len(), other.stack.depth);
        (self.state, self.consumed) = (other.state, other.consumed);
        self.aside.probing = other.aside.probing;
    }

    /// From now on it picks an arm at every union, also where `parse` reads them side by side.
    #[inline]
    pub fn choose_at_all_unions(&mut self) {
        self.aside.probing = Probing::AllUnions;
        self.look_ahead.iter_mut().for_each(|state| state.forget());
    }

    /// The end of the last token that was taken.
    #[inline]
    pub fn consumed(&self) -> usize {
        self.consumed
    }

    /// The token that has been read and not taken.
    #[inline]
    pub fn held(&self) -> Option<Token> {
        self.aside.pending.held
    }

    /// The number of entries on its stack.
    #[inline]
    pub fn height(&self) -> usize {
        self.stack.height
    }

    /// The lexer's mode for its next token.
    #[inline]
    pub fn mode(&self) -> Mode {
        self.tables.mode(self.state)
    }

    /// Whether the current state has any action on a token or a rule. It may still refuse it.
    #[inline]
    pub fn acts_on(&self, column: Column) -> bool {
        !self.tables.entry(self.state, column).is_error()
    }

    /// The states on the stack from the current one down, without the very first.
    #[inline]
    pub fn levels(&self) -> impl Iterator<Item = Level<'_>> {
        let (mut state, mut entries) = (self.state, self.stack.live());
        iter::from_fn(move || {
            if entries.len() <= 1 {
                return None;
            }
            let kernel = self.tables.kernel(state);
            let level = Level {
                state,
                kernel,
                entries,
            };
            (state, entries) = (level.lowest().below, &entries[..level.index()]);
            Some(level)
        })
    }

    /// Makes it read its next token from `offset` on.
    #[inline]
    pub fn pass_to(&mut self, offset: usize) {
        self.aside.commit_reductions();
        self.aside.pending = Default::default();
        self.consumed = offset;
    }

    /// Takes a rule that is known to come next, without reading it.
    pub(crate) fn jump_over(&mut self, rule: Symbol) {
        self.pass_to(rule.end);
        self.aside.pending.rule = Some(rule);
    }

    /// Whether the arm after which it has paused was one of `rule`, and began at the entry `origin`.
    pub(crate) fn has_just_ended(&self, rule: Column, origin: usize) -> bool {
        match self.aside.pending.rule {
            Some(ended) => ended.column == rule && self.stack.height == origin,
            // An arm that starts with its own rule has left that on the stack.
            None => self.stack.below_top(0).column() == rule && self.stack.height == origin + 1,
        }
    }

    /// The state after that rule, if its goto only pushes it.
    pub(crate) fn state_after_rule(&self) -> Option<State> {
        let Some(rule) = self.aside.pending.rule else {
            return Some(self.state);
        };
        match self.tables.entry(self.state, rule.column).action() {
            Action::Shift(state) => Some(state),
            Action::ShiftCycle(cycle) => Some(self.tables.pool().get(cycle).then.state()),
            _ => None,
        }
    }

    /// Ends the arm that began at the entry `origin` as `rule`, whatever its entries hold.
    pub(crate) fn end_arm(&mut self, origin: usize, rule: Column) {
        let start = self.stack.entries[origin].start;
        self.state = self.stack.pop_to(origin);
        self.jump_over(Symbol {
            column: rule,
            start,
            end: self.consumed,
        });
    }

    /// Goes back to before the arm that began at the entry `origin`, to read it again.
    pub(crate) fn reopen(&mut self, origin: usize) {
        self.pass_to(self.stack.entries[origin].start);
        self.state = self.stack.pop_to(origin);
    }

    /// The entry at which the outermost record began that is being read side by side as several
    /// arms, since its tag has not come.
    pub(crate) fn untagged_record(&self) -> Option<usize> {
        let is_untagged = |level: &Level<'_>| match level.kernel.tag {
            TagStatus::NotRead => true,
            TagStatus::Flag(flag) => !frame::has_flag(level.entries, flag),
            // The parser may be in a rule that is the record's first element.
            TagStatus::NoUnion => self.tables.kernel(level.lowest().below).starts_union,
        };
        Some(self.levels().filter(is_untagged).last()?.index())
    }

    /// The configuration before a token that starts at `upcoming`.
    pub(crate) fn view(&mut self, upcoming: usize) -> View<'_> {
        View {
            tables: self.tables,
            entries: &mut self.stack.entries[..self.stack.height],
            state: self.state,
            kept: &mut self.aside.readings,
            upcoming,
        }
    }

    /// Whether `token` can come next. The end of the input does if it completes a sentence.
    pub fn takes(&mut self, token: TokenId) -> bool {
        self.try_token(Token::empty(token, self.consumed), None)
    }

    /// The same, under the eyes of an observer.
    pub fn try_token(&mut self, mut token: Token, observer: Option<&mut dyn Observer>) -> bool {
        self.acts_on(token.id.column())
            && self.trial(|machine| {
                matches!(
                    machine.feed(&mut token, observer),
                    Stop::Waiting | Stop::Accepted
                )
            })
    }
}
