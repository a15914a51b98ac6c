//! The entry for each shift, goto and reduction: the cheapest kind of move that does the job.

use perm_lr_format::Ref;
use perm_lr_format::moves::{
    Action, Entering, Marks, Move, NO_ROUTINE, Reduction, Store, Transfer,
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

/// Where an arm's last symbol is when the arm is reduced.
#[derive(Clone, Copy)]
enum LastSymbol {
    /// On the stack, like the others.
    Pushed,
    /// Just read by a move that reduces at once, and so never pushed.
    AtHand,
}

/// The records that have been written for one edge that ends an arm, by [`LastSymbol`].
pub(super) type Reductions = [Option<Ref<Reduction>>; 2];

impl Encoder<'_> {
    /// The entry for a move of `state` into `target`.
    pub(super) fn shift(&mut self, state: StateId, step: &cores::Move, target: StateId) -> Move {
        let plain = self.unchecked_shift(state, step, target);
        // A rule needs no check, since its first token has had one.
        let Symbol::Token(token) = step.symbol else {
            return plain;
        };
        let checks_itself = matches!(plain.action(), Action::Enter(_));
        if checks_itself || self.states.get(state).exact.contains(token.index()) {
            return plain;
        }
        match self
            .guards
            .premises(self.states.core_id(state), &step.links)
        {
            Some(premises) => self.checked(state, &step.links, &premises, plain),
            None => plain,
        }
    }

    /// The entry for ending an arm by `link`.
    pub(super) fn reduce(&mut self, state: StateId, link: &Link) -> Move {
        let plain = self.unchecked_reduce(state, link);
        // Of links that have met, the lookahead may pick the one that is not live.
        if self.guards.any && self.paths.converges(self.items.arm_of(link.edge)) {
            return self.checked(state, &[*link], &[], plain);
        }
        match self.guards.premises(self.states.core_id(state), &[*link]) {
            Some(premises) => self.checked(state, &[*link], &premises, plain),
            None => plain,
        }
    }

    fn unchecked_reduce(&mut self, state: StateId, link: &Link) -> Move {
        let arm = self.items.arm_of(link.edge);
        if self.nfa.is_goal(arm) {
            return Move::new(Action::Accept);
        }
        let reduce = Move::new(Action::Reduce(
            self.reduction(link.edge, LastSymbol::Pushed),
        ));
        if !self.items.framed[arm.index()] {
            return reduce;
        }
        let mut path = self.paths.certain_path(state, link);
        if let Some(path) = &mut path {
            // The edge that ends the arm has no entry on the stack.
            path.edges.pop();
        }
        let transfer = self.transfer(link.edge, link.slot, path, Some(link.edge), reduce);
        Move::new(Action::Transfer(transfer))
    }

    fn unchecked_shift(&mut self, state: StateId, step: &cores::Move, target: StateId) -> Move {
        let (owned, link) = (self.paths.is_owned(target), &step.links[0]);
        if let Next::Reduce(end) = self.states.get(target).next {
            if !owned {
                return Move::new(Action::ShiftReduce(self.reduction(end, LastSymbol::AtHand)));
            }
            let then = Action::Reduce(self.reduction(end, LastSymbol::Pushed));
            return Move::new(self.fill(state, link, Some(end), then));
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

    /// The move into an owned state, which fills the arm's frame. `end` is the edge that ends the
    /// arm there, if the state can do nothing else.
    fn fill(&mut self, state: StateId, link: &Link, end: Option<EdgeId>, then: Action) -> Action {
        let path = self.paths.certain_path(state, link);
        // Only a transfer keeps a span up to date while it is empty.
        if !self
            .may_start_empty
            .contains(self.items.arm_of(link.edge).index())
            && let Some(path) = &path
            && let Some((mut store, marks)) = self.store(path, end, then)
        {
            let only_marks = store.routine == NO_ROUTINE && store.ends.is_none();
            if only_marks && let Some(action) = self.without_record(link.edge, &marks, then) {
                return action;
            }
            if marks.flags != 0 || marks.entries != 0 {
                store.marks = Some(self.pool.record(marks));
            }
            return Action::Store(self.pool.record(store));
        }
        Action::ShiftTransfer(self.transfer(link.edge, 0, path, end, Move::new(then)))
    }

    /// The move that needs no record, if an edge that stores nothing does little enough for one.
    fn without_record(&self, edge: EdgeId, marks: &Marks, then: Action) -> Option<Action> {
        if marks.entries != 0 || self.nests[edge.index()] {
            return None;
        }
        let is_token = matches!(self.items.edge(edge).symbol, Some(Symbol::Token(_)));
        let only_enters = matches!(self.guards.of(edge), [] | [Label::Enter(_)]);
        match (then, marks.enters) {
            (Action::Shift(to), None) if marks.flags == 0 => Some(Action::Advance(to)),
            (Action::Reduce(end), None) if marks.flags == 0 => Some(Action::ShiftReduce(end)),
            (Action::Shift(to), Some(flag))
                if is_token && only_enters && marks.flags.is_power_of_two() =>
            {
                Entering::new(to, flag).map(Action::Enter)
            }
            _ => None,
        }
    }

    /// The records for a path and the `end` after it; `None` if they cannot hold all its steps.
    fn store(&mut self, path: &Path, end: Option<EdgeId>, then: Action) -> Option<(Store, Marks)> {
        let (arm, symbols) = (self.items.arm_of(path.edges[0]), path.edges.len());
        let frame = self.frames.of_arm(arm);
        let mut store = Store {
            then: Move::new(then),
            routine: NO_ROUTINE,
            values: 0,
            opens: 0,
            ends: None,
            marks: None,
        };
        let mut marks = Marks {
            entries: symbols - 1,
            word: 0,
            flags: 0,
            enters: None,
            enters_first: false,
            first_ends: None,
        };
        if path.opens {
            if symbols > 1 || frame.words() > 1 {
                return None;
            }
            store.routine = self.routines.intern(Routine::Open(arm));
            store.opens = frame.size();
        }
        // How many of the path's symbols the steps so far have passed.
        let mut read = 0;
        for step in self.steps_through(&path.edges, end) {
            match step {
                Step::Pass => read += 1,
                Step::Set(flag) => add_flag(&mut marks, flag)?,
                Step::Enter(element) if marks.enters.is_none() => {
                    let element = self.pool.read(element);
                    if element.earlier != 0 || read != 0 && read + 1 != symbols {
                        return None;
                    }
                    (marks.enters, marks.enters_first) = (Some(element.flag), read == 0);
                    add_flag(&mut marks, element.flag)?;
                }
                Step::StoreSpan(routine) | Step::StoreValue(routine)
                    if read == 0 && !path.opens =>
                {
                    (store.routine, read) = (routine, 1);
                    store.values = usize::from(matches!(step, Step::StoreValue(_)));
                }
                Step::Extend(flag) if read == symbols => {
                    if marks.first_ends == Some(flag) {
                        marks.first_ends = None;
                    }
                    // The element that starts gets its span up to the last symbol anyway.
                    if marks.enters != Some(flag) && store.ends.replace(flag).is_some() {
                        return None;
                    }
                }
                Step::Extend(flag) if read == 1 && marks.first_ends.is_none() => {
                    marks.first_ends = Some(flag);
                }
                // These change nothing, and a check before the move has seen to their guards.
                Step::Leave(_) | Step::Separate(_) | Step::Require(_) => {}
                _ => return None,
            }
        }
        Some((store, marks))
    }

    /// The record that moves an arm into its frame, up to the edge `last` and on through `end`.
    /// Without a certain path, the machine walks back from the kernel item in slot `item`.
    fn transfer(
        &mut self,
        last: EdgeId,
        item: usize,
        path: Option<Path>,
        end: Option<EdgeId>,
        then: Move,
    ) -> Ref<Transfer> {
        let arm = self.items.arm_of(last);
        let frame = self.frames.of_arm(arm);
        let (edges, opens): (&[EdgeId], bool) = match &path {
            Some(path) => (&path.edges, path.opens),
            None => {
                self.walked.insert(arm.index());
                (&[], true)
            }
        };
        let steps = self.steps_through(edges, end);
        let transfer = Transfer {
            then,
            item: path.is_none().then_some(item),
            entries: edges.len(),
            values: self.values(edges),
            opens,
            open: match opens {
                true => self.routines.intern(Routine::Open(arm)),
                false => NO_ROUTINE,
            },
            size: frame.size(),
            words: frame.words(),
            steps: self.pool.list(&steps),
        };
        self.pool.record(transfer)
    }

    fn steps_through(&mut self, edges: &[EdgeId], end: Option<EdgeId>) -> Vec<Step> {
        let mut steps = self.steps(edges);
        steps.extend_from_slice(&self.steps(end.as_slice()));
        steps
    }

    /// How many of the symbols that these edges read have a value.
    pub(super) fn values(&self, edges: &[EdgeId]) -> usize {
        let mut values = 0;
        for &edge in edges {
            if let Some(symbol) = self.items.edge(edge).symbol {
                values += usize::from(self.grammar.valued(symbol));
            }
        }
        values
    }

    /// The reduction that an arm's last edge leads to.
    fn reduction(&mut self, end: EdgeId, last: LastSymbol) -> Ref<Reduction> {
        if let Some(known) = self.reductions_of[end.index()][last as usize] {
            return known;
        }
        let arm = self.items.arm_of(end);
        let rule = Symbol::Rule(self.grammar.arms[arm.index()].rule);
        let framed = self.items.framed[arm.index()];
        let way = self.way(Some(end));
        let (first, symbols) = (way[0], way.len() - 1);
        let routine = match framed {
            true => self.routines.intern(Routine::Finish(arm)),
            false => self.routine(arm, &way),
        };
        let length = match last {
            _ if framed => self.frames.of_arm(arm).size(),
            LastSymbol::Pushed => symbols,
            LastSymbol::AtHand => symbols - 1,
        };
        // A left-recursive arm can leave its first entry where it is, and needs no goto.
        let stays = !framed && length > 0 && self.items.edge(first).symbol == Some(rule);
        let reduction = self.pool.record(Reduction {
            goto: (!stays).then_some(self.states.column(rule)),
            length,
            routine,
            saves: framed || symbols == 0 || length > 0 && self.inherited.contains(first.index()),
            framed,
        });
        *self.reductions_of[end.index()][last as usize].insert(reduction)
    }
}

/// Adds a flag to those that `marks` sets. `None` if it is in another word than they are.
fn add_flag(marks: &mut Marks, flag: usize) -> Option<()> {
    if marks.flags != 0 && marks.word != flag / 64 {
        return None;
    }
    marks.word = flag / 64;
    marks.flags |= 1 << (flag % 64);
    Some(())
}
