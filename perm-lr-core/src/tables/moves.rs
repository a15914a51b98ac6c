//! The entry for each shift, goto and reduction: the cheapest kind of move that does the job.

use perm_lr_format::Ref;
use perm_lr_format::moves::{
    Action, Cycle, Entering, Marks, Move, NO_ROUTINE, Pushed, Reduction, Store, Transfer,
};
use perm_lr_format::phrases::Step;

use super::Encoder;
use super::paths::Path;
use super::routine::Routine;
use crate::grammar::Symbol;
use crate::grammar::ids::{EdgeId, StateId};
use crate::grammar::nfa::Label;
use crate::lexer::candidates::Next;
use crate::lr::cores::{self, Link};

impl Encoder<'_> {
    /// The entry for a move of `state` into `target`.
    pub(super) fn shift(&mut self, state: StateId, step: &cores::Move, target: StateId) -> Move {
        let plain = self.unchecked_shift(state, step, target);
        // A rule's first token has been checked for it, and an entering token checks itself.
        let Symbol::Token(token) = step.symbol else {
            return plain;
        };
        let decided = self.states[state.index()].exact.contains(token.index())
            || matches!(plain.action(), Action::Enter(_));
        match self.guards.premises(self.core_id(state), &step.links) {
            Some(premises) if !decided => self.checked(state, &step.links, &premises, plain),
            _ => plain,
        }
    }

    /// The entry for ending an arm by `link`.
    pub(super) fn reduce(&mut self, state: StateId, link: &Link) -> Move {
        let arm = self.items.arm_of(link.edge);
        if self.nfa.is_goal(arm) {
            return self.checked_end(state, link, Move::new(Action::Accept));
        }
        let mut entry = Move::new(Action::Reduce(self.reduction(link.edge, false)));
        if self.items.framed[arm.index()] {
            let mut path = self.paths.certain_path(state, link);
            path.as_mut().map(|path| path.edges.pop());
            let transfer = self.transfer(link.edge, link.slot, path, Some(link.edge), entry);
            entry = Move::new(Action::Transfer(transfer));
        }
        self.checked_end(state, link, entry)
    }

    fn checked_end(&mut self, state: StateId, link: &Link, entry: Move) -> Move {
        // Of links that have met, the lookahead may pick the one that is not live.
        let converges = self.paths.converges(self.items.arm_of(link.edge)) && self.guards.any;
        match self.guards.premises(self.core_id(state), &[*link]) {
            _ if converges => self.checked(state, &[*link], &[], entry),
            Some(premises) => self.checked(state, &[*link], &premises, entry),
            None => entry,
        }
    }

    fn unchecked_shift(&mut self, state: StateId, step: &cores::Move, target: StateId) -> Move {
        let (owned, link) = (self.paths.is_owned(target), &step.links[0]);
        if let Next::Reduce(edge) = self.states[target.index()].next {
            if !owned {
                return Move::new(Action::ShiftReduce(self.reduction(edge, true)));
            }
            let then = Action::Reduce(self.reduction(edge, false));
            return Move::new(self.fill(state, link, Some(edge), then));
        }
        let mut action = Action::Shift(self.rows[target.index()]);
        let nests = step.links.iter().any(|link| self.nests[link.edge.index()]);
        if owned {
            action = self.fill(state, link, None, action);
        } else if !nests && let Some(cycle) = self.cycle(state, step, target) {
            action = Action::ShiftCycle(cycle);
        }
        if nests {
            Move::new(action).nesting()
        } else {
            Move::new(action)
        }
    }

    fn cycle(&mut self, state: StateId, step: &cores::Move, target: StateId) -> Option<Ref<Cycle>> {
        let moves = self.cycle_ending_with(state, step, target)?;
        // An arm that has matched nothing so far would lose the start of its span.
        if step
            .links
            .iter()
            .any(|link| self.may_start_empty[self.items.arm_of(link.edge).index()])
        {
            return None;
        }
        let pushed = |&(below, symbol): &(StateId, Symbol)| Pushed {
            below: self.rows[below.index()],
            symbol: self.column(symbol),
        };
        let entries: Vec<Pushed> = moves[1..].iter().map(pushed).collect();
        let cycle = Cycle {
            then: Move::new(Action::Shift(self.rows[target.index()])),
            entries: self.pool.list(&entries),
            values: moves.iter().filter(|it| self.grammar.valued(it.1)).count(),
        };
        Some(self.pool.record(cycle))
    }

    /// The move into an owned state. `end` is the edge that ends the arm there.
    fn fill(&mut self, state: StateId, link: &Link, end: Option<EdgeId>, then: Action) -> Action {
        let (arm, path) = (
            self.items.arm_of(link.edge),
            self.paths.certain_path(state, link),
        );
        // Only a transfer keeps a span up to date while it is empty.
        let simple = path.as_ref().filter(|_| !self.may_start_empty[arm.index()]);
        let Some((mut store, marks)) = simple.and_then(|path| self.store(path, end, then)) else {
            return Action::ShiftTransfer(self.transfer(link.edge, 0, path, end, Move::new(then)));
        };
        let is_token = matches!(self.items.edge(link.edge).symbol, Some(Symbol::Token(_)));
        let only_enters = matches!(self.guards.of(link.edge), [] | [Label::Enter(_)]);
        let stores = store.routine != NO_ROUTINE || store.ends.is_some() || marks.entries != 0;
        let cheaper = match (then, marks.enters) {
            _ if stores || self.nests[link.edge.index()] => None,
            (Action::Shift(to), None) if marks.flags == 0 => Some(Action::Advance(to)),
            (Action::Reduce(it), None) if marks.flags == 0 => Some(Action::ShiftReduce(it)),
            (Action::Shift(to), Some(flag))
                if is_token && only_enters && marks.flags.is_power_of_two() =>
            {
                Entering::new(to, flag).map(Action::Enter)
            }
            _ => None,
        };
        cheaper.unwrap_or_else(|| {
            store.marks = (marks.flags != 0 || marks.entries != 0).then(|| self.pool.record(marks));
            Action::Store(self.pool.record(store))
        })
    }

    /// The records for a path and the `end` after it, if their steps fit those.
    fn store(&mut self, path: &Path, end: Option<EdgeId>, then: Action) -> Option<(Store, Marks)> {
        let (arm, count) = (self.items.arm_of(path.edges[0]), path.edges.len());
        let frame = self.frames.of_arm[arm.index()];
        let mut store = Store {
            then: Move::new(then),
            routine: NO_ROUTINE,
            values: 0,
            opens: 0,
            ends: None,
            marks: None,
        };
        let mut marks = Marks {
            entries: count - 1,
            word: 0,
            flags: 0,
            enters: None,
            enters_first: false,
            first_ends: None,
        };
        if path.opens {
            (count == 1 && frame.words() <= 1).then_some(())?;
            (store.routine, store.opens) = (self.routines.number(Routine::Open(arm)), frame.size());
        }
        let mut read = 0;
        for step in self.steps(&[&path.edges, end.as_slice()].concat()) {
            let flag = match step {
                Step::Set(flag) => flag,
                Step::Enter(element)
                    if marks.enters.is_none()
                        && self.pool.read(element).earlier == 0
                        && (read == 0 || read + 1 == count) =>
                {
                    let flag = self.pool.read(element).flag;
                    (marks.enters, marks.enters_first) = (Some(flag), read == 0);
                    flag
                }
                Step::Pass => {
                    read += 1;
                    continue;
                }
                Step::StoreSpan(routine) | Step::StoreValue(routine)
                    if read == 0 && !path.opens =>
                {
                    (store.routine, read) = (routine, 1);
                    store.values = usize::from(matches!(step, Step::StoreValue(_)));
                    continue;
                }
                Step::Extend(flag) if read == count => {
                    marks.first_ends.take_if(|earlier| *earlier == flag);
                    // The element that starts gets its span up to the last symbol anyway.
                    (marks.enters == Some(flag) || store.ends.replace(flag).is_none())
                        .then_some(())?;
                    continue;
                }
                Step::Extend(flag) if read == 1 && marks.first_ends.replace(flag).is_none() => {
                    continue;
                }
                Step::Leave(_) | Step::Separate(_) | Step::Require(_) => continue,
                _ => return None,
            };
            (marks.flags == 0 || marks.word == flag / 64).then_some(())?;
            (marks.word, marks.flags) = (flag / 64, marks.flags | 1 << (flag % 64));
        }
        Some((store, marks))
    }

    /// The record that moves an arm up to `item`, the target of `last`, and on through `end`.
    fn transfer(
        &mut self,
        last: EdgeId,
        item: usize,
        path: Option<Path>,
        end: Option<EdgeId>,
        then: Move,
    ) -> Ref<Transfer> {
        let arm = self.items.arm_of(last);
        let (frame, opens) = (
            self.frames.of_arm[arm.index()],
            path.as_ref().is_none_or(|it| it.opens),
        );
        if path.is_none() {
            self.walked.insert(arm.index());
        }
        let edges = path.as_ref().map_or(&[][..], |path| &path.edges);
        let steps = self.steps(&[edges, end.as_slice()].concat());
        let transfer = Transfer {
            then,
            item: path.is_none().then_some(item),
            entries: edges.len(),
            values: self.values(edges),
            opens,
            open: if opens {
                self.routines.number(Routine::Open(arm))
            } else {
                NO_ROUTINE
            },
            size: frame.size(),
            words: frame.words(),
            steps: self.pool.list(&steps),
        };
        self.pool.record(transfer)
    }

    /// How many of the symbols that these edges read have a value.
    pub(super) fn values(&self, edges: &[EdgeId]) -> usize {
        let symbols = edges
            .iter()
            .filter_map(|&edge| self.items.edge(edge).symbol);
        symbols
            .filter(|&symbol| self.grammar.valued(symbol))
            .count()
    }

    pub(super) fn may_be_empty(&self, edge: EdgeId) -> bool {
        let first = &self.construction.first;
        matches!(self.items.edge(edge).symbol, Some(Symbol::Rule(rule)) if first.rule_is_nullable(self.nfa, rule))
    }

    /// The reduction that an arm's last edge leads to.
    fn reduction(&mut self, edge: EdgeId, last_at_hand: bool) -> Ref<Reduction> {
        let at_hand = usize::from(last_at_hand);
        if let Some(known) = self.reduction_of[edge.index()][at_hand] {
            return known;
        }
        let arm = self.items.arm_of(edge);
        let (rule, framed) = (
            Symbol::Rule(self.grammar.arms[arm.index()].rule),
            self.items.framed[arm.index()],
        );
        let way = self.way(Some(edge));
        let (first, symbols) = (way[way.len() - 1], way.len() - 1);
        let (routine, length) = match framed {
            true => (
                self.routines.number(Routine::Finish(arm)),
                self.frames.of_arm[arm.index()].size(),
            ),
            false => (self.routine(arm, &way), symbols - at_hand),
        };
        let stays = !framed && length > 0 && self.items.edge(first).symbol == Some(rule);
        let reduction = self.pool.record(Reduction {
            goto: (!stays).then(|| self.column(rule)),
            length,
            routine,
            saves: framed || symbols == 0 || length > 0 && self.inherited.contains(first.index()),
            framed,
        });
        *self.reduction_of[edge.index()][at_hand].insert(reduction)
    }
}
