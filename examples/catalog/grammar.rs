//! The catalog of Jana Kostičová's "LR Parsing of Permutation Phrases", with JSON's punctuation.
//!
//! Each object is a phrase: its keys come in any order, each exactly once.

use std::borrow::Cow;

use perm_lr::perm_grammar;

#[derive(Debug, PartialEq)]
pub struct Item<'a> {
    pub id: u64,
    pub name: Cow<'a, str>,
    pub addresses: Vec<Address<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct Address<'a> {
    pub id: u64,
    pub is_home: bool,
    pub street: Cow<'a, str>,
    pub number: Cow<'a, str>,
    pub city: Cow<'a, str>,
    pub code: Cow<'a, str>,
}

perm_grammar! {
    pub grammar catalog;

    import perm_lr::json::*;

    token Integer = r"0|[1-9][0-9]*";

    rule Catalog -> Vec<Item<'input>> { Array[Item] }

    rule Item -> Item<'input> {
        "{" <<
            id:Member["id"q, U64]
            || name:Member["name"q, Text]
            || addresses:Member["addresses"q, Array[Address]]
        >> % "," "}" => Item { id, name, addresses },
    }

    rule Address -> Address<'input> {
        "{" <<
            id:Member["addressId"q, U64]
            || is_home:Member["homeAddress"q, Bool]
            || street:Member["street"q, Text]
            || number:Member["number"q, Label]
            || city:Member["city"q, Text]
            || code:Member["code"q, Label]
        >> % "," "}" => Address { id, is_home, street, number, city, code },
    }

    // House numbers and postal codes are written both ways: `12` and `"12a"`.
    rule Label -> Cow<'input, str> { Text, digits:Integer => Cow::Borrowed(digits) }
}
