//! The tokens that a dry run has taken, from which any machine can take them again.

use alloc::vec::Vec;
use core::ops::Range;

use perm_lr_runtime::format::lexer::Mode;
use perm_lr_runtime::source::{Decision, Ground, Route, Source, Token, UnionStart};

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
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Taped {
    pub(super) token: Token,
    pub(super) origin: Origin,
}

/// How a machine has gone on at a union.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    /// The index of the record's first token.
    pub(super) index: usize,
    pub(super) decision: Decision,
}

impl Choice {
    /// Whether a mistake has kept every arm from its tag.
    #[inline]
    pub(super) fn is_guess(&self) -> bool {
        self.lacks_tag() || matches!(self.decision, Decision::Arm(_, Ground::Skimmed))
    }

    /// Whether no tag speaks for it at all, so that a repair may pick another arm.
    #[inline]
    pub(super) fn lacks_tag(&self) -> bool {
        matches!(
            self.decision,
            Decision::SideBySide | Decision::Arm(_, Ground::Blamed)
        )
    }
}

#[derive(Clone, Default)]
pub(super) struct Tape {
    pub(super) tokens: Vec<Taped>,
    pub(super) choices: Vec<Choice>,
    /// The runs of letters and digits that repairs have cut into. Their tokens count as made up.
    pub(super) cuts: Vec<Range<usize>>,
}

impl Tape {
    /// The choices at the token with this index, and after it.
    #[inline]
    pub(super) fn choices_from(&self, index: usize) -> &[Choice] {
        &self.choices[self.choices.partition_point(|choice| choice.index < index)..]
    }

    /// The number of tokens that start before `place`.
    #[inline]
    pub(super) fn count_before(&self, place: usize) -> usize {
        self.tokens
            .partition_point(|taped| taped.token.start < place)
    }

    /// Keeps only the first tokens.
    #[inline]
    pub(super) fn truncate(&mut self, kept: usize) {
        self.tokens.truncate(kept);
        (self.choices).truncate(self.choices.len() - self.choices_from(kept).len());
    }

    #[inline]
    pub(super) fn append(&mut self, other: &Tape) {
        self.choices
            .extend(other.choices.iter().map(|&choice| Choice {
                index: self.tokens.len() + choice.index,
                ..choice
            }));
        self.tokens.extend(&other.tokens);
    }

    /// A source of the tokens with these indices.
    #[inline]
    pub(super) fn player(&self, indices: Range<usize>) -> Player<'_> {
        Player {
            tape: self,
            indices,
        }
    }

    /// Whether a token lies in one of the cuts.
    #[inline]
    pub(super) fn is_cut(&self, token: Token) -> bool {
        let next = self.cuts.partition_point(|cut| cut.end <= token.start);
        (self.cuts.get(next)).is_some_and(|cut| cut.start <= token.start && token.end <= cut.end)
    }
}

/// A part of a tape as a source. It knows each arm, so the machine never looks ahead.
pub(super) struct Player<'a> {
    tape: &'a Tape,
    /// The tokens that have yet to be taken.
    pub(super) indices: Range<usize>,
}

impl Source for Player<'_> {
    #[inline]
    fn next(&mut self, _: Mode, _: usize, _: usize) -> Option<Token> {
        Some(self.tape.tokens[self.indices.clone().next()?].token)
    }

    #[inline]
    fn advance(&mut self) {
        self.indices.start += 1;
    }

    #[inline]
    fn route(&mut self, union: UnionStart<'_>) -> Route {
        // Several unions, one inside the other, may start with the same token.
        let index = self.indices.start;
        let choices = self.tape.choices_from(index).iter();
        for choice in choices.take_while(|choice| choice.index == index) {
            if let Decision::Arm(marker, _) = choice.decision
                && union.markers().any(|other| other == marker)
            {
                return Route::Arm(marker);
            }
        }
        Route::AnyArm
    }
}
