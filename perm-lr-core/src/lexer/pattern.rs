//! Reads a pattern, and refuses what the automaton cannot honour.

use regex_syntax::ast::{Ast, ClassSetItem, Flag};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Hir, HirKind};
use regex_syntax::{Error, ast, hir};

use super::limits;
use super::lookahead::{self, Refusal};

const LOOK: &str = "a pattern cannot use an anchor or a look-behind, such as `^`, `$`, `\\b` or \
    `(?<=…)`\na token starts where the last one ended and takes all it can, so leave it out: write \
    `#[^\\n]*` for `#.*$` and `if(?!\\w)` for `if\\b`, or end the token with a function, \
    as in `token T = r\"…\" => find_end;`";

const EMPTY: &str = "this pattern matches the empty string, so it would match for ever\n\
    make it take at least one character, as with `+` for `*`; a token that may be absent is \
    written `Token?` where it is used";

const NOT_UTF8: &str = "this pattern could match part of a character\n\
    the input is UTF-8 text, so leave out `(?-u)` or keep it to ASCII, or else \
    write `type Input = [u8];`";

/// A pattern that the automaton can honour.
pub(super) struct Parsed {
    pub(super) tree: Hir,
    /// Whether it matches what the `regex` crate finds first, and not all that it can.
    pub(super) is_lazy: bool,
}

/// Reads a pattern, or says what is wrong with it.
pub(super) fn parse(source: &str, binary: bool) -> Result<Parsed, String> {
    if source.len() > limits::PATTERN_BYTES {
        return Err(format!(
            "this pattern is {} bytes long, and the limit is {}",
            source.len(),
            limits::PATTERN_BYTES
        ));
    }
    let written = lookahead::parse(source).map_err(|refusal| match refusal {
        Refusal::Syntax(error) => explain(&(*error).into(), source),
        Refusal::TooMany => format!(
            "this pattern passes the limit of {} look-aheads\nlet branches share one, as in `(a|b)(?!c)`",
            limits::LOOKAHEADS
        ),
    })?;
    ast::visit(&written, Folding::default())?;
    let tree = TranslatorBuilder::new()
        .utf8(!binary)
        .build()
        .translate(source, &written)
        .map_err(|error| explain(&error.into(), source))?;
    lookahead::check(&tree, true)?;
    if !tree.properties().look_set().is_empty() {
        Err(LOOK.to_owned())
    } else if matches_empty(&tree) {
        Err(EMPTY.to_owned())
    } else {
        let is_lazy = is_lazy(&tree);
        Ok(Parsed { tree, is_lazy })
    }
}

/// Counts the large classes that `(?i)` might fold, which is done one character at a time.
#[derive(Default)]
struct Folding {
    caseless: bool,
    large_classes: usize,
}

impl ast::Visitor for Folding {
    type Output = ();
    type Err = String;

    fn visit_pre(&mut self, part: &Ast) -> Result<(), String> {
        let flags = match part {
            Ast::Flags(set) => Some(&set.flags),
            Ast::Group(group) => group.flags(),
            _ => None,
        };
        self.caseless |=
            flags.and_then(|flags| flags.flag_state(Flag::CaseInsensitive)) == Some(true);
        self.large_classes += usize::from(matches!(part, Ast::ClassUnicode(_)));
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), String> {
        self.large_classes += usize::from(match item {
            ClassSetItem::Unicode(_) | ClassSetItem::Perl(_) => true,
            ClassSetItem::Range(range) => range.end.c as u32 - range.start.c as u32 > 0x1000,
            ClassSetItem::Ascii(class) => class.negated,
            ClassSetItem::Bracketed(class) => class.negated,
            _ => false,
        });
        Ok(())
    }

    fn finish(self) -> Result<(), String> {
        if self.caseless && self.large_classes > limits::CASELESS_CLASSES {
            return Err(format!(
                "this pattern uses the flag `i` and {} large classes, and the limit is {}\n\
                 leave the flag out, and write letters as `[aA]`",
                self.large_classes,
                limits::CASELESS_CLASSES
            ));
        }
        Ok(())
    }
}

fn is_lazy(tree: &Hir) -> bool {
    matches!(tree.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || tree.kind().subs().iter().any(is_lazy)
}

/// Whether the pattern matches the empty string. The tree's own `minimum_len` cannot tell, since it
/// has no answer once any part matches nothing.
fn matches_empty(tree: &Hir) -> bool {
    match tree.kind() {
        HirKind::Literal(_) | HirKind::Class(_) => false,
        HirKind::Capture(group) if lookahead::test(group).is_some() => true,
        HirKind::Repetition(repetition) if repetition.min == 0 => true,
        HirKind::Alternation(branches) => branches.iter().any(matches_empty),
        other => other.subs().iter().all(matches_empty),
    }
}

/// The message for an error of `regex-syntax`.
fn explain(error: &Error, source: &str) -> String {
    let (cause, span) = match error {
        Error::Parse(error) => match error.kind() {
            ast::ErrorKind::UnsupportedLookAround => return LOOK.to_owned(),
            ast::ErrorKind::NestLimitExceeded(limit) => {
                return format!("this pattern nests too deep: the limit is {limit} levels");
            }
            kind => (kind.to_string(), error.span()),
        },
        Error::Translate(error) => match error.kind() {
            hir::ErrorKind::InvalidUtf8 => return NOT_UTF8.to_owned(),
            kind => (kind.to_string(), error.span()),
        },
        other => return format!("invalid pattern: {other}"),
    };
    let (before, rest) = source.split_at(span.start.offset);
    let excerpt: String = rest.chars().take_while(|&c| c != '\n').take(20).collect();
    match excerpt.as_str() {
        "" => format!("invalid pattern: {cause}"),
        _ => format!(
            "invalid pattern: {cause}\nat character {}: `{excerpt}`",
            before.chars().count() + 1
        ),
    }
}
