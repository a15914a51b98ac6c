//! An LR(1) parser generator in one macro, with permutation phrases.

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub use perm_lr_runtime::error::{ErrorKind, ParseError};
pub use perm_lr_runtime::stats::Stats;

/// Compiles a grammar into a module with a typed `parse` function.
///
/// The tables are built while your crate compiles, and each conflict is a compile error.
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
    pub use perm_lr_runtime::support::*;
}
