//! The input as recovery reads it: from any place, and also where no token can stand.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::ration::Ration;
use crate::explain::{self, SyntaxError};
use crate::input::{after, floor};
use crate::lexer::{LexerTables, Scanner, is_word_at};
use crate::machine::Machine;
use crate::source::{END, Lexeme};

/// Tells whether an edited input reads as it should, given where an offset after the edit is in it.
pub(super) type Confirm<'a> = &'a mut dyn FnMut(&mut dyn Words, &dyn Fn(usize) -> usize) -> bool;

/// Text, or a user's tokens. The offsets of those are their indices.
pub(super) trait Words {
    /// The number for what is no token.
    fn unknown(&self) -> usize;

    /// The next token from `from` on, among the candidates of `mode`.
    fn scan(&mut self, mode: usize, from: usize) -> Lexeme;

    /// What a repair deletes as one from `from` on: a token of any kind, or else text that is none.
    fn word(&mut self, from: usize) -> Lexeme {
        self.scan(0, from)
    }

    /// The same for what a machine has refused.
    fn word_of(&mut self, refused: Lexeme) -> Lexeme {
        refused
    }

    /// Whether rules differ in what may stand between their tokens.
    fn has_gaps(&self) -> bool {
        false
    }

    /// Whether a refused token is no mistake, but what is being typed.
    fn is_cursor(&self, _refused: Lexeme) -> bool {
        false
    }

    /// The token at the start of `word` among those that are `wanted`.
    fn among(&mut self, word: Lexeme, wanted: &mut dyn FnMut(usize) -> bool) -> Option<Lexeme> {
        Some(word).filter(|word| wanted(word.token))
    }

    /// The text of `word`, if the input has any.
    fn text(&self, _word: Lexeme) -> &[u8] {
        &[]
    }

    /// Why the machine has refused a token.
    fn explain(&mut self, machine: &mut Machine<'_>, refused: Lexeme) -> Option<SyntaxError>;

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
        let parts = literals.iter().flat_map(|it| [" ", it]);
        Some(parts.chain([" "]).collect())
    }
}

/// Text with the built-in lexer.
pub(super) struct Text<'a> {
    pub(super) scanner: Scanner<'a>,
}

impl<'a> Text<'a> {
    pub(super) fn new(lexer: &'a LexerTables<'a>, ration: &'a Ration<'a>) -> Self {
        let scanner = Scanner::bound(lexer, ration.finishers(), ration.text);
        Text { scanner }
    }

    /// The same lexer on other text.
    pub(super) fn over<'t>(&self, text: &'t [u8]) -> Option<Text<'t>>
    where
        'a: 't,
    {
        let scanner = Scanner::bound(
            self.scanner.tables,
            self.scanner.finishers.over(text)?,
            text,
        );
        Some(Text { scanner })
    }

    /// The word that starts at `start`.
    pub(super) fn word_at(&mut self, start: usize) -> Lexeme {
        if start >= self.scanner.text.len() {
            return Lexeme::empty(END, start);
        }
        self.scanner.any_token(start).unwrap_or_else(|| Lexeme {
            token: self.unknown(),
            start,
            end: self.end_of_stray(start),
        })
    }

    /// The end of the text at `start` that is no token. A string with a mistake in it stays whole,
    /// or its closing quote would open another.
    fn end_of_stray(&mut self, start: usize) -> usize {
        let (text, mut end) = (self.scanner.text, after(self.scanner.text, start));
        if let quote @ (b'"' | b'\'') = text[start] {
            while let Some(&byte) = text.get(end).filter(|it| !matches!(it, b'\n' | b'\r')) {
                end = after(text, end + usize::from(byte == b'\\'));
                if byte == quote {
                    break;
                }
            }
            return end;
        }
        let is_word = is_word_at(text, start);
        while end < text.len() && !matches!(text[end], b'"' | b'\'' | b' ' | b'\n' | b'\r') {
            let goes_on = is_word && is_word_at(text, end);
            if !goes_on && (self.scanner.skip(end) > end || self.scanner.any_token(end).is_some()) {
                break;
            }
            end = after(text, end);
        }
        end
    }
}

impl Words for Text<'_> {
    fn unknown(&self) -> usize {
        self.scanner.tables.tokens
    }

    fn scan(&mut self, mode: usize, from: usize) -> Lexeme {
        self.scanner.scan(mode, from)
    }

    fn has_gaps(&self) -> bool {
        self.scanner.tables.has_gaps()
    }

    fn word(&mut self, from: usize) -> Lexeme {
        let start = self.scanner.skip(from);
        self.word_at(start)
    }

    fn word_of(&mut self, refused: Lexeme) -> Lexeme {
        let word = self.word_at(refused.start);
        if word.end >= refused.end {
            word
        } else {
            refused
        }
    }

    fn among(&mut self, word: Lexeme, wanted: &mut dyn FnMut(usize) -> bool) -> Option<Lexeme> {
        self.scanner.best_of(word.start, wanted)
    }

    fn text(&self, word: Lexeme) -> &[u8] {
        &self.scanner.text[word.start..word.end]
    }

    fn explain(&mut self, machine: &mut Machine<'_>, refused: Lexeme) -> Option<SyntaxError> {
        // A new scanner knows of nothing that is open, so the input is not read again for that.
        let old = &self.scanner;
        let scanner = &mut Scanner::bound(old.tables, old.finishers, old.text);
        explain::of_text(machine.tables, machine, 0, scanner, Some(refused))
    }

    fn spell(
        &mut self,
        literals: &[&str],
        span: Range<usize>,
        window: Range<usize>,
        confirm: Confirm<'_>,
    ) -> Option<String> {
        let text = self.scanner.text;
        let (before, rest) = (
            &text[window.start..span.start],
            &text[span.end..floor(text, window.end)],
        );
        // Spaces between words only, then none at all, then between any two tokens.
        let spacings = [(true, false), (false, false), (true, true)];
        spacings.into_iter().find_map(|(parts_words, parts_all)| {
            let mut edited = Vec::from(before);
            for next in literals.iter().map(|it| it.as_bytes()).chain([rest]) {
                let last = floor(&edited, edited.len().saturating_sub(1));
                if parts_all || parts_words && is_word_at(&edited, last) && is_word_at(next, 0) {
                    edited.push(b' ');
                }
                edited.extend_from_slice(next);
            }
            let moved = |offset: usize| edited.len() - rest.len() + offset.saturating_sub(span.end);
            confirm(&mut self.over(&edited)?, &moved).then_some(())?;
            String::from_utf8(edited[before.len()..edited.len() - rest.len()].into()).ok()
        })
    }
}
