//! Random grammars.
//!
//! Arms drawn independently almost never interfere in an interesting way, so many arms are
//! variations on an earlier one: one order of its phrase, another tag, a prefix before its rule.

use fastrand::Rng;
use perm_lr_core::grammar::{Associativity, Count, Occurs};

use super::sketch::{Arm, Part, Separator, Sketch, is_rule};

/// Which forms a grammar may use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Forms {
    /// Symbols, and phrases of single symbols that occur once.
    Paper,
    /// All whose expansion is finite.
    Finite,
    /// Repeated elements too.
    All,
}

/// A few larger grammars would take most of the time, and faults show in small ones.
const MAX_WAYS: f64 = 80.0;

const RULES: [&str; 4] = ["S", "A", "B", "C"];
const LETTERS: [&str; 14] = [
    "a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l", "m", "n",
];
/// Tokens that match the same text as one another, or as a skip.
const RIVALS: [&str; 13] = [
    "if",
    "in",
    "i",
    "~if",
    "/[a-z]+/",
    "/[a-i]+[0-9]?/",
    "/[0-9]+/",
    "'='",
    "'=='",
    "'=>'",
    "'>'",
    r"'\n'",
    "'#'",
];

/// A grammar whose tokens never compete.
pub fn grammar(rng: &mut Rng, forms: Forms) -> Sketch {
    let tokens = &LETTERS[..rng.usize(3..=LETTERS.len())];
    over(rng, forms, tokens)
}

/// A grammar in which some phrases have five or six elements. In those, the core tries only some
/// sets of elements when it looks for the cause of a conflict.
pub fn with_wide_phrases(rng: &mut Rng) -> Sketch {
    fn widen(part: &mut Part, extra: &[(Part, Occurs)], rng: &mut Rng) {
        if let Part::Phrase { elements, .. } = part {
            elements.extend(extra.iter().take(6 - elements.len()).cloned());
            return rng.shuffle(elements);
        }
        part.children_mut()
            .into_iter()
            .for_each(|child| widen(child, extra, rng));
    }
    let mut sketch = std::iter::repeat_with(|| grammar(rng, Forms::All))
        .find(|sketch| sketch.has_phrase() && sketch.ways() <= 20.0)
        .unwrap();
    let suffixes = [Occurs::Once, Occurs::Once, Occurs::AtMostOnce, Occurs::Any];
    let extra = ["v", "w", "x", "y"].map(|name| (Part::symbol(name), suffixes[rng.usize(..4)]));
    let rule = sketch.arms.iter().find(|arm| {
        let mut parts = arm.parts.iter().flat_map(Part::all);
        parts.any(|part| matches!(part, Part::Phrase { .. }))
    });
    let rule = rule.unwrap().rule.clone();
    for arm in sketch.arms.iter_mut().filter(|arm| arm.rule == rule) {
        arm.parts
            .iter_mut()
            .for_each(|part| widen(part, &extra, rng));
    }
    sketch
}

/// A grammar whose tokens compete.
pub fn with_rivals(rng: &mut Rng) -> Sketch {
    let mut tokens = RIVALS;
    rng.shuffle(&mut tokens);
    let count = rng.usize(4..=RIVALS.len());
    let mut sketch = over(rng, Forms::All, &tokens[..count]);
    if rng.u8(..6) == 0 && sketch.tokens().contains(&"in") {
        sketch.reserved.push("in".to_owned());
    }
    sketch
}

/// A grammar with operators and precedence declarations.
pub fn with_precedence(rng: &mut Rng) -> Sketch {
    let sketch = grammar(rng, Forms::Finite);
    add_operators(sketch, &LETTERS[..8], rng)
}

/// The same with repeated elements and with tokens that compete.
pub fn with_everything(rng: &mut Rng) -> Sketch {
    let sketch = with_rivals(rng);
    add_operators(sketch, &RIVALS, rng)
}

fn add_operators(mut sketch: Sketch, operators: &[&'static str], rng: &mut Rng) -> Sketch {
    let letter = |rng: &mut Rng| operators[rng.usize(..operators.len())];
    for _ in 0..rng.usize(..3) {
        let rule = rng.choice(sketch.rules()).unwrap().to_owned();
        let own = || Part::symbol(&rule);
        let [x, y] = [letter(rng), letter(rng)].map(Part::symbol);
        let parts = match rng.u8(..7) {
            0 => vec![x, own()],
            1 => vec![own(), x],
            2 => vec![own(), Part::Choice(vec![x, y]), own()],
            3 => vec![x, own(), Part::Optional(Part::Group(vec![y, own()]).into())],
            4 => vec![own(), phrase(vec![x, y]), own()],
            _ => vec![own(), x, own()],
        };
        sketch.arms.push(Arm::new(&rule, parts));
    }
    let sides = [
        Associativity::Left,
        Associativity::Right,
        Associativity::None,
    ];
    let mut levels = vec![Vec::new(); rng.usize(1..=4)];
    for token in sketch.tokens() {
        if rng.u8(..10) != 0 {
            rng.choice(&mut levels).unwrap().push(token.to_owned());
        }
    }
    levels.retain(|level| !level.is_empty());
    for arm in &mut sketch.arms {
        if rng.u8(..5) == 0 {
            arm.prec = rng.choice(&levels).map(|level| level[0].clone());
        }
    }
    let declared = levels.into_iter().map(|it| (sides[rng.usize(..5) % 3], it));
    sketch.levels = declared.collect();
    sketch
}

fn over(rng: &mut Rng, forms: Forms, tokens: &[&str]) -> Sketch {
    loop {
        let mut generator = Generator {
            rules: rng.usize(1..=RULES.len()),
            reuse: rng.u8(..8),
            rng,
            forms,
            tokens,
            next_token: 0,
            current: 0,
            fuel: 0,
        };
        if let Some(sketch) = generator.sketch().trimmed()
            && sketch.ways() <= MAX_WAYS
        {
            return sketch;
        }
    }
}

fn phrase(bodies: Vec<Part>) -> Part {
    Part::Phrase {
        elements: bodies.into_iter().map(|it| (it, Occurs::Once)).collect(),
        non_empty: false,
        separator: None,
    }
}

struct Generator<'a> {
    rng: &'a mut Rng,
    forms: Forms,
    rules: usize,
    tokens: &'a [&'a str],
    /// Tokens are dealt in turn, which avoids conflicts, but this many in ten are drawn freely.
    reuse: u8,
    next_token: usize,
    /// The rule whose arm is being drawn.
    current: usize,
    /// How many more parts of this arm may be more than a symbol.
    fuel: usize,
}

impl Generator<'_> {
    fn one_in(&mut self, chances: u8) -> bool {
        self.rng.u8(..chances) == 0
    }

    fn sketch(&mut self) -> Sketch {
        let mut sketch = Sketch::default();
        for (index, &rule) in RULES[..self.rules].iter().enumerate() {
            self.current = index;
            for nth in 0..self.rng.usize(1..=2) {
                self.fuel = self.rng.usize(..=3);
                let length = match self.one_in(9) && (nth > 0 || index > 0) {
                    true => 0,
                    false => self.rng.usize(1..=3),
                };
                let mut arm = Arm::new(rule, self.parts(length));
                arm.bare = self.one_in(4);
                sketch.arms.push(arm);
            }
            if self.one_in(8) {
                sketch.void.push(rule.to_owned());
            }
            if index > 0 && self.one_in(6) {
                sketch.more_entries.push(rule.to_owned());
            }
        }
        self.current = 0;
        for _ in 0..self.rng.usize(..=2) {
            let model = self.rng.choice(&sketch.arms).unwrap().clone();
            match self.rng.u8(..5) {
                0 => self.second_context(&mut sketch, &model),
                1 => self.crossed_contexts(&mut sketch, &model),
                _ => sketch.arms.push(self.variation(model)),
            }
        }
        sketch
    }

    fn parts(&mut self, count: usize) -> Vec<Part> {
        (0..count).map(|_| self.part()).collect()
    }

    fn token_name(&mut self) -> String {
        if self.rng.u8(..10) < self.reuse {
            return self.tokens[self.rng.usize(..self.tokens.len())].to_owned();
        }
        self.next_token += 1;
        self.tokens[(self.next_token - 1) % self.tokens.len()].to_owned()
    }

    fn token(&mut self) -> Part {
        Part::Symbol {
            name: self.token_name(),
            captured: !self.one_in(4),
        }
    }

    fn symbol(&mut self) -> Part {
        let later = self.current + 1..self.rules;
        let rule = match self.rng.u8(..12) {
            0 => self.rng.usize(..self.rules),
            1..=3 if !later.is_empty() => self.rng.usize(later),
            _ => return self.token(),
        };
        Part::Symbol {
            name: RULES[rule].to_owned(),
            captured: !self.one_in(6),
        }
    }

    fn part(&mut self) -> Part {
        if self.fuel == 0 || self.one_in(3) {
            return self.symbol();
        }
        self.fuel -= 1;
        if self.forms == Forms::Paper {
            let size = self.rng.usize(1..=3) + usize::from(self.one_in(8));
            return phrase((0..size).map(|_| self.symbol()).collect());
        }
        match self.rng.u8(..12) {
            0 | 1 => Part::Optional(Box::new(self.body())),
            2 => Part::Choice((0..self.rng.usize(2..=3)).map(|_| self.branch()).collect()),
            3 => Part::List {
                item: Box::new(self.body()),
                count: Count {
                    least: usize::from(!self.rng.bool()),
                    most: None,
                },
                separator: self.separator(),
            },
            4 => {
                let run = 0..self.rng.usize(4..=5);
                Part::Group(run.map(|_| Part::Optional(self.symbol().into())).collect())
            }
            _ => self.rich_phrase(),
        }
    }

    fn branch(&mut self) -> Part {
        match self.one_in(10) {
            true => Part::Group(Vec::new()),
            false => self.body(),
        }
    }

    /// Something that mostly cannot be empty.
    fn body(&mut self) -> Part {
        match self.rng.u8(..10) {
            0..=4 => self.symbol(),
            5 => self.part(),
            6 => Part::Group(vec![self.part(), self.symbol()]),
            7 => Part::Group(vec![self.token(), self.part(), self.token()]),
            _ => Part::Group(vec![self.token(), self.part()]),
        }
    }

    fn separator(&mut self) -> Option<Separator> {
        self.one_in(3).then(|| Separator {
            name: match self.one_in(10) {
                true => RULES[self.rules - 1].to_owned(),
                false => self.token_name(),
            },
            trailing: self.one_in(3),
        })
    }

    fn rich_phrase(&mut self) -> Part {
        let mut elements: Vec<(Part, Occurs)> = Vec::new();
        for _ in 0..[1, 2, 2, 2, 3, 3, 3, 4][self.rng.usize(..8)] {
            let body = match elements.last() {
                Some((before, _)) if self.one_in(6) => {
                    let shared = match before {
                        Part::Group(parts) if !parts.is_empty() => &parts[0],
                        _ => before,
                    };
                    Part::Group(vec![shared.clone(), self.symbol()])
                }
                _ => self.body(),
            };
            let occurs = match self.rng.u8(..10) {
                0 | 1 if self.forms == Forms::All => Occurs::Any,
                2 if self.forms == Forms::All => Occurs::AtLeastOnce,
                3..=5 => Occurs::AtMostOnce,
                _ => Occurs::Once,
            };
            elements.push((body, occurs));
        }
        Part::Phrase {
            elements,
            non_empty: self.one_in(4),
            separator: self.separator(),
        }
    }

    /// An arm that starts as `arm` does.
    fn variation(&mut self, mut arm: Arm) -> Arm {
        let is_phrase = |part: &&mut Part| matches!(part, Part::Phrase { .. });
        let Some(part) = arm.parts.iter_mut().find(is_phrase) else {
            arm.parts.pop();
            self.fuel = 1;
            arm.parts.push(self.part());
            return arm;
        };
        let Part::Phrase { elements, .. } = part else {
            unreachable!()
        };
        self.rng.shuffle(elements);
        let required = elements.iter().position(|(_, occurs)| occurs.required());
        match (self.rng.u8(..6), required) {
            (0, _) => {
                *part = Part::Group(elements.iter().map(|(body, _)| body.clone()).collect());
                arm.parts.push(self.token());
            }
            (1, _) => arm.parts.push(self.token()),
            (2, _) | (_, None) => elements.push((self.token(), Occurs::Once)),
            (_, Some(tag)) => match &mut elements[tag].0 {
                Part::Group(parts) if parts.len() > 1 => *parts.last_mut().unwrap() = self.token(),
                body => *body = self.token(),
            },
        }
        arm
    }

    /// Uses the rule of `model` both before and after a token that the arm may start with, so
    /// that two of its items meet and only the lookahead tells where the arm began.
    fn second_context(&mut self, sketch: &mut Sketch, model: &Arm) {
        let names = model.parts.iter().flat_map(Part::names);
        let mut tokens: Vec<&str> = names.filter(|name| !is_rule(name)).take(2).collect();
        self.rng.shuffle(&mut tokens);
        let mut before = tokens.pop().map_or_else(|| self.token(), Part::symbol);
        if self.forms != Forms::Paper && !self.one_in(3) {
            before = Part::symbol(self.tokens[self.tokens.len() - 1]);
            let arm = sketch.arms.iter_mut().find(|arm| *arm == model).unwrap();
            match arm.parts.first_mut() {
                Some(Part::Phrase { elements, .. }) => {
                    let repeats = self.forms == Forms::All && self.one_in(4);
                    let occurs = if repeats {
                        Occurs::Any
                    } else {
                        Occurs::AtMostOnce
                    };
                    elements.push((before.clone(), occurs));
                }
                _ => arm.parts.insert(0, Part::Optional(before.clone().into())),
            }
        }
        let rule = || Part::symbol(&model.rule);
        let near = vec![rule(), self.token()];
        let far = vec![before, rule(), self.token()];
        new_start(sketch, vec![near, far]);
    }

    /// Uses the rule of `model` in two contexts that LALR merges, perhaps beside a twin.
    fn crossed_contexts(&mut self, sketch: &mut Sketch, model: &Arm) {
        let [p, q, u, v] = [(); 4].map(|()| self.token());
        let arm = |x: &Part, rule: &str, y: &Part| vec![x.clone(), Part::symbol(rule), y.clone()];
        let mut arms = vec![arm(&p, &model.rule, &u), arm(&q, &model.rule, &v)];
        if self.rng.bool() {
            sketch.arms.push(Arm::new("T", model.parts.clone()));
            arms.extend([arm(&p, "T", &v), arm(&q, "T", &u)]);
        }
        new_start(sketch, arms);
    }
}

/// Puts the arms into a rule that becomes the first entry.
fn new_start(sketch: &mut Sketch, arms: Vec<Vec<Part>>) {
    let name = if sketch.arms[0].rule == "Z" { "Y" } else { "Z" };
    let arms = arms.into_iter().map(|parts| Arm::new(name, parts));
    sketch.arms.splice(0..0, arms);
}
