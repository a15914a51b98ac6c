//! Which element of each arm is its tag.

use super::spelling::{Outline, TagSpeller, fits};
use super::{Tag, Union, elements_of};
use crate::collections::bits::Bits;
use crate::collections::mapped;
use crate::grammar::ids::{ArmId, NodeId, TokenId};
use crate::grammar::{Element, Grammar, Occurs};

/// What is wrong with two elements that were meant as tags.
#[derive(Clone, Copy, Debug)]
pub(super) enum Flaw {
    SameTag([NodeId; 2]),
    TwoOptional([NodeId; 2]),
}

/// An element of one of the arms, as a candidate for its tag.
struct Candidate {
    /// What it would be as a tag. It has no spellings if it cannot be one.
    tag: Tag,
    outlines: Vec<Outline>,
    /// The token that all its spellings start with.
    key: Option<TokenId>,
    /// Whether a spelling has a token that is no literal.
    general: bool,
}

impl Candidate {
    fn new(grammar: &Grammar, speller: &mut TagSpeller<'_>, element: &Element) -> Candidate {
        let mut spellings = speller.spellings(&element.body, 0).unwrap_or_default();
        if element.occurs.repeats() || spellings.iter().any(Vec::is_empty) {
            spellings.clear();
        }
        let (mut keys, mut general) = (Bits::new(), false);
        for spelling in &spellings {
            keys.insert(grammar.variant(spelling[0].index()).base.index());
            general |= spelling
                .iter()
                .any(|token| !grammar.tokens[token.index()].is_literal());
        }
        Candidate {
            tag: Tag {
                node: element.body.node,
                optional: element.occurs == Occurs::AtMostOnce && !spellings.is_empty(),
                spellings,
            },
            outlines: speller.outlines(&element.body),
            key: if keys.len() == 1 {
                keys.first().map(TokenId::new)
            } else {
                None
            },
            general,
        }
    }

    fn may_start_with(&self, tokens: &[TokenId]) -> bool {
        self.outlines.iter().any(|outline| fits(outline, tokens))
    }

    /// Whether its text could be taken for a spelling of `other`.
    fn overlaps(&self, other: &Candidate) -> bool {
        other
            .tag
            .spellings
            .iter()
            .any(|tokens| self.may_start_with(tokens))
    }
}

/// How unlike the tags of a union some elements look. The least is the best.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Rank {
    /// Values of different types look least like tags.
    several_general: bool,
    /// One key, with a literal for each arm, looks most like them.
    lacks_key: bool,
    general: usize,
}

/// The union of these arms, with the best tags that they have.
pub(super) fn choose(grammar: &Grammar, speller: &mut TagSpeller<'_>, arms: Vec<ArmId>) -> Union {
    let candidates = Candidates(mapped(&arms, |&arm| {
        mapped(elements_of(grammar, arm), |element| {
            Candidate::new(grammar, speller, element)
        })
    }));
    let mut union = Union {
        arms,
        tags: Vec::new(),
        keyed: false,
        flaw: None,
    };
    // Try each key of the first arm, and then tags without a common key.
    let mut keys = mapped(&candidates.0[0], |candidate| candidate.key);
    keys.retain(Option::is_some);
    keys.push(None);
    let mut best: Option<Rank> = None;
    for key in keys {
        let Some(tags) = candidates.pick(key) else {
            continue;
        };
        let (mut general, mut are_unique) = (0, true);
        for (arm, tag) in tags.iter().enumerate() {
            general += usize::from(tag.general);
            are_unique &= candidates.is_unique(arm, tag);
        }
        let rank = Rank {
            several_general: general > 1,
            lacks_key: key.is_none(),
            general,
        };
        let flaw = if are_unique {
            two_optional(&tags)
        } else {
            same_tag(&tags)
        };
        if flaw.is_some() {
            // Only what was clearly meant as a tag deserves a message.
            if !rank.lacks_key && !rank.several_general {
                union.flaw = union.flaw.or(flaw);
            }
        } else if are_unique
            && best.is_none_or(|best| rank < best)
            && !is_mistakable(grammar, speller, &union.arms, &tags)
        {
            union.keyed = key.is_some_and(|key| candidates.only_tags_start_with(key, &tags));
            union.tags = mapped(&tags, |candidate| candidate.tag.clone());
            best = Some(rank);
        }
    }
    union
}

/// The elements of each arm.
struct Candidates(Vec<Vec<Candidate>>);

impl Candidates {
    /// Whether a candidate can be a tag that no element of another arm could be taken for.
    fn is_unique(&self, arm: usize, tag: &Candidate) -> bool {
        for (other_arm, others) in self.0.iter().enumerate() {
            if other_arm != arm && others.iter().any(|other| other.overlaps(tag)) {
                return false;
            }
        }
        !tag.tag.spellings.is_empty()
    }

    /// Each arm's best element with this key or, without a key, its best unique one. `None` if
    /// some arm has no such element.
    fn pick(&self, key: Option<TokenId>) -> Option<Vec<&Candidate>> {
        let mut tags = Vec::new();
        for (arm, candidates) in self.0.iter().enumerate() {
            let (mut best, mut fewest_faults) = (None, (true, true, true));
            for candidate in candidates {
                if key.is_some() && candidate.key != key {
                    continue;
                }
                let is_unique = self.is_unique(arm, candidate);
                let faults = (!is_unique, candidate.tag.optional, candidate.general);
                if (is_unique || key.is_some()) && (best.is_none() || faults < fewest_faults) {
                    (best, fewest_faults) = (Some(candidate), faults);
                }
            }
            tags.push(best?);
        }
        Some(tags)
    }

    fn only_tags_start_with(&self, key: TokenId, tags: &[&Candidate]) -> bool {
        for (arm, candidates) in self.0.iter().enumerate() {
            for candidate in candidates {
                if candidate.tag.node != tags[arm].tag.node && candidate.may_start_with(&[key]) {
                    return false;
                }
            }
        }
        true
    }
}

/// Whether a record without a tag can be followed, in its arm, by what starts like a tag.
fn is_mistakable(
    grammar: &Grammar,
    speller: &TagSpeller<'_>,
    arms: &[ArmId],
    tags: &[&Candidate],
) -> bool {
    let (mut starting, mut following) = (Bits::new(), Bits::new());
    for (position, Candidate { tag, .. }) in tags.iter().enumerate() {
        starting.union_with(&Bits::mapped(&tag.spellings, |tokens| tokens[0].index()));
        if tag.optional {
            speller.after_phrase(&grammar.arms[arms[position].index()].body, &mut following);
        }
    }
    grammar.with_variants(&following).intersects(&starting)
}

fn two_optional(tags: &[&Candidate]) -> Option<Flaw> {
    let mut optional = tags.iter().filter(|candidate| candidate.tag.optional);
    Some(Flaw::TwoOptional([
        optional.next()?.tag.node,
        optional.next()?.tag.node,
    ]))
}

fn same_tag(tags: &[&Candidate]) -> Option<Flaw> {
    // A single word that several arms have is only a common element.
    let has_value =
        |tag: &Tag| !tag.optional && tag.spellings.iter().all(|tokens| tokens.len() > 1);
    for (position, later) in tags.iter().enumerate() {
        for earlier in &tags[..position] {
            if has_value(&earlier.tag) && earlier.overlaps(later) {
                return Some(Flaw::SameTag([earlier.tag.node, later.tag.node]));
            }
        }
    }
    None
}
