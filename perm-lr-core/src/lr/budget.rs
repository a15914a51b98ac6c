//! The limit on what one construction may take.

/// The work allowed for each state of the budget: arcs walked and items stepped.
const WORK_PER_STATE: usize = 100;

/// The least work allowed, so that a small budget counts only states.
const MIN_WORK: usize = 2_000_000;

/// A construction ran out of states or of work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exhausted;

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
            Err(Exhausted)
        } else {
            Ok(())
        }
    }

    /// Checks an automaton's size so far.
    pub fn admit(&self, states: usize) -> Result<(), Exhausted> {
        if states > self.max_states {
            Err(Exhausted)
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
        self.max_states.saturating_mul(WORK_PER_STATE).max(MIN_WORK)
    }
}
