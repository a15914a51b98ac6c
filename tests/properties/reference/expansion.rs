//! The plain grammar that a grammar stands for: every way through every arm is a production.

use perm_lr_core::grammar::ids::{ArmId, NodeId, RuleId};
use perm_lr_core::grammar::{Count, Expr, ExprKind, Grammar, Phrase, Symbol};

use super::tree::Step;

/// Larger expansions make the textbook construction too slow to run by the thousand.
const MAX_WAYS: usize = 400;

/// A way through a part of an arm.
type Way = Vec<Step<Symbol>>;

pub struct Production {
    pub rule: RuleId,
    /// `None` in the added `S' → S`.
    pub arm: Option<ArmId>,
    pub symbols: Vec<Symbol>,
    pub steps: Way,
}

/// The productions, first those of the entries' goals; `None` if there are too many.
///
/// Repeated elements make the expansion infinite. The part that is returned has, in each phrase,
/// at most `repeats` occurrences beyond an element's first, or beyond those that it must have.
pub fn expand(grammar: &Grammar, repeats: usize) -> Option<Vec<Production>> {
    let goals = grammar.entries.iter().enumerate();
    let goals = goals.map(|(index, &entry)| Production {
        rule: RuleId::new(grammar.rules.len() + index),
        arm: None,
        symbols: vec![Symbol::Rule(entry)],
        steps: Vec::new(),
    });
    let mut productions: Vec<Production> = goals.collect();
    for (id, arm) in grammar.arms() {
        for steps in ways(&arm.body, repeats)? {
            let symbols = steps.iter().filter_map(|step| match step {
                Step::Read(_, symbol) => Some(*symbol),
                _ => None,
            });
            productions.push(Production {
                rule: arm.rule,
                arm: Some(id),
                symbols: symbols.collect(),
                steps,
            });
        }
    }
    Some(productions)
}

/// Whether each element has an upper bound.
pub fn is_finite(grammar: &Grammar) -> bool {
    let mut finite = true;
    for arm in &grammar.arms {
        arm.body.walk(&mut |expr| {
            if let ExprKind::Phrase(phrase) = &expr.kind {
                finite &= phrase
                    .elements
                    .iter()
                    .all(|it| it.occurs.count().most.is_some());
            }
        });
    }
    finite
}

fn ways(expr: &Expr, repeats: usize) -> Option<Vec<Way>> {
    let taken = |part: &Expr| product(&ways(part, repeats)?, &[matched(part.node)]);
    let mut all = Vec::new();
    match &expr.kind {
        ExprKind::Symbol { symbol, .. } => all.push(vec![Step::Read(expr.node, *symbol)]),
        ExprKind::Sequence(parts) => {
            all.push(Vec::new());
            for part in parts {
                all = product(&all, &ways(part, repeats)?)?;
            }
        }
        ExprKind::Choice(branches) => {
            for branch in branches {
                all.extend(taken(branch)?);
            }
        }
        ExprKind::Optional(body) => all = [vec![Vec::new()], taken(body)?].concat(),
        ExprKind::Phrase(phrase) => all = phrase_ways(phrase, repeats)?,
    }
    (all.len() <= MAX_WAYS).then_some(all)
}

fn matched(node: NodeId) -> Way {
    vec![Step::Matched(node)]
}

fn product(firsts: &[Way], seconds: &[Way]) -> Option<Vec<Way>> {
    let after = |first: &Way| -> Vec<Way> {
        let joined = seconds.iter().map(|second| [&first[..], second].concat());
        joined.collect()
    };
    (firsts.len() * seconds.len() <= MAX_WAYS).then(|| firsts.iter().flat_map(after).collect())
}

fn phrase_ways(phrase: &Phrase, repeats: usize) -> Option<Vec<Way>> {
    let separator = match &phrase.separator {
        Some(separator) => ways(separator, repeats)?,
        None => vec![Vec::new()],
    };
    let mut occurrences = Vec::new();
    for element in &phrase.elements {
        let end = vec![Step::ending(element)];
        occurrences.push(product(&ways(&element.body, repeats)?, &[end])?);
    }

    let mut all = Vec::new();
    let mut orders = vec![(Vec::new(), repeats, vec![Vec::new()])];
    while let Some((order, repeats, mut so_far)) = orders.pop() {
        let mut elements = phrase.elements.iter().enumerate();
        let times = |index: usize| order.iter().filter(|it| **it == index).count();
        let complete = elements.all(|(at, it)| times(at) >= it.occurs.count().least)
            && !(order.is_empty() && phrase.non_empty);
        if complete {
            all.extend(so_far.iter().cloned());
        }
        if !order.is_empty() {
            so_far = product(&so_far, &separator)?;
            if complete && phrase.trailing {
                all.extend(so_far.iter().cloned());
            }
        }
        if all.len() > MAX_WAYS {
            return None;
        }
        for (index, element) in phrase.elements.iter().enumerate() {
            let Count { least, most } = element.occurs.count();
            let again = times(index) >= most.unwrap_or(least.max(1));
            if !again || most.is_none() && repeats > 0 {
                let longer = [&order[..], &[index]].concat();
                let ways = product(&so_far, &occurrences[index])?;
                orders.push((longer, repeats - usize::from(again), ways));
            }
        }
    }
    Some(all)
}
