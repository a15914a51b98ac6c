//! The search for the smallest repair that lets the machine read furthest.
//!
//! As in CPCT+ (Diekmann and Tratt, "Don't Panic! Better, Fewer, Syntax Errors for LR Parsers"), a
//! repair must let three tokens be read, and those that do are ranked by how far they then get.
//! Here a repair is one edit, may start before the wrong token, and is paid for in steps.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use perm_lr_runtime::error::ErrorKind;
use perm_lr_runtime::explain::SyntaxError;
use perm_lr_runtime::format::TokenId;
use perm_lr_runtime::format::lexer::Mode;
use perm_lr_runtime::format::moves::Role;
use perm_lr_runtime::machine::{Machine, Stop};
use perm_lr_runtime::source::{Decision, Route, Source, Token, UnionStart};

use super::closing::Taking;
use super::input::Words;
use super::ranking::Best;
use super::repairer::{Repairer, steps_to_copy};
use super::tape::{Choice, Origin, Tape, Taped};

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
    pub(super) sequel: Vec<Taped>,
    /// Where the duplicate or the omission starts at which the machine then fails, if it does.
    pub(super) next_in_phrase: Option<usize>,
}

/// A repair, with a machine that has taken it.
pub(super) struct Attempt<'a> {
    pub(super) repair: Repair,
    pub(super) machine: Box<Machine<'a>>,
}

pub(super) struct Search<'s, 'a> {
    pub(super) repairer: &'s mut Repairer<'a>,
    pub(super) input: &'s mut dyn Words,
    /// The wrong word, and how many tokens come before it.
    pub(super) refused: Token,
    pub(super) count: usize,
    /// Whether the error is a duplicate or an omission.
    is_in_phrase: bool,
    /// Whether only punctuation may be put in or deleted.
    pub(super) spares_words: bool,
    /// The token that the machine has read there, which may be shorter or none.
    pub(super) token: TokenId,
    /// From the follower's place on: the tokens of the tape, and then the words of the input.
    words: Vec<Token>,
    /// The steps that must be left, unless there is no repair yet.
    floor: isize,
    /// No deletion goes past this. A larger repair may not win by swallowing the next mistake.
    pub(super) limit: usize,
    /// The attempts that have been proved and not ranked, and the fingerprints of all proved.
    pub(super) proved: Vec<(Attempt<'a>, bool)>,
    pub(super) ranked: Vec<u64>,
    pub(super) best: Option<Best>,
    /// What the latest machine has read.
    pub(super) read: Tape,
    /// Whether it has stopped at the horizon or the end, and so has no more to read.
    pub(super) has_finished: bool,
}

impl<'s, 'a> Search<'s, 'a> {
    #[inline]
    pub(super) fn new(
        repairer: &'s mut Repairer<'a>,
        input: &'s mut dyn Words,
        refused: Token,
        error: Option<&SyntaxError>,
    ) -> Option<Self> {
        let (tape, start) = (
            &repairer.tape,
            error.map_or(refused.start, |it| it.span.start),
        );
        let (count, wrong) = (tape.tokens.len(), tape.count_before(start));
        // One token more, to see whether a fix would join it.
        if !repairer.approach(wrong.saturating_sub(BACK + 1)) {
            return None;
        }
        let taken = repairer.tape.tokens[repairer.follower.taken..].iter();
        let (token, refused) = (refused.id, input.word_of(refused));
        Some(Search {
            words: taken.map(|it| it.token).chain([refused]).collect(),
            floor: repairer.budget - repairer.budget / SHARE,
            is_in_phrase: error.is_some_and(|it| !matches!(it.kind, ErrorKind::Unexpected { .. })),
            repairer,
            input,
            refused,
            count,
            token,
            spares_words: false,
            limit: NOWHERE,
            proved: Vec::new(),
            ranked: Vec::new(),
            best: None,
            read: Tape::default(),
            has_finished: false,
        })
    }

    /// The repair for `error`. Unless that `is_new`, an earlier one has failed at the same place.
    #[inline]
    pub(super) fn run(mut self, error: Option<&SyntaxError>, is_new: bool) -> Option<Repair> {
        if is_new && self.repairer.budget > 0 {
            match error.map(|it| (&it.kind, it.span.start)) {
                Some((ErrorKind::Duplicate { .. }, start)) => self.drop_duplicate(start),
                _ if self.is_in_phrase || self.refused.id == TokenId::END => self.close(),
                _ => None,
            };
            if self.refused.id == TokenId::END && !self.is_in_phrase {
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
        for Taped { token, .. } in &mut tape.tokens[first..] {
            (token.start, token.end) = (mem::replace(&mut start, deleted.end), deleted.end);
        }
        self.best.map(|best| best.repair)
    }

    /// Whether the best repair reads so many tokens, or else up to a mistake that is surely another.
    #[inline]
    pub(super) fn has_read(&self, tokens: usize) -> bool {
        (self.best.as_ref())
            .is_some_and(|it| it.tokens >= tokens || it.repair.next_in_phrase.is_some())
    }

    #[inline]
    pub(super) fn has_steps(&self) -> bool {
        self.repairer.budget > self.floor
    }

    /// A repair that changes nothing yet, after the first `kept` tokens.
    #[inline]
    pub(super) fn before(&mut self, kept: usize) -> Option<Attempt<'a>> {
        let mut machine = self.repairer.forks.of(&self.repairer.follower.machine);
        let indices = self.repairer.follower.taken..kept;
        self.repairer.budget -= steps_to_copy(&machine) + indices.len() as isize;
        if !self.repairer.tape.play(&mut machine, indices) {
            return None;
        }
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

    #[inline]
    pub(super) fn copy(&mut self, machine: &Machine<'a>) -> Box<Machine<'a>> {
        self.repairer.budget -= steps_to_copy(machine);
        self.repairer.forks.of(machine)
    }

    #[inline]
    pub(super) fn branch(&mut self, attempt: &Attempt<'a>) -> Attempt<'a> {
        let (repair, machine) = (attempt.repair.clone(), self.copy(&attempt.machine));
        Attempt { repair, machine }
    }

    /// Lets the machine of a repair take a token that the input lacks. If that starts a union's
    /// phrase, it goes into the `choice`th arm that has it. Tells whether it has come to that.
    #[inline]
    pub(super) fn insert(
        &mut self,
        attempt: &mut Attempt<'a>,
        token: TokenId,
        choice: usize,
    ) -> Option<bool> {
        let Attempt { repair, machine } = attempt;
        let token = Token::empty(token, machine.consumed());
        let choices = repair.tape.choices.len();
        let mut supply = Supply {
            token: Some(token),
            tape: &mut repair.tape,
            choice,
        };
        let is_taken = matches!(machine.run_dry(&mut supply, None), Stop::Waiting);
        repair.inserted += 1;
        self.repairer.budget -= 1;
        is_taken.then_some(repair.tape.choices.len() > choices)
    }

    #[inline]
    pub(super) fn cost(&self, taking: &Taking) -> usize {
        match (self.repairer.repairs.literals[taking.token.0], taking.role) {
            ("", _) => cost::PATTERN,
            (_, role) if role >= Role::Separator && self.is_punctuation(taking.token) => {
                cost::PUNCTUATION
            }
            _ => cost::LITERAL,
        }
    }

    #[inline]
    pub(super) fn is_punctuation(&self, token: TokenId) -> bool {
        let text = self.repairer.repairs.literal(token);
        text.is_some_and(|it| !it.contains(char::is_alphanumeric))
    }

    /// The token or word with this index, as if all before it were on the tape.
    #[inline]
    pub(super) fn word(&mut self, index: usize) -> Token {
        while self.words.len() <= index - self.repairer.follower.taken {
            let from = self.words[self.words.len() - 1].end;
            self.words.push(self.input.word(from));
        }
        self.words[index - self.repairer.follower.taken]
    }
}

/// A source of one supplied token, which puts that on a tape.
struct Supply<'a> {
    token: Option<Token>,
    tape: &'a mut Tape,
    /// Which of the arms that can start with the token it takes, at the first union.
    choice: usize,
}

impl Source for Supply<'_> {
    #[inline]
    fn next(&mut self, _: Mode, _: usize, _: usize) -> Option<Token> {
        self.token
    }

    #[inline]
    fn advance(&mut self) {
        let origin = Origin::Supplied;
        (self.tape.tokens).extend(self.token.take().map(|token| Taped { token, origin }));
    }

    #[inline]
    fn route(&mut self, union: UnionStart<'_>) -> Route {
        let marker = union.fitting_markers().nth(mem::take(&mut self.choice));
        marker.map_or(Route::Pause, Route::Arm)
    }

    #[inline]
    fn decided(&mut self, decision: Decision) {
        let index = self.tape.tokens.len();
        self.tape.choices.push(Choice { index, decision });
    }
}
