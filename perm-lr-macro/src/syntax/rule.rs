//! Rules and their arms. A mistake costs only the arm that it is in.

use proc_macro2::{Delimiter, Ident, TokenStream};

use super::action::action;
use super::ast::{Action, Annotations, Arm, Rule, Symbol, SymbolKind};
use super::attribute::Attributes;
use super::boundary::skip_item;
use super::cursor::{Cursor, is_mark};
use super::rust;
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
        visibility,
        name,
        parameters: Vec::new(),
        ty: None,
        arms: Vec::new(),
    };
    match signature(cursor, &mut rule) {
        Ok(mut body) => {
            while !body.is_empty() && !diagnostics.is_full() {
                rule.arms.push(arm(&mut body, diagnostics));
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
    let mut body = Cursor::inside(&group);
    if body.is_empty() {
        let what = "an arm; one that matches the empty string is written `=> value`";
        return Err(Mistake::Expected(what).at(group.span()));
    }
    Ok(body)
}

fn arm(cursor: &mut Cursor, diagnostics: &mut Diagnostics) -> Arm {
    let mut attributes = Attributes::parse(cursor, diagnostics);
    let precedence = attributes.precedence(diagnostics);
    let annotations = attributes.finish(diagnostics);
    let extent = cursor.span().into();
    let (body, action) = diagnostics
        .keep(body_and_action(cursor))
        .unwrap_or_else(|| {
            skip_arm(cursor);
            let kind = SymbolKind::Unreadable;
            (Symbol { kind, extent }, None)
        });
    Arm {
        annotations,
        precedence,
        body,
        action,
    }
}

fn body_and_action(cursor: &mut Cursor) -> Result<(Symbol, Option<Action>), Error> {
    if cursor.is_empty() {
        return Err(cursor.expected("an arm"));
    }
    let mut body = sequence(cursor, 0)?;
    let action = if cursor.eat("=>") {
        if body.children().is_empty() {
            body.extent.last = cursor.last();
        }
        Some(action(cursor)?)
    } else if cursor.is_empty() || cursor.at(",") {
        None
    } else {
        return Err(stray(cursor, "a symbol, `=>` or `,`"));
    };
    cursor.eat(",");
    Ok((body, action))
}

/// Goes on to the next arm.
fn skip_arm(cursor: &mut Cursor) {
    let mut action_tried = false;
    while !cursor.is_empty() && !cursor.eat(",") {
        if action_tried || !cursor.eat("=>") {
            cursor.bump();
        } else if action(cursor).is_ok() {
            cursor.eat(",");
            return;
        } else {
            action_tried = true;
        }
    }
}
