//! Whether one gap allows all that another does.

use std::collections::HashSet;

use super::dfa::{Compiled, DEAD};
use super::lexicon::Lexicon;

/// The most pairs of states that are compared for one pattern. Real skips take a handful.
const PAIRS: usize = 1_000;

impl Lexicon {
    /// Whether the skips of the gap `outer` pass over all that those of `inner` match. In doubt,
    /// as with a finisher or a look-ahead, it says no.
    pub(crate) fn includes(&mut self, outer: usize, inner: usize) -> bool {
        let (tokens, gaps, finishers) = (self.tokens.len(), &self.gaps, &self.finishers);
        let skips = |gap| {
            let is_in = move |it: &&Compiled| it.lexical > tokens && gaps[it.lexical] == gap;
            self.patterns.iter().filter(is_in)
        };
        let firsts: Vec<u32> = skips(outer).map(|it| it.first).collect();
        let Ok(start) = self.dfa.start(&self.nfa, &self.alphabet, &firsts) else {
            return false;
        };
        let states = &self.dfa.states;
        let ends = |state: usize| {
            let accept = states[state].accept;
            accept != 0 && states[state].accept_before.is_empty() && finishers[accept].is_none()
        };
        skips(inner).all(|skip| {
            let (mut pending, mut seen) = (vec![(skip.start, start)], HashSet::new());
            while let Some((ours, theirs)) = pending.pop() {
                if theirs == DEAD
                    || seen.len() > PAIRS
                    || states[ours].may_accept() && !ends(theirs)
                {
                    return false;
                }
                for &class in &states[ours].live {
                    let next = match states[theirs].next[class] {
                        DEAD if ends(theirs) => states[start].next[class],
                        next => next,
                    };
                    let pair = (states[ours].next[class], next);
                    pending.extend(seen.insert(pair).then_some(pair));
                }
            }
            finishers[skip.lexical].is_none()
        })
    }
}
