//! The symbols of an arm.

use perm_lr_core::grammar::Count;

use proc_macro2::{Delimiter, Span, TokenTree};

use super::ast::{List, Phrase, Separator, Symbol, SymbolKind};
use super::cursor::Cursor;
use super::rust;
use super::terminal::literal;
use super::trees::{is_group, is_ident, is_literal, is_mark};
use crate::diagnostic::{Error, Extent, Mistake};
use crate::limits;

/// The symbols up to the first token that starts none. `depth` is the nesting around them.
pub fn sequence(cursor: &mut Cursor, depth: usize) -> Result<Symbol, Error> {
    let first = cursor.span();
    let mut parts = Vec::new();
    while starts_symbol(cursor) {
        parts.push(bound(cursor, depth, suffixed)?);
    }
    let extent = if parts.is_empty() {
        first.into()
    } else {
        cursor.since(first)
    };
    Ok(Symbol {
        extent,
        kind: SymbolKind::Sequence(parts),
    })
}

/// The error for a token at which a sequence has stopped, where `what` should have come.
pub fn stray(cursor: &mut Cursor, what: &'static str) -> Error {
    let mistake = if cursor.at_double_bar() {
        Mistake::BareElements
    } else if cursor.at("|") {
        Mistake::BareChoice
    } else if cursor.at("%") {
        Mistake::MisplacedSeparator
    } else if cursor.at("!") {
        Mistake::MisplacedBang
    } else if cursor.at("..") {
        Mistake::MisplacedShared
    } else {
        Mistake::Expected(what)
    };
    mistake.at(cursor.span())
}

fn starts_symbol(cursor: &mut Cursor) -> bool {
    let next = cursor.peek(0);
    is_ident(next) || is_literal(next) || is_group(next, Delimiter::Parenthesis) || cursor.at("<<")
}

/// The depth inside what starts at `span`, if that is within the limit.
fn deeper(depth: usize, span: Span) -> Result<usize, Error> {
    if depth >= limits::SYMBOL_DEPTH {
        return Err(Mistake::SymbolDepth.at(span));
    }
    Ok(depth + 1)
}

/// What `inner` reads, with any binding before it.
fn bound(
    cursor: &mut Cursor,
    depth: usize,
    inner: fn(&mut Cursor, usize) -> Result<Symbol, Error>,
) -> Result<Symbol, Error> {
    let first = cursor.span();
    let at_binding =
        cursor.at_word("mut") || is_ident(cursor.peek(0)) && is_mark(cursor.peek(1), ':');
    if !at_binding {
        return inner(cursor, depth);
    }
    // `_:X` binds nothing.
    if cursor.eat_word("_").is_some() {
        cursor.bump();
        return inner(cursor, depth);
    }
    let binding = rust::binding(cursor)?;
    let inner = inner(cursor, depth)?;
    Ok(Symbol {
        kind: SymbolKind::Bound(binding, Box::new(inner)),
        extent: cursor.since(first),
    })
}

fn suffixed(cursor: &mut Cursor, depth: usize) -> Result<Symbol, Error> {
    let first = cursor.span();
    let mut symbol = atom(cursor, depth)?;
    while at_suffix(cursor) {
        // A suffix comes after what it covers, so the depth of that was counted without it.
        deeper(depth + symbol.height(), cursor.span())?;
        let kind = if cursor.eat("?") {
            SymbolKind::Optional(Box::new(symbol))
        } else {
            SymbolKind::List(Box::new(List {
                item: symbol,
                count: count(cursor)?,
                separator: separator(cursor, depth)?,
            }))
        };
        let extent = cursor.since(first);
        symbol = Symbol { kind, extent };
    }
    Ok(symbol)
}

fn at_suffix(cursor: &mut Cursor) -> bool {
    cursor.at("?") || cursor.at("*") || cursor.at("+") || at_count(cursor)
}

/// Whether braces come next that start as a count does. Other braces are more likely an action
/// that lacks its `=>`.
fn at_count(cursor: &mut Cursor) -> bool {
    let Some(TokenTree::Group(group)) = cursor.peek(0) else {
        return false;
    };
    let mut inside = Cursor::inside(group);
    group.delimiter() == Delimiter::Brace && (inside.at(",") || is_literal(inside.peek(0)))
}

/// Takes a `*`, a `+` or a count in braces.
fn count(cursor: &mut Cursor) -> Result<Count, Error> {
    let Some(group) = cursor.eat_group(Delimiter::Brace) else {
        let least = usize::from(cursor.at("+"));
        cursor.bump();
        return Ok(Count { least, most: None });
    };
    let mut inside = Cursor::inside(&group);
    let least = count_bound(&mut inside)?;
    let most = if !inside.eat(",") {
        Some(least)
    } else if inside.is_empty() {
        None
    } else {
        Some(count_bound(&mut inside)?)
    };
    match most {
        _ if !inside.is_empty() => Err(Mistake::CountForm.at(inside.span())),
        Some(most) if most < least => Err(Mistake::ReversedCount(least, most).at(group.span())),
        Some(0) => Err(Mistake::ZeroCount.at(group.span())),
        _ => Ok(Count { least, most }),
    }
}

fn count_bound(cursor: &mut Cursor) -> Result<usize, Error> {
    let written = cursor
        .bump()
        .map_or(String::new(), |token| token.to_string());
    let digits = written.replace('_', "");
    if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
        return Err(Mistake::CountForm.at(cursor.last()));
    }
    match digits.parse() {
        Ok(bound) if bound <= limits::COUNT => Ok(bound),
        _ => Err(Mistake::CountSize.at(cursor.last())),
    }
}

fn separator(cursor: &mut Cursor, depth: usize) -> Result<Option<Separator<Symbol>>, Error> {
    if !cursor.eat("%") {
        return Ok(None);
    }
    let trailing = cursor.eat("%");
    let symbol = atom(cursor, deeper(depth, cursor.last())?)?;
    if at_suffix(cursor) {
        return Err(Mistake::SuffixAfterSeparator.at(cursor.span()));
    }
    if cursor.at(":") {
        return Err(Mistake::MisplacedBinding("a separator").at(symbol.extent));
    }
    forbid_bindings(&symbol, "a separator")?;
    Ok(Some(Separator { symbol, trailing }))
}

fn forbid_bindings(symbol: &Symbol, place: &'static str) -> Result<(), Error> {
    match symbol.bindings().first() {
        Some(binding) => Err(Mistake::MisplacedBinding(place).at(binding.name.span())),
        None => Ok(()),
    }
}

fn atom(cursor: &mut Cursor, depth: usize) -> Result<Symbol, Error> {
    let first = cursor.span();
    let kind = if let Some(name) = cursor.eat_ident() {
        SymbolKind::Name(name, arguments(cursor, depth)?)
    } else if let Some(group) = cursor.eat_group(Delimiter::Parenthesis) {
        SymbolKind::Group(branches(Cursor::inside(&group), deeper(depth, first)?)?)
    } else if cursor.eat("<<") {
        let opening = cursor.since(first);
        SymbolKind::Phrase(Box::new(phrase(cursor, opening, deeper(depth, first)?)?))
    } else if is_literal(cursor.peek(0)) {
        SymbolKind::Literal(literal(cursor)?)
    } else if cursor.at("..") {
        return Err(Mistake::MisplacedShared.at(first));
    } else {
        return Err(cursor.expected("a literal, a name, a group or a phrase"));
    };
    let extent = cursor.since(first);
    Ok(Symbol { kind, extent })
}

/// Takes any arguments in square brackets. One that is left out stays as an empty sequence, and is
/// reported later: rust-analyzer drops a literal such as `"key"q`, and must still see the rest.
fn arguments(cursor: &mut Cursor, depth: usize) -> Result<Vec<Symbol>, Error> {
    let Some(group) = cursor.eat_group(Delimiter::Bracket) else {
        return Ok(Vec::new());
    };
    let depth = deeper(depth, group.span())?;
    let mut arguments = Vec::new();
    Cursor::inside(&group).comma_separated(&mut |inner| {
        let argument = if inner.at(",") {
            sequence(inner, depth)?
        } else {
            non_empty_sequence(inner, depth, "an argument")?
        };
        forbid_bindings(&argument, "the argument of a template")?;
        arguments.push(argument);
        Ok(())
    })?;
    if arguments.is_empty() {
        arguments.push(sequence(&mut Cursor::inside(&group), depth)?);
    }
    Ok(arguments)
}

fn non_empty_sequence(
    cursor: &mut Cursor,
    depth: usize,
    what: &'static str,
) -> Result<Symbol, Error> {
    if !starts_symbol(cursor) {
        return Err(cursor.expected(what));
    }
    sequence(cursor, depth)
}

fn branches(mut cursor: Cursor, depth: usize) -> Result<Vec<Symbol>, Error> {
    let mut branches = vec![sequence(&mut cursor, depth)?];
    while !cursor.is_empty() {
        if cursor.at_double_bar() || !cursor.eat("|") {
            return Err(stray(&mut cursor, "a symbol, `|` or `)`"));
        }
        branches.push(sequence(&mut cursor, depth)?);
    }
    Ok(branches)
}

fn phrase(cursor: &mut Cursor, opening: Extent, depth: usize) -> Result<Phrase<Symbol>, Error> {
    let mut elements = vec![element(cursor, depth)?];
    while !cursor.eat(">>") {
        if cursor.eat("||") {
            elements.push(element(cursor, depth)?);
        } else if cursor.at("|") {
            return Err(Mistake::ChoiceInPhrase.at(cursor.span()));
        } else if cursor.is_empty() || cursor.at("=>") {
            return Err(Mistake::UnclosedPhrase.at(opening));
        } else {
            return Err(stray(cursor, "a symbol, `||` or `>>`"));
        }
    }
    Ok(Phrase {
        elements,
        non_empty: cursor.eat("!"),
        separator: separator(cursor, depth)?,
    })
}

fn element(cursor: &mut Cursor, depth: usize) -> Result<Symbol, Error> {
    if cursor.eat("..") {
        return bound(cursor, depth, shared);
    }
    non_empty_sequence(cursor, depth, "an element")
}

/// The rest of an element after its `..` and any binding.
fn shared(cursor: &mut Cursor, depth: usize) -> Result<Symbol, Error> {
    if !is_ident(cursor.peek(0)) {
        return Err(cursor.expected("the name of a rule after `..`"));
    }
    let name = atom(cursor, depth)?;
    if at_suffix(cursor) || starts_symbol(cursor) {
        return Err(Mistake::MisplacedShared.at(cursor.span()));
    }
    Ok(Symbol {
        extent: name.extent,
        kind: SymbolKind::Shared(Box::new(name)),
    })
}
