//! The concert catalog `citm_catalog.json`, a common JSON benchmark. Every record is a phrase.
//!
//! An unknown key in a record is an error. The keys of a map are data, and the last of two equal
//! ones wins.

use std::borrow::Cow;
use std::collections::BTreeMap;

use perm_lr::perm_grammar;

pub type Text<'a> = Cow<'a, str>;
pub type Map<'a, V> = BTreeMap<Text<'a>, V>;

#[derive(Debug, PartialEq)]
pub struct Catalog<'a> {
    pub area_names: Map<'a, Text<'a>>,
    pub audience_sub_category_names: Map<'a, Text<'a>>,
    pub block_names: Map<'a, Text<'a>>,
    pub events: Map<'a, Event<'a>>,
    pub performances: Vec<Performance<'a>>,
    pub seat_category_names: Map<'a, Text<'a>>,
    pub sub_topic_names: Map<'a, Text<'a>>,
    pub subject_names: Map<'a, Text<'a>>,
    pub topic_names: Map<'a, Text<'a>>,
    pub topic_sub_topics: Map<'a, Vec<u64>>,
    pub venue_names: Map<'a, Text<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct Event<'a> {
    pub description: Option<Text<'a>>,
    pub id: u64,
    pub logo: Option<Text<'a>>,
    pub name: Text<'a>,
    pub sub_topic_ids: Vec<u64>,
    pub subject_code: Option<Text<'a>>,
    pub subtitle: Option<Text<'a>>,
    pub topic_ids: Vec<u64>,
}

#[derive(Debug, PartialEq)]
pub struct Performance<'a> {
    pub event_id: u64,
    pub id: u64,
    pub logo: Option<Text<'a>>,
    pub name: Option<Text<'a>>,
    pub prices: Vec<Price>,
    pub seat_categories: Vec<SeatCategory>,
    pub seat_map_image: Option<Text<'a>>,
    pub start: u64,
    pub venue_code: Text<'a>,
}

#[derive(Debug, PartialEq)]
pub struct Price {
    pub amount: u64,
    pub audience_sub_category_id: u64,
    pub seat_category_id: u64,
}

#[derive(Debug, PartialEq)]
pub struct SeatCategory {
    pub areas: Vec<Area>,
    pub seat_category_id: u64,
}

#[derive(Debug, PartialEq)]
pub struct Area {
    pub area_id: u64,
    pub block_ids: Vec<u64>,
}

perm_grammar! {
    pub grammar citm;

    import perm_lr::json::*;

    rule Catalog -> Catalog<'input> {
        "{" <<
            area_names:Member["areaNames"q, Sorted[Text]]
            || audience_sub_category_names:Member["audienceSubCategoryNames"q, Sorted[Text]]
            || block_names:Member["blockNames"q, Sorted[Text]]
            || events:Member["events"q, Sorted[Event]]
            || performances:Member["performances"q, Array[Performance]]
            || seat_category_names:Member["seatCategoryNames"q, Sorted[Text]]
            || sub_topic_names:Member["subTopicNames"q, Sorted[Text]]
            || subject_names:Member["subjectNames"q, Sorted[Text]]
            || topic_names:Member["topicNames"q, Sorted[Text]]
            || topic_sub_topics:Member["topicSubTopics"q, Sorted[Array[U64]]]
            || venue_names:Member["venueNames"q, Sorted[Text]]
        >> % "," "}" => Catalog {
            area_names, audience_sub_category_names, block_names, events, performances,
            seat_category_names, sub_topic_names, subject_names, topic_names, topic_sub_topics,
            venue_names,
        },
    }

    rule Event -> Event<'input> {
        "{" <<
            description:Member["description"q, Nullable[Text]]
            || id:Member["id"q, U64]
            || logo:Member["logo"q, Nullable[Text]]
            || name:Member["name"q, Text]
            || sub_topic_ids:Member["subTopicIds"q, Array[U64]]
            || subject_code:Member["subjectCode"q, Nullable[Text]]
            || subtitle:Member["subtitle"q, Nullable[Text]]
            || topic_ids:Member["topicIds"q, Array[U64]]
        >> % "," "}" => Event {
            description, id, logo, name, sub_topic_ids, subject_code, subtitle, topic_ids,
        },
    }

    rule Performance -> Performance<'input> {
        "{" <<
            event_id:Member["eventId"q, U64]
            || id:Member["id"q, U64]
            || logo:Member["logo"q, Nullable[Text]]
            || name:Member["name"q, Nullable[Text]]
            || prices:Member["prices"q, Array[Price]]
            || seat_categories:Member["seatCategories"q, Array[SeatCategory]]
            || seat_map_image:Member["seatMapImage"q, Nullable[Text]]
            || start:Member["start"q, U64]
            || venue_code:Member["venueCode"q, Text]
        >> % "," "}" => Performance {
            event_id, id, logo, name, prices, seat_categories, seat_map_image, start, venue_code,
        },
    }

    rule Price -> Price {
        "{" <<
            amount:Member["amount"q, U64]
            || audience_sub_category_id:Member["audienceSubCategoryId"q, U64]
            || seat_category_id:Member["seatCategoryId"q, U64]
        >> % "," "}" => Price { amount, audience_sub_category_id, seat_category_id },
    }

    rule SeatCategory -> SeatCategory {
        "{" << areas:Member["areas"q, Array[Area]] || id:Member["seatCategoryId"q, U64] >> % "," "}"
            => SeatCategory { areas, seat_category_id: id },
    }

    rule Area -> Area {
        "{" <<
            area_id:Member["areaId"q, U64]
            || block_ids:Member["blockIds"q, Array[U64]]
        >> % "," "}" => Area { area_id, block_ids },
    }

    rule Sorted[V] -> Map<'input, V> { entries:Map[V] => Map::from_iter(entries) }
}
