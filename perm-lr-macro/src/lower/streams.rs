//! The entries that can have no stream, since it would give empty items for ever.

use perm_lr_core::grammar::shape::textless_rules;

use super::model::Model;
use crate::diagnostic::{Diagnostics, Mistake};
use crate::syntax::ast::{File, Function, plain};

/// For each entry, whether it can match nothing. It is empty unless the grammar asks for streams.
pub fn empty_items(file: &File, model: &Model<'_>) -> Vec<bool> {
    if !file.header.settings.has(Function::Stream) {
        return Vec::new();
    }
    let textless = textless_rules(&model.grammar);
    let entries = model.grammar.entries.iter();
    entries
        .map(|entry| textless.contains(entry.index()))
        .collect()
}

/// Refuses a grammar that asks for streams and can have none. If some entry can have one, each of
/// the others is an error only where its stream is called.
pub fn check_streams(file: &File, model: &Model<'_>, diagnostics: &mut Diagnostics) {
    if !file.header.settings.has(Function::Stream) || empty_items(file, model).contains(&false) {
        return;
    }
    for (_, rule) in file.entries() {
        diagnostics.push(Mistake::EmptyItem(plain(&rule.name)).at(rule.name.span()));
    }
}
