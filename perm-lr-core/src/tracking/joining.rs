//! Lets rules with different gaps start alike.
//!
//! With `#[skip()] rule Url { Word ":" "//" }` beside `rule Pair { Word ":" Word }`, the lexer gives
//! the `:` of `a:b` with no gap, which only `Url` reads. But no gap will do for `Pair` too. So where
//! a state shifts two variants, the move on the narrower *joins* in the items of the wider. If that
//! makes a conflict, the gap was there to tell the two apart, and the token is not joined.

use crate::collections::bits::{Bits, shrink};
use crate::grammar::Grammar;
use crate::limits::JOINS_TRIED;
use crate::lr::cores::Core;

/// What `build` gives with the most tokens joined. `None` if these `cores` have no token to join,
/// or if `build` fails whichever is joined.
pub(super) fn with_joins<T>(
    grammar: &Grammar,
    cores: &[Core],
    build: impl Fn(&Grammar) -> Option<T>,
) -> Option<T> {
    if grammar.gaps.is_empty() {
        return None;
    }
    let joinable = joinable_tokens(grammar, cores);
    if joinable.is_empty() {
        return None;
    }
    let mut grammar = grammar.clone();
    let mut join_all_but = |barred: &Bits| {
        grammar.gaps.joined = Bits::range(0..grammar.tokens.len()).difference(barred);
        build(&grammar)
    };
    // If some token must stay apart, start with all of them barred, and admit one after another.
    join_all_but(&Bits::new()).or_else(|| shrink(joinable, JOINS_TRIED, join_all_but))
}

/// The tokens that some core shifts beside one of their wider variants.
fn joinable_tokens(grammar: &Grammar, cores: &[Core]) -> Bits {
    let mut joinable = Bits::new();
    for core in cores {
        let shifted = core.tokens();
        for token in shifted.iter() {
            if grammar.wider_variants(token).intersects(&shifted) {
                joinable.insert(token);
            }
        }
    }
    joinable
}
