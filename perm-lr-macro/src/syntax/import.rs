//! The tree of an `import` item, which is written as that of a `use`.

use proc_macro2::{Delimiter, Ident, Span, TokenStream};
use quote::quote_spanned;

use super::ast::Imported;
use super::cursor::Cursor;
use crate::diagnostic::{Error, Mistake};

/// One thing that an `import` item asks for.
pub struct Leaf {
    /// The path of the library, with a `::` at its end.
    pub path: TokenStream,
    /// The place of the library's name in that path.
    pub library: Span,
    pub item: Imported,
}

/// Takes what follows `import`.
pub fn leaves(cursor: &mut Cursor) -> Result<Vec<Leaf>, Error> {
    let mut path = TokenStream::new();
    if cursor.eat("::") {
        path = quote_spanned!(cursor.last()=> ::);
    }
    let mut leaves = Vec::new();
    tree(cursor, path, None, &mut leaves)?;
    Ok(leaves)
}

/// Takes the tree that follows `path`, whose last name stands at `library`.
fn tree(
    cursor: &mut Cursor,
    mut path: TokenStream,
    mut library: Option<Span>,
    leaves: &mut Vec<Leaf>,
) -> Result<(), Error> {
    let item = loop {
        if let Some(group) = cursor.eat_group(Delimiter::Brace) {
            let mut inside = Cursor::inside(&group);
            return inside
                .comma_separated(&mut |cursor| tree(cursor, path.clone(), library, leaves));
        } else if cursor.eat("*") {
            break Imported::All;
        }
        let name = cursor.expect_ident("a name, `*` or a list in braces")?;
        if !cursor.eat("::") {
            break named(cursor, name)?;
        }
        library = Some(name.span());
        path.extend(quote_spanned!(name.span()=> #name::));
    };
    let library = library.ok_or_else(|| Mistake::ImportWithoutPath.at(cursor.last()))?;
    leaves.push(Leaf {
        path,
        library,
        item,
    });
    Ok(())
}

/// Takes any `as Other` after the name at the end of a path.
fn named(cursor: &mut Cursor, name: Ident) -> Result<Imported, Error> {
    if name == "skip" {
        return Ok(Imported::Skips(name.span()));
    }
    let alias = match cursor.eat_word("as") {
        Some(_) => cursor.expect_ident("a name after `as`")?,
        None => name.clone(),
    };
    Ok(Imported::Item { name, alias })
}
