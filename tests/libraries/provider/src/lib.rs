//! Libraries in a crate of another edition, which has perm-lr under another name.

#![no_std]
#![deny(warnings, missing_docs)]

extern crate alloc;

/// A length, in millimetres.
#[derive(Debug, PartialEq)]
pub struct Length(pub u32);

/// The millimetres in a metre.
pub const METRE: u32 = 1000;

// Nobody outside can name this one, but it comes along with those that import it.
grammars::perm_grammar! {
    library digits;
    pub token Digits = "[0-9]+";
    pub rule Count -> u32 { digits:Digits => digits.parse()? }
}

/// Units of measure.
pub mod units {
    use alloc::vec::Vec;

    grammars::perm_grammar! {
        /// Lengths such as `3 m`.
        pub library lengths;
        import crate::digits::Count;
        use crate::Length;

        skip " +";
        pub rule Length -> Length {
            count:Count "mm" => Length(count),
            count:Count "m" => Length(count * crate::METRE),
        }
        pub rule Several[T] -> Vec<T> { "[" T* "]" }
        pub(crate) rule Internal { "internal" }
    }

    grammars::perm_grammar! {
        /// A JSON record with a length.
        pub library records;
        import grammars::json::*;

        pub rule Record -> super::super::Length {
            "{" << mm:Member["mm"q, U32] || Other* >> % "," "}" => super::super::Length(mm),
        }
    }
}

grammars::perm_grammar! {
    /// Uses what the library keeps within this crate.
    pub grammar internal;
    import units::lengths::Internal;
    rule Start { Internal }
}
