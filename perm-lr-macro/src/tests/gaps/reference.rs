//! All the ways to read a text, each followed on its own. It knows no instances and no variants:
//! a gap is that of the innermost open rule that has had a token.

use std::collections::BTreeSet;

use super::sketch::{END, Gap, Part, Sketch};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Task<'a> {
    Read(&'a Part),
    /// The rest of a list.
    More(&'a Part),
    /// The rest of a phrase, with a bit for each element that has come.
    Among(&'a Part, u8),
    EndRule,
}

/// One way to have read the text so far.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Way<'a> {
    /// What is left, the next last.
    tasks: Vec<Task<'a>>,
    /// The gap of each open rule, and whether it has had a token.
    rules: Vec<(Gap, bool)>,
}

/// A token that can come next.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Step<'a> {
    pub gap: Gap,
    pub token: char,
    /// Whether a letter may not follow it.
    pub is_whole: bool,
    pub then: Way<'a>,
}

impl<'a> Way<'a> {
    pub fn start() -> Way<'a> {
        Way {
            tasks: vec![Task::Read(&Part::Token(END)), Task::Read(&Part::Rule(0))],
            rules: vec![(Gap::Default, true)],
        }
    }

    pub fn is_over(&self) -> bool {
        self.tasks.is_empty()
    }
}

/// The steps from these ways. If `open`, phrases forget what they have had, as the lexer does.
pub fn steps<'a>(sketch: &'a Sketch, ways: &[Way<'a>], open: bool) -> BTreeSet<Step<'a>> {
    let (mut pending, mut seen, mut steps) = (ways.to_vec(), BTreeSet::new(), BTreeSet::new());
    while let Some(mut way) = pending.pop() {
        if !seen.insert(way.clone()) {
            continue;
        }
        let Some(task) = way.tasks.pop() else {
            continue;
        };
        let within = way.rules[way.rules.len() - 1].0;
        // Each has the tasks that take this one's place, the next first.
        let mut branches: Vec<Vec<Task<'a>>> = Vec::new();
        match task {
            Task::Read(&Part::Token(token)) => {
                let gap = way.rules.iter().rfind(|rule| rule.1).unwrap().0;
                way.rules.iter_mut().for_each(|rule| rule.1 = true);
                let (is_whole, then) = (token.is_alphabetic() && within != Gap::None, way);
                steps.insert(Step {
                    gap,
                    token,
                    is_whole,
                    then,
                });
                continue;
            }
            Task::Read(&Part::Rule(rule)) => {
                let rule = &sketch.rules[rule];
                way.rules.push((rule.gap.unwrap_or(within), false));
                branches.extend(
                    rule.arms
                        .iter()
                        .map(|arm| vec![Task::Read(arm), Task::EndRule]),
                );
            }
            Task::EndRule => {
                way.rules.pop();
                branches.push(Vec::new());
            }
            Task::Read(Part::Sequence(parts)) => {
                branches.push(parts.iter().map(Task::Read).collect())
            }
            Task::Read(Part::Choice(parts)) => {
                branches.extend(parts.iter().map(|it| vec![Task::Read(it)]))
            }
            Task::Read(Part::Optional(part)) => branches = vec![vec![], vec![Task::Read(part)]],
            Task::Read(Part::List(item)) => branches.push(vec![Task::Read(item), Task::More(item)]),
            Task::More(item) => branches = vec![vec![], vec![Task::Read(item), Task::More(item)]],
            Task::Read(phrase) => branches.push(vec![Task::Among(phrase, 0)]),
            Task::Among(phrase, had) => branches = in_phrase(phrase, had, open),
        }
        for branch in branches {
            pending.push(way.clone());
            pending
                .last_mut()
                .unwrap()
                .tasks
                .extend(branch.into_iter().rev());
        }
    }
    steps
}

fn in_phrase(phrase: &Part, had: u8, open: bool) -> Vec<Vec<Task<'_>>> {
    let Part::Phrase(elements, separator) = phrase else {
        unreachable!()
    };
    let (mut branches, mut is_complete) = (Vec::new(), true);
    for (bit, (element, required)) in (0..).map(|it| 1 << it).zip(elements) {
        if open || had & bit == 0 {
            is_complete &= open || !required;
            let parts = separator
                .as_deref()
                .filter(|_| had != 0)
                .into_iter()
                .chain([element]);
            branches.push(
                parts
                    .map(Task::Read)
                    .chain([Task::Among(phrase, had | bit)])
                    .collect(),
            );
        }
    }
    branches.extend(is_complete.then(Vec::new));
    branches
}
