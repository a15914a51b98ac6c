//! "Did you mean" for misspelt names.

use crate::limits::LONGEST_NAME;
use std::fmt;

use perm_lr_core::edits::distance;

/// The end of a message: a name that is close to the one written, or nothing.
#[derive(Debug, Default)]
pub struct Suggestion(Option<String>);

impl Suggestion {
    /// The first of the closest of `known`, if at most a third of `name` is wrong.
    pub fn among<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Suggestion {
        if name.len() > LONGEST_NAME {
            return Suggestion(None);
        }
        let letters = |text: &str| text.to_lowercase().chars().collect::<Vec<char>>();
        let written = letters(name);
        let allowed = (written.len() + 1) / 3;
        let closest = known
            .filter(|other| other.len().abs_diff(name.len()) <= allowed)
            .map(|other| (distance(&written, &letters(other)), other))
            .filter(|(distance, _)| *distance <= allowed)
            .min_by_key(|(distance, _)| *distance);
        Suggestion(closest.map(|(_, other)| other.to_owned()))
    }
}

impl fmt::Display for Suggestion {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(name) => write!(out, "; did you mean `{name}`?"),
            None => Ok(()),
        }
    }
}
