//! The repair of a duplicate: all of the second occurrence goes, with its separator.

use perm_lr_runtime::format::Column;
use perm_lr_runtime::format::moves::{Action, Move};
use perm_lr_runtime::machine::{Observer, Stop, Symbol, View};

use super::reader::Reader;
use super::search::{Attempt, BACK, PROOF, Search};

/// Finds the ends of an element in a lenient trial: where its first token could come once more.
#[derive(Default)]
struct Boundary {
    /// The column of that token, the height at which it was taken, and whether under a check.
    first: Option<(Column, usize, bool)>,
    /// Whether the element could end before the latest token, and whether it must.
    may_end: bool,
    has_ended: bool,
}

impl Observer for Boundary {
    #[inline]
    fn is_lenient(&self) -> bool {
        true
    }

    #[inline]
    fn allows(&mut self, view: View<'_>, next: Move, symbol: Symbol) -> bool {
        let is_checked = |it: Move| {
            use Action::{Enter, Test, Verify};
            matches!(it.action(), Enter(_) | Test(_) | Verify(_))
        };
        match self.first {
            _ if !view.tables.is_token(symbol.column) => {}
            None => self.first = Some((symbol.column, view.height(), is_checked(next))),
            Some((first, height, was_checked)) => {
                let again = view.tables.entry(view.state, first);
                let is_alike = !again.is_error() && is_checked(again) == was_checked;
                self.may_end = view.height() == height && is_alike;
                self.has_ended = view.height() < height || self.may_end && is_checked(next);
            }
        }
        true
    }
}

impl<'a> Search<'_, 'a> {
    /// Deletes the element that starts again at `start`, if the input can go on without it.
    #[inline]
    pub(super) fn drop_duplicate(&mut self, start: usize) -> Option<()> {
        let first = self.repairer.tape.count_before(start);
        let earliest = first.saturating_sub(BACK).max(self.repairer.follower.taken);
        let (mut best, mut until) = (None, None);
        // The separator to go with it is the one after it, or else the one before.
        for kept in (earliest..=first).rev() {
            let mut attempt = self.before(kept)?;
            let Some(end) = self.element_end(&mut attempt, start) else {
                continue;
            };
            let until = *until
                .get_or_insert_with(|| (0..PROOF).fold(end, |end, _| self.input.word(end).end));
            let reach = self.read_leniently(&attempt, end, until).map(|it| it.0);
            if best
                .as_ref()
                .is_none_or(|&(further, _, _)| reach > Some(further))
            {
                best = reach.map(|reach| (reach, attempt, end));
            }
        }
        let (
            _,
            Attempt {
                repair,
                mut machine,
            },
            end,
        ) = best?;
        let deleted = self.word(repair.kept).start..end;
        machine.pass_to(end);
        self.read(&mut machine, end);
        self.keep(repair, machine, deleted, 0);
        Some(())
    }

    /// The first end of the element that leaves something which can follow.
    #[inline]
    fn element_end(&mut self, attempt: &mut Attempt<'a>, start: usize) -> Option<usize> {
        let (mut boundary, mut machine) = (Boundary::default(), self.copy(&attempt.machine));
        let mut end = start;
        machine.trial(|trial| {
            loop {
                let mut reader = Reader::new(self.input);
                let halt = trial.feed(&mut reader, Some(&mut boundary));
                let (goes_on, is_wrong) = (matches!(halt, Stop::Waiting), halt.refused().is_some());
                let next = reader
                    .tape
                    .tokens
                    .first()
                    .filter(|_| goes_on && !boundary.has_ended);
                let next = next.map(|it| it.token.end);
                self.repairer.budget -= 1;
                let may_end = end > start && (boundary.may_end || next.is_none());
                // A token that is wrong in the element is not the start of the next.
                let fits = |(_, has_read): (usize, bool)| !(is_wrong && has_read);
                if may_end && self.read_leniently(attempt, end, end).is_some_and(fits) {
                    return Some(end);
                }
                end = next?;
            }
        })
    }

    /// How far the input from `from` on fits, if at all, and whether a token of it can be read. The
    /// next element may be a duplicate too, or the phrase may lack one.
    #[inline]
    fn read_leniently(
        &mut self,
        attempt: &Attempt<'a>,
        from: usize,
        until: usize,
    ) -> Option<(usize, bool)> {
        let (mut machine, mut reach) = (self.copy(&attempt.machine), None);
        machine.pass_to(from);
        let mut reader = Reader::new(self.input);
        let halt = machine.trial(|trial| {
            loop {
                let halt = trial.feed(&mut reader, Some(&mut Boundary::default()));
                reach = reader.tape.tokens.last().map(|it| it.token.end.min(until));
                if !matches!(halt, Stop::Waiting) || reach >= Some(until) {
                    return halt;
                }
            }
        });
        let Some(refused) = halt.refused().filter(|it| !self.input.is_cursor(*it)) else {
            return Some((until, reach.is_some()));
        };
        let is_next = reach.is_none()
            && self
                .repairer
                .phrase_error(&mut machine, refused, self.input)
                .is_some();
        Some((
            reach.or(is_next.then_some(refused.end.min(until)))?,
            reach.is_some(),
        ))
    }
}
