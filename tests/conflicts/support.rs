//! From a grammar in the notation of the property tests to what the core says about it.

use perm_lr_core::explain::{Finding, findings};
use perm_lr_core::grammar::Grammar;
use perm_lr_core::grammar::check::check;
use perm_lr_core::grammar::nfa::Nfa;
use perm_lr_core::limits::AMBIGUITY_MOVES;
use perm_lr_core::options::Options;
use perm_lr_core::tracking::choose;

use crate::grammars::lower::lower;
use crate::grammars::notation::parse;

pub fn grammar(text: &str) -> Grammar {
    lower(&parse(text))
}

/// Nothing for a grammar that has a parser, and `None` for one with a fault that is no conflict.
pub fn findings_of(grammar: &Grammar, options: &Options, search: usize) -> Option<Vec<Finding>> {
    let nfa = Nfa::new(grammar);
    check(grammar)
        .is_empty()
        .then(|| match choose(grammar, &nfa, options) {
            Ok(_) => Vec::new(),
            Err(failure) => findings(grammar, &nfa, options, &failure, search),
        })
}

/// The messages for a grammar under the default options.
pub fn messages(text: &str) -> Vec<String> {
    let findings = findings_of(&grammar(text), &Options::default(), AMBIGUITY_MOVES).unwrap();
    findings
        .into_iter()
        .map(|it| it.explanation.message)
        .collect()
}

/// `pattern` for each number below `count`, which stands in for its `#`.
pub fn numbered(count: usize, pattern: &str, between: &str) -> String {
    let each = (0..count).map(|number| pattern.replace('#', &number.to_string()));
    each.collect::<Vec<_>>().join(between)
}

/// A text as one line, whatever its wrapping.
pub fn unwrapped(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
