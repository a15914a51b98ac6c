//! The grammars whose states are counted.

use perm_lr_core::grammar::Occurs;

use crate::model::{Model, Piece, orders, phrase, symbols};

/// The arms of [`catalog`] that hold its phrases.
pub const CATALOG_PHRASES: [(&str, usize); 2] = [("catalogItem", 2), ("addressesItem", 5)];

/// The paper's JSON example. It has no punctuation, so its automaton has conflicts.
pub fn catalog() -> Model {
    let address = [
        "addressId",
        "homeAddress",
        "street",
        "number",
        "city",
        "code",
    ];
    Model::default()
        .with("catalog", [symbols("catalogItem")])
        .with("catalog", [symbols("catalog catalogItem")])
        .with("catalogItem", [phrase(["id", "name", "addresses"])])
        .with("addresses", [symbols("addressesItem addresses")])
        .with("addresses", [])
        .with("addressesItem", [phrase(address)])
}

/// `X → <<A || B || C>> D`.
pub fn undisturbed() -> Model {
    Model::default().with("X", [phrase(["A", "B", "C"]), symbols("D")])
}

/// The same beside `X → A B C D`.
pub fn disturbed() -> Model {
    undisturbed().with("X", [symbols("A B C D")])
}

/// `X → <<A || B>> <<C || D>>`.
pub fn two_phrases() -> Model {
    Model::default().with("X", [phrase(["A", "B"]), phrase(["C", "D"])])
}

fn letters(count: usize) -> Vec<String> {
    (0..count).map(|index| format!("e{index}")).collect()
}

/// One phrase of `width` tokens.
pub fn independent(width: usize) -> Model {
    Model::default().with("X", [phrase(letters(width))])
}

/// Elements of the form `"key" ":" Value`, every other one optional.
fn fields(width: usize) -> Vec<(String, Occurs)> {
    let occurs = [Occurs::Once, Occurs::AtMostOnce].into_iter().cycle();
    let bodies = (0..width).map(|index| format!("key{index} : Value"));
    bodies.zip(occurs).collect()
}

fn with_values(model: Model) -> Model {
    model
        .with("Value", [symbols("number")])
        .with("Value", [symbols("string")])
}

/// A record of `width` fields in braces.
pub fn record(width: usize) -> Model {
    let arm = [symbols("{"), Piece::Phrase(fields(width)), symbols("}")];
    with_values(Model::default().with("X", arm))
}

/// Records of `width` fields that differ only in the value of one, which may stand anywhere.
pub fn tagged_union(arms: usize, width: usize) -> Model {
    with_values((0..arms).fold(Model::default(), |model, arm| {
        let mut elements = fields(width - 1);
        elements.push((format!("type : tag{arm}"), Occurs::Once));
        model.with("X", [symbols("{"), Piece::Phrase(elements), symbols("}")])
    }))
}

/// How further arms of a rule interfere with the phrase in its first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interference {
    /// Each is a phrase of other elements.
    Disjoint,
    /// Each is the same phrase.
    SamePhrase,
    /// Each is one order, written out.
    FixedOrder,
    /// Each cuts the phrase in two at another place.
    CutInTwo,
    /// Each lacks another element.
    OneLess,
    /// Each has a tag of its own in place of the last element.
    OtherTag,
}

impl Interference {
    /// A phrase of `width` tokens beside `count` such arms. Each arm ends in a token of its own,
    /// so there is no conflict. `None` if there are not that many different arms.
    pub fn grammar(self, width: usize, count: usize) -> Option<Model> {
        let all = letters(width);
        let orders = orders(&all);
        let mut model = Model::default().with("X", [phrase(&all), symbols("end")]);
        for index in 0..count {
            let mut pieces = match self {
                Interference::Disjoint => {
                    vec![phrase(all.iter().map(|it| format!("{it}.{index}")))]
                }
                Interference::SamePhrase => vec![phrase(&all)],
                Interference::FixedOrder if count <= orders.len() => {
                    vec![symbols(&orders[index * orders.len() / count].join(" "))]
                }
                Interference::CutInTwo if count < width => {
                    vec![phrase(&all[..=index]), phrase(&all[index + 1..])]
                }
                Interference::OneLess if count <= width => {
                    vec![phrase(all.iter().filter(|it| **it != all[index]))]
                }
                Interference::OtherTag => {
                    vec![phrase(
                        all[..width - 1].iter().chain([&format!("tag{index}")]),
                    )]
                }
                _ => return None,
            };
            pieces.push(symbols(&format!("end{index}")));
            model = model.with("X", pieces);
        }
        Some(model)
    }
}
