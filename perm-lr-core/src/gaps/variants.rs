//! The variants of each token.

use perm_lr_format::text::is_word_character;

use crate::collections::Interner;
use crate::collections::bits::Bits;
use crate::collections::sort::sort_by_key;
use crate::grammar::gaps::{DEFAULT_GAP, Guard, NO_GAP, Variant};
use crate::grammar::ids::TokenId;
use crate::grammar::{Grammar, Matcher, Token};

/// A written token with its gap and its guard. Variants are numbered in this order, and those of
/// `EOF` last, where errors list the end of the input.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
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
    /// The variants, by their provisional ids.
    keys: Interner<Key>,
    /// The variants that come after a gap in a rule with a gap, where reserved literals apply.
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
            reserves: grammar.tokens.iter().any(|token| token.reserved),
            keys: Interner::default(),
            reserving: Bits::new(),
        };
        variants.of(TokenId::END, DEFAULT_GAP, NO_GAP);
        variants
    }

    /// The variant of a token that comes after `gap`, in a rule with the gap `within`.
    pub(super) fn of(&mut self, token: TokenId, gap: usize, within: usize) -> TokenId {
        let id = self.keys.intern(self.key(token, gap, within));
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

    /// Adds the variants that only the lexer needs, and gives all their final ids.
    pub(super) fn finish(mut self) -> Numbered {
        let gaps = Bits::mapped(&self.keys, |key| key.gap).without(NO_GAP);
        let used = Bits::mapped(&self.keys, |key| key.token.index());
        let mut reserved = Bits::new();
        for (index, token) in self.grammar.tokens.iter().enumerate() {
            if token.reserved {
                for gap in gaps.iter() {
                    reserved.insert(self.of(TokenId::new(index), gap, gap).index());
                }
            }
            // An unused token still tells errors where a wrong token ends.
            if !used.contains(index) {
                self.of(TokenId::new(index), DEFAULT_GAP, DEFAULT_GAP);
            }
        }
        let mut order = Bits::range(0..self.keys.len()).to_vec();
        sort_by_key(&mut order, |&id| self.keys[id]);
        let mut numbered = Numbered::default();
        numbered.ids.resize(order.len(), TokenId::END);
        for (index, &id) in order.iter().enumerate() {
            let key = self.keys[id];
            let is_first = key.is_eof || index == 0 || numbered.origins[index - 1] != key.token;
            numbered.variants.push(Variant {
                base: if is_first {
                    TokenId::new(index)
                } else {
                    numbered.variants[index - 1].base
                },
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
    pub(super) fn or_more_guarded(&self, token: TokenId) -> Bits {
        let Variant { base, gap, .. } = self.variants[token.index()];
        let mut alike = Bits::new();
        for other in base.index()..token.index() + 1 {
            if self.variants[other].gap == gap {
                alike.insert(other);
            }
        }
        alike
    }
}
