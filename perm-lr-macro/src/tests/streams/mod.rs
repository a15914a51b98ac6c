//! `prefix`, `stream` and `is_incomplete` on random grammars and texts.
//!
//! `PERM_LR_CASES` is the number of grammars, and `PERM_LR_SEED` the seed of the first.

mod languages;
mod reader;

use std::collections::BTreeMap;
use std::ops::Range;

use fastrand::Rng;
use perm_lr_runtime::error::ParseError;

use self::languages::Language;
use self::reader::{Actions, Reader};
use super::gaps::{Case, build};

/// How many errors of a stream are compared.
const ERRORS: usize = 6;

/// An item's end or an error, and the actions that ran for it.
type Event = (Result<usize, String>, Actions);

struct Trial {
    language: Language,
    reader: Reader,
    rng: Rng,
    case: Case,
    counts: BTreeMap<&'static str, u64>,
}

/// Runs `check` on random grammars, and asserts that each count comes to one for each grammar.
fn for_grammars(counted: &[&str], check: fn(&mut Trial)) {
    let number =
        |name: &str, default| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let (first, cases) = (number("PERM_LR_SEED", 0), number("PERM_LR_CASES", 100));
    let mut counts = BTreeMap::new();
    for seed in first..first + cases {
        let mut rng = Rng::with_seed(seed);
        let mut language = Language::draw(&mut rng);
        let case = Case(format!("seed {seed}\n{}", language.source));
        let Some(parser) = build(&language.source) else {
            continue;
        };
        let max_depth = if seed % 7 == 0 { 1 } else { 1_000 };
        // A text may then have no room to be completed.
        language.is_spaced &= max_depth > 1;
        let reader = Reader::new(parser, max_depth);
        let mut trial = Trial {
            language,
            reader,
            rng,
            case,
            counts,
        };
        trial.count("grammars");
        check(&mut trial);
        counts = trial.counts;
    }
    println!("{counts:?}");
    let is_enough = |name| counts.get(name).is_some_and(|&count| count >= cases / 4);
    assert!(cases < 100 || counted.iter().all(is_enough), "{counts:?}");
}

impl Trial {
    fn count(&mut self, name: &'static str) {
        *self.counts.entry(name).or_default() += 1;
    }

    /// Says what is being tried, should it fail.
    fn note(&mut self, text: &[u8]) {
        self.case
            .0
            .truncate(self.case.0.find("\ntext: ").unwrap_or(usize::MAX));
        self.case.0 += &format!("\ntext: {}", text.escape_ascii());
    }

    /// So many items, in which a word is sometimes put in or a character left out.
    fn text(&mut self, items: usize) -> String {
        let rng = &mut self.rng;
        let mut text = String::from_iter((0..items).map(|_| (self.language.text)(rng)));
        if let Some((at, _)) = rng.choice(Vec::from_iter(text.char_indices())) {
            match rng.u8(..8) {
                0 => _ = text.remove(at),
                1 => text.insert_str(at, rng.choice(&self.language.words).unwrap()),
                2 if rng.u8(..4) == 0 => text.insert(at * rng.usize(..2), '\u{feff}'),
                _ => {}
            }
        }
        self.note(text.as_bytes());
        text
    }

    /// The words, and all their ends.
    fn endings(&self) -> Vec<&'static str> {
        let ends = |word: &'static str| word.char_indices().map(move |(at, _)| &word[at..]);
        let words = self.language.words.iter().copied().flat_map(ends);
        words
            .chain(["", " ", "\"", ">>", "]", "*/", "\n"])
            .collect()
    }

    fn told(&self, error: &ParseError<String>, text: &[u8]) -> String {
        // `relocate` counts columns in characters.
        let has_places = !self.language.is_binary || text.is_ascii();
        let message = has_places.then(|| error.to_string());
        let (kind, span) = (error.kind(), error.span());
        format!("{kind:?} {span:?} {} {message:?}", error.is_incomplete())
    }

    /// What `prefix` makes of the text from `at` on, unless all of that is skipped.
    fn prefix_at(&self, text: &str, at: usize) -> Option<Event> {
        let moved = |span: Range<usize>| at + span.start..at + span.end;
        let (result, actions) = self.reader.prefix(&text[at..]);
        let result = match result {
            Err(error)
                if error.span().is_empty() && self.reader.parse(1, &text[at..]).0.is_ok() =>
            {
                return None;
            }
            Err(error) => Err(self.told(&error.relocate(text, moved), text.as_bytes())),
            Ok(end) => Ok(at + end),
        };
        Some((
            result,
            actions.into_iter().map(|it| (it.0, moved(it.1))).collect(),
        ))
    }

    /// The events of a stream, each with how many bytes it had then. After an error it passes over
    /// one byte.
    fn stream(
        &self,
        text: &[u8],
        limit: usize,
        mut size: impl FnMut() -> usize,
    ) -> Vec<(Event, usize)> {
        let (mut stream, mut events, mut pushed) = (self.reader.stream(), Vec::new(), 0);
        stream.limit(limit);
        let mut errors = 0;
        while pushed <= text.len() {
            let end = text.len().min(pushed + size());
            stream.push(&text[pushed..end]);
            if pushed == text.len() {
                stream.close();
            }
            pushed = end + usize::from(pushed == text.len());
            while errors < ERRORS {
                let before = stream.rest().len();
                let (result, actions) = self.reader.pull(&mut stream);
                assert_eq!(stream.rest().len() < before, result == Ok(true));
                let result = match result {
                    Ok(false) if actions.is_empty() => break,
                    Ok(false) => panic!("actions have run for no item"),
                    Ok(true) => Ok(end - stream.rest().len()),
                    Err(error) => {
                        assert!(before > 0, "{error}");
                        stream.consume(1);
                        errors += 1;
                        Err(self.told(&error, text))
                    }
                };
                events.push(((result, actions), pushed));
            }
        }
        events
    }

    /// The events, which must be the same in one piece, in random ones and a byte at a time.
    fn stream_anyhow(&mut self, text: &[u8], limit: usize) -> Vec<(Event, usize)> {
        let (bytewise, mut rng) = (self.stream(text, limit, || 1), self.rng.fork());
        for most in [4, 16, 1000] {
            let events = self.stream(text, limit, || rng.usize(..=most));
            for index in 0..events.len().max(bytewise.len()) {
                let [cut, bytewise] = [&events, &bytewise].map(|it| it.get(index).map(|it| &it.0));
                assert_eq!(
                    cut, bytewise,
                    "event {index}, limit {limit}, pieces up to {most}"
                );
            }
        }
        bytewise
    }

    /// So many, unless the grammar can have no stream.
    fn rounds(&self, count: usize) -> usize {
        count * usize::from(self.reader.parse(0, "").0.is_err())
    }

    /// Whether some more text gives another outcome than `event` for the item at `at`.
    fn could_change(&self, text: &str, at: usize, event: &Event) -> bool {
        let endings = self.endings();
        let mut pairs = endings
            .iter()
            .flat_map(|second| endings.iter().map(move |first| (first, second)));
        pairs.any(|(first, second)| {
            self.prefix_at(&format!("{text}{first}{second}"), at)
                .as_ref()
                != Some(event)
        })
    }

    /// Looks for a valid text that starts with `start`, by random walks among the incomplete ones.
    fn completes(&mut self, start: &str) -> bool {
        let (mut endings, mut words) = (self.endings(), self.language.words.clone());
        for _ in 0..500 {
            let mut text = start.to_owned();
            for step in 0..60 {
                let choices = if step == 0 { &mut endings } else { &mut words };
                self.rng.shuffle(choices);
                let mut next = None;
                for longer in choices.iter().map(|it| format!("{text}{it} ")) {
                    match self.reader.parse(0, &longer).0 {
                        Ok(()) => return true,
                        Err(error) => next = next.or(error.is_incomplete().then_some(longer)),
                    }
                }
                let Some(next) = next else { break };
                text = next;
            }
        }
        false
    }
}

#[test]
fn a_stream_gives_what_repeated_prefix_does_and_as_soon_as_it_can() {
    for_grammars(&["items", "errors", "items that waited"], |trial| {
        for round in 0..trial.rounds(6) {
            trial.reader.fails_at = (round == 0).then(|| trial.rng.usize(1..6));
            let text = trial.text(3);
            let mut events = trial.stream_anyhow(text.as_bytes(), usize::MAX).into_iter();
            let (mut at, mut pulled, mut errors) = (0, 0, 0);
            while text.is_char_boundary(at) && errors < ERRORS {
                let (event, pushed) = events.next().unzip();
                assert_eq!(event, trial.prefix_at(&text, at), "at {at}");
                let (Some(event), Some(pushed)) = (event, pushed) else {
                    break;
                };
                trial.count(if event.0.is_ok() { "items" } else { "errors" });
                errors += usize::from(event.0.is_err());
                let sooner = (0..pushed).rfind(|&it| text.is_char_boundary(it)).unwrap();
                if event.0.as_ref().is_ok_and(|&end| sooner >= end.max(pulled)) {
                    trial.count("items that waited");
                    assert!(
                        trial.could_change(&text[..sooner], at, &event),
                        "{at}..{sooner} is enough"
                    );
                }
                (at, pulled) = (event.0.unwrap_or(at + 1), pushed);
            }
        }
    });
}

#[test]
fn limits_and_invalid_bytes_do_not_depend_on_the_pieces() {
    for_grammars(&["too long", "invalid"], |trial| {
        for _ in 0..trial.rounds(4) {
            let mut text = trial.text(3).into_bytes();
            let rng = &mut trial.rng;
            for _ in 0..rng.usize(..3) {
                text.insert(
                    rng.usize(..=text.len()),
                    *rng.choice(b"\xff\xc3\xe2\x80").unwrap(),
                );
            }
            let limit = if rng.u8(..4) == 0 {
                usize::MAX
            } else {
                rng.usize(..24)
            };
            trial.note(&text);
            for ((result, _), _) in trial.stream_anyhow(&text, limit) {
                match result {
                    Err(told) if told.contains("TooLong") => trial.count("too long"),
                    Err(told) if told.contains(r"\\x") => trial.count("invalid"),
                    _ => {}
                }
            }
        }
    });
}

#[test]
fn prefix_reads_a_valid_text_as_parse_does() {
    for_grammars(&["valid"], |trial| {
        for _ in 0..20 {
            let text = trial.text(1);
            let (whole, part) = (trial.reader.parse(0, &text), trial.reader.prefix(&text));
            if whole.0.is_ok() {
                trial.count("valid");
                // Without the last gap, which may have kept an `EOF` from matching.
                let end = part.0.unwrap();
                assert!(trial.reader.parse(1, &text[end..]).0.is_ok() || !trial.language.is_spaced);
                assert_eq!((Ok(()), part.1), trial.reader.parse(0, &text[..end]));
            } else if let (Err(whole), Err(part)) = (whole.0, part.0) {
                assert_eq!(whole.is_incomplete(), part.is_incomplete());
            }
        }
    });
}

#[test]
fn just_the_starts_of_valid_texts_are_incomplete() {
    for_grammars(&["starts of valid texts", "completed"], |trial| {
        for _ in 0..6 {
            let text = trial.text(1);
            // From the end, the verdicts are those of wrong texts, and then only others.
            let (mut is_viable, mut is_valid) = (false, false);
            for end in (0..=text.len())
                .rev()
                .filter(|&it| text.is_char_boundary(it))
            {
                let error = trial.reader.parse(0, &text[..end]).0.err();
                let is_incomplete = error.as_ref().is_some_and(ParseError::is_incomplete);
                assert!(
                    error.is_none() || is_incomplete || !is_valid,
                    "..{end}: {error:?}"
                );
                if is_incomplete && is_valid {
                    trial.count("starts of valid texts");
                } else if is_incomplete && !is_viable && trial.language.is_spaced {
                    assert!(trial.completes(&text[..end]), "..{end}: {error:?}");
                    trial.count("completed");
                }
                is_valid |= error.is_none();
                is_viable |= is_valid || is_incomplete;
            }
        }
    });
}
