//! The identities of tokens and gaps.

use perm_lr_core::lexer::fold_case;

use super::scope::{Meaning, Scope};
use crate::syntax::ast::{Literal, Pattern, Terminal, UnitId, plain};

/// What makes two mentions one token: `"id"q` is `"\"id\""`, and `"IF"i` is `"if"i`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    /// A token with a name, by its position in the file.
    Named(usize),
    /// A name that stands only for a precedence level, which is its unit's own.
    Level(UnitId, String),
    Exact(String),
    Caseless(String),
    Bytes(Vec<u8>),
    /// A token that stands in for a mistake.
    Unknown(String),
}

impl From<&Literal> for Key {
    fn from(literal: &Literal) -> Key {
        match &literal.bytes {
            Some(bytes) => Key::Bytes(bytes.clone()),
            None if literal.caseless => Key::Caseless(fold_case(&literal.text)),
            None => Key::Exact(literal.text.clone()),
        }
    }
}

impl Key {
    /// What `terminal` stands for in `unit`.
    pub fn of(terminal: &Terminal, unit: UnitId, scope: &Scope<'_>) -> Key {
        match terminal {
            Terminal::Literal(literal) => literal.into(),
            Terminal::Name(name) => match scope.get(unit, &plain(name)) {
                Some(Meaning::Token(position)) => Key::Named(position),
                _ => Key::Level(unit, plain(name)),
            },
        }
    }
}

/// What makes two gaps one. Its lists are sorted.
#[derive(Default, PartialEq, Eq, Hash)]
pub struct GapKey {
    /// What tells apart the `skip` items in it.
    skips: Vec<String>,
    /// The patterns that an attribute adds.
    patterns: Vec<String>,
}

impl GapKey {
    /// Adds a `skip` item whose pattern expands to `source`, and says whether it is like no other.
    pub fn add_skip(&mut self, pattern: &Pattern, source: &str) -> bool {
        let finisher = pattern.finisher.as_ref().map(ToString::to_string);
        insert(&mut self.skips, format!("{source:?} {finisher:?}"))
    }

    pub fn add_pattern(&mut self, source: String) {
        insert(&mut self.patterns, source);
    }
}

/// Adds `text` to a sorted list, and says whether it is new. That spares each user's build an
/// instance of the standard sort.
fn insert(sorted: &mut Vec<String>, text: String) -> bool {
    let Err(place) = sorted.binary_search(&text) else {
        return false;
    };
    sorted.insert(place, text);
    true
}
