//! A word that nearly spells a missing element, and that a catch-all has taken in its place.
//!
//! Nothing is kept of what a catch-all takes, so a trial reads the start of that one arm again.

use alloc::vec::Vec;

use super::text::Unhurried;
use super::{Refusal, SyntaxError};
use crate::error::ErrorKind;
use crate::error::remarks::Remarks;
use crate::error::suggest::{Lowercase, nearest};
use crate::format::moves::Move;
use crate::format::rows::{FIRST_TOKEN, Tables};
use crate::lexer::{Scanner, is_word_character};
use crate::machine::{Halt, Observer, View};

/// The most symbols read again and words compared, which keeps an error cheap in any phrase.
const STEPS: usize = 10_000;

/// The search, for a grammar that has a catch-all. No other program holds its code.
#[derive(Clone, Copy)]
pub(crate) struct Speller(pub(super) fn(&mut Refusal<'_, '_>, &mut SyntaxError, &mut Scanner<'_>));

impl Speller {
    #[inline(always)]
    pub(crate) fn of(tables: &Tables<'_>) -> Option<Speller> {
        let speller = match tables.has_unions {
            true => Speller(|it, error, scanner| it.find_misspelling::<true>(error, scanner)),
            false => Speller(|it, error, scanner| it.find_misspelling::<false>(error, scanner)),
        };
        tables.has_catch_all.then_some(speller)
    }
}

impl Refusal<'_, '_> {
    /// Gives a `Missing` its hint, if there is such a word before the refused token.
    fn find_misspelling<const UNIONS: bool>(
        &mut self,
        error: &mut SyntaxError,
        scanner: &mut Scanner<'_>,
    ) {
        let lacking = self.offers.iter().flatten().find_map(|offer| offer.lacking);
        let (ErrorKind::Missing { elements }, Some(origin)) = (&error.kind, lacking) else {
            return;
        };
        let is_missing = |name: &&str| elements.contains(name) || error.remarks.text.contains(name);
        let names = self
            .machine
            .tables
            .token_names
            .iter()
            .copied()
            .zip(FIRST_TOKEN..);
        let mut search = Search {
            input: scanner.text,
            origin,
            end: self.start,
            missing: names.filter(|(name, _)| is_missing(name)).collect(),
            steps: 0,
            remarks: &mut error.remarks,
        };
        self.machine.before(origin).trial(|trial| {
            loop {
                match trial.feed(&mut Unhurried(scanner), &mut search) {
                    Halt::Paused => {}
                    Halt::Probe(probe, token) if UNIONS && trial.choose(scanner, probe, token) => {}
                    _ => break,
                }
            }
        });
    }
}

/// Looks at each token of the arm that a pattern has matched.
struct Search<'a> {
    input: &'a [u8],
    /// The stack entry where the arm begins, and the offset at which it lacks its elements.
    origin: usize,
    end: usize,
    /// The name and the column of each token that starts one of those.
    missing: Vec<(&'static str, usize)>,
    steps: usize,
    remarks: &'a mut Remarks,
}

impl Observer for Search<'_> {
    fn picks_arms(&self) -> bool {
        true
    }

    fn admits(&mut self, mut view: View<'_>, _: Move, symbol: usize, end: usize) -> bool {
        let (tables, state, start) = (view.tables, view.state, view.upcoming);
        let name = tables.token_names.get(symbol - FIRST_TOKEN);
        let rivals = self
            .missing
            .iter()
            .filter(|it| !tables.entry(state, it.1).is_error());
        if name.is_some_and(|name| !name.starts_with('`')) && rivals.clone().next().is_some() {
            let rivals: Vec<&str> = rivals.map(|it| it.0).collect();
            self.steps += rivals.len();
            // A token may also be a whole line, of which the key is the first word.
            let text = self.input[start..end].utf8_chunks().next();
            let text = text.map_or("", |chunk| chunk.valid());
            let key = text
                .split(|c| !is_word_character(c))
                .find(|it| !it.is_empty());
            let mut words = [text].into_iter().chain(key.filter(|key| *key != text));
            let meant = |word| nearest(word, &rivals, Lowercase::ASCII, |c| !is_word_character(c));
            let near = words.find_map(|word| Some((word, meant(word)?)));
            if let Some((word, meant)) = near.filter(|_| view.is_directly_in(self.origin)) {
                let start = start + text.find(word).unwrap_or(0);
                let remarks = self.remarks.say(&["; is `", word, "` at "]);
                remarks.place(start..start + word.len(), Some("perhaps misspelt"));
                remarks.say(&[" meant to be ", meant, "?"]);
                return false;
            }
        }
        self.steps += 1;
        end <= self.end && self.steps < STEPS
    }
}
