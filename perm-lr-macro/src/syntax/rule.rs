//! Rules and their arms. A mistake costs only the arm that it is in.

use proc_macro2::{Delimiter, Ident, Span, TokenStream};

use super::action::action;
use super::ast::{Annotations, Arm, Rule, Symbol, SymbolKind};
use super::attribute::Attributes;
use super::boundary::skip_item;
use super::cursor::{Cursor, is_mark};
use super::rust::{self, End};
use super::symbol::{sequence, stray};
use crate::diagnostic::{Diagnostics, Error, Mistake};

/// The rest of a rule after its name.
pub fn rule(
    cursor: &mut Cursor,
    annotations: Annotations,
    visibility: TokenStream,
    name: Ident,
    diagnostics: &mut Diagnostics,
) -> Rule {
    let mut rule = Rule {
        annotations,
        label: None,
        gap: None,
        visibility,
        braces: name.span().into(),
        name,
        parameters: Vec::new(),
        ty: None,
        arms: Vec::new(),
        fallback: None,
    };
    match signature(cursor, &mut rule) {
        Ok(mut body) => {
            let mut lacks_comma = false;
            while !body.is_empty() && !diagnostics.is_full() {
                match arm(&mut body, &mut lacks_comma, diagnostics) {
                    (arm, None) => rule.arms.push(arm),
                    (_, Some(mark)) if rule.fallback.is_some() => {
                        diagnostics
                            .push(Mistake::Expected("only one fallback arm in a rule").at(mark));
                    }
                    (arm, Some(_)) => rule.fallback = Some(arm),
                }
            }
            if rule.arms.is_empty() && rule.fallback.is_some() {
                diagnostics
                    .push(Mistake::Expected("an arm beside the fallback arm").at(rule.braces));
            }
        }
        Err(error) => {
            rule.ty = Some(error.as_type());
            diagnostics.push(error);
            skip_item(cursor);
        }
    }
    rule
}

/// Reads the parameters and the type, and returns the inside of the braces.
fn signature(cursor: &mut Cursor, rule: &mut Rule) -> Result<Cursor, Error> {
    if let Some(group) = cursor.eat_group(Delimiter::Bracket) {
        let name = |inner: &mut Cursor| inner.expect_ident("the name of a parameter");
        rule.parameters = Cursor::inside(&group).comma_separated(name)?;
    }
    if cursor.eat("->") {
        let ty = rust::ty(cursor, |rest| {
            rust::starts_with_braces(rest) || is_mark(rest.first(), '=')
        })?;
        rule.ty = Some(ty).filter(|ty| !rust::is_unit(ty));
    }
    let Some(group) = cursor.eat_group(Delimiter::Brace) else {
        return Err(cursor.expected("the arms in braces, as in `rule Name -> Type { … }`"));
    };
    (rule.braces.first, rule.braces.last) = (group.span_open(), group.span_close());
    let mut body = Cursor::inside(&group);
    if body.is_empty() {
        let what = "an arm; one that matches the empty string is written `=> value`";
        return Err(Mistake::Expected(what).at(group.span()));
    }
    Ok(body)
}

/// Reads one arm, and the `!` of a fallback arm. `lacks_comma` says whether the arm before it lacks its comma, and then whether
/// this one does.
fn arm(
    cursor: &mut Cursor,
    lacks_comma: &mut bool,
    diagnostics: &mut Diagnostics,
) -> (Arm, Option<Span>) {
    let mut attributes = Attributes::parse(cursor, diagnostics);
    let mark = cursor.eat("!").then(|| cursor.last());
    let precedence = mark.map_or_else(|| attributes.precedence(diagnostics), |_| None);
    let annotations = attributes.finish(diagnostics);
    let extent = cursor.span().into();
    let body = diagnostics.keep(match mark {
        Some(_) if !cursor.at("=>") => Err(cursor.expected("`=>` after `!`, as in `! => value`")),
        _ => body(cursor),
    });
    let mut arm = Arm {
        annotations,
        precedence,
        malformed: std::mem::take(lacks_comma) || body.is_none(),
        body: body.unwrap_or_else(|| {
            skip_to(cursor, &[",", "=>"]);
            let kind = SymbolKind::Sequence(Vec::new());
            Symbol { kind, extent }
        }),
        action: None,
    };
    if cursor.eat("=>") {
        if arm.body.children().is_empty() {
            arm.body.extent.last = cursor.last();
        }
        let reading = action(cursor);
        match reading.end {
            End::Proper => {}
            End::MissingComma => *lacks_comma = true,
            End::Semicolon => skip_to(cursor, &[","]),
        }
        arm.action = reading.action;
        if let Some(mistake) = reading.mistake {
            arm.malformed = true;
            diagnostics.push(mistake);
        }
    }
    cursor.eat(",");
    (arm, mark)
}

/// The symbols of an arm, up to its `=>` or its end.
fn body(cursor: &mut Cursor) -> Result<Symbol, Error> {
    if cursor.is_empty() {
        return Err(cursor.expected("an arm"));
    }
    let body = sequence(cursor, 0)?;
    if cursor.is_empty() || cursor.at("=>") || cursor.at(",") {
        return Ok(body);
    }
    Err(stray(cursor, "a symbol, `=>` or `,`"))
}

fn skip_to(cursor: &mut Cursor, marks: &[&str]) {
    while !cursor.is_empty() && !marks.iter().any(|mark| cursor.at(mark)) {
        cursor.bump();
    }
}
