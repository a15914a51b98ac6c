//! The search for the smallest repair that lets the machine read furthest.
//!
//! As in CPCT+ (Diekmann and Tratt, "Don't Panic! Better, Fewer, Syntax Errors for LR Parsers"), a
//! repair must let three tokens be read, and those that do are ranked by how far they then get.
//! Here a repair is one edit, may start before the wrong token, and is paid for in steps.

use alloc::boxed::Box;
use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use super::closing::{Taking, takings};
use super::input::Words;
use super::reading::Reading;
use super::tape::{Origin, Reader, Tape, Token};
use crate::error::ErrorKind;
use crate::error::suggest::{Lowercase, nearest};
use crate::explain::SyntaxError;
use crate::format::moves::Role;
use crate::format::rows::FIRST_TOKEN;
use crate::machine::{Halt, Machine};
use crate::source::{END, Lexeme};

/// How many tokens before the wrong one a repair may start.
pub(super) const BACK: usize = 3;

/// The tokens that a repair must let the machine read, after itself and from the wrong one on.
pub(super) const PROOF: usize = 3;

/// For each size of a repair from 1 on: how many tokens it must read for no larger one to be tried.
const ENOUGH: [usize; 3] = [4 * FAIR, FAIR, FAIR];

/// A repair that reads this many tokens is seldom wrong.
const FAIR: usize = 10;

/// The most tokens by which repairs are ranked. The end of a wrongly opened bracket can be far.
const HORIZON: usize = 1000;

/// The part of all steps that are left which one search may take.
const SHARE: isize = 24;

/// The stack entries that can be copied in the time of a step.
const ENTRIES_PER_STEP: usize = 16;

/// In the place of the offset at which a machine fails: it does not.
pub(super) const NOWHERE: usize = usize::MAX;

/// What tells repairs apart that are of one size and read equally far. The cheapest keeps the most
/// of the input, and makes up the least.
pub(super) mod cost {
    /// A literal that goes on with what has been opened, or that separates.
    pub const PUNCTUATION: usize = 4;
    pub const DELETION: usize = 6;
    /// A token with a value, which breaks its arm.
    pub const PATTERN: usize = 9;
    /// A keyword or an operator, which would be a guess at what was meant.
    pub const LITERAL: usize = 10;
    /// A deletion that an insertion takes the place of.
    pub const REPLACEMENT: usize = 4;
    /// Each token before the wrong one.
    pub const BACK: usize = 1;
}

/// One edit of the tokens.
#[derive(Clone)]
pub(super) struct Repair {
    /// The tokens on the tape that stay before it.
    pub(super) kept: usize,
    /// What comes after those: any that it reads as another arm, and then those that it puts in.
    pub(super) tape: Tape,
    inserted: usize,
    /// The index of the first word that it would delete.
    first: usize,
    /// It is empty at the end of the token before, if nothing is deleted.
    pub(super) deleted: Range<usize>,
    pub(super) cost: usize,
    /// The first tokens that are read after it.
    pub(super) sequel: Vec<Token>,
    /// Where the duplicate or the omission starts at which the machine then fails, if it does.
    pub(super) next_in_phrase: Option<usize>,
}

/// A repair, with a machine that has taken it.
pub(super) struct Attempt<'a> {
    pub(super) repair: Repair,
    pub(super) machine: Box<Machine<'a>>,
}

/// The best repair so far.
pub(super) struct Best {
    repair: Repair,
    /// The offset at which the machine then fails, and the tokens on the way.
    pub(super) reach: usize,
    tokens: usize,
    /// The start of the last but one of those.
    margin: usize,
}

pub(super) struct Search<'s, 'a> {
    pub(super) reading: &'s mut Reading<'a>,
    pub(super) input: &'s mut dyn Words,
    /// The wrong word, and how many tokens come before it.
    pub(super) refused: Lexeme,
    pub(super) count: usize,
    /// Whether the error is a duplicate or an omission.
    is_in_phrase: bool,
    /// Whether only punctuation may be put in or deleted.
    spares_words: bool,
    /// The token that the machine has read there, which may be shorter or none.
    pub(super) token: usize,
    /// From the follower's place on: the tokens of the tape, and then the words of the input.
    words: Vec<Lexeme>,
    /// The steps that must be left, unless there is no repair yet.
    floor: isize,
    /// No deletion goes past this. A larger repair may not win by swallowing the next mistake.
    pub(super) limit: usize,
    /// The attempts that have been proved and not ranked, and the fingerprints of all proved.
    pub(super) proved: Vec<Attempt<'a>>,
    ranked: BTreeSet<u64>,
    pub(super) best: Option<Best>,
    /// What the latest machine has read.
    read: Tape,
}

impl<'s, 'a> Search<'s, 'a> {
    pub(super) fn new(
        reading: &'s mut Reading<'a>,
        input: &'s mut dyn Words,
        refused: Lexeme,
        error: Option<&SyntaxError>,
    ) -> Option<Self> {
        let (tape, start) = (
            &reading.tape,
            error.map_or(refused.start, |it| it.span.start),
        );
        let (count, wrong) = (
            tape.tokens.len(),
            tape.tokens.partition_point(|it| it.start < start),
        );
        // One token more, to see whether a fix would join it.
        reading.approach(wrong.saturating_sub(BACK + 1))?;
        let taken = reading.tape.tokens[reading.followed..].iter();
        let (token, refused) = (refused.token, input.word_of(refused));
        Some(Search {
            words: taken.map(|it| it.lexeme()).chain([refused]).collect(),
            floor: reading.steps - reading.steps / SHARE,
            is_in_phrase: error.is_some_and(|it| !matches!(it.kind, ErrorKind::Unexpected { .. })),
            reading,
            input,
            refused,
            count,
            token,
            spares_words: false,
            limit: NOWHERE,
            proved: Vec::new(),
            ranked: BTreeSet::new(),
            best: None,
            read: Tape::default(),
        })
    }

    /// The repair for `error`. Unless that `is_new`, an earlier one has failed at the same place.
    pub(super) fn run(mut self, error: Option<&SyntaxError>, is_new: bool) -> Option<Repair> {
        if is_new && self.reading.steps > 0 {
            match error.map(|it| (&it.kind, it.span.start)) {
                Some((ErrorKind::Duplicate { .. }, start)) => self.drop_duplicate(start),
                _ if self.is_in_phrase || self.refused.token == END => self.close(),
                _ => None,
            };
            if self.refused.token == END && !self.is_in_phrase {
                // To delete a last separator may be less than to make up what would follow it.
                self.edit(1)?;
            }
            self.rank();
            match &self.best {
                None => self.edit(ENOUGH.len())?,
                // A phrase may also seem wrong because a bracket is.
                Some(best) if best.reach != NOWHERE && best.repair.next_in_phrase.is_none() => {
                    self.spares_words = true;
                    self.edit(1)?;
                }
                Some(_) => {}
            }
        }
        if !self.has_read(FAIR * usize::from(!self.is_in_phrase)) {
            self.pass_over(!is_new)?;
        }
        let Repair {
            tape,
            inserted,
            deleted,
            ..
        } = &mut self.best.as_mut()?.repair;
        let (first, mut start) = (tape.tokens.len() - *inserted, deleted.start);
        for token in &mut tape.tokens[first..] {
            (token.start, token.end) = (mem::replace(&mut start, deleted.end), deleted.end);
        }
        self.best.map(|best| best.repair)
    }

    /// Whether the best repair reads so many tokens, or else up to a mistake that is surely another.
    fn has_read(&self, tokens: usize) -> bool {
        (self.best.as_ref())
            .is_some_and(|it| it.tokens >= tokens || it.repair.next_in_phrase.is_some())
    }

    pub(super) fn has_steps(&self) -> bool {
        self.reading.steps > self.floor
    }

    /// Tries all repairs of up to `largest` tokens, the smallest first.
    fn edit(&mut self, largest: usize) -> Option<()> {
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

    /// A repair that changes nothing yet, after the first `kept` tokens.
    pub(super) fn before(&mut self, kept: usize) -> Option<Attempt<'a>> {
        let (mut machine, range) = (
            Reading::copy(&mut self.reading.spare, &self.reading.follower),
            self.reading.followed..kept,
        );
        self.reading.steps -= (1 + machine.height() / ENTRIES_PER_STEP + range.len()) as isize;
        matches!(
            self.reading.tape.play_dry(&mut machine, range),
            Halt::Paused
        )
        .then_some(())?;
        let repair = Repair {
            kept,
            tape: Tape::default(),
            inserted: 0,
            first: kept,
            deleted: machine.consumed()..machine.consumed(),
            cost: (self.count - kept) * cost::BACK,
            sequel: Vec::new(),
            next_in_phrase: None,
        };
        Some(Attempt { repair, machine })
    }

    pub(super) fn copy(&mut self, machine: &Machine<'a>) -> Box<Machine<'a>> {
        self.reading.steps -= (1 + machine.height() / ENTRIES_PER_STEP) as isize;
        Reading::copy(&mut self.reading.spare, machine)
    }

    pub(super) fn branch(&mut self, attempt: &Attempt<'a>) -> Attempt<'a> {
        let (repair, machine) = (attempt.repair.clone(), self.copy(&attempt.machine));
        Attempt { repair, machine }
    }

    /// Lets the machine of a repair take a token that the input lacks. If that starts a union's
    /// phrase, it goes into the `choice`th arm that has it. Tells whether it has come to that.
    pub(super) fn insert(
        &mut self,
        attempt: &mut Attempt<'a>,
        token: usize,
        choice: usize,
    ) -> Option<bool> {
        let (Attempt { repair, machine }, mut has_chosen) = (attempt, false);
        let (index, lexeme) = (
            repair.tape.tokens.len(),
            Lexeme::empty(token, machine.consumed()),
        );
        repair
            .tape
            .tokens
            .push(Token::new(lexeme, Origin::Supplied));
        repair.inserted += 1;
        self.reading.steps -= 1;
        loop {
            let probe = match repair.tape.play_dry(machine, index..index + 1) {
                Halt::Paused => return Some(has_chosen),
                Halt::Probe(probe, _) => probe,
                _ => return None,
            };
            let skipped = choice * usize::from(!mem::replace(&mut has_chosen, true));
            let marker = machine.markers_with(probe, token).nth(skipped)?;
            machine.enter_marked(probe, lexeme, marker).then_some(())?;
            repair.tape.arms.push((index, marker));
        }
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

    pub(super) fn cost(&self, taking: &Taking) -> usize {
        match (self.reading.repairs.literals[taking.token], taking.role) {
            ("", _) => cost::PATTERN,
            (_, role) if role > Role::Plain && self.is_punctuation(taking.token) => {
                cost::PUNCTUATION
            }
            _ => cost::LITERAL,
        }
    }

    fn is_punctuation(&self, token: usize) -> bool {
        let text = self.reading.repairs.literals.get(token);
        text.is_some_and(|it| !it.is_empty() && !it.contains(char::is_alphanumeric))
    }

    /// Whether it makes a keyword of a token that was taken, or a pattern's match of a literal.
    /// That can change what all the rest means, and so hide the mistakes there.
    fn recasts(&self, repair: &Repair) -> bool {
        let text = |it: &Token| self.reading.repairs.literals[it.number as usize];
        let is_keyword =
            |it: &Token| it.origin == Origin::Supplied && text(it).contains(char::is_alphanumeric);
        let taken = &self.reading.tape.tokens[repair.first..];
        let was_literal = |new: &Token| {
            taken
                .iter()
                .any(|old| old.start == new.start && !text(old).is_empty())
        };
        !taken.is_empty() && !repair.deleted.is_empty() && repair.tape.tokens.iter().any(is_keyword)
            || repair
                .sequel
                .iter()
                .any(|it| text(it).is_empty() && was_literal(it))
    }

    /// The literal that the first word of a repair nearly spells.
    fn meant(&mut self, repair: &Repair, takings: &[Taking]) -> Option<usize> {
        (repair.inserted == 0).then_some(())?;
        let (names, word) = (
            self.reading.follower.tables.token_names,
            self.word(repair.first),
        );
        let text = self.input.text(word);
        let text = str::from_utf8(text.get(..text.len().min(1 << 7))?).ok()?;
        let rivals: Vec<&str> = takings.iter().map(|it| names[it.token]).collect();
        let name = nearest(text, &rivals, Lowercase::ASCII, |c| !c.is_alphanumeric())?;
        Some(takings[rivals.iter().position(|it| *it == name)?].token)
    }

    /// The token or word with this index, as if all before it were on the tape.
    pub(super) fn word(&mut self, index: usize) -> Lexeme {
        while self.words.len() <= index - self.reading.followed {
            let from = self.words[self.words.len() - 1].end;
            self.words.push(self.input.word(from));
        }
        self.words[index - self.reading.followed]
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

    /// Keeps a repair for ranking, if the machine then reads a token that ends past `until`.
    pub(super) fn prove(
        &mut self,
        prefix: &Attempt<'a>,
        deleted: Range<usize>,
        cost: usize,
        until: usize,
    ) -> bool {
        // Most fail at once, which takes no copy to see.
        let first = self.input.scan(prefix.machine.mode(), deleted.end);
        self.reading.steps -= 1;
        if !prefix.machine.acts_on(FIRST_TOKEN + first.token) && !self.input.is_cursor(first) {
            return false;
        }
        let mut machine = self.copy(&prefix.machine);
        machine.pass_to(deleted.end);
        if self.read(&mut machine, until).is_some() {
            self.reading.spare.push(machine);
            return false;
        }
        self.keep(prefix.repair.clone(), machine, deleted, cost);
        true
    }

    /// Keeps a repair for ranking, whose machine has just [read](Self::read) on.
    pub(super) fn keep(
        &mut self,
        mut repair: Repair,
        machine: Box<Machine<'a>>,
        deleted: Range<usize>,
        cost: usize,
    ) {
        let first = repair.tape.tokens.len() - repair.inserted;
        if let Some(token) = repair
            .tape
            .tokens
            .get_mut(first)
            .filter(|_| deleted.is_empty())
        {
            token.origin = Origin::Supplied;
        }
        (repair.deleted, repair.cost, repair.sequel) = (deleted, cost, self.read.tokens.clone());
        repair.cost += usize::from(self.recasts(&repair)) * cost::LITERAL;
        self.proved.push(Attempt { repair, machine });
    }

    /// Reads on, at most to the horizon. Gives the token at which the machine fails, if it does.
    pub(super) fn read(&mut self, machine: &mut Machine<'a>, until: usize) -> Option<Lexeme> {
        let mut reader = Reader::new(self.input);
        (reader.until, reader.fuel) = (until, HORIZON);
        self.read.splice(0, &Tape::default());
        let halt = self.read.record(machine, &mut reader);
        self.reading.steps -= (HORIZON - reader.fuel) as isize;
        match halt {
            Halt::Refused(token) if reader.fuel > 0 && !reader.input.is_cursor(token) => {
                Some(token)
            }
            // That is no fault of the repair's, unless it comes at once.
            Halt::TooDeep(span) if self.read.tokens.is_empty() => {
                Some(Lexeme::empty(END, span.end))
            }
            _ => None,
        }
    }

    /// Lets each proved repair read on, the cheapest first. A later one must get further to win.
    pub(super) fn rank(&mut self) {
        let mut proved = mem::take(&mut self.proved);
        proved.sort_by_key(|it| it.repair.cost);
        for Attempt {
            mut repair,
            mut machine,
        } in proved
        {
            let to_beat = self.best.as_ref().map(|it| it.reach);
            let is_needless = self.recasts(&repair) && self.has_read(FAIR);
            if to_beat == Some(NOWHERE) || is_needless || !self.ranked.insert(machine.fingerprint())
            {
                self.reading.spare.push(machine);
                continue;
            }
            // The machine may have ended, or stand within a token's reductions.
            machine.take_back();
            // With no steps left, the cheapest repair is taken as it is.
            let refused = (self.reading.steps > 0)
                .then(|| self.read(&mut machine, NOWHERE))
                .flatten();
            let reach = refused.map_or(NOWHERE, |it| it.start);
            // To open a string that takes the mistake as its text, and is never closed, mends nothing.
            let hides = |it: &Token| it.start <= self.refused.start && it.end > self.refused.end;
            let is_in_vain = refused.is_some()
                && self.input.has_gaps()
                && repair.inserted > 0
                && repair.sequel.len() + self.read.tokens.len() < PROOF
                && repair.sequel.iter().any(hides);
            if to_beat < Some(reach) && !is_in_vain {
                let mut read = repair.sequel.iter().chain(&self.read.tokens);
                let tokens =
                    refused.map_or(HORIZON, |_| repair.sequel.len() + self.read.tokens.len());
                let margin = read.nth_back(1).map_or(0, |it| it.start);
                let error =
                    refused.and_then(|it| self.reading.phrase_error(&mut machine, it, self.input));
                repair.next_in_phrase = error.map(|it| it.span.start);
                self.best = Some(Best {
                    repair,
                    reach,
                    tokens,
                    margin,
                });
            }
            self.reading.spare.push(machine);
        }
    }
}
