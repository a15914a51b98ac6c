//! Errors in a user's own tokens, which cannot be read twice.
//!
//! Their numbers and spans are logged as they pass. When the log is full it is fed to a tracker
//! that trails the driver, so its size does not depend on the input's.

use alloc::borrow::ToOwned;
use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::tracker::Tracker;
use super::{Fault, Rest, Scene, Stop};
use crate::chart::Chart;
use crate::source::{END, Lexeme};
use crate::tables::Tables;

/// The tokens that are logged without an allocation.
const RECENT: usize = 32;
/// The tokens that are logged before the tracker catches up.
const WINDOW: usize = 1 << 16;

/// What stands in an error for a token that the grammar does not know.
const UNKNOWN: &str = "unknown token";

/// The first syntax error in a user's tokens.
pub(crate) struct Refusal {
    pub(crate) fault: Fault,
    /// The token that was refused.
    pub(crate) token: usize,
    /// Whether the fault's `found` describes it, and is not the text of a literal.
    pub(crate) found_is_name: bool,
}

pub(crate) struct Log<'a> {
    tables: &'a Tables<'a>,
    chart: &'a Chart<'a>,
    entry: usize,
    recent: [Lexeme; RECENT],
    count: usize,
    /// The tokens before the recent ones that the tracker has not taken.
    window: Vec<Lexeme>,
    tracker: Option<Tracker<'a>>,
}

impl<'a> Log<'a> {
    #[inline]
    pub(crate) fn new(tables: &'a Tables<'a>, chart: &'a Chart<'a>, entry: usize) -> Log<'a> {
        let (token, start, end) = (END, 0, 0);
        Log {
            tables,
            chart,
            entry,
            recent: [Lexeme { token, start, end }; RECENT],
            count: 0,
            window: Vec::new(),
            tracker: None,
        }
    }

    /// Logs a shifted token. `false` means that it or an earlier one is wrong.
    #[inline(always)]
    pub(crate) fn record(&mut self, lexeme: Lexeme) -> bool {
        self.recent[self.count] = lexeme;
        self.count += 1;
        self.count < RECENT || self.spill()
    }

    fn spill(&mut self) -> bool {
        self.window.extend_from_slice(&self.recent[..self.count]);
        self.count = 0;
        if self.window.len() >= WINDOW {
            self.catch_up();
            return self.window.is_empty();
        }
        true
    }

    /// Feeds the window to the tracker. What is left of it starts with a refused token.
    fn catch_up(&mut self) -> &mut Tracker<'a> {
        let new = || Tracker::new(self.tables, self.chart, self.entry);
        let tracker = self.tracker.get_or_insert_with(new);
        let taken = self.window.iter().take_while(|&&l| tracker.feed(l)).count();
        self.window.drain(..taken);
        tracker
    }

    /// The first error among the logged tokens and `lookahead`. `more` reads the tokens after them.
    /// If there is none although the driver stopped on syntax, the next token is blamed.
    pub(crate) fn refusal(
        mut self,
        mut lookahead: Option<Lexeme>,
        stop: Stop,
        more: &mut dyn FnMut() -> Lexeme,
    ) -> Option<Refusal> {
        self.window.extend_from_slice(&self.recent[..self.count]);
        self.catch_up();
        let mut tracker = self.tracker.take()?;
        let all_taken = self.window.is_empty();
        if all_taken && lookahead.is_none() && stop.awaits_token(&tracker) {
            lookahead = Some(more());
        }
        if all_taken && stop != Stop::Syntax && lookahead.is_none_or(|l| tracker.allows(l)) {
            return None;
        }
        let mut rest = Unread {
            tokens: &mut (self.window.into_iter().chain(lookahead))
                .chain(core::iter::repeat_with(more)),
            next: None,
        };
        let refused = rest.tokens.next()?;
        let mut scene = Scene::new(&mut tracker, self.chart, refused.start);

        let name = self
            .chart
            .token_names
            .get(refused.token)
            .unwrap_or(&UNKNOWN);
        let literal = name.strip_prefix('`').and_then(|n| n.strip_suffix('`'));
        let fault = scene.phrase_fault(refused, &mut rest).unwrap_or_else(|| {
            let found = (refused.token != END).then(|| literal.unwrap_or(name).to_owned());
            scene.unexpected(found, refused.start..refused.end)
        });
        Some(Refusal {
            fault,
            token: refused.token,
            found_is_name: literal.is_none(),
        })
    }
}

struct Unread<'a> {
    tokens: &'a mut dyn Iterator<Item = Lexeme>,
    next: Option<Lexeme>,
}

impl Rest for Unread<'_> {
    fn seek(&mut self, last: Lexeme) -> usize {
        self.next = self.tokens.next();
        self.next.map_or(last.end, |next| next.start)
    }

    fn read(&mut self, _: usize, among: &BTreeSet<usize>) -> Option<Lexeme> {
        self.next.filter(|next| among.contains(&next.token))
    }
}
