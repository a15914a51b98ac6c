//! Gaps: what may stand between two tokens, as `#[skip]` before a rule says.
//!
//! The parser knows nothing of them. [`split`] makes one *instance* of a rule for each gap that it
//! is used under, and one *variant* of a token for each gap that can precede it. So `(` with no
//! gap and `(` after any gap are two tokens, and it is the lexer that tells a call from a group.
//!
//! A rule's first token takes its gap from outside, and which token that is may depend on the
//! input, as in `Sign? Digits`. Such a symbol has several `Reading`s, and an item knows by its
//! [`Phases`] which of them it can take.

mod joining;
mod phases;
mod positions;
mod split;
mod variants;

use std::collections::HashMap;

pub use perm_lr_format::lexer::{DEFAULT_GAP, GAPS};

pub(crate) use self::joining::with_joins;
pub use self::phases::Phases;
pub use self::split::{Split, split};
use crate::collections::bits::Bits;
use crate::grammar::ids::{NodeId, TokenId};
use crate::grammar::{Expr, ExprKind, Grammar, Symbol};

/// The gap of `#[skip()]`. Those with patterns of their own come after it.
pub const NO_GAP: usize = 1;

/// What a grammar knows of its gaps. Without `#[skip]` before a rule, it is all empty.
#[derive(Clone, Debug, Default)]
pub struct Gaps {
    /// The gap that each skip belongs to. Those past the end of this list have the default.
    pub of_skip: Vec<usize>,
    /// One for each token, once the grammar is split.
    variants: Vec<Variant>,
    /// For each gap, the others that allow all that it does.
    wider: Vec<Bits>,
    /// The tokens whose moves [join](joining) in those of their wider variants.
    pub(crate) joined: Bits,
    /// For the symbols that are not simply read as they stand.
    readings: HashMap<NodeId, Vec<Reading>>,
    /// The rules whose arms must know whether they have had a token.
    phased: Bits,
    /// The instances of nullable rules that match only text, and those that match only nothing.
    solid: Bits,
    empty: Bits,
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
    /// A word character after one, and a `#[word]` token that matches more.
    Characters,
    /// Only such a token.
    Word,
    /// Nothing.
    None,
}

/// What a symbol of an arm is read as, and when.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Reading {
    symbol: Symbol,
    /// Whether it is for an arm that has had no token yet.
    fresh: bool,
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

    /// All that `expr` can be read as, if it is a symbol.
    pub fn symbols(&self, expr: &Expr) -> Vec<Symbol> {
        let ExprKind::Symbol { symbol, .. } = expr.kind else {
            return Vec::new();
        };
        let mut symbols = vec![symbol];
        for reading in self.readings.get(&expr.node).into_iter().flatten() {
            symbols.extend(Some(reading.symbol).filter(|it| !symbols.contains(it)));
        }
        symbols
    }
}

impl Grammar {
    /// Which variant the token with this index is.
    pub fn variant(&self, token: usize) -> Variant {
        let only = || Variant {
            base: TokenId::new(token),
            gap: DEFAULT_GAP,
            guard: self.guard(DEFAULT_GAP),
            reserves: true,
        };
        self.gaps.variants.get(token).copied().unwrap_or_else(only)
    }

    /// These tokens in all their variants.
    pub fn with_variants(&self, tokens: &Bits) -> Bits {
        let bases: Bits = tokens
            .iter()
            .map(|it| self.variant(it).base.index())
            .collect();
        let variants = self.gaps.variants.iter().enumerate();
        let variants = variants.filter(|(_, it)| bases.contains(it.base.index()));
        tokens.iter().chain(variants.map(|it| it.0)).collect()
    }

    /// The guard of the literals in a rule with this gap.
    fn guard(&self, gap: usize) -> Guard {
        match gap {
            NO_GAP => Guard::None,
            _ if (0..self.skips.len()).any(|it| self.gaps.of_skip(it) == gap) => Guard::Characters,
            _ => Guard::Word,
        }
    }
}
