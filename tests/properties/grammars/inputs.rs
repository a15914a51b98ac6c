//! Random inputs for a grammar: its sentences, near misses, and their texts.

use std::collections::BTreeSet;
use std::ops::Range;

use fastrand::Rng;
use perm_lr_core::grammar::ids::{RuleId, TokenId};
use perm_lr_core::grammar::{Count, Expr, ExprKind, Grammar, Matcher, Phrase, Symbol};

/// Distinct token sequences: some sentences of `rule`, and each of them damaged in two ways.
pub fn inputs(grammar: &Grammar, rule: RuleId, tries: usize, rng: &mut Rng) -> Vec<Vec<TokenId>> {
    let mut inputs = BTreeSet::from([Vec::new()]);
    for _ in 0..tries {
        if let Some(sentence) = sentence(grammar, rule, rng) {
            inputs.extend([(); 2].map(|()| damaged(grammar, sentence.clone(), rng)));
            inputs.insert(sentence);
        }
    }
    inputs.into_iter().collect()
}

/// A sentence of `rule`, unless the attempt grows too long.
pub fn sentence(grammar: &Grammar, rule: RuleId, rng: &mut Rng) -> Option<Vec<TokenId>> {
    let mut writer = Writer {
        grammar,
        rng,
        tokens: Vec::new(),
        fuel: 30 + 2 * grammar.tokens.len(),
    };
    writer.symbol(Symbol::Rule(rule))?;
    Some(writer.tokens)
}

pub fn damaged(grammar: &Grammar, mut tokens: Vec<TokenId>, rng: &mut Rng) -> Vec<TokenId> {
    let any = rng.choice(1..grammar.tokens.len()).map(TokenId::new);
    let start = rng.usize(..=tokens.len());
    let run = start..tokens.len().min(start + rng.usize(1..=3));
    let place = rng.usize(..=tokens.len());
    match rng.u8(..7) {
        0 => tokens.truncate(place),
        1 => drop(tokens.splice(place..place, any)),
        2 => drop(tokens.splice(start..run.end.min(start + 1), any)),
        3 | 4 => drop(tokens.drain(run)),
        _ => drop(tokens.splice(place..place, tokens[run].to_vec())),
    }
    tokens
}

/// The tokens' text with blanks between them and around them, and the span of each token.
pub fn spaced(grammar: &Grammar, tokens: &[TokenId], rng: &mut Rng) -> (String, Vec<Range<usize>>) {
    let mut text = " ".repeat(rng.usize(..2));
    let spans = tokens.iter().map(|&token| {
        let start = text.len();
        text += &sample(grammar, token, rng);
        let span = start..text.len();
        text += &" ".repeat(rng.usize(1..3));
        span
    });
    let spans = spans.collect();
    (text, spans)
}

/// The tokens' text, in which neighbours may run together or be parted by a comment.
pub fn crowded(grammar: &Grammar, tokens: &[TokenId], rng: &mut Rng) -> String {
    let gaps = ["", "", " ", " ", " ", " ", "\n", "#in "];
    let pieces = tokens.iter().map(|&token| {
        let gap = gaps[rng.usize(..gaps.len())];
        sample(grammar, token, rng) + gap
    });
    pieces.collect()
}

fn sample(grammar: &Grammar, token: TokenId, rng: &mut Rng) -> String {
    match &grammar.tokens[token.index()].matcher {
        Matcher::Literal(text) => text.clone(),
        Matcher::Caseless(text) if rng.bool() => text.to_uppercase(),
        Matcher::Caseless(text) => text.clone(),
        Matcher::Pattern(pattern) if pattern.source.starts_with("[0-9]") => "12".to_owned(),
        _ => ["if", "in", "i", "ab", "iff", "x", "a1"][rng.usize(..7)].to_owned(),
    }
}

struct Writer<'a> {
    grammar: &'a Grammar,
    rng: &'a mut Rng,
    tokens: Vec<TokenId>,
    /// How many more symbols it may write.
    fuel: usize,
}

impl Writer<'_> {
    fn symbol(&mut self, symbol: Symbol) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        match symbol {
            Symbol::Token(token) => self.tokens.push(token),
            Symbol::Rule(rule) => {
                let arms = self.grammar.arms.iter().filter(|arm| arm.rule == rule);
                let arm = self.rng.choice(arms.collect::<Vec<_>>())?;
                self.expr(&arm.body)?;
            }
        }
        Some(())
    }

    fn expr(&mut self, expr: &Expr) -> Option<()> {
        match &expr.kind {
            ExprKind::Symbol { symbol, .. } => self.symbol(*symbol),
            ExprKind::Sequence(parts) => parts.iter().try_for_each(|part| self.expr(part)),
            ExprKind::Choice(branches) => {
                let branch = self.rng.choice(branches)?;
                self.expr(branch)
            }
            ExprKind::Optional(body) if self.rng.bool() => self.expr(body),
            ExprKind::Optional(_) => Some(()),
            ExprKind::Phrase(phrase) => self.phrase(phrase),
        }
    }

    fn phrase(&mut self, phrase: &Phrase) -> Option<()> {
        let mut bodies = Vec::new();
        for element in &phrase.elements {
            let Count { least, most } = element.occurs.count();
            let most = most.unwrap_or(3);
            bodies.extend(vec![&element.body; self.rng.usize(least..=most)]);
        }
        if bodies.is_empty() && phrase.non_empty {
            bodies.push(&self.rng.choice(&phrase.elements)?.body);
        }
        self.rng.shuffle(&mut bodies);
        for (index, body) in bodies.iter().enumerate() {
            self.expr(body)?;
            if let Some(separator) = &phrase.separator
                && (index + 1 < bodies.len() || phrase.trailing && self.rng.bool())
            {
                self.expr(separator)?;
            }
        }
        Some(())
    }
}
