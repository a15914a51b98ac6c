//! Rules and their arms. A mistake costs only the arm that it is in.

use proc_macro2::{Delimiter, Span};

use super::action::action;
use super::ast::{Arm, Rule, Symbol, SymbolKind};
use super::attribute::Attributes;
use super::boundary::skip_item;
use super::cursor::Cursor;
use super::rust::{self, End};
use super::symbol::{sequence, stray};
use super::trees::{is_group, is_mark};
use crate::diagnostic::{Diagnostics, Error, Extent, Mistake};

/// Reads all that follows the name of a rule into `rule`.
pub fn fill(rule: &mut Rule, cursor: &mut Cursor, diagnostics: &mut Diagnostics) {
    match signature(cursor, rule) {
        Ok(inside) => {
            let reader = ArmReader {
                cursor: inside,
                lacks_comma: false,
                diagnostics,
            };
            reader.arms(rule);
        }
        Err(error) => {
            rule.ty = Some(error.as_type());
            diagnostics.push(error);
            skip_item(cursor);
        }
    }
}

/// Reads the parameters and the type, and returns the inside of the braces.
fn signature(cursor: &mut Cursor, rule: &mut Rule) -> Result<Cursor, Error> {
    if let Some(group) = cursor.eat_group(Delimiter::Bracket) {
        let mut parameters = Vec::new();
        Cursor::inside(&group).comma_separated(&mut |cursor| {
            parameters.push(cursor.expect_ident("the name of a parameter")?);
            Ok(())
        })?;
        rule.parameters = parameters;
    }
    if cursor.eat("->") {
        let ty = rust::ty(cursor, |rest| {
            is_group(rest.first(), Delimiter::Brace) || is_mark(rest.first(), '=')
        })?;
        if !rust::is_unit(&ty) {
            rule.ty = Some(ty);
        }
    }
    let Some(group) = cursor.eat_group(Delimiter::Brace) else {
        return Err(cursor.expected("the arms in braces, as in `rule Name -> Type { … }`"));
    };
    rule.braces = Extent {
        first: group.span_open(),
        last: group.span_close(),
    };
    let mut inside = Cursor::inside(&group);
    if inside.is_empty() {
        let what = "an arm; one that matches the empty string is written `=> value`";
        return Err(Mistake::Expected(what).at(group.span()));
    }
    Ok(inside)
}

/// Reads the inside of a rule's braces.
struct ArmReader<'a> {
    cursor: Cursor,
    /// Whether the arm before lacks its comma, so that the start of the next one is only a guess.
    lacks_comma: bool,
    diagnostics: &'a mut Diagnostics,
}

impl ArmReader<'_> {
    fn arms(mut self, rule: &mut Rule) {
        while !self.cursor.is_empty() && !self.diagnostics.is_full() {
            let attributes = Attributes::parse(&mut self.cursor, self.diagnostics);
            if self.cursor.eat("!") {
                self.fallback(attributes, self.cursor.last(), rule);
            } else {
                rule.arms.push(self.arm(attributes));
            }
        }
        if rule.arms.is_empty() && rule.fallback.is_some() {
            let mistake = Mistake::Expected("an arm beside the fallback arm");
            self.diagnostics.push(mistake.at(rule.braces));
        }
    }

    fn arm(&mut self, mut attributes: Attributes) -> Arm {
        let precedence = attributes.precedence(self.diagnostics);
        Arm {
            precedence,
            ..self.body_and_action(attributes, body)
        }
    }

    /// Reads what follows the `!` of a fallback arm, which stands at `bang`.
    fn fallback(&mut self, attributes: Attributes, bang: Span, rule: &mut Rule) {
        let arm = self.body_and_action(attributes, fallback_body);
        if rule.fallback.is_some() {
            let mistake = Mistake::Expected("only one fallback arm in a rule");
            self.diagnostics.push(mistake.at(bang));
        } else {
            rule.fallback = Some(arm);
        }
    }

    fn body_and_action(
        &mut self,
        attributes: Attributes,
        read_body: fn(&mut Cursor) -> Result<Symbol, Error>,
    ) -> Arm {
        let mut arm = Arm {
            annotations: attributes.finish(self.diagnostics),
            precedence: None,
            malformed: std::mem::take(&mut self.lacks_comma),
            body: Symbol {
                kind: SymbolKind::Sequence(Vec::new()),
                extent: self.cursor.span().into(),
            },
            action: None,
        };
        match read_body(&mut self.cursor) {
            Ok(body) => arm.body = body,
            Err(error) => {
                self.diagnostics.push(error);
                arm.malformed = true;
                self.skip_to(&[",", "=>"]);
            }
        }
        if self.cursor.eat("=>") {
            // An arm without symbols is shown by its arrow.
            if arm.body.is_empty() {
                arm.body.extent.last = self.cursor.last();
            }
            self.action(&mut arm);
        }
        self.cursor.eat(",");
        arm
    }

    fn action(&mut self, arm: &mut Arm) {
        let found = action(&mut self.cursor);
        match found.end {
            End::Proper => {}
            End::MissingComma => self.lacks_comma = true,
            End::Semicolon => self.skip_to(&[","]),
        }
        arm.action = found.action;
        if let Some(mistake) = found.mistake {
            arm.malformed = true;
            self.diagnostics.push(mistake);
        }
    }

    fn skip_to(&mut self, marks: &[&str]) {
        while !self.cursor.is_empty() && !marks.iter().any(|mark| self.cursor.at(mark)) {
            self.cursor.bump();
        }
    }
}

/// Takes the symbols of an arm, up to its `=>` or its end.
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

/// The body of a fallback arm, which has no symbols.
fn fallback_body(cursor: &mut Cursor) -> Result<Symbol, Error> {
    if !cursor.at("=>") {
        return Err(cursor.expected("`=>` after `!`, as in `! => value`"));
    }
    body(cursor)
}
