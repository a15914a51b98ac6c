//! Texts for a grammar: derived from its rules, and then perhaps damaged.
//!
//! The reference judges each text, so a derivation need not take care how its words are lexed.

use fastrand::Rng;

use crate::grammar::terminals::{TAGS, Terminal};
use crate::grammar::{Count, Form, Gap, Grammar, Lexer, OPERATORS, Part, Separator, Use};

/// A derivation takes the shortest way out after so many words, or inside so many rules.
const ENOUGH_WORDS: usize = 36;
const ENOUGH_DEPTH: usize = 5;

/// What no grammar expects: stray characters, and the openings of tokens that never end.
const NOISE: [&str; 8] = ["?", "?", "!", "\"", "@", "/*", "~", "\u{feff}"];

#[derive(Clone, Copy)]
pub enum Damage {
    None,
    /// Elements and items come too often or too seldom, and gaps hold what they should not.
    Sloppy,
    /// So many words are lost, added or changed.
    Edits(usize),
}

struct Deriver<'a> {
    grammar: &'a Grammar,
    rng: &'a mut Rng,
    is_sloppy: bool,
    /// Each with the gap before it.
    words: Vec<String>,
    /// The gap of each open rule, and whether it has had a token.
    rules: Vec<(Gap, bool)>,
    /// The keys of the innermost phrase.
    keys: Vec<Terminal>,
}

pub fn draw(grammar: &Grammar, damage: Damage, rng: &mut Rng) -> String {
    let mut deriver = Deriver::new(grammar, Gap::Default, rng);
    deriver.is_sloppy = matches!(damage, Damage::Sloppy);
    deriver.part(&Part::Rule(0, Use::Dropped));
    if deriver.rng.u8(..4) == 0 {
        deriver.word("");
    }
    let mut words = deriver.words;
    if let Damage::Edits(count) = damage {
        (0..count).for_each(|_| edit(grammar, &mut words, rng));
    }
    words.concat()
}

/// A text for a part of a rule that has this gap.
pub fn draw_part(grammar: &Grammar, part: &Part, gap: Gap, rng: &mut Rng) -> String {
    let mut deriver = Deriver::new(grammar, gap, rng);
    deriver.part(part);
    deriver.words.concat()
}

/// A text for each token and skip of the grammar.
pub fn vocabulary(grammar: &Grammar) -> Vec<String> {
    let texts = grammar.terminals().into_iter().flat_map(Terminal::texts);
    texts.chain([grammar.comment.text().to_owned()]).collect()
}

fn edit(grammar: &Grammar, words: &mut Vec<String>, rng: &mut Rng) {
    let new = match rng.u8(..3) {
        0 => rng.choice(NOISE).unwrap().to_owned(),
        _ => rng.choice(vocabulary(grammar)).unwrap(),
    };
    let new = format!(" {new}");
    let Some(at) = rng.choice(0..words.len()) else {
        return words.push(new);
    };
    let run = at..words.len().min(at + rng.usize(1..=4));
    let closers = (0..words.len()).filter(|&at| words[at].ends_with([')', ']', '}']));
    let closer = rng.choice(Vec::from_iter(closers));
    match rng.u8(..10) {
        0 => _ = words.remove(closer.unwrap_or(at)),
        1 | 2 => _ = words.remove(at),
        3 | 4 => words.insert(at + rng.usize(..2), new),
        5 => words[at] = new,
        6 => _ = words.drain(run),
        7 => _ = words.splice(at..at, words[run].to_vec()),
        8 => words[run].reverse(),
        _ => _ = words[at].pop(),
    }
}

impl<'a> Deriver<'a> {
    fn new(grammar: &'a Grammar, gap: Gap, rng: &'a mut Rng) -> Deriver<'a> {
        Deriver {
            grammar,
            rng,
            is_sloppy: false,
            words: Vec::new(),
            rules: vec![(gap, true)],
            keys: Vec::new(),
        }
    }

    fn is_enough(&self) -> bool {
        self.words.len() >= ENOUGH_WORDS || self.rules.len() > ENOUGH_DEPTH
    }

    fn slips(&mut self, one_in: u8) -> bool {
        self.is_sloppy && self.rng.u8(..one_in) == 0
    }

    fn word(&mut self, text: &str) {
        let holder = self.rules.iter().rfind(|(_, has_token)| *has_token);
        let gap = holder.expect("the whole input has a gap").0;
        self.rules.iter_mut().for_each(|rule| rule.1 = true);
        let last = self.words.last().and_then(|word| word.chars().next_back());
        let would_join =
            last.is_some_and(char::is_alphanumeric) && text.starts_with(char::is_alphanumeric);
        let comment = self.grammar.comment.text();
        let skipped = match (gap, self.rng.u8(..10)) {
            _ if self.grammar.lexer == Lexer::Own => " ",
            _ if self.slips(25) => self.rng.choice(["", " ", "~", comment]).unwrap(),
            (Gap::None, _) => "",
            (Gap::Own, 0 | 1) => "~ ",
            (Gap::Commas, 0 | 1) => ", ",
            (Gap::Default, 0) => comment,
            (_, 2..6) if !would_join => "",
            _ => " ",
        };
        self.words.push(format!("{skipped}{text}"));
    }

    fn token(&mut self, terminal: Terminal) {
        let text = self.rng.choice(terminal.texts()).unwrap();
        self.word(&text);
    }

    /// It mostly takes a word that is a key elsewhere, as in another arm of its union.
    fn wildcard(&mut self, terminal: Terminal) {
        let is_foreign = |other: &Terminal| {
            let name = other.name();
            let is_tag = TAGS.contains(&name.trim_matches('"'));
            terminal.length(&name) == Some(name.len()) && !is_tag && !self.keys.contains(other)
        };
        let foreign = self.grammar.terminals().into_iter().filter(is_foreign);
        let foreign = self.rng.choice(Vec::from_iter(foreign));
        let chosen = foreign.filter(|_| self.rng.u8(..3) != 0);
        self.token(chosen.unwrap_or(terminal));
    }

    fn times(&mut self, count: Count) -> usize {
        let most = count.most.unwrap_or(count.least.max(1) + 1);
        if self.is_enough() {
            count.least
        } else if self.slips(6) {
            let wrong = [count.least.saturating_sub(1), most + 1];
            self.rng.choice(wrong).unwrap()
        } else {
            self.rng.usize(count.least..=most)
        }
    }

    fn separated(&mut self, parts: Vec<&Part>, separator: Option<Separator>) {
        let length = parts.len();
        for (index, part) in parts.into_iter().enumerate() {
            self.part(part);
            if let Some(separator) = separator
                && (index + 1 < length || separator.may_trail && self.rng.bool())
            {
                self.token(separator.terminal);
            }
        }
    }

    fn rule(&mut self, number: usize) {
        let rule = &self.grammar.rules[number];
        let around = self.rules[self.rules.len() - 1].0;
        self.rules.push((rule.gap.unwrap_or(around), false));
        loop {
            let arm = self.rng.choice(&rule.arms).unwrap();
            arm.iter().for_each(|part| self.part(part));
            if rule.form != Form::Operators || self.is_enough() || self.rng.u8(..3) == 0 {
                break;
            }
            let operator = self.rng.choice(OPERATORS).unwrap();
            self.token(operator);
        }
        self.rules.pop();
    }

    fn part(&mut self, part: &Part) {
        match part {
            Part::Token(terminal, _) => self.token(*terminal),
            Part::Wildcard(terminal) => self.wildcard(*terminal),
            Part::Eof => {}
            Part::Rule(rule, _) => self.rule(*rule),
            Part::Sequence(parts) => parts.iter().for_each(|part| self.part(part)),
            Part::Choice(parts) => {
                let mut branch = self.rng.choice(parts).unwrap();
                // Inside other rules, more text is likely to follow.
                if matches!(branch, Part::Eof) && self.rules.len() > 2 && self.rng.u8(..3) != 0 {
                    branch = &parts[0];
                }
                self.part(branch);
            }
            Part::Optional(inner) => {
                if !self.is_enough() && self.rng.u8(..3) != 0 {
                    self.part(inner);
                }
            }
            Part::List(list) => {
                let items = vec![&list.item; self.times(list.count)];
                self.separated(items, list.separator);
            }
            Part::Phrase(phrase) => {
                let (mut bodies, outer_keys) = (Vec::new(), std::mem::take(&mut self.keys));
                for (body, count) in self.grammar.elements(phrase) {
                    bodies.extend(vec![body; self.times(*count)]);
                    if let Part::Token(key, _) = self.grammar.key(body) {
                        self.keys.push(*key);
                    }
                }
                self.rng.shuffle(&mut bodies);
                self.separated(bodies, phrase.separator);
                self.keys = outer_keys;
            }
        }
    }
}
