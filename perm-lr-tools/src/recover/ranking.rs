//! Which repair wins: the one that gets through the input at the least [`cost`].
//!
//! After each edit the machine reads on, to the horizon or to the next token that it refuses. A
//! *contender* that is both behind another and no cheaper drops out. One that is behind and cheaper
//! may only have come to the next mistake, so it gets to mend that too, at its own cost.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use perm_lr_runtime::format::TokenId;
use perm_lr_runtime::machine::Stop;
use perm_lr_runtime::source::Token;

use super::closing::Goal;
use super::cost;
use super::fork::Fork;
use super::layout::Watcher;
use super::reader::Reader;
use super::search::{BACK, Draft, Repair, Search};
use super::tape::{Origin, Taped};

/// The tokens that must be read after an edit. Fewer will do if they are worth more than it costs,
/// since a list may lack each of its separators.
pub(super) const PROOF: usize = 3;

/// The most tokens that are read after an edit. The end of a wrongly opened bracket can be far.
const HORIZON: usize = 1000;

/// How many later mistakes one search may mend to compare its contenders.
const FOLLOW_UPS: usize = 12;

/// A repair, with any edits after it, and how far they get.
struct Contender<'a> {
    /// The repair's number.
    repair: usize,
    fork: Box<Fork<'a>>,
    /// The cost of the edits, without that of the lines.
    spent: usize,
    /// How many tokens it has read after its last edit, and whether that was a follow-up.
    tokens: usize,
    has_followed_up: bool,
    end: End,
}

/// How far a machine gets after an edit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Proof {
    Failed,
    /// It soon fails again, but the edit has been worth its cost.
    Short,
    Full,
}

/// Where a machine has stopped.
#[derive(Clone, Copy)]
enum End {
    /// Where it was told to, and it can go on.
    Paused,
    Refused(Token),
    /// At the horizon, or at the end of all that can be read.
    Finished,
}

impl Contender<'_> {
    #[inline]
    fn reach(&self) -> usize {
        match self.end {
            End::Refused(token) => token.start,
            End::Paused | End::Finished => usize::MAX,
        }
    }
}

#[derive(Default)]
pub(super) struct Ranking<'a> {
    /// Each edit of the first mistake that has been proved.
    repairs: Vec<Repair>,
    /// The contenders that have yet to read on, and the fingerprint and cost of each that has.
    proved: Vec<Contender<'a>>,
    seen: Vec<(u64, usize)>,
    /// Those that have not dropped out. Each gets further than the one before, and costs more.
    front: Vec<Contender<'a>>,
    follow_ups: usize,
    /// How many lines were misplaced before the wrong token.
    pub(super) misplaced: usize,
    /// The latest word for which the end of a proof was sought, and that end.
    proof: Option<(usize, usize)>,
}

impl Ranking<'_> {
    /// Notes a machine that is about to read on, unless one like it has done so for no more.
    #[inline]
    fn is_cheapest(&mut self, fingerprint: u64, total: usize) -> bool {
        let is_beaten =
            (self.seen.iter()).any(|&(other, cost)| other == fingerprint && cost <= total);
        self.seen
            .extend((!is_beaten).then_some((fingerprint, total)));
        !is_beaten
    }
}

impl<'a> Search<'_, 'a> {
    /// Whether the best repair reads so many tokens, or else up to a mistake that is surely another.
    #[inline]
    pub(super) fn has_read(&self, tokens: usize) -> bool {
        self.ranking.front.first().is_some_and(|best| {
            best.tokens >= tokens || self.ranking.repairs[best.repair].next_in_phrase.is_some()
        })
    }

    /// Whether the best repair leaves signs of another mistake, which a larger one might spare.
    #[inline]
    pub(super) fn leaves_traces(&self) -> bool {
        self.ranking.front.first().is_some_and(|best| {
            best.has_followed_up
                || self.total(&best.fork, 0) > self.ranking.misplaced * cost::MISPLACED_LINE
        })
    }

    /// The place at which the best repair fails, if there is one.
    #[inline]
    pub(super) fn best_reach(&self) -> Option<usize> {
        self.ranking.front.first().map(Contender::reach)
    }

    #[inline]
    pub(super) fn take_best(&mut self) -> Option<Repair> {
        let Ranking {
            mut repairs,
            proved,
            front,
            ..
        } = mem::take(&mut self.ranking);
        let best = front.first().or(proved.first())?.repair;
        for contender in front.into_iter().chain(proved) {
            self.repairer.forks.give_back(contender.fork);
        }
        Some(repairs.swap_remove(best))
    }

    /// What has been spent on a fork, with the cost of its lines.
    #[inline]
    fn total(&self, fork: &Fork<'_>, spent: usize) -> usize {
        let counts = self.repairer.follower.fork.layout.is_indented || fork.layout.is_indented;
        spent
            + if counts {
                fork.layout.misplaced * cost::MISPLACED_LINE
            } else {
                0
            }
    }

    /// Whether a draft could still win, if it supplied and deleted this much more.
    #[inline]
    pub(super) fn can_win(&self, draft: &Draft<'a>, supplied: usize, deleted: usize) -> bool {
        let edit = match self.habit(draft.follows) {
            Some(_) if deleted == 0 => cost::REPEATED_EDIT,
            _ => cost::of_edit(draft.supplied_cost + supplied, deleted),
        };
        let finished = (self.ranking.front.last()).filter(|rival| rival.reach() == usize::MAX);
        finished.is_none_or(|rival| {
            self.total(&draft.fork, draft.spent + edit) < self.total(&rival.fork, rival.spent)
        })
    }

    /// Whether a rival gets as far as a contender for no more, or further for no more than it would
    /// take to follow.
    #[inline]
    fn is_beaten(&self, contender: &Contender<'a>) -> bool {
        let (total, reach) = (
            self.total(&contender.fork, contender.spent),
            contender.reach(),
        );
        let next_edit = match self.habit(Some(contender.repair)) {
            Some(_) => cost::REPEATED_EDIT,
            None => cost::of_edit(cost::SUPPLIED_PUNCTUATION, 0),
        };
        self.ranking.front.iter().any(|rival| {
            let bound = if rival.reach() > reach {
                total + next_edit
            } else {
                total
            };
            rival.reach() >= reach && self.total(&rival.fork, rival.spent) <= bound
        })
    }

    /// The habit of the repair with this number.
    #[inline]
    fn habit(&self, repair: Option<usize>) -> Option<TokenId> {
        self.ranking.repairs[repair?].habit(&self.repairer.repairs)
    }

    /// Ends a draft by deleting a span, or nothing, at the cost `lost`. Keeps it for the ranking if
    /// the machine then gets past the wrong word.
    #[inline]
    pub(super) fn prove(
        &mut self,
        draft: &Draft<'a>,
        deleted: Option<Range<usize>>,
        lost: usize,
    ) -> Proof {
        let (machine, wrong) = (&draft.fork.machine, draft.wrong);
        let deleted = deleted.unwrap_or(draft.repair.deleted.clone());
        if !self.can_win(draft, 0, lost) {
            return Proof::Failed;
        }
        // Most fail at once, which takes no copy to see.
        let first = self.input.scan(machine.mode(), deleted.end);
        self.repairer.budget -= 1;
        if !machine.acts_on(first.id.column()) && !self.input.is_cursor(first) {
            return Proof::Failed;
        }
        let mut fork = self.repairer.copy(&draft.fork);
        fork.machine.pass_to(deleted.end);
        let (from, behind) = (
            deleted.end.max(wrong.start),
            self.repairer.tape.tokens.len() - draft.repair.kept,
        );
        let until = self.proof_end(from);
        let (sequel, end) = self.read(&mut fork, until, behind);
        let edit = cost::of_edit(draft.supplied_cost, lost);
        let gained = sequel.iter().filter(|taped| taped.token.end > from);
        let worth = gained
            .clone()
            .map(|taped| self.cost_of_deleting(taped.token));
        // To delete a token shows nothing by itself, unless that was typed twice.
        let last = self.repairer.tape.tokens.last().map(|taped| taped.token.id);
        let is_likely =
            draft.repair.supplied > 0 || draft.follows.is_some() || last == Some(wrong.id);
        let proof = match end {
            End::Refused(_) if gained.count() >= PROOF => Proof::Full,
            End::Refused(_) if is_likely && worth.sum::<usize>() > edit - cost::EDIT => {
                Proof::Short
            }
            End::Refused(_) => Proof::Failed,
            End::Paused | End::Finished => Proof::Full,
        };
        if proof != Proof::Failed {
            self.keep(draft, deleted, edit, fork, sequel, end);
        } else {
            self.repairer.forks.give_back(fork);
        }
        proof
    }

    /// Keeps a draft that deletes a span, whatever comes after that.
    #[inline]
    pub(super) fn admit(&mut self, draft: &Draft<'a>, deleted: Range<usize>) {
        let mut fork = self.repairer.copy(&draft.fork);
        fork.machine.pass_to(deleted.end);
        let (sequel, end) = self.read(&mut fork, deleted.end, 0);
        self.keep(draft, deleted, cost::EDIT, fork, sequel, end);
    }

    #[inline]
    fn keep(
        &mut self,
        draft: &Draft<'a>,
        deleted: Range<usize>,
        edit: usize,
        fork: Box<Fork<'a>>,
        sequel: Vec<Taped>,
        end: End,
    ) {
        let habit = self.habit(draft.follows);
        let is_repeated = habit.is_some()
            && deleted.is_empty()
            && draft.repair.habit(&self.repairer.repairs) == habit;
        let mut spent = draft.spent
            + if is_repeated {
                cost::REPEATED_EDIT
            } else {
                edit
            };
        let tokens = sequel.len();
        let repair = draft.follows.unwrap_or_else(|| {
            let repair = Repair {
                deleted,
                sequel,
                ..draft.repair.clone()
            };
            spent += if self.recasts(&repair) {
                cost::SUPPLIED_GUESS
            } else {
                0
            };
            self.ranking.repairs.push(repair);
            self.ranking.repairs.len() - 1
        });
        (self.ranking.proved).push(Contender {
            repair,
            fork,
            spent,
            tokens,
            has_followed_up: draft.follows.is_some(),
            end,
        });
    }

    /// The start of the last word that a proof from `from` on must read. All that start at one place
    /// end at one, so that their machines can be compared.
    #[inline]
    fn proof_end(&mut self, from: usize) -> usize {
        if let Some((_, end)) = self.ranking.proof.filter(|&(start, _)| start == from) {
            return end;
        }
        let first = self.input.word(from);
        let end = (1..PROOF)
            .fold(first, |word, _| self.input.word(word.end))
            .start;
        self.ranking.proof = Some((from, end));
        end
    }

    /// Reads on past `until`, or at most to the horizon. That counts from the wrong token, which
    /// the machine is so many tokens `behind`.
    #[inline]
    fn read(&mut self, fork: &mut Fork<'a>, until: usize, behind: usize) -> (Vec<Taped>, End) {
        let (mut reader, fuel) = (Reader::new(self.input), HORIZON + 4 * behind);
        (reader.until, reader.fuel) = (until, fuel);
        let watcher = &mut Watcher {
            layout: &mut fork.layout,
            text: self.repairer.text,
            repairs: &self.repairer.repairs,
            mistake: self.wrong.start,
        };
        let stop = reader.run_watched(&mut fork.machine, Some(watcher));
        self.repairer.budget -= (fuel - reader.fuel) as isize;
        let end = match stop {
            _ if reader.fuel == 0 => End::Finished,
            Stop::Waiting => End::Paused,
            Stop::Refused(token) if !reader.input.is_cursor(token) => End::Refused(token),
            // That is no fault of the repair's, unless it keeps the machine from the wrong token.
            Stop::TooDeep(span) if reader.tape.tokens.is_empty() || span.end <= self.wrong.end => {
                reader.tape.tokens.pop();
                End::Refused(Token::empty(reader.input.unknown(), span.end))
            }
            _ => End::Finished,
        };
        (reader.tape.tokens, end)
    }

    /// Lets each proved contender read on, the cheapest first, and sees which drop out.
    #[inline]
    pub(super) fn read_on(&mut self) {
        let mut proved = mem::take(&mut self.ranking.proved);
        while let Some(cheapest) = (0..proved.len())
            .min_by_key(|&index| self.total(&proved[index].fork, proved[index].spent))
        {
            let mut contender = proved.remove(cheapest);
            let total = self.total(&contender.fork, contender.spent);
            if let End::Paused = contender.end
                && !self.is_beaten(&contender)
                && self
                    .ranking
                    .is_cheapest(contender.fork.fingerprint(), total)
            {
                // Without a budget, the cheapest is taken as it is.
                contender.end = End::Finished;
                if self.repairer.budget > 0 {
                    let (tokens, end) = self.read(&mut contender.fork, usize::MAX, 0);
                    (contender.tokens, contender.end) = (contender.tokens + tokens.len(), end);
                }
            }
            self.enter(contender);
        }
    }

    /// Adds a contender that has read on to the front, unless it is beaten.
    #[inline]
    fn enter(&mut self, mut contender: Contender<'a>) {
        if matches!(contender.end, End::Paused) || self.is_beaten(&contender) {
            return self.repairer.forks.give_back(contender.fork);
        }
        let End::Refused(refused) = contender.end else {
            contender.tokens = usize::MAX;
            return self.join_front(contender);
        };
        let repair = &mut self.ranking.repairs[contender.repair];
        if repair.next_in_phrase.is_none() {
            let error =
                self.repairer
                    .phrase_error(&mut contender.fork.machine, refused, self.input);
            repair.next_in_phrase = error.map(|error| error.span.start);
        }
        self.join_front(contender);
    }

    /// Puts a contender in its place in the front, and drops those that it beats.
    #[inline]
    fn join_front(&mut self, contender: Contender<'a>) {
        let mut rivals = mem::take(&mut self.ranking.front);
        let place = rivals.partition_point(|rival| rival.reach() <= contender.reach());
        rivals.insert(place, contender);
        for rival in rivals.into_iter().rev() {
            if self.is_beaten(&rival) {
                self.repairer.forks.give_back(rival.fork);
            } else {
                self.ranking.front.insert(0, rival);
            }
        }
    }

    /// Lets the hindmost contender mend its next mistake, until only one repair is left. If that
    /// takes too long, the hindmost wins: it has been the cheapest all the way.
    #[inline]
    pub(super) fn rank(&mut self) {
        self.read_on();
        while let [hindmost, others @ ..] = &self.ranking.front[..]
            && let End::Refused(refused) = hindmost.end
            && others.iter().any(|other| other.repair != hindmost.repair)
            && self.ranking.follow_ups < FOLLOW_UPS
            && self.repairer.budget > 0
        {
            self.ranking.follow_ups += 1;
            let Contender {
                repair,
                mut fork,
                spent,
                ..
            } = self.ranking.front.remove(0);
            fork.machine.take_back();
            let wrong = self.input.word_of(refused);
            let mut draft = self.draft(fork, self.repairer.tape.tokens.len(), wrong);
            (draft.spent, draft.follows) = (spent, Some(repair));
            if wrong.id == TokenId::END {
                self.close(&draft, Goal::End);
                self.repairer.forks.give_back(draft.fork);
            } else {
                self.follow_up(draft);
            }

            self.read_on();
        }
    }

    #[inline]
    pub(super) fn cost_of_deleting(&self, word: Token) -> usize {
        cost::of_deleting(&self.repairer.repairs, self.input, word)
    }

    /// Whether a repair makes a keyword of a token that was taken, or a pattern's match of a literal.
    /// That can change what all the rest means, and so hide the mistakes there.
    #[inline]
    fn recasts(&self, repair: &Repair) -> bool {
        let literal = |taped: &Taped| self.repairer.repairs.literal(taped.token.id);
        let is_keyword = |new: &Taped| {
            new.origin == Origin::Supplied && literal(new).is_some_and(cost::is_keyword)
        };
        let replaces_taken = !repair.deleted.is_empty() && repair.deleted.start < self.wrong.start;
        let taken = self.repairer.tape.tokens.iter().rev().take(BACK);
        let was_literal = |new: &Taped| {
            (taken.clone()).any(|old| old.token.start == new.token.start && literal(old).is_some())
        };
        replaces_taken && repair.supplied().iter().any(is_keyword)
            || (repair.sequel.iter()).any(|new| literal(new).is_none() && was_literal(new))
    }
}
