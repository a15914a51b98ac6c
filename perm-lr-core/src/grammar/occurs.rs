//! How often something may come.

use std::fmt;

/// The bounds on the items of a list, or on the occurrences of an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Count {
    /// The fewest.
    pub least: usize,
    /// The most, if there is such a bound. It is not 0.
    pub most: Option<usize>,
}

/// The suffix of an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Occurs {
    /// No suffix.
    Once,
    /// `?`.
    AtMostOnce,
    /// `*`.
    Any,
    /// `+`.
    AtLeastOnce,
    /// `{2,4}`: a count with a bound above 1.
    Counted(Count),
}

impl From<Count> for Occurs {
    fn from(count: Count) -> Occurs {
        match (count.least, count.most) {
            (1, Some(1)) => Occurs::Once,
            (0, Some(1)) => Occurs::AtMostOnce,
            (0, None) => Occurs::Any,
            (1, None) => Occurs::AtLeastOnce,
            _ => Occurs::Counted(count),
        }
    }
}

impl Occurs {
    /// Its bounds.
    pub fn count(self) -> Count {
        let (least, most) = match self {
            Occurs::Once => (1, Some(1)),
            Occurs::AtMostOnce => (0, Some(1)),
            Occurs::Any => (0, None),
            Occurs::AtLeastOnce => (1, None),
            Occurs::Counted(count) => return count,
        };
        Count { least, most }
    }

    /// Whether the phrase is incomplete without the element.
    pub fn required(self) -> bool {
        self.count().least > 0
    }

    /// Whether the element may come a second time.
    pub fn repeats(self) -> bool {
        !matches!(self, Occurs::Once | Occurs::AtMostOnce)
    }

    /// Whether the element can come once too often.
    pub fn is_bounded(self) -> bool {
        self.count().most.is_some()
    }

    /// How far a parser must count the occurrences, to tell what may still come.
    pub fn tally(self) -> usize {
        let Count { least, most } = self.count();
        most.unwrap_or(least)
    }

    /// Whether a frame counts an occurrence where it starts. Otherwise it only notes the end of one.
    pub fn counts_at_start(self) -> bool {
        !matches!(self, Occurs::Any | Occurs::AtLeastOnce)
    }
}

/// As a suffix.
impl fmt::Display for Count {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.least, self.most) {
            (0, None) => out.write_str("*"),
            (1, None) => out.write_str("+"),
            (least, None) => write!(out, "{{{least},}}"),
            (least, Some(most)) if least == most => write!(out, "{{{least}}}"),
            (least, Some(most)) => write!(out, "{{{least},{most}}}"),
        }
    }
}
