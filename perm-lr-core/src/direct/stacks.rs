//! The stacks that a function can come to, as far as they are known at compile time.
//!
//! An entry has no value, but knows more than its state does: which of the state's items the
//! function's input can be in, and by which edges each of those got there.

use super::automaton::Automaton;
use super::functions::Goal;
use super::{Refusal, limits};
use crate::collections::bits::Bits;
use crate::collections::mapped;
use crate::frames::condition::{Condition, Undecidable};
use crate::grammar::ids::{EdgeId, StateId};
use crate::lr::cores::{Link, Move};

/// A kernel item that the input so far may be in.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Item {
    pub(super) slot: usize,
    /// The edges since its arm's start or frame, one for each entry.
    pub(super) path: Vec<EdgeId>,
    /// Whether the entry below the path is the arm's frame.
    pub(super) framed: bool,
    /// What the flags must show for it to be right, where other items are open too.
    pub(super) condition: Condition,
}

impl Item {
    /// The item in a slot, with nothing on the stack.
    pub(super) fn new(slot: usize, condition: Condition) -> Item {
        Item {
            slot,
            path: Vec::new(),
            framed: false,
            condition,
        }
    }

    /// The entry at which its arm starts, on a stack of this height.
    pub(super) fn origin(&self, height: usize) -> usize {
        height - self.path.len() - usize::from(self.framed)
    }
}

/// A symbol or a frame, with the state after it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Entry {
    pub(super) state: StateId,
    pub(super) items: Vec<Item>,
    /// Whether it is the function's own rule. The state cannot tell: all elements lead to one hub.
    pub(super) is_goal: bool,
}

impl Entry {
    pub(super) fn new(state: StateId, items: Vec<Item>) -> Entry {
        Entry {
            state,
            items,
            is_goal: false,
        }
    }
}

/// A stack, with all that the items of its last entry predict.
pub(super) struct Top<'s> {
    pub(super) stack: &'s [Entry],
    pub(super) state: StateId,
    /// The slots of the last entry's items or, on an empty stack, the slot of the function's goal.
    pub(super) roots: Bits,
    /// The roots, and the slots that they predict.
    pub(super) live: Bits,
    /// For each slot, the item that a link from there continues.
    pub(super) items: Vec<Item>,
}

/// The items after a move.
pub(super) struct Moved {
    pub(super) items: Vec<Item>,
    /// The condition that at least one of them is right.
    pub(super) condition: Condition,
}

impl Automaton<'_> {
    /// The top of a stack of the function for `goal`.
    pub(super) fn top<'s>(&self, goal: &Goal, stack: &'s [Entry]) -> Result<Top<'s>, Refusal> {
        let starts = |state: StateId, condition: Condition| {
            let slots = self.states.core(state).slots();
            mapped(0..slots, |slot| Item::new(slot, condition.clone()))
        };
        let Some(Entry { state, items, .. }) = stack.last() else {
            return Ok(Top {
                stack,
                state: goal.state,
                roots: Bits::of(goal.slot),
                live: goal.live.clone(),
                items: starts(goal.state, Condition::always()),
            });
        };
        let (state, roots) = (*state, Bits::mapped(items, |item| item.slot));
        let mut top = Top {
            stack,
            state,
            live: self.closure(state, &roots),
            roots,
            items: starts(state, Condition::never()),
        };
        for item in items {
            top.items[item.slot] = item.clone();
        }
        // A predicted rule is right on the condition that some item which predicts it could read it.
        for step in &self.states.core(state).moves {
            let Some(predicted) = step.predicts else {
                continue;
            };
            for link in self.links(step, &top.roots) {
                let condition = self.follow(&top, link)?.condition;
                for slot in self.closure(state, &Bits::of(predicted)).iter() {
                    top.items[slot].condition.or(&condition);
                }
            }
        }
        Ok(top)
    }

    /// The item after a link.
    pub(super) fn follow(&self, top: &Top<'_>, link: Link) -> Result<Item, Refusal> {
        let mut item = top.items[link.slot].clone();
        if self.is_framed(link.edge) {
            if item.path.len() >= limits::UNDECIDED {
                return Err(Refusal::UndecidedArms);
            }
            let mut earlier = Vec::new();
            for &edge in &item.path {
                earlier.extend_from_slice(&self.edge(edge).labels);
            }
            let arcs = &self.edge(link.edge).labels;
            let frame = item.framed.then_some(item.origin(top.stack.len()));
            match self.frames.condition(&earlier, arcs, arcs, frame) {
                Ok(condition) => item.condition = item.condition.and(&condition),
                Err(Undecidable) => return Err(Refusal::UndecidedCount),
            }
        }
        item.slot = link.target_slot;
        item.path.push(link.edge);
        Ok(item)
    }

    /// The items after a move from these slots.
    pub(super) fn step(&self, top: &Top<'_>, step: &Move, slots: &Bits) -> Result<Moved, Refusal> {
        let mut items: Vec<Item> = Vec::new();
        let mut condition = Condition::never();
        for link in self.links(step, slots) {
            let item = self.follow(top, link)?;
            if item.condition.is_never() {
                continue;
            }
            if items.last().is_some_and(|last| last.slot == item.slot) {
                return Err(Refusal::WaysMeet);
            }
            condition.or(&item.condition);
            items.push(item);
        }
        // The move is made only once that condition has been checked.
        for item in &mut items {
            if item.condition == condition {
                item.condition = Condition::always();
            }
        }
        Ok(Moved { items, condition })
    }
}
