//! Plans a directly coded parser, from the automaton that fills the tables.
//!
//! It is recursive ascent-descent (R. Nigel Horspool, "Recursive ascent-descent parsing"): a
//! function for each rule that a token is sure to start, with the LR moves inside that rule as its
//! control flow. It makes the machine's moves in the machine's order, so the actions agree.
//!
//! Direct code only knows *that* an input is wrong. The machine follows it without values, when
//! there is an error to explain or a rule to take over.
//!
//! A function is *dry* if it reads without values and actions. The *held* token is one that has
//! been read and not yet taken.

mod arms;
mod ascent;
mod automaton;
mod common;
mod functions;
mod held;
pub mod limits;
mod merge;
mod recursion;
mod refusal;
mod slots;
mod stacks;
pub mod step;
mod unions;

use self::automaton::Automaton;
use self::functions::Functions;
pub use self::refusal::Refusal;
use self::step::{Node, Step};
use crate::collections::bits::Bits;
use crate::collections::{Interner, mapped};
pub use crate::flow;
use crate::flow::Code;
use crate::grammar::Grammar;
use crate::lexer::code::Lexers;
use crate::parser::Parser;

/// A directly coded parser.
pub struct Program {
    /// The functions. Each starts with a [`Step::Begin`].
    pub functions: Vec<Code<Step>>,
    /// Those that may end with a token held.
    pub holding: Bits,
    /// The function of each entry.
    pub entries: Vec<usize>,
    /// If they were asked for, a dry function for each entry. It stops at the first token that
    /// cannot continue its rule, where the entry's own function would want the end of the input.
    pub finders: Vec<usize>,
    /// What the functions read tokens by.
    pub lexers: Lexers,
    /// How many of the functions that check for room may be open at once.
    pub room: usize,
}

/// The direct code of a parser. Unless it is `forced`, there is none where the machine would do
/// much of the work, or where rustc would take long.
pub fn plan(
    grammar: &Grammar,
    parser: &Parser,
    max_depth: usize,
    forced: bool,
) -> Result<Program, Refusal> {
    plan_with(grammar, parser, max_depth, forced, false)
}

/// The same as [`plan`], with [`Program::finders`] if `with_finders` asks for them.
pub fn plan_with(
    grammar: &Grammar,
    parser: &Parser,
    max_depth: usize,
    forced: bool,
    with_finders: bool,
) -> Result<Program, Refusal> {
    let (Some(lexer), Some(lexicon)) = (&parser.lexer, &parser.lexicon) else {
        return Err(Refusal::UsersLexer);
    };
    if !forced && parser.parser_states.len() > limits::CHOSEN_STATES {
        return Err(Refusal::TooManyStates);
    }
    if !grammar.gaps.is_empty() || grammar.has_eof() {
        return Err(Refusal::GapsOrEof);
    }

    let automaton = Automaton::new(grammar, parser, lexicon);
    let stacks = if forced {
        limits::STACKS
    } else {
        limits::CHOSEN_STACKS
    };
    let mut made = Functions::new(&automaton, stacks);
    let mut begins = made.entries(false);
    if with_finders {
        begins.append(&mut made.entries(true));
    }
    made.complete()?;
    if !forced && let Some(refusal) = made.left_to_machine {
        return Err(refusal);
    }

    let mut nodes = merge::minimise(&made.nodes, &mut begins);
    common::add(&mut nodes);
    let bounded = recursion::bound(&mut nodes, &begins)?;
    let mut graphs = separate(&nodes, &bounded.functions);
    let holding = held::simplify(&mut graphs, grammar.tokens.len());
    let functions = structure(graphs, forced)?;

    let mut entries = mapped(&begins, |&begin| function_number(&bounded.functions, begin));
    let Some(room) = (max_depth / bounded.levels).checked_sub(1) else {
        return Err(Refusal::LowMaxDepth);
    };
    Ok(Program {
        functions,
        holding,
        finders: entries.split_off(grammar.entries.len()),
        entries,
        lexers: lexicon
            .code(lexer, &made.lexers)
            .map_err(|_| Refusal::Lexer)?,
        room: room.min(limits::LEVELS),
    })
}

/// A graph for each function, given by its first node. Calls then name a function by its number.
fn separate(nodes: &[Node<Step>], functions: &Interner<usize>) -> Vec<Vec<Node<Step>>> {
    mapped(&functions[..], |&begin| {
        let mut own = merge::function(nodes, begin);
        for node in &mut own {
            for callee in &mut node.calls {
                *callee = function_number(functions, *callee);
            }
        }
        own
    })
}

fn function_number(functions: &Interner<usize>, begin: usize) -> usize {
    functions
        .number(&begin)
        .expect("each entry and each callee is listed")
}

/// Puts the functions into the shape that Rust takes.
fn structure(graphs: Vec<Vec<Node<Step>>>, forced: bool) -> Result<Vec<Code<Step>>, Refusal> {
    let (mut functions, mut steps) = (Vec::new(), 0);
    for mut graph in graphs {
        merge::share_cases(&mut graph);
        let code = flow::structure(merge::function(&graph, 0)).ok_or(Refusal::TangledLoops)?;
        steps += code.size;
        if !forced && (code.size > limits::CHOSEN_FUNCTION_STEPS || steps > limits::CHOSEN_STEPS) {
            return Err(Refusal::TooManySteps);
        }
        functions.push(code);
    }
    Ok(functions)
}
