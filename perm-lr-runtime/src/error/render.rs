//! The message over the marked source.

use alloc::format;
use alloc::string::{String, ToString};
use core::fmt::Display;
use core::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::position::{floor, line, line_column};
use super::remarks::Hint;
use super::{ParseError, message};

/// The most characters shown before a mark, of a mark, and after it.
const CONTEXT: usize = 48;
/// What a tab is shown as. Its real width would depend on the terminal and on the gutter.
const TAB: &str = "    ";

pub(super) fn render<E: Display>(error: &ParseError<E>, input: &str) -> String {
    let Some(main) = Excerpt::new(input, error.span()) else {
        return error.to_string();
    };
    let (first, note) = error.earlier().unzip();
    let first = first.and_then(|span| Excerpt::new(input, span));
    let place = error.0.line_column.or(Some(main.place));
    let first_place = (error.0.first_line_column).or(first.as_ref().map(|first| first.place));
    let mut out = String::new();
    // Only the `Display` of a user's error can fail, and what it wrote is still worth showing.
    let _ = message::write(&mut out, error, place, first_place);

    let broken = match &error.0.remarks.hint {
        Some(Hint::Broken { span, .. }) => Excerpt::new(input, span.clone()),
        _ => None,
    };
    let last_line = first
        .iter()
        .chain(&broken)
        .fold(main.place.0, |n, e| n.max(e.place.0));
    let gutter = last_line.to_string().len();
    out += &format!("\n{:gutter$} |", "");
    match &first {
        Some(first) => {
            first.write_source(&mut out, gutter);
            first.write_mark(
                &mut out,
                gutter,
                "-",
                &format!(" {}", note.unwrap_or_default()),
            );
            if (first.place.0, &first.source) != (main.place.0, &main.source) {
                main.write_source(&mut out, gutter);
            }
        }
        None => main.write_source(&mut out, gutter),
    }
    main.write_mark(&mut out, gutter, "^", "");
    if let Some(broken) = broken {
        if (broken.place.0, &broken.source) != (main.place.0, &main.source) {
            broken.write_source(&mut out, gutter);
        }
        broken.write_mark(&mut out, gutter, "-", " breaks here");
    }
    out
}

/// The part of a line around a span, ready to print.
struct Excerpt {
    place: (usize, usize),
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
        let after = head(
            rest,
            if start + marked.len() < end {
                0
            } else {
                CONTEXT
            },
        );

        let mut source = String::new();
        let mut indent = show(&mut source, if from > 0 { "…" } else { "" });
        indent += show(&mut source, &before[from..]);
        let length = show(&mut source, marked).max(1);
        show(&mut source, after);
        show(&mut source, if after.len() < rest.len() { "…" } else { "" });
        Some(Excerpt {
            place: line_column(input, span.start),
            source,
            indent,
            length,
        })
    }

    fn write_source(&self, out: &mut String, gutter: usize) {
        *out += format!("\n{:gutter$} | {}", self.place.0, self.source).trim_end_matches(' ');
    }

    fn write_mark(&self, out: &mut String, gutter: usize, mark: &str, note: &str) {
        let (indent, marks) = (" ".repeat(self.indent), mark.repeat(self.length));
        *out += &format!("\n{:gutter$} | {indent}{marks}{note}", "");
    }
}

fn head(text: &str, characters: usize) -> &str {
    let cut = text.char_indices().nth(characters);
    cut.map_or(text, |(at, _)| &text[..at])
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
