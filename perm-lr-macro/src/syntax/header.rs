//! The `grammar` item.

use std::collections::BTreeSet;

use proc_macro2::Delimiter;

use super::ast::{Argument, Header, plain};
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
        generics: syn::Generics::default(),
        arguments: Vec::new(),
    };
    match diagnostics.keep(signature(cursor, &mut header)) {
        Some(()) => end_item(cursor, diagnostics),
        None => skip_item(cursor),
    }
    Some(header)
}

fn signature(cursor: &mut Cursor, header: &mut Header) -> Result<(), Error> {
    if cursor.at("<") {
        let length = rust::angles_length(cursor.raw());
        header.generics = rust::parse(cursor, length, "generic parameters")?.0;
    }
    if let Some(group) = cursor.eat_group(Delimiter::Parenthesis) {
        let mut names = BTreeSet::new();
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
        header.generics.where_clause = Some(rust::parse(cursor, length, "a `where` clause")?.0);
    }
    Ok(())
}
