//! A parser without rustc: the macro's own stages build the tables, and the real runtime runs them.
//!
//! What the expansion would do for each arm is interpreted, from the plans that it is written from.
//! Only `adapter` knows the runtime.

mod adapter;
mod plans;

pub use self::adapter::count_steps;
use crate::diagnostic::Diagnostics;
use crate::functions::Functions;
use crate::grammar::Grammar;
use crate::{lower, syntax};

/// The parser for a `source` of this grammar, unless the core refuses it, as for a conflict.
pub fn build(grammar: &Grammar, source: &str) -> Option<Functions> {
    let mut diagnostics = Diagnostics::default();
    let tokens = source.parse().expect("balanced brackets");
    // A stream's tables must be static, so all that they borrow from is leaked.
    let file = syntax::parse(tokens, &mut diagnostics).map(|file| &*Box::leak(Box::new(file)));
    let model = file.and_then(|file| lower::lower(file, &mut diagnostics));
    let (settings, model) = (&file?.header.settings, model?);
    if !diagnostics.is_clean() {
        return None;
    }
    let parser = perm_lr_core::build(&model.grammar, &settings.options).ok()?;
    Some(adapter::functions(
        grammar,
        model,
        parser,
        settings.max_depth,
    ))
}
