//! The dry run through the whole input, which repairs each mistake that it comes to.
//!
//! One machine reads ahead until it refuses a token. A second follows on the tape, and stays a few
//! tokens short of that, since the mistake may lie there. Repairs are tried on copies of it.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use perm_lr_runtime::explain::{self, SyntaxError};
use perm_lr_runtime::format::repairs::Repairs;
use perm_lr_runtime::format::text::{after, floor};
use perm_lr_runtime::format::{TokenClass, TokenId};
use perm_lr_runtime::lexer::is_word_at;
use perm_lr_runtime::machine::{Machine, Stop};
use perm_lr_runtime::source::Token;

use super::cost;
use super::fork::{Fork, Forks};
use super::input::Words;
use super::layout::Watcher;
use super::ranking::PROOF;
use super::reader::Reader;
use super::search::{BACK, Repair, Search};
use super::tape::{Choice, Origin, Tape, Taped};

/// The budget before any token is read. This gives a short input full searches for all its mistakes.
const FIRST_STEPS: isize = 1 << 19;

/// The steps that each token of the input earns. That pays for an omission in every record.
const STEPS_PER_TOKEN: isize = 6;

/// How many tokens before a mistake show what the author usually writes.
const RECENT_TOKENS: usize = 64;

/// How much text after a fix is read to confirm it. Only a token of this length would reach further.
const CONFIRMED_BYTES: usize = 1 << 14;

/// A machine that has taken the first tokens of the tape.
pub(super) struct Position<'a> {
    pub(super) fork: Box<Fork<'a>>,
    pub(super) taken: usize,
}

pub(super) struct Repairer<'a> {
    pub(super) repairs: Repairs<'a>,
    /// The input, if that is a text.
    pub(super) text: &'a [u8],
    /// The input with its repairs. If that is a whole sentence, the end is its last token.
    pub(super) tape: Tape,
    /// The errors, each with its fix, and how many are wanted.
    pub(super) errors: Vec<SyntaxError>,
    most_errors: usize,
    /// Where the input nests too deep, which ends the tape.
    pub(super) too_deep: Option<Range<usize>>,
    /// The start of the furthest token that has been refused.
    furthest: Option<usize>,
    /// The end of the latest run of letters and digits that a repair has cut into.
    cut_until: usize,
    /// A machine before the first token.
    start: Machine<'a>,
    /// The position after the latest repair, before which no other may start.
    pub(super) anchor: Position<'a>,
    pub(super) follower: Position<'a>,
    /// The position before the outermost record whose arm is a guess.
    before_guess: Option<Position<'a>>,
    /// The first token of the latest record since the last repair that no tag has given an arm.
    pub(super) untagged: Option<usize>,
    /// The punctuation that has lately mended mistakes by itself, the latest first.
    pub(super) habits: [Option<TokenId>; 3],
    pub(super) forks: Forks<'a>,
    pub(super) budget: isize,
}

impl<'a> Repairer<'a> {
    /// A repairer for what the machine `start` reads, which stands before the first token.
    #[inline]
    pub(super) fn new(
        mut start: Machine<'a>,
        repairs: Repairs<'a>,
        text: &'a [u8],
        most_errors: usize,
    ) -> Self {
        // A mistake is repaired in the arm that the tag names, as it is reported there.
        start.choose_at_all_unions();
        let at_start = || Position {
            fork: Fork::of(&start),
            taken: 0,
        };
        Repairer {
            repairs,
            text,
            tape: Tape::default(),
            errors: Vec::new(),
            most_errors,
            too_deep: None,
            furthest: None,
            cut_until: 0,
            anchor: at_start(),
            follower: at_start(),
            start,
            before_guess: None,
            untagged: None,
            habits: [None; 3],
            forks: Forks::default(),
            budget: FIRST_STEPS,
        }
    }

    #[inline]
    pub(super) fn repair_all(&mut self, input: &mut dyn Words) {
        while self.repair_next(input) {}
    }

    /// Reads on to the next mistake, repairs it, and tells whether it has. There is none to repair
    /// at the end, or where the input nests too deep.
    #[inline]
    pub(super) fn repair_next(&mut self, input: &mut dyn Words) -> bool {
        let mut fork = self.forks.copy(&self.anchor.fork, &mut self.budget);
        let Some(refused) = self.read_on(&mut fork.machine, input) else {
            return false;
        };
        // A repair can fail after all, where a look-ahead that was cut short has approved it.
        let is_new = self.furthest < Some(refused.start);
        self.furthest = self.furthest.max(Some(refused.start));
        let is_reported = is_new && self.errors.len() < self.most_errors;
        let error = if is_reported {
            fork.machine.take_back();
            Some(input.explain(&mut fork.machine, refused))
        } else {
            self.phrase_error(&mut fork.machine, refused, input)
        };
        self.forks.give_back(fork);

        // The follower stays one more token behind, to see whether a fix would join that.
        let start = error
            .as_ref()
            .map_or(refused.start, |error| error.span.start);
        let mut repair = None;
        if self.approach(self.tape.count_before(start).saturating_sub(BACK + 1)) {
            repair = Search::repair(self, input, refused, error.as_ref(), is_new);
        }
        let cut = repair.as_ref().and_then(|repair| self.cut(repair, input));
        if is_reported
            && repair
                .as_ref()
                .is_some_and(|repair| self.is_second_half(repair))
        {
            self.withdraw_fix();
        } else if let Some(mut error) = error.filter(|_| is_reported) {
            // The next token may make a duplicate of what stands before the edit.
            let helps = |repair: &&Repair| (repair.next_in_phrase).is_none_or(|next| next > start);
            let helpful = repair.as_ref().filter(helps).filter(|_| cut.is_none());
            error.remarks.fix = helpful.and_then(|repair| self.fix(repair, refused, input));
            self.errors.push(error);
        }
        self.tape.cuts.extend(cut);
        let is_repaired = repair.is_some_and(|repair| self.apply(&repair, input));
        if is_reported && !is_repaired {
            self.withdraw_fix();
        }
        is_repaired
    }

    /// Takes the fix from the latest error, whose repair has turned out not to be the whole cure.
    #[inline]
    fn withdraw_fix(&mut self) {
        if let Some(error) = self.errors.last_mut() {
            error.remarks.fix = None;
        }
    }

    /// Records what a fork of the anchor takes, and returns the token at which it goes wrong.
    #[inline]
    fn read_on(&mut self, machine: &mut Machine<'a>, input: &mut dyn Words) -> Option<Token> {
        let mut reader = Reader::new(input);
        let stop = reader.run(machine);
        let old = self
            .furthest
            .map_or(0, |place| reader.tape.count_before(place));
        self.budget += (reader.tape.tokens.len() - old) as isize * STEPS_PER_TOKEN;
        self.budget -= (reader.skimmed + old) as isize;
        if self.tape.tokens.is_empty() {
            (self.tape.tokens, self.tape.choices) = (reader.tape.tokens, reader.tape.choices);
        } else {
            self.tape.append(&reader.tape);
        }
        if let Stop::TooDeep(span) = &stop {
            self.too_deep = Some(span.clone());
            if Some(span.start) <= self.furthest {
                self.withdraw_fix();
            }
        }
        stop.refused().filter(|&refused| !input.is_cursor(refused))
    }

    /// Puts a repair on the tape, and the anchor after it. Tells whether that has got there.
    #[inline]
    fn apply(&mut self, repair: &Repair, input: &mut dyn Words) -> bool {
        if repair.kept < self.follower.taken {
            self.follower = self.copy_position(|repairer| &repairer.anchor);
            self.before_guess
                .take_if(|position| position.taken > repair.kept);
        }
        self.tape.truncate(repair.kept);
        self.tape.append(&repair.tape);
        if !self.follow(self.tape.tokens.len()) {
            return false;
        }
        if let Some(position) = self.before_guess.take() {
            self.guess_again(position, input, repair.deleted.end);
        }
        if let Some(token) = repair.habit(&self.repairs) {
            let known = self.habits.iter().position(|&habit| habit == Some(token));
            let last = known.unwrap_or(self.habits.len() - 1);
            self.habits[last] = Some(token);
            self.habits[..=last].rotate_right(1);
        }
        self.follower.fork.machine.pass_to(repair.deleted.end);
        self.follower.fork.layout.suspects.clear();
        let anchor = self.copy_position(|repairer| &repairer.follower);
        self.forks
            .give_back(mem::replace(&mut self.anchor, anchor).fork);
        true
    }

    /// Reads a record again from the position before it, now that a look-ahead may get past the
    /// repair to its tag. The input goes on at `resume`.
    #[inline]
    fn guess_again(&mut self, position: Position<'a>, input: &mut dyn Words, resume: usize) {
        let mut fork = self.copy(&position.fork);
        let mut reader = Reader::again(input, &self.tape.tokens[position.taken..], resume);
        let fuel = (self.budget / 2).max(0) as usize;
        reader.fuel = fuel;
        let is_read = matches!(reader.run(&mut fork.machine), Stop::Waiting);
        self.budget -= (fuel - reader.fuel) as isize;
        if reader.fuel == 0 {
            return;
        }
        let tape = reader.tape;
        if is_read {
            self.tape.truncate(position.taken);
            self.tape.append(&tape);
            mem::swap(&mut self.follower.fork.machine, &mut fork.machine);
        }
        self.forks.give_back(fork);
        if !is_read || tape.choices.iter().any(Choice::is_guess) {
            self.before_guess = Some(position);
        }
    }

    /// Moves the follower on towards `count` tokens, but not into a record that a repair may give
    /// another arm. Tells whether it has got there.
    #[inline]
    fn approach(&mut self, count: usize) -> bool {
        let choices = self.tape.choices_from(self.follower.taken);
        let guess = choices.iter().find(|choice| choice.is_guess()).copied();
        let untagged = choices.iter().rfind(|choice| choice.lacks_tag());
        self.untagged = untagged.map(|choice| choice.index);
        if let Some(guess) = guess
            && self.before_guess.is_none()
        {
            if !self.follow(guess.index.min(count)) {
                return false;
            }
            self.before_guess = Some(self.copy_position(|repairer| &repairer.follower));
        }
        self.follow(self.untagged.map_or(count, |index| index.min(count)))
    }

    /// Moves the follower on until it has taken `count` tokens, and tells whether it has.
    #[inline]
    fn follow(&mut self, count: usize) -> bool {
        let Position { fork, taken } = &mut self.follower;
        let indices = *taken..count.max(*taken);
        *taken = indices.end;
        play(&self.tape, indices, fork, self.text, &self.repairs)
    }

    /// Gives a fork the tokens of a tape with these indices, and tells whether it has taken them.
    #[inline]
    pub(super) fn play(&self, tape: &Tape, indices: Range<usize>, fork: &mut Fork<'a>) -> bool {
        play(tape, indices, fork, self.text, &self.repairs)
    }

    #[inline]
    pub(super) fn copy(&mut self, fork: &Fork<'a>) -> Box<Fork<'a>> {
        self.forks.copy(fork, &mut self.budget)
    }

    #[inline]
    fn copy_position(&mut self, pick: impl FnOnce(&Self) -> &Position<'a>) -> Position<'a> {
        let (mut forks, mut budget) = (mem::take(&mut self.forks), self.budget);
        let Position { fork, taken } = pick(self);
        let position = Position {
            fork: forks.copy(fork, &mut budget),
            taken: *taken,
        };
        (self.forks, self.budget) = (forks, budget);
        position
    }

    /// The latest position that has taken no more than `count` tokens.
    #[inline]
    fn position_before(&self, count: usize) -> &Position<'a> {
        if count < self.follower.taken {
            &self.anchor
        } else {
            &self.follower
        }
    }

    /// A fork that has taken the first `count` tokens of the tape, which reach to the anchor.
    #[inline]
    pub(super) fn fork_after(&mut self, count: usize) -> Option<Box<Fork<'a>>> {
        let Position { mut fork, taken } =
            self.copy_position(|repairer| repairer.position_before(count));
        self.budget -= count.checked_sub(taken)? as isize;
        self.play(&self.tape, taken..count, &mut fork)
            .then_some(fork)
    }

    /// The duplicate or the omission for which a machine has refused a token.
    #[inline]
    pub(super) fn phrase_error(
        &mut self,
        machine: &mut Machine<'_>,
        refused: Token,
        input: &mut dyn Words,
    ) -> Option<SyntaxError> {
        if machine.tables.element_names.is_empty() {
            return None;
        }
        self.budget -= machine.height() as isize;
        explain::in_phrase(machine, &mut Reader::new(input), refused)
    }

    /// Whether a repair and the one before it supply a token on each side of one word, in a text
    /// that otherwise has them. That word may as well be the mistake, as in `f(a, b x c)`. It is
    /// kept, but there is one error, and no fix.
    #[inline]
    fn is_second_half(&self, repair: &Repair) -> bool {
        let ([supplied], [earlier @ .., first, word]) =
            (repair.supplied(), &self.tape.tokens[..repair.kept])
        else {
            return false;
        };
        let is_input = |taped: &Taped| taped.origin == Origin::Input;
        let mut recent = earlier.iter().rev().take(RECENT_TOKENS);
        repair.deleted.is_empty()
            && repair.sequel.len() >= PROOF
            && (first.origin, word.origin) == (Origin::Supplied, Origin::Input)
            && first.token.span().is_empty()
            && recent.clone().all(is_input)
            && recent.any(|taped| taped.token.id == supplied.token.id)
    }

    /// The run of letters and digits around a repair, if that changes some of them and the run has
    /// several tokens. They make up one value, as in `P1Y`, and what is left of it would be another.
    #[inline]
    fn cut(&mut self, repair: &Repair, input: &dyn Words) -> Option<Range<usize>> {
        let (text, Range { start, end }) = (input.text(), repair.deleted.clone());
        let follows_letter =
            |offset: usize| offset > 0 && is_word_at(text, floor(text, offset - 1));
        let is_inside = |offset: usize| follows_letter(offset) && is_word_at(text, offset);
        let deleted = text.get(start..end).filter(|_| start >= self.cut_until)?;
        let is_keyword = |taped: &Taped| {
            self.repairs
                .literal(taped.token.id)
                .is_some_and(cost::is_keyword)
        };
        let changes_letters = deleted.iter().any(u8::is_ascii_alphanumeric)
            || repair.supplied().iter().any(is_keyword);
        let last = self.tape.tokens[..repair.kept]
            .last()
            .map(|taped| taped.token);
        let joins = last.is_some_and(|last| last.end == start && is_inside(last.start));
        if !changes_letters || !(joins || start < end && (is_inside(start) || is_inside(end))) {
            return None;
        }
        let mut run = start..end;
        while follows_letter(run.start) {
            run.start = floor(text, run.start - 1);
        }
        while is_word_at(text, run.end) {
            run.end = after(text, run.end);
        }
        self.cut_until = run.end;
        Some(run)
    }

    /// The repair as an edit of the text, if it supplies only literals and the text then reads so.
    #[inline]
    fn fix(
        &self,
        repair: &Repair,
        refused: Token,
        input: &mut dyn Words,
    ) -> Option<(Range<usize>, String)> {
        let literals = (repair.supplied().iter()).map(|taped| self.repairs.literal(taped.token.id));
        let (literals, span) = (
            literals.collect::<Option<Vec<_>>>()?,
            repair.deleted.clone(),
        );

        // An `EOF` has matched only because the input ends there, so no text can be put after it.
        let is_end = |taped: &Taped| self.start.tables.class(taped.token.id) == TokenClass::End;
        if self.tape.tokens[..repair.kept].last().is_some_and(is_end) {
            return None;
        }

        // An edit may change the tag of a record that began long before it.
        let (start, first, end) = if self.start.tables.has_unions && self.errors.is_empty() {
            (&self.start, 0, usize::MAX)
        } else {
            let Position { fork, taken } = self.position_before(repair.kept.saturating_sub(1));
            (
                &fork.machine,
                *taken,
                refused.end.max(span.end) + CONFIRMED_BYTES,
            )
        };
        let count = repair.kept - first + repair.tape.tokens.len() + repair.sequel.len();
        let last_end = repair.sequel.last().map(|taped| taped.token.end);
        let confirm = &mut |edited: &mut dyn Words, moved: &dyn Fn(usize) -> usize| {
            let (mut fork, mut reader) = (Fork::of(start), Reader::new(edited));
            fork.machine.pass_to(0);
            reader.most = count;
            reader.run(&mut fork.machine);
            // Tokens that run together would make as many reach further.
            let tokens = &reader.tape.tokens;
            let end = tokens.last().map(|taped| taped.token.end);
            tokens.len() == count && last_end.is_none_or(|last_end| end == Some(moved(last_end)))
        };
        let text = input.spell(&literals, span.clone(), start.consumed()..end, confirm)?;
        Some((span, text))
    }
}

#[inline]
fn play(
    tape: &Tape,
    indices: Range<usize>,
    fork: &mut Fork<'_>,
    text: &[u8],
    repairs: &Repairs<'_>,
) -> bool {
    let (layout, mistake) = (&mut fork.layout, usize::MAX);
    let watcher = &mut Watcher {
        layout,
        text,
        repairs,
        mistake,
    };
    matches!(
        fork.machine
            .run_dry(&mut tape.player(indices), Some(watcher)),
        Stop::Waiting
    )
}
