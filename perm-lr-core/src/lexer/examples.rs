//! Short texts of tokens, for messages.

use perm_lr_format::text::is_word_character;

use super::dfa::{DEAD, State};
use super::lexicon::Lexicon;
use crate::collections::bits::Bits;

impl Lexicon {
    /// A text of these tokens, with a space only where two words would otherwise run together.
    pub(crate) fn example(&self, tokens: &[usize]) -> String {
        let (mut text, mut letters) = (String::new(), 'a'..='z');
        for &token in tokens {
            let literal = self.literals.iter().find(|literal| literal.token == token);
            let pattern = self
                .patterns
                .iter()
                .find(|pattern| pattern.lexical == token);
            let part = match (literal, pattern) {
                (Some(literal), _) => literal.text.clone(),
                (_, Some(pattern)) => {
                    self.shortest_match(pattern.start, letters.next().unwrap_or('z'))
                }
                _ => String::new(),
            };
            if text.ends_with(is_word_character) && part.starts_with(is_word_character) {
                text.push(' ');
            }
            text += &part;
        }
        text
    }

    /// One of the shortest texts that lead from `start` to a match. It has `letter` or `1` if it can.
    fn shortest_match(&self, start: State, letter: char) -> String {
        let (mut found, mut seen, mut done) = (vec![(start, String::new())], Bits::of(DEAD.0), 0);
        while let Some((state, text)) = found.get(done).cloned() {
            if self.dfa[state].may_accept() {
                return text;
            }
            let mut characters = vec![letter, '1'];
            for &class in &self.dfa[state].live {
                characters.extend(self.dfa.alphabet.characters(class).next());
            }
            for character in characters {
                let next = self.dfa.step(state, character);
                if seen.insert(next.0) {
                    found.push((next, format!("{text}{character}")));
                }
            }
            done += 1;
        }
        String::new()
    }
}
