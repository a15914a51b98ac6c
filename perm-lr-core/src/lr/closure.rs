//! Builds the LR(0) automaton: the paper's closure and goto over set-valued items.

use super::budget::{Budget, Exhausted};
use super::cores::{Core, Link, Move};
use super::dead_arms::DeadArms;
use super::items::Items;
use crate::collections::bits::Bits;
use crate::collections::sort::sort_by_key;
use crate::collections::{Map, mapped};
use crate::grammar::ids::{CoreId, EdgeId, ItemId, RuleId, TokenId};
use crate::grammar::nfa::Nfa;
use crate::grammar::{Grammar, Symbol};
use crate::limits::{PARTIAL_STATES, PARTIAL_STEPS};

/// The steps for one core of a partial automaton, so that a crowded one leaves some for the others.
const PARTIAL_CORE_STEPS: usize = PARTIAL_STEPS / 10;

/// Edges to leave out, named by the cores of an earlier automaton over the same items.
pub(super) struct Pruning<'a> {
    pub(super) cores: &'a [Core],
    /// The edges closed in each of those cores.
    pub(super) closed: Vec<Bits>,
}

/// What the automaton holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    /// All that the entries reach.
    Whole,
    /// The same with arms kept after options that they lack; see [`DeadArms`].
    WithDeadArms,
    /// The cores nearest the entries, each with some of its links or all. Each item and lookahead
    /// is one of the whole, and so is each conflict. It cannot parse.
    Partial,
}

/// Builds the cores that the entries reach (definition 8). The first ones are the entries' own.
pub(super) fn build(
    grammar: &Grammar,
    nfa: &Nfa,
    items: &mut Items,
    pruning: Option<&Pruning<'_>>,
    extent: Extent,
    budget: &mut Budget,
) -> Result<Vec<Core>, Exhausted> {
    let keeps_arms = extent == Extent::WithDeadArms;
    let mut builder = Builder {
        dead_arms: keeps_arms.then(|| DeadArms::new(nfa, &items.stepping)),
        grammar,
        nfa,
        items,
        pruning,
        extent,
        budget,
        cores: Vec::new(),
        guides: Vec::new(),
        others: Map::default(),
        first_with: Vec::new(),
        by_symbol: vec![Vec::new(); grammar.tokens.len() + grammar.rules.len()],
        predicted_in: vec![0; grammar.rules.len()],
        past_convergence: Bits::new(),
    };
    for (entry, &goal) in nfa.goals.iter().enumerate() {
        let guide = pruning.map(|_| CoreId::new(entry));
        builder.intern(vec![Items::start(goal)], guide)?;
    }
    let mut done = 0;
    while done < builder.cores.len() && !builder.has_enough() {
        // What lies past an ambiguity mostly repeats it, and would crowd out the rest.
        if extent != Extent::Partial || !builder.past_convergence.contains(done) {
            builder.complete(CoreId::new(done))?;
        }
        done += 1;
    }
    Ok(builder.cores)
}

struct Builder<'a> {
    grammar: &'a Grammar,
    nfa: &'a Nfa,
    items: &'a mut Items,
    pruning: Option<&'a Pruning<'a>>,
    extent: Extent,
    dead_arms: Option<DeadArms<'a>>,
    budget: &'a mut Budget,
    cores: Vec<Core>,
    /// For each core, where the pruning's automaton is after the same symbols.
    guides: Vec<Option<CoreId>>,
    /// For each item, the first core whose kernel starts with it. That is mostly the only one, and
    /// hashing is slow unoptimised.
    first_with: Vec<Option<CoreId>>,
    /// The other cores, by their kernel and their guide.
    others: Map<(Vec<ItemId>, Option<CoreId>), CoreId>,
    /// Scratch: the links of the core at hand, for each token and then each rule.
    by_symbol: Vec<Vec<Link>>,
    /// Scratch: the slot of each rule that the core at hand predicts.
    predicted_in: Vec<usize>,
    /// The cores first reached by a move in which two links meet in one item.
    past_convergence: Bits,
}

impl Builder<'_> {
    fn has_enough(&self) -> bool {
        self.extent == Extent::Partial
            && (self.budget.spent() > PARTIAL_STEPS || self.cores.len() > PARTIAL_STATES)
    }

    fn intern(&mut self, kernel: Vec<ItemId>, guide: Option<CoreId>) -> Result<CoreId, Exhausted> {
        if self.first_with.len() <= kernel[0].index() {
            self.first_with.resize(self.items.items.len(), None);
        }
        let fresh = CoreId::new(self.cores.len());
        let mut id = *self.first_with[kernel[0].index()].get_or_insert(fresh);
        if id != fresh
            && (self.cores[id.index()].kernel != kernel || self.guides[id.index()] != guide)
        {
            id = *self.others.get_or_insert((kernel.clone(), guide), fresh);
        }
        if id == fresh {
            self.budget.admit(self.cores.len() + 1)?;
            self.cores.push(Core {
                kernel,
                ..Core::default()
            });
            self.guides.push(guide);
        }
        Ok(id)
    }

    /// Gives a core its closure and its moves.
    fn complete(&mut self, id: CoreId) -> Result<(), Exhausted> {
        let guide = self.guides[id.index()];
        let symbols = self.closure(id, guide)?;
        self.join(&symbols);
        let mut waiting = Vec::new();
        if let Some(dead_arms) = &self.dead_arms {
            let mut links = Vec::new();
            for index in symbols.iter() {
                links.extend_from_slice(&self.by_symbol[index]);
            }
            waiting = dead_arms.waiting(self.items, &self.cores[id.index()].kernel, &links);
        }
        let mut moves = Vec::new();
        for index in symbols.iter() {
            let (symbol, predicts) = match index.checked_sub(self.grammar.tokens.len()) {
                Some(rule) => (
                    Symbol::Rule(RuleId::new(rule)),
                    Some(self.predicted_in[rule]),
                ),
                None => (Symbol::Token(TokenId::new(index)), None),
            };
            let mut links = std::mem::take(&mut self.by_symbol[index]);
            if let Some(dead_arms) = &self.dead_arms {
                self.budget.spend(waiting.len())?;
                dead_arms.keep(self.items, &waiting, symbol, &mut links);
            }
            let target = self.goto(&mut links, symbol, guide)?;
            moves.push(Move {
                symbol,
                target,
                predicts,
                links,
            });
        }
        self.cores[id.index()].moves = moves;
        Ok(())
    }

    /// Adds to the links on each joined token those on its wider variants, but for the links that
    /// read the same part of the same item as one that it has already.
    fn join(&mut self, symbols: &Bits) {
        let part = |link: &Link| {
            let edge = self.items.edge(link.edge);
            (edge.source, edge.node())
        };
        for token in symbols.intersection(&self.grammar.gaps.joined).iter() {
            for wider in self.grammar.wider_variants(token).iter() {
                let known = mapped(&self.by_symbol[token], part);
                for link in self.by_symbol[wider].clone() {
                    if !known.contains(&part(&link)) {
                        self.by_symbol[token].push(link);
                    }
                }
            }
        }
    }

    /// The paper's `PERM_CLOSURE` (section 4): predicts each rule in the `next` of an item, until
    /// none is new. It sorts the edges into `by_symbol`, and returns the indices that it filled.
    fn closure(&mut self, id: CoreId, guide: Option<CoreId>) -> Result<Bits, Exhausted> {
        let closed = match (self.pruning, guide) {
            (Some(pruning), Some(guide)) => &pruning.closed[guide.index()],
            _ => &Bits::new(),
        };
        let mut symbols = Bits::new();
        // The items whose edges the core takes, each with its slot.
        let kernel = &self.cores[id.index()].kernel;
        let mut sources: Vec<(usize, ItemId)> =
            mapped(0..kernel.len(), |slot| (slot, kernel[slot]));
        let mut done = 0;
        let most_work = match self.extent {
            Extent::Whole | Extent::WithDeadArms => usize::MAX,
            Extent::Partial => self.budget.spent() + PARTIAL_CORE_STEPS,
        };
        while done < sources.len() && self.budget.spent() < most_work {
            let (slot, item) = sources[done];
            done += 1;
            let edges = self.items.next(self.grammar, self.nfa, item, self.budget)?;
            self.budget.spend(edges.len())?;
            let core = &mut self.cores[id.index()];
            for edge in edges.map(EdgeId) {
                if closed.contains(edge.index()) {
                    continue;
                }
                let link = Link {
                    slot,
                    edge,
                    target_slot: 0,
                };
                let index = match self.items.edge(edge).symbol {
                    Some(Symbol::Token(token)) => token.index(),
                    Some(Symbol::Rule(rule)) => {
                        let index = self.grammar.tokens.len() + rule.index();
                        if !symbols.contains(index) {
                            let slot = core.slots();
                            self.predicted_in[rule.index()] = slot;
                            core.predicted.push(rule);
                            for &arm in &self.nfa.arms_of[rule.index()] {
                                sources.push((slot, Items::start(arm)));
                            }
                        }
                        index
                    }
                    None => {
                        core.accepts.push(link);
                        continue;
                    }
                };
                symbols.insert(index);
                self.by_symbol[index].push(link);
            }
        }
        Ok(symbols)
    }

    /// The paper's `PERM_GOTO` (section 4): the core whose kernel is the `step` of each link.
    fn goto(
        &mut self,
        links: &mut [Link],
        symbol: Symbol,
        guide: Option<CoreId>,
    ) -> Result<CoreId, Exhausted> {
        let stepped = |link: &Link| self.items.edge(link.edge).target;
        if links.len() > 1 {
            sort_by_key(links, stepped);
        }
        let mut kernel: Vec<ItemId> = Vec::with_capacity(links.len());
        for link in &mut *links {
            let target = stepped(link);
            if kernel.last() != Some(&target) {
                kernel.push(target);
            }
            link.target_slot = kernel.len() - 1;
        }
        let guide = match (self.pruning, guide) {
            (Some(pruning), Some(guide)) => {
                let core = &pruning.cores[guide.index()];
                core.move_on(symbol)
                    .map(|position| core.moves[position].target)
            }
            _ => None,
        };
        let (converges, fresh) = (kernel.len() < links.len(), self.cores.len());
        let target = self.intern(kernel, guide)?;
        if converges && target.index() == fresh {
            self.past_convergence.insert(fresh);
        }
        Ok(target)
    }
}
