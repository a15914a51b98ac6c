//! The trie that reads a union's tags.

use perm_lr_format::Ref;
use perm_lr_format::unions::{Branch, Node};

use super::{Encoder, Tagged};
use crate::collections::bits::Bits;
use crate::grammar::ids::TokenId;
use crate::tags::{Tag, Union};

/// The rest of each tag that has come so far, with the index of its arm.
type Rests<'a> = Vec<(usize, &'a [TokenId])>;

pub(super) fn rests<'a>(tags: &[&'a Tag]) -> Rests<'a> {
    let of_tag = |(arm, tag): (usize, &&'a Tag)| tag.spellings.iter().map(move |it| (arm, &it[..]));
    tags.iter().enumerate().flat_map(of_tag).collect()
}

pub(super) fn next_tokens(rests: &Rests<'_>) -> Bits {
    rests
        .iter()
        .filter_map(|it| Some(it.1.first()?.index()))
        .collect()
}

fn after<'a>(rests: &Rests<'a>, token: usize) -> Rests<'a> {
    let token = [TokenId::new(token)];
    rests
        .iter()
        .filter_map(|&(arm, rest)| Some((arm, rest.strip_prefix(&token)?)))
        .collect()
}

impl Tagged<'_> {
    /// The tokens that can come at each place inside a tag.
    pub(crate) fn candidates(unions: &[Union]) -> Vec<Bits> {
        let mut sets = Vec::new();
        for union in unions {
            let all = rests(&union.tags.iter().collect::<Vec<&Tag>>());
            let mut pending: Vec<Rests<'_>> =
                next_tokens(&all).iter().map(|it| after(&all, it)).collect();
            while let Some(rests) = pending.pop() {
                let tokens = next_tokens(&rests);
                pending.extend(tokens.iter().map(|token| after(&rests, token)));
                sets.extend((!tokens.is_empty()).then_some(tokens));
            }
        }
        sets
    }
}

impl Encoder<'_> {
    /// The trie of these rests of tags.
    pub(super) fn node(&mut self, rests: &Rests<'_>) -> Ref<Node> {
        let (tokens, mut branches) = (next_tokens(rests), Vec::new());
        for token in tokens.iter() {
            branches.push(Branch {
                token,
                node: self.node(&after(rests, token)),
            });
        }
        // A state with only some of a union's arms takes the mode for all of them.
        let modes = self
            .tagged
            .modes
            .iter()
            .filter(|it| tokens.is_subset(&it.0));
        let node = Node {
            member: rests.iter().find(|it| it.1.is_empty()).map(|it| it.0),
            mode: modes
                .min_by_key(|it| it.0.len())
                .map_or(0, |it| it.1 as usize),
            branches: self.pool.list(&branches),
        };
        self.pool.record(node)
    }
}
