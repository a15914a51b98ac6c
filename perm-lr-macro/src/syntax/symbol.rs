//! The symbols of an arm.

use perm_lr_core::grammar::Count;
use perm_lr_core::lexer::escaped;
use proc_macro2::{Delimiter, Span, TokenTree};

use super::ast::{List, Literal, Phrase, Separator, Symbol, SymbolKind, Terminal};
use super::cursor::{Cursor, is_group, is_mark};
use super::rust;
use crate::diagnostic::{Error, Extent, Mistake};
use crate::limits;

/// A string literal, with any suffix.
pub fn string(cursor: &mut Cursor) -> Result<syn::LitStr, Error> {
    let span = cursor.span();
    if let Some(token @ TokenTree::Literal(_)) = cursor.peek(0) {
        // Only strings go to syn, which takes quadratic time over a long number.
        let is_string = token.to_string().starts_with(['"', 'r']);
        let parsed = is_string.then(|| syn::parse2(token.clone().into()));
        if let Some(Ok(string)) = parsed {
            cursor.bump();
            return Ok(string);
        }
    }
    Err(Mistake::NotAString.at(span))
}

fn byte_string(cursor: &mut Cursor) -> Option<syn::LitByteStr> {
    let token = cursor
        .peek(0)
        .filter(|it| matches!(it, TokenTree::Literal(_)))?;
    let token = Some(token).filter(|it| it.to_string().starts_with('b'))?;
    let string = syn::parse2(token.clone().into()).ok()?;
    cursor.bump();
    Some(string)
}

pub fn literal(cursor: &mut Cursor) -> Result<Literal, Error> {
    let raw = cursor
        .peek(0)
        .is_some_and(|it| it.to_string().starts_with('r'));
    let (value, suffix) = match byte_string(cursor) {
        Some(string) => (string.value(), string.suffix().to_owned()),
        None => string(cursor).map(|it| (it.value().into_bytes(), it.suffix().to_owned()))?,
    };
    let span = cursor.last();
    let (text, bytes, spelling) = match (String::from_utf8(value), suffix.as_str()) {
        (Ok(written), "" | "i") if written.is_empty() => return Err(Mistake::EmptyLiteral.at(span)),
        (Ok(written), "" | "i") => (written.clone(), None, format!("{written:?}{suffix}")),
        (Ok(written), "q") => (format!("\"{written}\""), None, format!("{written:?}q")),
        (Err(error), "") => {
            let bytes = error.into_bytes();
            let spelling = format!("b\"{}\"", bytes.escape_ascii());
            (escaped(&bytes), Some(bytes), spelling)
        }
        (Err(_), "i" | "q") => return Err(Mistake::SuffixOnBytes.at(span)),
        _ => return Err(Mistake::UnknownSuffix(suffix).at(span)),
    };
    Ok(Literal {
        caseless: suffix == "i" && text.to_lowercase() != text.to_uppercase(),
        bytes,
        raw,
        text,
        spelling,
        span,
    })
}

pub fn terminal(cursor: &mut Cursor) -> Result<Terminal, Error> {
    match cursor.peek(0) {
        Some(TokenTree::Literal(_)) => literal(cursor).map(Terminal::Literal),
        _ => cursor
            .expect_ident("a name or a literal")
            .map(Terminal::Name),
    }
}

/// The symbols up to the first token that starts none. `depth` is the nesting around them.
pub fn sequence(cursor: &mut Cursor, depth: usize) -> Result<Symbol, Error> {
    let first = cursor.span();
    let mut parts = Vec::new();
    while starts_symbol(cursor) {
        parts.push(bound(cursor, depth, suffixed)?);
    }
    Ok(Symbol {
        extent: match parts.is_empty() {
            true => first.into(),
            false => cursor.since(first),
        },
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
    matches!(next, Some(TokenTree::Ident(_) | TokenTree::Literal(_)))
        || is_group(next, Delimiter::Parenthesis)
        || cursor.at("<<")
}

fn deeper(depth: usize, span: Span) -> Result<usize, Error> {
    match depth < limits::SYMBOL_DEPTH {
        true => Ok(depth + 1),
        false => Err(Mistake::SymbolDepth.at(span)),
    }
}

/// What `inner` reads, with any binding before it.
fn bound(
    cursor: &mut Cursor,
    depth: usize,
    inner: fn(&mut Cursor, usize) -> Result<Symbol, Error>,
) -> Result<Symbol, Error> {
    let first = cursor.span();
    let is_name = matches!(cursor.peek(0), Some(TokenTree::Ident(_)));
    if !(is_name && (is_mark(cursor.peek(1), ':') || cursor.at_word("mut"))) {
        return inner(cursor, depth);
    }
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

/// Other braces are more likely an action that lacks its `=>`.
fn at_count(cursor: &mut Cursor) -> bool {
    let Some(TokenTree::Group(group)) = cursor.peek(0) else {
        return false;
    };
    let mut inside = Cursor::inside(group);
    group.delimiter() == Delimiter::Brace
        && (inside.at(",") || matches!(inside.peek(0), Some(TokenTree::Literal(_))))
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
    let most = match inside.eat(",") {
        false => Some(least),
        true if inside.is_empty() => None,
        true => Some(count_bound(&mut inside)?),
    };
    match most {
        _ if !inside.is_empty() => Err(Mistake::CountForm.at(inside.span())),
        Some(most) if most < least => Err(Mistake::ReversedCount(least, most).at(group.span())),
        Some(0) => Err(Mistake::ZeroCount.at(group.span())),
        _ => Ok(Count { least, most }),
    }
}

fn count_bound(cursor: &mut Cursor) -> Result<usize, Error> {
    let text = cursor
        .bump()
        .map(|token| token.to_string().replace('_', ""));
    let digits = text.filter(|it| !it.is_empty() && it.bytes().all(|it| it.is_ascii_digit()));
    let digits = digits.ok_or_else(|| Mistake::CountForm.at(cursor.last()))?;
    let bound = digits.parse().ok().filter(|bound| *bound <= limits::COUNT);
    bound.ok_or_else(|| Mistake::CountSize.at(cursor.last()))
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
    } else if let Some(TokenTree::Literal(_)) = cursor.peek(0) {
        SymbolKind::Literal(literal(cursor)?)
    } else {
        return Err(match cursor.at("..") {
            true => Mistake::MisplacedShared.at(first),
            false => cursor.expected("a literal, a name, a group or a phrase"),
        });
    };
    let extent = cursor.since(first);
    Ok(Symbol { kind, extent })
}

fn arguments(cursor: &mut Cursor, depth: usize) -> Result<Vec<Symbol>, Error> {
    let Some(group) = cursor.eat_group(Delimiter::Bracket) else {
        return Ok(Vec::new());
    };
    let depth = deeper(depth, group.span())?;
    let arguments = Cursor::inside(&group).comma_separated(|inner| {
        let argument = non_empty_sequence(inner, depth, "an argument")?;
        forbid_bindings(&argument, "the argument of a template")?;
        Ok(argument)
    })?;
    if arguments.is_empty() {
        return Err(Mistake::Expected("an argument").at(group.span()));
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
    match cursor.eat("..") {
        true => bound(cursor, depth, shared),
        false => non_empty_sequence(cursor, depth, "an element"),
    }
}

/// The rest of an element after its `..` and any binding.
fn shared(cursor: &mut Cursor, depth: usize) -> Result<Symbol, Error> {
    if !matches!(cursor.peek(0), Some(TokenTree::Ident(_))) {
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
