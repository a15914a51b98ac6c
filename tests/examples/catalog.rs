use crate::parsers::catalog::catalog::parse;
use crate::parsers::catalog::{Address, Item};
use crate::parsers::samples::CATALOG;
use crate::support::{message, saved_forms, shuffled};

fn address(id: u64, is_home: bool, place: [&str; 4]) -> Address<'_> {
    let [street, number, city, code] = place.map(Into::into);
    Address {
        id,
        is_home,
        street,
        number,
        city,
        code,
    }
}

#[test]
fn the_sample_gives_its_items_in_every_form() {
    let item = |id, name: &'static str, addresses| Item {
        id,
        name: name.into(),
        addresses,
    };
    let expected = [
        item(
            1,
            "Zoë Müller",
            vec![
                address(10, true, ["Lindenstraße", "12", "Köln", "50674"]),
                address(11, false, ["Am Hof", "4a", "Bonn", "53111"]),
            ],
        ),
        item(
            2,
            "Café \"Luna\" 🌙",
            vec![address(20, true, ["Hlavná", "7", "Košice", "040 01"])],
        ),
        item(3, "Nobody Home", vec![]),
    ];
    for text in saved_forms(CATALOG)
        .into_iter()
        .chain((0..50).map(|seed| shuffled(CATALOG, seed)))
    {
        assert_eq!(parse(&text).unwrap(), expected, "{text}");
    }
}

#[test]
fn a_value_may_spell_a_key() {
    let items = parse(r#"[{"name": "id", "id": 1, "addresses": []}]"#).unwrap();
    assert_eq!(items[0].name, "id");
}

#[test]
fn errors_have_the_same_place_in_every_form() {
    for (text, expected) in [
        (
            "[\n{\"name\": \"é\", \"id\": 1}]",
            "2:22: missing `\"addresses\"`",
        ),
        (
            "[{\"id\": 1,\n \"id\": 2}]",
            "2:2: duplicate `\"id\"`, first given at 1:3",
        ),
        (
            "[{\n\"id\": \"1\"}]",
            "2:7: unexpected `\"1\"`, expected a number",
        ),
        (
            "[{\n\"id\": 18446744073709551616}]",
            "2:7: the number is out of the range of `u64`",
        ),
        ("[{\"id\": 1,\n\"\\u0069d\": 1}]", "2:1: duplicate `"),
    ] {
        for text in saved_forms(text) {
            let message = message(parse(&text));
            assert!(message.starts_with(expected), "{text:?}: {message}");
        }
    }
}
