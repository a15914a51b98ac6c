//! Works out what went wrong, after the driver has found that something did.
//!
//! The driver keeps nothing for errors, and may stop late: a duplicate shows when its element
//! ends, and default reductions pop states first. So the tokens are replayed to a [`tracker`],
//! which stops at the first one that no valid input could have. An [`outlook`] from there tells
//! whether a lenient phrase would have taken it, which makes it a missing or a repeated element.
//!
//! The tracker is slow, so the tokens come by a [`trail`] that leaves out most of each repetition.
//!
//! Neither the tracker nor the outlook knows where the automaton keeps a phrase's seen elements,
//! so that cannot change an error.

pub(crate) mod abridge;
mod closers;
mod found;
mod graph;
pub(crate) mod log;
mod outlook;
mod shadow;
mod stepper;
pub(crate) mod text;
mod thread;
mod tracker;
mod trail;

use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use self::outlook::Outlook;
use self::thread::Repeat;
use self::tracker::Tracker;
use crate::chart::Chart;
use crate::error::remarks::{Hint, Remarks, Sequel};
use crate::error::{ErrorKind, LISTED_TOKENS, ParseError};
use crate::source::{END, Lexeme};

/// The most tokens read past an error to tell which of several seen elements came again.
const READ_ON: usize = 256;

/// A syntax error. It has no type parameter, so that users need not compile the search for it.
pub(crate) struct Fault {
    pub(crate) span: Range<usize>,
    kind: FaultKind,
    remarks: Remarks,
}

enum FaultKind {
    Unexpected(Option<String>, Vec<&'static str>),
    Duplicate(&'static str, Range<usize>),
    Missing(Vec<&'static str>),
}

impl Fault {
    fn new(kind: FaultKind, span: Range<usize>) -> Fault {
        let remarks = Remarks::default();
        Fault {
            span,
            kind,
            remarks,
        }
    }

    /// The error, located in `input` if that is text.
    pub(crate) fn into_error<E>(self, input: Option<&str>) -> ParseError<E> {
        let kind = match self.kind {
            FaultKind::Unexpected(found, expected) => ErrorKind::Unexpected { found, expected },
            FaultKind::Duplicate(element, first) => ErrorKind::Duplicate { element, first },
            FaultKind::Missing(elements) => ErrorKind::Missing { elements },
        };
        let error = match input {
            Some(input) => ParseError::in_text(kind, self.span, input),
            None => ParseError::in_tokens(kind, self.span),
        };
        error.with_remarks(self.remarks)
    }
}

/// What stopped the driver.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    Syntax,
    TooDeep,
    /// The action of the arm that began here.
    Action(usize),
}

impl Stop {
    /// Whether the next token counts, although the driver has not read it.
    ///
    /// States know that a phrase is full, and reduce at once. A mask must see the next token first,
    /// and never runs the action if that is wrong. So that both fail alike, a wrong token wins there.
    fn awaits_token(self, tracker: &Tracker<'_>) -> bool {
        let Stop::Action(start) = self else {
            return false;
        };
        let top = tracker.threads(tracker.top());
        let exit = Outlook::new(tracker, top.gap.end).last_exit;
        exit.is_some_and(|origin| tracker.threads(origin).gap.next >= start)
            || top.list.iter().any(|thread| thread.ghost.is_some())
    }
}

/// The input after a refused token.
trait Rest {
    /// Moves to the token after `last`, and returns its start.
    fn seek(&mut self, last: Lexeme) -> usize;

    /// The token at `start`, if it is one of `among`.
    fn read(&mut self, start: usize, among: &BTreeSet<usize>) -> Option<Lexeme>;
}

/// A tracker that has taken all the tokens that it will.
struct Scene<'a, 'b> {
    tracker: &'b mut Tracker<'a>,
    chart: &'b Chart<'b>,
    outlook: Outlook,
    /// Exactly the tokens that can come next.
    expected: Vec<usize>,
    /// Those of them that a message names first.
    foremost: Vec<usize>,
    /// Whether the refused token would be a separator, if its phrase were not full.
    full: bool,
}

impl<'a, 'b> Scene<'a, 'b> {
    /// The scene before a token that starts at `start`.
    fn new(tracker: &'b mut Tracker<'a>, chart: &'b Chart<'b>, start: usize) -> Scene<'a, 'b> {
        let outlook = Outlook::new(tracker, start);
        let mut expected = Vec::from_iter(BTreeSet::from_iter(
            outlook.valid_reads().map(|read| read.0),
        ));
        // Precedence may forbid what the arms allow.
        let end = start;
        expected.retain(|&token| tracker.allows(Lexeme { token, start, end }));
        expected.sort_by_key(|&token| token == END);
        let foremost = match expected.len() > LISTED_TOKENS {
            true => closers::closers(tracker, &outlook),
            false => Vec::new(),
        };
        Scene {
            tracker,
            chart,
            outlook,
            expected,
            foremost,
            full: false,
        }
    }

    fn unexpected(&self, found: Option<String>, span: Range<usize>) -> Fault {
        let names = |tokens: &[usize]| tokens.iter().map(|&t| self.chart.token_names[t]).collect();
        let mut fault = Fault::new(FaultKind::Unexpected(found, names(&self.expected)), span);
        fault.remarks.foremost = names(&self.foremost);
        fault
    }

    /// The hint for a separator after a full phrase, if [`Scene::phrase_fault`] has met one.
    fn full_phrase(&self, sequel: impl FnOnce() -> Option<Sequel>) -> Option<Hint> {
        self.full.then(|| Hint::Full(sequel()))
    }

    /// Whether `token` would still be wrong without the refused one before it.
    fn is_surplus(&self, token: usize) -> bool {
        token != END && !self.expected.contains(&token)
    }

    /// The missing or repeated element that explains a refused token, if any does.
    fn phrase_fault(&mut self, refused: Lexeme, rest: &mut dyn Rest) -> Option<Fault> {
        let mut readers = self.outlook.readers(refused.token);
        let Some(live) = readers.find(|item| item.thread.ghost.is_none()) else {
            drop(readers);
            self.full = self.outlook.readers(refused.token).any(|item| {
                item.missing.is_empty() && item.thread.ghost.is_some_and(|g| g.repeat.is_none())
            });
            let (Repeat { first, start }, end) = self.repeat(refused, rest)?;
            let name = self.chart.element_names[first.element];
            let kind = FaultKind::Duplicate(name, first.start..first.end);
            return Some(Fault::new(kind, start..end));
        };
        let graph = &self.tracker.guide.graph;
        let missing = &live.missing[..];
        let (first, last) = (*missing.first()?, *missing.last()?);
        let one_phrase = graph
            .phrases
            .iter()
            .any(|p| p.elements == (first..last + 1));
        let optional = missing.iter().all(|&e| !graph.elements[e].required);

        // While several arms are open, what only some of them need would mislead.
        let name = |element: usize| self.chart.element_names[element];
        let required = |element: usize| graph.elements[element].required;
        let alike = |a, b| a == b || name(a) == name(b) && required(a) && required(b);
        let common = self.outlook.missing_from_all(refused.token, live, &alike);
        let listed = if common.is_empty() || optional {
            missing
        } else {
            &common
        };
        let kind = FaultKind::Missing(listed.iter().map(|&element| name(element)).collect());
        let mut fault = Fault::new(kind, refused.start..refused.end);
        fault.remarks.any_would_do = one_phrase && optional && first < last;
        Some(fault)
    }

    /// Reads on from `refused` until one seen element fits. Returns it with the end of what was read.
    fn repeat(&mut self, refused: Lexeme, rest: &mut dyn Rest) -> Option<(Repeat, usize)> {
        let (mut lexeme, mut whole) = (refused, None);
        // One element in several arms or depths is one suspect. Of others, blame the nearest.
        let place = |repeat: &Repeat| repeat.first.start;
        let nearest = |repeats: &[Repeat]| {
            let rank = |repeat: &&Repeat| (usize::MAX - place(repeat), repeat.first.element);
            repeats.iter().min_by_key(rank).copied()
        };
        for _ in 0..READ_ON {
            let readers = self.outlook.readers(lexeme.token);
            let suspects: Vec<Option<Repeat>> = readers
                .filter(|item| !item.maimed)
                .filter_map(|i| Some(i.thread.ghost?.repeat))
                .collect();
            if suspects.is_empty() {
                break;
            }
            if let Some(repeats) = suspects.into_iter().collect::<Option<Vec<Repeat>>>()
                && (repeats.iter().all(|r| place(r) == place(&repeats[0]))
                    || repeats
                        .iter()
                        .all(|r| r.first.element == repeats[0].first.element))
            {
                return nearest(&repeats).map(|repeat| (repeat, lexeme.end));
            }
            let next = rest.seek(lexeme);
            self.outlook.read(self.tracker, lexeme, next);
            if let Some(repeat) = nearest(&self.outlook.repeated) {
                whole = Some((repeat, lexeme.end));
            }
            match rest.read(next, &self.outlook.tokens()) {
                Some(following) => lexeme = following,
                None => break,
            }
        }
        whole
    }
}
