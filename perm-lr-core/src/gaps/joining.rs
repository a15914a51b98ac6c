//! Lets rules with different gaps start alike.
//!
//! With `#[skip()] rule Url { Word ":" "//" }` beside `rule Pair { Word ":" Word }`, the lexer gives
//! the `:` of `a:b` with no gap, which only `Url` reads. But no gap will do for `Pair` too. So where
//! a state shifts two variants, the move on the narrower *joins* in the items of the wider. If that
//! makes a conflict, the gap was there to tell the two apart, and the token is not joined.

use crate::collections::bits::Bits;
use crate::grammar::{Grammar, Symbol};
use crate::limits::JOINS_TRIED;
use crate::lr::cores::Core;

impl Grammar {
    /// The other variants whose gap is sure to fit where that of this token does.
    pub(crate) fn wider_variants(&self, token: usize) -> impl Iterator<Item = usize> {
        let ours = self.variant(token);
        let variants = (self.gaps.variants.iter().enumerate()).skip(ours.base.index());
        let variants = variants.take_while(move |(_, it)| it.base == ours.base);
        let wider = variants.filter(move |(_, it)| self.gaps.wider[ours.gap].contains(it.gap));
        wider.map(|it| it.0)
    }
}

/// What `build` gives with the most tokens joined, if there are any to join in these `cores`.
pub(crate) fn with_joins<T>(
    grammar: &Grammar,
    cores: &[Core],
    build: impl Fn(&Grammar) -> Option<T>,
) -> Option<T> {
    let mut joinable = Bits::new();
    for core in cores.iter().filter(|_| !grammar.gaps.is_empty()) {
        let tokens = core.moves.iter().filter_map(|step| match step.symbol {
            Symbol::Token(token) => Some(token.index()),
            Symbol::Rule(_) => None,
        });
        let tokens: Bits = tokens.collect();
        let is_shared =
            |&token: &usize| grammar.wider_variants(token).any(|it| tokens.contains(it));
        joinable.union_with(&tokens.iter().filter(is_shared).collect());
    }
    joinable.iter().next()?;
    let (all, mut grammar): (Bits, _) = ((0..grammar.tokens.len()).collect(), grammar.clone());
    let mut attempt = |barred: &Bits| {
        grammar.gaps.joined = all.difference(barred);
        build(&grammar)
    };
    attempt(&Bits::new()).or_else(|| {
        let (mut barred, mut best) = (joinable.clone(), None);
        for token in joinable.iter().take(JOINS_TRIED) {
            let fewer = barred.difference(&Bits::of(token));
            if !fewer.is_empty()
                && let Some(built) = attempt(&fewer)
            {
                (barred, best) = (fewer, Some(built));
            }
        }
        best
    })
}
