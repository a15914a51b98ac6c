//! Draws a grammar. Each rule has a form of its own, and any form can hold any other.
//!
//! A rule names later rules freely. It names itself and earlier ones only after a token and where
//! they may be absent, so none is left-recursive and each matches some finite text.

use std::collections::HashMap;

use fastrand::Rng;

use super::terminals::Terminal::{self, Literal};
use super::terminals::{Comment, TAGS};
use super::{Count, Form, Gap, Grammar, Lexer, List, Output, Part, Phrase, Rule, Separator, Use};

const BRACKETS: [[&str; 2]; 3] = [["{", "}"], ["(", ")"], ["[", "]"]];
const KEYS: [&str; 4] = ["a", "b", "ab", "size"];
/// The keys of shared rules, at the first level of sharing and at the second.
const SHARED_KEYS: [[&str; 2]; 2] = [["id", "note"], ["by", "at"]];

/// Tokens that direct code can cut out of a stream.
const PLAIN: [Terminal; 14] = [
    Terminal::Int,
    Terminal::Float,
    Terminal::Word,
    Terminal::Any,
    Terminal::Text,
    Terminal::Lazy,
    Terminal::Caseless("iné"),
    Terminal::Quoted("ké"),
    Literal("if"),
    Literal("<"),
    Literal("<=>"),
    Literal(".."),
    Literal("/"),
    Literal("→"),
];

/// Tokens that look ahead, are `#[word]`s or have a finisher, and one that competes with them.
const SUBTLE: [Terminal; 4] = [Terminal::Real, Terminal::Name, Terminal::Raw, Literal(".")];

/// What stands before a record's phrase, between its elements and after it.
#[derive(Clone)]
struct Marks {
    open: Option<Part>,
    separator: Option<Separator>,
    close: Option<Part>,
}

struct Drawer<'r> {
    rng: &'r mut Rng,
    /// The rule that is being drawn, and how many there are without the helpers.
    own: usize,
    count: usize,
    /// The rules for single elements and for shared ones.
    helpers: Vec<Rule>,
    /// The elements that this rule has so far, by their keys. That of a catch-all is empty.
    elements: HashMap<&'static str, (Part, Count)>,
    /// The terminals of values. They are few, so that they meet often.
    scalars: Vec<Terminal>,
    /// The tags that no union has yet.
    tags: Vec<&'static str>,
    /// Whether keys are written as in JSON.
    has_quotes: bool,
    has_gaps: bool,
    /// Whether the rule that is being drawn skips commas.
    skips_commas: bool,
    has_eof: bool,
    has_operators: bool,
}

impl Grammar {
    pub fn draw(seed: u64) -> Grammar {
        let rng = &mut Rng::with_seed(seed);
        let lexer = pick(rng, &[Lexer::Text, Lexer::Text, Lexer::Bytes, Lexer::Own]);
        let mut scalars = PLAIN.to_vec();
        rng.shuffle(&mut scalars);
        scalars.truncate(3);
        scalars.push(pick(rng, &[Terminal::Int, Terminal::Word]));
        if rng.bool() {
            scalars.extend([Terminal::Raw, pick(rng, &SUBTLE)]);
        }
        if lexer == Lexer::Own {
            scalars.retain(|terminal| terminal.is_pattern() || matches!(terminal, Literal(_)));
        }
        let mut tags = TAGS.to_vec();
        rng.shuffle(&mut tags);
        let mut drawer = Drawer {
            own: 0,
            count: rng.usize(1..=4),
            helpers: Vec::new(),
            elements: HashMap::new(),
            scalars,
            tags,
            has_quotes: lexer != Lexer::Own && rng.u8(..3) == 0,
            has_gaps: lexer != Lexer::Own && rng.bool(),
            skips_commas: false,
            has_eof: rng.u8(..5) < 2,
            has_operators: false,
            rng,
        };
        let mut rules: Vec<Rule> = (0..drawer.count).map(|own| drawer.rule(own)).collect();
        rules.append(&mut drawer.helpers);
        let comments = [
            Comment::Block,
            Comment::Line,
            Comment::Return,
            Comment::Blanks,
            Comment::Finished,
        ];
        Grammar {
            lexer,
            comment: pick(rng, &comments),
            has_spans: rng.u8(..5) != 0,
            max_depth: (rng.u8(..8) == 0).then(|| pick(rng, &[1, 2, 10, 24])),
            tracks_states: rng.u8(..12) == 0,
            rules,
        }
    }
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

impl Drawer<'_> {
    fn one_in(&mut self, times: u8) -> bool {
        self.rng.u8(..times) == 0
    }

    fn rule(&mut self, own: usize) -> Rule {
        self.own = own;
        self.elements.clear();
        let gaps = [Gap::None, Gap::None, Gap::Own, Gap::Commas, Gap::Default];
        let mut gap = (self.has_gaps && !self.one_in(4)).then(|| pick(self.rng, &gaps));
        self.skips_commas = gap == Some(Gap::Commas);
        let (form, arms) = match self.rng.u8(..20) {
            0..8 if self.tags.len() >= 2 => {
                let marks = self.marks();
                // With nothing between its elements, a tag would run into the next key.
                if marks.separator.is_none() && self.has_gaps {
                    gap = gap.max(Some(Gap::Own));
                }
                (Form::Union, self.union(&marks))
            }
            0..10 => {
                let marks = self.marks();
                (Form::Plain, vec![self.record(&marks, None)])
            }
            10..14 => (Form::Plain, self.containers()),
            14 if !self.has_operators => {
                self.has_operators = true;
                let inner = Part::Optional(Box::new(self.any_rule()));
                let arms = vec![vec![self.scalar()], self.bracketed(inner)];
                (Form::Operators, arms)
            }
            14..16 if own + 1 < self.count => (Form::Plain, self.side_by_side()),
            _ => (Form::Plain, self.free_arms()),
        };
        let output = match self.rng.u8(..8) {
            0 if own > 0 => Output::Unit,
            1 if own > 0 => Output::Nothing,
            _ => Output::Value,
        };
        Rule {
            form,
            output,
            gap,
            arms,
            has_fallback: output != Output::Nothing && self.one_in(3),
        }
    }

    /// A literal that only gives structure, which actions seldom bind.
    fn mark(&mut self, text: &'static str) -> Part {
        let usage = self.usage(1);
        Part::Token(Literal(text), usage)
    }

    fn usage(&mut self, bound_in_ten: u8) -> Use {
        match self.rng.u8(..10) < bound_in_ten {
            true => Use::Bound,
            false => Use::Dropped,
        }
    }

    fn scalar(&mut self) -> Part {
        Part::Token(pick(self.rng, &self.scalars), self.usage(8))
    }

    fn any_rule(&mut self) -> Part {
        Part::Rule(self.rng.usize(..self.count), self.usage(9))
    }

    /// It is mostly the next rule, so that few are left unused.
    fn later_rule(&mut self) -> Option<Part> {
        let later = self.rng.choice(self.own + 1..self.count)?;
        let rule = pick(self.rng, &[self.own + 1, later]);
        Some(Part::Rule(rule, self.usage(9)))
    }

    fn count(&mut self) -> Count {
        let (few, several) = (Count::new(2, Some(3)), Count::new(2, None));
        let counts = [few, several, Count::new(0, Some(2)), Count::SOME];
        match self.one_in(3) {
            true => pick(self.rng, &counts),
            false => pick(self.rng, &[Count::ANY, Count::ANY, Count::SOME]),
        }
    }

    /// How often an element comes.
    fn occurrences(&mut self) -> Count {
        let repeated = self.count();
        pick(self.rng, &[Count::ONCE, Count::OPTIONAL, repeated])
    }

    fn separator(&mut self) -> Option<Separator> {
        let terminal = Literal(pick(self.rng, &[",", ",", ",", "|"]));
        let may_trail = self.one_in(5);
        (!self.one_in(3)).then_some(Separator {
            terminal,
            may_trail,
        })
    }

    fn list(&mut self, item: Part, count: Count) -> Part {
        let separator = self.separator();
        Part::List(Box::new(List {
            item,
            count,
            separator,
        }))
    }

    fn bracketed(&mut self, inner: Part) -> Vec<Part> {
        let [open, close] = pick(self.rng, &BRACKETS);
        vec![self.mark(open), inner, self.mark(close)]
    }

    /// What ends a line.
    fn terminator(&mut self) -> Part {
        match self.has_eof {
            true => Part::Choice(vec![self.mark(";"), Part::Eof]),
            false => self.mark(";"),
        }
    }

    fn marks(&mut self) -> Marks {
        let [open, close] = pick(self.rng, &[BRACKETS[0], BRACKETS[0], BRACKETS[1]]);
        let (open, close) = match self.rng.u8(..6) {
            0 if self.own == 0 => (None, None),
            0 | 1 => (None, Some(self.terminator())),
            2 if self.has_eof => (Some(self.mark(open)), Some(self.terminator())),
            _ => (Some(self.mark(open)), Some(self.mark(close))),
        };
        Marks {
            open,
            separator: self.separator(),
            close,
        }
    }

    fn word(&self, text: &'static str) -> Part {
        match self.has_quotes {
            true => Part::Token(Terminal::Quoted(text), Use::Dropped),
            false => Part::Token(Literal(text), Use::Dropped),
        }
    }

    fn wildcard(&self) -> Part {
        match self.has_quotes {
            true => Part::Wildcard(Terminal::Text),
            false => Part::Wildcard(Terminal::Word),
        }
    }

    fn pair(&self, key: Part, value: Part) -> Part {
        let sign = if self.has_quotes { ":" } else { "=" };
        Part::Sequence(vec![key, Part::Token(Literal(sign), Use::Dropped), value])
    }

    /// The value of a key. If it `may_recurse`, the caller lets it be absent.
    fn value(&mut self, may_recurse: bool) -> Part {
        match self.rng.u8(..10) {
            0..3 => self.later_rule().unwrap_or_else(|| self.scalar()),
            3 | 4 if may_recurse => self.any_rule(),
            5 => {
                let item = self.any_rule();
                let list = self.list(item, Count::ANY);
                Part::Sequence(self.bracketed(list))
            }
            6 => {
                let (item, count) = (self.scalar(), self.count());
                let list = self.list(item, count);
                Part::Sequence(self.bracketed(list))
            }
            _ => self.scalar(),
        }
    }

    fn helper(&mut self, form: Form, output: Output, arm: Part) -> usize {
        self.helpers.push(Rule {
            form,
            output,
            gap: None,
            arms: vec![vec![arm]],
            has_fallback: false,
        });
        self.count + self.helpers.len() - 1
    }

    /// An element with this key, or without one a catch-all. It is often that of an earlier arm, so
    /// that one pass can read both, and often stands in a rule of its own.
    fn field(&mut self, key: &'static str, marks: &Marks) -> (Part, Count) {
        if let Some(earlier) = self.elements.get(key).cloned()
            && !self.one_in(3)
        {
            return earlier;
        }
        let (start, count) = match key {
            "" => (self.wildcard(), Count::ANY),
            _ => (self.word(key), self.occurrences()),
        };
        let value = self.value(count.least == 0 && marks.open.is_some());
        let mut body = self.pair(start, value);
        if self.one_in(3) {
            let output = pick(self.rng, &[Output::Value, Output::Nothing]);
            body = Part::Rule(self.helper(Form::Plain, output, body), Use::Bound);
        }
        self.elements.insert(key, (body.clone(), count));
        (body, count)
    }

    /// Adds a rule of shared elements, which may share another in turn.
    fn shared_rule(&mut self, level: usize, marks: &Marks) -> usize {
        let keys = &SHARED_KEYS[level][..self.rng.usize(1..=2)];
        let phrase = Phrase {
            elements: keys.iter().map(|key| self.field(key, marks)).collect(),
            shared: (level == 0 && self.one_in(5)).then(|| self.shared_rule(1, marks)),
            separator: None,
            is_never_empty: false,
        };
        self.helper(Form::Shared, Output::Value, Part::Phrase(phrase))
    }

    /// An arm with a phrase of keys and values, which starts with any tag.
    fn record(&mut self, marks: &Marks, tag: Option<(Part, Count)>) -> Vec<Part> {
        let mut elements = Vec::from_iter(tag);
        for key in KEYS {
            if self.one_in(3) || key == "size" && elements.is_empty() {
                elements.push(self.field(key, marks));
            }
        }
        // The other arms of a union then skip what this one reads.
        if self.skips_commas && marks.separator.is_none() && self.one_in(2) {
            elements.push((self.mark(","), self.occurrences()));
        }
        // Where one arm takes unknown keys, the next mostly does.
        if self.one_in(3) != self.elements.contains_key("") {
            elements.push(self.field("", marks));
        }
        let phrase = Part::Phrase(Phrase {
            elements,
            shared: self.one_in(4).then(|| self.shared_rule(0, marks)),
            separator: marks.separator,
            is_never_empty: false,
        });
        let parts = [marks.open.clone(), Some(phrase), marks.close.clone()];
        parts.into_iter().flatten().collect()
    }

    fn union(&mut self, marks: &Marks) -> Vec<Vec<Part>> {
        let (has_key, mut arms) = (!self.one_in(4), Vec::new());
        for index in 0..self.rng.usize(2..=3).min(self.tags.len()) {
            let word = self.tags.remove(0);
            let (mut tag, mut count) = (self.word(word), Count::ONCE);
            if index == 0 && marks.open.is_some() && self.one_in(4) {
                count = Count::OPTIONAL;
            } else if index == 1 && has_key && self.one_in(3) {
                tag = self.wildcard();
            }
            if has_key {
                tag = self.pair(self.word("type"), tag);
            }
            arms.push(self.record(marks, Some((tag, count))));
        }
        self.rng.shuffle(&mut arms);
        arms
    }

    /// The arms of a value in a data format: scalars, and lists or maps in brackets.
    fn containers(&mut self) -> Vec<Vec<Part>> {
        let scalar = self.scalar();
        let mut arms = vec![vec![scalar.clone()]];
        let mut brackets = BRACKETS;
        self.rng.shuffle(&mut brackets);
        for [open, close] in &brackets[..self.rng.usize(1..=3)] {
            let mut item = match self.later_rule() {
                Some(rule) if self.rng.bool() => rule,
                _ => Part::Rule(self.own, Use::Bound),
            };
            if self.rng.bool() {
                let key = if self.one_in(3) {
                    self.scalar()
                } else {
                    scalar.clone()
                };
                item = self.pair(key, item);
            }
            let list = self.list(item, Count::ANY);
            arms.push(vec![self.mark(open), list, self.mark(close)]);
        }
        arms
    }

    /// An arm for each later rule. Records that start alike then form a union across rules.
    fn side_by_side(&mut self) -> Vec<Vec<Part>> {
        let later = self.own + 1..self.count;
        later
            .map(|rule| vec![Part::Rule(rule, Use::Bound)])
            .collect()
    }

    fn free_arms(&mut self) -> Vec<Vec<Part>> {
        let mut arms = Vec::new();
        for _ in 0..self.rng.usize(1..=2) {
            let length = pick(self.rng, &[1, 2, 2, 3]);
            arms.push((0..length).map(|_| self.part(0)).collect());
        }
        if self.own > 0 && self.one_in(6) {
            arms.push(Vec::new());
        }
        arms
    }

    fn part(&mut self, depth: usize) -> Part {
        match self.rng.u8(..if depth < 2 { 18 } else { 8 }) {
            0..4 => self.later_rule().unwrap_or_else(|| self.scalar()),
            4..8 => self.scalar(),
            8 | 9 => Part::Optional(Box::new(self.part(depth + 1))),
            10 | 11 => {
                let (item, count) = (self.part(depth + 1), self.count());
                self.list(item, count)
            }
            12 => Part::Choice(vec![self.part(depth + 1), self.scalar()]),
            13 => {
                let inner = Part::Optional(Box::new(self.any_rule()));
                Part::Sequence(self.bracketed(inner))
            }
            14 => Part::Sequence(vec![self.part(depth + 1), self.part(depth + 1)]),
            15 => Part::Sequence(vec![self.part(depth + 1), self.terminator()]),
            _ => {
                let elements =
                    (0..self.rng.usize(2..=3)).map(|_| (self.part(2), self.occurrences()));
                Part::Phrase(Phrase {
                    elements: elements.collect(),
                    shared: None,
                    separator: self.separator(),
                    is_never_empty: self.one_in(4),
                })
            }
        }
    }
}
