//! The static tables, and the constants that describe them.

use perm_lr_core::build::Parser;
use perm_lr_core::fields::{Field, Fields};
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::hygiene::number;
use crate::lower::Model;
use crate::syntax::ast::File;

pub fn items(file: &File, model: &Model<'_>, parser: &Parser) -> TokenStream {
    let mut writer = Writer::default();
    let max_depth = file.header.settings.max_depth;
    writer.table("TABLES", &quote!(Tables), parser.tables.fields(max_depth));
    if let Some(lexer) = &parser.lexer {
        writer.table("LEXER", &quote!(LexerTables), lexer.fields());
    }
    let grammar = &model.grammar;
    let rules = grammar.rules.iter().filter(|rule| !rule.list).count();
    let stats = [parser.states, grammar.tokens.len() - 1, rules, writer.bytes];
    let report = || [parser.report(grammar), parser.dot(grammar)];
    writer.items.extend(constants(file, stats, report));
    writer.items
}

/// `STATS` from its fields, and under `#[report]` also `REPORT` and `DOT`.
pub fn constants(
    file: &File,
    stats: [usize; 4],
    report: impl FnOnce() -> [String; 2],
) -> TokenStream {
    let stats = stats.map(number);
    let mut items = quote! {
        /// The size of this parser.
        #[allow(dead_code, unreachable_pub)]
        pub const STATS: __rt::Stats = __rt::stats(#(#stats),*);
    };
    if file.header.settings.report {
        let [report, dot] = report();
        items.extend(quote! {
            /// The phrases, states and items of this parser, for people to read.
            #[allow(dead_code, unreachable_pub)]
            pub const REPORT: &__rt::str = #report;
            /// The automaton of this parser, for Graphviz.
            #[allow(dead_code, unreachable_pub)]
            pub const DOT: &__rt::str = #dot;
        });
    }
    items
}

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
