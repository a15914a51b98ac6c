//! Lays out one conflict: the headline, the two readings, the help, and the places to mark.

use super::advice::Advice;
use super::causes::{Cause, Dilemma};
use super::counterexample::{Counterexample, Departure};
use super::derivations::Claim;
use super::diagram;
use super::spelling::Speller;
use super::text::{self, DOT, note, quote, wrap};
use crate::collections::mapped;
use crate::grammar::ids::{ArmId, TokenId};
use crate::grammar::nfa::Label;
use crate::grammar::problem::{Explanation, Place};
use crate::limits::{FURTHER_PLACES, NAMES_IN_NOTE};

/// The whole explanation of a counterexample.
pub(super) fn explanation(example: &Counterexample<'_>, advice: &Advice) -> Explanation {
    let kind = if example.shifts(1) {
        "shift/reduce"
    } else {
        "reduce/reduce"
    };
    let headline = wrap("", &format!("{kind} conflict: {}", advice.headline));
    let mut closing = notes(example);
    closing.extend_from_slice(&advice.help);
    let message = [
        headline,
        wrap("", &introduction(example)),
        readings(example),
        closing.join("\n"),
    ]
    .join("\n\n");
    places(example).explanation(message)
}

/// For a cause that no example was found for.
pub(super) fn without_example(speller: &Speller<'_>, cause: &Cause) -> Explanation {
    let arms = mapped(cause.arms(), |arm| quote(&speller.arm(arm)));
    let message = format!(
        "conflict: before {}, the parser cannot choose how to read {}. The search for an example \
         reached its limit.",
        tokens(speller, cause),
        text::list(arms, NAMES_IN_NOTE)
    );
    let others = mapped(cause.arms(), |arm| {
        (
            arm_place(speller, arm),
            remark("this arm is part of it too"),
        )
    });
    Places(others).explanation(wrap("", &message))
}

fn tokens(speller: &Speller<'_>, cause: &Cause) -> String {
    let tokens = mapped(cause.tokens.iter(), |token| {
        speller.token(TokenId::new(token))
    });
    text::list(tokens, NAMES_IN_NOTE)
}

pub(super) fn arm_place(speller: &Speller<'_>, arm: ArmId) -> Place {
    if speller.nfa.is_goal(arm) {
        Place::Grammar
    } else {
        Place::Arm(arm)
    }
}

fn introduction(example: &Counterexample<'_>) -> String {
    match example.derivations.claim {
        Claim::Ambiguous => {
            let root = example.subtrees[0]
                .first()
                .map(|subtree| example.name(0, subtree));
            let root = quote(&root.unwrap_or_default());
            format!(
                "The grammar is ambiguous. This {root} has two parses, which part at the {DOT}:"
            )
        }
        Claim::SameLookahead(token) => {
            let token = example.speller.token(token);
            format!(
                "These two inputs are alike up to the {DOT}, and {token} comes next in both. The parser has to choose there:"
            )
        }
        Claim::MergedLookahead(token) => {
            let token = example.speller.token(token);
            format!("At the {DOT}, with {token} next, it takes both of these for possible:")
        }
    }
}

/// Both readings, each as a sentence over its diagram.
pub(super) fn readings(example: &Counterexample<'_>) -> String {
    let reading = |side: usize| {
        let sentence = wrap(
            &format!("{}. ", side + 1),
            &format!("{}:", choice(example, side)),
        );
        format!("{sentence}\n\n{}", diagram::draw(example, side))
    };
    format!("{}\n\n{}", reading(0), reading(1))
}

/// What a side does at the conflict point.
fn choice(example: &Counterexample<'_>, side: usize) -> String {
    let (speller, graph) = (example.speller, example.graph);
    let (arm, rule) = (example.arms[side], example.rule(side));
    match (example.departure(side), example.conflict.dilemma) {
        (Some(Departure::Enters(element)), _) => {
            let (index, written) = speller.written_element(element);
            let binding = match &written.binding {
                Some(name) => format!(", which binds `{name}`"),
                None => String::new(),
            };
            let spelt = quote(&speller.element(element));
            format!(
                "next comes the {} element, {spelt}{binding}",
                text::ordinal(index)
            )
        }
        (Some(Departure::Separates(_)), _) => "the phrase goes on with its separator".to_owned(),
        (Some(Departure::Exits(_)), _) => "the phrase ends".to_owned(),
        (Some(Departure::Reads(node)), _) => {
            let spelt = speller
                .occurrence(node)
                .unwrap_or_else(|| speller.part(node));
            format!("next comes the {spelt} of {}", quote(&speller.arm(arm)))
        }
        (Some(Departure::Stops), _) => format!("{rule} ends"),
        _ if speller.nfa.is_goal(arm) => format!("{rule} is the whole input"),
        (None, Dilemma::Shift(_)) if side == 1 && speller.is_list(arm) => {
            let inside = example
                .chosen(side)
                .is_some_and(|subtree| !example.follows_list(side, subtree));
            let what = if inside {
                "an item of the list"
            } else {
                "the list"
            };
            format!("{what} {rule} goes on")
        }
        (None, _) if speller.is_list(arm) => {
            let which = if example.starts_list(side) {
                "the first"
            } else {
                "a further"
            };
            format!("{which} item of the list {rule} ends")
        }
        (None, Dilemma::Shift(origin)) if side == 1 => {
            for label in &graph.items.edge(origin).labels {
                if let Label::Enter(element) = label {
                    return format!(
                        "{rule} takes the element {}",
                        quote(&speller.element(*element))
                    );
                }
            }
            let item = graph.items.item(graph.source(origin));
            let verb = if graph.items.is_start(graph.source(origin)) {
                "begins"
            } else {
                "goes on"
            };
            format!("{} {verb}", quote(&speller.item(item)))
        }
        (None, _) => format!("{} ends", quote(&speller.arm(arm))),
    }
}

/// What else the cause covers.
fn notes(example: &Counterexample<'_>) -> Vec<String> {
    let (speller, cause) = (example.speller, example.cause);
    let mut notes = Vec::new();
    if cause.tokens.len() > 1 && example.shifts(1) {
        let tokens = tokens(speller, cause);
        notes.push(note(&format!("the conflict arises before {tokens}.")));
    }
    let shown = [speller.arm(example.arms[0]), speller.arm(example.arms[1])];
    let mut others = mapped(cause.arms(), |arm| speller.arm(arm));
    others.retain(|arm| !shown.contains(arm));
    others.dedup();
    if !others.is_empty() {
        let others = text::list(mapped(&others, |arm| quote(arm)), NAMES_IN_NOTE);
        notes.push(note(&format!("it also involves {others}.")));
    }
    notes
}

fn remark(text: &str) -> String {
    format!("in the conflict above, {text}")
}

/// The places to mark, the most telling first, each with a remark.
struct Places(Vec<(Place, String)>);

impl Places {
    /// Adds a place, unless it is there already or is the whole grammar.
    fn mark(&mut self, place: Place, text: &str) {
        if place != Place::Grammar && self.0.iter().all(|(known, _)| *known != place) {
            self.0.push((place, remark(text)));
        }
    }

    /// Puts a message at the first place, where it takes the place of the remark.
    fn explanation(self, message: String) -> Explanation {
        let mut others = self.0;
        let place = if others.is_empty() {
            Place::Grammar
        } else {
            others.remove(0).0
        };
        others.truncate(FURTHER_PLACES);
        Explanation {
            message,
            place,
            others,
        }
    }
}

fn places(example: &Counterexample<'_>) -> Places {
    let (speller, mut places) = (example.speller, Places(Vec::new()));
    let ordinals = ["first", "second"];
    // An element says more than the arm around it.
    let at_element =
        example.arms[0] == example.arms[1] && matches!(example.place(1), Place::Node(_));
    for (side, ordinal) in ordinals.iter().enumerate() {
        let place = example.place(side);
        if !at_element || matches!(place, Place::Node(_)) {
            places.mark(place, &format!("this is the {ordinal} reading"));
        }
    }
    for (side, ordinal) in ordinals.iter().enumerate() {
        if let Some(node) = example.element_served(side) {
            places.mark(
                Place::Node(node),
                &format!("the {ordinal} reading is for this element"),
            );
        }
    }
    for side in 0..2 {
        if !example.shifts(1)
            && speller.is_list(example.arms[side])
            && let Some(node) = example.list_before(side)
        {
            places.mark(Place::Node(node), "this list could take the same items");
        }
    }
    if let Some((subtree, node)) = example.reader_after_end() {
        if let Some(element) = speller.element_around(node) {
            places.mark(
                Place::Node(element),
                "the first reading goes on with this element",
            );
        } else if !example.arms.contains(&subtree.arm) {
            let list = example.list_node(0, subtree);
            places.mark(
                list.map_or(Place::Arm(subtree.arm), Place::Node),
                "the first reading goes on here",
            );
        }
    }
    for arm in example.cause.arms() {
        if !example.arms.contains(&arm) && !speller.is_list(arm) {
            places.mark(arm_place(speller, arm), "this arm is involved too");
        }
    }
    places
}
