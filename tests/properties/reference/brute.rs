//! A parser that tries everything, straight from the grammar.
//!
//! It needs no expansion, so it covers repeated elements. It goes top down, so each token that it
//! asks for at a position can continue a valid input there. Left recursion is handled by running
//! again until no rule has gained a match.
//!
//! Beside the real paths it follows those that slip: they repeat an element or leave a phrase too
//! soon. What they ask for decides the lexer's candidates and the kind of an error.

use std::collections::BTreeMap;
use std::rc::Rc;

use perm_lr_core::grammar::ids::{RuleId, TokenId};
use perm_lr_core::grammar::{Element, Expr, ExprKind, Grammar, Phrase, Symbol};

use super::tree::{Child, Derivation, Step};
use super::{Tokens, only};

/// How a path has broken the rules of a phrase.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slip {
    None,
    /// It started an element again.
    Duplicate,
    /// It left phrases without some required elements: a bit for each of the first [`elements`]. A
    /// path that goes on for more than a token does not keep them.
    Missing(u128),
    /// In several ways, by lacking one element twice, by a separator too many or by leaving a `!`
    /// phrase empty.
    Other,
}

/// How far a path goes once it has slipped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// It asks for one token.
    OneToken,
    Unbounded,
}

pub struct Survey {
    /// The derivations of the whole input, up to two.
    pub trees: Vec<Rc<Derivation>>,
    /// At each position, what the paths with each [`Slip`] ask for.
    asked: Vec<BTreeMap<Slip, Tokens>>,
}

impl Survey {
    pub fn asked(&self, at: usize, slip: Slip) -> Tokens {
        self.asked[at].get(&slip).copied().unwrap_or(0)
    }

    /// For each way in which incomplete phrases let one of `tokens` come, what they lack.
    pub fn omissions(&self, at: usize, tokens: Tokens) -> Vec<u128> {
        let ways = self.asked[at].iter().filter(|it| it.1 & tokens != 0);
        let omission = |(slip, _): (&Slip, _)| match *slip {
            Slip::Missing(lacks) => Some(lacks),
            _ => None,
        };
        ways.filter_map(omission).collect()
    }

    /// What any path asks for, slipped or not.
    pub fn offered(&self, at: usize) -> Tokens {
        self.asked[at].values().fold(0, |all, some| all | some)
    }

    /// The length of the longest prefix that a valid input has.
    pub fn viable(&self) -> usize {
        let mut positions = 0..self.asked.len();
        positions
            .rfind(|&at| self.asked(at, Slip::None) != 0)
            .unwrap()
    }
}

/// All that there is to know about `input` as a sentence of `rule`.
pub fn survey(grammar: &Grammar, rule: RuleId, input: &[TokenId], reach: Reach) -> Survey {
    let mut search = Search {
        grammar,
        elements: elements(grammar),
        input,
        reach,
        asked: vec![BTreeMap::new(); input.len() + 1],
        matches: BTreeMap::new(),
        round: 0,
        stale: true,
    };
    let mut matches = Vec::new();
    while search.stale {
        (search.round, search.stale) = (search.round + 1, false);
        matches = search.rule(rule, 0, Slip::None);
    }
    let mut trees = Vec::new();
    for (end, slip, tree) in matches {
        *search.asked[end].entry(slip).or_default() |= only(TokenId::END);
        if end == input.len() && slip == Slip::None {
            trees.push(tree);
        }
    }
    Survey {
        trees,
        asked: search.asked,
    }
}

/// The phrases of a grammar, outer ones first.
pub fn phrases(grammar: &Grammar) -> Vec<&Phrase> {
    let mut all = Vec::new();
    for arm in &grammar.arms {
        arm.body.walk(&mut |expr| {
            if let ExprKind::Phrase(phrase) = &expr.kind {
                all.push(&**phrase);
            }
        });
    }
    all
}

/// Their elements.
pub fn elements(grammar: &Grammar) -> Vec<&Element> {
    phrases(grammar)
        .iter()
        .flat_map(|it| &it.elements)
        .collect()
}

/// A way through the start of an arm.
#[derive(Clone)]
struct Path {
    at: usize,
    slip: Slip,
    last: Option<Rc<Link>>,
}

struct Link(Option<Rc<Link>>, Step<Child>);

impl Path {
    fn then(mut self, step: Step<Child>) -> Path {
        self.last = Some(Rc::new(Link(self.last, step)));
        self
    }

    fn slipped(mut self, slip: Slip) -> Path {
        self.slip = match (self.slip, slip) {
            (only, Slip::None) | (Slip::None, only) => only,
            (Slip::Missing(one), Slip::Missing(other)) if one != 0 && one & other == 0 => {
                Slip::Missing(one | other)
            }
            _ => Slip::Other,
        };
        self
    }

    fn steps(&self) -> Vec<Step<Child>> {
        let links = std::iter::successors(self.last.as_deref(), |link| link.0.as_deref());
        let mut steps: Vec<_> = links.map(|link| link.1.clone()).collect();
        steps.reverse();
        steps
    }
}

/// Whether a path is worth following where `alike` others have the same future.
fn adds_news(slip: Slip, alike: usize) -> bool {
    alike < if slip == Slip::None { 2 } else { 1 }
}

fn thinned(paths: Vec<Path>) -> Vec<Path> {
    let mut kept: Vec<Path> = Vec::new();
    for path in paths {
        let alike = kept
            .iter()
            .filter(|it| (it.at, it.slip) == (path.at, path.slip));
        if adds_news(path.slip, alike.count()) {
            kept.push(path);
        }
    }
    kept
}

type Match = (usize, Slip, Rc<Derivation>);

#[derive(Default)]
struct Memo {
    round: usize,
    matches: Vec<Match>,
    /// Whether they were asked for again since this round began to work them out.
    read: bool,
}

struct Search<'a> {
    grammar: &'a Grammar,
    elements: Vec<&'a Element>,
    input: &'a [TokenId],
    reach: Reach,
    asked: Vec<BTreeMap<Slip, Tokens>>,
    matches: BTreeMap<(RuleId, usize, Slip), Memo>,
    round: usize,
    /// Whether this round used matches that have grown since.
    stale: bool,
}

impl Search<'_> {
    fn rule(&mut self, rule: RuleId, at: usize, slip: Slip) -> Vec<Match> {
        let memo = self.matches.entry((rule, at, slip)).or_default();
        memo.read = memo.round == self.round;
        if memo.read {
            return memo.matches.clone();
        }
        memo.round = self.round;

        let mut matches: Vec<Match> = Vec::new();
        for (arm, written) in self.grammar.arms().filter(|(_, arm)| arm.rule == rule) {
            let last = None;
            for path in self.expr(&written.body, Path { at, slip, last }) {
                let alike = matches
                    .iter()
                    .filter(|it| (it.0, it.1) == (path.at, path.slip));
                if adds_news(path.slip, alike.count()) {
                    let steps = path.steps();
                    matches.push((path.at, path.slip, Rc::new(Derivation { arm, steps })));
                }
            }
        }
        let memo = self.matches.get_mut(&(rule, at, slip)).unwrap();
        self.stale |= memo.read && matches.len() > memo.matches.len();
        memo.matches = matches.clone();
        matches
    }

    fn expr(&mut self, expr: &Expr, path: Path) -> Vec<Path> {
        match &expr.kind {
            ExprKind::Symbol { symbol, .. } => {
                let ends = self.symbol(*symbol, path.at, path.slip).into_iter();
                let read = |(at, slip, child)| {
                    let last = path.last.clone();
                    Path { at, slip, last }.then(Step::Read(expr.node, child))
                };
                ends.map(read).collect()
            }
            ExprKind::Sequence(parts) => parts.iter().fold(vec![path], |paths, part| {
                let longer = paths.into_iter().flat_map(|path| self.expr(part, path));
                thinned(longer.collect())
            }),
            ExprKind::Choice(branches) => {
                let each = |it: &Expr| self.ended(it, path.clone(), Step::Matched(it.node));
                branches.iter().flat_map(each).collect()
            }
            ExprKind::Optional(body) => {
                let taken = self.ended(body, path.clone(), Step::Matched(body.node));
                [taken, vec![path]].concat()
            }
            ExprKind::Phrase(phrase) => thinned(self.phrase(phrase, path)),
        }
    }

    fn ended(&mut self, expr: &Expr, path: Path, end: Step<Child>) -> Vec<Path> {
        let paths = self.expr(expr, path).into_iter();
        paths.map(|path| path.then(end.clone())).collect()
    }

    fn symbol(&mut self, symbol: Symbol, at: usize, slip: Slip) -> Vec<(usize, Slip, Child)> {
        match symbol {
            Symbol::Rule(rule) => {
                let matches = self.rule(rule, at, slip).into_iter();
                matches.map(|it| (it.0, it.1, Child::Rule(it.2))).collect()
            }
            Symbol::Token(token) => {
                *self.asked[at].entry(slip).or_default() |= only(token);
                let goes_on = slip == Slip::None || self.reach == Reach::Unbounded;
                let reads = goes_on && self.input.get(at) == Some(&token);
                Vec::from_iter(reads.then_some((at + 1, slip, Child::Token)))
            }
        }
    }

    fn phrase(&mut self, phrase: &Phrase, start: Path) -> Vec<Path> {
        let counts = || phrase.elements.iter().map(|it| it.occurs.count());
        // Further occurrences change nothing.
        let full: Vec<usize> = counts()
            .map(|it| it.most.unwrap_or(it.least.max(1)))
            .collect();
        let mut ends = Vec::new();
        let mut visits: BTreeMap<(Vec<usize>, usize, Slip), usize> = BTreeMap::new();
        let mut work = vec![(vec![0; full.len()], start)];
        while let Some((seen, path)) = work.pop() {
            let alike = visits
                .entry((seen.clone(), path.at, path.slip))
                .or_default();
            if !adds_news(path.slip, *alike) {
                continue;
            }
            *alike += 1;

            let is_empty = seen.iter().all(|times| *times == 0);
            let has_room: Vec<bool> = counts()
                .zip(&seen)
                .map(|(it, times)| it.most != Some(*times))
                .collect();
            let lacking = (phrase.elements.iter().zip(&seen))
                .filter(|(it, times)| **times < it.occurs.count().least);
            let bit = |(element, _): (&Element, _)| {
                let position = self
                    .elements
                    .iter()
                    .position(|it| it.body.node == element.body.node);
                1u128.unbounded_shl(position.unwrap() as u32)
            };
            let leaving = match lacking.map(bit).reduce(|all, bit| all | bit) {
                Some(_) if self.reach == Reach::Unbounded => Slip::Missing(0),
                Some(lacks) => Slip::Missing(lacks),
                None if is_empty && phrase.non_empty => Slip::Other,
                None => Slip::None,
            };
            ends.push(path.clone().slipped(leaving));

            let mut separated = vec![path];
            if let Some(separator) = phrase.separator.as_ref().filter(|_| !is_empty) {
                let slip = if has_room.contains(&true) || phrase.trailing {
                    Slip::None
                } else {
                    Slip::Other
                };
                separated = self.expr(separator, separated.remove(0).slipped(slip));
                if phrase.trailing {
                    ends.extend(separated.iter().map(|path| path.clone().slipped(leaving)));
                }
            }
            for path in separated {
                for (index, element) in phrase.elements.iter().enumerate() {
                    let again = !has_room[index];
                    let path =
                        path.clone()
                            .slipped(if again { Slip::Duplicate } else { Slip::None });
                    let (start, slip) = (path.at, path.slip);
                    let mut after = self.ended(&element.body, path, Step::ending(element));
                    // An element of which nothing came is not one that ended too soon.
                    let hollow = after
                        .iter_mut()
                        .filter(|it| it.at == start && it.slip != slip);
                    hollow.for_each(|path| path.slip = Slip::Other);
                    // What any other path has seen no longer matters, and would multiply it.
                    let seen = |it: &Path| {
                        let mut seen = if matches!(it.slip, Slip::None | Slip::Missing(1..)) {
                            seen.clone()
                        } else {
                            full.clone()
                        };
                        seen[index] = full[index].min(seen[index] + 1);
                        seen
                    };
                    work.extend(after.into_iter().map(|path| (seen(&path), path)));
                }
            }
        }
        ends
    }
}
