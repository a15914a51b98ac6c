//! Finds the skips that can take away a token which the grammar waits for.
//!
//! Any comment can hold text that looks like a token, and is meant to. A skip *swallows* a token
//! only if it also matches the start of that token by itself, as `\s+` does a line end: the token
//! then wins or loses by what happens to stand beside it. One more case counts, the comment that
//! takes its line end with it.

use super::dfa::{Compiled, DEAD};
use super::lexicon::Lexicon;
use crate::collections::bits::Bits;

/// The most states, or pairs of them, that one search visits. Real cases need a handful.
const VISITED: usize = 64;
/// The most searches for one grammar, which keeps a thousand patterns quick.
const SEARCHES: usize = 2_000;

/// A skip that can swallow a token.
#[derive(Clone, Debug)]
pub struct Swallow {
    /// The skip's index.
    pub skip: usize,
    /// The token's.
    pub token: usize,
    /// An input that holds the token, and in which the skip takes it.
    pub input: String,
}

/// The first such token for each skip, among those that are `awaited` after its gap.
pub(super) fn find(lexicon: &Lexicon, awaited: &Bits) -> Vec<Swallow> {
    let (mut found, mut searches) = (Vec::new(), 0..SEARCHES);
    let is_plain = |it: &&Compiled| lexicon.finishers[it.lexical].is_none();
    let (skips, tokens): (Vec<&Compiled>, Vec<&Compiled>) =
        (lexicon.patterns.iter().filter(is_plain)).partition(|it| lexicon.is_skip(it.lexical));
    for skip in skips {
        let is_rival = |token: usize| {
            awaited.contains(token) && lexicon.gaps[token] == lexicon.gaps[skip.lexical]
        };
        let search = Search {
            lexicon,
            skip: skip.start,
        };
        let literals = lexicon.literals.iter().filter(|it| is_rival(it.token));
        let literals = literals.map(|it| (it.token, DEAD, Some(it.text.clone())));
        let patterns = tokens.iter().filter(|it| {
            is_rival(it.lexical) && !lexicon.dfa.is_catch_all(&lexicon.alphabet, it.start)
        });
        let patterns = patterns.map(|it| (it.lexical, it.start, search.shared_text(it.start)));
        let swallow = literals.chain(patterns).find_map(|(token, start, text)| {
            let text = text.filter(|it| search.length(skip.start, it) > 0 || it.ends_with('\n'))?;
            searches.next()?;
            let (skip, input) = (
                skip.lexical - lexicon.tokens.len() - 1,
                search.input(start, &text)?,
            );
            Some(Swallow { skip, token, input })
        });
        found.extend(swallow);
    }
    found
}

struct Search<'a> {
    lexicon: &'a Lexicon,
    /// The state in which the skip starts.
    skip: usize,
}

impl Search<'_> {
    fn step(&self, state: usize, character: char) -> usize {
        self.lexicon.dfa.states[state].next[self.lexicon.alphabet.class(character)]
    }

    /// Whether a pattern matches in `state`, before `next` or else the end of the input.
    fn accepts(&self, state: usize, next: Option<char>) -> bool {
        let (state, alphabet) = (&self.lexicon.dfa.states[state], &self.lexicon.alphabet);
        let column = next.map_or(alphabet.classes.len(), |it| alphabet.class(it));
        *state.accept_before.get(column).unwrap_or(&state.accept) != 0
    }

    /// The length of the longest match in `text` from `state`.
    fn length(&self, mut state: usize, text: &str) -> usize {
        let mut longest = 0;
        for (at, character) in text.char_indices() {
            state = self.step(state, character);
            let end = at + character.len_utf8();
            if state == DEAD {
                break;
            } else if self.accepts(state, text[end..].chars().next()) {
                longest = end;
            }
        }
        longest
    }

    /// Short texts that two patterns can start with, each with their states after it. Only the
    /// first pattern must stay alive. Spaces come first, since they are what people leave unseen.
    fn texts(&self, from: [usize; 2]) -> Vec<(String, [usize; 2])> {
        let alphabet = &self.lexicon.alphabet;
        let (mut found, mut done) = (vec![(String::new(), from)], 0);
        while let Some((text, states)) = found.get(done).cloned().filter(|_| found.len() < VISITED)
        {
            let classes = self.lexicon.dfa.states[states[0]].live.iter();
            let others = classes.filter_map(|&class| alphabet.characters(class).next());
            for character in [' ', 'x', '\n'].into_iter().chain(others) {
                let next = states.map(|state| self.step(state, character));
                if next[0] != DEAD && found[1..].iter().all(|known| known.1 != next) {
                    found.push((format!("{text}{character}"), next));
                }
            }
            done += 1;
        }
        found.split_off(1)
    }

    /// A text of the token that starts in `state`: one whose start the skip matches, or a line end.
    fn shared_text(&self, state: usize) -> Option<String> {
        let [ours, theirs] = [state, self.skip].map(|it| &self.lexicon.dfa.states[it]);
        let start_alike = ours.live.iter().any(|&class| theirs.next[class] != DEAD);
        let texts = match start_alike {
            true => self.texts([state, self.skip]),
            false => Vec::new(),
        };
        let shared = texts
            .into_iter()
            .map(|it| it.0)
            .filter(|it| self.length(self.skip, it) > 0);
        let mut texts = shared.chain(["\n".to_owned()]);
        texts.find(|text| self.length(state, text) == text.len())
    }

    /// An input in which the skip takes `text`, of the token that starts in the state `token`.
    fn input(&self, token: usize, text: &str) -> Option<String> {
        let is_in_comment = |state| {
            self.lexicon
                .dfa
                .passes_any_text(&self.lexicon.alphabet, state)
        };
        let competes = self.length(self.skip, text) > 0;
        let wins = |input: &String, least: usize| {
            self.length(self.skip, input) > least.max(self.length(token, input))
        };
        let before = self
            .texts([self.skip, DEAD])
            .into_iter()
            .filter(|&(_, [state, _])| {
                let ends_with_line = || {
                    let after = text.chars().fold(state, |state, it| self.step(state, it));
                    self.accepts(after, None) && !is_in_comment(after)
                };
                match is_in_comment(state) {
                    true => text.ends_with('\n') && ends_with_line(),
                    false => competes && self.accepts(state, None),
                }
            });
        let mut before = before.map(|(before, _)| (before.len(), before + text));
        let found = before.find(|(length, input)| wins(input, *length));
        found.map(|it| it.1).or_else(|| {
            let from =
                [self.skip, token].map(|it| text.chars().fold(it, |at, it| self.step(at, it)));
            let after = self.texts(from).into_iter().filter(|_| competes);
            after
                .map(|(after, _)| text.to_owned() + &after)
                .find(|input| wins(input, text.len()))
        })
    }
}
