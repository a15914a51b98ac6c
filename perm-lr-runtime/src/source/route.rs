//! What the machine and its source tell each other where the phrases of a union start.
//!
//! Most sources leave the choice of an arm to the machine. One that replays or makes up tokens
//! knows the arm already, and one that records tokens needs to hear it.

use super::Token;
use crate::format::moves::State;
use crate::format::rows::Tables;
use crate::format::unions::{Member, Union};
use crate::format::{Column, Records};

/// The arms of a union, at the first token of their phrases. An arm goes by its marker.
#[derive(Clone, Copy)]
pub struct UnionStart<'a> {
    pub(crate) tables: &'a Tables<'a>,
    pub(crate) union: Union,
    pub(crate) state: State,
    /// That token.
    pub first: Token,
    /// Whether the arms can be read side by side, without a choice.
    pub side_by_side: bool,
}

impl<'a> UnionStart<'a> {
    pub(crate) fn members(self) -> Records<'a, Member> {
        self.tables.pool().list(self.union.members)
    }

    pub(crate) fn member(self, arm: usize) -> Member {
        self.members().nth(arm).unwrap_or_else(|| crate::broken())
    }

    /// Whether the state before the choice has any action on a token or a rule.
    pub(crate) fn acts_on(self, column: Column) -> bool {
        !self.tables.entry(self.state, column).is_error()
    }

    /// The markers of all arms, in the grammar's order.
    #[inline]
    pub fn markers(self) -> impl Iterator<Item = Column> + use<'a> {
        self.members().map(|member| member.marker)
    }

    /// The markers of the arms whose phrase can start with the first token.
    #[inline]
    pub fn fitting_markers(self) -> impl Iterator<Item = Column> + use<'a> {
        self.fitting_members().map(|member| member.marker)
    }

    pub(crate) fn fitting_members(self) -> impl Iterator<Item = Member> + use<'a> {
        let column = self.first.id.column();
        (self.members()).filter(move |member| !self.tables.entry(member.state, column).is_error())
    }
}

/// How a source wants the machine to go on at a [`UnionStart`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Route {
    /// It finds the arm itself.
    LookAhead,
    /// It goes into the arm with this marker.
    Arm(Column),
    /// It reads the arms side by side if it can, and else the first that takes the token.
    AnyArm,
    /// It pauses before the choice.
    Pause,
}

/// How the machine goes on at a [`UnionStart`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Decision {
    /// In the arm with this marker, for this reason.
    Arm(Column, Ground),
    /// In all arms at once.
    SideBySide,
}

/// Why a record is read as one arm.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ground {
    /// The source has asked for it.
    Routed,
    /// The record has that arm's tag.
    Tagged,
    /// The record has no tag, and that arm reads it whole.
    Untagged,
    /// Every arm fails before a tag, but the text after the mistake seems to have this one's.
    Skimmed,
    /// Every arm fails before a tag, and this one is to say why.
    Blamed,
}
