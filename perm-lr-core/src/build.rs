//! The whole pipeline: a grammar in, everything that generated code needs out.

use crate::collections::bits::{Bits, shrink};
use crate::collections::{Interner, mapped};
use crate::explain::explain;
use crate::grammar::check::check;
use crate::grammar::nfa::Nfa;
use crate::grammar::problem::{LexerProblem, Problem};
use crate::grammar::{Grammar, Matcher, Token};
use crate::lexer::candidates::{Next, ParserState, parser_states};
use crate::lexer::{Lexer, Lexicon};
use crate::limits::UNIONS_TRIED;
use crate::lr::OverBudget;
use crate::lr::budget::{Budget, Exhausted};
use crate::options::{Algorithm, Options};
pub use crate::parser::Parser;
use crate::states::States;
use crate::tables::{Tagged, encode};
use crate::tags::trie::TagModes;
use crate::tags::{self, Union, order};
use crate::tracking::{Failure, choose};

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

/// Why an attempt gave no parser. Putting a conflict into words can take long, so that is done
/// only when no other attempt is left.
enum Setback {
    Automaton(Box<Failure>),
    Lexer(Vec<LexerProblem>),
}

impl From<Exhausted> for Setback {
    fn from(limit: Exhausted) -> Setback {
        let phrase = None;
        Setback::Automaton(Box::new(Failure::OverBudget(
            OverBudget { limit, phrase },
            None,
        )))
    }
}

impl<'a> Builder<'a> {
    fn new(grammar: &'a Grammar, options: &'a Options) -> Result<Builder<'a>, Vec<Problem>> {
        let mut builder = Builder {
            grammar,
            options,
            lexicon: None,
        };
        let mut problems = Vec::new();
        let is_external = |token: &Token| matches!(token.matcher, Matcher::External(_));
        if !grammar.tokens.iter().any(is_external) {
            match Lexicon::new(grammar) {
                Ok(lexicon) => builder.lexicon = Some(lexicon),
                Err(faults) => problems = mapped(faults, Problem::Lexer),
            }
        }
        let mut faults = check(grammar);
        if faults.is_empty() {
            if problems.is_empty() {
                return Ok(builder);
            }
            // Conflicts do not depend on the lexer, so the user can see them in the same compile.
            faults = builder.build().err().unwrap_or_default();
        }
        problems.append(&mut faults);
        Err(problems)
    }

    fn build(self) -> Result<Parser, Vec<Problem>> {
        let (grammar, options) = (self.grammar, self.options);
        let (mut tagged, mut untagged) = (Vec::new(), Vec::new());
        for union in tags::unions(grammar, options) {
            if union.tags.is_empty() {
                untagged.push(union);
            } else {
                tagged.push(union);
            }
        }
        let mut parser = match self.with_tags(&tagged) {
            Some(parser) => parser,
            None => self
                .as_written()
                .map_err(|problems| tags::or_flaws(problems, &untagged))?,
        };
        // Markers add states, which a textbook's construction would not have.
        if parser.marked.is_some()
            && options.algorithm != Algorithm::Minimal
            && let Ok(textbook) = choose(grammar, &Nfa::new(grammar), options)
        {
            parser.states = textbook.construction.automaton.states.len();
        }
        if let Some(lexicon) = &self.lexicon {
            let first = &parser.chosen.construction.first;
            let grammar = parser.marked.as_ref().unwrap_or(grammar);
            parser.order_dependent = order::find(grammar, &parser.nfa, first, lexicon, &untagged);
        }
        parser.lexicon = self.lexicon;
        parser.unions = tagged;
        Ok(parser)
    }

    fn as_written(&self) -> Result<Parser, Vec<Problem>> {
        let (grammar, options) = (self.grammar, self.options);
        match self.construct(grammar, &[]) {
            Ok(parser) => Ok(parser),
            Err(Setback::Lexer(faults)) => Err(mapped(faults, Problem::Lexer)),
            Err(Setback::Automaton(failure)) => {
                let explanations = explain(grammar, &Nfa::new(grammar), options, &failure);
                Err(mapped(explanations, Problem::Explained))
            }
        }
    }

    /// The parser in which the fewest unions are forced to look ahead. `None` if there are no
    /// unions, or if looking ahead does not rid the grammar of its conflicts.
    fn with_tags(&self, unions: &[Union]) -> Option<Parser> {
        if unions.is_empty() {
            return None;
        }
        let attempt = |forced: &Bits| {
            let marked = tags::with_markers(self.grammar, unions, forced);
            let mut parser = self.construct(&marked, unions).ok()?;
            parser.marked = Some(marked);
            Some(parser)
        };
        // If some union must look ahead, start with all of them forced, and free one after another.
        let all = Bits::range(0..unions.len());
        attempt(&Bits::new())
            .or_else(|| shrink(all.clone(), UNIONS_TRIED, attempt))
            .or_else(|| attempt(&all))
    }

    /// The parser of a grammar that has markers for `unions`.
    fn construct(&self, grammar: &Grammar, unions: &[Union]) -> Result<Parser, Setback> {
        let (options, lexicon) = (self.options, self.lexicon.as_ref());
        let nfa = Nfa::new(grammar);
        let chosen = choose(grammar, &nfa, options)
            .map_err(|failure| Setback::Automaton(Box::new(failure)))?;
        let construction = chosen.parsing();

        // The states that are there only for the lexer's sake do not count against the user.
        let guide = chosen.lexing_guide.as_ref();
        let spare = guide.map_or(0, |guide| guide.automaton.states.len());
        let mut budget = Budget::new(options.max_states + spare);
        let parser_states = parser_states(grammar, &nfa, &chosen, lexicon, &mut budget)?;

        let mut modes = vec![0; parser_states.len()];
        let mut tag_modes = TagModes::new(unions);
        let lexer = match lexicon {
            Some(lexicon) => Some(build_lexer(
                lexicon,
                &parser_states,
                &mut modes,
                &mut tag_modes,
            )?),
            None => None,
        };

        let follow = match unions {
            [] => Vec::new(),
            _ => construction.first.follow(&nfa, &construction.items),
        };
        let states = States {
            grammar,
            nfa: &nfa,
            construction,
            all: &parser_states,
            modes: &modes,
        };
        let tagged = Tagged {
            unions,
            lexicon,
            follow: &follow,
            modes: &tag_modes,
        };
        let encoded = encode(states, lexer.as_ref(), tagged)?;
        Ok(Parser {
            tables: encoded.tables,
            lexer,
            routines: encoded.routines,
            flags: encoded.flags,
            states: match options.algorithm {
                Algorithm::Minimal => parser_states
                    .iter()
                    .filter(|state| !state.only_for_errors)
                    .count(),
                _ => chosen.construction.automaton.states.len(),
            },
            nfa,
            chosen,
            marked: None,
            order_dependent: Vec::new(),
            parser_states,
            modes,
            tag_modes,
            lexicon: None,
            unions: Vec::new(),
            sites: encoded.sites,
        })
    }
}

/// Builds the lexer, and fills in its mode for each state and for each place in a tag.
fn build_lexer(
    lexicon: &Lexicon,
    states: &[ParserState],
    modes: &mut [u32],
    tag_modes: &mut TagModes,
) -> Result<Lexer, Setback> {
    // The distinct sets of candidates, and the position there of each state's.
    let mut distinct: Interner<Bits> = Interner::default();
    let mut set_of_state: Vec<usize> = vec![0; states.len()];
    for (index, state) in states.iter().enumerate() {
        if let Next::Read(candidates) = &state.next {
            set_of_state[index] = distinct.intern(candidates.clone());
        }
    }
    let mut sets = distinct.into_vec();
    let first_in_tag = sets.len();
    for place in &tag_modes.0 {
        sets.push(place.candidates.clone());
    }
    let lexer = lexicon.build(&sets).map_err(Setback::Lexer)?;
    for (index, &set) in set_of_state.iter().enumerate() {
        modes[index] = lexer.mode(set);
    }
    for (index, place) in tag_modes.0.iter_mut().enumerate() {
        place.mode = lexer.mode(first_in_tag + index);
    }
    Ok(lexer)
}
