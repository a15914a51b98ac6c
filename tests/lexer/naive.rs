//! The rules of lexing, word for word, on top of the `regex` crate.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::LazyLock;

use perm_lr_core::grammar::{Grammar, Matcher};
use regex::Captures;
use regex::bytes::Regex;

/// Compiled expressions, kept because compiling them takes most of a test's time.
#[derive(Default)]
pub struct Cache(BTreeMap<String, Regex>);

impl Cache {
    fn regex(&mut self, source: &str) -> Regex {
        let compile = || Regex::new(source).unwrap();
        self.0
            .entry(source.to_owned())
            .or_insert_with(compile)
            .clone()
    }
}

/// A look-ahead as the random patterns write it.
const LOOKAHEAD: &str = r"\(\?([=!])(\[[^\]]*\]|\(\?-u:[^)]*\))\)";

static LOOKAHEADS: LazyLock<regex::Regex> = LazyLock::new(|| regex::Regex::new(LOOKAHEAD).unwrap());

/// An expression without look-ahead, which the `regex` crate lacks.
enum Engine {
    /// For the longest match: the class of each look-ahead, and for each set of those classes, the
    /// expression for a whole match before a character that is in just them.
    Whole(Vec<Regex>, Vec<Regex>),
    /// For a lazy pattern. A look-ahead takes its character, after a group that marks the end.
    First(Regex),
}

impl Engine {
    fn new(source: &str, is_pattern: bool, cache: &mut Cache) -> Engine {
        let lookahead = &*LOOKAHEADS;
        let replaced = |with: &dyn Fn(usize, bool, &str) -> String| {
            let mut numbers = 0..;
            let each = |it: &Captures| with(numbers.next().unwrap(), &it[1] == "!", &it[2]);
            lookahead.replace_all(source, each).into_owned()
        };
        if is_pattern && is_lazy(source) {
            let marked = replaced(&|number, negated, class| match negated {
                true => format!("(?:(?<end{number}>)(?:[^{class}]|$))"),
                false => format!("(?:(?<end{number}>){class})"),
            });
            return Engine::First(cache.regex(&format!("^(?:{marked})")));
        }
        let classes = lookahead
            .captures_iter(source)
            .map(|it| cache.regex(&format!("^{}", &it[2])));
        let classes: Vec<Regex> = classes.collect();
        let whole = |holding: usize| {
            let decided = replaced(&|number, negated, _| match (holding >> number & 1 == 1)
                != negated
            {
                true => "(?:)".to_owned(),
                false => "[a&&b]".to_owned(),
            });
            cache.regex(&format!("^(?:{decided})$"))
        };
        let wholes = (0..1 << classes.len()).map(whole).collect();
        Engine::Whole(classes, wholes)
    }

    fn longest(&self, text: &[u8], ends: &[usize]) -> Option<usize> {
        let Engine::First(regex) = self else {
            return ends.iter().copied().rfind(|&end| self.matches(text, end));
        };
        let found = regex.captures(text)?;
        let mark = regex
            .capture_names()
            .flatten()
            .find_map(|name| found.name(name));
        Some(mark.or(found.get(0))?.end())
    }

    fn matches(&self, text: &[u8], end: usize) -> bool {
        match self {
            Engine::Whole(classes, wholes) => {
                let bit = |class: &Regex| usize::from(class.is_match(&text[end..]));
                let holding = classes.iter().rfold(0, |bits, class| 2 * bits + bit(class));
                wholes[holding].is_match(&text[..end])
            }
            Engine::First(_) => self.longest(text, &[]) == Some(end),
        }
    }
}

struct Entry {
    engine: Engine,
    /// The lower rank wins a tie.
    rank: u8,
    /// For a literal, the most bytes that it can match.
    longest: Option<usize>,
    whole_word: bool,
    /// For a quoted key, its content.
    key: Option<String>,
}

/// The tokens by their numbers, and then the skips.
pub struct Naive {
    entries: Vec<Option<Entry>>,
    binary: bool,
    /// The numbers of the `#[word]` tokens.
    words: Vec<usize>,
}

pub fn is_lazy(source: &str) -> bool {
    ["*?", "+?", "??", "}?"]
        .iter()
        .any(|it| source.contains(it))
}

/// Where tokens can start and end.
pub fn boundaries(text: &[u8], binary: bool) -> Vec<usize> {
    let is_inside = |at: usize| !binary && text.get(at).is_some_and(|byte| byte & 0xc0 == 0x80);
    (0..=text.len()).filter(|&at| !is_inside(at)).collect()
}

/// The start of `text` that is UTF-8.
fn valid(text: &[u8]) -> &str {
    text.utf8_chunks().next().map_or("", |chunk| chunk.valid())
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

impl Naive {
    pub fn new(grammar: &Grammar, cache: &mut Cache) -> Naive {
        let skips = grammar
            .skips
            .iter()
            .cloned()
            .map(|it| (Matcher::Pattern(it), false));
        let matchers = grammar
            .tokens
            .iter()
            .map(|token| (token.matcher.clone(), token.quoted));
        let entry = |(matcher, quoted): (Matcher, bool)| {
            let (source, rank, text) = match matcher {
                Matcher::Literal(text) => (regex::escape(&text), 0, Some(text)),
                Matcher::Caseless(text) if grammar.binary && text.is_ascii() => {
                    (format!("(?i-u){}", regex::escape(&text)), 2, Some(text))
                }
                Matcher::Caseless(text) => (format!("(?i){}", regex::escape(&text)), 2, Some(text)),
                Matcher::Bytes(bytes) => {
                    let source = bytes.iter().map(|byte| format!(r"(?-u:\x{byte:02x})"));
                    (
                        source.collect(),
                        0,
                        Some(String::from_utf8_lossy(&bytes).into()),
                    )
                }
                Matcher::Pattern(pattern) => (pattern.source, 3, None),
                Matcher::End | Matcher::External(_) => return None,
            };
            Some(Entry {
                key: text
                    .as_ref()
                    .filter(|_| quoted)
                    .map(|text| serde_json::from_str(text).unwrap()),
                engine: Engine::new(&source, text.is_none(), cache),
                rank,
                longest: text.as_ref().map(|text| 3 * text.len()),
                whole_word: !grammar.skips.is_empty() && text.is_some_and(|t| t.ends_with(is_word)),
            })
        };
        Naive {
            entries: matchers.chain(skips).map(entry).collect(),
            binary: grammar.binary,
            words: grammar.words.iter().map(|it| it.index()).collect(),
        }
    }

    /// Each entry that matches at the start of `text`, with its length, the winner first.
    pub fn ranking(&self, text: &[u8]) -> Vec<(usize, usize)> {
        let ends = boundaries(text, self.binary).split_off(1);
        let mut found = Vec::new();
        for (number, entry) in self.entries.iter().enumerate() {
            let Some(entry) = entry else { continue };
            let matches = |&&end: &&usize| {
                entry.engine.matches(text, end)
                    && !(entry.whole_word && valid(&text[end..]).starts_with(is_word))
            };
            let longest = match entry.longest {
                Some(most) => ends
                    .iter()
                    .take_while(|&&end| end <= most)
                    .find(matches)
                    .copied(),
                None => entry.engine.longest(text, &ends),
            };
            let as_key = entry.key.as_ref().and_then(|key| {
                let mut strings = serde_json::Deserializer::from_slice(text).into_iter::<String>();
                let is_key = text.starts_with(b"\"") && strings.next()?.ok()? == *key;
                is_key.then(|| (Reverse(strings.byte_offset()), 1, number))
            });
            let as_written = longest.map(|end| (Reverse(end), entry.rank, number));
            found.extend(as_written.into_iter().chain(as_key).min());
        }
        let names = || self.words.iter().flat_map(|&it| &self.entries[it]);
        let longest_name = names()
            .filter_map(|it| it.engine.longest(text, &ends))
            .max();
        found.retain(|&(Reverse(end), _, number)| {
            let is_literal = self.entries[number]
                .as_ref()
                .is_some_and(|it| it.longest.is_some());
            let is_name = || names().any(|it| it.engine.matches(&text[..end], end));
            !(is_literal && longest_name > Some(end) && is_name())
        });
        found.sort();
        found
            .into_iter()
            .map(|(end, _, number)| (number, end.0))
            .collect()
    }
}
