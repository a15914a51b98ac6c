//! The usual tokens, found without the full search.
//!
//! The core gives a first byte a shortcut only where it has shown that the full search would
//! agree. A shortcut that is not sure finds nothing, and the search decides.

use core::ops::Range;

use super::literals::{self, Name};
use super::scanner::Scanner;
use super::{Match, patterns, runs};
use crate::format::lexer::dictionary::{Key, SHORT};
use crate::format::lexer::{
    ByteSetId, LexerTables, LexicalId, Mode, QUOTE, Shortcut, StateId, Word,
};

/// The longest word that has a shortcut. Without a bound, runs that match nothing could be read
/// again and again.
const MAX_WORD: usize = 32;

impl Scanner<'_> {
    /// What the mode's shortcut for the byte at `start` is sure of.
    // An unoptimised build would gain nothing by inlining, and compile it again for each grammar.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn shortcut(&self, mode: Mode, start: usize) -> Option<Match> {
        let (tables, text) = (self.tables, self.text);
        let shortcut = tables.shortcut(mode, *text.get(start)?);
        let rest = text.get(start..)?;
        let (word, length) = match shortcut {
            Shortcut::Single(token) => return Some(Match::new(token, start + 1)),
            Shortcut::Quoted(word) => (word, string_length(rest)?),
            Shortcut::Word(word) => (word, word_length(tables, word, rest)?),
            Shortcut::Pattern(state) => return self.pattern_shortcut(state, start + 1),
            Shortcut::Blank | Shortcut::Search => return None,
        };
        let mut found = Match::new(word.otherwise(), start + length);
        if word.exact() || word.caseless() {
            if length <= SHORT
                && let Some(key) = Key::new(rest, length)
            {
                found.lexical = look_up(tables, mode, word, key);
            } else {
                found = look_up_slowly(tables, mode, word, text, start..found.end);
            }
        }
        (!found.is_none()).then_some(found)
    }

    /// The match from `state` at `at`, unless there is more to do than to report it: to call a
    /// finisher, to note that it has backed up, or to note that it met the text's end.
    #[inline(always)]
    fn pattern_shortcut(&self, state: StateId, at: usize) -> Option<Match> {
        if self.has_memo() {
            return None;
        }
        let walk = patterns::walk_inlined(self.tables, self.text, state, at, None);
        let best = walk.best;
        let is_sure = !best.is_none()
            && (self.finishers.is_empty() || self.finisher_of(best).is_none())
            && walk.stop == best.end
            && !self.meets_end(walk.stop);
        is_sure.then_some(best)
    }
}

/// The length of the string that `rest` starts with, if it has no escapes. It ends at the next
/// quote, where the next such token could start, so nothing is read twice.
#[inline(always)]
fn string_length(rest: &[u8]) -> Option<usize> {
    let stop = runs::over_plain(rest, 1);
    (*rest.get(stop)? == QUOTE).then_some(stop + 1)
}

/// The length of the word that `rest` starts with, if the byte after it surely ends it.
#[inline(always)]
fn word_length(tables: &LexerTables<'_>, word: Word, rest: &[u8]) -> Option<usize> {
    if word.set() == ByteSetId::DIGITS {
        let length = runs::over_digits(rest, 1);
        let digits = tables.byte_set(ByteSetId::DIGITS);
        return digits.surely_stops(*rest.get(length)?).then_some(length);
    }
    let mut length = 1;
    if word.passes_ranges()
        && let Some(ahead) = crate::format::at(rest, 1..).first_chunk()
    {
        length += runs::in_ranges(tables.word_ranges, ahead);
    }
    let set = tables.byte_set(word.set());
    while !set.surely_stops(*rest.get(length)?) {
        if !set.passes(rest[length]) || length >= MAX_WORD {
            return None;
        }
        length += 1;
    }
    Some(length)
}

/// The candidate literal with this key, or else what the word is otherwise.
#[inline(always)]
fn look_up(tables: &LexerTables<'_>, mode: Mode, word: Word, key: Key) -> LexicalId {
    let candidate = |token| tables.variant(token, |variant| tables.is_candidate(mode, variant));
    if word.exact()
        && let Some(token) = key.find(tables)
        && let Some(token) = candidate(token)
    {
        return token.into();
    }
    // The first test is a constant, so a lexer without caseless literals loses this code.
    if !tables.caseless.is_empty()
        && word.caseless()
        && let Some(token) = key.caseless().find(tables)
        && let Some(token) = candidate(token)
    {
        return token.into();
    }
    word.otherwise()
}

/// What the word at `span` is, if it is not short or is near the text's end.
#[cold]
fn look_up_slowly(
    tables: &LexerTables<'_>,
    mode: Mode,
    word: Word,
    text: &[u8],
    span: Range<usize>,
) -> Match {
    if let Some(key) = Key::new(crate::format::at(text, span.start..), span.len()) {
        return Match::new(look_up(tables, mode, word, key), span.end);
    }
    let among = &mut |token| tables.is_candidate(mode, token);
    let literal = literals::longest(tables, text, span.start, Name::NONE, among, &mut |_| {});
    literal.or_longer(Match::new(word.otherwise(), span.end))
}
