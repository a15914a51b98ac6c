//! The parts of JSON.

use std::borrow::Cow;

use crate::grammars::json_text;

const ONES: u64 = u64::from_le_bytes([1; 8]);

pub struct Reader<'a> {
    input: &'a str,
    at: usize,
}

/// Reads an object into a variable for each key, and then evaluates `$value`.
macro_rules! record {
    ($reader:ident, $($key:literal $name:ident = $read:expr,)* => $value:expr) => {{
        $(let mut $name = None;)*
        $reader.expect(b'{')?;
        loop {
            $reader.peek();
            $(if $reader.word(concat!('"', $key, '"')) {
                $reader.expect(b':')?;
                $name.replace($read).is_none().then_some(())?;
            } else)* {
                return None;
            }
            if !$reader.eat(b',') {
                break $reader.expect(b'}')?;
            }
        }
        Some($value)
    }};
}
pub(super) use record;

impl<'a> Reader<'a> {
    pub fn all<T>(input: &'a str, read: impl FnOnce(&mut Self) -> Option<T>) -> T {
        let mut reader = Reader { input, at: 0 };
        let value = read(&mut reader);
        value.filter(|_| reader.peek().is_none()).unwrap()
    }

    /// Passes eight bytes at a time until `stops` flags one. Zeros follow the input.
    #[inline(always)]
    fn pass(&mut self, stops: impl Fn(u64) -> u64) {
        let bytes = self.input.as_bytes();
        loop {
            let eight = match bytes.get(self.at..self.at + 8) {
                Some(eight) => eight.try_into().unwrap(),
                None => std::array::from_fn(|it| bytes.get(self.at + it).map_or(0, |it| *it)),
            };
            match stops(u64::from_le_bytes(eight)) {
                0 => self.at += 8,
                bits => return self.at += bits.trailing_zeros() as usize / 8,
            }
        }
    }

    #[inline(always)]
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            let byte = *self.input.as_bytes().get(self.at)?;
            if byte > b' ' || !matches!(byte, b' ' | b'\n' | b'\r' | b'\t') {
                return Some(byte);
            }
            self.at += 1;
            self.pass(|eight| eight ^ (ONES * 0x20));
        }
    }

    #[inline(always)]
    pub fn eat(&mut self, byte: u8) -> bool {
        let is_there = self.peek() == Some(byte);
        self.at += usize::from(is_there);
        is_there
    }

    #[inline(always)]
    pub fn expect(&mut self, byte: u8) -> Option<()> {
        (self.peek()? == byte).then(|| self.at += 1)
    }

    /// Takes `word` if it comes next, with no white space before it.
    #[inline(always)]
    pub fn word(&mut self, word: &str) -> bool {
        let end = self.at + word.len();
        let is_there = self.input.as_bytes().get(self.at..end) == Some(word.as_bytes());
        is_there.then(|| self.at = end).is_some()
    }

    #[inline(always)]
    pub fn number(&mut self) -> Option<u64> {
        let (first, start) = (self.peek()?, self.at);
        self.at += 1;
        match first {
            b'0' => {}
            b'1'..=b'9' => self.pass(|eight| {
                let values = eight ^ (ONES * 0x30);
                (values.wrapping_add(ONES * 0x76) | values) & (ONES * 0x80)
            }),
            _ => return None,
        }
        self.input.get(start..self.at)?.parse().ok()
    }

    #[inline]
    pub fn text(&mut self) -> Option<Cow<'a, str>> {
        self.expect(b'"')?;
        let start = self.at - 1;
        loop {
            self.pass(|eight| {
                let quotes = (eight ^ (ONES * 2)).wrapping_sub(ONES * 0x21);
                let escapes = (eight ^ (ONES * 0x5c)).wrapping_sub(ONES);
                (quotes | escapes) & !eight & (ONES * 0x80)
            });
            self.at += match self.input.as_bytes().get(self.at)? {
                b'"' => break,
                b'\\' => 2,
                _ => return None,
            };
        }
        self.at += 1;
        json_text::string(self.input.get(start..self.at)?).ok()
    }

    #[inline(always)]
    pub fn nullable_text(&mut self) -> Option<Option<Cow<'a, str>>> {
        match self.peek()? {
            b'n' => self.word("null").then_some(None),
            _ => self.text().map(Some),
        }
    }

    #[inline(always)]
    pub fn list<T>(
        &mut self,
        [open, close]: [u8; 2],
        mut item: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        let mut items = Vec::new();
        self.expect(open)?;
        if self.eat(close) {
            return Some(items);
        }
        loop {
            items.push(item(self)?);
            if !self.eat(b',') {
                return self.expect(close).map(|()| items);
            }
        }
    }
}
