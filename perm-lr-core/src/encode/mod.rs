//! From states to the arrays that [`perm_lr_runtime::layout`] describes.

mod nesting;
mod paths;
mod steps;
mod tables;

use std::collections::BTreeMap;

use perm_lr_runtime::layout::{NONE, back, move_word, reduction, row, step};

use self::paths::{Path, Paths};
use self::steps::Steps;
pub use self::tables::ParseTables;
use crate::bits::Bits;
use crate::candidates::{Next, ParserState};
use crate::fields::pack;
use crate::grammar::{Grammar, Symbol};
use crate::hash::InternMap;
use crate::ids::{ArmId, EdgeId, ItemId, NodeId, StateId};
use crate::lr::Construction;
use crate::lr::budget::Exhausted;
use crate::lr::cores::{Link, Move};
use crate::lr::items::Items;
use crate::nfa::Nfa;
use crate::routine::Routine;

/// The most words in the action table. It is dense, so many states and many tokens multiply.
pub const MAX_ACTION_WORDS: usize = 16_000_000;

/// The tables, and what generated code must provide for them.
pub(crate) struct Encoded {
    pub(crate) tables: ParseTables,
    pub(crate) routines: Vec<Routine>,
    pub(crate) flags: BTreeMap<NodeId, usize>,
    pub(crate) mask_words: usize,
}

/// Encodes the states. `modes` has the lexer's mode for each.
pub(crate) fn encode(
    grammar: &Grammar,
    nfa: &Nfa,
    construction: &Construction,
    states: &[ParserState],
    modes: &[u32],
) -> Result<Encoded, Exhausted> {
    let width = row::TOKENS + grammar.tokens.len() + 1;
    let (mut rows, mut size) = (Vec::with_capacity(states.len()), 0);
    for state in states {
        rows.push(size as u32);
        size += if let Next::Read(_) = state.next {
            width
        } else {
            0
        };
        if size > MAX_ACTION_WORDS {
            return Err(Exhausted);
        }
    }
    let items = &construction.items;
    let mut encoder = Encoder {
        grammar,
        nfa,
        construction,
        items,
        states,
        rows,
        paths: Paths::new(construction, states),
        steps: Steps::new(grammar, nfa, items),
        nests: nesting_edges(grammar, nfa, items),
        may_start_empty: arms_that_may_start_empty(nfa, construction),
        action: vec![move_word::ERROR; size],
        goto: Pool::default(),
        reductions: Vec::new(),
        reduction_of: vec![NONE; items.edges.len()],
        folds: Pool::default(),
        walked: Bits::new(),
    };
    for (index, state) in states.iter().enumerate() {
        if let Next::Read(candidates) = &state.next {
            encoder.add_row(StateId::new(index), candidates, modes[index]);
        }
    }
    Ok(encoder.finish())
}

/// Runs of words in one table, each stored once.
#[derive(Default)]
struct Pool {
    words: Vec<u32>,
    offsets: InternMap<Vec<u32>, u32>,
}

impl Pool {
    fn add(&mut self, run: Vec<u32>) -> u32 {
        *self.offsets.entry(run).or_insert_with_key(|run| {
            self.words.extend_from_slice(run);
            (self.words.len() - run.len()) as u32
        })
    }
}

struct Encoder<'a> {
    grammar: &'a Grammar,
    nfa: &'a Nfa,
    construction: &'a Construction,
    items: &'a Items,
    states: &'a [ParserState],
    /// The offset of each state's row; meaningless for a state without one.
    rows: Vec<u32>,
    paths: Paths<'a>,
    steps: Steps<'a>,
    nests: Vec<bool>,
    may_start_empty: Vec<bool>,
    action: Vec<u32>,
    goto: Pool,
    reductions: Vec<u32>,
    reduction_of: Vec<u32>,
    folds: Pool,
    /// The arms that the driver walks back through.
    walked: Bits,
}

impl Encoder<'_> {
    fn add_row(&mut self, id: StateId, candidates: &Bits, mode: u32) {
        let state = &self.states[id.index()];
        let core = self.construction.core(state.origin);
        let decided = &self.construction.decisions.rows[state.origin.index()];
        let start = self.rows[id.index()] as usize;
        let (mut gotos, mut first_rule): (Vec<u32>, Option<usize>) = (Vec::new(), None);
        for (step, &target) in core.moves.iter().zip(&state.targets) {
            match step.symbol {
                Symbol::Token(token) if decided.shifts.contains(token.index()) => {
                    self.action[start + row::TOKENS + token.index()] =
                        self.move_word(id, step, target);
                }
                Symbol::Token(_) => {}
                Symbol::Rule(rule) => {
                    gotos.resize(
                        rule.index() - *first_rule.get_or_insert(rule.index()),
                        move_word::ERROR,
                    );
                    gotos.push(self.move_word(id, step, target));
                }
            }
        }
        for (link, (_, tokens)) in core.accepts.iter().zip(&decided.reduces) {
            let word = self.reduce_word(id, link);
            for token in tokens
                .intersection(candidates)
                .difference(&state.strays)
                .iter()
            {
                self.action[start + row::TOKENS + token] = word;
            }
        }
        self.action[start + row::MODE] = mode;
        self.action[start + row::GOTO] = self
            .goto
            .add(gotos)
            .wrapping_sub(first_rule.unwrap_or(0) as u32);
    }

    fn move_word(&mut self, state: StateId, step: &Move, target: StateId) -> u32 {
        let nests = step.links.iter().any(|link| self.nests[link.edge.index()]);
        let (then, end) = match self.states[target.index()].next {
            Next::Read(_) => (word(move_word::SHIFT, self.rows[target.index()]), None),
            Next::Reduce(edge) => (word(move_word::REDUCE, self.reduction(edge)), Some(edge)),
        };
        let with_kind = |kind: u32| then & !move_word::KIND | kind;
        let word = if self.paths.is_owned(target) {
            let link = &step.links[0];
            let path = self.paths.certain_path(state, link);
            match path {
                Some(path) if end.is_none() && self.is_idle(&path) => with_kind(move_word::ADVANCE),
                path => word(move_word::SHIFT_FOLD, self.fold(link.edge, path, end, then)),
            }
        } else {
            with_kind(if end.is_some() {
                move_word::SHIFT_REDUCE
            } else {
                move_word::SHIFT
            })
        };
        word | if nests { move_word::NESTS } else { 0 }
    }

    fn reduce_word(&mut self, state: StateId, link: &Link) -> u32 {
        let arm = self.items.arm_of(link.edge);
        if self.nfa.is_goal(arm) {
            return move_word::ACCEPT;
        }
        let then = word(move_word::REDUCE, self.reduction(link.edge));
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

    /// Whether a path is one symbol that leaves frame, mask and span as they are.
    fn is_idle(&mut self, path: &Path) -> bool {
        let mut steps = Vec::new();
        path.edges
            .iter()
            .for_each(|&edge| self.steps.append(edge, &mut steps));
        !path.opens
            && steps == [step::PASS]
            && !self.may_start_empty[self.items.arm_of(path.edges[0]).index()]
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

    fn has_value(&self, edge: EdgeId) -> bool {
        self.items
            .edge(edge)
            .symbol
            .is_some_and(|symbol| self.grammar.valued(symbol))
    }

    /// The offset of the reduction that an arm's last edge leads to.
    fn reduction(&mut self, edge: EdgeId) -> u32 {
        if self.reduction_of[edge.index()] == NONE {
            let arm = self.items.arm_of(edge);
            let (routine, length) = match self.items.framed[arm.index()] {
                true => (self.steps.routines.number(&Routine::Finish(arm)), 1),
                false => self.steps.way(edge),
            };
            let mut record = [0; reduction::SIZE];
            record[reduction::RULE] = self.grammar.arms[arm.index()].rule.0;
            record[reduction::LENGTH] = length as u32;
            record[reduction::ROUTINE] = routine;
            record[reduction::MAY_START_EMPTY] =
                u32::from(self.may_start_empty[arm.index()] && length != 1 || length == 0);
            record[reduction::ARM] = arm.0;
            self.reduction_of[edge.index()] = self.reductions.len() as u32;
            self.reductions.extend(record);
        }
        self.reduction_of[edge.index()]
    }

    /// The records for walking back through the arms that need it.
    fn backs(&mut self) -> Vec<u32> {
        let mut records: Vec<[u32; back::SIZE]> = Vec::new();
        for (index, state) in self.states.iter().enumerate() {
            for step in &self.construction.core(state.origin).moves {
                for meeting in step.links.chunk_by(|a, b| a.target_slot == b.target_slot) {
                    if !self
                        .walked
                        .contains(self.items.arm_of(meeting[0].edge).index())
                    {
                        continue;
                    }
                    for link in meeting {
                        let mut record = self.back(StateId::new(index), step.symbol, link.edge);
                        if meeting.len() == 1 {
                            records.push(record);
                            continue;
                        }
                        for token in
                            self.construction.lookaheads[state.origin.index()][link.slot].iter()
                        {
                            record[back::LOOKAHEAD] = token as u32;
                            records.push(record);
                        }
                    }
                }
            }
        }
        records.sort_unstable();
        records.into_flattened()
    }

    fn back(&mut self, below: StateId, symbol: Symbol, edge: EdgeId) -> [u32; back::SIZE] {
        let mut steps = Vec::new();
        self.steps.append(edge, &mut steps);
        steps.push(step::STOP);
        let mut record = [NONE; back::SIZE];
        record[back::ITEM] = self.items.edge(edge).target.0;
        record[back::BELOW] = self.rows[below.index()];
        record[back::SYMBOL] = match symbol {
            Symbol::Token(token) => token.0,
            Symbol::Rule(rule) => self.grammar.tokens.len() as u32 + rule.0,
        };
        record[back::SOURCE] = self.paths.source(below, self.items.edge(edge).source);
        record[back::STEPS] = self.folds.add(steps);
        record[back::VALUES] = u32::from(self.has_value(edge));
        record
    }

    fn finish(mut self) -> Encoded {
        let backs = if self.walked.is_empty() {
            Vec::new()
        } else {
            self.backs()
        };
        let mask_words = self.steps.mask_words();
        let mut masks = vec![0u8; self.steps.masks.list.len() * mask_words * 8];
        for (index, mask) in self.steps.masks.list.iter().enumerate() {
            mask.iter()
                .for_each(|flag| masks[index * mask_words * 8 + flag / 8] |= 1 << (flag % 8));
        }
        let tables = ParseTables {
            action: pack(&self.action),
            goto: pack(&self.goto.words),
            reductions: pack(&self.reductions),
            folds: pack(&self.folds.words),
            masks,
            backs: pack(&backs),
            starts: pack(&self.rows[..self.nfa.goals.len()]),
            tokens: self.grammar.tokens.len(),
        };
        Encoded {
            tables,
            routines: self.steps.routines.list,
            flags: self.steps.flags,
            mask_words,
        }
    }
}

fn word(kind: u32, payload: u32) -> u32 {
    payload << move_word::PAYLOAD | kind
}

fn nesting_edges(grammar: &Grammar, nfa: &Nfa, items: &Items) -> Vec<bool> {
    let deep = nesting::deep_points(grammar, nfa);
    let is_deep = |item: ItemId| deep.contains(items.item(item).point.index());
    items
        .edges
        .iter()
        .map(|edge| !is_deep(edge.source) && is_deep(edge.target))
        .collect()
}

/// For each arm, whether its first symbol can be a rule that matches nothing.
fn arms_that_may_start_empty(nfa: &Nfa, construction: &Construction) -> Vec<bool> {
    let starts_empty = |arm: usize| {
        construction.items.next(Items::start(ArmId::new(arm))).any(|symbol| {
            matches!(symbol, Symbol::Rule(rule) if construction.first.rule_is_nullable(nfa, rule))
        })
    };
    (0..nfa.arms.len()).map(starts_empty).collect()
}
