//! Makes a failing case smaller, for as long as it fails in the same way.

use crate::grammar::terminals::Terminal;
use crate::grammar::{Count, Form, Grammar, Lexer, Part, Use};
use crate::interpreted;
use crate::table::{Input, Subject};

/// Bounds on the work for one case.
const MOST_TEXTS: usize = 1_500;
const MOST_GRAMMARS: usize = 120;

pub type Fails<'a> = &'a dyn Fn(&Subject, &Input) -> bool;

/// Takes ever shorter runs of characters out of the text.
pub fn input(subject: &Subject, mut input: Input, fails: Fails<'_>) -> Input {
    let mut tries = 0;
    for length in [32, 16, 8, 6, 5, 4, 3, 2, 1, 4, 3, 2, 1] {
        let mut start = 0;
        while start + length <= input.text.chars().count() && tries < MOST_TEXTS {
            let (before, after) = (
                input.text.chars().take(start),
                input.text.chars().skip(start + length),
            );
            let shorter = Input {
                text: before.chain(after).collect(),
                ..input
            };
            tries += 1;
            match fails(subject, &shorter) {
                true => input = shorter,
                false => start += 1,
            }
        }
    }
    let sound = Input {
        failing: None,
        ..input.clone()
    };
    if fails(subject, &sound) { sound } else { input }
}

/// A smaller grammar on which the same input fails in process, if there is one.
pub fn grammar(grammar: &Grammar, input: &Input, fails: Fails<'_>) -> Option<Subject> {
    let (mut best, mut next) = (None::<Subject>, 0);
    for _ in 0..MOST_GRAMMARS {
        let current = best.as_ref().map_or(grammar, |subject| &subject.grammar);
        let Some(candidate) = smaller(current).into_iter().nth(next) else {
            break;
        };
        let parser = interpreted::build(&candidate, &candidate.source());
        let subject = parser.map(|parser| Subject::new(candidate, vec![parser]));
        match subject.filter(|subject| fails(subject, input)) {
            Some(subject) => best = Some(subject),
            None => next += 1,
        }
    }
    best
}

/// The grammars that are one step smaller, the larger steps first.
fn smaller(grammar: &Grammar) -> Vec<Grammar> {
    let mut all = Vec::new();
    let source = grammar.source();
    let mut offer = |change: &dyn Fn(&mut Grammar)| {
        let mut changed = grammar.clone();
        change(&mut changed);
        if changed.source() != source {
            all.push(changed);
        }
    };
    offer(&|grammar| grammar.max_depth = None);
    offer(&|grammar| grammar.tracks_states = false);
    if grammar.lexer == Lexer::Bytes {
        offer(&|grammar| grammar.lexer = Lexer::Text);
    }
    for number in grammar.used_rules() {
        let rule = &grammar.rules[number];
        offer(&|grammar| grammar.rules[number].gap = None);
        offer(&|grammar| grammar.rules[number].has_fallback = false);
        // The first arm of a plain rule is what keeps it finite.
        let first_spare = usize::from(rule.form != Form::Union);
        for arm in (first_spare..rule.arms.len()).filter(|_| rule.arms.len() > 1) {
            offer(&|grammar| _ = grammar.rules[number].arms.remove(arm));
        }
        for (arm, parts) in rule.arms.iter().enumerate() {
            for (position, part) in parts.iter().enumerate() {
                for part in smaller_parts(part) {
                    offer(&|grammar| grammar.rules[number].arms[arm][position] = part.clone());
                }
            }
        }
    }
    all
}

/// None of them can be empty where the part cannot, so no rule becomes left-recursive.
fn smaller_parts(part: &Part) -> Vec<Part> {
    let mut all = Vec::new();
    match part {
        Part::Rule(..) | Part::List(_) => all.push(Part::Token(Terminal::Int, Use::Bound)),
        Part::Choice(branches) => all.push(branches[0].clone()),
        Part::Phrase(phrase) => {
            let mut changed = phrase.clone();
            all.extend(changed.shared.take().map(|_| Part::Phrase(changed)));
            // The first element may be a tag.
            for element in 1..phrase.elements.len() {
                let mut changed = phrase.clone();
                let (_, count) = changed.elements.remove(element);
                if count.least == 0 || changed.elements[0].1 == Count::ONCE {
                    all.push(Part::Phrase(changed));
                }
            }
        }
        _ => {}
    }
    for (position, child) in part.children().into_iter().enumerate() {
        for child in smaller_parts(child) {
            let mut changed = part.clone();
            *changed.children_mut()[position] = child;
            all.push(changed);
        }
    }
    all
}
