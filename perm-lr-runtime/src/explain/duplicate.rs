//! Which element has come again.
//!
//! Elements may start alike, so a lenient trial reads on from the wrong token until one fits.

use alloc::format;

use super::{Refusal, SyntaxError};
use crate::error::ErrorKind;
use crate::format::Word;
use crate::format::moves::Move;
use crate::format::rows::FIRST_TOKEN;
use crate::machine::{Fault, Halt, Observer, Progress, Repeat, View};
use crate::source::{Lexeme, Source};

/// The most tokens that are read for this. A user's own lexer may never end.
const READ_ON: usize = 256;

impl Refusal<'_, '_> {
    pub(super) fn duplicate(
        &mut self,
        refused: Lexeme,
        rest: &mut dyn Source,
    ) -> Option<SyntaxError> {
        let (repeat, end) = self.read_on(refused, rest).or_else(|| {
            // A phrase that is tracked in states has none for a repeated element to be read in.
            let faults = self
                .offers_of(refused.token)
                .filter_map(|offer| offer.fault);
            let faults = faults.filter(|fault| !matches!(fault, Fault::Several));
            Some((only_suspect(faults)?, refused.end))
        })?;
        let tables = self.machine.tables;
        let element = tables.pool().get(repeat.element);
        let kind = ErrorKind::Duplicate {
            element: tables.element_names[element.id],
            first: repeat.first.0..repeat.first.1,
        };
        let mut error = SyntaxError::new(kind, repeat.start..end);
        let name = tables.element_descriptions[element.id];
        let remarks = error
            .remarks
            .say(&["duplicate ", name, ", first given at "]);
        remarks.place(repeat.first.0..repeat.first.1, Some("first given here"));
        if element.earlier > 0 {
            remarks.say(&[&format!("; it may come {} times", element.earlier + 1)]);
        }
        Some(error)
    }

    /// The element that fits, and the end of the token that shows it.
    fn read_on(&mut self, refused: Lexeme, rest: &mut dyn Source) -> Option<(Repeat, usize)> {
        let mut source = Resumed(Some(refused), rest);
        let mut suspects = Suspects {
            latest_start: Some(refused.start),
            ..Suspects::default()
        };
        self.machine.trial(|trial| {
            for _ in 0..READ_ON {
                suspects.token_end = None;
                let halt = trial.feed(&mut source, &mut suspects);
                if let Some(found) = suspects.only.zip(suspects.token_end) {
                    return Some(found);
                } else if !matches!(halt, Halt::Paused) {
                    break;
                }
            }
            suspects.whole
        })
    }
}

/// The nearest of some repeats, if there are no other faults and all are of one element.
fn only_suspect(mut faults: impl Iterator<Item = Fault>) -> Option<Repeat> {
    let found = faults.try_fold(None, |known: Option<Repeat>, fault| match fault {
        Fault::Repeat(repeat, _) if known.is_none_or(|it| it.is_like(&repeat)) => {
            Some(Some(nearer(known, repeat)))
        }
        _ => None,
    });
    found.flatten()
}

fn nearer(known: Option<Repeat>, other: Repeat) -> Repeat {
    let rank = |it: &Repeat| (it.first.0, u32::MAX - it.element.to_word());
    known
        .filter(|known| rank(known) >= rank(&other))
        .unwrap_or(other)
}

/// A token, and then the source that stands at it.
struct Resumed<'a>(Option<Lexeme>, &'a mut dyn Source);

impl Source for Resumed<'_> {
    fn peek(&mut self, mode: usize, blanks: usize, start: usize) -> Lexeme {
        self.0.unwrap_or_else(|| self.1.peek(mode, blanks, start))
    }

    fn advance(&mut self) {
        self.0 = None;
        self.1.advance();
    }
}

/// Watches the readings that repeat an element.
#[derive(Default)]
struct Suspects {
    /// A repeat that starts later is another error. After a separator, that place is yet to come.
    latest_start: Option<usize>,
    /// Whether the wrong token has been taken.
    begun: bool,
    /// The end of this round's token, once that has been taken.
    token_end: Option<usize>,
    /// The one element that still fits.
    only: Option<Repeat>,
    /// The last one that could have ended, and where.
    whole: Option<(Repeat, usize)>,
}

impl Observer for Suspects {
    fn is_lenient(&self) -> bool {
        true
    }

    fn admits(&mut self, mut view: View<'_>, _: Move, symbol: usize, end: usize) -> bool {
        let is_token = symbol < FIRST_TOKEN + view.tables.token_names.len();
        if !is_token && end <= view.upcoming {
            // An element of which nothing has come is none to blame.
            return true;
        }
        let (upcoming, readings) = (view.upcoming, view.after(symbol, end));
        if let Some(readings) = readings.filter(|it| it.iter().all(|it| it.fault.is_some())) {
            let latest = self.latest_start.unwrap_or(usize::MAX);
            let faults = readings.iter().filter_map(|reading| reading.fault);
            let faults =
                faults.filter(|it| !matches!(it, Fault::Repeat(it, _) if it.start > latest));
            let (mut whole, mut goes_on, mut separates) = (None, false, false);
            for fault in faults.clone() {
                match fault {
                    Fault::Repeat(repeat, Progress::Whole | Progress::Ended) => {
                        whole = Some(nearer(whole, repeat));
                    }
                    _ => goes_on = true,
                }
                separates |= matches!(fault, Fault::Separator);
            }
            if is_token || self.begun {
                self.whole = whole.map(|repeat| (repeat, end)).or(self.whole);
            }
            // After a rule, the token ahead must show that the element goes on.
            if !(goes_on || is_token && whole.is_some()) {
                return false;
            }
            self.only = self.only.or(only_suspect(faults));
            self.latest_start = (!separates).then_some(self.latest_start.unwrap_or(upcoming));
        }
        if is_token {
            (self.begun, self.token_end) = (true, Some(end));
        }
        true
    }
}
