//! Makes one node of all that do the same, and one function of all that read alike.

use super::step::{Node, Step};
use crate::collections::bits::Bits;
use crate::collections::graph::Graph;
use crate::collections::{Interner, Map, mapped};

/// The fewest nodes that behave as those which `roots` lead to, by Moore's partition refinement.
/// The roots get their new numbers.
pub(super) fn minimise(all: &[Node<Step>], roots: &mut [usize]) -> Vec<Node<Step>> {
    let nodes = reachable(all, roots, true);
    let mut steps: Interner<&Step> = Interner::default();
    let mut classes: Vec<usize> = mapped(&nodes, |node| steps.intern(&node.step));
    let mut count = steps.len();
    let firsts = loop {
        let firsts = refine(&nodes, &mut classes, count);
        if firsts.len() == count {
            break firsts;
        }
        count = firsts.len();
    };
    for root in roots {
        *root = classes[*root];
    }
    let renumber = |nodes: &[usize]| mapped(nodes, |&node| classes[node]);
    mapped(&firsts, |&first| Node {
        step: nodes[first].step.clone(),
        next: renumber(&nodes[first].next),
        calls: renumber(&nodes[first].calls),
    })
}

/// Splits `count` classes by the classes that their nodes lead to and call. Returns the first node
/// of each new class.
fn refine(nodes: &[Node<Step>], classes: &mut Vec<usize>, count: usize) -> Vec<usize> {
    let old = std::mem::take(classes);
    let mut sizes: Vec<usize> = vec![0; count];
    for &class in &old {
        sizes[class] += 1;
    }
    let mut known: Map<Vec<usize>, usize> = Map::default();
    let mut firsts = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        let mut class = firsts.len();
        // Most nodes stand alone from the start, and hashing is slow unoptimised.
        if sizes[old[index]] > 1 {
            let mut key = vec![index];
            key.extend_from_slice(&node.next);
            key.extend_from_slice(&node.calls);
            for node in &mut key {
                *node = old[*node];
            }
            class = *known.get_or_insert(key, class);
        }
        if class == firsts.len() {
            firsts.push(index);
        }
        classes.push(class);
    }
    firsts
}

/// The nodes of the function that starts at `begin`, numbered from there. Its calls stay as they are.
pub(super) fn function(all: &[Node<Step>], begin: usize) -> Vec<Node<Step>> {
    reachable(all, &mut [begin], false)
}

/// The nodes that `roots` lead to, without those that do nothing. They and the roots are numbered
/// afresh, in the order in which they are reached.
fn reachable(all: &[Node<Step>], roots: &mut [usize], through_calls: bool) -> Vec<Node<Step>> {
    let renumber = |nodes: &mut [usize], reached: &mut Interner<usize>| {
        for node in nodes {
            while matches!(all[*node].step, Step::Pass) {
                *node = all[*node].next[0];
            }
            *node = reached.intern(*node);
        }
    };
    let (mut reached, mut nodes) = (Interner::default(), Vec::new());
    renumber(roots, &mut reached);
    while let Some(&old) = reached.get(nodes.len()) {
        let mut node = all[old].clone();
        renumber(&mut node.next, &mut reached);
        if through_calls {
            renumber(&mut node.calls, &mut reached);
        }
        nodes.push(node);
    }
    nodes
}

/// One case of a switch.
struct Case {
    switch: usize,
    tokens: Bits,
    target: usize,
}

/// Sends a switch on to another that has some of its cases and lies on a loop with them. The
/// elements of a phrase are then entered from one place, and its loop has one head.
pub(super) fn share_cases(nodes: &mut [Node<Step>]) {
    let mut graph = Graph::new(nodes.len());
    let mut cases_of: Vec<Vec<Case>> = Vec::new();
    for (switch, node) in nodes.iter().enumerate() {
        let mut cases = Vec::new();
        for (way, &target) in node.next.iter().enumerate() {
            graph.add_edge(switch, target);
            if let Step::Switch(sets) = &node.step
                && let Some(tokens) = sets.get(way).cloned()
            {
                cases.push(Case {
                    switch,
                    tokens,
                    target,
                });
            }
        }
        cases_of.push(cases);
    }
    // For each target, its case in the switch with the most cases that is on a loop with it.
    let components = graph.components();
    let mut owners: Vec<Option<&Case>> = vec![None; nodes.len()];
    for cases in &cases_of {
        for case in cases {
            let to_beat = owners[case.target].map_or(1, |owner| cases_of[owner.switch].len());
            if cases.len() > to_beat && components[case.target] == components[case.switch] {
                owners[case.target] = Some(case);
            }
        }
    }
    for (switch, cases) in cases_of.iter().enumerate() {
        pass_on(&mut nodes[switch], cases, &owners);
    }
}

/// Replaces those cases of a switch that another switch owns by one case that leads to that other.
fn pass_on(node: &mut Node<Step>, cases: &[Case], owners: &[Option<&Case>]) {
    let owner = |case: &Case| {
        let owner = owners[case.target]?;
        (owner.switch != case.switch && case.tokens.is_subset(&owner.tokens))
            .then_some(owner.switch)
    };
    let Some(head) = cases.iter().find_map(owner) else {
        return;
    };
    let (mut sets, mut ways, mut passed) = (Vec::new(), Vec::new(), Bits::new());
    for case in cases {
        if owner(case) == Some(head) {
            passed.union_with(&case.tokens);
        } else {
            sets.push(case.tokens.clone());
            ways.push(case.target);
        }
    }
    // To pass on a single case would only add a step.
    if sets.len() + 1 < cases.len() {
        sets.push(passed);
        ways.push(head);
        // The way for all other tokens, if there is one, stays last.
        ways.extend_from_slice(&node.next[cases.len()..]);
        *node = Node::new(Step::Switch(sets), ways);
    }
}
