//! Picks the arm of a tagged union, by looking ahead for the record's tag.
//!
//! The machine reads the record as each arm in turn, without values, until one comes to a tag.
//! Whichever arm that tag names is then read from the start. The records that are passed on the
//! way are remembered with their arms and ends, so each is read only a few times however they nest.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::convert::Infallible;
use core::mem;
use core::ops::Range;

use super::semantics::Recognise;
use super::stack::Entry;
use super::{Halt, Machine, Values, frame};
use crate::format::moves::State;
use crate::format::rows::FIRST_TOKEN;
use crate::format::unions::{Member, NOT_YET, Node, Origin, Probe, SKIMMED_TOKENS, Union};
use crate::format::{Ref, Word};
use crate::lexer::Scanner;
use crate::source::{END, Lexeme, Source};

/// What looking ahead has found so far.
#[derive(Default)]
pub(super) struct Tags {
    /// Whether a union looks ahead even if one pass could read it.
    always: bool,
    /// The records that are being read without values, the outermost first.
    open: Vec<Record>,
    /// The stack entries that their arms had at the start, which frames overwrite.
    saved: Vec<Entry>,
    /// The records that have been passed, by their place and state.
    passed: BTreeMap<(usize, u32), Finding>,
    /// The tags that have picked an arm before their turn.
    ahead: Vec<Range<usize>>,
    /// A token that no tag has where the others end, by its start.
    unknown: Option<(usize, Ref<Node>)>,
    skimmed: usize,
}

/// What is known of a record. Places are the source's marks.
#[derive(Clone, Default)]
struct Finding {
    /// The arm of its first tag, and that tag's place and span.
    tag: Option<(usize, usize, Range<usize>)>,
    /// The arm that reads it whole without a tag.
    untagged: Option<usize>,
    /// The place that an arm has come furthest to, and that arm.
    furthest: (usize, usize),
    unknown: Option<(usize, Ref<Node>)>,
    /// Its end as a place and as an offset, if its arm gets there.
    end: Option<(usize, usize)>,
}

impl Finding {
    fn arm(&self) -> Option<usize> {
        self.tag.as_ref().map(|tag| tag.0).or(self.untagged)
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
    /// Where its entries start in [`Tags::saved`].
    saved: usize,
    arm: usize,
    /// Where that arm began on the stack.
    origin: usize,
    /// Whether the arm is known to be the right one.
    chosen: bool,
    finding: Finding,
}

/// What a search does next.
enum Next {
    /// Reads on, after the goto on a rule with this column and start.
    Run(Option<(usize, usize)>),
    /// Starts the innermost record as this arm, if there is one.
    Try(usize),
    /// Gives up the arm that has failed at this place.
    Fail(usize),
    Decide,
}

impl Machine<'_> {
    /// Goes on from the start of a union's phrase: in the arm that the record's tag names.
    #[inline(never)]
    pub(crate) fn choose_in_text(
        &mut self,
        scanner: &mut Scanner<'_>,
        probe: Ref<Probe>,
        first: Lexeme,
    ) -> bool {
        self.choose(scanner, probe, first)
    }

    /// The same for a user's tokens. Neither is compiled again for each grammar.
    #[inline(never)]
    pub(crate) fn choose_in_tokens(
        &mut self,
        tokens: &mut dyn Source,
        probe: Ref<Probe>,
        first: Lexeme,
    ) -> bool {
        self.choose(tokens, probe, first)
    }

    /// After an error in a record that was read without its tag: reads on from the start of that
    /// record, looking ahead for each tag. Returns the token that is then refused.
    pub(crate) fn read_again(&mut self, scanner: &mut Scanner<'_>) -> Option<Lexeme> {
        let (mut state, mut len, mut origin) = (self.state, self.stack.len, None);
        while len > 1 {
            let kernel = self.tables.kernel(state);
            let lacks =
                |flag| flag == NOT_YET || !frame::has_flag(&self.stack.entries[..len], flag);
            let is_undecided = kernel.undecided.is_some_and(lacks);
            len -= kernel.size;
            state = self.stack.entries[len].below;
            origin = if is_undecided { Some(len) } else { origin };
        }
        self.consumed = self.stack.entries[origin?].start;
        (self.state, self.tags.always) = (self.stack.pop_to(origin?), true);
        loop {
            match self.recognise(scanner, 0, None) {
                Halt::Probe(probe, token) if self.choose_in_text(scanner, probe, token) => {}
                Halt::Probe(_, token) | Halt::Refused(token) => return Some(token),
                _ => return None,
            }
        }
    }

    #[inline(never)]
    fn recognise<S: Source + ?Sized>(
        &mut self,
        source: &mut S,
        origin: usize,
        rule: Option<(usize, usize)>,
    ) -> Halt<Infallible> {
        let (tables, mut semantics) = (
            self.tables,
            Recognise {
                always: self.tags.always,
                origin,
            },
        );
        self.run_from(
            tables,
            source,
            &mut semantics,
            &mut Values::new(),
            tables.max_depth,
            rule,
        )
    }

    fn choose<S: Source + ?Sized>(
        &mut self,
        source: &mut S,
        probe: Ref<Probe>,
        first: Lexeme,
    ) -> bool {
        let probe = self.tables.pool().get(probe);
        let union = self.union(probe);
        source.keep(true);
        let arm = match self.read_tag(source, union, first) {
            Ok((arm, _)) => Some(arm),
            Err(_) => self.look_ahead(source, probe, first),
        };
        source.keep(false);
        self.aside.passes_probe = arm.is_none();
        let entered = arm.is_some_and(|arm| self.enter(self.member(union, arm), first));
        if entered {
            self.aside.journal.len = 0;
        }
        entered || arm.is_none()
    }

    /// In a trial, which has but one token: goes on in the first arm that can take it.
    pub(super) fn choose_any(&mut self, probe: Ref<Probe>, token: Lexeme) -> bool {
        let (tables, pool) = (self.tables, self.tables.pool());
        let mut members = pool.list(self.union(pool.get(probe)).members);
        self.aside
            .journal
            .protect(&self.stack.entries, self.stack.len);
        let column = FIRST_TOKEN + token.token;
        members.any(|it| !tables.entry(it.state, column).is_error() && self.enter(it, token))
    }

    /// The tag that has picked the arm which an error at `start` is in, if it comes later.
    pub(crate) fn tag_after(&self, start: usize) -> Option<Range<usize>> {
        self.tags
            .ahead
            .iter()
            .rfind(|tag| tag.start > start)
            .cloned()
    }

    /// Whether some tag has `token` at `start`, where the input has a token that none does.
    pub(crate) fn tags_have(&self, start: usize, token: usize) -> bool {
        let (pool, unknown) = (
            self.tables.pool(),
            self.tags.unknown.filter(|it| it.0 == start),
        );
        unknown.is_some_and(|(_, node)| {
            pool.list(pool.get(node).branches)
                .any(|it| it.token == token)
        })
    }

    /// The arm of a record that does not start with its tag; `None` to read all side by side.
    fn look_ahead<S: Source + ?Sized>(
        &mut self,
        source: &mut S,
        probe: Probe,
        first: Lexeme,
    ) -> Option<usize> {
        let (union, place) = (self.union(probe), source.mark(self.consumed));
        while let Some(earlier) = self
            .tags
            .passed
            .first_entry()
            .filter(|it| it.key().0 < place)
        {
            earlier.remove();
        }
        let known = self.tags.passed.remove(&(place, self.state.to_word()));
        let mut finding = known.unwrap_or_else(|| self.search(source, union, first));
        if finding.arm().is_none() && finding.unknown.is_none() {
            finding.tag = self
                .skim(source, union, finding.furthest.0)
                .map(|(arm, span)| (arm, place, span));
            source.seek(place);
        }
        while self
            .tags
            .ahead
            .pop_if(|tag| tag.start <= first.start)
            .is_some()
        {}
        self.tags
            .ahead
            .extend(finding.tag.as_ref().map(|tag| tag.2.clone()));
        self.tags.unknown = finding.unknown.filter(|_| probe.then.is_error());
        finding
            .arm()
            .or(probe.then.is_error().then_some(finding.furthest.1))
    }

    /// Reads the record without values as far as it takes, and puts the machine back.
    fn search<S: Source + ?Sized>(
        &mut self,
        source: &mut S,
        union: Union,
        first: Lexeme,
    ) -> Finding {
        let mut next = self.open(source, union, first);
        loop {
            let outermost = self.tags.open.len() == 1;
            let Some(record) = self.tags.open.last_mut() else {
                crate::broken()
            };
            let (union, arm, origin) = (record.union, record.arm, record.origin);
            next = match next {
                Next::Run(rule) => match self.recognise(source, origin, rule) {
                    Halt::Probe(probe, token) => {
                        self.probe(source, self.tables.pool().get(probe), token)
                    }
                    Halt::Paused => self.end(source),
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
                    if place > record.finding.furthest.0 {
                        record.finding.furthest = (place, arm);
                    }
                    Next::Try(arm + 1)
                }
                Next::Decide if outermost => {
                    let finding = mem::take(&mut record.finding);
                    self.rewind(source);
                    self.tags.open.clear();
                    self.tags.saved.clear();
                    return finding;
                }
                Next::Decide => {
                    record.chosen = true;
                    (record.finding.arm()).map_or(Next::Fail(record.finding.furthest.0), Next::Try)
                }
            };
        }
    }

    /// The search has come to the start of a union's phrase, or of a tag.
    fn probe<S: Source + ?Sized>(&mut self, source: &mut S, probe: Probe, token: Lexeme) -> Next {
        let place = source.mark(self.consumed);
        if probe.union.is_none() {
            return self.at_tag(source, probe, token, place);
        }
        let union = self.union(probe);
        if let Ok((arm, _)) = self.read_tag(source, union, token) {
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
        let (origin, nested) = (self.origin(probe.origin), self.tags.open.len() > 1);
        let record = self.innermost();
        let (union, arm, is_own) = (
            record.union,
            record.arm,
            !record.chosen && record.origin == origin,
        );
        let tag = (is_own && self.member(union, arm).tag == probe.tag)
            .then(|| self.read_tag(source, union, token));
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
                match union.keyed {
                    true if nested && named == arm => record.chosen = true,
                    true => return Next::Decide,
                    false => return Next::Try(arm + 1),
                }
            }
            Some(Err(unknown)) if union.keyed => {
                (record.finding.unknown, record.finding.furthest) = (Some(unknown), (place, arm));
                return Next::Decide;
            }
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
        let (len, saved) = (self.stack.len, self.tags.saved.len());
        let members = self.tables.pool().list(union.members);
        let lowest = members
            .map(|member| self.origin(member.origin))
            .fold(len, usize::min);
        self.tags
            .saved
            .extend_from_slice(&self.stack.entries[lowest..len]);
        self.tags.open.push(Record {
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
        if let Some(record) = self.tags.open.pop() {
            self.tags.saved.truncate(record.saved);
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
        let Some(record) = self.tags.open.last() else {
            return;
        };
        let saved = &self.tags.saved[record.saved..];
        let entries = self.stack.entries[record.len - saved.len()..].iter_mut();
        for (entry, &saved) in entries.zip(saved) {
            *entry = Entry {
                has_readings: false,
                ..saved
            };
        }
        (self.stack.len, self.stack.depth) = (record.len, record.depth);
        (self.state, self.consumed) = (record.state, record.consumed);
        (self.aside.held, self.aside.journal.len) = (record.first.into(), 0);
        source.seek(record.place);
    }

    /// Pushes an arm's marker, unless no valid input has that arm here.
    fn enter(&mut self, member: Member, first: Lexeme) -> bool {
        if member
            .links
            .is_some_and(|links| !self.view(first.start).allows(links, None, false))
        {
            return false;
        }
        (self.stack).push(self.state, member.marker, self.consumed, self.consumed);
        self.stack.depth = self.stack.depth.saturating_add(u32::from(member.nests));
        self.state = member.state;
        true
    }

    /// The arm and the span of the tag that starts with `first`; or else where the tags end.
    fn read_tag<S: Source + ?Sized>(
        &self,
        source: &mut S,
        union: Union,
        first: Lexeme,
    ) -> Result<(usize, Range<usize>), (usize, Ref<Node>)> {
        let (pool, place) = (self.tables.pool(), source.mark(first.start));
        let (mut at, mut token, mut found) = (union.tags, first, None);
        while let Some(branch) = pool
            .list(pool.get(at).branches)
            .find(|it| it.token == token.token)
        {
            let node = pool.get(branch.node);
            (at, found) = (
                branch.node,
                node.member
                    .map(|arm| (arm, first.start..token.end))
                    .or(found),
            );
            if pool.list(node.branches).is_empty() {
                break;
            }
            source.advance();
            token = source.peek(node.mode, token.end, token.end);
        }
        source.seek(place);
        found.ok_or((token.start, at))
    }

    /// The first tag outside brackets that no arm has come as far as, for a record that is wrong
    /// before it. All that hangs on this is which arm says so.
    #[cold]
    fn skim<S: Source + ?Sized>(
        &mut self,
        source: &mut S,
        union: Union,
        furthest: usize,
    ) -> Option<(usize, Range<usize>)> {
        let (tables, mut at, mut depth) = (self.tables, self.consumed, 0usize);
        while self.tags.skimmed < SKIMMED_TOKENS {
            self.tags.skimmed += 1;
            let token = source.peek(tables.mode(self.state), at, at);
            if depth == 0
                && let Ok(tag) = self.read_tag(source, union, token)
                && source.mark(tag.1.end.saturating_sub(1)) >= furthest
            {
                return Some(tag);
            }
            let token = source.any_token(token).filter(|it| it.token != END)?;
            match tables.token_names.get(token.token) {
                _ if depth == 0 && tables.pool().contains(union.ends, token.token) => break,
                Some(&("`(`" | "`[`" | "`{`")) => depth += 1,
                Some(&("`)`" | "`]`" | "`}`")) => depth = depth.checked_sub(1)?,
                _ => {}
            }
            source.advance();
            at = token.end;
        }
        None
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
        self.tags.open.last_mut().unwrap_or_else(|| crate::broken())
    }

    fn union(&self, probe: Probe) -> Union {
        self.tables
            .pool()
            .get(probe.union.unwrap_or_else(|| crate::broken()))
    }

    fn member(&self, union: Union, arm: usize) -> Member {
        let member = self.tables.pool().list(union.members).nth(arm);
        member.unwrap_or_else(|| crate::broken())
    }
}
