//! Modes whose candidates differ in what may be skipped before them.
//!
//! Such a *mixed* mode has a part for each gap. The parts skip side by side, each by its own
//! patterns, and the token that starts first is the winner, unless it only opens a skip.

use core::ops::Range;

use super::open::OpenSpot;
use super::scanner::Scanner;
use super::{Match, patterns};
use crate::format::TokenId;
use crate::format::lexer::{GAPS, GapId, GapSet, LexerTables, Mode, Part};
use crate::source::Token;
use crate::steps::count_step;

/// [`Scanner::scan`] in a mixed mode.
pub(super) fn scan(scanner: &mut Scanner<'_>, mode: Mode, from: usize) -> Token {
    let mut live = GapSet::EMPTY;
    for part in scanner.tables.parts(mode) {
        live.insert(part.gap());
    }
    let mut scan = MixedScan {
        scanner,
        mode,
        from,
        live,
        offsets: [from; GAPS],
    };
    scan.run()
}

/// A scan in a mixed mode.
struct MixedScan<'s, 'a> {
    scanner: &'s mut Scanner<'a>,
    mode: Mode,
    from: usize,
    /// The gaps that have found something to skip wherever they have stood.
    live: GapSet,
    /// How far each of those has skipped.
    offsets: [usize; GAPS],
}

impl MixedScan<'_, '_> {
    /// Reads at each place that a gap skips to, from left to right, until a token wins.
    fn run(&mut self) -> Token {
        let tables = self.scanner.tables;
        let mut start = self.from;
        while start < self.scanner.text.len() {
            count_step();
            let (best, present) = match self.only_live_part() {
                Some(part) => return self.scan_alone(part, start),
                None => self.read(start),
            };
            if let Some(token) = self.wait(start, best, present) {
                return token;
            }
            if let Some(id) = tables.token(best.lexical)
                && !self.is_outdone(start, best, present)
            {
                let end = best.end;
                let furthest = self.live_offsets().max().unwrap_or(end);
                self.scanner.note_waste(end, furthest);
                return Token { id, start, end };
            }
            match self.live_offsets().min() {
                Some(next) => start = next,
                None => return Token::empty(tables.unknown(), start),
            }
        }
        self.end(start)
    }

    fn live_parts(&self) -> impl Iterator<Item = Part> {
        let parts = self.scanner.tables.parts(self.mode);
        parts.filter(|part| self.live.contains(part.gap()))
    }

    fn live_offsets(&self) -> impl Iterator<Item = usize> {
        self.live_parts().map(|part| self.offsets[part.gap().0])
    }

    fn only_live_part(&self) -> Option<Part> {
        let first = self.live_parts().next()?;
        (self.live == GapSet::of(first.gap())).then_some(first)
    }

    /// Whether `token` is a candidate of this very part. The part shares its mode and its
    /// shortcuts with others, so these may find more.
    fn belongs_to(&self, part: Part, token: TokenId) -> bool {
        let tables = self.scanner.tables;
        tables.is_candidate(part.mode(), token) && tables.is_candidate(self.mode, token)
    }

    /// The spot at `start`, to which `gaps` have skipped.
    fn spot(&self, start: usize, gaps: GapSet) -> OpenSpot {
        OpenSpot {
            mode: self.mode,
            start,
            gaps,
            resume: self.from,
        }
    }

    /// Goes on from `start` with the last live part, as in a mode that is not mixed.
    fn scan_alone(&mut self, part: Part, start: usize) -> Token {
        let unknown = self.scanner.tables.unknown();
        let found = self.scanner.scan(part.mode(), start);
        if found.id == TokenId::END {
            self.end(found.start)
        } else if found.id == unknown || self.belongs_to(part, found.id) {
            found
        } else {
            Token::empty(unknown, found.start)
        }
    }

    /// Lets each part that stands at `start` read once. Returns the longest token that they find,
    /// and their gaps.
    fn read(&mut self, start: usize) -> (Match, GapSet) {
        let tables = self.scanner.tables;
        let (mut best, mut present) = (Match::NONE, GapSet::EMPTY);
        for part in tables.parts(self.mode) {
            let gap = part.gap();
            if !self.live.contains(gap) || self.offsets[gap.0] != start {
                continue;
            }
            present.insert(gap);
            let sure = self.scanner.shared_shortcut(part.mode(), start);
            let found = sure.unwrap_or_else(|| self.scanner.winner(part.mode(), start));
            if tables.is_skip(found.lexical) {
                self.offsets[gap.0] = found.end;
                continue;
            }
            self.live.remove(gap);
            if let Some(token) = tables.token(found.lexical)
                && self.belongs_to(part, token)
            {
                best = best.or_longer(found);
            }
        }
        (best, present)
    }

    /// What to give if more text could change what the `present` gaps have found at `start`.
    fn wait(&mut self, start: usize, best: Match, present: GapSet) -> Option<Token> {
        let spot = self.spot(start, present);
        let (tables, text) = (self.scanner.tables, self.scanner.text);
        let matters = &mut |lexical| {
            let gap = tables.lexical(lexical).gap();
            if !tables.is_skip(lexical) {
                true
            } else if best.is_none() {
                // A gap that skips all the rest would do so with more text too.
                !(self.live.contains(gap) && self.offsets[gap.0] == text.len())
            } else {
                gap == tables.lexical(best.lexical).gap()
                    || gives_way(tables, text, start, best, gap)
            }
        };
        self.scanner.wait(spot, matters)
    }

    /// Whether one of the `present` gaps has found a longer skip to which `best` gives way.
    fn is_outdone(&self, start: usize, best: Match, present: GapSet) -> bool {
        let (tables, text) = (self.scanner.tables, self.scanner.text);
        self.live_parts().map(Part::gap).any(|gap| {
            present.contains(gap)
                && self.offsets[gap.0] > best.end
                && gives_way(tables, text, start, best, gap)
        })
    }

    /// The token for the text's end, which is at `at`.
    fn end(&mut self, at: usize) -> Token {
        let tables = self.scanner.tables;
        let token = match self.live_parts().find_map(Part::end) {
            Some(token) => token,
            // Where `TokenId::END` is a candidate, it can only come after its own gap.
            None if tables
                .parts(self.mode)
                .any(|part| part.end() == Some(TokenId::END)) =>
            {
                tables.unknown()
            }
            None => TokenId::END,
        };
        self.scanner.end_token(self.spot(at, GapSet::EMPTY), token)
    }
}

/// Whether the `token` at `start` yields to a longer skip of `gap`.
///
/// It does if it only opens the skip, as `/` does the comment `// note`. It does not if it holds a
/// whole skip, as a line end does where white space is skipped, or if it would take any text.
fn gives_way(
    tables: &LexerTables<'_>,
    text: &[u8],
    start: usize,
    token: Match,
    gap: GapId,
) -> bool {
    if tables.lexical(token.lexical).catch_all() {
        return false;
    }
    let up_to_end = crate::format::at(text, ..token.end);
    let skip = patterns::walk(tables, up_to_end, tables.gap_start(gap), start, None);
    skip.best.is_none()
}

impl<'a> Scanner<'a> {
    /// Which tokens can come after the text at `span`, as far as their gaps have a say.
    pub fn after_gap(&mut self, span: Range<usize>) -> impl Fn(TokenId) -> bool + Copy + use<'a> {
        let tables = self.tables;
        let mut fitting = GapSet::ALL;
        if tables.has_gaps() {
            for gap in tables.gaps() {
                if self.skip_by(gap, span.clone()) < span.end {
                    fitting.remove(gap);
                }
            }
        }
        move |token| fitting.contains(tables.lexical(token).gap())
    }
}
