//! From candidate sets to a lexer.

use super::dfa::Outgrown;
use super::lexicon::{Lexicon, general_problem};
use super::modes::Modes;
use super::tables::Lexer;
use super::{swallows, unmatchable};
use crate::collections::bits::Bits;
use crate::grammar::problem::LexerProblem;

impl Lexicon {
    /// The lexer for these sets of token indices. Each also gets the skips and the reserved tokens
    /// of its gaps.
    ///
    /// # Errors
    /// Each token that wins in none of its sets, or else a limit that is passed.
    pub fn build(&self, candidates: &[Bits]) -> Result<Lexer, Vec<LexerProblem>> {
        let too_large =
            |limit: Outgrown| general_problem(limit.explain("its patterns side by side"));
        let mut dfa = self.dfa.clone();
        let mut gap_starts = Vec::new();
        for gap in 0..self.after_gap.len() {
            let skips = self.firsts(&Bits::new(), Some(gap));
            gap_starts.push(dfa.start(&skips).map_err(too_large)?);
        }
        let modes = Modes::new(self, candidates, &mut dfa).map_err(too_large)?;
        let problems = unmatchable::check(self, &dfa, modes.unmixed());
        if !problems.is_empty() {
            return Err(problems);
        }
        let mut awaited = Bits::new();
        for set in candidates {
            awaited.union_with(set);
        }
        let mut lexer = Lexer::new(self, &dfa, &gap_starts, &modes);
        lexer.swallows = swallows::find(self, &awaited);
        Ok(lexer)
    }
}
