//! An LR(1) parser generator in one macro, with permutation phrases.
//!
//! [`perm_grammar!`] turns a grammar into a module with a typed `parse` function. Besides rules,
//! lists and precedence, a grammar can hold *phrases*: `<< A || B || C >>` matches its elements in
//! any order, and a repeated or missing one is a [`ParseError`].
//!
//! The [reference](manual::reference) describes the language, and the [manual] has a page for
//! each topic. The construction follows Jana Kostičová, "LR Parsing of Permutation Phrases".
//!
//! # Java's modifiers
//!
//! Each may be given once. A choice makes one element of words that exclude one another, and
//! annotations can come anywhere between them.
//!
//! ```
//! perm_lr::perm_grammar! {
//!     grammar java;
//!
//!     skip r"\s+";
//!     reserve "public" "protected" "private" "static" "final";
//!     token Name = "[A-Za-z_][A-Za-z0-9_]*";
//!
//!     rule Field -> (Option<&'input str>, bool, Vec<&'input str>) {
//!         << access:("public" | "protected" | "private")? || shared:"static"? || "final"?
//!             || ("@" annotations:Name)* >> Name Name ";"
//!             => (access, shared.is_some(), annotations),
//!     }
//! }
//!
//! let field = java::parse("@Nullable static @Deprecated private String name;").unwrap();
//! assert_eq!(field, (Some("private"), true, vec!["Nullable", "Deprecated"]));
//!
//! let error = java::parse("public final private int size;").unwrap_err();
//! assert_eq!(error.to_string(), "1:14: `private` conflicts with `public`, given at 1:1");
//! ```
//!
//! # The options of SQL's `CREATE SEQUENCE`
//!
//! Elements can be several words long and start alike. An `i` after a literal ignores its case.
//!
//! ```
//! #[derive(Debug, PartialEq)]
//! struct Sequence {
//!     start: i64,
//!     step: i64,
//!     max: Option<i64>,
//!     cycles: bool,
//! }
//!
//! perm_lr::perm_grammar! {
//!     grammar sql;
//!
//!     skip r"\s+";
//!     token Name = "[A-Za-z_][A-Za-z0-9_]*";
//!     token Digits = "-?[0-9]+";
//!
//!     rule Create -> Sequence {
//!         "create"i "sequence"i Name <<
//!             ("start"i "with"i? start:Number)?
//!             || ("increment"i "by"i? step:Number)?
//!             || ("maxvalue"i max:Number | "no"i "maxvalue"i)?
//!             || cycles:Cycle?
//!         >> ";" => Sequence {
//!             start: start.unwrap_or(1),
//!             step: step.unwrap_or(1),
//!             max: max.flatten(),
//!             cycles: cycles.unwrap_or(false),
//!         },
//!     }
//!     rule Cycle -> bool { "cycle"i => true, "no"i "cycle"i => false }
//!     rule Number -> i64 { digits:Digits => digits.parse()? }
//! }
//!
//! fn main() {
//!     let ids = sql::parse("CREATE SEQUENCE ids NO MAXVALUE CYCLE increment by 5 START 10;");
//!     assert_eq!(ids.unwrap(), Sequence { start: 10, step: 5, max: None, cycles: true });
//!     assert!(sql::parse("CREATE SEQUENCE ids CYCLE NO CYCLE;").is_err());
//! }
//! ```
//!
//! # CSS's `border`
//!
//! A width, a style and a colour are each optional, but `!` asks for at least one.
//!
//! ```
//! perm_lr::perm_grammar! {
//!     grammar css;
//!
//!     skip r"\s+";
//!     token Length = r"[0-9]+(\.[0-9]+)?(px|em)";
//!     token Color = "#[0-9a-f]{6}|[a-z]+";
//!
//!     rule Border -> [Option<&'input str>; 3] {
//!         "border" ":" <<
//!             width:(Length | "thin" | "medium" | "thick")?
//!             || style:("none" | "solid" | "dashed" | "dotted")?
//!             || color:Color?
//!         >>! ";" => [width, style, color],
//!     }
//! }
//!
//! assert_eq!(css::parse("border: red 2px;").unwrap(), [Some("2px"), None, Some("red")]);
//! assert!(css::parse("border: solid dashed;").is_err());
//! assert!(css::parse("border: ;").is_err());
//! ```
//!
//! # Cargo features
//!
//! The crate and the parsers that it generates need only `core` and `alloc`. The feature `miette`
//! makes [`ParseError`] a `miette::Diagnostic`, and needs `std`.

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

extern crate alloc;

pub mod json;
#[cfg(any(doc, doctest))]
pub mod manual;

pub use perm_lr_runtime::error::action::{Located, at};
pub use perm_lr_runtime::error::{ErrorKind, ParseError};
pub use perm_lr_runtime::generated::Stats;
pub use perm_lr_runtime::input::Finish;
pub use perm_lr_runtime::lexer::unquote;
pub use perm_lr_tools::{Completions, Lexeme, Recovered};

/// Compiles a grammar into a module with a typed `parse` function.
///
/// The tables are built while your crate compiles, and each conflict is a compile error. The
/// [reference](manual::reference) describes all that a grammar can say.
///
/// ```
/// perm_lr::perm_grammar! {
///     grammar size;
///
///     skip r"\s+";
///     token Digits = r"[0-9]+";
///
///     rule Size -> (u32, Option<u32>) {
///         << "width" width:Number || ("height" height:Number)? >> => (width, height),
///     }
///     rule Number -> u32 { digits:Digits => digits.parse()? }
/// }
///
/// assert_eq!(size::parse("height 3 width 4").unwrap(), (4, Some(3)));
/// assert_eq!(size::parse("width 4").unwrap(), (4, None));
/// assert!(size::parse("width 4 width 5").is_err());
/// ```
#[macro_export]
macro_rules! perm_grammar {
    ($($grammar:tt)*) => {
        $crate::__private::compile_grammar! { [$crate] $($grammar)* }
    };
}

/// What generated code refers to. It is no part of the interface, and changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use perm_lr_macro::compile_grammar;
    pub use perm_lr_runtime::generated::*;
    pub use perm_lr_tools::*;

    /// The names that an imported action has from Rust's prelude, whatever the importer defines.
    pub mod prelude {
        pub use alloc::borrow::ToOwned;
        pub use alloc::boxed::Box;
        pub use alloc::string::{String, ToString};
        pub use alloc::vec::Vec;
        pub use core::prelude::rust_2021::{FromIterator, TryFrom, TryInto};
        pub use core::prelude::v1::{
            AsMut, AsRef, Default, Err, Extend, Fn, FnMut, FnOnce, From, Into, IntoIterator,
            Iterator, None, Ok, Option, Result, Some, drop,
        };
        pub use core::primitive::*;
    }
}
