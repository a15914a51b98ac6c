//! The machine's look-ahead for a tag, done by the dry functions of direct code.
//!
//! It tries the arms in the machine's order, and so finds the machine's arm. It gives up on a
//! record that is wrong or leaves any doubt, and the machine then reads that one.

use alloc::boxed::Box;

use super::cursor::{Cursor, Held};
use super::notes::LONG;
use crate::format::at;
use crate::memo::{Key, Memo};

/// How often searches may read the text in all. They remember only long rules that fit, so this
/// keeps them linear: the rest is left to the machine, which remembers more.
const SEARCHED_PASSES: usize = 16;

/// Reads a tag from its first token on, and gives the number of its arm.
type ReadTag = fn(&mut Cursor<'_>, usize, usize, usize) -> Option<usize>;

/// Reads a record as one arm, from its phrase's first token on.
type ReadArm = fn(&mut Cursor<'_>, usize, usize, usize, &mut Seek) -> Option<()>;

/// The arms that a state has at the start of their phrases.
pub struct Union {
    /// A number that no other set of arms has, and no function.
    pub id: usize,
    /// Their tags.
    pub tag: ReadTag,
    /// Each of them.
    pub arms: &'static [ReadArm],
    /// What reads as all of them do, for as long as they agree.
    pub common: Option<ReadArm>,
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

/// The search for one record's tag.
pub struct Seek {
    /// Where the arms start.
    pub place: Place,
    tag: ReadTag,
    /// The arm that reads on to the record's end if the tag names it.
    reads_on: Option<usize>,
    /// The arm that the tag names, once that is known.
    named: Option<usize>,
}

/// What all searches of a parse share.
pub(super) struct Searches {
    /// How many are under way, one inside another.
    open: usize,
    /// The bytes that they may still read.
    budget: usize,
    /// Whether the present one has met something that only the machine can judge.
    has_given_up: bool,
    passed: Option<Box<Memo<Passed>>>,
}

impl Searches {
    #[inline(always)]
    pub(super) fn new(length: usize) -> Searches {
        Searches {
            open: 0,
            budget: length.saturating_mul(SEARCHED_PASSES),
            has_given_up: false,
            passed: None,
        }
    }
}

/// A long rule or record that a search has read.
#[derive(Clone, Copy)]
struct Passed {
    /// Its first token. Another lexer may read another one there.
    token: usize,
    /// The arm of a record.
    arm: usize,
    /// The cursor's `at` and `held` after it.
    end: usize,
    held: Held,
}

/// In what a search was reading when it came to the tag.
#[derive(PartialEq)]
enum FoundIn {
    /// What all arms have in common.
    Common,
    /// The arm that the tag names.
    OwnArm,
    OtherArm,
}

/// What has come of reading a record as one arm.
enum Attempt {
    /// The record is this arm's, by its tag or for want of one.
    Names(usize),
    /// That arm has failed before a tag.
    Fails,
    /// The machine must judge.
    GivesUp,
}

impl Cursor<'_> {
    /// The arm of the record that starts with this token, unless that is left to the machine.
    #[inline(always)]
    pub fn choose(
        &mut self,
        union: &Union,
        token: usize,
        start: usize,
        end: usize,
    ) -> Option<usize> {
        match self.read_tag(union.tag, Held { token, start, end }) {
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
        if let Some(passed) = self.passed(union.id, token, start) {
            return Some(passed.arm);
        }
        let (at, seek) = (self.at, &mut self.seek(union, Held { token, start, end }));
        self.searches.has_given_up = false;
        let arm = match self.search(union, seek, false) {
            // The machine would read on in the other arm too, and run its actions.
            Some((arm, FoundIn::OtherArm)) if union.side_by_side => {
                matches!(self.attempt(union, seek, arm, false), Attempt::Names(named) if named == arm)
                    .then_some(arm)
            }
            found => found.map(|(arm, _)| arm),
        };
        self.rewind(at);
        arm
    }

    /// Passes over a record in a dry function, and gives its arm.
    #[inline(never)]
    pub fn pass(&mut self, union: &Union, token: usize, start: usize, end: usize) -> Option<usize> {
        if let Some(passed) = self.passed(union.id, token, start) {
            (self.at, self.held) = (passed.end, passed.held);
            return Some(passed.arm);
        }
        let seek = &mut self.seek(union, Held { token, start, end });
        let (arm, found_in) = match self.read_tag(union.tag, seek.place.first) {
            Some(arm) => (arm, FoundIn::Common),
            None => self.search(union, seek, true)?,
        };
        seek.named = Some(arm);
        if found_in != FoundIn::OwnArm && !self.read(*at(union.arms, arm), seek) {
            return None;
        }
        self.remember_arm(union.id, token, start, arm);
        Some(arm)
    }

    /// In a recursive dry function: moves past its rule, if a search has read that here before.
    #[inline(always)]
    pub fn recall(&mut self, function: usize, token: usize, start: usize) -> bool {
        let Some(passed) = self.passed(function, token, start) else {
            return false;
        };
        (self.at, self.held) = (passed.end, passed.held);
        true
    }

    /// At the end of such a function: remembers its rule, if a later search may come to it.
    #[inline(always)]
    pub fn remember(&mut self, function: usize, token: usize, start: usize) {
        self.remember_arm(function, token, start, 0);
    }

    #[inline(always)]
    fn remember_arm(&mut self, reader: usize, token: usize, start: usize, arm: usize) {
        if self.at >= start + LONG && self.searches.open > 0 {
            self.remember_long(reader, token, start, arm);
        }
    }

    #[cold]
    #[inline(never)]
    fn remember_long(&mut self, reader: usize, token: usize, place: usize, arm: usize) {
        let passed = Passed {
            token,
            arm,
            end: self.at,
            held: self.held,
        };
        let memo = self.searches.passed.get_or_insert_default();
        memo.insert(Key { reader, place }, passed);
    }

    #[inline(always)]
    fn passed(&self, reader: usize, token: usize, place: usize) -> Option<Passed> {
        let passed = self.searches.passed.as_ref()?.get(Key { reader, place });
        passed.filter(|passed| passed.token == token)
    }

    #[inline(always)]
    fn seek(&self, union: &Union, first: Held) -> Seek {
        let (at, flags) = (self.at, 0);
        Seek {
            place: Place { at, first, flags },
            tag: union.tag,
            reads_on: None,
            named: None,
        }
    }

    /// Tries the arms until one comes to a tag, and gives the arm which that names. If it is to
    /// `read_on` and has found the tag in that arm, the cursor is after the record.
    #[inline(always)]
    fn search(
        &mut self,
        union: &Union,
        seek: &mut Seek,
        read_on: bool,
    ) -> Option<(usize, FoundIn)> {
        let searches = &mut self.searches;
        if let (0, Some(memo)) = (searches.open, &mut searches.passed) {
            memo.forget_before(self.at);
        }
        searches.has_given_up |= !union.keyed;
        searches.open += 1;
        let found = 'found: {
            if let Some(common) = union.common {
                self.read(common, seek);
                if let Some(arm) = seek.named {
                    break 'found Some((arm, FoundIn::Common));
                }
            }
            for arm in 0..union.arms.len() {
                match self.attempt(union, seek, arm, read_on) {
                    Attempt::Names(named) if named == arm => {
                        break 'found Some((arm, FoundIn::OwnArm));
                    }
                    Attempt::Names(named) => break 'found Some((named, FoundIn::OtherArm)),
                    Attempt::Fails => {}
                    Attempt::GivesUp => break,
                }
            }
            None
        };
        self.searches.open -= 1;
        found
    }

    #[inline(always)]
    fn attempt(&mut self, union: &Union, seek: &mut Seek, arm: usize, read_on: bool) -> Attempt {
        (seek.reads_on, seek.named) = (read_on.then_some(arm), None);
        let has_ended = self.read(*at(union.arms, arm), seek);
        match seek.named.or(has_ended.then_some(arm)) {
            Some(named) if read_on && named == arm && !has_ended => Attempt::GivesUp,
            _ if self.searches.has_given_up => Attempt::GivesUp,
            Some(named) => Attempt::Names(named),
            None => Attempt::Fails,
        }
    }

    /// Runs an arm from the search's place, and tells whether it has come to its end.
    #[inline(always)]
    fn read(&mut self, arm: ReadArm, seek: &mut Seek) -> bool {
        let (room, Place { at, first, .. }) = (self.room, seek.place);
        self.rewind(at);
        self.searches.has_given_up |= self.searches.budget == 0;
        let has_ended = !self.searches.has_given_up
            && arm(self, first.token, first.start, first.end, seek).is_some();
        self.room = room;
        has_ended
    }

    /// Reads the tag that starts with this token if it is sought, and tells whether to read on.
    #[inline(always)]
    pub fn at_tag(&mut self, seek: &mut Seek, token: usize, start: usize, end: usize) -> bool {
        if seek.named.is_some() {
            return true;
        }
        seek.named = self.read_tag(seek.tag, Held { token, start, end });
        self.searches.has_given_up |= seek.named.is_none();
        seek.named.is_some() && seek.named == seek.reads_on
    }

    /// Ends the search, and leaves its record to the machine.
    pub fn give_up(&mut self) -> Option<()> {
        self.searches.has_given_up = true;
        None
    }

    /// Ends a dry function at a wrong token, which counts as read.
    #[inline(always)]
    pub fn refuse<T>(&mut self, end: usize) -> Option<T> {
        self.at = end;
        None
    }

    #[inline(always)]
    fn read_tag(&mut self, tag: ReadTag, first: Held) -> Option<usize> {
        let at = self.at;
        let arm = tag(self, first.token, first.start, first.end);
        self.rewind(at);
        arm
    }

    /// Goes back to `at`, and pays for the text that will be read again.
    #[inline(always)]
    fn rewind(&mut self, at: usize) {
        let budget = &mut self.searches.budget;
        *budget = budget.saturating_sub(self.at.abs_diff(at) + 1);
        self.at = at;
    }
}
