//! Lists the performances of a concert catalog in the form of `citm_catalog.json`.
//!
//! `cargo run --example citm [FILE]`

mod grammar;
#[path = "../common/reader.rs"]
mod reader;

use std::process::ExitCode;

use perm_lr::ParseError;

fn main() -> ExitCode {
    reader::run(include_str!("sample.json"), summarise)
}

fn summarise(text: &str) -> Result<Vec<String>, ParseError> {
    let catalog = grammar::citm::parse(text)?;
    let mut lines = Vec::new();
    for performance in &catalog.performances {
        let event = catalog
            .events
            .get(performance.event_id.to_string().as_str());
        let name = event.map_or("an unlisted event", |event| &event.name);
        let code = &performance.venue_code;
        let venue = catalog.venue_names.get(code).unwrap_or(code);
        let price = match performance.prices.iter().map(|price| price.amount).min() {
            Some(amount) => format!("from {amount}"),
            None => "not on sale".to_owned(),
        };
        lines.push(format!("{}: {name} at {venue}, {price}", performance.id));
    }
    let (events, performances) = (catalog.events.len(), catalog.performances.len());
    lines.push(format!("events: {events}, performances: {performances}"));
    Ok(lines)
}
