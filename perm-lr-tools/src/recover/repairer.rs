//! The dry run through the whole input, which repairs each mistake that it comes to.
//!
//! One machine reads ahead until it refuses a token. A second follows on the tape, and stays a few
//! tokens short of that, since the mistake may lie there. Repairs are tried on copies of it.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::input::Words;
use super::search::{Repair, Search};
use super::tape::{Origin, Reader, Tape};
use crate::error::ErrorKind;
use crate::explain::{self, SyntaxError};
use crate::format::recovery::Repairs;
use crate::format::rows::Tables;
use crate::machine::{Halt, Machine};
use crate::source::Lexeme;

/// The steps that the searches of one run may take, besides those that the input earns. A step is
/// about one token tried. This many give a short input full searches for all its mistakes.
const FIRST_STEPS: isize = 1 << 19;

/// The steps that each token of the input earns. That pays for an omission in every record.
const STEPS_PER_TOKEN: isize = 6;

/// How much text after a fix is read to confirm it. Only a token of this length would reach further.
const CONFIRMED_BYTES: usize = 1 << 14;

pub(super) struct Reading<'a> {
    pub(super) repairs: Repairs<'a>,
    entry: usize,
    /// The input with its repairs. If that is a whole sentence, the end is its last token.
    pub(super) tape: Tape,
    /// The errors, each with its fix, and how many are wanted.
    pub(super) errors: Vec<SyntaxError>,
    most: usize,
    /// The tokens before the first repair, and the start of the last token that was refused.
    pub(super) untouched: usize,
    last: Option<usize>,
    /// The machine that follows, and how many tokens it has taken.
    pub(super) follower: Machine<'a>,
    pub(super) followed: usize,
    /// The same two before a record whose arm is a guess.
    doubt: Option<(Machine<'a>, usize)>,
    /// Machines to be used again. A search moves them about, so they are boxed.
    #[allow(clippy::vec_box)]
    pub(super) spare: Vec<Box<Machine<'a>>>,
    /// The steps that are left.
    pub(super) steps: isize,
}

impl<'a> Reading<'a> {
    pub(super) fn new(
        tables: &'a Tables<'a>,
        repairs: Repairs<'a>,
        entry: usize,
        most: usize,
    ) -> Self {
        Reading {
            repairs,
            entry,
            tape: Tape::default(),
            errors: Vec::new(),
            most,
            untouched: usize::MAX,
            last: None,
            follower: Machine::new(tables, entry).fork(),
            followed: 0,
            doubt: None,
            spare: Vec::new(),
            steps: FIRST_STEPS,
        }
    }

    #[allow(clippy::vec_box)]
    pub(super) fn copy(
        spare: &mut Vec<Box<Machine<'a>>>,
        machine: &Machine<'a>,
    ) -> Box<Machine<'a>> {
        let mut copy = (spare.pop()).unwrap_or_else(|| Box::new(Machine::new(machine.tables, 0)));
        copy.copy_from(machine);
        copy
    }

    /// Reads on to the next mistake, and repairs it. There is none to repair at the end, or where
    /// the input nests too deep.
    pub(super) fn repair_next(&mut self, input: &mut dyn Words) -> Option<()> {
        let (machine, reader) = (&mut self.follower.fork(), &mut Reader::new(input));
        let halt = self.tape.record(machine, reader);
        let taken = (self.tape.tokens.len() - self.followed) as isize;
        self.steps += taken * STEPS_PER_TOKEN - reader.skimmed as isize;
        if let Halt::TooDeep(span) = &halt {
            let limit = machine.tables.max_depth;
            (self.errors).push(SyntaxError::new(ErrorKind::TooDeep { limit }, span.clone()));
        }
        let refused = halt.refused().filter(|it| !input.is_cursor(*it))?;
        // A repair can fail after all, where a look ahead that was cut short has approved it.
        let is_new = self.last < Some(refused.start);
        self.last = self.last.max(Some(refused.start));
        let is_told = is_new && self.errors.len() < self.most;
        let error = match is_told {
            true => input.explain(machine, refused),
            false => self.phrase_error(machine, refused, input),
        };
        let repair = Search::new(self, input, refused, error.as_ref())
            .and_then(|search| search.run(error.as_ref(), is_new));
        if let Some(mut error) = error.filter(|_| is_told) {
            // The next token may make a duplicate of what stands before the edit.
            let helps = |it: &&Repair| it.next_in_phrase.is_none_or(|at| at > error.span.start);
            let helpful = repair.as_ref().filter(helps);
            error.remarks.fix = helpful.and_then(|it| self.fix(it, refused, input));
            // No text that follows could undo an earlier mistake.
            error.remarks.is_incomplete = false;
            self.errors.push(error);
        }
        let Repair {
            kept,
            tape,
            deleted,
            ..
        } = repair?;
        self.untouched = self.untouched.min(kept);
        self.tape.splice(kept, &tape);
        self.follow(self.tape.tokens.len())?;
        self.reconsider(input, deleted.end);
        self.follower.pass_to(deleted.end);
        Some(())
    }

    /// Reads a doubted record again, now that a look ahead may get past the repair to its tag.
    fn reconsider(&mut self, input: &mut dyn Words, resume: usize) -> Option<()> {
        let (start, index) = self.doubt.take()?;
        let (mut machine, mut tape, mut reader) =
            (start.fork(), Tape::default(), Reader::new(input));
        (reader.again, reader.resume) = (&self.tape.tokens[index..], resume);
        (reader.most, reader.fuel) = (reader.again.len(), usize::try_from(self.steps / 2).ok()?);
        let (fuel, halt) = (reader.fuel, tape.record(&mut machine, &mut reader));
        self.steps -= (fuel - reader.fuel + start.height()) as isize;
        (reader.fuel > 0).then_some(())?;
        let is_read = matches!(halt, Halt::Paused);
        if is_read {
            self.tape.splice(index, &tape);
            (self.follower, self.untouched) = (machine, self.untouched.min(index));
        }
        self.doubt = (!is_read || tape.doubted.is_some()).then_some((start, index));
        Some(())
    }

    /// Moves the follower on towards `count` tokens, but not into a record that a repair may give
    /// another arm.
    pub(super) fn approach(&mut self, count: usize) -> Option<()> {
        if let Some(index) = self.tape.doubted.filter(|_| self.doubt.is_none()) {
            self.follow(index.min(count))?;
            self.doubt = Some((self.follower.fork(), self.followed));
        }
        self.follow(self.tape.blamed.map_or(count, |it| it.0.min(count)))
    }

    /// The duplicate or the omission for which a machine has refused a token.
    pub(super) fn phrase_error(
        &mut self,
        machine: &mut Machine<'_>,
        refused: Lexeme,
        input: &mut dyn Words,
    ) -> Option<SyntaxError> {
        (!machine.tables.element_names.is_empty()).then_some(())?;
        self.steps -= machine.height() as isize;
        explain::in_phrase(machine, refused, &mut Reader::new(input))
    }

    /// Moves the follower on, until it has taken `count` tokens.
    fn follow(&mut self, count: usize) -> Option<()> {
        let range = self.followed..count.max(self.followed);
        self.followed = range.end;
        matches!(self.tape.play_dry(&mut self.follower, range), Halt::Paused).then_some(())
    }

    /// The repair as an edit of the text, if it puts in only literals and the text then reads so.
    fn fix(
        &self,
        repair: &Repair,
        refused: Lexeme,
        input: &mut dyn Words,
    ) -> Option<(Range<usize>, String)> {
        let supplied = repair
            .tape
            .tokens
            .iter()
            .filter(|it| it.origin != Origin::Input);
        let literals = supplied.map(|it| self.repairs.literals[it.number as usize]);
        let (literals, span): (Vec<&str>, _) = (literals.collect(), repair.deleted.clone());
        (!literals.contains(&"")).then_some(())?;

        let tables = self.follower.tables;
        // An edit may change the tag of a record that began long before it.
        let (start, first, end) = match tables.has_unions && self.errors.is_empty() {
            true => (&Machine::new(tables, self.entry), 0, usize::MAX),
            false => (
                &self.follower,
                self.followed,
                refused.end.max(span.end) + CONFIRMED_BYTES,
            ),
        };
        let count = repair.kept - first + repair.tape.tokens.len() + repair.sequel.len();
        let last = repair.sequel.last().map(|it| it.end);
        let text = input.spell(
            &literals,
            span.clone(),
            start.consumed()..end,
            &mut |edited, moved| {
                let (mut machine, mut tape) = (start.fork(), Tape::default());
                machine.pass_to(0);
                let reader = &mut Reader::new(edited);
                reader.most = count;
                tape.record(&mut machine, reader);
                // Tokens that run together would make as many reach further.
                let end = tape.tokens.last().map(|it| it.end);
                tape.tokens.len() == count && last.is_none_or(|it| end == Some(moved(it)))
            },
        )?;
        Some((span, text))
    }
}
