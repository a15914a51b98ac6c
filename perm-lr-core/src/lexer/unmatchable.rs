//! Finds the tokens that win nowhere.
//!
//! A mode's extra tokens beat none of a set's own, so a token wins in a set exactly if it wins
//! in that set's mode. An exact literal always wins on its own text.

use super::dfa::{Dfa, State};
use super::lexicon::{Lexicon, problem_with};
use super::limits::Budget;
use super::literal::{Literal, fold_character};
use super::modes::Mode;
use crate::collections::Interner;
use crate::collections::bits::Bits;
use crate::collections::graph::Graph;
use crate::grammar::problem::LexerProblem;

/// How many of the tokens that beat it an error names, so that it stays one sentence.
const NAMED: usize = 5;

/// A problem for each token that some of `modes` look for, and that none can find.
pub(super) fn check(lexicon: &Lexicon, dfa: &Dfa, modes: &[Mode]) -> Vec<LexerProblem> {
    let mut sought = Bits::new();
    for mode in modes {
        sought.union_with(&mode.tokens);
    }
    let mut losers = losing_literals(lexicon, modes);
    losers.union_with(&losing_patterns(lexicon, dfa, modes));
    let winners = sought.difference(&losers);
    let mut problems = Vec::new();
    for token in losers.intersection(&sought).iter() {
        // A token is of use if one of its variants is.
        if !lexicon
            .variants(token)
            .any(|variant| winners.contains(variant))
        {
            problems.push(problem_with(
                token,
                lexicon.tokens,
                explain(lexicon, token, modes),
            ));
        }
    }
    problems
}

/// The caseless literals beside which each of their spellings is always an exact literal.
fn losing_literals(lexicon: &Lexicon, modes: &[Mode]) -> Bits {
    let mut losers = Bits::new();
    for alike in lexicon
        .literals
        .chunk_by(|one, next| one.folded == next.folded)
    {
        let [others @ .., last] = alike else { continue };
        if !last.caseless || last.irregular || others.is_empty() {
            continue;
        }
        let mut spellings: usize = 1;
        for character in last.text.chars() {
            spellings = spellings.saturating_mul(last.cases(character).len());
        }
        let wins_in = |mode: &Mode| {
            let takes = |other: &&Literal| !other.caseless && mode.tokens.contains(other.token);
            mode.tokens.contains(last.token) && others.iter().filter(takes).count() != spellings
        };
        if !modes.iter().any(wins_in) {
            losers.insert(last.token);
        }
    }
    losers
}

/// The tokens with a pattern that win on no text in any mode.
fn losing_patterns(lexicon: &Lexicon, dfa: &Dfa, modes: &[Mode]) -> Bits {
    let mut predecessors = Graph::new(dfa.states.len());
    let mut accepting = Bits::several(lexicon.lexicals());
    for (number, state) in dfa.states.iter().enumerate() {
        for &class in &state.live {
            let State(next) = state.next[class];
            if predecessors.successors(next).last() != Some(&number) {
                predecessors.add_edge(next, number);
            }
        }
        for &lexical in state.accepts().iter().flatten() {
            accepting[lexical].insert(number);
        }
    }
    let (mut losers, mut budget) = (Bits::new(), Budget::new());
    for pattern in &lexicon.patterns {
        let token = pattern.lexical;
        if lexicon.is_skip(token) {
            break;
        }
        let viable = predecessors.reach(&accepting[token]);
        let contest = Contest {
            lexicon,
            dfa,
            token,
            viable,
        };
        let wins_in = |mode: &Mode| mode.tokens.contains(token) && contest.wins(mode, &mut budget);
        if !modes.iter().any(wins_in) {
            losers.insert(token);
        }
    }
    losers
}

/// A token with a pattern, against all else in a mode.
struct Contest<'a> {
    lexicon: &'a Lexicon,
    dfa: &'a Dfa,
    token: usize,
    /// The states from which the token can still be the best pattern.
    viable: Bits,
}

/// What is left of a literal after the text so far, which it starts with.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Rest<'a> {
    text: &'a str,
    caseless: bool,
}

impl Contest<'_> {
    /// Whether the token is the best pattern on some text that no literal takes from it.
    /// Once the budget is spent, it gets the benefit of the doubt.
    fn wins(&self, mode: &Mode, budget: &mut Budget) -> bool {
        if !self.viable.contains(mode.start.0) {
            return false;
        }
        let mut pending = vec![(mode.start, self.rivals(mode))];
        let mut seen = Interner::default();
        while let Some((state, rests)) = pending.pop() {
            let state = &self.dfa[state];
            let is_taken = rests.iter().any(|rest| rest.text.is_empty());
            if state.accepts().contains(&Some(self.token)) && !is_taken {
                return true;
            }
            for &class in &state.live {
                let next = state.next[class];
                if !self.viable.contains(next.0) {
                    continue;
                }
                for character in self.dfa.alphabet.characters(class) {
                    let rests = after(&rests, character);
                    // A visit copies and compares the rests, which takes as long as so many steps.
                    if rests.is_empty() || !budget.spend(50 + 10 * rests.len()) {
                        return true;
                    }
                    if seen.insert((next, rests.clone())) {
                        pending.push((next, rests));
                    }
                }
            }
        }
        false
    }

    /// The literals of `mode` that surely take their text from the token. A guarded one does not,
    /// since it leaves its text to the pattern when a word character follows.
    fn rivals(&self, mode: &Mode) -> Vec<Rest<'_>> {
        let mut rivals = Vec::new();
        for literal in &self.lexicon.literals {
            if !literal.is_guarded()
                && !literal.irregular
                && mode.tokens.contains(literal.token)
                && self.lexicon.beats[literal.token].contains(self.token)
            {
                let (text, caseless) = (&literal.text, literal.caseless);
                rivals.push(Rest { text, caseless });
            }
        }
        rivals
    }
}

/// What is left of those `rests` that start with `character`.
fn after<'a>(rests: &[Rest<'a>], character: char) -> Vec<Rest<'a>> {
    let (folded, mut left) = (fold_character(character), Vec::new());
    for &Rest { text, caseless } in rests {
        if let Some(text) = text.strip_prefix(if caseless { folded } else { character }) {
            left.push(Rest { text, caseless });
        }
    }
    left
}

fn explain(lexicon: &Lexicon, token: usize, modes: &[Mode]) -> String {
    let mut beside = Bits::new();
    for mode in modes {
        if mode.tokens.contains(token) {
            beside.union_with(&mode.tokens);
        }
    }
    let is_pattern = |token| {
        lexicon
            .patterns
            .iter()
            .any(|pattern| pattern.lexical == token)
    };
    let (mut winners, mut has_pattern) = (Vec::new(), false);
    for other in beside.iter() {
        // Only a tie can take all of a token's texts, and a later pattern loses every tie.
        if lexicon.beats[other].contains(token)
            && (!is_pattern(other) || is_pattern(token) && other < token)
        {
            winners.push(format!("`{}`", lexicon.spellings[other]));
            has_pattern |= is_pattern(other);
        }
    }
    let name = &lexicon.spellings[token];
    if winners.is_empty() {
        return format!("the token `{name}` can never win: its pattern matches no text");
    }
    if winners.len() > NAMED {
        let others = winners.split_off(NAMED);
        winners.push(format!("one of {} more", others.len()));
    }
    let advice = if has_pattern {
        "of two patterns that match the same text the first wins, so declare the narrower one first"
    } else {
        "an exact literal wins a tie, then a caseless one, then a pattern, so use the winner in its \
         place"
    };
    format!(
        "the token `{name}` can never win: wherever it may stand, {} takes each text that it \
         matches\n{advice}",
        winners.join(" or ")
    )
}
