//! The states that a phrase would take in the expansion, computed and not built.
//!
//! As in the paper's theorem, the expansion has a state for each beginning of each way through the
//! phrase, once for each way through what stands before it in the arm. For n single symbols that is
//! Σ P(n, k) for k = 1..n. Elements count as distinct even where they start alike, and a repeated
//! one, which has no finite expansion, as occurring once.

use super::magnitude::Magnitude;
use crate::grammar::{Expr, ExprKind, Grammar, Phrase};

/// The size of a part, written out.
#[derive(Clone, Copy)]
struct Size {
    ways: Magnitude,
    /// The beginnings of those ways, the empty one aside.
    beginnings: Magnitude,
}

const NOTHING: Size = Size {
    ways: Magnitude::ONE,
    beginnings: Magnitude::ZERO,
};

/// The expansion's states for each phrase, by the index of its node.
pub(super) fn states(grammar: &Grammar) -> Vec<Magnitude> {
    let mut counter = Counter::default();
    for arm in &grammar.arms {
        counter.measure(&arm.body);
        counter.place(&arm.body, Magnitude::ONE);
    }
    counter.states
}

/// What is known of each node, by its index.
#[derive(Default)]
struct Counter {
    sizes: Vec<Size>,
    states: Vec<Magnitude>,
}

impl Counter {
    fn measure(&mut self, expr: &Expr) -> Size {
        let parts: Vec<Size> = expr
            .children()
            .into_iter()
            .map(|child| self.measure(child))
            .collect();
        let size = match &expr.kind {
            ExprKind::Symbol { .. } => Size {
                ways: Magnitude::ONE,
                beginnings: Magnitude::ONE,
            },
            ExprKind::Sequence(_) => parts.iter().fold(NOTHING, |before, part| Size {
                ways: before.ways * part.ways,
                beginnings: before.beginnings + before.ways * part.beginnings,
            }),
            ExprKind::Choice(_) => parts.into_iter().reduce(either).unwrap_or(NOTHING),
            ExprKind::Optional(_) => either(parts[0], NOTHING),
            ExprKind::Phrase(phrase) => phrase_size(phrase, &parts),
        };
        let nodes = self.sizes.len().max(expr.node.index() + 1);
        self.sizes.resize(nodes, NOTHING);
        self.states.resize(nodes, Magnitude::ZERO);
        self.sizes[expr.node.index()] = size;
        size
    }

    /// Notes the states of the phrases in `expr`, which has so many ways `before` it.
    fn place(&mut self, expr: &Expr, mut before: Magnitude) {
        match &expr.kind {
            ExprKind::Sequence(parts) => {
                for part in parts {
                    self.place(part, before);
                    before = before * self.sizes[part.node.index()].ways;
                }
            }
            ExprKind::Phrase(phrase) => {
                self.states[expr.node.index()] = before * self.sizes[expr.node.index()].beginnings;
                let children = expr.children();
                let sizes: Vec<Size> = children
                    .iter()
                    .map(|child| self.sizes[child.node.index()])
                    .collect();
                // Parts with as many ways have as many ways before them.
                let mut known: Vec<((Magnitude, bool), Magnitude)> = Vec::new();
                for (index, child) in children
                    .into_iter()
                    .enumerate()
                    .filter(|(_, it)| holds_phrase(it))
                {
                    let kind = (sizes[index].ways, index < phrase.elements.len());
                    let found = known.iter().find(|it| it.0 == kind).map(|it| it.1);
                    let inside = found.unwrap_or_else(|| ways_before(phrase, &sizes, index));
                    known.extend(found.is_none().then_some((kind, inside)));
                    self.place(child, before * inside);
                }
            }
            _ => expr
                .children()
                .into_iter()
                .for_each(|child| self.place(child, before)),
        }
    }
}

fn either(one: Size, other: Size) -> Size {
    Size {
        ways: one.ways + other.ways,
        beginnings: one.beginnings + other.beginnings,
    }
}

fn holds_phrase(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Phrase(_)) || expr.children().into_iter().any(holds_phrase)
}

/// The ways from a phrase's start to one of its parts: its beginnings if only that part had one.
fn ways_before(phrase: &Phrase, sizes: &[Size], part: usize) -> Magnitude {
    let alone = sizes.iter().enumerate().map(|(index, size)| Size {
        ways: size.ways,
        beginnings: Magnitude::of(usize::from(index == part)),
    });
    phrase_size(phrase, &alone.collect::<Vec<Size>>()).beginnings
}

/// `parts` has the elements, and then any separator.
fn phrase_size(phrase: &Phrase, parts: &[Size]) -> Size {
    let count = phrase.elements.len();
    let separator = parts.get(count).copied().unwrap_or(NOTHING);
    // By the number k of whole elements, in no order: the ways through any k, through k that
    // include all required ones, and through any k and into one more.
    let mut any = vec![Magnitude::ZERO; count + 1];
    let (mut complete, mut into_next) = (any.clone(), any.clone());
    (any[0], complete[0]) = (Magnitude::ONE, Magnitude::ONE);
    for (done, (element, size)) in phrase.elements.iter().zip(parts).enumerate() {
        let left_out = Magnitude::of(usize::from(!element.occurs.required()));
        for k in (0..=done + 1).rev() {
            let taken = |ways: &[Magnitude]| {
                if k == 0 {
                    Magnitude::ZERO
                } else {
                    ways[k - 1] * size.ways
                }
            };
            into_next[k] = into_next[k] + taken(&into_next) + any[k] * size.beginnings;
            complete[k] = complete[k] * left_out + taken(&complete);
            any[k] = any[k] + taken(&any);
        }
    }
    let mut size = Size {
        ways: if phrase.non_empty {
            Magnitude::ZERO
        } else {
            complete[0]
        },
        beginnings: into_next[0],
    };
    let trailing = phrase.trailing && phrase.separator.is_some();
    let endings = if trailing {
        separator.ways + Magnitude::ONE
    } else {
        Magnitude::ONE
    };
    // The orders of k elements, times the ways through the separators between them.
    let mut orders = Magnitude::ONE;
    for k in 1..=count {
        orders = orders * Magnitude::of(k);
        size.ways = size.ways + orders * complete[k] * endings;
        if k < count || trailing {
            size.beginnings = size.beginnings + orders * any[k] * separator.beginnings;
        }
        orders = orders * separator.ways;
        size.beginnings = size.beginnings + orders * into_next[k];
    }
    size
}
