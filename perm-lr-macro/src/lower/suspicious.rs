//! Warnings for arms that are valid, but probably not what was meant.

// Tests and the fuzzer build these modules outside a procedural macro.
extern crate proc_macro;

use perm_lr_core::build::Parser;
use perm_lr_core::lexer::limits::LITERAL_BYTES;
use proc_macro2::Span;

use super::model::Model;
use crate::diagnostic::{Diagnostics, Lint, Warning};
use crate::syntax::ast::{Arm, File, Literal, Rule, SymbolKind, is_allowed};

pub fn warn(file: &File, diagnostics: &mut Diagnostics) {
    for rule in file.own_rules() {
        for arm in &rule.arms {
            let around = [
                &file.header.annotations,
                &rule.annotations,
                &arm.annotations,
            ];

            if !is_allowed(Lint::MissingComma, &around) {
                for span in unindented_lines(rule, arm) {
                    diagnostics.warn(span, Warning::MissingComma);
                }
            }
            // With a lexer of the user's own, a literal is only a name.
            if !is_allowed(Lint::PatternAsLiteral, &around) && file.token_type.is_none() {
                arm.body.walk(&mut |symbol| {
                    if let SymbolKind::Literal(literal) = &symbol.kind
                        && looks_like_pattern(literal)
                    {
                        let warning = Warning::PatternAsLiteral(raw_string(&literal.text));
                        diagnostics.warn(literal.span, warning);
                    }
                });
            }
        }
    }
}

/// Warns of unions without a tag whose text can be read differently in different orders.
pub fn warn_of_orders(
    file: &File,
    model: &Model<'_>,
    parser: &Parser,
    diagnostics: &mut Diagnostics,
) {
    for found in &parser.order_dependent {
        let arm = &model.arms[found.arm.index()];
        if !arm.order_is_allowed && !file.header.annotations.allow(Lint::OrderDependent) {
            diagnostics.warn(
                arm.extent.first,
                Warning::OrderDependent(found.message.clone()),
            );
        }
    }
}

/// Warns of the skips that can take a token away.
pub fn warn_of_swallows(model: &Model<'_>, parser: &Parser, diagnostics: &mut Diagnostics) {
    for found in parser.lexer.iter().flat_map(|lexer| &lexer.swallows) {
        let (skip, token) = (&model.skips[found.skip], &model.grammar.tokens[found.token]);
        let input = as_literal(model, &found.input);
        if !skip.may_swallow {
            diagnostics.warn(skip.span, Warning::Swallows(token.spelling.clone(), input));
        }
    }
}

/// Warns of the arms that lose a token to another rule wherever no gap comes before it.
pub fn warn_of_shadows(
    file: &File,
    model: &Model<'_>,
    parser: &Parser,
    diagnostics: &mut Diagnostics,
) {
    if file.header.annotations.allow(Lint::NeedsGap) {
        return;
    }
    let grammar = &model.grammar;
    for found in parser.shadows(grammar) {
        let arm = &model.arms[found.arm.index()];
        if !arm.may_need_gap {
            let token = grammar.tokens[found.token.index()].spelling.clone();
            let winner = grammar.rules[found.winner.index()].name.clone();
            let warning = Warning::NeedsGap(token, winner, as_literal(model, &found.input));
            diagnostics.warn(arm.extent.first, warning);
        }
    }
}

/// An input as Rust writes it. In a grammar of bytes, each of its characters stands for one byte.
fn as_literal(model: &Model<'_>, input: &str) -> String {
    if !model.grammar.binary {
        return format!("{input:?}");
    }
    let bytes: Vec<u8> = input.chars().map(|letter| letter as u8).collect();
    format!("b\"{}\"", bytes.escape_ascii())
}

/// The symbols of an arm without an action that start a line, in the arm's own column.
fn unindented_lines(rule: &Rule, arm: &Arm) -> Vec<Span> {
    let parts = arm.body.children();
    // Only the compiler knows where a token stands.
    if arm.action.is_some() || parts.len() < 2 || !proc_macro::is_available() {
        return Vec::new();
    }
    let (open, close) = (rule.braces.first.unwrap(), rule.braces.last.unwrap());
    // The layout of what a user's macro has put into the rule says nothing.
    let is_in_rule = |span: proc_macro::Span| {
        (open.line()..=close.line()).contains(&span.line()) && span.file() == open.file()
    };
    let first = parts[0].extent.first.unwrap();
    let starts = parts.windows(2).filter(|pair| {
        let (before, start) = (pair[0].extent.last.unwrap(), pair[1].extent.first.unwrap());
        start.column() == first.column()
            && start.line() > before.end().line()
            && is_in_rule(first)
            && is_in_rule(start)
    });
    starts.map(|pair| pair[1].extent.first).collect()
}

/// Whether a literal has forms that are common in patterns, and rare in the words of a language.
fn looks_like_pattern(literal: &Literal) -> bool {
    let text = literal.text.as_bytes();
    let is_repeat = |mark: u8| matches!(mark, b'+' | b'*' | b'{');
    let in_class = |at: usize| {
        let open = text[..at].iter().rposition(|byte| *byte == b'[');
        open.is_some_and(|open| open + 1 < at && !text[open..at].contains(&b']'))
    };
    // A plain string may well be `.*` or `a|b`. A raw one is rarely written but for a pattern.
    let raw = literal.raw;
    // The search is quadratic, and a longer literal is an error anyway.
    text.len() <= LITERAL_BYTES
        && (0..text.len()).any(|at| match text[at..] {
            // A range in a class, as in `[a-z]`.
            [low, b'-', high, ..]
                if low.is_ascii_alphanumeric() && low < high && in_class(at + 1) =>
            {
                text[at..].contains(&b']') && (raw || !text[at - 1].is_ascii_alphabetic())
            }
            // A class that is repeated or negated, as in `[ab]+` and `[^a]`.
            [b']', next, ..] if is_repeat(next) => in_class(at),
            [b'[', b'^', _, ..] => text[at + 3..].contains(&b']'),
            // A named class, as in `\d+` and `\p{L}`.
            [b'\\', b'd' | b's' | b'w' | b'D' | b'S' | b'W', next, ..] => is_repeat(next),
            [b'\\', b'p' | b'P', b'{', ..] => true,
            // `.*`, a repeated group, flags and a choice.
            [b'.', b'+' | b'*', ..] => raw,
            [b')', b'+' | b'*' | b'?', ..] => raw && text[..at].contains(&b'('),
            [b'(', b'?', b'i' | b's' | b':', ..] => raw && text[at..].contains(&b')'),
            [left, b'|', right, ..] if left.is_ascii_alphanumeric() => {
                raw && right.is_ascii_alphanumeric()
            }
            _ => false,
        })
}

fn raw_string(text: &str) -> String {
    if text.contains('"') {
        format!("r#\"{text}\"#")
    } else {
        format!("r\"{text}\"")
    }
}
