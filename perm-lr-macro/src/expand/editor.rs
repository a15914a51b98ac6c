//! Code that never runs, but lets an editor complete in every action and follow every name.
//!
//! Most of it is for rustc a call of a macro under a `cfg` that only rust-analyzer sets. So it takes
//! no time to compile, need not even parse, and draws no errors that follow from a mistake. Only the
//! actions whose types are exact are left for rustc to check, when the grammar has no parser.

use std::collections::HashSet;

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::hygiene::{hygienic, pattern};
use super::signature::Signature;
use crate::lower::{TypedAction, typed_actions};
use crate::syntax::ast::{Definition, File, Imported, ROOT, SymbolKind, Terminal, UnitId, plain};
use crate::syntax::rewrite;
use crate::syntax::trees::{is_mark, is_one_of, is_word};

/// The items for an editor. If the module has a parser, that holds the code of the rules and tokens
/// that are used, and only the rest is needed here.
pub fn items(file: &File, signature: &Signature<'_>, has_parser: bool) -> TokenStream {
    let mut checked = TokenStream::new();
    let mut unchecked = TokenStream::new();
    for action in typed_actions(file, !has_parser) {
        let code = if action.is_exact && !needs_importer(file, &action) {
            &mut checked
        } else {
            &mut unchecked
        };
        code.extend(closure(&action, signature));
    }
    if !has_parser {
        unchecked.extend(lexer_code(file));
    }
    let checked = function(signature, &checked);
    let unchecked = function(signature, &unchecked);
    let names = names(file);
    quote! {
        #checked
        #[allow(unexpected_cfgs)]
        const _: () = {
            #[cfg(rust_analyzer)]
            macro_rules! __editor { ($($item:tt)*) => { $($item)* }; }
            #[cfg(rust_analyzer)]
            __editor! { #unchecked #names }
        };
    }
}

/// Whether an action of a library may return an error whose type only the importer knows.
fn needs_importer(file: &File, typed: &TypedAction<'_>) -> bool {
    /// Any other macro may hide a `return`, as `bail!` does.
    const HARMLESS_MACROS: [&str; 8] = [
        "assert",
        "assert_eq",
        "format",
        "matches",
        "panic",
        "todo",
        "unreachable",
        "vec",
    ];
    if !file.header.is_library || file.error_type.is_some() {
        return false;
    }
    let mut may_return = false;
    rewrite(&typed.action.code, &mut |tokens, at| {
        may_return |= match &tokens[at..] {
            [name @ TokenTree::Ident(_), bang, TokenTree::Group(_), ..]
                if is_mark(Some(bang), '!') =>
            {
                !is_one_of(Some(name), &HARMLESS_MACROS)
            }
            rest => is_word(rest.first(), "return"),
        };
        None
    });
    may_return
}

/// A function in which `body` sees the grammar's arguments and generic parameters.
fn function(signature: &Signature<'_>, body: &TokenStream) -> Option<TokenStream> {
    let (parameters, where_clause) = (&signature.parameters, &signature.where_clause);
    let arguments = signature.arguments();
    (!body.is_empty()).then(|| {
        hygienic! {
            #[allow(warnings)]
            fn __actions<#parameters>(__call: __rt::Call<'_>, #arguments) #where_clause { #body }
        }
    })
}

fn closure(typed: &TypedAction<'_>, signature: &Signature<'_>) -> TokenStream {
    let patterns = typed.captures.iter().map(|capture| pattern(capture.target));
    let types = typed.captures.iter().map(|capture| capture.plan.ty());
    let (ty, error, code) = (&typed.ty, &signature.error, &typed.action.code);
    let allows = [
        &typed.rule.annotations.allows,
        &typed.arm.annotations.allows,
    ];
    hygienic! {
        #(#allows)*
        let _ = |#(#patterns: #types),*| -> __rt::Result<#ty, #error> {
            let __value: #ty = #code;
            __rt::Ok(__value)
        };
    }
}

/// The finishers, and the patterns, guards and values of a user's tokens.
fn lexer_code(file: &File) -> TokenStream {
    let mut finishers: Vec<&TokenStream> = Vec::new();
    for skip in file.skips.iter().filter(|skip| skip.unit == ROOT) {
        finishers.extend(&skip.pattern.finisher);
    }
    let mut code = TokenStream::new();
    for token in file.own_tokens() {
        match &token.definition {
            Definition::Pattern(pattern) => finishers.extend(&pattern.finisher),
            Definition::External { pattern, value } => {
                let value = value.iter().map(|value| {
                    let (ty, expression) = (&value.ty, &value.expression);
                    quote!(let _: #ty = #expression;)
                });
                let token_type = &file.token_type;
                code.extend(hygienic! {
                    let _ = |__token: #token_type| match __token {
                        #pattern => { #(#value)* }
                        _ => {}
                    };
                });
            }
        }
    }
    quote!(#code #(let _ = #finishers;)*)
}

/// The names that `unit` defines, each with its documentation.
fn definitions(file: &File, unit: UnitId) -> Vec<(&Ident, &TokenStream)> {
    let mut definitions = Vec::new();
    for token in file.tokens.iter().filter(|token| token.unit == unit) {
        if let Some(name) = name_of(&token.name) {
            definitions.push((name, &token.annotations.docs));
        }
    }
    for rule in file.rules.iter().filter(|rule| rule.unit == unit) {
        definitions.push((&rule.name, &rule.annotations.docs));
    }
    for named in file.patterns.iter().filter(|named| named.unit == unit) {
        definitions.push((&named.name, &named.annotations.docs));
    }
    definitions
}

/// A module with a type for each name of each imported library, and a `use` for each import.
fn imported_names(file: &File, declared: &mut HashSet<String>) -> TokenStream {
    let mut items = TokenStream::new();
    let mut has_module = vec![false; file.units.len()];
    for import in file.imports.iter().filter(|import| import.importer == ROOT) {
        let module = format_ident!("__library{}", import.library);
        if !std::mem::replace(&mut has_module[import.library], true) {
            let mut types = TokenStream::new();
            for (name, docs) in definitions(file, import.library) {
                if let Some(ty) = as_type(name) {
                    types.extend(quote!(#docs pub enum #ty {}));
                }
            }
            items.extend(quote!(mod #module { #types }));
        }
        match &import.item {
            Imported::All => items.extend(quote!(use #module::*;)),
            Imported::Item { name, alias } if declared.insert(plain(alias)) => {
                if let (Some(ty), Some(new)) = (as_type(name), as_type(alias)) {
                    items.extend(if name == alias {
                        quote!(use #module::#ty;)
                    } else {
                        quote!(use #module::#ty as #new;)
                    });
                }
            }
            _ => {}
        }
    }
    items
}

/// A type for each rule, token, pattern and precedence level, and a use of it for each mention.
fn names(file: &File) -> TokenStream {
    let mut declared = HashSet::new();
    let mut items = imported_names(file, &mut declared);
    // A token in a precedence line is a use of the token, and any other name there is a level.
    let mut declare_or_use = |name: &Ident, docs: &TokenStream| {
        let Some(ty) = as_type(name) else {
            return;
        };
        if declared.insert(plain(name)) {
            items.extend(quote!(#docs enum #ty {}));
        } else {
            items.extend(quote!(const _: fn(#ty) = |_| ();));
        }
    };
    for (name, docs) in definitions(file, ROOT) {
        declare_or_use(name, docs);
    }
    for level in file.levels.iter().filter(|level| level.unit == ROOT) {
        for name in level.members.iter().filter_map(name_of) {
            declare_or_use(name, &TokenStream::new());
        }
    }
    for rule in file.own_rules() {
        let mut mentions = Vec::new();
        for arm in &rule.arms {
            mentions.extend(arm.precedence.as_ref().and_then(name_of).and_then(as_type));
            arm.body.walk(&mut |symbol| {
                if let SymbolKind::Name(name, _) = &symbol.kind {
                    mentions.extend(as_type(name));
                }
            });
        }
        let parameters = rule.parameters.iter().filter_map(as_type);
        items.extend(quote! {
            const _: () = { fn __rule<#(#parameters),*>(_: (#(#mentions,)*)) {} };
        });
    }
    quote!(#[allow(warnings, nonstandard_style)] mod __names { #items })
}

fn name_of(terminal: &Terminal) -> Option<&Ident> {
    match terminal {
        Terminal::Name(name) => Some(name),
        Terminal::Literal(_) => None,
    }
}

/// A name of the grammar as that of a Rust type, at the same place. It is raw, since it may be a
/// keyword. The few keywords that cannot be raw get no type.
fn as_type(name: &Ident) -> Option<Ident> {
    let text = plain(name);
    let can_be_raw = !matches!(&*text, "_" | "self" | "Self" | "super" | "crate" | "$crate");
    can_be_raw.then(|| Ident::new_raw(&text, name.span()))
}
