//! The procedural macro behind `perm-lr`. This crate is internal; depend on `perm-lr`.
//!
//! Only this file uses `proc_macro`. The rest works on `proc_macro2`, so that tests and fuzzers can
//! include the modules below by path and call `pipeline::compile`.
//!
//! Every user builds this crate, last of all, so it hashes wherever order does not matter: each kind
//! of `BTreeMap` takes far longer to compile. Nothing may iterate over a hashed collection, since a
//! grammar must always expand to the same tokens.

#![forbid(unsafe_code)]

mod diagnostic;
mod expand;
mod limits;
mod lower;
mod pipeline;
mod syntax;
#[cfg(test)]
mod tests;

/// Compiles a grammar. It follows the path of `perm_lr` in brackets, which `perm_grammar!` adds.
#[proc_macro]
pub fn compile_grammar(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    pipeline::compile(input.into()).into()
}
