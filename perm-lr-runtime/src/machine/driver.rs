//! The one driver: it runs the LR loop, and picks an arm wherever that pauses at a union.
//!
//! It is compiled into each generated function with that function's actions, and once here for all
//! dry runs.

use core::hint::black_box;
use core::marker::PhantomData;
use core::mem;

use super::Machine;
use super::look_ahead;
use super::moves::{Bounds, Moves};
use super::semantics::{Actions, Dry, Fill, Observer, Reduce, Semantics};
use super::stop::Stop;
use super::values::{Slot, Values};
use crate::broken;
use crate::format::lexer::Mode;
use crate::format::rows::Tables;
use crate::format::unions::{Member, Site};
use crate::source::{Decision, Ground, Route, Source, Token, UnionStart, ValueSource};

impl Bounds {
    /// The bounds of a parse that pauses when it has ended an arm that began below `floor`.
    #[inline(always)]
    pub(super) fn above(floor: usize, tables: &Tables<'_>) -> Bounds {
        Bounds {
            max_depth: tables.max_depth,
            floor,
            seeks_tags: false,
        }
    }
}

impl<'a> Machine<'a> {
    /// Takes tokens and runs actions until it stops. `tables` are its own: as a constant, they
    /// fold into the loop.
    #[inline(always)]
    pub fn run<V: Slot, E>(
        &mut self,
        tables: &Tables<'_>,
        source: &mut impl ValueSource<V>,
        actions: &mut Actions<impl Reduce<V, E>, impl Fill<V>>,
        values: &mut Values<V>,
    ) -> Stop<E> {
        self.run_above(0, tables, source, actions, values)
    }

    /// As [`Machine::run`], but it also pauses when it has ended an arm that began below `floor`.
    #[inline(always)]
    pub(crate) fn run_above<V: Slot, E>(
        &mut self,
        floor: usize,
        tables: &Tables<'_>,
        source: &mut impl ValueSource<V>,
        actions: &mut Actions<impl Reduce<V, E>, impl Fill<V>>,
        values: &mut Values<V>,
    ) -> Stop<E> {
        let bounds = Bounds::above(floor, tables);
        self.drive(
            tables,
            source,
            false,
            #[inline(always)]
            |machine, source| machine.make_moves(tables, source, actions, values, bounds),
        )
    }

    /// Takes tokens until it stops, and runs no action.
    pub fn run_dry(
        &mut self,
        source: &mut dyn Source,
        observer: Option<&mut dyn Observer>,
    ) -> Stop {
        self.drive_dry(source, observer, Bounds::above(0, self.tables))
    }

    /// The same in a copy of the loop into which the source and the constant `tables` fold.
    #[inline(always)]
    pub fn run_dry_inlined(
        &mut self,
        tables: &Tables<'_>,
        source: &mut impl ValueSource<()>,
    ) -> Stop {
        let (bounds, values) = (Bounds::above(0, tables), &mut Values::new());
        self.drive(
            tables,
            source,
            true,
            #[inline(always)]
            |machine, source| machine.make_moves(tables, source, &mut Dry(None), values, bounds),
        )
    }

    /// Takes one token without actions. It is [waiting](Stop::Waiting) once it has.
    pub fn feed(&mut self, source: &mut dyn Source, observer: Option<&mut dyn Observer>) -> Stop {
        // The question is whether the token can come, and not whether it nests too deep. But
        // precedence can make a wrong token reduce for ever, and it then nests in some state twice.
        let max_depth = (self.stack.depth as usize).saturating_add(self.tables.states);
        let bounds = Bounds {
            max_depth: max_depth.min(u32::MAX as usize),
            ..Bounds::above(0, self.tables)
        };
        self.drive_dry(&mut OneToken(Some(source)), observer, bounds)
    }

    #[inline(never)]
    fn drive_dry(
        &mut self,
        source: &mut dyn Source,
        mut observer: Option<&mut dyn Observer>,
        bounds: Bounds,
    ) -> Stop {
        self.drive(self.tables, source, true, |machine, source| {
            machine.dry_moves(source, observer.as_deref_mut(), bounds)
        })
    }

    #[inline(always)]
    fn drive<S: ValueSource<V> + ?Sized, V, E>(
        &mut self,
        tables: &Tables<'_>,
        source: &mut S,
        is_dry: bool,
        mut make_moves: impl FnMut(&mut Self, &mut S) -> Stop<E>,
    ) -> Stop<E> {
        loop {
            if tables.has_unions
                && self.is_at_union()
                && let Err(stop) = source.lend(|source| self.call_pass_union(source, is_dry))
            {
                return stop.widen();
            }
            match make_moves(self, source) {
                Stop::Paused if tables.has_unions && self.is_at_union() => {}
                stop => return stop,
            }
        }
    }

    /// The shared copy of the loop without values.
    #[inline(never)]
    pub(super) fn dry_moves(
        &mut self,
        source: &mut dyn Source,
        observer: Option<&mut (dyn Observer + '_)>,
        bounds: Bounds,
    ) -> Stop {
        let values = &mut Values::new();
        self.make_moves(self.tables, source, &mut Dry(observer), values, bounds)
    }

    #[inline(always)]
    fn make_moves<V: Slot, E>(
        &mut self,
        tables: &Tables<'_>,
        source: &mut (impl ValueSource<V> + ?Sized),
        semantics: &mut impl Semantics<V, E>,
        values: &mut Values<V>,
        bounds: Bounds,
    ) -> Stop<E> {
        let mut moves = Moves {
            tables,
            pool: black_box(tables.pool()),
            source,
            semantics,
            values,
            stack: mem::take(&mut self.stack),
            state: self.state,
            consumed: self.consumed,
            bounds,
            aside: &mut self.aside,
            error: PhantomData,
        };
        let Err(stop) = moves.run();
        (self.stack, self.state, self.consumed) = (moves.stack, moves.state, moves.consumed);
        stop
    }

    /// Whether it has an arm to pick before it can go on.
    #[inline]
    fn is_at_union(&self) -> bool {
        self.aside.pending.probe.is_some() || self.is_looking_ahead()
    }

    /// The union before whose first token it has paused.
    pub fn union_here(&self) -> Option<UnionStart<'a>> {
        let pool = self.tables.pool();
        let probe = pool.get(self.aside.pending.probe?);
        let (Site::Choice(union) | Site::SideBySide(union)) = probe.site else {
            return None;
        };
        Some(UnionStart {
            tables: self.tables,
            union: pool.get(union),
            state: self.state,
            first: self.held()?,
            side_by_side: !probe.then.is_error(),
        })
    }

    /// Looks ahead for the arm of the [union here](Self::union_here), without going into it.
    ///
    /// # Errors
    /// [`Stop::Waiting`], if the source lacks a token. The next call goes on from there.
    #[inline]
    pub fn find_arm(&mut self, source: &mut dyn Source) -> Result<Decision, Stop> {
        look_ahead::find_arm(self, source)
    }

    #[inline(always)]
    fn call_pass_union(&mut self, source: &mut dyn Source, is_dry: bool) -> Result<(), Stop> {
        self.pass_union.unwrap_or_else(|| broken())(self, source, is_dry)
    }

    /// Picks an arm and goes into it. If that is sure to fail, no action may run on the way to its
    /// error, so a run that is not dry ends there.
    pub(super) fn pass_union(&mut self, source: &mut dyn Source, is_dry: bool) -> Result<(), Stop> {
        let decision = match self.union_here() {
            Some(union) if !self.is_looking_ahead() => self.follow_route(source, union)?,
            _ => self.find_arm(source)?,
        };
        source.decided(decision);
        let first = self.held().unwrap_or_else(|| broken());
        if !self.carry_out(decision) {
            return Err(Stop::Refused(first));
        }
        match decision {
            Decision::Arm(_, Ground::Skimmed | Ground::Blamed) if !is_dry => {
                Err(match self.run_dry(source, None) {
                    // The attempts have failed on a shortcut from where the input nested deeper.
                    Stop::Accepted => Stop::TooDeep(first.span()),
                    stop => stop,
                })
            }
            _ => Ok(()),
        }
    }

    fn follow_route(
        &mut self,
        source: &mut dyn Source,
        union: UnionStart<'_>,
    ) -> Result<Decision, Stop> {
        match source.route(union) {
            Route::LookAhead => self.find_arm(source),
            Route::Arm(marker) => Ok(Decision::Arm(marker, Ground::Routed)),
            Route::AnyArm if union.side_by_side => Ok(Decision::SideBySide),
            Route::AnyArm => {
                let member = union
                    .fitting_members()
                    .find(|member| self.may_enter(member));
                let marker = member.ok_or(Stop::Refused(union.first))?.marker;
                Ok(Decision::Arm(marker, Ground::Routed))
            }
            Route::Pause => Err(Stop::Paused),
        }
    }

    /// Goes on from the union here, unless no valid input has the decision's arm at this place.
    pub(super) fn carry_out(&mut self, decision: Decision) -> bool {
        let Decision::Arm(marker, _) = decision else {
            self.pass_probe();
            return true;
        };
        let mut members = self.union_here().unwrap_or_else(|| broken()).members();
        let member = members.find(|member| member.marker == marker);
        member.is_some_and(|member| self.enter(&member))
    }

    /// Lets the loop make the move behind the probe at which it has paused.
    pub(super) fn pass_probe(&mut self) {
        let pending = &mut self.aside.pending;
        (pending.probe, pending.passes_probe) = (None, true);
    }

    /// Pushes an arm's marker, unless no valid input has that arm here.
    pub(super) fn enter(&mut self, member: &Member) -> bool {
        if !self.may_enter(member) {
            return false;
        }
        // From here on, an error is that of this arm alone.
        self.aside.commit_reductions();
        self.aside.pending.probe = None;
        (self.aside.journal).protect(&self.stack.entries, self.stack.height);
        (self.stack).push(self.state, member.marker, self.consumed..self.consumed);
        self.stack.depth = self.stack.depth.saturating_add(member.nests.into());
        self.state = member.state;
        true
    }

    pub(super) fn may_enter(&mut self, member: &Member) -> bool {
        let upcoming = self.held().map_or(self.consumed, |held| held.start);
        (member.links).is_none_or(|links| self.view(upcoming).allows(links, None, false))
    }
}

/// A source until one token has been taken from it. One token is too few to look ahead.
struct OneToken<'a>(Option<&'a mut dyn Source>);

impl Source for OneToken<'_> {
    fn next(&mut self, mode: Mode, consumed: usize, start: usize) -> Option<Token> {
        self.0.as_mut()?.next(mode, consumed, start)
    }

    fn advance(&mut self) {
        if let Some(source) = self.0.take() {
            source.advance();
        }
    }

    fn route(&mut self, _: UnionStart<'_>) -> Route {
        Route::AnyArm
    }
}
