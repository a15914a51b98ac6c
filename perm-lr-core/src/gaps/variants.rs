//! The variants of each token.

use std::collections::BTreeMap;

use perm_lr_format::text::is_word_character;

use crate::collections::bits::Bits;
use crate::grammar::gaps::{DEFAULT_GAP, Guard, NO_GAP, Variant};
use crate::grammar::ids::TokenId;
use crate::grammar::{Grammar, Matcher, Token};

/// A written token with its gap and its guard. Variants are numbered in this order, and those of
/// `EOF` last, where errors list the end of the input.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    is_eof: bool,
    token: TokenId,
    gap: usize,
    guard: Guard,
}

/// Gathers the variants, which have provisional ids until all are known.
pub(super) struct Variants<'a> {
    grammar: &'a Grammar,
    /// The literals that a `#[word]` token matches.
    words: Bits,
    /// Whether the grammar has reserved literals.
    reserves: bool,
    ids: BTreeMap<Key, usize>,
    /// Those that some rule has under another gap than none.
    reserving: Bits,
}

/// The tokens of the split grammar.
#[derive(Default)]
pub(super) struct Numbered {
    pub(super) tokens: Vec<Token>,
    pub(super) variants: Vec<Variant>,
    /// The written token of each.
    pub(super) origins: Vec<TokenId>,
    /// The final id for each provisional one.
    pub(super) ids: Vec<TokenId>,
}

impl<'a> Variants<'a> {
    pub(super) fn new(grammar: &'a Grammar, words: Bits) -> Variants<'a> {
        let mut variants = Variants {
            grammar,
            words,
            reserves: grammar.tokens.iter().any(|it| it.reserved),
            ids: BTreeMap::new(),
            reserving: Bits::new(),
        };
        variants.of(TokenId::END, DEFAULT_GAP, NO_GAP);
        variants
    }

    /// The variant of a token that comes after `gap`, in a rule with the gap `within`.
    pub(super) fn of(&mut self, token: TokenId, gap: usize, within: usize) -> TokenId {
        let fresh = self.ids.len();
        let id = *self
            .ids
            .entry(self.key(token, gap, within))
            .or_insert(fresh);
        if within != NO_GAP && gap != NO_GAP && token != TokenId::END {
            self.reserving.insert(id);
        }
        TokenId::new(id)
    }

    /// Whether the gap of the rule that a token is in has no bearing on it.
    pub(super) fn ignores_rule(&self, token: TokenId) -> bool {
        !self.reserves && !self.ends_in_word(token) && !self.words.contains(token.index())
    }

    fn ends_in_word(&self, token: TokenId) -> bool {
        match &self.grammar.tokens[token.index()].matcher {
            Matcher::Literal(text) | Matcher::Caseless(text) => text.ends_with(is_word_character),
            Matcher::Bytes(bytes) => String::from_utf8_lossy(bytes).ends_with(is_word_character),
            _ => false,
        }
    }

    /// A guard that cannot bear on a token makes no variant of it.
    fn key(&self, token: TokenId, gap: usize, within: usize) -> Key {
        let guard = match self.grammar.guard(within) {
            Guard::Characters if self.ends_in_word(token) => Guard::Characters,
            Guard::Characters | Guard::Word if self.words.contains(token.index()) => Guard::Word,
            _ => Guard::None,
        };
        Key {
            is_eof: token == TokenId::END && gap != DEFAULT_GAP,
            token,
            gap,
            guard,
        }
    }

    pub(super) fn finish(mut self) -> Numbered {
        let gaps: Bits = self.ids.keys().map(|key| key.gap).collect();
        let used: Bits = self.ids.keys().map(|key| key.token.index()).collect();
        let mut reserved = Bits::new();
        for (index, token) in self.grammar.tokens.iter().enumerate() {
            for gap in gaps.iter().filter(|&gap| token.reserved && gap != NO_GAP) {
                reserved.insert(self.of(TokenId::new(index), gap, gap).index());
            }
            // It still tells errors where a wrong token ends.
            if !used.contains(index) {
                self.of(TokenId::new(index), DEFAULT_GAP, DEFAULT_GAP);
            }
        }
        let mut numbered = Numbered::default();
        numbered.ids.resize(self.ids.len(), TokenId::END);
        for (index, (key, &id)) in self.ids.iter().enumerate() {
            let is_next = numbered.origins.last() == Some(&key.token) && !key.is_eof;
            let before = numbered.variants.last().filter(|_| is_next);
            numbered.variants.push(Variant {
                base: before.map_or(TokenId::new(index), |it| it.base),
                gap: key.gap,
                guard: key.guard,
                reserves: self.reserving.contains(id),
            });
            numbered.tokens.push(Token {
                reserved: reserved.contains(id),
                ..self.grammar.tokens[key.token.index()].clone()
            });
            numbered.origins.push(key.token);
            numbered.ids[id] = TokenId::new(index);
        }
        numbered
    }
}

impl Numbered {
    /// A token and its more guarded variants, one of which the lexer gives in its place if both
    /// are candidates and match.
    pub(super) fn or_more_guarded(&self, token: TokenId) -> impl Iterator<Item = TokenId> {
        let Variant { base, gap, .. } = self.variants[token.index()];
        let alike = (base.index()..=token.index()).filter(move |&it| self.variants[it].gap == gap);
        alike.map(TokenId::new)
    }
}
