//! The machine that follows direct code: to explain an error, or to read a rule for it.
//!
//! It runs dry from where it last stood, and jumps over each rule that has been noted.

use alloc::boxed::Box;

use super::cursor::{Cursor, Held};
use super::notes::Note;
use crate::format::Column;
use crate::format::lexer::Mode;
use crate::format::moves::Move;
use crate::input::Input;
use crate::lexer::{Scanner, TextKind, TextSource};
use crate::machine::{Actions, Fill, Machine, Observer, Reduce, Slot, Stop, Symbol, Values, View};
use crate::parse::{TextJob, TextParser};
use crate::source::{Route, Source, Token, UnionStart};

impl<'a> Cursor<'a> {
    /// Lets a machine follow to the start of `goal`, where it pauses, or else to the first error.
    #[inline(never)]
    pub(super) fn lead(&mut self, machine: &mut Machine<'_>, goal: Option<Note>) -> Stop {
        let notes = self.notes.settle(self.at);
        let passed = notes.partition_point(|note| note.symbol.start < machine.consumed());
        for note in &notes[passed..] {
            match run_up_to(machine, &mut self.scanner, note) {
                Stop::Paused => machine.jump_over(note.symbol),
                stop => return stop,
            }
        }
        match goal {
            Some(goal) => run_up_to(machine, &mut self.scanner, &goal),
            None => machine.run_dry(&mut self.scanner.source(TextKind::Whole), None),
        }
    }

    /// The job that lets the machine read the rule with this column from `start` on. It also takes
    /// the tokens by which left recursion `continues` that rule, since those may nest further.
    pub fn hand_over(
        &mut self,
        start: usize,
        column: usize,
        at_probe: bool,
        continues: &'static [u64],
    ) -> HandOver<'_, 'a> {
        HandOver {
            cursor: self,
            rule: Note::new(Column(column), start..start, at_probe),
            continues,
        }
    }
}

/// Runs dry until the machine could take the symbol of `goal`.
fn run_up_to(machine: &mut Machine<'_>, scanner: &mut Scanner<'_>, goal: &Note) -> Stop {
    let text = scanner.source(TextKind::Whole);
    machine.run_dry(
        &mut Approach { text, goal },
        Some(&mut UpTo(goal.symbol.start)),
    )
}

/// Pauses before the first token that ends after this offset.
struct UpTo(usize);

impl Observer for UpTo {
    fn allows(&mut self, view: View<'_>, _: Move, symbol: Symbol) -> bool {
        symbol.end <= self.0 || !view.tables.is_token(symbol.column)
    }
}

/// A text that pauses the machine at a union, if the goal starts before the choice of its arm.
struct Approach<'s, 'a> {
    text: TextSource<'s, 'a>,
    goal: &'s Note,
}

impl Source for Approach<'_, '_> {
    fn next(&mut self, mode: Mode, consumed: usize, start: usize) -> Option<Token> {
        self.text.next(mode, consumed, start)
    }

    fn text(&self) -> &[u8] {
        self.text.text()
    }

    fn may_skim(&self) -> bool {
        true
    }

    fn word_at(&mut self, found: Token) -> Option<Token> {
        self.text.word_at(found)
    }

    fn route(&mut self, union: UnionStart<'_>) -> Route {
        let Symbol { column, start, .. } = self.goal.symbol;
        if self.goal.at_probe && union.first.end > start && union.acts_on(column) {
            Route::Pause
        } else {
            Route::LookAhead
        }
    }
}

/// The job of reading one rule for direct code. Its value is then on top.
pub struct HandOver<'c, 'a> {
    cursor: &'c mut Cursor<'a>,
    rule: Note,
    continues: &'static [u64],
}

impl<V: Slot, E, I: Input + ?Sized> TextJob<V, E, I> for HandOver<'_, '_> {
    type Output = Result<Values<V>, Stop<E>>;

    #[inline(always)]
    fn run(
        self,
        parser: TextParser<I>,
        _: &I,
        mut actions: Actions<impl Reduce<V, E>, impl Fill<V>>,
    ) -> Self::Output {
        let HandOver { cursor, rule, .. } = self;
        let Symbol { column, start, .. } = rule.symbol;
        let mut machine = (cursor.follower.take()).unwrap_or_else(|| Box::new(parser.machine()));
        let mut stop = cursor.lead(&mut machine, Some(rule)).widen();
        let (origin, mut values) = (machine.height(), Values::new());
        let source = &mut cursor.scanner.source(TextKind::Whole);
        while let Stop::Paused = stop {
            stop = machine.run_above(origin + 1, parser.tables, source, &mut actions, &mut values);
            if matches!(stop, Stop::Paused)
                && machine.has_just_ended(column, origin)
                && !is_continued(&machine, source.scanner, self.continues)
            {
                break;
            }
        }
        cursor.at = machine.consumed();
        cursor.held = machine.held().map_or(Held::NONE, Held::from);
        cursor.follower = Some(machine);
        let Stop::Paused = stop else {
            return Err(stop);
        };
        cursor.note(start, column.0, rule.at_probe);
        Ok(values)
    }
}

/// Whether the token after the rule that a machine has just ended is one of `tokens`.
#[inline(never)]
fn is_continued(machine: &Machine<'_>, scanner: &mut Scanner<'_>, tokens: &[u64]) -> bool {
    let Some(state) = machine.state_after_rule().filter(|_| !tokens.is_empty()) else {
        return false;
    };
    let tables = machine.tables;
    let held = (machine.held()).filter(|held| !tables.entry(state, held.id.column()).is_error());
    let next = held.unwrap_or_else(|| scanner.scan(tables.mode(state), machine.consumed()));
    Held::from(next).is_in(tokens)
}
