//! Makes a failing grammar small enough to read.

use perm_lr_core::grammar::Occurs;

use super::sketch::{Part, Sketch, is_rule};

/// A grammar that `fails`, and in which no single cut keeps it so.
pub fn shrink(mut sketch: Sketch, fails: impl Fn(&Sketch) -> bool) -> Sketch {
    loop {
        let mut smaller = cuts(&sketch).into_iter().filter_map(Sketch::trimmed);
        match smaller.find(&fails) {
            Some(smaller) => sketch = smaller,
            None => return sketch,
        }
    }
}

fn cuts(sketch: &Sketch) -> Vec<Sketch> {
    let mut cuts = Vec::new();
    let mut cut = |change: &dyn Fn(&mut Sketch)| {
        let mut changed = sketch.clone();
        change(&mut changed);
        if changed != *sketch {
            cuts.push(changed);
        }
    };
    cut(&|it| it.more_entries.clear());
    cut(&|it| it.void.clear());
    cut(&|it| it.reserved.clear());
    for (index, arm) in sketch.arms.iter().enumerate() {
        cut(&|it| drop(it.arms.remove(index)));
        cut(&|it| it.arms[index].bare = false);
        cut(&|it| it.arms[index].prec = None);
        for parts in sequence_cuts(&arm.parts) {
            cut(&|it| it.arms[index].parts = parts.clone());
        }
    }
    for (index, (_, tokens)) in sketch.levels.iter().enumerate() {
        for token in tokens {
            cut(&|it| it.levels[index].1.retain(|other| other != token));
        }
    }
    cuts
}

fn sequence_cuts(parts: &[Part]) -> Vec<Vec<Part>> {
    let mut cuts = Vec::new();
    for (index, part) in parts.iter().enumerate() {
        let with = |middle: &[Part]| [&parts[..index], middle, &parts[index + 1..]].concat();
        cuts.push(with(&[]));
        cuts.extend(part_cuts(part).into_iter().map(|smaller| with(&[smaller])));
    }
    cuts
}

fn part_cuts(part: &Part) -> Vec<Part> {
    let mut cuts: Vec<Part> = part.children().into_iter().cloned().collect();
    let mut cut = |change: &dyn Fn(&mut Part)| {
        let mut changed = part.clone();
        change(&mut changed);
        if changed != *part {
            cuts.push(changed);
        }
    };
    cut(&|it| match it {
        Part::Symbol { name, .. } if is_rule(name) => *name = "z".to_owned(),
        Part::Symbol { captured, .. } => *captured = true,
        Part::List { separator, .. } | Part::Phrase { separator, .. } => *separator = None,
        _ => {}
    });
    cut(&|it| {
        if let Part::Phrase { non_empty, .. } = it {
            *non_empty = false;
        }
    });
    for (index, child) in part.children().into_iter().enumerate() {
        cut(&|it| match it {
            Part::Group(parts) => drop(parts.remove(index)),
            Part::Choice(parts) if parts.len() > 2 => drop(parts.remove(index)),
            Part::Phrase { elements, .. } if elements.len() > 1 => drop(elements.remove(index)),
            _ => {}
        });
        cut(&|it| {
            if let Part::Phrase { elements, .. } = it {
                elements[index].1 = Occurs::Once;
            }
        });
        for smaller in part_cuts(child) {
            cut(&|it| *it.children_mut()[index] = smaller.clone());
        }
    }
    cuts
}
