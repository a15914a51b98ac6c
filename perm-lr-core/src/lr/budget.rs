//! The limit on what one construction may take.

use crate::limits::{LEAST_STEPS, STEPS_PER_STATE};

/// What a construction ran out of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exhausted {
    /// The states that `#[max_states]` allows.
    States,
    /// The work that goes with them.
    Work,
    /// The room in the action table, which no attribute changes.
    Table,
}

/// What a construction has spent and may spend.
#[derive(Clone, Debug)]
pub struct Budget {
    max_states: usize,
    spent: usize,
}

impl Budget {
    /// A budget for an automaton of at most `max_states`.
    pub fn new(max_states: usize) -> Budget {
        Budget {
            max_states,
            spent: 0,
        }
    }

    /// Books some work. A few states can hold very many items, so states alone bound no time.
    pub fn spend(&mut self, work: usize) -> Result<(), Exhausted> {
        self.spent += work;
        if self.spent > self.max_work() {
            Err(Exhausted::Work)
        } else {
            Ok(())
        }
    }

    /// Checks an automaton's size so far.
    pub fn admit(&self, states: usize) -> Result<(), Exhausted> {
        if states > self.max_states {
            Err(Exhausted::States)
        } else {
            Ok(())
        }
    }

    /// The work booked so far.
    pub fn spent(&self) -> usize {
        self.spent
    }

    /// The most work allowed.
    pub fn max_work(&self) -> usize {
        self.max_states
            .saturating_mul(STEPS_PER_STATE)
            .max(LEAST_STEPS)
    }
}
