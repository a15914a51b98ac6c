//! Where items start and end, so that reading can go on after a mistake.

use proc_macro2::{Delimiter, TokenTree};

use super::cursor::Cursor;
use super::trees::{is_group, is_mark, is_one_of, is_word};
use crate::diagnostic::{Diagnostics, Mistake};

/// The words that start an item.
pub const KEYWORDS: [&str; 11] = [
    "rule", "token", "skip", "reserve", "left", "right", "nonassoc", "type", "use", "pattern",
    "import",
];

/// Whether `tokens` look like the start of an item, so that the one before lacks its end.
pub fn starts_item(tokens: &[TokenTree]) -> bool {
    let (first, second) = (tokens.first(), tokens.get(1));
    // These words are good names in Rust, but no name stands directly before an operand.
    let has_operand = match second {
        Some(TokenTree::Ident(word)) => word != "as" && word != "if",
        Some(TokenTree::Literal(_)) => true,
        _ => is_group(second, Delimiter::None),
    };
    // `pattern` and `import` can be tokens in a precedence line, so more must speak for an item.
    let is_item = if is_word(first, "pattern") {
        is_mark(tokens.get(2), '=')
    } else if is_word(first, "import") {
        is_mark(tokens.get(2), ':')
    } else {
        is_one_of(first, &KEYWORDS)
    };
    is_mark(first, '#') || is_word(first, "pub") || has_operand && is_item
}

/// Goes on to the next item.
pub fn skip_item(cursor: &mut Cursor) {
    while !cursor.is_empty() && !starts_item(cursor.raw()) && !cursor.eat(";") {
        cursor.bump();
    }
}

/// Takes the `;` after an item that is good otherwise.
pub fn end_item(cursor: &mut Cursor, diagnostics: &mut Diagnostics) {
    if cursor.eat(";") {
        return;
    }
    if matches!(cursor.peek(0), None | Some(TokenTree::Ident(_))) || cursor.at("#") {
        diagnostics.push(Mistake::Expected("`;` after this").at(cursor.last()));
    } else {
        diagnostics.push(cursor.expected("`;`"));
        skip_item(cursor);
    }
}
