//! The message over the marked source.

use alloc::string::{String, ToString};
use alloc::{format, vec};
use core::fmt::Display;
use core::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::position::{line, place};
use super::remarks::head;
use super::{ParseError, message};
use crate::format::text::floor;

/// The most characters shown before a mark, of a mark, and after it.
const CONTEXT: usize = 48;
/// What a tab is shown as. Its real width would depend on the terminal and on the gutter.
const TAB: &str = "    ";

/// The message, and below it the marked lines of `input`. `shown` takes an offset of the error to
/// that in `input`.
pub(super) fn render<E: Display>(
    error: &ParseError<E>,
    input: &str,
    shown: impl Fn(usize) -> usize,
) -> String {
    let excerpt =
        |span: Range<usize>, note| Excerpt::new(input, shown(span.start)..shown(span.end), note);
    let Some(main) = excerpt(error.span(), None) else {
        return error.to_string();
    };
    let mut out = String::new();
    // Only the `Display` of a user's error can fail, and what it wrote is still worth showing.
    let _ = message::write(&mut out, error, Some(input));

    let mut excerpts = vec![main];
    for (span, note) in error.marks() {
        let is_earlier = span.start <= error.span().start;
        if let Some(other) = excerpt(span, Some(note)) {
            excerpts.insert(if is_earlier { 0 } else { excerpts.len() }, other);
        }
    }
    draw(&mut out, &excerpts);
    out
}

/// Appends each excerpt with its mark. Neighbours that show the same source share it.
fn draw(out: &mut String, excerpts: &[Excerpt]) {
    let last_line = excerpts.iter().fold(0, |last, next| next.line.max(last));
    let (gutter, mut shown) = (last_line.to_string().len(), None);
    *out += &format!("\n{:gutter$} |", "");
    for excerpt in excerpts {
        let (line, source) = (excerpt.line, &excerpt.source);
        if shown.replace((line, source)) != Some((line, source)) {
            *out += format!("\n{line:gutter$} | {source}").trim_end_matches(' ');
        }
        *out += format!("\n{:gutter$} | {}", "", excerpt.mark).trim_end();
    }
}

/// The part of a line around a span, ready to print.
struct Excerpt {
    line: usize,
    source: String,
    /// What stands below the source.
    mark: String,
}

impl Excerpt {
    /// There is none if `span` starts beyond the input. Only the error's own span has no `note`.
    fn new(input: &str, span: Range<usize>, note: Option<&str>) -> Option<Excerpt> {
        if span.start > input.len() {
            return None;
        }
        let line = line(input, span.start);
        let start = floor(input.as_bytes(), span.start).clamp(line.start, line.end);
        let end = floor(input.as_bytes(), span.end).clamp(start, line.end);

        let before = &input[line.start..start];
        let from = before.char_indices().nth_back(CONTEXT - 1);
        let from = from.map_or(0, |(at, _)| at);
        let marked = head(&input[start..end], CONTEXT);
        let rest = &input[start + marked.len()..line.end];
        let is_cut = start + marked.len() < end;
        let after = head(rest, if is_cut { 0 } else { CONTEXT });

        let mut source = String::new();
        let mut indent = show(&mut source, if from > 0 { "…" } else { "" });
        indent += show(&mut source, &before[from..]);
        let length = show(&mut source, marked).max(1);
        show(&mut source, after);
        show(&mut source, if after.len() < rest.len() { "…" } else { "" });
        let underline = if note.is_some() { "-" } else { "^" }.repeat(length);
        let mark = [&" ".repeat(indent), &underline, " ", note.unwrap_or("")].concat();
        let (line, _) = place(input.as_bytes(), span.start, false);
        Some(Excerpt { line, source, mark })
    }
}

/// Appends `text` in a form that is safe to print, and returns the columns that it takes.
fn show(out: &mut String, text: &str) -> usize {
    let start = out.len();
    for character in text.chars() {
        match character {
            '\t' => out.push_str(TAB),
            _ if message::is_hidden(character) => out.extend(character.escape_default()),
            _ => out.push(character),
        }
    }
    out[start..].width()
}
