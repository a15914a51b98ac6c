//! The one way to look ahead: *does this arm fit here?*
//!
//! An *attempt* takes a checkpoint, pushes an arm's marker and runs dry, until the arm comes to a
//! tag, ends or fails. It then rewinds, and goes on with the next arm unless the answer is known.
//! A union inside the record gets an attempt of its own. Attempts are kept on a stack and not in
//! native frames, so they can nest deeply, and can wait for a stream's next piece.
//!
//! All offsets here are [places](crate::source). [`shortcuts`](super::shortcuts) keeps the time
//! linear.

use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

use super::Machine;
use super::checkpoint::Checkpoint;
use super::moves::{Bounds, Probing};
use super::shortcuts::{Outcome, Shortcuts};
use super::stop::Stop;
use super::tags::{self, Skimmer, Tag, TagReading, UnknownTag};
use crate::broken;
use crate::format::TokenId;
use crate::format::lexer::Mode;
use crate::format::moves::State;
use crate::format::unions::{Origin, Site, TagStart, Union};
use crate::source::{Decision, Ground, Source, Token, UnionStart};

/// The place at which an arm fails if further input could let it go on.
const BEYOND_INPUT: usize = usize::MAX;

/// What looking ahead has found so far.
#[derive(Default)]
pub(super) struct LookAhead {
    /// The attempts that are under way, the outermost first.
    attempts: Vec<Attempt>,
    /// What the innermost does when a look-ahead that has been waiting goes on.
    resumption: Step,
    shortcuts: Shortcuts,
    skimmer: Skimmer,
    /// The spans of the tags that have picked an arm and may be yet to come, the outermost first.
    late_tags: Vec<Range<usize>>,
    /// Where the latest record has a tag that names no arm.
    unknown_tag: Option<UnknownTag>,
}

/// The search for one record's arm.
struct Attempt {
    checkpoint: Checkpoint,
    union: Union,
    side_by_side: bool,
    state: State,
    /// The place before the phrase, and its first token.
    place: usize,
    first: Token,
    /// The arm that is being read, and the stack entry at which that began.
    arm: usize,
    origin: usize,
    /// The place at which a tag of that arm has broken off, if one has.
    tag_break: Option<usize>,
    findings: Findings,
}

/// What the arms that have been tried have shown.
#[derive(Default)]
struct Findings {
    /// The record's first tag.
    tag: Option<Tag>,
    unknown_tag: Option<UnknownTag>,
    /// The arm that reads the record whole without coming to a tag.
    untagged: Option<usize>,
    /// The arm that fails last, and the place at which it does.
    last_to_fail: usize,
    failure: usize,
    /// Whether it fails in the midst of its tag, and no other arm gets as far.
    fails_in_tag: bool,
    /// The furthest place to which any arm has read.
    reach: usize,
}

/// What the innermost attempt does next.
#[derive(Clone, Copy, Default)]
enum Step {
    /// It reads on in its arm.
    #[default]
    Read,
    /// It starts over as this arm, if there is one.
    Try(usize),
    /// It gives up its arm, which has failed at this place.
    Fail(usize),
    /// It ends.
    Decide,
}

/// A source as a look-ahead reads it.
struct Ahead<'s>(&'s mut dyn Source);

impl Source for Ahead<'_> {
    fn next(&mut self, mode: Mode, consumed: usize, _: usize) -> Option<Token> {
        self.0.token_at(mode, consumed)
    }
}

/// The arm of the record at whose first token the machine has paused. The machine is then there
/// again, unless the source makes it wait.
pub(super) fn find_arm(
    machine: &mut Machine<'_>,
    source: &mut dyn Source,
) -> Result<Decision, Stop> {
    let mut start = None;
    if !machine.is_looking_ahead() {
        let held = machine.held().unwrap_or_else(|| broken());
        let (place, first) = source.places(machine.consumed, held);
        if let Some(decision) = decide_at_once(machine, source, first)? {
            return Ok(decision);
        }
        start = Some((place, first));
    }
    let mut state = machine.look_ahead.take().unwrap_or_default();
    if let Some((place, first)) = start {
        state.shortcuts.forget_before(place);
        state.resumption = state.open(machine, place, first);
    }
    let decision = state.run(machine, source);
    machine.look_ahead = Some(state);
    decision
}

/// The decision at the union here, if it takes no attempt.
fn decide_at_once(
    machine: &mut Machine<'_>,
    source: &mut dyn Source,
    first: Token,
) -> Result<Option<Decision>, Stop> {
    let start = machine.union_here().unwrap_or_else(|| broken());
    if !start.members().any(|member| machine.may_enter(&member)) {
        // The token is wrong whatever follows it, so a stream need not wait for the tag.
        return Ok(Some(Decision::Arm(start.member(0).marker, Ground::Blamed)));
    }
    Ok(
        match tags::read(machine.tables, source, start.union, first)? {
            TagReading::Found(tag) => {
                Some(Decision::Arm(start.member(tag.arm).marker, Ground::Tagged))
            }
            _ if start.side_by_side && machine.aside.probing == Probing::Choices => {
                Some(Decision::SideBySide)
            }
            _ => None,
        },
    )
}

impl LookAhead {
    /// Forgets what came of earlier reading, since the machine will now read in another way.
    pub(super) fn forget(&mut self) {
        self.shortcuts = Shortcuts::default();
    }

    fn run(
        &mut self,
        machine: &mut Machine<'_>,
        source: &mut dyn Source,
    ) -> Result<Decision, Stop> {
        let mut step = mem::take(&mut self.resumption);
        loop {
            let attempt = self.attempts.last_mut().unwrap_or_else(|| broken());
            step = match step {
                Step::Read => self.read(machine, source)?,
                Step::Try(arm) => attempt.start_arm(machine, arm),
                Step::Fail(place) => attempt.fail(place),
                Step::Decide => {
                    let attempt = self.attempts.pop().unwrap_or_else(|| broken());
                    machine.rewind(attempt.checkpoint);
                    if self.attempts.is_empty() {
                        return Ok(self.conclude(machine, source, attempt));
                    }
                    match attempt.findings.decision(attempt.start(machine)) {
                        Some(decision) => self.go_on(machine, decision),
                        None => {
                            let place = attempt.findings.failure;
                            self.shortcuts
                                .note_failed_record(machine, attempt.first, place);
                            self.fail(machine, place)
                        }
                    }
                }
            };
        }
    }

    /// Starts an attempt at the union here.
    fn open(&mut self, machine: &mut Machine<'_>, place: usize, first: Token) -> Step {
        let start = machine.union_here().unwrap_or_else(|| broken());
        self.attempts.push(Attempt {
            checkpoint: machine.checkpoint(),
            union: start.union,
            side_by_side: start.side_by_side,
            state: start.state,
            place,
            first,
            arm: 0,
            origin: 0,
            tag_break: None,
            findings: Findings::default(),
        });
        Step::Try(0)
    }

    /// Runs the innermost attempt's arm until something is to be done.
    fn read(&mut self, machine: &mut Machine<'_>, source: &mut dyn Source) -> Result<Step, Stop> {
        let attempt = self.attempts.last_mut().unwrap_or_else(|| broken());
        let bounds = Bounds {
            seeks_tags: true,
            ..Bounds::above(attempt.origin + 1, machine.tables)
        };
        // Whatever comes after a tag that has been found can change nothing.
        let limit = attempt.findings.tag.map(|tag| tag.end);
        let mut watcher = self.shortcuts.watcher(limit);
        let stop = machine.dry_moves(&mut Ahead(source), Some(&mut watcher), bounds);
        let findings = &mut attempt.findings;
        findings.reach = findings.reach.max(machine.consumed);
        let probe = (machine.aside.pending.probe).map(|probe| machine.tables.pool().get(probe));
        Ok(match stop {
            Stop::Waiting => return Err(Stop::Waiting),
            Stop::Refused(_) | Stop::TooDeep(_) => self.fail(machine, machine.consumed),
            _ => match (probe.map(|probe| probe.site), watcher.known) {
                (Some(Site::Tag(tag)), _) => {
                    attempt.at_tag(machine, source, machine.tables.pool().get(tag))?
                }
                (Some(_), _) => self.at_inner_union(machine, source)?,
                (None, Some(outcome)) => self.take_shortcut(machine, outcome),
                (None, None) if watcher.has_met_limit => {
                    findings.reach = usize::MAX;
                    Step::Try(attempt.arm + 1)
                }
                (None, None) => attempt.end_without_tag(),
            },
        })
    }

    fn at_inner_union(
        &mut self,
        machine: &mut Machine<'_>,
        source: &mut dyn Source,
    ) -> Result<Step, Stop> {
        let first = machine.held().unwrap_or_else(|| broken());
        if let Some(outcome) = self.shortcuts.recall(machine.state, first.start) {
            return Ok(self.take_shortcut(machine, outcome));
        }
        Ok(match decide_at_once(machine, source, first)? {
            Some(decision) => self.go_on(machine, decision),
            None => {
                self.shortcuts.note_inner_attempt(first.start);
                self.open(machine, machine.consumed, first)
            }
        })
    }

    /// Reads on in the record of an inner union.
    fn go_on(&mut self, machine: &mut Machine<'_>, decision: Decision) -> Step {
        if machine.carry_out(decision) {
            Step::Read
        } else {
            Step::Fail(machine.consumed)
        }
    }

    fn take_shortcut(&mut self, machine: &mut Machine<'_>, outcome: Outcome) -> Step {
        match outcome {
            Outcome::Rule(rule) => {
                machine.jump_over(rule);
                Step::Read
            }
            Outcome::Failure(place) => self.fail(machine, place),
        }
    }

    /// Gives up the innermost attempt's arm, and remembers that all that is open in it has failed.
    fn fail(&mut self, machine: &Machine<'_>, place: usize) -> Step {
        let attempt = self.attempts.last().unwrap_or_else(|| broken());
        self.shortcuts.note_failure(machine, attempt.origin, place);
        Step::Fail(place)
    }

    /// The decision of the outermost attempt. Where no arm fits, it finds one to blame.
    fn conclude(
        &mut self,
        machine: &Machine<'_>,
        source: &mut dyn Source,
        attempt: Attempt,
    ) -> Decision {
        let start = attempt.start(machine);
        let Findings {
            mut tag,
            unknown_tag,
            failure,
            ..
        } = attempt.findings;
        let decision = attempt.findings.decision(start).unwrap_or_else(|| {
            // An arm that has come to an unknown or a broken tag, or could go on, has the last word.
            let is_open =
                unknown_tag.is_none() && !attempt.findings.fails_in_tag && failure != BEYOND_INPUT;
            if is_open && source.may_skim() {
                tag = (self.skimmer).skim(machine, source, start.union, attempt.place, failure);
            }
            let (arm, ground) = match (tag, start.union.untagged) {
                (Some(tag), _) => (tag.arm, Ground::Skimmed),
                _ if start.side_by_side => return Decision::SideBySide,
                (None, Some(untagged)) if is_open => (untagged, Ground::Blamed),
                _ => (attempt.findings.last_to_fail, Ground::Blamed),
            };
            Decision::Arm(start.member(arm).marker, ground)
        });
        if decision != Decision::SideBySide {
            let here = source.span(attempt.first.span()).start;
            while self.late_tags.pop_if(|tag| tag.start <= here).is_some() {}
            self.late_tags
                .extend(tag.map(|tag| source.span(tag.start..tag.end)));
            self.unknown_tag = unknown_tag;
        }
        decision
    }
}

impl Attempt {
    fn start<'a>(&self, machine: &Machine<'a>) -> UnionStart<'a> {
        UnionStart {
            tables: machine.tables,
            union: self.union,
            state: self.state,
            first: self.first,
            side_by_side: self.side_by_side,
        }
    }

    fn start_arm(&mut self, machine: &mut Machine<'_>, arm: usize) -> Step {
        let Some(member) = self.start(machine).members().nth(arm) else {
            return Step::Decide;
        };
        machine.rewind(self.checkpoint);
        self.checkpoint = machine.checkpoint();
        (machine.consumed, machine.aside.pending.held) = (self.place, Some(self.first));
        (self.arm, self.origin) = (arm, machine.origin(member.origin));
        self.tag_break = None;
        if machine.enter(&member) {
            Step::Read
        } else {
            Step::Fail(self.place)
        }
    }

    fn fail(&mut self, place: usize) -> Step {
        // With one key for all tags, an unknown tag is unknown to every arm.
        let is_final = self.findings.unknown_tag.is_some();
        if place != BEYOND_INPUT {
            self.findings.reach = self.findings.reach.max(place);
        }
        if place >= self.findings.failure {
            self.findings.fails_in_tag =
                place > self.findings.failure && self.tag_break == Some(place);
        }
        if is_final || place > self.findings.failure {
            (self.findings.last_to_fail, self.findings.failure) = (self.arm, place);
        }
        if is_final {
            Step::Decide
        } else {
            Step::Try(self.arm + 1)
        }
    }

    fn end_without_tag(&mut self) -> Step {
        self.findings.untagged = Some(self.arm);
        self.decide_if_keyed()
    }

    /// Only where all tags have one key can an arm not have passed over the tag of another.
    fn decide_if_keyed(&self) -> Step {
        if self.union.keyed {
            Step::Decide
        } else {
            Step::Try(self.arm + 1)
        }
    }

    /// The arm, or one inside it, has come to a token that may start its tag.
    fn at_tag(
        &mut self,
        machine: &mut Machine<'_>,
        source: &mut dyn Source,
        start: TagStart,
    ) -> Result<Step, Stop> {
        let is_own = start.element == self.start(machine).member(self.arm).tag
            && machine.origin(start.origin) == self.origin;
        if is_own {
            let first = machine.held().unwrap_or_else(|| broken());
            match tags::read(machine.tables, source, self.union, first)? {
                TagReading::Found(tag) => {
                    let earlier = self.findings.tag.filter(|known| known.start <= tag.start);
                    self.findings.tag = earlier.or(Some(tag));
                    return Ok(self.decide_if_keyed());
                }
                TagReading::Unknown(unknown) if self.union.keyed => {
                    self.findings.unknown_tag = Some(unknown);
                }
                TagReading::Unknown(unknown) => self.tag_break = unknown.after,
                TagReading::Unfinished => {}
            }
        }
        machine.pass_probe();
        Ok(Step::Read)
    }
}

impl Findings {
    /// How to read the record, unless every arm has failed.
    fn decision(&self, start: UnionStart<'_>) -> Option<Decision> {
        let (arm, ground) = match (self.tag, self.untagged) {
            // Another arm reads the tag's text as something else. `parse` reads these arms side
            // by side, and so lets the rest of the record decide.
            (Some(tag), _)
                if start.side_by_side && tag.start < tag.end && tag.end <= self.reach =>
            {
                return Some(Decision::SideBySide);
            }
            (Some(tag), _) => (tag.arm, Ground::Tagged),
            (None, Some(arm)) if self.failure != BEYOND_INPUT => (arm, Ground::Untagged),
            (None, _) => return None,
        };
        Some(Decision::Arm(start.member(arm).marker, ground))
    }
}

impl Machine<'_> {
    /// Whether it is waiting in the midst of a look-ahead, and so stands inside an attempt.
    #[inline]
    pub fn is_looking_ahead(&self) -> bool {
        (self.look_ahead.as_ref()).is_some_and(|state| !state.attempts.is_empty())
    }

    /// Stops waiting in the arm that it is trying, which further input could have continued. That
    /// arm will be the record's unless a tag names another.
    pub(crate) fn leave_arm_unfinished(&mut self) {
        if let Some(mut state) = self.look_ahead.take() {
            state.resumption = state.fail(self, BEYOND_INPUT);
            self.look_ahead = Some(state);
        }
    }

    /// The tag that has picked the arm which an error at `start` is in, if it comes later.
    pub(crate) fn tag_after(&self, start: usize) -> Option<Range<usize>> {
        let mut tags = self.look_ahead.as_ref()?.late_tags.iter();
        tags.rfind(|tag| tag.start > start).cloned()
    }

    /// Whether some tag has `token` at `start`, where the input has a token that none does.
    pub(crate) fn tags_have(&self, start: usize, token: TokenId) -> bool {
        let unknown = self.look_ahead.as_ref().and_then(|state| state.unknown_tag);
        unknown.is_some_and(|unknown| unknown.offset == start && unknown.has(self.tables, token))
    }

    /// The stack entry at which an arm of the current state began.
    fn origin(&mut self, origin: Origin) -> usize {
        let height = self.stack.height;
        if let Some(length) = origin.length {
            return height - length;
        }
        let mut view = self.view(0);
        let mut readings = view.readings().map(|index| view.reading(index));
        let reading = readings.find(|reading| reading.item == origin.item);
        reading.map_or(height, |reading| reading.origin)
    }
}
