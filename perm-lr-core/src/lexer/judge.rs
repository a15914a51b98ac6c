//! Whether a pattern beats, or is beaten by, a literal or another pattern.
//!
//! If one wins on a text, it also wins on that text cut off after its match. So it is enough to
//! look at the winner's own matches. A look-ahead is taken to hold or fail, whichever claims more.

use perm_lr_format::text::is_plain;

use super::dfa::{DEAD, Dfa, State};
use super::limits::Budget;
use super::literal::{Literal, escapes};
use crate::collections::Interner;

/// What it costs to look a pair of states up in a set, in the budget's steps of one transition.
const VISIT_STEPS: usize = 10;

/// Which of two lexicals wins on some text that both match.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Verdict {
    pub(super) first_wins: bool,
    pub(super) second_wins: bool,
}

impl Verdict {
    /// Each wins somewhere. This is also the verdict once the budget is spent.
    pub(super) const BOTH: Verdict = Verdict {
        first_wins: true,
        second_wins: true,
    };
}

/// A character of a literal, with all that decides how the input may spell it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Character {
    value: char,
    caseless: bool,
    ascii_only: bool,
    /// Whether it stands inside the quotes of a key.
    escapable: bool,
}

/// One way to write a character: the classes that each character of that way can have.
type Spelling = Vec<Vec<usize>>;

/// Where two patterns are after the same text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    first: State,
    second: State,
    /// Whether each has matched a shorter part of that text.
    first_matched: bool,
    second_matched: bool,
}

pub(super) struct Judge<'a> {
    dfa: &'a Dfa,
    /// The distinct characters of the literals, which are few, and the spellings of each.
    characters: Interner<Character>,
    spellings: Vec<Vec<Spelling>>,
    /// For each class that was asked about, whether it has a character that ends a word.
    ends_word: Vec<Option<bool>>,
    budget: Budget,
}

impl<'a> Judge<'a> {
    pub(super) fn new(dfa: &'a Dfa) -> Judge<'a> {
        Judge {
            dfa,
            characters: Interner::default(),
            spellings: Vec::new(),
            ends_word: vec![None; dfa.alphabet.classes.len()],
            budget: Budget::new(),
        }
    }

    /// The numbers of the literal's characters, for [`Self::literal_and_pattern`].
    pub(super) fn spell(&mut self, literal: &Literal) -> Vec<usize> {
        let (mut numbers, mut offset) = (Vec::new(), 0);
        while let Some((value, length)) = literal.character_at(offset) {
            let escapable = literal.quoted && offset > 0 && offset + 1 < literal.text.len();
            offset += length;
            let number = self.characters.intern(Character {
                value,
                caseless: literal.caseless,
                ascii_only: literal.ascii_only,
                escapable,
            });
            if number == self.spellings.len() {
                self.spellings
                    .push(self.spellings_of(literal, value, escapable));
            }
            numbers.push(number);
        }
        numbers
    }

    fn spellings_of(&self, literal: &Literal, character: char, escapable: bool) -> Vec<Spelling> {
        let alphabet = &self.dfa.alphabet;
        let (mut spellings, mut single) = (Vec::new(), Vec::new());
        for case in literal.cases(character) {
            if alphabet.binary && case != character && !case.is_ascii() {
                let bytes = case.to_string().into_bytes().into_iter();
                spellings.push(
                    bytes
                        .map(|byte| vec![alphabet.class(byte.into())])
                        .collect(),
                );
            } else {
                single.push(alphabet.class(case));
            }
        }
        if !escapable || !character.is_ascii() || is_plain(character as u8) {
            spellings.push(vec![single]);
        }
        if escapable {
            for escape in escapes(character) {
                let mut spelling = Spelling::new();
                for (offset, part) in escape.char_indices() {
                    // After `\u`, the hexadecimal digits may be capitals.
                    let other = if offset < 2 {
                        part
                    } else {
                        part.to_ascii_uppercase()
                    };
                    spelling.push(vec![alphabet.class(part), alphabet.class(other)]);
                }
                spellings.push(spelling);
            }
        }
        spellings
    }

    /// Runs the pattern from `start` over each spelling of the literal, which is the first of the two.
    pub(super) fn literal_and_pattern(
        &mut self,
        literal: &Literal,
        characters: &[usize],
        start: State,
    ) -> Verdict {
        let dfa = self.dfa;
        let mut verdict = Verdict::default();
        let mut states = vec![start];
        for &character in characters {
            if !self.budget.spend(1) {
                return Verdict::BOTH;
            }
            let mut after = Vec::new();
            for spelling in &self.spellings[character] {
                let mut reached = states.clone();
                for classes in spelling {
                    // A character has at most four cases, and each new state meets the others.
                    self.budget.spend(4 + reached.len() * reached.len());
                    reached = dfa.step_all(&reached, classes);
                    reached.retain(|&state| state != DEAD);
                    for &state in &reached {
                        verdict.first_wins |= dfa[state].may_accept();
                    }
                }
                for state in reached {
                    if !after.contains(&state) {
                        after.push(state);
                    }
                }
            }
            if after.is_empty() {
                return verdict;
            }
            states = after;
        }
        // The pattern wins if it can go on where the literal matches.
        for state in states {
            for &class in &dfa[state].live {
                if !literal.whole_word || self.can_end_word(class) {
                    verdict.second_wins = true;
                    return verdict;
                }
            }
        }
        verdict
    }

    fn can_end_word(&mut self, class: usize) -> bool {
        *self.ends_word[class].get_or_insert_with(|| self.dfa.alphabet.can_end_word(class))
    }

    /// Runs two patterns side by side from their start states. The first wins a tie.
    pub(super) fn patterns(&mut self, first: State, second: State) -> Verdict {
        let mut verdict = Verdict::default();
        let mut pending = vec![Pair {
            first,
            second,
            first_matched: false,
            second_matched: false,
        }];
        let mut seen = Interner::default();
        while let Some(pair) = pending.pop() {
            let (first, second) = (&self.dfa[pair.first], &self.dfa[pair.second]);
            let first_matched = pair.first_matched || first.may_accept();
            let second_matched = pair.second_matched || second.may_accept();
            verdict.first_wins |= first.may_accept() && second_matched;
            verdict.second_wins |= second.may_accept() && first.accept.is_none() && first_matched;
            let steps = VISIT_STEPS + first.live.len() + second.live.len();
            if verdict == Verdict::BOTH || !self.budget.spend(steps) {
                return Verdict::BOTH;
            }
            let mut previous = None;
            for &class in &first.live {
                let next = Pair {
                    first: first.next[class],
                    second: second.next[class],
                    first_matched,
                    second_matched,
                };
                // A pattern that goes on alone wins if the other has matched before.
                if next.second == DEAD {
                    verdict.first_wins |= second_matched;
                } else if previous.replace(next) != Some(next) {
                    self.budget.spend(VISIT_STEPS);
                    if seen.insert(next) {
                        pending.push(next);
                    }
                }
            }
            verdict.second_wins |=
                first_matched && second.live.iter().any(|&class| first.next[class] == DEAD);
        }
        verdict
    }
}
