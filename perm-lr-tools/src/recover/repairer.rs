//! The dry run through the whole input, which repairs each mistake that it comes to.
//!
//! One machine reads ahead until it refuses a token. A second follows on the tape, and stays a few
//! tokens short of that, since the mistake may lie there. Repairs are tried on copies of it.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use perm_lr_runtime::explain::{self, SyntaxError};
use perm_lr_runtime::format::repairs::Repairs;
use perm_lr_runtime::machine::{Machine, Stop};
use perm_lr_runtime::source::Token;

use super::input::Words;
use super::reader::Reader;
use super::search::{Repair, Search};
use super::tape::{Choice, Origin, Tape};

/// The budget before any token is read. This gives a short input full searches for all its mistakes.
const FIRST_STEPS: isize = 1 << 19;

/// The steps that each token of the input earns. That pays for an omission in every record.
const STEPS_PER_TOKEN: isize = 6;

/// The stack entries that can be copied in the time of a step.
const ENTRIES_PER_STEP: usize = 16;

/// How much text after a fix is read to confirm it. Only a token of this length would reach further.
const CONFIRMED_BYTES: usize = 1 << 14;

/// A machine that has taken the first tokens of the tape.
pub(super) struct Position<'a> {
    pub(super) machine: Box<Machine<'a>>,
    pub(super) taken: usize,
}

/// Makes copies of machines. It keeps those that are given back, which saves their allocations.
pub(super) struct Forks<'a> {
    /// A machine before the first token.
    start: Machine<'a>,
    #[expect(
        clippy::vec_box,
        reason = "a search moves them about, and they are large"
    )]
    spare: Vec<Box<Machine<'a>>>,
}

impl<'a> Forks<'a> {
    #[inline]
    pub(super) fn of(&mut self, machine: &Machine<'a>) -> Box<Machine<'a>> {
        match self.spare.pop() {
            Some(mut fork) => {
                fork.copy_from(machine);
                fork
            }
            None => fork(machine),
        }
    }

    #[inline]
    pub(super) fn give_back(&mut self, machine: Box<Machine<'a>>) {
        self.spare.push(machine);
    }
}

/// A copy of a machine that stands between two tokens.
#[inline]
pub(super) fn fork<'a>(machine: &Machine<'a>) -> Box<Machine<'a>> {
    let mut fork = Box::new(Machine::new(machine.tables, 0));
    fork.copy_from(machine);
    fork
}

/// The steps that a copy of a machine takes.
#[inline]
pub(super) fn steps_to_copy(machine: &Machine<'_>) -> isize {
    (1 + machine.height() / ENTRIES_PER_STEP) as isize
}

pub(super) struct Repairer<'a> {
    pub(super) repairs: Repairs<'a>,
    /// The input with its repairs. If that is a whole sentence, the end is its last token.
    pub(super) tape: Tape,
    /// The errors, each with its fix, and how many are wanted.
    pub(super) errors: Vec<SyntaxError>,
    most_errors: usize,
    /// Where the input nests too deep, which ends the tape.
    pub(super) too_deep: Option<Range<usize>>,
    /// The start of the furthest token that has been refused.
    furthest: Option<usize>,
    pub(super) follower: Position<'a>,
    /// The position before the outermost record whose arm is a guess.
    before_guess: Option<Position<'a>>,
    /// The first token of the latest record since the last repair that no tag has given an arm.
    pub(super) untagged: Option<usize>,
    pub(super) forks: Forks<'a>,
    pub(super) budget: isize,
}

impl<'a> Repairer<'a> {
    /// A repairer for what the machine `start` reads, which stands before the first token.
    #[inline]
    pub(super) fn new(mut start: Machine<'a>, repairs: Repairs<'a>, most_errors: usize) -> Self {
        // A mistake is repaired in the arm that the tag names, as it is reported there.
        start.choose_at_all_unions();
        Repairer {
            repairs,
            tape: Tape::default(),
            errors: Vec::new(),
            most_errors,
            too_deep: None,
            furthest: None,
            follower: Position {
                machine: fork(&start),
                taken: 0,
            },
            before_guess: None,
            untagged: None,
            forks: Forks {
                start,
                spare: Vec::new(),
            },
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
        let mut machine = self.forks.of(&self.follower.machine);
        let Some(refused) = self.read_on(&mut machine, input) else {
            return false;
        };
        // A repair can fail after all, where a look-ahead that was cut short has approved it.
        let is_new = self.furthest < Some(refused.start);
        self.furthest = self.furthest.max(Some(refused.start));
        let is_reported = is_new && self.errors.len() < self.most_errors;
        let error = if is_reported {
            machine.take_back();
            Some(input.explain(&mut machine, refused))
        } else {
            self.phrase_error(&mut machine, refused, input)
        };
        self.forks.give_back(machine);

        let repair = Search::new(self, input, refused, error.as_ref())
            .and_then(|search| search.run(error.as_ref(), is_new));
        if let Some(mut error) = error.filter(|_| is_reported) {
            // The next token may make a duplicate of what stands before the edit.
            let helps = |repair: &&Repair| {
                (repair.next_in_phrase).is_none_or(|start| start > error.span.start)
            };
            let helpful = repair.as_ref().filter(helps);
            error.remarks.fix = helpful.and_then(|repair| self.fix(repair, refused, input));
            self.errors.push(error);
        }
        repair.is_some_and(|repair| self.apply(&repair, input))
    }

    /// Records what a fork of the follower takes, and returns the token at which it goes wrong.
    #[inline]
    fn read_on(&mut self, machine: &mut Machine<'a>, input: &mut dyn Words) -> Option<Token> {
        let mut reader = Reader::new(input);
        let stop = reader.run(machine);
        self.budget += reader.tape.tokens.len() as isize * STEPS_PER_TOKEN;
        self.budget -= reader.skimmed as isize + steps_to_copy(machine);
        if self.tape.tokens.is_empty() {
            self.tape = reader.tape;
        } else {
            self.tape.append(&reader.tape);
        }
        if let Stop::TooDeep(span) = &stop {
            self.too_deep = Some(span.clone());
        }
        stop.refused().filter(|&refused| !input.is_cursor(refused))
    }

    /// Puts a repair on the tape, and the follower after it. Tells whether that has got there.
    #[inline]
    fn apply(&mut self, repair: &Repair, input: &mut dyn Words) -> bool {
        self.tape.truncate(repair.kept);
        self.tape.append(&repair.tape);
        if !self.follow(self.tape.tokens.len()) {
            return false;
        }
        if let Some(position) = self.before_guess.take() {
            self.guess_again(position, input, repair.deleted.end);
        }
        self.follower.machine.pass_to(repair.deleted.end);
        true
    }

    /// Reads a record again from the position before it, now that a look-ahead may get past the
    /// repair to its tag. The input goes on at `resume`.
    #[inline]
    fn guess_again(&mut self, position: Position<'a>, input: &mut dyn Words, resume: usize) {
        let fuel = (self.budget / 2).max(0) as usize;
        let mut machine = self.forks.of(&position.machine);
        let mut reader = Reader::again(input, &self.tape.tokens[position.taken..], resume);
        reader.fuel = fuel;
        let is_read = matches!(reader.run(&mut machine), Stop::Waiting);
        self.budget -= (fuel - reader.fuel) as isize + steps_to_copy(&machine);
        if reader.fuel == 0 {
            return;
        }
        let tape = reader.tape;
        if is_read {
            self.tape.truncate(position.taken);
            self.tape.append(&tape);
            self.follower.machine = machine;
        }
        if !is_read || tape.choices.iter().any(Choice::is_guess) {
            self.before_guess = Some(position);
        }
    }

    /// Moves the follower on towards `count` tokens, but not into a record that a repair may give
    /// another arm. Tells whether it has got there.
    #[inline]
    pub(super) fn approach(&mut self, count: usize) -> bool {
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
            self.before_guess = Some(Position {
                machine: self.forks.of(&self.follower.machine),
                taken: self.follower.taken,
            });
        }
        self.follow(self.untagged.map_or(count, |index| index.min(count)))
    }

    /// Moves the follower on until it has taken `count` tokens, and tells whether it has.
    #[inline]
    fn follow(&mut self, count: usize) -> bool {
        let Position { machine, taken } = &mut self.follower;
        let indices = *taken..count.max(*taken);
        *taken = indices.end;
        self.tape.play(machine, indices)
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

    /// The repair as an edit of the text, if it puts in only literals and the text then reads so.
    #[inline]
    fn fix(
        &self,
        repair: &Repair,
        refused: Token,
        input: &mut dyn Words,
    ) -> Option<(Range<usize>, String)> {
        let supplied = (repair.tape.tokens.iter()).filter(|taped| taped.origin != Origin::Input);
        let literals = supplied.map(|taped| self.repairs.literal(taped.token.id));
        let (literals, span) = (
            literals.collect::<Option<Vec<_>>>()?,
            repair.deleted.clone(),
        );

        // An edit may change the tag of a record that began long before it.
        let (start, first, end) = if self.forks.start.tables.has_unions && self.errors.is_empty() {
            (&self.forks.start, 0, usize::MAX)
        } else {
            let end = refused.end.max(span.end) + CONFIRMED_BYTES;
            (&*self.follower.machine, self.follower.taken, end)
        };
        let count = repair.kept - first + repair.tape.tokens.len() + repair.sequel.len();
        let last_end = repair.sequel.last().map(|taped| taped.token.end);
        let confirm = &mut |edited: &mut dyn Words, moved: &dyn Fn(usize) -> usize| {
            let (mut machine, mut reader) = (fork(start), Reader::new(edited));
            machine.pass_to(0);
            reader.most = count;
            reader.run(&mut machine);
            // Tokens that run together would make as many reach further.
            let tokens = &reader.tape.tokens;
            let end = tokens.last().map(|taped| taped.token.end);
            tokens.len() == count && last_end.is_none_or(|last_end| end == Some(moved(last_end)))
        };
        let text = input.spell(&literals, span.clone(), start.consumed()..end, confirm)?;
        Some((span, text))
    }
}
