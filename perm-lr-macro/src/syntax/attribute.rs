//! The attributes before an item or an arm.

use std::collections::HashSet;

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream};
use quote::quote;

use super::ast::{Annotations, Gap, Terminal};
use super::cursor::Cursor;
use super::terminal;
use crate::diagnostic::{Diagnostics, Error, Lint, Mistake};

/// The attributes that belong before the `grammar` item.
pub const SETTINGS: [&str; 7] = [
    "algorithm",
    "tracking",
    "max_depth",
    "max_states",
    "report",
    "generate",
    "code",
];
/// The other attributes that have a place of their own, each with that place.
const PLACES: [(&str, &str); 4] = [
    ("prec", "an arm"),
    ("label", "a `token`, a `skip` or a `rule`"),
    ("skip", "a `rule`"),
    ("word", "a `token`"),
];

/// The attributes in one place. What they stand before takes out those that it knows.
#[derive(Default)]
pub struct Attributes {
    annotations: Annotations,
    others: Vec<Attribute>,
}

pub struct Attribute {
    pub name: Ident,
    /// What follows the name inside the square brackets.
    pub rest: Cursor,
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
            let Some(lints) = rest.eat_group(Delimiter::Parenthesis) else {
                return Err(rest.expected("lints in parentheses"));
            };
            self.allow(&lints, quote!(#hash #group));
        } else {
            self.others.push(Attribute { name, rest });
        }
        Ok(())
    }

    /// Notes the macro's own lints in an `#[allow]`, and passes on those that rustc knows.
    fn allow(&mut self, lints: &Group, written: TokenStream) {
        let mut cursor = Cursor::inside(lints);
        let mut for_rustc = TokenStream::new();
        let mut has_rustc_lint = false;
        let mut has_own_lint = false;
        while !cursor.is_empty() {
            let mut entry = TokenStream::new();
            while !cursor.is_empty() && !cursor.eat(",") {
                entry.extend(cursor.bump());
            }
            let text = entry.to_string();
            let lint = Lint::named(&text);
            self.annotations.allowed.extend(lint);
            // rustc has a lint named `unused` too.
            if lint.is_none_or(|lint| lint == Lint::Unused) {
                has_rustc_lint |= !text.starts_with("reason");
                for_rustc.extend(quote!(#entry,));
            } else {
                has_own_lint = true;
            }
        }
        let allows = &mut self.annotations.allows;
        if !has_own_lint {
            allows.extend(written);
        } else if has_rustc_lint {
            allows.extend(quote!(#[allow(#for_rustc)]));
        }
    }

    /// Takes the `#[prec]` of an arm.
    pub fn precedence(&mut self, diagnostics: &mut Diagnostics) -> Option<Terminal> {
        let attribute = self.take("prec", diagnostics)?;
        diagnostics.keep(precedence(attribute))
    }

    /// Takes the `#[label]` of a token, a skip or a rule.
    pub fn label(&mut self, diagnostics: &mut Diagnostics) -> Option<String> {
        let attribute = self.take("label", diagnostics)?;
        diagnostics.keep(label(attribute))
    }

    /// Takes the `#[skip]` of a rule.
    pub fn gap(&mut self, diagnostics: &mut Diagnostics) -> Option<Gap> {
        let attribute = self.take("skip", diagnostics)?;
        diagnostics.keep(gap(attribute))
    }

    /// Takes the `#[word]` of a token, and gives its place.
    pub fn word(&mut self, diagnostics: &mut Diagnostics) -> Option<Span> {
        let Attribute { name, mut rest } = self.take("word", diagnostics)?;
        diagnostics.keep(rest.expect_end("`]`"))?;
        Some(name.span())
    }

    /// Takes the `#[__text]` of a rule, which is no part of the language, and says if it is there.
    pub fn gives_text(&mut self, diagnostics: &mut Diagnostics) -> bool {
        self.take("__text", diagnostics).is_some()
    }

    /// What goes on to generated code. Any other attribute that is left is a mistake.
    pub fn finish(self, diagnostics: &mut Diagnostics) -> Annotations {
        for Attribute { name, .. } in self.others {
            let text = name.to_string();
            let mistake = if SETTINGS.contains(&text.as_str()) {
                Mistake::MisplacedAttribute(text, "the `grammar` item")
            } else if let Some((_, place)) = PLACES.iter().find(|(known, _)| *known == text) {
                Mistake::MisplacedAttribute(text, place)
            } else {
                let placed = PLACES.map(|(known, _)| known);
                let known = [&SETTINGS[..], &placed, &["allow", "doc"]].concat();
                let suggestion = diagnostics.suggest(&text, &mut known.into_iter());
                Mistake::UnknownAttribute(text, suggestion)
            };
            diagnostics.push(mistake.at(name.span()));
        }
        self.annotations
    }

    fn take(&mut self, name: &str, diagnostics: &mut Diagnostics) -> Option<Attribute> {
        self.take_all(&[name], diagnostics).pop()
    }

    /// Takes the first attribute with each of these names. A second one is a mistake.
    pub fn take_all(&mut self, names: &[&str], diagnostics: &mut Diagnostics) -> Vec<Attribute> {
        let mut taken = Vec::new();
        let mut seen = HashSet::new();
        for attribute in std::mem::take(&mut self.others) {
            let name = attribute.name.to_string();
            if !names.contains(&name.as_str()) {
                self.others.push(attribute);
            } else if seen.insert(name.clone()) {
                taken.push(attribute);
            } else {
                let mistake = Mistake::Repeated(format!("`#[{name}]`"));
                diagnostics.push(mistake.at(attribute.name.span()));
            }
        }
        taken
    }
}

fn precedence(Attribute { mut rest, .. }: Attribute) -> Result<Terminal, Error> {
    let mut inside = parenthesised(&mut rest, "`#[prec(Level)]`")?;
    let level = terminal::terminal(&mut inside)?;
    inside.expect_end("`)`")?;
    rest.expect_end("`]`")?;
    Ok(level)
}

fn gap(Attribute { name, mut rest }: Attribute) -> Result<Gap, Error> {
    let example = "parentheses, as in `#[skip()]`, `#[skip(\" +\")]` or `#[skip(default)]`";
    let mut gap = Gap {
        span: name.span(),
        default: false,
        patterns: Vec::new(),
    };
    parenthesised(&mut rest, example)?.comma_separated(&mut |cursor| {
        if cursor.eat_word("default").is_some() {
            gap.default = true;
        } else if terminal::at_text(cursor) {
            gap.patterns.push(terminal::pattern(cursor)?);
        } else {
            return Err(cursor.expected("a pattern in quotes, or `default`"));
        }
        Ok(())
    })?;
    rest.expect_end("`]`")?;
    Ok(gap)
}

fn label(Attribute { mut rest, .. }: Attribute) -> Result<String, Error> {
    rest.expect("=", "`=` and a string, as in `#[label = \"a number\"]`")?;
    let (label, suffix) = terminal::text(&mut rest)?;
    if label.trim().is_empty() || !suffix.is_empty() {
        return Err(Mistake::Expected("a plain string that is not blank").at(rest.last()));
    }
    rest.expect_end("`]`")?;
    Ok(label)
}

/// Takes the parentheses after an attribute's name, and gives their inside.
pub fn parenthesised(rest: &mut Cursor, example: &'static str) -> Result<Cursor, Error> {
    match rest.eat_group(Delimiter::Parenthesis) {
        Some(group) => Ok(Cursor::inside(&group)),
        None => Err(rest.expected(example)),
    }
}
