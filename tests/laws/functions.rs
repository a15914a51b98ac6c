//! The functions of a parser, which are all that a law sees of it.

use perm_lr::{Completions, Lexeme, ParseError, Recovered};

use crate::value::{Log, Span, Value};

pub type Error = ParseError<String>;

type WithActions<T> = Box<dyn Fn(&[u8], &mut Log) -> T>;
type WithoutActions<T> = Box<dyn Fn(&[u8]) -> T>;
/// Makes a stream with this limit.
type NewStream = Box<dyn Fn(usize) -> Box<dyn Stream>>;

/// Unless the grammar reads bytes, each input must be UTF-8.
pub struct Functions {
    /// Which back end they run on.
    pub name: &'static str,
    pub parse: WithActions<Result<Value, Error>>,
    pub recover: WithActions<Recovered<Value, String>>,
    /// A grammar with the user's lexer has none of these.
    pub of_text: Option<TextFunctions>,
    pub stream: Option<NewStream>,
}

pub struct TextFunctions {
    pub prefix: WithActions<Result<(Value, usize), Error>>,
    pub complete: WithoutActions<Completions>,
    pub tokens: WithoutActions<Vec<(Lexeme, Span)>>,
}

pub trait Stream {
    fn push(&mut self, piece: &[u8]);
    fn close(&mut self);
    fn pull(&mut self, log: &mut Log) -> Result<Option<Value>, Error>;
    fn rest(&self) -> &[u8];
    fn consume(&mut self, count: usize);
}

/// The input of a grammar of `str`.
pub fn as_text(input: &[u8]) -> &str {
    std::str::from_utf8(input).expect("a law gives this grammar only UTF-8")
}
