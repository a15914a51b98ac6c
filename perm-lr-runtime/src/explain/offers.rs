//! The tokens that could come next if phrases could end early, or repeat an element.
//!
//! The tables list how each item goes on. Where that is by ending its arm, a trial ends the arm as
//! it is, and the items of the state after that go on in turn.

use alloc::vec::Vec;

use crate::format::lexer::Mode;
use crate::format::phrases::{Omissions, Step};
use crate::format::{Column, TokenSet};
use crate::machine::{Fault, Machine, View};
use crate::source::{Source, Token};

/// Some tokens, and what would be wrong if one of them came.
pub(super) struct Offer {
    pub(super) tokens: TokenSet,
    pub(super) omitted: Omissions,
    pub(super) fault: Option<Fault>,
    /// The label that stands for the tokens.
    label: Option<usize>,
    /// The stack entry where the innermost arm began that lacks an element.
    pub(super) lacking: Option<usize>,
}

impl Offer {
    /// Its label, if nothing would be wrong with its tokens.
    pub(super) fn sound_label(&self) -> Option<usize> {
        (self.label).filter(|_| self.fault.is_none() && self.omitted.fewest.is_empty())
    }
}

/// A rule that could end here.
struct Ending {
    origin: usize,
    rule: Column,
    omitted: Omissions,
    /// Whether the items after it have been visited since `omitted` last changed.
    is_visited: bool,
}

/// A source that lets the machine make only the moves that need no token.
struct NoTokens;

impl Source for NoTokens {
    fn next(&mut self, _: Mode, _: usize, _: usize) -> Option<Token> {
        None
    }
}

/// All offers before a token that starts at `start`. A grammar without phrases or labelled rules
/// makes none.
pub(super) fn all(machine: &mut Machine<'_>, start: usize) -> Vec<Offer> {
    let mut found = Found::default();
    if machine.tables.element_names.len() + machine.tables.rule_labels.len() > 0 {
        found.visit(machine.view(start), &Omissions::default());
    }
    while let Some(ending) = (found.endings.iter_mut())
        .filter(|ending| !ending.is_visited)
        .max_by_key(|ending| ending.origin)
    {
        ending.is_visited = true;
        let (origin, rule, omitted) = (ending.origin, ending.rule, ending.omitted.clone());
        // No arm leads to one that began later.
        found.endings.retain(|other| other.origin <= origin);
        machine.trial(|machine| {
            machine.end_arm(origin, rule);
            machine.feed(&mut NoTokens, None);
            found.visit(machine.view(start), &omitted);
        });
    }
    found.offers
}

#[derive(Default)]
struct Found {
    offers: Vec<Offer>,
    endings: Vec<Ending>,
    lacking: Option<usize>,
}

impl Found {
    /// Takes in each way on from the state of `view`. The arms that have ended have omitted `so_far`.
    fn visit(&mut self, mut view: View<'_>, so_far: &Omissions) {
        let pool = view.tables.pool();
        let items = pool.list(view.tables.kernel(view.state).items);
        for index in view.readings() {
            let reading = view.reading(index);
            let (None, Some(item)) = (reading.fault, items.clone().nth(reading.item)) else {
                continue;
            };
            for next in pool.list(item.continuations) {
                let mut omitted = so_far.clone();
                let Some(after) = view.suppose(reading, next.steps, &mut omitted) else {
                    continue;
                };
                let mut fault = after.fault;
                if !omitted.fewest.is_empty() {
                    self.lacking.get_or_insert(reading.origin);
                }
                if !pool.list(next.fewest).is_empty() {
                    // To repeat an element and also lack a part of it is too far-fetched to report.
                    fault = fault.and(Some(Fault::Several));
                    omitted.extend(pool.list(next.fewest), pool.list(next.common));
                }
                let label = pool.list(next.steps).find_map(|step| match step {
                    Step::Label(label) => Some(label),
                    _ => None,
                });
                match (next.tokens, fault) {
                    (None, None) => self.end(reading.origin, item.rule, omitted),
                    (None, Some(_)) => {}
                    (Some(tokens), fault) => self.offers.push(Offer {
                        tokens,
                        omitted,
                        fault,
                        label,
                        lacking: self.lacking,
                    }),
                }
            }
        }
    }

    fn end(&mut self, origin: usize, rule: Column, omitted: Omissions) {
        let is_same = |other: &&mut Ending| other.origin == origin && other.rule == rule;
        match self.endings.iter_mut().find(is_same) {
            Some(known) => {
                if known.omitted.merge(&omitted) {
                    known.is_visited = false;
                }
            }
            None => self.endings.push(Ending {
                origin,
                rule,
                omitted,
                is_visited: false,
            }),
        }
    }
}
