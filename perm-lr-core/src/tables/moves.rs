//! The word for each move and reduction: the cheapest kind that does the job, with its record.

use perm_lr_runtime::layout::{NONE, move_word, reduction, row, step};

use super::detours::Detours;
use super::paths::Path;
use super::{Encoder, short, width};
use crate::grammar::Symbol;
use crate::grammar::ids::{EdgeId, StateId};
use crate::lexer::candidates::Next;
use crate::lr::cores::{Link, Move};
use crate::tables::routine::Routine;

impl Encoder<'_> {
    pub(super) fn move_word(&mut self, state: StateId, step: &Move, target: StateId) -> u32 {
        let owned = self.paths.is_owned(target);
        match self.states[target.index()].next {
            Next::Reduce(edge) if owned => {
                let then = word(move_word::REDUCE, self.reduction(edge, false));
                self.folding_word(state, &step.links[0], Some(edge), then)
            }
            Next::Reduce(edge) => word(move_word::SHIFT_REDUCE, self.reduction(edge, true)),
            Next::Read(_) => {
                let mut word = word(move_word::SHIFT, self.rows[target.index()]);
                let nests = step.links.iter().any(|link| self.nests[link.edge.index()]);
                if owned {
                    word = self.folding_word(state, &step.links[0], None, word);
                } else if !nests {
                    word = self.detour_word(state, step, target, word).unwrap_or(word);
                }
                word | if nests { move_word::NESTS } else { 0 }
            }
        }
    }

    /// The move that pops a detour, if one ends here.
    fn detour_word(
        &mut self,
        state: StateId,
        step: &Move,
        target: StateId,
        then: u32,
    ) -> Option<u32> {
        let detours = Detours {
            nfa: self.nfa,
            construction: self.construction,
            states: self.states,
            paths: &self.paths,
            steps: &self.steps,
        };
        let moves = detours.ending_with(state, step, target)?;
        // An arm that has matched nothing so far would lose the start of its span.
        if step
            .links
            .iter()
            .any(|link| self.may_start_empty[self.items.arm_of(link.edge).index()])
        {
            return None;
        }
        let values = moves
            .iter()
            .filter(|&&(_, symbol)| self.grammar.valued(symbol))
            .count();
        let mut record = vec![then, moves.len() as u32 - 1, values as u32];
        for &(below, symbol) in moves[1..].iter().rev() {
            record.extend([self.rows[below.index()], self.column(symbol)]);
        }
        Some(word(move_word::SHIFT_BACK, self.folds.add(record)))
    }

    /// What a stack entry holds for a symbol.
    pub(super) fn column(&self, symbol: Symbol) -> u32 {
        (match symbol {
            Symbol::Token(token) => row::TOKENS + token.index(),
            Symbol::Rule(rule) => width(self.grammar) + rule.index(),
        }) as u32
    }

    /// The cheapest move into an owned state. `end` is the edge that ends the arm there.
    fn folding_word(&mut self, state: StateId, link: &Link, end: Option<EdgeId>, then: u32) -> u32 {
        let arm = self.items.arm_of(link.edge);
        let path = self.paths.certain_path(state, link);
        // Only a long fold keeps the arm's span up to date while it is empty.
        if let Some(path) = path.as_ref().filter(|_| !self.may_start_empty[arm.index()]) {
            let mut steps = Vec::new();
            for &edge in path.edges.iter().chain(&end) {
                self.steps.append(edge, &mut steps);
            }
            if !path.opens
                && end.is_none()
                && steps == [step::PASS]
                && !self.nests[link.edge.index()]
            {
                return then & !move_word::KIND | move_word::ADVANCE;
            }
            let open = match path.opens {
                true => self.steps.routines.number(&Routine::Open(arm)),
                false => NONE,
            };
            if let Some((kind, record)) = short::record(&steps, open, then) {
                return word(kind, self.shorts.number(&record));
            }
        }
        word(move_word::SHIFT_FOLD, self.fold(link.edge, path, end, then))
    }

    pub(super) fn reduce_word(&mut self, state: StateId, link: &Link) -> u32 {
        let arm = self.items.arm_of(link.edge);
        if self.nfa.is_goal(arm) {
            return move_word::ACCEPT;
        }
        let then = word(move_word::REDUCE, self.reduction(link.edge, false));
        if !self.items.framed[arm.index()] {
            return then;
        }
        let path = self.paths.certain_path(state, link).map(|mut path| {
            path.edges.pop();
            path
        });
        word(
            move_word::FOLD,
            self.fold(link.edge, path, Some(link.edge), then),
        )
    }

    /// The record of a fold up to the target of `last`, and on through `end` if the arm ends there.
    fn fold(&mut self, last: EdgeId, path: Option<Path>, end: Option<EdgeId>, then: u32) -> u32 {
        let arm = self.items.arm_of(last);
        let open = match path {
            Some(Path { opens: false, .. }) => NONE,
            _ => self.steps.routines.number(&Routine::Open(arm)),
        };
        let edges = path.as_ref().map_or(&[][..], |path| &path.edges);
        let mut item = NONE;
        if path.is_none() {
            self.walked.insert(arm.index());
            item = self.items.edge(last).target.0;
        }
        let values = edges.iter().filter(|&&edge| self.has_value(edge)).count();
        let mut record = vec![then, item, edges.len() as u32, values as u32, open];
        edges
            .iter()
            .chain(&end)
            .for_each(|&edge| self.steps.append(edge, &mut record));
        record.push(step::STOP);
        self.folds.add(record)
    }

    pub(super) fn has_value(&self, edge: EdgeId) -> bool {
        self.items
            .edge(edge)
            .symbol
            .is_some_and(|symbol| self.grammar.valued(symbol))
    }

    /// The reduction that an arm's last edge leads to.
    fn reduction(&mut self, edge: EdgeId, last_at_hand: bool) -> u32 {
        let at_hand = usize::from(last_at_hand);
        if self.reduction_of[edge.index()][at_hand] == NONE {
            let arm = self.items.arm_of(edge);
            let (routine, length) = match self.items.framed[arm.index()] {
                true => (self.steps.routines.number(&Routine::Finish(arm)), 1),
                false => self.steps.way(edge),
            };
            let mut record = [0; reduction::SIZE];
            let rule = self.grammar.arms[arm.index()].rule;
            let stays = length > at_hand && self.first_symbol(edge) == Some(Symbol::Rule(rule));
            record[reduction::RULE] = if stays { NONE } else { rule.0 };
            record[reduction::LENGTH] = (length - at_hand) as u32;
            record[reduction::ROUTINE] = routine;
            record[reduction::ARM] = arm.0;
            self.reduction_of[edge.index()][at_hand] = self.reductions.len() as u32;
            self.reductions.push(record);
        }
        self.reduction_of[edge.index()][at_hand]
    }

    /// The first symbol of the way through a plain arm that ends with `edge`.
    fn first_symbol(&self, edge: EdgeId) -> Option<Symbol> {
        let before = |&edge: &EdgeId| self.items.item(self.items.edge(edge).source).came_by;
        self.items
            .edge(std::iter::successors(Some(edge), before).last()?)
            .symbol
    }
}

fn word(kind: u32, payload: u32) -> u32 {
    payload << move_word::PAYLOAD | kind
}
