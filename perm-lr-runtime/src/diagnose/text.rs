//! Errors in text, which is simply read again.
//!
//! The driver runs once more, without actions, since its states choose the lexer's candidates.

use alloc::collections::BTreeSet;

use super::abridge::abridger;
use super::trail::Trail;
use super::{Fault, Rest, Scene, Stop, found};
use crate::call::Call;
use crate::chart::Chart;
use crate::driver::drive;
use crate::error::remarks::Sequel;
use crate::lexer::{Finisher, LexerTables, Scanner};
use crate::source::{END, Lexeme, Source};
use crate::tables::Tables;
use crate::values::Values;

/// A parse of text that the driver has given up.
pub(crate) struct Failure<'a> {
    pub(crate) tables: &'a Tables<'a>,
    pub(crate) lexer: &'a LexerTables<'a>,
    pub(crate) finishers: &'a [Finisher],
    pub(crate) chart: &'a Chart<'a>,
    pub(crate) entry: usize,
    pub(crate) input: &'a str,
    /// The end of the last shifted token.
    pub(crate) consumed: usize,
    pub(crate) lookahead: Option<Lexeme>,
}

/// Hands the trail each token that the driver shifts, as far as the first run came.
struct Replay<'a> {
    scanner: Scanner<'a>,
    trail: Trail<'a>,
    consumed: usize,
    /// The token after those.
    next: Option<Lexeme>,
}

impl Source<()> for Replay<'_> {
    fn peek(&mut self, mode: usize, blanks: usize, start: usize) -> Lexeme {
        self.scanner.scan_after(mode, blanks, start)
    }

    fn shift(&mut self, lexeme: Lexeme, _: &mut Values<()>) -> bool {
        if lexeme.end > self.consumed {
            self.next = Some(lexeme);
            return false;
        }
        self.trail.extend(&[lexeme])
    }
}

impl<'a> Failure<'a> {
    /// The syntax error that stopped the driver, or an earlier one.
    pub(crate) fn syntax_error<const W: usize>(&self) -> Fault {
        let mut replay = self.replay::<W>();
        self.explain(&mut replay, Stop::Syntax).unwrap_or_else(|| {
            let start = match self.lookahead {
                Some(lookahead) => lookahead.start,
                None => replay.scanner.skip(self.consumed),
            };
            let scene = Scene::new(&mut replay.trail.tracker, self.chart, start);
            self.unexpected(&scene, &mut replay.scanner, start, None)
        })
    }

    /// A syntax error in what the driver had read when something else stopped it.
    pub(crate) fn earlier_error<const W: usize>(&self, stop: Stop) -> Option<Fault> {
        self.explain(&mut self.replay::<W>(), stop)
    }

    fn replay<const W: usize>(&self) -> Replay<'a> {
        let mut replay = Replay {
            scanner: Scanner::new(self.lexer, self.finishers, self.input),
            trail: Trail::new(self.tables, self.chart, self.entry, abridger::<W>),
            consumed: self.consumed,
            next: None,
        };
        let (values, reduce) = (&mut Values::new(), |_: Call<'_, W>, _: &mut _| Ok(()));
        let (tables, entry) = (self.tables, self.entry);
        let run = drive::<(), (), W, false>(tables, entry, &mut replay, values, reduce, |_, _| {});
        replay.next = replay.next.or(run.err().and_then(|halt| halt.lookahead));
        replay.trail.catch_up();
        replay
    }

    /// The first error that the replay met.
    fn explain(&self, replay: &mut Replay<'_>, stop: Stop) -> Option<Fault> {
        let (scanner, tracker) = (&mut replay.scanner, &mut replay.trail.tracker);
        let refused = replay.trail.kept.first().copied();
        let lookahead = match refused {
            Some(_) => None,
            None => (self.lookahead).or_else(|| replay.next.filter(|_| stop.awaits_token(tracker))),
        };
        let read = refused.or(lookahead.filter(|&l| !tracker.allows(l)))?;
        let mut scene = Scene::new(tracker, self.chart, read.start);

        // The driver's candidates depend on the algorithm and the tracking. These do not.
        let mut rest = Unread {
            scanner,
            tokens: self.tables.tokens,
        };
        let mut refused = match read.token {
            END => Some(read),
            _ => rest.best(read.start, &scene.outlook.tokens()),
        };
        if refused.is_some_and(|lexeme| scene.expected.contains(&lexeme.token)) {
            // A token that cannot come has beaten a valid one. As a mere lookahead, it might yet
            // have been read again.
            if lookahead.is_some() && stop != Stop::Syntax {
                return None;
            }
            refused = Some(read).filter(|read| read.token < self.tables.tokens);
        }
        let fault = refused.and_then(|refused| scene.phrase_fault(refused, &mut rest));
        fault.or_else(|| Some(self.unexpected(&scene, scanner, read.start, refused)))
    }

    fn unexpected(
        &self,
        scene: &Scene<'_, '_>,
        scanner: &mut Scanner<'_>,
        start: usize,
        token: Option<Lexeme>,
    ) -> Fault {
        let token = token.or_else(|| found::any_token(self, scanner, start));
        let span = found::widen(self.input, start..token.map_or(start, |token| token.end));
        let mut fault = scene.unexpected(found::excerpt(&self.input[span.clone()]), span);
        let end = token.map_or(start, |token| token.end);
        let hint = scene.full_phrase(|| {
            let next = scanner.skip(end);
            let token = found::any_token(self, scanner, next);
            if token.is_some_and(|token| !scene.is_surplus(token.token)) {
                return None;
            }
            let end = token.map_or_else(|| found::quoted_end(self.input, next), |token| token.end);
            found::excerpt(&self.input[found::widen(self.input, next..end)]).map(Sequel::Text)
        });
        fault.remarks.hint =
            hint.or_else(|| found::broken_token(self, scanner, start..end, &scene.expected));
        fault
    }
}

struct Unread<'a, 'b> {
    scanner: &'b mut Scanner<'a>,
    tokens: usize,
}

impl Unread<'_, '_> {
    fn best(&mut self, start: usize, among: &BTreeSet<usize>) -> Option<Lexeme> {
        let reserved = (0..self.tokens).filter(|&token| self.scanner.is_reserved(token));
        let candidates: BTreeSet<usize> = reserved.chain(among.iter().copied()).collect();
        (self.scanner).best_of(start, &mut |token| candidates.contains(&token))
    }
}

impl Rest for Unread<'_, '_> {
    fn seek(&mut self, last: Lexeme) -> usize {
        self.scanner.skip(last.end)
    }

    fn read(&mut self, start: usize, among: &BTreeSet<usize>) -> Option<Lexeme> {
        self.best(start, among)
    }
}
