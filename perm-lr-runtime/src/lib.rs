//! What the `parse` function of a `perm-lr` grammar runs on.
//!
//! This crate is internal. Only what `perm-lr` re-exports is a stable interface. The functions that
//! `#[generate]` adds are in `perm-lr-tools`, which uses nothing but what this crate exports.
//!
//! | module | job |
//! |---|---|
//! | [`source`] | How the machine gets its tokens. |
//! | [`input`], [`lexer`] | Text or bytes, and the tokens in them. |
//! | [`token_log`] | The tokens of a user's own lexer. |
//! | [`machine`] | From tokens to values, or to the first wrong token. |
//! | [`explain`] | From a machine that has stopped to an error, by trying tokens on it. |
//! | [`error`] | The error, its message and its rendering. |
//! | [`parse`] | `parse` on the tables. |
//! | [`direct`] | What `parse` runs on where it is compiled to direct code. |
//! | [`generated`] | All that generated code names. |
//!
//! # Glossary
//!
//! | word | meaning |
//! |---|---|
//! | **arm** | One alternative of a rule. |
//! | **attempt** | A dry run of one part of the grammar, to learn whether it fits the input ahead. |
//! | **candidate** | A token that competes for the text in a mode. |
//! | **checkpoint** | A point to which the machine can be rewound. |
//! | **column** | The number of a token or a rule in the rows of the tables. |
//! | **consumed** | The offset after the last token that was taken. |
//! | **direct code** | A grammar compiled to a function for each rule, in the place of tables. |
//! | **dry** | Without values or actions. |
//! | **element** | One of the parts of a phrase, which may come in any order. |
//! | **finisher** | A user's function that says where a token ends. |
//! | **flag** | A bit of a frame, which says that an element or an option has come. |
//! | **frame** | The place on the stacks in which an arm with many ways gathers its symbols. |
//! | **gap** | What may be skipped before a token. |
//! | **held** | Of a token: read, and not yet taken. |
//! | **look-ahead** | The attempts by which the machine picks the arm of a union. |
//! | **marker** | An empty rule before the phrase of a union's arm, which leads to that arm alone. |
//! | **mode** | The number for a set of candidates. Each state has one. |
//! | **open** | Of a token or a skip: more text could change whether or how far it matches. |
//! | **place** | An offset in a text, or the index of a user's token. |
//! | **probe** | A move at which the machine may have to look ahead. |
//! | **reading** | An item of a state that the elements so far really allow. |
//! | **record** | The text of one of a union's arms. |
//! | **routine** | A numbered piece of generated code, such as the action of an arm. |
//! | **tag** | The element that tells an arm of a union from the others. |
//! | **trial** | A dry run that is rewound, to learn what the machine would take. |
//! | **union** | Arms that start alike and go on with a phrase each. |

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

extern crate alloc;

pub mod direct;
pub mod error;
pub mod explain;
pub mod generated;
pub mod input;
pub mod lexer;
pub mod limits;
pub mod machine;
pub mod memo;
pub mod parse;
pub mod source;
pub mod token_log;

pub use perm_lr_format as format;
pub use perm_lr_format::steps;

/// Marks a branch as rare, so that the optimiser favours the others when it hands out registers.
#[cold]
#[inline]
fn cold() {}

/// Stops where the tables and the generated code disagree.
#[cold]
#[inline(never)]
pub fn broken() -> ! {
    unreachable!("perm-lr: the tables and the generated code disagree")
}
