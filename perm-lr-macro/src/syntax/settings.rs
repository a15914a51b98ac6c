//! The attributes of the `grammar` item, which choose how the parser is built and what it offers.

use perm_lr_core::options::{Algorithm, Options, Tracking};
use proc_macro2::{Ident, Span};

use super::ast::{Code, Function, Settings};
use super::attribute::{Attributes, SETTINGS, parenthesised};
use super::cursor::Cursor;
use super::rust::literal;
use crate::diagnostic::{Diagnostics, Error, Mistake, Suggestion};
use crate::limits;

const ALGORITHMS: [(&str, Algorithm); 4] = [
    ("lr0", Algorithm::Lr0),
    ("slr", Algorithm::Slr),
    ("lalr", Algorithm::Lalr),
    ("lr1", Algorithm::Lr1),
];
const TRACKINGS: [(&str, Tracking); 2] = [("states", Tracking::States), ("mask", Tracking::Mask)];
const CODES: [(&str, Code); 2] = [("tables", Code::Tables), ("direct", Code::Direct)];
const FUNCTIONS: [Function; 5] = [
    Function::Prefix,
    Function::Stream,
    Function::Recover,
    Function::Complete,
    Function::Tokens,
];
/// This is deeper than documents that people write, and a tree of boxes this deep can still be
/// dropped on a 2 MB thread.
const DEFAULT_MAX_DEPTH: usize = 10_000;

/// Takes the settings out of the attributes.
pub fn take(attributes: &mut Attributes, diagnostics: &mut Diagnostics) -> Settings {
    let mut settings = Settings {
        options: Options::default(),
        max_depth: DEFAULT_MAX_DEPTH,
        report: false,
        generate: Vec::new(),
        code: None,
    };
    for mut attribute in attributes.take_all(&SETTINGS, diagnostics) {
        if let Err(error) = set(
            &mut settings,
            &attribute.name,
            &mut attribute.rest,
            diagnostics,
        ) {
            diagnostics.push(error);
        }
    }
    settings
}

fn set(
    settings: &mut Settings,
    name: &Ident,
    rest: &mut Cursor,
    diagnostics: &mut Diagnostics,
) -> Result<(), Error> {
    let options = &mut settings.options;
    match name.to_string().as_str() {
        "algorithm" => {
            let mut inside = parenthesised(rest, "a choice, as in `#[algorithm(lalr)]`")?;
            options.algorithm = one_of(&mut inside, "algorithm", &ALGORITHMS)?;
            inside.expect_end("`)`")?;
        }
        "tracking" => {
            let mut inside = parenthesised(rest, "a choice, as in `#[tracking(mask)]`")?;
            options.tracking = Some(one_of(&mut inside, "tracking", &TRACKINGS)?);
            inside.expect_end("`)`")?;
        }
        "code" => {
            let mut inside = parenthesised(rest, "a choice, as in `#[code(tables)]`")?;
            settings.code = Some(one_of(&mut inside, "kind of code", &CODES)?);
            inside.expect_end("`)`")?;
        }
        "generate" => {
            let inside = parenthesised(rest, "a list, as in `#[generate(prefix, stream)]`")?;
            functions(inside, &mut settings.generate, diagnostics)?;
        }
        // It is written into the parser as a `usize`, which may have only 32 bits there.
        "max_depth" => settings.max_depth = number(rest, "max_depth", u32::MAX as usize)?,
        "max_states" => options.max_states = number(rest, "max_states", limits::STATES)?,
        _ => settings.report = true,
    }
    rest.expect_end("`]`")
}

/// Reads the list of `#[generate]`. It goes on after a wrong name, so that the callers of the other
/// functions draw no errors.
fn functions(
    mut cursor: Cursor,
    listed: &mut Vec<(Function, Span)>,
    diagnostics: &mut Diagnostics,
) -> Result<(), Error> {
    let choices = FUNCTIONS.map(|function| (function.name(), function));
    cursor.comma_separated(&mut |cursor| {
        let span = cursor.span();
        match one_of(cursor, "function", &choices) {
            Ok(function) if listed.iter().any(|(earlier, _)| *earlier == function) => {
                diagnostics.push(Mistake::Repeated(format!("`{}`", function.name())).at(span));
            }
            Ok(function) => listed.push((function, span)),
            Err(error) => diagnostics.push(error),
        }
        Ok(())
    })
}

fn one_of<T: Copy>(
    cursor: &mut Cursor,
    what: &'static str,
    choices: &[(&str, T)],
) -> Result<T, Error> {
    let word = cursor.expect_ident("a name")?;
    let mut names = Vec::new();
    for &(name, value) in choices {
        if word == name {
            return Ok(value);
        }
        names.push(name);
    }
    let name = word.to_string();
    let suggestion = Suggestion::among(&name, &mut names.iter().copied());
    let choices = format!("`{}`", names.join("`, `"));
    Err(Mistake::UnknownSetting(what, name, suggestion, choices).at(word.span()))
}

fn number(rest: &mut Cursor, name: &'static str, most: usize) -> Result<usize, Error> {
    rest.expect("=", "`=` and a number")?;
    match rest.bump().as_ref().and_then(literal::integer) {
        Some(number) if (1..=most).contains(&number) => Ok(number),
        _ => Err(Mistake::OutOfRange(name, most).at(rest.last())),
    }
}
