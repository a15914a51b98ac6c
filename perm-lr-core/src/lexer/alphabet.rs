//! Classes of characters that no pattern tells apart.
//!
//! Over UTF-8 bytes, `\w` alone takes hundreds of states. Over classes it takes one.

use std::ops::Range;

use perm_lr_format::lexer::ClassRange;
use perm_lr_format::text::is_word_character;

use super::ascii::Ascii;
use super::codes::{self, ASCII_END, Codes, SURROGATES, UNICODE_END};
use super::limits::{self, Budget};
use crate::collections::Interner;
use crate::collections::bits::Bits;
use crate::collections::sort::sort_by;

/// A partition of all [`codes`]. The classes are numbered by their first characters, so those with
/// an ASCII character come first.
#[derive(Debug, Default)]
pub(super) struct Alphabet {
    /// Whether it is for a grammar of bytes. A `char` then stands for the byte of that number.
    pub(super) binary: bool,
    /// The codes of each class.
    pub(super) classes: Vec<Codes>,
    /// For each set of characters in the patterns, the classes that make it up, in rising order.
    pub(super) classes_of_set: Vec<Vec<usize>>,
    /// The class of each ASCII byte.
    pub(super) class_of_ascii: Vec<u8>,
    /// The ASCII bytes of each class.
    pub(super) ascii_of_class: Vec<Ascii>,
    /// The classes that have a character beyond ASCII.
    pub(super) wide: Vec<usize>,
    /// The ranges of all classes, in rising order.
    ranges: Vec<ClassRange>,
}

/// A code at which a set of characters starts or stops to hold.
struct Bound {
    code: u32,
    set: usize,
}

impl Alphabet {
    /// The coarsest partition in which each of `sets` is a union of classes.
    pub(super) fn new(sets: &[Codes], binary: bool) -> Result<Alphabet, String> {
        let mut alphabet = Alphabet {
            binary,
            classes_of_set: vec![Vec::new(); sets.len()],
            ..Alphabet::default()
        };
        let mut budget = Budget::new();
        // A sweep over the bounds knows which sets hold each range, and these name its class.
        let (mut holders, mut classes) = (Bits::new(), Interner::default());
        let mut bounds = &bounds(sets, binary)[..];
        let mut start = 0;
        while start < UNICODE_END {
            while let [bound, later @ ..] = bounds
                && bound.code == start
            {
                if !holders.insert(bound.set) {
                    holders.remove(bound.set);
                }
                bounds = later;
            }
            let class = match classes.number(&holders) {
                Some(class) => class,
                None if classes.len() < limits::CLASSES && budget.spend(sets.len()) => {
                    alphabet.add_class(&holders);
                    classes.intern(holders.clone())
                }
                None => return Err(too_many_classes()),
            };
            let end = bounds.first().map_or(UNICODE_END, |bound| bound.code);
            alphabet.add_range(class, start..end);
            start = end;
        }
        Ok(alphabet)
    }

    fn add_class(&mut self, holders: &Bits) {
        for set in holders.iter() {
            self.classes_of_set[set].push(self.classes.len());
        }
        self.classes.push(Codes::new());
        self.ascii_of_class.push(0);
    }

    fn add_range(&mut self, class: usize, range: Range<u32>) {
        for byte in range.start..range.end.min(ASCII_END) {
            self.class_of_ascii.push(class as u8);
            self.ascii_of_class[class] |= 1 << byte;
        }
        let was_wide = (self.classes[class].last()).is_some_and(|last| last.end > ASCII_END);
        if range.end > ASCII_END && !was_wide {
            self.wide.push(class);
        }
        self.ranges
            .push(ClassRange::new(class, range.start as usize));
        self.classes[class].push(range);
    }

    /// The class of a character.
    pub(super) fn class(&self, character: char) -> usize {
        let code = match self.class_of_ascii.get(character as usize) {
            Some(&class) => return class.into(),
            None if self.binary => codes::of_byte(character as u8),
            None => character as u32,
        };
        self.ranges[self.range_of(code)].class()
    }

    /// The index of the range that holds `code`.
    fn range_of(&self, code: u32) -> usize {
        let has_begun = |range: &ClassRange| range.first() <= code as usize;
        self.ranges.partition_point(has_begun) - 1
    }

    /// The characters of a class, in rising order.
    pub(super) fn characters(&self, class: usize) -> impl Iterator<Item = char> {
        let all = self.classes[class].iter().cloned().flatten();
        all.filter_map(|code| match self.binary {
            true => codes::to_byte(code).map(char::from),
            false => char::from_u32(code),
        })
    }

    /// Whether a whole-word literal may end before some character of the class.
    pub(super) fn can_end_word(&self, class: usize) -> bool {
        for range in &self.classes[class] {
            // These are tens of thousands of turns, and a `for` would cost calls for each.
            let mut code = range.start;
            while code < range.end {
                match char::from_u32(code) {
                    Some(character) if !is_word_character(character) => return true,
                    None if self.binary => return true,
                    _ => code += 1,
                }
            }
        }
        false
    }

    /// The class of each byte, if the bytes after it have no say; otherwise of each ASCII byte.
    pub(super) fn byte_classes(&self) -> Vec<u8> {
        let mut classes = self.class_of_ascii.clone();
        for byte in 0x80..=0xff {
            match self.sole_class(byte) {
                Some(class) => classes.push(class),
                None => return self.class_of_ascii.clone(),
            }
        }
        classes
    }

    /// The class of a byte beyond ASCII, if it is the same whatever follows, and fits in a byte.
    fn sole_class(&self, byte: u8) -> Option<u8> {
        if !self.binary {
            return None;
        }
        let class = self.class(byte.into());
        for codes in codes::of_bytes(&[byte..=byte]) {
            let range = self.range_of(codes.start);
            if range != self.range_of(codes.end - 1) || self.ranges[range].class() != class {
                return None;
            }
        }
        u8::try_from(class).ok()
    }

    /// The ranges that hold the characters beyond ASCII.
    pub(super) fn wide_ranges(&self) -> &[ClassRange] {
        &self.ranges[self.range_of(ASCII_END)..]
    }
}

/// Both ends of each range of each set, in rising order.
fn bounds(sets: &[Codes], binary: bool) -> Vec<Bound> {
    let mut bounds = Vec::new();
    for (set, ranges) in sets.iter().enumerate() {
        for range in ranges {
            // Text has no surrogates, so they join the range before them and make no class.
            let end = match range.end == SURROGATES.start && !binary {
                true => SURROGATES.end,
                false => range.end,
            };
            bounds.push(Bound {
                code: range.start,
                set,
            });
            bounds.push(Bound { code: end, set });
        }
    }
    sort_by(&mut bounds, &|one, other| one.code.cmp(&other.code));
    bounds
}

fn too_many_classes() -> String {
    format!(
        "the patterns tell too many kinds of character apart: the limits are {} kinds and {} steps \
         to find them\nwrite fixed words as literals",
        limits::CLASSES,
        limits::STEPS
    )
}
