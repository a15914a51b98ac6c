//! Text that was meant as one token, and is none: it breaks a pattern, or misspells a literal.

use core::ops::Range;

use super::refusal::Refusal;
use crate::error::remarks::{Remarks, excerpt, quoted};
use crate::error::suggest::LONGEST_WORD;
use crate::format::lexer::LexicalId;
use crate::format::moves::Move;
use crate::format::rows::Tables;
use crate::format::text::{after, is_cut};
use crate::input::Finish;
use crate::lexer::{Break, Scanner, TextSource, is_word_at};
use crate::machine::{Machine, Observer, Symbol, View};

/// The token or skip that gets furthest beyond what was `found`, and then breaks. It may start
/// there, or where a token does that ends right there. `found` is empty if no token is there.
pub(super) fn furthest(
    refusal: &mut Refusal<'_, '_>,
    source: &mut TextSource<'_, '_>,
    found: Range<usize>,
) -> Option<Break> {
    let here = refusal.furthest_break(source.scanner, found.start);
    let here =
        here.filter(|here| here.at > found.end || here.at == found.end && here.finish.is_some());
    let reach = here.map_or(found.start, |here| here.at);
    // Finding the token before may mean reading much of the text again, so that needs a reason.
    if source.scanner.backed_up <= reach || refusal.machine.consumed() < found.start {
        return here;
    }
    let before = (refusal.machine).trial(|machine| at_last_token(machine, source));
    // A pattern that takes any text is no sign of what was meant.
    let is_telling = |before: &Break| !source.scanner.tables.lexical(before.lexical).catch_all();
    before
        .filter(|before| before.at > reach && is_telling(before))
        .or(here)
}

/// Goes back to before the last token, and gives the furthest break among all that can come there.
fn at_last_token(machine: &mut Machine<'_>, source: &mut TextSource<'_, '_>) -> Option<Break> {
    let mut last = LastToken {
        start: None,
        end: machine.consumed(),
    };
    // The token may have been reduced, and empty rules may lie on top of it.
    while machine.consumed() >= last.end {
        let top = machine.levels().next()?.index();
        machine.reopen(top);
    }
    machine.run_dry(source, Some(&mut last));
    machine.take_back();
    let start = last.start?;
    let mut rivals = Refusal::new(machine, start);
    rivals.list_expected(&|_| true);
    rivals.furthest_break(source.scanner, start)
}

impl Refusal<'_, '_> {
    /// The furthest break from `start` among the expected tokens and the skips before them.
    fn furthest_break(&self, scanner: &Scanner<'_>, start: usize) -> Option<Break> {
        scanner.furthest_break(start, self.expected.iter().map(|&(token, _)| token))
    }
}

/// Pauses the machine before the token that ends at `end`, and notes where that starts.
struct LastToken {
    start: Option<usize>,
    end: usize,
}

impl Observer for LastToken {
    fn allows(&mut self, view: View<'_>, _: Move, symbol: Symbol) -> bool {
        if view.tables.is_token(symbol.column) && symbol.end >= self.end {
            self.start = Some(symbol.start);
        }
        self.start.is_none()
    }
}

/// Says what has `broken`, for an error at `start`.
pub(super) fn say(
    remarks: &mut Remarks,
    tables: &Tables<'_>,
    scanner: &Scanner<'_>,
    broken: Break,
    start: usize,
) {
    let input = scanner.text;
    let name = label(tables, scanner, broken.lexical).unwrap_or("text to skip");
    remarks.say(&["; ", name, " starts "]);
    if broken.start == start {
        remarks.say(&["here"]);
    } else {
        remarks.say(&["at "]).place(broken.start..broken.at, None);
    }
    if let Some(finish) = broken.finish {
        let opening = quoted(&excerpt(&input[broken.start..broken.at]).unwrap_or_default());
        let or_unclosed = if finish == Finish::Wrong {
            ""
        } else {
            "unclosed or "
        };
        remarks.say(&[" with ", &opening, " but is ", or_unclosed, "malformed"]);
        return;
    }
    if is_cut(input, broken.at) {
        scanner.note_end(broken.start);
    }
    let span = broken.at..after(input, broken.at);
    remarks.say(&[" but breaks at "]);
    remarks.place(span.clone(), Some("breaks here"));
    match excerpt(&input[span]) {
        Some(character) => remarks.say(&[", on `", &character, "`"]),
        None => remarks.say(&[", where the input ends"]),
    };
}

/// What a message calls a token, or a skip that has a label.
pub(super) fn label(
    tables: &Tables<'_>,
    scanner: &Scanner<'_>,
    lexical: LexicalId,
) -> Option<&'static str> {
    match scanner.tables.skip_index(lexical) {
        Some(skip) => tables.skip_label(skip),
        None => tables.token_name(scanner.tables.token(lexical)?),
    }
}

/// How far the text goes that starts with `found`, if it may be meant as a `literal` such as
/// `--verbose` or `dry-run`. Such text starts as the literal does, and has no other punctuation.
pub(super) fn keyword_end(
    scanner: &Scanner<'_>,
    found: Range<usize>,
    literal: &str,
) -> Option<usize> {
    let (input, spelling, Range { start, mut end }) = (scanner.text, literal.as_bytes(), found);
    let starts_alike = input.get(start)?.eq_ignore_ascii_case(spelling.first()?);
    // A key in quotes is compared with a whole string, and an operator is no keyword.
    if !starts_alike || literal.starts_with('"') || spelling.iter().all(u8::is_ascii_punctuation) {
        return None;
    }
    while end - start < LONGEST_WORD {
        if is_cut(input, end) {
            scanner.note_end(start);
            break;
        } else if is_word_at(input, end) {
            end = after(input, end);
        } else if spelling.last() == Some(&input[end]) {
            // What follows the `=` of a `--level=` is another token.
            return Some(after(input, end));
        } else if input[end].is_ascii_punctuation() && spelling.contains(&input[end]) {
            end += 1;
        } else {
            break;
        }
    }
    Some(end)
}
