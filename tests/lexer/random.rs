//! Random tokens, candidate sets and texts against the naive lexer.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::mem::discriminant;

use fastrand::Rng;
use perm_lr_core::collections::bits::Bits;
use perm_lr_core::grammar::ids::TokenId;
use perm_lr_core::grammar::{Grammar, Matcher};
use perm_lr_core::lexer::{Lexer, Lexicon, fold_case};
use perm_lr_core::problem::Lexical;
use perm_lr_runtime::format;
use perm_lr_runtime::format::lexer::Mode;
use perm_lr_runtime::format::lexer::Shortcut;
use perm_lr_runtime::lexer::Scanner;
use perm_lr_runtime::source::Token as Lexeme;

use crate::naive::{Cache, Naive, boundaries, is_lazy};
use crate::support::grammar;

const PIECES: &[&str] = &[
    "a", "a", "b", "ab", "k", "K", "\u{212a}", "A", "é", "É", "ß", "0", "1", "_", "-", ".", "=",
    "\"", "\"", "\\", " ", "  ", "\n", "\u{a0}", "·", "€", "😀", "#", "\u{feff}", "abababab",
];
const ATOMS: &[&str] = &[
    "a",
    "b",
    "k",
    "é",
    "0",
    "-",
    "=",
    "\"",
    " ",
    r"\.",
    "[ab]",
    "[a-z]",
    "[0-9]",
    "[^a]",
    ".",
    "[^\"]",
    "(?i:k)",
    "[a-zé€]",
    r"\s",
    "[a-zA-Z0-9_]",
];
const USUAL: &[&str] = &[
    "[a-z]+",
    "[a-zA-Z_][a-zA-Z0-9_]*",
    "[a-zé][a-zé0-9.-]*",
    "[0-9]+",
    r"-?[0-9]+(\.[0-9]+)?",
    r#""[^"]*""#,
    r#""([^"\\\x00-\x1f]|\\.)*""#,
    r#""[ -!#-~]*""#,
    r#"("[^"]*")+"#,
    r#"k"[^"]*""#,
    r"[^\n]+",
    r"\n",
    "[=-]+",
    r"[0-9]+\.([0-9]+|(?![.a-z]))",
    r#"(?s)".*?""#,
    "[a-z]+(?=[ =])",
];
/// What only a grammar of bytes has.
const BYTE_PIECES: &[&[u8]] = &[
    b"\xff",
    b"\x80",
    b"\xc3",
    b"\xa9",
    b"\xe2\x82",
    b"\xed\xa0\x80",
    b"\0",
];
const BYTE_ATOMS: &[&str] = &[
    r"(?-u:[\x80-\xff])",
    r"(?s-u:.)",
    r"(?-u:\xc3)",
    r"(?-u:[^a])",
];
const BYTE_USUAL: &[&str] = &[
    r#"(?-u)"([^"\\\x00-\x1f]|\\.)*""#,
    r"(?-u)[a-z\x80-\xff]+",
    r"[a-z]+(?!(?-u:[\x80-\xc3]))",
    r"[a-z€](?=(?-u:\xff|a))",
    r"\d+",
];
const BYTE_LITERALS: &[&str] = &["'ÿ'b", "'Ã'b", "'aÃ'b", "'ÿa'b", "'â\u{82}'b"];
const SKIPS: &[&str] = &[
    r"\s+",
    r"[ \n]+",
    " ",
    r"#[^\n]*",
    r"[ \n]+é?",
    r" +-",
    r"--.*",
    "#.*?[#=]",
    " +(?![a#])",
    "[ .]{1,2}",
];

fn pick(rng: &mut Rng, from: &[&'static str]) -> &'static str {
    from[rng.usize(..from.len())]
}

fn pattern(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return pick(rng, ATOMS).to_owned();
    }
    let (left, right) = (pattern(rng, depth - 1), pattern(rng, depth - 1));
    match rng.u8(..7) {
        0 => format!("({left}|{right})"),
        1 => format!("{left}({right})*"),
        2 => format!("({left})?{right}"),
        3 => format!("({left})+"),
        4 => format!("({left}){{{}}}", pick(rng, &["2", "1,3", "2,"])),
        5 => left + &right,
        _ => left,
    }
}

/// A pattern that may be lazy, and may look ahead where it ends.
fn extended(rng: &mut Rng) -> String {
    let look = |rng: &mut Rng| {
        let class = pick(rng, &["[a]", "[ab]", "[^a]", "[a-z0-9]", "[ é]", "[^ =]"]);
        format!("(?{}{class})", pick(rng, &["=", "!"]))
    };
    let mut body = pattern(rng, 2);
    if rng.u8(..3) == 0 {
        let repeated = pattern(rng, 1) + pick(rng, &["", "", "|", "|a*"]);
        let lazily = pick(
            rng,
            &["*?", "+?", "??", "{1,3}?", "{2,}?", "{1}?", "{0}?", "*b??"],
        );
        body = format!(
            "{}({repeated}){lazily}({body}){}",
            pattern(rng, 0),
            pick(rng, &["", "", "?"])
        );
    }
    match rng.u8(..8) {
        0 | 1 => body + &look(rng),
        2 => format!("{body}{}|{}{}", look(rng), pattern(rng, 1), look(rng)),
        3 => format!("{body}({}{})?", pattern(rng, 1), look(rng)),
        4 => format!("{body}({}|{})", look(rng), pattern(rng, 1)),
        _ => body,
    }
}

/// Tokens in the notation of [`grammar`], and the texts of the literals among them.
fn tokens(rng: &mut Rng, patterns: &[String]) -> (Vec<String>, Vec<String>) {
    let mut tokens: Vec<String> = Vec::new();
    for _ in 0..rng.usize(..4) {
        tokens.push(match rng.bool() {
            true => pick(rng, USUAL).to_owned(),
            false => patterns[rng.usize(..patterns.len())].clone(),
        });
    }
    let (mut texts, mut distinct) = (Vec::<String>::new(), BTreeMap::new());
    for _ in 0..rng.usize(..9) {
        let stem = rng
            .choice(&texts)
            .filter(|text| text.len() < 20 && rng.bool());
        let mut text = stem.cloned().unwrap_or_default();
        text.extend((0..rng.usize(usize::from(text.is_empty())..3)).map(|_| pick(rng, PIECES)));
        let in_quotes = rng.u8(..4) == 0;
        let is_key = in_quotes && rng.u8(..4) > 0;
        if is_key {
            text = serde_json::to_string(&text).unwrap();
        } else if in_quotes {
            text = format!("\"{text}\"");
        }
        let (suffix, key) = match rng.u8(..4) {
            0 => ("i", fold_case(&text)),
            _ => ("", text.clone()),
        };
        let reserved = if rng.u8(..10) == 0 { "!" } else { "" };
        let written = if is_key && suffix.is_empty() {
            "q"
        } else {
            suffix
        };
        distinct.insert((suffix, key), format!("{reserved}'{text}'{written}"));
        texts.push(text);
    }
    tokens.extend(distinct.into_values());
    rng.shuffle(&mut tokens);
    (tokens, texts)
}

/// A literal with some of its inner characters written as JSON's escapes.
fn respelt(rng: &mut Rng, literal: &str) -> String {
    let content = serde_json::from_str::<String>(literal);
    let literal = content.map_or(literal.to_owned(), |content| format!("\"{content}\""));
    let mut text = String::new();
    for (at, character) in literal.char_indices() {
        if at == 0 || at + 1 == literal.len() || rng.u8(..3) == 0 {
            text.push(character);
        } else if "\"\\\n".contains(character) && rng.bool() {
            text.extend(character.escape_default());
        } else {
            for unit in character.encode_utf16(&mut [0; 2]) {
                text += &if rng.bool() {
                    format!("\\u{unit:04x}")
                } else {
                    format!("\\u{unit:04X}")
                };
            }
        }
    }
    text
}

fn text(rng: &mut Rng, literals: &[String]) -> String {
    let mut text = String::from(if rng.u8(..8) == 0 { "\u{feff}" } else { "" });
    while text.len() < 56 {
        match rng.choice(literals).filter(|_| rng.bool()) {
            Some(literal) if rng.u8(..4) == 0 => text += &literal.to_uppercase(),
            Some(literal) if literal.starts_with('"') && rng.bool() => {
                text += &respelt(rng, literal)
            }
            Some(literal) => text += literal,
            None => text += pick(rng, PIECES),
        }
    }
    text
}

/// A text with the naive ranking at each position.
struct Case<'a> {
    grammar: &'a Grammar,
    text: Vec<u8>,
    rankings: BTreeMap<usize, Vec<(usize, usize)>>,
}

impl Case<'_> {
    fn winner(&self, at: usize, among: impl Fn(usize) -> bool) -> Option<Lexeme> {
        let &(token, length) = self.rankings[&at].iter().find(|entry| among(entry.0))?;
        Some(Lexeme {
            id: format::TokenId(token),
            start: at,
            end: at + length,
        })
    }

    /// Where skipping stops, and the token there.
    fn scan(&self, mut at: usize, among: impl Fn(usize) -> bool) -> (usize, Option<Lexeme>) {
        let is_skip = |number| number >= self.grammar.tokens.len();
        let passes_mark = !self.grammar.binary || !self.grammar.skips.is_empty();
        let is_marked = passes_mark && self.text.starts_with("\u{feff}".as_bytes());
        loop {
            match self.winner(at, |number| is_skip(number) || among(number)) {
                Some(skip) if is_skip(skip.id.0) => at = skip.end,
                None if at == 0 && is_marked => at = 3,
                other => return (at, other),
            }
        }
    }

    fn allows(&self, set: &Bits, token: usize) -> bool {
        set.contains(token)
            || self
                .grammar
                .tokens
                .get(token)
                .is_some_and(|token| token.reserved)
    }

    fn check_beats(&self, lexicon: &Lexicon) {
        let tokens = self.grammar.tokens.len();
        for (at, ranking) in &self.rankings {
            for (place, &(winner, _)) in ranking.iter().enumerate().filter(|(_, e)| e.0 < tokens) {
                for &(loser, _) in &ranking[place + 1..] {
                    let claimed = match loser < tokens {
                        true => lexicon.beats(TokenId::new(winner)).contains(loser),
                        false => lexicon.beats_skip(TokenId::new(winner)),
                    };
                    assert!(claimed, "{winner} beats {loser} on {:?}", &self.text[*at..]);
                }
            }
        }
    }

    /// Returns how many tokens it compared.
    fn check_scans(&self, lexer: &Lexer, sets: &[Bits]) -> usize {
        let (tables, text) = (lexer.view(), &self.text);
        let mut scanner = match self.grammar.binary {
            true => Scanner::new(&tables, &[], &text[..]),
            false => Scanner::new(&tables, &[], str::from_utf8(text).unwrap()),
        };
        let mut compared = 0;
        for &at in self.rankings.keys() {
            assert_eq!(
                scanner.skip(at),
                self.scan(at, |_| false).0,
                "{text:?} at {at}"
            );
            for (number, set) in sets.iter().enumerate() {
                let context = || format!("{set:?} in {text:?} at {at}");
                let found = scanner.scan(Mode(lexer.mode(number)), at);
                match self.scan(at, |token| self.allows(set, token)) {
                    (_, Some(expected)) => {
                        assert_eq!(found, expected, "{}", context());
                        compared += 1;
                    }
                    (stop, None) => {
                        assert_eq!(found.start, stop, "{}", context());
                        assert_eq!(
                            found.id == format::TokenId::END,
                            stop == text.len(),
                            "{}",
                            context()
                        );
                        assert!(!self.allows(set, found.id.0), "{}", context());
                        assert!(self.rankings.contains_key(&found.end), "{}", context());
                    }
                }
                let best = scanner.best_of(at, &mut |token| set.contains(token.0));
                assert_eq!(
                    best,
                    self.winner(at, |token| set.contains(token)),
                    "{}",
                    context()
                );
            }
        }
        compared
    }

    fn check_never_wins(&self, token: usize, sets: &[Bits]) {
        for set in sets.iter().filter(|set| self.allows(set, token)) {
            for &at in self.rankings.keys() {
                let winner = self.winner(at, |other| self.allows(set, other));
                assert_ne!(
                    winner.map(|w| w.id.0),
                    Some(token),
                    "{:?}",
                    &self.text[at..]
                );
            }
        }
    }
}

#[test]
fn the_lexer_agrees_with_a_naive_longest_match() {
    compare(false, 300);
}

#[test]
fn the_lexer_of_bytes_agrees_with_regex_bytes() {
    compare(true, 150);
}

/// Makes some of the atoms of a pattern match bytes.
fn with_byte_atoms(rng: &mut Rng, pattern: String) -> String {
    let mut pattern = pattern.replace("(?i:k)", pick(rng, BYTE_ATOMS));
    pattern = pattern.replace("[a-zA-Z0-9_]", pick(rng, BYTE_ATOMS));
    pattern.replace(r"\.", pick(rng, BYTE_ATOMS))
}

fn compare(binary: bool, rounds: usize) {
    let rounds = std::env::var("PERM_LR_LEXERS").map_or(rounds, |count| count.parse().unwrap());
    let mut rng = Rng::with_seed(1);
    let mut cache = Cache::default();
    let mut patterns: Vec<String> = (0..rounds / 2).map(|_| extended(&mut rng)).collect();
    if binary {
        // The naive lexer's stand-in for this look-ahead takes no byte that is not UTF-8.
        patterns.retain(|pattern| !(is_lazy(pattern) && pattern.contains("(?!")));
        patterns = Vec::from_iter(patterns.into_iter().map(|it| with_byte_atoms(&mut rng, it)));
    }
    let (mut compared, mut unmatchable, mut shared) = (0, 0, 0);
    let mut lexers_with = HashMap::new();
    for round in 0..rounds {
        let (mut tokens, literals) = tokens(&mut rng, &patterns);
        if binary {
            tokens.extend([BYTE_USUAL, BYTE_LITERALS].map(|it| pick(&mut rng, it).to_owned()));
        }
        let skips: Vec<&str> = (0..rng.usize(..3)).map(|_| pick(&mut rng, SKIPS)).collect();
        println!("{tokens:?} skipping {skips:?}");
        // With so many keywords, in no set, the modes share their shortcuts for words.
        let unused = (0..if round % 8 == 0 { 300 } else { 0 }).map(|n| format!("'a-z{n}'"));
        let mut grammar = grammar(
            &Vec::from_iter(tokens.iter().cloned().chain(unused)),
            &skips,
        );
        grammar.binary = binary;
        // Whether a pattern that looks ahead matches a literal is more than the naive lexer can say.
        let is_pattern = |&it: &usize| matches!(&grammar.tokens[it].matcher, Matcher::Pattern(it) if !it.source.contains("(?=") && !it.source.contains("(?!"));
        let words = (1..=tokens.len()).filter(|it| round % 3 == 0 && is_pattern(it));
        grammar.words = words.take(2).map(TokenId::new).collect();
        let set = |_| (1..=tokens.len()).filter(|_| rng.u8(..3) > 0).collect();
        let sets: Vec<Bits> = (0..3).map(set).collect();
        let naive = Naive::new(&grammar, &mut cache);
        let lexicon = Lexicon::new(&grammar).unwrap();
        let built = lexicon.build(&sets);

        for _ in 0..3 {
            let mut text = text(&mut rng, &literals).into_bytes();
            for _ in 0..if binary { 6 } else { 0 } {
                let at = rng.usize(..=text.len());
                text.splice(at..at, BYTE_PIECES[rng.usize(..BYTE_PIECES.len())].to_vec());
            }
            let starts = boundaries(&text, binary).into_iter();
            let rankings = starts.map(|at| (at, naive.ranking(&text[at..]))).collect();
            let case = Case {
                grammar: &grammar,
                text,
                rankings,
            };
            case.check_beats(&lexicon);
            match &built {
                Ok(lexer) => compared += case.check_scans(lexer, &sets),
                Err(problems) => {
                    for problem in problems {
                        let Some(Lexical::Token(token)) = problem.subject else {
                            panic!("{problem:?}");
                        };
                        case.check_never_wins(token.index(), &sets);
                    }
                }
            }
        }

        let Ok(lexer) = built else {
            unmatchable += 1;
            continue;
        };
        shared += usize::from(sets[0] != sets[1] && lexer.mode(0) == lexer.mode(1));
        let shortcut = |byte| lexer.view().shortcut(Mode(lexer.mode(0)), byte);
        let kinds = (0..0x80).map(|byte| discriminant::<Shortcut>(&shortcut(byte)));
        for kind in HashSet::<_>::from_iter(kinds) {
            *lexers_with.entry(kind).or_insert(0) += 1;
        }
    }
    println!(
        "{compared} tokens, {unmatchable} unmatchable, {shared} shared, shortcuts {lexers_with:?}"
    );
    assert!(compared > 10_000 && unmatchable >= rounds / 100 && shared >= rounds / 15);
    assert!(lexers_with.len() == 6 && lexers_with.values().all(|&count| count >= rounds / 30));
}
