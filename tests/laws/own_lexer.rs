//! The lexer of the grammars that have their own. Its tokens are the words between spaces.

use crate::functions::as_text;
use crate::grammar::Grammar;
use crate::grammar::terminals::Terminal;
use crate::value::{Span, Value};

/// The position of a token's terminal among the grammar's, and the token's value.
pub struct Word(pub usize, pub Value);

/// The position of a word that the grammar does not declare.
const UNDECLARED: usize = usize::MAX;

#[derive(Clone)]
pub struct OwnLexer {
    pub terminals: Vec<Terminal>,
    has_spans: bool,
}

impl OwnLexer {
    pub fn new(grammar: &Grammar) -> OwnLexer {
        OwnLexer {
            terminals: grammar.terminals(),
            has_spans: grammar.has_spans,
        }
    }

    /// The position of the first terminal that takes all of the word.
    pub fn classify(&self, word: &str) -> Option<usize> {
        let takes_all = |terminal: &Terminal| terminal.length(word) == Some(word.len());
        self.terminals.iter().position(takes_all)
    }

    /// The tokens of a text. The lexer fails on `!`.
    pub fn lex(&self, input: &[u8]) -> Vec<(Result<Word, String>, Span)> {
        let (mut tokens, mut start) = (Vec::new(), 0);
        for word in as_text(input).split(' ') {
            let span = start..start + word.len();
            start = span.end + 1;
            let shown = if self.has_spans { span.clone() } else { 0..0 };
            let value = Value::Token(word.to_owned(), shown);
            let token = match word {
                "" => continue,
                "!" => Err("it is no token".to_owned()),
                _ => Ok(Word(self.classify(word).unwrap_or(UNDECLARED), value)),
            };
            tokens.push((token, span));
        }
        tokens
    }
}
