//! Lists the events of an iCalendar file, as far as they can be read, and then its mistakes.
//!
//! `cargo run --example icalendar [FILE]`

mod grammar;
#[path = "../common/reader.rs"]
mod reader;

use std::cell::RefCell;
use std::process::ExitCode;

use grammar::Reading;
use grammar::calendar::{Calendar, End, Limit, Property, Recurrence, Time};

fn main() -> ExitCode {
    let complaints = RefCell::new(Vec::new());
    let status = reader::run_on_bytes(include_bytes!("sample.ics"), |bytes| {
        reader::refuse_wide(bytes)?;
        let bytes = grammar::folding::mend_characters(bytes);
        let text = String::from_utf8_lossy(&bytes).into_owned();
        let reading = grammar::read(&text);
        let encoding = reader::decode(bytes).err();
        complaints.replace(
            encoding
                .into_iter()
                .chain(mistakes(&reading, &text))
                .collect(),
        );
        Ok(summarise(reading.calendars))
    });
    let (name, complaints) = (
        std::env::args_os().nth(1).unwrap_or_default(),
        complaints.take(),
    );
    let named: Vec<_> = complaints
        .iter()
        .map(|it| format!("{}:{it}", name.display()))
        .collect();
    match named.is_empty() {
        true => status,
        false => reader::finish(Err(named.join("\n"))),
    }
}

/// A message for each mistake, in the order of their places.
fn mistakes(reading: &Reading, text: &str) -> Vec<String> {
    let ends = text.match_indices(['\r', '\n']).map(|(at, _)| at);
    let ends: Vec<usize> = ends.filter(|&at| !text[at..].starts_with("\r\n")).collect();
    let errors = reading
        .errors
        .iter()
        .map(|it| (it.span().start, it.render(text)));
    let omissions = reading.omissions.iter().map(|&(name, start)| {
        let line = 1 + ends.partition_point(|&end| end < start);
        (start, format!("{line}:1: missing `{name}`"))
    });
    let mut all: Vec<_> = errors.chain(omissions).collect();
    all.sort_by_key(|(start, _)| *start);
    all.into_iter().map(|(_, message)| message).collect()
}

fn summarise(calendars: Vec<Calendar>) -> Vec<String> {
    let mut lines = Vec::new();
    for event in calendars.into_iter().flat_map(|calendar| calendar.events) {
        let title = event.summary.or(event.uid);
        lines.push(title.map_or_else(|| "(untitled)".to_owned(), |it| it.value));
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
    lines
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
