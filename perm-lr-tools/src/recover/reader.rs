//! The input as a source that records a tape.

use core::ops::Range;

use perm_lr_runtime::format::lexer::Mode;
use perm_lr_runtime::format::{Column, TokenId};
use perm_lr_runtime::machine::{Machine, Observer, Stop};
use perm_lr_runtime::source::{Decision, Route, Source, Token, UnionStart};

use super::input::Words;
use super::tape::{Choice, Origin, Tape, Taped};

/// Reads on from where a machine stands, or first reads some repaired tokens again.
///
/// Supplied tokens have no text, and yet a look-ahead needs a place for each. So the place of a
/// token that is read again is its index, and those of the input come after them.
pub(super) struct Reader<'a> {
    pub(super) input: &'a mut dyn Words,
    /// What the machine has taken.
    pub(super) tape: Tape,
    /// The tokens to read again, and where the input goes on after them.
    again: &'a [Taped],
    resume: usize,
    /// The token that it has last given to the machine.
    given: Token,
    /// It pauses after a token that ends past `until`, or once the tape has `most` tokens.
    pub(super) until: usize,
    pub(super) most: usize,
    /// How many more tokens may be looked at. A machine that has used them up cannot go on.
    pub(super) fuel: usize,
    /// How many words have been skimmed for a tag.
    pub(super) skimmed: usize,
    /// The marker of the arm to take at the next union, and what to do at all others.
    pub(super) arm: Option<Column>,
    pub(super) route: Route,
}

impl<'a> Reader<'a> {
    #[inline]
    pub(super) fn new(input: &'a mut dyn Words) -> Self {
        Reader {
            input,
            tape: Tape::default(),
            again: &[],
            resume: 0,
            given: Token::empty(TokenId::END, 0),
            until: usize::MAX,
            most: usize::MAX,
            fuel: usize::MAX,
            skimmed: 0,
            arm: None,
            route: Route::LookAhead,
        }
    }

    /// A reader that pauses after the tokens to read `again`. Only a look-ahead goes on, at `resume`.
    #[inline]
    pub(super) fn again(input: &'a mut dyn Words, again: &'a [Taped], resume: usize) -> Self {
        Reader {
            again,
            resume,
            most: again.len(),
            ..Reader::new(input)
        }
    }

    /// Lets a machine read until it stops. If it accepts, the end is the tape's last token.
    #[inline]
    pub(super) fn run(&mut self, machine: &mut Machine<'_>) -> Stop {
        self.run_watched(machine, None)
    }

    /// The same under the eyes of an observer.
    #[inline]
    pub(super) fn run_watched(
        &mut self,
        machine: &mut Machine<'_>,
        observer: Option<&mut dyn Observer>,
    ) -> Stop {
        let stop = machine.run_dry(self, observer);
        if let Stop::Accepted = stop {
            self.advance();
        }
        stop
    }

    /// The token with this index among those to read again, or after them that at `offset`.
    #[inline]
    fn read(&mut self, mode: Mode, index: usize, offset: usize) -> Option<Token> {
        self.fuel = self.fuel.checked_sub(1)?;
        let Some(&Taped { token, origin }) = self.again.get(index) else {
            return Some(self.input.scan(mode, offset.max(self.resume)));
        };
        if origin != Origin::Input {
            return Some(token);
        }
        // Another arm may read the same text as another token, but no arm gets to cut it anew.
        let found = [offset, token.start].map(|from| self.input.scan(mode, from));
        let same = found.into_iter().find(|new| new.span() == token.span());
        Some(same.unwrap_or(Token {
            id: self.input.unknown(),
            ..token
        }))
    }

    /// A token with its places for a span, given its index as for [`Reader::read`].
    #[inline]
    fn placed(&self, token: Token, index: usize) -> Token {
        let (start, end) = if index < self.again.len() {
            (index, index + 1)
        } else {
            (self.place_of(token.start), self.place_of(token.end))
        };
        Token {
            start,
            end,
            ..token
        }
    }

    #[inline]
    fn place_of(&self, offset: usize) -> usize {
        offset.saturating_sub(self.resume) + self.again.len()
    }

    /// The offset from which the token at `place` is read.
    #[inline]
    fn offset_of(&self, place: usize) -> usize {
        match place.checked_sub(self.again.len()) {
            Some(distance) => self.resume + distance,
            None if place == 0 => self.again[0].token.start,
            None => self.again[place - 1].token.end,
        }
    }
}

impl Source for Reader<'_> {
    #[inline]
    fn next(&mut self, mode: Mode, consumed: usize, _: usize) -> Option<Token> {
        let taken = &self.tape.tokens;
        if taken.len() >= self.most || taken.last().is_some_and(|last| last.token.end > self.until)
        {
            return None;
        }
        self.given = self.read(mode, taken.len(), consumed)?;
        Some(self.given)
    }

    #[inline]
    fn advance(&mut self) {
        let earlier = self.again.get(self.tape.tokens.len());
        self.tape.tokens.push(Taped {
            token: self.given,
            origin: earlier.map_or(Origin::Input, |taped| taped.origin),
        });
    }

    #[inline]
    fn places(&self, consumed: usize, next: Token) -> (usize, Token) {
        let index = self.tape.tokens.len();
        let place = if index < self.again.len() {
            index
        } else {
            self.place_of(consumed)
        };
        (place, self.placed(next, index))
    }

    #[inline]
    fn token_at(&mut self, mode: Mode, place: usize) -> Option<Token> {
        let token = self.read(mode, place, self.offset_of(place))?;
        Some(self.placed(token, place))
    }

    #[inline]
    fn span(&mut self, places: Range<usize>) -> Range<usize> {
        self.offset_of(places.start)..self.offset_of(places.end)
    }

    #[inline]
    fn may_skim(&self) -> bool {
        // A reader that pauses at unions goes on to try each arm, so it needs none to blame.
        matches!(self.route, Route::LookAhead)
    }

    #[inline]
    fn word_at(&mut self, found: Token) -> Option<Token> {
        self.skimmed += 1;
        let word = match self.again.get(found.start) {
            Some(taped) => taped.token,
            None => self.input.word(self.offset_of(found.start)),
        };
        Some(self.placed(word, found.start))
    }

    #[inline]
    fn route(&mut self, union: UnionStart<'_>) -> Route {
        let is_here = |arm: &mut Column| union.markers().any(|marker| marker == *arm);
        self.arm.take_if(is_here).map_or(self.route, Route::Arm)
    }

    #[inline]
    fn decided(&mut self, decision: Decision) {
        let index = self.tape.tokens.len();
        self.tape.choices.push(Choice { index, decision });
    }
}
