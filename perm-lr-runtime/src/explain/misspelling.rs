//! A word that nearly spells a missing element, and that a catch-all has taken in its place.
//!
//! Nothing is kept of what a catch-all takes, so a trial reads the start of that one arm again.

use alloc::vec::Vec;

use super::SyntaxError;
use crate::error::ErrorKind;
use crate::error::remarks::Remarks;
use crate::error::suggest::{Lowercase, nearest};
use crate::format::TokenId;
use crate::format::moves::Move;
use crate::format::text::is_word_character;
use crate::lexer::TextSource;
use crate::machine::{Machine, Observer, Symbol, View};

/// The most symbols read again and words compared, which keeps an error cheap in any phrase.
const STEPS: usize = 10_000;

/// Gives an omission its hint, if there is such a word before it.
#[inline(never)]
pub(super) fn add_hint(
    machine: &mut Machine<'_>,
    source: &mut TextSource<'_, '_>,
    error: &mut SyntaxError,
) {
    let (ErrorKind::Missing { elements }, Some(origin)) = (&error.kind, error.lacking) else {
        return;
    };
    let tables = machine.tables;
    let is_missing = |token: &TokenId| {
        let name = tables.token_names[token.0];
        elements.contains(&name) || error.remarks.text.contains(name)
    };
    let mut proofreader = Proofreader {
        input: source.scanner.text,
        origin,
        end: error.span.start,
        missing: tables.tokens().filter(is_missing).collect(),
        steps: 0,
        remarks: &mut error.remarks,
    };
    machine.trial(|machine| {
        machine.reopen(origin);
        machine.choose_at_all_unions();
        machine.run_dry(source, Some(&mut proofreader));
    });
}

/// Looks at each token of the arm that a pattern has matched.
struct Proofreader<'a> {
    input: &'a [u8],
    /// The stack entry where the arm begins, and the offset at which it lacks its elements.
    origin: usize,
    end: usize,
    /// The tokens that start one of those.
    missing: Vec<TokenId>,
    steps: usize,
    remarks: &'a mut Remarks,
}

impl Observer for Proofreader<'_> {
    fn allows(&mut self, mut view: View<'_>, _: Move, symbol: Symbol) -> bool {
        self.steps += 1;
        let name = view.tables.token_name(symbol.column.token());
        if name.is_some_and(|name| !name.starts_with('`')) && self.is_misspelt(&mut view, symbol) {
            return false;
        }
        symbol.end <= self.end && self.steps < STEPS
    }
}

impl Proofreader<'_> {
    /// Makes the remark, if the token nearly spells a missing one that could have come instead.
    fn is_misspelt(&mut self, view: &mut View<'_>, token: Symbol) -> bool {
        let tables = view.tables;
        let rivals: Vec<&str> = (self.missing.iter())
            .filter(|rival| !tables.entry(view.state, rival.column()).is_error())
            .map(|rival| tables.token_names[rival.0])
            .collect();
        if rivals.is_empty() {
            return false;
        }
        self.steps += rivals.len();
        let text = self.input[token.start..token.end].utf8_chunks().next();
        let text = text.map_or("", |chunk| chunk.valid());
        // A token may also be a whole line, of which the key is the first word.
        let is_punctuation = |character| !is_word_character(character);
        let key = text.split(is_punctuation).find(|word| !word.is_empty());
        let mut words = [text].into_iter().chain(key.filter(|&key| key != text));
        let meant = |word| {
            Some((
                word,
                nearest(word, &rivals, Lowercase::ASCII, is_punctuation)?,
            ))
        };
        let Some((word, meant)) = words.find_map(meant) else {
            return false;
        };
        if !view.is_directly_in(self.origin) {
            return false;
        }
        let start = token.start + text.find(word).unwrap_or(0);
        (self.remarks.say(&["; is `", word, "` at "]))
            .place(start..start + word.len(), Some("perhaps misspelt"))
            .say(&[" meant to be ", meant, "?"]);
        true
    }
}
