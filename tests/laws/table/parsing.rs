//! The laws of `parse`.

use std::collections::BTreeSet;
use std::mem::discriminant;

use fastrand::Rng;
use perm_lr::ErrorKind;

use super::{Case, Checked, ensure, ensure_eq};
use crate::functions::{Error, Functions};
use crate::grammar::terminals::Terminal;
use crate::grammar::{Form, Gap, Grammar, Lexer, Part, Phrase};
use crate::inputs::{draw_part, vocabulary};
use crate::interpreted;
use crate::reference::{Frontier, Verdict};
use crate::value::{Span, Value};

fn is_too_deep<T>(case: &Case<'_>, result: &Result<T, Error>) -> bool {
    let kind = result.as_ref().err().map(Error::kind);
    case.grammar.max_depth.is_some() && matches!(kind, Some(ErrorKind::TooDeep { .. }))
}

pub fn agrees_with_the_reference(case: &Case<'_>) -> Checked {
    let mut log = case.log();
    let result = (case.parser.parse)(case.text.as_bytes(), &mut log);
    if is_too_deep(case, &result) {
        return Ok(());
    }
    match (case.verdict(), result) {
        (Verdict::Unsure, _) => case.count("unsure texts"),
        (Verdict::Valid(derivation), result) => {
            if let Err(error) = &result {
                let is_action = matches!(error.kind(), ErrorKind::Action(_));
                ensure!(is_action, "a valid text is refused", "{error}");
            }
            case.count(if result.is_ok() {
                "valid texts"
            } else {
                "failed actions"
            });
            let outcome = result.map_err(|error| error.span());
            ensure_eq!(outcome, derivation.outcome, "the value differs");
            ensure_eq!(log.actions, derivation.actions, "the actions differ");
        }
        (Verdict::Wrong(frontier), Ok(value)) => {
            let at = frontier.at;
            ensure!(
                false,
                "a wrong text is accepted",
                "it is wrong after {at}: {value:?}"
            );
        }
        (Verdict::Wrong(frontier), Err(error)) => return check_error(case, &error, frontier),
    }
    Ok(())
}

/// How an error names a token that it expects.
fn expected_name(terminal: Option<Terminal>) -> String {
    match terminal {
        None => "end of input".to_owned(),
        Some(terminal) if terminal.is_pattern() => terminal.name(),
        Some(terminal) => format!("`{}`", terminal.name()),
    }
}

/// The error lies in the gap at the frontier or at the token after it, and expects what can come.
fn check_error(case: &Case<'_>, error: &Error, frontier: &Frontier) -> Checked {
    // A later tag rules out arms that the reference still has open.
    let is_exact = !frontier.has_met_a_union && !frontier.has_doubts;
    let is_at_a_token = matches!(
        error.kind(),
        ErrorKind::Unexpected { .. } | ErrorKind::Missing { .. }
    );
    if !is_exact || !is_at_a_token {
        return Ok(());
    }
    let (start, at) = (error.span().start, frontier.at);
    let gap_end = [Gap::Own, Gap::Commas].map(|gap| case.reference.skip(gap, case.text, at));
    let is_in_place = (at..=gap_end[0].max(gap_end[1])).contains(&start);
    ensure!(
        is_in_place,
        "the error is out of place",
        "{error}, but the text is right up to {at}"
    );
    let fitting = frontier.next.iter().filter(|next| next.start >= start);
    let names: BTreeSet<String> = fitting.map(|next| expected_name(next.terminal)).collect();
    if let ErrorKind::Unexpected { expected, .. } = error.kind()
        && !names.is_empty()
    {
        case.count("exact errors");
        let mut expected = expected.clone();
        expected.sort_unstable();
        ensure_eq!(
            expected,
            Vec::from_iter(names),
            "other tokens are expected",
            "{error}"
        );
    }
    Ok(())
}

/// The text with the occurrences of one phrase in a new order. Those of one element keep theirs.
fn reordered(text: &str, occurrences: &[(usize, Span)], rng: &mut Rng) -> String {
    let mut order: Vec<usize> = occurrences.iter().map(|(element, _)| *element).collect();
    rng.shuffle(&mut order);
    let (mut left, mut new, mut at) = (occurrences.to_vec(), String::new(), 0);
    for (element, (_, place)) in order.into_iter().zip(occurrences) {
        let position = left
            .iter()
            .position(|(other, _)| *other == element)
            .unwrap();
        new += &text[at..place.start];
        new += &text[left.remove(position).1];
        at = place.end;
    }
    new + &text[at..]
}

pub fn order_changes_nothing(case: &Case<'_>) -> Checked {
    let (Some(derivation), None) = (case.valid(), case.grammar.max_depth) else {
        return Ok(());
    };
    let bare = |value: &Value| value.clone().without_spans();
    let (rng, wanted) = (&mut case.rng(), derivation.outcome.as_ref().ok().map(bare));
    for occurrences in derivation
        .phrases
        .iter()
        .filter(|all| all.len() > 1)
        .rev()
        .take(3)
    {
        let text = reordered(case.text, occurrences, rng);
        // In their new places, the words may run together or be other elements.
        if let Verdict::Valid(new) = case.reference.read(&text, None)
            && new.outcome.as_ref().ok().map(bare) == wanted
            && text != case.text
        {
            case.count("reordered phrases");
            let value = case.parse(&text).ok().as_ref().map(bare);
            ensure_eq!(value, wanted, "the value differs", "reordered: {text:?}");
        }
    }
    Ok(())
}

fn phrase_of(arm: &[Part]) -> &Phrase {
    let phrase = arm.iter().find_map(|part| match part {
        Part::Phrase(phrase) => Some(phrase),
        _ => None,
    });
    phrase.expect("an arm of a union has a phrase")
}

/// Whether the first arm's tag is one token, which another arm can take for a catch-all's key. A
/// wrong record then does not show which of the two it was meant to be.
fn may_mistake_tag<'g>(grammar: &'g Grammar) -> bool {
    let elements = |arm: &'g Vec<Part>| grammar.elements(phrase_of(arm));
    let arms = &grammar.rules[0].arms;
    let is_one_token = match &elements(&arms[0])[0].0 {
        Part::Sequence(parts) => parts.len() == 1,
        _ => true,
    };
    let mut others = arms[1..].iter().flat_map(elements);
    is_one_token && others.any(|(body, _)| matches!(grammar.key(body), Part::Wildcard(_)))
}

/// Takes away, repeats or adds an element that is not the tag, and shuffles them all.
fn spoilt(case: &Case<'_>, occurrences: &[(usize, Span)], rng: &mut Rng) -> String {
    let (text, union) = (case.text, &case.grammar.rules[0]);
    let gap = union.gap.unwrap_or(Gap::Default);
    let written = |(_, span): &(usize, Span)| text[span.clone()].to_owned();
    let mut elements: Vec<String> = occurrences.iter().map(written).collect();
    let others = (0..elements.len()).filter(|&index| occurrences[index].0 != 0);
    match (rng.u8(..3), rng.choice(Vec::from_iter(others))) {
        (0, Some(index)) => _ = elements.remove(index),
        (1, Some(index)) => elements.push(elements[index].clone()),
        _ => {
            let all = case
                .grammar
                .elements(phrase_of(rng.choice(&union.arms).unwrap()));
            // The key of a catch-all might be that of the tag.
            let is_field = |body: &&Part| !matches!(case.grammar.key(body), Part::Wildcard(_));
            let fields = all[1..].iter().map(|(body, _)| body).filter(is_field);
            let field = rng.choice(Vec::from_iter(fields));
            elements.extend(field.map(|field| draw_part(case.grammar, field, gap, rng)));
        }
    }
    rng.shuffle(&mut elements);
    let separator = phrase_of(&union.arms[0]).separator;
    let separator = separator.map_or(String::new(), |separator| separator.terminal.name());
    let blank = if gap == Gap::None { "" } else { " " };
    let (start, end) = (
        occurrences[0].1.start,
        occurrences[occurrences.len() - 1].1.end,
    );
    let elements = elements.join(&format!("{blank}{separator}{blank}"));
    format!(
        "{}{}{}",
        &text[..start],
        elements.trim_start(),
        &text[end..]
    )
}

pub fn a_record_is_read_as_its_arm(case: &Case<'_>) -> Checked {
    let (Some(derivation), Form::Union) = (case.valid(), case.grammar.rules[0].form) else {
        return Ok(());
    };
    // The entry's action and its phrase are the last to end.
    let occurrences = derivation.phrases.last().expect("a record");
    if derivation.actions.last().expect("an action").arm != Some(0) || occurrences.is_empty() {
        return Ok(());
    }
    // In a wrong record, only brackets tell the tags and ends of inner records from its own.
    let is_unbracketed = |&rule: &usize| {
        let rule = &case.grammar.rules[rule];
        let starts_with_phrase = |arm: &Vec<Part>| matches!(arm.first(), Some(Part::Phrase(_)));
        rule.form != Form::Shared && rule.arms.iter().any(starts_with_phrase)
    };
    if case.grammar.rules_below(0).iter().any(is_unbracketed) {
        return Ok(());
    }
    let build = || interpreted::build(case.grammar, &case.grammar.source_of_first_arm());
    let Some(alone) = case.subject.first_arm.get_or_init(build) else {
        return Ok(());
    };
    let rng = &mut case.rng();
    for _ in 0..4 {
        let text = spoilt(case, occurrences, rng);
        let read = |parser: &Functions| (parser.parse)(text.as_bytes(), &mut case.log());
        let (ours, wanted) = (read(case.parser), read(alone));
        case.count(if wanted.is_ok() {
            "valid records"
        } else {
            "wrong records"
        });
        let place = |error: &Error| (discriminant(error.kind()), error.span());
        if ours.is_err() && wanted.is_err() && may_mistake_tag(case.grammar) {
            continue;
        }
        ensure!(
            ours.as_ref().map_err(place) == wanted.as_ref().map_err(place),
            "the arm alone reads it otherwise",
            "spoilt: {text:?}\n   got: {ours:?}\nwanted: {wanted:?}"
        );
    }
    Ok(())
}

/// Texts that could finish a token or a skip that has begun.
pub fn endings(case: &Case<'_>) -> Vec<String> {
    let mut endings = BTreeSet::from(["", " ", "\n"].map(str::to_owned));
    for word in vocabulary(case.grammar) {
        endings.extend(word.char_indices().map(|(at, _)| word[at..].to_owned()));
    }
    endings.into_iter().collect()
}

/// Whether the reference can read all of `text`, given the rest of a token or skip. Since every
/// rule matches some text, a valid input then starts like that.
fn can_go_on(case: &Case<'_>, text: &str) -> bool {
    let reads_all = |ending: &String| {
        let Some(frontier) = case.reference.frontier(&format!("{text}{ending}")) else {
            return true;
        };
        frontier.next.iter().any(|next| next.start >= text.len())
    };
    endings(case).iter().any(reads_all)
}

pub fn prefixes_are_incomplete(case: &Case<'_>) -> Checked {
    if case.failing.is_some() {
        return Ok(());
    }
    let text = case.text;
    let is_cut = |end: &usize| match case.grammar.lexer {
        Lexer::Own => text.as_bytes().get(*end).is_none_or(|&byte| byte == b' '),
        Lexer::Text | Lexer::Bytes => text.is_char_boundary(*end),
    };
    // From the end, the verdicts are those of wrong texts, and then only others.
    let (mut is_viable, mut is_valid) = (false, false);
    for end in (0..=text.len()).rev().filter(is_cut) {
        let start = &text[..end];
        match case.parse(start) {
            Ok(_) => is_valid = true,
            Err(error) if is_valid => {
                case.count("prefixes of valid texts");
                ensure!(
                    error.is_incomplete(),
                    "a prefix is called wrong",
                    "{start:?}: {error}"
                );
            }
            // Where some tokens cannot be written in a row, the parser does not foresee it.
            Err(error) if error.is_incomplete() && !is_viable => {
                is_viable = true;
                if !case.grammar.has_rule(|rule| rule.gap.is_some()) {
                    case.count("other incomplete texts");
                    let kind = "a wrong text is called incomplete";
                    ensure!(can_go_on(case, start), kind, "{start:?}: {error}");
                }
            }
            Err(_) => {}
        }
    }
    Ok(())
}
