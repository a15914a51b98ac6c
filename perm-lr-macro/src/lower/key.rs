//! The identity of a token.

use perm_lr_core::lexer::fold_case;

use crate::syntax::ast::{Literal, Terminal, plain};

/// What makes two mentions one token: `"id"q` is `"\"id\""`, and `"IF"i` is `"if"i`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Key {
    Name(String),
    Exact(String),
    Caseless(String),
    Bytes(Vec<u8>),
    /// Stands in for a mistake.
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
