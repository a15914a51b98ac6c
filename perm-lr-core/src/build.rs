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
use crate::limits::UNIONS_TRIED;
use crate::lr::OverBudget;
use crate::lr::budget::Budget;
use crate::options::{Algorithm, Options};
use crate::problem::{LexerProblem, Problem};
use crate::tables::routine::Routine;
use crate::tables::{ParseTables, Tagged, encode};
use crate::tags::order::{self, OrderDependence};
use crate::tags::{self, Union};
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
    /// The grammar that they are of, if that has markers for tagged unions.
    pub marked: Option<Grammar>,
    /// The arms to warn of.
    pub order_dependent: Vec<OrderDependence>,
}

/// Builds a parser, or finds all that stands in the way.
pub fn build(grammar: &Grammar, options: &Options) -> Result<Parser, Vec<Problem>> {
    let mut unions = match check(grammar).is_empty() {
        true => tags::unions(grammar, options),
        false => Vec::new(),
    };
    let untagged: Vec<Union> = unions.extract_if(.., |it| it.tags.is_empty()).collect();
    let mut parser = match with_tags(grammar, options, &unions) {
        Some(parser) => parser,
        None => build_as_written(grammar, options).map_err(|problems| {
            let flaws = untagged.iter().filter_map(Union::flaw);
            let flaws: Vec<Problem> = flaws.map(Problem::Explained).collect();
            let has_conflict = problems
                .iter()
                .any(|it| matches!(it, Problem::Explained(_)));
            if has_conflict && !flaws.is_empty() {
                flaws
            } else {
                problems
            }
        })?,
    };
    if parser.marked.is_some() && options.algorithm != Algorithm::Minimal {
        let textbook = construct(grammar, options, &[], false);
        parser.states = textbook.map_or(parser.states, |it| it.states);
    }
    if !untagged.is_empty()
        && parser.lexer.is_some()
        && let Ok(lexicon) = Lexicon::new(grammar)
    {
        let first = &parser.chosen.construction.first;
        let grammar = parser.marked.as_ref().unwrap_or(grammar);
        parser.order_dependent = order::find(grammar, &parser.nfa, first, &lexicon, &untagged);
    }
    Ok(parser)
}

/// Builds the grammar's own LR parser, in which no union looks ahead for its tag.
pub fn build_as_written(grammar: &Grammar, options: &Options) -> Result<Parser, Vec<Problem>> {
    construct(grammar, options, &[], true)
}

/// The parser in which the fewest unions are forced to look ahead.
fn with_tags(grammar: &Grammar, options: &Options, unions: &[Union]) -> Option<Parser> {
    let attempt = |forced: &Bits| {
        let marked = tags::with_markers(grammar, unions, forced);
        let parser = construct(&marked, options, unions, false).ok()?;
        Some(Parser {
            marked: Some(marked),
            ..parser
        })
    };
    unions.first()?;
    attempt(&Bits::new()).or_else(|| {
        let mut forced: Bits = (0..unions.len()).collect();
        let mut best = attempt(&forced);
        for union in 0..unions.len().min(UNIONS_TRIED) {
            let fewer = forced.difference(&Bits::of(union));
            if !fewer.is_empty()
                && let Some(parser) = attempt(&fewer)
            {
                (forced, best) = (fewer, Some(parser));
            }
        }
        best
    })
}

/// Conflicts are put into words only if it `explains`, since that can take long.
fn construct(
    grammar: &Grammar,
    options: &Options,
    unions: &[Union],
    explains: bool,
) -> Result<Parser, Vec<Problem>> {
    let nfa = Nfa::new(grammar);
    let explained = |failure: Failure| -> Vec<Problem> {
        let all = explains.then(|| explain(grammar, &nfa, options, &failure));
        all.into_iter().flatten().map(Problem::Explained).collect()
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
    let mut in_tags: Vec<(Bits, u32)> = Tagged::candidates(unions)
        .into_iter()
        .map(|it| (it, 0))
        .collect();
    let (lexer, modes) = match &lexicon {
        Some(lexicon) => {
            let (lexer, modes) =
                lexer_for(lexicon, &states, &mut in_tags).map_err(lexer_problems)?;
            (Some(lexer), modes)
        }
        None => (None, vec![0; states.len()]),
    };
    let construction = chosen.lexing_guide.as_ref().unwrap_or(&chosen.construction);
    let follow = unions
        .first()
        .map(|_| construction.first.follow(&nfa, &construction.items));
    let tagged = Tagged {
        unions,
        lexicon: lexicon.as_ref(),
        follow: &follow.unwrap_or_default(),
        modes: &in_tags,
    };
    let encoded = encode(
        grammar,
        &nfa,
        construction,
        &states,
        lexer.as_ref(),
        &modes,
        tagged,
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
        marked: None,
        order_dependent: Vec::new(),
    })
}

fn lexer_problems(problems: Vec<LexerProblem>) -> Vec<Problem> {
    problems.into_iter().map(Problem::Lexer).collect()
}

/// The lexer for these states, and the mode of each. It fills in those for the places in tags.
fn lexer_for(
    lexicon: &Lexicon,
    states: &[ParserState],
    in_tags: &mut [(Bits, u32)],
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
    let first = sets.len();
    sets.extend(in_tags.iter().map(|it| it.0.clone()));
    let lexer = lexicon.build(&sets)?;
    for (index, (_, mode)) in in_tags.iter_mut().enumerate() {
        *mode = lexer.mode(first + index);
    }
    let modes = set_of.iter().map(|&set| lexer.mode(set)).collect();
    Ok((lexer, modes))
}
