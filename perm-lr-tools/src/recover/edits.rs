//! The repairs that insert, delete or replace a few tokens.

use alloc::vec::Vec;
use core::mem;

use perm_lr_runtime::error::suggest::{LONGEST_WORD, Lowercase, nearest};
use perm_lr_runtime::format::TokenId;
use perm_lr_runtime::source::Route;

use super::closing::{Taking, takings};
use super::ranking::is_new;
use super::reader::Reader;
use super::search::{Attempt, BACK, FAIR, LARGEST, NOWHERE, PROOF, Repair, Search, cost};
use super::tape::Origin;

/// For each size of a repair from 1 on: how many tokens it must read for no larger one to be tried.
const ENOUGH: [usize; LARGEST] = [4 * FAIR, FAIR, FAIR];

impl<'a> Search<'_, 'a> {
    /// Tries all repairs of up to `largest` tokens, the smallest first.
    #[inline]
    pub(super) fn edit(&mut self, largest: usize) -> Option<()> {
        let earliest = self
            .count
            .saturating_sub(BACK)
            .max(self.repairer.follower.taken);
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
                            false => self.repairer.forks.give_back(longer.machine),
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
        for prefix in prefixes {
            self.repairer.forks.give_back(prefix.machine);
        }
        Some(())
    }

    /// Where no tag has picked the arm, a repair may do so: in each arm that gets as far.
    #[inline]
    fn add_other_arms(&mut self, prefixes: &mut Vec<Attempt<'a>>) -> Option<()> {
        let kept = self.repairer.untagged?;
        let mut machine = self.before(kept)?.machine;
        let mut reader = Reader::new(self.input);
        reader.route = Route::Pause;
        reader.run(&mut machine);
        for marker in machine.union_here()?.markers() {
            self.has_steps().then_some(())?;
            let mut attempt = self.before(kept)?;
            let (mut machine, mut reader) = (self.copy(&attempt.machine), Reader::new(self.input));
            (reader.arm, reader.until) = (Some(marker), self.refused.start);
            let refused = reader.run(&mut machine).refused();
            let count = reader.tape.tokens.len();
            self.repairer.budget -= (usize::MAX - reader.fuel) as isize;
            reader.tape.truncate(count);
            if refused.is_some_and(|it| it.start == self.refused.start)
                && reader.tape.play(&mut attempt.machine, 0..count)
            {
                attempt.repair.tape = reader.tape;
                let end = attempt.machine.consumed();
                (attempt.repair.first, attempt.repair.deleted) = (self.count, end..end);
                attempt.repair.cost = 0;
                prefixes.push(attempt);
            }
        }
        Some(())
    }

    /// The prefix with each token that can come next. Of those that lead to the same, one is enough.
    #[inline]
    fn extend(&mut self, prefix: &Attempt<'a>) -> Vec<Attempt<'a>> {
        let mut machine = self.copy(&prefix.machine);
        let mut takings = takings(&mut machine, &mut self.repairer.budget);
        takings.retain(|it| !it.is_end && (!self.spares_words || self.is_punctuation(it.token)));
        self.repairer.forks.give_back(machine);
        let meant = self.meant(&prefix.repair, &takings);
        takings.sort_by_key(|it| (meant != Some(it.token), self.cost(it)));
        let (mut longer, mut seen) = (Vec::new(), Vec::new());
        for taking in takings {
            for choice in 0.. {
                let mut attempt = self.branch(prefix);
                let has_chosen = self.insert(&mut attempt, taking.token, choice);
                attempt.repair.cost += self.cost(&taking);
                if let Some(last) = attempt.repair.tape.tokens.last_mut() {
                    last.origin = [Origin::Supplied, Origin::Respelt]
                        [usize::from(meant == Some(taking.token))];
                }
                match has_chosen.is_some() && is_new(&attempt.machine, &mut seen) {
                    true => longer.push(attempt),
                    false => self.repairer.forks.give_back(attempt.machine),
                }
                if has_chosen != Some(true) {
                    break;
                }
            }
        }
        longer
    }

    /// The literal that the first word of a repair nearly spells.
    #[inline]
    fn meant(&mut self, repair: &Repair, takings: &[Taking]) -> Option<TokenId> {
        (repair.inserted == 0).then_some(())?;
        let (names, word) = (
            self.repairer.follower.machine.tables.token_names,
            self.word(repair.first),
        );
        let text = self.input.text().get(word.span())?;
        (text.len() <= LONGEST_WORD).then_some(())?;
        let text = str::from_utf8(text).ok()?;
        let rivals: Vec<&str> = takings.iter().map(|it| names[it.token.0]).collect();
        let name = nearest(text, &rivals, Lowercase::ASCII, |c| !c.is_alphanumeric())?;
        Some(takings[rivals.iter().position(|it| *it == name)?].token)
    }

    /// Tries a repair that deletes `count` words, besides what the prefix puts in.
    #[inline]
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
            let is_spared = self.spares_words && !self.is_punctuation(last.id);
            // Of the tokens that have been taken, only one may be wrong.
            let is_rash = count > 1 && first + 1 < self.count;
            if last.id == TokenId::END || last.end > self.limit || is_spared || is_rash {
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
    #[inline]
    fn delete_character(&mut self, here: &Attempt<'a>) {
        let word = self.refused;
        if let Some([b' ' | b'\t' | b'!'..=b'/' | b':'..=b'@', _, ..]) =
            self.input.text().get(word.span())
        {
            let until = self.word(self.count + PROOF - 1).start;
            self.prove(here, word.start..word.start + 1, cost::DELETION - 1, until);
        }
    }

    /// Under `#[skip]`, the wrong token may be right without what was skipped before it.
    #[inline]
    fn delete_gap(&mut self, here: &Attempt<'a>) {
        let gap = here.machine.consumed()..self.refused.start;
        if self.input.has_gaps() && !gap.is_empty() {
            let until = self.word(self.count + PROOF - 1).start;
            self.prove(here, gap, cost::PUNCTUATION - 1, until);
        }
    }
}
