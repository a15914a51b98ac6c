//! What a message says beyond the error's kind.
//!
//! The functions that build it have many callers, and are kept out of line to keep programs small.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::position::Place;
use crate::format::text::{escaped, floor};

/// The most characters of input that a message quotes.
pub(crate) const QUOTED_CHARACTERS: usize = 40;

/// Room for most remarks, which are said in several parts.
const USUAL_REMARK: usize = 64;

/// The most bytes of input that an error keeps, so that a huge token is not copied.
const KEPT_BYTES: usize = 1024;

/// What a message says beyond the error's kind.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Remarks {
    /// Whether more input could mend it.
    pub is_incomplete: bool,
    /// Whether `found` describes a user's token, where otherwise it is text to be quoted.
    pub(crate) found_is_name: bool,
    /// If the error's span is empty, the bytes of the character before it. It is 0 if not known.
    pub(crate) width_before: usize,
    /// The expected tokens to name first, if not all can be.
    pub(crate) foremost: Vec<&'static str>,
    /// All that is said of a phrase, or else what comes after the expected tokens. The
    /// positions of the `mentions` are left out, since they can still move.
    pub(crate) text: String,
    pub(super) mentions: Vec<Mention>,
    /// The edit from which `recover` has gone on.
    pub fix: Option<(Range<usize>, String)>,
}

/// A place in the input that the message speaks of.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Mention {
    /// The offset in the remarks' text at which its position is written.
    pub(super) offset: usize,
    pub(super) place: Place,
    /// The note beside its mark, if it gets one.
    pub(super) note: Option<&'static str>,
}

impl Remarks {
    /// Appends `parts` to the text.
    #[inline(never)]
    pub(crate) fn say(&mut self, parts: &[&str]) -> &mut Remarks {
        if self.text.capacity() == 0 {
            self.text = String::with_capacity(USUAL_REMARK);
        }
        parts.iter().for_each(|part| self.text.push_str(part));
        self
    }

    /// Appends the position of `span`. With a `note`, the span is also marked in the source.
    #[inline(never)]
    pub(crate) fn place(&mut self, span: Range<usize>, note: Option<&'static str>) -> &mut Remarks {
        self.mentions.push(Mention {
            offset: self.text.len(),
            place: Place::new(span),
            note,
        });
        self
    }

    /// Says `parts` instead of all that comes before the first position.
    pub(crate) fn replace_opening(&mut self, parts: &[&str]) {
        let rest = self.text.split_off(self.mentions[0].offset);
        self.text.clear();
        self.mentions[0].offset = self.say(parts).text.len();
        self.say(&[&rest]);
    }

    /// Names the tag that has picked the error's arm, and comes after the error.
    pub(crate) fn later_tag(&mut self, text: Option<String>, span: Range<usize>) {
        let text = text.map_or_else(String::new, |text| quoted(text.trim_ascii()) + " ");
        self.say(&[" (by the tag ", &text, "at "]);
        self.place(span, None).say(&[")"]);
    }
}

/// The blamed text as an error keeps it. There is none only at the end of the input.
#[inline(never)]
pub(crate) fn excerpt(text: &[u8]) -> Option<String> {
    match text.len() {
        0 => None,
        1..=KEPT_BYTES => Some(escaped(text)),
        _ => Some(escaped(&text[..floor(text, KEPT_BYTES)]) + "…"),
    }
}

/// The text of the literal with this `name`. Other tokens' names are not in backticks.
pub(crate) fn literal(name: &str) -> Option<&str> {
    name.strip_prefix('`')?.strip_suffix('`')
}

/// The start of some input, in backticks.
#[inline(never)]
pub(crate) fn quoted(text: &str) -> String {
    let shown = head(text, QUOTED_CHARACTERS);
    let closing = if shown.len() < text.len() {
        "…`"
    } else {
        "`"
    };
    String::with_capacity(shown.len() + "`…`".len()) + "`" + shown + closing
}

/// The first `characters` of `text`, or all of it.
pub(super) fn head(text: &str, characters: usize) -> &str {
    let cut = text.char_indices().nth(characters);
    cut.map_or(text, |(at, _)| &text[..at])
}

/// Appends `a, b or c`. Of the names past the `most`, it gives only the number.
pub(crate) fn list(text: &mut String, names: &[impl AsRef<str>], conjunction: &str, most: usize) {
    for (index, name) in names.iter().enumerate() {
        let left = names.len() - index;
        if index > 0 {
            let is_last = left == 1 || index == most;
            text.push_str(if is_last { conjunction } else { ", " });
        }
        // "or 1 more" would be no shorter than the name.
        if index == most && left > 1 {
            return text.push_str(&alloc::format!("{left} more"));
        }
        text.push_str(name.as_ref());
    }
}
