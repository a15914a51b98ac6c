//! Attributes: the grammar's options, `#[prec]`, `#[label]`, `#[skip]`, `#[word]`, doc comments and `#[allow]`.

use std::collections::HashSet;

use perm_lr_core::options::{Algorithm, Options, Tracking};
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::quote;

use super::ast::{Annotations, Code, Function, Gap, Pattern, Settings, Terminal};
use super::cursor::Cursor;
use super::symbol::{string, terminal};
use crate::diagnostic::{Diagnostics, Error, Lint, Mistake, Suggestion};
use crate::limits;

const OPTIONS: [&str; 7] = [
    "algorithm",
    "tracking",
    "max_depth",
    "max_states",
    "report",
    "generate",
    "code",
];
const OTHERS: [&str; 6] = ["prec", "label", "skip", "word", "allow", "doc"];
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
/// Deeper than documents that people write, and a tree of boxes this deep can still be dropped on a
/// 2 MB thread.
const DEFAULT_MAX_DEPTH: usize = 10_000;

/// The attributes before an item or an arm. Their owner takes those that it knows.
#[derive(Default)]
pub struct Attributes {
    annotations: Annotations,
    /// Each by its name, with what follows that.
    others: Vec<(Ident, Cursor)>,
}

impl Attributes {
    pub fn parse(cursor: &mut Cursor, diagnostics: &mut Diagnostics) -> Attributes {
        let mut attributes = Attributes::default();
        while cursor.at("#") {
            diagnostics.keep(attributes.parse_one(cursor));
        }
        attributes
    }

    fn parse_one(&mut self, cursor: &mut Cursor) -> Result<(), Error> {
        let hash = cursor.bump();
        let is_inner = cursor.eat("!");
        let Some(group) = cursor.eat_group(Delimiter::Bracket) else {
            return Err(cursor.expected("`[` after `#`"));
        };
        if is_inner {
            return Err(Mistake::Expected("`#[…]` or `///`, without the `!`").at(group.span()));
        }
        let mut rest = Cursor::inside(&group);
        let name = rest.expect_ident("the name of an attribute")?;
        if name == "doc" {
            self.annotations.docs.extend(quote!(#hash #group));
        } else if name == "allow" {
            let lints = rest.eat_group(Delimiter::Parenthesis);
            let lints = lints.ok_or_else(|| rest.expected("lints in parentheses"))?;
            self.allow(&lints, quote!(#hash #group));
        } else {
            self.others.push((name, rest));
        }
        Ok(())
    }

    /// Notes the macro's own lints in an `#[allow]`, and passes on those that rustc knows.
    fn allow(&mut self, lints: &Group, written: TokenStream) {
        let mut cursor = Cursor::inside(lints);
        let (mut for_rustc, mut has_own) = (Vec::new(), false);
        while !cursor.is_empty() {
            let mut lint = TokenStream::new();
            while !cursor.is_empty() && !cursor.eat(",") {
                lint.extend(cursor.bump());
            }
            let known = Lint::named(&lint.to_string());
            self.annotations.allowed.extend(known);
            match known {
                None | Some(Lint::Unused) => for_rustc.push(lint),
                Some(_) => has_own = true,
            }
        }
        if !has_own {
            self.annotations.allows.extend(written);
        } else if for_rustc
            .iter()
            .any(|it| !it.to_string().starts_with("reason"))
        {
            self.annotations
                .allows
                .extend(quote!(#[allow(#(#for_rustc),*)]));
        }
    }

    /// Takes the options of the `grammar` item.
    pub fn settings(&mut self, diagnostics: &mut Diagnostics) -> Settings {
        let mut settings = Settings {
            options: Options::default(),
            max_depth: DEFAULT_MAX_DEPTH,
            report: false,
            generate: Vec::new(),
            code: None,
        };
        for (name, mut rest) in self.take(&OPTIONS, diagnostics) {
            let outcome = set(&mut settings, &name, &mut rest, diagnostics);
            diagnostics.keep(outcome);
        }
        settings
    }

    /// Takes the `#[prec]` of an arm.
    pub fn precedence(&mut self, diagnostics: &mut Diagnostics) -> Option<Terminal> {
        let (_, mut rest) = self.take(&["prec"], diagnostics).pop()?;
        diagnostics.keep(parenthesised(&mut rest, "`#[prec(Level)]`", terminal))
    }

    /// Takes the `#[label]` of a token, a skip or a rule.
    pub fn label(&mut self, diagnostics: &mut Diagnostics) -> Option<String> {
        let (_, mut rest) = self.take(&["label"], diagnostics).pop()?;
        diagnostics.keep(label(&mut rest))
    }

    /// Takes the `#[skip]` of a rule.
    pub fn gap(&mut self, diagnostics: &mut Diagnostics) -> Option<Gap> {
        let (name, mut rest) = self.take(&["skip"], diagnostics).pop()?;
        let example = "parentheses, as in `#[skip()]`, `#[skip(\" +\")]` or `#[skip(default)]`";
        diagnostics.keep(parenthesised(&mut rest, example, |inner| {
            gap(inner, name.span())
        }))
    }

    /// Takes the `#[word]` of a token, and gives its place.
    pub fn word(&mut self, diagnostics: &mut Diagnostics) -> Option<Span> {
        let (name, mut rest) = self.take(&["word"], diagnostics).pop()?;
        diagnostics.keep(rest.expect_end("`]`").map(|()| name.span()))
    }

    /// What goes on to generated code. Any other attribute that is left is a mistake.
    pub fn finish(self, diagnostics: &mut Diagnostics) -> Annotations {
        for (name, _) in self.others {
            let text = name.to_string();
            let mistake = if OPTIONS.contains(&text.as_str()) {
                Mistake::MisplacedAttribute(text, "the `grammar` item")
            } else if text == "prec" {
                Mistake::MisplacedAttribute(text, "an arm")
            } else if text == "skip" {
                Mistake::MisplacedAttribute(text, "a `rule`")
            } else if text == "word" {
                Mistake::MisplacedAttribute(text, "a `token`")
            } else if text == "label" {
                Mistake::MisplacedAttribute(text, "a `token`, a `skip` or a `rule`")
            } else {
                let suggestion = diagnostics.suggest(&text, OPTIONS.into_iter().chain(OTHERS));
                Mistake::UnknownAttribute(text, suggestion)
            };
            diagnostics.push(mistake.at(name.span()));
        }
        self.annotations
    }

    fn take(&mut self, names: &[&str], diagnostics: &mut Diagnostics) -> Vec<(Ident, Cursor)> {
        let wanted = |(name, _): &mut (Ident, Cursor)| names.iter().any(|known| name == known);
        let mut taken: Vec<(Ident, Cursor)> = self.others.extract_if(.., wanted).collect();
        let mut seen = HashSet::new();
        taken.retain(|(name, _)| {
            let is_first = seen.insert(name.to_string());
            if !is_first {
                diagnostics.push(Mistake::Repeated(format!("`#[{name}]`")).at(name.span()));
            }
            is_first
        });
        taken
    }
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
            let read = |inner: &mut Cursor| one_of(inner, "algorithm", &ALGORITHMS);
            options.algorithm = parenthesised(rest, "a choice, as in `#[algorithm(lalr)]`", read)?;
        }
        "tracking" => {
            let read = |inner: &mut Cursor| one_of(inner, "tracking", &TRACKINGS);
            let example = "a choice, as in `#[tracking(mask)]`";
            options.tracking = Some(parenthesised(rest, example, read)?);
        }
        "code" => {
            let read = |inner: &mut Cursor| one_of(inner, "kind of code", &CODES);
            let example = "a choice, as in `#[code(tables)]`";
            settings.code = Some(parenthesised(rest, example, read)?);
        }
        "generate" => {
            let read = |inner: &mut Cursor| functions(inner, &mut settings.generate, diagnostics);
            parenthesised(rest, "a list, as in `#[generate(prefix, stream)]`", read)?;
        }
        // It is written into the parser as a `usize`, which may have only 32 bits there.
        "max_depth" => settings.max_depth = number(rest, "max_depth", u32::MAX as usize)?,
        "max_states" => options.max_states = number(rest, "max_states", limits::STATES)?,
        _ => settings.report = true,
    }
    rest.expect_end("`]`")
}

/// Goes on after a wrong name, so that the callers of the others draw no errors.
fn functions(
    cursor: &mut Cursor,
    listed: &mut Vec<(Function, Span)>,
    diagnostics: &mut Diagnostics,
) -> Result<(), Error> {
    let choices = FUNCTIONS.map(|function| (function.name(), function));
    while !cursor.is_empty() {
        let span = cursor.span();
        match diagnostics.keep(one_of(cursor, "function", &choices)) {
            Some(function) if listed.iter().any(|(it, _)| *it == function) => {
                diagnostics.push(Mistake::Repeated(format!("`{}`", function.name())).at(span));
            }
            function => listed.extend(function.map(|function| (function, span))),
        }
        if !cursor.eat(",") {
            cursor.expect_end("`,`")?;
        }
    }
    Ok(())
}

fn gap(cursor: &mut Cursor, span: Span) -> Result<Gap, Error> {
    let listed = cursor.comma_separated(|inner| {
        if inner.eat_word("default").is_some() {
            return Ok(None);
        }
        let written =
            string(inner).map_err(|_| inner.expected("a pattern in quotes, or `default`"))?;
        let (source, span, finisher) = (written.value(), inner.last(), None);
        match written.suffix() {
            "" => Ok(Some(Pattern {
                source,
                span,
                finisher,
            })),
            _ => Err(Mistake::PatternSuffix.at(span)),
        }
    })?;
    Ok(Gap {
        span,
        default: listed.iter().any(Option::is_none),
        patterns: listed.into_iter().flatten().collect(),
    })
}

fn label(rest: &mut Cursor) -> Result<String, Error> {
    rest.expect("=", "`=` and a string, as in `#[label = \"a number\"]`")?;
    let label = string(rest)?;
    if label.value().trim().is_empty() || !label.suffix().is_empty() {
        return Err(Mistake::Expected("a plain string that is not blank").at(rest.last()));
    }
    rest.expect_end("`]`")?;
    Ok(label.value())
}

fn parenthesised<T>(
    rest: &mut Cursor,
    example: &'static str,
    read: impl FnOnce(&mut Cursor) -> Result<T, Error>,
) -> Result<T, Error> {
    let group = rest.eat_group(Delimiter::Parenthesis);
    let mut inner = Cursor::inside(&group.ok_or_else(|| rest.expected(example))?);
    let value = read(&mut inner)?;
    inner.expect_end("`)`")?;
    rest.expect_end("`]`")?;
    Ok(value)
}

fn one_of<T: Copy>(
    cursor: &mut Cursor,
    what: &'static str,
    choices: &[(&str, T)],
) -> Result<T, Error> {
    let word = cursor.expect_ident("a name")?;
    if let Some((_, value)) = choices.iter().find(|(name, _)| word == name) {
        return Ok(*value);
    }
    let name = word.to_string();
    let names = choices.iter().map(|(name, _)| *name);
    let quoted: Vec<String> = names.clone().map(|name| format!("`{name}`")).collect();
    let suggestion = Suggestion::among(&name, names);
    let mistake = Mistake::UnknownSetting(what, name, suggestion, quoted.join(", "));
    Err(mistake.at(word.span()))
}

fn number(rest: &mut Cursor, name: &'static str, most: usize) -> Result<usize, Error> {
    rest.expect("=", "`=` and a number")?;
    let value = match rest.bump() {
        Some(token @ TokenTree::Literal(_)) => syn::parse2::<syn::LitInt>(token.into()).ok(),
        _ => None,
    };
    value
        .and_then(|literal| literal.base10_parse().ok())
        .filter(|number| (1..=most).contains(number))
        .ok_or_else(|| Mistake::OutOfRange(name, most).at(rest.last()))
}
