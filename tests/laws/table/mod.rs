//! The table of laws. Each is a function of one grammar, its parser and one text.
//!
//! That nothing panics is checked around each of them.

mod editors;
mod invariants;
mod parsing;
mod recovery;
mod streams;
mod twins;
mod work;

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use fastrand::Rng;

use crate::functions::{Error, Functions};
use crate::grammar::Grammar;
use crate::reference::{Derivation, Reference, Verdict};
use crate::value::{Log, Value};

pub struct Law {
    pub statement: &'static str,
    pub check: fn(&Case<'_>) -> Checked,
    /// A costly law is checked on one text in so many.
    pub one_in: usize,
    /// What it must meet often enough to be worth anything, as it tells [`Case::count`].
    pub meets: &'static [&'static str],
}

pub const LAWS: &[Law] = &[
    Law {
        statement: "`parse` gives the reference's value, actions and spans, or its error",
        check: parsing::agrees_with_the_reference,
        one_in: 1,
        meets: &["valid texts", "failed actions", "exact errors"],
    },
    Law {
        statement: "Each order of a phrase's elements gives the same value",
        check: parsing::order_changes_nothing,
        one_in: 2,
        meets: &["reordered phrases"],
    },
    Law {
        statement: "A record is read as its arm alone reads it",
        check: parsing::a_record_is_read_as_its_arm,
        one_in: 1,
        meets: &["wrong records"],
    },
    Law {
        statement: "Just the proper prefixes of valid inputs are incomplete",
        check: parsing::prefixes_are_incomplete,
        one_in: 5,
        meets: &["prefixes of valid texts", "other incomplete texts"],
    },
    Law {
        statement: "`prefix` reads a valid input as `parse` does",
        check: streams::prefix_agrees_with_parse,
        one_in: 1,
        meets: &["valid prefixes"],
    },
    Law {
        statement: "A stream gives what repeated `prefix` does, as soon as it can",
        check: streams::a_stream_repeats_prefix,
        one_in: 3,
        meets: &["items", "errors of streams", "items that waited"],
    },
    Law {
        statement: "A stream's items and errors do not depend on where its pieces end",
        check: streams::pieces_change_nothing,
        one_in: 3,
        meets: &["items that are too long", "invalid bytes"],
    },
    Law {
        statement: "`recover` gives `parse`'s value on valid input, and else `parse`'s error first",
        check: recovery::agrees_with_parse,
        one_in: 1,
        meets: &["several errors", "fixes"],
    },
    Law {
        statement: "`recover` uses each token once, runs each action once and drops each value",
        check: recovery::uses_everything_once,
        one_in: 1,
        meets: &["values despite errors", "fallback values"],
    },
    Law {
        statement: "`recover`'s value is that of the repaired text, less what is broken",
        check: recovery::gives_the_repaired_value,
        one_in: 1,
        meets: &["repaired texts", "deletions"],
    },
    Law {
        statement: "`complete` offers the token that comes next, and nothing that cannot come",
        check: editors::offers_what_can_come,
        one_in: 2,
        meets: &["next tokens", "half-typed tokens", "exact offers"],
    },
    Law {
        statement: "`tokens` covers the input",
        check: editors::parts_cover_the_input,
        one_in: 1,
        meets: &["parts of valid texts"],
    },
    Law {
        statement: "A grammar of bytes takes any bytes",
        check: work::takes_any_bytes,
        one_in: 2,
        meets: &["texts with stray bytes"],
    },
    Law {
        statement: "Steps grow linearly with the input, valid or not",
        check: work::steps_grow_linearly,
        one_in: 11,
        meets: &["pumped texts"],
    },
    Law {
        statement: "Direct code and the tables give the same values, actions, spans and errors",
        check: twins::agree,
        one_in: 1,
        meets: &[],
    },
];

/// How a law is broken.
pub struct Violation {
    /// The same for all cases that are broken in the same way.
    pub kind: String,
    pub details: String,
}

impl From<String> for Violation {
    /// The message's first line is the kind.
    fn from(message: String) -> Violation {
        let (kind, details) = message.split_once('\n').unwrap_or((&message, ""));
        Violation {
            kind: kind.to_owned(),
            details: details.to_owned(),
        }
    }
}

pub type Checked = Result<(), Violation>;

/// Breaks the law unless the condition holds.
macro_rules! ensure {
    ($holds:expr, $kind:expr, $($details:tt)+) => {
        if !$holds {
            let (kind, details) = ($kind.to_string(), format!($($details)+));
            return Err($crate::table::Violation { kind, details });
        }
    };
}

/// Breaks the law unless the product's answer, on the left, is the wanted one.
macro_rules! ensure_eq {
    ($got:expr, $wanted:expr, $kind:expr) => {
        ensure_eq!($got, $wanted, $kind, "")
    };
    ($got:expr, $wanted:expr, $kind:expr, $($details:tt)+) => {{
        let (got, wanted) = (&$got, &$wanted);
        $crate::table::ensure!(
            got == wanted,
            $kind,
            "{}\n   got: {got:?}\nwanted: {wanted:?}",
            format!($($details)+)
        );
    }};
}

use {ensure, ensure_eq};

/// A grammar with its parsers.
pub struct Subject {
    pub grammar: Grammar,
    /// One for each back end.
    pub parsers: Vec<Functions>,
    /// One more, that is only compared with them.
    pub witness: Option<Functions>,
    /// The parser whose entry has only the first arm of the grammar's, once a law has asked for it.
    first_arm: OnceCell<Option<Functions>>,
}

impl Subject {
    pub fn new(grammar: Grammar, parsers: Vec<Functions>) -> Subject {
        Subject {
            grammar,
            parsers,
            witness: None,
            first_arm: OnceCell::new(),
        }
    }
}

#[derive(Clone)]
pub struct Input {
    pub text: String,
    /// Which actions fail; see [`Log::new`].
    pub failing: Option<usize>,
}

/// How often each situation has been met.
pub type Counts = RefCell<BTreeMap<&'static str, usize>>;

pub struct Case<'a> {
    subject: &'a Subject,
    grammar: &'a Grammar,
    parser: &'a Functions,
    reference: Reference<'a>,
    text: &'a str,
    failing: Option<usize>,
    verdict: OnceCell<Verdict>,
    counts: &'a Counts,
}

impl<'a> Case<'a> {
    pub fn new(
        subject: &'a Subject,
        parser: &'a Functions,
        input: &'a Input,
        counts: &'a Counts,
    ) -> Case<'a> {
        Case {
            subject,
            grammar: &subject.grammar,
            parser,
            reference: Reference::new(&subject.grammar),
            text: &input.text,
            failing: input.failing,
            verdict: OnceCell::new(),
            counts,
        }
    }

    fn count(&self, situation: &'static str) {
        *self.counts.borrow_mut().entry(situation).or_default() += 1;
    }

    /// A law's own choices depend only on the text, so that a printed case can be repeated.
    fn rng(&self) -> Rng {
        let mut hasher = DefaultHasher::new();
        self.text.hash(&mut hasher);
        Rng::with_seed(hasher.finish())
    }

    fn log(&self) -> Log {
        Log::new(self.failing)
    }

    fn verdict(&self) -> &Verdict {
        (self.verdict).get_or_init(|| self.reference.read(self.text, self.failing))
    }

    /// The derivation, if the text is valid and no action is told to fail.
    fn valid(&self) -> Option<&Derivation> {
        match (self.failing, self.verdict()) {
            (None, Verdict::Valid(derivation)) => Some(derivation),
            _ => None,
        }
    }

    fn parse(&self, text: &str) -> Result<Value, Error> {
        (self.parser.parse)(text.as_bytes(), &mut self.log())
    }
}

/// All that an error shows.
fn told(error: &Error) -> String {
    let (is_incomplete, fix) = (error.is_incomplete(), error.fix());
    format!("{error}; {error:?}; incomplete: {is_incomplete}; fix: {fix:?}")
}
