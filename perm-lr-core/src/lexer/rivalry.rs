//! Which token beats which.
//!
//! To claim too much only costs the parser states, so each case of doubt counts as a win for both.

use perm_lr_format::text::is_word_character;

use super::dfa::DEAD;
use super::judge::{Judge, Verdict};
use super::lexicon::Lexicon;
use super::literal::Literal;
use crate::collections::bits::Bits;
use crate::grammar::gaps::NO_GAP;

/// Fills in what the tokens of `lexicon` beat.
pub(super) fn compare(lexicon: &mut Lexicon) {
    let mut wins = Wins(Bits::several(lexicon.lexicals()));
    wins.among_literals(&lexicon.literals, lexicon.dfa.alphabet.binary);
    wins.where_text_misleads(&lexicon.literals);
    wins.with_patterns(lexicon);

    let tokens = Bits::range(0..lexicon.tokens);
    lexicon.beat_skip = takers_of_mark(lexicon).intersection(&tokens);
    for (token, beaten) in wins.0[..lexicon.tokens].iter().enumerate() {
        if !beaten.is_subset(&tokens) {
            lexicon.beat_skip.insert(token);
        }
        lexicon.beats.push(beaten.intersection(&tokens));
    }
    if lexicon.has_gaps() {
        narrow_reserving(lexicon);
        compare_across_gaps(lexicon);
    }
}

/// For each lexical, those that it beats on the text alone, whatever their gaps.
struct Wins(Vec<Bits>);

impl Wins {
    fn record(&mut self, first: usize, second: usize, verdict: Verdict) {
        if verdict.first_wins {
            self.0[first].insert(second);
        }
        if verdict.second_wins {
            self.0[second].insert(first);
        }
    }

    /// The literals are sorted by their folded text, so those that extend one come right after it.
    fn among_literals(&mut self, literals: &[Literal], binary: bool) {
        // In a grammar of bytes, the text of a literal has no whole characters beyond ASCII.
        let is_word = |next: char| is_word_character(next) && (next.is_ascii() || !binary);
        for (index, short) in literals.iter().enumerate() {
            for long in &literals[index + 1..] {
                let Some(rest) = long.folded.strip_prefix(&short.folded) else {
                    break;
                };
                if !short.caseless && !long.caseless && !long.text.starts_with(&short.text) {
                    continue;
                }
                if rest.is_empty() && long.caseless {
                    self.0[short.token].insert(long.token);
                } else if !(short.whole_word && rest.starts_with(is_word)) {
                    self.0[long.token].insert(short.token);
                }
            }
        }
    }

    /// The cases of doubt: an irregular literal may overlap anything, and one with a backslash may
    /// overlap the escaped spelling of a key.
    fn where_text_misleads(&mut self, literals: &[Literal]) {
        for literal in literals {
            if literal.irregular {
                for other in (1..self.0.len()).filter(|&other| other != literal.token) {
                    self.record(literal.token, other, Verdict::BOTH);
                }
            } else if literal.text.starts_with('"') && literal.text.contains('\\') {
                for key in literals {
                    if key.quoted && key.token != literal.token {
                        self.record(literal.token, key.token, Verdict::BOTH);
                    }
                }
            }
        }
    }

    /// Compares each pattern with each literal, and with each later pattern.
    fn with_patterns(&mut self, lexicon: &Lexicon) {
        let mut judge = Judge::new(&lexicon.dfa);
        for literal in &lexicon.literals {
            let characters = judge.spell(literal);
            for pattern in &lexicon.patterns {
                let verdict = judge.literal_and_pattern(literal, &characters, pattern.start);
                self.record(literal.token, pattern.lexical, verdict);
            }
        }
        for (index, first) in lexicon.patterns.iter().enumerate() {
            for second in &lexicon.patterns[index + 1..] {
                let verdict = judge.patterns(first.start, second.start);
                self.record(first.lexical, second.lexical, verdict);
            }
        }
    }
}

/// The lexicals that can start as a byte-order mark does.
fn takers_of_mark(lexicon: &Lexicon) -> Bits {
    let binary = lexicon.dfa.alphabet.binary;
    let first = if binary { '\u{ef}' } else { '\u{feff}' };
    let mut takers = Bits::new();
    for pattern in &lexicon.patterns {
        if lexicon.dfa.step(pattern.start, first) != DEAD {
            takers.insert(pattern.lexical);
        }
    }
    for literal in &lexicon.literals {
        if literal.text.starts_with(first) {
            takers.insert(literal.token);
        }
    }
    takers
}

/// Keeps the reserved literals away from the tokens that they cannot beat. They would change
/// nothing for such a token, and could beat the text of a `#[skip()]` rule beside it.
fn narrow_reserving(lexicon: &mut Lexicon) {
    if lexicon.reserved.intersects(&lexicon.beat_skip) {
        return;
    }
    let mut beaten = Bits::new();
    for token in lexicon.reserved.iter() {
        beaten.union_with(&lexicon.beats[token]);
    }
    lexicon.reserving = lexicon.reserving.intersection(&beaten);
}

/// Adds the wins that come of gaps and variants, and not of the tokens' text.
fn compare_across_gaps(lexicon: &mut Lexicon) {
    lexicon.beats_on_text = lexicon.beats.clone();
    for (token, beaten) in lexicon.beats_on_text.iter().enumerate() {
        let gap = lexicon.gaps[token];
        // Between two gaps a tie goes by the gap, so the loser on the text may win.
        for other in beaten.iter() {
            if lexicon.gaps[other] != gap {
                lexicon.beats[other].insert(token);
            }
        }
        // Of two variants, either may be the one that matches.
        for variant in lexicon.variants(token) {
            if variant != token {
                lexicon.beats[token].insert(variant);
            }
        }
        for (other_gap, others) in lexicon.after_gap.iter().enumerate() {
            if other_gap == gap {
                continue;
            }
            // If both gaps have skips, the token can lie in what the other one passes over.
            if other_gap != NO_GAP && gap != NO_GAP {
                lexicon.beats[token].union_with(others);
            } else if lexicon.ends.contains(token) {
                lexicon.beats[token].union_with(&lexicon.ends.intersection(others));
            }
        }
    }
}
