//! Which repair wins: of those that let a few tokens be read, the one that then reads furthest.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use perm_lr_runtime::format::{TokenId, Word};
use perm_lr_runtime::machine::{Machine, Stop};
use perm_lr_runtime::source::Token;

use super::reader::Reader;
use super::search::{Attempt, FAIR, NOWHERE, PROOF, Repair, Search, cost};
use super::tape::{Origin, Taped};

/// The most tokens by which repairs are ranked. The end of a wrongly opened bracket can be far.
const HORIZON: usize = 1000;

/// The levels of the stack that a fingerprint covers. A few tokens seldom change any below them.
const COMPARED_LEVELS: usize = 8;

/// Adds a machine's fingerprint to those `seen`, and tells whether it was new. Two machines that
/// will go on alike have the same, and others seldom do.
#[inline]
pub(super) fn is_new(machine: &Machine<'_>, seen: &mut Vec<u64>) -> bool {
    // The factor is FNV's 64-bit prime.
    let mix = |hash: u64, word: u64| (hash.rotate_left(5) ^ word).wrapping_mul(0x100_0000_01b3);
    let mut hash = mix(machine.consumed() as u64, machine.height() as u64);
    for level in machine.levels().take(COMPARED_LEVELS) {
        hash = level
            .flags()
            .fold(mix(hash, level.state.to_word().into()), mix);
    }
    let is_new = !seen.contains(&hash);
    seen.push(hash);
    is_new
}

/// The best repair so far.
pub(super) struct Best {
    pub(super) repair: Repair,
    /// The offset at which the machine then fails, and the tokens on the way.
    pub(super) reach: usize,
    pub(super) tokens: usize,
    /// The start of the last but one of those.
    pub(super) margin: usize,
}

impl<'a> Search<'_, 'a> {
    /// Keeps a repair for ranking, if the machine then reads a token that ends past `until`.
    #[inline]
    pub(super) fn prove(
        &mut self,
        prefix: &Attempt<'a>,
        deleted: Range<usize>,
        cost: usize,
        until: usize,
    ) -> bool {
        // Most fail at once, which takes no copy to see.
        let first = self.input.scan(prefix.machine.mode(), deleted.end);
        self.repairer.budget -= 1;
        if !prefix.machine.acts_on(first.id.column()) && !self.input.is_cursor(first) {
            return false;
        }
        let mut machine = self.copy(&prefix.machine);
        machine.pass_to(deleted.end);
        if self.read(&mut machine, until).is_some() {
            self.repairer.forks.give_back(machine);
            return false;
        }
        self.keep(prefix.repair.clone(), machine, deleted, cost);
        true
    }

    /// Keeps a repair for ranking, whose machine has just [read](Self::read) on.
    #[inline]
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
        self.proved
            .push((Attempt { repair, machine }, self.has_finished));
    }

    /// Reads on, at most to the horizon. Gives the token at which the machine fails, if it does.
    #[inline]
    pub(super) fn read(&mut self, machine: &mut Machine<'a>, until: usize) -> Option<Token> {
        let mut reader = Reader::new(self.input);
        (reader.until, reader.fuel) = (until, HORIZON);
        let halt = reader.run(machine);
        self.read = reader.tape;
        self.has_finished = reader.fuel == 0 || !matches!(halt, Stop::Waiting | Stop::Refused(_));
        self.repairer.budget -= (HORIZON - reader.fuel) as isize;
        match halt {
            Stop::Refused(token) if reader.fuel > 0 && !reader.input.is_cursor(token) => {
                Some(token)
            }
            // That is no fault of the repair's, unless it comes at once.
            Stop::TooDeep(span) if self.read.tokens.is_empty() => {
                Some(Token::empty(TokenId::END, span.end))
            }
            _ => None,
        }
    }

    /// Lets each proved repair read on, the cheapest first. A later one must get further to win.
    #[inline]
    pub(super) fn rank(&mut self) {
        let mut proved = mem::take(&mut self.proved);
        proved.sort_by_key(|it| it.0.repair.cost);
        for (
            Attempt {
                mut repair,
                mut machine,
            },
            has_finished,
        ) in proved
        {
            let to_beat = self.best.as_ref().map(|it| it.reach);
            let is_needless = self.recasts(&repair) && self.has_read(FAIR);
            if to_beat == Some(NOWHERE) || is_needless || !is_new(&machine, &mut self.ranked) {
                self.repairer.forks.give_back(machine);
                continue;
            }
            // The machine may have ended, or stand within a token's reductions.
            if !has_finished {
                machine.take_back();
            }
            // With no steps left, the cheapest repair is taken as it is.
            let refused = (self.repairer.budget > 0 && !has_finished)
                .then(|| self.read(&mut machine, NOWHERE))
                .flatten();
            let reach = refused.map_or(NOWHERE, |it| it.start);
            // To open a string that takes the mistake as its text, and is never closed, mends nothing.
            let hides = |it: &Taped| {
                it.token.start <= self.refused.start && it.token.end > self.refused.end
            };
            let is_in_vain = refused.is_some()
                && self.input.has_gaps()
                && repair.inserted > 0
                && repair.sequel.len() + self.read.tokens.len() < PROOF
                && repair.sequel.iter().any(hides);
            if to_beat < Some(reach) && !is_in_vain {
                let mut read = repair.sequel.iter().chain(&self.read.tokens);
                let tokens =
                    refused.map_or(HORIZON, |_| repair.sequel.len() + self.read.tokens.len());
                let margin = read.nth_back(1).map_or(0, |it| it.token.start);
                let error =
                    refused.and_then(|it| self.repairer.phrase_error(&mut machine, it, self.input));
                repair.next_in_phrase = error.map(|it| it.span.start);
                self.best = Some(Best {
                    repair,
                    reach,
                    tokens,
                    margin,
                });
            }
            self.repairer.forks.give_back(machine);
        }
    }

    /// Whether it makes a keyword of a token that was taken, or a pattern's match of a literal.
    /// That can change what all the rest means, and so hide the mistakes there.
    #[inline]
    fn recasts(&self, repair: &Repair) -> bool {
        let text = |it: &Taped| self.repairer.repairs.literals[it.token.id.0];
        let is_keyword =
            |it: &Taped| it.origin == Origin::Supplied && text(it).contains(char::is_alphanumeric);
        let taken = &self.repairer.tape.tokens[repair.first..];
        let was_literal = |new: &Taped| {
            taken
                .iter()
                .any(|old| old.token.start == new.token.start && !text(old).is_empty())
        };
        !taken.is_empty() && !repair.deleted.is_empty() && repair.tape.tokens.iter().any(is_keyword)
            || repair
                .sequel
                .iter()
                .any(|it| text(it).is_empty() && was_literal(it))
    }
}
