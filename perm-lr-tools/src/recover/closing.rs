//! Repairs that end what is open: for an omission, at the end of the input, and after text that no
//! small repair gets past.
//!
//! The tables tell for each state which tokens lead to the end of its arms soonest. Following
//! those gives a way to the end of a sentence, and input is passed over until some place on that
//! way can take it (Johannes Röhrich, "Methods for the Automatic Construction of Error Correcting
//! Parsers"). So every repair is an edit of the tokens, and the stack is never cut.

use alloc::vec;
use alloc::vec::Vec;
use core::mem;

use perm_lr_runtime::format::moves::{Move, Role, State};
use perm_lr_runtime::format::repairs::WRONG_WAY;
use perm_lr_runtime::format::{TokenClass, TokenId};
use perm_lr_runtime::machine::{Machine, Observer, Symbol, View};
use perm_lr_runtime::source::Token;

use super::search::{Attempt, PROOF, Search, cost};

/// The most tokens that are put in to go on before the end of the input.
const LONGEST: usize = 48;

/// The most places on the way that are tried for one word, the nearest first.
const PLACES: usize = 4;

/// How many more words are passed over in search of a better place, once one has been found.
const RIVALS: usize = 16;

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
    /// The configuration after the reductions that it causes.
    state: State,
    height: usize,
}

impl Observer for Taking {
    #[inline]
    fn allows(&mut self, view: View<'_>, next: Move, symbol: Symbol) -> bool {
        if symbol.column == self.token.column() {
            (self.role, self.state, self.height) = (next.role(), view.state, view.height());
        }
        true
    }
}

/// Each token that can come next.
#[inline]
pub(super) fn takings(machine: &mut Machine<'_>, steps: &mut isize) -> Vec<Taking> {
    let (mut all, tables) = (Vec::new(), machine.tables);
    *steps -= tables.token_names.len().div_ceil(16) as isize;
    for token in tables.tokens() {
        if machine.acts_on(token.column()) {
            let mut taking = Taking {
                token,
                is_end: tables.class(token) == TokenClass::End,
                role: Role::Plain,
                state: State::default(),
                height: 0,
            };
            if machine.try_token(Token::empty(token, machine.consumed()), Some(&mut taking)) {
                all.push(taking);
            }
            *steps -= 1;
        }
    }
    all
}

/// A way to the end of a sentence, as far as it has been followed.
struct Way<'a> {
    attempt: Attempt<'a>,
    /// The tokens that can come next.
    next: Vec<Taking>,
    /// How often each token has been taken in each state, since the stack was at its lowest. The
    /// tables know nothing of it or of the elements that have come, so their advice can lead in a circle.
    taken: Vec<(TokenId, State)>,
    lowest: usize,
}

impl<'a> Search<'_, 'a> {
    #[inline]
    fn way(&mut self) -> Option<Way<'a>> {
        let mut attempt = self.before(self.count)?;
        Some(Way {
            next: takings(&mut attempt.machine, &mut self.repairer.budget),
            attempt,
            taken: Vec::new(),
            lowest: usize::MAX,
        })
    }

    /// Takes one more token, unless the sentence can end.
    #[inline]
    fn follow(&mut self, way: &mut Way<'a>) -> Option<()> {
        let key = |it: &Taking| (it.token, it.state);
        let tokens = way.next.iter().filter(|it| !it.is_end);
        let taking = *tokens.min_by_key(|it| {
            let distance = self.repairer.repairs.distance(it.state, it.token);
            let detour = distance.map_or(2, |it| usize::from(it >= WRONG_WAY)) * RETRIES;
            let taken = way.taken.iter().filter(|&&taken| taken == key(it)).count();
            (taken + detour, it.height, distance, self.cost(it))
        })?;
        if taking.height < way.lowest {
            (way.lowest, way.taken) = (taking.height, Vec::new());
        }
        // A trial may walk through all that has piled up.
        self.repairer.budget -=
            ((taking.height - way.lowest) * way.next.len() / ENTRIES_PER_STEP) as isize;
        let can_end = way.next.iter().any(|it| it.is_end && it.height == 0);
        self.insert((!can_end).then_some(&mut way.attempt)?, taking.token, 0)?;
        way.taken.push(key(&taking));
        self.repairer.budget -= (way.taken.len() * way.next.len() / 64) as isize;
        // To close several brackets is still the least that can be done.
        let cost = self.cost(&taking);
        way.attempt.repair.cost += if cost == cost::PUNCTUATION { 0 } else { cost };
        way.next = takings(&mut way.attempt.machine, &mut self.repairer.budget);
        Some(())
    }

    /// Tries the shortest part of the way after which the wrong token can come.
    #[inline]
    pub(super) fn close(&mut self) -> Option<()> {
        let (mut way, word) = (self.way()?, self.refused);
        let names = self.repairer.follower.machine.tables.token_names;
        while self.has_steps() || way.attempt.repair.tape.tokens.len() < LONGEST {
            self.follow(&mut way)?;
            let (Attempt { repair, .. }, next) = (&way.attempt, &way.next);
            let wanted = &mut |token| next.iter().any(|it| it.token == token);
            let fits = match word.id {
                TokenId::END => next.iter().any(|it| it.is_end),
                // What has ended a phrase too soon is not the value of what that lacks.
                _ if self.token.0 < names.len() => next
                    .iter()
                    .any(|it| names[it.token.0] == names[self.token.0]),
                _ => self.input.among(word, wanted).is_some(),
            };
            if fits
                && self.prove(
                    &way.attempt,
                    repair.deleted.clone(),
                    repair.cost,
                    word.start,
                )
            {
                break;
            }
        }
        Some(())
    }

    /// Moves on to the next word, and gives the end of this one.
    #[inline]
    fn pass(&mut self, word: &mut Token) -> Option<usize> {
        self.repairer.budget += 1;
        Some(mem::replace(word, self.input.word(word.end)).end)
    }

    /// Passes over words until a place on the way can take one. It `must` pass at least one.
    #[inline]
    pub(super) fn pass_over(&mut self, must: bool) -> Option<()> {
        let (first, mut word, mut passed) = (self.refused, self.refused, None);
        (!must || first.id != TokenId::END).then_some(())?;
        while word.id != TokenId::END && (self.repairer.budget < 0 || must && passed.is_none()) {
            passed = self.pass(&mut word);
        }
        let (here, mut way) = (self.before(self.count)?, self.way()?);
        let mut places = vec![Vec::new(); self.input.unknown().0 + 1];
        for length in 0..=LONGEST {
            for Taking { token, .. } in &way.next {
                let known = &mut places[token.0];
                known.extend((known.len() < PLACES).then_some(length));
            }
            if length == LONGEST || self.follow(&mut way).is_none() {
                break;
            }
        }
        let deleted =
            |end: Option<usize>| end.map_or(here.repair.deleted.clone(), |end| first.start..end);
        let mut rivals = 0..RIVALS;
        while word.id != TokenId::END {
            if let Some(best) = &self.best {
                let is_past = best.reach <= word.start || passed > Some(self.limit);
                if is_past || rivals.next().is_none() || !self.has_steps() {
                    return Some(());
                }
            }
            let wanted = &mut |token: TokenId| !places[token.0].is_empty();
            let token = (self.repairer.budget > 0).then(|| self.input.among(word, wanted));
            if let Some(token) = token.flatten() {
                let until = (1..PROOF)
                    .fold(token, |it, _| self.input.word(it.end))
                    .start;
                let (mut attempt, mut length) = (self.branch(&here), 0);
                for &place in &places[token.id.0] {
                    for next in
                        &way.attempt.repair.tape.tokens[mem::replace(&mut length, place)..place]
                    {
                        self.insert(&mut attempt, next.token.id, 0)?;
                    }
                    self.prove(&attempt, deleted(passed), length, until);
                }
                self.repairer.budget -= PROOF as isize;
                self.rank();
            }
            passed = self.pass(&mut word);
        }
        // Before a cursor, nothing needs to end.
        if self.best.is_none() && !self.prove(&here, deleted(passed), 0, word.start) {
            self.repairer.budget =
                LAST_STEPS + (here.machine.height() * places.len() * TOKENS_PER_ENTRY) as isize;
            while self.repairer.budget > 0 && self.follow(&mut way).is_some() {}
            // What passes for a skip may yet be a token there.
            let ends = [deleted(passed), first.start..word.start];
            ends.into_iter()
                .any(|it| self.prove(&way.attempt, it, 0, word.start));
        }
        self.rank();
        Some(())
    }
}
