//! Sorts conflicts by what the user has to mend.
//!
//! States and tokens multiply a mistake, so a cause is named by arms alone. A shift is charged to
//! the arm that was under way, not to each arm that it predicts.

use super::item_graph::ItemGraph;
use crate::collections::bits::Bits;
use crate::collections::graph::Graph;
use crate::collections::sort::sort_by_key;
use crate::collections::{Interner, Map, mapped};
use crate::grammar::ids::{ArmId, EdgeId, ItemId, PointId, RuleId, StateId, TokenId};
use crate::grammar::{Grammar, Symbol};
use crate::lr::actions::{Conflict, ConflictKind};
use crate::lr::cores::{Core, Link};
use crate::lr::items::Items;

/// The edge conflicts of one cause that the searches start from. States are numbered breadth
/// first, so the first ones have the shortest prefixes.
const MAX_SEEDS: usize = 48;

/// Two edges that a state cannot choose between.
pub(super) struct EdgeConflict {
    pub(super) state: StateId,
    /// For a shift, its one token.
    pub(super) tokens: Bits,
    pub(super) dilemma: Dilemma,
    /// A shift comes second.
    pub(super) links: [Link; 2],
}

/// What the parser cannot decide.
#[derive(Clone, Copy)]
pub(super) enum Dilemma {
    /// To end an arm or to shift, for the sake of this edge of an arm that is under way.
    Shift(EdgeId),
    /// Which arm to end.
    Reduce,
    /// By which of two edges an item was reached.
    Converge,
}

/// What edge conflicts of one cause have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Key {
    /// An arm that ends with this rule against one that starts with it, both making one.
    Operators(RuleId),
    /// Two readings of one arm.
    Within(ArmId),
    /// This arm ends, or an arm of that rule goes on.
    Ends(ArmId, RuleId),
    /// An arm goes on from this point, or an arm of that rule ends.
    GoesOn(PointId, RuleId),
    /// This arm ends, or another.
    EndsOrOther(ArmId),
    /// One of these two rules ends.
    EitherRule(RuleId, RuleId),
}

/// Conflicts that one change would mend.
#[derive(Default)]
pub(super) struct Cause {
    pub(super) keys: Vec<Key>,
    /// The first of its edge conflicts, from which examples are sought.
    pub(super) seeds: Vec<EdgeConflict>,
    arms: Bits,
    pub(super) tokens: Bits,
    /// The edges that end an arm, in its shift/reduce conflicts.
    pub(super) ending: Bits,
    /// The edges of the arms that go on, in those conflicts.
    pub(super) going_on: Bits,
}

impl Cause {
    /// Its arms, in the grammar's order.
    pub(super) fn arms(&self) -> Vec<ArmId> {
        mapped(self.arms.iter(), ArmId::new)
    }

    /// The rule whose operators are in conflict.
    pub(super) fn operand(&self) -> Option<RuleId> {
        match self.keys.first() {
            Some(&Key::Operators(rule)) => Some(rule),
            _ => None,
        }
    }

    fn absorb(&mut self, mut other: Cause) {
        self.keys.append(&mut other.keys);
        self.seeds.append(&mut other.seeds);
        sort_by_key(&mut self.seeds, |seed| seed.state);
        self.seeds.truncate(MAX_SEEDS);
        self.arms.union_with(&other.arms);
        self.tokens.union_with(&other.tokens);
        self.ending.union_with(&other.ending);
        self.going_on.union_with(&other.going_on);
    }
}

impl EdgeConflict {
    /// Whether a side shifts a token, where the other ends an arm.
    pub(super) fn shifts(&self, side: usize) -> bool {
        side == 1 && matches!(self.dilemma, Dilemma::Shift(_))
    }

    /// The two arms between which the choice is.
    pub(super) fn arms(&self, items: &Items) -> [ArmId; 2] {
        let second = match self.dilemma {
            Dilemma::Shift(origin) => origin,
            Dilemma::Reduce | Dilemma::Converge => self.links[1].edge,
        };
        [items.arm_of(self.links[0].edge), items.arm_of(second)]
    }
}

/// The causes of some conflicts, in the order of their arms.
pub(super) fn causes(
    grammar: &Grammar,
    graph: &ItemGraph<'_>,
    conflicts: &[Conflict],
) -> Vec<Cause> {
    let mut grouping = Grouping {
        grammar,
        graph,
        causes: Vec::new(),
        cause_of: Map::default(),
        aliases: aliases(grammar, graph),
        derivable: vec![None; grammar.rules.len()],
    };
    let point = |item: ItemId| graph.items.item(item).point.index();
    // A wide phrase has the same conflict for each set of elements; a few of those will do. So count
    // the conflicts by the points of their kernel, the points of their links, and their tokens.
    let mut kernels: Interner<Vec<usize>> = Interner::default();
    let mut times_met: Map<Vec<usize>, usize> = Map::default();
    let (mut state, mut kernel) = (None, 0);
    for conflict in conflicts {
        if state.replace(conflict.state) != Some(conflict.state) {
            let items = &graph.construction.core(conflict.state).kernel;
            kernel = kernels.intern(mapped(items, |&item| point(item)));
        }
        let links = conflict.kind.links();
        let mut key = vec![kernel, links.len()];
        for link in links {
            key.push(point(graph.source(link.edge)));
        }
        key.append(&mut conflict.tokens.to_vec());
        let times = times_met.get_or_insert(key, 0);
        *times += 1;
        if *times <= MAX_SEEDS {
            for pair in edge_conflicts(graph, conflict) {
                grouping.add(pair);
            }
        }
    }
    let mut causes = grouping.causes;
    causes.retain(|cause| !cause.seeds.is_empty());
    sort_by_key(&mut causes, |cause| cause.arms.to_vec());
    causes
}

/// A conflict as pairs of edges.
pub(super) fn edge_conflicts(graph: &ItemGraph<'_>, conflict: &Conflict) -> Vec<EdgeConflict> {
    let pair = |tokens: Bits, dilemma: Dilemma, links: [Link; 2]| EdgeConflict {
        state: conflict.state,
        tokens,
        dilemma,
        links,
    };
    let tokens = conflict.tokens.clone();
    let reduce = match conflict.kind {
        ConflictKind::ReduceReduce(one, other) => {
            return vec![pair(tokens, Dilemma::Reduce, [one, other])];
        }
        ConflictKind::Convergence(one, other) => {
            return vec![pair(tokens, Dilemma::Converge, [one, other])];
        }
        ConflictKind::ShiftReduce(reduce) => reduce,
    };
    let core = graph.construction.core(conflict.state);
    let mut edge_conflicts = Vec::new();
    for token in tokens.iter() {
        for &shift in core.links_on(Symbol::Token(TokenId::new(token))) {
            let dilemma = Dilemma::Shift(origin(graph, core, shift));
            edge_conflicts.push(pair(Bits::of(token), dilemma, [reduce, shift]));
        }
    }
    edge_conflicts
}

/// The edge of an arm under way on whose behalf `link` is in its core.
fn origin(graph: &ItemGraph<'_>, core: &Core, mut link: Link) -> EdgeId {
    while let Some(links) = core.predictors(link.slot) {
        // Slots are numbered outside in, so the link from the lowest slot is the outermost.
        let mut outer = link;
        for &other in links {
            if other.slot < outer.slot {
                outer = other;
            }
        }
        if outer == link || graph.nfa.is_goal(graph.items.arm_of(outer.edge)) {
            break;
        }
        link = outer;
    }
    link.edge
}

/// For each rule, the rules that make up a whole arm of it.
fn aliases(grammar: &Grammar, graph: &ItemGraph<'_>) -> Graph {
    let mut aliases = Graph::new(grammar.rules.len());
    for (id, arm) in grammar.arms() {
        for edge in graph.items.edges_of(Items::start(id)) {
            if let Some(Symbol::Rule(rule)) = graph.symbol(edge)
                && graph.can_end(graph.target(edge))
            {
                aliases.add_edge(arm.rule.index(), rule.index());
            }
        }
    }
    aliases
}

struct Grouping<'a> {
    grammar: &'a Grammar,
    graph: &'a ItemGraph<'a>,
    /// A cause that was merged into another is left empty.
    causes: Vec<Cause>,
    cause_of: Map<Key, usize>,
    aliases: Graph,
    /// What `aliases` reaches from each rule that was asked about.
    derivable: Vec<Option<Bits>>,
}

impl Grouping<'_> {
    /// Adds a conflict to the cause that has one of its keys. If two causes have, they become one.
    fn add(&mut self, pair: EdgeConflict) {
        let keys = self.keys(&pair);
        let fresh = self.causes.len();
        let cause_of = |key: &Key| *self.cause_of.get(key).unwrap_or(&fresh);
        let (one, another) = (cause_of(&keys[0]), cause_of(&keys[1]));
        let (index, other) = (one.min(another), one.max(another));
        if index == fresh {
            self.causes.push(Cause::default());
        }
        if other != index && other != fresh {
            let merged = std::mem::take(&mut self.causes[other]);
            for &key in &merged.keys {
                self.cause_of.insert(key, index);
            }
            self.causes[index].absorb(merged);
        }
        let cause = &mut self.causes[index];
        for key in keys {
            if self.cause_of.get(&key).is_none() {
                self.cause_of.insert(key, index);
                cause.keys.push(key);
            }
        }
        for arm in pair.arms(self.graph.items) {
            cause.arms.insert(arm.index());
        }
        cause.tokens.union_with(&pair.tokens);
        if let Dilemma::Shift(origin) = pair.dilemma {
            cause.ending.insert(pair.links[0].edge.index());
            cause.going_on.insert(origin.index());
        }
        if cause.seeds.len() < MAX_SEEDS {
            cause.seeds.push(pair);
        }
    }

    fn keys(&mut self, pair: &EdgeConflict) -> [Key; 2] {
        let items = self.graph.items;
        let [one, other] = pair.arms(items);
        let arms = &self.graph.nfa.arms;
        let (first, second) = (arms[one.index()].rule, arms[other.index()].rule);
        match pair.dilemma {
            Dilemma::Shift(origin) => match self.operand(pair.links[0].edge, origin) {
                Some(rule) => [Key::Operators(rule); 2],
                None => {
                    let point = items.item(self.graph.source(origin)).point;
                    // A list at the end of an arm is a part of that arm's rule.
                    let is_list = self
                        .grammar
                        .rules
                        .get(second.index())
                        .is_some_and(|rule| rule.list);
                    let second = if is_list { first } else { second };
                    [Key::Ends(one, second), Key::GoesOn(point, first)]
                }
            },
            _ if one == other => [Key::Within(one); 2],
            _ if first == second => [Key::EndsOrOther(one), Key::EndsOrOther(other)],
            _ => [
                Key::EndsOrOther(one),
                Key::EitherRule(first.min(second), first.max(second)),
            ],
        }
    }

    /// The rule that both arms want as an operand, if the conflict is between operators.
    fn operand(&mut self, end: EdgeId, origin: EdgeId) -> Option<RuleId> {
        let graph = self.graph;
        let (ending, going_on) = (graph.source(end), graph.source(origin));
        // The arm that goes on must have read just the operand, and the one that ends more than that.
        let mut before = graph.incoming[going_on.index()].iter();
        let &first = before.find(|&&edge| graph.items.is_start(graph.source(edge)))?;
        let Some(Symbol::Rule(operand)) = graph.symbol(first) else {
            return None;
        };
        if graph.behind[ending.index()] < 2 || self.grammar.rules[operand.index()].list {
            return None;
        }
        let reach = || self.aliases.reach(&Bits::of(operand.index()));
        let derivable = self.derivable[operand.index()].get_or_insert_with(reach);
        let makes_one = |item| derivable.contains(graph.rule_of(item).index());
        (makes_one(ending) && makes_one(going_on)).then_some(operand)
    }
}
