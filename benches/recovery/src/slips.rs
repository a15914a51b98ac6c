//! The mistakes that people make in real, indented files, and how much of the value survives them.
//!
//! A value is judged by what `Debug` prints: each span there starts at a token that has reached the
//! value, and the lists around it are its depth.

use std::collections::BTreeMap;
use std::ops::Range;

use fastrand::Rng;
use perm_lr::Lexeme;

use crate::{SEED, Tokens};

/// A grammar's functions, and valid files for it.
pub struct Language {
    pub name: &'static str,
    pub files: Vec<String>,
    pub separator: &'static str,
    pub tokens: fn(&str) -> Tokens,
    /// The value as `Debug` prints it, and the number of errors.
    pub recover: fn(&str) -> (String, usize),
}

#[derive(Clone, Copy)]
pub enum Slip {
    NoSeparators,
    HalfTypedLine,
    MissingCloser,
    StrayQuote,
}

/// A valid file, with its tokens and the depth of each that has reached the value.
struct File<'a> {
    text: &'a str,
    tokens: Tokens,
    depths: BTreeMap<usize, usize>,
}

/// What a slip does to a file.
enum Damage {
    /// These spans are left out. Blanks take their place, so that all other tokens keep theirs.
    Blanks(Vec<Range<usize>>),
    /// A quote is put in at this offset.
    Quote(usize),
}

/// For the start of each span in a printed value, the fewest lists that it stands in.
fn depths(printed: &str) -> BTreeMap<usize, usize> {
    let (mut depths, mut depth) = (BTreeMap::new(), 0);
    for (at, character) in printed.char_indices() {
        match character {
            '[' => depth += 1,
            ']' => depth -= 1,
            '.' if printed[at..].starts_with("..") => {
                let before = printed[..at]
                    .rsplit(|other: char| !other.is_ascii_digit())
                    .next();
                if let Some(start) = before.and_then(|digits| digits.parse().ok()) {
                    let least = depths.entry(start).or_insert(depth);
                    *least = depth.min(*least);
                }
            }
            _ => {}
        }
    }
    depths
}

impl File<'_> {
    /// The blanks before `offset`, if nothing else comes before it on its line.
    fn indentation(&self, offset: usize) -> Option<usize> {
        let before = self.text[..offset].rsplit('\n').next()?;
        before.trim().is_empty().then_some(before.len())
    }

    fn damage(&self, slip: Slip, separator: &'static str, rng: &mut Rng) -> Option<Damage> {
        let spans = |wanted: &dyn Fn(Lexeme, usize) -> bool| -> Vec<Range<usize>> {
            let tokens = self
                .tokens
                .iter()
                .filter(|(lexeme, span)| wanted(*lexeme, span.start));
            tokens.map(|(_, span)| span.clone()).collect()
        };
        Some(match slip {
            Slip::NoSeparators => {
                Damage::Blanks(spans(&|lexeme, _| lexeme == Lexeme::Literal(separator)))
            }
            Slip::HalfTypedLine => Damage::Blanks(vec![self.rest_of_a_line(rng)?]),
            Slip::MissingCloser => {
                let closers = spans(&|lexeme, start| {
                    matches!(lexeme, Lexeme::Literal("}" | "]" | "end"))
                        && self.indentation(start).is_some()
                });
                Damage::Blanks(vec![rng.choice(closers)?])
            }
            Slip::StrayQuote => {
                let (_, token) = rng.choice(&self.tokens)?;
                Damage::Quote(if rng.bool() { token.start } else { token.end })
            }
        })
    }

    /// All but the first tokens of a line. It neither opens nor closes a block, as a new line would not.
    fn rest_of_a_line(&self, rng: &mut Rng) -> Option<Range<usize>> {
        let lines: Vec<_> = (self
            .tokens
            .chunk_by(|_, (_, next)| self.indentation(next.start).is_none()))
        .collect();
        let indentation = |line: &[(Lexeme, Range<usize>)]| self.indentation(line[0].1.start);
        let is_plain = |pair: &&[&[(Lexeme, Range<usize>)]]| {
            let (line, next) = (pair[0], pair[1]);
            line.len() > 1
                && self.depths.contains_key(&line[0].1.start)
                && indentation(next) <= indentation(line)
        };
        let line = rng.choice(Vec::from_iter(lines.windows(2).filter(is_plain)))?[0];
        Some(line[rng.usize(1..line.len())].1.start..line.last()?.1.end)
    }
}

impl Damage {
    fn apply(&self, text: &str) -> String {
        let mut damaged = text.to_owned();
        match self {
            Damage::Blanks(spans) => {
                for span in spans {
                    damaged.replace_range(span.clone(), &" ".repeat(span.len()));
                }
            }
            Damage::Quote(at) => damaged.insert(*at, '"'),
        }
        damaged
    }

    fn start(&self) -> usize {
        match self {
            Damage::Blanks(spans) => spans.first().map_or(0, |span| span.start),
            Damage::Quote(at) => *at,
        }
    }

    /// Where a token of the valid file has got to, unless it is gone.
    fn moved(&self, start: usize) -> Option<usize> {
        match self {
            Damage::Blanks(spans) => {
                (!spans.iter().any(|span| span.contains(&start))).then_some(start)
            }
            Damage::Quote(at) => Some(start + usize::from(start >= *at)),
        }
    }
}

impl Language {
    /// Prints one row, over so many wrong files. Those that a slip leaves valid do not count.
    pub fn row(&self, slip: Slip, cases: usize) {
        let files: Vec<File<'_>> = self.files.iter().map(|text| self.file(text)).collect();
        let (name, tries) = match slip {
            Slip::NoSeparators => ("All separators left out", files.len()),
            Slip::HalfTypedLine => ("A line half typed", 10 * cases),
            Slip::MissingCloser => ("A block's closer missing", 10 * cases),
            Slip::StrayQuote => ("A stray quote", 10 * cases),
        };
        let rng = &mut Rng::with_seed(SEED);
        let (mut count, mut tokens, mut reached, mut in_place) = (0, 0, 0, 0);
        for file in files.iter().cycle().take(tries) {
            let Some(damage) = file
                .damage(slip, self.separator, rng)
                .filter(|_| count < cases)
            else {
                continue;
            };
            let (printed, errors) = (self.recover)(&damage.apply(file.text));
            if errors == 0 {
                continue;
            }
            let (found, mut is_in_place) = (depths(&printed), true);
            for (&start, depth) in &file.depths {
                let Some(moved) = damage.moved(start) else {
                    continue;
                };
                tokens += 1;
                reached += usize::from(found.contains_key(&moved));
                if start > damage.start() && file.indentation(start).is_some() {
                    is_in_place &= found.get(&moved) == Some(depth);
                }
            }
            count += 1;
            in_place += usize::from(is_in_place);
        }
        let percent = |part: usize, all: usize| part as f64 * 100.0 / all as f64;
        let (reached, in_place) = (percent(reached, tokens), percent(in_place, count));
        println!(
            "| {} | {name} | {count} | {reached:.2}% | {in_place:.1}% |",
            self.name
        );
    }

    fn file<'a>(&self, text: &'a str) -> File<'a> {
        let (printed, errors) = (self.recover)(text);
        assert_eq!(errors, 0, "a {} file is not valid:\n{text}", self.name);
        let mut tokens = (self.tokens)(text);
        tokens.retain(|(lexeme, _)| !matches!(lexeme, Lexeme::Skip(_)));
        File {
            text,
            tokens,
            depths: depths(&printed),
        }
    }
}
