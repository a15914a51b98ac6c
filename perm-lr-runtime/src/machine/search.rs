//! Looks ahead for a record's tag.
//!
//! The machine reads the record as each arm in turn, without values, until one comes to a tag.
//! The records that are passed on the way are remembered with their arms and ends, so each is read
//! only a few times however they nest.

use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use super::stack::Entry;
use super::{Halt, Machine};
use crate::format::moves::State;
use crate::format::unions::{Member, Node, Origin, Probe, Union};
use crate::format::{Ref, Word};
use crate::source::{Lexeme, Source};

/// The place that an arm comes to if more text could let it go on.
pub(super) const HOPEFUL: usize = usize::MAX;

/// The state of a search. It is empty between two, and keeps only its room.
#[derive(Default)]
pub(super) struct Search {
    /// The records that are being read without values, the outermost first.
    open: Vec<Record>,
    /// The stack entries that their arms had at the start, which frames overwrite.
    saved: Vec<Entry>,
}

/// What is known of a record. Places are the source's marks.
#[derive(Clone, Default)]
pub(super) struct Finding {
    /// The arm of its first tag, and that tag's place and span.
    pub(super) tag: Option<(usize, usize, Range<usize>)>,
    /// The arm that reads it whole without a tag.
    untagged: Option<usize>,
    /// The place that an arm has come furthest to, and that arm.
    pub(super) furthest: (usize, usize),
    /// The offset up to which some arm has read without a tag of its own.
    read: usize,
    pub(super) unknown: Option<(usize, Ref<Node>)>,
    /// Its end as a place and as an offset, if its arm gets there.
    end: Option<(usize, usize)>,
}

impl Finding {
    pub(super) fn arm(&self) -> Option<usize> {
        let untagged = self.untagged.filter(|_| self.furthest.0 != HOPEFUL);
        self.tag.as_ref().map(|tag| tag.0).or(untagged)
    }

    /// Whether another arm has read the tag's text as something else.
    pub(super) fn is_disputed(&self) -> bool {
        (self.tag.as_ref()).is_some_and(|tag| !tag.2.is_empty() && self.read >= tag.2.end)
    }
}

/// A record that is being read as one of its arms.
struct Record {
    union: Union,
    /// The configuration at its phrase's first token.
    first: Lexeme,
    place: usize,
    state: State,
    len: usize,
    depth: u32,
    consumed: usize,
    /// Where its entries start in [`Search::saved`].
    saved: usize,
    arm: usize,
    /// Where that arm began on the stack.
    origin: usize,
    /// Whether the arm is known to be the right one.
    chosen: bool,
    finding: Finding,
}

/// What a search does next.
pub(super) enum Next {
    /// Reads on, after the goto on a rule with this column and start.
    Run(Option<(usize, usize)>),
    /// Starts the innermost record as this arm, if there is one.
    Try(usize),
    /// Gives up the arm that has failed at this place.
    Fail(usize),
    Decide,
}

impl Machine<'_> {
    /// Reads the record without values as far as it takes, and puts the machine back. If the
    /// source starves, there is no finding yet and the machine stays where it is.
    pub(super) fn search<S: Source + ?Sized>(
        &mut self,
        source: &mut S,
        union: Union,
        first: Lexeme,
    ) -> Option<Finding> {
        let next = self.open(source, union, first);
        self.search_on(source, next)
    }

    pub(super) fn is_searching(&self) -> bool {
        !self.tags.search.open.is_empty()
    }

    /// Goes on with a search whose source had starved, if any. The machine will find the outcome
    /// when it comes to the record's probe again.
    pub(super) fn resume_search<S: Source + ?Sized>(
        &mut self,
        source: &mut S,
        next: Next,
    ) -> Option<&Finding> {
        let record = self.tags.search.open.first()?;
        let key = (record.place, record.state.to_word());
        let finding = self.search_on(source, next)?;
        self.tags.passed.insert(key, finding);
        self.tags.passed.get(&key)
    }

    fn search_on<S: Source + ?Sized>(&mut self, source: &mut S, mut next: Next) -> Option<Finding> {
        while self.tags.starved.is_none() {
            let outermost = self.tags.search.open.len() == 1;
            let Some(record) = self.tags.search.open.last_mut() else {
                crate::broken()
            };
            let (union, arm, origin) = (record.union, record.arm, record.origin);
            record.finding.read = record.finding.read.max(self.consumed);
            next = match next {
                Next::Run(rule) => match self.recognise(source, origin, rule) {
                    Halt::Probe(probe, token) => {
                        self.probe(source, self.tables.pool().get(probe), token)
                    }
                    Halt::Paused => self.end(source),
                    Halt::Refused(token) if token.is_starved() => {
                        self.tags.starved = Some(token);
                        Next::Run(None)
                    }
                    _ => Next::Fail(source.mark(self.consumed)),
                },
                Next::Try(arm) => match self.tables.pool().list(union.members).nth(arm) {
                    Some(member) => self.restart(source, arm, member),
                    None => Next::Decide,
                },
                Next::Fail(place) if record.chosen => {
                    record.finding.furthest.0 = place;
                    self.close();
                    Next::Fail(place)
                }
                Next::Fail(place) => {
                    let is_final = record.finding.unknown.is_some();
                    if is_final || place > record.finding.furthest.0 {
                        record.finding.furthest = (place, arm);
                    }
                    if is_final {
                        Next::Decide
                    } else {
                        Next::Try(arm + 1)
                    }
                }
                Next::Decide if outermost => {
                    let finding = mem::take(&mut record.finding);
                    self.rewind(source);
                    self.tags.search.open.clear();
                    self.tags.search.saved.clear();
                    return Some(finding);
                }
                Next::Decide => {
                    record.chosen = true;
                    (record.finding.arm()).map_or(Next::Fail(record.finding.furthest.0), Next::Try)
                }
            };
        }
        None
    }

    /// The search has come to the start of a union's phrase, or of a tag.
    fn probe<S: Source + ?Sized>(&mut self, source: &mut S, probe: Probe, token: Lexeme) -> Next {
        let place = source.mark(self.consumed);
        if probe.union.is_none() {
            return self.at_tag(source, probe, token, place);
        }
        let union = self.union(probe);
        let tag = self.read_tag(source, union, token);
        if self.tags.starved.is_some() {
            return Next::Run(None);
        } else if let Ok((arm, _)) = tag {
            let entered = self.enter(self.member(union, arm), token);
            return if entered {
                Next::Run(None)
            } else {
                Next::Fail(place)
            };
        }
        let Some(known) = self.tags.passed.get(&(place, self.state.to_word())) else {
            return self.open(source, union, token);
        };
        let (Some(arm), Some((end, consumed))) = (known.arm(), known.end) else {
            return Next::Fail(known.furthest.0);
        };
        let member = self.member(union, arm);
        let origin = self.origin(member.origin);
        source.seek(end);
        (self.consumed, self.aside.held) = (consumed, Default::default());
        self.reduce_to(origin, member.rule, token.start)
    }

    fn at_tag<S: Source + ?Sized>(
        &mut self,
        source: &mut S,
        probe: Probe,
        token: Lexeme,
        place: usize,
    ) -> Next {
        let (origin, nested) = (self.origin(probe.origin), self.tags.search.open.len() > 1);
        let record = self.innermost();
        let (union, arm, is_own) = (
            record.union,
            record.arm,
            !record.chosen && record.origin == origin,
        );
        let tag = (is_own && self.member(union, arm).tag == probe.tag)
            .then(|| self.read_tag(source, union, token));
        if self.tags.starved.is_some() {
            return Next::Run(None);
        }
        // More text may make it any arm's tag.
        let keyed = union.keyed && !self.tags.seeks_hope;
        let record = self.innermost();
        match tag {
            Some(Ok((named, span))) => {
                if record
                    .finding
                    .tag
                    .as_ref()
                    .is_none_or(|earlier| place < earlier.1)
                {
                    record.finding.tag = Some((named, place, span));
                }
                // Only with one key for all tags can this arm not have passed over an earlier one.
                match keyed {
                    true if nested && named == arm => record.chosen = true,
                    true => return Next::Decide,
                    false => return Next::Try(arm + 1),
                }
            }
            Some(Err(unknown)) if keyed => record.finding.unknown = Some(unknown),
            _ => {}
        }
        self.aside.passes_probe = true;
        Next::Run(None)
    }

    /// The innermost record's arm is complete.
    fn end<S: Source + ?Sized>(&mut self, source: &mut S) -> Next {
        let end = (source.mark(self.consumed), self.consumed);
        let record = self.innermost();
        let (union, arm, origin, start) =
            (record.union, record.arm, record.origin, record.first.start);
        if !record.chosen {
            record.finding.untagged = Some(arm);
            return if union.keyed {
                Next::Decide
            } else {
                Next::Try(arm + 1)
            };
        }
        record.finding.end = Some(end);
        self.close();
        self.reduce_to(origin, self.member(union, arm).rule, start)
    }

    fn reduce_to(&mut self, origin: usize, rule: usize, start: usize) -> Next {
        if origin < self.stack.len {
            self.state = self.stack.pop_to(origin);
        }
        Next::Run(Some((rule, start)))
    }

    fn open<S: Source + ?Sized>(&mut self, source: &mut S, union: Union, first: Lexeme) -> Next {
        let (len, saved) = (self.stack.len, self.tags.search.saved.len());
        let members = self.tables.pool().list(union.members);
        let lowest = members
            .map(|member| self.origin(member.origin))
            .fold(len, usize::min);
        self.tags
            .search
            .saved
            .extend_from_slice(&self.stack.entries[lowest..len]);
        self.tags.search.open.push(Record {
            union,
            first,
            place: source.mark(self.consumed),
            state: self.state,
            len,
            depth: self.stack.depth,
            consumed: self.consumed,
            saved,
            arm: 0,
            origin: 0,
            chosen: false,
            finding: Finding::default(),
        });
        Next::Try(0)
    }

    fn close(&mut self) {
        if let Some(record) = self.tags.search.open.pop() {
            self.tags.search.saved.truncate(record.saved);
            (self.tags.passed).insert((record.place, record.state.to_word()), record.finding);
        }
    }

    fn restart<S: Source + ?Sized>(&mut self, source: &mut S, arm: usize, member: Member) -> Next {
        self.rewind(source);
        let origin = self.origin(member.origin);
        let record = self.innermost();
        (record.arm, record.origin) = (arm, origin);
        let (first, place) = (record.first, record.place);
        if self.enter(member, first) {
            Next::Run(None)
        } else {
            Next::Fail(place)
        }
    }

    /// Goes back to the innermost record's first token.
    fn rewind<S: Source + ?Sized>(&mut self, source: &mut S) {
        let Some(record) = self.tags.search.open.last() else {
            return;
        };
        let saved = &self.tags.search.saved[record.saved..];
        for (index, &entry) in (record.len - saved.len()..).zip(saved) {
            self.stack.restore(index, entry);
        }
        (self.stack.len, self.stack.depth) = (record.len, record.depth);
        (self.state, self.consumed) = (record.state, record.consumed);
        (self.aside.held, self.aside.journal.len) = (record.first.into(), 0);
        source.seek(record.place);
    }

    fn origin(&mut self, origin: Origin) -> usize {
        let (len, mut view) = (self.stack.len, self.view(0));
        origin.length.map(|length| len - length).unwrap_or_else(|| {
            let mut readings = view.readings().map(|index| view.reading(index));
            readings
                .find(|it| it.item == origin.item)
                .map_or(len, |it| it.origin)
        })
    }

    fn innermost(&mut self) -> &mut Record {
        self.tags
            .search
            .open
            .last_mut()
            .unwrap_or_else(|| crate::broken())
    }
}
