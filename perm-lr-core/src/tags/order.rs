//! Unions without a tag, whose text can be read differently in different orders.
//!
//! Until an element has picked an arm, the lexer looks for the tokens of all. If one arm's token
//! beats another's, it matters whether that element has come first.

use super::spelling::{Outline, TagSpeller};
use super::{Union, elements_of};
use crate::collections::bits::Bits;
use crate::collections::mapped;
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
    let mut speller = TagSpeller::new(grammar, nfa, first);
    let mut found: Vec<OrderDependence> = Vec::new();
    for union in unions {
        let arms = mapped(&union.arms, |&arm| {
            Outlined::new(grammar, &mut speller, arm)
        });
        if let Some(new) = first_dependence(grammar, lexicon, &arms)
            && found.iter().all(|known| known.arm != new.arm)
        {
            found.push(new);
        }
    }
    found
}

/// An arm with the outlines of all its elements.
struct Outlined {
    arm: ArmId,
    outlines: Vec<Outline>,
    /// For each outline, the position of its element.
    elements: Vec<usize>,
}

impl Outlined {
    fn new(grammar: &Grammar, speller: &mut TagSpeller<'_>, arm: ArmId) -> Outlined {
        let (mut outlines, mut elements) = (Vec::new(), Vec::new());
        for (position, element) in elements_of(grammar, arm).iter().enumerate() {
            outlines.append(&mut speller.outlines(&element.body));
            elements.resize(outlines.len(), position);
        }
        Outlined {
            arm,
            outlines,
            elements,
        }
    }

    /// The tokens that the arm's elements can have after they have started like `before`.
    fn tokens_after(&self, before: &[Bits]) -> Bits {
        let mut tokens = Bits::new();
        for outline in &self.outlines {
            if outline.len() > before.len() && are_alike(before, outline) {
                tokens.union_with(&outline[before.len()]);
            }
        }
        tokens
    }

    /// An outline of another element than this one, which no element of `theirs` starts like.
    fn picking_outline(&self, element: usize, theirs: &Outlined) -> Option<&Outline> {
        for (position, outline) in self.outlines.iter().enumerate() {
            let is_shared = || {
                theirs
                    .outlines
                    .iter()
                    .any(|other| are_alike(outline, other))
            };
            if self.elements[position] != element && !is_shared() {
                return Some(outline);
            }
        }
        None
    }
}

fn first_dependence(
    grammar: &Grammar,
    lexicon: &Lexicon,
    arms: &[Outlined],
) -> Option<OrderDependence> {
    for ours in arms {
        for theirs in arms {
            if ours.arm != theirs.arm
                && let Some(message) = between(grammar, lexicon, ours, theirs)
            {
                return Some(OrderDependence {
                    arm: ours.arm,
                    message,
                });
            }
        }
    }
    None
}

/// The warning, if a token that only `theirs` has can beat one in an element of `ours`, while
/// another element of `ours` would have ruled that token out.
fn between(
    grammar: &Grammar,
    lexicon: &Lexicon,
    ours: &Outlined,
    theirs: &Outlined,
) -> Option<String> {
    for (position, outline) in ours.outlines.iter().enumerate() {
        for (place, tokens) in outline.iter().enumerate() {
            let before = &outline[..place];
            let rivals = theirs
                .tokens_after(before)
                .difference(&ours.tokens_after(before));
            let wins = |rival: usize| lexicon.beats(TokenId::new(rival)).intersects(tokens);
            if let Some(rival) = rivals.filtered(&wins).first()
                && let Some(picks) = ours.picking_outline(ours.elements[position], theirs)
            {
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

/// Whether some text could start as both outlines say.
fn are_alike(one: &[Bits], other: &[Bits]) -> bool {
    (0..one.len().min(other.len())).all(|place| one[place].intersects(&other[place]))
}

/// An example of an outline: literals by their text, and other tokens by their names.
fn words(grammar: &Grammar, outline: &[Bits]) -> String {
    let mut words = Vec::new();
    for place in outline {
        let Some(token) = place.first() else { continue };
        let token = &grammar.tokens[token];
        words.push(match &token.matcher {
            Matcher::Literal(text) | Matcher::Caseless(text) => text.clone(),
            _ => token.name.clone(),
        });
    }
    words.join(" ")
}
