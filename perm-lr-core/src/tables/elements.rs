//! What the machine knows of each element of a phrase.

use perm_lr_format::phrases::Element;

use crate::collections::bits::Bits;
use crate::collections::{Interner, Map};
use crate::frames::Frames;
use crate::grammar::ids::{ElementId, NodeId, PointId};
use crate::grammar::nfa::{Label, Nfa};

/// Each list has an entry for each element.
#[derive(Default)]
pub(super) struct Elements {
    /// The element with the flag that is set once it has come as often as it may.
    pub(super) maxima: Vec<Element>,
    /// The element with the flag that is set once it has come as often as it must.
    pub(super) minima: Vec<Element>,
    /// Its bit in a summary. The elements of one name in several arms share it.
    pub(super) summary_bits: Vec<u64>,
    /// For the node of a symbol, the first flags of the counted elements that may end with it.
    pub(super) ending_at: Map<NodeId, Vec<usize>>,
}

impl Elements {
    pub(super) fn new(nfa: &Nfa, frames: &Frames<'_>, names: &[String]) -> Elements {
        let mut elements = Elements::default();
        let mut keys: Interner<String> = Interner::default();
        for (id, element) in nfa.elements.iter().enumerate() {
            let (occurs, first_flag) = (element.occurs, frames.flag(ElementId::new(id), 1));
            let key = keys.intern(names[id].clone());
            let counted_to = |times: usize| {
                let earlier = times.saturating_sub(1);
                Element {
                    id,
                    flag: first_flag + earlier,
                    earlier,
                    endless: !occurs.is_bounded(),
                    key: if occurs.required() {
                        key
                    } else {
                        names.len() + id
                    },
                    optional_in: (!occurs.required()).then_some(element.phrase.index()),
                }
            };
            elements.maxima.push(counted_to(occurs.tally()));
            elements.minima.push(counted_to(occurs.count().least));
            elements.summary_bits.push(1 << (key % 64));
            if occurs.counts_at_start() {
                for node in last_symbols(nfa, id) {
                    elements
                        .ending_at
                        .get_or_insert(node, Vec::new())
                        .push(first_flag);
                }
            }
        }
        elements
    }
}

/// The symbols that an element can end with.
fn last_symbols(nfa: &Nfa, element: usize) -> Vec<NodeId> {
    let points = &nfa.elements[element].points;
    // The points from which the element can end without a symbol, counted from its first.
    let mut at_end = Bits::new();
    loop {
        let (mut nodes, mut grew) = (Vec::new(), false);
        for point in points.clone().rev() {
            for &(label, to) in nfa.arcs(PointId::new(point)) {
                // The hub, where the element ends, comes before its points.
                let ends = to.index() < points.start || at_end.contains(to.index() - points.start);
                match label {
                    _ if !ends => {}
                    Label::Read(_, node) => nodes.push(node),
                    Label::Abandon(_) => {}
                    _ => grew |= at_end.insert(point - points.start),
                }
            }
        }
        if !grew {
            return nodes;
        }
    }
}
