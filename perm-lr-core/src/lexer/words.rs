//! The literals that a `#[word]` token matches, and the bytes with which it could match more.

use super::alphabet::Alphabet;
use super::byte_sets::set_of;
use super::dfa::{DEAD, Dfa};
use super::literal::Literal;

/// Guards `literal` if the patterns that start in the state `words` match some spelling of it.
pub(super) fn guard(literal: &mut Literal, dfa: &Dfa, alphabet: &Alphabet, words: usize) {
    let mut states = vec![words];
    for character in literal.text.chars() {
        let (variants, mut after) = (literal.variants(character), Vec::new());
        for state in states {
            for &variant in &variants {
                let next = dfa.states[state].next[alphabet.class(variant)];
                after.extend(Some(next).filter(|it| *it != DEAD && !after.contains(it)));
            }
        }
        states = after;
    }
    let states = || states.iter().map(|&state| &dfa.states[state]);
    if states().any(|state| state.may_accept()) {
        let goes_on = |&byte: &u8| states().any(|it| it.next[alphabet.class(byte.into())] != DEAD);
        let bytes = set_of((0..0x80).filter(goes_on));
        (literal.word, literal.doubtful) = (true, literal.doubtful | bytes);
    }
}
