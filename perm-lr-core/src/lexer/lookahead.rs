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

/// What a look-ahead asks of the next character.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Test {
    /// `(?=C)`: it is in the class.
    Inside,
    /// `(?!C)`: it is not, or the input ends.
    Outside,
}

/// Why a pattern cannot be parsed.
pub(super) enum Refusal {
    Syntax(Box<ast::Error>),
    /// It has more than [`limits::LOOKAHEADS`].
    TooMany,
}

/// The group that stands for a look-ahead.
struct Replaced {
    /// Its offset in the pattern.
    start: usize,
    /// The number of the capture that it becomes, which is odd for [`Test::Outside`].
    number: u32,
}

/// The pattern as it is written, with its look-aheads as captures.
pub(super) fn parse(source: &str) -> Result<Ast, Refusal> {
    let mut parser = ParserBuilder::new();
    parser.nest_limit(limits::PATTERN_DEPTH);
    let (mut source, mut replaced) = (source.to_owned(), Vec::new());
    while replaced.len() <= limits::LOOKAHEADS {
        let error = match parser.build().parse(&source) {
            Ok(mut written) => {
                renumber(&mut written, &replaced);
                return Ok(written);
            }
            Err(error) => error,
        };
        let (start, end) = (error.span().start.offset, error.span().end.offset);
        let is_negated = source[..end].ends_with("?!");
        let is_ahead = is_negated || source[..end].ends_with("?=");
        if *error.kind() != ast::ErrorKind::UnsupportedLookAround || !is_ahead {
            return Err(Refusal::Syntax(Box::new(error)));
        }
        // Each has its own number, or two branches would be rewritten to share it.
        let number = FIRST_NUMBER + 2 * replaced.len() as u32 + u32::from(is_negated);
        replaced.push(Replaced { start, number });
        source.replace_range(end - 1..end, ":");
    }
    Err(Refusal::TooMany)
}

/// Turns the replaced groups into captures.
fn renumber(part: &mut Ast, replaced: &[Replaced]) {
    let parts = match part {
        Ast::Group(group) => {
            let start = group.span.start.offset;
            if let Some(found) = replaced.iter().find(|other| other.start == start) {
                group.kind = GroupKind::CaptureIndex(found.number);
            }
            std::slice::from_mut(&mut *group.ast)
        }
        Ast::Repetition(repetition) => std::slice::from_mut(&mut *repetition.ast),
        Ast::Alternation(alternation) => &mut alternation.asts,
        Ast::Concat(concat) => &mut concat.asts,
        _ => return,
    };
    for part in parts {
        renumber(part, replaced);
    }
}

/// The group's test, if it is a look-ahead.
pub(super) fn test(group: &Capture) -> Option<Test> {
    match group.index.checked_sub(FIRST_NUMBER)? % 2 {
        0 => Some(Test::Inside),
        _ => Some(Test::Outside),
    }
}

/// Refuses a look-ahead in `tree` that is misplaced or is no class. `is_last` tells whether the
/// pattern ends with `tree`.
pub(super) fn check(tree: &Hir, is_last: bool) -> Result<(), &'static str> {
    let parts = tree.kind().subs();
    for (index, part) in parts.iter().enumerate() {
        match tree.kind() {
            HirKind::Capture(group) if test(group).is_some() => {
                if class(part).is_none() {
                    return Err(NOT_ONE);
                }
                if !is_last {
                    return Err(NOT_LAST);
                }
            }
            HirKind::Concat(_) => check(part, is_last && index + 1 == parts.len())?,
            HirKind::Repetition(repetition) => check(part, is_last && repetition.max == Some(1))?,
            _ => check(part, is_last)?,
        }
    }
    Ok(())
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
        HirKind::Capture(group) if test(group).is_none() => class(&group.sub),
        HirKind::Alternation(branches) => {
            let mut all = Class::Bytes(ClassBytes::empty());
            for branch in branches {
                all = union(all, class(branch)?)?;
            }
            Some(all)
        }
        _ => None,
    }
}

/// Both classes as one, unless one has characters beyond ASCII and the other has such bytes.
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
