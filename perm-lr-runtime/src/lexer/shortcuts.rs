//! The usual tokens, found without the full search.
//!
//! The core gives a first byte a shortcut only where it has shown that the full search would
//! agree. A shortcut that is not sure returns no match, and the search decides.

use super::patterns::{self, TOLERATED};
use super::tables::{LexerTables, chunk};
use super::{Match, dictionary, runs};
use crate::format::lexer::{byte_set, lexical, shortcut};

/// The longest word that has a shortcut. Without a bound, runs that match nothing could be read
/// again and again.
const MAX_WORD: usize = 32;

#[inline(always)]
pub(super) fn token(entry: u32) -> usize {
    (entry >> shortcut::TOKEN_SHIFT) as usize
}

#[inline(always)]
fn set<'a>(tables: &'a LexerTables<'_>, entry: u32) -> &'a [u8; byte_set::BYTES] {
    tables.byte_set(set_number(entry))
}

#[inline(always)]
fn set_number(entry: u32) -> u32 {
    entry >> shortcut::SET_SHIFT & shortcut::MAX_SET
}

/// A token of one byte that longer ones start with.
#[inline(always)]
pub(super) fn peek(tables: &LexerTables<'_>, entry: u32, bytes: &[u8], start: usize) -> Match {
    match bytes.get(start + 1) {
        Some(&next) if set(tables, entry)[usize::from(next)] & byte_set::UNSURE == 0 => Match {
            lexical: token(entry),
            end: start + 1,
        },
        _ => Match::none(start),
    }
}

/// A string without escapes, or a quoted key.
///
/// It stops at the next quote, where the next such token could start, so it reads nothing twice.
#[inline(always)]
pub(super) fn quoted(
    tables: &LexerTables<'_>,
    mode: usize,
    entry: u32,
    bytes: &[u8],
    start: usize,
) -> Match {
    let end = match runs::over_plain(bytes, start + 1) {
        Some(stop) if bytes[stop] == shortcut::QUOTE => stop + 1,
        _ => return Match::none(start),
    };
    let mut lexical = token(entry);
    if entry & shortcut::EXACT != 0 && end - start <= dictionary::MAX_LENGTH {
        let literal = dictionary::find(tables, &bytes[start..], end - start, false);
        if tables.is_candidate(mode, literal) {
            lexical = literal;
        }
    }
    Match { lexical, end }
}

/// A keyword, an identifier or a whole number.
#[inline(always)]
pub(super) fn word(
    tables: &LexerTables<'_>,
    mode: usize,
    entry: u32,
    bytes: &[u8],
    start: usize,
) -> Match {
    let mut end = start + 1;
    if set_number(entry) as usize == tables.digit_set {
        end = runs::over_digits(bytes, end);
        if entry & (shortcut::EXACT | shortcut::CASELESS) == 0
            && bytes.get(end).is_some_and(u8::is_ascii)
        {
            let lexical = token(entry);
            return Match { lexical, end };
        }
    } else if entry & shortcut::KIND == shortcut::NAME
        && let Some(ahead) = chunk(bytes, end)
    {
        end += runs::in_ranges(tables.name_ranges, ahead);
    }
    let set = set(tables, entry);
    loop {
        match bytes.get(end).map(|&byte| set[usize::from(byte)]) {
            Some(byte_set::STOP) if start + 8 <= bytes.len() => break,
            Some(0) if end - start < MAX_WORD => end += 1,
            _ => return Match::none(start),
        }
    }
    if entry & shortcut::EXACT != 0 {
        let lexical = dictionary::find(tables, &bytes[start..], end - start, false);
        if tables.is_candidate(mode, lexical) {
            return Match { lexical, end };
        }
    }
    if entry & shortcut::CASELESS != 0 && !tables.caseless.is_empty() {
        let lexical = dictionary::find(tables, &bytes[start..], end - start, true);
        if tables.is_candidate(mode, lexical) {
            return Match { lexical, end };
        }
    }
    let lexical = token(entry);
    Match { lexical, end }
}

/// A token or skip that no literal competes with. `finishes` tells whether any has a finisher.
#[inline(always)]
pub(super) fn pattern(
    tables: &LexerTables<'_>,
    finishes: bool,
    entry: u32,
    text: &str,
    start: usize,
) -> Match {
    let state = (entry >> shortcut::SET_SHIFT) as usize;
    let (best, stop) = patterns::longest(tables, text, state, start + 1);
    if stop - best.end > TOLERATED
        || finishes && tables.lexical(best.lexical, lexical::FINISHER) != 0
    {
        return Match::none(start);
    }
    best
}
