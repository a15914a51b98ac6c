//! The laws of `prefix` and `stream`.

use super::parsing::endings;
use super::{Case, Checked, Violation, ensure, ensure_eq};
use crate::functions::{Error, Functions, TextFunctions};
use crate::grammar::{Gap, Lexer};
use crate::value::{Action, Span, Value};

/// How many errors of a stream are compared.
const MOST_ERRORS: usize = 4;

/// An item with its end, or an error; and the actions that ran for it.
#[derive(Debug, PartialEq)]
pub struct Event {
    outcome: Result<(Value, usize), String>,
    actions: Vec<Action>,
}

/// All that an error shows. `relocate` counts columns in characters, so in a grammar of bytes its
/// message is right only for ASCII.
fn told(case: &Case<'_>, error: &Error, input: &[u8]) -> String {
    let has_places = case.grammar.lexer != Lexer::Bytes || input.is_ascii();
    let message = has_places.then(|| error.to_string());
    let (kind, span) = (error.kind(), error.span());
    format!("{kind:?} {span:?} {} {message:?}", error.is_incomplete())
}

/// The events of a stream, each with how many bytes it had by then. After an error, it passes over
/// one byte.
pub fn events(
    case: &Case<'_>,
    parser: &Functions,
    input: &[u8],
    limit: usize,
    mut piece_size: impl FnMut() -> usize,
) -> Result<Vec<(Event, usize)>, Violation> {
    let Some(new_stream) = &parser.stream else {
        return Ok(Vec::new());
    };
    let (mut stream, mut events, mut errors) = (new_stream(limit), Vec::new(), 0);
    // Closing the stream counts as one more byte.
    let mut pushed = 0;
    while pushed <= input.len() {
        let end = input.len().min(pushed + piece_size());
        stream.push(&input[pushed..end]);
        if pushed == input.len() {
            stream.close();
        }
        pushed = end + usize::from(pushed == input.len());
        while errors < MOST_ERRORS {
            let (unread, mut log) = (stream.rest().len(), case.log());
            let result = stream.pull(&mut log);
            let (has_read, is_item) = (stream.rest().len() < unread, matches!(result, Ok(Some(_))));
            ensure!(
                has_read == is_item,
                "not just an item is read",
                "{result:?}"
            );
            let outcome = match result {
                Ok(None) => {
                    ensure!(
                        log.actions.is_empty(),
                        "actions run for no item",
                        "{:?}",
                        log.actions
                    );
                    break;
                }
                Ok(Some(item)) => Ok((item, end - stream.rest().len())),
                Err(error) => {
                    ensure!(unread > 0, "no text has an error", "{error}");
                    stream.consume(1);
                    errors += 1;
                    Err(told(case, &error, input))
                }
            };
            let actions = log.actions;
            events.push((Event { outcome, actions }, pushed));
        }
    }
    Ok(events)
}

fn is_blank(case: &Case<'_>, text: &str) -> bool {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    case.reference.skip(Gap::Default, text, 0) == text.len()
}

/// What `prefix` makes of the text from `at` on, unless all of that is skipped.
fn prefix_at(case: &Case<'_>, functions: &TextFunctions, text: &str, at: usize) -> Option<Event> {
    let moved = |span: Span| at + span.start..at + span.end;
    let shown = |span: Span| {
        if case.grammar.has_spans {
            moved(span)
        } else {
            span
        }
    };
    let mut log = case.log();
    let outcome = match (functions.prefix)(&text.as_bytes()[at..], &mut log) {
        Err(error) if error.span().is_empty() && is_blank(case, &text[at..]) => return None,
        Err(error) => Err(told(case, &error.relocate(text, moved), text.as_bytes())),
        Ok((value, end)) => Ok((value.map_spans(&shown), at + end)),
    };
    let mut actions = log.actions;
    for action in &mut actions {
        action.span = shown(action.span.clone());
    }
    Some(Event { outcome, actions })
}

/// Whether some more text gives another outcome than `event` for the item at `at`.
fn could_change(
    case: &Case<'_>,
    functions: &TextFunctions,
    text: &str,
    at: usize,
    event: &Event,
) -> bool {
    let endings = endings(case);
    let changes = |first: &String, second: &String| {
        prefix_at(case, functions, &format!("{text}{first}{second}"), at).as_ref() != Some(event)
    };
    (endings.iter()).any(|second| endings.iter().any(|first| changes(first, second)))
}

pub fn a_stream_repeats_prefix(case: &Case<'_>) -> Checked {
    let (Some(functions), Some(_)) = (&case.parser.of_text, &case.parser.stream) else {
        return Ok(());
    };
    let text = case.text;
    let mut events = events(case, case.parser, text.as_bytes(), usize::MAX, || 1)?.into_iter();
    let (mut at, mut pulled, mut errors) = (0, 0, 0);
    while text.is_char_boundary(at) && errors < MOST_ERRORS {
        let (event, pushed) = events.next().unzip();
        let wanted = prefix_at(case, functions, text, at);
        ensure_eq!(event, wanted, "`prefix` gives something else", "at {at}");
        let (Some(event), Some(pushed)) = (event, pushed) else {
            break;
        };
        match event.outcome {
            Ok((_, end)) => {
                case.count("items");
                let sooner = (0..pushed).rfind(|&at| text.is_char_boundary(at)).unwrap();
                if sooner >= end.max(pulled) {
                    case.count("items that waited");
                    let had_to_wait = could_change(case, functions, &text[..sooner], at, &event);
                    ensure!(
                        had_to_wait,
                        "an item comes late",
                        "{at}..{sooner} is enough"
                    );
                }
                at = end;
            }
            Err(_) => {
                case.count("errors of streams");
                (at, errors) = (at + 1, errors + 1);
            }
        }
        pulled = pushed;
    }
    Ok(())
}

pub fn pieces_change_nothing(case: &Case<'_>) -> Checked {
    let (rng, mut input) = (&mut case.rng(), case.text.as_bytes().to_vec());
    if rng.u8(..3) == 0 {
        input.insert(
            rng.usize(..=input.len()),
            *rng.choice(b"\xff\xc3\xe2\x80").unwrap(),
        );
    }
    let limit = if rng.u8(..3) == 0 {
        rng.usize(..24)
    } else {
        usize::MAX
    };
    let bytewise = events(case, case.parser, &input, limit, || 1)?;
    for most in [5, 1000] {
        let cut = events(case, case.parser, &input, limit, || rng.usize(..=most))?;
        for index in 0..cut.len().max(bytewise.len()) {
            let [cut, bytewise] =
                [&cut, &bytewise].map(|all| all.get(index).map(|(event, _)| event));
            ensure_eq!(
                cut,
                bytewise,
                "larger pieces give something else than single bytes",
                "event {index} of `{}`, with a limit of {limit} and pieces up to {most}",
                input.escape_ascii()
            );
        }
    }
    for (event, _) in bytewise {
        match event.outcome {
            Err(told) if told.contains("TooLong") => case.count("items that are too long"),
            Err(told) if told.contains(r"\\x") => case.count("invalid bytes"),
            _ => {}
        }
    }
    Ok(())
}

pub fn prefix_agrees_with_parse(case: &Case<'_>) -> Checked {
    let (Some(functions), None) = (&case.parser.of_text, case.failing) else {
        return Ok(());
    };
    let text = case.text;
    match (
        case.parse(text),
        (functions.prefix)(text.as_bytes(), &mut case.log()),
    ) {
        (Ok(_), Err(error)) => ensure!(false, "a valid text is refused", "{error}"),
        (Ok(_), Ok((value, end))) => {
            case.count("valid prefixes");
            // A rule's own gap may have stood before an `EOF`.
            let has_gaps = case.grammar.has_rule(|rule| rule.gap.is_some());
            ensure!(
                has_gaps || is_blank(case, &text[end..]),
                "it stops early",
                "at {end}"
            );
            ensure_eq!(Ok(value), case.parse(&text[..end]), "the value differs");
        }
        (Err(whole), Err(part)) => {
            let kind = "only one error is incomplete";
            ensure_eq!(
                part.is_incomplete(),
                whole.is_incomplete(),
                kind,
                "{part}\n{whole}"
            );
        }
        (Err(_), Ok(_)) => {}
    }
    Ok(())
}
