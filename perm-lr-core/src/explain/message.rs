//! Lays out one conflict: the headline, the two readings, the help, and the places to mark.

use super::advice::Advice;
use super::causes::{Cause, Choice};
use super::counterexample::{Continuation, Counterexample};
use super::derivations::Claim;
use super::diagram;
use super::spelling::Speller;
use super::text::{self, DOT, quote, wrap};
use crate::grammar::ids::{ArmId, TokenId};
use crate::grammar::nfa::Label;
use crate::limits::{FURTHER_PLACES, NAMES_IN_NOTE};
use crate::problem::{Explanation, Place};

/// The whole explanation of a counterexample.
pub(super) fn explanation(example: &Counterexample<'_>, advice: &Advice) -> Explanation {
    let kind = if example.shifts(1) {
        "shift/reduce"
    } else {
        "reduce/reduce"
    };
    let headline = wrap("", &format!("{kind} conflict: {}", advice.headline));
    let closing: Vec<String> = notes(example)
        .into_iter()
        .chain(advice.help.iter().cloned())
        .collect();
    let message = [
        headline,
        wrap("", &introduction(example)),
        readings(example),
        closing.join("\n"),
    ]
    .join("\n\n");
    let (place, others) = places(example);
    Explanation {
        message,
        place,
        others,
    }
}

/// For a cause that no example was found for.
pub(super) fn without_example(speller: &Speller<'_>, cause: &Cause) -> Explanation {
    let arms = cause.arms().map(|arm| quote(&speller.arm(arm)));
    let message = format!(
        "conflict: before {}, the parser cannot choose how to read {}. The search for an example \
         reached its limit.",
        tokens(speller, cause),
        text::list(arms, NAMES_IN_NOTE)
    );
    let mut places = cause.arms().map(|arm| arm_place(speller, arm));
    Explanation {
        message: wrap("", &message),
        place: places.next().unwrap_or(Place::Grammar),
        others: places
            .take(FURTHER_PLACES)
            .map(|place| (place, remark("this arm is part of it too")))
            .collect(),
    }
}

fn tokens(speller: &Speller<'_>, cause: &Cause) -> String {
    let tokens = cause.tokens.iter().map(TokenId::new);
    text::list(tokens.map(|token| speller.token(token)), NAMES_IN_NOTE)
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
    match (
        example.divergence.map(|continuations| continuations[side]),
        example.conflict.choice,
    ) {
        (Some(Continuation::Enters(element)), _) => {
            let (index, written) = speller.written_element(element);
            let binding = written
                .binding
                .as_ref()
                .map_or_else(String::new, |it| format!(", which binds `{it}`"));
            let spelt = quote(&speller.element(element));
            format!(
                "next comes the {} element, {spelt}{binding}",
                text::ordinal(index)
            )
        }
        (Some(Continuation::Separates(_)), _) => "the phrase goes on with its separator".to_owned(),
        (Some(Continuation::Exits(_)), _) => "the phrase ends".to_owned(),
        (Some(Continuation::Reads(node)), _) => {
            let spelt = speller
                .occurrence(node)
                .unwrap_or_else(|| speller.part(node));
            format!("next comes the {spelt} of {}", quote(&speller.arm(arm)))
        }
        (Some(Continuation::Stops), _) => format!("{rule} ends"),
        _ if speller.nfa.is_goal(arm) => format!("{rule} is the whole input"),
        (None, Choice::Shift(_)) if side == 1 && speller.is_list(arm) => {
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
        (None, Choice::Shift(origin)) if side == 1 => {
            let entered = graph
                .items
                .edge(origin)
                .labels
                .iter()
                .find_map(|label| match label {
                    Label::Enter(element) => Some(quote(&speller.element(*element))),
                    _ => None,
                });
            if let Some(element) = entered {
                return format!("{rule} takes the element {element}");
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
        notes.push(format!(
            "the conflict arises before {}.",
            tokens(speller, cause)
        ));
    }
    let shown: Vec<String> = example.arms.iter().map(|&arm| speller.arm(arm)).collect();
    let mut others: Vec<String> = cause.arms().map(|arm| speller.arm(arm)).collect();
    others.retain(|arm| !shown.contains(arm));
    others.dedup();
    if !others.is_empty() {
        let others = text::list(others.iter().map(|arm| quote(arm)), NAMES_IN_NOTE);
        notes.push(format!("it also involves {others}."));
    }
    notes.iter().map(|note| wrap("note: ", note)).collect()
}

fn remark(text: &str) -> String {
    format!("in the conflict above, {text}")
}

/// Where the message stands, and the other places.
fn places(example: &Counterexample<'_>) -> (Place, Vec<(Place, String)>) {
    let mut marked: Vec<(Place, String)> = Vec::new();
    let mut mark = |place: Place, text: &str| {
        if place != Place::Grammar && marked.iter().all(|(known, _)| *known != place) {
            marked.push((place, remark(text)));
        }
    };
    // An element says more than the arm around it.
    let at_element =
        example.arms[0] == example.arms[1] && matches!(example.place(1), Place::Node(_));
    for side in 0..2 {
        let place = example.place(side);
        if !at_element || matches!(place, Place::Node(_)) {
            mark(
                place,
                &format!("this is the {} reading", ["first", "second"][side]),
            );
        }
    }
    for side in 0..2 {
        if let Some(node) = example.element_served(side) {
            mark(
                Place::Node(node),
                &format!(
                    "the {} reading is for this element",
                    ["first", "second"][side]
                ),
            );
        }
    }
    for side in
        (0..2).filter(|&side| !example.shifts(1) && example.speller.is_list(example.arms[side]))
    {
        if let Some(node) = example.list_before(side) {
            mark(Place::Node(node), "this list could take the same items");
        }
    }
    if let Some(node) = example.element_following() {
        mark(
            Place::Node(node),
            "the first reading goes on with this element",
        );
    } else if let Some((subtree, _)) = example.next_reader(0).filter(|_| example.shifts(1))
        && !example.arms.contains(&subtree.arm)
    {
        let place = example
            .list_node(0, subtree)
            .map_or(Place::Arm(subtree.arm), Place::Node);
        mark(place, "the first reading goes on here");
    }
    let others = example
        .cause
        .arms()
        .filter(|&arm| !example.arms.contains(&arm) && !example.speller.is_list(arm));
    others.for_each(|arm| mark(arm_place(example.speller, arm), "this arm is involved too"));
    marked.truncate(1 + FURTHER_PLACES);
    let mut marked = marked.into_iter();
    (
        marked.next().map_or(Place::Grammar, |(place, _)| place),
        marked.collect(),
    )
}
