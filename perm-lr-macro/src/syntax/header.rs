//! The `grammar` item.

use std::collections::HashSet;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::GenericParam;

use super::ast::{Argument, Generic, GenericKind, Header, plain};
use super::attribute::Attributes;
use super::boundary::{end_item, skip_item};
use super::cursor::{Cursor, is_mark};
use super::rust;
use crate::diagnostic::{Diagnostics, Error, Mistake};

/// The header, unless not even the grammar's name can be read.
pub fn header(cursor: &mut Cursor, diagnostics: &mut Diagnostics) -> Option<Header> {
    let mut attributes = Attributes::parse(cursor, diagnostics);
    let visibility = rust::visibility(cursor);
    if cursor.eat_word("grammar").is_none() {
        diagnostics.push(Mistake::NoHeader.at(cursor.span()));
        return None;
    }
    let name = cursor.expect_ident("the name of the grammar");
    let mut header = Header {
        name: diagnostics.keep(name.and_then(rust::identifier))?,
        settings: attributes.settings(diagnostics),
        annotations: attributes.finish(diagnostics),
        visibility,
        generics: Vec::new(),
        where_clause: TokenStream::new(),
        malformed: false,
        arguments: Vec::new(),
    };
    match diagnostics.keep(signature(cursor, &mut header)) {
        Some(()) => end_item(cursor, diagnostics),
        None => {
            header.malformed = true;
            skip_item(cursor);
        }
    }
    Some(header)
}

fn signature(cursor: &mut Cursor, header: &mut Header) -> Result<(), Error> {
    if cursor.at("<") {
        header.generics = generics(cursor)?;
    }
    if let Some(group) = cursor.eat_group(Delimiter::Parenthesis) {
        let mut names = HashSet::new();
        header.arguments = Cursor::inside(&group).comma_separated(|inner| {
            let binding = rust::binding(inner)?;
            let name = plain(&binding.name);
            if !names.insert(name.clone()) {
                return Err(Mistake::DefinedTwice(name).at(binding.name.span()));
            }
            let ty = rust::ty(inner, |rest| is_mark(rest.first(), ','))?;
            Ok(Argument { binding, ty })
        })?;
    }
    if cursor.at_word("where") {
        let length = rust::rest_of_item(cursor);
        header.where_clause =
            rust::parse::<syn::WhereClause>(cursor, length, "a `where` clause")?.1;
    }
    Ok(())
}

/// The parameters in `<…>`. They keep the user's tokens, so that users need not build syn's printer.
fn generics(cursor: &mut Cursor) -> Result<Vec<Generic>, Error> {
    let length = rust::angles_length(cursor.raw());
    let (parsed, tokens) = rust::parse::<syn::Generics>(cursor, length, "generic parameters")?;
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let mut rest = tokens.get(1..tokens.len() - 1).unwrap_or_default();
    let before = |tokens: &[TokenTree], mark| {
        rust::length_outside_angles(tokens, |rest| is_mark(rest.first(), mark))
    };
    let generics = parsed.params.into_iter().map(|parameter| {
        let written = &rest[..before(rest, ',')];
        rest = rest.get(written.len() + 1..).unwrap_or_default();
        let (kind, name) = match parameter {
            GenericParam::Lifetime(it) => (GenericKind::Lifetime, it.lifetime.ident),
            GenericParam::Type(it) => (GenericKind::Type, it.ident),
            GenericParam::Const(it) => (GenericKind::Const, it.ident),
        };
        Generic {
            kind,
            name,
            declaration: written[..before(written, '=')].iter().cloned().collect(),
        }
    });
    Ok(generics.collect())
}
