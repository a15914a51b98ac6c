//! `complete`: what can stand at the end of a text.
//!
//! The word or unfinished token at the cursor is kept from the machine, which then stands before
//! it. In a record whose tag has yet to come, there is such a machine for each arm.

use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;

use super::closing::takings;
use super::input::{Text, Words};
use super::ration::Ration;
use super::reading::Reading;
use super::tape::Reader;
use crate::explain::SyntaxError;
use crate::format::lexer::GapSet;
use crate::format::recovery::Repairs;
use crate::format::rows::Tables;
use crate::input::{Input, floor};
use crate::lexer::{Finisher, LexerTables, is_word_at};
use crate::machine::{Halt, Machine};
use crate::source::{END, Lexeme};

/// The tokens that may be read for arms side by side, for each byte and besides. Only records
/// without tags that nest deeply take more.
const FUEL: [usize; 2] = [16, 1 << 16];

/// What can stand at a cursor: the result of a generated `complete` function.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completions {
    /// Where the word or unfinished token at the cursor begins, or else the cursor.
    pub start: usize,
    /// The text of each literal that can stand there, and begins with what was typed.
    pub literals: Vec<&'static str>,
    /// The name or label of each such token.
    pub tokens: Vec<&'static str>,
}

/// What can stand at the end of `before_cursor`, in the entry rule with number `entry`.
pub fn complete<I: Input + ?Sized>(
    tables: &Tables<'_>,
    lexer: &LexerTables<'_>,
    finishers: &[Finisher<I>],
    repairs: Repairs<'_>,
    entry: usize,
    before_cursor: &I,
) -> Completions {
    let ration = Ration::new(finishers, before_cursor);
    let text = Text::new(lexer, &ration);
    Typing { text, repairs }.complete(Reading::new(tables, repairs, entry, 0))
}

/// A text whose last token reads as none, if that is still being typed.
struct Typing<'a> {
    text: Text<'a>,
    repairs: Repairs<'a>,
}

impl Typing<'_> {
    fn complete(mut self, mut reading: Reading<'_>) -> Completions {
        let length = self.text.scanner.text.len();
        let mut fuel = length.saturating_mul(FUEL[0]).saturating_add(FUEL[1]);
        let mut found = self.at_cursor(reading.follower.fork(), &mut fuel);
        while found.is_empty() && reading.repair_next(&mut self).is_some() {
            found = self.at_cursor(reading.follower.fork(), &mut fuel);
        }
        let start = found.iter().map(|it| it.1).min().unwrap_or(length);
        let mut offered = BTreeSet::new();
        for (machine, _) in found.iter_mut().filter(|it| it.1 == start) {
            offered.extend(self.offers(machine, start));
        }
        let mut completions = Completions {
            start,
            ..Completions::default()
        };
        for token in offered {
            let (list, name) = match self.repairs.literals[token] {
                "" => (
                    &mut completions.tokens,
                    reading.follower.tables.token_names[token],
                ),
                text => (&mut completions.literals, text),
            };
            // A token's variants are neighbours.
            list.extend((list.last() != Some(&name)).then_some(name));
        }
        completions
    }

    /// Each machine that `first` can become without a mistake, with the start of what is being typed.
    fn at_cursor<'m>(&mut self, first: Machine<'m>, fuel: &mut usize) -> Vec<(Machine<'m>, usize)> {
        let (mut found, mut pending) = (Vec::new(), vec![(first, None)]);
        while let Some((mut machine, mut arm)) = pending.pop() {
            let mut reader = Reader::new(self);
            reader.fuel = *fuel;
            let halt = loop {
                let halt = machine.run_dry(&mut reader);
                let Halt::Probe(probe, token) = halt else {
                    break halt;
                };
                arm = arm.or_else(|| machine.tagged_marker(&mut reader, probe, token));
                if let Some(marker) = arm.take() {
                    if !machine.enter_marked(probe, token, marker) {
                        break halt;
                    }
                } else {
                    for marker in machine.markers(probe) {
                        reader.fuel = reader.fuel.saturating_sub(machine.height());
                        pending.extend((reader.fuel > 0).then(|| (machine.fork(), Some(marker))));
                    }
                    break halt;
                }
            };
            *fuel = reader.fuel;
            if let Some(cursor) = halt.refused().filter(|it| self.is_cursor(*it)) {
                machine.take_back();
                found.push((machine, cursor.start));
            }
        }
        found
    }

    /// The tokens that a machine can take at `start`, and that begin with the text from there on.
    fn offers(&mut self, machine: &mut Machine<'_>, start: usize) -> Vec<usize> {
        let (text, from) = (self.text.scanner.text, machine.consumed());
        let mode = machine.mode();
        // In a comment, whatever is typed next will be skipped too.
        let longer = [&text[from..], b"a"].concat();
        let next = self
            .text
            .over(&longer)
            .map(|mut it| it.scanner.scan(mode, 0));
        if next.is_some_and(|it| it.start == longer.len()) {
            return Vec::new();
        }
        let (scanner, mut open) = (&mut self.text.scanner, BTreeSet::new());
        // Which gaps can have come so far is asked below.
        scanner.ends.mixed.gaps = GapSet::ALL;
        scanner.open(mode, start, &mut |it| {
            open.insert(it);
            false
        });
        let fits = scanner.after_gap(from..start);
        let tokens = takings(machine, &mut 0)
            .into_iter()
            .filter(|it| !it.is_end && fits(it.token));
        let begins = |&token: &usize| {
            let whole = scanner.best_of(start, &mut |it| it == token);
            start == text.len()
                || open.contains(&token)
                || whole.is_some_and(|it| it.end == text.len())
        };
        tokens.map(|it| it.token).filter(begins).collect()
    }

    fn ends_in_word(&self) -> bool {
        let text = self.text.scanner.text;
        is_word_at(text, floor(text, text.len().saturating_sub(1)))
    }
}

impl Words for Typing<'_> {
    fn unknown(&self) -> usize {
        self.text.unknown()
    }

    fn scan(&mut self, mode: usize, from: usize) -> Lexeme {
        let (read, end) = (self.text.scan(mode, from), self.text.scanner.text.len());
        let (start, token, literals) = (read.start, self.unknown(), self.repairs.literals);
        let is_last = read.end == end || read.token == token && self.text.word_at(start).end == end;
        // A pattern that has matched is finished, though it might match more.
        let is_unfinished =
            &mut |it: usize| read.end < end || literals.get(it).is_some_and(|it| !it.is_empty());
        let is_typed = start == end
            || is_last && self.ends_in_word()
            || self.text.scanner.first_open().is_some_and(|it| it <= start)
                && self.text.scanner.open(mode, start, is_unfinished).is_some();
        if is_typed {
            Lexeme { token, start, end }
        } else {
            read
        }
    }

    fn is_cursor(&self, refused: Lexeme) -> bool {
        refused.token == self.unknown() && refused.end == self.text.scanner.text.len()
    }

    fn word(&mut self, from: usize) -> Lexeme {
        let word = self.text.word(from);
        match word.end == self.text.scanner.text.len() && self.ends_in_word() {
            true => Lexeme::empty(END, word.start),
            false => word,
        }
    }

    fn word_of(&mut self, refused: Lexeme) -> Lexeme {
        self.text.word_of(refused)
    }

    fn among(&mut self, word: Lexeme, wanted: &mut dyn FnMut(usize) -> bool) -> Option<Lexeme> {
        self.text.among(word, wanted)
    }

    fn text(&self, word: Lexeme) -> &[u8] {
        self.text.text(word)
    }

    fn explain(&mut self, _: &mut Machine<'_>, _: Lexeme) -> Option<SyntaxError> {
        None
    }
}
