//! Random grammars with counts.

use fastrand::Rng;
use perm_lr_core::grammar::{Count, Occurs};

use super::generate::{Forms, grammar};
use super::sketch::{Part, Sketch};

/// A grammar in which some elements or lists have a count.
pub fn with_counts(rng: &mut Rng) -> Sketch {
    fn add_counts(part: &mut Part, rng: &mut Rng) {
        let mut draw = || {
            let least = rng.usize(..3);
            let most = (least < 2 || rng.bool()).then(|| least.max(1) + rng.usize(..2));
            rng.bool().then_some(Count { least, most })
        };
        match part {
            Part::List { count, .. } => *count = draw().unwrap_or(*count),
            Part::Phrase { elements, .. } => {
                for (_, occurs) in elements {
                    *occurs = draw().map_or(*occurs, Occurs::from);
                }
            }
            _ => {}
        }
        for child in part.children_mut() {
            add_counts(child, rng);
        }
    }
    loop {
        let mut sketch = grammar(rng, Forms::All);
        for part in sketch.arms.iter_mut().flat_map(|arm| &mut arm.parts) {
            add_counts(part, rng);
        }
        if let Some(sketch) = sketch.trimmed().filter(|it| it.to_string().contains('{')) {
            break sketch;
        }
    }
}
