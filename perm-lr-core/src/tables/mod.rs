//! From states to the arrays that [`perm_lr_runtime::layout`] describes.

mod backs;
pub mod chart;
mod detours;
mod direct;
pub mod fields;
mod moves;
mod nesting;
mod owned;
mod paths;
pub mod routine;
mod short;
mod steps;

use std::collections::{BTreeMap, HashMap};

use perm_lr_runtime::layout::{self, NONE, move_word, reduction, row};

use self::direct::Direct;
pub use self::owned::ParseTables;
use self::paths::Paths;
use self::steps::{Numbered, Steps};
use crate::collections::bits::Bits;
use crate::grammar::ids::{ArmId, ItemId, NodeId, StateId};
use crate::grammar::nfa::Nfa;
use crate::grammar::{Grammar, Symbol};
use crate::lexer::Lexer;
use crate::lexer::candidates::{Next, ParserState};
use crate::lr::Construction;
use crate::lr::budget::Exhausted;
use crate::lr::items::Items;
use crate::tables::fields::pack;
use crate::tables::routine::Routine;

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
    offsets: HashMap<Vec<u32>, u32>,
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
        construction.items.edges_of(Items::start(ArmId::new(arm))).filter_map(|edge| construction.items.edge(edge).symbol).any(|symbol| {
            matches!(symbol, Symbol::Rule(rule) if construction.first.rule_is_nullable(nfa, rule))
        })
    };
    (0..nfa.arms.len()).map(starts_empty).collect()
}
