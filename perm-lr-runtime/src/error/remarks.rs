//! What a message says beyond the error's kind.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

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
    /// The expected tokens to name first, if not all can be.
    pub(crate) foremost: Vec<&'static str>,
    /// All that is said of a phrase, or else what comes after the expected tokens. It has no
    /// places yet, since those can still move.
    pub(crate) text: String,
    pub(crate) places: Vec<Place>,
    /// The edit from which `recover` has gone on.
    pub fix: Option<(Range<usize>, String)>,
}

/// A place in the input that the message speaks of.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Place {
    /// Where in the text it does.
    pub(crate) offset: usize,
    pub(crate) span: Range<usize>,
    pub(crate) line_column: Option<(usize, usize)>,
    /// The note beside its mark, if it gets one.
    pub(crate) note: Option<&'static str>,
}

impl Remarks {
    pub(crate) fn say(&mut self, parts: &[&str]) -> &mut Remarks {
        let length: usize = parts.iter().map(|part| part.len()).sum();
        self.text
            .reserve(length.max(USUAL_REMARK.saturating_sub(self.text.len())));
        parts.iter().for_each(|part| self.text.push_str(part));
        self
    }

    pub(crate) fn place(&mut self, span: Range<usize>, note: Option<&'static str>) -> &mut Remarks {
        self.places.push(Place {
            offset: self.text.len(),
            span,
            line_column: None,
            note,
        });
        self
    }

    /// Says `parts` instead of all that comes before the first place.
    pub(crate) fn replace_opening(&mut self, parts: &[&str]) {
        let rest = self.text.split_off(self.places[0].offset);
        self.text.clear();
        self.places[0].offset = self.say(parts).text.len();
        self.say(&[&rest]);
    }

    /// Names the tag that has picked the error's arm, and comes after the error.
    pub(crate) fn later_tag(&mut self, text: Option<String>, span: Range<usize>) {
        let text = text
            .map(|text| quoted(text.trim_ascii()) + " ")
            .unwrap_or_default();
        self.say(&[" (by the tag ", &text, "at "])
            .place(span, None)
            .say(&[")"]);
    }
}

/// The blamed text as an error keeps it. There is none only at the end of the input.
pub(crate) fn excerpt(text: &[u8]) -> Option<String> {
    match text.len() {
        0 => None,
        1..=KEPT_BYTES => Some(escaped(text)),
        _ => Some(escaped(&text[..floor(text, KEPT_BYTES)]) + "…"),
    }
}

/// The start of some input, in backticks.
pub(crate) fn quoted(text: &str) -> String {
    let shown = head(text, QUOTED_CHARACTERS);
    [
        "`",
        shown,
        if shown.len() < text.len() {
            "…`"
        } else {
            "`"
        },
    ]
    .concat()
}

pub(super) fn head(text: &str, characters: usize) -> &str {
    let cut = text.char_indices().nth(characters);
    cut.map_or(text, |(at, _)| &text[..at])
}

/// Appends `a, b or c`. Of the names past the `most`, it gives only the number.
pub(crate) fn list(text: &mut String, names: &[impl AsRef<str>], conjunction: &str, most: usize) {
    // "or 1 more" would be no shorter than the name.
    let shown = if names.len() - 1 > most {
        most
    } else {
        names.len()
    };
    let more = (shown < names.len()).then(|| alloc::format!("{} more", names.len() - shown));
    let mut names = names[..shown]
        .iter()
        .map(AsRef::as_ref)
        .chain(more.as_deref())
        .peekable();
    text.push_str(names.next().unwrap_or_default());
    while let Some(name) = names.next() {
        text.push_str(if names.peek().is_some() {
            ", "
        } else {
            conjunction
        });
        text.push_str(name);
    }
}
