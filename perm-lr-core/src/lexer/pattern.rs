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
    let survey = ast::visit(&written, Survey::default())?;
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
        let is_lazy = survey.repeats_lazily || survey.swaps_greed && survey.repeats;
        Ok(Parsed { tree, is_lazy })
    }
}

/// What only the pattern as it is written shows. Its translation drops a repetition such as `{1}?`.
#[derive(Default)]
struct Survey {
    /// Whether it sets the flag `i`.
    caseless: bool,
    /// How many large classes that might fold, which is done one character at a time.
    large_classes: usize,
    /// Whether it sets the flag `U`, under which a repetition is lazy without a `?`.
    swaps_greed: bool,
    repeats: bool,
    repeats_lazily: bool,
}

impl Survey {
    fn note_flags(&mut self, flags: &ast::Flags) {
        self.caseless |= flags.flag_state(Flag::CaseInsensitive) == Some(true);
        self.swaps_greed |= flags.flag_state(Flag::SwapGreed) == Some(true);
    }
}

impl ast::Visitor for Survey {
    type Output = Survey;
    type Err = String;

    fn visit_pre(&mut self, part: &Ast) -> Result<(), String> {
        match part {
            Ast::Flags(set) => self.note_flags(&set.flags),
            Ast::Group(group) => {
                if let Some(flags) = group.flags() {
                    self.note_flags(flags);
                }
            }
            Ast::ClassUnicode(_) => self.large_classes += 1,
            Ast::Repetition(repetition) => {
                self.repeats = true;
                self.repeats_lazily |= !repetition.greedy;
            }
            _ => {}
        }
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

    fn finish(self) -> Result<Survey, String> {
        if self.caseless && self.large_classes > limits::CASELESS_CLASSES {
            return Err(format!(
                "this pattern uses the flag `i` and {} large classes, and the limit is {}\n\
                 leave the flag out, and write letters as `[aA]`",
                self.large_classes,
                limits::CASELESS_CLASSES
            ));
        }
        Ok(self)
    }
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

/// Says what is wrong with a pattern, if anything. A part of one may match the empty string.
pub fn check_pattern(source: &str, binary: bool, is_part: bool) -> Result<(), String> {
    match parse(source, binary) {
        Err(message) if !(is_part && message == EMPTY) => Err(message),
        _ => Ok(()),
    }
}
