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

use super::closing::Taking;
use super::input::Words;
use super::ranking::Best;
use super::reading::Reading;
use super::tape::{Origin, Tape, Token};
use crate::error::ErrorKind;
use crate::explain::SyntaxError;
use crate::format::moves::Role;
use crate::machine::{Halt, Machine};
use crate::source::{END, Lexeme};

/// How many tokens before the wrong one a repair may start.
pub(super) const BACK: usize = 3;

/// The tokens that a repair must let the machine read, after itself and from the wrong one on.
pub(super) const PROOF: usize = 3;

/// The most tokens that one repair inserts or deletes.
pub(super) const LARGEST: usize = 3;

/// A repair that reads this many tokens is seldom wrong.
pub(super) const FAIR: usize = 10;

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
    pub(super) inserted: usize,
    /// The index of the first word that it would delete.
    pub(super) first: usize,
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

pub(super) struct Search<'s, 'a> {
    pub(super) reading: &'s mut Reading<'a>,
    pub(super) input: &'s mut dyn Words,
    /// The wrong word, and how many tokens come before it.
    pub(super) refused: Lexeme,
    pub(super) count: usize,
    /// Whether the error is a duplicate or an omission.
    is_in_phrase: bool,
    /// Whether only punctuation may be put in or deleted.
    pub(super) spares_words: bool,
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
    pub(super) ranked: BTreeSet<u64>,
    pub(super) best: Option<Best>,
    /// What the latest machine has read.
    pub(super) read: Tape,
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
                None => self.edit(LARGEST)?,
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
    pub(super) fn has_read(&self, tokens: usize) -> bool {
        (self.best.as_ref())
            .is_some_and(|it| it.tokens >= tokens || it.repair.next_in_phrase.is_some())
    }

    pub(super) fn has_steps(&self) -> bool {
        self.reading.steps > self.floor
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

    pub(super) fn cost(&self, taking: &Taking) -> usize {
        match (self.reading.repairs.literals[taking.token], taking.role) {
            ("", _) => cost::PATTERN,
            (_, role) if role > Role::Plain && self.is_punctuation(taking.token) => {
                cost::PUNCTUATION
            }
            _ => cost::LITERAL,
        }
    }

    pub(super) fn is_punctuation(&self, token: usize) -> bool {
        let text = self.reading.repairs.literals.get(token);
        text.is_some_and(|it| !it.is_empty() && !it.contains(char::is_alphanumeric))
    }

    /// The token or word with this index, as if all before it were on the tape.
    pub(super) fn word(&mut self, index: usize) -> Lexeme {
        while self.words.len() <= index - self.reading.followed {
            let from = self.words[self.words.len() - 1].end;
            self.words.push(self.input.word(from));
        }
        self.words[index - self.reading.followed]
    }
}
