//! The rules of lexing, word for word, on top of the `regex` crate.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use perm_lr_core::grammar::{Grammar, Matcher};
use regex::Regex;

/// Compiled expressions, kept because compiling them takes most of a test's time.
#[derive(Default)]
pub struct Cache(BTreeMap<String, Regex>);

impl Cache {
    fn whole(&mut self, source: &str) -> Regex {
        let compile = || Regex::new(&format!("^(?:{source})$")).unwrap();
        self.0
            .entry(source.to_owned())
            .or_insert_with(compile)
            .clone()
    }
}

struct Entry {
    whole: Regex,
    /// The lower rank wins a tie.
    rank: u8,
    /// For a literal, its length in characters.
    characters: Option<usize>,
    whole_word: bool,
}

/// The tokens by their numbers, and then the skips.
pub struct Naive {
    entries: Vec<Option<Entry>>,
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

impl Naive {
    pub fn new(grammar: &Grammar, cache: &mut Cache) -> Naive {
        let skips = grammar.skips.iter().cloned().map(Matcher::Pattern);
        let matchers = grammar.tokens.iter().map(|token| token.matcher.clone());
        let entry = |matcher: Matcher| {
            let (source, rank, text) = match matcher {
                Matcher::Literal(text) => (regex::escape(&text), 0, Some(text)),
                Matcher::Caseless(text) => (format!("(?i){}", regex::escape(&text)), 1, Some(text)),
                Matcher::Pattern(pattern) => (pattern.source, 2, None),
                Matcher::End | Matcher::External(_) => return None,
            };
            Some(Entry {
                whole: cache.whole(&source),
                rank,
                characters: text.as_ref().map(|text| text.chars().count()),
                whole_word: !grammar.skips.is_empty() && text.is_some_and(|t| t.ends_with(is_word)),
            })
        };
        Naive {
            entries: matchers.chain(skips).map(entry).collect(),
        }
    }

    /// Each entry that matches at the start of `text`, with its length, the winner first.
    pub fn ranking(&self, text: &str) -> Vec<(usize, usize)> {
        let ends: Vec<usize> = text
            .char_indices()
            .map(|(at, c)| at + c.len_utf8())
            .collect();
        let mut found = Vec::new();
        for (number, entry) in self.entries.iter().enumerate() {
            let Some(entry) = entry else { continue };
            let matches = |&&end: &&usize| {
                entry.whole.is_match(&text[..end])
                    && !(entry.whole_word && text[end..].starts_with(is_word))
            };
            let longest = match entry.characters {
                Some(count) => ends.get(count - 1).filter(matches),
                None => ends.iter().rfind(matches),
            };
            found.extend(longest.map(|&end| (Reverse(end), entry.rank, number)));
        }
        found.sort();
        found
            .into_iter()
            .map(|(end, _, number)| (number, end.0))
            .collect()
    }
}
