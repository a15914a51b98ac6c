//! `tokens`: what each part of a text is.

use alloc::vec::Vec;
use core::ops::Range;

use super::input::Text;
use super::ration::Ration;
use super::reading::Reading;
use super::tape::Origin;
use crate::format::recovery::Repairs;
use crate::format::rows::Tables;
use crate::input::Input;
use crate::lexer::{Finisher, LexerTables};

/// What a part of the input is, to a generated `tokens` function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lexeme {
    /// A literal, by its text in the grammar.
    Literal(&'static str),
    /// A token, by its label or else its name.
    Token(&'static str),
    /// Skipped text, by its label or else as `skip`.
    Skip(&'static str),
    /// A word that has no place where it stands.
    Error,
}

/// The parts of `input`, as the entry rule with number `entry` reads them.
pub fn tokens<I: Input + ?Sized>(
    tables: &Tables<'_>,
    lexer: &LexerTables<'_>,
    finishers: &[Finisher<I>],
    repairs: Repairs<'_>,
    entry: usize,
    input: &I,
) -> Vec<(Lexeme, Range<usize>)> {
    let ration = Ration::new(finishers, input);
    let mut text = Text::new(lexer, &ration);
    parts(Reading::new(tables, repairs, entry, 0), &mut text)
}

fn parts(mut reading: Reading<'_>, text: &mut Text<'_>) -> Vec<(Lexeme, Range<usize>)> {
    while reading.repair_next(text).is_some() {}
    let (tables, length) = (reading.follower.tables, text.scanner.text.len());
    let (mut parts, mut at) = (Vec::new(), 0);
    let tokens = reading.tape.tokens.iter();
    let tokens = tokens.filter(|it| it.origin == Origin::Input && it.start < it.end);
    for token in tokens.map(Some).chain([None]) {
        let next = token.map_or(length, |it| it.start);
        while at < next {
            let (kind, end) = match text.scanner.skip_at(at..next) {
                Some((skip, end)) => {
                    let label = tables.skip_labels.get(skip).filter(|it| !it.is_empty());
                    (Lexeme::Skip(label.unwrap_or(&"skip")), end)
                }
                None => (Lexeme::Error, text.word_at(at).end.min(next)),
            };
            parts.push((kind, at..end));
            at = end;
        }
        if let Some(token) = token {
            let kind = match reading.repairs.literals[token.number as usize] {
                "" => Lexeme::Token(tables.token_names[token.number as usize]),
                text => Lexeme::Literal(text),
            };
            parts.push((kind, at..token.end));
            at = token.end;
        }
    }
    parts
}
