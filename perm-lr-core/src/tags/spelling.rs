//! The sequences of tokens that an element can be, or else how it can start.

use super::first_phrase;
use crate::collections::bits::Bits;
use crate::grammar::ids::TokenId;
use crate::grammar::nfa::Nfa;
use crate::grammar::{Expr, ExprKind, Grammar, Symbol};
use crate::limits::{TAG_DEPTH, TAG_SPELLINGS, TAG_TOKENS};
use crate::lr::first::First;

/// Sequences of tokens.
pub(super) type Spellings = Vec<Vec<TokenId>>;

pub(super) struct Speller<'a> {
    grammar: &'a Grammar,
    nfa: &'a Nfa,
    first: &'a First,
    /// The spellings of each rule that has been asked for.
    of_rule: Vec<Option<Option<Spellings>>>,
}

impl<'a> Speller<'a> {
    pub(super) fn new(grammar: &'a Grammar, nfa: &'a Nfa, first: &'a First) -> Speller<'a> {
        let of_rule = vec![None; grammar.rules.len()];
        Speller {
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
                    all.extend(more);
                }
            }
            ExprKind::Sequence(parts) => {
                all.push(Vec::new());
                for part in parts {
                    let ends = self.spellings(part, depth)?;
                    (all.len() * ends.len() <= TAG_SPELLINGS).then_some(())?;
                    for start in std::mem::take(&mut all) {
                        all.extend(ends.iter().map(|end| [&start[..], end].concat()));
                    }
                    all.iter().all(|it| it.len() <= TAG_TOKENS).then_some(())?;
                }
            }
            ExprKind::Choice(_) | ExprKind::Optional(_) => {
                all.extend(matches!(expr.kind, ExprKind::Optional(_)).then(Vec::new));
                for part in expr.children() {
                    all.extend(self.spellings(part, depth)?);
                }
            }
            _ => return None,
        }
        (all.len() <= TAG_SPELLINGS).then_some(all)
    }

    fn of_symbol(&mut self, symbol: Symbol, depth: usize) -> Option<Spellings> {
        let rule = match symbol {
            Symbol::Token(token) => return Some(vec![vec![token]]),
            Symbol::Rule(rule) => (depth < TAG_DEPTH).then_some(rule.index())?,
        };
        if let Some(known) = &self.of_rule[rule] {
            return known.clone();
        }
        // Until it is known, a rule that comes to itself finds that it has none.
        self.of_rule[rule] = Some(None);
        let mut all = Spellings::new();
        for arm in &self.nfa.arms_of[rule] {
            all.extend(self.spellings(&self.grammar.arms[arm.index()].body, depth + 1)?);
        }
        self.of_rule[rule]
            .insert((all.len() <= TAG_SPELLINGS).then_some(all))
            .clone()
    }

    /// For each way to write `expr`, or for all at once, the tokens at each of its first places.
    /// A gap tells no elements apart, so each token is there in all its variants.
    pub(super) fn outlines(&mut self, expr: &Expr) -> Vec<Vec<Bits>> {
        let mut outlines = self.exact_outlines(expr);
        for place in outlines
            .iter_mut()
            .flatten()
            .filter(|_| !self.grammar.gaps.is_empty())
        {
            *place = self.grammar.with_variants(place);
        }
        outlines
    }

    fn exact_outlines(&mut self, expr: &Expr) -> Vec<Vec<Bits>> {
        let places = |tokens: &Vec<TokenId>| tokens.iter().map(|it| Bits::of(it.index())).collect();
        if let Some(spellings) = self.spellings(expr, 0) {
            return spellings.iter().map(places).collect();
        }
        let mut outline = Vec::new();
        self.extend(expr, 0, &mut outline);
        vec![outline]
    }

    /// Appends the first places of `expr`, and tells whether that is all of it.
    fn extend(&self, expr: &Expr, depth: usize, outline: &mut Vec<Bits>) -> bool {
        match &expr.kind {
            _ if outline.len() == TAG_TOKENS => return false,
            ExprKind::Symbol {
                symbol: Symbol::Token(token),
                ..
            } => {
                outline.push(Bits::of(token.index()));
                return true;
            }
            ExprKind::Symbol {
                symbol: Symbol::Rule(rule),
                ..
            } if depth < TAG_DEPTH => {
                if let [arm] = self.nfa.arms_of[rule.index()][..] {
                    return self.extend(&self.grammar.arms[arm.index()].body, depth + 1, outline);
                }
            }
            ExprKind::Sequence(parts) => {
                return parts.iter().all(|it| self.extend(it, depth, outline));
            }
            _ => {}
        }
        let mut tokens = Bits::new();
        if !self.starts(expr, &mut tokens) {
            outline.push(tokens);
        }
        false
    }

    /// Adds the tokens in `expr` that can come right after its [`first_phrase`], and tells whether
    /// it may end there.
    pub(super) fn after_phrase(&self, expr: &Expr, tokens: &mut Bits) -> bool {
        let ExprKind::Sequence(parts) = &expr.kind else {
            return true;
        };
        let mut rest = parts.iter().skip_while(|it| first_phrase(it).is_none());
        rest.next().is_some_and(|it| self.after_phrase(it, tokens))
            && rest.all(|it| self.starts(it, tokens))
    }

    /// Adds the tokens that `expr` can start with, and tells whether it may be empty.
    fn starts(&self, expr: &Expr, tokens: &mut Bits) -> bool {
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
            ExprKind::Sequence(parts) => parts.iter().all(|part| self.starts(part, tokens)),
            kind => {
                let empty = expr
                    .children()
                    .iter()
                    .filter(|it| self.starts(it, tokens))
                    .count();
                empty > 0 || !matches!(kind, ExprKind::Choice(_))
            }
        }
    }
}

/// Whether text that starts as `outline` says could start as `tokens`, or the other way round.
pub(super) fn fits(outline: &[Bits], tokens: &[TokenId]) -> bool {
    outline
        .iter()
        .zip(tokens)
        .all(|(place, token)| place.contains(token.index()))
}
