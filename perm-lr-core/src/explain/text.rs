//! Prose for a terminal. rustc indents a macro's message and never wraps it.

use crate::limits::COLUMNS;

/// The longest quotation from a grammar. It is never wrapped, so it must fit after `help: `.
const MAX_QUOTE: usize = 72;

/// Marks the parser's position.
pub(crate) const DOT: &str = "•";

/// Stands for what was left out.
pub(crate) const GAP: &str = "…";

pub(crate) fn width(text: &str) -> usize {
    text.chars().count()
}

/// `text` after `lead`, with further lines indented as far. Code in backticks stays on one line.
pub(crate) fn wrap(lead: &str, text: &str) -> String {
    let mut quoted = false;
    let words = text.split(|letter| {
        quoted ^= letter == '`';
        letter == ' ' && !quoted
    });
    let margin = width(lead);
    let (mut out, mut column) = (lead.to_owned(), margin);
    for word in words {
        if column > margin && column + 1 + width(word) > COLUMNS {
            out += &format!("\n{:margin$}", "");
            column = margin;
        } else if column > margin {
            out.push(' ');
            column += 1;
        }
        out += word;
        column += width(word);
    }
    out
}

/// `text`, or as much of it as fits in `most` columns around its dot.
pub(crate) fn clip(text: &str, most: usize) -> String {
    let length = width(text);
    if length <= most {
        return text.to_owned();
    }
    let dot = text.find(DOT).map_or(0, |at| width(&text[..at]));
    let start = dot.saturating_sub(most / 2).min(length - most);
    let window: String = text.chars().skip(start).take(most).collect();
    let mut kept = window.as_str();
    let (mut before, mut after) = (String::new(), String::new());
    if start > 0 {
        kept = kept.split_once(' ').map_or(kept, |(_, rest)| rest);
        before = format!("{GAP} ");
    }
    if start + most < length {
        kept = kept.rsplit_once(' ').map_or(kept, |(rest, _)| rest);
        // A count such as `… 12 more` would be wrong if it were cut short, so it goes as a whole.
        if let Some((rest, count)) = kept.rsplit_once(GAP)
            && count.trim().chars().all(|digit| digit.is_ascii_digit())
        {
            kept = rest.trim_end();
        }
        after = format!(" {GAP}");
    }
    before + kept + &after
}

/// A piece of the grammar inside a sentence.
pub(crate) fn quote(code: &str) -> String {
    format!("`{}`", clip(code, MAX_QUOTE))
}

/// `a, b and c`. What comes after the first `most` is counted.
pub(crate) fn list(mut items: Vec<String>, most: usize) -> String {
    if items.len() > most + 1 {
        let more = format!("{} more", items.len() - most);
        items.truncate(most);
        items.push(more);
    }
    match items.split_last() {
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
        None => String::new(),
    }
}

/// A paragraph that says what to do.
pub(crate) fn help(text: &str) -> String {
    wrap("help: ", text)
}

/// A paragraph that says what else is the case.
pub(crate) fn note(text: &str) -> String {
    wrap("note: ", text)
}

/// `1 state`, `2 states`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `1st` for the index 0.
pub(crate) fn ordinal(index: usize) -> String {
    let number = index + 1;
    let suffix = match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{number}{suffix}")
}
