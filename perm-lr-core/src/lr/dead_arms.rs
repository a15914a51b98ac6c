//! Keeps an arm in the cores after an element that it lacks.
//!
//! An LR state holds just the arms that can still match. Of n arms that each lack another option,
//! that can be any subset, so they take 2ⁿ states even with masks. Here such an arm stays as a
//! *dead* item, which follows the other arms to the end of that element and is then back between
//! its own elements. Every order and choice of options thus leads to one state.
//!
//! This relaxes the phrase further, and again the mask makes up for it: a dead edge has one of the
//! arm's elements twice, so no parse that takes it can end the arm.

use super::cores::Link;
use super::items::Items;
use super::stepping::Stepping;
use crate::collections::bits::Bits;
use crate::grammar::Symbol;
use crate::grammar::ids::{ElementId, ItemId, PhraseId, PointId};
use crate::grammar::nfa::{Label, Nfa};

/// Adds dead edges to moves. Only phrases that stand directly in their arms take part.
pub(super) struct DeadArms<'a> {
    nfa: &'a Nfa,
    /// For each point, the outermost element that holds it.
    element_at: Vec<Option<ElementId>>,
    /// For each phrase whose arm can be kept, an element that its mask allows only once.
    once: Vec<Option<ElementId>>,
    /// For each point, the phrase whose hub it is.
    hub_of: Vec<Option<PhraseId>>,
}

/// An item whose arm could pass over an element of other arms.
#[derive(Clone, Copy)]
pub(super) struct Waiting {
    slot: usize,
    item: ItemId,
    phrase: PhraseId,
    /// An element that the phrase allows only once, which a dead edge has twice.
    once: ElementId,
}

impl<'a> DeadArms<'a> {
    pub(super) fn new(nfa: &'a Nfa, stepping: &[Stepping]) -> DeadArms<'a> {
        let mut element_at = vec![None; nfa.points.len()];
        let mut once = vec![None; nfa.phrases.len()];
        let mut hub_of = vec![None; nfa.points.len()];
        for (index, phrase) in nfa.phrases.iter().enumerate() {
            if element_at[phrase.hub.index()].is_some() {
                continue;
            }
            hub_of[phrase.hub.index()] = Some(PhraseId::new(index));
            for &id in &phrase.elements {
                let element = &nfa.elements[id.index()];
                element_at[element.points.clone()].fill(Some(id));
                if stepping[index] == Stepping::Relaxed && !element.occurs.repeats() {
                    once[index] = Some(id);
                }
            }
        }
        DeadArms {
            nfa,
            element_at,
            once,
            hub_of,
        }
    }

    /// The items of a core that are before or between elements, given the links of its moves.
    pub(super) fn waiting(&self, items: &Items, kernel: &[ItemId], links: &[Link]) -> Vec<Waiting> {
        let (mut waiting, mut arms) = (Vec::new(), Bits::new());
        let mut add = |slot, item, phrase: PhraseId| {
            if let Some(once) = self.once[phrase.index()]
                && arms.insert(items.item(item).arm.index())
            {
                waiting.push(Waiting {
                    slot,
                    item,
                    phrase,
                    once,
                });
            }
        };
        for (slot, &item) in kernel.iter().enumerate() {
            if let Some(phrase) = self.hub_of[items.item(item).point.index()] {
                add(slot, item, phrase);
            }
        }
        for link in links {
            let edge = items.edge(link.edge);
            for label in &edge.labels {
                if let Label::Enter(element) = label {
                    add(
                        link.slot,
                        edge.source,
                        self.nfa.elements[element.index()].phrase,
                    );
                }
            }
        }
        waiting
    }

    /// Adds a dead link for each waiting arm that the move would drop, unless it is a move that
    /// picks some arms, as that on a tag does.
    pub(super) fn keep(
        &self,
        items: &mut Items,
        waiting: &[Waiting],
        symbol: Symbol,
        links: &mut Vec<Link>,
    ) {
        // The arms that the move keeps, and whether the element that they read is optional in all
        // of them, and can end with this symbol in any.
        let (mut living, mut is_optional, mut ends) = (Bits::new(), true, false);
        for link in links.iter() {
            let edge = items.edge(link.edge);
            let target = items.item(edge.target);
            let element = match edge.labels.last() {
                Some(&Label::Leave(element)) if self.hub_of[target.point.index()].is_some() => {
                    element
                }
                _ => match self.element_at[target.point.index()] {
                    Some(element) => element,
                    None => return,
                },
            };
            living.insert(target.arm.index());
            is_optional &= !self.nfa.elements[element.index()].occurs.required();
            ends = ends || self.can_end(target.point);
        }
        let is_dropped = |arm: &Waiting| !living.contains(items.item(arm.item).arm.index());
        let mut dropped = waiting.to_vec();
        dropped.retain(is_dropped);
        // A move that leaves one arm, or a minority with a required element, is meant to pick them.
        if living.len() == 1 || !is_optional && living.len() <= dropped.len() {
            return;
        }
        for Waiting {
            slot,
            item,
            phrase,
            once,
        } in dropped
        {
            let hub = self.nfa.phrases[phrase.index()].hub;
            links.push(Link {
                slot,
                edge: items.dead_edge(item, symbol, once, hub, ends),
                target_slot: 0,
            });
        }
    }

    /// Whether the outermost element is over at this point, or can be without a further symbol.
    fn can_end(&self, point: PointId) -> bool {
        let (mut pending, mut visited) = (vec![point], Bits::new());
        while let Some(point) = pending.pop() {
            if self.hub_of[point.index()].is_some() {
                return true;
            }
            for &(label, to) in self.nfa.arcs(point) {
                if !matches!(label, Label::Read(..) | Label::Abandon(_))
                    && visited.insert(to.index())
                {
                    pending.push(to);
                }
            }
        }
        false
    }
}
