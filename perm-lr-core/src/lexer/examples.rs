//! Short texts of tokens, for messages.

use perm_lr_format::text::is_word_character;

use super::dfa::{DEAD, Dfa, State};
use super::lexicon::Lexicon;

/// The most pairs of states that one search visits. Real patterns need a handful.
const VISITED: usize = 64;

/// A text, and the states of two patterns after it.
pub(super) struct Sample {
    pub(super) text: String,
    pub(super) leader: State,
    follower: State,
}

/// A shortest text for each pair of states that two patterns can go on to. Only the leader must
/// stay alive. The `preferred` characters are tried first.
pub(super) fn samples(
    dfa: &Dfa,
    preferred: &[char],
    leader: State,
    follower: State,
) -> Vec<Sample> {
    let mut found = vec![Sample {
        text: String::new(),
        leader,
        follower,
    }];
    let mut done = 0;
    while done < found.len() && found.len() < VISITED {
        let mut characters = preferred.to_vec();
        for &class in &dfa[found[done].leader].live {
            characters.extend(dfa.alphabet.characters(class).next());
        }
        for character in characters {
            let leader = dfa.step(found[done].leader, character);
            let follower = dfa.step(found[done].follower, character);
            let is_same = |known: &Sample| known.leader == leader && known.follower == follower;
            if leader != DEAD && !found[1..].iter().any(is_same) {
                let text = format!("{}{character}", found[done].text);
                found.push(Sample {
                    text,
                    leader,
                    follower,
                });
            }
        }
        done += 1;
    }
    found.remove(0);
    found
}

impl Lexicon {
    /// A text of these tokens, with a space only where two words would otherwise run together.
    pub(crate) fn example(&self, tokens: &[usize]) -> String {
        // Names differ, so that the reader can tell them apart.
        let (mut text, mut letter, mut letters) = (String::new(), 'a', 'b'..='z');
        for &token in tokens {
            let part = self.text_of(token, letter);
            if part.contains(letter) {
                letter = letters.next().unwrap_or(letter);
            }
            if text.ends_with(is_word_character) && part.starts_with(is_word_character) {
                text.push(' ');
            }
            text += &part;
        }
        text
    }

    /// A short text of `token`, which has `letter` or `1` if it can. It is empty if none is found.
    fn text_of(&self, token: usize, letter: char) -> String {
        if let Some(literal) = self.literals.iter().find(|literal| literal.token == token) {
            return literal.text.clone();
        }
        let pattern = self
            .patterns
            .iter()
            .find(|pattern| pattern.lexical == token);
        let start = pattern.map_or(DEAD, |pattern| pattern.start);
        let mut samples = samples(&self.dfa, &[letter, '1'], start, DEAD).into_iter();
        let found = samples.find(|sample| self.dfa[sample.leader].may_accept());
        found.map(|sample| sample.text).unwrap_or_default()
    }
}
