//! The laws of `complete` and `tokens`.

use std::collections::BTreeSet;

use perm_lr::Lexeme;

use super::invariants::check_parts;
use super::{Case, Checked, ensure, ensure_eq};
use crate::functions::TextFunctions;
use crate::grammar::terminals::Terminal;

/// How many cursors are tried in one text.
const CURSORS: usize = 3;

/// Where the word at the cursor starts, and all that is offered for it.
fn offers(functions: &TextFunctions, before_cursor: &str) -> (usize, BTreeSet<String>) {
    let found = (functions.complete)(before_cursor.as_bytes());
    let names = found.literals.into_iter().chain(found.tokens);
    (found.start, names.map(str::to_owned).collect())
}

/// After a space, the offers are the tokens that the reference can take.
fn check_offers(case: &Case<'_>, functions: &TextFunctions, before: &str) -> Checked {
    let Some(frontier) = case
        .reference
        .frontier(before)
        .filter(|_| before.ends_with(' '))
    else {
        return Ok(());
    };
    let next = frontier
        .next
        .iter()
        .filter(|next| next.start == before.len());
    let wanted: BTreeSet<String> = next
        .filter_map(|next| next.terminal)
        .map(Terminal::name)
        .collect();
    if wanted.is_empty() || frontier.has_doubts {
        return Ok(());
    }
    let (_, offered) = offers(functions, before);
    let details = format!("after {before:?}\n   got: {offered:?}\nwanted: {wanted:?}");
    ensure!(
        offered.is_subset(&wanted),
        "an offer cannot come",
        "{details}"
    );
    case.count("exact offers");
    ensure!(
        offered == wanted,
        "what can come is not offered",
        "{details}"
    );
    Ok(())
}

pub fn offers_what_can_come(case: &Case<'_>) -> Checked {
    let (Some(functions), None) = (&case.parser.of_text, case.grammar.max_depth) else {
        return Ok(());
    };
    let (text, rng) = (case.text, &mut case.rng());
    let (start, _) = offers(functions, text);
    ensure!(start <= text.len(), "the start is out of place", "{start}");
    for (at, _) in rng.choose_multiple(text.match_indices(' '), CURSORS) {
        check_offers(case, functions, &text[..=at])?;
    }
    let tokens = case
        .valid()
        .into_iter()
        .flat_map(|derivation| &derivation.tokens);
    // Without a space, the word at the cursor may be the one before.
    let spaced = tokens.filter(|(_, span)| span.start == 0 || text[..span.start].ends_with(' '));
    for (terminal, span) in rng.choose_multiple(spaced, CURSORS) {
        let mut cursors = vec![(span.start, "next tokens")];
        let is_usual = terminal.is_pattern() || terminal.name() == text[span.clone()];
        let inside = (span.start + 1..span.end).find(|&at| text.is_char_boundary(at));
        cursors.extend(
            inside
                .filter(|_| is_usual)
                .map(|at| (at, "half-typed tokens")),
        );
        for (cursor, situation) in cursors {
            case.count(situation);
            let (before, name) = (&text[..cursor], terminal.name());
            let (start, offered) = offers(functions, before);
            ensure!(
                start == span.start && offered.contains(&name),
                format!("one of the {situation} is not offered"),
                "after {before:?} comes {name}, but the offers are {offered:?} from {start}"
            );
        }
    }
    Ok(())
}

pub fn parts_cover_the_input(case: &Case<'_>) -> Checked {
    let (Some(functions), None) = (&case.parser.of_text, case.failing) else {
        return Ok(());
    };
    let (parts, is_valid) = (
        (functions.tokens)(case.text.as_bytes()),
        case.parse(case.text).is_ok(),
    );
    check_parts(case.text, &parts, is_valid)?;
    if let Some(derivation) = case.valid().filter(|_| is_valid) {
        case.count("parts of valid texts");
        let read = parts.into_iter().filter_map(|(lexeme, span)| match lexeme {
            Lexeme::Literal(name) | Lexeme::Token(name) => Some((name.to_owned(), span)),
            _ => None,
        });
        let wanted =
            (derivation.tokens.iter()).map(|(terminal, span)| (terminal.name(), span.clone()));
        ensure_eq!(
            Vec::from_iter(read),
            Vec::from_iter(wanted),
            "the tokens differ"
        );
    }
    Ok(())
}
