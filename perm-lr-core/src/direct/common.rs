//! Lets the arms of a union share the search for a tag, for as long as they read alike.
//!
//! One more function makes the steps that all arms would make. It saves its place before each
//! element, and where the arms part, each goes on from there and not from the record's start.

use super::limits;
use super::step::{Change, Node, Step};
use crate::collections::intern;

/// Gives each union whose arms start alike its common function.
pub(super) fn add(nodes: &mut Vec<Node<Step>>) {
    let mut known: Vec<(Vec<usize>, Option<usize>)> = Vec::new();
    for index in 0..nodes.len() {
        if !matches!(nodes[index].step, Step::Union { keyed: true, .. }) {
            continue;
        }
        let arms = nodes[index].calls[1..].to_vec();
        let at = known.iter().position(|it| it.0 == arms).unwrap_or_else(|| {
            let begin = nodes.len();
            let made = product(nodes, &arms).map(|own| nodes.extend(own));
            known.push((arms, made.map(|()| begin)));
            known.len() - 1
        });
        let Node { step, calls, .. } = &mut nodes[index];
        if let (Step::Union { shares, .. }, Some(common)) = (step, known[at].1) {
            *shares = true;
            calls.push(common);
        }
    }
}

/// The nodes that run `arms` in lockstep, numbered from the end of `nodes` on. There are none
/// unless they can pass an element.
fn product(nodes: &[Node<Step>], arms: &[usize]) -> Option<Vec<Node<Step>>> {
    let after = |all: &[usize], way| Vec::from_iter(all.iter().map(|&it| nodes[it].next[way]));
    let resets = after(arms, 0);
    let reads = after(&resets, 0);
    // One word of flags is saved.
    let (Step::Flags(_, Change::Reset(..=64)), Step::Read { lexer: first, .. }) =
        (&nodes[resets[0]].step, &nodes[reads[0]].step)
    else {
        return None;
    };
    // An empty list of nodes stands for the place that is saved.
    let (mut tuples, mut own, mut saves) = (vec![arms.to_vec()], Vec::new(), 0);
    let hub = Vec::from_iter(
        reads
            .iter()
            .filter_map(|&it| nodes[it].next.first().copied()),
    );
    while let Some(tuple) = tuples.get(own.len()).cloned() {
        (tuples.len() <= limits::FUNCTION_STACKS).then_some(())?;
        let is_alike = |node: &Node<Step>| {
            let is_same = |other: &Node<Step>| {
                (&other.step, &other.calls, other.next.len())
                    == (&node.step, &node.calls, node.next.len())
            };
            own.is_empty()
                || node.step != Step::Return && tuple.iter().all(|&it| is_same(&nodes[it]))
        };
        let (mut node, next) = match tuple.first().map(|&it| &nodes[it]) {
            None => (Node::new(Step::Save, Vec::new()), vec![hub.clone()]),
            Some(node) if is_alike(node) => {
                let mut next = Vec::from_iter((0..node.next.len()).map(|way| after(&tuple, way)));
                if matches!(node.step, Step::Read { lexer, .. } if lexer == *first)
                    && next[0] == hub
                {
                    (next[0], saves) = (Vec::new(), saves + 1);
                }
                (node.clone(), next)
            }
            Some(_) => (Node::new(Step::Fail, Vec::new()), Vec::new()),
        };
        let number = |tuple: Vec<usize>| nodes.len() + intern(&mut tuples, tuple);
        node.next = next.into_iter().map(number).collect();
        own.push(node);
    }
    (saves > 1).then_some(own)
}
