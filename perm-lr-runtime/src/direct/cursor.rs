//! Where direct code is in the text, and what it leaves for the machine.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::convert::Infallible;
use core::ptr;

use super::Found;
use super::tags::Passed;
use crate::format::rows::Tables;
use crate::generated::Span;
use crate::lexer::Scanner;
use crate::machine::{Chooser, Follower, Halt, Note};
use crate::steps::count_step;

/// The token that has been read and not taken.
pub type Held = crate::source::Lexeme;

/// In the place of a token: none is held, or direct code cannot tell which comes.
pub const NO_TOKEN: usize = usize::MAX;

/// The native stack that recursion may take: a hundred levels or more when optimised, and a small
/// part of any thread's.
const STACK_BYTES: usize = 32 << 10;

/// The length from which a rule is noted. The machine reads that much in a few microseconds.
pub(super) const LONG: usize = 512;

/// The most notes. More come only of a phrase's repeated elements, and those are read again.
const NOTES: usize = 256;

/// How often searches for tags may read the text in all, before they are left to the machine,
/// which remembers even short records.
const SEARCHED_PASSES: usize = 16;

/// The part of a parse that does not depend on its types.
pub struct Cursor<'a> {
    /// The text. It is empty once the scanner has to see all, to keep the time linear.
    pub text: &'a [u8],
    /// Its true length.
    pub length: usize,
    /// The end of the last token that was taken.
    pub at: usize,
    /// What the function that has just returned was holding.
    pub held: Held,
    /// The levels of recursion that are left.
    pub(super) room: isize,
    /// The bytes that searches may still read.
    pub(super) fuel: usize,
    /// Whether the present search has met something that only the machine can judge.
    pub(super) gave_up: bool,
    /// By their starts.
    pub(super) passed: Vec<Passed>,
    pub(super) scanner: Scanner<'a>,
    pub(super) tables: &'a Tables<'a>,
    pub(super) entry: usize,
    pub(super) choose: Option<Chooser>,
    pub(super) follower: Option<Box<Follower<'a>>>,
    /// Long rules in the order of the text, none inside another.
    notes: Vec<Note>,
    /// The last one. It counts once a token has been taken after it, since an error at that
    /// token depends on what the rule could have gone on with.
    latest: Note,
}

impl Held {
    /// No token.
    pub const NONE: Held = Held {
        token: NO_TOKEN,
        start: 0,
        end: 0,
    };

    /// Whether its bit is set.
    #[inline(always)]
    pub fn is_in(&self, set: &[u64]) -> bool {
        self.token / 64 < set.len() && set[self.token / 64] >> (self.token % 64) & 1 == 1
    }
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub(super) fn new(
        tables: &'a Tables<'a>,
        scanner: Scanner<'a>,
        entry: usize,
        room: isize,
    ) -> Self {
        let choose: Chooser = |it, scanner, probe, first| it.choose_in_text(scanner, probe, first);
        Cursor {
            text: scanner.text,
            length: scanner.text.len(),
            at: 0,
            held: Held::NONE,
            room,
            fuel: scanner.text.len().saturating_mul(SEARCHED_PASSES),
            gave_up: false,
            passed: Vec::new(),
            scanner,
            tables,
            entry,
            choose: tables.looks_ahead.then_some(choose),
            follower: None,
            notes: Vec::new(),
            latest: Note::default(),
        }
    }

    /// Takes the held token, and returns its span.
    #[inline(always)]
    pub fn take(&mut self, held: &mut Held) -> (usize, usize) {
        count_step();
        (self.at, held.token) = (held.end, NO_TOKEN);
        (held.start, held.end)
    }

    /// The span of an arm that ends here. `start` is that of the first token since it began.
    #[inline(always)]
    pub fn span(&self, start: usize) -> Span {
        start.min(self.at)..self.at
    }

    /// The scanner's token in `mode` and its end, after what it skips from `from` on. It leaves the
    /// start in `held`, as a lexer does that is not inlined.
    #[cold]
    #[inline(never)]
    pub fn scan(&mut self, mode: usize, from: usize) -> Found {
        self.held = self.scanner.scan(mode, from);
        if self.scanner.has_memo() {
            self.text = &[];
        }
        (self.held.token, self.held.end)
    }

    /// Opens a level of recursion, and tells whether there is room for it.
    #[inline(always)]
    pub fn descend(&mut self) -> bool {
        let (here, base) = (0u8, ptr::from_ref(self).addr());
        self.room -= 1;
        self.room >= 0 && base.abs_diff(ptr::from_ref(&here).addr()) < STACK_BYTES
    }

    /// Closes it.
    #[inline(always)]
    pub fn ascend(&mut self) {
        self.room += 1;
    }

    /// Notes the rule with this column that ends here, if that spares the machine much.
    #[inline(always)]
    pub fn note(&mut self, start: usize, column: usize, at_probe: bool) {
        if self.at - start >= LONG
            && (self.at - self.latest.end >= LONG || start != self.latest.start)
        {
            self.note_long(start, column, at_probe);
        }
    }

    #[cold]
    #[inline(never)]
    fn note_long(&mut self, start: usize, column: usize, at_probe: bool) {
        self.commit();
        self.latest = Note {
            start,
            end: self.at,
            column,
            at_probe,
        };
    }

    fn commit(&mut self) {
        let latest = self.latest;
        if latest.start < latest.end && latest.end < self.at {
            while self.notes.pop_if(|it| it.start >= latest.start).is_some() {}
            if self.notes.len() < NOTES {
                self.notes.push(latest);
            }
        }
    }

    /// Lets a machine follow to the first token after `start`, or to an error before that.
    #[inline(never)]
    pub(super) fn lead(
        &mut self,
        follower: &mut Follower<'_>,
        start: usize,
        column: usize,
        at_probe: bool,
    ) -> Halt<Infallible> {
        self.commit();
        let goal = Note {
            start,
            end: start,
            column,
            at_probe,
        };
        follower.follow(&mut self.scanner, &self.notes, goal)
    }
}
