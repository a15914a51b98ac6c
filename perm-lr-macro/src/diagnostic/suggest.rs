//! "Did you mean" for misspelt names.

use std::fmt;

use perm_lr_core::edits::distance;

use crate::limits::LONGEST_NAME;

/// The end of a message: a name that is close to the one written, or nothing.
#[derive(Debug, Default)]
pub struct Suggestion(Option<String>);

impl Suggestion {
    /// The first of the closest of `known`, if at most a third of `name` is wrong.
    pub fn among(name: &str, known: &mut dyn Iterator<Item = &str>) -> Suggestion {
        if name.len() > LONGEST_NAME {
            return Suggestion(None);
        }
        let letters = |text: &str| text.to_lowercase().chars().collect::<Vec<char>>();
        let written = letters(name);
        let allowed = (written.len() + 1) / 3;
        let mut closest = None;
        let mut distance_to_beat = allowed + 1;
        for other in known {
            if other.len().abs_diff(name.len()) > allowed {
                continue;
            }
            let distance = distance(&written, &letters(other));
            if distance < distance_to_beat {
                closest = Some(other);
                distance_to_beat = distance;
            }
        }
        Suggestion(closest.map(str::to_owned))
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
