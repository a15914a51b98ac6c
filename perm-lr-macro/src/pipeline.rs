//! From the tokens of a grammar or a library to the tokens of its module.

use perm_lr_core::build::Parser;
use proc_macro2::TokenStream;

use crate::diagnostic::Diagnostics;
use crate::lower::Model;
use crate::syntax::ast::{File, Linking};
use crate::{expand, lower, syntax};

/// The module for `[path::to::perm_lr] grammar …`, or the grammar's errors and a stand-in. While
/// the items of an imported library are not yet known, it gives the call that asks for them.
pub fn compile(input: TokenStream) -> TokenStream {
    let mut diagnostics = Diagnostics::default();
    let Some(file) = syntax::parse(input, &mut diagnostics) else {
        return diagnostics.errors();
    };
    let built = match &file.linking {
        Linking::Complete => build(&file, &mut diagnostics),
        Linking::Waiting { handle, place } => {
            return file.input.request(&file.krate, handle, *place);
        }
        Linking::Broken => None,
    };
    let mut output = diagnostics.errors();
    output.extend(match built {
        _ if file.header.is_library => expand::library(&file, &diagnostics),
        Some((model, parser)) if diagnostics.is_clean() => {
            lower::warn_of_orders(&file, &model, &parser, &mut diagnostics);
            lower::warn_of_shadows(&file, &model, &parser, &mut diagnostics);
            lower::warn_of_swallows(&model, &parser, &mut diagnostics);
            expand::module(&file, &model, &parser, &diagnostics)
        }
        _ => expand::stand_in(&file),
    });
    output
}

/// The parser, if the core can build one. A library's serves only to find its conflicts.
fn build<'a>(file: &'a File, diagnostics: &mut Diagnostics) -> Option<(Model<'a>, Parser)> {
    let model = lower::lower(file, diagnostics)?;
    lower::check_streams(file, &model, diagnostics);
    match perm_lr_core::build(&model.grammar, &file.header.settings.options) {
        Ok(parser) => Some((model, parser)),
        Err(problems) => {
            lower::report(problems, file, &model, diagnostics);
            None
        }
    }
}
