//! The concert catalog `citm_catalog.json`, a common JSON benchmark. Every record is a phrase.
//!
//! An unknown key in a record is an error. The keys of a map are data, and the last of two equal
//! ones wins.

use std::borrow::Cow;
use std::collections::BTreeMap;

use perm_lr::perm_grammar;

use super::json_text;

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

    skip r"[ \t\r\n]+";
    token String = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
    token Integer = r"0|[1-9][0-9]*";

    rule Catalog -> Catalog<'input> {
        "{" <<
            "areaNames"q ":" area_names:Map[Text]
            || "audienceSubCategoryNames"q ":" audience_sub_category_names:Map[Text]
            || "blockNames"q ":" block_names:Map[Text]
            || "events"q ":" events:Map[Event]
            || "performances"q ":" performances:List[Performance]
            || "seatCategoryNames"q ":" seat_category_names:Map[Text]
            || "subTopicNames"q ":" sub_topic_names:Map[Text]
            || "subjectNames"q ":" subject_names:Map[Text]
            || "topicNames"q ":" topic_names:Map[Text]
            || "topicSubTopics"q ":" topic_sub_topics:Map[List[Number]]
            || "venueNames"q ":" venue_names:Map[Text]
        >> % "," "}" => Catalog {
            area_names, audience_sub_category_names, block_names, events, performances,
            seat_category_names, sub_topic_names, subject_names, topic_names, topic_sub_topics,
            venue_names,
        },
    }

    rule Event -> Event<'input> {
        "{" <<
            "description"q ":" description:Nullable[Text]
            || "id"q ":" id:Number
            || "logo"q ":" logo:Nullable[Text]
            || "name"q ":" name:Text
            || "subTopicIds"q ":" sub_topic_ids:List[Number]
            || "subjectCode"q ":" subject_code:Nullable[Text]
            || "subtitle"q ":" subtitle:Nullable[Text]
            || "topicIds"q ":" topic_ids:List[Number]
        >> % "," "}" => Event {
            description, id, logo, name, sub_topic_ids, subject_code, subtitle, topic_ids,
        },
    }

    rule Performance -> Performance<'input> {
        "{" <<
            "eventId"q ":" event_id:Number
            || "id"q ":" id:Number
            || "logo"q ":" logo:Nullable[Text]
            || "name"q ":" name:Nullable[Text]
            || "prices"q ":" prices:List[Price]
            || "seatCategories"q ":" seat_categories:List[SeatCategory]
            || "seatMapImage"q ":" seat_map_image:Nullable[Text]
            || "start"q ":" start:Number
            || "venueCode"q ":" venue_code:Text
        >> % "," "}" => Performance {
            event_id, id, logo, name, prices, seat_categories, seat_map_image, start, venue_code,
        },
    }

    rule Price -> Price {
        "{" <<
            "amount"q ":" amount:Number
            || "audienceSubCategoryId"q ":" audience_sub_category_id:Number
            || "seatCategoryId"q ":" seat_category_id:Number
        >> % "," "}" => Price { amount, audience_sub_category_id, seat_category_id },
    }

    rule SeatCategory -> SeatCategory {
        "{" << "areas"q ":" areas:List[Area] || "seatCategoryId"q ":" id:Number >> % "," "}"
            => SeatCategory { areas, seat_category_id: id },
    }

    rule Area -> Area {
        "{" << "areaId"q ":" area_id:Number || "blockIds"q ":" block_ids:List[Number] >> % "," "}"
            => Area { area_id, block_ids },
    }

    rule List[T] -> Vec<T> { "[" items:T* % "," "]" => items }
    rule Map[V] -> Map<'input, V> { "{" entries:Entry[V]* % "," "}" => Map::from_iter(entries) }
    rule Entry[V] -> (Text<'input>, V) { key:Text ":" value:V => (key, value) }
    rule Nullable[T] -> Option<T> { "null" => None, value:T => Some(value) }
    rule Text -> Text<'input> { token:String => json_text::string(token)? }
    rule Number -> u64 { digits:Integer => digits.parse()? }
}
