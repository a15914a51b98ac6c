//! Repairs that end what is open: for an omission, at the end of the input, before a misplaced
//! line, and after text that no small edit gets past.
//!
//! The tables tell for each state which tokens lead to the end of its arms soonest. Following
//! those gives a *way* to the end of a sentence, and input is passed over until some place on that
//! way can take it (Johannes Röhrich, "Methods for the Automatic Construction of Error Correcting
//! Parsers"). So every repair is an edit of the tokens, and the stack is never cut.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use perm_lr_runtime::format::moves::{Move, Role, State};
use perm_lr_runtime::format::repairs::WRONG_WAY;
use perm_lr_runtime::format::{TokenClass, TokenId};
use perm_lr_runtime::machine::{Observer, Symbol, View};
use perm_lr_runtime::source::Token;

use super::cost::{self, Supplying};
use super::layout::indentation;
use super::ranking::{PROOF, Proof};
use super::search::{BACK, Draft, Search};

/// The most tokens that are supplied to go on before the end of the input.
const LONGEST: usize = 48;

/// The most places on the way that are tried for one word, the nearest first.
const PLACES: usize = 4;

/// How many more words are passed over in search of a better place, once one has been found.
const RIVALS: usize = 16;

/// The most misplaced lines before which a block is closed on trial, the latest first.
const SUSPECTS: usize = 12;

/// The steps for the way to the end of the input, besides those for what is open there. Precedence
/// can leave no such way.
const LAST_STEPS: isize = 1 << 16;

/// How often a token that the tables advise is taken in vain, before a less likely one is. The
/// advice is for a state alone, so precedence or a phrase can make it lead round in a circle.
const RETRIES: usize = 8;

/// How many stack entries a trial passes in the time of one step.
const ENTRIES_PER_STEP: usize = 8;

/// How many tokens it may take to end what one stack entry has begun.
const TOKENS_PER_ENTRY: usize = 8;

/// How a machine would take a token.
#[derive(Clone, Copy)]
pub(super) struct Taking {
    pub(super) token: TokenId,
    /// Whether it is the end of the input, which nothing can supply.
    pub(super) is_end: bool,
    pub(super) role: Role,
    /// What it costs to supply it.
    pub(super) cost: usize,
    /// The state and the height after the reductions that it causes. The height is 0 if the token
    /// ends the sentence.
    state: State,
    height: usize,
}

impl Observer for Taking {
    #[inline]
    fn allows(&mut self, view: View<'_>, entry: Move, symbol: Symbol) -> bool {
        if symbol.column == self.token.column() {
            (self.role, self.state, self.height) = (entry.role(), view.state, view.height());
        }
        true
    }
}

/// A way to the end of a sentence, as far as it has been followed.
struct Way<'a> {
    draft: Draft<'a>,
    /// The tokens that can come next.
    next: Vec<Taking>,
    /// The tokens that it has taken since the stack was at its `lowest`, each with its state.
    taken: Vec<(TokenId, State)>,
    lowest: usize,
}

/// What is to come after a part of the way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// The end of the input.
    End,
    /// The token that has ended a phrase too soon. It must not become the value of what that lacks.
    Token(TokenId),
    /// The next line, however its first word is then read.
    Line,
}

/// Words that are being passed over.
struct Passed {
    /// Their span, unless there are none yet, and the cost of deleting them.
    span: Option<Range<usize>>,
    lost: usize,
    next: Token,
}

impl<'a> Search<'_, 'a> {
    /// Each token that a draft's machine can take next, the cheapest first.
    #[inline]
    pub(super) fn takings(&mut self, draft: &mut Draft<'a>) -> Vec<Taking> {
        let (machine, repairs) = (&mut draft.fork.machine, &self.repairer.repairs);
        let (tables, mut takings) = (machine.tables, Vec::<Taking>::new());
        let has_broken = (draft.repair.supplied().iter().rev().take(LONGEST))
            .any(|taped| repairs.literal(taped.token.id).is_none());
        self.repairer.budget -= tables.token_names.len().div_ceil(2 * ENTRIES_PER_STEP) as isize;
        for token in tables.tokens() {
            let mut taking = Taking {
                token,
                is_end: tables.class(token) == TokenClass::End,
                role: Role::Plain,
                cost: 0,
                state: State::default(),
                height: 0,
            };
            self.repairer.budget -= isize::from(machine.acts_on(token.column()));
            if machine.try_token(Token::empty(token, machine.consumed()), Some(&mut taking)) {
                takings.push(taking);
            }
        }
        // After a rule, as in `Key ":" Value`, punctuation has no role. It still continues the arm
        // if it leads to the end of that, and no value could come in its place.
        let leads_on = |taking: &Taking| {
            (repairs.distance(taking.state, taking.token))
                .is_some_and(|distance| distance < WRONG_WAY)
        };
        let wants_value = (takings.iter()).any(|taking| {
            !taking.is_end && repairs.literal(taking.token).is_none() && leads_on(taking)
        });
        for taking in &mut takings {
            taking.role = repairs.role(taking.token, taking.role);
            let literal = repairs.literal(taking.token);
            let is_punctuation = literal.is_some_and(|text| !cost::is_keyword(text));
            let continues =
                taking.role != Role::Plain || is_punctuation && !wants_value && leads_on(taking);
            let supplying = Supplying {
                continues,
                ends_line: draft.ends_line,
                has_broken,
            };
            taking.cost = cost::of_supplying(literal, supplying);
        }
        takings.sort_by_key(|taking| taking.cost);
        takings
    }

    #[inline]
    fn way(&mut self, start: &Draft<'a>) -> Way<'a> {
        let mut draft = self.copy(start);
        Way {
            next: self.takings(&mut draft),
            draft,
            taken: Vec::new(),
            lowest: usize::MAX,
        }
    }

    /// Takes one more token and tells whether it has. There is none once the sentence can end.
    #[inline]
    fn follow(&mut self, way: &mut Way<'a>) -> bool {
        let rank = |taking: &&Taking| {
            let Taking {
                token,
                state,
                height,
                cost,
                ..
            } = **taking;
            let distance = self.repairer.repairs.distance(state, token);
            let detour =
                distance.map_or(2, |distance| usize::from(distance >= WRONG_WAY)) * RETRIES;
            let repeats = way
                .taken
                .iter()
                .filter(|&&taken| taken == (token, state))
                .count();
            (repeats + detour, height, distance, cost)
        };
        let can_end = way.next.iter().any(|next| next.is_end && next.height == 0);
        let best = way.next.iter().filter(|next| !next.is_end).min_by_key(rank);
        let Some(&Taking {
            token,
            state,
            height,
            cost,
            ..
        }) = best.filter(|_| !can_end)
        else {
            return false;
        };
        if height < way.lowest {
            way.lowest = height;
            way.taken.clear();
        }
        way.taken.push((token, state));
        // A trial may walk through all that has piled up.
        let piled = height - way.lowest + way.taken.len() / ENTRIES_PER_STEP;
        self.repairer.budget -= (piled * way.next.len() / ENTRIES_PER_STEP) as isize;
        if !self.take(&mut way.draft, token, 0) {
            return false;
        }
        way.draft.supplied_cost += cost;
        way.next = self.takings(&mut way.draft);
        true
    }

    /// Tries the shortest part of the way after which the input can go on.
    #[inline]
    pub(super) fn close(&mut self, start: &Draft<'a>, goal: Goal) {
        let (mut way, tables) = (self.way(start), start.fork.machine.tables);
        let fits = |next: &Taking| match goal {
            Goal::End => next.is_end,
            Goal::Token(token) if token != tables.unknown() => {
                tables.token_name(next.token) == tables.token_name(token)
            }
            Goal::Token(_) | Goal::Line => true,
        };
        while (way.draft.repair.supplied < LONGEST || goal == Goal::End && self.has_steps())
            && self.can_win(&way.draft, cost::SUPPLIED_PUNCTUATION, 0)
            && self.follow(&mut way)
        {
            let proof = if way.next.iter().any(fits) {
                self.prove(&way.draft, None, 0)
            } else {
                Proof::Failed
            };
            // The first word of the next line may fit into a half-typed one by chance.
            let is_done = proof == Proof::Full || proof == Proof::Short && goal != Goal::Line;
            if is_done || goal != Goal::End && self.separate(&way) {
                break;
            }
        }
        self.repairer.forks.give_back(way.draft.fork);
    }

    /// Tries each separator after a way, and tells whether one works. No way has any of its own.
    #[inline]
    fn separate(&mut self, way: &Way<'a>) -> bool {
        let mut separators = way.next.iter().filter(|next| next.role == Role::Separator);
        separators.any(|separator| {
            self.supply(&way.draft, separator.token, 0)
                .is_some_and(|mut draft| {
                    draft.supplied_cost += separator.cost;
                    let works = self.prove(&draft, None, 0) == Proof::Full;
                    self.repairer.forks.give_back(draft.fork);
                    works
                })
        })
    }

    /// Tries to end what is open before each line that starts near the wrong token, since the one
    /// before may be half typed. It does the same before each suspect: a block that lacks its closer
    /// takes in all that follows, so the wrong token may be the end of the input.
    #[inline]
    pub(super) fn close_lines(&mut self, here: &Draft<'a>) {
        let (layout, count) = (&here.fork.layout, here.repair.kept);
        let near = count.saturating_sub(BACK).max(self.repairer.anchor.taken);
        let tape = &self.repairer.tape;
        let starts_line = |&index: &usize| {
            indentation(self.repairer.text, tape.tokens[index].token.start).is_some()
        };
        let mut lines: Vec<usize> = (near..count).rev().filter(starts_line).collect();
        let suspects = layout
            .suspects
            .iter()
            .rev()
            .map(|&start| tape.count_before(start));
        lines.extend(
            suspects
                .filter(|&index| layout.is_indented && index < near)
                .take(SUSPECTS),
        );
        for kept in lines {
            self.read_on();
            // Up to the mistake, the input is read once for each place on the way that fits.
            let distance = count - self.repairer.anchor.taken;
            if self.repairer.budget > 2 * distance as isize
                && let Some(draft) = self.draft_after(kept)
            {
                self.close(&draft, Goal::Line);
                self.repairer.forks.give_back(draft.fork);
            }
        }
    }

    /// Moves on by one word, which earns a step.
    #[inline]
    fn pass(&mut self, passed: &mut Passed) {
        self.repairer.budget += 1;
        passed.span = Some(self.wrong.start..passed.next.end);
        passed.lost += self.cost_of_deleting(passed.next);
        passed.next = self.input.word(passed.next.end);
    }

    /// Passes over words until a place on the way can take one. It may be told that it `must` pass
    /// at least one.
    #[inline]
    pub(super) fn pass_over(&mut self, here: &Draft<'a>, must: bool) {
        if must && self.wrong.id == TokenId::END {
            return;
        }
        let mut passed = Passed {
            span: None,
            lost: 0,
            next: self.wrong,
        };
        while passed.next.id != TokenId::END
            && (self.repairer.budget < 0 || must && passed.span.is_none())
        {
            if self.best_reach().is_some() {
                return;
            }
            self.pass(&mut passed);
        }
        // For each token, the lengths of the way after which it can come. For each length, its cost.
        let mut places = vec![Vec::new(); self.input.unknown().0 + 1];
        let (mut way, mut costs) = (self.way(here), Vec::new());
        loop {
            for next in &way.next {
                if places[next.token.0].len() < PLACES {
                    places[next.token.0].push(costs.len());
                }
            }
            costs.push(way.draft.supplied_cost);
            if costs.len() > LONGEST || !self.follow(&mut way) {
                break;
            }
        }
        let mut rivals = 0..RIVALS;
        while passed.next.id != TokenId::END {
            if let Some(reach) = self.best_reach() {
                // What lies past the next mistake is for the next search to pass over.
                let is_past = reach <= passed.next.start && self.has_read(PROOF);
                if is_past || rivals.next().is_none() || !self.has_steps() {
                    return;
                }
            }
            let has_place = &mut |token: TokenId| !places[token.0].is_empty();
            if self.repairer.budget > 0
                && let Some(token) = self.input.among(passed.next, has_place)
            {
                let mut draft = self.copy(here);
                for &length in &places[token.id.0] {
                    let mut tokens =
                        way.draft.repair.supplied()[draft.repair.supplied..length].iter();
                    if !tokens.all(|next| self.take(&mut draft, next.token.id, 0)) {
                        break;
                    }
                    draft.supplied_cost = costs[length];
                    self.prove(&draft, passed.span.clone(), passed.lost);
                }
                self.repairer.forks.give_back(draft.fork);
                self.repairer.budget -= PROOF as isize;
                self.rank();
            }
            self.pass(&mut passed);
        }
        // Before a cursor, nothing needs to end.
        if self.prove(here, passed.span.clone(), passed.lost) == Proof::Failed {
            if self.best_reach().is_none() {
                let open = here.fork.machine.height();
                self.repairer.budget =
                    LAST_STEPS + (open * places.len() * TOKENS_PER_ENTRY) as isize;
                while self.repairer.budget > 0 && self.follow(&mut way) {}
            }
            // What passes for a skip may yet be a token there.
            let spans = [passed.span, Some(self.wrong.start..passed.next.start)];
            spans
                .into_iter()
                .any(|span| self.prove(&way.draft, span, passed.lost) != Proof::Failed);
        }
        self.rank();
    }
}
