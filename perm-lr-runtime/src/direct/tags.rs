//! Looks ahead for a record's tag, by direct code without values.
//!
//! It tries the arms in the machine's order, and so finds the machine's arm. Where a record is
//! wrong, the machine has to say which arm is to blame.

use super::cursor::LONG;
use super::{Cursor, Held};

/// Reads a tag from its first token on, and gives the number of its arm.
type Tag = fn(&mut Cursor<'_>, usize, usize, usize) -> Option<usize>;

/// Reads a record as one arm, from its phrase's first token on.
type Arm = fn(&mut Cursor<'_>, usize, usize, usize, &mut Seek) -> Option<()>;

/// The arms that a state has at the start of their phrases.
pub struct Union {
    /// Their tags.
    pub tag: Tag,
    /// Each of them.
    pub arms: &'static [Arm],
    /// What reads as all of them do, for as long as they agree.
    pub common: Option<Arm>,
    /// Whether all tags start with one token, with which no other element does.
    pub keyed: bool,
    /// Whether the machine reads them side by side, and so runs actions beyond an arm's error.
    pub side_by_side: bool,
}

/// The start of an element, from which any arm can read on.
#[derive(Clone, Copy)]
pub struct Place {
    /// The end of the token before.
    pub at: usize,
    /// The element's first token.
    pub first: Held,
    /// The flags of the elements before.
    pub flags: u64,
}

/// A search for one record's tag.
pub struct Seek {
    /// Where the arms start.
    pub place: Place,
    tag: Tag,
    /// The arm in which to read on after the tag.
    passes: Option<usize>,
    /// The arm that the tag names, once that is known.
    named: Option<usize>,
}

/// A long record with a late tag that a search has passed.
pub(super) struct Passed {
    start: usize,
    arms: &'static [Arm],
    arm: usize,
}

/// How a search has come to the tag.
#[derive(PartialEq)]
enum Way {
    /// As every arm would.
    Common,
    /// In the arm that the tag names.
    Own,
    Other,
}

impl Cursor<'_> {
    /// The arm of the record that starts with `first`, unless that is left to the machine.
    #[inline(always)]
    pub fn choose(
        &mut self,
        union: &Union,
        token: usize,
        start: usize,
        end: usize,
    ) -> Option<usize> {
        let first = Held { token, start, end };
        match self.read_tag(union.tag, first) {
            None => self.look_ahead(union, token, start, end),
            arm => arm,
        }
    }

    #[inline(never)]
    fn look_ahead(
        &mut self,
        union: &Union,
        token: usize,
        start: usize,
        end: usize,
    ) -> Option<usize> {
        if self.passed.last().is_some_and(|it| it.start < start) {
            self.passed.clear();
        } else if let Some(arm) = self.recall(union, start) {
            return Some(arm);
        }
        let (at, seek) = (self.at, &mut self.seek(union, Held { token, start, end }));
        self.gave_up = false;
        let arm = self.search(union, seek, false).and_then(|(arm, way)| {
            let is_sure = way != Way::Other || !union.side_by_side;
            (is_sure || self.attempt(union, seek, arm, false)? == Some(arm)).then_some(arm)
        });
        self.rewind(at);
        arm
    }

    /// Passes over a record that lies inside one whose tag is sought, and gives its arm.
    #[inline(never)]
    pub fn pass(&mut self, union: &Union, token: usize, start: usize, end: usize) -> Option<usize> {
        let seek = &mut self.seek(union, Held { token, start, end });
        let known = self.read_tag(union.tag, seek.place.first);
        let (arm, way) = match known.or_else(|| self.recall(union, start)) {
            Some(arm) => (arm, Way::Common),
            None => self.search(union, seek, true)?,
        };
        seek.named = Some(arm);
        (way == Way::Own || self.read(*crate::at(union.arms, arm), seek)).then_some(())?;
        if known.is_none()
            && self.at.abs_diff(start) >= LONG
            && let Err(at) = self.passed.binary_search_by_key(&start, |it| it.start)
        {
            let arms = union.arms;
            self.passed.insert(at, Passed { start, arms, arm });
        }
        Some(arm)
    }

    /// The arm of a record that has been passed as one of these very arms.
    #[inline(always)]
    fn recall(&self, union: &Union, start: usize) -> Option<usize> {
        let at = self.passed.binary_search_by_key(&start, |it| it.start);
        let passed = self.passed.get(at.ok()?)?;
        (passed.arms == union.arms).then_some(passed.arm)
    }

    #[inline(always)]
    fn seek(&self, union: &Union, first: Held) -> Seek {
        let (at, flags) = (self.at, 0);
        Seek {
            place: Place { at, first, flags },
            tag: union.tag,
            passes: None,
            named: None,
        }
    }

    /// Tries the arms until one comes to a tag, and gives the arm which that names.
    #[inline(always)]
    fn search(&mut self, union: &Union, seek: &mut Seek, passes: bool) -> Option<(usize, Way)> {
        self.gave_up |= !union.keyed;
        if let Some(common) = union.common {
            self.read(common, seek);
            if let Some(arm) = seek.named {
                return Some((arm, Way::Common));
            }
        }
        for arm in 0..union.arms.len() {
            if let Some(named) = self.attempt(union, seek, arm, passes)? {
                return Some((named, if named == arm { Way::Own } else { Way::Other }));
            }
        }
        None
    }

    /// The arm that the record names when it is read as `arm`. If that is `arm`, and it `passes`,
    /// the cursor is after the record. The outer `None` ends the search.
    #[inline(always)]
    fn attempt(
        &mut self,
        union: &Union,
        seek: &mut Seek,
        arm: usize,
        passes: bool,
    ) -> Option<Option<usize>> {
        (seek.passes, seek.named) = (passes.then_some(arm), None);
        let ended = self.read(*crate::at(union.arms, arm), seek).then_some(arm);
        match seek.named.or(ended) {
            named if passes && named == Some(arm) => ended.map(Some),
            named => (!self.gave_up).then_some(named),
        }
    }

    /// Runs an arm from the search's place, and tells whether it has come to its end.
    #[inline(always)]
    fn read(&mut self, arm: Arm, seek: &mut Seek) -> bool {
        let (room, Place { at, first, .. }) = (self.room, seek.place);
        self.rewind(at);
        self.gave_up |= self.fuel == 0;
        let ended = !self.gave_up && arm(self, first.token, first.start, first.end, seek).is_some();
        self.room = room;
        ended
    }

    /// Reads the tag that starts with `first` if it is sought, and tells whether to read on.
    #[inline(always)]
    pub fn at_tag(&mut self, seek: &mut Seek, token: usize, start: usize, end: usize) -> bool {
        let first = Held { token, start, end };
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
    pub fn refuse<T>(&mut self, end: usize) -> Option<T> {
        self.at = end;
        None
    }

    #[inline(always)]
    fn read_tag(&mut self, tag: Tag, first: Held) -> Option<usize> {
        let at = self.at;
        let arm = tag(self, first.token, first.start, first.end);
        self.rewind(at);
        arm
    }

    #[inline(always)]
    fn rewind(&mut self, at: usize) {
        (self.fuel, self.at) = (self.fuel.saturating_sub(self.at.abs_diff(at) + 1), at);
    }
}
