//! Replaces each `(?&Name)` in a pattern by the pattern of that name.

use std::ops::Range;

use perm_lr_core::lexer::check_pattern;
use perm_lr_core::lexer::limits::{PATTERN_BYTES, PATTERN_DEPTH};

use super::scope::{Meaning, Scope};
use crate::diagnostic::{Diagnostics, Mistake};
use crate::syntax::ast::{Definition, File, Pattern, ROOT, UnitId};

const OPENING: &str = "(?&";

/// One `(?&Name)`.
pub struct Reference<'a> {
    pub name: &'a str,
    bytes: Range<usize>,
}

/// The references in a pattern. After a backslash or inside a class, `(` is only a character.
pub fn references(source: &str) -> Vec<Reference<'_>> {
    let mut references = Vec::new();
    let mut open_classes = 0_usize;
    let mut at = 0;
    while let Some(rest) = source.as_bytes().get(at..) {
        at += match rest {
            [b'\\', ..] => 2,
            // A `]` at the start of a class is one of its characters.
            [b'[', b']', ..] | [b'[', b'^', b']', ..] => {
                open_classes += 1;
                if rest[1] == b'^' { 3 } else { 2 }
            }
            [b'[', ..] => {
                open_classes += 1;
                1
            }
            [b']', ..] => {
                open_classes = open_classes.saturating_sub(1);
                1
            }
            _ if open_classes == 0 && rest.starts_with(OPENING.as_bytes()) => {
                let Some((name, _)) = source[at + OPENING.len()..].split_once(')') else {
                    break;
                };
                let length = OPENING.len() + name.len() + 1;
                let bytes = at..at + length;
                references.push(Reference { name, bytes });
                length
            }
            _ => 1,
        };
    }
    references
}

/// Why a pattern has no expansion.
pub enum Failure {
    /// It has a mistake of its own.
    Own(Mistake),
    /// A pattern that it refers to has one, and that is reported there.
    Inherited,
}

/// The source of a pattern of `unit`, with all its references replaced.
pub fn expand(scope: &Scope<'_>, unit: UnitId, pattern: &Pattern) -> Result<String, Failure> {
    let mut expansion = Expansion {
        scope,
        open: Vec::new(),
        text: String::new(),
    };
    expansion.add(unit, pattern)?;
    Ok(expansion.text)
}

struct Expansion<'a> {
    scope: &'a Scope<'a>,
    /// The patterns that are being written out, the outermost first, and the name that each is at.
    open: Vec<(&'a Pattern, &'a str)>,
    text: String,
}

impl<'a> Expansion<'a> {
    fn add(&mut self, unit: UnitId, pattern: &'a Pattern) -> Result<(), Failure> {
        let mut copied = 0;
        for Reference { name, bytes } in references(&pattern.source) {
            self.text += &pattern.source[copied..bytes.start];
            copied = bytes.end;
            let (inner_unit, inner) = match self.look_up(unit, name) {
                Err(Failure::Own(_)) if !self.open.is_empty() => Err(Failure::Inherited),
                found => found,
            }?;
            self.open.push((pattern, name));
            self.check_open(inner)?;
            // Its white space counts even if the pattern around it has the flag `x`.
            self.text += "(?-x:";
            self.add(inner_unit, inner)?;
            // If it has that flag itself, it may end in a comment. A line end is then no character.
            self.text += if inner.source.contains('#') {
                "(?x)\n)"
            } else {
                ")"
            };
            self.open.pop();
            if self.text.len() > PATTERN_BYTES {
                return Err(Failure::Own(Mistake::PatternSize));
            }
        }
        self.text += &pattern.source[copied..];
        Ok(())
    }

    fn look_up(&self, unit: UnitId, name: &str) -> Result<(UnitId, &'a Pattern), Failure> {
        let file = self.scope.file;
        self.scope
            .check_unambiguous(unit, name)
            .map_err(Failure::Own)?;
        let mistake = match self.scope.get(unit, name) {
            Some(Meaning::Pattern(at)) => {
                return Ok((file.patterns[at].unit, &file.patterns[at].pattern));
            }
            Some(Meaning::Token(at)) => match &file.tokens[at].definition {
                Definition::Pattern(pattern) => return Ok((file.tokens[at].unit, pattern)),
                Definition::External { .. } => return Err(Failure::Inherited),
            },
            Some(Meaning::Rule(_)) => Mistake::RuleInPattern(name.to_owned()),
            None if self.scope.is_unreadable(name) => return Err(Failure::Inherited),
            None => Mistake::UnknownPattern(name.to_owned(), Default::default()),
        };
        Err(Failure::Own(mistake))
    }

    /// Checks that `inner` can be written out inside the open patterns.
    fn check_open(&self, inner: &Pattern) -> Result<(), Failure> {
        match self
            .open
            .iter()
            .position(|(open, _)| std::ptr::eq(*open, inner))
        {
            Some(0) => {
                let names: Vec<&str> = self.open.iter().map(|(_, name)| *name).collect();
                let own = names[names.len() - 1].to_owned();
                Err(Failure::Own(Mistake::PatternCycle(
                    own,
                    names.join("`, then `"),
                )))
            }
            Some(_) => Err(Failure::Inherited),
            None if self.open.len() > PATTERN_DEPTH as usize => {
                Err(Failure::Own(Mistake::PatternSize))
            }
            None => Ok(()),
        }
    }
}

/// A pattern that is written in the grammar itself.
pub struct Written<'a> {
    pub pattern: &'a Pattern,
    /// Whether it is that of a `pattern` item, and so never a whole token or skip.
    is_part: bool,
}

pub fn written(file: &File) -> Vec<Written<'_>> {
    let mut all = Vec::new();
    let mut add = |unit: UnitId, pattern, is_part| {
        if unit == ROOT {
            all.push(Written { pattern, is_part });
        }
    };
    for named in &file.patterns {
        add(named.unit, &named.pattern, true);
    }
    for token in &file.tokens {
        if let Definition::Pattern(pattern) = &token.definition {
            add(token.unit, pattern, false);
        }
    }
    for skip in &file.skips {
        add(skip.unit, &skip.pattern, false);
    }
    for rule in &file.rules {
        for pattern in rule.gap.iter().flat_map(|gap| &gap.patterns) {
            add(rule.unit, pattern, false);
        }
    }
    all
}

/// Reports each mistake at the pattern that has it, and says whether there is none. The core checks
/// the patterns that a parser uses, but it knows neither their parts nor the rest of a library.
pub fn check(scope: &Scope<'_>, diagnostics: &mut Diagnostics) -> bool {
    let file = scope.file;
    let mut is_sound = true;
    let mut wholes = Vec::new();
    for Written { pattern, is_part } in written(file) {
        let checked = expand(scope, ROOT, pattern).and_then(|expanded| {
            if is_part || expanded != pattern.source {
                check_alone(&pattern.source, file.binary)?;
            }
            Ok(expanded)
        });
        match checked {
            Ok(expanded) if file.header.is_library && !is_part => wholes.push((pattern, expanded)),
            Ok(_) => {}
            Err(failure) => {
                is_sound = false;
                if let Failure::Own(mut mistake) = failure {
                    if let Mistake::UnknownPattern(name, suggestion) = &mut mistake {
                        let fits = |meaning| !matches!(meaning, Meaning::Rule(_));
                        *suggestion = scope.suggest(name, &[], fits, diagnostics);
                    }
                    diagnostics.push(mistake.at(pattern.span));
                }
            }
        }
    }
    // A mistake in a part would come again with each whole that has it.
    if !is_sound {
        return false;
    }
    for (pattern, expanded) in wholes {
        if let Err(message) = check_pattern(&expanded, file.binary, false) {
            diagnostics.push(Mistake::FromCore(message).at(pattern.span));
            is_sound = false;
        }
    }
    is_sound
}

/// Checks a pattern's own text. Each reference counts as a group with one letter, padded to the same
/// length, so that a message gives the position that the user sees.
fn check_alone(source: &str, binary: bool) -> Result<(), Failure> {
    let mut alone = source.to_owned();
    for Reference { name, bytes } in references(source).into_iter().rev() {
        let group = match name.chars().count() {
            ..2 => "(?:a)".to_owned(),
            length => format!("(?x:{:width$})", "a", width = length - 1),
        };
        alone.replace_range(bytes, &group);
    }
    check_pattern(&alone, binary, true).map_err(|message| Failure::Own(Mistake::FromCore(message)))
}
