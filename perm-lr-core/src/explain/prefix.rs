//! Two whole inputs that agree up to an edge conflict and in the token after it.
//!
//! The shortest path to a state will not do, since the token may not be able to follow there. So
//! the path is sought backwards, carrying for each side the slots that still need the token as
//! their lookahead. Each reading is then fitted to that path.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet, VecDeque};

use super::causes::{Choice, EdgeConflict};
use super::derivations::{Claim, Derivations, Reading};
use super::item_graph::{ItemGraph, Step, UNREACHABLE};
use super::shortest::ShortestPaths;
use crate::collections::bits::Bits;
use crate::collections::sort::sort_by_key;
use crate::grammar::ids::{EdgeId, StateId, TokenId};
use crate::limits::PREFIX_STEPS;
use crate::lr::automaton::Predecessor;
use crate::lr::cores::{Core, Link};

/// The tokens of one conflict that are tried. Under LR(1) any will do, and a few give a choice.
const MAX_TOKENS: usize = 4;

/// The states from an entry on, each with the position of the move that leaves it.
type Path = Vec<(StateId, usize)>;

/// For each side, the slots of which one must get the token; `None` once one has.
type Needs = [Option<Bits>; 2];

/// How a reading gets from one slot to the next.
#[derive(Clone, Copy)]
enum Hop {
    Over(EdgeId),
    /// Into a rule. The flag tells whether the rest of this arm starts with the token.
    Into(EdgeId, bool),
}

pub(super) struct Prefixes<'a> {
    graph: &'a ItemGraph<'a>,
    predecessors: Vec<Vec<Predecessor>>,
    /// The fewest symbols that lead to each state.
    depths: Vec<u64>,
}

struct Node {
    state: StateId,
    needs: Needs,
    seed: usize,
    token: TokenId,
    length: u64,
    /// The node that this one comes before, and the move to it.
    next: Option<(usize, usize)>,
}

impl<'a> Prefixes<'a> {
    pub(super) fn new(graph: &'a ItemGraph<'a>) -> Prefixes<'a> {
        let automaton = &graph.construction.automaton;
        let mut depths = vec![UNREACHABLE; automaton.states.len()];
        depths[..automaton.entries].fill(0);
        let mut queue: VecDeque<usize> = (0..automaton.entries).collect();
        while let Some(state) = queue.pop_front() {
            for target in automaton.states[state].targets.iter().flatten() {
                if depths[target.index()] == UNREACHABLE {
                    depths[target.index()] = depths[state] + 1;
                    queue.push_back(target.index());
                }
            }
        }
        Prefixes {
            graph,
            predecessors: automaton.predecessors(),
            depths,
        }
    }

    /// An example in which a conflict's token follows in both readings, and the index of its seed.
    pub(super) fn with_same_lookahead(
        &self,
        seeds: &[EdgeConflict],
    ) -> Option<(Derivations, usize)> {
        let (path, seed, token) = self.path(seeds, true)?;
        let reading = |side| self.reading(&path, &seeds[seed], side, Some(token));
        let readings = [reading(0)?, reading(1)?];
        // By luck, the shortest ways to finish may be the same.
        let claim = match readings[0].symbols() == readings[1].symbols() {
            true => Claim::Ambiguous,
            false => Claim::SameLookahead(token),
        };
        Some((Derivations { claim, readings }, seed))
    }

    /// An example for a conflict that comes only from the algorithm's coarse lookaheads.
    pub(super) fn with_merged_lookahead(
        &self,
        seeds: &[EdgeConflict],
    ) -> Option<(Derivations, usize)> {
        let (path, seed, token) = self.path(seeds, false)?;
        let reading = |side, token| self.reading(&path, &seeds[seed], side, token);
        let best = |side| reading(side, Some(token)).or_else(|| reading(side, None));
        let derivations = Derivations {
            claim: Claim::MergedLookahead(token),
            readings: [best(0)?, best(1)?],
        };
        Some((derivations, seed))
    }

    fn core(&self, state: StateId) -> &'a Core {
        self.graph.construction.core(state)
    }

    /// The shortest path to one of the seeds; if `exact`, one after which its token can come.
    fn path(&self, seeds: &[EdgeConflict], exact: bool) -> Option<(Path, usize, TokenId)> {
        let mut nodes: Vec<Node> = Vec::new();
        for (seed, conflict) in seeds.iter().enumerate() {
            let needs = conflict.links.map(|link| {
                let shifts =
                    conflict.choice != Choice::Converge && self.graph.symbol(link.edge).is_some();
                (exact && !shifts).then(|| Bits::of(link.slot))
            });
            // The end of the input makes the least telling example.
            let mut tokens: Vec<usize> = conflict.tokens.iter().take(MAX_TOKENS).collect();
            sort_by_key(&mut tokens, |&token| token == TokenId::END.index());
            nodes.extend(tokens.into_iter().map(|token| Node {
                state: conflict.state,
                needs: needs.clone(),
                seed,
                token: TokenId::new(token),
                length: 0,
                next: None,
            }));
        }
        let rank = |index: usize, node: &Node| {
            let depth = self.depths[node.state.index()];
            Reverse((node.length + depth, depth, index))
        };
        let mut queue: BinaryHeap<_> = nodes
            .iter()
            .enumerate()
            .map(|(index, node)| rank(index, node))
            .collect();
        let mut visited = HashSet::new();
        let mut work = 0;
        while work < PREFIX_STEPS {
            let Reverse((_, depth, index)) = queue.pop()?;
            let Node {
                state,
                seed,
                token,
                length,
                ..
            } = nodes[index];
            let needs = std::mem::take(&mut nodes[index].needs);
            let needs = needs.map(|slots| self.pass_to_kernel(state, slots?, token, &mut work));
            if needs.iter().flatten().any(Bits::is_empty)
                || !visited.insert((state, token, needs.clone()))
            {
                continue;
            }
            if depth == 0 && (token == TokenId::END || needs == [None, None]) {
                let onwards = std::iter::successors(Some(index), |&node| Some(nodes[node].next?.0));
                let path =
                    onwards.map(|node| (nodes[node].state, nodes[node].next.map_or(0, |it| it.1)));
                return Some((path.collect(), seed, token));
            }
            for &Predecessor {
                state: before,
                position,
            } in &self.predecessors[state.index()]
            {
                let links = &self.core(before).moves[position].links;
                work += 1 + links.len();
                let needs = needs.each_ref().map(|slots| {
                    let slots = slots.as_ref()?;
                    let feeding = links.iter().filter(|link| slots.contains(link.target_slot));
                    Some(feeding.map(|link| link.slot).collect())
                });
                let node = Node {
                    state: before,
                    needs,
                    seed,
                    token,
                    length: length + 1,
                    next: Some((index, position)),
                };
                queue.push(rank(nodes.len(), &node));
                nodes.push(node);
            }
        }
        None
    }

    /// The kernel slots that could hand the token to one of `slots`; `None` if the state does.
    fn pass_to_kernel(
        &self,
        state: StateId,
        mut slots: Bits,
        token: TokenId,
        work: &mut usize,
    ) -> Option<Bits> {
        let lookaheads = &self.graph.construction.lookaheads[state.index()];
        let mut pending: Vec<usize> = slots.iter().collect();
        let mut kernel = Bits::new();
        while let Some(slot) = pending.pop() {
            if !lookaheads[slot].contains(token.index()) {
                continue;
            }
            let Some(links) = self.core(state).predictors(slot) else {
                kernel.insert(slot);
                continue;
            };
            *work += links.len();
            for link in links {
                let rest = self.graph.target(link.edge);
                if self.graph.first(rest).contains(token.index()) {
                    return None;
                }
                if self.graph.can_end(rest) && slots.insert(link.slot) {
                    pending.push(link.slot);
                }
            }
        }
        Some(kernel)
    }

    /// One side's derivation along `path`, with `token` next if one is given.
    fn reading(
        &self,
        path: &Path,
        conflict: &EdgeConflict,
        side: usize,
        token: Option<TokenId>,
    ) -> Option<Reading> {
        let graph = self.graph;
        let Link { slot, edge, .. } = conflict.links[side];
        let shifts = conflict.choice != Choice::Converge && graph.symbol(edge).is_some();
        let token = token.filter(|_| !shifts);
        let hops = self.hops(path, slot, token)?;
        let descent = hops.iter().map(|hop| match *hop {
            Hop::Over(edge) => Step::Over(edge),
            Hop::Into(edge, _) => Step::Into(edge),
        });
        let mut steps: Vec<Step> = descent.collect();
        steps.extend(shifts.then_some(Step::Dot));
        if graph.symbol(edge).is_some() {
            steps.push(Step::Over(edge));
            graph.finish(graph.target(edge), &mut steps)?;
        } else {
            steps.push(Step::End(edge));
        }
        steps.extend((!shifts).then_some(Step::Dot));
        for hop in hops.iter().rev() {
            match (*hop, token) {
                (Hop::Into(edge, true), Some(token)) => {
                    graph.finish_with(graph.target(edge), token, &mut steps)?
                }
                (Hop::Into(edge, _), _) => graph.finish(graph.target(edge), &mut steps)?,
                (Hop::Over(_), _) => {}
            }
        }
        Some(Reading::new(graph, &steps))
    }

    /// The hops from the entry to `slot` at the end of `path` that leave the least to finish.
    fn hops(&self, path: &Path, slot: usize, token: Option<TokenId>) -> Option<Vec<Hop>> {
        let graph = self.graph;
        // A node is a position in the path, a slot there, and whether it still needs the token.
        let mut paths = ShortestPaths::new((path.len() - 1, slot, token.is_some()));
        loop {
            let ((position, slot, needs), (symbols, arms)) = paths.visit()?;
            if let Some(links) = self.core(path[position].0).predictors(slot) {
                for link in links {
                    let rest = graph.target(link.edge);
                    let ahead = graph.ahead[rest.index()];
                    if !needs || ahead == 0 {
                        paths.offer(
                            (position, link.slot, needs),
                            Hop::Into(link.edge, false),
                            (symbols + ahead, arms + 1),
                        );
                    }
                    if needs && token.is_some_and(|token| graph.first(rest).contains(token.index()))
                    {
                        let cost = (symbols + ahead.max(1), arms + 1);
                        paths.offer(
                            (position, link.slot, false),
                            Hop::Into(link.edge, true),
                            cost,
                        );
                    }
                }
            } else if let Some(&(state, step)) = path[..position].last() {
                let links = self.core(state).moves[step].links.iter();
                for link in links.filter(|link| link.target_slot == slot) {
                    paths.offer(
                        (position - 1, link.slot, needs),
                        Hop::Over(link.edge),
                        (symbols, arms),
                    );
                }
            } else if !needs || token == Some(TokenId::END) {
                return Some(paths.moves_back());
            }
        }
    }
}
