//! The states of the LR(0) automaton.
//!
//! A core keeps which edge of which item makes each move. Lookaheads flow along those links, and
//! the parser walks them backwards to learn which element a symbol belonged to.

use crate::collections::bits::Bits;
use crate::grammar::Symbol;
use crate::grammar::ids::{CoreId, EdgeId, ItemId, RuleId};

/// A state of the LR(0) automaton.
///
/// A *slot* is what has a lookahead of its own: first each kernel item, then each predicted rule.
#[derive(Clone, Debug, Default)]
pub struct Core {
    /// The items that were stepped into it, sorted.
    pub kernel: Vec<ItemId>,
    /// The rules whose arms the closure adds.
    pub predicted: Vec<RuleId>,
    /// The transitions, sorted by symbol.
    pub moves: Vec<Move>,
    /// The edges that end an arm here.
    pub accepts: Vec<Link>,
}

/// A transition.
#[derive(Clone, Debug)]
pub struct Move {
    /// What it reads.
    pub symbol: Symbol,
    /// Where it leads.
    pub target: CoreId,
    /// For a rule, the slot in which that rule is predicted.
    pub predicts: Option<usize>,
    /// The edges that read the symbol, sorted by their target slot.
    pub links: Vec<Link>,
}

/// An edge, as a core takes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    /// The slot of the edge's source.
    pub slot: usize,
    /// The edge.
    pub edge: EdgeId,
    /// The slot of the edge's target in the next core; 0 where the arm ends.
    pub target_slot: usize,
}

/// A link that reads a rule, and so predicts it.
#[derive(Clone, Copy)]
pub struct Prediction {
    /// The link.
    pub link: Link,
    /// The slot of the rule.
    pub predicted: usize,
}

impl Link {
    /// The links of a move, in groups that each lead to one item.
    pub fn by_target(links: &[Link]) -> Vec<&[Link]> {
        let (mut groups, mut start) = (Vec::new(), 0);
        for end in 1..links.len() + 1 {
            if end == links.len() || links[end].target_slot != links[start].target_slot {
                groups.push(&links[start..end]);
                start = end;
            }
        }
        groups
    }
}

impl Core {
    /// How many slots it has.
    pub fn slots(&self) -> usize {
        self.kernel.len() + self.predicted.len()
    }

    /// The position of the move on `symbol`.
    pub fn move_on(&self, symbol: Symbol) -> Option<usize> {
        self.moves
            .binary_search_by_key(&symbol, |step| step.symbol)
            .ok()
    }

    /// The links of the move on `symbol`, if it has one.
    pub fn links_on(&self, symbol: Symbol) -> &[Link] {
        match self.move_on(symbol) {
            Some(position) => &self.moves[position].links,
            None => &[],
        }
    }

    /// The links that read the rule predicted in `slot`; `None` for a slot of the kernel.
    pub fn predictors(&self, slot: usize) -> Option<&[Link]> {
        let rule = self.predicted[slot.checked_sub(self.kernel.len())?];
        Some(self.links_on(Symbol::Rule(rule)))
    }

    /// The links that read a rule.
    pub fn predictions(&self) -> Vec<Prediction> {
        let mut predictions = Vec::new();
        for step in &self.moves {
            if let Some(predicted) = step.predicts {
                for &link in &step.links {
                    predictions.push(Prediction { link, predicted });
                }
            }
        }
        predictions
    }

    /// The tokens that it has a move on.
    pub fn tokens(&self) -> Bits {
        let mut tokens = Bits::new();
        for step in &self.moves {
            if let Symbol::Token(token) = step.symbol {
                tokens.insert(token.index());
            }
        }
        tokens
    }

    /// Every link, of moves and of arms that end.
    pub fn links(&self) -> Vec<Link> {
        let mut links = Vec::new();
        for step in &self.moves {
            links.extend_from_slice(&step.links);
        }
        links.extend_from_slice(&self.accepts);
        links
    }
}
