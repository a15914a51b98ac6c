//! Finds the library that each import names, among those that are read and the answers.

use std::collections::HashMap;

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;

use super::ast::{File, Linking, ROOT, UnitId};
use super::import::Leaf;
use super::library::{Answer, import_name};

/// The state of one unit's imports while it is being read.
#[derive(Default)]
pub struct Imports {
    /// For a library, the ids that its answer gives to those that it imports.
    pub ids: Vec<String>,
    /// The library at each path so far, unless that could not be had.
    pub by_path: HashMap<String, Option<UnitId>>,
}

pub struct Linker {
    /// The answers that no import has taken, the next one last.
    pub answers: Vec<TokenStream>,
}

/// What a path that a unit has not yet imported from leads to.
pub enum Found {
    /// A library that has been reached in another way.
    Known(UnitId),
    /// A library that is still to be read, and the path of its handle.
    New(Answer, TokenStream),
    /// The library has not answered yet, or has mistakes. [`File::linking`] says which.
    Missing,
}

impl Linker {
    pub fn find(
        &mut self,
        file: &mut File,
        importer: UnitId,
        imports: &Imports,
        leaf: &Leaf,
    ) -> Found {
        let known = |id: &String| file.units.iter().position(|unit| unit.id == *id);
        let index = imports.by_path.len();
        if let Some(unit) = imports.ids.get(index).and_then(known) {
            return Found::Known(unit);
        } else if !matches!(file.linking, Linking::Complete) {
            return Found::Missing;
        }
        let (handle, place) = handle(file, importer, index, leaf);
        let Some(tokens) = self.answers.pop() else {
            file.linking = Linking::Waiting { handle, place };
            return Found::Missing;
        };
        let Some(answer) = Answer::parse(tokens) else {
            file.linking = Linking::Broken;
            return Found::Missing;
        };
        match known(&answer.id) {
            Some(unit) => Found::Known(unit),
            None => Found::New(answer, handle),
        }
    }
}

/// The path of a library's handle from the module around the grammar, and the place of its name.
fn handle(file: &File, importer: UnitId, index: usize, leaf: &Leaf) -> (TokenStream, Span) {
    let Leaf { path, library, .. } = leaf;
    if importer == ROOT {
        return (quote_spanned!(*library=> #path __library), *library);
    }
    // The path in a library means nothing here, so the library's own handle passes the other on.
    let (outer, name) = (&file.units[importer].handle, import_name(index));
    (quote_spanned!(*library=> #outer::#name), *library)
}
