//! What a repair costs. This is all that ranks one above another.
//!
//! The cost is what the user would lose by it: their words that it deletes, the values that it
//! breaks, and each further error that they must read. Every edit after it is added, and so is
//! each line that it leaves at odds with its indentation.

use perm_lr_runtime::format::repairs::Repairs;
use perm_lr_runtime::source::Token;

use super::input::Words;

/// Any edit, for the error that comes with it.
pub(super) const EDIT: usize = 10;

/// An edit that only repeats the one before it. One habit explains both.
pub(super) const REPEATED_EDIT: usize = 2;

/// A line that its indentation puts in another block. It foretells a bracket that will be missed,
/// so it costs more than to supply one.
pub(super) const MISPLACED_LINE: usize = EDIT + 4;

/// Deleting a name, a keyword or a value. It costs more than a whole edit that supplies a
/// separator, so that text is kept however many of those it lacks.
pub(super) const LOST_WORD: usize = EDIT + SUPPLIED_PUNCTUATION + 1;

/// Deleting anything else.
pub(super) const LOST_PUNCTUATION: usize = LOST_WORD / 2;

/// Supplying punctuation that separates, or that goes on with what has been opened.
pub(super) const SUPPLIED_PUNCTUATION: usize = 1;

/// Supplying a keyword that does so.
const SUPPLIED_KEYWORD: usize = 10;

/// Supplying a token with a value, which breaks its arm.
const SUPPLIED_PATTERN: usize = 11;

/// The same at the end of a line, where people stop typing.
const UNTYPED_PATTERN: usize = 7;

/// Supplying a literal that starts something, or an operator. That makes up what was meant.
pub(super) const SUPPLIED_GUESS: usize = 13;

/// Each token by which an edit lies before the wrong one.
pub(super) const STEP_BACK: usize = 1;

/// What a supplied token does where it stands.
#[derive(Clone, Copy)]
pub(super) struct Supplying {
    /// Whether it separates, or goes on with what has been opened.
    pub(super) continues: bool,
    pub(super) ends_line: bool,
    /// Whether the edit has broken an arm already, which another value makes no worse.
    pub(super) has_broken: bool,
}

/// The cost of supplying a token, which may be this literal.
#[inline]
pub(super) fn of_supplying(literal: Option<&str>, supplying: Supplying) -> usize {
    match literal {
        None if supplying.has_broken => SUPPLIED_PUNCTUATION,
        None if supplying.ends_line => UNTYPED_PATTERN,
        None => SUPPLIED_PATTERN,
        Some(_) if !supplying.continues => SUPPLIED_GUESS,
        Some(text) if is_keyword(text) => SUPPLIED_KEYWORD,
        Some(_) => SUPPLIED_PUNCTUATION,
    }
}

/// The cost of deleting a word.
#[inline]
pub(super) fn of_deleting(repairs: &Repairs<'_>, input: &dyn Words, word: Token) -> usize {
    let words = match (repairs.literal(word.id), input.text().get(word.span())) {
        // To lose a line end is to join two lines.
        (Some(literal), _) => usize::from(is_keyword(literal) || literal.contains('\n')),
        // Text that is no token may hold many, as after a stray quote.
        (None, Some(text)) if word.id == input.unknown() => {
            let parts = text.split(u8::is_ascii_punctuation);
            parts.filter(|part| !part.trim_ascii().is_empty()).count()
        }
        (None, _) => 1,
    };
    (words * LOST_WORD).max(LOST_PUNCTUATION)
}

/// The cost of an edit that supplies and deletes so much. Where it replaces one word, a single slip
/// explains both, and the lesser counts for little.
#[inline]
pub(super) fn of_edit(supplied: usize, deleted: usize) -> usize {
    if deleted > LOST_WORD {
        return EDIT + supplied + deleted;
    }
    EDIT + supplied.max(deleted) + supplied.min(deleted).div_ceil(4)
}

#[inline]
pub(super) fn is_keyword(literal: &str) -> bool {
    literal.contains(char::is_alphanumeric)
}
