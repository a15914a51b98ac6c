//! FIRST and FOLLOW over phrases, as section 7 of the paper extends them.

use super::items::Items;
use crate::collections::bits::Bits;
use crate::collections::graph::propagate;
use crate::collections::mapped;
use crate::grammar::Symbol;
use crate::grammar::ids::{ArmId, ItemId, PointId, RuleId, TokenId};
use crate::grammar::nfa::{Label, Nfa};

/// What can come after the dot of each item.
#[derive(Clone, Debug)]
pub struct First {
    /// The tokens that the rest of the arm can start with.
    pub tokens: Vec<Bits>,
    /// Whether the rest of the arm can match nothing.
    pub nullable: Vec<bool>,
}

/// One way on from a node of a graph of arms.
enum Exit {
    /// Reads a symbol and goes to this node.
    Read(Symbol, usize),
    /// Goes to this node without reading.
    Pass(usize),
    /// Ends the arm.
    End,
}

impl First {
    /// FIRST of each item. A phrase can be empty only if all that it still requires can.
    pub fn of_items(nfa: &Nfa, items: &Items) -> First {
        let exits = mapped(0..items.items.len(), |item| {
            mapped(items.edges_of(ItemId::new(item)), |edge| {
                let edge = items.edge(edge);
                match edge.symbol {
                    Some(symbol) => Exit::Read(symbol, edge.target.index()),
                    None => Exit::End,
                }
            })
        });
        solve(nfa, exits, &|arm| Items::start(arm).index())
    }

    /// The same with every phrase open, whatever it has seen: what the lexer must consider.
    pub fn ignoring_seen(nfa: &Nfa, items: &Items) -> First {
        // The points come a second time, for arms that are fresh.
        let node =
            |point: PointId, fresh: bool| point.index() + usize::from(fresh) * nfa.points.len();
        let phases: &[bool] = if nfa.phases.is_empty() {
            &[false]
        } else {
            &[false, true]
        };
        let mut exits: Vec<Vec<Exit>> = Vec::new();
        for &fresh in phases {
            for point in &nfa.points {
                let mut own = Vec::new();
                for &(label, to) in &point.arcs {
                    own.push(match label {
                        _ if nfa.phases.after(point.arm, label, fresh).is_none() => continue,
                        Label::Read(symbol, _) => Exit::Read(symbol, node(to, fresh)),
                        Label::Accept => Exit::End,
                        _ => Exit::Pass(node(to, fresh)),
                    });
                }
                exits.push(own);
            }
        }
        let start = |arm: ArmId| node(nfa.arms[arm.index()].start, nfa.phases.starts_fresh(arm));
        let of_points = solve(nfa, exits, &start);
        let mut first = First {
            tokens: Bits::several(items.items.len()),
            nullable: vec![false; items.items.len()],
        };
        for (index, item) in items.items.iter().enumerate() {
            if !item.dead {
                first.tokens[index].union_with(&of_points.tokens[node(item.point, item.fresh)]);
                first.nullable[index] = of_points.nullable[node(item.point, item.fresh)];
            }
        }
        first
    }

    /// The tokens that a rule can start with.
    pub fn of_rule(&self, nfa: &Nfa, rule: RuleId) -> Bits {
        let mut tokens = Bits::new();
        for &arm in &nfa.arms_of[rule.index()] {
            tokens.union_with(&self.tokens[Items::start(arm).index()]);
        }
        tokens
    }

    /// Whether a rule can match nothing.
    pub fn rule_is_nullable(&self, nfa: &Nfa, rule: RuleId) -> bool {
        let arms = &nfa.arms_of[rule.index()];
        arms.iter()
            .any(|&arm| self.nullable[Items::start(arm).index()])
    }

    /// FOLLOW of each rule.
    pub fn follow(&self, nfa: &Nfa, items: &Items) -> Vec<Bits> {
        let mut follow = Bits::several(nfa.arms_of.len());
        let mut feeds: Vec<Vec<usize>> = vec![Vec::new(); follow.len()];
        for goal in &nfa.goals {
            follow[nfa.arms[goal.index()].rule.index()].insert(TokenId::END.index());
        }
        for edge in &items.edges {
            if let Some(Symbol::Rule(rule)) = edge.symbol {
                follow[rule.index()].union_with(&self.tokens[edge.target.index()]);
                if self.nullable[edge.target.index()] {
                    let owner = nfa.arms[items.item(edge.source).arm.index()].rule;
                    feeds[owner.index()].push(rule.index());
                }
            }
        }
        propagate(&mut follow, &feeds);
        follow
    }
}

/// FIRST of each node of a graph. Rules get nodes of their own, after the given ones.
fn solve(nfa: &Nfa, mut exits: Vec<Vec<Exit>>, start_of: &dyn Fn(ArmId) -> usize) -> First {
    let nodes = exits.len();
    for arms in &nfa.arms_of {
        exits.push(mapped(arms, |&arm| Exit::Pass(start_of(arm))));
    }
    let mut nullable = nullable_nodes(&exits, nodes);
    let mut tokens = Bits::several(exits.len());
    let mut feeds: Vec<Vec<usize>> = vec![Vec::new(); exits.len()];
    for (node, exits) in exits.iter().enumerate() {
        for exit in exits {
            match *exit {
                Exit::Read(Symbol::Token(token), _) => _ = tokens[node].insert(token.index()),
                Exit::Read(Symbol::Rule(rule), after) => {
                    feeds[nodes + rule.index()].push(node);
                    if nullable[nodes + rule.index()] {
                        feeds[after].push(node);
                    }
                }
                Exit::Pass(after) => feeds[after].push(node),
                Exit::End => {}
            }
        }
    }
    propagate(&mut tokens, &feeds);
    tokens.truncate(nodes);
    nullable.truncate(nodes);
    First { tokens, nullable }
}

/// For each node, whether it can end without a token. The rules' nodes start at `first_rule`.
fn nullable_nodes(exits: &[Vec<Exit>], first_rule: usize) -> Vec<bool> {
    // Under each node: the nodes that it makes nullable, each with the other node needed for that.
    let mut waiting: Vec<Vec<(usize, usize)>> = vec![Vec::new(); exits.len()];
    let mut found: Vec<usize> = Vec::new();
    for (node, exits) in exits.iter().enumerate() {
        for exit in exits {
            match *exit {
                Exit::Read(Symbol::Rule(rule), after) => {
                    waiting[after].push((node, first_rule + rule.index()));
                    waiting[first_rule + rule.index()].push((node, after));
                }
                Exit::Pass(after) => waiting[after].push((node, after)),
                Exit::End => found.push(node),
                Exit::Read(Symbol::Token(_), _) => {}
            }
        }
    }
    let mut nullable = vec![false; exits.len()];
    while let Some(node) = found.pop() {
        if !std::mem::replace(&mut nullable[node], true) {
            for &(earlier, other) in &waiting[node] {
                if nullable[other] {
                    found.push(earlier);
                }
            }
        }
    }
    nullable
}
