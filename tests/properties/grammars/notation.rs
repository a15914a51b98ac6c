//! A short notation for sketches, so that a failing case can be pasted into a test.
//!
//! `S -> a << b? || (c S)* >>! % ','; S -> ;` has two arms, in the macro's syntax without actions.
//!
//! | form | meaning |
//! |---|---|
//! | `a`, `'=='`, `~if`, `/[a-z]+/` | two literals, a caseless one, a pattern |
//! | `_a`, `_S` | a symbol that is not captured |
//! | `S => A;` | an arm without an action |
//! | `S -> a S @b;` | an arm with the precedence of `b` |
//! | `left a b;`, `right a;`, `nonassoc a;`, `reserve a;` | as in the macro |
//! | `entry A;`, `void A;` | one more entry, a rule without a value |

use std::fmt::{self, Display, Formatter};

use perm_lr_core::grammar::{Associativity, Count, Occurs};
use regex::Regex;

use super::sketch::{Arm, Part, Separator, Sketch};

pub fn parse(text: &str) -> Sketch {
    let word =
        Regex::new(r"/[^/]+/|'[^']+'|~?[a-zA-Z0-9]+|<<|>>|\|\||%%|->|=>|\{[0-9,]+\}|\S").unwrap();
    let mut words: Vec<&str> = word.find_iter(text).map(|found| found.as_str()).collect();
    words.reverse();
    let mut reader = Reader { words };
    let mut sketch = Sketch::default();
    while let Some(head) = reader.words.pop() {
        match head {
            "entry" => sketch.more_entries = reader.names(),
            "void" => sketch.void = reader.names(),
            "reserve" => sketch.reserved = reader.names(),
            "left" => sketch.levels.push((Associativity::Left, reader.names())),
            "right" => sketch.levels.push((Associativity::Right, reader.names())),
            "nonassoc" => sketch.levels.push((Associativity::None, reader.names())),
            rule => sketch.arms.push(reader.arm(rule)),
        }
    }
    sketch
}

struct Reader<'a> {
    /// Last word first.
    words: Vec<&'a str>,
}

impl Reader<'_> {
    fn eat(&mut self, word: &str) -> bool {
        self.words.pop_if(|next| *next == word).is_some()
    }

    fn expect(&mut self, word: &str) {
        assert!(self.eat(word), "no `{word}` at {:?}", self.words.last());
    }

    fn name(&mut self) -> String {
        self.words.pop().expect("a name").to_owned()
    }

    fn names(&mut self) -> Vec<String> {
        std::iter::from_fn(|| (!self.eat(";")).then(|| self.name())).collect()
    }

    fn arm(&mut self, rule: &str) -> Arm {
        let bare = self.eat("=>");
        if !bare {
            self.expect("->");
        }
        let arm = Arm {
            rule: rule.to_owned(),
            parts: self.parts(),
            prec: self.eat("@").then(|| self.name()),
            bare,
        };
        self.expect(";");
        arm
    }

    fn parts(&mut self) -> Vec<Part> {
        let mut parts = Vec::new();
        while !matches!(
            self.words.last(),
            Some(&(";" | "@" | ")" | "|" | "||" | ">>"))
        ) {
            parts.push(self.part());
        }
        parts
    }

    fn part(&mut self) -> Part {
        let atom = self.atom();
        if self.eat("?") {
            return Part::Optional(Box::new(atom));
        }
        let Some(count) = self.count() else {
            return atom;
        };
        Part::List {
            item: Box::new(atom),
            count,
            separator: self.separator(),
        }
    }

    fn count(&mut self) -> Option<Count> {
        let bounds = match self
            .words
            .pop_if(|next| next.starts_with(['*', '+', '{']))?
        {
            "*" => "0,",
            "+" => "1,",
            braces => braces.trim_matches(['{', '}']),
        };
        let (least, most) = bounds.split_once(',').unwrap_or((bounds, bounds));
        Some(Count {
            least: least.parse().unwrap(),
            most: most.parse().ok(),
        })
    }

    fn atom(&mut self) -> Part {
        if self.eat("(") {
            let mut branches = vec![self.parts()];
            while self.eat("|") {
                branches.push(self.parts());
            }
            self.expect(")");
            return match branches.len() {
                1 => Part::Group(branches.remove(0)),
                _ => Part::Choice(branches.into_iter().map(joined).collect()),
            };
        }
        if self.eat("<<") {
            let mut elements = vec![element(self.parts())];
            while self.eat("||") {
                elements.push(element(self.parts()));
            }
            self.expect(">>");
            return Part::Phrase {
                elements,
                non_empty: self.eat("!"),
                separator: self.separator(),
            };
        }
        let captured = !self.eat("_");
        let name = self.name();
        Part::Symbol { name, captured }
    }

    fn separator(&mut self) -> Option<Separator> {
        let trailing = self.eat("%%");
        (trailing || self.eat("%")).then(|| Separator {
            name: self.name(),
            trailing,
        })
    }
}

fn joined(mut parts: Vec<Part>) -> Part {
    match parts.len() {
        1 => parts.remove(0),
        _ => Part::Group(parts),
    }
}

fn element(parts: Vec<Part>) -> (Part, Occurs) {
    match joined(parts) {
        Part::Optional(body) => (*body, Occurs::AtMostOnce),
        Part::List {
            item,
            count,
            separator: None,
        } => (*item, count.into()),
        body => (body, Occurs::Once),
    }
}

/// Writes a part, with `symbol` to spell each name and to hear whether it is captured.
pub fn spell(part: &Part, symbol: &mut dyn FnMut(&str, bool) -> String) -> String {
    let mut each = |parts: &[Part], between: &str| {
        let spelt: Vec<String> = parts.iter().map(|part| spell(part, symbol)).collect();
        format!("({})", spelt.join(between))
    };
    let text = match part {
        Part::Group(parts) => each(parts, " "),
        Part::Choice(branches) => each(branches, " | "),
        Part::Symbol { name, captured } => symbol(name, *captured),
        Part::Optional(body) => suffixed(body, "?", symbol),
        Part::List { item, count, .. } => suffixed(item, &count.to_string(), symbol),
        Part::Phrase {
            elements,
            non_empty,
            ..
        } => {
            let spelt = elements.iter().map(|(body, occurs)| match occurs {
                Occurs::Once => suffixed(body, "", symbol),
                Occurs::AtMostOnce => suffixed(body, "?", symbol),
                repeated => suffixed(body, &repeated.count().to_string(), symbol),
            });
            let mark = if *non_empty { "!" } else { "" };
            format!("<< {} >>{mark}", spelt.collect::<Vec<_>>().join(" || "))
        }
    };
    match part.separator() {
        Some(Separator { name, trailing }) => {
            let mark = if *trailing { "%%" } else { "%" };
            format!(
                "{text} {mark} {}",
                symbol(name, false).trim_start_matches('_')
            )
        }
        None => text,
    }
}

fn suffixed(part: &Part, suffix: &str, symbol: &mut dyn FnMut(&str, bool) -> String) -> String {
    let text = spell(part, symbol);
    match part {
        Part::Symbol { .. } | Part::Group(_) | Part::Choice(_) if !text.contains(':') => {
            text + suffix
        }
        Part::Group(_) | Part::Choice(_) => text + suffix,
        _ => format!("({text}){suffix}"),
    }
}

impl Display for Part {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let mark = |captured| if captured { "" } else { "_" };
        out.write_str(&spell(self, &mut |name, captured| {
            format!("{}{name}", mark(captured))
        }))
    }
}

impl Display for Sketch {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        for arm in &self.arms {
            write!(out, "{} {}", arm.rule, if arm.bare { "=>" } else { "->" })?;
            for part in &arm.parts {
                write!(out, " {part}")?;
            }
            if let Some(token) = &arm.prec {
                write!(out, " @{token}")?;
            }
            out.write_str("; ")?;
        }
        let levels = self.levels.iter().map(|(side, names)| match side {
            Associativity::Left => ("left", names),
            Associativity::Right => ("right", names),
            Associativity::None => ("nonassoc", names),
        });
        let lists = [
            ("entry", &self.more_entries),
            ("void", &self.void),
            ("reserve", &self.reserved),
        ];
        for (head, names) in levels.chain(lists) {
            if !names.is_empty() {
                write!(out, "{head} {}; ", names.join(" "))?;
            }
        }
        Ok(())
    }
}
