//! From a grammar to its lexicon.

use super::alphabet::Alphabet;
use super::dfa::{DEAD, Dfa, Outgrown};
use super::lexicon::{Lexicon, Pattern, general_problem, problem_with};
use super::literal::Literal;
use super::nfa::Nfa;
use super::{limits, pattern, rivalry};
use crate::collections::bits::Bits;
use crate::collections::mapped;
use crate::collections::sort::sort_by;
use crate::grammar::gaps::{DEFAULT_GAP, Guard, NO_GAP};
use crate::grammar::problem::LexerProblem;
use crate::grammar::{self, Grammar, Matcher};

/// What is wrong with a lexical.
struct Fault {
    lexical: usize,
    message: String,
}

impl Lexicon {
    /// Reads the tokens and skips of a grammar.
    ///
    /// # Errors
    /// Each pattern or literal that cannot be used, and any of the [`limits`] that is passed.
    pub fn new(grammar: &Grammar) -> Result<Lexicon, Vec<LexerProblem>> {
        let written = written_patterns(grammar);
        check_counts(grammar, &written).map_err(general_problem)?;
        let mut faults = Vec::new();
        let literals = read_literals(grammar, &mut faults);
        let mut nfa = Nfa::new(grammar.binary);
        let mut patterns = read_patterns(grammar, &written, &mut nfa, &mut faults);
        let mut dfa = match Alphabet::new(&nfa.sets, grammar.binary) {
            Ok(alphabet) => Dfa::new(nfa, alphabet),
            Err(message) => {
                let mut problems = problems(grammar, faults);
                problems.append(&mut general_problem(message));
                return Err(problems);
            }
        };
        determinise(&mut patterns, &mut dfa, &mut faults);
        if !faults.is_empty() {
            return Err(problems(grammar, faults));
        }

        let (tokens, count) = (&grammar.tokens, grammar.tokens.len());
        let mut lexicon = Lexicon {
            tokens: count,
            spellings: mapped(tokens, |token| token.spelling.clone()),
            bases: mapped(0..count, |token| grammar.variant(token).base.index()),
            ends: Bits::those(count, &|token| tokens[token].matcher == Matcher::End),
            reserved: Bits::those(count, &|token| tokens[token].reserved),
            reserving: Bits::those(count, &|token| grammar.variant(token).reserves),
            gaps: mapped(0..count, |token| grammar.variant(token).gap),
            after_gap: Vec::new(),
            finishers: mapped(written, |pattern| pattern?.finisher),
            literals,
            patterns,
            dfa,
            name_start: DEAD,
            beats: Vec::new(),
            beats_on_text: Vec::new(),
            beat_skip: Bits::new(),
        };
        lexicon.assign_gaps(grammar);
        lexicon.find_names(grammar)?;
        rivalry::compare(&mut lexicon);
        Ok(lexicon)
    }

    /// Adds the skips' gaps to the tokens', and sorts the tokens by their gaps.
    fn assign_gaps(&mut self, grammar: &Grammar) {
        // This is for the number between the tokens and the skips.
        self.gaps.push(DEFAULT_GAP);
        for skip in 0..grammar.skips.len() {
            self.gaps.push(grammar.gaps.of_skip(skip));
        }
        // Variants may differ by their guards alone, and the scanner looks for variants only in a
        // lexer with several gaps.
        let least = if grammar.gaps.is_empty() {
            DEFAULT_GAP
        } else {
            NO_GAP
        };
        let last = self.gaps.iter().fold(least, |last, &gap| last.max(gap));
        self.after_gap = Bits::several(last + 1);
        for token in 0..self.tokens {
            self.after_gap[self.gaps[token]].insert(token);
        }
    }

    /// Starts the `#[word]` tokens together, and marks the literals that they match.
    fn find_names(&mut self, grammar: &Grammar) -> Result<(), Vec<LexerProblem>> {
        let tokens = Bits::mapped(&grammar.words, |token| token.index());
        self.name_start = match self.dfa.start(&self.firsts(&tokens, None)) {
            Ok(DEAD) => return Ok(()),
            Ok(start) => start,
            Err(limit) => return Err(general_problem(limit.explain("its `#[word]` tokens"))),
        };
        for literal in &mut self.literals {
            if grammar.variant(literal.token).guard == Guard::None {
                continue;
            }
            let states = literal.states_after(&self.dfa, self.name_start, 0);
            if states.iter().any(|&state| self.dfa[state].may_accept()) {
                literal.yields_to_name = true;
                for state in states {
                    literal.doubtful |= self.dfa.live_bytes(state);
                }
            }
        }
        Ok(())
    }
}

/// The pattern of each lexical that has one.
fn written_patterns(grammar: &Grammar) -> Vec<Option<&grammar::Pattern>> {
    let mut patterns = mapped(&grammar.tokens, |token| match &token.matcher {
        Matcher::Pattern(pattern) => Some(pattern),
        _ => None,
    });
    patterns.push(None);
    for skip in &grammar.skips {
        patterns.push(Some(skip));
    }
    patterns
}

fn check_counts(grammar: &Grammar, written: &[Option<&grammar::Pattern>]) -> Result<(), String> {
    let lexicals = grammar.tokens.len() + grammar.skips.len();
    if lexicals > limits::LEXICALS {
        return Err(format!(
            "the grammar has {lexicals} tokens and skips, and the limit is {}",
            limits::LEXICALS
        ));
    }
    let patterns = written.iter().filter(|pattern| pattern.is_some()).count();
    if patterns > limits::PATTERNS {
        return Err(format!(
            "the grammar has {patterns} patterns, and the limit is {}\nwrite fixed words as literals",
            limits::PATTERNS
        ));
    }
    Ok(())
}

fn read_literals(grammar: &Grammar, faults: &mut Vec<Fault>) -> Vec<Literal> {
    let mut literals = Vec::new();
    for lexical in 0..grammar.tokens.len() {
        match Literal::new(grammar, lexical) {
            Ok(Some(literal)) => literals.push(literal),
            Ok(None) => {}
            Err(message) => faults.push(Fault { lexical, message }),
        }
    }
    sort_by(&mut literals, &|one, other| {
        let order = one.folded.cmp(&other.folded);
        let order = order.then(one.caseless.cmp(&other.caseless));
        order.then_with(|| one.text.cmp(&other.text))
    });
    for index in 1..literals.len() {
        let (first, second) = (&literals[index - 1], &literals[index]);
        if first.caseless == second.caseless
            && first.text == second.text
            && first.base != second.base
        {
            let first = &grammar.tokens[first.token].spelling;
            faults.push(Fault {
                lexical: second.token,
                message: format!(
                    "this literal matches the same text as `{first}`: spell both alike"
                ),
            });
        }
    }
    literals
}

/// Adds each pattern to `nfa`. They get their start states later, once the alphabet is known.
fn read_patterns(
    grammar: &Grammar,
    written: &[Option<&grammar::Pattern>],
    nfa: &mut Nfa,
    faults: &mut Vec<Fault>,
) -> Vec<Pattern> {
    let mut patterns = Vec::new();
    for (lexical, pattern) in written.iter().enumerate() {
        let Some(pattern) = pattern else { continue };
        let parsed = pattern::parse(&pattern.source, grammar.binary);
        match parsed.and_then(|parsed| nfa.add(&parsed, lexical)) {
            Ok(first) => patterns.push(Pattern {
                lexical,
                first,
                start: DEAD,
            }),
            Err(message) => faults.push(Fault { lexical, message }),
        }
    }
    patterns
}

/// Finds the state in which each pattern starts alone.
fn determinise(patterns: &mut [Pattern], dfa: &mut Dfa, faults: &mut Vec<Fault>) {
    for pattern in patterns {
        match dfa.start(&[pattern.first]) {
            Ok(start) => pattern.start = start,
            Err(limit) => {
                let (lexical, message) = (pattern.lexical, limit.explain("this pattern"));
                faults.push(Fault { lexical, message });
                // Without steps left, all later patterns would fail through no fault of theirs.
                if limit == Outgrown::Steps {
                    break;
                }
            }
        }
    }
}

fn problems(grammar: &Grammar, mut faults: Vec<Fault>) -> Vec<LexerProblem> {
    sort_by(&mut faults, &|one, other| one.lexical.cmp(&other.lexical));
    let tokens = grammar.tokens.len();
    mapped(faults, |fault| {
        problem_with(fault.lexical, tokens, fault.message)
    })
}
