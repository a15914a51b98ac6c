//! The catalog of Jana Kostičová's "LR Parsing of Permutation Phrases", with JSON's punctuation.
//!
//! Each object is a phrase: its keys come in any order, each exactly once.

use std::borrow::Cow;

use perm_lr::perm_grammar;

use super::json_text;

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

    skip r"[ \t\r\n]+";
    token String = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
    token Integer = r"0|[1-9][0-9]*";

    rule Catalog -> Vec<Item<'input>> { List[Item] }

    rule Item -> Item<'input> {
        "{" <<
            "id"q ":" id:Id
            || "name"q ":" name:Text
            || "addresses"q ":" addresses:List[Address]
        >> % "," "}" => Item { id, name, addresses },
    }

    rule Address -> Address<'input> {
        "{" <<
            "addressId"q ":" id:Id
            || "homeAddress"q ":" is_home:Bool
            || "street"q ":" street:Text
            || "number"q ":" number:Label
            || "city"q ":" city:Text
            || "code"q ":" code:Label
        >> % "," "}" => Address { id, is_home, street, number, city, code },
    }

    rule List[T] -> Vec<T> { "[" items:T* % "," "]" => items }

    // House numbers and postal codes are written both ways: `12` and `"12a"`.
    rule Label -> Cow<'input, str> { Text, digits:Integer => Cow::Borrowed(digits) }
    rule Text -> Cow<'input, str> { token:String => json_text::string(token)? }
    rule Id -> u64 { digits:Integer => digits.parse()? }
    rule Bool -> bool { "true" => true, "false" => false }
}
