//! The search for the repair of one mistake.
//!
//! As in CPCT+ (Diekmann and Tratt, "Don't Panic! Better, Fewer, Syntax Errors for LR Parsers"), it
//! tries edits of the tokens, and ranks those after which the machine can read on. Here a repair is
//! one edit, may start before the wrong token, and is paid for in steps. This file says which kinds
//! of edit are tried, and when. Which of them wins is up to [`ranking`](super::ranking).

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use perm_lr_runtime::error::ErrorKind;
use perm_lr_runtime::explain::SyntaxError;
use perm_lr_runtime::format::TokenId;
use perm_lr_runtime::format::lexer::Mode;
use perm_lr_runtime::format::repairs::Repairs;
use perm_lr_runtime::machine::Stop;
use perm_lr_runtime::source::{Decision, Route, Source, Token, UnionStart};

use super::closing::Goal;
use super::cost;
use super::fork::Fork;
use super::input::Words;
use super::layout::{Watcher, indentation};
use super::ranking::{Proof, Ranking};
use super::repairer::Repairer;
use super::tape::{Choice, Origin, Tape, Taped};

/// How many tokens before the wrong one an edit may start, if no indentation points further back.
pub(super) const BACK: usize = 3;

/// A repair after which this many tokens are read is seldom wrong.
pub(super) const FAIR: usize = 10;

/// The part of the budget that one search may take.
const SHARE: isize = 24;

/// With less of a budget, what has mended the latest mistakes is tried first, and taken if it works.
const LOW_BUDGET: isize = 1 << 17;

/// The steps that are given back if it does. That is about what it takes.
const STEPS_PER_HABIT: isize = 20;

/// One edit of the tokens.
#[derive(Clone, Default)]
pub(super) struct Repair {
    /// The tokens on the tape that stay before it.
    pub(super) kept: usize,
    /// What comes after those: any that it reads as another arm, and then those that it supplies.
    pub(super) tape: Tape,
    pub(super) supplied: usize,
    /// It is empty at the end of the token before, if nothing is deleted.
    pub(super) deleted: Range<usize>,
    /// The first tokens that are read after it.
    pub(super) sequel: Vec<Taped>,
    /// Where the duplicate or the omission starts at which the machine then fails, if it does.
    pub(super) next_in_phrase: Option<usize>,
}

impl Repair {
    /// The token that it supplies, if that is all it does and the token is punctuation. Someone
    /// who has left out one of those has often left out more.
    #[inline]
    pub(super) fn habit(&self, repairs: &Repairs<'_>) -> Option<TokenId> {
        let [Taped { token, .. }] = self.supplied() else {
            return None;
        };
        let is_punctuation = repairs
            .literal(token.id)
            .is_some_and(|text| !cost::is_keyword(text));
        (is_punctuation && self.deleted.is_empty()).then_some(token.id)
    }

    #[inline]
    pub(super) fn supplied(&self) -> &[Taped] {
        &self.tape.tokens[self.tape.tokens.len() - self.supplied..]
    }
}

/// An edit that is being made, with a machine that has taken what it has supplied so far.
pub(super) struct Draft<'a> {
    pub(super) repair: Repair,
    pub(super) fork: Box<Fork<'a>>,
    /// The cost of the supplied tokens, and all that has been spent before them.
    pub(super) supplied_cost: usize,
    pub(super) spent: usize,
    /// The word that the machine must get past.
    pub(super) wrong: Token,
    /// Whether it stands at the end of a line.
    pub(super) ends_line: bool,
    /// If it is for a later mistake: the number of the repair that has led there.
    pub(super) follows: Option<usize>,
}

pub(super) struct Search<'s, 'a> {
    pub(super) repairer: &'s mut Repairer<'a>,
    pub(super) input: &'s mut dyn Words,
    /// The wrong word. All tokens of the tape come before it.
    pub(super) wrong: Token,
    /// The budget that must be left, unless there is no repair yet.
    floor: isize,
    pub(super) ranking: Ranking<'a>,
}

impl<'s, 'a> Search<'s, 'a> {
    /// The repair for a refused token, given its `error` if that is known. Unless it `is_new`, an
    /// earlier repair has failed at the same place.
    #[inline]
    pub(super) fn repair(
        repairer: &'s mut Repairer<'a>,
        input: &'s mut dyn Words,
        refused: Token,
        error: Option<&SyntaxError>,
        is_new: bool,
    ) -> Option<Repair> {
        let mut search = Search {
            wrong: input.word_of(refused),
            floor: repairer.budget - repairer.budget / SHARE,
            ranking: Ranking::default(),
            repairer,
            input,
        };
        let in_phrase = error.filter(|error| !matches!(error.kind, ErrorKind::Unexpected { .. }));
        let here = search.draft_after(search.repairer.tape.tokens.len())?;
        search.ranking.misplaced = here.fork.layout.misplaced;
        let is_habit = is_new && search.repairer.budget < LOW_BUDGET && search.repeat_habit(&here);
        if is_habit {
            search.repairer.budget += STEPS_PER_HABIT;
        } else {
            if is_new && search.repairer.budget > 0 {
                search.try_edits(&here, refused.id, in_phrase);
            }
            if !search.has_read(if in_phrase.is_some() { 0 } else { FAIR }) {
                search.pass_over(&here, !is_new);
            }
        }
        search.repairer.forks.give_back(here.fork);
        let mut repair = search.take_best()?;
        let Range { mut start, end } = repair.deleted;
        for taped in repair
            .tape
            .tokens
            .iter_mut()
            .rev()
            .take(repair.supplied)
            .rev()
        {
            (taped.token.start, taped.token.end) = (mem::replace(&mut start, end), end);
        }
        Some(repair)
    }

    /// Tries the edits at and before the wrong token, which the machine has read as `read`.
    #[inline]
    fn try_edits(&mut self, here: &Draft<'a>, read: TokenId, in_phrase: Option<&SyntaxError>) {
        let is_at_end = self.wrong.id == TokenId::END;
        match in_phrase.map(|error| (&error.kind, error.span.start)) {
            Some((ErrorKind::Duplicate { .. }, start)) => self.drop_duplicate(start),
            Some(_) => self.close(here, Goal::Token(read)),
            None if is_at_end => self.close(here, Goal::End),
            None => {}
        }
        self.rank();
        // A phrase may also seem wrong because a bracket is, but not if its own repair reads on.
        let is_in_phrase = in_phrase.is_some() && self.has_read(0);
        let mut sites = Vec::new();
        if !(is_in_phrase && self.has_read(usize::MAX)) {
            sites = self.sites(here);
            self.edit_once(&mut sites, is_in_phrase);
        }
        if in_phrase.is_none() && here.ends_line {
            // The line before may be half typed.
            self.close(here, Goal::Line);
        }
        self.close_lines(here);
        self.rank();
        if !(is_in_phrase || is_at_end && self.has_read(0)) {
            self.edit_more(&mut sites);
        }
        self.give_back(sites);
    }

    /// Supplies a token that has mended one of the latest mistakes, and tells whether that works.
    /// So an input that lacks all its separators needs no search for each.
    #[inline]
    fn repeat_habit(&mut self, here: &Draft<'a>) -> bool {
        for token in self.repairer.habits.into_iter().flatten() {
            if here.fork.machine.acts_on(token.column())
                && let Some(mut draft) = self.supply(here, token, 0)
            {
                draft.supplied_cost = cost::SUPPLIED_PUNCTUATION;
                let works = self.prove(&draft, None, 0) != Proof::Failed;
                self.repairer.forks.give_back(draft.fork);
                if works {
                    return true;
                }
            }
        }
        false
    }

    #[inline]
    pub(super) fn has_steps(&self) -> bool {
        self.repairer.budget > self.floor
    }

    /// A draft that changes nothing yet, after the first `kept` tokens of the tape.
    #[inline]
    pub(super) fn draft_after(&mut self, kept: usize) -> Option<Draft<'a>> {
        let fork = self.repairer.fork_after(kept)?;
        Some(self.draft(fork, kept, self.wrong))
    }

    #[inline]
    pub(super) fn draft(&self, fork: Box<Fork<'a>>, kept: usize, wrong: Token) -> Draft<'a> {
        let next = (self.repairer.tape.tokens.get(kept)).map_or(wrong, |taped| taped.token);
        let deleted = fork.machine.consumed()..fork.machine.consumed();
        Draft {
            repair: Repair {
                kept,
                deleted,
                ..Repair::default()
            },
            fork,
            supplied_cost: 0,
            spent: 0,
            wrong,
            ends_line: indentation(self.repairer.text, next.start).is_some(),
            follows: None,
        }
    }

    #[inline]
    pub(super) fn copy(&mut self, draft: &Draft<'a>) -> Draft<'a> {
        let (repair, fork) = (draft.repair.clone(), self.repairer.copy(&draft.fork));
        Draft {
            repair,
            fork,
            ..*draft
        }
    }

    /// A copy of a draft that has [taken](Self::take) one more token, if it can.
    #[inline]
    pub(super) fn supply(
        &mut self,
        draft: &Draft<'a>,
        token: TokenId,
        arm: usize,
    ) -> Option<Draft<'a>> {
        let mut longer = self.copy(draft);
        if self.take(&mut longer, token, arm) {
            return Some(longer);
        }
        self.repairer.forks.give_back(longer.fork);
        None
    }

    /// Gives a draft's machine a token that the input lacks, and tells whether it has taken that.
    /// If the token starts a union's phrase, `arm` counts among the arms that can start with it.
    #[inline]
    pub(super) fn take(&mut self, draft: &mut Draft<'a>, token: TokenId, arm: usize) -> bool {
        let (Fork { machine, layout }, tape) = (&mut *draft.fork, &mut draft.repair.tape);
        let token = Some(Token::empty(token, machine.consumed()));
        draft.repair.supplied += 1;
        self.repairer.budget -= 1;
        let watcher = &mut Watcher {
            layout,
            text: &[],
            repairs: &self.repairer.repairs,
            mistake: usize::MAX,
        };
        matches!(
            machine.run_dry(&mut Supply { token, tape, arm }, Some(watcher)),
            Stop::Waiting
        )
    }
}

/// A source of one supplied token, which puts that on a tape.
struct Supply<'a> {
    token: Option<Token>,
    tape: &'a mut Tape,
    /// Which of the arms that can start with the token it takes, at the first union.
    arm: usize,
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
        let marker = union.fitting_markers().nth(mem::take(&mut self.arm));
        marker.map_or(Route::Pause, Route::Arm)
    }

    #[inline]
    fn decided(&mut self, decision: Decision) {
        let index = self.tape.tokens.len();
        self.tape.choices.push(Choice { index, decision });
    }
}
