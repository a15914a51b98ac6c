//! The repairs that supply, delete or replace a few tokens.

use alloc::vec;
use alloc::vec::Vec;
use core::array;

use perm_lr_runtime::error::suggest::{LONGEST_WORD, Lowercase, nearest};
use perm_lr_runtime::format::TokenId;
use perm_lr_runtime::source::{Route, Token};

use super::closing::Taking;
use super::cost;
use super::reader::Reader;
use super::search::{BACK, Draft, FAIR, Search};
use super::tape::{Origin, Taped};

/// The most tokens that one edit supplies, and the most words that it deletes.
const LARGEST: usize = 3;

/// A draft, with the words that it could delete.
pub(super) struct Site<'a> {
    draft: Draft<'a>,
    words: [Token; LARGEST],
    /// Whether the drafts that supply one more token have been made from it.
    is_extended: bool,
}

impl<'a> Site<'a> {
    /// The site of a draft that stands some `tokens` before this one.
    #[inline]
    fn before(&self, tokens: &[Taped], mut draft: Draft<'a>) -> Site<'a> {
        draft.spent = tokens.len() * cost::STEP_BACK;
        let words = array::from_fn(|index| match tokens.get(index) {
            Some(taped) => taped.token,
            None => self.words[index - tokens.len()],
        });
        Site {
            draft,
            words,
            is_extended: false,
        }
    }
}

impl<'a> Search<'_, 'a> {
    /// The places at which an edit may start: `here`, and a few tokens before.
    #[inline]
    pub(super) fn sites(&mut self, here: &Draft<'a>) -> Vec<Site<'a>> {
        let (draft, count) = (self.copy(here), here.repair.kept);
        let mut sites = vec![self.site_at_wrong_word(draft)];
        for back in 1..=BACK.min(count - self.repairer.follower.taken) {
            if let Some(draft) = self.draft_after(count - back) {
                sites.push(sites[0].before(&self.repairer.tape.tokens[count - back..], draft));
            }
        }
        self.add_other_arms(&mut sites);
        sites
    }

    #[inline]
    fn site_at_wrong_word(&mut self, draft: Draft<'a>) -> Site<'a> {
        let mut words = [draft.wrong; LARGEST];
        for index in 1..LARGEST {
            words[index] = self.input.word(words[index - 1].end);
        }
        Site {
            draft,
            words,
            is_extended: false,
        }
    }

    /// Where no tag has picked the arm, a repair may do so: in each arm that gets as far.
    #[inline]
    fn add_other_arms(&mut self, sites: &mut Vec<Site<'a>>) {
        let Some(record) = (self.repairer.untagged).and_then(|kept| self.draft_after(kept)) else {
            return;
        };
        let (mut fork, mut reader) = (self.repairer.copy(&record.fork), Reader::new(self.input));
        reader.route = Route::Pause;
        reader.run(&mut fork.machine);
        for marker in fork
            .machine
            .union_here()
            .into_iter()
            .flat_map(|union| union.markers())
        {
            if !self.has_steps() {
                break;
            }
            let mut reader = Reader::new(self.input);
            (reader.arm, reader.until) = (Some(marker), self.wrong.start);
            fork.machine.copy_from(&record.fork.machine);
            let refused = reader.run(&mut fork.machine).refused();
            self.repairer.budget -= (usize::MAX - reader.fuel) as isize;
            let tape = reader.tape;
            // It may fail a few tokens sooner than the arm that was guessed.
            let Some(refused) = refused.filter(|token| token.start <= self.wrong.start) else {
                continue;
            };
            let unread =
                &self.repairer.tape.tokens[self.repairer.tape.count_before(refused.start)..];
            let all = [&tape.tokens[..], unread].concat();
            for count in (all.len().saturating_sub(BACK)..=tape.tokens.len()).rev() {
                let mut fork = self.repairer.copy(&record.fork);
                self.repairer.budget -= count as isize;
                if self.has_steps() && self.repairer.play(&tape, 0..count, &mut fork) {
                    let mut draft = self.draft(fork, record.repair.kept, self.wrong);
                    draft.repair.tape.append(&tape);
                    draft.repair.tape.truncate(count);
                    sites.push(sites[0].before(&all[count..], draft));
                }
            }
        }
    }

    /// Tries each edit of one token. It can be told to supply and delete `only_punctuation`.
    #[inline]
    pub(super) fn edit_once(&mut self, sites: &mut Vec<Site<'a>>, only_punctuation: bool) {
        let limit = if only_punctuation {
            cost::LOST_PUNCTUATION
        } else {
            usize::MAX
        };
        for index in 0..sites.len() {
            if self.cost_of_deleting(sites[index].words[0]) <= limit {
                self.delete(&sites[index], 1);
            }
            self.delete_characters(&sites[index]);
            // The cheapest edits are tried however few steps are left.
            if index == 0 || self.has_steps() {
                self.extend(sites, index, 1, only_punctuation);
            }
            // What is known to work spares the later sites all that costs more.
            self.read_on();
        }
    }

    /// Tries edits of more tokens, the smallest first, until one reads far enough.
    #[inline]
    pub(super) fn edit_more(&mut self, sites: &mut Vec<Site<'a>>) {
        for size in 2..=LARGEST {
            let is_enough = self.has_read(if size == 2 { 4 * FAIR } else { FAIR });
            if is_enough && !self.leaves_traces() || !self.has_steps() {
                return;
            }
            sites.iter().for_each(|site| self.delete(site, size));
            for index in 0..sites.len() {
                if !sites[index].is_extended && self.has_steps() {
                    self.extend(sites, index, size, false);
                }
            }
            self.rank();
        }
    }

    /// Tries each edit of one token at a later mistake.
    #[inline]
    pub(super) fn follow_up(&mut self, draft: Draft<'a>) {
        let mut sites = vec![self.site_at_wrong_word(draft)];
        self.delete(&sites[0], 1);
        self.extend(&mut sites, 0, 1, false);
        self.give_back(sites);
    }

    #[inline]
    pub(super) fn give_back(&mut self, sites: Vec<Site<'a>>) {
        for site in sites {
            self.repairer.forks.give_back(site.draft.fork);
        }
    }

    /// Adds a site for each token that can be supplied at the one with this index, and tries it with
    /// deletions of up to `size` words. Of the tokens that lead to the same, one is enough.
    #[inline]
    fn extend(
        &mut self,
        sites: &mut Vec<Site<'a>>,
        index: usize,
        size: usize,
        only_punctuation: bool,
    ) {
        sites[index].is_extended = true;
        if !self.can_win(&sites[index].draft, 0, 0) {
            return;
        }
        let mut takings = self.takings(&mut sites[index].draft);
        let repairs = self.repairer.repairs;
        let is_punctuation = |token| {
            repairs
                .literal(token)
                .is_some_and(|text| !cost::is_keyword(text))
        };
        takings
            .retain(|taking| !taking.is_end && (!only_punctuation || is_punctuation(taking.token)));
        if let Some(meant) = self.meant(&sites[index], &takings) {
            self.respell(&sites[index], meant);
        }
        let mut seen = Vec::new();
        for Taking { token, cost, .. } in takings {
            let mut arm = 0;
            while self.can_win(&sites[index].draft, cost, 0)
                && let Some(mut draft) = self.supply(&sites[index].draft, token, arm)
            {
                let has_chosen =
                    draft.repair.tape.choices.len() > sites[index].draft.repair.tape.choices.len();
                draft.supplied_cost += cost;
                let fingerprint = draft.fork.fingerprint();
                if !seen.contains(&fingerprint) {
                    seen.push(fingerprint);
                    let site = Site {
                        draft,
                        is_extended: false,
                        ..sites[index]
                    };
                    let is_spared = only_punctuation && !is_punctuation(site.words[0].id);
                    (0..=if is_spared { 0 } else { size })
                        .for_each(|count| self.delete(&site, count));
                    sites.push(site);
                } else {
                    self.repairer.forks.give_back(draft.fork);
                }
                if !has_chosen {
                    break;
                }
                arm += 1;
            }
        }
    }

    /// The literal that the first word of a site nearly spells.
    #[inline]
    fn meant(&self, site: &Site<'a>, takings: &[Taking]) -> Option<TokenId> {
        let text = self.input.text().get(site.words[0].span())?;
        if site.draft.repair.supplied > 0 || text.len() > LONGEST_WORD {
            return None;
        }
        let names = site.draft.fork.machine.tables.token_names;
        let rivals: Vec<&str> = takings.iter().map(|taking| names[taking.token.0]).collect();
        let is_punctuation = |character: char| !character.is_alphanumeric();
        let name = nearest(
            str::from_utf8(text).ok()?,
            &rivals,
            Lowercase::ASCII,
            is_punctuation,
        )?;
        Some(takings[rivals.iter().position(|rival| *rival == name)?].token)
    }

    /// Tries the literal that was `meant` in the place of a site's first word, which loses nothing.
    #[inline]
    fn respell(&mut self, site: &Site<'a>, meant: TokenId) {
        let mut arm = 0;
        while let Some(mut draft) = self.supply(&site.draft, meant, arm) {
            let tape = &mut draft.repair.tape;
            let has_chosen = tape.choices.len() > site.draft.repair.tape.choices.len();
            if let Some(supplied) = tape.tokens.last_mut() {
                supplied.origin = Origin::Respelt;
            }
            self.prove(&draft, Some(site.words[0].span()), 0);
            self.repairer.forks.give_back(draft.fork);
            if !has_chosen {
                break;
            }
            arm += 1;
        }
    }

    /// Tries a site's draft without the next `count` words.
    #[inline]
    fn delete(&mut self, site: &Site<'a>, count: usize) {
        let words = &site.words[..count];
        // Of the tokens that have been taken, only one may be wrong.
        let is_rash = words
            .get(1)
            .is_some_and(|second| second.start < site.draft.wrong.start);
        if !is_rash && words.iter().all(|word| word.id != TokenId::END) {
            let lost = words.iter().map(|&word| self.cost_of_deleting(word)).sum();
            let span = words.last().map(|last| words[0].start..last.end);
            self.prove(&site.draft, span, lost);
        }
    }

    /// Tries a site's draft without less than a word.
    #[inline]
    fn delete_characters(&mut self, Site { draft, words, .. }: &Site<'a>) {
        // A stray quote makes one word of all that follows, and so may any text without skips. One
        // that has ended a string too soon leaves the rest of that, and then the real quote.
        for (index, word) in words[..2].iter().enumerate() {
            let first = self.input.text().get(word.span()).unwrap_or_default();
            let is_stray = match first {
                [b'"' | b'\'', _, ..] => true,
                [b' ' | b'\t' | b'!'..=b'/' | b':'..=b'@', _, ..] => {
                    *word == draft.wrong && index == 0
                }
                _ => false,
            };
            if is_stray {
                let before = if index == 0 {
                    0
                } else {
                    self.cost_of_deleting(words[0])
                };
                self.prove(
                    draft,
                    Some(words[0].start..word.start + 1),
                    before + cost::LOST_PUNCTUATION,
                );
            }
        }
        // Under `#[skip]`, the wrong token may be right without what was skipped before it.
        let gap = draft.fork.machine.consumed()..words[0].start;
        if self.input.has_gaps() && words[0] == draft.wrong && !gap.is_empty() {
            self.prove(draft, Some(gap), 0);
        }
    }
}
