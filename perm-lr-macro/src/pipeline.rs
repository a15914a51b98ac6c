//! From the tokens of a grammar to the tokens of its module.

use proc_macro2::TokenStream;

use crate::diagnostic::Diagnostics;
use crate::{expand, lower, syntax};

/// The module for `[path::to::perm_lr] grammar …`, or the grammar's errors and a stand-in.
pub fn compile(input: TokenStream) -> TokenStream {
    let mut diagnostics = Diagnostics::default();
    let Some(file) = syntax::parse(input, &mut diagnostics) else {
        return diagnostics.errors();
    };
    if let Some(model) = lower::lower(&file, &mut diagnostics) {
        lower::check_streams(&file, &model, &mut diagnostics);
        match perm_lr_core::build(&model.grammar, &file.header.settings.options) {
            Ok(parser) if diagnostics.is_clean() => {
                lower::warn_of_orders(&file, &model, &parser, &mut diagnostics);
                lower::warn_of_shadows(&file, &model, &parser, &mut diagnostics);
                lower::warn_of_swallows(&model, &parser, &mut diagnostics);
                return expand::module(&file, &model, &parser, &diagnostics);
            }
            Ok(_) => {}
            Err(problems) => lower::report(problems, &file, &model, &mut diagnostics),
        }
    }
    let mut output = diagnostics.errors();
    output.extend(expand::stand_in(&file));
    output
}
