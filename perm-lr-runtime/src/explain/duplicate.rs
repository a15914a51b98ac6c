//! Which element has come again.
//!
//! Elements may start alike, so a lenient trial reads on from the wrong token until one fits.

use alloc::format;

use super::SyntaxError;
use super::refusal::Refusal;
use crate::error::ErrorKind;
use crate::format::Word;
use crate::format::lexer::Mode;
use crate::format::moves::Move;
use crate::machine::{Fault, Observer, Progress, Repeat, Stop, Symbol, View};
use crate::source::{Source, Token};

/// The most tokens that are read for this. A user's own lexer may never end.
const READ_ON: usize = 256;

/// A repeated element, and the end of the token that shows it.
type Shown = (Repeat, usize);

impl Refusal<'_, '_> {
    /// The error, if the refused token repeats an element. `source` stands at that token.
    pub(super) fn duplicate(
        &mut self,
        refused: Token,
        source: &mut dyn Source,
    ) -> Option<SyntaxError> {
        let (repeat, end) = self.read_on(refused, source).or_else(|| {
            // A phrase that is tracked in states has none for a repeated element to be read in.
            let faults = self.offers_of(refused.id).filter_map(|offer| offer.fault);
            let faults = faults.filter(|fault| !matches!(fault, Fault::Several));
            Some((only_suspect(faults)?, refused.end))
        })?;
        let tables = self.machine.tables;
        let element = tables.pool().get(repeat.element);
        let first = repeat.first.start..repeat.first.end;
        let kind = ErrorKind::Duplicate {
            element: tables.element_names[element.id],
            first: first.clone(),
        };
        let mut error = SyntaxError::new(kind, repeat.start..end);
        let (remarks, name) = (&mut error.remarks, tables.element_descriptions[element.id]);
        remarks.say(&["duplicate ", name, ", first given at "]);
        remarks.place(first, Some("first given here"));
        if element.earlier > 0 {
            remarks.say(&[&format!("; it may come {} times", element.earlier + 1)]);
        }
        Some(error)
    }

    fn read_on(&mut self, refused: Token, source: &mut dyn Source) -> Option<Shown> {
        let mut source = ReadOn {
            first: Some(refused),
            place: source.places(self.machine.consumed(), refused).1.end,
            next_place: None,
            source,
        };
        let mut suspects = Suspects {
            latest_start: Some(refused.start),
            ..Suspects::default()
        };
        self.machine.trial(|machine| {
            for _ in 0..READ_ON {
                suspects.token_end = None;
                let stop = machine.feed(&mut source, Some(&mut suspects));
                if let Some(shown) = suspects.only.zip(suspects.token_end) {
                    return Some(shown);
                }
                if !matches!(stop, Stop::Waiting) || suspects.token_end.is_none() {
                    break;
                }
            }
            suspects.whole
        })
    }
}

/// The nearest of some repeats, if there are no other faults and all are of one element.
fn only_suspect(faults: impl Iterator<Item = Fault>) -> Option<Repeat> {
    let mut suspect: Option<Repeat> = None;
    for fault in faults {
        match fault {
            Fault::Repeat(repeat, _) if suspect.is_none_or(|known| known.is_like(&repeat)) => {
                suspect = Some(nearer(suspect, repeat));
            }
            _ => return None,
        }
    }
    suspect
}

/// The repeat whose first occurrence is later, or in a tie whose element is written first.
fn nearer(known: Option<Repeat>, other: Repeat) -> Repeat {
    let rank = |repeat: &Repeat| (repeat.first.start, u32::MAX - repeat.element.to_word());
    (known.filter(|known| rank(known) >= rank(&other))).unwrap_or(other)
}

/// The refused token and those after it, read without moving their source.
struct ReadOn<'a> {
    source: &'a mut dyn Source,
    first: Option<Token>,
    /// The place after the last token that was taken, and after the one that has been read since.
    place: usize,
    next_place: Option<usize>,
}

impl Source for ReadOn<'_> {
    fn next(&mut self, mode: Mode, _: usize, _: usize) -> Option<Token> {
        if self.first.is_some() {
            return self.first;
        }
        let token = self.source.token_at(mode, self.place)?;
        self.next_place = Some(token.end);
        let span = self.source.span(token.span());
        Some(Token {
            id: token.id,
            start: span.start,
            end: span.end,
        })
    }

    fn advance(&mut self) {
        self.first = None;
        self.place = self.next_place.unwrap_or(self.place);
    }
}

/// Watches the readings that repeat an element.
#[derive(Default)]
struct Suspects {
    /// A repeat that starts later is another error. After a separator, that place is yet to come.
    latest_start: Option<usize>,
    /// Whether the wrong token has been taken.
    has_begun: bool,
    /// The end of this round's token, once that has been taken.
    token_end: Option<usize>,
    /// The one element that still fits.
    only: Option<Repeat>,
    /// The last one that could have ended, and where.
    whole: Option<Shown>,
}

impl Observer for Suspects {
    fn is_lenient(&self) -> bool {
        true
    }

    fn allows(&mut self, mut view: View<'_>, _: Move, symbol: Symbol) -> bool {
        let (is_token, upcoming) = (view.tables.is_token(symbol.column), view.upcoming);
        if !is_token && symbol.end <= upcoming {
            // An element of which nothing has come is none to blame.
            return true;
        }
        if let Some(readings) = view.after(symbol.column, symbol.end)
            && readings.iter().all(|reading| reading.fault.is_some())
        {
            let latest = self.latest_start.unwrap_or(usize::MAX);
            let is_later =
                |fault: &Fault| matches!(fault, Fault::Repeat(repeat, _) if repeat.start > latest);
            let faults = readings.iter().filter_map(|reading| reading.fault);
            let faults = faults.filter(|fault| !is_later(fault));
            let (mut whole, mut goes_on, mut separates) = (None, false, false);
            for fault in faults.clone() {
                match fault {
                    Fault::Repeat(repeat, Progress::Whole | Progress::Ended) => {
                        whole = Some(nearer(whole, repeat));
                    }
                    Fault::Separator => (goes_on, separates) = (true, true),
                    _ => goes_on = true,
                }
            }
            if let Some(repeat) = whole.filter(|_| is_token || self.has_begun) {
                self.whole = Some((repeat, symbol.end));
            }
            // After a rule, the token ahead must show that the element goes on.
            if !(goes_on || is_token && whole.is_some()) {
                return false;
            }
            self.only = self.only.or(only_suspect(faults));
            self.latest_start = (!separates).then_some(self.latest_start.unwrap_or(upcoming));
        }
        if is_token {
            (self.has_begun, self.token_end) = (true, Some(symbol.end));
        }
        true
    }
}
