//! The tokens that could come next if phrases could end early, or repeat an element.
//!
//! The tables list how each item goes on. Where that is by ending its arm, a trial reduces the arm
//! as it is, and the items of the state after that go on in turn.

use alloc::vec::Vec;

use crate::format::TokenSet;
use crate::format::phrases::Omissions;
use crate::machine::{Fault, Machine, View};

/// Some tokens, and what would be wrong if one of them came.
pub(super) struct Offer {
    pub(super) tokens: TokenSet,
    pub(super) omitted: Omissions,
    pub(super) fault: Option<Fault>,
}

/// A rule that could end here.
struct Ending {
    origin: usize,
    rule: usize,
    omitted: Omissions,
    /// Whether the items after it have been looked at, since `omitted` last changed.
    done: bool,
}

/// All offers before a token that starts at `start`. A grammar without phrases makes none.
pub(super) fn all(machine: &mut Machine<'_>, start: usize) -> Vec<Offer> {
    let mut search = Search::default();
    if !machine.tables.element_names.is_empty() {
        machine.trial(|trial| search.visit(trial.view(start), &Omissions::default()));
    }
    while let Some(ending) = search
        .endings
        .iter_mut()
        .filter(|it| !it.done)
        .max_by_key(|it| it.origin)
    {
        ending.done = true;
        let (origin, rule, omitted) = (ending.origin, ending.rule, ending.omitted.clone());
        // No arm leads to one that began later.
        search.endings.retain(|other| other.origin <= origin);
        machine.trial(|trial| {
            trial.reduce(origin, rule);
            search.visit(trial.view(start), &omitted);
        });
    }
    search.offers
}

#[derive(Default)]
struct Search {
    offers: Vec<Offer>,
    endings: Vec<Ending>,
}

impl Search {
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
                if !pool.list(next.fewest).is_empty() {
                    // To repeat an element and also lack a part of it is too far-fetched to report.
                    if after.fault.is_some() {
                        self.offer(next.tokens, omitted, Some(Fault::Several));
                        continue;
                    }
                    omitted.extend(pool.list(next.fewest), pool.list(next.common));
                }
                match (next.tokens, after.fault) {
                    (None, None) => self.end(reading.origin, item.rule, omitted),
                    (tokens, fault) => self.offer(tokens, omitted, fault),
                }
            }
        }
    }

    fn offer(&mut self, tokens: Option<TokenSet>, omitted: Omissions, fault: Option<Fault>) {
        self.offers.extend(tokens.map(|tokens| Offer {
            tokens,
            omitted,
            fault,
        }));
    }

    fn end(&mut self, origin: usize, rule: usize, omitted: Omissions) {
        let is_same = |it: &&mut Ending| (it.origin, it.rule) == (origin, rule);
        match self.endings.iter_mut().find(is_same) {
            Some(known) => known.done &= !known.omitted.merge(&omitted),
            None => self.endings.push(Ending {
                origin,
                rule,
                omitted,
                done: false,
            }),
        }
    }
}
