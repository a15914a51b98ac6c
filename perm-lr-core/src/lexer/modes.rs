//! The modes that serve the parser's sets of candidates.
//!
//! Sets share a mode where the extra tokens change no winner. A set whose tokens have different
//! gaps is first cut into parts, which share modes in the same way.

use perm_lr_format::TokenId;

use super::dfa::{DEAD, Dfa, Outgrown, State};
use super::lexicon::Lexicon;
use crate::collections::bits::Bits;
use crate::collections::mapped;
use crate::grammar::gaps::DEFAULT_GAP;

/// All modes of a lexer.
pub(super) struct Modes {
    /// The mixed ones come last.
    pub(super) all: Vec<Mode>,
    pub(super) first_mixed: usize,
    /// The mode for each set of candidates.
    pub(super) of_set: Vec<usize>,
}

/// The tokens that the lexer looks for at once.
pub(super) struct Mode {
    pub(super) tokens: Bits,
    /// The state in which its patterns and its skips start.
    pub(super) start: State,
    /// Its parts if it is mixed, in the order in which they win a tie.
    pub(super) parts: Vec<Part>,
}

/// Those candidates of a set that have one gap.
pub(super) struct Part {
    pub(super) gap: usize,
    /// The mode that finds them.
    pub(super) mode: usize,
    /// The one of them that stands for the end of the input.
    pub(super) end: Option<usize>,
}

impl Modes {
    /// The modes for these sets of tokens. Their start states are added to `dfa`.
    pub(super) fn new(lexicon: &Lexicon, sets: &[Bits], dfa: &mut Dfa) -> Result<Modes, Outgrown> {
        let mut sharing = Sharing::new(lexicon);
        let unshared = mapped(sets, |set| sharing.place_parts(set));
        let mut all = Vec::new();
        for Shared { tokens, gap, .. } in sharing.modes {
            let start = dfa.start(&lexicon.firsts(&tokens, Some(gap)))?;
            let parts = Vec::new();
            all.push(Mode {
                tokens,
                start,
                parts,
            });
        }
        let (first_mixed, mut of_set) = (all.len(), Vec::new());
        for mixed in unshared {
            match &mixed.parts[..] {
                // Only a mixed mode can name another token than `END` for the end of the input.
                [only] if only.end.is_none_or(|end| end == TokenId::END.0) => {
                    of_set.push(only.mode)
                }
                _ => {
                    of_set.push(all.len());
                    all.push(mixed);
                }
            }
        }
        Ok(Modes {
            all,
            first_mixed,
            of_set,
        })
    }

    /// The modes that are not mixed.
    pub(super) fn unmixed(&self) -> &[Mode] {
        &self.all[..self.first_mixed]
    }
}

/// A mode that more sets may still join.
struct Shared {
    tokens: Bits,
    gap: usize,
    /// The tokens that would threaten one of its sets.
    barred: Bits,
}

/// Puts each set into the first mode where nothing threatens it, and it threatens nothing.
struct Sharing<'a> {
    lexicon: &'a Lexicon,
    /// For each token, those that must not join a set that has it.
    threats_to: Vec<Bits>,
    /// The tokens that must not join any set, since they compete with a skip.
    threats_to_all: Bits,
    modes: Vec<Shared>,
}

impl<'a> Sharing<'a> {
    fn new(lexicon: &'a Lexicon) -> Sharing<'a> {
        let mut threats_to = Bits::several(lexicon.tokens);
        let mut threats_to_all = lexicon.beat_skip.clone();
        for (winner, losers) in lexicon.beats.iter().enumerate() {
            for loser in losers.iter() {
                threats_to[loser].insert(winner);
            }
        }
        // Patterns that start alike multiply their states, so they meet only where a set has both.
        let openings = mapped(&lexicon.patterns, |pattern| {
            Bits::mapped(&lexicon.dfa[pattern.start].live, |&class| class)
        });
        for (index, pattern) in lexicon.patterns.iter().enumerate() {
            if lexicon.is_skip(pattern.lexical) {
                break;
            }
            for (other_index, other) in lexicon.patterns.iter().enumerate() {
                if openings[index].intersects(&openings[other_index]) {
                    let threats = threats_to.get_mut(other.lexical);
                    threats
                        .unwrap_or(&mut threats_to_all)
                        .insert(pattern.lexical);
                }
            }
        }
        Sharing {
            lexicon,
            threats_to,
            threats_to_all,
            modes: Vec::new(),
        }
    }

    /// Places the candidates of each gap in `set`, and returns the mixed mode that they would make.
    fn place_parts(&mut self, set: &Bits) -> Mode {
        let lexicon = self.lexicon;
        let mut mixed = Mode {
            tokens: Bits::new(),
            start: DEAD,
            parts: Vec::new(),
        };
        // The default gap loses every tie, so it comes last.
        for gap in (DEFAULT_GAP + 1..lexicon.after_gap.len()).chain([DEFAULT_GAP]) {
            let mut tokens = set.intersection(&lexicon.after_gap[gap]);
            let is_last_chance = gap == DEFAULT_GAP && mixed.parts.is_empty();
            if tokens.is_empty() && !is_last_chance {
                continue;
            }
            let end = tokens.intersection(&lexicon.ends).first();
            if tokens.is_empty() || tokens.intersects(&lexicon.reserving) {
                tokens.union_with(&lexicon.reserved.intersection(&lexicon.after_gap[gap]));
            }
            let tokens = tokens.difference(&lexicon.ends);
            let mode = self.place(&tokens, gap);
            mixed.tokens.union_with(&tokens);
            mixed.parts.push(Part { gap, mode, end });
        }
        mixed
    }

    /// Adds tokens of one gap to a mode, and returns its index.
    fn place(&mut self, tokens: &Bits, gap: usize) -> usize {
        let mut threats = self.threats_to_all.clone();
        for token in tokens.iter() {
            threats.union_with(&self.threats_to[token]);
        }
        let threats = threats.difference(tokens);
        let fits = |mode: &Shared| {
            mode.gap == gap && !mode.tokens.intersects(&threats) && !mode.barred.intersects(tokens)
        };
        let Some(index) = self.modes.iter().position(fits) else {
            self.modes.push(Shared {
                tokens: tokens.clone(),
                gap,
                barred: threats,
            });
            return self.modes.len() - 1;
        };
        self.modes[index].tokens.union_with(tokens);
        self.modes[index].barred.union_with(&threats);
        index
    }
}
