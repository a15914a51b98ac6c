//! The pieces of generated code that the driver calls, by their position in a list.
//!
//! An arm with few ways through it is *plain*: its values wait on the value stack, and each way
//! has a [`Routine::Reduce`]. Any other arm is *framed*: it gets one frame on the value stack,
//! with a slot for each captured symbol, and the driver fills it in input order.

use crate::grammar::ids::{ArmId, NodeId};

/// A piece of generated code.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Routine {
    /// Pops the values of one way through a plain arm, runs the action and pushes its value.
    Reduce {
        /// The arm.
        arm: ArmId,
        /// The symbols on this way, in order. Child `i` of the call is `reads[i]`.
        reads: Vec<NodeId>,
        /// The branches of choices and the bodies of options that this way takes.
        matched: Vec<NodeId>,
    },
    /// Pushes an empty frame.
    Open(ArmId),
    /// Moves a symbol's value and span into the frame, or drops a value that is not captured.
    Store(ArmId, NodeId),
    /// Ends one occurrence of a repeated element, given by its body: empties the slots inside it
    /// into the element's lists. Only for an element that captures something.
    Collect(ArmId, NodeId),
    /// Pops the frame, runs the action and pushes its value. Every phrase is complete by then.
    Finish(ArmId),
}
