//! Recognises the common mistakes, and words a headline and a fix for each.

use super::causes::Dilemma;
use super::counterexample::{Counterexample, Departure};
use super::precedence;
use super::text::{self, quote};
use crate::grammar::ids::{EdgeId, ElementId, NodeId, PhraseId, RuleId, TokenId};
use crate::grammar::nfa::Label;
use crate::grammar::{Occurs, Symbol};

/// The columns of a phrase quoted in a fix, which with the token after it must fit on a line.
const MAX_PHRASE: usize = 60;

/// What is wrong, in one line, and the paragraphs that say what to do.
#[derive(PartialEq)]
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
    for pattern in patterns {
        if let Some(advice) = pattern(example) {
            return advice;
        }
    }
    if example.is_ambiguous() {
        ambiguity(example)
    } else {
        lookahead(example)
    }
}

fn advice(headline: String, help: &str) -> Advice {
    Advice {
        headline,
        help: vec![text::help(help)],
    }
}

/// In a shift/reduce conflict, the edge of the arm that goes on.
fn origin(example: &Counterexample<'_>) -> Option<EdgeId> {
    match example.conflict.dilemma {
        Dilemma::Shift(origin) => Some(origin),
        Dilemma::Reduce | Dilemma::Converge => None,
    }
}

/// The token of a shift/reduce conflict, quoted.
fn shifted(example: &Counterexample<'_>) -> String {
    let token = example.conflict.tokens.first().unwrap_or(0);
    example.speller.token(TokenId::new(token))
}

/// Arms that have their own rule as an operand, with nothing to say how they group.
fn operators(example: &Counterexample<'_>) -> Option<Advice> {
    let (speller, graph) = (example.speller, example.graph);
    let rule = example.cause.operand()?;
    let name = speller.name(rule, None);
    let headline = format!("nothing says how the operators of {} group", quote(&name));
    // Precedence can only help where a token follows the first operand.
    for edge in example.cause.going_on.iter() {
        let edge = EdgeId::new(edge);
        if let Some(Symbol::Rule(read)) = graph.symbol(edge) {
            return Some(advice(
                headline,
                &rule_for_operator(example, &name, edge, read),
            ));
        }
    }
    let help = precedence::for_operators(example);
    Some(Advice { headline, help })
}

/// The help for an arm of the rule `name`, whose `edge` reads a rule where an operator should be.
fn rule_for_operator(
    example: &Counterexample<'_>,
    name: &str,
    edge: EdgeId,
    read: RuleId,
) -> String {
    let (speller, graph) = (example.speller, example.graph);
    let arm = quote(&speller.arm(graph.items.arm_of(edge)));
    if graph.can_end(graph.target(edge)) {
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
    }
}

/// Two ways through one arm.
fn within_arm(example: &Counterexample<'_>) -> Option<Advice> {
    let nfa = example.speller.nfa;
    let phrase_of = |element: ElementId| nfa.elements[element.index()].phrase;
    let departures = example.divergence?;
    for [one, other] in [departures, [departures[1], departures[0]]] {
        match (one, other) {
            (Departure::Enters(one), Departure::Enters(other))
                if phrase_of(one) == phrase_of(other) =>
            {
                return Some(rival_elements(example, one.min(other), one.max(other)));
            }
            (Departure::Enters(element), Departure::Exits(phrase))
                if phrase_of(element) == phrase =>
            {
                return Some(element_follows(example, element));
            }
            (Departure::Separates(phrase), Departure::Exits(_)) => {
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
    let repeated = quote(&format!("{}+", speller.as_operand(one)));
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
    let separator = separator.expect("only a phrase with a separator has an arc for one");
    let separator = quote(&example.speller.part(separator.node));
    let help = "nothing marks where the phrase ends. Put brackets around it, or use another separator. \
                If it is only a last separator that follows, write `%%` for `%`.";
    advice(
        format!("the separator {separator} can also follow its phrase"),
        help,
    )
}

/// An arm can end with its phrase, or the phrase can go on.
fn phrase_goes_on(example: &Counterexample<'_>) -> Option<Advice> {
    let (items, nfa) = (example.graph.items, example.speller.nfa);
    let ending = &items.edge(example.conflict.links[0].edge).labels;
    for &label in &items.edge(origin(example)?).labels {
        let is_exited = nfa
            .phrase_of(label)
            .is_some_and(|phrase| ending.contains(&Label::Exit(phrase)));
        match label {
            Label::Enter(element) if is_exited => return Some(element_follows(example, element)),
            Label::Separate(phrase) if is_exited => {
                return Some(separator_follows(example, phrase));
            }
            _ => {}
        }
    }
    None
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
    let help = vec![precedence::for_shift(example, &nearest), text::help(close)];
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
    let (subtree, _) = example.reader_after_end()?;
    if !speller.is_list(subtree.arm) {
        return None;
    }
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
    if example.arms[0] != example.arms[1] || !example.is_ambiguous() {
        return None;
    }
    let option = example.speller.option_at(node)?;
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

/// The advice for an ambiguity of no known pattern.
fn ambiguity(example: &Counterexample<'_>) -> Advice {
    let help = "decide which reading you mean, and change an arm of the other so that it cannot match \
                this input: a keyword or brackets will tell them apart.";
    let mut advice = advice(format!("nothing tells {}", question(example)), help);
    if example.shifts(1) && !example.speller.is_list(example.arms[0]) {
        advice.help.push(precedence::for_shift(
            example,
            "or else, to choose the second reading always",
        ));
    }
    advice
}

/// The advice for a conflict of no known pattern, in a grammar that may well be unambiguous.
fn lookahead(example: &Counterexample<'_>) -> Advice {
    // The rules that have to end at the dot, and whether one of them has matched nothing.
    let (mut rules, mut empty) = (Vec::new(), false);
    for side in 0..2 {
        if example.shifts(side) {
            continue;
        }
        let rule = example.rule(side);
        if !example.speller.is_list(example.arms[side]) && !rules.contains(&rule) {
            rules.push(rule);
        }
        empty |= example
            .chosen(side)
            .is_some_and(|subtree| subtree.leaves.is_empty());
    }
    let uses = if rules.len() > 1 { "they are" } else { "it is" };
    let option = if empty {
        " For a rule that can match nothing, `?` does that."
    } else {
        ""
    };
    let help = format!(
        "what tells the readings apart comes too late for one token of lookahead. Put the choice off: \
         write the symbols of {} in place where {uses} used, so that no rule has to end at the {}.{option}",
        text::list(rules, 2),
        text::DOT
    );
    advice(
        format!("one token of lookahead does not tell {}", question(example)),
        &help,
    )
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
