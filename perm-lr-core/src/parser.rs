//! The finished parser of a grammar, from which the macro writes its code.

use crate::collections::Map;

use crate::grammar::Grammar;
use crate::grammar::ids::NodeId;
use crate::grammar::nfa::Nfa;
use crate::lexer::candidates::ParserState;
use crate::lexer::{Lexer, Lexicon};
use crate::shadows::{self, Shadow};
use crate::states::States;
use crate::tables::routine::Routine;
use crate::tables::{self, ParseTables, Site};
use crate::tags::Union;
use crate::tags::order::OrderDependence;
use crate::tags::trie::TagModes;
use crate::tracking::Chosen;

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
    pub flags: Map<NodeId, usize>,
    /// The size of the automaton. Under a named algorithm, that of the textbook's construction.
    pub states: usize,
    /// The arms as graphs.
    pub nfa: Nfa,
    /// The automaton, and how each phrase is tracked.
    pub chosen: Chosen,
    /// The grammar with markers for its tagged unions, if it has any. The rest is then of that.
    pub marked: Option<Grammar>,
    /// The arms to warn of.
    pub order_dependent: Vec<OrderDependence>,
    pub(crate) parser_states: Vec<ParserState>,
    /// The lexer's mode for each of the `parser_states`.
    pub(crate) modes: Vec<u32>,
    pub(crate) tag_modes: TagModes,
    /// `None` where the user brings the tokens.
    pub(crate) lexicon: Option<Lexicon>,
    pub(crate) unions: Vec<Union>,
    pub(crate) sites: Vec<Site>,
}

impl Parser {
    /// The table for the runtime's `Repairs::distances`.
    pub fn distances(&self, grammar: &Grammar) -> Vec<u8> {
        tables::distances(self.view(grammar))
    }

    /// The arms that lose a token to another rule wherever no gap comes before it.
    pub fn shadows(&self, grammar: &Grammar) -> Vec<Shadow> {
        match &self.lexicon {
            Some(lexicon) => shadows::find(self.view(grammar), lexicon),
            None => Vec::new(),
        }
    }

    /// The states with their items and actions. `written` is the grammar without markers.
    pub(crate) fn view<'a>(&'a self, written: &'a Grammar) -> States<'a> {
        States {
            grammar: self.marked.as_ref().unwrap_or(written),
            nfa: &self.nfa,
            construction: self.chosen.parsing(),
            all: &self.parser_states,
            modes: &self.modes,
        }
    }
}
