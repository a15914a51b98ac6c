//! The flags of each framed arm, and the room that they take on the stack.

use std::collections::HashMap;

use perm_lr_format::phrases::Element;

use crate::collections::bits::Bits;
use crate::grammar::ids::{NodeId, PointId};
use crate::grammar::nfa::{Label, Nfa};
use crate::grammar::{ExprKind, Grammar};

/// The extent of an arm's frame.
#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    pub(super) flags: usize,
    /// How many of the flags, the first, are those that count the occurrences of elements.
    spans: usize,
}

impl Frame {
    pub(super) fn words(self) -> usize {
        self.flags.div_ceil(64)
    }

    /// Its stack entries. The lowest keeps the arm's own span, but can also hold a word.
    pub(super) fn size(self) -> usize {
        self.words().max(1 + self.spans)
    }
}

pub(super) struct Frames {
    pub(super) of_arm: Vec<Frame>,
    /// The first flag of each element, branch and option, counted from 0 in each arm.
    pub(super) flags: HashMap<NodeId, usize>,
    /// The nodes of the symbols that actions need.
    pub(super) captured: Bits,
    pub(super) elements: Vec<Element>,
    /// The same, each with the flag that is set once it has come often enough.
    pub(super) minima: Vec<Element>,
    /// For each element, its bit in a summary. Those of one name in several arms share it.
    pub(super) bits: Vec<u64>,
    /// For each node of a symbol, the flags of the elements that may end right after it.
    pub(super) ending: HashMap<NodeId, Vec<usize>>,
}

impl Frames {
    pub(super) fn new(grammar: &Grammar, nfa: &Nfa, framed: &[bool], names: &[String]) -> Frames {
        let mut frames = Frames {
            of_arm: vec![Frame::default(); nfa.arms.len()],
            flags: HashMap::new(),
            captured: Bits::new(),
            elements: Vec::new(),
            minima: Vec::new(),
            bits: Vec::new(),
            ending: HashMap::new(),
        };
        for (id, arm) in grammar.arms().filter(|(id, _)| framed[id.index()]) {
            let (mut counts, mut others) = (Vec::new(), Vec::new());
            arm.body.walk(&mut |expr| match &expr.kind {
                ExprKind::Phrase(phrase) => {
                    for element in &phrase.elements {
                        let (node, occurs) = (element.body.node, element.occurs);
                        match occurs.counts_at_start() {
                            true => counts.extend(vec![node; occurs.tally()]),
                            false => others.push(node),
                        }
                    }
                }
                ExprKind::Choice(_) | ExprKind::Optional(_) if expr.captures() => {
                    others.extend(expr.children().iter().map(|part| part.node));
                }
                ExprKind::Symbol { captured: true, .. } => {
                    _ = frames.captured.insert(expr.node.index())
                }
                _ => {}
            });
            let (flags, spans) = (counts.len() + others.len(), counts.len());
            frames.of_arm[id.index()] = Frame { flags, spans };
            for (flag, &node) in counts.iter().chain(&others).enumerate() {
                frames.flags.entry(node).or_insert(flag);
            }
        }
        let mut keys: HashMap<&str, usize> = HashMap::new();
        for (id, element) in nfa.elements.iter().enumerate() {
            let fresh = keys.len();
            let key = *keys.entry(&names[id]).or_insert(fresh);
            frames.bits.push(1 << (key % 64));
            let (flag, required) = (frames.flags[&element.node], element.occurs.required());
            let earlier = element.occurs.tally().saturating_sub(1);
            let record = Element {
                id,
                flag: flag + earlier,
                earlier,
                endless: !element.occurs.is_bounded(),
                key: if required { key } else { names.len() + id },
                optional_in: (!required).then_some(element.phrase.index()),
            };
            frames.elements.push(record);
            let earlier = element.occurs.count().least.saturating_sub(1);
            frames.minima.push(Element {
                flag: flag + earlier,
                earlier,
                ..record
            });
            if element.occurs.counts_at_start() {
                for node in last_symbols(nfa, id) {
                    frames.ending.entry(node).or_default().push(flag);
                }
            }
        }
        frames
    }
}

/// The symbols that an element can end with.
fn last_symbols(nfa: &Nfa, element: usize) -> Vec<NodeId> {
    let points = nfa.elements[element].points.clone();
    let (mut at_end, mut nodes) = (Bits::new(), Vec::new());
    let mut grew = true;
    while std::mem::take(&mut grew) {
        nodes.clear();
        for point in points.clone().rev() {
            for &(label, to) in nfa.arcs(PointId::new(point)) {
                let ends = to.index() < points.start || at_end.contains(to.index() - points.start);
                match label {
                    Label::Read(_, node) if ends => nodes.push(node),
                    Label::Abandon(_) => {}
                    _ => grew |= ends && at_end.insert(point - points.start),
                }
            }
        }
    }
    nodes
}
