//! From candidate sets to a lexer.

use perm_lr_format as format;

use super::dfa::DEAD;
use super::lexicon::{Lexicon, general};
use super::modes::{self, Mode, Part};
use super::tables::Lexer;
use super::{swallows, unmatchable};
use crate::collections::bits::Bits;
use crate::problem::LexerProblem;

impl Lexicon {
    /// The lexer for these sets of token indices. Each also gets the skips and the reserved tokens
    /// of its gaps.
    ///
    /// # Errors
    /// Each token that wins in none of its sets, or else a limit that is passed.
    pub fn build(&self, candidates: &[Bits]) -> Result<Lexer, Vec<LexerProblem>> {
        let parts: Vec<Vec<Part>> = candidates.iter().map(|it| modes::parts(self, it)).collect();
        let (shared, of_part) = modes::share(self, &Vec::from_iter(parts.iter().flatten()));
        let mut dfa = self.dfa.clone();
        let mut start = |tokens: &Bits, gap: usize| {
            let is_in = |it| tokens.contains(it) || self.is_skip(it) && self.gaps[it] == gap;
            let start = dfa.start(&self.nfa, &self.alphabet, &self.firsts(&is_in));
            start.map_err(|limit| vec![general(limit.explain("its patterns side by side"))])
        };
        let skip_starts = (0..self.after_gap.len()).map(|gap| start(&Bits::new(), gap));
        let skip_starts = skip_starts.collect::<Result<Vec<usize>, _>>()?;
        let mut modes = Vec::new();
        for (tokens, gap) in shared {
            let (start, parts) = (start(&tokens, gap)?, Vec::new());
            modes.push(Mode {
                tokens,
                start,
                parts,
            });
        }
        let problems = unmatchable::check(self, &dfa, &modes);
        if !problems.is_empty() {
            return Err(problems);
        }

        let (mut of_part, mut mode_of, mut awaited) =
            (of_part.into_iter(), Vec::new(), Bits::new());
        for (parts, set) in parts.iter().zip(candidates) {
            awaited.union_with(set);
            let numbered = parts
                .iter()
                .zip(&mut of_part)
                .map(|(part, mode)| (mode, part.end, part.gap));
            mode_of.push(match Vec::from_iter(numbered)[..] {
                [(only, end, _)] if end.is_none_or(|end| end == format::TokenId::END.0) => only,
                ref several => {
                    let tokens = parts.iter().flat_map(|part| part.tokens.iter()).collect();
                    modes.push(Mode {
                        tokens,
                        start: DEAD,
                        parts: several.to_vec(),
                    });
                    modes.len() - 1
                }
            });
        }
        let mut lexer = Lexer::new(self, &dfa, &skip_starts, &modes, &mode_of);
        lexer.swallows = swallows::find(self, &awaited);
        Ok(lexer)
    }
}
