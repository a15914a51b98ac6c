//! The message over the marked source.

use alloc::string::{String, ToString};
use alloc::{format, vec};
use core::fmt::Display;
use core::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::position::{floor, line, line_column};
use super::remarks::head;
use super::{ParseError, message};

/// The most characters shown before a mark, of a mark, and after it.
const CONTEXT: usize = 48;
/// What a tab is shown as. Its real width would depend on the terminal and on the gutter.
const TAB: &str = "    ";

/// `shown` takes an offset of the error to that in `input`.
pub(super) fn render<E: Display>(
    error: &ParseError<E>,
    input: &str,
    shown: impl Fn(usize) -> usize,
) -> String {
    let excerpt = |span: Range<usize>| Excerpt::new(input, shown(span.start)..shown(span.end));
    let Some(main) = excerpt(error.span()) else {
        return error.to_string();
    };
    let mut out = String::new();
    // Only the `Display` of a user's error can fail, and what it wrote is still worth showing.
    let _ = message::write(&mut out, error, Some(input));

    let mut marks = vec![(main, "^", "")];
    for (span, note) in error.marks() {
        let at = if span.start <= error.0.span.start {
            0
        } else {
            marks.len()
        };
        excerpt(span)
            .into_iter()
            .for_each(|it| marks.insert(at, (it, "-", note)));
    }
    let last_line = marks.iter().fold(0, |last, it| it.0.line.max(last));
    let (gutter, mut shown) = (last_line.to_string().len(), None);
    out += &format!("\n{:gutter$} |", "");
    for (
        Excerpt {
            line,
            source,
            indent,
            length,
        },
        mark,
        note,
    ) in &marks
    {
        if shown.replace((line, source)) != Some((line, source)) {
            out += format!("\n{line:gutter$} | {source}").trim_end_matches(' ');
        }
        let (indent, marks) = (" ".repeat(*indent), mark.repeat(*length));
        out += format!("\n{:gutter$} | {indent}{marks} {note}", "").trim_end();
    }
    out
}

/// The part of a line around a span, ready to print.
struct Excerpt {
    line: usize,
    source: String,
    /// The columns before the mark.
    indent: usize,
    /// The columns of the mark.
    length: usize,
}

impl Excerpt {
    fn new(input: &str, span: Range<usize>) -> Option<Excerpt> {
        if span.start > input.len() {
            return None;
        }
        let line = line(input, span.start);
        let start = floor(input, span.start).clamp(line.start, line.end);
        let end = floor(input, span.end).clamp(start, line.end);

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
        Some(Excerpt {
            line: line_column(input, span.start).0,
            source,
            indent,
            length,
        })
    }
}

/// Appends `text` in a form that is safe to print, and returns the columns that it takes.
fn show(out: &mut String, text: &str) -> usize {
    let start = out.len();
    for c in text.chars() {
        match c {
            '\t' => out.push_str(TAB),
            _ if message::is_hidden(c) => out.extend(c.escape_default()),
            _ => out.push(c),
        }
    }
    out[start..].width()
}
