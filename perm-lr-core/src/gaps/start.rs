//! The first token of a *tight* entry rule, which is one with `#[skip()]`.
//!
//! The default gap stands before it. Yet a pattern may also come there with no gap, so that text
//! which starts like a comment is not skipped.

use super::positions::Positions;
use crate::collections::bits::Bits;
use crate::collections::graph::Graph;
use crate::grammar::ids::TokenId;
use crate::grammar::{Grammar, Matcher, Symbol};
use crate::lexer::Lexicon;

/// The patterns that one of `rules` can start with.
pub(super) fn leading_patterns(grammar: &Grammar, positions: &Positions, rules: &Bits) -> Bits {
    let mut starts_with = Graph::new(grammar.rules.len());
    let mut patterns = Bits::several(grammar.rules.len());
    for arm in &grammar.arms {
        arm.body.walk(&mut |expr| match expr.symbol() {
            Some(_) if !positions.before[&expr.node].fresh => {}
            Some(Symbol::Rule(rule)) => starts_with.add_edge(arm.rule.index(), rule.index()),
            Some(Symbol::Token(token))
                if matches!(grammar.tokens[token.index()].matcher, Matcher::Pattern(_)) =>
            {
                patterns[arm.rule.index()].insert(token.index());
            }
            _ => {}
        });
    }
    let mut leading = Bits::new();
    for rule in starts_with.reach(rules).iter() {
        leading.union_with(&patterns[rule]);
    }
    leading
}

/// The tokens that may come with no gap: `patterns`, and the literals that beat one of them. No gap
/// wins a tie against the default gap, so such a literal would else lose to the pattern.
pub(super) fn gapless_tokens(grammar: &Grammar, lexicon: Option<&Lexicon>, patterns: Bits) -> Bits {
    let mut tokens = patterns.clone();
    for (index, token) in grammar.tokens.iter().enumerate() {
        let beaten = lexicon.map(|lexicon| lexicon.beats(TokenId::new(index)));
        if token.is_literal() && beaten.is_some_and(|beaten| beaten.intersects(&patterns)) {
            tokens.insert(index);
        }
    }
    tokens
}
