//! From states to the tables that [`perm_lr_format`] describes.
//!
//! One `Encoder` writes everything, and each module adds the methods for one kind of record.

mod byte_columns;
mod checks;
mod continuations;
mod cycles;
mod distances;
mod elements;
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
mod unions;

use perm_lr_format::lexer::Mode;
use perm_lr_format::moves::{Action, MAX_WORDS, Move, Role, State};
use perm_lr_format::phrases::{Continuation, Step};
use perm_lr_format::rows::{Exception, Header};
use perm_lr_format::{Column, List, TokenClass, TokenId, Word};

use self::byte_columns::ByteColumns;
use self::continuations::Starts;
pub(crate) use self::distances::distances;
use self::elements::Elements;
use self::guards::Guards;
use self::moves::Reductions;
use self::names::Names;
pub use self::owned::ParseTables;
use self::paths::Paths;
use self::pool::Pool;
use self::routine::Routine;
use self::rows::{Layout, Row};
pub(crate) use self::unions::{Site, Tagged};
use crate::collections::bits::Bits;
use crate::collections::{Interner, Map, mapped};
use crate::fields::pack;
use crate::frames::Frames;
use crate::grammar::ids::{CoreId, NodeId, StateId};
use crate::grammar::nfa::{Label, Nfa};
use crate::grammar::{Grammar, Matcher, Symbol, Token};
use crate::lexer::Lexer;
use crate::lr::Construction;
use crate::lr::budget::Exhausted;
use crate::lr::items::Items;
use crate::states::States;

/// The most entries in the action table before it is compressed, which bounds the time for that.
pub const MAX_ACTION_WORDS: usize = 16_000_000;

/// The tables, and what generated code must provide for them.
pub(crate) struct Encoded {
    pub(crate) tables: ParseTables,
    pub(crate) routines: Vec<Routine>,
    pub(crate) flags: Map<NodeId, usize>,
    pub(crate) sites: Vec<Site>,
}

/// Encodes the states. There is no lexer where the user brings the tokens.
pub(crate) fn encode(
    states: States<'_>,
    lexer: Option<&Lexer>,
    tagged: Tagged<'_>,
) -> Result<Encoded, Exhausted> {
    let (grammar, nfa) = (states.grammar, states.nfa);
    let layout = Layout::new(states);
    if layout.states.len() * grammar.tokens.len() > MAX_ACTION_WORDS {
        return Err(Exhausted::Table);
    }
    let names = Names::new(grammar, nfa, &states.construction.first);
    let byte_columns = ByteColumns::new(lexer, states.modes, grammar.tokens.len(), layout.dense);
    let mut encoder = Encoder::new(states, &layout, &names, tagged);

    let mut rows = Vec::new();
    for &state in &layout.states {
        let mut row = encoder.row(state, byte_columns.trusted(states.modes[state.index()]));
        encoder
            .add_probes(state, &mut row)
            .or(Err(Exhausted::Table))?;
        rows.push(row);
    }
    // The kernels come after all rows, which tell them the arms that the machine walks back through.
    let headers = mapped(&layout.states, |&state| Header {
        mode: Mode(states.modes[state.index()]),
        kernel: encoder.kernel(state),
    });
    let written = layout.write(&rows, &headers, &mut encoder.pool);
    if encoder.pool.words.len() > MAX_WORDS {
        return Err(Exhausted::Table);
    }

    let starts = mapped(&encoder.rows[..nfa.goals.len()], |start| start.to_word());
    let tables = ParseTables {
        rows: pack(&written.rows),
        common_moves: pack(&written.common_moves),
        pool: pack(&encoder.pool.words),
        byte_columns: byte_columns.to_bytes(),
        starts: pack(&starts),
        token_names: mapped(&grammar.tokens, |token| token.name.clone()),
        token_classes: classes(&grammar.tokens),
        element_names: names.elements.clone(),
        element_descriptions: names.descriptions.clone(),
        rule_labels: names.labels.clone(),
        skip_labels: names::skip_labels(grammar),
        blank_everywhere: byte_columns.blank_everywhere(),
        has_catch_all: encoder.has_catch_all(),
        has_unions: !tagged.unions.is_empty(),
        states: states.all.len(),
        largest_frame: encoder.frames.largest(),
    };
    Ok(Encoded {
        tables,
        routines: encoder.routines.into_vec(),
        flags: encoder.frames.first_flags,
        sites: encoder.sites,
    })
}

struct Encoder<'a> {
    // What it encodes.
    states: States<'a>,
    grammar: &'a Grammar,
    nfa: &'a Nfa,
    construction: &'a Construction,
    items: &'a Items,
    tagged: Tagged<'a>,

    // What it works out beforehand.
    /// Each state as the machine knows it; meaningless for one without a row.
    rows: Vec<State>,
    paths: Paths<'a>,
    guards: Guards<'a>,
    frames: Frames<'a>,
    elements: Elements,
    starts: Starts<'a>,
    /// For each edge, whether it opens a level of nesting.
    nests: Vec<bool>,
    /// For each edge, the role of its token.
    roles: Vec<Role>,
    /// The items whose first tokens are [`Role::Onward`], in a state where no arm can end.
    onward: Bits,
    /// The edges that lead into a state that [inherits](Encoder::inherits).
    inherited: Bits,
    /// The arms in which the arm itself, or an element, can start with a rule that matches nothing.
    may_start_empty: Bits,

    // What it gathers on the way.
    pool: Pool,
    /// The routines in the order of their first use.
    routines: Interner<Routine>,
    /// The arms that the machine walks back through.
    walked: Bits,
    sites: Vec<Site>,

    // What it has written already.
    steps_of: Map<Label, Vec<Step>>,
    /// For each edge that ends an arm.
    reductions_of: Vec<Reductions>,
    /// Two for each point: in an arm that has had a token, and in one that is fresh.
    continuations_of: Vec<Option<List<Continuation>>>,
}

impl<'a> Encoder<'a> {
    fn new(
        states: States<'a>,
        layout: &Layout,
        names: &'a Names,
        tagged: Tagged<'a>,
    ) -> Encoder<'a> {
        let (grammar, nfa, construction) = (states.grammar, states.nfa, states.construction);
        let items = &construction.items;
        let frames = Frames::new(grammar, nfa, &items.framed);
        let elements = Elements::new(nfa, &frames, &names.elements);
        let mut rows = vec![State::default(); states.all.len()];
        for (row, state) in layout.states.iter().enumerate() {
            rows[state.index()] = layout.state(row);
        }
        let mut encoder = Encoder {
            states,
            grammar,
            nfa,
            construction,
            items,
            tagged,
            rows,
            paths: Paths::new(states),
            guards: Guards::new(nfa, construction),
            starts: Starts::new(nfa, &elements.minima, names),
            frames,
            elements,
            nests: nesting::nesting_edges(grammar, nfa, items),
            roles: roles::roles(grammar, nfa, items),
            onward: roles::onward_items(nfa, items),
            inherited: Bits::new(),
            may_start_empty: arms_that_may_start_empty(states),
            pool: Pool::default(),
            routines: Interner::default(),
            walked: Bits::new(),
            sites: Vec::new(),
            steps_of: Map::default(),
            reductions_of: vec![Reductions::default(); items.edges.len()],
            continuations_of: vec![None; 2 * nfa.points.len()],
        };
        encoder.inherited = encoder.inherited_edges();
        encoder
    }

    fn inherited_edges(&self) -> Bits {
        let cores = &self.construction.cores;
        let inheriting = Bits::those(cores.len(), &|core| self.inherits(CoreId::new(core)));
        let mut edges = Bits::new();
        for core in cores {
            for step in &core.moves {
                if inheriting.contains(step.target.index()) {
                    for link in &step.links {
                        edges.insert(link.edge.index());
                    }
                }
            }
        }
        edges
    }

    /// Whether some state shifts a pattern where an element starts, so that a wrong key may pass
    /// as another token.
    fn has_catch_all(&self) -> bool {
        for core in &self.construction.cores {
            let (mut shifts_pattern, mut enters) = (false, false);
            for step in &core.moves {
                if let Symbol::Token(token) = step.symbol {
                    let matcher = &self.grammar.tokens[token.index()].matcher;
                    shifts_pattern |= matches!(matcher, Matcher::Pattern(_));
                }
                for link in &step.links {
                    enters = enters || self.items.edge(link.edge).enters_element();
                }
            }
            if shifts_pattern && enters {
                return true;
            }
        }
        false
    }

    /// The moves of a state. `trusted` has the columns whose bytes need no lexer there.
    fn row(&mut self, id: StateId, trusted: &Bits) -> Row {
        let (state, core) = (self.states.get(id), self.states.core(id));
        let actions = self.states.actions(id);
        let mut entries = Vec::new();
        let mut put = |column: Column, mut entry: Move| {
            if trusted.contains(column.0) {
                entry = entry.direct();
            }
            entries.push(Exception { column, entry });
        };
        put(Column::BLANK, Move::new(Action::Blank));
        let mut onward = Bits::new();
        for item in &core.kernel {
            if core.accepts.is_empty() && self.onward.contains(item.index()) {
                onward.union_with(&self.construction.first.tokens[item.index()]);
            }
        }
        for (position, step) in core.moves.iter().enumerate() {
            let mut role = Role::Plain;
            if let Symbol::Token(token) = step.symbol {
                if !actions.shifts.contains(token.index()) {
                    continue;
                }
                if onward.contains(token.index()) {
                    role = Role::Onward;
                }
                for link in &step.links {
                    role = role.max(self.roles[link.edge.index()]);
                }
            }
            let entry = self.shift(id, step, state.targets[position]);
            put(self.states.column(step.symbol), entry.with_role(role));
        }
        let (mut reduction, mut most_tokens) = (Move::ERROR, 0);
        for (position, link) in core.accepts.iter().enumerate() {
            let entry = self.reduce(id, link);
            let tokens = state.reduces_on(actions.reduces_on(position));
            for token in tokens.iter() {
                put(TokenId(token).column(), entry);
            }
            if tokens.len() > most_tokens {
                (reduction, most_tokens) = (entry, tokens.len());
            }
        }
        Row { entries, reduction }
    }
}

fn arms_that_may_start_empty(states: States<'_>) -> Bits {
    let Construction { items, first, .. } = states.construction;
    let mut arms = Bits::new();
    for edge in &items.edges {
        if let Some(Symbol::Rule(rule)) = edge.symbol
            && (items.is_start(edge.source) || edge.enters_element())
            && first.rule_is_nullable(states.nfa, rule)
            && !states.grammar.is_marker(edge.symbol)
        {
            arms.insert(items.item(edge.source).arm.index());
        }
    }
    arms
}

/// The class of each token, as the tables hold it.
fn classes(tokens: &[Token]) -> Vec<u8> {
    let has = |text: &&str| tokens.iter().any(|token| token.literal() == *text);
    let mut pairs = vec![["(", ")"], ["[", "]"], ["{", "}"]];
    pairs.retain(|pair| pair.iter().all(has));
    mapped(tokens, |token| {
        let text = token.literal();
        let class = match pairs.iter().find(|pair| pair.contains(&text)) {
            _ if matches!(token.matcher, Matcher::End) => TokenClass::End,
            Some([opener, _]) if *opener == text => TokenClass::Opener,
            Some(_) => TokenClass::Closer,
            None => TokenClass::Plain,
        };
        class as u8
    })
}
