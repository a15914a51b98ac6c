//! Plans a directly coded parser, from the automaton that fills the tables.
//!
//! It is recursive ascent-descent (R. Nigel Horspool, "Recursive ascent-descent parsing"): a
//! function for each rule that a token is sure to start, with the LR moves inside that rule as its
//! control flow. It makes the machine's moves in the machine's order, so the actions agree.
//!
//! Direct code only knows *that* an input is wrong. The machine follows it without values, when
//! there is an error to explain or a rule to take over.

mod ascent;
mod common;
mod flags;
pub mod flow;
mod functions;
mod held;
pub mod limits;
mod merge;
mod recursion;
mod slots;
pub mod step;
mod unions;

use self::flags::Flags;
use self::flow::Code;
use self::functions::Functions;
use self::step::{Landmark, Step};
use crate::build::Parser;
use crate::collections::bits::Bits;
use crate::collections::graph::Graph;
use crate::grammar::ids::{ArmId, EdgeId, RuleId, StateId};
use crate::grammar::nfa::Nfa;
use crate::grammar::shape::rule_graph;
use crate::grammar::{ExprKind, Grammar, Symbol};
use crate::lexer::Lexicon;
use crate::lexer::candidates::ParserState;
use crate::lexer::code::Lexers;
use crate::lr::Construction;
use crate::lr::cores::{Core, Move};
use crate::lr::items::Edge;
use crate::tables::Site;
use crate::tags::Union;

/// What the construction leaves for direct code, besides the rest of a [`Parser`].
pub struct Parts {
    pub(crate) states: Vec<ParserState>,
    /// The lexer's mode for each state, and for each set of tokens that can come inside a tag.
    pub(crate) modes: Vec<u32>,
    pub(crate) tag_modes: Vec<(Bits, u32)>,
    pub(crate) lexicon: Option<Lexicon>,
    pub(crate) unions: Vec<Union>,
    pub(crate) sites: Vec<Site>,
}

/// A directly coded parser.
pub struct Program {
    /// The functions. Each starts with a [`Step::Begin`].
    pub functions: Vec<Code<Step>>,
    /// Those that may end with a token held.
    pub holding: Bits,
    /// The function of each entry.
    pub entries: Vec<usize>,
    /// If they were asked for, a dry function for each that stops where only the end could come.
    pub finders: Vec<usize>,
    /// What the functions read tokens by.
    pub lexers: Lexers,
    /// How many of the functions that check for room may be open at once.
    pub room: usize,
}

/// The direct code of a parser, if there can be any. Unless it is `forced`, there is none where the
/// machine would do much of the work, or rustc would take long.
pub fn plan(grammar: &Grammar, parser: &Parser, max_depth: usize, forced: bool) -> Option<Program> {
    plan_with(grammar, parser, max_depth, forced, false)
}

/// The same, and if it `finds` the ends of rules, with [`Program::finders`].
pub fn plan_with(
    grammar: &Grammar,
    parser: &Parser,
    max_depth: usize,
    forced: bool,
    finds: bool,
) -> Option<Program> {
    let (parts, lexer) = (&parser.parts, parser.lexer.as_ref()?);
    (forced || parts.states.len() <= limits::CHOSEN_STATES).then_some(())?;
    (grammar.gaps.is_empty() && !grammar.has_eof()).then_some(())?;
    let lexicon = parts.lexicon.as_ref()?;
    let automaton = Automaton::new(parser.marked.as_ref().unwrap_or(grammar), parser, lexicon);
    let stacks = match forced {
        true => limits::STACKS,
        false => limits::CHOSEN_STACKS,
    };
    let mut made = Functions::new(&automaton, stacks);
    let mut entries = made.entries(finds).filter(|_| forced || !made.is_partial)?;
    let mut nodes = merge::minimise(&made.nodes, &mut entries);
    common::add(&mut nodes);
    let (begins, levels) = recursion::bound(&mut nodes, &entries)?;
    let number = |begin: &mut usize| *begin = begins.iter().take_while(|it| *it != begin).count();
    let mut graphs = Vec::new();
    for &begin in &begins {
        let (mut own, _) = merge::reachable(&nodes, &[begin], false);
        own.iter_mut().flat_map(|it| &mut it.calls).for_each(number);
        graphs.push(own);
    }
    let holding = held::simplify(&mut graphs, grammar.tokens.len());
    let structured = graphs.iter_mut().map(|own| {
        merge::share_cases(own);
        flow::structure(merge::reachable(own, &[0], false).0)
    });
    let functions: Vec<Code<Step>> = structured.collect::<Option<_>>()?;
    entries.iter_mut().for_each(number);
    let size: usize = functions.iter().map(|it| it.size).sum();
    let is_small = |it: &Code<Step>| it.size <= limits::CHOSEN_FUNCTION_STEPS;
    (forced || size <= limits::CHOSEN_STEPS && functions.iter().all(is_small)).then_some(())?;
    Some(Program {
        functions,
        holding,
        finders: entries.split_off(grammar.entries.len()),
        entries,
        lexers: lexicon.code(lexer, &made.lexers)?,
        room: (max_depth / levels).checked_sub(1)?.min(limits::LEVELS),
    })
}

/// The finished automaton, with what direct code asks of it often.
struct Automaton<'a> {
    grammar: &'a Grammar,
    nfa: &'a Nfa,
    construction: &'a Construction,
    parts: &'a Parts,
    lexicon: &'a Lexicon,
    flags: Flags<'a>,
    /// For each core, the slots that each slot predicts.
    predictions: Vec<Graph>,
    /// The cores that a goto leads to.
    after_rule: Bits,
    /// The nodes of the symbols that actions need.
    captured: Bits,
    /// The arms that name a rule which leads back to their own.
    recursive: Bits,
}

impl<'a> Automaton<'a> {
    fn new(grammar: &'a Grammar, parser: &'a Parser, lexicon: &'a Lexicon) -> Automaton<'a> {
        let chosen = &parser.chosen;
        let construction = chosen.lexing_guide.as_ref().unwrap_or(&chosen.construction);
        let (mut predictions, mut after_rule) = (Vec::new(), Bits::new());
        for core in &construction.cores {
            let mut graph = Graph::new(core.slots());
            for step in core.moves.iter().filter(|it| it.predicts.is_some()) {
                after_rule.insert(step.target.index());
                for link in &step.links {
                    let is_live = !construction.items.edge(link.edge).dead;
                    graph.connect(link.slot, step.predicts.filter(|_| is_live));
                }
            }
            predictions.push(graph);
        }
        let components = rule_graph(grammar).components();
        let (mut captured, mut recursive) = (Bits::new(), Bits::new());
        for (id, arm) in grammar.arms() {
            arm.body.walk(&mut |expr| {
                let ExprKind::Symbol { symbol, .. } = expr.kind else {
                    return;
                };
                if expr.captures() {
                    captured.insert(expr.node.index());
                }
                if let Symbol::Rule(rule) = symbol
                    && components[rule.index()] == components[arm.rule.index()]
                {
                    recursive.insert(id.index());
                }
            });
        }
        Automaton {
            grammar,
            nfa: &parser.nfa,
            construction,
            parts: &parser.parts,
            lexicon,
            flags: Flags::new(grammar, &parser.nfa, &parser.flags),
            predictions,
            after_rule,
            captured,
            recursive,
        }
    }

    fn core_id(&self, state: StateId) -> usize {
        let origin = self.parts.states[state.index()].origin;
        self.construction.automaton.states[origin.index()]
            .core
            .index()
    }

    fn core(&self, state: StateId) -> &'a Core {
        &self.construction.cores[self.core_id(state)]
    }

    /// Whether a goto leads to the state, so that a token may be held in it.
    fn follows_rule(&self, state: StateId) -> bool {
        self.after_rule.contains(self.core_id(state))
    }

    /// The move of a state on a rule that it predicts, and its target.
    fn goto(&self, state: StateId, rule: RuleId) -> (&'a Move, StateId) {
        let core = self.core(state);
        let at = core
            .move_on(Symbol::Rule(rule))
            .expect("the state predicts it");
        (
            &core.moves[at],
            self.parts.states[state.index()].targets[at],
        )
    }

    fn edge(&self, edge: EdgeId) -> &'a Edge {
        self.construction.items.edge(edge)
    }

    fn arm_of(&self, edge: EdgeId) -> ArmId {
        self.construction.items.arm_of(edge)
    }

    fn is_framed(&self, edge: EdgeId) -> bool {
        self.construction.items.framed[self.arm_of(edge).index()]
    }

    /// Whether an action needs the symbol that an edge reads.
    fn captures(&self, edge: EdgeId) -> bool {
        let mut nodes = self
            .edge(edge)
            .labels
            .iter()
            .filter_map(|it| it.read_node());
        nodes.any(|node| self.captured.contains(node.index()))
    }

    fn landmark(&self, state: StateId, rule: RuleId) -> Landmark {
        Landmark {
            column: crate::tables::first_rule(self.grammar) + rule.index(),
            at_probe: self.probe(state).is_some(),
        }
    }
}
