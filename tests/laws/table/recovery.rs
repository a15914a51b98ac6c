//! The laws of `recover`.

use std::collections::HashSet;

use perm_lr::Recovered;

use super::invariants::check_errors;
use super::{Case, Checked, Violation, ensure, ensure_eq};
use crate::value::{Log, Span, Value};

fn recover(case: &Case<'_>, log: &mut Log) -> Recovered<Value, String> {
    (case.parser.recover)(case.text.as_bytes(), log)
}

pub fn agrees_with_parse(case: &Case<'_>) -> Checked {
    let Recovered { value, errors } = recover(case, &mut case.log());
    check_errors(case.text, &errors, &|text| case.parse(text).err()).map_err(Violation::from)?;
    match &errors[..] {
        [] => ensure_eq!(value, case.parse(case.text).ok(), "the value differs"),
        [_] => {}
        _ => case.count("several errors"),
    }
    if errors.iter().any(|error| error.fix().is_some()) {
        case.count("fixes");
    }
    Ok(())
}

fn overlap(one: &Span, other: &Span) -> bool {
    one.start.max(other.start) < one.end.min(other.end)
}

pub fn uses_everything_once(case: &Case<'_>) -> Checked {
    let mut log = case.log();
    let Recovered { value, errors } = recover(case, &mut log);
    if !errors.is_empty() && value.is_some() {
        case.count("values despite errors");
    }
    let tokens = value
        .iter()
        .filter(|_| case.grammar.has_spans)
        .flat_map(Value::tokens);
    let tokens: Vec<(&str, Span)> = tokens.collect();
    for (index, (text, span)) in tokens.iter().enumerate() {
        let is_real = !span.is_empty() && case.text.get(span.clone()) == Some(text);
        ensure!(
            is_real,
            "a token is not the input's",
            "{span:?} in {value:?}"
        );
        let is_doubled = tokens[..index]
            .iter()
            .any(|(_, other)| overlap(span, other));
        ensure!(
            !is_doubled,
            "a token stands twice in the value",
            "{span:?} in {value:?}"
        );
    }
    for (_, span) in &tokens {
        let is_deleted =
            (errors.iter().filter_map(|error| error.fix())).any(|(fix, _)| overlap(span, &fix));
        ensure!(
            !is_deleted,
            "a deleted token stands in the value",
            "{span:?} in {value:?}"
        );
    }
    drop(value);
    ensure_eq!(log.nodes_alive(), 0, "values are not dropped");

    let mut seen = HashSet::new();
    for action in &log.actions {
        let is_in_text = case.text.as_bytes().get(action.span.clone()).is_some();
        ensure!(is_in_text, "an action's span is out of place", "{action:?}");
        if action.arm.is_none() {
            // Supplied brackets can put a broken arm inside another with the same span.
            case.count("fallback values");
        } else if !action.span.is_empty() && !seen.insert(action) {
            // A supplied token has no text, so an arm with one may have the span of its part.
            let may_nest = case.grammar.rules_below(action.rule).contains(&action.rule);
            ensure!(
                may_nest && !errors.is_empty(),
                "an action runs twice",
                "{:?}",
                log.actions
            );
        }
    }
    Ok(())
}

/// Whether `part` is `whole` with some things left out or replaced by fallbacks.
fn is_part_of(part: &Value, whole: &Value) -> bool {
    match (part, whole) {
        (Value::Token(ours, _), Value::Token(theirs, _)) => ours == theirs,
        (Value::Node(ours), Value::Node(theirs)) => {
            let mut pairs = ours.bindings.iter().zip(&theirs.bindings);
            let is_same_arm = ours.action.arm == theirs.action.arm;
            ours.action.rule == theirs.action.rule
                && (ours.action.arm.is_none()
                    || is_same_arm && pairs.all(|(part, whole)| is_part_of(part, whole)))
        }
        (Value::Option(_), Value::Option(_)) | (Value::List(_), Value::List(_)) => {
            let mut left = whole.children().iter();
            (part.children().iter()).all(|part| left.any(|whole| is_part_of(part, whole)))
        }
        _ => false,
    }
}

pub fn gives_the_repaired_value(case: &Case<'_>) -> Checked {
    let Recovered { value, errors } = recover(case, &mut case.log());
    let fixes: Option<Vec<(Span, &str)>> = errors.iter().map(|error| error.fix()).collect();
    let (Some(mut fixes), None) = (fixes.filter(|fixes| !fixes.is_empty()), case.failing) else {
        return Ok(());
    };
    fixes.sort_by_key(|(span, _)| (span.start, span.end));
    let (mut repaired, mut at) = (String::new(), 0);
    for (span, replacement) in &fixes {
        ensure!(at <= span.start, "fixes overlap", "{fixes:?}");
        repaired += &case.text[at..span.start];
        repaired += replacement;
        at = span.end;
    }
    repaired += &case.text[at..];
    let wanted = case.parse(&repaired).map(Value::without_spans);
    let (value, kind) = (
        value.map(Value::without_spans),
        "the repaired text is wrong",
    );
    let wanted = match wanted {
        Ok(wanted) => wanted,
        Err(error) => return Err(format!("{kind}\n{fixes:?} give {repaired:?}: {error}").into()),
    };
    case.count("repaired texts");
    ensure!(
        value
            .as_ref()
            .is_none_or(|value| is_part_of(value, &wanted)),
        "the value holds what the repaired text does not",
        "repaired: {repaired:?}\n   got: {value:?}\nwanted: {wanted:?}"
    );
    // Nothing is broken if nothing has been supplied.
    if fixes
        .iter()
        .all(|(_, replacement)| replacement.trim().is_empty())
    {
        case.count("deletions");
        ensure_eq!(
            value,
            Some(wanted),
            "a deletion leaves a trace",
            "repaired: {repaired:?}"
        );
    }
    Ok(())
}
