//! Finds the skips that can take away a token which the grammar waits for.
//!
//! Any comment can hold text that looks like a token, and is meant to. A skip *swallows* a token
//! only if it also matches the start of that token by itself, as `\s+` does a line end: the token
//! then wins or loses by what happens to stand beside it. One more case counts, the comment that
//! takes its line end with it.

use super::dfa::{DEAD, Dfa, State};
use super::examples::{Sample, samples};
use super::lexicon::{Lexicon, Pattern};
use crate::collections::bits::Bits;

/// The characters that an input has where it can. Spaces are what people leave unseen.
const PREFERRED: [char; 3] = [' ', 'x', '\n'];
/// The most searches for one grammar, which keeps a thousand patterns quick.
const SEARCHES: usize = 2_000;

/// A skip that can swallow a token.
#[derive(Clone, Debug)]
pub struct Swallow {
    /// The skip's index.
    pub skip: usize,
    /// The token's index.
    pub token: usize,
    /// An input that holds the token, and in which the skip takes it.
    pub input: String,
}

/// For each skip, the first token that it can swallow among those that are `awaited` after its gap.
pub(super) fn find(lexicon: &Lexicon, awaited: &Bits) -> Vec<Swallow> {
    let (mut found, mut searches_left) = (Vec::new(), SEARCHES);
    for skip in &lexicon.patterns {
        if lexicon.is_skip(skip.lexical) && lexicon.finishers[skip.lexical].is_none() {
            let rivals = awaited.intersection(&lexicon.after_gap[lexicon.gaps[skip.lexical]]);
            let mut finder = Finder {
                dfa: &lexicon.dfa,
                skip: skip.start,
                searches_left: &mut searches_left,
            };
            if let Some((token, input)) = finder.first_victim(lexicon, &rivals) {
                let skip = skip.lexical - lexicon.tokens - 1;
                found.push(Swallow { skip, token, input });
            }
        }
    }
    found
}

/// Looks for an input in which one skip swallows a token.
struct Finder<'a> {
    dfa: &'a Dfa,
    /// The state in which the skip starts.
    skip: State,
    searches_left: &'a mut usize,
}

impl Finder<'_> {
    /// The first of `rivals` that the skip can swallow, with such an input. Literals come first.
    fn first_victim(&mut self, lexicon: &Lexicon, rivals: &Bits) -> Option<(usize, String)> {
        for literal in &lexicon.literals {
            if rivals.contains(literal.token)
                && let Some(input) = self.input(DEAD, &literal.text)
            {
                return Some((literal.token, input));
            }
        }
        for &Pattern { lexical, start, .. } in &lexicon.patterns {
            if rivals.contains(lexical)
                && lexicon.finishers[lexical].is_none()
                && !self.dfa.is_catch_all(start)
                && let Some(text) = self.shared_text(start)
                && let Some(input) = self.input(start, &text)
            {
                return Some((lexical, input));
            }
        }
        None
    }

    /// A text of the pattern that starts in `token`: one whose start the skip matches, or else a
    /// line end.
    fn shared_text(&self, token: State) -> Option<String> {
        let is_token = |text: &str| self.match_length(token, text) == text.len();
        let skip = &self.dfa[self.skip];
        if self.dfa[token]
            .live
            .iter()
            .any(|&class| skip.next[class] != DEAD)
        {
            for Sample { text, .. } in samples(self.dfa, &PREFERRED, token, self.skip) {
                if self.match_length(self.skip, &text) > 0 && is_token(&text) {
                    return Some(text);
                }
            }
        }
        is_token("\n").then(|| "\n".to_owned())
    }

    /// An input in which the skip takes `text`. That is a literal, or else a text of the pattern
    /// that starts in `token`.
    fn input(&mut self, token: State, text: &str) -> Option<String> {
        let competes = self.match_length(self.skip, text) > 0;
        if !competes && !text.ends_with('\n') {
            return None;
        }
        *self.searches_left = self.searches_left.checked_sub(1)?;
        let skip_wins_beyond = |input: &str, offset: usize| {
            self.match_length(self.skip, input) > offset.max(self.match_length(token, input))
        };
        // The skip may start before the token, and run into it.
        for before in samples(self.dfa, &PREFERRED, self.skip, DEAD) {
            let counts = match self.dfa.passes_any_text(before.leader) {
                true => self.ends_comment(before.leader, text),
                false => competes && self.accepts(before.leader, None),
            };
            let input = format!("{}{text}", before.text);
            if counts && skip_wins_beyond(&input, before.text.len()) {
                return Some(input);
            }
        }
        // Or it may start with the token, and go further.
        if competes {
            let skip = self.dfa.after_text(self.skip, text);
            for after in samples(self.dfa, &PREFERRED, skip, self.dfa.after_text(token, text)) {
                let input = format!("{text}{}", after.text);
                if skip_wins_beyond(&input, text.len()) {
                    return Some(input);
                }
            }
        }
        None
    }

    /// Whether `text` ends a line, and with it the comment that the skip is in at `state`.
    fn ends_comment(&self, state: State, text: &str) -> bool {
        let after = self.dfa.after_text(state, text);
        text.ends_with('\n') && self.accepts(after, None) && !self.dfa.passes_any_text(after)
    }

    /// The length of the longest match in `text` from `state`.
    fn match_length(&self, mut state: State, text: &str) -> usize {
        let mut longest = 0;
        for (offset, character) in text.char_indices() {
            state = self.dfa.step(state, character);
            if state == DEAD {
                break;
            }
            let end = offset + character.len_utf8();
            if self.accepts(state, text[end..].chars().next()) {
                longest = end;
            }
        }
        longest
    }

    /// Whether a pattern matches in `state`, before `next` or else the end of the input.
    fn accepts(&self, state: State, next: Option<char>) -> bool {
        let (data, alphabet) = (&self.dfa[state], &self.dfa.alphabet);
        let column = next.map_or(alphabet.classes.len(), |next| alphabet.class(next));
        data.accept_before
            .get(column)
            .unwrap_or(&data.accept)
            .is_some()
    }
}
