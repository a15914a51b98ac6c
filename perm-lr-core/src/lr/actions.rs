//! What each state does on each token: conflicts, and what precedence settles.

use std::cmp::Ordering;

use super::cores::{Core, Link};
use super::items::Items;
use crate::collections::bits::Bits;
use crate::grammar::ids::{EdgeId, StateId, TokenId};
use crate::grammar::{Associativity, Grammar, Precedence};

/// Something that a state does on a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Action {
    /// Takes the token and goes to this state.
    Shift(StateId),
    /// Ends an arm by this edge. For a goal arm, that ends the parse.
    Reduce(EdgeId),
}

/// The actions of one state, once precedence has had its say.
#[derive(Clone, Debug, Default)]
pub struct Row {
    /// The tokens that it shifts.
    pub shifts: Bits,
    /// Each edge that ends an arm, with the tokens on which it does.
    pub reduces: Vec<(EdgeId, Bits)>,
}

impl Row {
    /// The tokens on which it makes the reduction at this position among its core's `accepts`.
    pub fn reduces_on(&self, position: usize) -> &Bits {
        &self.reduces[position].1
    }
}

/// Two things that a state cannot choose between.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    /// The state.
    pub state: StateId,
    /// The lookaheads that allow both. In a convergence they are those at the *end* of the arm.
    pub tokens: Bits,
    /// The two things.
    pub kind: ConflictKind,
}

/// The two sides of a conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConflictKind {
    /// To end an arm by this link, or to shift.
    ShiftReduce(Link),
    /// To end an arm by one link or by the other.
    ReduceReduce(Link, Link),
    /// Two links read one symbol into one item, so that the arm, when it ends, was read in two
    /// ways. In the expansion this is a reduce/reduce conflict.
    Convergence(Link, Link),
}

/// A shift/reduce conflict that precedence has settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settlement {
    /// The state.
    pub state: StateId,
    /// The lookahead.
    pub token: TokenId,
    /// The reduction.
    pub reduce: Link,
    /// Which side won.
    pub winner: Winner,
}

/// How precedence settles a conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Winner {
    /// The token binds tighter.
    Shift,
    /// The arm binds tighter.
    Reduce,
    /// `nonassoc`: the token is an error.
    Neither,
}

impl ConflictKind {
    /// The links that it names.
    pub fn links(self) -> Vec<Link> {
        match self {
            ConflictKind::ShiftReduce(reduce) => vec![reduce],
            ConflictKind::ReduceReduce(one, other) | ConflictKind::Convergence(one, other) => {
                vec![one, other]
            }
        }
    }
}

/// The rows of an automaton, with all that was in doubt.
#[derive(Clone, Debug, Default)]
pub struct Decisions {
    /// A row for each state. Where there are conflicts, it holds both sides.
    pub rows: Vec<Row>,
    /// What nothing settles.
    pub conflicts: Vec<Conflict>,
    /// What precedence settles.
    pub settlements: Vec<Settlement>,
}

impl Decisions {
    /// Adds the next state, given its core and the lookaheads of its slots.
    pub(super) fn add(&mut self, grammar: &Grammar, items: &Items, core: &Core, ahead: &[Bits]) {
        let state = StateId::new(self.rows.len());
        for step in &core.moves {
            if step.links.len() > 1 {
                for meeting in Link::by_target(&step.links) {
                    self.add_overlaps(state, meeting, ahead, ConflictKind::Convergence);
                }
            }
        }

        // An optional marker is never reduced, and a tag picks among the markers of one union.
        let marker = |link: Link| grammar.marker(items.arm_of(link.edge));
        let is_unused = |link: Link| marker(link).is_some_and(|marker| !marker.forced);
        let (known, mut accepts) = (self.conflicts.len(), core.accepts.clone());
        accepts.retain(|&link| !is_unused(link));
        self.add_overlaps(state, &accepts, ahead, ConflictKind::ReduceReduce);
        for conflict in self.conflicts.split_off(known) {
            let links = conflict.kind.links();
            match (marker(links[0]), marker(links[1])) {
                (Some(one), Some(other)) if one.unions.intersects(&other.unions) => {}
                _ => self.conflicts.push(conflict),
            }
        }

        let shifts = core.tokens();
        let mut row = Row {
            shifts: shifts.clone(),
            reduces: Vec::new(),
        };
        for &reduce in &core.accepts {
            let of_arm = items.item(items.edge(reduce.edge).source).precedence;
            let mut tokens = match is_unused(reduce) {
                true => Bits::new(),
                false => ahead[reduce.slot].clone(),
            };
            let mut unsettled = Bits::new();
            for token in shifts.intersection(&tokens).iter() {
                let (Some(of_arm), Some(of_token)) = (of_arm, grammar.tokens[token].precedence)
                else {
                    unsettled.insert(token);
                    continue;
                };
                let winner = settle(of_arm, of_token);
                if winner != Winner::Shift {
                    row.shifts.remove(token);
                }
                if winner != Winner::Reduce {
                    tokens.remove(token);
                }
                self.settlements.push(Settlement {
                    state,
                    token: TokenId::new(token),
                    reduce,
                    winner,
                });
            }
            if !unsettled.is_empty() {
                self.conflicts.push(Conflict {
                    state,
                    tokens: unsettled,
                    kind: ConflictKind::ShiftReduce(reduce),
                });
            }
            row.reduces.push((reduce.edge, tokens));
        }
        self.rows.push(row);
    }

    /// Adds the conflicts among links that exclude one another. Each shared lookahead pairs a link
    /// only with the first that has it, so the conflicts stay linear in number.
    fn add_overlaps(
        &mut self,
        state: StateId,
        links: &[Link],
        ahead: &[Bits],
        kind: fn(Link, Link) -> ConflictKind,
    ) {
        if links.len() < 2 {
            return;
        }
        let mut taken = Bits::new();
        for (position, &link) in links.iter().enumerate() {
            let mut shared = ahead[link.slot].intersection(&taken);
            for &earlier in &links[..position] {
                if shared.is_empty() {
                    break;
                }
                let tokens = shared.intersection(&ahead[earlier.slot]);
                if !tokens.is_empty() {
                    shared = shared.difference(&tokens);
                    self.conflicts.push(Conflict {
                        state,
                        tokens,
                        kind: kind(earlier, link),
                    });
                }
            }
            taken.union_with(&ahead[link.slot]);
        }
    }
}

fn settle(arm: Precedence, token: Precedence) -> Winner {
    match (arm.level.cmp(&token.level), token.associativity) {
        (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => Winner::Shift,
        (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => Winner::Reduce,
        (Ordering::Equal, Associativity::None) => Winner::Neither,
    }
}
