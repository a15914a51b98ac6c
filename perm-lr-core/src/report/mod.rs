//! `REPORT` and `DOT`: the automaton for people.
//!
//! Both show the automaton as it was constructed, before states are split for the lexer and the
//! tables are compressed, since that is the one which the paper describes.

mod dot;
mod expansion;
mod interference;
mod magnitude;
mod phrases;
mod states;

use crate::explain::spelling::Speller;
use crate::explain::text::{DOT, counted, wrap};
use crate::grammar::Grammar;
use crate::grammar::ids::StateId;
use crate::limits::LISTED_STATES;
use crate::parser::Parser;

impl Parser {
    /// Each phrase with its tracking, its cost and its independence; then the states.
    pub fn report(&self, grammar: &Grammar) -> String {
        let rules = grammar.rules.iter().filter(|rule| !rule.list).count();
        let grammar = self.marked.as_ref().unwrap_or(grammar);
        let speller = Speller::new(grammar, &self.nfa);
        let construction = &self.chosen.construction;
        let total = construction.automaton.states.len();
        let mut summary = [
            counted(rules, "rule"),
            counted(grammar.tokens.len() - 1, "token"),
            counted(total, "state"),
        ]
        .join(", ");
        if self.states != total {
            summary += &format!(" ({} in the tables)", self.states);
        }
        let mut paragraphs = vec![summary];

        let mut phrases = phrases::paragraphs(&speller, &self.chosen);
        let mut legend = format!(
            "An item is an arm with a {DOT} where the parser is; + marks one that may begin here."
        );
        if !phrases.is_empty() {
            paragraphs.push("PHRASES".to_owned());
            paragraphs.append(&mut phrases);
            legend += &format!(
                " In a phrase tracked by states, the elements before the {DOT} have been seen. With a mask, \
                 the item does not know which have."
            );
        }
        paragraphs.push("STATES".to_owned());
        paragraphs.push(wrap("", &legend));
        for state in 0..total.min(LISTED_STATES) {
            paragraphs.push(states::paragraph(
                &speller,
                construction,
                StateId::new(state),
            ));
        }
        if total > LISTED_STATES {
            paragraphs.push(format!(
                "These are the first {LISTED_STATES} of {total} states."
            ));
        }
        paragraphs.join("\n\n") + "\n"
    }

    /// The automaton for Graphviz.
    pub fn dot(&self, grammar: &Grammar) -> String {
        let grammar = self.marked.as_ref().unwrap_or(grammar);
        dot::draw(&Speller::new(grammar, &self.nfa), &self.chosen.construction)
    }
}
