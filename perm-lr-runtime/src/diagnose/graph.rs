//! The chart, decoded.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use crate::chart::{Chart, label, occurs};
use crate::tables::word;

/// What taking an arc does; see [`label`]. A symbol is a token, or the number of tokens plus a rule.
#[derive(Clone, Copy)]
pub(super) enum Label {
    Read(usize),
    Pass,
    Enter(usize),
    Leave(usize),
    Separate(usize),
    Exit(usize),
    Abandon(usize),
    Accept(usize),
}

#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub(super) label: Label,
    pub(super) to: usize,
}

pub(super) struct Arm {
    /// Its rule, as a symbol.
    pub(super) symbol: usize,
    pub(super) points: Range<usize>,
}

pub(super) struct Phrase {
    pub(super) elements: Range<usize>,
    pub(super) trailing: bool,
}

pub(super) struct Element {
    pub(super) required: bool,
    pub(super) repeats: bool,
}

/// The graphs of all arms.
pub(super) struct Graph {
    first_arcs: Vec<usize>,
    arcs: Vec<Arc>,
    pub(super) arms: Vec<Arm>,
    /// The arms of each symbol.
    pub(super) arms_of: Vec<Vec<usize>>,
    pub(super) first_goal: usize,
    pub(super) phrases: Vec<Phrase>,
    pub(super) elements: Vec<Element>,
    /// For each symbol that can match nothing, the elements that it then lacks.
    pub(super) vacancies: BTreeMap<usize, Vec<usize>>,
    pub(super) tokens: usize,
}

impl Graph {
    pub(super) fn new(chart: &Chart<'_>) -> Graph {
        let tokens = chart.token_names.len();
        let first_arcs: Vec<usize> = records(chart.points).map(|[first]| first).collect();
        let mut arms: Vec<Arm> = Vec::new();
        for [rule, start] in records(chart.arms) {
            if let Some(before) = arms.last_mut() {
                before.points.end = start;
            }
            arms.push(Arm {
                symbol: tokens + rule,
                points: start..first_arcs.len() - 1,
            });
        }
        // The last goal is the last rule.
        let mut arms_of = vec![Vec::new(); arms.last().map_or(tokens, |arm| arm.symbol + 1)];
        for (index, arm) in arms.iter().enumerate() {
            arms_of[arm.symbol].push(index);
        }
        let mut vacancies = BTreeMap::new();
        let mut words = records(chart.vacancies).map(|[word]| word);
        while let (Some(rule), Some(count)) = (words.next(), words.next()) {
            vacancies.insert(tokens + rule, words.by_ref().take(count).collect());
        }
        let phrases = records(chart.phrases).map(|[first, end, trailing]| Phrase {
            elements: first..end,
            trailing: trailing != 0,
        });
        let elements = records(chart.elements).map(|[flags]| Element {
            required: flags as u32 & occurs::REQUIRED != 0,
            repeats: flags as u32 & occurs::REPEATS != 0,
        });
        Graph {
            first_arcs,
            arcs: records(chart.arcs).map(decode).collect(),
            first_goal: arms.len() - chart.goals,
            arms,
            arms_of,
            phrases: phrases.collect(),
            elements: elements.collect(),
            vacancies,
            tokens,
        }
    }

    /// The ways on from a point.
    #[inline(always)]
    pub(super) fn arcs(&self, point: usize) -> &[Arc] {
        let (first, arcs): (&[usize], &[Arc]) = (&self.first_arcs, &self.arcs);
        &arcs[first[point]..first[point + 1]]
    }

    /// The arm that has `point`.
    pub(super) fn arm_at(&self, point: usize) -> usize {
        self.arms.partition_point(|arm| arm.points.end <= point)
    }

    /// Whether some arm has an element that repeats inside another, or inside a separator.
    pub(super) fn nests_repetitions(&self) -> bool {
        let mut walked = BTreeSet::new();
        self.arcs.iter().any(|arc| match arc.label {
            Label::Enter(element) if self.elements[element].repeats => {
                walked.insert(arc.to) && self.repeats_within(arc.to, &(element..element + 1))
            }
            Label::Separate(phrase) => {
                walked.insert(arc.to) && self.repeats_within(arc.to, &self.phrases[phrase].elements)
            }
            _ => false,
        })
    }

    /// Whether an element that repeats lies between `point` and the next bound of one of `outer`.
    fn repeats_within(&self, point: usize, outer: &Range<usize>) -> bool {
        let (mut reached, mut pending) = (BTreeSet::new(), vec![point]);
        while let Some(point) = pending.pop() {
            for arc in self.arcs(point) {
                match arc.label {
                    Label::Enter(element) | Label::Leave(element) if outer.contains(&element) => {}
                    Label::Exit(phrase) if self.phrases[phrase].elements == *outer => {}
                    Label::Enter(element) if self.elements[element].repeats => return true,
                    Label::Accept(_) => {}
                    _ if reached.insert(arc.to) => pending.push(arc.to),
                    _ => {}
                }
            }
        }
        false
    }

    /// The number of arcs.
    pub(super) fn size(&self) -> usize {
        self.arcs.len()
    }
}

fn records<const N: usize>(table: &[u8]) -> impl Iterator<Item = [usize; N]> {
    let fields = |record| core::array::from_fn(|field| word(record, field) as usize);
    table.chunks_exact(N * 4).map(fields)
}

fn decode([label, to]: [usize; 2]) -> Arc {
    let argument = label >> label::ARGUMENT;
    let label = match label as u32 & label::KIND {
        label::READ => Label::Read(argument),
        label::PASS => Label::Pass,
        label::ENTER => Label::Enter(argument),
        label::LEAVE => Label::Leave(argument),
        label::SEPARATE => Label::Separate(argument),
        label::EXIT => Label::Exit(argument),
        label::ABANDON => Label::Abandon(argument),
        _ => Label::Accept(argument),
    };
    Arc { label, to }
}
