//! The sequences of tokens that an element can be, or else how it can start.

use super::first_phrase;
use crate::collections::bits::Bits;
use crate::collections::mapped;
use crate::grammar::ids::TokenId;
use crate::grammar::nfa::Nfa;
use crate::grammar::{Expr, ExprKind, Grammar, Symbol};
use crate::limits::{TAG_DEPTH, TAG_SPELLINGS, TAG_TOKENS};
use crate::lr::first::First;

/// Sequences of tokens.
pub(super) type Spellings = Vec<Vec<TokenId>>;

/// The tokens that can stand at each of the first places of some text.
pub(super) type Outline = Vec<Bits>;

/// What is known of a rule's spellings.
#[derive(Clone)]
enum OfRule {
    NotAsked,
    /// They are too many or too long for a tag, or the rule is recursive.
    Unfit,
    Spelt(Spellings),
}

pub(super) struct TagSpeller<'a> {
    grammar: &'a Grammar,
    nfa: &'a Nfa,
    first: &'a First,
    of_rule: Vec<OfRule>,
}

impl<'a> TagSpeller<'a> {
    pub(super) fn new(grammar: &'a Grammar, nfa: &'a Nfa, first: &'a First) -> TagSpeller<'a> {
        let of_rule = vec![OfRule::NotAsked; grammar.rules.len()];
        TagSpeller {
            grammar,
            nfa,
            first,
            of_rule,
        }
    }

    /// All that `expr` can be, if that is few and short enough for a tag.
    pub(super) fn spellings(&mut self, expr: &Expr, depth: usize) -> Option<Spellings> {
        let mut all: Spellings = Vec::new();
        match &expr.kind {
            ExprKind::Symbol { .. } => {
                for symbol in self.grammar.gaps.symbols(expr) {
                    let mut more = self.of_symbol(symbol, depth)?;
                    more.retain(|spelling| !all.contains(spelling));
                    all.append(&mut more);
                }
            }
            ExprKind::Sequence(parts) => {
                all.push(Vec::new());
                for part in parts {
                    all = product(&all, &self.spellings(part, depth)?)?;
                }
            }
            ExprKind::Choice(branches) => {
                for branch in branches {
                    all.append(&mut self.spellings(branch, depth)?);
                }
            }
            ExprKind::Optional(body) => {
                all.push(Vec::new());
                all.append(&mut self.spellings(body, depth)?);
            }
            ExprKind::Phrase(_) => return None,
        }
        (all.len() <= TAG_SPELLINGS).then_some(all)
    }

    fn of_symbol(&mut self, symbol: Symbol, depth: usize) -> Option<Spellings> {
        let rule = match symbol {
            Symbol::Token(token) => return Some(vec![vec![token]]),
            Symbol::Rule(_) if depth >= TAG_DEPTH => return None,
            Symbol::Rule(rule) => rule.index(),
        };
        match &self.of_rule[rule] {
            OfRule::NotAsked => {}
            OfRule::Unfit => return None,
            OfRule::Spelt(known) => return Some(known.clone()),
        }
        // A rule that comes back to itself finds this, and so does not recurse for ever.
        self.of_rule[rule] = OfRule::Unfit;
        let mut all = Spellings::new();
        for arm in &self.nfa.arms_of[rule] {
            all.append(&mut self.spellings(&self.grammar.arms[arm.index()].body, depth + 1)?);
        }
        if all.len() > TAG_SPELLINGS {
            return None;
        }
        self.of_rule[rule] = OfRule::Spelt(all.clone());
        Some(all)
    }

    /// An outline for each way to write `expr` or, if those are too many, one for all of them.
    /// A gap tells no elements apart, so each token is there in all its variants.
    pub(super) fn outlines(&mut self, expr: &Expr) -> Vec<Outline> {
        let mut outlines = match self.spellings(expr, 0) {
            Some(spellings) => mapped(&spellings, |tokens| {
                mapped(tokens, |token| Bits::of(token.index()))
            }),
            None => {
                let mut outline = Outline::new();
                self.extend(expr, 0, &mut outline);
                vec![outline]
            }
        };
        for outline in &mut outlines {
            for place in outline {
                *place = self.grammar.with_variants(place);
            }
        }
        outlines
    }

    /// Appends the first places of `expr`, and tells whether that is all of it.
    fn extend(&self, expr: &Expr, depth: usize, outline: &mut Outline) -> bool {
        if outline.len() == TAG_TOKENS {
            return false;
        }
        if let ExprKind::Sequence(parts) = &expr.kind {
            return parts.iter().all(|part| self.extend(part, depth, outline));
        }
        if let Some(Symbol::Rule(rule)) = expr.symbol()
            && let [arm] = self.nfa.arms_of[rule.index()][..]
            && depth < TAG_DEPTH
        {
            return self.extend(&self.grammar.arms[arm.index()].body, depth + 1, outline);
        }
        let mut tokens = Bits::new();
        let may_be_empty = self.add_first_tokens(expr, &mut tokens);
        if !may_be_empty {
            outline.push(tokens);
        }
        matches!(expr.symbol(), Some(Symbol::Token(_)))
    }

    /// Adds the tokens in `expr` that can come right after its [`first_phrase`], and tells whether
    /// it may end there.
    pub(super) fn after_phrase(&self, expr: &Expr, tokens: &mut Bits) -> bool {
        let ExprKind::Sequence(parts) = &expr.kind else {
            return true;
        };
        let mut is_past_phrase = false;
        for part in parts {
            let goes_on = if is_past_phrase {
                self.add_first_tokens(part, tokens)
            } else {
                is_past_phrase = first_phrase(part).is_some();
                !is_past_phrase || self.after_phrase(part, tokens)
            };
            if !goes_on {
                return false;
            }
        }
        is_past_phrase
    }

    /// Adds the tokens that `expr` can start with, and tells whether it may be empty. To be safe,
    /// it takes every phrase for one that may.
    fn add_first_tokens(&self, expr: &Expr, tokens: &mut Bits) -> bool {
        match &expr.kind {
            ExprKind::Symbol {
                symbol: Symbol::Token(token),
                ..
            } => {
                tokens.insert(token.index());
                false
            }
            ExprKind::Symbol { .. } => {
                let mut may_be_empty = false;
                for symbol in self.grammar.gaps.symbols(expr) {
                    if let Symbol::Rule(rule) = symbol {
                        tokens.union_with(&self.first.of_rule(self.nfa, rule));
                        may_be_empty |= self.first.rule_is_nullable(self.nfa, rule);
                    }
                }
                may_be_empty
            }
            ExprKind::Sequence(parts) => {
                parts.iter().all(|part| self.add_first_tokens(part, tokens))
            }
            kind => {
                let mut may_be_empty = !matches!(kind, ExprKind::Choice(_));
                for part in expr.children() {
                    may_be_empty |= self.add_first_tokens(part, tokens);
                }
                may_be_empty
            }
        }
    }
}

/// Each of `starts` followed by each of `ends`, if those are few and short enough for a tag.
fn product(starts: &Spellings, ends: &Spellings) -> Option<Spellings> {
    let mut all = Spellings::new();
    for start in starts {
        for end in ends {
            if all.len() == TAG_SPELLINGS || start.len() + end.len() > TAG_TOKENS {
                return None;
            }
            let mut tokens = start.clone();
            tokens.extend_from_slice(end);
            all.push(tokens);
        }
    }
    Some(all)
}

/// Whether text that starts as `outline` says could start as `tokens`, or the other way round.
pub(super) fn fits(outline: &[Bits], tokens: &[TokenId]) -> bool {
    (0..outline.len().min(tokens.len())).all(|place| outline[place].contains(tokens[place].index()))
}
