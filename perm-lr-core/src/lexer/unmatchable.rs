//! Finds the tokens that win nowhere.
//!
//! A mode's extra tokens beat none of a set's own, so a token wins in a set exactly if it wins
//! in that set's mode. An exact literal always wins on its own text.

use std::collections::HashSet;

use super::dfa::Dfa;
use super::lexicon::Lexicon;
use super::limits::Budget;
use super::literal::{Literal, fold_character};
use super::modes::Mode;
use crate::collections::bits::Bits;
use crate::collections::sort::sort_by;
use crate::problem::LexerProblem;

/// How many of the tokens that beat it an error names, so that it stays one sentence.
const NAMED: usize = 5;

pub(super) fn check(lexicon: &Lexicon, dfa: &Dfa, modes: &[Mode]) -> Vec<LexerProblem> {
    let mut unmatchable = Vec::new();
    let modes_with = |token| modes.iter().filter(move |mode| mode.tokens.contains(token));

    for alike in lexicon.literals.chunk_by(|a, b| a.folded == b.folded) {
        if let [exact @ .., caseless] = alike
            && caseless.caseless
            && !caseless.irregular
            && !exact.is_empty()
        {
            let cases = caseless.text.chars().map(|c| caseless.variants(c).len());
            let spellings = cases.fold(1, usize::saturating_mul);
            let taken = |mode: &Mode| {
                exact
                    .iter()
                    .filter(|e| !e.caseless && mode.tokens.contains(e.token))
                    .count()
            };
            if modes_with(caseless.token).all(|mode| taken(mode) == spellings) {
                unmatchable.push(caseless.token);
            }
        }
    }

    let mut sources = vec![Vec::new(); dfa.states.len()];
    let mut accepting = vec![Vec::new(); lexicon.tokens.len()];
    for (number, state) in dfa.states.iter().enumerate() {
        for &class in &state.live {
            if sources[state.next[class]].last() != Some(&number) {
                sources[state.next[class]].push(number);
            }
        }
        for &lexical in state.accepts() {
            if let Some(states) = accepting.get_mut(lexical)
                && states.last() != Some(&number)
            {
                states.push(number);
            }
        }
    }
    let mut budget = Budget::new();
    for token in lexicon.patterns.iter().map(|pattern| pattern.lexical) {
        let Some(ends) = accepting.get(token) else {
            break;
        };
        let viable = leading_to(ends, &sources);
        let search = Search {
            lexicon,
            dfa,
            token,
            viable,
        };
        if !modes_with(token).any(|mode| search.wins(mode, &mut budget)) {
            unmatchable.push(token);
        }
    }

    sort_by(&mut unmatchable, &usize::cmp);
    unmatchable.retain(|&token| modes_with(token).next().is_some());
    // A token is of use if one of its variants is.
    let is_in_use = |it: &usize| !unmatchable.contains(it) && modes_with(*it).next().is_some();
    let variants = |token: usize| {
        (0..lexicon.bases.len()).filter(move |&it| lexicon.bases[it] == lexicon.bases[token])
    };
    let is_useless = |token: &usize| !variants(*token).any(|it| is_in_use(&it));
    let problem = |token| lexicon.problem(token, explain(lexicon, token, modes));
    unmatchable
        .iter()
        .copied()
        .filter(is_useless)
        .map(problem)
        .collect()
}

/// The states from which one of `ends` can be reached.
fn leading_to(ends: &[usize], sources: &[Vec<usize>]) -> Bits {
    let mut found = Bits::new();
    let mut pending = ends.to_vec();
    while let Some(state) = pending.pop() {
        if found.insert(state) {
            pending.extend(&sources[state]);
        }
    }
    found
}

struct Search<'a> {
    lexicon: &'a Lexicon,
    dfa: &'a Dfa,
    token: usize,
    /// The states from which the token can still be the best pattern.
    viable: Bits,
}

impl Search<'_> {
    /// Whether the token is the best pattern on some text that no literal takes from it.
    /// Once the budget is spent, it gets the benefit of the doubt.
    fn wins(&self, mode: &Mode, budget: &mut Budget) -> bool {
        if !self.viable.contains(mode.start) {
            return false;
        }
        // A whole-word literal leaves its text to the pattern when a word character follows.
        let is_rival = |literal: &&Literal| {
            !literal.is_guarded()
                && !literal.irregular
                && mode.tokens.contains(literal.token)
                && self.lexicon.beats[literal.token].contains(self.token)
        };
        let rivals = self.lexicon.literals.iter().filter(is_rival);
        // For each rival that fits the text so far: whether it is caseless, and the rest of it.
        let rests: Vec<(bool, &str)> = rivals.map(|r| (r.caseless, r.text.as_str())).collect();
        let mut pending = vec![(mode.start, rests)];
        let mut seen = HashSet::new();
        while let Some((state, rests)) = pending.pop() {
            let state = &self.dfa.states[state];
            let taken = rests.iter().any(|(_, rest)| rest.is_empty());
            if state.accepts().contains(&self.token) && !taken {
                return true;
            }
            for &class in state
                .live
                .iter()
                .filter(|&&class| self.viable.contains(state.next[class]))
            {
                for character in self.lexicon.alphabet.characters(class) {
                    let rests = after(&rests, character);
                    // A visit copies and compares the rests, which takes as long as so many steps.
                    if rests.is_empty() || !budget.spend(50 + 10 * rests.len()) {
                        return true;
                    }
                    if seen.insert((state.next[class], rests.clone())) {
                        pending.push((state.next[class], rests));
                    }
                }
            }
        }
        false
    }
}

fn after<'a>(rests: &[(bool, &'a str)], character: char) -> Vec<(bool, &'a str)> {
    let folded = fold_character(character);
    let step = |&(caseless, rest): &(bool, &'a str)| {
        let rest = rest.strip_prefix(if caseless { folded } else { character })?;
        Some((caseless, rest))
    };
    rests.iter().filter_map(step).collect()
}

fn explain(lexicon: &Lexicon, token: usize, modes: &[Mode]) -> String {
    let mut beside = Bits::new();
    for mode in modes.iter().filter(|mode| mode.tokens.contains(token)) {
        beside.union_with(&mode.tokens);
    }
    let is_pattern = |token| {
        lexicon
            .patterns
            .iter()
            .any(|pattern| pattern.lexical == token)
    };
    // Only a tie can take all of a token's texts, and a later pattern loses every tie.
    let wins_ties = |&other: &usize| {
        lexicon.beats[other].contains(token)
            && (!is_pattern(other) || is_pattern(token) && other < token)
    };
    let winners: Vec<usize> = beside.iter().filter(wins_ties).collect();
    let name = &lexicon.tokens[token];
    if winners.is_empty() {
        return format!("the token `{name}` can never win: its pattern matches no text");
    }
    let named = winners.iter().take(NAMED);
    let mut names: Vec<String> = named
        .map(|&other| format!("`{}`", lexicon.tokens[other]))
        .collect();
    if winners.len() > NAMED {
        names.push(format!("one of {} more", winners.len() - NAMED));
    }
    let advice = match winners.iter().any(|&other| is_pattern(other)) {
        true => {
            "of two patterns that match the same text the first wins, so declare the narrower one first"
        }
        false => {
            "an exact literal wins a tie, then a caseless one, then a pattern, so use the winner in its place"
        }
    };
    format!(
        "the token `{name}` can never win: wherever it may stand, {} takes each text that it matches\n{advice}",
        names.join(" or ")
    )
}
