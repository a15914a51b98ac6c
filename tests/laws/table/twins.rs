//! The law that nothing depends on the back end.

use perm_lr::ErrorKind;

use super::streams::events;
use super::work::Pump;
use super::{Case, Checked, Violation, ensure_eq, told};
use crate::functions::Functions;
use crate::interpreted::count_steps;

/// A gap that makes the rules around it so long that direct code has the machine jump over them.
const LONG_GAP: usize = 600;

/// All that each function shows, by the function's name.
fn shown(
    case: &Case<'_>,
    parser: &Functions,
    text: &str,
) -> Result<Vec<(&'static str, String)>, Violation> {
    let (input, mut all) = (text.as_bytes(), Vec::new());

    let mut log = case.log();
    let result = (parser.parse)(input, &mut log).map_err(|error| told(&error));
    all.push(("parse", format!("{result:?} {:?}", log.actions)));

    let mut log = case.log();
    let recovered = (parser.recover)(input, &mut log);
    let errors: Vec<String> = recovered.errors.iter().map(told).collect();
    all.push((
        "recover",
        format!("{:?} {errors:?} {:?}", recovered.value, log.actions),
    ));

    if let Some(functions) = &parser.of_text {
        let mut log = case.log();
        let result = (functions.prefix)(input, &mut log).map_err(|error| told(&error));
        all.push(("prefix", format!("{result:?} {:?}", log.actions)));
        all.push(("complete", format!("{:?}", (functions.complete)(input))));
        all.push(("tokens", format!("{:?}", (functions.tokens)(input))));
    }

    let events = events(case, parser, input, usize::MAX, || 40)?;
    let events: Vec<_> = events.into_iter().map(|(event, _)| event).collect();
    all.push(("stream", format!("{events:?}")));
    Ok(all)
}

/// Counts the texts on which the back ends can differ at all, and those that direct code hands over.
fn note_coverage(case: &Case<'_>, text: &str) {
    let steps =
        |parser: &Functions| count_steps(|| drop((parser.parse)(text.as_bytes(), &mut case.log())));
    if !cfg!(debug_assertions) || steps(&case.subject.parsers[0]) != steps(&case.subject.parsers[1])
    {
        case.count("texts that direct code reads");
        let error = case.parse(text).err();
        if error.is_some_and(|error| matches!(error.kind(), ErrorKind::TooDeep { .. })) {
            case.count("texts that are too deep for direct code");
        }
    }
}

pub fn agree(case: &Case<'_>) -> Checked {
    // The first parser's case compares them all.
    let parsers = &case.subject.parsers;
    if parsers.len() == 1 || case.parser.name != parsers[0].name {
        return Ok(());
    }
    let (rng, text) = (&mut case.rng(), case.text);
    let mut texts = vec![text.to_owned()];
    if let Some(pump) = case.valid().and_then(|valid| Pump::new(text, valid, rng)) {
        texts.push(pump.text(
            rng.usize(2..28) + case.grammar.max_depth.unwrap_or(0),
            rng.choice(["", " ?"]).unwrap(),
        ));
    }
    if let Some((at, _)) = rng.choice(Vec::from_iter(text.match_indices(' '))) {
        texts.push([&text[..at], &" ".repeat(LONG_GAP), &text[at..]].concat());
    }
    for text in texts {
        note_coverage(case, &text);
        let wanted = shown(case, case.parser, &text)?;
        for twin in parsers[1..].iter().chain(&case.subject.witness) {
            for ((function, got), (_, wanted)) in shown(case, twin, &text)?.iter().zip(&wanted) {
                let kind = format!("`{function}` differs as {} code", twin.name);
                ensure_eq!(got, wanted, kind, "on {text:?}");
            }
        }
    }
    Ok(())
}
