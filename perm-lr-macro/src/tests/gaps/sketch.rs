//! Random grammars with `#[skip]` attributes. Their tokens and skips are one character each.

use fastrand::Rng;

pub const TOKENS: [char; 6] = ['(', ')', ',', ';', 'a', 'b'];
/// Stands for `EOF`, and for the end of the input.
pub const END: char = '$';

/// In the order in which gaps win a tie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    None,
    Own,
    Default,
}

impl Gap {
    pub fn characters(self) -> &'static str {
        ["", " ~", " #"][self as usize]
    }

    fn attribute(self) -> &'static str {
        ["#[skip()]", r#"#[skip(" ", "~+")]"#, "#[skip(default)]"][self as usize]
    }
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Token(char),
    Rule(usize),
    Sequence(Vec<Part>),
    Choice(Vec<Part>),
    Optional(Box<Part>),
    List(Box<Part>),
    /// Elements, each with whether it is required, and any separator.
    Phrase(Vec<(Part, bool)>, Option<Box<Part>>),
}

pub struct Rule {
    pub gap: Option<Gap>,
    /// A choice of the arms.
    pub arms: Vec<Part>,
}

pub struct Sketch {
    pub rules: Vec<Rule>,
    pub has_union: bool,
    /// Whether its parser lets rules with different gaps share a token.
    pub has_joins: bool,
}

fn token(rng: &mut Rng) -> Part {
    Part::Token(TOKENS[rng.usize(..TOKENS.len())])
}

/// A part of the rule `own`. It names earlier rules only in brackets, so none is left-recursive.
fn part(rng: &mut Rng, own: usize, rules: usize, depth: usize) -> Part {
    let inner = |rng: &mut Rng| part(rng, own, rules, depth + 1);
    match rng.usize(..if depth < 2 { 18 } else { 9 }) {
        0..5 if own + 1 < rules => Part::Rule(rng.usize(own + 1..rules)),
        0..9 => token(rng),
        9 | 10 => Part::Optional(Box::new(inner(rng))),
        11 | 12 => Part::List(Box::new(inner(rng))),
        13 => Part::Choice(vec![
            inner(rng),
            if rng.u8(..4) == 0 {
                Part::Token(END)
            } else {
                token(rng)
            },
        ]),
        14 => {
            let inside = Part::Optional(Box::new(Part::Rule(rng.usize(..rules))));
            Part::Sequence(vec![Part::Token('('), inside, Part::Token(')')])
        }
        15 => Part::Sequence(vec![inner(rng), inner(rng)]),
        _ => {
            let elements = (0..rng.usize(2..4)).map(|_| (part(rng, own, rules, 2), rng.bool()));
            Part::Phrase(elements.collect(), rng.bool().then(|| Box::new(token(rng))))
        }
    }
}

/// An arm of a tagged union. Nothing else has its key, or the first tag could be another record's.
fn tagged(rng: &mut Rng, tag: char, own: usize, rules: usize) -> Part {
    let pair = |key, value| Part::Sequence(vec![Part::Token(key), value]);
    let other = pair('(', part(rng, own, rules, 2));
    let elements = vec![(pair(':', Part::Token(tag)), true), (other, rng.bool())];
    Part::Sequence(vec![Part::Phrase(elements, None), Part::Token(';')])
}

impl Sketch {
    pub fn draw(rng: &mut Rng) -> Sketch {
        let (count, mut rules, mut has_union) = (rng.usize(2..5), Vec::new(), false);
        for own in 0..count {
            let gaps = [
                None,
                None,
                Some(Gap::None),
                Some(Gap::None),
                Some(Gap::Own),
                Some(Gap::Default),
            ];
            let gap = gaps[rng.usize(..gaps.len())];
            let arms = if !has_union && rng.u8(..10) == 0 {
                has_union = true;
                Vec::from(['a', ')'].map(|tag| tagged(rng, tag, own, count)))
            } else {
                let arm = |rng: &mut Rng| {
                    let length = [0, 1, 2, 2, 2, 3][rng.usize(usize::from(own == 0)..6)];
                    Part::Sequence((0..length).map(|_| part(rng, own, count, 0)).collect())
                };
                (0..rng.usize(1..3)).map(|_| arm(rng)).collect()
            };
            rules.push(Rule { gap, arms });
        }
        Sketch {
            rules,
            has_union,
            has_joins: false,
        }
    }

    pub fn source(&self) -> String {
        let mut source = "grammar g; skip \" +\"; skip \"#\";\n".to_owned();
        for (number, rule) in self.rules.iter().enumerate() {
            let arms = rule.arms.iter().map(|arm| match arm {
                Part::Sequence(parts) => joined(parts, " ") + " => (), ",
                _ => unreachable!(),
            });
            let (gap, arms) = (rule.gap.map_or("", Gap::attribute), String::from_iter(arms));
            source += &format!("{gap} rule R{number} {{ {arms}}}\n");
        }
        source
    }
}

fn joined(parts: &[Part], between: &str) -> String {
    Vec::from_iter(parts.iter().map(written)).join(between)
}

fn written(part: &Part) -> String {
    match part {
        Part::Token(END) => "EOF".to_owned(),
        Part::Token(token) => format!("\"{token}\""),
        Part::Rule(rule) => format!("R{rule}"),
        Part::Sequence(parts) => format!("({})", joined(parts, " ")),
        Part::Choice(parts) => format!("({})", joined(parts, " | ")),
        Part::Optional(inner) => format!("({}?)", written(inner)),
        Part::List(inner) => format!("({}+)", written(inner)),
        Part::Phrase(elements, separator) => {
            let element =
                |(part, required): &(Part, bool)| written(part) + if *required { "" } else { "?" };
            let elements = Vec::from_iter(elements.iter().map(element)).join(" || ");
            let separator = separator.iter().map(|it| format!("% {}", written(it)));
            format!("(<< {elements} >> {})", String::from_iter(separator))
        }
    }
}
