//! Long lines are folded: a line end and one space or tab may stand anywhere, even inside a
//! keyword. No token can allow for that, so the folds are taken out before parsing.

use std::ops::Range;

/// A text without its folds, and the way back.
pub struct Unfolded {
    pub text: String,
    /// For each fold, its place in `text`, and the bytes taken out up to and with it.
    folds: Vec<(usize, usize)>,
}

impl Unfolded {
    pub fn new(source: &str) -> Unfolded {
        let (mut text, mut folds) = (String::with_capacity(source.len()), Vec::new());
        let mut copied = 0;
        for (at, _) in source.match_indices(['\r', '\n']) {
            let length = fold_length(&source.as_bytes()[at..]);
            if length > 0 && at >= copied {
                text.push_str(&source[copied..at]);
                copied = at + length;
                folds.push((text.len(), copied - text.len()));
            }
        }
        text.push_str(&source[copied..]);
        Unfolded { text, folds }
    }

    /// Where a span of `text` is in the source, without a fold at either end.
    pub fn source_span(&self, span: Range<usize>) -> Range<usize> {
        let removed = |count: usize| self.folds[..count].last().map_or(0, |fold| fold.1);
        let start = span.start + removed(self.folds.partition_point(|fold| fold.0 <= span.start));
        let end = span.end + removed(self.folds.partition_point(|fold| fold.0 < span.end));
        start..end.max(start)
    }
}

/// Moves each fold that splits a character to the character's end. Programs that count bytes
/// write such files, which are not UTF-8 as they stand, and the RFC asks readers to mend them.
pub fn mend_characters(mut rest: &[u8]) -> Vec<u8> {
    let (mut mended, mut held_back) = (Vec::with_capacity(rest.len()), Vec::new());
    while let Some(&byte) = rest.first() {
        let length = fold_length(rest);
        match (length, byte) {
            (1.., _) => held_back.extend(&rest[..length]),
            (0, 0x80..0xc0) => mended.push(byte),
            (0, _) => mended.extend(held_back.drain(..).chain([byte])),
        }
        rest = &rest[length.max(1)..];
    }
    mended.extend(held_back);
    mended
}

fn fold_length(bytes: &[u8]) -> usize {
    match bytes {
        [b'\r', b'\n', b' ' | b'\t', ..] => 3,
        [b'\r' | b'\n', b' ' | b'\t', ..] => 2,
        _ => 0,
    }
}
