use serde_json::{Value, json};

use crate::parsers::citm::{Catalog, Event, Performance, citm::parse};
use crate::parsers::samples::CITM;
use crate::support::{data, message, saved_forms, shuffled};

fn catalog(it: &Catalog) -> Value {
    json!({
        "areaNames": it.area_names,
        "audienceSubCategoryNames": it.audience_sub_category_names,
        "blockNames": it.block_names,
        "events": Value::from_iter(it.events.iter().map(|(id, it)| (id.as_ref(), event(it)))),
        "performances": Value::from_iter(it.performances.iter().map(performance)),
        "seatCategoryNames": it.seat_category_names,
        "subTopicNames": it.sub_topic_names,
        "subjectNames": it.subject_names,
        "topicNames": it.topic_names,
        "topicSubTopics": it.topic_sub_topics,
        "venueNames": it.venue_names,
    })
}

fn event(it: &Event) -> Value {
    json!({
        "description": it.description, "id": it.id, "logo": it.logo, "name": it.name,
        "subTopicIds": it.sub_topic_ids, "subjectCode": it.subject_code, "subtitle": it.subtitle,
        "topicIds": it.topic_ids,
    })
}

fn performance(it: &Performance) -> Value {
    let prices = it.prices.iter().map(|it| {
        json!({
            "amount": it.amount, "audienceSubCategoryId": it.audience_sub_category_id,
            "seatCategoryId": it.seat_category_id,
        })
    });
    let categories = it.seat_categories.iter().map(|it| {
        let areas = it
            .areas
            .iter()
            .map(|it| json!({"areaId": it.area_id, "blockIds": it.block_ids}));
        json!({ "areas": Value::from_iter(areas), "seatCategoryId": it.seat_category_id })
    });
    json!({
        "eventId": it.event_id, "id": it.id, "logo": it.logo, "name": it.name,
        "prices": Value::from_iter(prices), "seatCategories": Value::from_iter(categories),
        "seatMapImage": it.seat_map_image, "start": it.start, "venueCode": it.venue_code,
    })
}

fn check_against_serde(text: &str, shuffles: u64) {
    let expected: Value = serde_json::from_str(text).unwrap();
    assert!(catalog(&parse(text).unwrap()) == expected);
    for seed in 0..shuffles {
        assert!(
            catalog(&parse(&shuffled(text, seed)).unwrap()) == expected,
            "seed {seed}"
        );
    }
}

#[test]
fn the_sample_equals_serde_json_in_any_order() {
    check_against_serde(CITM, 50);
    for text in saved_forms(CITM) {
        assert_eq!(parse(&text).unwrap(), parse(CITM).unwrap());
    }
}

#[test]
fn a_key_of_a_map_may_be_escaped_repeated_or_that_of_a_record() {
    let names = r#""blockNames": {"a": "1", "events": "2", "\u0061": "3"}"#;
    check_against_serde(&CITM.replace(r#""blockNames": {}"#, names), 1);
}

#[test]
fn a_record_needs_each_key() {
    let text = CITM.replace(r#""amount": 4500, "#, "");
    assert_eq!(message(parse(&text)), "19:61: missing `\"amount\"`");
}

#[test]
#[ignore = "needs PERM_LR_DATA"]
fn the_real_catalog_equals_serde_json_in_any_order() {
    check_against_serde(&data("citm_catalog.json"), 3);
}
