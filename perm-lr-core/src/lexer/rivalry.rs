//! Which lexical wins against which, on some text that both match.
//!
//! If one wins on a text, it also wins on that text cut off after its match. So it is enough to
//! look at the winner's own matches. A look-ahead is taken to hold or fail, whichever claims more.

use std::collections::HashSet;

use perm_lr_format::text::is_word_character;

use super::alphabet::Alphabet;
use super::dfa::{Compiled, DEAD, Dfa};
use super::limits::Budget;
use super::literal::{Literal, escapes};
use crate::collections::bits::Bits;
use crate::collections::hash::WordMap;

/// What it costs to look a pair of states up in a set, in the budget's steps of one transition.
const VISIT_STEPS: usize = 10;

/// For each of the `lexicals`, those that it beats.
pub(super) fn beats(
    lexicals: usize,
    literals: &[Literal],
    patterns: &[Compiled],
    dfa: &Dfa,
    alphabet: &Alphabet,
) -> Vec<Bits> {
    let mut beats = vec![Bits::new(); lexicals];
    among_literals(literals, alphabet.binary, &mut beats);
    among_escapes(literals, &mut beats);
    for literal in literals.iter().filter(|literal| literal.irregular) {
        for other in (1..lexicals).filter(|&other| other != literal.token) {
            beats[literal.token].insert(other);
            beats[other].insert(literal.token);
        }
    }

    let mut judge = Judge {
        dfa,
        alphabet,
        ends_word: vec![None; alphabet.classes.len()],
        budget: Budget::new(),
    };
    let mut record = |first: usize, second: usize, verdict: Verdict| {
        if verdict.first_wins {
            beats[first].insert(second);
        }
        if verdict.second_wins {
            beats[second].insert(first);
        }
    };
    // Literals are made of few distinct characters, and each is spelt out once.
    let (mut known, mut numbers) = (Vec::new(), WordMap::<Vec<u32>, usize>::default());
    for literal in literals {
        let mut characters = Vec::new();
        for (at, character) in literal.text.char_indices() {
            let escapable = literal.quoted && at > 0 && at + 1 < literal.text.len();
            let key = vec![character.into(), literal.caseless.into(), escapable.into()];
            characters.push(*numbers.entry(key).or_insert_with(|| {
                known.push(judge.spellings(literal, character, escapable));
                known.len() - 1
            }));
        }
        let spellings: Vec<&[Spelling]> = characters.iter().map(|&it| &known[it][..]).collect();
        for pattern in patterns {
            let verdict = judge.literal_and_pattern(literal, &spellings, pattern.start);
            record(literal.token, pattern.lexical, verdict);
        }
    }
    for (at, first) in patterns.iter().enumerate() {
        for second in &patterns[at + 1..] {
            record(
                first.lexical,
                second.lexical,
                judge.patterns(first.start, second.start),
            );
        }
    }
    beats
}

/// The literals are sorted by their folded text, so those that extend one come right after it.
fn among_literals(literals: &[Literal], binary: bool, beats: &mut [Bits]) {
    let is_word = |it: char| is_word_character(it) && (it.is_ascii() || !binary);
    for (at, short) in literals.iter().enumerate() {
        for long in &literals[at + 1..] {
            let Some(rest) = long.folded.strip_prefix(&short.folded) else {
                break;
            };
            if !short.caseless && !long.caseless && !long.text.starts_with(&short.text) {
                continue;
            }
            if rest.is_empty() && long.caseless {
                beats[short.token].insert(long.token);
            } else if !(short.whole_word && rest.starts_with(is_word)) {
                beats[long.token].insert(short.token);
            }
        }
    }
}

/// A literal with a backslash may overlap a key's escaped spelling, so each may beat the other.
fn among_escapes(literals: &[Literal], beats: &mut [Bits]) {
    for other in literals
        .iter()
        .filter(|it| it.text.starts_with('"') && it.text.contains('\\'))
    {
        for key in literals
            .iter()
            .filter(|it| it.quoted && it.token != other.token)
        {
            beats[key.token].insert(other.token);
            beats[other.token].insert(key.token);
        }
    }
}

/// One way to write a character: the classes that each character of that way can have.
type Spelling = Vec<Vec<usize>>;

#[derive(Clone, Copy, Default, PartialEq)]
struct Verdict {
    first_wins: bool,
    second_wins: bool,
}

/// Also the verdict once the budget is spent, since to claim too much only costs states.
const BOTH: Verdict = Verdict {
    first_wins: true,
    second_wins: true,
};

struct Judge<'a> {
    dfa: &'a Dfa,
    alphabet: &'a Alphabet,
    /// For each class that was asked about, whether it has a character that ends a word.
    ends_word: Vec<Option<bool>>,
    budget: Budget,
}

impl Judge<'_> {
    /// The spellings of one character of the literal.
    fn spellings(&self, literal: &Literal, character: char, escapable: bool) -> Vec<Spelling> {
        let class = |character| self.alphabet.class(character);
        let of_escape = |escape: &String| -> Spelling {
            let (head, digits) = escape.split_at(2);
            let either_case = |digit: char| vec![class(digit), class(digit.to_ascii_uppercase())];
            let head = head.chars().map(|character| vec![class(character)]);
            head.chain(digits.chars().map(either_case)).collect()
        };
        let mut variants = literal.variants(character);
        let is_several_bytes =
            |it: &mut char| self.alphabet.binary && *it != character && !it.is_ascii();
        let of_bytes =
            |it: char| Vec::from_iter(it.to_string().bytes().map(|it| vec![class(it.into())]));
        let mut spellings: Vec<Spelling> = variants
            .extract_if(.., is_several_bytes)
            .map(of_bytes)
            .collect();
        spellings.push(vec![variants.into_iter().map(class).collect()]);
        if escapable {
            spellings.extend(escapes(character).iter().map(of_escape));
        }
        spellings
    }

    /// The live states after one character of one of these classes.
    fn step(&mut self, states: &[usize], classes: &[usize]) -> Vec<usize> {
        // A character has at most four cases, and each new state is compared with the others.
        self.budget.spend(4 + states.len() * states.len());
        let mut after = Vec::new();
        for &state in states {
            for &class in classes {
                let next = self.dfa.states[state].next[class];
                if next != DEAD && !after.contains(&next) {
                    after.push(next);
                }
            }
        }
        after
    }

    fn literal_and_pattern(
        &mut self,
        literal: &Literal,
        spellings: &[&[Spelling]],
        start: usize,
    ) -> Verdict {
        let (dfa, alphabet) = (self.dfa, self.alphabet);
        let mut verdict = Verdict::default();
        let mut states = vec![start];
        for &choices in spellings {
            if !self.budget.spend(1) {
                return BOTH;
            }
            let mut after = Vec::new();
            for spelling in choices {
                let mut reached = states.clone();
                for classes in spelling {
                    reached = self.step(&reached, classes);
                    verdict.first_wins |= reached.iter().any(|&it| dfa.states[it].may_accept());
                }
                reached.retain(|state| !after.contains(state));
                after.extend(reached);
            }
            if after.is_empty() {
                return verdict;
            }
            states = after;
        }
        let mut onward = states.iter().flat_map(|&state| &dfa.states[state].live);
        verdict.second_wins = onward.any(|&class| {
            !literal.whole_word
                || *self.ends_word[class].get_or_insert_with(|| alphabet.can_end_word(class))
        });
        verdict
    }

    /// Runs two patterns side by side. The first wins a tie.
    fn patterns(&mut self, first: usize, second: usize) -> Verdict {
        let states = &self.dfa.states;
        let mut verdict = Verdict::default();
        // Each pattern's state, and whether it has matched yet.
        let mut pending = vec![(first, false, second, false)];
        let mut seen = HashSet::new();
        while let Some((first, first_matched, second, second_matched)) = pending.pop() {
            let (first, second) = (&states[first], &states[second]);
            let first_matched = first_matched || first.may_accept();
            let second_matched = second_matched || second.may_accept();
            verdict.first_wins |= first.may_accept() && second_matched;
            verdict.second_wins |= second.may_accept() && first.accept == 0 && first_matched;
            if verdict == BOTH
                || !self
                    .budget
                    .spend(VISIT_STEPS + first.live.len() + second.live.len())
            {
                return BOTH;
            }
            let mut last = (DEAD, DEAD);
            for &class in &first.live {
                let pair = (first.next[class], second.next[class]);
                if pair.1 == DEAD {
                    verdict.first_wins |= second_matched;
                } else if pair != std::mem::replace(&mut last, pair) {
                    let next = (pair.0, first_matched, pair.1, second_matched);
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
