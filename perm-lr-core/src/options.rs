//! The choices that a grammar's attributes make.

use crate::limits::DEFAULT_STATES;

/// How to build a parser.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    /// The table construction.
    pub algorithm: Algorithm,
    /// Where seen elements are remembered; `None` chooses for each phrase.
    pub tracking: Option<Tracking>,
    /// The most states that an automaton may have.
    pub max_states: usize,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            algorithm: Algorithm::Minimal,
            tracking: None,
            max_states: DEFAULT_STATES,
        }
    }
}

/// A table construction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    /// Reduces whatever comes next.
    Lr0,
    /// Reduces on the rule's FOLLOW set.
    Slr,
    /// Canonical LR(1) merged by cores.
    Lalr,
    /// Canonical LR(1).
    Lr1,
    /// LALR, with states split only where merging would change what the parser does.
    Minimal,
}

/// Where the set of a phrase's seen elements lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tracking {
    /// In the items, as in the paper.
    States,
    /// In a bit mask at run time.
    Mask,
}
