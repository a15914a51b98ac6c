//! Looks ahead for a record's tag, by direct code without values.
//!
//! It tries the arms in the machine's order, and so finds the machine's arm. Where a record is
//! wrong, the machine has to say which arm is to blame.

use super::{Cursor, Held};

/// Reads a tag from its first token on, and gives the number of its arm.
type Tag = fn(&mut Cursor<'_>, Held) -> Option<usize>;

/// Reads a record as one arm, from its phrase's first token on.
type Arm = fn(&mut Cursor<'_>, Held, &mut Seek) -> Option<()>;

/// The arms that a state has at the start of their phrases.
pub struct Union {
    /// Their tags.
    pub tag: Tag,
    /// Each of them.
    pub arms: &'static [Arm],
    /// Whether all tags start with one token, with which no other element does.
    pub keyed: bool,
    /// Whether the machine reads them side by side, and so runs actions beyond an arm's error.
    pub side_by_side: bool,
}

/// What an arm is read for.
pub struct Seek {
    tag: Tag,
    /// The arm in which to read on after the tag.
    passes: Option<usize>,
    /// The arm that the tag names, once that is known.
    named: Option<usize>,
}

impl Cursor<'_> {
    /// The arm of the record that starts with `first`, unless that is left to the machine.
    #[inline(always)]
    pub fn choose(&mut self, union: &Union, first: Held) -> Option<usize> {
        match self.read_tag(union.tag, first) {
            None => self.look_ahead(union, first),
            arm => arm,
        }
    }

    #[inline(never)]
    fn look_ahead(&mut self, union: &Union, first: Held) -> Option<usize> {
        self.gave_up = false;
        let (finder, arm) = self.search(union, first, false)?;
        let is_sure = finder == arm || !union.side_by_side;
        (is_sure || self.try_arm(union, arm, first, false)? == Some(arm)).then_some(arm)
    }

    /// Passes over a record that lies inside one whose tag is sought, and gives its arm.
    #[inline(never)]
    pub fn pass(&mut self, union: &Union, first: Held) -> Option<usize> {
        let arm = match self.read_tag(union.tag, first) {
            Some(arm) => arm,
            None => match self.search(union, first, true)? {
                (finder, arm) if finder == arm => return Some(arm),
                (_, arm) => arm,
            },
        };
        let (tag, passes, named) = (union.tag, None, Some(arm));
        crate::at(union.arms, arm)(self, first, &mut Seek { tag, passes, named }).and(named)
    }

    /// The first arm that comes to a tag, and the arm which that names.
    #[inline(always)]
    fn search(&mut self, union: &Union, first: Held, passes: bool) -> Option<(usize, usize)> {
        self.gave_up |= !union.keyed;
        for arm in 0..union.arms.len() {
            if let Some(named) = self.try_arm(union, arm, first, passes)? {
                return Some((arm, named));
            }
        }
        None
    }

    /// The arm that the record names when it is read as `arm`. The cursor stays where it is, unless
    /// it `passes` a record that is that very arm's. The outer `None` ends the search.
    #[inline(always)]
    fn try_arm(
        &mut self,
        union: &Union,
        arm: usize,
        first: Held,
        passes: bool,
    ) -> Option<Option<usize>> {
        (!self.gave_up && self.fuel > 0)
            .then_some(())
            .or_else(|| self.give_up())?;
        let (at, room) = (self.at, self.room);
        let mut seek = Seek {
            tag: union.tag,
            passes: passes.then_some(arm),
            named: None,
        };
        let ended = crate::at(union.arms, arm)(self, first, &mut seek).map(|()| arm);
        let named = seek.named.or(ended);
        if passes && named == Some(arm) {
            return ended.map(Some);
        }
        self.rewind(at);
        self.room = room;
        (!self.gave_up).then_some(named)
    }

    /// Reads the tag that starts with `first` if it is sought, and tells whether to read on.
    #[inline]
    pub fn at_tag(&mut self, seek: &mut Seek, first: Held) -> bool {
        if seek.named.is_some() {
            return true;
        }
        seek.named = self.read_tag(seek.tag, first);
        self.gave_up |= seek.named.is_none();
        seek.named.is_some() && seek.named == seek.passes
    }

    /// Ends the search, and leaves its record to the machine.
    pub fn give_up(&mut self) -> Option<()> {
        self.gave_up = true;
        None
    }

    /// Ends a function without values at a wrong token, which counts as read.
    #[inline(always)]
    pub fn refuse<T>(&mut self, token: Held) -> Option<T> {
        self.at = token.end;
        None
    }

    #[inline(always)]
    fn read_tag(&mut self, tag: Tag, first: Held) -> Option<usize> {
        let at = self.at;
        let arm = tag(self, first);
        self.rewind(at);
        arm
    }

    #[inline(always)]
    fn rewind(&mut self, at: usize) {
        (self.fuel, self.at) = (self.fuel.saturating_sub(self.at.abs_diff(at) + 1), at);
    }
}
