//! What the line editor asks about a line. Each answer comes from the grammar.

use std::borrow::Cow;

use perm_lr::Lexeme;
use rustyline::completion::Completer;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper};

use super::grammar::commands;

pub struct Grammar;

impl Helper for Grammar {}

impl Completer for Grammar {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let found = commands::complete(&line[..cursor]);
        Ok((
            found.start,
            found.literals.iter().map(|it| format!("{it} ")).collect(),
        ))
    }
}

impl Hinter for Grammar {
    type Hint = String;

    /// The rest of the one literal that fits what is being typed.
    fn hint(&self, line: &str, cursor: usize, _: &Context<'_>) -> Option<String> {
        let found = commands::complete(line);
        match found.literals[..] {
            [only] if cursor == line.len() && found.start < cursor => {
                Some(only.get(cursor - found.start..)?.to_owned())
            }
            _ => None,
        }
    }
}

impl Highlighter for Grammar {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let paint = |(lexeme, span)| {
            let style = match lexeme {
                Lexeme::Literal(text) if text.starts_with("--") => "36",
                Lexeme::Literal(_) => "1",
                Lexeme::Token(_) => "32",
                Lexeme::Skip("a comment") => "2",
                Lexeme::Error => "4;31",
                _ => "0",
            };
            let text: &str = &line[span];
            format!("\x1b[{style}m{text}\x1b[0m")
        };
        commands::tokens(line).into_iter().map(paint).collect()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        format!("\x1b[2m{hint}\x1b[0m").into()
    }

    /// Any key may change what the whole line means.
    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

impl Validator for Grammar {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        Ok(match goes_on(context.input()) {
            true => ValidationResult::Incomplete,
            false => ValidationResult::Valid(None),
        })
    }
}

/// Whether Enter starts a continuation line. It adds a newline, after which `ad` cannot be `add`.
pub fn goes_on(line: &str) -> bool {
    commands::parse(&format!("{line}\n")).is_err_and(|error| error.is_incomplete())
}
