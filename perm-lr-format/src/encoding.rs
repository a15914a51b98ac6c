//! How typed values become 32-bit words, and how they are found again.
//!
//! A record or an enum is declared once, by [`record!`] or [`tagged!`]. Both write its encoding and
//! its decoding, so the two cannot disagree.

use alloc::vec::Vec;
use core::marker::PhantomData;

use crate::at;
use crate::steps::count_step;

/// A value that fits in one word.
pub trait Word: Copy {
    /// The value of a word.
    fn from_word(word: u32) -> Self;
    /// The word of a value.
    fn to_word(self) -> u32;
}

/// A value of a fixed number of words.
pub trait Record: Copy {
    /// That number.
    const WORDS: usize;
    /// The value that `words` start with.
    fn decode(words: &[[u8; 4]]) -> Self;
    /// Appends the value.
    fn encode(self, words: &mut Vec<u32>);
}

impl<T: Word> Record for T {
    const WORDS: usize = 1;

    #[inline(always)]
    fn decode(words: &[[u8; 4]]) -> T {
        T::from_word(u32::from_le_bytes(*at(words, 0)))
    }

    fn encode(self, words: &mut Vec<u32>) {
        words.push(self.to_word());
    }
}

impl Record for u64 {
    const WORDS: usize = 2;

    #[inline(always)]
    fn decode(words: &[[u8; 4]]) -> u64 {
        u64::from_le_bytes(words.as_flattened().as_chunks().0[0])
    }

    fn encode(self, words: &mut Vec<u32>) {
        words.extend([self as u32, (self >> 32) as u32]);
    }
}

/// Implements [`Word`] from its two conversions.
macro_rules! word {
    ($(<$t:ident $(: $bound:ident)?>)? for $ty:ty, |$word:ident| $from:expr, |$value:ident| $to:expr) => {
        impl$(<$t $(: $bound)?>)? $crate::Word for $ty {
            #[inline(always)]
            fn from_word($word: u32) -> Self {
                $from
            }

            #[inline]
            fn to_word(self) -> u32 {
                let $value = self;
                $to
            }
        }
    };
}

/// Declares a struct whose fields are stored one after another.
macro_rules! record {
    ($($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $ty:ty,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $name {
            $($(#[$field_doc])* pub $field: $ty,)*
        }

        impl $crate::Record for $name {
            const WORDS: usize = 0 $(+ <$ty>::WORDS)*;

            #[inline(always)]
            fn decode(words: &[[u8; 4]]) -> Self {
                let mut end = 0;
                $name {$($field: {
                    end += <$ty>::WORDS;
                    <$ty>::decode(&words[end - <$ty>::WORDS..])
                },)*}
            }

            fn encode(self, words: &mut alloc::vec::Vec<u32>) {
                $(self.$field.encode(words);)*
            }
        }
    )*};
}

/// The low bits of a [`tagged!`] word, which tell its variant.
pub(super) const TAG: u32 = 15;

/// Declares an enum of one word: a tag, and from bit `$shift` up the variant's payload. Tags that are
/// never written decode as `$unused`, which spares the machine a test.
macro_rules! tagged {
    ($(#[$doc:meta])* $name:ident << $shift:literal else $unused:ident, {
        $($(#[$variant_doc:meta])* $variant:ident $(($payload:ident: $ty:ty))? = $tag:literal,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub enum $name {
            $($(#[$variant_doc])* $variant $(($ty))?,)*
        }

        $crate::encoding::word!(
            for $name,
            |word| match word & $crate::encoding::TAG {
                $($tag => $name::$variant $((<$ty>::from_word(word >> $shift)))?,)*
                _ => $name::$unused,
            },
            |value| match value {
                $($name::$variant $(($payload))? => $tag $(| $payload.to_word() << $shift)?,)*
            }
        );
    };
}

pub(crate) use {record, tagged, word};

word!(for u32, |word| word, |value| value);
word!(for usize, |word| word as usize, |value| value as u32);
word!(for bool, |word| word != 0, |value| u32::from(value));
word!(
    <T: Word> for Option<T>,
    |word| if word == u32::MAX { None } else { Some(T::from_word(word)) },
    |value| value.map_or(u32::MAX, T::to_word)
);

/// Where a record is in the pool.
#[derive(Clone, Copy)]
pub struct Ref<T>(u32, PhantomData<T>);
word!(<T: Copy> for Ref<T>, |word| Ref(word, PhantomData), |value| value.0);

/// Where a list is in the pool: its length, and then its records.
#[derive(Clone, Copy)]
pub struct List<T>(u32, PhantomData<T>);
word!(<T: Copy> for List<T>, |word| List(word, PhantomData), |value| value.0);

/// A set of tokens, with a bit for each.
pub type TokenSet = List<u32>;

/// The records and lists that the rows refer to.
#[derive(Clone, Copy)]
pub struct Pool<'a>(pub(super) &'a [[u8; 4]]);

impl<'a> Pool<'a> {
    /// The record that a reference leads to.
    #[inline(always)]
    pub fn get<T: Record>(self, record: Ref<T>) -> T {
        let start = record.0 as usize;
        T::decode(at(self.0, start..start + T::WORDS))
    }

    /// The records of a list.
    #[inline]
    pub fn list<T: Record>(self, list: List<T>) -> Records<'a, T> {
        let words = at(self.0, list.0 as usize..);
        Records(
            at(words, 1..1 + usize::decode(words) * T::WORDS),
            PhantomData,
        )
    }
}

/// The records of a list.
#[derive(Clone)]
pub struct Records<'a, T>(&'a [[u8; 4]], PhantomData<T>);

impl<T: Record> Records<'_, T> {
    /// Whether none is left.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The records from the first that starts with `key` on, in a list sorted by that field.
    #[inline]
    pub fn starting_at(self, key: impl Word) -> Option<Self> {
        let key = key.to_word();
        let key_at = |index: usize| {
            self.0
                .get(index * T::WORDS)
                .copied()
                .map(u32::from_le_bytes)
        };
        let (mut low, mut high) = (0, self.0.len() / T::WORDS);
        while low < high {
            let middle = (low + high) / 2;
            if key_at(middle)? < key {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        (key_at(low)? == key).then(|| Records(&self.0[low * T::WORDS..], PhantomData))
    }
}

impl<T: Record> Iterator for Records<'_, T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        self.nth(0)
    }

    #[inline(always)]
    fn nth(&mut self, index: usize) -> Option<T> {
        count_step();
        let record;
        (record, self.0) = self.0.get(index * T::WORDS..)?.split_at_checked(T::WORDS)?;
        Some(T::decode(record))
    }
}
