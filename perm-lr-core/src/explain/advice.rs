//! Recognises the common mistakes, and words a headline and a fix for each.

use super::causes::Choice;
use super::counterexample::{Continuation, Counterexample};
use super::precedence;
use super::text::{self, quote, wrap};
use crate::grammar::ids::{EdgeId, ElementId, NodeId, PhraseId, TokenId};
use crate::grammar::nfa::Label;
use crate::grammar::{Occurs, Symbol};

/// The columns of a phrase quoted in a fix, which with the token after it must fit on a line.
const MAX_PHRASE: usize = 60;

/// What is wrong, in one line, and the paragraphs that say what to do.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Advice {
    pub(super) headline: String,
    pub(super) help: Vec<String>,
}

/// The advice of the first pattern that fits.
pub(super) fn advise(example: &Counterexample<'_>) -> Advice {
    let patterns = [
        operators,
        within_arm,
        phrase_goes_on,
        dangling,
        same_match,
        list,
        optional_end,
    ];
    let known = patterns.iter().find_map(|pattern| pattern(example));
    known.unwrap_or_else(|| {
        if example.is_ambiguous() {
            ambiguity(example)
        } else {
            lookahead(example)
        }
    })
}

fn advice(headline: String, help: &str) -> Advice {
    Advice {
        headline,
        help: vec![wrap("help: ", help)],
    }
}

fn origin(example: &Counterexample<'_>) -> Option<EdgeId> {
    match example.conflict.choice {
        Choice::Shift(origin) => Some(origin),
        Choice::Reduce | Choice::Converge => None,
    }
}

/// The token of a shift/reduce conflict, quoted.
fn shifted(example: &Counterexample<'_>) -> String {
    let token = example.conflict.tokens.iter().next().unwrap_or(0);
    example.speller.token(TokenId::new(token))
}

fn operators(example: &Counterexample<'_>) -> Option<Advice> {
    let (speller, graph) = (example.speller, example.graph);
    let rule = example.cause.operand()?;
    let name = speller.name(rule, None);
    let headline = format!("nothing says how the operators of {} group", quote(&name));
    let mut going_on = example.cause.going_on.iter().map(EdgeId::new);
    let through_rule = going_on.find_map(|edge| match graph.symbol(edge) {
        Some(Symbol::Rule(read)) => Some((read, edge)),
        _ => None,
    });
    let Some((read, edge)) = through_rule else {
        let help = precedence::for_operators(example);
        return Some(Advice { headline, help });
    };
    let arm = quote(&speller.arm(graph.items.arm_of(edge)));
    let help = if graph.can_end(graph.target(edge)) {
        format!(
            "no operator stands between the operands of {arm}. Move the simple arms, such as names, \
             numbers and brackets, to a rule `Atom`, and let only that follow: `{name} Atom`."
        )
    } else {
        format!(
            "precedence comes from the tokens of the arm itself, and in {arm} they are hidden in {}. \
             Write them in place, as in `{name} (\"+\" | \"*\") {name}`, and declare them beside the \
             rules, as in `left \"+\"; left \"*\";`. A later line binds tighter.",
            quote(&speller.name(read, None))
        )
    };
    Some(advice(headline, &help))
}

/// Two ways through one arm.
fn within_arm(example: &Counterexample<'_>) -> Option<Advice> {
    let nfa = example.speller.nfa;
    let phrase_of = |element: ElementId| nfa.elements[element.index()].phrase;
    let continuations = example.divergence?;
    for [one, other] in [continuations, [continuations[1], continuations[0]]] {
        match (one, other) {
            (Continuation::Enters(one), Continuation::Enters(other))
                if phrase_of(one) == phrase_of(other) =>
            {
                return Some(rival_elements(example, one.min(other), one.max(other)));
            }
            (Continuation::Enters(element), Continuation::Exits(phrase))
                if phrase_of(element) == phrase =>
            {
                return Some(element_follows(example, element));
            }
            (Continuation::Separates(phrase), Continuation::Exits(_)) => {
                return Some(separator_follows(example, phrase));
            }
            _ => {}
        }
    }
    let headline = format!(
        "an arm of {} matches the same input in two ways",
        example.rule(0)
    );
    let help = "let only one of the marked parts match this input. Of two options in a row, nest the \
                second in the first: `(A A?)?` for `A? A?`. Of two branches, drop or narrow one.";
    Some(advice(headline, help))
}

fn rival_elements(example: &Counterexample<'_>, one: ElementId, other: ElementId) -> Advice {
    let speller = example.speller;
    let body_of = |element: ElementId| speller.nfa.elements[element.index()].node;
    let (body, other_body) = (body_of(one), body_of(other));
    let (first, second) = (quote(&speller.element(one)), quote(&speller.element(other)));
    if speller.part(body) != speller.part(other_body) {
        let headline = format!("the elements {first} and {second} can match the same input");
        let help = "start each element with a token of its own, or merge the two into one element.";
        return advice(headline, help);
    }
    let repeated = quote(&format!("{}+", speller.operand_at(body)));
    let help = format!(
        "nothing tells which occurrence belongs to which element. To collect them all, write one \
         element {repeated}. To tell them apart, start each with a keyword of its own."
    );
    advice(
        format!(
            "a phrase has the element {} twice",
            quote(&speller.part(body))
        ),
        &help,
    )
}

fn element_follows(example: &Counterexample<'_>, element: ElementId) -> Advice {
    let speller = example.speller;
    let found = &speller.nfa.elements[element.index()];
    let (spelt, phrase) = (speller.element(element), speller.phrase(found.phrase));
    let kind = if found.occurs == Occurs::AtMostOnce {
        "optional"
    } else {
        "repeated"
    };
    let headline = format!(
        "the {kind} element {} can also follow its phrase",
        quote(&spelt)
    );
    let help = format!(
        "nothing marks where the phrase ends. Put a token after it, as in `{} \";\"`, or brackets \
         around it; or keep what follows from starting as an element does.",
        text::clip(&phrase, MAX_PHRASE)
    );
    advice(headline, &help)
}

fn separator_follows(example: &Counterexample<'_>, phrase: PhraseId) -> Advice {
    let separator = example.speller.written_phrase(phrase).separator.as_ref();
    let separator = quote(&separator.map_or_else(String::new, |it| example.speller.part(it.node)));
    let help = "nothing marks where the phrase ends. Put brackets around it, or use another separator. \
                If it is only a last separator that follows, write `%%` for `%`.";
    advice(
        format!("the separator {separator} can also follow its phrase"),
        help,
    )
}

/// An arm can end with its phrase, or the phrase can go on.
fn phrase_goes_on(example: &Counterexample<'_>) -> Option<Advice> {
    let items = example.graph.items;
    let exits = |phrase| {
        items
            .edge(example.conflict.links[0].edge)
            .labels
            .contains(&Label::Exit(phrase))
    };
    items
        .edge(origin(example)?)
        .labels
        .iter()
        .find_map(|&label| match label {
            Label::Enter(element)
                if exits(example.speller.nfa.elements[element.index()].phrase) =>
            {
                Some(element_follows(example, element))
            }
            Label::Separate(phrase) if exits(phrase) => Some(separator_follows(example, phrase)),
            _ => None,
        })
}

/// An optional tail that an inner and an outer use of an arm could each take.
fn dangling(example: &Counterexample<'_>) -> Option<Advice> {
    let origin = origin(example)?;
    let (outer, node) = example.next_reader(0)?;
    let is_token = matches!(example.graph.symbol(origin), Some(Symbol::Token(_)));
    if !example.is_ambiguous()
        || node != example.graph.node(origin)
        || example.speller.is_list(outer.arm)
    {
        return None;
    }
    let (tail, rule) = (shifted(example), example.rule(1));
    let headline = format!("a dangling {tail} can belong to the inner or the outer {rule}");
    let close = "or else end the construct with a token of its own, such as `\"end\"`.";
    let nearest = match is_token {
        true => format!("to give each {tail} to the nearest {rule}, as most languages do"),
        false => format!("to give what starts with {tail} to the nearest {rule}"),
    };
    let help = vec![
        precedence::for_shift(example, &nearest),
        wrap("help: ", close),
    ];
    Some(Advice { headline, help })
}

/// Two arms that end at once, over the same symbols.
fn same_match(example: &Counterexample<'_>) -> Option<Advice> {
    let (one, other) = (example.chosen(0)?, example.chosen(1)?);
    let is_list = example.arms.iter().any(|&arm| example.speller.is_list(arm));
    if !example.is_ambiguous()
        || example.shifts(1)
        || one.leaves != other.leaves
        || one.arm == other.arm
        || is_list
    {
        return None;
    }
    let (first, second) = (example.rule(0), example.rule(1));
    let input = if one.leaves.is_empty() {
        "nothing"
    } else {
        "the same input"
    };
    Some(if first == second {
        let help =
            "remove one of the arms, or narrow one so that it leaves this input to the other.";
        advice(format!("two arms of {first} match {input}"), help)
    } else {
        let help = match one.leaves.is_empty() {
            true => "let neither rule match nothing, and write `?` where one may be left out.",
            false => {
                "use one rule for both and tell the cases apart in its action, or make the two \
                      differ by a token."
            }
        };
        advice(format!("{first} and {second} both match {input}"), help)
    })
}

/// A list that can take what could also stand beside it, or whose items run together.
fn list(example: &Counterexample<'_>) -> Option<Advice> {
    let speller = example.speller;
    let list_of = |side: usize| {
        let subtree = example
            .chosen(side)
            .filter(|subtree| speller.is_list(subtree.arm))?;
        Some(example.name(side, subtree))
    };
    if let Some(list) = list_of(1).or_else(|| list_of(0)) {
        let lookahead = match example.is_ambiguous() {
            true => "",
            false => " One token of lookahead has to tell whether the list goes on.",
        };
        let help = format!(
            "mark where the list ends, with a token after it or brackets around it, or make it and its \
             neighbour one list and sort the items in the action.{lookahead}"
        );
        return Some(advice(
            format!(
                "the list {} can take what could also stand beside it",
                quote(&list)
            ),
            &help,
        ));
    }
    let (subtree, _) = example
        .next_reader(0)
        .filter(|(subtree, _)| speller.is_list(subtree.arm) && example.shifts(1))?;
    let (list, token) = (quote(&example.name(0, subtree)), shifted(example));
    let headline = format!("in {list}, {token} can continue one item or lead to the next");
    let mut advice = advice(
        headline,
        "end each item with a token, such as `\";\"`, or give the list a separator that no item can take.",
    );
    if example.is_ambiguous() && !speller.is_list(example.arms[0]) {
        advice.help.push(precedence::for_shift(
            example,
            "or else, to make each item as long as it can be",
        ));
    }
    Some(advice)
}

/// An arm ends in an option whose start can also follow the arm.
fn optional_end(example: &Counterexample<'_>) -> Option<Advice> {
    let node: NodeId = example.graph.node(origin(example)?);
    let option = example
        .speller
        .option_at(node)
        .filter(|_| example.arms[0] == example.arms[1] && example.is_ambiguous())?;
    let (option, rule) = (quote(&option), example.rule(0));
    let headline = format!("{option} at the end of {rule} can also follow it");
    let mut advice = advice(
        headline,
        &format!("end the arm with a token, or move {option} out to where {rule} is used."),
    );
    advice.help.push(precedence::for_shift(
        example,
        &format!("or else, to let {option} match whenever it can"),
    ));
    Some(advice)
}

fn ambiguity(example: &Counterexample<'_>) -> Advice {
    let help = "decide which reading you mean, and change an arm of the other so that it cannot match \
                this input: a keyword or brackets will tell them apart.";
    let mut advice = advice(undecided(example), help);
    if example.shifts(1) && !example.speller.is_list(example.arms[0]) {
        advice.help.push(precedence::for_shift(
            example,
            "or else, to choose the second reading always",
        ));
    }
    advice
}

fn lookahead(example: &Counterexample<'_>) -> Advice {
    let ending = (0..2)
        .filter(|&side| !example.shifts(side) && !example.speller.is_list(example.arms[side]));
    let mut rules: Vec<String> = ending.map(|side| example.rule(side)).collect();
    rules.dedup();
    let uses = if rules.len() > 1 { "they are" } else { "it is" };
    let empty = (0..2).any(|side| {
        !example.shifts(side) && example.chosen(side).is_some_and(|it| it.leaves.is_empty())
    });
    let option = if empty {
        " For a rule that can match nothing, `?` does that."
    } else {
        ""
    };
    let help = format!(
        "what tells the readings apart comes too late for one token of lookahead. Put the choice off: \
         write the symbols of {} in place where {uses} used, so that no rule has to end at the {}.{option}",
        text::list(rules.into_iter(), 2),
        text::DOT
    );
    advice(
        format!("one token of lookahead does not tell {}", question(example)),
        &help,
    )
}

fn undecided(example: &Counterexample<'_>) -> String {
    format!("nothing tells {}", question(example))
}

/// What the parser has to decide.
pub(super) fn question(example: &Counterexample<'_>) -> String {
    let (first, second) = (example.rule(0), example.rule(1));
    if example.shifts(1) {
        format!("whether {first} ends before {}", shifted(example))
    } else if example.arms[0] == example.arms[1] {
        format!("how {first} was matched")
    } else if first == second {
        format!("which arm of {first} ends")
    } else {
        format!("{first} from {second}")
    }
}
