//! Unions without a tag, whose text can be read differently in different orders.
//!
//! Until an element has picked an arm, the lexer looks for the tokens of all. If one arm's token
//! beats another's, it matters whether that element has come first.

use super::spelling::Speller;
use super::{Union, first_phrase};
use crate::collections::bits::Bits;
use crate::grammar::ids::{ArmId, TokenId};
use crate::grammar::nfa::Nfa;
use crate::grammar::{Grammar, Matcher};
use crate::lexer::Lexicon;
use crate::lr::first::First;

/// An arm with two orders of its elements, of which only the first is read as that arm.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OrderDependence {
    /// The arm.
    pub arm: ArmId,
    /// What to say of it.
    pub message: String,
}

/// The first such arm of each union that is still read in one pass.
pub fn find(
    grammar: &Grammar,
    nfa: &Nfa,
    first: &First,
    lexicon: &Lexicon,
    unions: &[Union],
) -> Vec<OrderDependence> {
    let mut speller = Speller::new(grammar, nfa, first);
    let mut found: Vec<OrderDependence> = Vec::new();
    for union in unions {
        let mut outlines = |arm: &ArmId| -> Vec<Vec<Vec<Bits>>> {
            let phrase = first_phrase(&grammar.arms[arm.index()].body);
            let elements = phrase.map_or(&[][..], |phrase| &phrase.elements);
            elements
                .iter()
                .map(|it| speller.outlines(&it.body))
                .collect()
        };
        let arms: Vec<Vec<Vec<Vec<Bits>>>> = union.arms.iter().map(&mut outlines).collect();
        let pairs =
            (0..arms.len()).flat_map(|ours| (0..arms.len()).map(move |theirs| (ours, theirs)));
        let mut pairs = pairs.filter(|(ours, theirs)| ours != theirs);
        let first = pairs.find_map(|(ours, theirs)| {
            let message = between(grammar, lexicon, &arms[ours], &arms[theirs].concat())?;
            Some(OrderDependence {
                arm: union.arms[ours],
                message,
            })
        });
        found.extend(first.filter(|new| found.iter().all(|known| known.arm != new.arm)));
    }
    found
}

/// `ours` has the outlines of each element of one arm, and `theirs` all those of another arm.
fn between(
    grammar: &Grammar,
    lexicon: &Lexicon,
    ours: &[Vec<Vec<Bits>>],
    theirs: &[Vec<Bits>],
) -> Option<String> {
    let alike = |one: &[Bits], other: &[Bits]| one.iter().zip(other).all(|(a, b)| a.intersects(b));
    let all = ours.concat();
    for (element, outlines) in ours.iter().enumerate() {
        for outline in outlines {
            for place in 0..outline.len() {
                let candidates = |among: &[Vec<Bits>]| {
                    let mut tokens = Bits::new();
                    for other in among
                        .iter()
                        .filter(|it| it.len() > place && alike(&outline[..place], it))
                    {
                        tokens.union_with(&other[place]);
                    }
                    tokens
                };
                let rivals = candidates(theirs).difference(&candidates(&all));
                let beats = |&rival: &usize| {
                    lexicon
                        .beats(TokenId::new(rival))
                        .intersects(&outline[place])
                };
                let Some(rival) = rivals.iter().find(beats) else {
                    continue;
                };
                let others = ours
                    .iter()
                    .enumerate()
                    .filter(|it| it.0 != element)
                    .flat_map(|it| it.1);
                let mut picking = others.filter(|own| !theirs.iter().any(|it| alike(own, it)));
                let Some(picks) = picking.next() else {
                    continue;
                };
                let mut misread = outline.clone();
                misread[place] = Bits::of(rival);
                let (picks, misread) = (words(grammar, picks), words(grammar, &misread));
                return Some(format!(
                    "the order of this arm's elements can change how they are read: in `{picks} {misread}` \
                     they are this arm's, but in `{misread} {picks}` the lexer finds {}, of another arm. \
                     Give the arms a tag, or put `#[allow(order_dependent)]` on the rule",
                    grammar.tokens[rival].name
                ));
            }
        }
    }
    None
}

/// An example of an outline: literals by their text, and other tokens by their names.
fn words(grammar: &Grammar, outline: &[Bits]) -> String {
    let tokens = outline
        .iter()
        .filter_map(|place| Some(&grammar.tokens[place.iter().next()?]));
    let words = tokens.map(|token| match &token.matcher {
        Matcher::Literal(text) | Matcher::Caseless(text) => text.as_str(),
        _ => token.name.as_str(),
    });
    words.collect::<Vec<&str>>().join(" ")
}
