//! The states that a phrase would take in the expansion, computed and not built.
//!
//! As in the paper's theorem, the expansion has a state for each beginning of each way through the
//! phrase, once for each way through what stands before it in the arm. For n single symbols that is
//! Σ P(n, k) for k = 1..n. Elements count as distinct even where they start alike, and a repeated
//! one, which has no finite expansion, as occurring once.

use super::magnitude::Magnitude;
use crate::collections::mapped;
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
    /// Notes the size of `expr` and of all inside it.
    fn measure(&mut self, expr: &Expr) -> Size {
        let parts = mapped(expr.children(), |child| self.measure(child));
        let size = match &expr.kind {
            ExprKind::Symbol { .. } => Size {
                ways: Magnitude::ONE,
                beginnings: Magnitude::ONE,
            },
            ExprKind::Sequence(_) => {
                let mut size = NOTHING;
                for part in &parts {
                    size.beginnings = size.beginnings + size.ways * part.beginnings;
                    size.ways = size.ways * part.ways;
                }
                size
            }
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
                let sizes = mapped(&children, |child| self.sizes[child.node.index()]);
                // Elements with as many ways have as many ways before them, which are costly to count.
                let mut known: Vec<(Magnitude, Magnitude)> = Vec::new();
                for (index, child) in children.iter().enumerate() {
                    if !holds_phrase(child) {
                        continue;
                    }
                    let (ways, is_element) = (sizes[index].ways, index < phrase.elements.len());
                    let inside = match known.iter().find(|(other, _)| is_element && *other == ways)
                    {
                        Some(&(_, inside)) => inside,
                        None => {
                            known.push((ways, ways_before(phrase, &sizes, index)));
                            known[known.len() - 1].1
                        }
                    };
                    self.place(child, before * inside);
                }
            }
            _ => {
                for child in expr.children() {
                    self.place(child, before);
                }
            }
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
    let alone = mapped(0..sizes.len(), |index| Size {
        ways: sizes[index].ways,
        beginnings: Magnitude::of(usize::from(index == part)),
    });
    phrase_size(phrase, &alone).beginnings
}

/// `parts` has the elements, and then any separator.
fn phrase_size(phrase: &Phrase, parts: &[Size]) -> Size {
    let count = phrase.elements.len();
    let separator = parts.get(count).copied().unwrap_or(NOTHING);
    // Each list counts ways through sets of elements, in no order, by the size k of the set: through
    // any k elements, through k that include all required ones, and through any k and into one more.
    // They are built up as the coefficients of a product are, one element at a time.
    let mut any = vec![Magnitude::ZERO; count + 1];
    let (mut complete, mut into_next) = (any.clone(), any.clone());
    (any[0], complete[0]) = (Magnitude::ONE, Magnitude::ONE);
    for (done, element) in phrase.elements.iter().enumerate() {
        let size = parts[done];
        let left_out = Magnitude::of(usize::from(!element.occurs.required()));
        for k in (0..done + 2).rev() {
            // The ways in which this element is one of the k.
            let taken = |ways: &[Magnitude]| match k {
                0 => Magnitude::ZERO,
                _ => ways[k - 1] * size.ways,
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
