//! From states to the arrays that [`perm_lr_runtime::layout`] describes.

mod detours;
mod direct;
mod nesting;
mod paths;
mod short;
mod steps;
mod tables;

use std::collections::BTreeMap;

use perm_lr_runtime::layout::{self, NONE, back, move_word, reduction, row, step};

use self::detours::Detours;
use self::direct::Direct;
use self::paths::{Path, Paths};
use self::steps::{Numbered, Steps};
pub use self::tables::ParseTables;
use crate::bits::Bits;
use crate::candidates::{Next, ParserState};
use crate::fields::pack;
use crate::grammar::{Grammar, Symbol};
use crate::hash::InternMap;
use crate::ids::{ArmId, EdgeId, ItemId, NodeId, StateId};
use crate::lexer::Lexer;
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
    lexer: Option<&Lexer>,
    modes: &[u32],
) -> Result<Encoded, Exhausted> {
    let width = width(grammar);
    let (mut rows, mut size) = (Vec::with_capacity(states.len()), 0);
    for state in states {
        rows.push(size as u32);
        size += if let Next::Read(_) = state.next {
            width
        } else {
            0
        };
        if size > MAX_ACTION_WORDS {
            return Err(Exhausted::Table);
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
        direct: Direct::new(lexer, modes, grammar.tokens.len()),
        reductions: Vec::new(),
        reduction_of: vec![[NONE; 2]; items.edges.len()],
        shorts: Numbered::new(),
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
    direct: Direct,
    reductions: Vec<[u32; reduction::SIZE]>,
    /// For each edge that ends an arm, its reduction with the last symbol pushed, and at hand.
    reduction_of: Vec<[u32; 2]>,
    shorts: Numbered<[u32; layout::short::SIZE]>,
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
        self.action[start + row::BLANK] = move_word::BLANK;
        for column in self.direct.trusted(mode).iter() {
            self.action[start + column] |= move_word::DIRECT;
        }
        self.action[start + row::MODE] = mode;
        self.action[start + row::GOTO] = self
            .goto
            .add(gotos)
            .wrapping_sub(first_rule.unwrap_or(0) as u32);
    }

    fn move_word(&mut self, state: StateId, step: &Move, target: StateId) -> u32 {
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
    fn column(&self, symbol: Symbol) -> u32 {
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

    fn reduce_word(&mut self, state: StateId, link: &Link) -> u32 {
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

    fn has_value(&self, edge: EdgeId) -> bool {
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
                            record[back::LOOKAHEAD] = (row::TOKENS + token) as u32;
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
        record[back::SYMBOL] = self.column(symbol);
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
            columns: self
                .direct
                .columns
                .iter()
                .flat_map(|column| column.to_le_bytes())
                .collect(),
            reductions: pack(self.reductions.as_flattened()),
            shorts: pack(self.shorts.list.as_flattened()),
            folds: pack(&self.folds.words),
            masks,
            backs: pack(&backs),
            starts: pack(&self.rows[..self.nfa.goals.len()]),
            tokens: self.grammar.tokens.len(),
            blank_everywhere: self.direct.blank_everywhere(),
        };
        Encoded {
            tables,
            routines: self.steps.routines.list,
            flags: self.steps.flags,
            mask_words,
        }
    }
}

fn width(grammar: &Grammar) -> usize {
    row::TOKENS + grammar.tokens.len() + 1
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
