//! Whether one gap allows all that another does.

use super::dfa::{DEAD, State};
use super::lexicon::{Lexicon, Pattern};
use crate::collections::Interner;
use crate::collections::bits::Bits;

/// The most pairs of states that are compared for one pattern. Real skips take a handful.
const PAIRS: usize = 1_000;

impl Lexicon {
    /// Whether the skips of the gap `outer` pass over all that those of `inner` match. In doubt,
    /// as with a finisher or a look-ahead, it says no.
    pub(crate) fn includes(&mut self, outer: usize, inner: usize) -> bool {
        let Ok(start) = self.dfa.start(&self.firsts(&Bits::new(), Some(outer))) else {
            return false;
        };
        self.patterns.iter().all(|pattern| {
            let is_inner = self.is_skip(pattern.lexical) && self.gaps[pattern.lexical] == inner;
            !is_inner || self.passes_over(start, pattern)
        })
    }

    /// Whether the skips that begin in `start`, one after another, end wherever `skip` does.
    fn passes_over(&self, start: State, skip: &Pattern) -> bool {
        let dfa = &self.dfa;
        let mut pairs = Interner::default();
        pairs.insert((skip.start, start));
        let mut done = 0;
        while let Some(&(inner, outer)) = pairs.get(done) {
            let outer_ends = self.sure_accept(dfa, outer).is_some();
            if outer == DEAD || pairs.len() > PAIRS || dfa[inner].may_accept() && !outer_ends {
                return false;
            }
            for &class in &dfa[inner].live {
                let next = match dfa[outer].next[class] {
                    DEAD if outer_ends => dfa[start].next[class],
                    next => next,
                };
                pairs.insert((dfa[inner].next[class], next));
            }
            done += 1;
        }
        self.finishers[skip.lexical].is_none()
    }
}
