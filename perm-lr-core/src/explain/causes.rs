//! Sorts conflicts by what the user has to mend.
//!
//! States and tokens multiply a mistake, so a cause is named by arms alone. A shift is charged to
//! the arm that was under way, not to each arm that it predicts.

use std::collections::{BTreeMap, BTreeSet};

use super::walks::Walks;
use crate::collections::bits::Bits;
use crate::collections::graph::Graph;
use crate::grammar::ids::{ArmId, EdgeId, PointId, RuleId, StateId, TokenId};
use crate::grammar::{Grammar, Symbol};
use crate::lr::actions::{Conflict, ConflictKind};
use crate::lr::cores::{Core, Link};
use crate::lr::items::Items;

/// The doubts of one cause that the searches start from. States are numbered breadth first, so
/// the first doubts have the shortest prefixes.
const MAX_SEEDS: usize = 48;

/// Two edges that a state cannot choose between.
#[derive(Clone, Debug)]
pub(super) struct Doubt {
    pub(super) state: StateId,
    /// For a shift, its one token.
    pub(super) tokens: Bits,
    pub(super) choice: Choice,
    /// A shift comes second.
    pub(super) links: [Link; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Choice {
    /// To end an arm or to shift, for the sake of this edge of an arm that is under way.
    Shift(EdgeId),
    /// Which arm to end.
    Reduce,
    /// By which of two edges an item was reached.
    Converge,
}

/// What doubts of one cause have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
    Rivals(ArmId),
    /// One of these two rules ends.
    Twins(RuleId, RuleId),
}

/// Conflicts that one change would mend.
#[derive(Clone, Debug, Default)]
pub(super) struct Cause {
    pub(super) keys: BTreeSet<Key>,
    pub(super) seeds: Vec<Doubt>,
    pub(super) arms: BTreeSet<ArmId>,
    pub(super) tokens: Bits,
    /// Of its shift/reduce conflicts, the edges that end an arm and those that go on.
    pub(super) ending: BTreeSet<EdgeId>,
    pub(super) going_on: BTreeSet<EdgeId>,
}

impl Cause {
    /// The rule whose operators are in doubt.
    pub(super) fn operand(&self) -> Option<RuleId> {
        match self.keys.first() {
            Some(&Key::Operators(rule)) => Some(rule),
            _ => None,
        }
    }

    fn absorb(&mut self, other: Cause) {
        self.keys.extend(other.keys);
        self.seeds.extend(other.seeds);
        self.seeds.sort_by_key(|seed| seed.state);
        self.seeds.truncate(MAX_SEEDS);
        self.arms.extend(other.arms);
        self.tokens.union_with(&other.tokens);
        self.ending.extend(other.ending);
        self.going_on.extend(other.going_on);
    }
}

impl Doubt {
    /// The two arms between which the choice is.
    pub(super) fn arms(&self, items: &Items) -> [ArmId; 2] {
        let second = match self.choice {
            Choice::Shift(origin) => origin,
            Choice::Reduce | Choice::Converge => self.links[1].edge,
        };
        [items.arm_of(self.links[0].edge), items.arm_of(second)]
    }
}

/// The causes of some conflicts, in the order of their arms.
pub(super) fn causes(grammar: &Grammar, walks: &Walks<'_>, conflicts: &[Conflict]) -> Vec<Cause> {
    let mut sorter = Sorter {
        grammar,
        walks,
        causes: Vec::new(),
        cause_of: BTreeMap::new(),
        aliases: aliases(grammar, walks),
        stand_ins: BTreeMap::new(),
    };
    // A wide phrase has the same conflict for each set of elements; a few of those will do.
    let mut met: BTreeMap<(Vec<PointId>, &Bits), usize> = BTreeMap::new();
    for conflict in conflicts {
        let kernel = &walks.construction.core(conflict.state).kernel;
        let sources = conflict
            .kind
            .links()
            .into_iter()
            .map(|link| walks.source(link.edge));
        let points = sources
            .chain(kernel.iter().copied())
            .map(|item| walks.items.item(item).point);
        let times = met.entry((points.collect(), &conflict.tokens)).or_default();
        *times += 1;
        if *times <= MAX_SEEDS {
            doubts(walks, conflict)
                .into_iter()
                .for_each(|doubt| sorter.add(doubt));
        }
    }
    let mut causes = sorter.causes;
    causes.retain(|cause| !cause.seeds.is_empty());
    causes.sort_by(|one, other| one.arms.iter().cmp(&other.arms));
    causes
}

/// A conflict as pairs of edges.
pub(super) fn doubts(walks: &Walks<'_>, conflict: &Conflict) -> Vec<Doubt> {
    let doubt = |tokens: Bits, choice: Choice, links: [Link; 2]| Doubt {
        state: conflict.state,
        tokens,
        choice,
        links,
    };
    let tokens = conflict.tokens.clone();
    let reduce = match conflict.kind {
        ConflictKind::ReduceReduce(one, other) => {
            return vec![doubt(tokens, Choice::Reduce, [one, other])];
        }
        ConflictKind::Convergence(one, other) => {
            return vec![doubt(tokens, Choice::Converge, [one, other])];
        }
        ConflictKind::ShiftReduce(reduce) => reduce,
    };
    let core = walks.construction.core(conflict.state);
    let mut doubts = Vec::new();
    for token in tokens.iter() {
        let step = core.move_on(Symbol::Token(TokenId::new(token)));
        for &shift in step.iter().flat_map(|&step| &core.moves[step].links) {
            let choice = Choice::Shift(origin(walks, core, shift));
            doubts.push(doubt(Bits::from_iter([token]), choice, [reduce, shift]));
        }
    }
    doubts
}

/// The edge of an arm under way on whose behalf `link` is in its core.
fn origin(walks: &Walks<'_>, core: &Core, mut link: Link) -> EdgeId {
    while let Some(predicted) = link.slot.checked_sub(core.kernel.len()) {
        let step = core.move_on(Symbol::Rule(core.predicted[predicted]));
        let links = step.iter().flat_map(|&step| &core.moves[step].links);
        match links.min_by_key(|link| link.slot) {
            Some(&outer)
                if outer.slot < link.slot && !walks.nfa.is_goal(walks.items.arm_of(outer.edge)) =>
            {
                link = outer
            }
            _ => break,
        }
    }
    link.edge
}

/// For each rule, the rules that make up a whole arm of it.
fn aliases(grammar: &Grammar, walks: &Walks<'_>) -> Graph {
    let mut aliases = Graph::new(grammar.rules.len());
    for (id, arm) in grammar.arms() {
        for edge in walks.items.edges_of(Items::start(id)) {
            if let Some(Symbol::Rule(rule)) = walks.symbol(edge)
                && walks.can_end(walks.target(edge))
            {
                aliases.connect(arm.rule.index(), [rule.index()]);
            }
        }
    }
    aliases
}

struct Sorter<'a> {
    grammar: &'a Grammar,
    walks: &'a Walks<'a>,
    /// One that was merged into another is left empty.
    causes: Vec<Cause>,
    cause_of: BTreeMap<Key, usize>,
    aliases: Graph,
    /// What `aliases` reaches from each rule that was asked about.
    stand_ins: BTreeMap<RuleId, Bits>,
}

impl Sorter<'_> {
    fn add(&mut self, doubt: Doubt) {
        let keys = self.keys(&doubt);
        let known = keys.map(|key| self.cause_of.get(&key).copied());
        let index = known
            .into_iter()
            .flatten()
            .min()
            .unwrap_or(self.causes.len());
        if index == self.causes.len() {
            self.causes.push(Cause::default());
        }
        for other in known.into_iter().flatten().filter(|&other| other != index) {
            let merged = std::mem::take(&mut self.causes[other]);
            self.cause_of
                .extend(merged.keys.iter().map(|&key| (key, index)));
            self.causes[index].absorb(merged);
        }
        let cause = &mut self.causes[index];
        if known.contains(&None) {
            self.cause_of.extend(keys.map(|key| (key, index)));
            cause.keys.extend(keys);
        }
        cause.arms.extend(doubt.arms(self.walks.items));
        cause.tokens.union_with(&doubt.tokens);
        if let Choice::Shift(origin) = doubt.choice {
            cause.ending.insert(doubt.links[0].edge);
            cause.going_on.insert(origin);
        }
        if cause.seeds.len() < MAX_SEEDS {
            cause.seeds.push(doubt);
        }
    }

    fn keys(&mut self, doubt: &Doubt) -> [Key; 2] {
        let items = self.walks.items;
        let [one, other] = doubt.arms(items);
        let [first, second] = [one, other].map(|arm| self.walks.nfa.arms[arm.index()].rule);
        match doubt.choice {
            Choice::Shift(origin) => match self.operand(doubt.links[0].edge, origin) {
                Some(rule) => [Key::Operators(rule); 2],
                None => {
                    let point = items.item(self.walks.source(origin)).point;
                    // A list at the end of an arm is a part of that arm's rule.
                    let is_list = self
                        .grammar
                        .rules
                        .get(second.index())
                        .is_some_and(|it| it.list);
                    let second = if is_list { first } else { second };
                    [Key::Ends(one, second), Key::GoesOn(point, first)]
                }
            },
            _ if one == other => [Key::Within(one); 2],
            _ if first == second => [Key::Rivals(one), Key::Rivals(other)],
            _ => [
                Key::Rivals(one),
                Key::Twins(first.min(second), first.max(second)),
            ],
        }
    }

    /// The rule that both arms want as an operand, if the doubt is between operators.
    fn operand(&mut self, end: EdgeId, origin: EdgeId) -> Option<RuleId> {
        let walks = self.walks;
        let (ending, going_on) = (walks.source(end), walks.source(origin));
        let mut before = walks.incoming[going_on.index()].iter();
        let &first = before.find(|&&edge| walks.items.is_start(walks.source(edge)))?;
        let Some(Symbol::Rule(operand)) = walks.symbol(first) else {
            return None;
        };
        if walks.behind[ending.index()] < 2 || self.grammar.rules[operand.index()].list {
            return None;
        }
        let reach = || self.aliases.reach([operand.index()]);
        let stand_ins = self.stand_ins.entry(operand).or_insert_with(reach);
        let makes_one = |item| stand_ins.contains(walks.rule_of(item).index());
        (makes_one(ending) && makes_one(going_on)).then_some(operand)
    }
}
