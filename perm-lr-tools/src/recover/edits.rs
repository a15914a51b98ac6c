//! The repairs that insert, delete or replace a few tokens.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::mem;

use super::closing::{Taking, takings};
use super::search::{Attempt, BACK, FAIR, LARGEST, NOWHERE, PROOF, Repair, Search, cost};
use super::tape::{Origin, Reader};
use crate::error::suggest::{LONGEST_WORD, Lowercase, nearest};
use crate::source::END;

/// For each size of a repair from 1 on: how many tokens it must read for no larger one to be tried.
const ENOUGH: [usize; LARGEST] = [4 * FAIR, FAIR, FAIR];

impl<'a> Search<'_, 'a> {
    /// Tries all repairs of up to `largest` tokens, the smallest first.
    pub(super) fn edit(&mut self, largest: usize) -> Option<()> {
        let earliest = self.count.saturating_sub(BACK).max(self.reading.followed);
        let starts = (earliest..=self.count).rev().map(|it| self.before(it));
        let mut prefixes: Vec<Attempt<'a>> = starts.collect::<Option<_>>()?;
        self.add_other_arms(&mut prefixes);
        let mut longest = 0;
        for size in 1..=largest {
            prefixes.iter().for_each(|it| self.delete(it, size));
            for index in mem::replace(&mut longest, prefixes.len())..longest {
                // The cheapest repairs are tried however few steps are left.
                if self.has_steps() || index == 0 {
                    for longer in self.extend(&prefixes[index]) {
                        (0..=size).for_each(|count| self.delete(&longer, count));
                        match size < largest {
                            true => prefixes.push(longer),
                            false => self.reading.spare.push(longer.machine),
                        }
                    }
                }
            }
            if size == 1 {
                self.delete_character(&prefixes[0]);
                self.delete_gap(&prefixes[0]);
            }
            self.rank();
            self.limit = self.best.as_ref().map_or(NOWHERE, |it| it.margin);
            if self.has_read(ENOUGH[size - 1]) || !self.has_steps() {
                break;
            }
        }
        (self.reading.spare).extend(prefixes.into_iter().map(|it| it.machine));
        Some(())
    }

    /// Where no tag has picked the arm, a repair may do so: in each arm that gets as far.
    fn add_other_arms(&mut self, prefixes: &mut Vec<Attempt<'a>>) -> Option<()> {
        let (kept, probe) = self.reading.tape.blamed?;
        for marker in self.reading.follower.markers(probe) {
            self.has_steps().then_some(())?;
            let mut attempt = self.before(kept)?;
            let (mut machine, mut reader) = (self.copy(&attempt.machine), Reader::new(self.input));
            (reader.arm, reader.until) = (Some(marker), self.refused.start);
            let (Repair { tape, .. }, machine) = (&mut attempt.repair, &mut *machine);
            let refused = tape.record(machine, &mut reader).refused();
            let count = tape.tokens.len();
            self.reading.steps -= count as isize;
            tape.arms.retain(|it| it.0 < count);
            if refused.is_some_and(|it| it.start == self.refused.start) {
                tape.play_dry(&mut attempt.machine, 0..count);
                let end = attempt.machine.consumed();
                (attempt.repair.first, attempt.repair.deleted) = (self.count, end..end);
                attempt.repair.cost = 0;
                prefixes.push(attempt);
            }
        }
        Some(())
    }

    /// The prefix with each token that can come next. Of those that lead to the same, one is enough.
    fn extend(&mut self, prefix: &Attempt<'a>) -> Vec<Attempt<'a>> {
        let mut machine = self.copy(&prefix.machine);
        let mut takings = takings(&mut machine, &mut self.reading.steps);
        takings.retain(|it| !it.is_end && (!self.spares_words || self.is_punctuation(it.token)));
        self.reading.spare.push(machine);
        let meant = self.meant(&prefix.repair, &takings);
        takings.sort_by_key(|it| (meant != Some(it.token), self.cost(it)));
        let (mut longer, mut seen) = (Vec::new(), BTreeSet::new());
        for taking in takings {
            for choice in 0.. {
                let mut attempt = self.branch(prefix);
                let has_chosen = self.insert(&mut attempt, taking.token, choice);
                attempt.repair.cost += self.cost(&taking);
                if let Some(last) = attempt.repair.tape.tokens.last_mut() {
                    last.origin = [Origin::Supplied, Origin::Respelt]
                        [usize::from(meant == Some(taking.token))];
                }
                match has_chosen.is_some() && seen.insert(attempt.machine.fingerprint()) {
                    true => longer.push(attempt),
                    false => self.reading.spare.push(attempt.machine),
                }
                if has_chosen != Some(true) {
                    break;
                }
            }
        }
        longer
    }

    /// The literal that the first word of a repair nearly spells.
    fn meant(&mut self, repair: &Repair, takings: &[Taking]) -> Option<usize> {
        (repair.inserted == 0).then_some(())?;
        let (names, word) = (
            self.reading.follower.tables.token_names,
            self.word(repair.first),
        );
        let text = self.input.text(word);
        (text.len() <= LONGEST_WORD).then_some(())?;
        let text = str::from_utf8(text).ok()?;
        let rivals: Vec<&str> = takings.iter().map(|it| names[it.token]).collect();
        let name = nearest(text, &rivals, Lowercase::ASCII, |c| !c.is_alphanumeric())?;
        Some(takings[rivals.iter().position(|it| *it == name)?].token)
    }

    /// Tries a repair that deletes `count` words, besides what the prefix puts in.
    fn delete(&mut self, prefix: &Attempt<'a>, count: usize) {
        let Repair {
            first,
            inserted,
            ref tape,
            mut cost,
            ..
        } = prefix.repair;
        let mut deleted = prefix.repair.deleted.clone();
        if count > 0 {
            let last = self.word(first + count - 1);
            let is_spared = self.spares_words && !self.is_punctuation(last.token);
            // Of the tokens that have been taken, only one may be wrong.
            let is_rash = count > 1 && first + 1 < self.count;
            if last.token == END || last.end > self.limit || is_spared || is_rash {
                return;
            }
            deleted = self.word(first).start..last.end;
        }
        let replaced = count.min(inserted);
        cost += replaced * cost::REPLACEMENT + (count - replaced) * cost::DELETION;
        if inserted > 0 && tape.tokens[tape.tokens.len() - inserted].origin == Origin::Respelt {
            cost *= usize::from((inserted, count) != (1, 1));
        }
        let until = self.word(self.count.max(first + count) + PROOF - 1).start;
        self.prove(prefix, deleted, cost, until);
    }

    /// Where words are no guide, as in a grammar without skips, one character may be all that is wrong.
    fn delete_character(&mut self, here: &Attempt<'a>) {
        let word = self.refused;
        if let [b' ' | b'\t' | b'!'..=b'/' | b':'..=b'@', _, ..] = self.input.text(word) {
            let until = self.word(self.count + PROOF - 1).start;
            self.prove(here, word.start..word.start + 1, cost::DELETION - 1, until);
        }
    }

    /// Under `#[skip]`, the wrong token may be right without what was skipped before it.
    fn delete_gap(&mut self, here: &Attempt<'a>) {
        let gap = here.machine.consumed()..self.refused.start;
        if self.input.has_gaps() && !gap.is_empty() {
            let until = self.word(self.count + PROOF - 1).start;
            self.prove(here, gap, cost::PUNCTUATION - 1, until);
        }
    }
}
