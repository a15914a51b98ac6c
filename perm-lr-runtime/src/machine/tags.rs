//! Picks the arm of a tagged union: the one that the record's first tag names.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::convert::Infallible;
use core::ops::Range;

use super::search::{Finding, Search};
use super::semantics::Recognise;
use super::{Halt, Machine, Values, frame};
use crate::format::rows::FIRST_TOKEN;
use crate::format::unions::{Member, NOT_YET, Node, Probe, SKIMMED_TOKENS, Union};
use crate::format::{Ref, Word};
use crate::lexer::Scanner;
use crate::source::{END, Lexeme, Source};

/// What looking ahead has found so far.
#[derive(Default)]
pub(super) struct Tags {
    /// Whether a union looks ahead even if one pass could read it.
    pub(super) always: bool,
    pub(super) search: Search,
    /// The records that have been passed, by their place and state.
    pub(super) passed: BTreeMap<(usize, u32), Finding>,
    /// The tags that have picked an arm before their turn.
    pub(super) ahead: Vec<Range<usize>>,
    /// A token that no tag has where the others end, by its start.
    unknown: Option<(usize, Ref<Node>)>,
    pub(super) skimmed: usize,
    /// What the source has starved at, in a tag or in a search. That search stays open.
    pub(super) starved: Option<Lexeme>,
    /// Whether the question is if any arm could go on, and not which is the record's.
    pub(super) seeks_hope: bool,
}

/// What has come of a look for a record's tag.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Choice {
    /// The machine goes on in the tag's arm, or in all side by side.
    Made,
    /// No arm is the record's. The machine goes on in the one that fails last.
    Blamed,
    /// No valid input has the tag's arm here.
    Refused,
}

impl Machine<'_> {
    /// Goes on from the start of a union's phrase: in the arm that the record's tag names. If there
    /// is none, it runs no action on the way to the error, and returns the halt there.
    #[inline(never)]
    pub(crate) fn choose_in_text(
        &mut self,
        scanner: &mut Scanner<'_>,
        probe: Ref<Probe>,
        first: Lexeme,
    ) -> Option<Halt<Infallible>> {
        self.choose_or_halt(scanner, probe, first)
    }

    /// The same for a user's tokens. Neither is compiled again for each grammar.
    #[inline(never)]
    pub(crate) fn choose_in_tokens(
        &mut self,
        tokens: &mut dyn Source,
        probe: Ref<Probe>,
        first: Lexeme,
    ) -> Option<Halt<Infallible>> {
        self.choose_or_halt(tokens, probe, first)
    }

    fn choose_or_halt<S: Source + ?Sized>(
        &mut self,
        source: &mut S,
        probe: Ref<Probe>,
        first: Lexeme,
    ) -> Option<Halt<Infallible>> {
        match self.choose(source, probe, first) {
            Choice::Made => None,
            Choice::Blamed => Some(self.read_on(source)),
            Choice::Refused => Some(Halt::Refused(first)),
        }
    }

    /// Runs without values, through any unions.
    pub(crate) fn read_on<S: Source + ?Sized>(&mut self, source: &mut S) -> Halt<Infallible> {
        loop {
            match self.recognise(source, 0, None) {
                Halt::Probe(probe, token)
                    if self.choose(source, probe, token) != Choice::Refused => {}
                Halt::Probe(_, token) => return Halt::Refused(token),
                halt => return halt,
            }
        }
    }

    /// After an error in a record that was read without its tag: reads on from the start of that
    /// record, looking ahead for each tag. Returns the token that is then refused.
    pub(crate) fn read_again<S: Source + ?Sized>(&mut self, source: &mut S) -> Option<Lexeme> {
        let (mut state, mut len, mut origin) = (self.state, self.stack.len, None);
        // Recovery has read it so already, and the text may have been repaired.
        while len > 1 && !self.tags.always {
            let kernel = self.tables.kernel(state);
            let lacks =
                |flag| flag == NOT_YET || !frame::has_flag(&self.stack.entries[..len], flag);
            let is_undecided = kernel.undecided.is_some_and(lacks);
            len -= kernel.size;
            state = self.stack.entries[len].below;
            // The record may also be in a rule that is its first element.
            let is_below = self.tables.kernel(state).starts_union;
            if is_undecided || is_below && kernel.undecided.is_none() {
                origin = Some(len);
            }
        }
        let start = self.stack.entries[origin?].start;
        source.rewind(start)?;
        self.consumed = start;
        (self.state, self.tags.always) = (self.stack.pop_to(origin?), true);
        self.read_on(source).refused()
    }

    #[inline(never)]
    pub(super) fn recognise<S: Source + ?Sized>(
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

    /// Enters an arm at the start of a union's phrase.
    pub(crate) fn choose<S: Source + ?Sized>(
        &mut self,
        source: &mut S,
        probe: Ref<Probe>,
        first: Lexeme,
    ) -> Choice {
        let probe = self.tables.pool().get(probe);
        let union = self.union(probe);
        source.keep(true);
        let found = match self.read_tag(source, union, first) {
            Ok((arm, _)) => Ok(arm),
            Err(_) if self.tags.starved.is_some() => Err(0),
            Err(_) => self.look_ahead(source, probe, first),
        };
        source.keep(false);
        if self.tags.starved.is_some() {
            return Choice::Refused;
        }
        self.aside.passes_probe = found.is_err() && !probe.then.is_error();
        let (Ok(arm) | Err(arm)) = found;
        if self.aside.passes_probe {
            return Choice::Made;
        } else if !self.enter(self.member(union, arm), first) {
            return Choice::Refused;
        }
        self.aside.journal.len = 0;
        found.map_or(Choice::Blamed, |_| Choice::Made)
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

    /// Stops waiting for the rest of a tag, if no arm of its union can come here.
    pub(super) fn give_up_on(&mut self, probe: Ref<Probe>, first: Lexeme) {
        let pool = self.tables.pool();
        let mut links = pool
            .list(self.union(pool.get(probe)).members)
            .map(|it| it.links);
        let is_waiting = self.tags.starved.is_some() && !self.is_searching();
        if is_waiting
            && links.all(|it| it.is_some_and(|it| !self.view(first.start).allows(it, None, false)))
        {
            self.tags.starved = None;
        }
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

    /// The arm of a record that does not start with its tag, or else the one that fails last.
    pub(super) fn look_ahead<S: Source + ?Sized>(
        &mut self,
        source: &mut S,
        probe: Probe,
        first: Lexeme,
    ) -> Result<usize, usize> {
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
        let mut finding = (known.or_else(|| self.search(source, union, first))).ok_or(0usize)?;
        if finding.is_disputed() && !probe.looks_ahead {
            // The parse reads these arms side by side, and so lets the rest decide.
            return Err(0);
        } else if finding.arm().is_none() && finding.unknown.is_none() {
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
        let untagged = union
            .untagged
            .filter(|_| finding.unknown.is_none() && probe.then.is_error());
        finding.arm().or(untagged).ok_or(finding.furthest.1)
    }

    /// Pushes an arm's marker, unless no valid input has that arm here.
    pub(super) fn enter(&mut self, member: Member, first: Lexeme) -> bool {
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
    pub(super) fn read_tag<S: Source + ?Sized>(
        &mut self,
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
        self.tags.starved = (token.is_starved() && !self.tags.seeks_hope).then_some(token);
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
            if let Some(mode) = union
                .inner_mode
                .filter(|_| depth == 0 && at > self.consumed)
                && tables
                    .pool()
                    .contains(union.ends, source.peek(mode, at, at).token)
            {
                break;
            }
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

    pub(super) fn union(&self, probe: Probe) -> Union {
        self.tables
            .pool()
            .get(probe.union.unwrap_or_else(|| crate::broken()))
    }

    pub(super) fn member(&self, union: Union, arm: usize) -> Member {
        let member = self.tables.pool().list(union.members).nth(arm);
        member.unwrap_or_else(|| crate::broken())
    }
}
