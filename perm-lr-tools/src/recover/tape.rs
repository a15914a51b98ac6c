//! The tokens that a dry run has taken, from which any machine can take them again.

use alloc::vec::Vec;
use core::convert::Infallible;
use core::mem;
use core::ops::Range;

use super::input::Words;
use crate::format::Ref;
use crate::format::unions::Probe;
use crate::machine::{Choice, Halt, Machine};
use crate::source::{END, Lexeme, Source};

/// Where a token comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Input,
    /// A repair has put it in the place of a word that nearly spells it.
    Respelt,
    /// A repair has put it in.
    Supplied,
}

/// A token on a tape. The first that a repair puts in has the span of what that deletes.
#[derive(Clone, Copy)]
pub(super) struct Token {
    pub(super) number: u32,
    pub(super) origin: Origin,
    pub(super) start: usize,
    pub(super) end: usize,
}

impl Token {
    pub(super) fn new(Lexeme { token, start, end }: Lexeme, origin: Origin) -> Token {
        let number = token as u32;
        Token {
            number,
            origin,
            start,
            end,
        }
    }

    pub(super) fn lexeme(self) -> Lexeme {
        let (token, start, end) = (self.number as usize, self.start, self.end);
        Lexeme { token, start, end }
    }
}

#[derive(Clone, Default)]
pub(super) struct Tape {
    pub(super) tokens: Vec<Token>,
    /// For each union whose arm has been picked: its first token's index, and the arm's marker.
    pub(super) arms: Vec<(usize, usize)>,
    /// The latest such union that no arm could read, by that index.
    pub(super) blamed: Option<(usize, Ref<Probe>)>,
    /// The index of the first whose arm is a guess, since a mistake stands before its tag.
    pub(super) doubted: Option<usize>,
}

/// A way to move a machine, with values or without.
pub(super) type Run<'r> = &'r mut dyn FnMut(&mut Machine<'_>, &mut dyn Source) -> Halt<Infallible>;

impl Tape {
    /// Gives a machine the tokens in `range`, with their spans or else with their indices.
    pub(super) fn play(
        &self,
        machine: &mut Machine<'_>,
        range: Range<usize>,
        by_index: bool,
        run: Run<'_>,
    ) -> Halt<Infallible> {
        let mut player = Player {
            tokens: &self.tokens[..range.end],
            next: range.start,
            by_index,
        };
        loop {
            let halt = run(machine, &mut player);
            let Halt::Probe(probe, token) = halt else {
                return halt;
            };
            let arms = &self.arms[self.arms.partition_point(|it| it.0 < player.next)..];
            let mut arms = arms.iter().take_while(|it| it.0 == player.next);
            if !arms.any(|it| machine.enter_marked(probe, token, it.1)) && !machine.enter_all(probe)
            {
                return halt;
            }
        }
    }

    /// The same without values. It pauses if it has taken them all.
    pub(super) fn play_dry(
        &self,
        machine: &mut Machine<'_>,
        range: Range<usize>,
    ) -> Halt<Infallible> {
        self.play(machine, range, false, &mut |it, source| it.run_dry(source))
    }

    /// Lets a machine read on in the input, without values, and notes what it takes.
    pub(super) fn record(
        &mut self,
        machine: &mut Machine<'_>,
        reader: &mut Reader<'_>,
    ) -> Halt<Infallible> {
        mem::swap(&mut self.tokens, &mut reader.taken);
        let halt = loop {
            let halt = machine.run_dry(reader);
            let Halt::Probe(probe, token) = halt else {
                break halt;
            };
            let (index, skimmed) = (reader.taken.len(), reader.skimmed);
            let (choice, marker) =
                match (reader.arm).take_if(|it| machine.enter_marked(probe, token, *it)) {
                    None => machine.choose_marker(reader, probe, token),
                    marker => (Choice::Made, marker),
                };
            self.arms.extend(marker.map(|it| (index, it)));
            if choice == Choice::Blamed || marker.is_none() || reader.skimmed > skimmed {
                self.doubted.get_or_insert(index);
            }
            match choice {
                Choice::Made if marker.is_some() => {}
                Choice::Made | Choice::Blamed => self.blamed = Some((index, probe)),
                Choice::Refused => break Halt::Refused(token),
            }
        };
        mem::swap(&mut self.tokens, &mut reader.taken);
        if let Halt::Accepted = halt {
            self.tokens.push(Token::new(reader.peeked, Origin::Input));
        }
        halt
    }

    /// Puts `other` in the place of the tokens from `kept` on.
    pub(super) fn splice(&mut self, kept: usize, other: &Tape) {
        self.tokens.truncate(kept);
        self.tokens.extend(&other.tokens);
        (self.arms).truncate(self.arms.partition_point(|it| it.0 < kept));
        (self.arms).extend(other.arms.iter().map(|it| (kept + it.0, it.1)));
        (self.blamed, self.doubted) = (None, None);
    }
}

struct Player<'a> {
    tokens: &'a [Token],
    next: usize,
    by_index: bool,
}

impl Source for Player<'_> {
    fn pauses(&self) -> bool {
        self.next == self.tokens.len()
    }

    fn peek(&mut self, _: usize, _: usize, _: usize) -> Lexeme {
        let mut lexeme = self.tokens[self.next].lexeme();
        if self.by_index {
            (lexeme.start, lexeme.end) = (self.next, self.next + 1);
        }
        lexeme
    }

    fn advance(&mut self) {
        self.next += 1;
    }
}

/// The input as a source that keeps the tokens taken, and pauses after enough of them.
pub(super) struct Reader<'a> {
    pub(super) input: &'a mut dyn Words,
    pub(super) taken: Vec<Token>,
    /// Repaired tokens to read again first, the index of the next, and the offset after them.
    pub(super) again: &'a [Token],
    next: usize,
    pub(super) resume: usize,
    peeked: Lexeme,
    /// While the machine looks ahead for a tag: the token that it will come back to.
    held: Option<Lexeme>,
    /// It pauses after a token that ends past this offset, or after this many.
    pub(super) until: usize,
    pub(super) most: usize,
    /// How many more tokens may be looked at.
    pub(super) fuel: usize,
    /// How many have been passed in search of a tag that no arm comes to.
    pub(super) skimmed: usize,
    /// The marker of an arm to take without a look at the tag.
    pub(super) arm: Option<usize>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(input: &'a mut dyn Words) -> Self {
        Reader {
            input,
            taken: Vec::new(),
            again: &[],
            next: 0,
            resume: 0,
            peeked: Lexeme::empty(END, 0),
            held: None,
            until: usize::MAX,
            most: usize::MAX,
            fuel: usize::MAX,
            skimmed: 0,
            arm: None,
        }
    }
}

impl Source for Reader<'_> {
    fn pauses(&self) -> bool {
        let is_past = self.taken.last().is_some_and(|it| it.end > self.until);
        self.held.is_none() && (self.fuel == 0 || is_past || self.taken.len() >= self.most)
    }

    fn peek(&mut self, mode: usize, _: usize, start: usize) -> Lexeme {
        self.peeked = match self.again.get(self.next) {
            // A look ahead cannot pause, but it stops at what is no token.
            _ if self.fuel == 0 => Lexeme::empty(self.input.unknown(), start),
            None => self.input.scan(mode, start.max(self.resume)),
            // Another arm may read the same text as another token.
            Some(old) if old.origin == Origin::Input => {
                let new = [start, old.start].map(|from| self.input.scan(mode, from));
                let new = new
                    .into_iter()
                    .find(|it| (it.start, it.end) == (old.start, old.end));
                new.unwrap_or(Lexeme::empty(self.input.unknown(), old.start))
            }
            Some(old) => old.lexeme(),
        };
        self.fuel = self.fuel.saturating_sub(1);
        self.peeked
    }

    fn advance(&mut self) {
        if self.held.is_none() {
            let origin = self
                .again
                .get(self.next)
                .map_or(Origin::Input, |it| it.origin);
            self.taken.push(Token::new(self.peeked, origin));
        }
        self.seek(self.next + 1);
    }

    fn mark(&self, offset: usize) -> usize {
        self.next
            + if self.next < self.again.len() {
                0
            } else {
                offset
            }
    }

    fn seek(&mut self, mark: usize) {
        self.next = mark.min(self.again.len());
    }

    fn keep(&mut self, keeps: bool) {
        self.peeked = self.held.unwrap_or(self.peeked);
        self.held = keeps.then_some(self.peeked);
    }

    fn any_token(&mut self, peeked: Lexeme) -> Option<Lexeme> {
        self.skimmed += 1;
        if let Some(old) = self.again.get(self.next) {
            return Some(old.lexeme());
        }
        Some(self.input.word(peeked.start)).filter(|it| it.token != END && self.fuel > 0)
    }
}
