//! From candidate sets to a lexer.

use super::lexicon::{Lexicon, general};
use super::modes::{self, Mode};
use super::tables::Lexer;
use super::unmatchable;
use crate::collections::bits::Bits;
use crate::problem::LexerProblem;

impl Lexicon {
    /// The lexer for these sets of token indices. Reserved tokens and skips are in each.
    ///
    /// # Errors
    /// Each token that wins in none of its sets, or else a limit that is passed.
    pub fn build(&self, candidates: &[Bits]) -> Result<Lexer, Vec<LexerProblem>> {
        let (shared, mode_of) = modes::share(self, candidates);
        let mut dfa = self.dfa.clone();
        let mut start = |tokens: &Bits| {
            let patterns = self.patterns.iter();
            let firsts: Vec<u32> = patterns
                .filter(|pattern| self.is_skip(pattern.lexical) || tokens.contains(pattern.lexical))
                .map(|pattern| pattern.first)
                .collect();
            let start = dfa.start(&self.nfa, &self.alphabet, &firsts);
            start.map_err(|limit| vec![general(limit.explain("its patterns side by side"))])
        };
        let skip_start = start(&Bits::new())?;
        let mut modes = Vec::new();
        for tokens in shared {
            let start = start(&tokens)?;
            modes.push(Mode { tokens, start });
        }
        let problems = unmatchable::check(self, &dfa, &modes);
        if !problems.is_empty() {
            return Err(problems);
        }
        Ok(Lexer::new(self, &dfa, skip_start, &modes, &mode_of))
    }
}
