//! The input as recovery reads it: from any place, and also where no token can stand.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use perm_lr_runtime::explain::{self, SyntaxError};
use perm_lr_runtime::format::TokenId;
use perm_lr_runtime::format::lexer::Mode;
use perm_lr_runtime::format::rows::Tables;
use perm_lr_runtime::format::text::{after, floor};
use perm_lr_runtime::lexer::{Scanner, TextKind, is_word_at};
use perm_lr_runtime::machine::Machine;
use perm_lr_runtime::source::{Source, Token};

use super::reader::Reader;

/// Tells whether an edited input reads as it should. It also gets the function that takes an
/// offset after the edit to the same place in that input.
pub(super) type Confirm<'a> = &'a mut dyn FnMut(&mut dyn Words, &dyn Fn(usize) -> usize) -> bool;

/// Text, or a user's tokens. All spans are in places. Most provided methods suit a user's tokens.
pub(super) trait Words {
    /// The token for input that is none.
    fn unknown(&self) -> TokenId;

    /// The span of the input between two places.
    fn span(&mut self, places: Range<usize>) -> Range<usize> {
        places
    }

    /// The next token from `from` on, among the candidates of `mode`.
    fn scan(&mut self, mode: Mode, from: usize) -> Token;

    /// The next word from `from` on.
    fn word(&mut self, from: usize) -> Token {
        self.scan(Mode(0), from)
    }

    /// The word that starts where a machine has refused a token.
    fn word_of(&mut self, refused: Token) -> Token {
        refused
    }

    /// Whether rules differ in what may stand between their tokens.
    fn has_gaps(&self) -> bool {
        false
    }

    /// Whether a refused token is no mistake, but what is being typed.
    fn is_cursor(&self, _refused: Token) -> bool {
        false
    }

    /// The token at the start of `word` among those that are `wanted`.
    fn among(&mut self, word: Token, wanted: &mut dyn FnMut(TokenId) -> bool) -> Option<Token> {
        Some(word).filter(|word| wanted(word.id))
    }

    /// The whole text, if the input is one.
    fn text(&self) -> &[u8] {
        &[]
    }

    /// Why a machine that stands after its last token has refused the next.
    fn explain(&mut self, machine: &mut Machine<'_>, refused: Token) -> SyntaxError;

    /// The text to put in the place of `span`, so that it reads as these literals. `confirm` gets
    /// what this would make of the input within `window`.
    fn spell(
        &mut self,
        literals: &[&str],
        _span: Range<usize>,
        _window: Range<usize>,
        _confirm: Confirm<'_>,
    ) -> Option<String> {
        // Nothing is known of a user's lexer, but a space will part any two tokens.
        let parts = literals.iter().flat_map(|literal| [" ", literal]);
        Some(parts.chain([" "]).collect())
    }
}

/// A user's tokens.
pub(super) struct OwnTokens<'a> {
    /// Their log, which forgets none.
    log: &'a mut dyn Source,
    unknown: TokenId,
}

impl<'a> OwnTokens<'a> {
    #[inline]
    pub(super) fn new(log: &'a mut dyn Source, tables: &Tables<'_>) -> Self {
        let unknown = tables.unknown();
        OwnTokens { log, unknown }
    }
}

impl Words for OwnTokens<'_> {
    #[inline]
    fn unknown(&self) -> TokenId {
        self.unknown
    }

    #[inline]
    fn span(&mut self, places: Range<usize>) -> Range<usize> {
        if !places.is_empty() {
            return self.log.span(places);
        }
        // An empty span lies at the end of the token before.
        let last = places.end.checked_sub(1);
        let end = last.map_or(0, |last| self.log.span(last..places.end).end);
        end..end
    }

    #[inline]
    fn scan(&mut self, mode: Mode, from: usize) -> Token {
        (self.log.token_at(mode, from)).unwrap_or(Token::empty(TokenId::END, from))
    }

    #[inline]
    fn explain(&mut self, machine: &mut Machine<'_>, refused: Token) -> SyntaxError {
        explain::in_tokens(machine, &mut Reader::new(self), refused)
    }
}

/// Text with the built-in lexer.
pub(super) struct Text<'a> {
    pub(super) scanner: Scanner<'a>,
}

impl<'a> Text<'a> {
    /// The same lexer on other text.
    #[inline]
    pub(super) fn over<'t>(&self, text: &'t [u8]) -> Option<Text<'t>>
    where
        'a: 't,
    {
        let finishers = self.scanner.finishers.over(text)?;
        let scanner = Scanner::bound(self.scanner.tables, finishers, text);
        Some(Text { scanner })
    }

    /// The word that starts at `start`.
    #[inline]
    pub(super) fn word_at(&mut self, start: usize) -> Token {
        if start >= self.scanner.text.len() {
            return Token::empty(TokenId::END, start);
        }
        self.scanner.any_token(start).unwrap_or_else(|| Token {
            id: self.unknown(),
            start,
            end: self.end_of_stray(start),
        })
    }

    /// The end of the text at `start` that is no token. A string with a mistake in it stays whole,
    /// or its closing quote would open another.
    #[inline]
    fn end_of_stray(&mut self, start: usize) -> usize {
        let (text, mut end) = (self.scanner.text, after(self.scanner.text, start));
        if let quote @ (b'"' | b'\'') = text[start] {
            while let Some(&byte) = text.get(end).filter(|byte| !b"\n\r".contains(byte)) {
                end = after(text, end + usize::from(byte == b'\\'));
                if byte == quote {
                    break;
                }
            }
            return end;
        }
        let is_word = is_word_at(text, start);
        while text
            .get(end)
            .is_some_and(|byte| !b"\"' \n\r".contains(byte))
        {
            let goes_on = is_word && is_word_at(text, end);
            if !goes_on && (self.scanner.skip(end) > end || self.scanner.any_token(end).is_some()) {
                break;
            }
            end = after(text, end);
        }
        end
    }
}

/// Where a fix puts spaces.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spacing {
    BetweenWords,
    Nowhere,
    Everywhere,
}

impl Words for Text<'_> {
    #[inline]
    fn unknown(&self) -> TokenId {
        self.scanner.tables.unknown()
    }

    #[inline]
    fn scan(&mut self, mode: Mode, from: usize) -> Token {
        self.scanner.scan(mode, from)
    }

    #[inline]
    fn word(&mut self, from: usize) -> Token {
        let start = self.scanner.skip(from);
        self.word_at(start)
    }

    #[inline]
    fn word_of(&mut self, refused: Token) -> Token {
        let word = self.word_at(refused.start);
        if word.end >= refused.end {
            word
        } else {
            refused
        }
    }

    #[inline]
    fn has_gaps(&self) -> bool {
        self.scanner.tables.has_gaps()
    }

    #[inline]
    fn among(&mut self, word: Token, wanted: &mut dyn FnMut(TokenId) -> bool) -> Option<Token> {
        self.scanner.best_of(word.start, wanted)
    }

    #[inline]
    fn text(&self) -> &[u8] {
        self.scanner.text
    }

    #[inline]
    fn explain(&mut self, machine: &mut Machine<'_>, refused: Token) -> SyntaxError {
        // The repairs that were tried have made this scanner note skips as unclosed that are none.
        let Scanner {
            tables,
            finishers,
            text,
            ..
        } = self.scanner;
        let mut scanner = Scanner::bound(tables, finishers, text);
        explain::in_text(
            machine.tables,
            machine,
            &mut scanner.source(TextKind::Whole),
            refused,
        )
    }

    #[inline]
    fn spell(
        &mut self,
        literals: &[&str],
        span: Range<usize>,
        window: Range<usize>,
        confirm: Confirm<'_>,
    ) -> Option<String> {
        let text = self.scanner.text;
        let before = text.get(window.start..span.start)?;
        let rest = text.get(span.end..floor(text, window.end))?;
        for spacing in [Spacing::BetweenWords, Spacing::Nowhere, Spacing::Everywhere] {
            let mut edited = Vec::from(before);
            for next in literals
                .iter()
                .map(|literal| literal.as_bytes())
                .chain([rest])
            {
                let last = floor(&edited, edited.len().saturating_sub(1));
                let joins_words = is_word_at(&edited, last) && is_word_at(next, 0);
                if spacing == Spacing::Everywhere || spacing == Spacing::BetweenWords && joins_words
                {
                    edited.push(b' ');
                }
                edited.extend_from_slice(next);
            }
            let end = edited.len() - rest.len();
            let moved = |offset: usize| end + offset.saturating_sub(span.end);
            if confirm(&mut self.over(&edited)?, &moved) {
                return String::from_utf8(edited[before.len()..end].into()).ok();
            }
        }
        None
    }
}
