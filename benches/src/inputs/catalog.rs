//! A concert catalog with the schema, the layout and about the size of `citm_catalog.json`.

use std::ops::Range;

use fastrand::Rng;

use super::{SEED, pick};

const WORDS: &str = "Orchestre de Paris Symphonie Quatuor Récital Scène Balcon Soirée \
    Musique Chœur national piano baroque 1ère catégorie";

/// A catalog of `scale` times the usual size.
pub fn catalog(scale: usize) -> String {
    let rng = &mut Rng::with_seed(SEED);
    let names = |rng: &mut Rng, count| map(rng, count, |rng, _| name(rng));
    let performances = (0..240 * scale).map(|_| performance(rng)).collect();
    record([
        ("areaNames", names(rng, 17)),
        ("audienceSubCategoryNames", names(rng, 1)),
        ("blockNames", names(rng, 0)),
        ("events", map(rng, 180 * scale, event)),
        ("performances", block('[', performances, ']')),
        ("seatCategoryNames", names(rng, 64)),
        ("subTopicNames", names(rng, 19)),
        ("subjectNames", names(rng, 0)),
        ("topicNames", names(rng, 4)),
        ("topicSubTopics", map(rng, 4, |rng, _| list(rng, 2..8, id))),
        ("venueNames", record([("MAIN_HALL", name(rng))])),
    ])
}

fn event(rng: &mut Rng, own_id: usize) -> String {
    record([
        ("description", "null".into()),
        ("id", own_id.to_string()),
        ("logo", logo(rng)),
        ("name", name(rng)),
        ("subTopicIds", list(rng, 2..6, id)),
        ("subjectCode", "null".into()),
        ("subtitle", "null".into()),
        ("topicIds", list(rng, 2..5, id)),
    ])
}

fn performance(rng: &mut Rng) -> String {
    let start = rng.u64(1_370_000_000..1_410_000_000) * 1000;
    record([
        ("eventId", id(rng)),
        ("id", id(rng)),
        ("logo", logo(rng)),
        ("name", "null".into()),
        ("prices", list(rng, 2..7, price)),
        ("seatCategories", list(rng, 2..7, seat_category)),
        ("seatMapImage", "null".into()),
        ("start", start.to_string()),
        ("venueCode", "\"MAIN_HALL\"".into()),
    ])
}

fn price(rng: &mut Rng) -> String {
    record([
        ("amount", (rng.u32(40..720) * 250).to_string()),
        ("audienceSubCategoryId", id(rng)),
        ("seatCategoryId", id(rng)),
    ])
}

fn seat_category(rng: &mut Rng) -> String {
    let area = |rng: &mut Rng| record([("areaId", id(rng)), ("blockIds", "[]".into())]);
    let areas = list(rng, 2..17, area);
    record([("areas", areas), ("seatCategoryId", id(rng))])
}

fn id(rng: &mut Rng) -> String {
    rng.u32(100_000_000..400_000_000).to_string()
}

fn name(rng: &mut Rng) -> String {
    let words: Vec<_> = (0..rng.u8(1..6)).map(|_| pick(rng, WORDS)).collect();
    let has_escapes = rng.u8(..100) == 0;
    let quote = if has_escapes { "\\\"" } else { "" };
    format!("\"{quote}{}{quote}\"", words.join(" "))
}

fn logo(rng: &mut Rng) -> String {
    if rng.bool() {
        format!("\"/images/{:032X}\"", rng.u128(..))
    } else {
        "null".into()
    }
}

fn list(rng: &mut Rng, lengths: Range<usize>, item: fn(&mut Rng) -> String) -> String {
    let items = (0..rng.usize(lengths)).map(|_| item(rng)).collect();
    block('[', items, ']')
}

/// An object with `count` rising ids as its keys.
fn map(rng: &mut Rng, count: usize, value: fn(&mut Rng, usize) -> String) -> String {
    let ids = (0..count).map(|index| 138_000_000 + 4 * index);
    let members = ids.map(|id| format!("\"{id}\": {}", value(rng, id)));
    block('{', members.collect(), '}')
}

fn record<const N: usize>(fields: [(&str, String); N]) -> String {
    let members = fields.map(|(key, value)| format!("\"{key}\": {value}"));
    block('{', members.into(), '}')
}

fn block(open: char, items: Vec<String>, close: char) -> String {
    if items.is_empty() {
        return format!("{open}{close}");
    }
    let body = items.join(",\n").replace('\n', "\n    ");
    format!("{open}\n    {body}\n{close}")
}
