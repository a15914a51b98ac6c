//! Lists the events of an iCalendar file.
//!
//! `cargo run --example icalendar [FILE]`

mod grammar;
#[path = "../common/reader.rs"]
mod reader;

use std::process::ExitCode;

use grammar::calendar::{End, Limit, Property, Recurrence, Time};
use perm_lr::ParseError;

fn main() -> ExitCode {
    let decode = |bytes: Vec<u8>| reader::decode(grammar::folding::mend_characters(&bytes));
    reader::run_with(decode, include_str!("sample.ics"), summarise)
}

fn summarise(text: &str) -> Result<Vec<String>, ParseError> {
    let mut lines = Vec::new();
    for event in grammar::parse(text)?
        .into_iter()
        .flat_map(|calendar| calendar.events)
    {
        lines.push(event.summary.unwrap_or(event.uid).value);
        lines.extend(
            event
                .start
                .map(|start| format!("  from {}", moment(&start))),
        );
        lines.extend(event.end.map(|end| match end {
            End::At(time) => format!("  to {}", moment(&time)),
            End::After(Property { value, .. }) => {
                format!("  for {} days and {} seconds", value.days, value.seconds)
            }
        }));
        lines.extend(event.location.map(|place| format!("  at {}", place.value)));
        lines.extend(event.recurrences.iter().map(|rule| repetition(&rule.value)));
    }
    Ok(lines)
}

fn moment(time: &Property<Time>) -> String {
    match time.parameters.iter().find(|(name, _)| name == "TZID") {
        Some((_, zone)) => format!("{} {}", time.value, zone.join(",")),
        None => time.value.to_string(),
    }
}

fn repetition(rule: &Recurrence) -> String {
    let mut parts = vec![format!("  repeats {:?}", rule.frequency).to_lowercase()];
    parts.extend((rule.interval > 1).then(|| format!("at intervals of {}", rule.interval)));
    parts.extend(rule.by_day.iter().map(|(nth, day)| match nth {
        Some(nth) => format!("on {day:?} number {nth}"),
        None => format!("on {day:?}"),
    }));
    for (unit, numbers) in [
        ("months", &rule.by_month),
        ("weeks", &rule.by_week),
        ("days of the year", &rule.by_year_day),
        ("days of the month", &rule.by_month_day),
        ("hours", &rule.by_hour),
        ("minutes", &rule.by_minute),
        ("seconds", &rule.by_second),
        ("occurrences", &rule.by_position),
    ] {
        parts.extend((!numbers.is_empty()).then(|| format!("{unit} {numbers:?}")));
    }
    parts.extend(rule.limit.map(|limit| match limit {
        Limit::Until(time) => format!("until {time}"),
        Limit::Count(count) => format!("{count} times"),
    }));
    parts.join(", ")
}
