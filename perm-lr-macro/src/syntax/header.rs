//! The `grammar` or `library` item.

use std::collections::HashSet;

use proc_macro2::{Delimiter, TokenStream};

use super::ast::{Argument, Generic, GenericKind, Header, plain};
use super::attribute::Attributes;
use super::boundary::{end_item, skip_item};
use super::cursor::Cursor;
use super::trees::{is_group, is_mark};
use super::{rust, settings};
use crate::diagnostic::{Diagnostics, Error, Mistake};

/// The header, unless not even the grammar's name can be read.
pub fn header(cursor: &mut Cursor, diagnostics: &mut Diagnostics) -> Option<Header> {
    let mut attributes = Attributes::parse(cursor, diagnostics);
    let visibility = rust::visibility(cursor);
    let is_library = cursor.eat_word("library").is_some();
    if !is_library && cursor.eat_word("grammar").is_none() {
        diagnostics.push(Mistake::NoHeader.at(cursor.span()));
        return None;
    }
    let what = if is_library {
        "the name of the library"
    } else {
        "the name of the grammar"
    };
    let name = diagnostics.keep(rust::identifier(cursor, what))?;
    // A library has no parser to set up, so its attributes stay and are reported as misplaced.
    let of_parser = if is_library {
        &mut Attributes::default()
    } else {
        &mut attributes
    };
    let mut header = Header {
        is_library,
        name,
        settings: settings::take(of_parser, diagnostics),
        annotations: attributes.finish(diagnostics),
        visibility,
        generics: Vec::new(),
        where_clause: TokenStream::new(),
        malformed: false,
        arguments: Vec::new(),
    };
    match signature(cursor, &mut header) {
        Ok(()) => end_item(cursor, diagnostics),
        Err(error) => {
            diagnostics.push(error);
            header.malformed = true;
            skip_item(cursor);
        }
    }
    Some(header)
}

/// Reads the generic parameters, the arguments and the `where` clause.
fn signature(cursor: &mut Cursor, header: &mut Header) -> Result<(), Error> {
    if header.is_library && (cursor.at("<") || is_group(cursor.peek(0), Delimiter::Parenthesis)) {
        return Err(Mistake::LibrarySignature.at(cursor.span()));
    }
    if cursor.at("<") {
        header.generics = generics(cursor)?;
    }
    if let Some(group) = cursor.eat_group(Delimiter::Parenthesis) {
        header.arguments = arguments(Cursor::inside(&group))?;
    }
    if cursor.at_word("where") {
        let length = rust::length_outside_angles(cursor.raw(), |_| false);
        header.where_clause = rust::shallow(cursor, length)?;
    }
    Ok(())
}

fn arguments(mut cursor: Cursor) -> Result<Vec<Argument>, Error> {
    let mut arguments = Vec::new();
    let mut names = HashSet::new();
    cursor.comma_separated(&mut |cursor| {
        let binding = rust::binding(cursor)?;
        let name = plain(&binding.name);
        if !names.insert(name.clone()) {
            return Err(Mistake::DefinedTwice(name).at(binding.name.span()));
        }
        let ty = rust::ty(cursor, |rest| is_mark(rest.first(), ','))?;
        arguments.push(Argument { binding, ty });
        Ok(())
    })?;
    Ok(arguments)
}

/// Takes the parameters in `<…>`.
fn generics(cursor: &mut Cursor) -> Result<Vec<Generic>, Error> {
    const WHAT: &str = "generic parameters";
    let opening = cursor.span();
    let length = rust::angles_length(cursor.raw()).ok_or_else(|| cursor.expected(WHAT))?;
    let mut list = Cursor::new(rust::shallow(cursor, length)?, opening);
    list.eat("<");
    let mut generics = Vec::new();
    while list.raw().len() > 1 {
        let before_closing = list.raw().len() - 1;
        let length = rust::length_before_comma(&list.raw()[..before_closing]);
        let parameter = Cursor::new(list.take(length).into_iter().collect(), opening);
        let generic = generic(parameter);
        generics.push(generic.ok_or_else(|| Mistake::Expected(WHAT).at(cursor.since(opening)))?);
        list.take(1);
    }
    Ok(generics)
}

/// The parameter that is all of `cursor`, if it is well formed.
fn generic(mut cursor: Cursor) -> Option<Generic> {
    let tokens = cursor.raw();
    let before_default = rust::length_outside_angles(tokens, |rest| is_mark(rest.first(), '='));
    let declaration = tokens[..before_default].iter().cloned().collect();
    let kind = if cursor.eat("'") {
        GenericKind::Lifetime
    } else if cursor.eat_word("const").is_some() {
        GenericKind::Const
    } else {
        GenericKind::Type
    };
    let name = cursor.eat_ident()?;
    if !(cursor.is_empty() || cursor.at(":") || cursor.at("=")) {
        return None;
    }
    Some(Generic {
        kind,
        name,
        declaration,
    })
}
