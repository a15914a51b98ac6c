//! What holds for any grammar and input. The fuzzer checks it too.
//!
//! The first line of a failure is its kind.

use std::fmt::{Debug, Display};
use std::ops::Range;

use perm_lr::{ErrorKind, Lexeme, ParseError};

/// The first error is that of `parse`, the others are in order, and a fix makes progress.
pub fn check_errors<E: Debug + Display>(
    text: &str,
    errors: &[ParseError<E>],
    parse: &dyn Fn(&str) -> Option<ParseError<E>>,
) -> Result<(), String> {
    let told = |it: &ParseError<E>| format!("{it} {it:?} {}", it.is_incomplete());
    let (first, wanted) = (errors.first().map(told), parse(text).as_ref().map(told));
    if first != wanted && !is_action_repaired_away(errors, parse(text)) {
        return Err(format!(
            "the first error is not that of `parse`\non {text:?}, it is {first:?} and not {wanted:?}"
        ));
    }
    let is_sorted = errors.iter().skip(1).is_sorted_by_key(|it| it.span().start);
    let mut spans = errors
        .iter()
        .flat_map(|it| [it.span(), it.fix().map_or(0..0, |it| it.0)]);
    if errors.len() > 100 || !is_sorted || spans.any(|it| text.get(it).is_none()) {
        return Err(format!(
            "errors are out of order or out of place\non {text:?}, they are {errors:#?}"
        ));
    }
    let Some((first, (span, replacement))) = errors.first().and_then(|it| Some((it, it.fix()?)))
    else {
        return Ok(());
    };
    let fixed = [&text[..span.start], replacement, &text[span.end..]].concat();
    // An action may fail on what it now gets to see.
    let next = parse(&fixed).filter(|it| !matches!(it.kind(), ErrorKind::Action(_)));
    // The fix may bring a tag into its record, which a later fix changes.
    let next = next.filter(|it| errors.len() == 1 || !it.to_string().contains("(by the tag"));
    match next.filter(|it| fixed.len() - it.span().start >= text.len() - first.span().start) {
        Some(next) => Err(format!(
            "a fix makes no progress\n{text:?} has `{first}`, and its fix {fixed:?} has `{next}`"
        )),
        None => Ok(()),
    }
}

/// Whether `parse` reports a failed action that the repaired input does not have. Actions run only
/// on that input, so `recover` then starts with the syntax error, which comes no earlier.
fn is_action_repaired_away<E>(errors: &[ParseError<E>], of_parse: Option<ParseError<E>>) -> bool {
    let is_action = |error: &ParseError<E>| matches!(error.kind(), ErrorKind::Action(_));
    let (Some(first), Some(failure)) = (errors.first(), of_parse.filter(is_action)) else {
        return false;
    };
    let is_same = |error: &ParseError<E>| is_action(error) && error.span() == failure.span();
    !is_action(first) && first.span().end >= failure.span().end && !errors.iter().any(is_same)
}

/// The parts cover the text, and none of a valid one is an error.
pub fn check_parts(
    text: &str,
    parts: &[(Lexeme, Range<usize>)],
    is_valid: bool,
) -> Result<(), String> {
    let end = parts.iter().try_fold(0, |at, (kind, span)| {
        let is_sound = span.start == at && text.get(span.clone()).is_some_and(|it| !it.is_empty());
        (is_sound && !(is_valid && *kind == Lexeme::Error)).then_some(span.end)
    });
    match end == Some(text.len()) {
        true => Ok(()),
        false => Err(format!(
            "the parts are not sound\nthose of {text:?} are {parts:?}"
        )),
    }
}
