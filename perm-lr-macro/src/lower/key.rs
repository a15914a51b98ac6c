//! The identities of tokens and gaps.

use perm_lr_core::lexer::fold_case;

use crate::syntax::ast::{Gap, Literal, Terminal, plain};

/// What makes two mentions one token: `"id"q` is `"\"id\""`, and `"IF"i` is `"if"i`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Name(String),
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

impl From<&Terminal> for Key {
    fn from(terminal: &Terminal) -> Key {
        match terminal {
            Terminal::Name(name) => Key::Name(plain(name)),
            Terminal::Literal(literal) => literal.into(),
        }
    }
}

/// What makes two `#[skip]` attributes one gap.
#[derive(PartialEq, Eq, Hash)]
pub struct GapKey<'a> {
    has_default: bool,
    /// The sources of the patterns, sorted.
    patterns: Vec<&'a str>,
}

impl<'a> From<&'a Gap> for GapKey<'a> {
    fn from(gap: &'a Gap) -> GapKey<'a> {
        // Inserting in order spares each user's build an instance of the standard sort.
        let mut patterns: Vec<&str> = Vec::new();
        for pattern in &gap.patterns {
            let source = pattern.source.as_str();
            patterns.insert(patterns.partition_point(|&other| other < source), source);
        }
        GapKey {
            has_default: gap.default,
            patterns,
        }
    }
}
