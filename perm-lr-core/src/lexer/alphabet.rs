//! Classes of characters that no pattern tells apart.
//!
//! Over UTF-8 bytes, `\w` alone takes hundreds of states. Over classes it takes one.

use std::ops::Range;

use perm_lr_format::lexer::ClassRange;
use perm_lr_format::text::is_word_character;

use super::bytes::{self, SURROGATES};
use super::limits::{self, Budget};
use super::nfa::CharSet;
use crate::collections::hash::WordMap;
use crate::collections::sort::sort_by;

const ASCII_END: u32 = 0x80;
const UNICODE_END: u32 = char::MAX as u32 + 1;

/// A partition of all characters. The classes are numbered by their first characters, so those
/// with an ASCII character come first.
#[derive(Debug)]
pub(super) struct Alphabet {
    /// Whether it is of the codes of [`bytes`]. A `char` then stands for the byte of that number.
    pub(super) binary: bool,
    /// The ranges of each class.
    pub(super) classes: Vec<Vec<Range<u32>>>,
    /// The classes that make up each set of characters, by the set's number.
    pub(super) sets: Vec<Vec<usize>>,
    /// The class of each ASCII character.
    pub(super) ascii: Vec<u8>,
    /// The classes that have a character beyond ASCII.
    pub(super) wide: Vec<usize>,
    /// The first character of each range, rising, with its class.
    starts: Vec<(u32, usize)>,
}

impl Alphabet {
    pub(super) fn new(sets: &[CharSet], binary: bool) -> Result<Alphabet, String> {
        let too_many = || {
            format!(
                "the patterns tell too many kinds of character apart: the limits are {} kinds and \
                 {} steps to find them\nwrite fixed words as literals",
                limits::CLASSES,
                limits::STEPS
            )
        };
        // Each bound switches one set on or off, so a sweep knows which sets hold each range.
        let mut bounds: Vec<u64> = Vec::new();
        for (number, set) in sets.iter().enumerate() {
            for &(first, last) in set {
                let end = if last + 1 == SURROGATES.start && !binary {
                    SURROGATES.end
                } else {
                    last + 1
                };
                bounds.push(u64::from(first) << 32 | number as u64);
                bounds.push(u64::from(end) << 32 | number as u64);
            }
        }
        sort_by(&mut bounds, &u64::cmp);

        let mut alphabet = Alphabet {
            binary,
            classes: Vec::new(),
            sets: vec![Vec::new(); sets.len()],
            ascii: Vec::new(),
            wide: Vec::new(),
            starts: Vec::new(),
        };
        let mut numbers: WordMap<Vec<u32>, usize> = WordMap::default();
        let mut holders = vec![0u32; sets.len().div_ceil(32)];
        let mut budget = Budget::new();
        let (mut start, mut next) = (0, 0);
        while start < UNICODE_END {
            while next < bounds.len() && (bounds[next] >> 32) as u32 == start {
                let set = bounds[next] as u32 as usize;
                holders[set / 32] ^= 1 << (set % 32);
                next += 1;
            }
            let end = bounds
                .get(next)
                .map_or(UNICODE_END, |bound| (bound >> 32) as u32);
            let class = match numbers.get(&holders) {
                Some(&class) => class,
                None if numbers.len() == limits::CLASSES || !budget.spend(sets.len()) => {
                    return Err(too_many());
                }
                None => {
                    numbers.insert(holders.clone(), numbers.len());
                    alphabet.add_class(&holders)
                }
            };
            alphabet.classes[class].push(start..end);
            alphabet.starts.push((start, class));
            start = end;
        }

        let ascii = (0..ASCII_END as u8).map(|byte| alphabet.class(byte.into()) as u8);
        alphabet.ascii = ascii.collect();
        let is_wide = |&class: &usize| alphabet.classes[class].iter().any(|r| r.end > ASCII_END);
        alphabet.wide = (0..alphabet.classes.len()).filter(is_wide).collect();
        Ok(alphabet)
    }

    fn add_class(&mut self, holders: &[u32]) -> usize {
        let class = self.classes.len();
        self.classes.push(Vec::new());
        for (number, set) in self.sets.iter_mut().enumerate() {
            if holders[number / 32] >> (number % 32) & 1 == 1 {
                set.push(class);
            }
        }
        class
    }

    pub(super) fn class(&self, character: char) -> usize {
        match self.ascii.get(character as usize) {
            Some(&class) => class.into(),
            None if self.binary => self.starts[self.range_of(bytes::code(character as u8))].1,
            None => self.starts[self.range_of(character as u32)].1,
        }
    }

    fn range_of(&self, character: u32) -> usize {
        self.starts
            .partition_point(|&(start, _)| start <= character)
            - 1
    }

    pub(super) fn characters(&self, class: usize) -> impl Iterator<Item = char> {
        let (ranges, binary) = (self.classes[class].iter().cloned(), self.binary);
        ranges.flatten().filter_map(move |code| match binary {
            true => bytes::byte(code).map(char::from),
            false => char::from_u32(code),
        })
    }

    /// Whether a whole-word literal may end before some character of the class.
    pub(super) fn can_end_word(&self, class: usize) -> bool {
        for range in &self.classes[class] {
            let mut code = range.start;
            while code < range.end {
                if char::from_u32(code).map_or(self.binary, |it| !is_word_character(it)) {
                    return true;
                }
                code += 1;
            }
        }
        false
    }

    /// The class of each byte, if the bytes after it have no say; otherwise of each ASCII byte.
    pub(super) fn byte_classes(&self) -> Vec<u8> {
        let sole_class = |byte: u8| {
            let class = self.class(byte.into());
            let holds = |&(first, last): &(u32, u32)| {
                let range = self.range_of(first);
                range == self.range_of(last) && self.starts[range].1 == class
            };
            let is_sole = self.binary && bytes::codes(&[(byte, byte)]).iter().all(holds);
            u8::try_from(class).ok().filter(|_| is_sole)
        };
        let all: Option<Vec<u8>> = (0..=u8::MAX).map(sole_class).collect();
        all.unwrap_or_else(|| self.ascii.clone())
    }

    /// The runtime's table for the characters beyond ASCII.
    pub(super) fn range_words(&self) -> Vec<u32> {
        let beyond = self.starts[self.range_of(ASCII_END)..].iter();
        beyond
            .map(|&(start, class)| ClassRange::new(class, start as usize).0)
            .collect()
    }
}
