//! The repair of a duplicate: all of the second occurrence goes, with its separator.

use perm_lr_runtime::format::moves::{Action, Move};
use perm_lr_runtime::format::{Column, TokenId};
use perm_lr_runtime::machine::{Observer, Stop, Symbol, View};

use super::closing::Taking;
use super::cost;
use super::ranking::PROOF;
use super::reader::Reader;
use super::search::{BACK, Draft, Search};

/// How the first token of an element has been taken.
#[derive(Clone, Copy)]
struct First {
    column: Column,
    height: usize,
    is_checked: bool,
}

/// Finds the ends of an element in a lenient trial: where its first token could come once more.
#[derive(Default)]
struct Boundary {
    first: Option<First>,
    /// Whether the element could end before the latest token, and whether it must.
    may_end: bool,
    has_ended: bool,
}

/// Whether a move depends on the elements that have come.
#[inline]
fn is_checked(entry: Move) -> bool {
    matches!(
        entry.action(),
        Action::Enter(_) | Action::Test(_) | Action::Verify(_)
    )
}

impl Observer for Boundary {
    #[inline]
    fn is_lenient(&self) -> bool {
        true
    }

    #[inline]
    fn allows(&mut self, view: View<'_>, entry: Move, Symbol { column, .. }: Symbol) -> bool {
        let (height, is_checked_now) = (view.height(), is_checked(entry));
        match self.first {
            _ if !view.tables.is_token(column) => {}
            None => {
                self.first = Some(First {
                    column,
                    height,
                    is_checked: is_checked_now,
                })
            }
            Some(first) => {
                let again = view.tables.entry(view.state, first.column);
                let is_alike = !again.is_error() && is_checked(again) == first.is_checked;
                self.may_end = height == first.height && is_alike;
                self.has_ended = height < first.height || self.may_end && is_checked_now;
            }
        }
        true
    }
}

/// How the input goes on without an element.
#[derive(Clone, Copy)]
struct Sequel {
    /// How far it fits, and whether any token of it can be read.
    reach: usize,
    has_token: bool,
}

impl<'a> Search<'_, 'a> {
    /// Deletes the element that starts again at `start`, if the input can go on without it.
    #[inline]
    pub(super) fn drop_duplicate(&mut self, start: usize) {
        let first = self.repairer.tape.count_before(start);
        let earliest = first.saturating_sub(BACK).max(self.repairer.follower.taken);
        let (mut best, mut until) = (None, None);
        // The separator to go with it is the one after it, or else the one before.
        for kept in (earliest..=first).rev() {
            if let Some(mut draft) = self.draft_after(kept)
                && let Some(end) = self.element_end(&mut draft, start)
            {
                let until = *until
                    .get_or_insert_with(|| (0..PROOF).fold(end, |end, _| self.input.word(end).end));
                if let Some(Sequel { reach, .. }) = self.read_leniently(&mut draft, end, until)
                    && best
                        .as_ref()
                        .is_none_or(|&(furthest, _, _)| reach > furthest)
                {
                    best = Some((reach, draft, end));
                }
            }
        }
        if let Some((_, draft, end)) = best {
            let first = self.repairer.tape.tokens.get(draft.repair.kept);
            self.admit(
                &draft,
                first.map_or(self.wrong, |taped| taped.token).start..end,
            );
        }
    }

    /// The first end of the element that leaves something which can follow.
    #[inline]
    fn element_end(&mut self, draft: &mut Draft<'a>, start: usize) -> Option<usize> {
        let (mut boundary, mut fork) = (Boundary::default(), self.repairer.copy(&draft.fork));
        let mut end = start;
        loop {
            let stop = fork
                .machine
                .feed(&mut Reader::new(self.input), Some(&mut boundary));
            let goes_on = matches!(stop, Stop::Waiting) && !boundary.has_ended;
            self.repairer.budget -= 1;
            let fits = |sequel: Sequel| match stop {
                // A token that is wrong in the element is not the start of the next.
                Stop::Refused(_) => !sequel.has_token,
                // What ends a whole input with the element must do so without it.
                Stop::Accepted => sequel.reach == usize::MAX,
                _ => true,
            };
            if end > start
                && (boundary.may_end || !goes_on)
                && self.read_leniently(draft, end, end).is_some_and(fits)
            {
                return Some(end);
            }
            if !goes_on {
                return None;
            }
            end = fork.machine.consumed();
        }
    }

    /// How the input fits from `from` on, up to `until`, if it does at all. The next element may be
    /// a duplicate too, the phrase may lack one, or the input may end in it.
    #[inline]
    fn read_leniently(
        &mut self,
        draft: &mut Draft<'a>,
        from: usize,
        until: usize,
    ) -> Option<Sequel> {
        let (mut fork, mut reader) = (self.repairer.copy(&draft.fork), Reader::new(self.input));
        fork.machine.pass_to(from);
        let stop = loop {
            let stop = fork
                .machine
                .feed(&mut reader, Some(&mut Boundary::default()));
            if !matches!(stop, Stop::Waiting) || fork.machine.consumed() > until {
                break stop;
            }
        };
        let has_token = !reader.tape.tokens.is_empty();
        let reach = match stop.refused().filter(|&token| !self.input.is_cursor(token)) {
            None => usize::MAX,
            Some(refused) if refused.id == TokenId::END => {
                // A separator that is left over would call for another element.
                let is_punctuation = |next: &Taking| next.cost == cost::SUPPLIED_PUNCTUATION;
                let is_whole = has_token || self.takings(draft).iter().any(is_punctuation);
                fork.machine.consumed() - usize::from(!is_whole)
            }
            Some(_) if has_token => fork.machine.consumed(),
            Some(refused)
                if self
                    .repairer
                    .phrase_error(&mut fork.machine, refused, self.input)
                    .is_some() =>
            {
                refused.end.min(until)
            }
            Some(_) => return None,
        };
        self.repairer.forks.give_back(fork);
        Some(Sequel { reach, has_token })
    }
}
