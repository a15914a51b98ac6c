//! From the model and the core's tables to the tokens of the module.
//!
//! The module holds the tables, one enum of all values, one private function with a closure that
//! runs routine number N, and the public functions that call it. rustc's time goes with the tokens
//! that it is given, so whatever can be a function of the runtime is one.
//!
//! The user's code shares the module with ours. So our items start with `__`, our variables have
//! mixed-site spans besides, and everything else is reached through `__rt`.

mod actions;
mod arms;
mod classifier;
mod direct;
mod editor;
mod entries;
mod error_type;
mod frame;
mod functions;
mod hygiene;
mod items;
mod library;
mod path;
mod recovery;
mod routines;
mod signature;
mod tables;
mod values;

use perm_lr_core::build::Parser;
use perm_lr_core::direct::{Program, plan, plan_with};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use crate::diagnostic::Diagnostics;
use crate::lower::Model;
use crate::syntax::ast::{Code, File, Linking};
use arms::ArmFunctions;
use frame::Frames;
use recovery::Recovery;
use signature::Signature;
use tables::{Report, Stats};
use values::Variants;

/// The module of a grammar without mistakes.
pub fn module(
    file: &File,
    model: &Model<'_>,
    parser: &Parser,
    diagnostics: &Diagnostics,
) -> TokenStream {
    let signature = &Signature::new(file);
    let variants = &mut Variants::new(signature);
    let frames = &mut Frames::new(model, &parser.flags);
    let program = direct_program(file, model, parser);
    let program = program.as_ref();
    // Direct code and the routines share each action, which then needs a function of its own.
    let functions = program.map(|_| ArmFunctions { model, signature });
    let functions = functions.as_ref();
    let recovery = &mut Recovery::new(model, parser, functions);
    let actions = routines::closures(
        model, parser, signature, recovery, functions, frames, variants,
    );

    let mut items = tables::items(file, model, parser);
    items.extend(recovery.items());
    items.extend(recovery::repairs(file, model, parser));
    items.extend(entries::driver(
        file, model, signature, &actions, functions, variants,
    ));
    if let Some(program) = program {
        items.extend(direct::items(
            file, program, model, signature, frames, variants,
        ));
    }
    let built = functions::Built {
        model,
        variants,
        program,
    };
    items.extend(functions::items(file, signature, Some(built)));
    items.extend(variants.items());
    items.extend(editor::items(file, signature, true));
    items.extend(diagnostics.warnings());
    enclose(file, signature, &TokenStream::new(), &items)
}

/// The plan for direct code, unless the grammar asks for tables or can have no such code.
fn direct_program(file: &File, model: &Model<'_>, parser: &Parser) -> Option<Program> {
    let settings = &file.header.settings;
    if settings.code == Some(Code::Tables) {
        return None;
    }
    let (grammar, max_depth) = (&model.grammar, settings.max_depth);
    let forced = settings.code == Some(Code::Direct);
    // If there can be no finders, `parse` may still have direct code.
    if functions::needs_finders(file, model, parser)
        && let Ok(program) = plan_with(grammar, parser, max_depth, forced, true)
    {
        return Some(program);
    }
    plan(grammar, parser, max_depth, forced).ok()
}

/// A module with the same functions and constants, so that a mistake draws no errors at callers.
pub fn stand_in(file: &File) -> TokenStream {
    let signature = Signature::new(file);
    let mut items = tables::constants(file, &Stats::default(), Report::default);
    items.extend(functions::items(file, &signature, None));
    items.extend(editor::items(file, &signature, false));
    enclose(file, &signature, &quote!(#[allow(warnings)]), &items)
}

/// The module of a library. It has no parser, but rustc checks the actions whose types are known.
pub fn library(file: &File, diagnostics: &Diagnostics) -> TokenStream {
    let mut signature = Signature::new(file);
    if file.error_type.is_none() {
        signature.error = library::any_error().into_token_stream();
    }
    let is_sound = diagnostics.is_clean() && matches!(file.linking, Linking::Complete);
    // An editor completes at the first copy of a token, so the one in the exported macro comes last.
    let mut items = editor::items(file, &signature, false);
    items.extend(library::items(file, is_sound));
    if is_sound {
        items.extend(diagnostics.warnings());
    }
    // Its `use` items may serve only actions that importers compile.
    let allows = quote!(#[allow(unused_imports, dead_code)]);
    enclose(file, &signature, &allows, &items)
}

/// Puts `items` into the grammar's module, after its imports.
fn enclose(
    file: &File,
    signature: &Signature<'_>,
    attributes: &TokenStream,
    items: &TokenStream,
) -> TokenStream {
    let (header, krate, uses) = (&file.header, &file.krate, &file.uses);
    let (visibility, name, allows) = (&header.visibility, &header.name, &header.annotations.allows);
    let docs = if !header.annotations.docs.is_empty() {
        header.annotations.docs.clone()
    } else if header.is_library {
        quote!(#[doc = " A library of rules for `perm_grammar!`."])
    } else {
        quote!(#[doc = " A parser generated by `perm_grammar!`."])
    };
    let (support, handles) = (signature.items(), library::handles(file));
    // Where the actions repeat the user's imports in their own block, these may go unused.
    let repeated = entries::users_names(file).map(|_| quote!(#[allow(unused_imports)]));
    quote! {
        #docs
        #allows
        #attributes
        #visibility mod #name {
            #[allow(unused_imports)]
            use super::*;
            use #krate::__private as __rt;
            #(#repeated #uses)*
            #handles
            #support
            #items
        }
    }
}
