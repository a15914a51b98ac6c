//! Two whole inputs that agree up to an edge conflict and in the token after it.
//!
//! The shortest path to a state will not do, since the token may not be able to follow there. So
//! the path is sought backwards, carrying for each side the slots that still need the token as
//! their lookahead. Each derivation is then fitted to that path.

use super::causes::EdgeConflict;
use super::derivations::{Claim, Derivation, Derivations};
use super::item_graph::{ItemGraph, Step};
use super::shortest::{Cost, Queue, ShortestPaths};
use crate::collections::bits::Bits;
use crate::collections::{Interner, mapped};
use crate::grammar::ids::{EdgeId, StateId, TokenId};
use crate::limits::PREFIX_STEPS;
use crate::lr::automaton::Predecessor;
use crate::lr::cores::{Core, Link};

/// The tokens of one conflict that are tried. Under LR(1) any will do, and a few give a choice.
const MAX_TOKENS: usize = 4;

/// A way from an entry to one of the seeds.
struct Path {
    /// The moves that lead to the seed's state.
    moves: Vec<Predecessor>,
    seed: usize,
    token: TokenId,
}

/// For each side, the slots of which one must still get the token; `None` once one has it.
type Needs = [Option<Bits>; 2];

/// How a derivation gets from one slot to the next.
#[derive(Clone, Copy)]
enum Hop {
    Over(EdgeId),
    /// Into a rule.
    Into(EdgeId),
    /// Into a rule, after which the rest of this arm starts with the token.
    IntoBeforeToken(EdgeId),
}

/// A slot of one of the states on a path.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Stop {
    /// How many of the path's moves lead to the state.
    moves: usize,
    slot: usize,
    /// Whether the token must still be found among what follows the slot.
    needs_token: bool,
}

pub(super) struct Prefixes<'a> {
    graph: &'a ItemGraph<'a>,
    predecessors: Vec<Vec<Predecessor>>,
    /// The fewest symbols that lead to each state.
    depths: Vec<u64>,
}

/// A state that the backward search has come to.
struct Node {
    state: StateId,
    needs: Needs,
    seed: usize,
    token: TokenId,
    /// The symbols from here to the seed.
    length: u64,
    /// The node that this one comes before, and the position of the move to it.
    next: Option<(usize, usize)>,
}

impl<'a> Prefixes<'a> {
    pub(super) fn new(graph: &'a ItemGraph<'a>) -> Prefixes<'a> {
        let automaton = &graph.construction.automaton;
        Prefixes {
            graph,
            predecessors: automaton.predecessors(),
            depths: automaton
                .graph()
                .distances(&Bits::range(0..automaton.entries)),
        }
    }

    /// An example in which a conflict's token follows on both sides, and the index of its seed.
    pub(super) fn with_same_lookahead(
        &self,
        seeds: &[EdgeConflict],
    ) -> Option<(Derivations, usize)> {
        let path = self.path(seeds, true)?;
        let derive = |side| self.derivation(&path, &seeds[path.seed], side, true);
        let sides = [derive(0)?, derive(1)?];
        // By luck, the shortest ways to finish may be the same.
        let claim = match sides[0].symbols() == sides[1].symbols() {
            true => Claim::Ambiguous,
            false => Claim::SameLookahead(path.token),
        };
        Some((Derivations { claim, sides }, path.seed))
    }

    /// An example for a conflict that comes only from the algorithm's coarse lookaheads.
    pub(super) fn with_merged_lookahead(
        &self,
        seeds: &[EdgeConflict],
    ) -> Option<(Derivations, usize)> {
        let path = self.path(seeds, false)?;
        let derive = |side, with_token| self.derivation(&path, &seeds[path.seed], side, with_token);
        let best = |side| derive(side, true).or_else(|| derive(side, false));
        let derivations = Derivations {
            claim: Claim::MergedLookahead(path.token),
            sides: [best(0)?, best(1)?],
        };
        Some((derivations, path.seed))
    }

    fn core(&self, state: StateId) -> &'a Core {
        self.graph.construction.core(state)
    }

    /// The shortest path to one of the seeds; if `exact`, one after which its token can come.
    fn path(&self, seeds: &[EdgeConflict], exact: bool) -> Option<Path> {
        let (mut nodes, mut queue) = (first_nodes(seeds, exact), Queue::default());
        for (index, node) in nodes.iter().enumerate() {
            queue.push(self.cost(node), index);
        }
        let mut visited: Interner<(StateId, TokenId, Needs)> = Interner::default();
        let mut work = 0;
        while work < PREFIX_STEPS {
            let (_, index) = queue.pop()?;
            let Node {
                state,
                seed,
                token,
                length,
                ..
            } = nodes[index];
            let mut needs = std::mem::take(&mut nodes[index].needs);
            let mut is_possible = true;
            for side in &mut needs {
                if let Some(slots) = side.take() {
                    *side = self.pass_to_kernel(state, slots, token, &mut work);
                    is_possible &= *side != Some(Bits::new());
                }
            }
            if !is_possible || !visited.insert((state, token, needs.clone())) {
                continue;
            }
            // At an entry, the only token that is still to be had is the end of the input.
            if self.depths[state.index()] == 0 && (token == TokenId::END || needs == [None, None]) {
                let moves = moves_from(&nodes, index);
                return Some(Path { moves, seed, token });
            }
            for before in &self.predecessors[state.index()] {
                let links = &self.core(before.state).moves[before.position].links;
                work += 1 + links.len();
                let node = Node {
                    state: before.state,
                    needs: [sources(links, &needs[0]), sources(links, &needs[1])],
                    seed,
                    token,
                    length: length + 1,
                    next: Some((index, before.position)),
                };
                queue.push(self.cost(&node), nodes.len());
                nodes.push(node);
            }
        }
        None
    }

    /// The length of the shortest path through a node. Among equals, the nearest to an entry wins.
    fn cost(&self, node: &Node) -> Cost {
        let depth = self.depths[node.state.index()];
        Cost {
            major: node.length + depth,
            minor: depth,
        }
    }

    /// The kernel slots that could hand the token to one of `slots`; `None` if the state itself
    /// has it follow one of them.
    fn pass_to_kernel(
        &self,
        state: StateId,
        mut slots: Bits,
        token: TokenId,
        work: &mut usize,
    ) -> Option<Bits> {
        let lookaheads = &self.graph.construction.lookaheads[state.index()];
        let mut pending: Vec<usize> = slots.to_vec();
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

    /// One side's derivation along `path`. `with_token` demands that the path's token comes next.
    fn derivation(
        &self,
        path: &Path,
        conflict: &EdgeConflict,
        side: usize,
        with_token: bool,
    ) -> Option<Derivation> {
        let (graph, shifts) = (self.graph, conflict.shifts(side));
        let Link { slot, edge, .. } = conflict.links[side];
        let last = Stop {
            moves: path.moves.len(),
            slot,
            needs_token: with_token && !shifts,
        };
        let hops = self.hops(path, conflict.state, last)?;
        let mut steps = mapped(&hops, |hop| match *hop {
            Hop::Over(edge) => Step::Over(edge),
            Hop::Into(edge) | Hop::IntoBeforeToken(edge) => Step::Into(edge),
        });
        if shifts {
            steps.push(Step::Dot);
        }
        if graph.symbol(edge).is_some() {
            steps.push(Step::Over(edge));
            graph.finish(graph.target(edge), &mut steps)?;
        } else {
            steps.push(Step::End(edge));
        }
        if !shifts {
            steps.push(Step::Dot);
        }
        for hop in hops.iter().rev() {
            match *hop {
                Hop::IntoBeforeToken(edge) => {
                    graph.finish_with(graph.target(edge), path.token, &mut steps)?
                }
                Hop::Into(edge) => graph.finish(graph.target(edge), &mut steps)?,
                Hop::Over(_) => {}
            }
        }
        Some(Derivation::new(graph, &steps))
    }

    /// The hops from the entry to a slot of the state at the `end` of a path. They leave the fewest
    /// symbols to finish and, after that, open the fewest arms.
    fn hops(&self, path: &Path, end: StateId, last: Stop) -> Option<Vec<Hop>> {
        let graph = self.graph;
        let mut paths = ShortestPaths::new(last);
        loop {
            let (here, cost) = paths.visit()?;
            let state = path.moves.get(here.moves).map_or(end, |next| next.state);
            if let Some(links) = self.core(state).predictors(here.slot) {
                for &Link { slot, edge, .. } in links {
                    let rest = graph.target(edge);
                    let ahead = graph.ahead[rest.index()];
                    if !here.needs_token || ahead == 0 {
                        paths.offer(Stop { slot, ..here }, Hop::Into(edge), cost.plus(ahead, 1));
                    }
                    if here.needs_token && graph.first(rest).contains(path.token.index()) {
                        let stop = Stop {
                            slot,
                            needs_token: false,
                            ..here
                        };
                        paths.offer(stop, Hop::IntoBeforeToken(edge), cost.plus(ahead.max(1), 1));
                    }
                }
            } else if let Some(moves) = here.moves.checked_sub(1) {
                let Predecessor { state, position } = path.moves[moves];
                for &Link {
                    slot,
                    edge,
                    target_slot,
                } in &self.core(state).moves[position].links
                {
                    if target_slot == here.slot {
                        paths.offer(
                            Stop {
                                moves,
                                slot,
                                ..here
                            },
                            Hop::Over(edge),
                            cost,
                        );
                    }
                }
            } else if !here.needs_token || path.token == TokenId::END {
                return Some(paths.moves_back());
            }
        }
    }
}

/// A node for each seed and each of a few of its tokens.
fn first_nodes(seeds: &[EdgeConflict], exact: bool) -> Vec<Node> {
    let mut nodes = Vec::new();
    for (seed, conflict) in seeds.iter().enumerate() {
        let need = |side: usize| {
            (exact && !conflict.shifts(side)).then_some(Bits::of(conflict.links[side].slot))
        };
        let mut tokens = conflict.tokens.to_vec();
        tokens.truncate(MAX_TOKENS);
        // The end of the input makes the least telling example, so it goes last.
        if tokens.first() == Some(&TokenId::END.index()) {
            tokens.remove(0);
            tokens.push(TokenId::END.index());
        }
        for token in tokens {
            nodes.push(Node {
                state: conflict.state,
                needs: [need(0), need(1)],
                seed,
                token: TokenId::new(token),
                length: 0,
                next: None,
            });
        }
    }
    nodes
}

/// The slots from which the links of a move lead to the slots that need the token.
fn sources(links: &[Link], targets: &Option<Bits>) -> Option<Bits> {
    let (targets, mut slots) = (targets.as_ref()?, Bits::new());
    for link in links {
        if targets.contains(link.target_slot) {
            slots.insert(link.slot);
        }
    }
    Some(slots)
}

/// The moves from a node to its seed.
fn moves_from(nodes: &[Node], mut index: usize) -> Vec<Predecessor> {
    let mut moves = Vec::new();
    while let Some((next, position)) = nodes[index].next {
        let state = nodes[index].state;
        moves.push(Predecessor { state, position });
        index = next;
    }
    moves
}
