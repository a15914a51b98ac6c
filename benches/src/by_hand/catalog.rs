//! The concert catalog.

use super::json::{Reader, record};
use crate::grammars::citm::{Area, Catalog, Event, Map, Performance, Price, SeatCategory};

pub fn parse(input: &str) -> Catalog<'_> {
    Reader::all(input, catalog)
}

/// A struct whose fields are all required.
macro_rules! fields {
    ($it:ident, $ty:ident { $($key:literal $name:ident = $read:expr,)* }) => {
        record!($it, $($key $name = $read?,)* => $ty { $($name: $name?,)* })
    };
}

fn map<'a, V>(
    it: &mut Reader<'a>,
    value: impl Fn(&mut Reader<'a>) -> Option<V>,
) -> Option<Map<'a, V>> {
    let entries = it.list(*b"{}", |it| {
        let key = it.text()?;
        it.expect(b':')?;
        Some((key, value(it)?))
    });
    entries.map(Map::from_iter)
}

fn numbers(it: &mut Reader<'_>) -> Option<Vec<u64>> {
    it.list(*b"[]", Reader::number)
}

fn catalog<'a>(it: &mut Reader<'a>) -> Option<Catalog<'a>> {
    fields!(it, Catalog {
        "areaNames" area_names = map(it, Reader::text),
        "audienceSubCategoryNames" audience_sub_category_names = map(it, Reader::text),
        "blockNames" block_names = map(it, Reader::text),
        "events" events = map(it, event),
        "performances" performances = it.list(*b"[]", performance),
        "seatCategoryNames" seat_category_names = map(it, Reader::text),
        "subTopicNames" sub_topic_names = map(it, Reader::text),
        "subjectNames" subject_names = map(it, Reader::text),
        "topicNames" topic_names = map(it, Reader::text),
        "topicSubTopics" topic_sub_topics = map(it, numbers),
        "venueNames" venue_names = map(it, Reader::text),
    })
}

fn event<'a>(it: &mut Reader<'a>) -> Option<Event<'a>> {
    fields!(it, Event {
        "description" description = it.nullable_text(),
        "id" id = it.number(),
        "logo" logo = it.nullable_text(),
        "name" name = it.text(),
        "subTopicIds" sub_topic_ids = numbers(it),
        "subjectCode" subject_code = it.nullable_text(),
        "subtitle" subtitle = it.nullable_text(),
        "topicIds" topic_ids = numbers(it),
    })
}

fn performance<'a>(it: &mut Reader<'a>) -> Option<Performance<'a>> {
    fields!(it, Performance {
        "eventId" event_id = it.number(),
        "id" id = it.number(),
        "logo" logo = it.nullable_text(),
        "name" name = it.nullable_text(),
        "prices" prices = it.list(*b"[]", price),
        "seatCategories" seat_categories = it.list(*b"[]", seat_category),
        "seatMapImage" seat_map_image = it.nullable_text(),
        "start" start = it.number(),
        "venueCode" venue_code = it.text(),
    })
}

fn price(it: &mut Reader<'_>) -> Option<Price> {
    fields!(it, Price {
        "amount" amount = it.number(),
        "audienceSubCategoryId" audience_sub_category_id = it.number(),
        "seatCategoryId" seat_category_id = it.number(),
    })
}

fn seat_category(it: &mut Reader<'_>) -> Option<SeatCategory> {
    fields!(it, SeatCategory {
        "areas" areas = it.list(*b"[]", area),
        "seatCategoryId" seat_category_id = it.number(),
    })
}

fn area(it: &mut Reader<'_>) -> Option<Area> {
    fields!(it, Area {
        "areaId" area_id = it.number(),
        "blockIds" block_ids = numbers(it),
    })
}
