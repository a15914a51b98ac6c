//! Which element of each arm is its tag.

use super::spelling::{Speller, Spellings, fits};
use super::{Tag, Union, first_phrase};
use crate::collections::bits::Bits;
use crate::grammar::ids::{ArmId, NodeId, TokenId};
use crate::grammar::{Grammar, Matcher, Occurs};

/// What is wrong with two elements that were meant as tags.
#[derive(Clone, Copy, Debug)]
pub(super) enum Flaw {
    SameTag([NodeId; 2]),
    TwoOptional([NodeId; 2]),
}

/// An element of one of the arms.
struct Element {
    node: NodeId,
    outlines: Vec<Vec<Bits>>,
    /// What it would be as a tag, if it can be one.
    tag: Option<Tag>,
    /// The token that it always starts with, if it can be a tag.
    key: Option<TokenId>,
    /// Whether it has a token that is no literal.
    general: bool,
}

impl Element {
    fn spellings(&self) -> &[Vec<TokenId>] {
        self.tag.as_ref().map_or(&[], |tag| &tag.spellings)
    }

    fn is_optional(&self) -> bool {
        self.tag.as_ref().is_some_and(|tag| tag.optional)
    }

    fn may_start_with(&self, tokens: &[TokenId]) -> bool {
        self.outlines.iter().any(|outline| fits(outline, tokens))
    }

    fn overlaps(&self, tag: &Element) -> bool {
        tag.spellings()
            .iter()
            .any(|tokens| self.may_start_with(tokens))
    }
}

pub(super) fn choose(grammar: &Grammar, speller: &mut Speller<'_>, ids: Vec<ArmId>) -> Union {
    let arms: Vec<Vec<Element>> = ids
        .iter()
        .map(|&arm| elements(grammar, speller, arm))
        .collect();
    let is_unique = |arm: usize, tag: &Element| {
        let others = arms.iter().enumerate().filter(|it| it.0 != arm);
        tag.tag.is_some() && !others.flat_map(|it| it.1).any(|other| other.overlaps(tag))
    };
    // Where a record may have no tag, what follows it in its arm must not look like another's.
    let is_mistakable = |tags: &[&Element]| {
        (0..tags.len())
            .filter(|&arm| tags[arm].is_optional())
            .any(|arm| {
                let mut next = Bits::new();
                speller.after_phrase(&grammar.arms[ids[arm].index()].body, &mut next);
                let next = grammar.with_variants(&next);
                let mut spellings = tags.iter().flat_map(|it| it.spellings());
                spellings.any(|it| next.contains(it[0].index()))
            })
    };
    let mut union = Union {
        arms: ids.clone(),
        tags: Vec::new(),
        keyed: false,
        flaw: None,
    };
    // One key with a literal for each arm is most like a tag, and values of different types least.
    let mut best = (true, true, usize::MAX);
    let keys = arms[0].iter().filter_map(|it| it.key).map(Some);
    for key in keys.chain([None]) {
        let pick = |arm: usize| {
            let fitting = arms[arm].iter().filter(|it| key.is_none() || it.key == key);
            let usable = fitting.filter(|it| key.is_some() || is_unique(arm, it));
            usable.min_by_key(|it| (!is_unique(arm, it), it.is_optional(), it.general))
        };
        let Some(tags) = (0..arms.len()).map(pick).collect::<Option<Vec<&Element>>>() else {
            continue;
        };
        let general = tags.iter().filter(|it| it.general).count();
        let rank = (general > 1, key.is_none(), general);
        let unique = tags.iter().enumerate().all(|(arm, it)| is_unique(arm, it));
        if let Some(flaw) = flaw(&tags, unique) {
            union.flaw = union
                .flaw
                .or(Some(flaw).filter(|_| key.is_some() && general <= 1));
        } else if unique && rank < best && !is_mistakable(&tags) {
            let is_tag = |element: &Element| tags.iter().any(|tag| tag.node == element.node);
            let has_key = |it: &Element| key.is_none_or(|key| it.may_start_with(&[key]));
            union.keyed =
                key.is_some() && arms.iter().flatten().all(|it| is_tag(it) || !has_key(it));
            union.tags = tags.iter().filter_map(|it| it.tag.clone()).collect();
            best = rank;
        }
    }
    union
}

fn flaw(tags: &[&Element], unique: bool) -> Option<Flaw> {
    let optional: Vec<NodeId> = tags
        .iter()
        .filter(|it| it.is_optional())
        .map(|it| it.node)
        .collect();
    if unique {
        return optional
            .get(1)
            .map(|&second| Flaw::TwoOptional([optional[0], second]));
    }
    // A single word that several arms have is only a common element.
    let is_pair =
        |it: &Element| it.spellings().iter().all(|tokens| tokens.len() > 1) && !it.is_optional();
    (1..tags.len()).find_map(|at| {
        let same = tags[..at]
            .iter()
            .find(|it| is_pair(it) && it.overlaps(tags[at]))?;
        Some(Flaw::SameTag([same.node, tags[at].node]))
    })
}

fn elements(grammar: &Grammar, speller: &mut Speller<'_>, arm: ArmId) -> Vec<Element> {
    let is_general = |token: &TokenId| {
        matches!(
            grammar.tokens[token.index()].matcher,
            Matcher::Pattern(_) | Matcher::External(None)
        )
    };
    let phrase = first_phrase(&grammar.arms[arm.index()].body);
    let mut elements = Vec::new();
    for element in phrase.map_or(&[][..], |phrase| &phrase.elements) {
        let (node, optional) = (element.body.node, element.occurs == Occurs::AtMostOnce);
        let once = optional || element.occurs == Occurs::Once;
        let solid =
            |all: &Spellings| once && !all.is_empty() && all.iter().all(|it| !it.is_empty());
        let spellings = speller.spellings(&element.body, 0).filter(solid);
        let mut firsts = spellings
            .iter()
            .flatten()
            .map(|it| grammar.variant(it[0].index()).base);
        elements.push(Element {
            key: firsts.next().filter(|&key| firsts.all(|it| it == key)),
            node,
            outlines: speller.outlines(&element.body),
            general: spellings.iter().flatten().flatten().any(is_general),
            tag: spellings.map(|spellings| Tag {
                node,
                spellings,
                optional,
            }),
        });
    }
    elements
}
