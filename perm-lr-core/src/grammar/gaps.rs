//! Gaps: what may stand between two tokens, as `#[skip]` before a rule says.
//!
//! The parser knows nothing of them. [`split`](crate::gaps::split) makes one *instance* of a rule
//! for each gap that it is used under, and one *variant* of a token for each gap that can precede
//! it. So `(` with no gap and `(` after any gap are two tokens, and it is the lexer that tells a
//! call from a group. This module holds what the split leaves in a grammar.
//!
//! A rule's first token takes its gap from outside, and which token that is may depend on the
//! input, as in `Sign? Digits`. Such a symbol has several *substitutes*, and an item knows by its
//! [`Phases`](super::phases::Phases) which of them it can read.

pub use perm_lr_format::lexer::{DEFAULT_GAP, GAPS};

use super::ids::{NodeId, TokenId};
use super::{Expr, ExprKind, Grammar, Symbol};
use crate::collections::Map;
use crate::collections::bits::Bits;

/// The gap of `#[skip()]`. The gaps with patterns of their own come after it.
pub const NO_GAP: usize = 1;

/// What a grammar knows of its gaps. Without `#[skip]` before a rule, it is all empty.
#[derive(Clone, Debug, Default)]
pub struct Gaps {
    /// The gap that each skip belongs to. Those past the end of this list have the default.
    pub of_skip: Vec<usize>,
    /// One for each token, once the grammar is split.
    pub(crate) variants: Vec<Variant>,
    /// For each gap, the other gaps that allow all the text that it allows.
    pub(crate) wider: Vec<Bits>,
    /// The tokens whose moves also take the items that read one of their wider variants.
    pub(crate) joined: Bits,
    /// The substitutes of each symbol that is not simply read as it stands.
    pub(crate) substitutes: Map<NodeId, Vec<Substitute>>,
    /// The rules whose arms must know whether they have had a token.
    pub(crate) phased: Bits,
    /// The instances of nullable rules that match at least one token.
    pub(crate) solid: Bits,
    /// The instances of nullable rules that match no token.
    pub(crate) empty: Bits,
}

/// One of the tokens that a written token becomes. They are neighbours, the most guarded first.
#[derive(Clone, Copy, Debug)]
pub struct Variant {
    /// The first of them.
    pub base: TokenId,
    /// What may precede it.
    pub gap: usize,
    /// What may not follow it.
    pub guard: Guard,
    /// Whether the reserved literals are candidates wherever it is.
    pub reserves: bool,
}

/// What keeps a literal from matching the start of something longer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Guard {
    /// A word character may not follow another, and no `#[word]` token may match more.
    Characters,
    /// No `#[word]` token may match more.
    Word,
    /// Anything may follow.
    None,
}

/// A symbol that is read in the place of the one that an arm has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Substitute {
    pub(crate) symbol: Symbol,
    /// Whether it is read before the arm has had a token, or else after that.
    pub(crate) fresh: bool,
}

impl Gaps {
    /// Whether all tokens have the default gap.
    pub fn is_empty(&self) -> bool {
        self.variants.is_empty()
    }

    /// The gap that the skip with this index belongs to.
    pub fn of_skip(&self, skip: usize) -> usize {
        self.of_skip.get(skip).copied().unwrap_or(DEFAULT_GAP)
    }

    /// All that `expr` can be read as, if it is a symbol. Its own symbol comes first.
    pub fn symbols(&self, expr: &Expr) -> Vec<Symbol> {
        let ExprKind::Symbol { symbol, .. } = expr.kind else {
            return Vec::new();
        };
        let mut symbols = vec![symbol];
        if let Some(substitutes) = self.substitutes.get(&expr.node) {
            for substitute in substitutes {
                if !symbols.contains(&substitute.symbol) {
                    symbols.push(substitute.symbol);
                }
            }
        }
        symbols
    }
}

impl Grammar {
    /// Which variant the token with this index is.
    pub fn variant(&self, token: usize) -> Variant {
        match self.gaps.variants.get(token) {
            Some(&variant) => variant,
            None => Variant {
                base: TokenId::new(token),
                gap: DEFAULT_GAP,
                guard: self.guard(DEFAULT_GAP),
                reserves: true,
            },
        }
    }

    /// These tokens in all their variants.
    pub fn with_variants(&self, tokens: &Bits) -> Bits {
        let mut bases = Bits::new();
        for token in tokens.iter() {
            bases.insert(self.variant(token).base.index());
        }
        let mut all = tokens.clone();
        for (token, variant) in self.gaps.variants.iter().enumerate() {
            if bases.contains(variant.base.index()) {
                all.insert(token);
            }
        }
        all
    }

    /// The other variants of a token whose gap is sure to fit wherever its own does.
    pub(crate) fn wider_variants(&self, token: usize) -> Bits {
        let (ours, variants) = (self.variant(token), &self.gaps.variants);
        let mut wider = Bits::new();
        let mut other = ours.base.index();
        while other < variants.len() && variants[other].base == ours.base {
            if self.gaps.wider[ours.gap].contains(variants[other].gap) {
                wider.insert(other);
            }
            other += 1;
        }
        wider
    }

    /// Whether any skip belongs to this gap.
    pub(crate) fn has_skips(&self, gap: usize) -> bool {
        (0..self.skips.len()).any(|skip| self.gaps.of_skip(skip) == gap)
    }

    /// The guard of the literals in a rule with this gap.
    pub(crate) fn guard(&self, gap: usize) -> Guard {
        match gap {
            NO_GAP => Guard::None,
            _ if self.has_skips(gap) => Guard::Characters,
            _ => Guard::Word,
        }
    }
}
