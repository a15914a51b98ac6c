//! The whole pipeline: a grammar in, everything that generated code needs out.

use std::collections::HashMap;

use crate::collections::bits::Bits;
use crate::direct::Parts;
use crate::explain::explain;
use crate::grammar::check::check;
use crate::grammar::ids::{CoreId, NodeId};
use crate::grammar::nfa::Nfa;
use crate::grammar::{Grammar, Matcher, Token};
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
    /// Each state that has a row, as the machine knows it, with its core. They are sorted.
    pub(crate) row_cores: Vec<(u32, CoreId)>,
    /// The arms as graphs.
    pub nfa: Nfa,
    /// The automaton, and how each phrase is tracked.
    pub chosen: Chosen,
    /// The grammar that they are of, if that has markers for tagged unions.
    pub marked: Option<Grammar>,
    /// The arms to warn of.
    pub order_dependent: Vec<OrderDependence>,
    /// What else direct code is planned from.
    pub parts: Parts,
}

/// Builds a parser, or finds all that stands in the way.
pub fn build(grammar: &Grammar, options: &Options) -> Result<Parser, Vec<Problem>> {
    Builder::new(grammar, options)?.build()
}

/// Builds the grammar's own LR parser, in which no union looks ahead for its tag.
pub fn build_as_written(grammar: &Grammar, options: &Options) -> Result<Parser, Vec<Problem>> {
    Builder::new(grammar, options)?.as_written()
}

/// A grammar whose shapes and tokens are sound.
struct Builder<'a> {
    grammar: &'a Grammar,
    options: &'a Options,
    /// `None` where the user brings the tokens.
    lexicon: Option<Lexicon>,
}

/// Why there is no parser. Putting a conflict into words can take long, so that is left till last.
enum Obstacle {
    Automaton(Box<Failure>),
    Lexer(Vec<LexerProblem>),
}

impl<'a> Builder<'a> {
    fn new(grammar: &'a Grammar, options: &'a Options) -> Result<Builder<'a>, Vec<Problem>> {
        let is_external = |token: &Token| matches!(token.matcher, Matcher::External(_));
        let lexicon = (!grammar.tokens.iter().any(is_external)).then(|| Lexicon::new(grammar));
        let builder = |lexicon| Builder {
            grammar,
            options,
            lexicon,
        };
        let (problems, mut faults) = match (lexicon.transpose(), check(grammar)) {
            (Ok(lexicon), faults) if faults.is_empty() => return Ok(builder(lexicon)),
            (lexicon, faults) => (lexicon.err().unwrap_or_default(), faults),
        };
        if faults.is_empty() {
            // Conflicts do not depend on the lexer, and the user sees all in one compile.
            faults = builder(None).build().err().unwrap_or_default();
        }
        Err(problems
            .into_iter()
            .map(Problem::Lexer)
            .chain(faults)
            .collect())
    }

    fn build(self) -> Result<Parser, Vec<Problem>> {
        let (grammar, options) = (self.grammar, self.options);
        let mut unions = tags::unions(grammar, options);
        let untagged: Vec<Union> = unions.extract_if(.., |it| it.tags.is_empty()).collect();
        let mut parser = match self.with_tags(&unions) {
            Some(parser) => parser,
            None => self
                .as_written()
                .map_err(|problems| tags::or_flaws(problems, &untagged))?,
        };
        if parser.marked.is_some() && options.algorithm != Algorithm::Minimal {
            let textbook = choose(grammar, &Nfa::new(grammar), options);
            parser.states =
                textbook.map_or(parser.states, |it| it.construction.automaton.states.len());
        }
        if let Some(lexicon) = &self.lexicon {
            let first = &parser.chosen.construction.first;
            let grammar = parser.marked.as_ref().unwrap_or(grammar);
            parser.order_dependent = order::find(grammar, &parser.nfa, first, lexicon, &untagged);
        }
        (parser.parts.lexicon, parser.parts.unions) = (self.lexicon, unions);
        Ok(parser)
    }

    fn as_written(&self) -> Result<Parser, Vec<Problem>> {
        let (grammar, options) = (self.grammar, self.options);
        self.construct(grammar, &[])
            .map_err(|obstacle| match obstacle {
                Obstacle::Lexer(problems) => problems.into_iter().map(Problem::Lexer).collect(),
                Obstacle::Automaton(failure) => {
                    let all = explain(grammar, &Nfa::new(grammar), options, &failure);
                    all.into_iter().map(Problem::Explained).collect()
                }
            })
    }

    /// The parser in which the fewest unions are forced to look ahead.
    fn with_tags(&self, unions: &[Union]) -> Option<Parser> {
        let attempt = |forced: &Bits| {
            let marked = tags::with_markers(self.grammar, unions, forced);
            let parser = self.construct(&marked, unions).ok()?;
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

    /// The parser of the grammar, with or without markers for `unions`.
    fn construct(&self, grammar: &Grammar, unions: &[Union]) -> Result<Parser, Obstacle> {
        let (nfa, options, lexicon) = (Nfa::new(grammar), self.options, self.lexicon.as_ref());
        let failed = |failure| Obstacle::Automaton(Box::new(failure));
        let too_large = |limit| {
            failed(Failure::OverBudget(
                OverBudget {
                    limit,
                    phrase: None,
                },
                None,
            ))
        };
        let chosen = choose(grammar, &nfa, options).map_err(failed)?;

        let spare = chosen
            .lexing_guide
            .as_ref()
            .map_or(0, |it| it.automaton.states.len());
        let mut budget = Budget::new(options.max_states + spare);
        let states =
            parser_states(grammar, &nfa, &chosen, lexicon, &mut budget).map_err(too_large)?;
        let mut in_tags: Vec<(Bits, u32)> = Tagged::candidates(unions)
            .into_iter()
            .map(|it| (it, 0))
            .collect();
        let lexer = lexicon.map(|lexicon| lexer_for(lexicon, &states, &mut in_tags));
        let (lexer, modes) = lexer.transpose().map_err(Obstacle::Lexer)?.unzip();
        let modes = modes.unwrap_or_else(|| vec![0; states.len()]);

        let construction = chosen.lexing_guide.as_ref().unwrap_or(&chosen.construction);
        let follow = unions
            .first()
            .map(|_| construction.first.follow(&nfa, &construction.items));
        let tagged = Tagged {
            unions,
            lexicon,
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
            row_cores: encoded.row_cores,
            states: match options.algorithm {
                Algorithm::Minimal => states.iter().filter(|it| !it.only_for_errors).count(),
                _ => chosen.construction.automaton.states.len(),
            },
            nfa,
            chosen,
            marked: None,
            order_dependent: Vec::new(),
            parts: Parts {
                states,
                modes,
                tag_modes: in_tags,
                sites: encoded.sites,
                lexicon: None,
                unions: Vec::new(),
            },
        })
    }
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
