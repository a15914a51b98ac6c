//! The parts of one lowered arm, in a flat list.
//!
//! A part comes after all that is inside it. So two bodies of one shape number their parts alike,
//! which lets uses of a list share a rule, and the inside of a part is a range.

use std::ops::Range;

use perm_lr_core::grammar::{Occurs, Symbol};

use super::plan::Part;
use crate::diagnostic::Extent;

#[derive(Clone, Default)]
pub struct Body {
    pub nodes: Vec<Node>,
}

#[derive(Clone)]
pub struct Node {
    pub shape: Shape,
    pub extent: Extent,
    /// The user's spelling, where lowering changed the shape.
    pub written: Option<String>,
    /// For the body of an element, its first binding.
    pub binding: Option<String>,
}

/// One of the core's forms, with only what changes the text that it matches.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shape {
    Symbol(Symbol),
    Sequence(Vec<Part>),
    Choice(Vec<Part>),
    Optional(Part),
    Phrase {
        elements: Vec<(Part, Occurs)>,
        separator: Option<Part>,
        trailing: bool,
        non_empty: bool,
        /// The shared rules' actions that it runs. They are part of the shape, so that a list of
        /// this phrase shares no rule with a list that must not run them.
        actions: Vec<usize>,
    },
}

impl Body {
    pub fn push(&mut self, shape: Shape, extent: Extent) -> Part {
        self.nodes.push(Node {
            shape,
            extent,
            written: None,
            binding: None,
        });
        self.nodes.len() - 1
    }

    pub fn symbol(&self, part: Part) -> Option<Symbol> {
        match self.nodes[part].shape {
            Shape::Symbol(symbol) => Some(symbol),
            _ => None,
        }
    }

    /// Those of `parts` that are symbols.
    pub fn leaves(&self, parts: Range<Part>) -> impl Iterator<Item = Part> {
        parts.filter(|part| self.symbol(*part).is_some())
    }

    /// The first symbol of each required element whose span a frame does not keep. Only by that
    /// can `recover` tell that a repair has made the element up.
    pub fn unspanned_starts(&self) -> impl Iterator<Item = Part> {
        let mut starts = Vec::new();
        for node in &self.nodes {
            let Shape::Phrase { elements, .. } = &node.shape else {
                continue;
            };
            for &(body, occurs) in elements {
                if occurs == Occurs::AtLeastOnce {
                    starts.extend(self.leaves(self.subtree(body)).next());
                }
            }
        }
        starts.into_iter()
    }

    /// `part` and all inside it.
    pub fn subtree(&self, part: Part) -> Range<Part> {
        let first_child = match &self.nodes[part].shape {
            Shape::Symbol(_) => None,
            Shape::Sequence(parts) | Shape::Choice(parts) => parts.first().copied(),
            Shape::Optional(inner) => Some(*inner),
            Shape::Phrase { elements, .. } => Some(elements[0].0),
        };
        first_child.map_or(part, |child| self.subtree(child).start)..part + 1
    }

    /// Whether every way through `part` has a symbol.
    pub fn always_reads(&self, part: Part) -> bool {
        match &self.nodes[part].shape {
            Shape::Symbol(_) => true,
            Shape::Sequence(parts) => parts.iter().any(|part| self.always_reads(*part)),
            Shape::Choice(parts) => parts.iter().all(|part| self.always_reads(*part)),
            Shape::Optional(_) => false,
            Shape::Phrase {
                elements,
                non_empty,
                ..
            } => *non_empty || elements.iter().any(|(_, occurs)| occurs.required()),
        }
    }
}
