//! Lets candidate sets share a mode where the extra tokens change no winner.

use super::lexicon::Lexicon;
use super::literal::Literal;
use crate::collections::bits::Bits;
use crate::grammar::gaps::DEFAULT_GAP;

/// The tokens that the lexer looks for at once.
#[derive(Debug)]
pub(super) struct Mode {
    pub(super) tokens: Bits,
    /// The state in which its patterns and the skips start.
    pub(super) start: usize,
    /// If it is mixed: for each of its gaps the mode, the token for the input's end, and the gap.
    pub(super) parts: Vec<(usize, Option<usize>, usize)>,
}

/// Candidates that have one gap.
pub(super) struct Part {
    pub(super) gap: usize,
    pub(super) tokens: Bits,
    /// The one of them that stands for the end of the input.
    pub(super) end: Option<usize>,
}

/// The candidates by their gaps, in the order in which those win a tie.
pub(super) fn parts(lexicon: &Lexicon, candidates: &Bits) -> Vec<Part> {
    let mut parts = Vec::new();
    for gap in (DEFAULT_GAP + 1..lexicon.after_gap.len()).chain([DEFAULT_GAP]) {
        let mut tokens = candidates.intersection(&lexicon.after_gap[gap]);
        if tokens.is_empty() && (gap != DEFAULT_GAP || !parts.is_empty()) {
            continue;
        }
        let end = tokens.intersection(&lexicon.ends).iter().next();
        if tokens.is_empty() || tokens.intersects(&lexicon.reserving) {
            tokens.union_with(&lexicon.reserved.intersection(&lexicon.after_gap[gap]));
        }
        let tokens = tokens.difference(&lexicon.ends);
        parts.push(Part { gap, tokens, end });
    }
    parts
}

/// The literals among `tokens` that each ASCII byte can start, in the lexicon's order.
pub(super) fn literals_by_first_byte<'a>(
    lexicon: &'a Lexicon,
    tokens: &Bits,
) -> Vec<Vec<&'a Literal>> {
    let mut starting: Vec<Vec<&Literal>> = vec![Vec::new(); 0x80];
    for literal in &lexicon.literals {
        if tokens.contains(literal.token)
            && let &[first @ ..0x80, ..] = literal.text.as_bytes()
        {
            starting[usize::from(first)].push(literal);
            if literal.caseless && first.is_ascii_lowercase() {
                starting[usize::from(first.to_ascii_uppercase())].push(literal);
            }
        }
    }
    starting
}

/// The tokens and the gap of each mode, and the mode of each part.
pub(super) fn share(lexicon: &Lexicon, parts: &[&Part]) -> (Vec<(Bits, usize)>, Vec<usize>) {
    let tokens = lexicon.tokens.len();
    let mut threatened_by = vec![Bits::new(); tokens];
    for (winner, losers) in lexicon.beats.iter().enumerate() {
        for loser in losers.iter() {
            threatened_by[loser].insert(winner);
        }
    }

    let mut threaten_all = lexicon.beat_skip.clone();
    // Patterns that start alike multiply their states, so they meet only where a set has both.
    let openings: Vec<(usize, Bits)> = (lexicon.patterns.iter())
        .map(|pattern| (pattern.lexical, &lexicon.dfa.states[pattern.start].live))
        .map(|(lexical, classes)| (lexical, classes.iter().copied().collect()))
        .collect();
    for (token, opening) in openings.iter().filter(|(lexical, _)| *lexical < tokens) {
        for (other, _) in openings
            .iter()
            .filter(|(_, other)| other.intersects(opening))
        {
            threatened_by
                .get_mut(*other)
                .unwrap_or(&mut threaten_all)
                .insert(*token);
        }
    }

    let (mut modes, mut gaps): (Vec<Bits>, Vec<usize>) = Default::default();
    // For each mode, the tokens that one of its sets cannot stand.
    let mut barred: Vec<Bits> = Vec::new();
    let mut mode_of = Vec::new();
    for Part {
        gap, tokens: set, ..
    } in parts
    {
        let mut threats = threaten_all.clone();
        for token in set.iter() {
            threats.union_with(&threatened_by[token]);
        }
        let threats = threats.difference(set);
        let fits = |&mode: &usize| {
            gaps[mode] == *gap && !modes[mode].intersects(&threats) && !barred[mode].intersects(set)
        };
        let mode = (0..modes.len()).find(fits).unwrap_or(modes.len());
        if mode == modes.len() {
            modes.push(Bits::new());
            gaps.push(*gap);
            barred.push(Bits::new());
        }
        modes[mode].union_with(set);
        barred[mode].union_with(&threats);
        mode_of.push(mode);
    }
    (modes.into_iter().zip(gaps).collect(), mode_of)
}
