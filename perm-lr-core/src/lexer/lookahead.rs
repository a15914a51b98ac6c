//! Look-ahead at one character, where a pattern ends.
//!
//! `regex-syntax` refuses `(?=C)` and `(?!C)`. So each is parsed as a plain group, and then made a
//! capture with a number that no written one can have.

use regex_syntax::ast::parse::ParserBuilder;
use regex_syntax::ast::{self, Ast, GroupKind};
use regex_syntax::hir::{
    Capture, Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir, HirKind,
};

use super::limits;

const NOT_LAST: &str = "a look-ahead may stand only where no more of the pattern can follow\n\
    move it to the end of its branch, outside any repetition; to leave characters out of a class, \
    write `[a-z--x]`";

const NOT_ONE: &str = "a look-ahead tests one character, so it holds a class or a single \
    character, as in `(?![.a-z])`\nthe end of the input is in no class: write `(?![^a])` for \
    `(?=a|$)`. To look further, end the token with a function, as in \
    `token T = r\"…\" => find_end;`";

/// The first number of a look-ahead. A pattern has fewer captures than bytes.
const FIRST_NUMBER: u32 = 2 * limits::PATTERN_BYTES as u32;

pub(super) enum Refusal {
    Syntax(Box<ast::Error>),
    TooMany,
}

/// The pattern as it is written, with its look-aheads as captures.
pub(super) fn parse(source: &str) -> Result<Ast, Refusal> {
    let mut parser = ParserBuilder::new();
    parser.nest_limit(limits::PATTERN_DEPTH);
    let (mut source, mut numbers) = (source.to_owned(), Vec::new());
    while numbers.len() <= limits::LOOKAHEADS {
        let error = match parser.build().parse(&source) {
            Ok(mut written) => {
                renumber(&mut written, &numbers);
                return Ok(written);
            }
            Err(error) => error,
        };
        let (start, end) = (error.span().start.offset, error.span().end.offset);
        let is_ahead = *error.kind() == ast::ErrorKind::UnsupportedLookAround
            && ["?=", "?!"].iter().any(|it| source[..end].ends_with(it));
        if !is_ahead {
            return Err(Refusal::Syntax(Box::new(error)));
        }
        // Each has its own number, or two branches would be rewritten to share it.
        let negated = u32::from(source[..end].ends_with('!'));
        numbers.push((start, FIRST_NUMBER + 2 * numbers.len() as u32 + negated));
        source.replace_range(end - 1..end, ":");
    }
    Err(Refusal::TooMany)
}

/// Gives the groups that start at these offsets their numbers.
fn renumber(part: &mut Ast, numbers: &[(usize, u32)]) {
    let parts = match part {
        Ast::Group(group) => {
            if let Some(&(_, number)) = numbers.iter().find(|it| it.0 == group.span.start.offset) {
                group.kind = GroupKind::CaptureIndex(number);
            }
            std::slice::from_mut(&mut *group.ast)
        }
        Ast::Repetition(repetition) => std::slice::from_mut(&mut *repetition.ast),
        Ast::Alternation(alternation) => &mut alternation.asts,
        Ast::Concat(concat) => &mut concat.asts,
        _ => return,
    };
    for part in parts {
        renumber(part, numbers);
    }
}

/// Whether the group is `(?!C)` or `(?=C)`; `None` if it is neither.
pub(super) fn is_negated(group: &Capture) -> Option<bool> {
    (group.index >= FIRST_NUMBER).then_some(group.index % 2 == 1)
}

/// Refuses a look-ahead in `tree` that is misplaced or is no class. `last` tells whether the
/// pattern ends with `tree`.
pub(super) fn check(tree: &Hir, last: bool) -> Result<(), &'static str> {
    match tree.kind() {
        HirKind::Capture(group) if is_negated(group).is_some() => {
            class(&group.sub).ok_or(NOT_ONE)?;
            last.then_some(()).ok_or(NOT_LAST)
        }
        HirKind::Concat(parts) => (1..)
            .zip(parts)
            .try_for_each(|(count, part)| check(part, last && count == parts.len())),
        HirKind::Repetition(repetition) => {
            check(&repetition.sub, last && repetition.max == Some(1))
        }
        other => other.subs().iter().try_for_each(|part| check(part, last)),
    }
}

/// The characters or bytes that `tree` matches, if it always matches exactly one.
pub(super) fn class(tree: &Hir) -> Option<Class> {
    match tree.kind() {
        HirKind::Class(class) => Some(class.clone()),
        HirKind::Literal(literal) => Some(match *literal.0 {
            [only] => Class::Bytes(ClassBytes::new([ClassBytesRange::new(only, only)])),
            _ => {
                let only: char = str::from_utf8(&literal.0).ok()?.parse().ok()?;
                Class::Unicode(ClassUnicode::new([ClassUnicodeRange::new(only, only)]))
            }
        }),
        HirKind::Capture(group) if is_negated(group).is_none() => class(&group.sub),
        HirKind::Alternation(branches) => {
            let none = Class::Bytes(ClassBytes::empty());
            branches
                .iter()
                .try_fold(none, |all, branch| union(all, class(branch)?))
        }
        _ => None,
    }
}

/// `None` if one has characters beyond ASCII, and the other such bytes.
fn union(first: Class, second: Class) -> Option<Class> {
    match (first, second) {
        (Class::Bytes(mut all), Class::Bytes(more)) => {
            all.union(&more);
            Some(Class::Bytes(all))
        }
        (Class::Unicode(mut all), Class::Unicode(more)) => {
            all.union(&more);
            Some(Class::Unicode(all))
        }
        (Class::Unicode(characters), Class::Bytes(bytes))
        | (Class::Bytes(bytes), Class::Unicode(characters)) => match bytes.to_unicode_class() {
            Some(more) => union(Class::Unicode(characters), Class::Unicode(more)),
            None => union(
                Class::Bytes(characters.to_byte_class()?),
                Class::Bytes(bytes),
            ),
        },
    }
}
