//! From states to the tables that [`perm_lr_format`] describes.

mod checks;
mod continuations;
mod cycles;
mod direct;
mod distances;
mod frames;
mod guards;
mod kernels;
mod moves;
mod names;
mod nesting;
mod owned;
mod paths;
mod pool;
mod rivals;
mod roles;
pub mod routine;
mod rows;
mod steps;
mod tags;
mod unions;

use std::collections::HashMap;

use perm_lr_format::moves::{Action, MAX_WORDS, Move, Reduction, Role, State};
use perm_lr_format::phrases::{Continuation, Step};
use perm_lr_format::rows::{BLANK_COLUMN, Exception, FIRST_TOKEN, Header};
use perm_lr_format::{List, Ref, Word};

use self::continuations::Starts;
use self::direct::Direct;
use self::frames::Frames;
use self::guards::Guards;
use self::names::Names;
pub use self::owned::ParseTables;
use self::paths::Paths;
use self::pool::Pool;
use self::routine::Routine;
use self::rows::{Layout, Row};
use self::steps::Routines;
pub(crate) use self::unions::{Site, Tagged};
use crate::collections::bits::Bits;
use crate::collections::hash::WordMap;
use crate::fields::pack;
use crate::grammar::ids::{CoreId, EdgeId, NodeId, StateId};
use crate::grammar::nfa::{Label, Nfa, written_phrases};
use crate::grammar::{Grammar, Matcher, Phrase, Symbol};
use crate::lexer::Lexer;
use crate::lexer::candidates::{Next, ParserState};
use crate::lr::budget::Exhausted;
use crate::lr::items::Items;
use crate::lr::{Construction, cores};

/// The most entries in the action table before it is compressed, which bounds the time for that.
pub const MAX_ACTION_WORDS: usize = 16_000_000;

/// The tables, and what generated code must provide for them.
pub(crate) struct Encoded {
    pub(crate) tables: ParseTables,
    pub(crate) routines: Vec<Routine>,
    pub(crate) flags: HashMap<NodeId, usize>,
    pub(crate) row_cores: Vec<(u32, CoreId)>,
    pub(crate) sites: Vec<Site>,
}

/// Encodes the states. `modes` has the lexer's mode for each.
pub(crate) fn encode(
    grammar: &Grammar,
    nfa: &Nfa,
    construction: &Construction,
    states: &[ParserState],
    lexer: Option<&Lexer>,
    modes: &[u32],
    tagged: Tagged<'_>,
) -> Result<Encoded, Exhausted> {
    let has_row = |id: &StateId| matches!(states[id.index()].next, Next::Read(_));
    let ids: Vec<StateId> = (0..states.len())
        .map(StateId::new)
        .filter(has_row)
        .collect();
    if ids.len() * grammar.tokens.len() > MAX_ACTION_WORDS {
        return Err(Exhausted::Table);
    }
    let layout = Layout::new(ids.len(), first_rule(grammar) + grammar.rules.len());
    let names = Names::new(grammar, nfa, &construction.first);
    let mut encoder = Encoder::new(grammar, nfa, construction, states, modes, &names, tagged);
    for (row, id) in ids.iter().enumerate() {
        encoder.rows[id.index()] = layout.state(row);
    }

    let direct = Direct::new(lexer, modes, grammar.tokens.len(), layout.dense);
    let (mut rows, mut headers) = (Vec::new(), Vec::new());
    for &id in &ids {
        let mut row = encoder.row(id, direct.trusted(modes[id.index()]));
        encoder.add_probes(id, &mut row).ok_or(Exhausted::Table)?;
        rows.push(row);
    }
    for &id in &ids {
        let (mode, kernel) = (modes[id.index()] as usize, encoder.kernel(id));
        headers.push(Header { mode, kernel });
    }
    let [rows, common_moves] = layout.write(&rows, &headers, &mut encoder.pool);
    if encoder.pool.words.len() > MAX_WORDS {
        return Err(Exhausted::Table);
    }

    let starts: Vec<u32> = encoder.rows[..nfa.goals.len()]
        .iter()
        .map(|it| it.to_word())
        .collect();
    let tables = ParseTables {
        rows: pack(&rows),
        common_moves: pack(&common_moves),
        pool: pack(&encoder.pool.words),
        byte_columns: direct
            .columns
            .iter()
            .flat_map(|it| it.to_le_bytes())
            .collect(),
        starts: pack(&starts),
        token_names: grammar.tokens.iter().map(|it| it.name.clone()).collect(),
        element_names: names.elements.clone(),
        element_descriptions: names.descriptions.clone(),
        rule_labels: names.labels(grammar),
        skip_labels: skip_labels(grammar),
        blank_everywhere: direct.blank_everywhere(),
        has_catch_all: encoder.has_catch_all(),
        has_unions: !tagged.unions.is_empty(),
        looks_ahead: encoder.looks_ahead,
        states: states.len(),
        largest_frame: encoder
            .frames
            .of_arm
            .iter()
            .map(|it| it.size())
            .fold(0, usize::max),
    };
    let row_core = |&id: &StateId| (encoder.rows[id.index()].to_word(), encoder.core_id(id));
    Ok(Encoded {
        row_cores: ids.iter().map(row_core).collect(),
        tables,
        routines: encoder.routines.list,
        flags: encoder.frames.flags,
        sites: encoder.sites,
    })
}

struct Encoder<'a> {
    grammar: &'a Grammar,
    nfa: &'a Nfa,
    phrases: Vec<&'a Phrase>,
    construction: &'a Construction,
    items: &'a Items,
    states: &'a [ParserState],
    /// The lexer's mode for each of them.
    modes: &'a [u32],
    /// Each state as the machine knows it; meaningless for one without a row.
    rows: Vec<State>,
    paths: Paths<'a>,
    guards: Guards<'a>,
    frames: Frames,
    starts: Starts<'a>,
    /// For each edge, whether it opens a level of nesting, and the role of its token.
    nests: Vec<bool>,
    roles: Vec<Role>,
    /// The edges that lead into a state that [inherits](Encoder::inherits).
    inherited: Bits,
    /// For each arm, whether it or one of its elements can start with a rule that matches nothing.
    may_start_empty: Vec<bool>,
    /// The arms that the machine walks back through.
    walked: Bits,
    tagged: Tagged<'a>,
    /// Whether some union needs the look ahead in every parse.
    looks_ahead: bool,
    sites: Vec<Site>,
    pool: Pool,
    routines: Routines,
    // What has been written already.
    steps_of: WordMap<Label, Vec<Step>>,
    /// For each edge that ends an arm, its reduction with the last symbol pushed, and at hand.
    reduction_of: Vec<[Option<Ref<Reduction>>; 2]>,
    /// For each point, in an arm that is not fresh and in one that is.
    continuations_of: Vec<Option<List<Continuation>>>,
}

impl<'a> Encoder<'a> {
    fn new(
        grammar: &'a Grammar,
        nfa: &'a Nfa,
        construction: &'a Construction,
        states: &'a [ParserState],
        modes: &'a [u32],
        names: &'a Names,
        tagged: Tagged<'a>,
    ) -> Encoder<'a> {
        let items = &construction.items;
        let frames = Frames::new(grammar, nfa, &items.framed, &names.elements);
        let mut encoder = Encoder {
            grammar,
            nfa,
            phrases: written_phrases(grammar),
            construction,
            items,
            states,
            modes,
            rows: vec![State::default(); states.len()],
            paths: Paths::new(grammar, construction, states),
            guards: Guards::new(nfa, construction),
            starts: Starts::new(nfa, &frames.minima, names),
            frames,
            nests: nesting::nesting_edges(grammar, nfa, items),
            roles: roles::roles(grammar, nfa, construction),
            inherited: Bits::new(),
            may_start_empty: vec![false; nfa.arms.len()],
            walked: Bits::new(),
            tagged,
            looks_ahead: false,
            sites: Vec::new(),
            pool: Pool::default(),
            routines: Routines::default(),
            steps_of: WordMap::default(),
            reduction_of: vec![[None; 2]; items.edges.len()],
            continuations_of: vec![None; 2 * nfa.points.len()],
        };
        for (id, edge) in items.edges.iter().enumerate() {
            let enters = |label: &Label| matches!(label, Label::Enter(_));
            if (items.is_start(edge.source) || edge.labels.iter().any(enters))
                && encoder.may_be_empty(EdgeId::new(id))
                && !grammar.is_marker(edge.symbol)
            {
                encoder.may_start_empty[items.item(edge.source).arm.index()] = true;
            }
        }
        let inherits: Vec<bool> = (0..construction.cores.len())
            .map(|it| encoder.inherits(CoreId::new(it)))
            .collect();
        for core in &construction.cores {
            for step in core.moves.iter().filter(|it| inherits[it.target.index()]) {
                step.links
                    .iter()
                    .for_each(|link| _ = encoder.inherited.insert(link.edge.index()));
            }
        }
        encoder
    }

    fn has_catch_all(&self) -> bool {
        let is_pattern = |step: &cores::Move| matches!(step.symbol, Symbol::Token(token) if matches!(self.grammar.tokens[token.index()].matcher, Matcher::Pattern(_)));
        let enters = |link: &cores::Link| {
            let labels = &self.items.edge(link.edge).labels;
            labels.iter().any(|label| matches!(label, Label::Enter(_)))
        };
        let mut all = self.construction.cores.iter().map(|core| &core.moves);
        all.any(|moves| {
            moves.iter().any(is_pattern) && moves.iter().flat_map(|it| &it.links).any(enters)
        })
    }

    fn core_id(&self, state: StateId) -> CoreId {
        self.construction.automaton.states[self.states[state.index()].origin.index()].core
    }

    fn column(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Token(token) => FIRST_TOKEN + token.index(),
            Symbol::Rule(rule) => first_rule(self.grammar) + rule.index(),
        }
    }

    /// `direct` has the columns whose bytes need no lexer.
    fn row(&mut self, id: StateId, direct: &Bits) -> Row {
        let state = &self.states[id.index()];
        let core = self.construction.core(state.origin);
        let decided = &self.construction.decisions.rows[state.origin.index()];
        let mut entries = Vec::new();
        let mut put = |column: usize, entry: Move| {
            let entry = if direct.contains(column) {
                entry.direct()
            } else {
                entry
            };
            entries.push(Exception { column, entry });
        };
        put(BLANK_COLUMN, Move::new(Action::Blank));
        for (step, &target) in core.moves.iter().zip(&state.targets) {
            let mut role = Role::Plain;
            if let Symbol::Token(token) = step.symbol {
                if !decided.shifts.contains(token.index()) {
                    continue;
                }
                for link in &step.links {
                    role = role.max(self.roles[link.edge.index()]);
                }
            }
            put(
                self.column(step.symbol),
                self.shift(id, step, target).with_role(role),
            );
        }
        let (mut reduction, mut most) = (Move::ERROR, 0);
        for (link, (_, tokens)) in core.accepts.iter().zip(&decided.reduces) {
            let (entry, tokens) = (self.reduce(id, link), state.reduces_on(tokens));
            tokens
                .iter()
                .for_each(|token| put(FIRST_TOKEN + token, entry));
            if tokens.len() > most {
                (reduction, most) = (entry, tokens.len());
            }
        }
        Row { entries, reduction }
    }
}

/// The label of each skip or the empty string, up to the last that has one.
fn skip_labels(grammar: &Grammar) -> Vec<String> {
    let labels = &grammar.skip_labels;
    let count = labels
        .iter()
        .rposition(Option::is_some)
        .map_or(0, |last| last + 1);
    labels[..count]
        .iter()
        .map(|label| label.clone().unwrap_or_default())
        .collect()
}

/// The column after that for text which is no token.
pub(crate) fn first_rule(grammar: &Grammar) -> usize {
    FIRST_TOKEN + grammar.tokens.len() + 1
}
