//! The LR(0) automaton: the paper's closure and goto over set-valued items.
//!
//! A core keeps which edge of which item makes each move. Lookaheads flow along those links, and
//! the parser walks them backwards to learn which element a symbol belonged to.

use std::collections::{BTreeSet, HashMap};

use super::budget::{Budget, Exhausted};
use super::items::Items;
use crate::grammar::ids::{CoreId, EdgeId, ItemId, RuleId};
use crate::grammar::nfa::Nfa;
use crate::grammar::{Grammar, Symbol};

/// A state of the LR(0) automaton.
///
/// A *slot* is what has a lookahead of its own: first each kernel item, then each predicted rule.
#[derive(Clone, Debug, Default)]
pub struct Core {
    /// The items that were stepped into it, sorted.
    pub kernel: Vec<ItemId>,
    /// The rules whose arms the closure adds.
    pub predicted: Vec<RuleId>,
    /// The transitions, sorted by symbol.
    pub moves: Vec<Move>,
    /// The edges that end an arm here.
    pub accepts: Vec<Link>,
}

/// A transition.
#[derive(Clone, Debug)]
pub struct Move {
    /// What it reads.
    pub symbol: Symbol,
    /// Where it leads.
    pub target: CoreId,
    /// For a rule, the slot in which that rule is predicted.
    pub predicts: Option<usize>,
    /// The edges that read the symbol, sorted by their target slot.
    pub links: Vec<Link>,
}

/// An edge, as a core takes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    /// The slot of the edge's source.
    pub slot: usize,
    /// The edge.
    pub edge: EdgeId,
    /// The slot of the edge's target in the next core; 0 where the arm ends.
    pub target_slot: usize,
}

impl Core {
    /// How many slots it has.
    pub fn slots(&self) -> usize {
        self.kernel.len() + self.predicted.len()
    }

    /// The position of the move on `symbol`.
    pub fn move_on(&self, symbol: Symbol) -> Option<usize> {
        self.moves
            .binary_search_by_key(&symbol, |step| step.symbol)
            .ok()
    }

    /// Every link, of moves and of arms that end.
    pub fn links(&self) -> impl Iterator<Item = &Link> {
        self.moves
            .iter()
            .flat_map(|step| &step.links)
            .chain(&self.accepts)
    }
}

/// Edges to leave out, named by the cores of an earlier automaton over the same items.
pub(super) struct Pruning<'a> {
    pub(super) cores: &'a [Core],
    pub(super) closed: BTreeSet<(CoreId, EdgeId)>,
}

/// Builds the cores that the entries reach. The first ones are the entries' own.
pub(super) fn build(
    grammar: &Grammar,
    nfa: &Nfa,
    items: &mut Items,
    pruning: Option<&Pruning<'_>>,
    budget: &mut Budget,
) -> Result<Vec<Core>, Exhausted> {
    let mut builder = Builder {
        grammar,
        nfa,
        items,
        pruning,
        budget,
        cores: Vec::new(),
        guides: Vec::new(),
        known: HashMap::new(),
        by_symbol: vec![Vec::new(); grammar.tokens.len() + grammar.rules.len()],
    };
    for (entry, &goal) in nfa.goals.iter().enumerate() {
        let guide = pruning.map(|_| CoreId::new(entry));
        builder.intern(vec![Items::start(goal)], guide)?;
    }
    let mut done = 0;
    while done < builder.cores.len() {
        builder.complete(CoreId::new(done))?;
        done += 1;
    }
    Ok(builder.cores)
}

struct Builder<'a> {
    grammar: &'a Grammar,
    nfa: &'a Nfa,
    items: &'a mut Items,
    pruning: Option<&'a Pruning<'a>>,
    budget: &'a mut Budget,
    cores: Vec<Core>,
    /// For each core, where the pruning's automaton is after the same symbols.
    guides: Vec<Option<CoreId>>,
    known: HashMap<(Vec<ItemId>, Option<CoreId>), CoreId>,
    /// Scratch: the links of the core at hand, for each token and then each rule.
    by_symbol: Vec<Vec<Link>>,
}

impl Builder<'_> {
    fn intern(&mut self, kernel: Vec<ItemId>, guide: Option<CoreId>) -> Result<CoreId, Exhausted> {
        let key = (kernel, guide);
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        self.budget.admit(self.cores.len() + 1)?;
        let id = CoreId::new(self.cores.len());
        self.cores.push(Core {
            kernel: key.0.clone(),
            ..Core::default()
        });
        self.guides.push(guide);
        self.known.insert(key, id);
        Ok(id)
    }

    fn complete(&mut self, id: CoreId) -> Result<(), Exhausted> {
        let mut core = std::mem::take(&mut self.cores[id.index()]);
        let guide = self.guides[id.index()];
        let mut symbols = self.closure(&mut core, guide)?;
        symbols.sort_by_key(|&(bucket, ..)| bucket);
        for (bucket, symbol, predicts) in symbols {
            let mut links = std::mem::take(&mut self.by_symbol[bucket]);
            let target = self.goto(&mut links, symbol, guide)?;
            core.moves.push(Move {
                symbol,
                target,
                predicts,
                links,
            });
        }
        self.cores[id.index()] = core;
        Ok(())
    }

    /// Predicts rules, and sorts all edges into `by_symbol`. Returns each symbol that can come
    /// next, with its bucket and, for a rule, its slot.
    fn closure(
        &mut self,
        core: &mut Core,
        guide: Option<CoreId>,
    ) -> Result<Vec<(usize, Symbol, Option<usize>)>, Exhausted> {
        let mut symbols = Vec::new();
        let mut sources: Vec<(usize, ItemId)> = core.kernel.iter().copied().enumerate().collect();
        let mut done = 0;
        while let Some(&(slot, item)) = sources.get(done) {
            done += 1;
            let edges = self
                .items
                .expand(self.grammar, self.nfa, item, self.budget)?;
            self.budget.spend(edges.len())?;
            for edge in edges.map(EdgeId) {
                if let (Some(pruning), Some(guide)) = (self.pruning, guide)
                    && pruning.closed.contains(&(guide, edge))
                {
                    continue;
                }
                let link = Link {
                    slot,
                    edge,
                    target_slot: 0,
                };
                let (symbol, bucket) = match self.items.edge(edge).symbol {
                    Some(symbol @ Symbol::Token(token)) => (symbol, token.index()),
                    Some(symbol @ Symbol::Rule(rule)) => {
                        (symbol, self.grammar.tokens.len() + rule.index())
                    }
                    None => {
                        core.accepts.push(link);
                        continue;
                    }
                };
                let links = &mut self.by_symbol[bucket];
                links.push(link);
                if links.len() > 1 {
                    continue;
                }
                let mut predicts = None;
                if let Symbol::Rule(rule) = symbol {
                    let slot = *predicts.insert(core.slots());
                    core.predicted.push(rule);
                    let arms = &self.nfa.arms_of[rule.index()];
                    sources.extend(arms.iter().map(|&arm| (slot, Items::start(arm))));
                }
                symbols.push((bucket, symbol, predicts));
            }
        }
        Ok(symbols)
    }

    /// The core whose kernel is the step of each link.
    fn goto(
        &mut self,
        links: &mut [Link],
        symbol: Symbol,
        guide: Option<CoreId>,
    ) -> Result<CoreId, Exhausted> {
        if links.len() > 1 {
            links.sort_by_key(|link| self.items.edge(link.edge).target);
        }
        let mut kernel: Vec<ItemId> = Vec::with_capacity(links.len());
        for link in links {
            let target = self.items.edge(link.edge).target;
            if kernel.last() != Some(&target) {
                kernel.push(target);
            }
            link.target_slot = kernel.len() - 1;
        }
        let guide = self.pruning.zip(guide).and_then(|(pruning, guide)| {
            let core = &pruning.cores[guide.index()];
            Some(core.moves[core.move_on(symbol)?].target)
        });
        self.intern(kernel, guide)
    }
}
