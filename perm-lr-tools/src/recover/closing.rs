//! Repairs that end what is open: for an omission, at the end of the input, and after text that no
//! small repair gets past.
//!
//! The tables tell for each state which tokens lead to the end of its arms soonest. Following
//! those gives a way to the end of a sentence, and input is passed over until some place on that
//! way can take it (Johannes Röhrich, "Methods for the Automatic Construction of Error Correcting
//! Parsers"). So every repair is an edit of the tokens, and the stack is never cut.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use core::mem;

use super::search::{Attempt, PROOF, Search, cost};
use crate::format::Word;
use crate::format::moves::{Move, Role, State};
use crate::format::recovery::WRONG_WAY;
use crate::format::rows::FIRST_TOKEN;
use crate::machine::{Halt, Machine, Observer, View};
use crate::source::{END, Lexeme};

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
    pub(super) token: usize,
    /// Whether it is the end of the input, which nothing can supply.
    pub(super) is_end: bool,
    pub(super) role: Role,
    /// The configuration after the reductions that it causes.
    state: State,
    height: usize,
}

impl Observer for Taking {
    fn admits(&mut self, view: View<'_>, next: Move, symbol: usize, _: usize) -> bool {
        if symbol == FIRST_TOKEN + self.token {
            (self.role, self.state, self.height) = (next.role(), view.state, view.height());
        }
        true
    }
}

/// Each token that can come next.
pub(super) fn takings(machine: &mut Machine<'_>, steps: &mut isize) -> Vec<Taking> {
    let (mut all, names) = (Vec::new(), machine.tables.token_names);
    *steps -= names.len().div_ceil(16) as isize;
    for (token, name) in names.iter().enumerate() {
        if machine.acts_on(FIRST_TOKEN + token) {
            let mut lexeme = Lexeme::empty(token, machine.consumed());
            let mut taking = Taking {
                token,
                is_end: *name == names[END],
                role: Role::Plain,
                state: State::default(),
                height: 0,
            };
            let halt = machine.trial(|trial| trial.feed(&mut lexeme, &mut taking));
            all.extend(matches!(halt, Halt::Paused | Halt::Accepted).then_some(taking));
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
    taken: BTreeMap<(usize, u32), usize>,
    lowest: usize,
}

impl<'a> Search<'_, 'a> {
    fn way(&mut self) -> Option<Way<'a>> {
        let mut attempt = self.before(self.count)?;
        Some(Way {
            next: takings(&mut attempt.machine, &mut self.reading.steps),
            attempt,
            taken: BTreeMap::new(),
            lowest: usize::MAX,
        })
    }

    /// Takes one more token, unless the sentence can end.
    fn follow(&mut self, way: &mut Way<'a>) -> Option<()> {
        let key = |it: &Taking| (it.token, it.state.to_word());
        let tokens = way.next.iter().filter(|it| !it.is_end);
        let taking = *tokens.min_by_key(|it| {
            let distance = self.reading.repairs.distance(it.state, it.token);
            let doubt = distance.map_or(2, |it| usize::from(it >= WRONG_WAY)) * RETRIES;
            let taken = way.taken.get(&key(it)).unwrap_or(&0);
            (taken + doubt, it.height, distance, self.cost(it))
        })?;
        if taking.height < way.lowest {
            (way.lowest, way.taken) = (taking.height, BTreeMap::new());
        }
        // A trial may walk through all that has piled up.
        self.reading.steps -=
            ((taking.height - way.lowest) * way.next.len() / ENTRIES_PER_STEP) as isize;
        let can_end = way.next.iter().any(|it| it.is_end && it.height == 0);
        self.insert((!can_end).then_some(&mut way.attempt)?, taking.token, 0)?;
        *way.taken.entry(key(&taking)).or_default() += 1;
        // To close several brackets is still the least that can be done.
        let cost = self.cost(&taking);
        way.attempt.repair.cost += if cost == cost::PUNCTUATION { 0 } else { cost };
        way.next = takings(&mut way.attempt.machine, &mut self.reading.steps);
        Some(())
    }

    /// Tries the shortest part of the way after which the wrong token can come.
    pub(super) fn close(&mut self) -> Option<()> {
        let (mut way, word) = (self.way()?, self.refused);
        let names = self.reading.follower.tables.token_names;
        while self.has_steps() || way.attempt.repair.tape.tokens.len() < LONGEST {
            self.follow(&mut way)?;
            let (Attempt { repair, .. }, next) = (&way.attempt, &way.next);
            let wanted = &mut |token| next.iter().any(|it| it.token == token);
            let fits = match word.token {
                END => next.iter().any(|it| it.is_end),
                // What has ended a phrase too soon is not the value of what that lacks.
                _ if self.token < names.len() => {
                    next.iter().any(|it| names[it.token] == names[self.token])
                }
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
    fn pass(&mut self, word: &mut Lexeme) -> Option<usize> {
        self.reading.steps += 1;
        Some(mem::replace(word, self.input.word(word.end)).end)
    }

    /// Passes over words until a place on the way can take one. It `must` pass at least one.
    pub(super) fn pass_over(&mut self, must: bool) -> Option<()> {
        let (first, mut word, mut passed) = (self.refused, self.refused, None);
        (!must || first.token != END).then_some(())?;
        while word.token != END && (self.reading.steps < 0 || must && passed.is_none()) {
            passed = self.pass(&mut word);
        }
        let (here, mut way) = (self.before(self.count)?, self.way()?);
        let mut places = vec![Vec::new(); self.input.unknown() + 1];
        for length in 0..=LONGEST {
            for Taking { token, .. } in &way.next {
                let known = &mut places[*token];
                known.extend((known.len() < PLACES).then_some(length));
            }
            if length == LONGEST || self.follow(&mut way).is_none() {
                break;
            }
        }
        let deleted =
            |end: Option<usize>| end.map_or(here.repair.deleted.clone(), |end| first.start..end);
        let mut rivals = 0..RIVALS;
        while word.token != END {
            if let Some(best) = &self.best {
                let is_past = best.reach <= word.start || passed > Some(self.limit);
                if is_past || rivals.next().is_none() || !self.has_steps() {
                    return Some(());
                }
            }
            let wanted = &mut |token: usize| !places[token].is_empty();
            let token = (self.reading.steps > 0).then(|| self.input.among(word, wanted));
            if let Some(token) = token.flatten() {
                let until = (1..PROOF)
                    .fold(token, |it, _| self.input.word(it.end))
                    .start;
                let (mut attempt, mut length) = (self.branch(&here), 0);
                for &place in &places[token.token] {
                    for next in
                        &way.attempt.repair.tape.tokens[mem::replace(&mut length, place)..place]
                    {
                        self.insert(&mut attempt, next.number as usize, 0)?;
                    }
                    self.prove(&attempt, deleted(passed), length, until);
                }
                self.reading.steps -= PROOF as isize;
                self.rank();
            }
            passed = self.pass(&mut word);
        }
        // Before a cursor, nothing needs to end.
        if self.best.is_none() && !self.prove(&here, deleted(passed), 0, word.start) {
            self.reading.steps =
                LAST_STEPS + (here.machine.height() * places.len() * TOKENS_PER_ENTRY) as isize;
            while self.reading.steps > 0 && self.follow(&mut way).is_some() {}
            // What passes for a skip may yet be a token there.
            let ends = [deleted(passed), first.start..word.start];
            ends.into_iter()
                .any(|it| self.prove(&way.attempt, it, 0, word.start));
        }
        self.rank();
        Some(())
    }
}
