//! Modes whose candidates differ in what may be skipped before them.
//!
//! Such a *mixed* mode has a part for each gap. The parts skip side by side, each by its own
//! patterns, and the token that starts first is the winner, unless it only opens a skip.

use core::ops::Range;

use super::scanner::Scanner;
use super::{Match, patterns};
use crate::format::lexer::{DEAD, GAPS, Part};
use crate::source::{END, Lexeme};
use crate::steps::count_step;

/// In the place of a part's offset: it has found nothing to skip.
const OVER: usize = usize::MAX;

/// [`Scanner::scan`] in a mixed mode.
pub(super) fn scan(scanner: &mut Scanner<'_>, mode: usize, from: usize) -> Lexeme {
    let (tables, length) = (scanner.tables, scanner.text.len());
    let mut offsets = [OVER; GAPS];
    let offsets = &mut offsets[..tables.parts(mode).count()];
    offsets.fill(from);
    let (mut start, mut live) = (from, offsets.len());
    while start < length {
        count_step();
        // `passing` has the gaps that skip all the rest, and would with more text too.
        let (mut best, mut here, mut passing) = (Match::NONE, 0, 0);
        for (part, offset) in tables.parts(mode).zip(&mut *offsets) {
            // A part shares its mode and its shortcuts with others.
            let is_own = |it| tables.is_candidate(part.mode(), it) && tables.is_candidate(mode, it);
            if *offset != start {
                continue;
            } else if live == 1 {
                scanner.ends.mixed = (1 << part.gap(), from);
                match scanner.scan(part.mode(), start) {
                    found if found.token == END => *offset = length,
                    found if found.token == tables.tokens || is_own(found.token) => return found,
                    found => return Lexeme::empty(tables.tokens, found.start),
                }
                continue;
            }
            let found = scanner
                .shortcut(part.mode(), start)
                .filter(|it| it.lexical != 0);
            let found = found.unwrap_or_else(|| scanner.winner(part.mode(), start));
            (*offset, here) = (OVER, here | 1 << part.gap());
            if found.lexical > tables.tokens {
                *offset = found.end;
                passing |= u32::from(found.end == length) << part.gap();
            } else if is_own(found.lexical) {
                best = best.or_longer(found);
            }
        }
        let (token, end) = (best.lexical, best.end);
        let text = scanner.text;
        // The `/` of `a/b` gives way to `//`, but a line end not to the white space that it starts.
        let gives_way = |gap: usize| {
            let skips = (tables.gap_starts().nth(gap).unwrap_or(DEAD), start);
            !tables.lexical(token).catch_all()
                && patterns::search(tables, crate::at(text, ..end), skips, None)
                    .0
                    .lexical
                    == 0
        };
        let matters = &mut |it| match tables.lexical(it).gap() {
            _ if it < tables.tokens => true,
            gap if token == 0 => passing >> gap & 1 == 0,
            gap => gap == tables.lexical(token).gap() || gives_way(gap),
        };
        scanner.ends.mixed = (here, from);
        if let Some(starved) = scanner.starve(mode, start, matters) {
            return starved;
        }
        let others = offsets.iter().copied().filter(|&it| it != OVER);
        let outdoes = |(part, &offset): (Part, &usize)| {
            here >> part.gap() & 1 != 0
                && (end + 1..OVER).contains(&offset)
                && gives_way(part.gap())
        };
        if token != 0 && !tables.parts(mode).zip(&*offsets).any(outdoes) {
            scanner.note_waste(end, others.max().unwrap_or(end));
            return Lexeme { token, start, end };
        }
        let Some(next) = others.clone().min() else {
            return Lexeme::empty(tables.tokens, start);
        };
        (start, live) = (next, others.count());
    }
    let mut parts = tables.parts(mode).zip(&*offsets);
    let ending = parts.find(|(part, offset)| **offset != OVER && part.end() < tables.tokens);
    // Where `END` is a candidate, it is only after its own gap.
    let is_barred = tables.parts(mode).any(|it| it.end() == END);
    let token = ending.map_or(if is_barred { tables.tokens } else { END }, |it| it.0.end());
    scanner.ends.mixed = (0, from);
    scanner.end(mode, Lexeme::empty(token, start))
}

/// A bit for each gap that the text at `span` can be.
fn fitting(scanner: &mut Scanner<'_>, span: Range<usize>) -> u32 {
    let gaps = scanner.tables.gap_starts().enumerate();
    gaps.fold(0, |bits, (gap, skips)| {
        bits | u32::from(scanner.skip_by(skips, span.clone()) >= span.end) << gap
    })
}

impl<'a> Scanner<'a> {
    /// Which tokens can come after the text at `span`, as far as their gaps have a say.
    pub(crate) fn after_gap(
        &mut self,
        span: Range<usize>,
    ) -> impl Fn(usize) -> bool + Copy + use<'a> {
        let tables = self.tables;
        let gaps = if tables.has_gaps() {
            fitting(self, span)
        } else {
            u32::MAX
        };
        move |token| gaps >> tables.lexical(token).gap() & 1 != 0
    }
}
