//! The entries that can have no stream, since it would give them for ever.

use perm_lr_core::grammar::shape::textless_rules;

use super::Model;
use crate::diagnostic::{Diagnostics, Mistake};
use crate::syntax::ast::{File, Function, plain};

/// For each entry, whether it can match nothing. It is empty unless the grammar asks for streams.
pub fn empty_items(file: &File, model: &Model<'_>) -> Vec<bool> {
    if !(file.header.settings.functions()).any(|it| it == Function::Stream) {
        return Vec::new();
    }
    let (textless, entries) = (textless_rules(&model.grammar), &model.grammar.entries);
    entries
        .iter()
        .map(|it| textless.contains(it.index()))
        .collect()
}

/// Beside an entry that can have a stream, the others are an error only where theirs is called.
pub fn check_streams(file: &File, model: &Model<'_>, diagnostics: &mut Diagnostics) {
    let empty = empty_items(file, model);
    for (_, rule) in file
        .entries()
        .filter(|_| !empty.is_empty() && !empty.contains(&false))
    {
        diagnostics.push(Mistake::EmptyItem(plain(&rule.name)).at(rule.name.span()));
    }
}
