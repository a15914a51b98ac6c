//! Where direct code is in the text.

use alloc::boxed::Box;
use core::ops::Range;
use core::ptr;

use super::lex::{Found, NO_TOKEN};
use super::notes::{Note, Notes};
use super::search::Searches;
use crate::format::Column;
use crate::format::lexer::Mode;
use crate::lexer::Scanner;
use crate::machine::Machine;
use crate::source::Token;
use crate::steps::count_step;

/// The native stack that recursion may take: a hundred levels or more when optimised, and a small
/// part of any thread's.
const STACK_BYTES: usize = 32 << 10;

/// The token that has been read and not taken. Generated code matches on plain numbers, so this
/// has no [`TokenId`](crate::format::TokenId).
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Held {
    /// Its number, or [`NO_TOKEN`].
    pub token: usize,
    /// Its first byte.
    pub start: usize,
    /// The byte after its last.
    pub end: usize,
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

impl From<Token> for Held {
    #[inline]
    fn from(Token { id, start, end }: Token) -> Held {
        let token = id.0;
        Held { token, start, end }
    }
}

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
    /// What reads the tokens that direct code is not sure of.
    pub scanner: Scanner<'a>,
    /// The levels of recursion that are left.
    pub(super) room: isize,
    pub(super) searches: Searches,
    pub(super) notes: Notes,
    /// The machine that follows, once a rule has been handed over to it.
    pub(super) follower: Option<Box<Machine<'a>>>,
}

impl<'a> Cursor<'a> {
    /// A cursor at the start of the scanner's text, with `room` for so many levels of recursion.
    #[inline(always)]
    pub fn new(scanner: Scanner<'a>, room: isize) -> Self {
        Cursor {
            text: scanner.text,
            length: scanner.text.len(),
            at: 0,
            held: Held::NONE,
            room,
            searches: Searches::new(scanner.text.len()),
            scanner,
            notes: Notes::default(),
            follower: None,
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
    pub fn span(&self, start: usize) -> Range<usize> {
        start.min(self.at)..self.at
    }

    /// The scanner's token in `mode` and its end, after what it skips from `from` on. It leaves the
    /// start in `held`, as a lexer does that is not inlined.
    #[cold]
    #[inline(never)]
    pub fn scan(&mut self, mode: u32, from: usize) -> Found {
        self.held = self.scanner.scan(Mode(mode), from).into();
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
        if self.notes.is_worth_noting(start, self.at) {
            (self.notes).add(Note::new(Column(column), start..self.at, at_probe));
        }
    }
}
