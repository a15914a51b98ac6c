//! Makes one node of all that do the same, and one function of all that read alike.

use std::collections::HashMap;

use super::step::{Node, Step};
use crate::collections::bits::Bits;
use crate::collections::graph::Graph;
use crate::collections::hash::WordMap;

/// The fewest nodes that behave as these do, by Moore's refinement. `entries` get their new numbers.
pub(super) fn minimise(all: &[Node<Step>], entries: &mut [usize]) -> Vec<Node<Step>> {
    let (nodes, number) = reachable(all, entries, true);
    let mut steps: HashMap<&Step, usize> = HashMap::new();
    let mut classes: Vec<usize> = Vec::new();
    for node in &nodes {
        let fresh = steps.len();
        classes.push(*steps.entry(&node.step).or_insert(fresh));
    }
    let (mut count, mut firsts) = (0, vec![0; steps.len()]);
    while count < firsts.len() {
        count = firsts.len();
        firsts.clear();
        // Most steps stand alone from the start, and hashing is slow unoptimised.
        let mut sizes = vec![0; count];
        classes.iter().for_each(|&class| sizes[class] += 1);
        let mut known: WordMap<Vec<usize>, usize> = WordMap::default();
        let mut refined = Vec::with_capacity(nodes.len());
        for (index, node) in nodes.iter().enumerate() {
            let mut class = firsts.len();
            if sizes[classes[index]] > 1 {
                let mut key = vec![classes[index]];
                key.extend(node.next.iter().chain(&node.calls).map(|&it| classes[it]));
                class = *known.entry(key).or_insert(class);
            }
            firsts.extend((class == firsts.len()).then_some(index));
            refined.push(class);
        }
        classes = refined;
    }
    for entry in entries {
        *entry = classes[number[entry]];
    }
    let renumber = |nodes: &[usize]| nodes.iter().map(|&it| classes[it]).collect();
    let merged = firsts.iter().map(|&first| Node {
        step: nodes[first].step.clone(),
        next: renumber(&nodes[first].next),
        calls: renumber(&nodes[first].calls),
    });
    merged.collect()
}

/// The nodes that `roots` lead to, numbered afresh from those on, and the new number of each.
/// Those that do nothing are left out.
pub(super) fn reachable(
    all: &[Node<Step>],
    roots: &[usize],
    through_calls: bool,
) -> (Vec<Node<Step>>, WordMap<usize, usize>) {
    let skip = |mut node: usize| {
        while matches!(all[node].step, Step::Pass) {
            node = all[node].next[0];
        }
        node
    };
    let (mut order, mut numbers, mut nodes) = (Vec::new(), WordMap::default(), Vec::new());
    let mut number = |node: usize, order: &mut Vec<usize>| {
        *numbers.entry(skip(node)).or_insert_with_key(|&node| {
            order.push(node);
            order.len() - 1
        })
    };
    roots.iter().for_each(|&root| _ = number(root, &mut order));
    while let Some(&old) = order.get(nodes.len()) {
        let mut node = all[old].clone();
        let calls = node.calls.iter_mut().filter(|_| through_calls);
        for other in node.next.iter_mut().chain(calls) {
            *other = number(*other, &mut order);
        }
        nodes.push(node);
    }
    (nodes, numbers)
}

/// Sends a switch on to another that has some of its cases and lies on a loop with them. The
/// elements of a phrase are then entered from one place, and its loop has one head.
pub(super) fn share_cases(nodes: &mut [Node<Step>]) {
    let mut graph = Graph::new(nodes.len());
    for (index, node) in nodes.iter().enumerate() {
        graph.connect(index, node.next.iter().copied());
    }
    let components = graph.components();
    let cases = |node: &Node<Step>| match &node.step {
        Step::Switch(cases) => cases.iter().cloned().zip(node.next.clone()).collect(),
        _ => Vec::new(),
    };
    let all: Vec<Vec<(Bits, usize)>> = nodes.iter().map(cases).collect();
    // For each target, the switch on a loop with it that has the most cases.
    let mut owners: Vec<Option<(usize, &Bits)>> = vec![None; nodes.len()];
    for (index, cases) in all.iter().enumerate().filter(|it| it.1.len() > 1) {
        for (tokens, target) in cases {
            let is_better = owners[*target].is_none_or(|it| all[it.0].len() < cases.len());
            if components[*target] == components[index] && is_better {
                owners[*target] = Some((index, tokens));
            }
        }
    }
    for (index, cases) in all.iter().enumerate() {
        let owner = |(tokens, target): &(Bits, usize)| {
            let owner = owners[*target].filter(|it| it.0 != index && tokens.is_subset(it.1));
            owner.map(|it| it.0)
        };
        let mut shared = cases.iter().filter_map(owner);
        let Some(head) = shared.next().filter(|&first| shared.any(|it| it == first)) else {
            continue;
        };
        let mut passed = Bits::new();
        let mut kept: Vec<(Bits, usize)> = Vec::new();
        for case in cases {
            match owner(case) == Some(head) {
                true => _ = passed.union_with(&case.0),
                false => kept.push(case.clone()),
            }
        }
        kept.push((passed, head));
        nodes[index]
            .next
            .splice(..cases.len(), kept.iter().map(|it| it.1));
        nodes[index].step = Step::Switch(kept.into_iter().map(|it| it.0).collect());
    }
}
