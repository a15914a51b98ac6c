//! Lets the arms of a union share the search for a tag, for as long as they read alike.
//!
//! One more function makes the steps that all arms would make. It saves its place before each
//! element, and where the arms part, each goes on from there and not from the record's start.

use super::limits;
use super::step::{Change, Node, Step};
use crate::collections::{Interner, mapped};

/// Gives each union whose arms start alike its common function.
pub(super) fn add(nodes: &mut Vec<Node<Step>>) {
    // The distinct lists of arms' dry functions, and the common function of each.
    let mut unions: Interner<Vec<usize>> = Interner::default();
    let mut functions: Vec<Option<usize>> = Vec::new();
    for index in 0..nodes.len() {
        if !matches!(nodes[index].step, Step::Union { keyed: true, .. }) {
            continue;
        }
        let union = unions.intern(nodes[index].calls[1..].to_vec());
        if union == functions.len() {
            let begin = nodes.len();
            functions.push(product(nodes, &unions[union]).map(|mut own| {
                nodes.append(&mut own);
                begin
            }));
        }
        let Node { step, calls, .. } = &mut nodes[index];
        if let (Step::Union { shares, .. }, Some(common)) = (step, functions[union]) {
            *shares = true;
            calls.push(common);
        }
    }
}

/// The nodes that run the functions `arms` in lockstep, numbered from the end of `nodes` on. `None`
/// unless they can pass a whole element together, or if there would be too many.
fn product(nodes: &[Node<Step>], arms: &[usize]) -> Option<Vec<Node<Step>>> {
    let after = |tuple: &[usize], way: usize| mapped(tuple, |&node| nodes[node].next[way]);
    // Each arm resets its flags, reads a token, and then switches among its elements.
    let resets = after(arms, 0);
    let reads = after(&resets, 0);
    // The saved place has room for one word of flags.
    let (
        Step::Flags(_, Change::Reset(..=64)),
        &Step::Read {
            lexer: hub_lexer, ..
        },
    ) = (&nodes[resets[0]].step, &nodes[reads[0]].step)
    else {
        return None;
    };
    let mut hub = Vec::new();
    for &read in &reads {
        if let Some(&switch) = nodes[read].next.first() {
            hub.push(switch);
        }
    }

    // Each new node stands for a tuple with one node of each arm. The empty tuple stands for the
    // step that saves the place, just before the hub.
    let mut tuples: Interner<Vec<usize>> = Interner::default();
    tuples.insert(arms.to_vec());
    let (mut own, mut saves) = (Vec::new(), 0);
    while let Some(tuple) = tuples.get(own.len()) {
        if tuples.len() > limits::FUNCTION_STACKS {
            return None;
        }
        let (mut node, next) = if tuple.is_empty() {
            (Node::new(Step::Save, Vec::new()), vec![hub.clone()])
        } else if own.is_empty() || go_on_alike(nodes, tuple) {
            let node = &nodes[tuple[0]];
            let mut next = mapped(0..node.next.len(), |way| after(tuple, way));
            if matches!(node.step, Step::Read { lexer, .. } if lexer == hub_lexer) && next[0] == hub
            {
                next[0].clear();
                saves += 1;
            }
            (node.clone(), next)
        } else {
            (Node::new(Step::Fail, Vec::new()), Vec::new())
        };
        node.next = mapped(next, |tuple| nodes.len() + tuples.intern(tuple));
        own.push(node);
    }
    // The first save comes before any element.
    (saves > 1).then_some(own)
}

/// Whether these nodes all make the same step, and that does not end the record.
fn go_on_alike(nodes: &[Node<Step>], tuple: &[usize]) -> bool {
    let first = &nodes[tuple[0]];
    let is_same = |&other: &usize| {
        let other = &nodes[other];
        other.step == first.step
            && other.calls == first.calls
            && other.next.len() == first.next.len()
    };
    first.step != Step::Return && tuple.iter().all(is_same)
}
