//! Works out what went wrong, after the driver has found that something did.
//!
//! The driver keeps nothing for errors, and may stop late: a duplicate shows when its element
//! ends, and default reductions pop states first. So the tokens are replayed to a [`tracker`],
//! which stops at the first one that no valid input could have. An [`outlook`] from there tells
//! whether a lenient phrase would have taken it, which makes it a missing or a repeated element.
//!
//! Neither knows where the automaton keeps a phrase's seen elements, so that cannot change an error.

mod found;
mod graph;
pub(crate) mod log;
mod outlook;
mod stepper;
pub(crate) mod text;
mod thread;
mod tracker;

use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use self::outlook::Outlook;
use self::thread::Repeat;
use self::tracker::Tracker;
use crate::chart::Chart;
use crate::error::ErrorKind;
use crate::source::{END, Lexeme};

/// The most tokens read past an error to tell which of several seen elements came again.
const READ_ON: usize = 256;

/// A syntax error. It has no type parameter, so that users need not compile the search for it.
pub(crate) struct Fault {
    pub(crate) span: Range<usize>,
    kind: FaultKind,
}

enum FaultKind {
    Unexpected(Option<String>, Vec<&'static str>),
    Duplicate(&'static str, Range<usize>),
    Missing(Vec<&'static str>),
    /// The elements of a phrase with `!`, of which none came.
    MissingAny(Vec<&'static str>),
}

impl Fault {
    pub(crate) fn any_would_do(&self) -> bool {
        matches!(self.kind, FaultKind::MissingAny(_))
    }

    pub(crate) fn into_kind<E>(self) -> ErrorKind<E> {
        match self.kind {
            FaultKind::Unexpected(found, expected) => ErrorKind::Unexpected { found, expected },
            FaultKind::Duplicate(element, first) => ErrorKind::Duplicate { element, first },
            FaultKind::Missing(elements) | FaultKind::MissingAny(elements) => {
                ErrorKind::Missing { elements }
            }
        }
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
}

impl<'a, 'b> Scene<'a, 'b> {
    /// The scene before a token that starts at `start`.
    fn new(tracker: &'b mut Tracker<'a>, chart: &'b Chart<'b>, start: usize) -> Scene<'a, 'b> {
        let outlook = Outlook::new(tracker, start);
        let mut expected = Vec::from_iter(outlook.tokens(true));
        // Precedence may forbid what the arms allow.
        let end = start;
        expected.retain(|&token| tracker.allows(Lexeme { token, start, end }));
        expected.sort_by_key(|&token| token == END);
        Scene {
            tracker,
            chart,
            outlook,
            expected,
        }
    }

    fn unexpected(&self, found: Option<String>, span: Range<usize>) -> Fault {
        let names = self.expected.iter().map(|&t| self.chart.token_names[t]);
        let kind = FaultKind::Unexpected(found, names.collect());
        Fault { span, kind }
    }

    /// The missing or repeated element that explains a refused token, if any does.
    fn phrase_fault(&mut self, refused: Lexeme, rest: &mut dyn Rest) -> Option<Fault> {
        let mut readers = self.outlook.readers(refused.token);
        let Some(live) = readers.find(|item| item.thread.ghost.is_none()) else {
            drop(readers);
            let (Repeat { first, start }, end) = self.repeat(refused, rest)?;
            let name = self.chart.element_names[first.element];
            let kind = FaultKind::Duplicate(name, first.start..first.end);
            let span = start..end;
            return Some(Fault { span, kind });
        };
        let graph = &self.tracker.guide.graph;
        let missing = &live.missing[..];
        let (first, last) = (*missing.first()?, *missing.last()?);
        let names = missing.iter().map(|&e| self.chart.element_names[e]);
        let one_phrase = graph
            .phrases
            .iter()
            .any(|p| p.elements == (first..last + 1));
        let optional = missing.iter().all(|&e| !graph.elements[e].required);
        let kind = match one_phrase && optional && first < last {
            true => FaultKind::MissingAny(names.collect()),
            false => FaultKind::Missing(names.collect()),
        };
        let span = refused.start..refused.end;
        Some(Fault { span, kind })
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
            match rest.read(next, &self.outlook.tokens(false)) {
                Some(following) => lexeme = following,
                None => break,
            }
        }
        whole
    }
}
