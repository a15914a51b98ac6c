//! The whole pipeline: a grammar in, everything that generated code needs out.

use std::collections::HashMap;

use crate::collections::bits::Bits;
use crate::explain::explain;
use crate::grammar::check::check;
use crate::grammar::ids::NodeId;
use crate::grammar::nfa::Nfa;
use crate::grammar::{Grammar, Matcher};
use crate::lexer::candidates::{Next, ParserState, parser_states};
use crate::lexer::{Lexer, Lexicon};
use crate::lr::OverBudget;
use crate::lr::budget::Budget;
use crate::options::{Algorithm, Options};
use crate::problem::{LexerProblem, Problem};
use crate::tables::routine::Routine;
use crate::tables::{ParseTables, encode};
use crate::tracking::{Chosen, Failure, choose};

/// A grammar's parser.
pub struct Parser {
    /// What the machine runs on.
    pub tables: ParseTables,
    /// The built-in lexer; `None` where the user brings the tokens.
    pub lexer: Option<Lexer>,
    /// The code that the tables call, by its position here.
    pub routines: Vec<Routine>,
    /// For `Call::matched` in framed arms: the flag of each element's body, and of the body or
    /// the branches of each option or choice that captures something.
    pub flags: HashMap<NodeId, usize>,
    /// The size of the automaton. Under a named algorithm, that of the textbook's construction.
    pub states: usize,
    /// The arms as graphs.
    pub nfa: Nfa,
    /// The automaton, and how each phrase is tracked.
    pub chosen: Chosen,
}

/// Builds a parser, or finds all that stands in the way.
pub fn build(grammar: &Grammar, options: &Options) -> Result<Parser, Vec<Problem>> {
    let nfa = Nfa::new(grammar);
    let explained = |failure: Failure| -> Vec<Problem> {
        explain(grammar, &nfa, options, &failure)
            .into_iter()
            .map(Problem::Explained)
            .collect()
    };
    let too_large = |limit| {
        explained(Failure::OverBudget(
            OverBudget {
                limit,
                phrase: None,
            },
            None,
        ))
    };

    let external = grammar
        .tokens
        .iter()
        .any(|token| matches!(token.matcher, Matcher::External(_)));
    let lexicon = (!external)
        .then(|| Lexicon::new(grammar))
        .transpose()
        .map_err(lexer_problems);
    let faults = check(grammar);
    let chosen = if faults.is_empty() {
        choose(grammar, &nfa, options).map_err(explained)
    } else {
        Err(faults)
    };
    let (lexicon, chosen) = match (lexicon, chosen) {
        (Ok(lexicon), Ok(chosen)) => (lexicon, chosen),
        (lexicon, chosen) => {
            return Err(lexicon
                .err()
                .into_iter()
                .chain(chosen.err())
                .flatten()
                .collect());
        }
    };

    let spare = chosen
        .lexing_guide
        .as_ref()
        .map_or(0, |it| it.automaton.states.len());
    let mut budget = Budget::new(options.max_states + spare);
    let states =
        parser_states(grammar, &nfa, &chosen, lexicon.as_ref(), &mut budget).map_err(too_large)?;
    let (lexer, modes) = match &lexicon {
        Some(lexicon) => {
            let (lexer, modes) = lexer_for(lexicon, &states).map_err(lexer_problems)?;
            (Some(lexer), modes)
        }
        None => (None, vec![0; states.len()]),
    };
    let encoded = encode(
        grammar,
        &nfa,
        chosen.lexing_guide.as_ref().unwrap_or(&chosen.construction),
        &states,
        lexer.as_ref(),
        &modes,
    )
    .map_err(too_large)?;
    Ok(Parser {
        tables: encoded.tables,
        lexer,
        routines: encoded.routines,
        flags: encoded.flags,
        states: match options.algorithm {
            Algorithm::Minimal => states.iter().filter(|it| !it.only_for_errors).count(),
            _ => chosen.construction.automaton.states.len(),
        },
        nfa,
        chosen,
    })
}

fn lexer_problems(problems: Vec<LexerProblem>) -> Vec<Problem> {
    problems.into_iter().map(Problem::Lexer).collect()
}

/// The lexer for these states, and the mode of each.
fn lexer_for(
    lexicon: &Lexicon,
    states: &[ParserState],
) -> Result<(Lexer, Vec<u32>), Vec<LexerProblem>> {
    let mut sets: Vec<Bits> = Vec::new();
    let mut known: HashMap<&Bits, usize> = HashMap::new();
    let mut set_of: Vec<usize> = vec![0; states.len()];
    for (state, set) in states.iter().zip(&mut set_of) {
        if let Next::Read(candidates) = &state.next {
            *set = *known.entry(candidates).or_insert_with(|| {
                sets.push(candidates.clone());
                sets.len() - 1
            });
        }
    }
    let lexer = lexicon.build(&sets)?;
    let modes = set_of.iter().map(|&set| lexer.mode(set)).collect();
    Ok((lexer, modes))
}
