//! What is said about one cause.

use super::derivations::Derivations;
use crate::grammar::problem::Explanation;

/// An explanation, with the example of a conflict as data.
#[derive(Clone, Debug)]
pub struct Finding {
    /// The words and places.
    pub explanation: Explanation,
    /// What its diagrams show.
    pub example: Option<Derivations>,
}

impl Finding {
    pub(super) fn bare(explanation: Explanation) -> Finding {
        Finding {
            explanation,
            example: None,
        }
    }
}
