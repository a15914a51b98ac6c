//! Errors in a user's own tokens, which cannot be read twice.
//!
//! Their numbers and spans are logged as they pass. Once the log is full they go to a
//! [`Trail`], whose size does not depend on the input's.

use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::mem;

use super::abridge::NewAbridger;
use super::trail::{Trail, WINDOW};
use super::{Fault, Rest, Scene, Stop};
use crate::chart::Chart;
use crate::error::remarks::Sequel;
use crate::source::{END, Lexeme};
use crate::tables::Tables;

/// The tokens that are logged without an allocation.
const RECENT: usize = 32;

/// What stands in an error for a token that the grammar does not know.
const UNKNOWN: &str = "unknown token";

/// The first syntax error in a user's tokens.
pub(crate) struct Refusal {
    pub(crate) fault: Fault,
    /// The token that was refused.
    pub(crate) token: usize,
}

pub(crate) struct Log<'a> {
    tables: &'a Tables<'a>,
    chart: &'a Chart<'a>,
    entry: usize,
    abridger: NewAbridger,
    recent: [Lexeme; RECENT],
    count: usize,
    /// The tokens before the recent ones, until there is a trail.
    window: Vec<Lexeme>,
    trail: Option<Box<Trail<'a>>>,
}

impl<'a> Log<'a> {
    #[inline]
    pub(crate) fn new(
        tables: &'a Tables<'a>,
        chart: &'a Chart<'a>,
        entry: usize,
        abridger: NewAbridger,
    ) -> Log<'a> {
        let (token, start, end) = (END, 0, 0);
        Log {
            tables,
            chart,
            entry,
            abridger,
            recent: [Lexeme { token, start, end }; RECENT],
            count: 0,
            window: Vec::new(),
            trail: None,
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
        let recent = &self.recent[..mem::take(&mut self.count)];
        if let Some(trail) = &mut self.trail {
            return trail.extend(recent);
        }
        self.window.extend_from_slice(recent);
        self.window.len() < WINDOW || self.start_trail()
    }

    fn start_trail(&mut self) -> bool {
        let trail = Trail::new(self.tables, self.chart, self.entry, self.abridger);
        let trail = self.trail.insert(Box::new(trail));
        trail.extend(&mem::take(&mut self.window))
    }

    /// The first error among the logged tokens and `lookahead`. `more` reads the tokens after them.
    /// If there is none although the driver stopped on syntax, the next token is blamed.
    pub(crate) fn refusal(
        mut self,
        mut lookahead: Option<Lexeme>,
        stop: Stop,
        more: &mut dyn FnMut() -> Lexeme,
    ) -> Option<Refusal> {
        self.spill();
        if self.trail.is_none() {
            self.start_trail();
        }
        let mut trail = self.trail.take()?;
        let all_taken = trail.catch_up();
        let Trail {
            kept, mut tracker, ..
        } = *trail;
        if all_taken && lookahead.is_none() && stop.awaits_token(&tracker) {
            lookahead = Some(more());
        }
        if all_taken && stop != Stop::Syntax && lookahead.is_none_or(|l| tracker.allows(l)) {
            return None;
        }
        let mut rest = Unread {
            tokens: &mut (kept.into_iter().chain(lookahead)).chain(core::iter::repeat_with(more)),
            next: None,
            second: None,
        };
        let refused = rest.tokens.next()?;
        let mut scene = Scene::new(&mut tracker, self.chart, refused.start);

        let name = self
            .chart
            .token_names
            .get(refused.token)
            .unwrap_or(&UNKNOWN);
        let literal = name.strip_prefix('`').and_then(|n| n.strip_suffix('`'));
        let mut fault = scene.phrase_fault(refused, &mut rest).unwrap_or_else(|| {
            let found = (refused.token != END).then(|| literal.unwrap_or(name).to_owned());
            let mut fault = scene.unexpected(found, refused.start..refused.end);
            let second = rest.second.filter(|&token| scene.is_surplus(token));
            let second = second.and_then(|token| self.chart.token_names.get(token));
            fault.remarks.hint = scene.full_phrase(|| second.map(|name| Sequel::Token(name)));
            fault
        });
        fault.remarks.found_is_name = literal.is_none();
        let token = refused.token;
        Some(Refusal { fault, token })
    }
}

struct Unread<'a> {
    tokens: &'a mut dyn Iterator<Item = Lexeme>,
    next: Option<Lexeme>,
    /// The token after the refused one, once it has been read.
    second: Option<usize>,
}

impl Rest for Unread<'_> {
    fn seek(&mut self, last: Lexeme) -> usize {
        self.next = self.tokens.next();
        self.second = self.second.or(self.next.map(|next| next.token));
        self.next.map_or(last.end, |next| next.start)
    }

    fn read(&mut self, _: usize, among: &BTreeSet<usize>) -> Option<Lexeme> {
        self.next.filter(|next| among.contains(&next.token))
    }
}
