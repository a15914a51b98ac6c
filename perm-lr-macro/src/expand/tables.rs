//! The static tables, and the constants that describe them.

use perm_lr_core::build::Parser;
use perm_lr_core::fields::{Field, Fields};
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::hygiene::number;
use crate::lower::Model;
use crate::syntax::ast::File;

/// The fields of a grammar's `STATS`.
#[derive(Default)]
pub struct Stats {
    states: usize,
    tokens: usize,
    rules: usize,
    table_bytes: usize,
}

/// The texts of `REPORT` and `DOT`.
#[derive(Default)]
pub struct Report {
    text: String,
    dot: String,
}

/// `__TABLES`, `__LEXER` if the lexer is the built-in one, and the public constants.
pub fn items(file: &File, model: &Model<'_>, parser: &Parser) -> TokenStream {
    let mut writer = Writer::default();
    let max_depth = file.header.settings.max_depth;
    writer.table("TABLES", &quote!(Tables), parser.tables.fields(max_depth));
    if let Some(lexer) = &parser.lexer {
        writer.table("LEXER", &quote!(LexerTables), lexer.fields());
    }
    let grammar = &model.grammar;
    let stats = Stats {
        states: parser.states,
        // The end of the input does not count.
        tokens: grammar.tokens.len() - 1,
        rules: grammar.rules.iter().filter(|rule| !rule.list).count(),
        table_bytes: writer.bytes,
    };
    let report = || Report {
        text: parser.report(grammar),
        dot: parser.dot(grammar),
    };
    writer.items.extend(constants(file, &stats, report));
    writer.items
}

/// `STATS` from its fields, and under `#[report]` also `REPORT` and `DOT`.
pub fn constants(file: &File, stats: &Stats, report: impl FnOnce() -> Report) -> TokenStream {
    let stats = [stats.states, stats.tokens, stats.rules, stats.table_bytes].map(number);
    let mut items = quote! {
        /// The size of this parser.
        #[allow(dead_code, unreachable_pub)]
        pub const STATS: __rt::Stats = __rt::stats(#(#stats),*);
    };
    if file.header.settings.report {
        let Report { text, dot } = report();
        items.extend(quote! {
            /// The phrases, states and items of this parser, for people to read.
            #[allow(dead_code, unreachable_pub)]
            pub const REPORT: &__rt::str = #text;
            /// The automaton of this parser, for Graphviz.
            #[allow(dead_code, unreachable_pub)]
            pub const DOT: &__rt::str = #dot;
        });
    }
    items
}

/// Gathers the tables' items, and counts the bytes of their arrays.
#[derive(Default)]
struct Writer {
    items: TokenStream,
    bytes: usize,
}

impl Writer {
    /// A static for each array, and a constant of the runtime's struct `ty` that refers to them.
    /// As a constant, its lengths and numbers fold into the machine.
    fn table(&mut self, name: &str, ty: &TokenStream, fields: Fields<'_>) {
        let mut values = TokenStream::new();
        for (field, value) in fields {
            let value = match value {
                Field::Bytes(bytes) => {
                    let array = format_ident!("__{name}_{}", field.to_uppercase());
                    let (length, text) = (number(bytes.len()), Literal::byte_string(bytes));
                    self.items
                        .extend(quote!(static #array: [__rt::u8; #length] = *#text;));
                    self.bytes += bytes.len();
                    quote!(&#array)
                }
                Field::Number(value) => number(value).into_token_stream(),
                Field::Flag(value) => value.into_token_stream(),
                Field::Names(names) => quote!(&[#(#names),*]),
            };
            let field = format_ident!("{field}");
            values.extend(quote!(#field: #value,));
        }
        let name = format_ident!("__{name}");
        self.items
            .extend(quote!(const #name: &__rt::#ty<'static> = &__rt::#ty { #values };));
    }
}
